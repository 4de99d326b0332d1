/* The choice of the next space in a multilevel method. */
#ifndef CORDES_COARSER_H
#define CORDES_COARSER_H

#include "dg/space.h"

/* A subspace of a finer space.  {0} is none. */
typedef struct {
    cordes_space *space;
    cordes_mesh *mesh;   /* the space's, or NULL if that is borrowed */
    cordes_piece *piece; /* the same */
    bool grouped;        /* its elements are agglomerates */
    int64_t *parent;     /* of each fine element that the rank owns */
    bool *changed; /* the fine elements that it does not have; NULL for all */
} cordes_coarser;

/* Whether a space is too large to be the last. */
bool cordes_coarser_is_wanted(const cordes_space *fine);

/* For a space that is not shared.  There is none if it cannot be coarsened, or
 * if that would not pay. */
int cordes_coarser_choose(cordes_context *ctx, const cordes_space *fine,
                          cordes_coarser *next);
void cordes_coarser_clear(cordes_coarser *next);

/* The way down from a shared space, through the same spaces as without a team.
 * Start from {0}. */
typedef struct {
    cordes_space *space; /* the present one, whole and bare */
    cordes_mesh *mesh;   /* its mesh, unless that is the pieces' whole one */
    int64_t *home;       /* the rank of each of its elements */
} cordes_descent;

/* `fine` is the result of the call before, if there was one. */
int cordes_descent_next(cordes_context *ctx, cordes_descent *descent,
                        const cordes_space *fine, cordes_coarser *next);
void cordes_descent_clear(cordes_descent *descent);

#endif
