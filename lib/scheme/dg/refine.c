/* Cells are marked in bulk (Doerfler).  Each refinement predicts the indicators
 * that would follow if the solution were smooth.  A marked cell that has met
 * its prediction gets a higher degree; one that has not is split (Melenk and
 * Wohlmuth). */
#include "scheme/dg/refine.h"

#include "fe/transfer.h"
#include "linalg/vector.h"
#include "mesh/refine.h"

#include <math.h>

/* What is predicted of a squared indicator: this factor from one more degree,
 * and this many times the factor of the H2 order p - 1 from a split. */
static const double degree_gain = 0.25, split_slack = 2;

static int descending(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x < y) - (x > y);
}

/* The least indicator of a marked cell.  Near ties go together, so that a
 * symmetric problem keeps a symmetric mesh. */
static double threshold(int64_t n, const double *indicator, double bulk,
                        double *sorted)
{
    cordes_axpby(n, 1, indicator, 0, sorted);
    qsort(sorted, (size_t)n, sizeof *sorted, descending);
    int64_t k = 0;
    for (double left = bulk * cordes_sum(n, sorted);
         k < n - 1 && left > sorted[k];)
        left -= sorted[k++];
    return 0.999 * sorted[k];
}

/* Raise degrees until neighbours are within 2, or 1 beside degree 2. */
static void even_out(const cordes_mesh *mesh, int *degree)
{
    for (bool changed = true; changed;) {
        changed = false;
        for (int64_t f = 0; f < mesh->nface; f++)
            for (int s = 0; s < 2 && mesh->face[f].cell[1] >= 0; s++) {
                const int other = degree[mesh->face[f].cell[!s]];
                const int least = other - (other > 4 ? 2 : 1);
                int *own = &degree[mesh->face[f].cell[s]];
                changed |= *own < least;
                *own = CORDES_MAX(*own, least);
            }
    }
}

/* Make the new mesh and space, for the old cells' new degrees. */
static int build(cordes_context *ctx, const cordes_space *space,
                 const bool *split, const int *degree, bool partial,
                 int64_t **parent, cordes_refined *result)
{
    int status, *fine = NULL;
    CORDES_TRY(
        cordes_mesh_refine(ctx, space->mesh, split, &result->mesh, parent));
    fine = CORDES_NEW(ctx, int, result->mesh->ncell);
    CORDES_NEED(fine);
    for (int64_t c = 0; c < result->mesh->ncell; c++)
        fine[c] = degree[(*parent)[c]];
    const cordes_space_spec spec = {.degree = fine, .partial = partial};
    status = cordes_space_create(ctx, result->mesh, &spec, &result->space);
done:
    free(fine);
    return status;
}

int cordes_refine_hp(cordes_context *ctx, const cordes_space *space,
                     bool partial, const double *u, const double *indicator,
                     const double *predicted,
                     const cordes_refinement *refinement,
                     cordes_refined *result)
{
    int status;
    const int64_t n = space->nelem;
    int64_t *parent = NULL;
    cordes_blocks *P = NULL;
    double *next = CORDES_NEW(ctx, double, n);
    int *degree = CORDES_NEW(ctx, int, n);
    bool *split = CORDES_NEW(ctx, bool, n);
    *result = (cordes_refined){0};
    CORDES_NEED(next && degree && split);
    const bool uniform = refinement->uniform;
    const int max_degree = refinement->max_degree ? refinement->max_degree
                           : space->dim == 2      ? 10
                                                  : 5;
    const double least =
        threshold(n, indicator, uniform ? 1 : refinement->bulk, next);
    for (int64_t c = 0; c < n; c++) {
        const int p = cordes_space_basis(space, c)->degree;
        const bool marked = indicator[c] >= least;
        const bool smooth = !uniform && p < max_degree &&
                            (!predicted || indicator[c] <= predicted[c]);
        split[c] = marked && !smooth;
        degree[c] = p + (marked && smooth);
    }
    CORDES_TRY(cordes_mesh_balance(ctx, space->mesh, split));
    even_out(space->mesh, degree);
    for (int64_t c = 0; c < n; c++) {
        const int p = cordes_space_basis(space, c)->degree;
        if (split[c])
            next[c] =
                split_slack * ldexp(indicator[c], -2 * (p - 1) - space->dim);
        else if (degree[c] > p)
            next[c] = degree_gain * indicator[c];
        else
            next[c] = predicted ? predicted[c] : INFINITY;
    }

    CORDES_TRY(build(ctx, space, split, degree, partial, &parent, result));
    if (!uniform)
        result->predicted = CORDES_NEW(ctx, double, result->mesh->ncell);
    result->u = CORDES_NEW(ctx, double, result->space->ndof);
    CORDES_NEED((uniform || result->predicted) && result->u);
    for (int64_t c = 0; !uniform && c < result->mesh->ncell; c++)
        result->predicted[c] = next[parent[c]];
    CORDES_TRY(cordes_prolongation(ctx, result->space, space, parent, &P));
    cordes_blocks_apply(P, 1, u, NULL, result->u);
done:
    cordes_blocks_free(P);
    if (status)
        cordes_refined_clear(result);
    free(parent);
    free(next);
    free(degree);
    free(split);
    return status;
}

void cordes_refined_clear(cordes_refined *refined)
{
    cordes_space_free(refined->space);
    cordes_mesh_free(refined->mesh);
    free(refined->u);
    free(refined->predicted);
    *refined = (cordes_refined){0};
}
