/* Time stepping and adaptivity through the public functions, with callbacks. */
#include "public.h"

static cordes_context *ctx;

/* u = cos(3 t) (x^2 + x y), which the space holds, so that the error is that of
 * the time steps alone.  The time follows the two coordinates. */
static int exact(void *data, const double *x, double *u, double *gradient,
                 double *hessian)
{
    const double c = cos(3 * x[2]);
    (void)data;
    *u = c * (x[0] * x[0] + x[0] * x[1]);
    gradient[0] = c * (2 * x[0] + x[1]);
    gradient[1] = c * x[0];
    hessian[0] = 2 * c;
    hessian[1] = hessian[2] = c;
    hessian[3] = 0;
    return 0;
}

/* At that u the bracket is sign u_t - (s - t/2)^2, where *data is the sign: 1
 * for an initial value and -1 for a terminal one. */
static int coefficients(void *data, const double *x, const double *control,
                        double *a, double *b, double *c, double *f)
{
    const double s = *control, t = x[2];
    const double u_t = -3 * sin(3 * t) * (x[0] * x[0] + x[0] * x[1]);
    double u, gradient[2], hessian[4];
    exact(NULL, x, &u, gradient, hessian);
    a[0] = 1 + s;
    a[3] = 1 + t;
    b[0] = 2;
    *c = x[1];
    *f = a[0] * hessian[0] + b[0] * gradient[0] - *c * u -
         *(const int *)data * u_t + (s - t / 2) * (s - t / 2);
    return 0;
}

static int maximiser(void *data, const double *x, double u,
                     const double *gradient, const double *hessian,
                     double *control, double *a, double *b, double *c,
                     double *f)
{
    const double gap = hessian[0] - 2 * cos(3 * x[2]);
    (void)u, (void)gradient;
    *control = fmin(fmax((x[2] + gap) / 2, -0.5), 1);
    return coefficients(data, x, control, a, b, c, f);
}

/* |u - exact| at one point, at time t; and the control there. */
static double error_at(const cordes_hjb *hjb, double t, double *control)
{
    const double x[] = {0.6, 0.4, t};
    double u, want, gradient[2], hessian[4];
    exact(NULL, x, &want, gradient, hessian);
    require(ctx, cordes_hjb_evaluate(ctx, hjb, 1, x, &u, NULL, NULL, control));
    return fabs(u - want);
}

static void test_order(const cordes_mesh *mesh, int sign, bool maximised)
{
    const double end = sign > 0 ? 1 : 0;
    double error[2], control;
    cordes_hjb *hjb;
    cordes_hjb_new(ctx, mesh, &hjb);
    cordes_hjb_set_boundary(ctx, hjb, exact, NULL);
    (sign > 0 ? cordes_hjb_set_initial : cordes_hjb_set_terminal)(ctx, hjb, 1,
                                                                  exact, NULL);
    if (maximised) {
        cordes_hjb_set_maximiser(ctx, hjb, 1, maximiser, &sign);
    } else {
        cordes_hjb_set_coefficients(ctx, hjb, coefficients, &sign);
        cordes_hjb_add_interval(ctx, hjb, -0.5, 1);
    }
    cordes_hjb_set(ctx, hjb, "tol", "1e-10");
    for (int k = 0; k < 2; k++) {
        cordes_hjb_set(ctx, hjb, "steps", k ? "40" : "20");
        require(ctx, cordes_hjb_evolve(ctx, hjb));
        error[k] = error_at(hjb, end, &control);
    }
    const double order = log2(error[0] / error[1]);
    check(order > 1.8 && order < 2.4 &&
                  error[1]<1e-4, "%s value, by %s: error %.1e, of order %.2f",
                           sign> 0
              ? "an initial"
              : "a terminal",
          maximised ? "a maximiser" : "coefficients", error[1], order);
    check_near(control, end / 2, 1e-3, "the control at the end");
    check(figure(ctx, hjb, "steps") == 40 && figure(ctx, hjb, "time") == end,
          "the steps and the time are reported");
    require(ctx, cordes_hjb_select_time(ctx, hjb, 0.7));
    check_error(error_at(hjb, 0.7, &control), 1e-4, "a snapshot");
    check_near(control, 0.35, 1e-3, "and its control");
    check_fails(ctx, cordes_hjb_select_time(ctx, hjb, 2), "outside");
    check_fails(ctx, cordes_hjb_solve(ctx, hjb), "with cordes_hjb_evolve");
    check_fails(ctx, cordes_hjb_set_initial(ctx, hjb, 0, exact, NULL),
                "positive and finite");
    cordes_hjb_set_terminal(ctx, hjb, 0, NULL, NULL);
    check_fails(ctx, cordes_hjb_evolve(ctx, hjb), "with cordes_hjb_solve");
    cordes_hjb_free(hjb);
}

/* Laplacian u = -1, with a = [[1, skew], [0, 1]] for the skew in *data. */
static int torsion(void *data, const double *x, const double *control,
                   double *a, double *b, double *c, double *f)
{
    (void)x, (void)control;
    a[0] = a[3] = 1;
    a[1] = *(const double *)data;
    b[0] = *c = 0;
    *f = -1;
    return 0;
}

/* The value at the centre of the square is the sum of a Fourier series. */
static void test_adaptivity(const cordes_mesh *mesh)
{
    double skew = 0, u;
    cordes_hjb *hjb;
    cordes_hjb_new(ctx, mesh, &hjb);
    cordes_hjb_set_coefficients(ctx, hjb, torsion, &skew);
    cordes_hjb_set(ctx, hjb, "target", "2e-3");
    cordes_hjb_adapt(ctx, hjb);
    require(ctx, cordes_hjb_evaluate(ctx, hjb, 1, (const double[]){0.5, 0.5},
                                     &u, NULL, NULL, NULL));
    check_near(u, 0.0736713533, 1e-6, "torsion, adaptively");
    check(figure(ctx, hjb, "estimate") <= 2e-3 && figure(ctx, hjb, "cells") > 4,
          "on a refined mesh");
    check_fails(ctx, cordes_hjb_select_time(ctx, hjb, 0), "stationary");
    require(ctx, cordes_hjb_solve(ctx, hjb));
    check(figure(ctx, hjb, "cells") == 4, "the caller's mesh is as it was");
    cordes_hjb_free(hjb);
}

static void test_symmetry(const cordes_mesh *mesh)
{
    cordes_hjb *hjb;
    cordes_hjb_new(ctx, mesh, &hjb);
    for (int k = 0; k < 2; k++) {
        double skew = k ? 3e-10 : 1.5e-10;
        char text[80];
        snprintf(text, sizeof text, "a = [[1, %g], [0, 1]]\nf = -1", skew);
        cordes_hjb_set_text(ctx, hjb, text);
        const int in_text = cordes_hjb_solve(ctx, hjb);
        cordes_context_clear(ctx);
        cordes_hjb_set_coefficients(ctx, hjb, torsion, &skew);
        const int called = cordes_hjb_solve(ctx, hjb);
        cordes_context_clear(ctx);
        check(in_text == called && called == (k ? CORDES_ERROR_INPUT : 0),
              "text and callbacks both %s a skew part of %g",
              k ? "refuse" : "accept", skew);
    }
    cordes_hjb_free(hjb);
}

/* Each override stays until its param is set again, or is taken back. */
static void test_overrides(const cordes_mesh *mesh)
{
    static const char *const define[] = {"p=10", "q = 20", "p=30", "q="};
    static const double sum[] = {12, 30, 50, 32};
    cordes_hjb *hjb;
    cordes_hjb_new(ctx, mesh, &hjb);
    cordes_hjb_set_text(ctx, hjb, "param p = 1\nparam q = 2\na = 1\ng = p + q");
    for (int k = 0; k < CORDES_LENGTH(define); k++) {
        double u;
        cordes_hjb_set(ctx, hjb, "define", define[k]);
        cordes_hjb_solve(ctx, hjb);
        require(ctx,
                cordes_hjb_evaluate(ctx, hjb, 1, (const double[]){0.3, 0.3}, &u,
                                    NULL, NULL, NULL));
        check_near(u, sum[k], 1e-9, define[k]);
    }
    check_fails(ctx, cordes_hjb_set(ctx, hjb, "define", "p"), "NAME=VALUE");
    cordes_hjb_free(hjb);
}

int main(void)
{
    ctx = cordes_context_new();
    cordes_mesh *mesh = unit_mesh(ctx, 2, 2, NULL);
    for (int k = 0; k < 4; k++)
        test_order(mesh, k % 2 ? -1 : 1, k / 2);
    test_adaptivity(mesh);
    test_symmetry(mesh);
    test_overrides(mesh);
    cordes_mesh_free(mesh);
    cordes_context_free(ctx);
    return check_done();
}
