/* Both are read from the solution's present snapshot. */
#include "policy.h"

#include "base/threads.h"
#include "problem/hamiltonian.h"
#include "scheme/monotone/reconstruct.h"

#include <math.h>

/* The value at which a control's range is cut towards sign * inf, or NaN if no
 * node has it.  A cut is at exp(R) for a whole R >= CORDES_LOG_RANGE, and the
 * nodes that are on it agree. */
static double find_cut(const double *nodal, int64_t n, int64_t stride,
                       double sign)
{
    double top = 0;
    int64_t count = 0;
    for (int64_t i = 0; i < n; i++)
        top = fmax(top, sign * nodal[i * stride]);
    for (int64_t i = 0; i < n; i++)
        count += sign * nodal[i * stride] >= (1 - 1e-9) * top;
    return count > 1 && top > exp(CORDES_LOG_RANGE - 0.5) &&
                   fabs(remainder(log(top), 1)) < 0.01
               ? sign * top
               : NAN;
}

/* In a cell with a corner on a cut, the nearest node decides. */
void policy_find_singular(const cordes_solution *solution, const view *v,
                          const cordes_control *control, double *value)
{
    const cordes_tensor_grid *grid = solution->field.grid;
    if (!grid)
        return;
    const cordes_nodal_data data = {
        solution->snapshot->control + control->offset,
        .stride = cordes_problem_control_width(solution->problem)};
    for (int e = 0; e < 2; e++) {
        const double cut =
            control->infinite[e]
                ? find_cut(data.value, grid->size, data.stride, e ? 1 : -1)
                : NAN;
        if (isnan(cut))
            continue;
        CORDES_OMP(parallel for schedule(static))
        for (int64_t i = 0; i < v->nsite; i++) {
            const cordes_point point = view_point(v, i);
            int64_t corner[1 << CORDES_DIM_MAX];
            bool touches = false;
            for (int k = cordes_grid_corners(grid, &point, corner); k-- > 0;)
                touches |= data.value[corner[k] * data.stride] / cut > 0.5;
            const int64_t node =
                touches && !isinf(value[i])
                    ? cordes_grid_nearest_value(grid, &data, &point)
                    : -1;
            if (node >= 0)
                value[i] = data.value[node * data.stride] / cut > 0.5
                               ? copysign(INFINITY, cut)
                               : data.value[node * data.stride];
        }
    }
}

/* The border is where the multilinear interpolant of the nodes' decisions is
 * 1/2.  It parts the nodes as they decide, but without a staircase's corners.
 */
int policy_find_stopping(cordes_context *ctx, const cordes_solution *solution,
                         view *v)
{
    int status;
    const cordes_tensor_grid *grid = solution->field.grid;
    const cordes_grid_snapshot *now = solution->snapshot;
    if (!grid || !now->stop)
        return CORDES_OK;
    double *nodal = CORDES_NEW(ctx, double, grid->size);
    double *share = CORDES_NEW(ctx, double, v->nsite);
    CORDES_NEED(nodal && share);
    for (int64_t i = 0; i < grid->size; i++)
        nodal[i] = isnan(now->u[i]) ? NAN : (double)now->stop[i];
    CORDES_OMP(parallel for schedule(static))
    for (int64_t i = 0; i < v->nsite; i++) {
        const cordes_point point = view_point(v, i);
        share[i] = cordes_grid_interpolate(grid, nodal, 1, 1, &point);
    }
    status = view_mark_stopping(ctx, share, v);
done:
    free(nodal);
    free(share);
    return status;
}
