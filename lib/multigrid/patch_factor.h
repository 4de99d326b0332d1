/* The block-sparse factors L D L' of one patch's matrix, whose diagonal blocks
 * are identities.
 *
 * A leaf is a row that is eliminated before all its neighbours.  Its pivot is
 * the identity and its column of L is that of the matrix, so it needs no
 * storage.  Nearly half the rows of a vertex patch can be leaves. */
#ifndef CORDES_MULTIGRID_PATCH_FACTOR_H
#define CORDES_MULTIGRID_PATCH_FACTOR_H

#include "linalg/blocks.h"

enum { CORDES_PATCH_FILL = -1, CORDES_PATCH_ZERO = -2 };

typedef struct {
    int64_t row, m; /* in the whole matrix, and its height */
    bool leaf;
    int64_t degree,
        beside; /* neighbours that are left, and that are no leaves */
    /* Its block column: the pivot, the nonzero blocks below it, and room for
     * one more square block. */
    double *column;
    int64_t ld;
} cordes_patch_node;

/* Start from {0}.  It may be used for one patch after another. */
typedef struct {
    int64_t count;
    cordes_patch_node *node; /* in the order of elimination */
    /* count by count, by rows: the index in A->col.item of each block of L +
     * L', or one of the constants above. */
    int64_t *entry;
    int64_t *offset; /* likewise: where block (i, j) starts in column j */
    double *value;
    int64_t node_capacity, entry_capacity, value_capacity;
} cordes_patch_factor;

/* Order a patch's rows, and find the pattern of L from that of A. */
int cordes_patch_analyse(cordes_context *ctx, const cordes_blocks *A,
                         const cordes_lists *patches, int64_t patch,
                         cordes_patch_factor *factor);

/* Set the columns to those of the identity.  The caller then sets the blocks
 * below the diagonal that have an entry. */
int cordes_patch_start(cordes_context *ctx, cordes_patch_factor *factor);

/* Block (i, j) for i > j, whose leading dimension is node[j].ld. */
static inline double *cordes_patch_block(const cordes_patch_factor *factor,
                                         int64_t i, int64_t j)
{
    return factor->node[j].column + factor->offset[i * factor->count + j];
}

static inline bool cordes_patch_has_block(const cordes_patch_factor *factor,
                                          int64_t i, int64_t j)
{
    return factor->entry[i * factor->count + j] != CORDES_PATCH_ZERO;
}

/* Overwrite the blocks with those of L, and the pivots with the blocks of D^-1.
 * False if the matrix is not positive definite. */
bool cordes_patch_factorise(const cordes_patch_factor *factor);

void cordes_patch_factor_clear(cordes_patch_factor *factor);

#endif
