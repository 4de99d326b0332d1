/* The basis of an element at its quadrature points. */
#include "fe/cell_table.h"

#include "base/threads.h"
#include "linalg/dense.h"

CORDES_SIMD
static void set_test(int dim, double lambda, cordes_cell_table *table)
{
    const int64_t n = table->rule.n;
    const double *w = table->rule.w, third = dim == 3;
    for (int64_t j = 0; j < table->jets.size; j++) {
        const double *jet = table->jets.value + j * table->jets.ld;
        const double *xx = jet + cordes_jet_hessian(dim, 0, 0) * n,
                     *yy = jet + cordes_jet_hessian(dim, 1, 1) * n,
                     *zz = jet + cordes_jet_hessian(dim, dim - 1, dim - 1) * n;
        double *restrict test = table->test + j * n;
        for (int64_t q = 0; q < n; q++)
            test[q] = w[q] * (xx[q] + yy[q] + third * zz[q] - lambda * jet[q]);
    }
}

int cordes_cell_table_load(cordes_context *ctx, const cordes_space *space,
                           int64_t element, int extra, double lambda,
                           cordes_cell_table *table)
{
    int status = CORDES_OK;
    const cordes_basis *basis = cordes_space_basis(space, element);
    if (table->basis == basis)
        return status;
    table->basis = NULL;
    CORDES_TRY(cordes_space_rule(ctx, space, element, extra, &table->rule));
    const int64_t n = table->rule.n;
    CORDES_TRY(cordes_basis_tabulate(ctx, basis, n, *table->rule.x, NULL, 2,
                                     &table->jets));
    CORDES_TRY(
        CORDES_RESERVE(ctx, table->test, table->capacity, n * basis->size));
    set_test(space->dim, lambda, table);
    table->basis = basis;
done:
    return status;
}

int cordes_cell_table_reference(cordes_context *ctx, const cordes_space *space,
                                int64_t element, int extra,
                                cordes_cell_table *table)
{
    const cordes_basis in_xi = {
        .size = cordes_space_basis(space, element)->size,
        .frame = {{1}, {0, 1}, {0, 0, 1}},
        .scale = 1,
        .family = cordes_space_basis(space, element)->family};
    const int status =
        cordes_space_reference_rule(ctx, space, element, extra, &table->rule);
    return status
               ? status
               : cordes_basis_tabulate(ctx, &in_xi, table->rule.n,
                                       *table->rule.x, NULL, 2, &table->jets);
}

void cordes_cell_table_clear(cordes_cell_table *table)
{
    cordes_rule_clear(&table->rule);
    cordes_table_clear(&table->jets);
    free(table->test);
    *table = (cordes_cell_table){0};
}

CORDES_SIMD
static void divide_rows(int64_t n, int64_t m, const double *M, const double *w,
                        double *restrict result)
{
    for (int64_t j = 0; j < m; j++)
        for (int64_t q = 0; q < n; q++)
            result[q + j * n] = M[q + j * n] / w[q];
}

void cordes_cell_table_stiffness(const cordes_cell_table *table, double *work,
                                 double *M)
{
    const int64_t n = table->rule.n, m = table->basis->size;
    divide_rows(n, m, table->test, table->rule.w, work);
    cordes_gemm("TN", m, m, n, 1, table->test, n, work, n, 1, M, m);
}
