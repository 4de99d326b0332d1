/* The differences between solutions on two grids, node by node. */
#include "driver/nodal_error.h"

#include "base/threads.h"
#include "scheme/monotone/reconstruct.h"

#include <math.h>

/* A new array with the values of one grid at the nodes of another; but NaN
 * where `mask` is.  NULL on failure. */
static double *transfer(cordes_context *ctx, const cordes_tensor_grid *from,
                        const double *value, int degree,
                        const cordes_tensor_grid *to, const double *mask)
{
    enum { CHUNK = 1024 };
    const cordes_nodal_data data = {value, 1, .degree = degree};
    double *result = CORDES_NEW(ctx, double, to->size);
    if (!result)
        return NULL;
    CORDES_OMP(parallel for schedule(dynamic) if (to->size > 8 * CHUNK))
    for (int64_t first = 0; first < to->size; first += CHUNK)
        for (cordes_grid_index at = cordes_grid_index_of(to, first);
             at.node < CORDES_MIN(first + CHUNK, to->size);
             cordes_grid_advance(to, &at)) {
            const cordes_point point = cordes_grid_point(to, &at);
            result[at.node] = NAN;
            if (!isnan(mask[at.node]))
                cordes_grid_reconstruct(from, &data, &point, 0,
                                        &result[at.node]);
        }
    return result;
}

int cordes_nodal_extrapolate(cordes_context *ctx,
                             const cordes_grid_field *coarse, double gain,
                             bool extrapolate, cordes_grid_field *field)
{
    double *u = field->snapshot[field->count - 1].u;
    double *error = field->error =
        transfer(ctx, coarse->grid, coarse->snapshot[coarse->count - 1].u, 3,
                 field->grid, u);
    for (int64_t i = 0; error && i < field->grid->size; i++) {
        const double change = gain * (u[i] - error[i]);
        u[i] += extrapolate && isfinite(change) ? change : 0;
        error[i] = fabs(change);
    }
    return ctx->status;
}

/* An ergodic problem's u is relative to its value at the start. */
int cordes_nodal_compare_cuts(cordes_context *ctx, const cordes_grid_task *task,
                              const cordes_grid_solution *base,
                              const cordes_grid_solution *wide,
                              cordes_grid_field *influence)
{
    int status;
    const cordes_tensor_grid *grid = base->grid;
    const int64_t anchor = cordes_grid_nearest(grid, task->probe);
    cordes_grid_field_clear(influence);
    CORDES_TRY(cordes_tensor_grid_create(ctx, grid->problem, grid->n,
                                         (const double *const *)grid->line,
                                         grid->period, &influence->grid));
    double *change = influence->cut_error =
        transfer(ctx, wide->grid, wide->u, 1, grid, base->u);
    CORDES_NEED(change);
    const double offset = cordes_problem_story(task->problem)->ergodic
                              ? change[anchor] - base->u[anchor]
                              : 0;
    for (int64_t i = 0; i < grid->size; i++)
        change[i] = fabs(change[i] - base->u[i] - offset);
done:
    return status;
}

/* A change counts if it is well beyond the accuracy: of u at the node or, where
 * u is near 0, of a small part of its spread. */
int cordes_nodal_add_cuts(cordes_context *ctx, const cordes_grid_task *task,
                          const cordes_grid_field *influence,
                          cordes_grid_field *field)
{
    if (!influence->cut_error || !field->count)
        return CORDES_OK;
    const double *u = field->snapshot[field->count - 1].u;
    double *change = field->cut_error =
        transfer(ctx, influence->grid, influence->cut_error, 1, field->grid, u);
    for (int64_t i = 0; change && i < field->grid->size; i++) {
        const double scale = fmax(fabs(u[i]), 1e-3 * task->spread);
        if (field->error && change[i] > 0)
            field->error[i] += change[i];
        if (!(change[i] > fmin(10 * task->accuracy, 0.1) * scale &&
              isfinite(change[i])))
            change[i] = 0;
    }
    return ctx->status;
}
