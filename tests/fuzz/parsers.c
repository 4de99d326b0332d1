/* libFuzzer's target for the parser that FUZZ_PARSER names.  Any input must
 * give a result or a message, and a result must survive being written and read
 * again. */
#include "bundle/checkpoint.h"
#include "bundle/paths.h"
#include "bundle/preconditioner.h"
#include "driver/export.h"
#include "format/convert.h"
#include "format/csv.h"
#include "format/gzip.h"
#include "format/msh.h"
#include "mesh/generate/generate.h"

#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <string.h>

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { ROWS_MAX = 10000, BLOCK = 512 }; /* more rows only slow the search */

static void insist(const cordes_context *ctx, bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "false: %s (%s)\n", what, ctx->message);
        abort();
    }
}

/* Whether a call succeeded.  If not, it must have said why. */
static bool accepted(cordes_context *ctx, int status)
{
    insist(ctx, !status == !ctx->status && !status == !*ctx->message,
           "a failure, and only a failure, leaves a message");
    cordes_clear(ctx);
    return !status;
}

static bool same(const void *a, const void *b, int64_t n, size_t size)
{
    return n == 0 || !memcmp(a, b, (size_t)n * size);
}

static bool same_text(cordes_span a, const cordes_buffer *b)
{
    return a.size == b->size && same(a.data, b->data, a.size, 1);
}

/* The path of a file in the current directory that holds the bytes. */
static const char *as_file(cordes_context *ctx, cordes_span bytes)
{
    remove("input"); /* to truncate it would wait for the disk */
    FILE *file = fopen("input", "wb");
    insist(ctx, file, "the scratch file opens");
    fwrite(bytes.data, 1, (size_t)bytes.size, file);
    insist(ctx, !fclose(file), "the scratch file is written");
    return "input";
}

static void expect_matrix(cordes_context *ctx, const cordes_buffer *bytes,
                          const cordes_sparse *A)
{
    cordes_sparse *B;
    const int64_t nnz = A->start[A->nrow];
    insist(ctx,
           !cordes_mtx_parse_matrix(ctx, "copy", cordes_span_of(bytes), &B) &&
               A->nrow == B->nrow && A->ncol == B->ncol &&
               same(A->start, B->start, A->nrow + 1, sizeof *A->start) &&
               same(A->col, B->col, nnz, sizeof *A->col) &&
               same(A->val, B->val, nnz, sizeof *A->val),
           "the matrix reads back");
    cordes_sparse_free(B);
}

static void fuzz_mtx(cordes_context *ctx, cordes_span in)
{
    cordes_mtx_header h;
    cordes_sparse *A;
    cordes_buffer out = {0};
    double *x;
    int64_t n;
    if (!accepted(ctx, cordes_mtx_peek(ctx, "in", in, &h)) ||
        CORDES_MAX(h.nrow, h.ncol) > ROWS_MAX)
        return;
    if (accepted(ctx, cordes_mtx_parse_vector(ctx, "in", in, &n, &x)))
        free(x);
    if (!accepted(ctx, cordes_mtx_parse_matrix(ctx, "in", in, &A)))
        return;
    cordes_mtx_format_matrix(ctx, A, CORDES_MTX_GZIP, 1, &out);
    expect_matrix(ctx, &out, A);
    if (!cordes_gzip_detect(in)) {
        out.size = 0;
        cordes_gzip_deflate(ctx, in, &out);
        expect_matrix(ctx, &out, A);
    }
    cordes_buffer_clear(&out);
    cordes_sparse_free(A);
}

/* What is converted must be a Matrix Market file. */
static void expect_mtx(cordes_context *ctx, const cordes_buffer *bytes)
{
    cordes_mtx_header h;
    if (bytes->size == 0)
        return;
    insist(ctx, !cordes_mtx_peek(ctx, "copy", cordes_span_of(bytes), &h),
           "the conversion has a header");
    fuzz_mtx(ctx, cordes_span_of(bytes));
}

/* Rutherford-Boeing files, and plain columns of numbers. */
static void fuzz_convert(cordes_context *ctx, cordes_span in)
{
    cordes_buffer matrix = {0}, rhs = {0}, columns = {0};
    if (cordes_rb_detect(in) &&
        accepted(ctx, cordes_rb_convert(ctx, "in", in, &matrix, &rhs))) {
        expect_mtx(ctx, &matrix);
        expect_mtx(ctx, &rhs);
    }
    if (cordes_plain_detect(in) &&
        accepted(ctx, cordes_plain_convert(ctx, "in", in, &columns)))
        expect_mtx(ctx, &columns);
    cordes_buffer_clear(&matrix);
    cordes_buffer_clear(&rhs);
    cordes_buffer_clear(&columns);
}

/* Chains are also taken apart by the reader of matrices. */
static void fuzz_gzip(cordes_context *ctx, cordes_span in)
{
    cordes_buffer text = {0}, packed = {0};
    accepted(ctx, cordes_gzip_inflate(ctx, in, 100, &text));
    text.size = 0;
    accepted(ctx, cordes_gzip_inflate(ctx, in, INT64_MAX, &text));
    text.size = 0;
    insist(ctx,
           !cordes_gzip_deflate(ctx, in, &packed) &&
               !cordes_gzip_inflate(ctx, cordes_span_of(&packed), INT64_MAX,
                                    &text) &&
               same_text(in, &text),
           "the bytes inflate to what was deflated");
    cordes_buffer_clear(&text);
    cordes_buffer_clear(&packed);
    fuzz_mtx(ctx, in);
}

/* No mutation would get past a header's checksum.  Mend those that begin with
 * 0, and leave the others wrong. */
static void mend_checksums(cordes_buffer *tar)
{
    for (int64_t at = 0; at + BLOCK <= tar->size; at += BLOCK) {
        char *header = tar->data + at;
        unsigned sum = 0;
        if (memcmp(header + 257, "ustar", 5) != 0 || header[148] != '0')
            continue;
        memset(header + 148, ' ', 8);
        for (int i = 0; i < BLOCK; i++)
            sum += (unsigned char)header[i];
        snprintf(header + 148, 7, "%06o", sum);
    }
}

static void tabulate(cordes_context *ctx, const cordes_solution *solution)
{
    cordes_point_list points = {0};
    cordes_output *output = NULL;
    accepted(ctx, cordes_points_of_start(ctx, solution, &points));
    if (accepted(ctx, cordes_output_create(ctx, &output)) &&
        accepted(ctx, cordes_output_begin(ctx, output, "/dev/null")))
        accepted(ctx,
                 cordes_export_csv(ctx, solution, &points, 4, false, output));
    cordes_output_free(output);
    free(points.item);
}

static void fuzz_bundle(cordes_context *ctx, cordes_span in)
{
    cordes_buffer tar = {0};
    cordes_keys keys = {0};
    cordes_bundle *bundle;
    cordes_solution solution;
    cordes_preconditioner_spec spec;
    accepted(ctx, cordes_keys_parse(ctx, "in", in, &keys));
    cordes_keys_clear(&keys);
    cordes_buffer_append(ctx, &tar, in.data, in.size);
    mend_checksums(&tar);
    const char *path = as_file(ctx, cordes_span_of(&tar));
    cordes_buffer_clear(&tar);
    if (!accepted(ctx, cordes_bundle_read(ctx, 1, &path, &bundle)))
        return;
    if (cordes_bundle_has(bundle, CORDES_MEMBER_CHECKPOINT))
        accepted(ctx, cordes_bundle_get_checkpoint(ctx, bundle,
                                                   &(cordes_checkpoint){0}));
    if (accepted(ctx, cordes_solution_load(ctx, bundle, &solution))) {
        const cordes_space *space = solution.discretisation.space;
        double *estimate;
        accepted(ctx, cordes_solution_estimate(ctx, &solution, &estimate));
        free(estimate);
        accepted(ctx, cordes_solution_seek(ctx, &solution, 0.01));
        cordes_path_set paths = {0};
        if (solution.problem)
            accepted(ctx, cordes_bundle_get_paths(ctx, bundle, solution.problem,
                                                  &paths));
        cordes_path_set_clear(&paths);
        if (solution.field.grid)
            tabulate(ctx, &solution);
        if (space && cordes_bundle_has_preconditioner(bundle) &&
            accepted(ctx, cordes_bundle_get_preconditioner(ctx, bundle,
                                                           space->ndof, &spec)))
            cordes_decomposition_clear(&spec.decomposition);
        cordes_solution_clear(&solution);
    }
    cordes_bundle_free(bundle);
}

static void fuzz_msh(cordes_context *ctx, cordes_span in)
{
    cordes_mesh *mesh, *back = NULL;
    cordes_buffer text = {0}, again = {0};
    cordes_msh_detect(in.data, in.size);
    if (!accepted(ctx, cordes_msh_read(ctx, "in", in.data, in.size, &mesh)))
        return;
    insist(ctx,
           !cordes_msh_write(ctx, mesh, &text) &&
               !cordes_msh_read(ctx, "copy", text.data, text.size, &back) &&
               !cordes_msh_write(ctx, back, &again) &&
               same_text(cordes_span_of(&text), &again),
           "the mesh reads back");
    cordes_buffer_clear(&text);
    cordes_buffer_clear(&again);
    cordes_mesh_free(back);
    cordes_mesh_free(mesh);
}

/* The files of a partitioned mesh, which form feeds divide. */
static void fuzz_pieces(cordes_context *ctx, cordes_span in)
{
    enum { PIECES = 3 };
    cordes_msh_file file[PIECES] = {0};
    cordes_buffer whole = {0};
    int count = 0;
    for (; count < PIECES && in.size > 0; count++) {
        const char *end = memchr(in.data, '\f', (size_t)in.size);
        const int64_t size = end ? end - in.data + 1 : in.size;
        file[count].name = "in";
        cordes_buffer_append(ctx, &file[count].text, in.data,
                             size - (end != NULL));
        cordes_msh_may_be_partitioned(in.data, size);
        in = (cordes_span){in.data + size, in.size - size};
    }
    if (count > 0 && accepted(ctx, cordes_msh_join(ctx, count, file, &whole)) &&
        whole.size)
        fuzz_msh(ctx, cordes_span_of(&whole));
    for (int k = 0; k < count; k++)
        cordes_buffer_clear(&file[k].text);
    cordes_buffer_clear(&whole);
}

/* As a problem file with no mesh and in each dimension, and as the expression
 * of an option. */
static void fuzz_problem(cordes_context *ctx, cordes_span in)
{
    static const char *const name[] = {"x", "y"};
    cordes_buffer text = {0};
    cordes_formula *formula;
    for (int dim = 0; dim <= CORDES_DIM_MAX; dim++) {
        cordes_problem *problem;
        if (accepted(ctx, cordes_problem_parse(ctx, "in", in.data, in.size, dim,
                                               0, NULL, &problem)))
            cordes_problem_free(problem);
    }
    cordes_buffer_append(ctx, &text, in.data, in.size);
    if (accepted(ctx, cordes_formula_parse(ctx, "in", text.data, 2, name, 2, 2,
                                           &formula))) {
        const double x = 0.3, *const var[] = {&x, NULL};
        double value, *const out[6] = {&value};
        accepted(ctx, cordes_formula_eval(ctx, formula, 1, var, out));
        cordes_formula_free(formula);
    }
    cordes_buffer_clear(&text);
}

/* Takes points whose first coordinate is positive. */
static int accept_points(cordes_context *ctx, void *data, int64_t n,
                         const double *x, int64_t *bad)
{
    const cordes_csv_points *points = data;
    for (int64_t q = 0; q < n; q++)
        if (x[q * points->count] < 0) {
            *bad = q;
            return CORDES_FAIL(ctx, CORDES_ERROR_INPUT, "the point is outside");
        }
    return CORDES_OK;
}

/* For a mesh of each dimension, and for one and four named states. */
static void fuzz_points(cordes_context *ctx, cordes_span in)
{
    static const char *const name[] = {"S", "v", "x", "regime"};
    const char *path = as_file(ctx, in);
    for (int count = 1; count <= 4; count++) {
        cordes_csv_points points = {count, count % 3 == 1 ? name : NULL,
                                    accept_points, &points};
        accepted(ctx, cordes_csv_read(ctx, path, &points));
    }
}

static void (*target)(cordes_context *, cordes_span);

/* NOLINTNEXTLINE(readability-non-const-parameter): libFuzzer's prototype */
int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    static const struct {
        const char *name;
        void (*run)(cordes_context *, cordes_span);
    } parser[] = {{"mtx", fuzz_mtx},         {"gzip", fuzz_gzip},
                  {"bundle", fuzz_bundle},   {"msh", fuzz_msh},
                  {"problem", fuzz_problem}, {"points", fuzz_points},
                  {"convert", fuzz_convert}, {"pieces", fuzz_pieces}};
    const char *name = getenv("FUZZ_PARSER");
    (void)argc;
    (void)argv;
    gsl_set_error_handler_off();
    for (int k = 0; name && k < CORDES_LENGTH(parser); k++)
        if (!strcmp(name, parser[k].name))
            target = parser[k].run;
    insist(&(cordes_context){0}, target, "FUZZ_PARSER names a parser");
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    cordes_context ctx = {0};
    target(&ctx, (cordes_span){(const char *)data, (int64_t)size});
    return 0;
}
