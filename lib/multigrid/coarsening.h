/* The choice of the next coarser space in a multilevel method. */
#ifndef CORDES_MULTIGRID_COARSENING_H
#define CORDES_MULTIGRID_COARSENING_H

#include "fe/space.h"

/* The space below a finer one.  {0} means that there is none.  If its elements
 * are agglomerates, it is reduced (see cordes_space_spec). */
typedef struct {
    cordes_space *space;
    cordes_mesh *mesh; /* the space's mesh if this struct owns it, or NULL */
    /* The space's local mesh if this struct owns it, or NULL. */
    cordes_local_mesh *local_mesh;
    /* The coarse element that contains each owned fine element. */
    int64_t *parent;
    /* Marks the fine elements that are merged or lose basis functions; NULL
     * marks them all. */
    bool *changed;
} cordes_coarse_space;

/* Whether a space is too large to be the coarsest level. */
bool cordes_coarse_space_is_wanted(const cordes_space *fine);

/* Coarsen a space that is not distributed.  *next is {0} if it cannot be
 * coarsened, or if that would not pay.  `lean` is as in cordes_level. */
int cordes_coarse_space_choose(cordes_context *ctx, const cordes_space *fine,
                               bool lean, cordes_coarse_space *next);
void cordes_coarse_space_clear(cordes_coarse_space *next);

/* The state of the coarsening of a distributed space, which yields the same
 * spaces as in serial.  Initialise with {0}, and set `lean`. */
typedef struct {
    bool lean;
    /* The global space of the current level, with sizes only. */
    cordes_space *space;
    /* That space's mesh, or NULL if it is the local meshes' global mesh. */
    cordes_mesh *mesh;
    int64_t *owner_rank; /* the rank that owns each element of that space */
} cordes_parallel_coarsening;

/* Choose the next coarser space.  After the first call, `fine` must be the
 * result of the previous one. */
int cordes_parallel_coarsening_next(cordes_context *ctx,
                                    cordes_parallel_coarsening *coarsening,
                                    const cordes_space *fine,
                                    cordes_coarse_space *next);
void cordes_parallel_coarsening_clear(cordes_parallel_coarsening *coarsening);

#endif
