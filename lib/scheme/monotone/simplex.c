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
 * Selling's step, so the cost does not grow with the reach.  The numerator may
 * then be negative, and its size is used, with a little added to favour short
 * offsets and large pivots.  That may miss the optimum, but never makes a
 * weight negative.  The inverse is held as integers over their determinant, as
 * in Edmonds's elimination, so rounding errors do not build up. */
#include "scheme/monotone/lattice.h"

#include "base/threads.h"

#include <math.h>
#include <string.h>

enum {
    DIM = CORDES_DIM_MAX,
    LANES = 8,
    MOST = (CORDES_OFFSETS_MAX + LANES - 1) / LANES * LANES,
    PIVOTS = 400 /* at most, in case of a cycle */
};

/* A symmetric matrix is packed by the rows of its upper triangle.  The index of
 * an offset comes last in each array, for the sake of SIMD instructions. Floats
 * only steer the choice of offsets. */
typedef struct {
    float e[DIM][MOST];
    /* <N_k, x> = adjugate(:, k)' x / determinant */
    double adjugate[CORDES_OFFSETS_MAX][MOST], determinant;
    double dual[CORDES_OFFSETS_MAX];  /* <M, x> = dual' x */
    double weight[MOST], slope[MOST]; /* <N_k, a> and <N_k, I>, times that */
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
    memset(B->e, 0, (size_t)dim * sizeof B->e[0]);
    memset(B->adjugate, 0,
           (size_t)(dim * (dim + 1) / 2) * sizeof B->adjugate[0]);
    B->determinant = 1;
    for (int i = 0; i < dim; i++) {
        const int axis = packed(dim, i, i);
        B->e[i][axis] = 1;
        B->adjugate[axis][axis] = B->dual[axis] = 1;
        for (int j = i + 1; j < dim; j++) {
            const int k = packed(dim, i, j);
            const double sign = block->a[i][j] < 0 ? -1 : 1;
            B->e[i][k] = 1;
            B->e[j][k] = (float)sign;
            B->adjugate[k][k] = sign;
            B->adjugate[k][axis] = B->adjugate[k][packed(dim, j, j)] = -sign;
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
            const double *row = B->adjugate[packed(dim, i, j)];
            CORDES_OMP(simd)
            for (int k = 0; k < padded(dim); k++) {
                weight[k] += row[k] * block->a[i][j];
                terms[k] += fabs(row[k] * block->a[i][j]);
            }
        }
        for (int k = 0; k < padded(dim); k++)
            slope[k] += B->adjugate[packed(dim, i, i)][k];
    }
    int first = -1;
    double highest = 0;
    for (int k = 0; k < dim * (dim + 1) / 2; k++) {
        B->weight[k] = fabs(weight[k]) > 1e-15 * terms[k] ? weight[k] : 0;
        B->slope[k] = slope[k];
        if (B->weight[k] < 0) {
            const double root = slope[k] > 0 ? -weight[k] / slope[k] : INFINITY;
            if (root > highest) {
                highest = root;
                first = k;
            }
        }
    }
    *shift = highest < INFINITY ? highest : *shift;
    return first;
}

/* image(:, k) = X e_k for LANES offsets from `first` on, where <X, x> is
 * form' x. */
CORDES_INLINE void multiply(const int dim, const basis *B, const float *form,
                            int first, float image[DIM][LANES])
{
    for (int i = 0; i < dim; i++) {
        CORDES_OMP(simd)
        for (int l = 0; l < LANES; l++) {
            float sum = 0;
            CORDES_PRAGMA(GCC unroll 6)
            for (int j = 0; j < dim; j++)
                sum += form[packed(dim, i, j)] * (i == j ? 1 : 0.5F) *
                       B->e[j][first + l];
            image[i][l] = sum;
        }
    }
}

/* The best candidate e_k + sign e_l of each lane. */
typedef struct {
    float merit[LANES]; /* the reciprocal of its ratio, or 0 for none */
    int code[LANES];    /* sign (MOST k + l) */
} candidates;

/* Try the LANES offsets e_l from `first` on with each later e_k.  N and M are
 * packed forms, and `square` has the |e_k|^2. */
CORDES_INLINE void try_pairs(const int dim, const basis *B, const float *N,
                             const float *M, const float *square, int out,
                             float reach, int first, candidates *best)
{
    float Ne[DIM][LANES], Me[DIM][LANES];
    multiply(dim, B, N, first, Ne);
    multiply(dim, B, M, first, Me);
    for (int k = first + 1; k < dim * (dim + 1) / 2; k++) {
        CORDES_OMP(simd)
        for (int lane = 0; lane < LANES; lane++) {
            const int l = first + lane;
            float n = 0, m = 0, length = 0, longest = 0;
            CORDES_PRAGMA(GCC unroll 6)
            for (int i = 0; i < dim; i++) {
                n += B->e[i][k] * Ne[i][lane];
                m += B->e[i][k] * Me[i][lane];
            }
            const float sign = copysignf(1, -n);
            CORDES_PRAGMA(GCC unroll 6)
            for (int i = 0; i < dim; i++) {
                const float entry = fabsf(B->e[i][k] + sign * B->e[i][l]);
                length += entry * entry;
                longest = CORDES_MAX(longest, entry);
            }
            const float gain = 2 * fabsf(n) - (float)((k == out) | (l == out));
            const float dual =
                square[k] * square[k] + square[l] * square[l] + 2 * sign * m;
            const float cost = length * length;
            const float merit =
                gain / (fabsf(cost - dual) + 0.01F * cost + 0.01F);
            const int better = (l < k) & (gain > 0.2F) & (longest <= reach) &
                               (merit > best->merit[lane]);
            best->merit[lane] = better ? merit : best->merit[lane];
            best->code[lane] =
                better ? (int)sign * (MOST * k + l) : best->code[lane];
        }
    }
}

/* Choose the offset e to replace number `out`.  False if there is none. */
CORDES_INLINE bool choose(const int dim, const basis *B, int out, int reach,
                          double *e)
{
    const int count = dim * (dim + 1) / 2;
    float N[CORDES_OFFSETS_MAX], M[CORDES_OFFSETS_MAX], square[MOST] = {0};
    const double reciprocal = 1 / B->determinant;
    for (int r = 0; r < count; r++) {
        N[r] = (float)(B->adjugate[r][out] * reciprocal);
        M[r] = (float)B->dual[r];
    }
    for (int i = 0; i < dim; i++)
        for (int k = 0; k < MOST; k++)
            square[k] += B->e[i][k] * B->e[i][k];
    candidates best = {{0}, {0}};
    for (int first = 0; first < count - 1; first += LANES)
        try_pairs(dim, B, N, M, square, out, (float)reach, first, &best);
    int top = 0;
    for (int lane = 1; lane < LANES; lane++)
        top = best.merit[lane] > best.merit[top] ? lane : top;
    const int code = best.code[top], k = abs(code) / MOST, l = abs(code) % MOST;
    for (int i = 0; i < dim; i++)
        e[i] = B->e[i][k] + (code < 0 ? -B->e[i][l] : B->e[i][l]);
    return code != 0;
}

/* False, with no change, if the integers would grow too large to be exact, or
 * the inverse so large that the weights lose their digits. */
CORDES_INLINE bool exchange(const int dim, basis *B, int out, const double *e)
{
    double along[MOST] = {0}; /* e' N_k e, times the determinant */
    double square = 0, dual = 0;
    for (int i = 0; i < dim; i++) {
        square += e[i] * e[i];
        for (int j = i; j < dim; j++) {
            const int r = packed(dim, i, j);
            dual += e[i] * e[j] * B->dual[r];
            CORDES_OMP(simd)
            for (int k = 0; k < padded(dim); k++)
                along[k] += e[i] * e[j] * B->adjugate[r][k];
        }
    }
    const double next = -along[out], reciprocal = 1 / B->determinant;
    double spread = 0, entry_max = 0;
    for (int k = 0; k < dim * (dim + 1) / 2; k++) {
        spread = fmax(spread, fabs(along[k]));
        entry_max = fmax(entry_max, fabs(B->adjugate[k][out]));
    }
    if (!(next > 0 && next * square * square < 1e11 &&
          spread * entry_max * reciprocal < 1e6 * next))
        return false;
    const double ratio = (square * square - dual) / next;
    along[out] -= B->determinant;
    for (int r = 0; r < dim * (dim + 1) / 2; r++) {
        double *row = B->adjugate[r];
        const double entry = row[out];
        B->dual[r] -= ratio * entry;
        CORDES_OMP(simd)
        for (int k = 0; k < padded(dim); k++)
            row[k] = rint((next * row[k] + along[k] * entry) * reciprocal);
    }
    for (int i = 0; i < dim; i++)
        B->e[i][out] = (float)e[i];
    B->determinant = next;
    return true;
}

CORDES_INLINE double descend(const int dim, const cordes_diffusion *block,
                             int reach, cordes_offsets *offsets)
{
    basis B;
    double shift = INFINITY, e[DIM];
    start(dim, block, &B);
    for (int pivots = 0;; pivots++) {
        const int out = weigh(dim, block, &B, &shift);
        if (out < 0 || pivots == PIVOTS || !choose(dim, &B, out, reach, e) ||
            !exchange(dim, &B, out, e))
            break;
    }
    offsets->count = dim * (dim + 1) / 2;
    for (int k = 0; k < offsets->count; k++) {
        for (int i = 0; i < dim; i++)
            offsets->e[k][i] = (int)B.e[i][k];
        const double w = B.weight[k] + shift * B.slope[k];
        offsets->weight[k] =
            w > 1e-15 * fabs(B.weight[k]) ? w / B.determinant : 0;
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
