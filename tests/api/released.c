/* A program of release 0.1.0.  It is compiled against that release's header,
 * calls each of its functions, and must keep passing unchanged. */
#include "0.1.0/cordes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int count;

static void check(const cordes_context *ctx, int passed, const char *what)
{
    printf("%sok %d - %s%s\n",
           passed && !cordes_context_status(ctx) ? "" : "not ", ++count, what,
           cordes_context_message(ctx));
}

/* u = x^2 + y^2 solves sup [(1 + s) (Laplacian u - 4) - (s - 1/4)^2] = 0, with
 * s the product of the two controls. */
static int quadratic(void *data, const double *x, double *u, double *gradient,
                     double *hessian)
{
    (void)data;
    *u = x[0] * x[0] + x[1] * x[1];
    gradient[0] = 2 * x[0];
    gradient[1] = 2 * x[1];
    hessian[0] = hessian[3] = 2;
    hessian[1] = hessian[2] = 0;
    return 0;
}

static int coefficients(void *data, const double *x, const double *control,
                        double *a, double *b, double *c, double *f)
{
    const double s = control[0] * control[1];
    (void)data, (void)x;
    a[0] = a[3] = 1 + s;
    b[0] = *c = 0;
    *f = 4 * (1 + s) + (s - 0.25) * (s - 0.25);
    return 0;
}

static int maximiser(void *data, const double *x, double u,
                     const double *gradient, const double *hessian,
                     double *control, double *a, double *b, double *c,
                     double *f)
{
    (void)u, (void)gradient;
    *control = fmin(fmax(0.25 + (hessian[0] + hessian[3] - 4) / 2, 0), 1);
    return coefficients(data, x, (const double[]){*control, 1}, a, b, c, f);
}

static void count_lines(void *data, cordes_log_level level, const char *line)
{
    *(int *)data += level > CORDES_LOG_PROGRESS || !*line ? 1000000 : 1;
}

static void solves(cordes_context *ctx, cordes_hjb *hjb, double optimum,
                   const char *what)
{
    const double x[] = {0.25, 0.5};
    double u = 0, control[2] = {0}, converged = 0;
    cordes_hjb_solve(ctx, hjb);
    cordes_hjb_report(ctx, hjb, "converged", &converged);
    cordes_hjb_evaluate(ctx, hjb, 1, x, &u, NULL, NULL, control);
    check(ctx,
          converged == 1 && fabs(u - 0.3125) < 1e-8 &&
              fabs(*control - optimum) < 1e-5,
          what);
}

static void test_options(cordes_context *ctx, cordes_hjb *hjb)
{
    static const char *const option[][2] = {
        {"degree", "3"},      {"space", "total"},
        {"mu", "10*p^2/w"},   {"eta", "p^4/w^3"},
        {"curve-angle", "0"}, {"sense", "sup"},
        {"scan", "9"},        {"force", "yes"},
        {"tol", "1e-11"},     {"step-tol", "0"},
        {"max-steps", "50"},  {"rtol", "1e-3"},
        {"atol", "0"},        {"restart", "30"},
        {"threads", "1"},     {"max-iterations", "200"}};
    for (size_t k = 0; k < sizeof option / sizeof *option; k++)
        cordes_hjb_set(ctx, hjb, option[k][0], option[k][1]);
    check(ctx, 1, "its options are accepted");
}

static void test_figures(cordes_context *ctx, const cordes_hjb *hjb)
{
    static const char *const key[] = {
        "cells",         "dofs",      "control_width", "newton_steps",
        "gmres_average", "converged", "residual",      "lambda",
        "cordes_eps",    "estimate",  "seconds_setup", "seconds_solve",
        "error_l2",      "error_h1",  "error_h2"};
    double value[sizeof key / sizeof *key], sum = 0;
    for (size_t k = 0; k < sizeof key / sizeof *key; k++) {
        cordes_hjb_report(ctx, hjb, key[k], &value[k]);
        sum += value[k];
    }
    check(ctx,
          isfinite(sum) && value[0] == 4 && value[1] == 40 && value[2] == 1,
          "its figures are there");
}

static void test_equations(cordes_context *ctx)
{
    char path[] = "released-XXXXXX";
    FILE *file = fdopen(mkstemp(path), "w");
    cordes_mesh *mesh, *copy;
    cordes_hjb *hjb;
    cordes_mesh_new_box(ctx, 2, (const double[]){0, 0}, (const double[]){1, 1},
                        (const int64_t[]){2, 2}, NULL, &mesh);
    cordes_hjb_new(ctx, mesh, &hjb);
    test_options(ctx, hjb);
    cordes_hjb_set_text(ctx, hjb,
                        "sup s in [0, 1]\na = 1 + s\nexact = x^2 + y^2\n"
                        "f = 4*(1 + s) + (s - 1/4)^2\n");
    solves(ctx, hjb, 0.25, "an equation in text");
    test_figures(ctx, hjb);
    cordes_hjb_write(ctx, hjb, path);
    cordes_mesh_new_from_file(ctx, path, &copy);
    check(ctx, file && !fclose(file) && !remove(path), "its bundle");
    cordes_hjb_set(ctx, hjb, "lambda", "0");
    cordes_hjb_set_boundary(ctx, hjb, quadratic, NULL);
    cordes_hjb_set_coefficients(ctx, hjb, coefficients, NULL);
    cordes_hjb_add_interval(ctx, hjb, 0, 1);
    cordes_hjb_add_choices(ctx, hjb, 1, (const double[]){0.5});
    solves(ctx, hjb, 0.5, "by coefficients");
    cordes_hjb_set_maximiser(ctx, hjb, 1, maximiser, NULL);
    solves(ctx, hjb, 0.25, "by a maximiser");
    cordes_hjb_free(hjb);
    cordes_mesh_free(copy);
    cordes_mesh_free(mesh);
}

/* Jacobi's method with the constants as coarse space, for [2 -1; -1 2]. */
static void test_schwarz(cordes_context *ctx)
{
    const int64_t start[] = {0, 2, 4}, column[] = {0, 1, 0, 1},
                  each[] = {0, 1, 2};
    const double value[] = {2, -1, -1, 2}, one[] = {1, 1};
    double z[2] = {0}, x[2] = {0}, kappa = 0;
    cordes_schwarz *schwarz;
    cordes_schwarz_new(ctx, 2, start, column, value, &schwarz);
    cordes_schwarz_set(ctx, schwarz, "method", "additive");
    cordes_schwarz_set(ctx, schwarz, "coarsen", "0");
    cordes_schwarz_set_subdomains(ctx, schwarz, 2, each, each);
    cordes_schwarz_set_coarse(ctx, schwarz, 1, each, (const int64_t[]){0, 0},
                              one);
    cordes_schwarz_apply(ctx, schwarz, one, z);
    cordes_schwarz_solve(ctx, schwarz, one, x);
    cordes_schwarz_report(ctx, schwarz, "kappa", &kappa);
    check(ctx, fabs(z[0] - 1.5) + fabs(x[1] - 1) + fabs(kappa - 1) < 1e-12,
          "a preconditioner");
    cordes_schwarz_free(schwarz);
}

int main(void)
{
    int lines = 0;
    cordes_mesh *mesh;
    cordes_context *ctx = cordes_context_new();
    cordes_context_set_logger(ctx, count_lines, &lines);
    const int status = cordes_mesh_new(ctx, 2, 1, (const double[]){0, 0}, 1,
                                       (const int64_t[]){0, 3},
                                       (const int64_t[]){0, 1, 2}, &mesh);
    cordes_context_clear(ctx);
    check(ctx, status == CORDES_ERROR_INPUT && !mesh, "a refusal");
    check(ctx, strchr(cordes_version(), '.') != NULL, "the version");
    test_equations(ctx);
    test_schwarz(ctx);
    check(ctx, lines > 0 && lines < 1000000, "the logger gets known levels");
    cordes_context_free(ctx);
    printf("1..%d\n", count);
    return 0;
}
