/* What the public functions refuse, and that a failure is never lost. */
#include "public.h"

static cordes_context *ctx;

typedef enum { SOUND, FAILING, INDEFINITE, SKEW, INFINITE, DRIFTING } flaw;

static int flawed(void *data, const double *x, const double *control, double *a,
                  double *b, double *c, double *f)
{
    const flaw kind =
        x[0] > 0.5 && *control > 0.5 ? *(const flaw *)data : SOUND;
    a[0] = 1 + *control;
    a[1] = kind == SKEW ? 0.1 : 0;
    a[3] = kind == INDEFINITE ? -1 : 1;
    b[0] = kind == DRIFTING;
    *c = 0;
    *f = kind == INFINITE ? INFINITY : sin(6 * x[0]);
    return kind == FAILING ? 7 : 0;
}

/* It forgets the second derivatives. */
static int lazy(void *data, const double *x, double *value, double *gradient,
                double *hessian)
{
    *value = x[0];
    gradient[0] = 1;
    gradient[1] = hessian[1] = 0;
    return data != NULL;
}

static void count_warnings(void *data, cordes_log_level level, const char *line)
{
    *(int *)data += level == CORDES_LOG_WARNING && strstr(line, "Cordes");
}

static void fails(int status, int kind, const char *words)
{
    check(status == kind && cordes_context_status(ctx) == kind &&
              strstr(cordes_context_message(ctx), words),
          "refused with \"%s\": %s", words, cordes_context_message(ctx));
    cordes_context_clear(ctx);
}

static void test_callbacks(cordes_hjb *hjb)
{
    static const char *const words[] = {NULL, "returned 7 at (",
                                        "not positive definite",
                                        "not symmetric", "f is not finite"};
    flaw kind = SOUND;
    int warnings = 0;
    double u;
    cordes_hjb_set_coefficients(ctx, hjb, flawed, &kind);
    cordes_hjb_add_interval(ctx, hjb, 0, 1);
    for (kind = FAILING; kind <= INFINITE; kind++)
        fails(cordes_hjb_solve(ctx, hjb),
              kind == FAILING ? CORDES_ERROR_CALLBACK : CORDES_ERROR_INPUT,
              words[kind]);
    cordes_context_set_logger(ctx, count_warnings, &warnings);
    kind = SOUND;
    check(!cordes_hjb_solve(ctx, hjb) && warnings == 0,
          "a sound one has no warning");
    kind = DRIFTING;
    check(!cordes_hjb_solve(ctx, hjb) && warnings == 0,
          "nor has a mild drift without c");
    fails(cordes_hjb_evaluate(ctx, hjb, 1, (const double[]){2, 0}, &u, NULL,
                              NULL, NULL),
          CORDES_ERROR_INPUT, "outside the mesh");
    fails(cordes_hjb_evaluate(ctx, hjb, 1, (const double[]){NAN, 0}, &u, NULL,
                              NULL, NULL),
          CORDES_ERROR_INPUT, "outside the mesh");
    fails(cordes_hjb_report(ctx, hjb, "error_h2", &u), CORDES_ERROR_USAGE,
          "no figure");

    cordes_hjb_set(ctx, hjb, "max-steps", "1");
    fails(cordes_hjb_report(ctx, hjb, "dofs", &u), CORDES_ERROR_USAGE,
          "no solution");
    fails(cordes_hjb_solve(ctx, hjb), CORDES_ERROR_UNCONVERGED,
          "did not converge");
    check(figure(ctx, hjb, "converged") == 0, "the last iterate is kept");

    cordes_hjb_set_boundary(ctx, hjb, lazy, NULL);
    fails(cordes_hjb_solve(ctx, hjb), CORDES_ERROR_INPUT, "derivative of g");
    cordes_hjb_set_boundary(ctx, hjb, lazy, &kind);
    fails(cordes_hjb_solve(ctx, hjb), CORDES_ERROR_CALLBACK, "g returned 1");
    cordes_hjb_set_text(ctx, hjb, "a = 1\nf = q\n");
    fails(cordes_hjb_solve(ctx, hjb), CORDES_ERROR_USAGE, "its own g");
    cordes_hjb_set_boundary(ctx, hjb, NULL, NULL);
    fails(cordes_hjb_solve(ctx, hjb), CORDES_ERROR_INPUT, ":2:5: unknown name");
    cordes_hjb_set_text(ctx, hjb, "a = 1\nT = 1\ninitial = 0\n");
    fails(cordes_hjb_solve(ctx, hjb), CORDES_ERROR_INPUT, "depends on time");
    cordes_context_set_logger(ctx, NULL, NULL);
}

static void test_meshes(void)
{
    const double x[] = {0, 0, 1, 0, 0, 1};
    const int64_t start[] = {0, 3}, n[] = {2, 2};
    cordes_mesh *mesh;
    fails(cordes_mesh_new(ctx, 2, 3, x, 1, start, (const int64_t[]){0, 1, 3},
                          &mesh),
          CORDES_ERROR_INPUT, "cell 0 has the index 3");
    fails(cordes_mesh_new(ctx, 2, 3, x, 1, (const int64_t[]){0, 2}, n, &mesh),
          CORDES_ERROR_INPUT, "2 vertices");
    fails(cordes_mesh_new_box(ctx, 4, x, x, n, NULL, &mesh), CORDES_ERROR_USAGE,
          "not 4");
    fails(cordes_mesh_new_box(ctx, 2, x, x, n, "hex", &mesh),
          CORDES_ERROR_USAGE, "quad|tri");
    fails(cordes_mesh_new_box(ctx, 2, x, x, n, NULL, &mesh), CORDES_ERROR_USAGE,
          "low to high");
    cordes_mesh *before = mesh = unit_mesh(ctx, 2, 1, NULL);
    fails(cordes_mesh_new_from_file(ctx, "absent.msh", &mesh), CORDES_ERROR_IO,
          "absent.msh");
    check(!mesh, "a constructor that fails gives NULL");
    cordes_mesh_free(before);
}

int main(void)
{
    ctx = cordes_context_new();
    cordes_mesh *mesh = unit_mesh(ctx, 2, 4, NULL);
    cordes_hjb *hjb, *none;
    require(ctx, cordes_hjb_new(ctx, mesh, &hjb));
    fails(cordes_hjb_solve(ctx, hjb), CORDES_ERROR_USAGE, "no equation");
    fails(cordes_hjb_add_interval(ctx, hjb, 0, 1), CORDES_ERROR_USAGE, "after");
    fails(cordes_hjb_add_interval(ctx, hjb, 1, 0), CORDES_ERROR_USAGE,
          "interval");
    fails(cordes_hjb_set(ctx, hjb, "tol", "1e-8x"), CORDES_ERROR_USAGE,
          "takes a number");
    fails(cordes_hjb_set(ctx, hjb, "scan", "4.5"), CORDES_ERROR_USAGE,
          "whole number");
    fails(cordes_hjb_set(ctx, hjb, "space", "tot"), CORDES_ERROR_USAGE,
          "partial|total");
    fails(cordes_hjb_new(ctx, NULL, &none), CORDES_ERROR_USAGE,
          "cordes_hjb_new");
    cordes_hjb_set(ctx, hjb, "degre", "3");
    cordes_hjb_set_text(ctx, hjb, "a = 1\n");
    fails(cordes_hjb_solve(ctx, hjb), CORDES_ERROR_USAGE,
          "no option 'degre', only degree");
    check(cordes_hjb_solve(NULL, hjb) == CORDES_ERROR_MEMORY &&
              *cordes_context_message(NULL),
          "a context that could not be made is a failure");
    test_callbacks(hjb);
    test_meshes();
    cordes_hjb_free(hjb);
    cordes_mesh_free(mesh);
    cordes_context_free(ctx);
    return check_done();
}
