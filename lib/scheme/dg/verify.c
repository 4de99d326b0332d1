/* The residual F[u] between the quadrature points: that on a refined mesh. */
#include "scheme/dg/refine.h"

#include "base/threads.h"
#include "fe/cell_loop.h"
#include "fe/transfer.h"
#include "mesh/refine.h"

#include <math.h>

enum { ENOUGH = 10000 }; /* unknowns; the quadrature points outnumber them */

typedef struct {
    const cordes_improvement *improvement;
    cordes_improvement_work **work; /* one a thread */
    const double *u;
    double *square;
} cell_task;

static int visit(cordes_context *ctx, cordes_batch *batch, void *data)
{
    int status;
    const cell_task *task = data;
    cordes_improvement_work **work = &task->work[cordes_thread_index()];
    const cordes_points points = {
        batch->npoint, {batch->x[0], batch->x[1], batch->x[2]}, .t = 0};
    double *source = batch->scratch[1];
    const cordes_frozen frozen = {.value = batch->scratch[0]};
    if (!*work)
        CORDES_TRY(
            cordes_improvement_work_create(ctx, task->improvement, work));
    CORDES_TRY(cordes_batch_load(ctx, batch));
    cordes_batch_locate(batch);
    cordes_batch_evaluate(batch, task->u, 0,
                          cordes_jet_size(batch->loop->space->dim, 2));
    CORDES_TRY(cordes_manufactured_source(ctx, task->improvement, *work,
                                          &points, source));
    CORDES_TRY(cordes_improve_policy(ctx, task->improvement, *work, &points,
                                     source, (const double *const *)batch->jet,
                                     &frozen));
    cordes_batch_add_square(batch, 1, frozen.value, task->square);
done:
    return status;
}

/* square[c] += the integral of F[u]^2 over cell c. */
static int integrate(cordes_context *ctx, const cordes_improvement *improvement,
                     const cordes_space *space, const double *u, double *square)
{
    int status;
    const int nthread = cordes_thread_count();
    cordes_cell_loop *loop = NULL;
    cell_task task = {improvement,
                      CORDES_ZEROS(ctx, cordes_improvement_work *, nthread), u,
                      NULL};
    task.square = square;
    CORDES_NEED(task.work);
    CORDES_TRY(cordes_cell_loop_create(ctx, space, 2, 0, &loop));
    status = cordes_cell_loop_run(ctx, loop, visit, &task);
done:
    for (int t = 0; task.work && t < nthread; t++)
        cordes_improvement_work_free(task.work[t]);
    free(task.work);
    cordes_cell_loop_free(loop);
    return status;
}

/* The same, on refinements of the mesh until there are enough points. */
static int integrate_finely(cordes_context *ctx,
                            const cordes_improvement *improvement,
                            const cordes_space *space, const double *u,
                            double *square)
{
    int status = CORDES_OK;
    cordes_context probe = {0};
    cordes_refined fine = {0};
    cordes_blocks *P = NULL;
    int64_t *parent = NULL;
    int *degree = NULL;
    double *parts = NULL;
    if (space->ndof >= ENOUGH)
        return integrate(ctx, improvement, space, u, square);
    if (cordes_mesh_refine(&probe, space->mesh, NULL, &fine.mesh, &parent))
        return probe.status == CORDES_ERROR_INPUT
                   ? integrate(ctx, improvement, space, u, square)
                   : CORDES_FAIL(ctx, probe.status, "%s", probe.message);
    const int64_t n = fine.mesh->ncell;
    degree = CORDES_NEW(ctx, int, n);
    parts = CORDES_ZEROS(ctx, double, n);
    CORDES_NEED(degree && parts);
    for (int64_t c = 0; c < n; c++)
        degree[c] = cordes_space_basis(space, parent[c])->degree;
    const cordes_space_spec spec = {.degree = degree, .partial = true};
    CORDES_TRY(cordes_space_create(ctx, fine.mesh, &spec, &fine.space));
    fine.u = CORDES_NEW(ctx, double, fine.space->ndof);
    CORDES_NEED(fine.u);
    CORDES_TRY(cordes_prolongation(ctx, fine.space, space, parent, &P));
    cordes_blocks_apply(P, 1, u, NULL, fine.u);
    CORDES_TRY(integrate_finely(ctx, improvement, fine.space, fine.u, parts));
    for (int64_t c = 0; c < n; c++)
        square[parent[c]] += parts[c];
done:
    cordes_blocks_free(P);
    cordes_refined_clear(&fine);
    free(parent);
    free(degree);
    free(parts);
    return status;
}

int cordes_verify_indicators(cordes_context *ctx, const cordes_space *space,
                             const cordes_improvement *improvement,
                             const double *u, double *indicator)
{
    int status;
    double *square = CORDES_ZEROS(ctx, double, space->nelem);
    CORDES_NEED(square);
    CORDES_TRY(integrate_finely(ctx, improvement, space, u, square));
    for (int64_t c = 0; c < space->nelem; c++)
        indicator[c] = fmax(indicator[c], square[c]);
done:
    free(square);
    return status;
}
