/* Offsets for four or more states, by linear programming.
 *
 * A second difference along e errs by a multiple of |e|^4, so the program is
 *
 *     minimise sum_e w_e |e|^4  with  sum_e w_e e e' = a + shift I,  w >= 0.
 *
 * A basis is dim (dim + 1) / 2 offsets.  Its inverse is one symmetric matrix
 * N_k for each, with e_l' N_k e_l = 1 if l = k and else 0, so that w_k is
 * <N_k, a + shift I>.  The dual solution is M = sum_k |e_k|^4 N_k.  The axes
 * and the diagonals of their planes are the optimal basis for a large shift.
 * From there the parametric dual simplex method lowers it: when w_k reaches 0,
 * e_k gives way to the e with e' N_k e < 0 and the least ratio
 *
 *     (|e|^4 - e' M e) / (-e' N_k e).
 *
 * Only sums and differences of two offsets of the basis are tried, as in
 * Selling's step, so the cost does not grow with the reach.  That may miss the
 * optimum, but never makes a weight negative. */
#include "scheme/monotone/lattice.h"

#include "base/threads.h"

#include <math.h>
#include <string.h>

enum {
    DIM = CORDES_DIM_MAX,
    MOST = (CORDES_OFFSETS_MAX + 3) / 4 * 4,
    PIVOTS = 400 /* at most, in case of a cycle */
};

/* The entries of the N_k are ratios of small integers: less than this is 0. */
#define NEGLIGIBLE 1e-9
#define SMALLEST_PIVOT 0.2

/* A symmetric matrix is packed by the rows of its upper triangle.  The index of
 * an offset comes last in each array, for the sake of SIMD instructions. */
typedef struct {
    double e[DIM][MOST];
    double inverse[CORDES_OFFSETS_MAX][MOST]; /* <N_k, x> = inverse(:, k)' x */
    double dual[CORDES_OFFSETS_MAX];          /* M, in the same way */
    double weight[MOST], slope[MOST];         /* <N_k, a> and <N_k, I> */
} basis;

CORDES_INLINE int packed(const int dim, int i, int j)
{
    return cordes_jet_hessian(dim, i, j) - 1 - dim;
}

CORDES_INLINE int padded(const int dim)
{
    return (dim * (dim + 1) / 2 + 3) / 4 * 4;
}

CORDES_INLINE void start(const int dim, const cordes_diffusion *block, basis *B)
{
    memset(B, 0, sizeof *B);
    for (int i = 0; i < dim; i++) {
        const int axis = packed(dim, i, i);
        B->e[i][axis] = B->inverse[axis][axis] = B->dual[axis] = 1;
        for (int j = i + 1; j < dim; j++) {
            const int k = packed(dim, i, j);
            const double sign = block->a[i][j] < 0 ? -1 : 1;
            B->e[i][k] = 1;
            B->e[j][k] = B->inverse[k][k] = sign;
            B->inverse[k][axis] = B->inverse[k][packed(dim, j, j)] = -sign;
            B->dual[k] = 2 * sign;
        }
    }
}

/* Find the weights.  Returns the one that is first to turn negative as the
 * shift falls, and lowers *shift to where it does; or returns -1 and sets 0. */
CORDES_INLINE int weigh(const int dim, const cordes_diffusion *block, basis *B,
                        double *shift)
{
    double weight[MOST] = {0}, slope[MOST] = {0}, terms[MOST] = {0};
    for (int i = 0; i < dim; i++) {
        for (int j = i; j < dim; j++) {
            const double *row = B->inverse[packed(dim, i, j)];
            for (int k = 0; k < padded(dim); k++) {
                weight[k] += row[k] * block->a[i][j];
                terms[k] += fabs(row[k] * block->a[i][j]);
            }
        }
        for (int k = 0; k < padded(dim); k++)
            slope[k] += B->inverse[packed(dim, i, i)][k];
    }
    int first = -1;
    double highest = 0;
    for (int k = 0; k < dim * (dim + 1) / 2; k++) {
        B->weight[k] = fabs(weight[k]) > 1e-14 * terms[k] ? weight[k] : 0;
        B->slope[k] = slope[k];
        if (B->weight[k] < 0) {
            const double root =
                slope[k] > NEGLIGIBLE ? -weight[k] / slope[k] : INFINITY;
            if (root > highest) {
                highest = root;
                first = k;
            }
        }
    }
    *shift = CORDES_MIN(*shift, highest);
    return first;
}

/* image(:, k) = X e_k, for the X with <X, x> = form' x. */
CORDES_INLINE void multiply(const int dim, const basis *B, const double *form,
                            double image[DIM][MOST])
{
    for (int i = 0; i < dim; i++) {
        for (int k = 0; k < padded(dim); k++)
            image[i][k] = 0;
        for (int j = 0; j < dim; j++) {
            const double entry = form[packed(dim, i, j)] * (i == j ? 1 : 0.5);
            for (int k = 0; k < padded(dim); k++)
                image[i][k] += entry * B->e[j][k];
        }
    }
}

/* e = e_k + sign e_l, halved if it is even.  Returns the factor, 1 or 1/4, by
 * which that changes e e'; or 0 if e is too long. */
CORDES_INLINE double combine(const int dim, const basis *B, int k, int l,
                             double sign, int reach, int *e)
{
    int bits = 0, longest = 0;
    for (int i = 0; i < dim; i++) {
        e[i] = (int)(B->e[i][k] + sign * B->e[i][l]);
        bits |= abs(e[i]);
        longest = CORDES_MAX(longest, abs(e[i]));
    }
    if (bits & 1)
        return longest <= reach;
    for (int i = 0; i < dim; i++)
        e[i] /= 2;
    return 0.25;
}

/* Choose the offset to replace number `out`.  False if there is none. */
CORDES_INLINE bool choose(const int dim, const basis *B, int out, int reach,
                          int *best, double *ratio)
{
    const int count = dim * (dim + 1) / 2;
    double form[CORDES_OFFSETS_MAX], Ne[DIM][MOST], Me[DIM][MOST];
    double square[MOST] = {0};
    for (int r = 0; r < count; r++)
        form[r] = B->inverse[r][out];
    multiply(dim, B, form, Ne);
    multiply(dim, B, B->dual, Me);
    for (int i = 0; i < dim; i++)
        for (int k = 0; k < padded(dim); k++)
            square[k] += B->e[i][k] * B->e[i][k];

    double least = INFINITY;
    for (int k = 1; k < count; k++) {
        /* For e = e_k + sign e_l: -e' N e, e' M e and |e|^2. */
        double gain[MOST], dual[MOST], length[MOST], sign[MOST];
        for (int l = 0; l < (k + 3) / 4 * 4; l++) {
            double n = 0, m = 0, dot = 0;
            for (int i = 0; i < dim; i++) {
                n += B->e[i][k] * Ne[i][l];
                m += B->e[i][k] * Me[i][l];
                dot += B->e[i][k] * B->e[i][l];
            }
            sign[l] = copysign(1, -n);
            gain[l] = 2 * fabs(n) - (k == out);
            dual[l] =
                square[k] * square[k] + square[l] * square[l] + 2 * sign[l] * m;
            length[l] = square[k] + square[l] + 2 * sign[l] * dot;
        }
        if (out < k)
            gain[out] -= 1;
        for (int l = 0; l < k; l++) {
            const double cost = length[l] * length[l];
            const double slack = fabs(cost - dual[l]) + 0.01 * cost;
            if (gain[l] < SMALLEST_PIVOT || slack >= least * gain[l])
                continue;
            int e[DIM];
            const double factor = combine(dim, B, k, l, sign[l], reach, e);
            if (factor > 0) {
                least = slack / gain[l];
                *ratio = (factor * cost - dual[l]) / gain[l];
                memcpy(best, e, (size_t)dim * sizeof *e);
            }
        }
    }
    return least < INFINITY;
}

CORDES_INLINE void exchange(const int dim, basis *B, int out, const int *e,
                            double ratio)
{
    double along[MOST] = {0}; /* e' N_k e */
    for (int i = 0; i < dim; i++) {
        B->e[i][out] = e[i];
        for (int j = i; j < dim; j++)
            for (int k = 0; k < padded(dim); k++)
                along[k] +=
                    (double)e[i] * e[j] * B->inverse[packed(dim, i, j)][k];
    }
    const double reciprocal = 1 / along[out];
    for (int r = 0; r < dim * (dim + 1) / 2; r++) {
        double *row = B->inverse[r];
        const double entry = row[out] * reciprocal;
        B->dual[r] -= ratio * row[out];
        for (int k = 0; k < padded(dim); k++) {
            const double next = row[k] - along[k] * entry;
            row[k] = fabs(next) < NEGLIGIBLE ? 0 : next;
        }
        row[out] = entry;
    }
}

CORDES_INLINE double descend(const int dim, const cordes_diffusion *block,
                             int reach, cordes_offsets *offsets)
{
    basis B;
    double shift = INFINITY, ratio = 0;
    start(dim, block, &B);
    for (int pivots = 0;; pivots++) {
        int e[DIM] = {0};
        const int out = weigh(dim, block, &B, &shift);
        if (out < 0 || pivots == PIVOTS ||
            !choose(dim, &B, out, reach, e, &ratio))
            break;
        exchange(dim, &B, out, e, ratio);
    }
    offsets->count = dim * (dim + 1) / 2;
    for (int k = 0; k < offsets->count; k++) {
        for (int i = 0; i < dim; i++)
            offsets->e[k][i] = (int)B.e[i][k];
        const double w = B.weight[k] + shift * B.slope[k];
        offsets->weight[k] = w > 1e-14 * fabs(B.weight[k]) ? w : 0;
    }
    return shift;
}

CORDES_SIMD
static double solve(const cordes_diffusion *block, int reach,
                    cordes_offsets *offsets)
{
    if (block->dim == 4)
        return descend(4, block, reach, offsets);
    if (block->dim == 5)
        return descend(5, block, reach, offsets);
    return descend(6, block, reach, offsets);
}

double cordes_offsets_simplex(const cordes_diffusion *block, int reach,
                              cordes_offsets *offsets)
{
    return solve(block, reach, offsets);
}
