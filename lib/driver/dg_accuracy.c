/* The way across the table of solves.  Of the errors in space and in time, the
 * larger is lowered next.  That leaves the other's bound stale, and the solves
 * that renew it are made only when it decides something. */
#include "driver/dg_accuracy.h"

#include "driver/dg_table.h"
#include "linalg/vector.h"
#include "mesh/geometry.h"

#include <stdio.h>

enum {
    FAILURES_MAX = 5,
    FIXED_DEGREE = 5, /* on a fixed grid */
    NOTHING = -1      /* is left to attend to */
};

/* Unknowns times time steps, in one solve: some hours of work. */
static const double work_max = 2e9;

/* With a singular solution and more unknowns than this, the monotone scheme is
 * the faster.  So it is if the steps in time show no order of 2 by this many.
 */
static const double trial_dofs = 1e4, trial_steps = 24;

typedef struct {
    cordes_grid_task *task;
    const cordes_dg_accuracy_options *options;
    cordes_accuracy_result *result;
    cordes_dg_table *table;
    int failures; /* of Newton's method */

    /* For each probe: its exit's value if it is on the boundary, or else NaN;
     * and the answer there, with its bound. */
    double *exit, *value, *error;
} solver;

#define GIVE_UP(s, ...) \
    snprintf((s)->result->failure, sizeof(s)->result->failure, __VA_ARGS__)

static double root_mean_square(int64_t n, const double *x)
{
    return sqrt(cordes_dot(n, x, x) / (double)n);
}

/* A part of the error, over what the accuracy allows; at most 1 is enough. */
static double shortfall(const solver *s, const double *part)
{
    const cordes_grid_task *task = s->task;
    const int64_t n = task->mean_square ? task->nprobe : 1;
    double most = 0;
    for (int64_t p = 0; p < task->nprobe; p += n) {
        const double size = root_mean_square(n, part + p),
                     all = root_mean_square(n, s->error + p);
        if (size > 0 && all > 0)
            most = fmax(most,
                        size / cordes_grid_allowance(task, s->value, p, all));
    }
    return most;
}

/* The least error that the accuracy allows at a probe. */
static double least_allowance(const solver *s)
{
    double least = INFINITY;
    for (int64_t p = 0; p < (s->task->mean_square ? 1 : s->task->nprobe); p++)
        if (isnan(s->exit[p]))
            least = fmin(least, cordes_grid_allowance(s->task, s->value, p,
                                                      s->error[p]));
    return least;
}

/* The spread of u about the first probe, on the low side.  A discount or a time
 * step keeps the state within a distance of about 1 / sqrt(lambda). */
static double spread_of(const cordes_dg_table *table)
{
    const double *value = cordes_dg_table_values(table);
    double sum = 0, weights = 0;
    for (int64_t q = table->task->nprobe; q < table->npoint; q++) {
        double distance = 0;
        for (int a = 0; a < cordes_problem_dim(table->task->problem); a++)
            distance =
                hypot(distance, table->point[q].x[a] - table->point->x[a]);
        const double weight = exp(-distance * sqrt(table->last.lambda));
        sum += weight * (value[q] - *value) * (value[q] - *value);
        weights += weight;
    }
    return weights > 0 ? 0.5 * sqrt(sum / weights) : 0;
}

/* Make the table's present entry the answer. */
static void adopt(cordes_context *ctx, solver *s)
{
    cordes_grid_task *task = s->task;
    cordes_accuracy_result *result = s->result;
    cordes_dg_table *table = s->table;
    const double *value = cordes_dg_table_values(table);
    task->spread = spread_of(table);
    for (int64_t p = 0; p < task->nprobe; p++) {
        const bool inside = isnan(s->exit[p]);
        s->value[p] = inside ? value[p] + table->shift[p] : s->exit[p];
        s->error[p] = inside ? table->error[CORDES_IN_SPACE][p] +
                                   table->error[CORDES_IN_TIME][p]
                             : 0;
    }
    result->value = *s->value;
    result->error =
        root_mean_square(task->mean_square ? task->nprobe : 1, s->error);
    result->dofs = table->last.discretisation->space->ndof;
    result->time_steps = table->last.time_steps;
    cordes_log(ctx, CORDES_LOG_PROGRESS,
               "%lld unknowns: value %.8g, error %.1e", (long long)result->dofs,
               result->value, result->error);
}

static int renew(cordes_context *ctx, solver *s, int kind)
{
    const int status = cordes_dg_table_renew(ctx, s->table, kind);
    if (!status)
        adopt(ctx, s);
    return status;
}

/* From here on, the iterations are to leave a small part of what is allowed. */
static int advance(cordes_context *ctx, solver *s, int kind)
{
    cordes_dg_table *table = s->table;
    const int status = cordes_dg_table_advance(ctx, table, kind);
    if (status || !cordes_dg_table_values(table)) {
        s->failures++;
        return status;
    }
    adopt(ctx, s);
    const double excess = table->last.noise / (0.01 * least_allowance(s));
    if (excess > 2)
        table->tolerance = fmax(1e-14, table->tolerance / excess);
    return CORDES_OK;
}

/* If Newton's method has failed, the mesh may be too coarse for the drift. */
static cordes_dg_enrichment choose_enrichment(const solver *s)
{
    const cordes_dg_table *table = s->table;
    const cordes_dg_space *space = &table->space[table->row];
    if (table->limits->cells || !cordes_dg_table_values(table))
        return (cordes_dg_enrichment){.split = !table->limits->cells};
    const double allowance = least_allowance(s);
    const double error = *table->error[CORDES_IN_SPACE];
    return (cordes_dg_enrichment){
        .split = table->missed > 0.1 * allowance ||
                 !cordes_dg_degree_pays(s->task->problem,
                                        table->row ? space - 1 : NULL, space),
        .indicator = table->evolves ? NULL : table->last.indicator,
        .negligible =
            fmax(0.3 * allowance, isfinite(error) ? 0.05 * error : 0)};
}

/* Whether the monotone scheme is likely to finish first.  In the plane the
 * first split is cheap, and tells a singular solution from one that is
 * unresolved; each further split takes 4 times the unknowns, and lowers the
 * bound by 8. */
static bool is_outrun(const solver *s, int kind, bool split)
{
    const cordes_dg_table *table = s->table;
    const cordes_dg_space *space = &table->space[table->row];
    const double work =
        (double)space->discretisation.space->ndof * (table->evolves ? 4 : 1);
    if (s->failures > 0)
        return true;
    if (kind == CORDES_IN_TIME)
        return (double)table->last.time_steps >= trial_steps &&
               table->order < 1.5;
    if (!split || (space->gain >= CORDES_DG_FAST_GAIN && space->degree > 3))
        return false;
    if (space->discretisation.mesh->dim == 3 || 4 * work > trial_dofs)
        return true;
    return (space->splits > 0 || table->evolves) &&
           shortfall(s, table->error[CORDES_IN_SPACE]) >
               pow(trial_dofs / work, 1.5);
}

/* Move to the next row or column; if that cannot be, the result says why. */
static int move_on(cordes_context *ctx, solver *s, int kind)
{
    cordes_dg_table *table = s->table;
    const cordes_accuracy_options *limits = table->limits;
    const cordes_dg_space *space = &table->space[table->row];
    const cordes_dg_enrichment enrichment = choose_enrichment(s);
    const int row = table->row + (kind == CORDES_IN_SPACE),
              column = table->column + (kind == CORDES_IN_TIME);
    if (s->options->on_trial && is_outrun(s, kind, enrichment.split))
        GIVE_UP(s, "the monotone scheme is faster");
    else if (s->failures == FAILURES_MAX)
        GIVE_UP(s, "Newton's method does not converge on the DG scheme");
    else if (limits->cells && space->degree == FIXED_DEGREE)
        GIVE_UP(s, "the fixed grid is too coarse for it");
    else if (row == CORDES_DG_ROWS || column == CORDES_DG_COLUMNS)
        GIVE_UP(s, "the DG scheme converges too slowly");
    else if (table->row > 0 && shortfall(s, s->error) > 1 &&
             table->tolerance <= 1e-14 &&
             table->last.noise > least_allowance(s))
        GIVE_UP(s, "rounding errors stand in the way");
    if (*s->result->failure)
        return CORDES_OK;
    const int status =
        kind == CORDES_IN_SPACE
            ? cordes_dg_space_next(ctx, space, &enrichment, &table->space[row])
            : CORDES_OK;
    if (status) {
        GIVE_UP(s, "%.300s", ctx->message);
        cordes_clear(ctx);
        return CORDES_OK;
    }
    const int64_t dofs = table->space[row].discretisation.space->ndof;
    const double steps = (double)cordes_dg_table_steps(table, column);
    if (limits->max_dofs && !limits->cells && dofs > limits->max_dofs) {
        GIVE_UP(s, "a finer space would have more unknowns than %s",
                cordes_name_option(ctx, "max-dofs").text);
    } else if (!limits->cells && (double)dofs * fmax(steps, 100) > work_max) {
        GIVE_UP(s, "a finer space or time step would take too long");
    } else {
        table->row = row;
        table->column = column;
        return advance(ctx, s, kind);
    }
    return CORDES_OK;
}

/* The kind of error to attend to next.  Even if every probe is on the boundary,
 * the controls and the stored solution need a few spaces. */
static int next_concern(const solver *s)
{
    const cordes_dg_table *table = s->table;
    const bool fixed = table->limits->cells;
    if (!cordes_dg_table_values(table) || table->row < FIXED_DEGREE - 2)
        return CORDES_IN_SPACE;
    const bool enough = shortfall(s, s->error) <= 1;
    if (!enough && !fixed)
        return shortfall(s, table->error[CORDES_IN_SPACE]) >=
                       shortfall(s, table->error[CORDES_IN_TIME])
                   ? CORDES_IN_SPACE
                   : CORDES_IN_TIME;
    for (int kind = CORDES_IN_SPACE; kind <= CORDES_IN_TIME; kind++)
        if (table->stale[kind])
            return kind;
    return enough ? NOTHING : CORDES_IN_SPACE;
}

static int converge(cordes_context *ctx, solver *s)
{
    int status;
    cordes_dg_table *table = s->table;
    CORDES_TRY(advance(ctx, s, CORDES_IN_SPACE));
    while (!*s->result->failure && !s->result->converged) {
        const int kind = next_concern(s);
        if (kind == NOTHING && table->verified)
            s->result->converged = true;
        else if (kind == NOTHING)
            CORDES_TRY(cordes_dg_table_verify(ctx, table));
        else if (table->stale[kind] && cordes_dg_table_values(table))
            CORDES_TRY(renew(ctx, s, kind));
        else
            CORDES_TRY(move_on(ctx, s, kind));
    }
    if (s->options->on_trial || !cordes_dg_table_values(table))
        goto done;
    if (!table->verified)
        CORDES_TRY(cordes_dg_table_verify(ctx, table));
    for (int kind = CORDES_IN_SPACE; kind <= CORDES_IN_TIME; kind++)
        if (table->stale[kind])
            CORDES_TRY(renew(ctx, s, kind));
done:
    return status;
}

/* Whether a point of a convex mesh is on its boundary, to rounding. */
static bool is_on_boundary(const cordes_mesh *mesh, const double x[3])
{
    const cordes_box box = cordes_box_around(mesh, mesh->nvertex, NULL);
    const double slack = CORDES_MESH_ROUNDING * cordes_box_magnitude(&box);
    for (int64_t f = 0; f < mesh->nface; f++) {
        int64_t vertex[4];
        double normal[3];
        if (mesh->face[f].cell[1] >= 0)
            continue;
        cordes_face_vertices(mesh, f, vertex);
        cordes_face_normal(mesh, f, normal);
        if (cordes_height(normal, mesh->x[*vertex], x) >= -slack)
            return true;
    }
    return false;
}

/* The scheme meets the boundary data only weakly, but there they are the value.
 */
static int find_exits(cordes_context *ctx, solver *s)
{
    int status = CORDES_OK;
    const cordes_problem *problem = s->task->problem;
    const cordes_formula *g = cordes_problem_boundary(problem);
    const cordes_mesh *mesh = s->table->space->discretisation.mesh;
    const double t = cordes_problem_evolution(problem) == CORDES_INITIAL
                         ? cordes_problem_horizon(problem)
                         : 0;
    for (int64_t p = 0; p < s->task->nprobe && !status; p++) {
        const double *at = s->task->probe[p].x;
        const double x[3] = {at[0], at[1], mesh->dim == 3 ? at[2] : 0};
        s->exit[p] = is_on_boundary(mesh, x) ? 0 : NAN;
        if (s->exit[p] == 0 && g)
            status = cordes_formula_eval(
                ctx, g, 1, (const double *[]){x, x + 1, x + 2, &t},
                (double *[CORDES_JET_MAX]){&s->exit[p]});
    }
    return status;
}

static int check_first_space(cordes_context *ctx, const solver *s)
{
    const cordes_accuracy_options *limits = s->options->limits;
    const int64_t dofs = s->table->space->discretisation.space->ndof;
    if (s->options->on_trial && 10 * (double)dofs > trial_dofs)
        return CORDES_FAIL(ctx, CORDES_ERROR_UNCONVERGED,
                           "the mesh is too fine for high degrees");
    if (limits->max_dofs && !limits->cells && dofs > limits->max_dofs)
        return CORDES_FAIL(ctx, CORDES_ERROR_UNCONVERGED,
                           "the first space has %lld unknowns, more than %s",
                           (long long)dofs,
                           cordes_name_option(ctx, "max-dofs").text);
    return CORDES_OK;
}

int cordes_dg_solve_to_accuracy(cordes_context *ctx, cordes_grid_task *task,
                                const cordes_dg_accuracy_options *options,
                                cordes_run *run, cordes_accuracy_result *result)
{
    int status;
    solver s = {task, options, result,
                .exit = CORDES_ZEROS(ctx, double, 3 * task->nprobe)};
    *result = (cordes_accuracy_result){.value = NAN, .error = INFINITY};
    CORDES_NEED(s.exit);
    s.value = s.exit + task->nprobe;
    s.error = s.value + task->nprobe;
    CORDES_TRY(cordes_dg_table_create(
        ctx, task, options->limits, run->solution.discretisation.mesh,
        options->nsample, options->sample, &s.table));
    CORDES_TRY(check_first_space(ctx, &s));
    CORDES_TRY(find_exits(ctx, &s));
    status = converge(ctx, &s);
    if (status && status != CORDES_ERROR_INPUT && result->dofs > 0) {
        GIVE_UP(&s, "%.300s", ctx->message);
        cordes_clear(ctx);
        status = CORDES_OK;
    }
    const bool interrupted = task->interrupt && *task->interrupt;
    if (status || (options->on_trial && !result->converged && !interrupted))
        goto done;
    if (!s.table->last.u)
        CORDES_TRY(
            CORDES_FAIL(ctx, CORDES_ERROR_UNCONVERGED, "%s", result->failure));
    if (!task->mean_square)
        CORDES_TRY(cordes_dg_controls(ctx, &s.table->last, task->probe,
                                      result->control));
    status = cordes_dg_table_hand_over(ctx, s.table, run);
done:
    cordes_dg_table_free(s.table);
    free(s.exit);
    return status;
}
