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

/* This stands in place of an order of derivatives, for face jets. */
enum { ON_FACE = 3 };

CORDES_INLINE int components(int dim, int order)
{
    return order == ON_FACE ? cordes_face_jet_size(dim)
                            : cordes_jet_size(dim, order);
}

#define LANES 4
#define TARGETS CORDES_SIMD
#define NAME(name) name##_narrow
#include "fe/basis_kernel.h"

#define LANES LANES_MAX
#define TARGETS CORDES_WIDE_SIMD
#define NAME(name) name##_wide
#include "fe/basis_kernel.h" /* NOLINT(readability-duplicate-include) */

static int tabulate(cordes_context *ctx, const cordes_basis *basis, int64_t n,
                    const double *x, const double shift[3], const double *axes,
                    int order, cordes_table *table)
{
    const int dim = basis->family->dim;
    const int64_t ld = n * components(dim, order);
    const int64_t work = LANES_MAX * (int64_t)CORDES_JET_MAX_3D * basis->size;
    if (CORDES_RESERVE(ctx, table->memory, table->capacity,
                       LANES_MAX + work + ld * basis->size + STRIP_MAX))
        return CORDES_ERROR_MEMORY;
    double *jets =
        table->memory + -((uintptr_t)table->memory / sizeof *jets) % LANES_MAX;
    table->value = jets + work;
    table->n = n;
    table->ld = ld;
    table->size = basis->size;

    tabulation t = {.basis = basis, .x = x, .table = table, .jets = jets};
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

int cordes_basis_tabulate(cordes_context *ctx, const cordes_basis *basis,
                          int64_t n, const double *x, const double shift[3],
                          int order, cordes_table *table)
{
    return tabulate(ctx, basis, n, x, shift, NULL, order, table);
}

int cordes_basis_tabulate_on_face(cordes_context *ctx,
                                  const cordes_basis *basis, int64_t n,
                                  const double *x, const double shift[3],
                                  const double *axes, cordes_table *table)
{
    return tabulate(ctx, basis, n, x, shift, axes, ON_FACE, table);
}

void cordes_table_clear(cordes_table *table)
{
    free(table->memory);
    *table = (cordes_table){0};
}
