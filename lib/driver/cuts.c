/* The effect of the cuts is measured by a solve on a wider grid that has the
 * same nodes within them, so that the grid's own error cancels. */
#include "driver/cuts.h"

#include "driver/nodal_error.h"
#include "driver/pilot.h"

#include <math.h>

enum { CUT_ROUNDS = 14 };

/* Cut number 2 a + end is a state's, and the one after those is the controls'.
 */
static bool has_cut(const cordes_layout *layout, int cut)
{
    return cut < 2 * layout->dim
               ? layout->axis[cut / 2].cut[cut % 2]
               : cordes_problem_has_infinite_control(layout->problem);
}

static bool widen(cordes_layout *layout, int cut, double distance)
{
    if (cut < 2 * layout->dim)
        return cordes_axis_widen(&layout->axis[cut / 2], cut % 2, distance);
    layout->log_range += ceil(3 * distance);
    return layout->log_range < 36;
}

/* Move a cut for good, provided that a wider grid can still test it. */
static bool recede(cordes_layout *layout, int cut, double distance)
{
    cordes_layout moved = *layout;
    if (!widen(&moved, cut, distance))
        return false;
    cordes_layout test = moved;
    if (!widen(&test, cut, 0.3))
        return false;
    if (layout->dim >= 4 &&
        cut < 2 * layout->dim) /* more cells cost too much */
        cordes_axis_set_cells(
            &moved.axis[cut / 2],
            (double)cordes_axis_cells(&layout->axis[cut / 2]));
    *layout = moved;
    return true;
}

/* How a test widens the grid. */
typedef struct {
    double part; /* of the usual step */
    bool far;    /* and at least out to the axes' `far` */
} widening;

/* The solution with one cut, or all for -1, further out. */
static int solve_wider(cordes_context *ctx, cordes_grid_task *task,
                       cordes_grid_request request, int which, widening by,
                       cordes_grid_solution *wide)
{
    cordes_layout layout = *request.layout;
    for (int cut = 0; cut <= 2 * layout.dim; cut++) {
        if (!has_cut(&layout, cut) || (which >= 0 && cut != which))
            continue;
        cordes_axis_layout *axis =
            cut < 2 * layout.dim ? &layout.axis[cut / 2] : NULL;
        const bool linear = !axis || axis->map == CORDES_MAP_LINEAR;
        const bool moved = widen(
            &layout, cut, by.part * (linear && layout.dim < 4 ? 1.2 : 0.7));
        if (axis)
            axis->halved[cut % 2] = moved && by.part < 1;
        while (axis && by.far &&
               cordes_axis_extent(axis, cut % 2) < 0.8 * axis->far[cut % 2] &&
               widen(&layout, cut, 0.3))
            ;
    }
    request.layout = &layout;
    cordes_grid_solution_clear(wide);
    const int status = cordes_grid_solve(ctx, task, &request, wide);
    if (status != CORDES_ERROR_INPUT || !by.far)
        return status;
    cordes_clear(ctx); /* the data need not be finite so far out */
    return CORDES_OK;
}

/* Solve on the layout and on a wider one, by the same scheme.  Far out, coarse
 * cells may defeat the second-order one, and the widening is then reduced. */
static int solve_pair(cordes_context *ctx, cordes_grid_task *task,
                      cordes_grid_request *request, cordes_grid_solution *base,
                      cordes_grid_solution *wide, widening *by, bool by_chain)
{
    int status;
    const cordes_grid_request first = *request;
    cordes_grid_solution_clear(base);
    CORDES_TRY(by_chain ? cordes_grid_solve(ctx, task, request, base)
                        : cordes_pilot_solve(ctx, task, request, base));
    request->guess = base;
    CORDES_TRY(solve_wider(ctx, task, *request, -1, *by, wide));
    if (!wide->converged && by->far) {
        by->far = false;
        CORDES_TRY(solve_wider(ctx, task, *request, -1, *by, wide));
    }
    if (wide->converged || !request->second_order)
        return CORDES_OK;
    if (cordes_problem_horizon(task->problem) > 0) {
        const widening little = {.part = 0.25};
        CORDES_TRY(solve_wider(ctx, task, *request, -1, little, wide));
        if (wide->converged) {
            *by = little;
            return CORDES_OK;
        }
    }
    *request = first;
    cordes_grid_solution_clear(base);
    CORDES_TRY(cordes_grid_solve(ctx, task, request, base));
    request->guess = base;
    status = solve_wider(ctx, task, *request, -1, *by, wide);
done:
    return status;
}

/* A wider grid may change a value by a share of the allowed error.  That is
 * more with many states, whose very coarse grids overstate the effect.
 *
 * Where the data are flat, nothing changes until the grid reaches their next
 * break, so the first test goes far out. */
int cordes_cuts_settle(cordes_context *ctx, cordes_grid_task *task,
                       cordes_layout *layout, int64_t level,
                       const cordes_grid_solution *guess, cordes_cut_test *test)
{
    int status = CORDES_OK, ncut = 0;
    double before = INFINITY;
    bool by_chain = false;
    const double cut_share = layout->dim < 4 ? 0.03 : 0.3;
    cordes_grid_solution base = {0}, wide = {0};
    *test = (cordes_cut_test){test->error, .influence = test->influence};
    for (int cut = 0; cut <= 2 * layout->dim; cut++)
        ncut += has_cut(layout, cut);
    for (int64_t p = 0; p < task->nprobe; p++)
        test->error[p] = 0;
    for (int round = 0; ncut > 0; round++) {
        cordes_grid_request request = {layout, level, .guess = guess};
        widening by = {layout->dim < 5 ? 1 : 0.5,
                       layout->dim < 4 && level == cordes_pilot_level(layout)};
        CORDES_TRY(
            solve_pair(ctx, task, &request, &base, &wide, &by, by_chain));
        const double part = by.part;
        const bool valid = base.converged && wide.converged;
        const double distance =
            valid ? cordes_grid_distance(task, base.value, wide.value) / part
                  : INFINITY;
        for (int64_t p = 0; p < task->nprobe; p++)
            test->error[p] =
                valid ? 2 / part * fabs(base.value[p] - wide.value[p])
                      : INFINITY;
        if (valid)
            CORDES_TRY(cordes_nodal_compare_cuts(ctx, task, &base, &wide,
                                                 &test->influence));
        if (valid && task->scale == 0 && task->nprobe == 1 &&
            cordes_problem_horizon(task->problem) > 0)
            task->scale = fabs(*wide.value) / 2; /* which the pilot missed */
        test->negligible = round == 0 && distance < 1e-3;
        if (part * distance <= cut_share || !valid)
            break;

        /* The second-order scheme's value depends a little on its guess. */
        if (request.second_order && fabs(distance / before - 1) < 0.01) {
            by_chain = true;
            continue;
        }
        before = distance;

        /* Only the cuts that matter recede, or all if none does alone. */
        bool matters[2 * CORDES_DIM_MAX + 1] = {0}, any = false, moved = false;
        for (int cut = 0; cut <= 2 * layout->dim && ncut > 1 && layout->dim < 4;
             cut++) {
            if (!has_cut(layout, cut))
                continue;
            CORDES_TRY(solve_wider(ctx, task, request, cut, by, &wide));
            matters[cut] = !wide.value ||
                           cordes_grid_distance(task, base.value, wide.value) >
                               cut_share / ncut;
            any |= matters[cut];
        }
        for (int cut = 0; cut <= 2 * layout->dim && round < CUT_ROUNDS; cut++)
            if (has_cut(layout, cut) && (matters[cut] || !any))
                moved |= recede(layout, cut,
                                distance > 30 && layout->dim < 5 ? 0.7 : 0.35);
        test->moved |= moved;
        test->unsettled = !moved;
        if (!moved)
            break;
    }
    for (int64_t p = 0; p < task->nprobe && test->unsettled; p++)
        test->error[p] = INFINITY;
done:
    cordes_grid_solution_clear(&base);
    cordes_grid_solution_clear(&wide);
    return status;
}
