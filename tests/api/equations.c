/* Equations of callbacks, against exact solutions and the problem language. */
#include "public.h"

#include <stdatomic.h>

static cordes_context *ctx;

/* u = x^3 + 2 x y^2 - y + z^2, where z = 0 in 2D. */
static int cubic(void *data, const double *x, double *u, double *gradient,
                 double *hessian)
{
    const int dim = *(const int *)data;
    const double z = dim == 3 ? x[2] : 0;
    const double g[] = {3 * x[0] * x[0] + 2 * x[1] * x[1], 4 * x[0] * x[1] - 1,
                        2 * z};
    const double H[3][3] = {
        {6 * x[0], 4 * x[1], 0}, {4 * x[1], 4 * x[0], 0}, {0, 0, 2}};
    *u = x[0] * x[0] * x[0] + 2 * x[0] * x[1] * x[1] - x[1] + z * z;
    for (int i = 0; i < dim; i++) {
        gradient[i] = g[i];
        for (int j = 0; j < dim; j++)
            hessian[i * dim + j] = H[i][j];
    }
    return 0;
}

typedef struct {
    int dim, sense;
} model;

/* The bracket at the cubic is 0 for the control (x, 0.3 + y / 2, 2), and worse
 * for any other: by a quadratic with a cross term, and by a kink. */
static int designed(void *data, const double *x, const double *control,
                    double *a, double *b, double *c, double *f)
{
    model *m = data;
    const int dim = m->dim;
    const double s = control[0] - x[0], t = control[1] - 0.3 - x[1] / 2;
    double u, gradient[3] = {0}, hessian[9] = {0};
    cubic(&m->dim, x, &u, gradient, hessian);
    for (int i = 0; i < dim; i++)
        a[i * dim + i] = 2 + (i ? 0 : control[0]);
    a[1] = a[dim] = control[1] / 2;
    b[0] = control[2] / 4;
    *c = 1 + x[1];
    *f = b[0] * gradient[0] - *c * u +
         m->sense * (s * s + 1.5 * s * t + t * t + fabs(control[2] - 2));
    for (int i = 0; i < dim * dim; i++)
        *f += a[i] * hessian[i];
    return 0;
}

static void test_polynomial(int dim, const char *cells, int sense)
{
    enum { N = 5 };
    uint64_t seed = 1;
    model m = {dim, sense};
    double x[3 * N], u[N], gradient[3 * N], hessian[9 * N], control[3 * N];
    double error = 0, policy = 0;
    cordes_mesh *mesh = unit_mesh(ctx, dim, dim == 2 ? 3 : 1, cells);
    cordes_hjb *hjb;
    for (int i = 0; i < 3 * N; i++)
        x[i] = check_uniform(&seed, 0, 1);
    cordes_hjb_new(ctx, mesh, &hjb);
    cordes_hjb_set_boundary(ctx, hjb, cubic, &m.dim);
    cordes_hjb_set_coefficients(ctx, hjb, designed, &m);
    cordes_hjb_add_interval(ctx, hjb, 0, 1);
    cordes_hjb_add_interval(ctx, hjb, 0, 1);
    cordes_hjb_add_choices(ctx, hjb, 3, (const double[]){1, 2, 4});
    cordes_hjb_set(ctx, hjb, "sense", sense > 0 ? "sup" : "inf");
    cordes_hjb_set(ctx, hjb, "degree", "3");
    cordes_hjb_set(ctx, hjb, "scan", "5");
    cordes_hjb_solve(ctx, hjb);
    require(ctx,
            cordes_hjb_evaluate(ctx, hjb, N, x, u, gradient, hessian, control));
    for (int q = 0; q < N; q++) {
        const double *at = x + q * dim;
        double value, g[3], H[9];
        cubic(&m.dim, at, &value, g, H);
        check_track(&error, u[q], value);
        for (int i = 0; i < dim * dim; i++) {
            check_track(&error, gradient[q * dim + i % dim], g[i % dim]);
            check_track(&error, hessian[q * dim * dim + i], H[i]);
        }
        check_track(&policy, control[3 * q], at[0]);
        check_track(&policy, control[3 * q + 1], 0.3 + at[1] / 2);
        check_track(&policy, control[3 * q + 2], 2);
    }
    check(error < 1e-9 && policy < 1e-6,
          "a cubic and its controls on %s, sense %d: errors %.1e and %.1e",
          cells, sense, error, policy);
    cordes_hjb_free(hjb);
    cordes_mesh_free(mesh);
}

/* A control with two peaks, between which the optimum jumps, and a kink. */
static const char *const peaks_text = "sup s in [-1, 1]\n"
                                      "a = [[2 + s, 0], [0, 2 - s]]\n"
                                      "b = [s, 0.5]\n"
                                      "c = 2 + s*x\n"
                                      "f = 9*abs(s^2 - 0.3) - 40*sin(7*x)*y\n";

static int peaks(void *data, const double *x, const double *control, double *a,
                 double *b, double *c, double *f)
{
    const double s = *control;
    atomic_store((atomic_bool *)data, true);
    a[0] = 2 + s;
    a[3] = 2 - s;
    b[0] = s;
    b[1] = 0.5;
    *c = 2 + s * x[0];
    *f = 9 * fabs(s * s - 0.3) - 40 * sin(7 * x[0]) * x[1];
    return 0;
}

static void test_against_text(void)
{
    const double x[] = {0.31, 0.62};
    double u[2], s[2], lambda[2], epsilon[2];
    atomic_bool called = false;
    cordes_mesh *mesh = unit_mesh(ctx, 2, 6, "tri");
    cordes_hjb *hjb;
    cordes_hjb_new(ctx, mesh, &hjb);
    cordes_hjb_set(ctx, hjb, "degree", "3");
    cordes_hjb_set_text(ctx, hjb, peaks_text);
    for (int k = 0; k < 2; k++) {
        cordes_hjb_solve(ctx, hjb);
        require(ctx,
                cordes_hjb_evaluate(ctx, hjb, 1, x, u + k, NULL, NULL, s + k));
        lambda[k] = figure(ctx, hjb, "lambda");
        epsilon[k] = figure(ctx, hjb, "cordes_eps");
        cordes_hjb_set_coefficients(ctx, hjb, peaks, &called);
        cordes_hjb_add_interval(ctx, hjb, -1, 1);
    }
    check(called, "the second solve is by the callback");
    check_near(lambda[1], lambda[0], 1e-3 * lambda[0],
               "lambda is the language's");
    check_near(epsilon[1], epsilon[0], 1e-3, "and so is epsilon");
    check_near(u[1], u[0], 1e-6 * fabs(u[0]), "and u");
    check_near(s[1], s[0], 1e-6, "and the control");
    cordes_hjb_free(hjb);
    cordes_mesh_free(mesh);
}

/* sup over a in {diag(1, 1), diag(6, 1)}, for u = sin(2 pi x) sin(pi y).  The
 * two have different weights, so the scheme jumps where they tie. */
static int switching(void *data, const double *x, double u,
                     const double *gradient, const double *hessian,
                     double *control, double *a, double *b, double *c,
                     double *f)
{
    const double exact = sin(2 * M_PI * x[0]) * sin(M_PI * x[1]);
    const double uxx = -4 * M_PI * M_PI * exact;
    (void)data, (void)u, (void)gradient;
    *control = a[0] = hessian[0] > 3 ? 6 : 1;
    a[3] = 1;
    b[0] = *c = 0;
    *f = uxx + 5 * fmax(uxx - 3, 0) + uxx / 4 + 3 * (a[0] - 1);
    return 0;
}

/* The error in u_xx at fixed points falls as h^(p-1). */
static void test_maximiser(void)
{
    enum { N = 2000 };
    static double x[2 * N], hessian[4 * N];
    uint64_t seed = 2;
    double error[3] = {0};
    for (int i = 0; i < 2 * N; i++)
        x[i] = check_uniform(&seed, 0, 1);
    for (int k = 0; k < 3; k++) {
        cordes_mesh *mesh = unit_mesh(ctx, 2, 7 << k, NULL);
        cordes_hjb *hjb;
        cordes_hjb_new(ctx, mesh, &hjb);
        cordes_hjb_set(ctx, hjb, "degree", "3");
        cordes_hjb_set_maximiser(ctx, hjb, 1, switching, NULL);
        cordes_hjb_solve(ctx, hjb);
        require(ctx,
                cordes_hjb_evaluate(ctx, hjb, N, x, NULL, NULL, hessian, NULL));
        for (int q = 0; q < N; q++)
            error[k] += pow(hessian[4 * q] + 4 * M_PI * M_PI *
                                                 sin(2 * M_PI * x[2 * q]) *
                                                 sin(M_PI * x[2 * q + 1]),
                            2);
        check(
            figure(ctx, hjb, "newton_steps") <= 8 &&
                figure(ctx, hjb, "residual") <=
                    0.1 * figure(ctx, hjb, "estimate"),
            "a maximiser on %d cells a side: %g steps, to %.1e of the estimate",
            7 << k, figure(ctx, hjb, "newton_steps"),
            figure(ctx, hjb, "residual") / figure(ctx, hjb, "estimate"));
        cordes_hjb_free(hjb);
        cordes_mesh_free(mesh);
    }
    for (int k = 0; k < 2; k++)
        check_near(log2(error[k] / error[k + 1]) / 2, 2, 0.25, "its order");
}

/* A mesh from arrays, and through a bundle. */
static void test_files(void)
{
    const double x[] = {0, 0, 1, 0, 1, 1, 0, 1, 2, 0.5}, at[] = {1.2, 0.5};
    char path[] = "equations-XXXXXX";
    double u;
    cordes_mesh *mesh, *copy;
    cordes_hjb *hjb;
    FILE *file = fdopen(mkstemp(path), "w");
    require(ctx, !file || fclose(file));
    cordes_mesh_new(ctx, 2, 5, x, 2, (const int64_t[]){0, 4, 7},
                    (const int64_t[]){0, 1, 2, 3, 1, 4, 2}, &mesh);
    for (int k = 0; k < 2; k++) {
        cordes_hjb_new(ctx, k ? copy : mesh, &hjb);
        cordes_hjb_set_text(ctx, hjb, "a = 1\nf = 4\nexact = x^2 + y^2\n");
        cordes_hjb_solve(ctx, hjb);
        cordes_hjb_evaluate(ctx, hjb, 1, at, &u, NULL, NULL, NULL);
        require(ctx, cordes_hjb_write(ctx, hjb, path));
        check_near(u, 1.69, 1e-12,
                   k ? "on the mesh of its bundle" : "a quadratic");
        check_error(figure(ctx, hjb, "error_h2"), 1e-10, "as reported");
        cordes_hjb_free(hjb);
        if (k == 0)
            require(ctx, cordes_mesh_new_from_file(ctx, path, &copy));
    }
    remove(path);
    cordes_mesh_free(mesh);
    cordes_mesh_free(copy);
}

int main(void)
{
    ctx = cordes_context_new();
    test_polynomial(2, "quad", 1);
    test_polynomial(2, "tri", -1);
    test_polynomial(3, "hex", -1);
    test_polynomial(3, "tet", 1);
    test_against_text();
    test_maximiser();
    test_files();
    cordes_context_free(ctx);
    return check_done();
}
