/* How a grid meets the boundary: the role of each node, and where the arms of
 * its stencil end.
 *
 * The short arms go to the neighbours along each state, and along both
 * diagonals of each pair of states whose noises may be correlated. */
#ifndef CORDES_SCHEME_MONOTONE_NODES_H
#define CORDES_SCHEME_MONOTONE_NODES_H

#include "scheme/monotone/domain.h"
#include "scheme/monotone/grid.h"

typedef enum {
    CORDES_NODE_INTERIOR, /* all its short arms end at nodes, within the box */
    CORDES_NODE_EDGE,     /* any other node at which the equation holds */
    CORDES_NODE_EXIT,     /* its value is given */
    CORDES_NODE_GHOST,    /* beyond a curved reflecting side, whose condition
                             is its equation */
    CORDES_NODE_OUTSIDE
} cordes_node_role;

enum { CORDES_PAIRS_MAX = CORDES_DIM_MAX * (CORDES_DIM_MAX - 1) / 2 };

/* The pairs of states whose diagonals are arms. */
typedef struct {
    int count, state[CORDES_PAIRS_MAX][2];
} cordes_pairs;

enum { CORDES_ARM_EXIT = -1, CORDES_ARM_MISSING = -2 };

/* The value at the end of an arm is u[node] + constant; or the constant, where
 * it exits.  One that would cross a cut or a constraint is missing. */
typedef struct {
    int64_t node;
    double constant;
    double part;   /* of its full length, which is less at an exit */
    bool mirrored; /* at a reflecting side of the box */
} cordes_arm;

typedef struct {
    const cordes_tensor_grid *grid; /* borrowed, as is the domain */
    const cordes_domain *domain;
    cordes_pairs pairs;
    uint8_t *role; /* a cordes_node_role for each node */
    bool has_exit;
    int reach; /* the most cells that a long arm may span; the caller sets it */

    /* Points of the boundary, with their values at the present time. */
    int64_t npoint, capacity;
    cordes_boundary_point *point;
    double *value;

    /* The point of the first node on each side of the box; -1 for a cut. */
    int64_t side[CORDES_DIM_MAX][2];

    /* Where the domain does not fill the box, else NULL.  For a node with a
     * given value or a ghost, its point.  For an edge node, the start of its
     * entries in `crossing`, one for each arm; or -1 if none leaves the domain.
     */
    int64_t *entry;
    struct cordes_crossing {
        int64_t point; /* -1 if this arm stays inside */
        double part;
    } * crossing;
} cordes_grid_nodes;

int cordes_grid_nodes_create(cordes_context *ctx,
                             const cordes_tensor_grid *grid,
                             const cordes_domain *domain,
                             const cordes_pairs *pairs,
                             cordes_grid_nodes **result);
void cordes_grid_nodes_free(cordes_grid_nodes *nodes);

int cordes_grid_nodes_set_time(cordes_context *ctx, cordes_grid_nodes *nodes,
                               double t);

/* Whether arms are missing at a side that does not lie along the grid.  The
 * error is then irregular, and of order 1 at best. */
bool cordes_grid_nodes_have_staircase(const cordes_grid_nodes *nodes);

/* The boundary point of an exit node or a ghost. */
int64_t cordes_node_boundary_point(const cordes_grid_nodes *nodes,
                                   const cordes_grid_index *at);

/* Arm 2 a + e goes along state a, downwards for e = 0.  Arm 2 dim + 4 p + 2 k +
 * e goes that way along the first state of pair p, and along the second the
 * same way for k = 0 and the other way for k = 1. */
static inline int cordes_diagonal_arm(int dim, int pair, int k, int end)
{
    return 2 * dim + 4 * pair + 2 * k + end;
}

/* An arm of an edge node. */
cordes_arm cordes_edge_arm(const cordes_grid_nodes *nodes,
                           const cordes_grid_index *at, int arm);

/* The node at an offset, if that is in the grid and in the closed domain; or
 * -1. */
int64_t cordes_node_at_offset(const cordes_grid_nodes *nodes,
                              const cordes_grid_index *at, const int *offset);

#endif
