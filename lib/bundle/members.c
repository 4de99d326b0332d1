/* Members as text, keys, matrices, vectors and the mesh. */
#include "bundle/bundle.h"

#include "format/gzip.h"
#include "format/msh.h"

int cordes_bundle_put_formatted(cordes_context *ctx, int status,
                                cordes_bundle *bundle, const char *name,
                                cordes_buffer *bytes)
{
    if (!status)
        return cordes_bundle_put_bytes(ctx, bundle, name, NULL, bytes);
    cordes_prefix(ctx, "%s", name);
    cordes_buffer_clear(bytes);
    return status;
}

int cordes_bundle_get_text(cordes_context *ctx, const cordes_bundle *bundle,
                           const char *name, cordes_buffer *text)
{
    cordes_span bytes;
    if (cordes_bundle_get_bytes(ctx, bundle, name, &bytes))
        return CORDES_ERROR_INPUT;
    const int status = cordes_gzip_inflate(ctx, bytes, INT64_MAX, text);
    if (status) {
        cordes_prefix(ctx, "%s", cordes_bundle_origin(bundle, name));
        cordes_buffer_clear(text);
    }
    return status;
}

int cordes_bundle_put_text(cordes_context *ctx, cordes_bundle *bundle,
                           const char *name, const char *text, int64_t size)
{
    cordes_buffer bytes = {0};
    const int status = cordes_buffer_append(ctx, &bytes, text, size);
    return cordes_bundle_put_formatted(ctx, status, bundle, name, &bytes);
}

int cordes_bundle_get_keys(cordes_context *ctx, const cordes_bundle *bundle,
                           const char *name, cordes_keys *keys)
{
    cordes_span bytes;
    if (cordes_bundle_get_bytes(ctx, bundle, name, &bytes))
        return CORDES_ERROR_INPUT;
    return cordes_keys_parse(ctx, cordes_bundle_origin(bundle, name), bytes,
                             keys);
}

int cordes_bundle_put_keys(cordes_context *ctx, cordes_bundle *bundle,
                           const char *name, const cordes_keys *keys)
{
    cordes_buffer bytes = {0};
    const int status = cordes_keys_format(ctx, keys, &bytes);
    return cordes_bundle_put_formatted(ctx, status, bundle, name, &bytes);
}

int cordes_bundle_peek(cordes_context *ctx, const cordes_bundle *bundle,
                       const char *name, cordes_mtx_header *header)
{
    cordes_span bytes;
    if (cordes_bundle_get_bytes(ctx, bundle, name, &bytes))
        return CORDES_ERROR_INPUT;
    return cordes_mtx_peek(ctx, cordes_bundle_origin(bundle, name), bytes,
                           header);
}

int cordes_bundle_get_matrix(cordes_context *ctx, const cordes_bundle *bundle,
                             const char *name, cordes_sparse **A)
{
    *A = NULL;
    cordes_span bytes;
    if (cordes_bundle_get_bytes(ctx, bundle, name, &bytes))
        return CORDES_ERROR_INPUT;
    return cordes_mtx_parse_matrix(ctx, cordes_bundle_origin(bundle, name),
                                   bytes, A);
}

int cordes_bundle_put_matrix(cordes_context *ctx, cordes_bundle *bundle,
                             const char *name, const cordes_sparse *A,
                             int flags, uint64_t stamp)
{
    cordes_buffer bytes = {0};
    const int status = cordes_mtx_format_matrix(ctx, A, flags | CORDES_MTX_GZIP,
                                                stamp, &bytes);
    return cordes_bundle_put_formatted(ctx, status, bundle, name, &bytes);
}

int cordes_bundle_get_vector(cordes_context *ctx, const cordes_bundle *bundle,
                             const char *name, int64_t *n, double **x)
{
    *x = NULL;
    cordes_span bytes;
    if (cordes_bundle_get_bytes(ctx, bundle, name, &bytes))
        return CORDES_ERROR_INPUT;
    return cordes_mtx_parse_vector(ctx, cordes_bundle_origin(bundle, name),
                                   bytes, n, x);
}

int cordes_bundle_get_sized(cordes_context *ctx, const cordes_bundle *bundle,
                            const char *name, int64_t n, double **x)
{
    int64_t found;
    const int status = cordes_bundle_get_vector(ctx, bundle, name, &found, x);
    if (status || found == n)
        return status;
    free(*x);
    *x = NULL;
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT, "%s has %lld entries, not %lld",
                       cordes_bundle_origin(bundle, name), (long long)found,
                       (long long)n);
}

int cordes_bundle_put_vector(cordes_context *ctx, cordes_bundle *bundle,
                             const char *name, int64_t n, const double *x,
                             uint64_t stamp)
{
    cordes_buffer bytes = {0};
    const int status =
        cordes_mtx_format_vector(ctx, n, x, CORDES_MTX_GZIP, stamp, &bytes);
    return cordes_bundle_put_formatted(ctx, status, bundle, name, &bytes);
}

int cordes_bundle_get_mesh(cordes_context *ctx, const cordes_bundle *bundle,
                           cordes_mesh **mesh)
{
    *mesh = NULL;
    cordes_buffer text = {0};
    int status = cordes_bundle_get_text(ctx, bundle, CORDES_MEMBER_MESH, &text);
    if (!status)
        status = cordes_msh_read(
            ctx, cordes_bundle_origin(bundle, CORDES_MEMBER_MESH), text.data,
            text.size, mesh);
    cordes_buffer_clear(&text);
    return status;
}

int cordes_bundle_put_mesh(cordes_context *ctx, cordes_bundle *bundle,
                           const cordes_mesh *mesh)
{
    cordes_buffer text = {0};
    const int status = cordes_msh_write(ctx, mesh, &text);
    return cordes_bundle_put_formatted(ctx, status, bundle, CORDES_MEMBER_MESH,
                                       &text);
}
