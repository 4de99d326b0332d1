/* Splitting a diffusion over integer offsets.
 *
 * The states fall into blocks that no entry couples.  A block that is
 * diagonally dominant has Kushner and Dupuis's splitting: |a_ij| along the
 * diagonal of each plane, and what is left of a_ii along each axis.  The others
 * go to the methods of lattice.h, which may add a multiple of the identity.  As
 * much of that as the weights along the axes allow is then taken back.  So the
 * sum differs from a only on the diagonal, where it is no smaller. */
#include "scheme/monotone/offsets.h"

#include "scheme/monotone/lattice.h"

#include <math.h>
#include <string.h>

/* Append an offset of zeros, and return it. */
static int *append(cordes_offsets *offsets, double weight)
{
    offsets->weight[offsets->count] = weight;
    return memset(offsets->e[offsets->count++], 0, sizeof offsets->e[0]);
}

/* Split the block of these states, if it is diagonally dominant. */
static bool split_dominant(int dim, const double *a, int count,
                           const int *state, cordes_offsets *offsets)
{
    double rest[CORDES_DIM_MAX];
    for (int i = 0; i < count; i++) {
        const double *row = a + state[i] * dim;
        rest[i] = row[state[i]];
        for (int j = 0; j < count; j++)
            rest[i] -= j == i ? 0 : fabs(row[state[j]]);
        if (rest[i] < 0)
            return false;
    }
    for (int i = 0; i < count; i++) {
        if (rest[i] > 0)
            append(offsets, rest[i])[state[i]] = 1;
        for (int j = 0; j < i; j++) {
            const double entry = a[state[i] * dim + state[j]];
            if (fabs(entry) > 0) {
                int *e = append(offsets, fabs(entry));
                e[state[j]] = 1;
                e[state[i]] = entry < 0 ? -1 : 1;
            }
        }
    }
    return true;
}

static void split_block(int dim, const double *a, int count, const int *state,
                        int reach, cordes_offsets *offsets)
{
    cordes_diffusion block;
    cordes_offsets part;
    double added[CORDES_DIM_MAX];
    block.dim = count;
    for (int i = 0; i < count; i++)
        for (int j = 0; j <= i; j++)
            block.a[i][j] = block.a[j][i] = a[state[i] * dim + state[j]];
    const double shift = count <= 3
                             ? cordes_offsets_selling(&block, reach, &part)
                             : cordes_offsets_simplex(&block, reach, &part);
    for (int i = 0; i < count; i++)
        added[i] = shift;
    for (int k = 0; k < part.count; k++) {
        double weight = part.weight[k];
        int64_t length = 0;
        int axis = 0;
        for (int i = count - 1; i >= 0; i--) {
            length += abs(part.e[k][i]);
            axis = part.e[k][i] ? i : axis;
        }
        if (length == 1) {
            const double back = CORDES_MIN(weight, added[axis]);
            weight -= back;
            added[axis] -= back;
        }
        if (weight > 0) {
            int *e = append(offsets, weight);
            for (int i = 0; i < count; i++)
                e[state[i]] =
                    part.e[k][axis] < 0 ? -part.e[k][i] : part.e[k][i];
        }
    }
    for (int i = 0; i < count && shift > 0; i++)
        offsets->defect = fmax(offsets->defect, added[i] / block.a[i][i]);
}

/* The states in a set, ascending; returns their number. */
static int list_states(int dim, unsigned set, int *state)
{
    int count = 0;
    for (int i = 0; i < dim; i++)
        if (set >> i & 1)
            state[count++] = i;
    return count;
}

void cordes_offsets_split(int dim, const double *a, int reach,
                          cordes_offsets *offsets)
{
    /* Sets of states, as bits: for each noisy one, its block so far. */
    unsigned block[CORDES_DIM_MAX];
    for (int i = 0; i < dim; i++) {
        block[i] = a[i * dim + i] > 0 ? 1U << i : 0;
        for (int j = 0; j < i && block[i]; j++)
            if (a[i * dim + j] != 0)
                block[i] |= block[j];
        for (int j = 0; j < i; j++)
            if (block[i] >> j & 1)
                block[j] = block[i];
    }
    offsets->count = 0;
    offsets->defect = 0;
    for (int i = 0; i < dim; i++) {
        int state[CORDES_DIM_MAX];
        if (block[i] == 1U << i) {
            append(offsets, a[i * dim + i])[i] = 1;
        } else if (block[i] >> i == 1) { /* i is the last of its block */
            const int count = list_states(dim, block[i], state);
            if (!split_dominant(dim, a, count, state, offsets))
                split_block(dim, a, count, state, reach, offsets);
        }
    }
}
