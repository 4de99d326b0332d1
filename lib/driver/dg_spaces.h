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

    /* What the cells that are as in the space before may add to the error of a
     * value, since no comparison of the two shows that. */
    double unseen;
} cordes_dg_space;

void cordes_dg_space_clear(cordes_dg_space *space);

/* The first space, on the given mesh or a coarser one of its domain.  With no
 * mesh, or with `cells` along each state, it is on a grid of the domain's box.
 */
int cordes_dg_space_first(cordes_context *ctx, const cordes_grid_task *task,
                          const cordes_mesh *mesh, const int64_t *cells,
                          cordes_dg_space *space);

/* The degree up to which it is always raised before any cell is split. */
int cordes_dg_base_degree(const cordes_problem *problem);

/* Whether a higher degree will pay, if the estimate fell by the factor `gain`
 * from the space before to this one. */
bool cordes_dg_degree_pays(const cordes_problem *problem,
                           const cordes_dg_space *before,
                           const cordes_dg_space *space, double gain);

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
