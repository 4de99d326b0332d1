/* The difference formulas at one node, and the row of the generator that they
 * make of given coefficients.
 *
 * Along each state the drift is differenced centrally as far as the diffusion
 * keeps that monotone, and the rest of it from the side towards which it
 * points. In the chain that is a first difference, and a mixed derivative goes
 * to offsets with positive weights.  The second-order scheme takes three points
 * on one side, and the short diagonals whatever the signs of the weights. */
#ifndef CORDES_SCHEME_MONOTONE_STENCIL_H
#define CORDES_SCHEME_MONOTONE_STENCIL_H

#include "scheme/monotone/nodes.h"

/* The coefficients of a:D^2 u + b.grad u - c u - f at one node. */
typedef struct {
    double a[CORDES_DIM_MAX][CORDES_DIM_MAX], b[CORDES_DIM_MAX], c, f;
} cordes_node_coefficients;

/* Along one state.  Index 0 is downwards and 1 upwards.  Each formula weighs
 * the differences between the values at the ends of the arms and at the node.
 */
typedef struct {
    cordes_arm arm[2];
    int64_t beyond[2]; /* the node after the arm's, or -1 if it is not used */
    double second[2], central[2];
    double sided[2][2]; /* for each side: the weights of its arm and beyond */
    double first[2];    /* the weight of the arm in a first difference */
    double limit[2];    /* a drift up to this times the diffusion is central */
} cordes_axis_stencil;

typedef struct {
    const cordes_grid_nodes *nodes;
    bool second_order;
    cordes_grid_index at;
    cordes_axis_stencil axis[CORDES_DIM_MAX];
} cordes_stencil;

/* For a node at which the equation holds. */
void cordes_stencil_init(const cordes_grid_nodes *nodes, bool second_order,
                         const cordes_grid_index *at, cordes_stencil *stencil);

/* A control can exploit the negative weight of a one-sided difference of order
 * 2 where u is rough.  This returns the sides of state a, as bits, on which the
 * second difference beyond the node is not within about `most` times its own.
 */
unsigned cordes_stencil_rough_sides(const cordes_stencil *stencil, int a,
                                    const double *u, double most);

/* Take first differences on those sides. */
void cordes_stencil_lower_order(cordes_stencil *stencil, int a, unsigned sides);

/* The derivatives of u along one state. */
typedef struct {
    double second, central, sided[2];
} cordes_differences;

cordes_differences cordes_stencil_differences(const cordes_stencil *stencil,
                                              int a, const double *u);

/* The mixed derivative for a pair, by both its diagonals, given the differences
 * along each state. */
double cordes_stencil_mixed(const cordes_stencil *stencil, int pair,
                            const double *u, const cordes_differences *along);

/* The equation sum_k weight_k (u[column_k] - u) - kill u + source = 0. */
typedef struct {
    int count;
    int64_t *column;
    double *weight;
    double kill, source;
    double leak; /* the part of kill that is due to exits between nodes */

    /* Nonnegative weights of a spectrally equivalent row, to precondition it.
     */
    double *positive;

    /* The limits of cordes_axis_stencil, after the chain's offsets have taken
     * their part of the diffusion and the drift. */
    double limit[CORDES_DIM_MAX][2];
} cordes_row;

/* The most entries that a row can have, without those of the regimes. */
int cordes_stencil_width(int dim, int npair, bool second_order);

/* Fill in a row, whose arrays are given.  In the second-order scheme, the pairs
 * in the mask `symmetric` use both their diagonals, so that the row is linear
 * in their coefficient; the others use the one that its sign favours.  Returns
 * the part of the diffusion that the chain had to add for want of long offsets.
 */
double cordes_stencil_row(const cordes_stencil *stencil,
                          const cordes_node_coefficients *coefficients,
                          unsigned symmetric, cordes_row *row);

#endif
