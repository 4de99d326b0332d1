/* The nested spaces on which the DG scheme approaches a stated accuracy. */
#ifndef CORDES_DRIVER_DG_SPACES_H
#define CORDES_DRIVER_DG_SPACES_H

#include "driver/dg_solve.h"

/* One of them; {0} is the empty one.  It may borrow the mesh of the last. */
typedef struct {
    cordes_discretisation discretisation;
    int degree;      /* of every cell */
    int splits;      /* refinements of the mesh since the first space */
    int64_t *parent; /* the cell of the space before in which each lies */

    double gain; /* the factor by which it lowered the estimate; or 0 */

    /* What the cells that are as in the space before may add to the error of a
     * value, since no comparison of the two shows that. */
    double unseen;
} cordes_dg_space;

void cordes_dg_space_clear(cordes_dg_space *space);

/* The first space.  If the domain is a box, it is on a grid, with `cells` along
 * each state unless that is NULL; else it is on the mesh, or on a coarser one.
 */
int cordes_dg_space_first(cordes_context *ctx, const cordes_grid_task *task,
                          const cordes_mesh *mesh, const int64_t *cells,
                          cordes_dg_space *space);

/* The initial or terminal value is defined piecewise. */
bool cordes_dg_has_kinked_data(const cordes_problem *problem);

/* Whether the next space should have a higher degree, by the gains so far.
 * `before` is NULL for the first space. */
bool cordes_dg_degree_pays(const cordes_problem *problem,
                           const cordes_dg_space *before,
                           const cordes_dg_space *space);

/* What a cell with this squared indicator may add to the error of a value. */
double cordes_dg_cell_error(const cordes_dg_space *space, int64_t cell,
                            double indicator);

typedef struct {
    bool split; /* cells; otherwise every degree is raised */

    /* NULL to split them all.  Else cells may be spared, as long as the new
     * space's `unseen` is at most `negligible`. */
    const double *indicator;
    double negligible;
} cordes_dg_enrichment;

/* CORDES_ERROR_INPUT means that there is no richer space. */
int cordes_dg_space_next(cordes_context *ctx, const cordes_dg_space *space,
                         const cordes_dg_enrichment *enrichment,
                         cordes_dg_space *next);

/* A new vector of `next`, for the function that u is in the space before. */
int cordes_dg_space_prolong(cordes_context *ctx, const cordes_dg_space *before,
                            const cordes_dg_space *next, const double *u,
                            double **v);

#endif
