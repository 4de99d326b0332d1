/* Selling's decomposition of a matrix of order 2 or 3.
 *
 * A superbase is dim + 1 integer vectors b_i that add up to zero, any dim of
 * which are a basis of the lattice.  For each one,
 *
 *     a = - sum_{i < j} (b_i' a b_j) e_ij e_ij',
 *
 * where e_ij is the cross product of the other vectors, or in the plane the
 * third one turned by a right angle.  If some b_i' a b_j is positive, Selling's
 * step negates b_i and adds it to those others.  That changes one offset, and
 * lowers sum_i b_i' a b_i, so the steps end with no weight negative. */
#include "scheme/monotone/lattice.h"

#include "base/threads.h"

#include <math.h>

/* For each pair (i, j), the other vectors.  The first three are the plane's. */
static const int pairs[6][4] = {{0, 1, 2, 3}, {0, 2, 1, 3}, {1, 2, 0, 3},
                                {0, 3, 1, 2}, {1, 3, 0, 2}, {2, 3, 0, 1}};

/* Integers, held as doubles. */
typedef struct {
    double b[4][3];
} superbase;

CORDES_INLINE void offset_of(const int dim, const superbase *s, int pair,
                             double *e)
{
    const double *u = s->b[pairs[pair][2]], *v = s->b[pairs[pair][3]];
    if (dim == 2) {
        e[0] = -u[1];
        e[1] = u[0];
        return;
    }
    e[0] = u[1] * v[2] - u[2] * v[1];
    e[1] = u[2] * v[0] - u[0] * v[2];
    e[2] = u[0] * v[1] - u[1] * v[0];
}

/* Take Selling's step, unless an offset would exceed the reach. */
CORDES_INLINE bool step(const int dim, superbase *s, int pair, int reach)
{
    superbase next = *s;
    const int *index = pairs[pair];
    for (int d = 0; d < dim; d++) {
        const double entry = s->b[index[0]][d];
        next.b[index[0]][d] = -entry;
        next.b[index[2]][d] += dim == 2 ? 2 * entry : entry;
        if (dim == 3)
            next.b[index[3]][d] += entry;
    }
    double e[3];
    offset_of(dim, &next, pair, e);
    for (int d = 0; d < dim; d++)
        if (fabs(e[d]) > reach)
            return false;
    *s = next;
    return true;
}

/* The weights for a + shift I are weight + shift slope.  Returns the pair whose
 * weight is the first to turn negative as the shift falls, and sets *shift to
 * where it does; or returns -1 and sets 0. */
CORDES_INLINE int weigh(const int dim, const cordes_diffusion *block,
                        const superbase *s, double *weight, double *slope,
                        double *shift)
{
    double image[3][3], size[3][3];
    for (int i = 0; i < dim; i++) {
        for (int d = 0; d < dim; d++) {
            image[i][d] = size[i][d] = 0;
            for (int c = 0; c < dim; c++) {
                image[i][d] += block->a[d][c] * s->b[i][c];
                size[i][d] += fabs(block->a[d][c] * s->b[i][c]);
            }
        }
    }
    int first = -1;
    *shift = 0;
    for (int pair = 0; pair < dim * (dim + 1) / 2; pair++) {
        const int i = pairs[pair][0], j = pairs[pair][1];
        double w = 0, rise = 0, terms = 0;
        for (int d = 0; d < dim; d++) {
            w -= image[i][d] * s->b[j][d];
            rise -= s->b[i][d] * s->b[j][d];
            terms += size[i][d] * fabs(s->b[j][d]);
        }
        weight[pair] = fabs(w) > 1e-15 * terms ? w : 0;
        slope[pair] = rise;
        if (weight[pair] < 0) {
            const double root = rise > 0 ? -w / rise : INFINITY;
            if (root > *shift) {
                *shift = root;
                first = pair;
            }
        }
    }
    return first;
}

CORDES_INLINE double reduce(const int dim, const cordes_diffusion *block,
                            int reach, cordes_offsets *offsets)
{
    superbase s = {{{0}}};
    for (int d = 0; d < dim; d++) {
        s.b[d][d] = 1;
        s.b[dim][d] = -1;
    }
    double weight[6], slope[6], shift;
    /* The limit guards against a cycle that rounding might cause. */
    for (int64_t left = 64 + 16 * (int64_t)reach;; left--) {
        const int pair = weigh(dim, block, &s, weight, slope, &shift);
        if (pair < 0 || left == 0 || !step(dim, &s, pair, reach))
            break;
    }
    offsets->count = dim * (dim + 1) / 2;
    for (int pair = 0; pair < offsets->count; pair++) {
        double e[3];
        offset_of(dim, &s, pair, e);
        for (int d = 0; d < dim; d++)
            offsets->e[pair][d] = (int)e[d];
        const double w = weight[pair] + shift * slope[pair];
        offsets->weight[pair] = w > 1e-15 * fabs(weight[pair]) ? w : 0;
    }
    return shift;
}

double cordes_offsets_selling(const cordes_diffusion *block, int reach,
                              cordes_offsets *offsets)
{
    return block->dim == 2 ? reduce(2, block, reach, offsets)
                           : reduce(3, block, reach, offsets);
}
