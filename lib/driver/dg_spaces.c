/* The degree rises as long as the estimate falls geometrically with it, as it
 * does for an analytic solution.  Otherwise cells are split.  A uniform mesh is
 * far cheaper for each unknown than a graded one, as its cells share their
 * matrices, so cells are spared only if most of them can be. */
#include "driver/dg_spaces.h"

#include "driver/dg_bound.h"
#include "fe/transfer.h"
#include "mesh/generate/generate.h"
#include "mesh/geometry.h"
#include "mesh/hierarchy.h"
#include "mesh/refine.h"
#include "scheme/dg/dg.h"

enum {
    FEW_CELLS = 32, /* a given mesh is not coarsened below so many */
    ASPECT_MAX = 8  /* of the numbers of cells along two states, at first */
};

void cordes_dg_space_clear(cordes_dg_space *space)
{
    cordes_discretisation_clear(&space->discretisation);
    free(space->parent);
    *space = (cordes_dg_space){0};
}

bool cordes_dg_has_kinked_data(const cordes_problem *problem)
{
    const cordes_formula *start = cordes_problem_start(problem);
    return start && cordes_formula_is_piecewise(start);
}

bool cordes_dg_degree_pays(const cordes_problem *problem,
                           const cordes_dg_space *before,
                           const cordes_dg_space *space)
{
    const int p = space->degree;
    const bool plane = cordes_problem_dim(problem) == 2;
    if (cordes_dg_has_kinked_data(problem))
        return p < 3;
    if (p < (plane ? 5 : 3) || !before || p >= (plane ? 12 : 6))
        return p < (plane ? 5 : 3);

    /* A split gains 2^(p - 1) if the solution is smooth.  Every other degree
     * gains nothing if it is even or odd in each cell. */
    if (before->degree == p)
        return space->gain >= 0.7 * exp2(p - 1);
    return space->gain >= CORDES_DG_FAST_GAIN ||
           (space->gain < CORDES_DG_FAST_GAIN / 2 &&
            (before->gain == 0 || before->gain >= 2 * CORDES_DG_FAST_GAIN));
}

/* The indicator is like an error in H2 on the cell. */
double cordes_dg_cell_error(const cordes_dg_space *space, int64_t cell,
                            double indicator)
{
    const cordes_mesh *mesh = space->discretisation.mesh;
    return sqrt(indicator) *
           pow(cordes_cell_diameter(mesh, cell), 2 - 0.5 * mesh->dim) /
           (space->degree * space->degree);
}

/* A polygon is the domain as it is given, and not taken for a curve. */
static int make_space(cordes_context *ctx, cordes_dg_space *space)
{
    int status;
    cordes_discretisation *d = &space->discretisation;
    int *degree = CORDES_NEW(ctx, int, d->mesh->ncell);
    CORDES_NEED(degree);
    for (int64_t c = 0; c < d->mesh->ncell; c++)
        degree[c] = space->degree;
    d->partial = true;
    d->penalties =
        (cordes_penalties){.mu = CORDES_DEFAULT_MU, .eta = CORDES_DEFAULT_ETA};
    status =
        cordes_discretisation_make_space(ctx, degree, cordes_dg_footprint(), d);
done:
    free(degree);
    return status;
}

/* By default the cells are nearly square, and the middle of the box is a
 * vertex.
 */
static int mesh_box(cordes_context *ctx, const cordes_grid_task *task,
                    const int64_t *cells, cordes_discretisation *d)
{
    const cordes_domain_box *box = cordes_domain_bounds(task->domain);
    const int dim = cordes_problem_dim(task->problem);
    double low[3] = {0}, high[3] = {0}, least = INFINITY;
    int64_t n[3] = {1, 1, 1};
    for (int a = 0; a < dim; a++) {
        low[a] = box->end[a][0];
        high[a] = box->end[a][1];
        least = fmin(least, high[a] - low[a]);
    }
    for (int a = 0; a < dim; a++)
        n[a] = cells
                   ? cells[a]
                   : 2 * llround(fmin((high[a] - low[a]) / least, ASPECT_MAX));
    const int status = cordes_mesh_box(
        ctx, dim, low, high, n,
        dim == 2 ? CORDES_QUADRILATERAL : CORDES_HEXAHEDRON, &d->own_mesh);
    d->mesh = d->own_mesh;
    return status;
}

static int coarsen(cordes_context *ctx, cordes_discretisation *d)
{
    int status;
    int64_t *parent = CORDES_NEW(ctx, int64_t, d->mesh->ncell);
    CORDES_NEED(parent);
    for (cordes_mesh *coarse; d->mesh->ncell > FEW_CELLS;) {
        CORDES_TRY(cordes_mesh_coarsen(ctx, d->mesh, &coarse, parent));
        if (!coarse)
            break;
        cordes_discretisation_replace_mesh(d, coarse);
    }
done:
    free(parent);
    return status;
}

int cordes_dg_space_first(cordes_context *ctx, const cordes_grid_task *task,
                          const cordes_mesh *mesh, const int64_t *cells,
                          cordes_dg_space *space)
{
    int status;
    *space = (cordes_dg_space){.discretisation.mesh = mesh, .degree = 2};
    CORDES_TRY(cordes_domain_bounds(task->domain)->fills
                   ? mesh_box(ctx, task, cells, &space->discretisation)
                   : coarsen(ctx, &space->discretisation));
    status = make_space(ctx, space);
done:
    return status;
}

/* Mark the cells to split, and return their number. */
static int64_t mark(const cordes_dg_space *space,
                    const cordes_dg_enrichment *enrichment, bool *split)
{
    const int64_t n = space->discretisation.mesh->ncell;
    const double *indicator = enrichment->indicator;
    double most = 0;
    int64_t count = 0;
    for (int64_t c = 0; c < n; c++)
        most = fmax(most, indicator[c]);
    for (int64_t c = 0; c < n; c++) {
        split[c] = indicator[c] >= 0.01 * most ||
                   cordes_dg_cell_error(space, c, indicator[c]) >
                       enrichment->negligible / sqrt((double)n);
        count += split[c];
    }
    return count;
}

static int split_cells(cordes_context *ctx, const cordes_dg_space *space,
                       const cordes_dg_enrichment *enrichment,
                       cordes_dg_space *next)
{
    int status;
    const cordes_mesh *mesh = space->discretisation.mesh;
    cordes_discretisation *d = &next->discretisation;
    bool *split = CORDES_NEW(ctx, bool, mesh->ncell);
    CORDES_NEED(split);
    const bool all = !enrichment->indicator ||
                     mark(space, enrichment, split) > mesh->ncell >> mesh->dim;
    if (!all)
        CORDES_TRY(cordes_mesh_balance(ctx, mesh, split));
    for (int64_t c = 0; !all && c < mesh->ncell; c++)
        if (!split[c])
            next->unseen =
                hypot(next->unseen,
                      cordes_dg_cell_error(space, c, enrichment->indicator[c]));
    status = cordes_mesh_refine(ctx, mesh, all ? NULL : split, &d->own_mesh,
                                &next->parent);
    d->mesh = d->own_mesh;
done:
    free(split);
    return status;
}

int cordes_dg_space_next(cordes_context *ctx, const cordes_dg_space *space,
                         const cordes_dg_enrichment *enrichment,
                         cordes_dg_space *next)
{
    int status;
    const cordes_mesh *mesh = space->discretisation.mesh;
    *next = (cordes_dg_space){.discretisation.mesh = mesh,
                              .degree = space->degree + !enrichment->split,
                              .splits = space->splits + enrichment->split};
    if (enrichment->split) {
        CORDES_TRY(split_cells(ctx, space, enrichment, next));
    } else {
        next->parent = CORDES_NEW(ctx, int64_t, mesh->ncell);
        CORDES_NEED(next->parent);
        for (int64_t c = 0; c < mesh->ncell; c++)
            next->parent[c] = c;
    }
    status = make_space(ctx, next);
done:
    if (status)
        cordes_dg_space_clear(next);
    return status;
}

int cordes_dg_space_prolong(cordes_context *ctx, const cordes_dg_space *before,
                            const cordes_dg_space *next, const double *u,
                            double **v)
{
    int status;
    const cordes_space *fine = next->discretisation.space;
    cordes_blocks *P = NULL;
    *v = CORDES_NEW(ctx, double, fine->ndof);
    CORDES_NEED(*v);
    CORDES_TRY(cordes_prolongation(ctx, fine, before->discretisation.space,
                                   next->parent, &P));
    cordes_blocks_apply(P, 1, u, NULL, *v);
done:
    cordes_blocks_free(P);
    return status;
}
