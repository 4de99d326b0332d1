/* Evaluation of a basis, with its derivatives, by its recurrence.
 *
 * A strip of points goes through the whole recurrence at once.  The jet of one
 * function there is a few SIMD vectors, which stay in registers. */
#include "fe/basis.h"

#include "base/threads.h"
#include "mesh/geometry.h"

enum { LANES_MAX = 8, STRIP_MAX = 16 }; /* points in a vector, and in a strip */

typedef struct {
    const cordes_basis *basis;
    const double *x;
    double origin[3];
    double slope[3][3]; /* the gradients of the coordinates xi */
    const cordes_table *table;
    double *jets; /* of all functions on the strip */
} tabulation;

#define LANES 4
#define TARGETS CORDES_SIMD
#define NAME(name) name##_narrow
#include "fe/basis_kernel.h"

#define LANES LANES_MAX
#define TARGETS CORDES_WIDE_SIMD
#define NAME(name) name##_wide
#include "fe/basis_kernel.h" /* NOLINT(readability-duplicate-include) */

int cordes_basis_tabulate(cordes_context *ctx, const cordes_basis *basis,
                          int64_t n, const double *x, const double shift[3],
                          const double *axes, int order, cordes_table *table)
{
    const int dim = basis->family->dim;
    const int64_t ld = n * cordes_jet_size(dim, order);
    const int64_t used = ld * basis->size + STRIP_MAX;
    if (CORDES_RESERVE(
            ctx, table->value, table->capacity,
            used + LANES_MAX * (1 + (int64_t)CORDES_JET_MAX_3D * basis->size)))
        return CORDES_ERROR_MEMORY;
    table->n = n;
    table->ld = ld;
    table->size = basis->size;

    double *work = table->value + used;
    work +=
        -((uintptr_t)work / sizeof *work) % LANES_MAX; /* aligned, for speed */
    tabulation t = {.basis = basis, .x = x, .table = table, .jets = work};
    for (int64_t i = 0; i < dim; i++) {
        t.origin[i] = basis->centre[i] - (shift ? shift[i] : 0);
        for (int a = 0; a < dim; a++)
            t.slope[a][i] = axes ? cordes_dot3(basis->frame[a], axes + 3 * i)
                                 : basis->frame[a][i];
    }
    if (n > LANES_MAX / 2 && cordes_has_wide_simd())
        tabulate_wide(&t, order);
    else if (n > 0)
        tabulate_narrow(&t, order);
    return CORDES_OK;
}

void cordes_table_clear(cordes_table *table)
{
    free(table->value);
    *table = (cordes_table){0};
}
