/* The solves form a table, with a row for each space and a column for each
 * number of time steps.  The last solve's column bounds its error in space, and
 * its row gives the limit in time, with a bound.  Whichever error is the larger
 * is lowered next.  That leaves the other's bound stale, and the solves that
 * renew it are made only when it decides something. */
#include "driver/dg_accuracy.h"

#include "driver/dg_bound.h"
#include "driver/dg_spaces.h"
#include "linalg/vector.h"
#include "mesh/geometry.h"
#include "solve/extrapolate.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

enum {
    SPACES_MAX = 48,
    COLUMNS_MAX = 28,
    WINDOW_MAX = 12, /* the spaces that a bound may look at */
    FAILURES_MAX = 5,
    FIXED_DEGREE = 5
};

/* Unknowns times time steps, in one solve: some hours of work. */
static const double work_max = 2e9;

enum { SPACE, TIME };

typedef struct {
    cordes_grid_task *task;
    const cordes_dg_accuracy_options *options;
    cordes_accuracy_result *result;
    bool evolves;
    int64_t npoint;
    cordes_point *point; /* the probes, and then the samples */
    double tolerance;    /* of the next solves */

    cordes_dg_space space[SPACES_MAX];
    cordes_dg_record record[SPACES_MAX][COLUMNS_MAX];
    bool tried[SPACES_MAX][COLUMNS_MAX];
    int row, column; /* of the last solve */
    int failures;

    /* The finest solve that converged, and the one before it in its row. */
    cordes_dg_solution last, previous;
    bool verified; /* `missed` is up to date */
    double missed; /* the error from data between the quadrature points */

    /* For each probe: its exit's value if it is on the boundary, or NaN; the
     * way from `last` to the limit in time; that limit; and the bounds. */
    double *exit, *shift, *limit, *error[2], *total;
    bool stale[2];
    double order; /* by which the first probe was extrapolated, or 0 */
} solver;

#define GIVE_UP(s, ...) \
    snprintf((s)->result->failure, sizeof(s)->result->failure, __VA_ARGS__)

/* 4, 6, 8, 12, 16, ...; or those parts of a fixed number. */
static int64_t steps_of(const solver *s, int column)
{
    const cordes_accuracy_options *limits = s->options->limits;
    const int64_t steps = (int64_t)(4 + 2 * (column % 2)) << column / 2;
    if (!s->evolves || !limits->cells)
        return s->evolves ? steps : 0;
    const int64_t all =
        limits->steps ? limits->steps : (*limits->cells + 3) / 4;
    return CORDES_MAX(1, (all * steps + 6) / 12);
}

/* Fill in an entry of the table.  The solution goes to *solution if it has
 * converged. */
static int solve(cordes_context *ctx, solver *s, int row, int column,
                 const double *guess, cordes_dg_solution *solution)
{
    cordes_dg_space *space = &s->space[row];
    const cordes_dg_request request = {.discretisation = &space->discretisation,
                                       .steps = steps_of(s, column),
                                       .guess = guess,
                                       .tolerance = s->tolerance,
                                       .npoint = s->npoint,
                                       .point = s->point};
    const cordes_formula *start = cordes_problem_start(s->task->problem);
    cordes_dg_solution next = {0};
    if (s->last.scheme)
        s->last.scheme->methods->release(s->last.scheme);
    const int status = cordes_dg_solve(ctx, s->task, &request, &next);
    s->tried[row][column] = true;
    if (next.converged) {
        s->record[row][column] = (cordes_dg_record){
            next.value, next.norms.estimate,
            100 * (next.norms.rounding + s->tolerance * next.norms.size),
            next.noise,
            start && cordes_formula_is_piecewise(start)
                ? ldexp(space->degree, space->splits)
                : 0};
        next.value = NULL;
    }
    if (next.converged && solution) {
        cordes_dg_solution_clear(solution);
        *solution = next;
    } else {
        cordes_dg_solution_clear(&next);
    }
    return status;
}

static int bound_in_space(cordes_context *ctx, solver *s)
{
    int status = CORDES_OK, n = 0;
    const int64_t nprobe = s->task->nprobe;
    const cordes_dg_record *record[WINDOW_MAX];
    bool enough = false;
    for (int row = s->row; row >= 0 && n < WINDOW_MAX && !enough; row--) {
        if (!s->tried[row][s->column])
            CORDES_TRY(solve(ctx, s, row, s->column, NULL, NULL));
        if (!s->record[row][s->column].value)
            break;
        record[n++] = &s->record[row][s->column];
        enough = cordes_dg_records_suffice(n, record);
    }
    if (enough)
        cordes_dg_bound(n, record, nprobe, s->npoint - nprobe, s->error[SPACE]);
    for (int64_t p = 0; p < nprobe; p++)
        s->error[SPACE][p] =
            enough ? s->error[SPACE][p] + s->space[s->row].unseen + s->missed
                   : INFINITY;
    s->stale[SPACE] = false;
done:
    return status;
}

/* With a fixed number of steps the answer is their own. */
static int bound_in_time(cordes_context *ctx, solver *s)
{
    int status = CORDES_OK, first = s->column;
    const cordes_dg_record *record = s->record[s->row];
    const bool fixed = s->options->limits->cells;
    double level[COLUMNS_MAX], value[COLUMNS_MAX], noise = record[first].noise;
    for (; first > 0 && steps_of(s, first - 1) < steps_of(s, first); first--) {
        if (!s->tried[s->row][first - 1] &&
            s->column - first < CORDES_SEQUENCE_MIN - 1)
            CORDES_TRY(solve(ctx, s, s->row, first - 1, NULL,
                             first == s->column ? &s->previous : NULL));
        if (!record[first - 1].value)
            break;
        if (first == s->column)
            noise = fmax(noise, record[first - 1].noise);
    }
    const int n = s->column - first + 1;
    for (int64_t p = 0; p < s->task->nprobe; p++) {
        for (int k = 0; k < n; k++) {
            level[k] = (double)steps_of(s, first + k);
            value[k] = record[first + k].value[p];
        }
        const cordes_limit limit = cordes_extrapolate(n, level, value, noise);
        const double shift = limit.value - record[s->column].value[p];
        s->shift[p] = fixed ? 0 : shift;
        s->error[TIME][p] = limit.error + (fixed ? fabs(shift) : 0);
        if (p == 0)
            s->order = fixed ? 0 : limit.order;
    }
    s->stale[TIME] = false;
done:
    return status;
}

static double root_mean_square(int64_t n, const double *x)
{
    return sqrt(cordes_dot(n, x, x) / (double)n);
}

/* The error over what the accuracy allows; at most 1 is enough. */
static double shortfall(const solver *s, const double *error)
{
    const cordes_grid_task *task = s->task;
    double most = 0;
    for (int64_t p = 0; p < (task->mean_square ? 1 : task->nprobe); p++) {
        const bool mean = task->mean_square;
        const double part =
            mean ? root_mean_square(task->nprobe, error) : error[p];
        const double all =
            mean ? root_mean_square(task->nprobe, s->total) : s->total[p];
        if (part > 0 && all > 0)
            most = fmax(most,
                        part / cordes_grid_allowance(task, s->limit, p, all));
    }
    return most;
}

/* The spread of u about the first probe.  With the discount or the time steps,
 * the state is felt over a distance of 1 / sqrt(lambda). */
static double spread_of(const solver *s, const double *value)
{
    const int dim = cordes_problem_dim(s->task->problem);
    double sum = 0, weights = 0;
    for (int64_t q = s->task->nprobe; q < s->npoint; q++) {
        double distance = 0;
        for (int a = 0; a < dim; a++)
            distance = hypot(distance, s->point[q].x[a] - s->point->x[a]);
        const double weight = exp(-distance * sqrt(s->last.lambda));
        sum += weight * (value[q] - *value) * (value[q] - *value);
        weights += weight;
    }
    return weights > 0 ? 0.5 * sqrt(sum / weights) : 0;
}

/* The least error that the accuracy allows at a probe. */
static double least_allowance(const solver *s)
{
    double least = INFINITY;
    for (int64_t p = 0; p < (s->task->mean_square ? 1 : s->task->nprobe); p++)
        if (isnan(s->exit[p]))
            least = fmin(least, cordes_grid_allowance(s->task, s->limit, p,
                                                      s->last.noise));
    return least;
}

/* Make the last solve the answer. */
static void adopt(cordes_context *ctx, solver *s)
{
    cordes_grid_task *task = s->task;
    cordes_accuracy_result *result = s->result;
    const double *value = s->record[s->row][s->column].value;
    task->spread = spread_of(s, value);
    for (int64_t p = 0; p < task->nprobe; p++) {
        const bool inside = isnan(s->exit[p]);
        s->limit[p] = inside ? value[p] + s->shift[p] : s->exit[p];
        s->total[p] = inside ? s->error[SPACE][p] + s->error[TIME][p] : 0;
    }
    result->value = *s->limit;
    result->error = task->mean_square ? root_mean_square(task->nprobe, s->total)
                                      : *s->total;
    result->dofs = s->last.discretisation->space->ndof;
    result->time_steps = s->last.time_steps;
    cordes_log(ctx, getenv("DGV") ? CORDES_LOG_INFO : CORDES_LOG_PROGRESS,
               "%lld unknowns: value %.8g, error %.1e", (long long)result->dofs,
               result->value, result->error);
    if (getenv("DGV")) fprintf(stderr, "  p %d splits %d steps %d est %.2e space %.1e time %.1e noise %.1e unseen %.1e missed %.1e tol %.1e its %d at %.3f\n", s->space[s->row].degree, s->space[s->row].splits, (int)result->time_steps, s->last.norms.estimate, *s->error[0], *s->error[1], s->last.noise, s->space[s->row].unseen, s->missed, s->tolerance, (int)task->iterations, (double)clock()/1e6);
}

/* Look for data that lie between the quadrature points: where a much finer rule
 * finds a far larger residual.  It acts on a value as a source does. */
static int verify(cordes_context *ctx, solver *s)
{
    cordes_scheme *scheme = s->last.scheme;
    const cordes_dg_space *space = &s->space[s->row];
    double estimate, *indicator = s->last.indicator;
    const int status =
        scheme->methods->verify(ctx, scheme, s->last.u, &estimate);
    const double *finer = scheme->methods->indicators(scheme);
    s->missed = 0;
    for (int64_t c = 0; !status && c < scheme->own_cells; c++) {
        if (finer[c] > 4 * indicator[c])
            s->missed += 0.1 * space->degree * space->degree *
                         cordes_dg_cell_error(space, c, finer[c]);
        indicator[c] = finer[c];
    }
    s->verified = true;
    return status;
}

static int renew(cordes_context *ctx, solver *s, int kind)
{
    const int status =
        kind == SPACE ? bound_in_space(ctx, s) : bound_in_time(ctx, s);
    if (!status)
        adopt(ctx, s);
    return status;
}

/* Solve at the table's present entry, which is new in its row or its column. */
static int advance(cordes_context *ctx, solver *s, int kind)
{
    int status = CORDES_OK;
    cordes_dg_solution next = {0};
    double *guess = NULL;
    if (!s->evolves && s->row > 0 && s->record[s->row - 1][0].value)
        CORDES_TRY(cordes_dg_space_prolong(
            ctx, &s->space[s->row - 1], &s->space[s->row], s->last.u, &guess));
    CORDES_TRY(solve(ctx, s, s->row, s->column, guess, &next));
    s->failures += !next.converged;
    if (!next.converged)
        goto done;
    cordes_dg_solution_clear(&s->previous);
    if (kind == TIME)
        s->previous = s->last;
    else
        cordes_dg_solution_clear(&s->last);
    s->last = next;
    s->verified = s->evolves;
    s->stale[!kind] = s->evolves;
    if (s->missed > 0)
        CORDES_TRY(verify(ctx, s));
    CORDES_TRY(renew(ctx, s, kind));

    /* The iterations are to leave a small part of what is allowed. */
    if (s->last.noise > 0.02 * least_allowance(s))
        s->tolerance = fmax(
            1e-14, s->tolerance * 0.01 * least_allowance(s) / s->last.noise);
done:
    free(guess);
    return status;
}

static cordes_dg_enrichment choose_enrichment(const solver *s)
{
    const cordes_dg_record *record = &s->record[s->row][s->column];
    const cordes_dg_record *before =
        s->row > 0 ? &s->record[s->row - 1][s->column] : NULL;
    if (s->options->limits->cells)
        return (cordes_dg_enrichment){0};
    if (!record->value)
        return (cordes_dg_enrichment){.split = true};
    const bool compares = before && before->value;
    const double gain = record->estimate <= record->floor ? INFINITY
                        : compares ? before->estimate / record->estimate
                                   : 0;
    const bool raise =
        s->missed <= 0.1 * least_allowance(s) &&
        cordes_dg_degree_pays(s->task->problem,
                              compares ? &s->space[s->row - 1] : NULL,
                              &s->space[s->row], gain);
    const double error = isfinite(*s->error[SPACE]) ? *s->error[SPACE] : 0;
    return (cordes_dg_enrichment){
        .split = !raise,
        .indicator = s->evolves ? NULL : s->last.indicator,
        .negligible = fmax(0.3 * least_allowance(s), 0.05 * error)};
}

/* Move to the next row or column; if that cannot be, the result says why. */
static int move_on(cordes_context *ctx, solver *s, int kind)
{
    const cordes_accuracy_options *limits = s->options->limits;
    const int row = s->row + (kind == SPACE), column = s->column + (kind == TIME);
    const cordes_dg_enrichment enrichment = choose_enrichment(s);
    if (limits->cells &&
        (kind == TIME || s->space[s->row].degree == FIXED_DEGREE)) {
        GIVE_UP(s, "the fixed grid is too coarse for it");
        return CORDES_OK;
    }
    if (row == SPACES_MAX || column == COLUMNS_MAX) {
        GIVE_UP(s, "the DG scheme converges too slowly");
        return CORDES_OK;
    }
    if (kind == SPACE && cordes_dg_space_next(ctx, &s->space[s->row],
                                              &enrichment, &s->space[row]))
        return ctx->status;
    const int64_t dofs = s->space[row].discretisation.space->ndof;
    if (limits->max_dofs && !limits->cells && dofs > limits->max_dofs)
        GIVE_UP(s, "a finer space would have more unknowns than %s",
                cordes_name_option(ctx, "max-dofs").text);
    else if ((double)dofs * (double)CORDES_MAX(steps_of(s, column), 100) >
             work_max)
        GIVE_UP(s, "a finer space or time step would take too long");
    else
        s->row = row, s->column = column;
    return CORDES_OK;
}

/* The kind of error to attend to next; or -1 if the accuracy is reached. */
static int next_concern(const solver *s)
{
    const bool fixed = s->options->limits->cells;
    if (!s->record[s->row][s->column].value ||
        (fixed && s->space[s->row].degree < FIXED_DEGREE))
        return SPACE;
    if (shortfall(s, s->total) > 1 && !fixed)
        return shortfall(s, s->error[SPACE]) >= shortfall(s, s->error[TIME])
                   ? SPACE
                   : TIME;
    if (s->stale[SPACE] || s->stale[TIME])
        return s->stale[SPACE] ? SPACE : TIME;
    return shortfall(s, s->total) > 1 ? SPACE : -1;
}

static int converge(cordes_context *ctx, solver *s)
{
    int status;
    const char *failure = s->result->failure;
    CORDES_TRY(advance(ctx, s, SPACE));
    while (!*failure) {
        const int kind = next_concern(s);
        const bool solved = s->record[s->row][s->column].value;
        if (kind < 0 && s->verified) {
            s->result->converged = true;
            break;
        }
        if (kind < 0)
            CORDES_TRY(verify(ctx, s));
        if (kind < 0 || (solved && s->stale[kind])) {
            CORDES_TRY(renew(ctx, s, CORDES_MAX(kind, SPACE)));
        } else if (s->failures == FAILURES_MAX) {
            GIVE_UP(s, "Newton's method does not converge on the DG scheme");
        } else {
            CORDES_TRY(move_on(ctx, s, kind));
            if (!*failure)
                CORDES_TRY(advance(ctx, s, kind));
        }
    }
    if (s->options->on_trial || !s->record[s->row][s->column].value)
        goto done;
    if (!s->verified) {
        CORDES_TRY(verify(ctx, s));
        s->stale[SPACE] = true;
    }
    for (int kind = SPACE; kind <= TIME; kind++)
        if (s->stale[kind])
            CORDES_TRY(renew(ctx, s, kind));
done:
    return status;
}

/* The scheme meets the boundary data only weakly, but there they are the value.
 */
static int find_exits(cordes_context *ctx, solver *s)
{
    const cordes_problem *problem = s->task->problem;
    const cordes_formula *g = cordes_problem_boundary(problem);
    const cordes_mesh *mesh = s->space->discretisation.mesh;
    const cordes_box box = cordes_box_around(mesh, mesh->nvertex, NULL);
    const double slack = CORDES_MESH_ROUNDING * cordes_box_magnitude(&box);
    const double t = cordes_problem_evolution(problem) == CORDES_INITIAL
                         ? cordes_problem_horizon(problem)
                         : 0;
    for (int64_t p = 0; p < s->task->nprobe; p++) {
        const double *at = s->point[p].x;
        const double x[3] = {at[0], at[1], mesh->dim == 3 ? at[2] : 0};
        bool inside = true;
        for (int64_t f = 0; f < mesh->nface && inside; f++) {
            int64_t vertex[4];
            double normal[3];
            if (mesh->face[f].cell[1] >= 0)
                continue;
            cordes_face_vertices(mesh, f, vertex);
            cordes_face_normal(mesh, f, normal);
            inside = cordes_height(normal, mesh->x[*vertex], x) < -slack;
        }
        s->exit[p] = inside ? NAN : 0;
        if (!inside && g &&
            cordes_formula_eval(ctx, g, 1,
                                (const double *[]){x, x + 1, x + 2, &t},
                                (double *[CORDES_JET_MAX]){&s->exit[p]}))
            return ctx->status;
    }
    return CORDES_OK;
}

/* Give the run the finest solution, extrapolated in time as the value is. */
static int hand_over(cordes_context *ctx, solver *s, cordes_run *run)
{
    cordes_dg_solution *last = &s->last;
    cordes_discretisation *finest = last->discretisation;
    if (s->order > 0 && s->previous.discretisation == finest) {
        const double ratio =
            (double)last->time_steps / (double)s->previous.time_steps;
        const double gain = 1 / (pow(ratio, s->order) - 1);
        cordes_axpby(finest->space->ndof, -gain, s->previous.u, 1 + gain,
                     last->u);
    }
    cordes_dg_solution_clear(&s->previous);
    for (int row = 0; row <= s->row && !finest->own_mesh; row++) {
        cordes_discretisation *owner = &s->space[row].discretisation;
        if (owner->mesh == finest->mesh) {
            finest->own_mesh = owner->own_mesh;
            owner->own_mesh = NULL;
        }
    }
    if (!s->task->mean_square &&
        cordes_dg_controls(ctx, last, s->point, s->result->control))
        return ctx->status;
    return cordes_dg_hand_over(ctx, last, run);
}

static void solver_free(solver *s)
{
    if (!s)
        return;
    cordes_dg_solution_clear(&s->last);
    cordes_dg_solution_clear(&s->previous);
    for (int row = SPACES_MAX - 1; row >= 0; row--) {
        cordes_dg_space_clear(&s->space[row]);
        for (int column = 0; column < COLUMNS_MAX; column++)
            free(s->record[row][column].value);
    }
    free(s->point);
    free(s->exit);
    free(s);
}

static int solver_init(cordes_context *ctx, const cordes_mesh *mesh, solver *s)
{
    int status;
    const cordes_grid_task *task = s->task;
    const cordes_accuracy_options *limits = s->options->limits;
    const int64_t n = task->nprobe;
    s->evolves = cordes_problem_horizon(task->problem) > 0;
    s->column = s->evolves ? CORDES_SEQUENCE_MIN - 1 : 0;
    s->tolerance = fmax(1e-14, 1e-3 * task->accuracy);
    s->npoint = n + s->options->nsample;
    s->point = CORDES_NEW(ctx, cordes_point, s->npoint);
    s->exit = CORDES_ZEROS(ctx, double, 6 * n);
    CORDES_NEED(s->point && s->exit);
    s->shift = s->exit + n;
    s->limit = s->shift + n;
    s->total = s->limit + n;
    s->error[SPACE] = s->total + n;
    s->error[TIME] = s->error[SPACE] + n;
    for (int64_t p = 0; p < s->npoint; p++)
        s->point[p] = p < n ? task->probe[p] : s->options->sample[p - n];
    for (int64_t p = 0; p < n && s->evolves; p++)
        s->error[TIME][p] = INFINITY;
    CORDES_TRY(cordes_dg_space_first(ctx, task, mesh, limits->cells, s->space));
    const int64_t dofs = s->space->discretisation.space->ndof;
    if (limits->max_dofs && !limits->cells && dofs > limits->max_dofs)
        return CORDES_FAIL(ctx, CORDES_ERROR_UNCONVERGED,
                           "the first space has %lld unknowns, more than %s",
                           (long long)dofs,
                           cordes_name_option(ctx, "max-dofs").text);
    status = find_exits(ctx, s);
done:
    return status;
}

int cordes_dg_solve_to_accuracy(cordes_context *ctx, cordes_grid_task *task,
                                const cordes_dg_accuracy_options *options,
                                cordes_run *run, cordes_accuracy_result *result)
{
    int status;
    solver *s = CORDES_ZEROS(ctx, solver, 1);
    *result = (cordes_accuracy_result){.value = NAN, .error = INFINITY};
    CORDES_NEED(s);
    s->task = task;
    s->options = options;
    s->result = result;
    CORDES_TRY(solver_init(ctx, run->solution.discretisation.mesh, s));
    status = converge(ctx, s);
    if ((status == CORDES_ERROR_UNCONVERGED || status == CORDES_ERROR_MEMORY) &&
        result->dofs > 0) {
        GIVE_UP(s, "%.300s", ctx->message);
        cordes_clear(ctx);
        status = CORDES_OK;
    }
    const bool interrupted = task->interrupt && *task->interrupt;
    if (status || (options->on_trial && !result->converged && !interrupted))
        goto done;
    status = s->last.u ? hand_over(ctx, s, run)
                       : CORDES_FAIL(ctx, CORDES_ERROR_UNCONVERGED, "%s",
                                     result->failure);
done:
    solver_free(s);
    return status;
}
