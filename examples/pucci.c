/* Pucci's equation, sup a:D^2 u = f over 1 <= a <= 3, in the unit square with
 * u = 0 on its boundary, in two ways.  Then a preconditioner for a matrix.
 *
 *     cc pucci.c $(pkg-config --cflags --libs cordes) -lm
 *
 * This file is valid C and C++. */
#include <cordes.h>

#include <math.h>
#include <stdio.h>

/* The control is the diffusion along a direction, that across it, and the
 * direction's angle. */
static int coefficients(void *data, const double *x, const double *control,
                        double *a, double *b, double *c, double *f)
{
    const double along = control[0], across = control[1];
    const double cosine = cos(control[2]), sine = sin(control[2]);
    (void)x;
    a[0] = along * cosine * cosine + across * sine * sine;
    a[3] = along * sine * sine + across * cosine * cosine;
    a[1] = a[2] = (along - across) * cosine * sine;
    b[0] = b[1] = *c = 0;
    *f = *(const double *)data;
    return 0;
}

/* The best control is known: diffuse most along the directions in which u is
 * convex, and least along the others. */
static int maximiser(void *data, const double *x, double u,
                     const double *gradient, const double *hessian,
                     double *control, double *a, double *b, double *c,
                     double *f)
{
    const double mean = (hessian[0] + hessian[3]) / 2;
    const double half = (hessian[0] - hessian[3]) / 2;
    const double radius = hypot(half, hessian[1]);
    (void)u, (void)gradient;
    control[0] = mean + radius > 0 ? 3 : 1;
    control[1] = mean - radius > 0 ? 3 : 1;
    control[2] = atan2(hessian[1], half) / 2;
    return coefficients(data, x, control, a, b, c, f);
}

static void solve(cordes_context *ctx, cordes_hjb *hjb, const char *how)
{
    const double centre[] = {0.5, 0.5};
    double u, steps;
    cordes_hjb_solve(ctx, hjb);
    cordes_hjb_report(ctx, hjb, "newton_steps", &steps);
    if (!cordes_hjb_evaluate(ctx, hjb, 1, centre, &u, NULL, NULL, NULL))
        printf("%s: u(0.5, 0.5) = %.4f after %g steps\n", how, u, steps);
}

static void solve_equation(cordes_context *ctx)
{
    const double low[] = {0, 0}, high[] = {1, 1}, ends[] = {1, 3};
    const int64_t n[] = {8, 8};
    double f = -1;
    cordes_mesh *mesh;
    cordes_hjb *hjb;
    cordes_mesh_new_box(ctx, 2, low, high, n, "quad", &mesh);
    cordes_hjb_new(ctx, mesh, &hjb);
    cordes_hjb_set(ctx, hjb, "degree", "3");

    cordes_hjb_set_coefficients(ctx, hjb, coefficients, &f);
    cordes_hjb_add_choices(ctx, hjb, 2, ends);
    cordes_hjb_add_choices(ctx, hjb, 2, ends);
    cordes_hjb_add_interval(ctx, hjb, 0, acos(0));
    solve(ctx, hjb, "coefficients");

    cordes_hjb_set_maximiser(ctx, hjb, 3, maximiser, &f);
    solve(ctx, hjb, "maximiser");
    cordes_hjb_free(hjb);
    cordes_mesh_free(mesh);
}

/* The second difference matrix, with a right-hand side of ones. */
static void solve_matrix(cordes_context *ctx)
{
    enum { N = 99 };
    int64_t start[N + 1] = {0}, column[3 * N], used = 0;
    double value[3 * N], x[N], kappa;
    cordes_schwarz *schwarz;
    for (int i = 0; i < N; i++) {
        for (int j = i ? i - 1 : 0; j <= i + 1 && j < N; j++) {
            column[used] = j;
            value[used++] = i == j ? 2 : -1;
        }
        start[i + 1] = used;
        x[i] = 1;
    }
    cordes_schwarz_new(ctx, N, start, column, value, &schwarz);
    cordes_schwarz_set(ctx, schwarz, "subdomains", "4");
    cordes_schwarz_set(ctx, schwarz, "overlap", "2");
    cordes_schwarz_solve(ctx, schwarz, x, x);
    if (!cordes_schwarz_report(ctx, schwarz, "kappa", &kappa))
        printf("matrix: x[49] = %.2f with kappa = %.1f\n", x[49], kappa);
    cordes_schwarz_free(schwarz);
}

int main(void)
{
    cordes_context *ctx = cordes_context_new();
    solve_equation(ctx);
    solve_matrix(ctx);
    const int failed = cordes_context_status(ctx) != CORDES_OK;
    if (failed)
        fprintf(stderr, "%s\n", cordes_context_message(ctx));
    cordes_context_free(ctx);
    return failed;
}
