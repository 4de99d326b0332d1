/* Evaluation of a basis, with its derivatives, by its recurrence.
 *
 * A strip of points goes through the whole recurrence at once.  The jet of one
 * function there is a few SIMD vectors, which stay in registers. */
#include "fe/basis.h"

#include "base/threads.h"
#include "mesh/geometry.h"

/* Without derivatives, a strip is VALUE_VECTORS vectors long, and else one. */
enum { LANES = 4, VALUE_VECTORS = 4, STRIP_MAX = LANES * VALUE_VECTORS };

typedef double vector __attribute__((vector_size(LANES * sizeof(double)),
                                     aligned(sizeof(double)), may_alias));

typedef struct {
    const cordes_basis *basis;
    const double *x;
    double origin[3];
    double slope[3][3]; /* the gradients of the coordinates xi */
    const cordes_table *table;
    vector *jets; /* of all functions on the strip */
} tabulation;

/* xi on the strip of `count` vectors that starts at point `first`.  The last
 * point fills any gap. */
CORDES_INLINE void locate(const int dim, const int count, const tabulation *t,
                          int64_t first, vector xi[3][VALUE_VECTORS])
{
    for (int v = 0; v < count; v++) {
        const double *x[LANES];
        for (int64_t l = 0; l < LANES; l++)
            x[l] = t->x + 3 * CORDES_MIN(first + (int64_t)v * LANES + l,
                                         t->table->n - 1);
        for (int a = 0; a < dim; a++)
            xi[a][v] = (vector){0};
        for (int i = 0; i < dim; i++) {
            const vector d =
                (vector){x[0][i], x[1][i], x[2][i], x[3][i]} - t->origin[i];
            for (int a = 0; a < dim; a++)
                xi[a][v] += t->basis->frame[a][i] * d;
        }
    }
}

/* sum = the jet of xi phi, by the product rule; g is the gradient of xi. */
CORDES_INLINE void multiply(const int dim, const int order, const int count,
                            const vector *xi, const double *g,
                            const vector *phi, vector *sum)
{
    CORDES_PRAGMA(GCC unroll 10)
    for (int c = 0; c < count; c++)
        sum[c] = xi[order ? 0 : c] * phi[c];
    const int gradient = order > 0 ? dim : 0, hessian = order > 1 ? dim : 0;
    CORDES_PRAGMA(GCC unroll 3)
    for (int i = 0; i < gradient; i++) {
        sum[1 + i] += g[i] * phi[0];
        CORDES_PRAGMA(GCC unroll 3)
        for (int j = 0; j < hessian; j++)
            sum[cordes_jet_hessian(dim, i, j)] +=
                (i == j ? 2 * g[i] : g[i]) * phi[1 + j];
    }
}

/* dim and order are constants once this is inlined. */
CORDES_INLINE void tabulate_strip(const int dim, const int order,
                                  const tabulation *t, int64_t first)
{
    const int count = order ? cordes_jet_size(dim, order) : VALUE_VECTORS;
    const cordes_family family = *t->basis->family;
    const int64_t stride = order ? t->table->n : LANES, ld = t->table->ld;
    double *to = t->table->value + first;
    vector xi[3][VALUE_VECTORS], sum[CORDES_JET_MAX_3D], *jets = t->jets;
    locate(dim, order ? 1 : count, t, first, xi);
    for (int c = 0; c < count; c++)
        *(vector *)(to + c * stride) = jets[c] =
            (vector){0} + (order && c ? 0 : t->basis->scale);
    for (int64_t k = 1; k < family.size; k++) {
        const cordes_family_step step = family.step[k];
        multiply(dim, order, count, xi[step.axis], t->slope[step.axis],
                 jets + (int64_t)step.parent * count, sum);
        for (int i = step.first; i < step.last; i++) {
            const vector *old = jets + (int64_t)family.term[i].index * count;
            const double h = family.term[i].h;
            CORDES_PRAGMA(GCC unroll 10)
            for (int c = 0; c < count; c++)
                sum[c] -= h * old[c];
        }
        CORDES_PRAGMA(GCC unroll 10)
        for (int c = 0; c < count; c++)
            *(vector *)(to + k * ld + c * stride) = jets[k * count + c] =
                step.scale * sum[c];
    }
}

/* The last strip goes first.  If it is not full it spills into the first points
 * of the next components, which are written later. */
CORDES_SIMD
static void tabulate(const tabulation *t, int order)
{
    const int64_t length = order ? LANES : STRIP_MAX;
    const bool plane = t->basis->family->dim == 2;
    for (int64_t first = (t->table->n - 1) / length * length; first >= 0;
         first -= length)
        if (order == 0)
            plane ? tabulate_strip(2, 0, t, first)
                  : tabulate_strip(3, 0, t, first);
        else if (order == 1)
            plane ? tabulate_strip(2, 1, t, first)
                  : tabulate_strip(3, 1, t, first);
        else
            plane ? tabulate_strip(2, 2, t, first)
                  : tabulate_strip(3, 2, t, first);
}

int cordes_basis_tabulate(cordes_context *ctx, const cordes_basis *basis,
                          int64_t n, const double *x, const double shift[3],
                          const double *axes, int order, cordes_table *table)
{
    const int dim = basis->family->dim;
    const int64_t ld = n * cordes_jet_size(dim, order);
    const int64_t used = ld * basis->size + STRIP_MAX;
    if (CORDES_RESERVE(
            ctx, table->value, table->capacity,
            used + LANES * (1 + (int64_t)CORDES_JET_MAX_3D * basis->size)))
        return CORDES_ERROR_MEMORY;
    table->n = n;
    table->ld = ld;
    table->size = basis->size;

    double *work = table->value + used;
    work += -((uintptr_t)work / sizeof *work) % LANES; /* aligned, for speed */
    tabulation t = {
        .basis = basis, .x = x, .table = table, .jets = (vector *)work};
    for (int64_t i = 0; i < dim; i++) {
        t.origin[i] = basis->centre[i] - (shift ? shift[i] : 0);
        for (int a = 0; a < dim; a++)
            t.slope[a][i] = axes ? cordes_dot3(basis->frame[a], axes + 3 * i)
                                 : basis->frame[a][i];
    }
    if (n > 0)
        tabulate(&t, order);
    return CORDES_OK;
}

void cordes_table_clear(cordes_table *table)
{
    free(table->value);
    *table = (cordes_table){0};
}
