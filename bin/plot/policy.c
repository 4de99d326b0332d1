/* A region is known only by the nodes that are in it.  They vote 1, and the
 * others -1; its border is where the interpolant of the smoothed votes is 0.
 * That parts the nodes as they decide, but it is no staircase. */
#include "policy.h"

#include "base/threads.h"
#include "problem/hamiltonian.h"
#include "scheme/monotone/reconstruct.h"

#include <math.h>

enum { PASSES = 4 };                   /* of smoothing, along each axis */
static const double least_vote = 0.06; /* so a thin region stays in sight */

/* A control that is beyond this part of its cut counts as infinite. */
static const double on_cut = 0.5;

/* Average along state a, but keep each node's sign.  NaN is outside. */
static void smooth(const cordes_tensor_grid *grid, int a, const double *from,
                   double *to)
{
    const int64_t n = grid->n[a], stride = grid->stride[a];
    for (int64_t i = 0; i < grid->size; i++) {
        double sum = 2 * from[i];
        for (int step = -1; step <= 1; step += 2) {
            const int64_t here = i / stride % n, there = here + step;
            const double other =
                grid->period[a] > 0 || (there >= 0 && there < n)
                    ? from[i + ((there + n) % n - here) * stride]
                    : NAN;
            sum += isnan(other) ? from[i] : other;
        }
        to[i] = from[i] > 0   ? fmax(sum / 4, least_vote)
                : from[i] < 0 ? fmin(sum / 4, -least_vote)
                              : NAN;
    }
}

/* Set *result to a new array that is positive at the sites in the region.  This
 * overwrites the nodes' votes. */
static int count_votes(cordes_context *ctx, const cordes_tensor_grid *grid,
                       const view *v, double *vote, double **result)
{
    int status = CORDES_OK;
    double *half = CORDES_NEW(ctx, double, grid->size);
    double *at_site = *result = CORDES_NEW(ctx, double, v->nsite);
    CORDES_NEED(half && at_site);
    for (int pass = 0; v->naxis == 2 && pass < PASSES; pass++) {
        smooth(grid, v->state[0], vote, half);
        smooth(grid, v->state[1], half, vote);
    }
    CORDES_OMP(parallel for schedule(static))
    for (int64_t i = 0; i < v->nsite; i++) {
        const cordes_point point = view_point(v, i);
        at_site[i] = cordes_grid_interpolate(grid, vote, 1, 1, &point);
    }
done:
    free(half);
    return status;
}

/* The value at which a control's range is cut towards end e, or NaN if no node
 * has it.  A cut is at exp(R) for a whole R >= CORDES_LOG_RANGE, or at half
 * that if both ends are infinite; and the nodes that are on it agree. */
static double find_cut(const cordes_control *control, int e,
                       const double *nodal, int64_t n, int64_t stride)
{
    const double sign = e ? 1 : -1;
    double top = 0;
    int64_t count = 0;
    for (int64_t i = 0; i < n; i++)
        top = fmax(top, sign * nodal[i * stride]);
    for (int64_t i = 0; i < n; i++)
        count += sign * nodal[i * stride] >= (1 - 1e-9) * top;
    const double R = log(control->infinite[!e] ? 2 * top : top);
    return count > 1 && R > CORDES_LOG_RANGE - 0.5 && fabs(R - round(R)) < 0.01
               ? sign * top
               : NAN;
}

/* In cells with a corner on a cut, interpolate between the other corners. */
static void leave_out_cuts(const cordes_tensor_grid *grid, const view *v,
                           const double *finite, double *value)
{
    CORDES_OMP(parallel for schedule(static))
    for (int64_t i = 0; i < v->nsite; i++) {
        const cordes_point point = view_point(v, i);
        int64_t corner[1 << CORDES_DIM_MAX];
        bool touches = false;
        for (int k = cordes_grid_corners(grid, &point, corner); k-- > 0;)
            touches |= isnan(finite[corner[k]]);
        const double other =
            touches ? cordes_grid_interpolate(grid, finite, 1, 1, &point) : NAN;
        value[i] = isnan(other) ? value[i] : other;
    }
}

int policy_find_singular(cordes_context *ctx, const cordes_solution *solution,
                         const view *v, const cordes_control *control,
                         double *value)
{
    int status = CORDES_OK;
    const cordes_tensor_grid *grid = solution->field.grid;
    if (!grid)
        return status;
    const double *nodal = solution->snapshot->control + control->offset;
    const int64_t stride = cordes_problem_control_width(solution->problem);
    double cut[2], *region = NULL;
    for (int e = 0; e < 2; e++)
        cut[e] = control->infinite[e]
                     ? find_cut(control, e, nodal, grid->size, stride)
                     : NAN;
    if (isnan(cut[0]) && isnan(cut[1]))
        return status;
    double *work = CORDES_NEW(ctx, double, grid->size);
    CORDES_NEED(work);
    for (int64_t i = 0; i < grid->size; i++) {
        const double x = nodal[i * stride];
        work[i] = x / cut[0] > on_cut || x / cut[1] > on_cut ? NAN : x;
    }
    leave_out_cuts(grid, v, work, value);
    for (int e = 0; e < 2; e++) {
        if (isnan(cut[e]))
            continue;
        for (int64_t i = 0; i < grid->size; i++) {
            const double x = nodal[i * stride];
            work[i] = isnan(x) ? NAN : x / cut[e] > on_cut ? 1 : -1;
        }
        free(region);
        CORDES_TRY(count_votes(ctx, grid, v, work, &region));

        /* Beside a boundary whose value is given, no corner may have a vote. */
        for (int64_t i = 0; i < v->nsite; i++)
            if (region[i] > 0 || value[i] / cut[e] > on_cut)
                value[i] = copysign(INFINITY, cut[e]);
    }
done:
    free(work);
    free(region);
    return status;
}

int policy_find_stopping(cordes_context *ctx, const cordes_solution *solution,
                         view *v)
{
    int status;
    const cordes_tensor_grid *grid = solution->field.grid;
    const cordes_grid_snapshot *now = solution->snapshot;
    if (!grid || !now->stop)
        return CORDES_OK;
    double *vote = CORDES_NEW(ctx, double, grid->size), *region = NULL;
    CORDES_NEED(vote);
    for (int64_t i = 0; i < grid->size; i++)
        vote[i] = isnan(now->u[i]) ? NAN : now->stop[i] ? 1 : -1;
    CORDES_TRY(count_votes(ctx, grid, v, vote, &region));
    status = view_mark_stopping(ctx, region, v);
done:
    free(vote);
    free(region);
    return status;
}
