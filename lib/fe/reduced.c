/* Reduced quadrature on agglomerates.  The whole element needs p + 1 points in
 * each direction, and a part gets its share of them. */
#include "fe/reduced.h"

#include "mesh/geometry.h"

/* The fewest points for each basis function.  With half as many, some
 * polynomials nearly vanish at them all. */
static const double oversampling = 4;

/* A part's diameter over the element's, which in xi is about sqrt(12). */
static double relative_width(const cordes_basis *basis,
                             const cordes_polytope *part)
{
    double longest = 0, xi[8][3];
    for (int v = 0; v < part->nvertex; v++) {
        for (int a = 0; a < 3; a++)
            xi[v][a] = cordes_dot3(basis->frame[a], part->x[v]);
        for (int w = 0; w < v; w++) {
            double d[3];
            cordes_minus3(xi[v], xi[w], d);
            longest = CORDES_MAX(longest, cordes_dot3(d, d));
        }
    }
    return sqrt(longest / 12);
}

static int order_for(const cordes_basis *basis, double width)
{
    return 1 + (int)CORDES_MIN((basis->degree + 1) * width, basis->degree);
}

/* A polygon's diameter overstates its width.  The rule must still integrate the
 * basis itself exactly. */
int cordes_reduced_face_order(const cordes_basis *basis,
                              const cordes_polytope *face)
{
    const int order = order_for(basis, (face->dim == 1 ? 1 : 0.85) *
                                           relative_width(basis, face));
    return CORDES_MAX(order, 1 + basis->degree / 2);
}

/* Start from few points, and add to them until there are enough.  Points of
 * unequal weights w count as (sum w)^2 / sum w^2. */
int cordes_reduced_cell_orders(cordes_context *ctx, const cordes_basis *basis,
                               int64_t ncell, const cordes_polytope *cell,
                               const int64_t *index, int effort,
                               unsigned char *order)
{
    enum { TRIES = 18 };
    const bool plane = cell->dim == 2;
    double *width = CORDES_NEW(ctx, double, ncell), factor = ldexp(0.4, effort);
    if (!width)
        return CORDES_ERROR_MEMORY;
    for (int64_t c = 0; c < ncell; c++)
        width[c] = relative_width(basis, &cell[c]);
    for (int k = 0; k < TRIES; k++) {
        double sum = 0, squares = 0;
        for (int64_t c = 0; c < ncell; c++) {
            const int n = order_for(basis, factor * width[c]);
            const double volume = width[c] * width[c] * (plane ? 1 : width[c]);
            order[index[c]] = (unsigned char)n;
            sum += volume;
            squares += volume * volume / (n * n * (plane ? 1 : n));
        }
        if (sum * sum >= oversampling * basis->size * squares)
            break;
        factor *= 1.1;
    }
    free(width);
    return CORDES_OK;
}

/* The scales of the recurrence are from 1 to 5, unless a step nearly cancels.
 */
bool cordes_reduced_rule_suffices(const cordes_family *family)
{
    bool tame = true;
    for (int k = 1; k < family->size; k++)
        tame &= family->step[k].scale < 8;
    return tame;
}
