/* Evaluation of a basis, with its derivatives, by its recurrence. */
#include "fe/basis.h"

#include "base/threads.h"
#include "mesh/geometry.h"

/* xi[a] repeats coordinate a for each component, and slope[a] is its gradient.
 * By the product rule, D(xi phi) = xi D phi + the terms with that gradient. */
CORDES_SIMD
static void recur(const cordes_family *family, int order, const double *xi,
                  double slope[3][3], const cordes_table *table)
{
    const int dim = family->dim;
    const int64_t n = table->n, ld = table->ld;
    for (int k = 1; k < family->size; k++) {
        const cordes_family_step *step = &family->step[k];
        const double *restrict from = table->value + step->parent * ld;
        const double *restrict factor = xi + step->axis * ld;
        const double *g = slope[step->axis], scale = step->scale;
        double *restrict to = table->value + k * ld;
        for (int64_t q = 0; q < ld; q++)
            to[q] = scale * factor[q] * from[q];
        for (int t = step->first; t < step->last; t++) {
            const double *restrict old =
                table->value + family->term[t].index * ld;
            const double h = scale * family->term[t].h;
            for (int64_t q = 0; q < ld; q++)
                to[q] -= h * old[q];
        }
        for (int i = 0; order > 0 && i < dim; i++) {
            if (g[i] == 0)
                continue;
            for (int64_t q = 0; q < n; q++)
                to[(1 + i) * n + q] += scale * g[i] * from[q];
            for (int j = 0; order > 1 && j < dim; j++) {
                double *second = to + cordes_jet_hessian(dim, i, j) * n;
                const double c = scale * g[i] * (i == j ? 2 : 1);
                for (int64_t q = 0; q < n; q++)
                    second[q] += c * from[(1 + j) * n + q];
            }
        }
    }
}

int cordes_basis_tabulate(cordes_context *ctx, const cordes_basis *basis,
                          int64_t n, const double *x, const double shift[3],
                          const double *axes, int order, cordes_table *table)
{
    const int dim = basis->family->dim;
    const int64_t ld = n * cordes_jet_size(dim, order);
    if (CORDES_RESERVE(ctx, table->value, table->capacity,
                       ld * (basis->size + dim)))
        return CORDES_ERROR_MEMORY;
    table->n = n;
    table->ld = ld;
    table->size = basis->size;

    double slope[3][3], origin[3], *xi = table->value + ld * basis->size;
    for (int i = 0; i < 3; i++)
        origin[i] = basis->centre[i] - (shift ? shift[i] : 0);
    for (int a = 0; a < dim; a++) {
        for (int64_t q = 0; q < n; q++) {
            double d[3];
            cordes_minus3(x + 3 * q, origin, d);
            xi[a * ld + q] = cordes_dot3(basis->frame[a], d);
        }
        for (int64_t q = n; q < ld; q++)
            xi[a * ld + q] = xi[a * ld + q - n];
        for (int64_t i = 0; i < dim; i++)
            slope[a][i] = axes ? cordes_dot3(basis->frame[a], axes + 3 * i)
                               : basis->frame[a][i];
    }
    for (int64_t q = 0; q < ld; q++)
        table->value[q] = q < n ? basis->scale : 0;
    recur(basis->family, order, xi, slope, table);
    return CORDES_OK;
}

void cordes_table_clear(cordes_table *table)
{
    free(table->value);
    *table = (cordes_table){0};
}
