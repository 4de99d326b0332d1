/* The choice of the next space in a multilevel method. */
#ifndef CORDES_MULTIGRID_COARSENING_H
#define CORDES_MULTIGRID_COARSENING_H

#include "fe/space.h"

/* A subspace of a finer space.  {0} is none. */
typedef struct {
    cordes_space *space;
    cordes_mesh *mesh; /* the space's, or NULL if that is borrowed */
    cordes_local_mesh *local_mesh; /* the same */
    bool grouped;                  /* its elements are agglomerates */
    int64_t *parent;               /* of each fine element that the rank owns */
    bool *changed; /* the fine elements that it does not have; NULL for all */
} cordes_coarse_space;

/* Whether a space is too large to be the last. */
bool cordes_coarse_space_is_wanted(const cordes_space *fine);

/* For a space that is not shared.  There is none if it cannot be coarsened, or
 * if that would not pay. */
int cordes_coarse_space_choose(cordes_context *ctx, const cordes_space *fine,
                               cordes_coarse_space *next);
void cordes_coarse_space_clear(cordes_coarse_space *next);

/* The way down from a shared space, through the same spaces as without a team.
 * Start from {0}. */
typedef struct {
    cordes_space *space; /* the present one, whole and bare */
    cordes_mesh *mesh;   /* its mesh, unless that is the pieces' whole one */
    int64_t *home;       /* the rank of each of its elements */
} cordes_parallel_coarsening;

/* `fine` is the result of the call before, if there was one. */
int cordes_parallel_coarsening_next(cordes_context *ctx,
                                    cordes_parallel_coarsening *coarsening,
                                    const cordes_space *fine,
                                    cordes_coarse_space *next);
void cordes_parallel_coarsening_clear(cordes_parallel_coarsening *coarsening);

#endif
