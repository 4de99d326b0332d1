/* A small use of each part of the library that allocates, for the test that
 * makes allocations fail.  It writes a bundle to its last argument. */
#include <cordes.h>

#include <gsl/gsl_errno.h>
#include <stdio.h>

static int coefficients(void *data, const double *x, const double *control,
                        double *a, double *b, double *c, double *f)
{
    (void)data;
    a[0] = a[3] = 1 + control[0] * control[1];
    b[0] = 0;
    *c = 1;
    *f = x[0];
    return 0;
}

static int boundary(void *data, const double *x, double *value,
                    double *gradient, double *hessian)
{
    (void)data;
    *value = x[0];
    gradient[0] = 1;
    gradient[1] = hessian[0] = hessian[1] = hessian[2] = hessian[3] = 0;
    return 0;
}

int main(int argc, char **argv)
{
    const int64_t start[] = {0, 2, 4}, column[] = {0, 1, 0, 1},
                  count[] = {0, 1, 2};
    const double value[] = {2, -1, -1, 2}, x[] = {0, 0, 1, 0, 0, 1};
    double b[] = {1, 1};
    cordes_mesh *mesh;
    cordes_hjb *hjb;
    cordes_schwarz *schwarz;
    gsl_set_error_handler_off();
    cordes_context *ctx = cordes_context_new();
    cordes_schwarz_new(ctx, 2, start, column, value, &schwarz);
    cordes_schwarz_set_subdomains(ctx, schwarz, 2, count, count);
    cordes_schwarz_set_coarse(ctx, schwarz, 1, count, (const int64_t[]){0, 0},
                              b);
    cordes_schwarz_solve(ctx, schwarz, b, b);
    cordes_schwarz_report(ctx, schwarz, "kappa", b);
    cordes_mesh_new(ctx, 2, 3, x, 1, (const int64_t[]){0, 3}, count, &mesh);
    cordes_hjb_new(ctx, mesh, &hjb);
    cordes_hjb_set(ctx, hjb, "degree", "2");
    cordes_hjb_set_coefficients(ctx, hjb, coefficients, NULL);
    cordes_hjb_add_interval(ctx, hjb, 0, 1);
    cordes_hjb_add_choices(ctx, hjb, 1, value);
    cordes_hjb_set_boundary(ctx, hjb, boundary, NULL);
    cordes_hjb_solve(ctx, hjb);
    cordes_hjb_evaluate(ctx, hjb, 1, x, NULL, NULL, NULL, b);
    cordes_hjb_set(ctx, hjb, "max-dofs", "12");
    cordes_hjb_adapt(ctx, hjb);
    cordes_hjb_set(ctx, hjb, "steps", "2");
    cordes_hjb_set_initial(ctx, hjb, 1, boundary, NULL);
    cordes_hjb_evolve(ctx, hjb);
    cordes_hjb_select_time(ctx, hjb, 0.5);
    const int status = cordes_hjb_write(ctx, hjb, argv[argc - 1]);
    if (status)
        fprintf(stderr, "%s\n", cordes_context_message(ctx));
    cordes_hjb_free(hjb);
    cordes_mesh_free(mesh);
    cordes_schwarz_free(schwarz);
    cordes_context_free(ctx);
    return status != 0;
}
