/* The set of members, and its archive. */
#include "bundle/bundle.h"

#include "format/gzip.h"
#include "format/tar.h"

#include <string.h>

typedef struct {
    char *name, *origin;
    cordes_buffer bytes;
} member;

struct cordes_bundle {
    int64_t count, capacity;
    member *member;
    const cordes_comm *comm;
};

int cordes_bundle_create(cordes_context *ctx, cordes_bundle **result)
{
    *result = CORDES_ZEROS(ctx, cordes_bundle, 1);
    return *result ? CORDES_OK : CORDES_ERROR_MEMORY;
}

static void member_clear(member *m)
{
    free(m->name);
    free(m->origin);
    cordes_buffer_clear(&m->bytes);
}

void cordes_bundle_free(cordes_bundle *bundle)
{
    if (!bundle)
        return;
    for (int64_t k = 0; k < bundle->count; k++)
        member_clear(&bundle->member[k]);
    free(bundle->member);
    free(bundle);
}

static member *find(const cordes_bundle *bundle, const char *name)
{
    for (int64_t k = 0; k < bundle->count; k++)
        if (!strcmp(bundle->member[k].name, name))
            return &bundle->member[k];
    return NULL;
}

bool cordes_bundle_has(const cordes_bundle *bundle, const char *name)
{
    return find(bundle, name);
}

void cordes_bundle_remove(cordes_bundle *bundle, const char *name)
{
    member *m = find(bundle, name);
    if (!m)
        return;
    member_clear(m);
    *m = bundle->member[--bundle->count];
}

const char *cordes_bundle_origin(const cordes_bundle *bundle, const char *name)
{
    const member *m = find(bundle, name);
    return m ? m->origin : name;
}

int cordes_bundle_get_bytes(cordes_context *ctx, const cordes_bundle *bundle,
                            const char *name, cordes_span *bytes)
{
    const member *m = find(bundle, name);
    if (!m)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT, "the input has no %s",
                           name);
    *bytes = cordes_span_of(&m->bytes);
    return CORDES_OK;
}

int cordes_bundle_put_bytes(cordes_context *ctx, cordes_bundle *bundle,
                            const char *name, const char *origin,
                            cordes_buffer *bytes)
{
    int status;
    member m = {cordes_strdup(ctx, name),
                cordes_strdup(ctx, origin ? origin : name), *bytes};
    *bytes = (cordes_buffer){0};
    CORDES_NEED(m.name && m.origin);
    CORDES_TRY(cordes_buffer_append(ctx, &m.bytes, "", 0)); /* never NULL */
    CORDES_TRY(CORDES_RESERVE(ctx, bundle->member, bundle->capacity,
                              bundle->count + 1));
    cordes_bundle_remove(bundle, m.name);
    if (bundle->count == CORDES_BUNDLE_MEMBERS_MAX)
        CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "%s: a bundle has at most %d members", m.origin,
                               CORDES_BUNDLE_MEMBERS_MAX));
    bundle->member[bundle->count++] = m;
    return CORDES_OK;
done:
    member_clear(&m);
    return status;
}

/* Make the member's bytes what its name says. */
static int compress(cordes_context *ctx, member *m)
{
    const cordes_span plain = cordes_span_of(&m->bytes);
    if (cordes_gzip_detect(plain) || !(cordes_ends_with(m->name, ".mtx.gz") ||
                                       cordes_ends_with(m->name, ".msh.gz")))
        return CORDES_OK;
    cordes_buffer packed = {0};
    const int status = cordes_gzip_deflate(ctx, plain, &packed);
    cordes_buffer_clear(status ? &packed : &m->bytes);
    if (!status)
        m->bytes = packed;
    return status;
}

static int by_name(const void *a, const void *b)
{
    return strcmp(((const cordes_tar_file *)a)->name,
                  ((const cordes_tar_file *)b)->name);
}

/* A member that cannot be parsed passes through, and tells nothing. */
static int has_columns(cordes_context *ctx, const cordes_bundle *bundle,
                       const char *name, bool *several)
{
    cordes_context probe = {0};
    cordes_mtx_header header;
    *several = cordes_bundle_has(bundle, name) &&
               !cordes_bundle_peek(&probe, bundle, name, &header) &&
               header.nrow > 1 && header.ncol > 1;
    return probe.status == CORDES_ERROR_MEMORY
               ? CORDES_FAIL(ctx, probe.status, "%s", probe.message)
               : CORDES_OK;
}

/* cordes-bundle(5) says what version 2 added. */
static int least_version(cordes_context *ctx, const cordes_bundle *bundle,
                         int *version)
{
    static const struct {
        const char *member, *key, *value;
    } mark[] = {{CORDES_MEMBER_PARAMETERS, "language", NULL},
                {CORDES_MEMBER_SPACE, "language", NULL},
                {CORDES_MEMBER_METHOD, "method", "restricted"}};
    int status = CORDES_OK;
    bool later = cordes_bundle_has(bundle, CORDES_MEMBER_GRID) ||
                 cordes_bundle_has(bundle, CORDES_MEMBER_CHECKPOINT);
    for (int m = 0; m < CORDES_LENGTH(mark) && !status && !later; m++) {
        cordes_keys keys = {0};
        if (cordes_bundle_has(bundle, mark[m].member))
            status = cordes_bundle_get_keys(ctx, bundle, mark[m].member, &keys);
        const char *value = cordes_keys_find(&keys, mark[m].key);
        later = value && (!mark[m].value || !strcmp(value, mark[m].value));
        cordes_keys_clear(&keys);
    }
    if (!status && !later)
        status = has_columns(ctx, bundle, CORDES_MEMBER_RHS, &later);
    *version = later ? 2 : 1;
    return status;
}

int cordes_bundle_write(cordes_context *ctx, cordes_bundle *bundle,
                        const char *path)
{
    int status;
    cordes_buffer format = {0};
    cordes_tar_file *file = NULL;
    int version;
    CORDES_TRY(least_version(ctx, bundle, &version));
    CORDES_TRY(cordes_buffer_printf(ctx, &format, "version %d\n", version));
    CORDES_TRY(cordes_bundle_put_bytes(ctx, bundle, CORDES_MEMBER_FORMAT, NULL,
                                       &format));
    file = CORDES_NEW(ctx, cordes_tar_file, bundle->count);
    CORDES_NEED(file);
    for (int64_t k = 0; k < bundle->count; k++) {
        member *m = &bundle->member[k];
        CORDES_TRY(compress(ctx, m));
        file[k] = (cordes_tar_file){m->name, cordes_span_of(&m->bytes)};
    }
    qsort(file, (size_t)bundle->count, sizeof *file, by_name);
    status = cordes_tar_write(ctx, path, bundle->count, file);
done:
    cordes_buffer_clear(&format);
    free(file);
    return status;
}

/* Give the other ranks member k of rank 0. */
static int broadcast_member(cordes_context *ctx, const cordes_comm *comm,
                            int64_t k, cordes_bundle *bundle)
{
    int status;
    const member *m = comm->rank == 0 ? &bundle->member[k] : NULL;
    cordes_buffer names = {0}, bytes = {0};
    if (m) {
        CORDES_TRY(cordes_buffer_append(ctx, &names, m->name,
                                        (int64_t)strlen(m->name) + 1));
        CORDES_TRY(cordes_buffer_printf(ctx, &names, "%s", m->origin));
    }
    CORDES_TRY(cordes_comm_broadcast_buffer(ctx, comm, &names));
    if (!strcmp(names.data, CORDES_MEMBER_MESH) ||
        cordes_ends_with(names.data, ".txt"))
        CORDES_TRY(cordes_comm_broadcast_buffer(
            ctx, comm, m ? &bundle->member[k].bytes : &bytes));
    if (!m)
        status = cordes_bundle_put_bytes(ctx, bundle, names.data,
                                         names.data + strlen(names.data) + 1,
                                         &bytes);
done:
    cordes_buffer_clear(&names);
    cordes_buffer_clear(&bytes);
    return status;
}

int cordes_bundle_broadcast(cordes_context *ctx, const cordes_comm *comm,
                            cordes_bundle **bundle)
{
    int status = CORDES_OK;
    if (!comm)
        return status;
    if (comm->rank > 0)
        CORDES_TRY(cordes_bundle_create(ctx, bundle));
    int64_t count = (*bundle)->count;
    (*bundle)->comm = comm;
    CORDES_TRY(cordes_comm_broadcast(ctx, comm, sizeof count, &count));
    for (int64_t k = 0; k < count; k++)
        CORDES_TRY(broadcast_member(ctx, comm, k, *bundle));
done:
    return status;
}

const cordes_comm *cordes_bundle_comm(const cordes_bundle *bundle)
{
    return bundle->comm;
}
