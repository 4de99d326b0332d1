/* Keys, members, a stored sample of format 1, and damage at every byte. */
#include "bundle/bundle.h"

#include "../check.h"
#include "format/gzip.h"
#include "format/tar.h"

#include <unistd.h>

static cordes_context context, *const ctx = &context;

static int parse(const char *text, cordes_keys *keys)
{
    cordes_keys_clear(keys);
    const cordes_span all = {text, (int64_t)strlen(text)};
    return cordes_keys_parse(ctx, "k", all, keys);
}

static void test_keys(void)
{
    cordes_keys keys = {0};
    int64_t n;
    double x;
    require(ctx, parse("\xef\xbb\xbf# note\r\n\r\n n\t-12 \r\nmu p^2 / h\nx .5",
                       &keys));
    require(ctx, cordes_keys_integer(ctx, &keys, "n", -20, 0, &n));
    require(ctx, cordes_keys_real(ctx, &keys, "x", &x));
    check(n == -12 && x == 0.5, "an integer and a real");
    check_fails(ctx, cordes_keys_integer(ctx, &keys, "n", 0, 9, &n),
                "k: n is '-12', not an integer from 0 to 9");
    check_fails(ctx, cordes_keys_integer(ctx, &keys, "x", 0, 9, &n), "'.5'");
    check_fails(ctx, cordes_keys_real(ctx, &keys, "mu", &x), "not a finite");
    check_fails(ctx, cordes_keys_real(ctx, &keys, "y", &x), "'y' is missing");

    cordes_buffer text = {0};
    cordes_keys_set(ctx, &keys, "n", "a\n%d", 1);
    cordes_keys_set_real(ctx, &keys, "y", 0.1);
    require(ctx, cordes_keys_format(ctx, &keys, &text));
    check(!strcmp(text.data, "n a 1\nmu p^2 / h\nx .5\ny 0.1\n"),
          "keys keep their order, and one line each");
    cordes_buffer_clear(&text);
    check_fails(ctx, parse("a 1\n\na 2\n", &keys), "line 3: 'a' is repeated");
    cordes_keys_clear(&keys);
}

static cordes_bundle *load(const char *path)
{
    cordes_bundle *bundle;
    require(ctx, cordes_bundle_read(ctx, 1, &path, &bundle));
    return bundle;
}

/* The sample has A = [2 -1; -1 2], b = [1; 0.1], a mesh of one square, and a
 * report. */
static void check_sample(const cordes_bundle *bundle, const char *what)
{
    cordes_sparse *A;
    cordes_mesh *mesh;
    cordes_mtx_header h;
    cordes_keys report = {0};
    int64_t n, dofs;
    double *b;
    require(ctx, cordes_bundle_get_matrix(ctx, bundle, "A.mtx.gz", &A));
    require(ctx, cordes_bundle_peek(ctx, bundle, "A.mtx.gz", &h));
    require(ctx, cordes_bundle_get_vector(ctx, bundle, "b.mtx.gz", &n, &b));
    require(ctx, cordes_bundle_get_keys(ctx, bundle, "report.txt", &report));
    require(ctx, cordes_keys_integer(ctx, &report, "dofs", 0, 9, &dofs));
    require(ctx, cordes_bundle_get_mesh(ctx, bundle, &mesh));
    check(A->start[2] == 4 && A->val[0] == 2 && A->val[1] == -1 &&
              h.stamp == 0xfedcba9876543210 && n == 2 && b[1] == 0.1 &&
              dofs == 2 && mesh->dim == 2 && mesh->ncell == 1,
          "%s", what);

    cordes_sparse_free(A);
    cordes_mesh_free(mesh);
    cordes_keys_clear(&report);
    free(b);
}

/* Write every member anew, and read them back from `path`. */
static void test_rewriting(cordes_bundle *bundle, const char *path)
{
    cordes_sparse *A;
    cordes_mesh *mesh;
    cordes_keys report = {0};
    const double b[] = {1, 0.1};
    require(ctx, cordes_bundle_get_matrix(ctx, bundle, "A.mtx.gz", &A));
    require(ctx, cordes_bundle_get_mesh(ctx, bundle, &mesh));
    cordes_bundle_remove(bundle, "A.mtx.gz");
    cordes_mtx_header h;
    check_fails(ctx, cordes_bundle_peek(ctx, bundle, "A.mtx.gz", &h),
                "the input has no A.mtx.gz");
    cordes_keys_set(ctx, &report, "dofs", "2");
    cordes_bundle_put_keys(ctx, bundle, "report.txt", &report);
    cordes_bundle_put_matrix(ctx, bundle, "A.mtx.gz", A, CORDES_MTX_SYMMETRIC,
                             0xfedcba9876543210);
    cordes_bundle_put_vector(ctx, bundle, "b.mtx.gz", 2, b, 0);
    cordes_bundle_put_mesh(ctx, bundle, mesh);
    require(ctx, ctx->status || cordes_bundle_write(ctx, bundle, path));
    cordes_bundle *copy = load(path);
    check_sample(copy, "the sample, written anew");
    cordes_bundle_free(copy);
    cordes_sparse_free(A);
    cordes_mesh_free(mesh);
    cordes_keys_clear(&report);
}

/* Whether the archive, or else the gzip file, is accepted. */
static bool is_accepted(cordes_span bytes, bool gzip)
{
    cordes_tar tar = {0};
    cordes_buffer text = {0};
    const int status = gzip ? cordes_gzip_inflate(ctx, bytes, INT64_MAX, &text)
                            : cordes_tar_list(ctx, bytes, &tar);
    cordes_tar_clear(&tar);
    cordes_buffer_clear(&text);
    cordes_clear(ctx);
    return !status;
}

static void test_damage(const char *path)
{
    cordes_buffer bytes[2] = {{0}};
    require(ctx, cordes_file_read(ctx, path, &bytes[0]));
    require(ctx, cordes_gzip_deflate(ctx, cordes_span_of(bytes), &bytes[1]));
    for (int gzip = 0; gzip < 2; gzip++) {
        cordes_span part = cordes_span_of(&bytes[gzip]);
        const bool whole = is_accepted(part, gzip);
        int accepted = 0;
        while (--part.size >= 2)
            accepted += is_accepted(part, gzip);
        check(whole && !accepted, "%s cut at any byte is refused",
              gzip ? "gzip" : "tar");
    }
    int accepted = 0;
    for (int k = 0; k < 512; k++) {
        bytes->data[k] ^= 0x40;
        accepted += is_accepted(cordes_span_of(bytes), false);
        bytes->data[k] ^= 0x40;
    }
    check(accepted <= 1, "a changed header is refused, but for its one pad");
    cordes_buffer_clear(&bytes[0]);
    cordes_buffer_clear(&bytes[1]);
}

static void test_files(const char *path)
{
    const double x[] = {0.5, -3};
    int64_t n;
    double *y;
    cordes_sparse *A, *B;
    cordes_buffer bytes = {0};
    require(ctx, cordes_mtx_format_vector(ctx, 2, x, 0, 0, &bytes));
    require(ctx, cordes_file_write(ctx, path, &bytes));
    cordes_buffer_clear(&bytes);
    require(ctx, cordes_mtx_read_matrix(ctx, path, &A));
    require(ctx, cordes_mtx_write_matrix(ctx, path, A, 0, 0));
    require(ctx, cordes_mtx_read_matrix(ctx, path, &B));
    require(ctx, cordes_mtx_read_vector(ctx, path, &n, &y));
    check(n == 2 && y[0] == 0.5 && y[1] == -3 && B->nrow == 2 && B->ncol == 1,
          "vectors and matrices by path");
    cordes_sparse_free(A);
    cordes_sparse_free(B);
    free(y);

    cordes_buffer text = {0}, back = {0};
    cordes_buffer_printf(ctx, &text, "%600000s", "end");
    require(ctx, cordes_file_write_gzip(ctx, path, &text));
    require(ctx, cordes_file_load(ctx, path, &back));
    check(!strcmp(text.data, back.data), "a long text through gzip");
    cordes_buffer_clear(&text);
    cordes_buffer_clear(&back);
}

int main(void)
{
    const char *top = getenv("top_srcdir");
    char sample[4096], path[64];
    snprintf(sample, sizeof sample, "%s/tests/io/version1.tar",
             top ? top : ".");
    snprintf(path, sizeof path, "bundle-%ld.tmp", (long)getpid());
    test_keys();
    cordes_bundle *bundle = load(sample);
    check_sample(bundle, "the sample of format 1");
    test_rewriting(bundle, path);
    cordes_bundle_free(bundle);
    test_damage(path);
    test_files(path);
    unlink(path);
    return check_done();
}
