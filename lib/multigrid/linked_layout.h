/* Between the two stages of the linked smoother's set-up: where its values go.
 */
#ifndef CORDES_MULTIGRID_LINKED_LAYOUT_H
#define CORDES_MULTIGRID_LINKED_LAYOUT_H

#include "multigrid/linked_smoother.h"

enum { CORDES_COUPLING_UNUSED = -1, CORDES_COUPLING_TRANSPOSED = -2 };

typedef struct {
    cordes_linked_smoother *s;
    /* Where values start in s->value: the coupling of each block of A, or one
     * of the constants above; the factors of each patch; and the scaling of
     * each of the smoother's rows. */
    int64_t *coupling, *factors, *scaling;
    int64_t nvalue, nlink;
} cordes_linked_layout;

/* The index in A->col.item of the transpose of a row's block e. */
static inline int64_t cordes_twin_block(const cordes_blocks *A, int64_t row,
                                        int64_t e)
{
    const int64_t col = A->col.item[e];
    return A->col.start[col] + cordes_lists_find(&A->col, col, row);
}

/* Whether a patch's right-hand side needs block e of one of its rows.  The
 * correction stays zero in a row that is in no patch. */
static inline bool cordes_is_outer_block(const cordes_linked_layout *plan,
                                         int64_t patch, int64_t e)
{
    const int64_t col = plan->s->A->col.item[e];
    return plan->s->index[col] >= 0 &&
           cordes_lists_find(&plan->s->patches, patch, col) < 0;
}

/* Make the smoother's values and links; in double precision, if single will not
 * do. */
int cordes_linked_fill(cordes_context *ctx, const cordes_linked_layout *plan);

#endif
