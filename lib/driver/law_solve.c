/* The stationary law is the limit of implicit steps that are as long as
 * rounding allows, which is inverse iteration.  A law at a time takes graded
 * steps from a point mass, as solve/backward.c does from a payoff: implicit
 * Euler's for the chain, which keep it positive, and otherwise BDF2's.  A
 * policy that changes in time is found afresh for each step, from the u that
 * the backward solve kept. */
#include "driver/law_solve.h"

#include "scheme/monotone/payoff.h"

#include <math.h>
#include <string.h>

enum { LIMIT_STEPS = 40, STRAIN = 4, EVERY_STEP = 1 << 30 };

void cordes_grid_law_clear(cordes_grid_law *law)
{
    cordes_transport_clear(&law->transport);
    cordes_grid_solution_clear(&law->solution);
    free(law->m);
    free(law->visits);
    *law = (cordes_grid_law){0};
}

typedef struct {
    const cordes_law_task *task;
    const cordes_problem *problem;
    const cordes_generator *generator;
    cordes_grid_law *law;
    int64_t n;
    bool second_order;
    bool changes; /* the chain does, in time */
    bool leaked;  /* some mass may have */
    double *past, *before, *work;
    bool *stop;
} evolution;

static bool holds_mass(const evolution *e, int64_t i)
{
    return e->generator->nodes->role[i] <= CORDES_NODE_EDGE;
}

static double total_mass(const evolution *e)
{
    double sum = 0;
    for (int64_t i = 0; i < e->n; i++)
        sum += holds_mass(e, i) ? e->law->m[i] : 0;
    return sum;
}

static void normalise(const evolution *e)
{
    const double total = total_mass(e);
    for (int64_t i = 0; total != 0 && i < e->n; i++)
        e->law->m[i] /= total;
}

static double problem_time(const evolution *e, double time)
{
    return e->problem->evolution == CORDES_INITIAL ? e->problem->horizon - time
           : e->problem->horizon > 0               ? time
                                                   : 0;
}

/* Set u at time t, and return the nearer snapshot.  The data have no policy. */
static const cordes_grid_snapshot *blend(const evolution *e, double t,
                                         double *u)
{
    const cordes_grid_field *field = &e->law->solution.field;
    const cordes_grid_snapshot *s = field->snapshot + (field->count > 1),
                               *last = field->snapshot + field->count - 1;
    while (s + 1 < last && (t - s[1].t) * (s[1].t - s[0].t) > 0)
        s++;
    const cordes_grid_snapshot *next = CORDES_MIN(s + 1, last);
    const double w = next == s ? 0 : fmax((t - s->t) / (next->t - s->t), 0);
    for (int64_t i = 0; i < e->n; i++)
        u[i] = isnan(s->u[i]) ? 0 : s->u[i] + w * (next->u[i] - s->u[i]);
    return w > 0.5 ? next : s;
}

/* Give the transport the chain of time t.  Where nothing is gained or lost
 * either way, the solver's choice to stop is rounding, and the story goes on.
 */
static int set_chain(cordes_context *ctx, evolution *e, double t, double rate)
{
    int status = CORDES_OK;
    const cordes_grid_solution *solution = &e->law->solution;
    cordes_scheme *scheme = solution->scheme;
    const cordes_grid_snapshot *near =
        solution->field.count ? blend(e, t, e->work) : NULL;
    cordes_norms norms;
    if (e->changes || !e->generator->has_rows) {
        CORDES_TRY(scheme->methods->set_stage(ctx, scheme,
                                              &(cordes_stage){t, rate, NULL}));
        CORDES_TRY(scheme->methods->residual(
            ctx, scheme, e->work, CORDES_IMPROVE_ALL, e->work + e->n, &norms));
    }
    for (int64_t i = 0; near && near->stop && i < e->n; i++)
        e->stop[i] =
            near->stop[i] && (fabs(near->u[i]) > 1e-9 * e->task->grid->spread ||
                              e->generator->source[i] != 0);
    CORDES_TRY(
        cordes_transport_set(ctx, &e->law->transport, e->generator, e->stop));
    e->leaked |= e->law->transport.any_leak;
done:
    return status;
}

/* Share a unit of mass among the corners of the start's cell, so that its mean
 * is the start.  What falls on an exit is lost; with no start, all nodes get
 * some. */
static void place_mass(evolution *e)
{
    const cordes_tensor_grid *grid = e->law->solution.grid;
    const cordes_point *start = e->task->start;
    double *m = e->law->m;
    for (int64_t i = 0; i < e->n; i++)
        m[i] = !start && !e->law->transport.ends[i];
    for (int k = 0; start && k < 1 << grid->dim; k++) {
        int64_t node = cordes_grid_regime_offset(grid, start);
        double weight = 1;
        for (int a = 0; a < grid->dim; a++) {
            double x = start->x[a];
            const int64_t i = cordes_grid_find_cell(grid, a, &x);
            const double part = (x - grid->line[a][i]) / grid->gap[a][i + 1];
            const double share = part < 1e-9 ? 0 : part > 1 - 1e-9 ? 1 : part;
            weight *= k >> a & 1 ? share : 1 - share;
            node += (i + (k >> a & 1)) % grid->n[a] * grid->stride[a];
        }
        m[node] += holds_mass(e, node) ? weight : 0;
    }
    if (!start || !e->generator->nodes->has_exit)
        normalise(e);
    for (int64_t i = 0; i < e->n; i++)
        e->leaked |= m[i] > 0 && e->law->transport.ends[i];
    e->leaked |= total_mass(e) < 1 - 1e-12;
}

/* The rate of a step that is as long as rounding allows, by the jumps that the
 * mass makes.  Where mass can leak, rounding must not, so the steps are
 * shorter. */
static double least_rate(const evolution *e)
{
    const cordes_grid_law *law = e->law;
    const double cells = (double)cordes_grid_longest_line(law->solution.grid);
    double jumps = 0;
    for (int64_t i = 0; i < e->n; i++)
        jumps +=
            holds_mass(e, i) ? fabs(law->m[i] * law->transport.outflow[i]) : 0;
    const double expected = e->task->grid->pace * cells * cells;
    return (jumps > 10 * expected ? exp2(ceil(log2(jumps))) : expected) *
           (e->leaked ? 1e-9 : 1e-13);
}

static int iterate(cordes_context *ctx, evolution *e)
{
    int status = CORDES_OK;
    cordes_grid_law *law = e->law;
    const double tol = 1e-3 * e->task->grid->accuracy;
    double change = INFINITY;
    int slow = 0;
    for (int k = 0; k < LIMIT_STEPS && law->converged && change > tol; k++) {
        memcpy(e->past, law->m, (size_t)e->n * sizeof *e->past);
        CORDES_TRY(cordes_transport_step(ctx, &law->transport, least_rate(e),
                                         e->past, tol, law->m,
                                         &law->converged));
        if (!e->leaked)
            normalise(e);
        change = 0;
        for (int64_t i = 0; i < e->n; i++)
            change += holds_mass(e, i) ? fabs(law->m[i] - e->past[i]) : 0;
        slow += change > 1e-5;
    }
    law->strained |= slow >= STRAIN;
    if (law->converged && change > tol && !e->leaked)
        law->classes = cordes_classes_between(e->generator->nodes, e->past,
                                              law->m, change / 4);
    law->converged &= change <= tol;
done:
    return status;
}

/* A law that is unique is reached from the start, and also from everywhere. */
static int find_limit(cordes_context *ctx, evolution *e)
{
    int status;
    cordes_grid_law *law = e->law;
    const size_t bytes = (size_t)e->n * sizeof *law->m;
    CORDES_TRY(iterate(ctx, e));
    memcpy(law->visits, law->m, bytes);
    if (e->leaked || !law->converged)
        return status;
    for (int64_t i = 0; i < e->n; i++)
        law->m[i] = holds_mass(e, i) ? (double)(i + e->n) : 0;
    normalise(e);
    CORDES_TRY(iterate(ctx, e));
    law->classes =
        cordes_classes_between(e->generator->nodes, law->visits, law->m, 0.01);
    law->converged = !law->classes.split;
    memcpy(law->m, law->visits, bytes);
done:
    return status;
}

int cordes_law_refuse_split(cordes_context *ctx, const cordes_grid_law *law)
{
    const cordes_tensor_grid *grid = law->solution.grid;
    cordes_point_text where[2];
    for (int k = 0; k < 2; k++) {
        const cordes_grid_index at =
            cordes_grid_index_of(grid, law->classes.node[k]);
        const cordes_point point = cordes_grid_point(grid, &at);
        where[k] = cordes_describe_point(grid->problem, &point);
    }
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                       "the stationary law is not unique: the state cannot "
                       "pass between (%s) and (%s), or does so too rarely to "
                       "compute; %s gives the law after a time",
                       where[0].text, where[1].text,
                       cordes_name_option(ctx, "time").text);
}

/* The part of a node's box in which `gain` is positive, by its slopes. */
static double positive_part(const cordes_tensor_grid *grid,
                            const cordes_grid_index *at, const double *gain)
{
    double across = 0;
    for (int a = 0; a < grid->dim; a++) {
        const double *own = gain + at->node;
        const double step =
            fabs(own[at->i[a] + 1 < grid->n[a] ? grid->stride[a] : 0] -
                 own[at->i[a] > 0 ? -grid->stride[a] : 0]) /
            2;
        across = fmax(across, step);
    }
    return across > 0 ? fmin(fmax(0.5 + gain[at->node] / across, 0), 1)
                      : gain[at->node] > 0;
}

/* On a date, take out the mass of those for whom it is best to stop. */
static int exercise(cordes_context *ctx, evolution *e, double t)
{
    int status = CORDES_OK;
    const cordes_grid_field *dates = &e->law->solution.dates;
    const cordes_tensor_grid *grid = e->law->solution.grid;
    const double *going_on = NULL;
    double *gain = e->work, *value = e->work + e->n;
    cordes_payoff payoff = {0};
    for (int64_t k = 0; k < dates->count; k++)
        going_on = dates->snapshot[k].t == t ? dates->snapshot[k].u : going_on;
    for (int k = 0; going_on && k < 2; k++) {
        if (e->problem->story.stop[k] < 0)
            continue;
        cordes_payoff_clear(&payoff);
        CORDES_TRY(cordes_payoff_init(ctx, e->problem,
                                      e->problem->story.stop[k],
                                      "the payoff of stopping", &payoff));
        CORDES_TRY(
            cordes_payoff_sample(ctx, &payoff, e->generator->nodes, t, value));
        for (int64_t i = 0; i < e->n; i++)
            gain[i] = (k ? -1 : 1) * (value[i] - going_on[i]);
        for (cordes_grid_index at = {0}; at.node < e->n;
             cordes_grid_advance(grid, &at))
            if (holds_mass(e, at.node) &&
                (value[at.node] != 0 || e->generator->source[at.node] != 0))
                e->law->m[at.node] *= 1 - positive_part(grid, &at, gain);
        e->leaked = true;
    }
done:
    cordes_payoff_clear(&payoff);
    return status;
}

/* From one time since the start to another, in so many steps. */
static int cross_period(cordes_context *ctx, evolution *e, double from,
                        double to, int64_t count)
{
    int status = CORDES_OK;
    cordes_grid_law *law = e->law;
    const double unit = (to - from) / ((double)count * (double)count);
    const double tol = 1e-3 * e->task->grid->accuracy / (double)count;
    for (int64_t j = 1; j <= count && law->converged; j++) {
        const double k = (double)(2 * j - 1),
                     ratio = j > 1 && e->second_order ? k / (k - 2) : 0;
        const double rate = (1 + 2 * ratio) / ((1 + ratio) * k * unit),
                     lag = ratio * ratio / (1 + 2 * ratio);
        const double time = j == count
                                ? to - CORDES_TIME_MARGIN * e->problem->horizon
                                : from + unit * (double)j * (double)j;
        for (int64_t i = 0; i < e->n; i++) {
            const double m = law->m[i], change = m - e->before[i];
            e->past[i] = m + lag * change;
            law->m[i] += j > 4 ? ratio * change : 0;
            e->before[i] = m;
        }
        if (e->changes)
            CORDES_TRY(set_chain(ctx, e, problem_time(e, time), rate));
        CORDES_TRY(cordes_transport_step(ctx, &law->transport, rate, e->past,
                                         tol, law->m, &law->converged));
        if (!e->leaked)
            normalise(e);
        const double total = total_mass(e);
        for (int64_t i = 0; total > 0 && i < e->n; i++)
            law->visits[i] += law->m[i] / total * k * unit / e->task->time;
        law->steps++;
    }
done:
    return status;
}

/* The periods are in the order of the backward solve.  Those who stop on a date
 * that is the law's own time have gone, but for the end of the horizon. */
static int march(cordes_context *ctx, evolution *e, int64_t level)
{
    int status = CORDES_OK;
    const cordes_periods *periods = &e->task->grid->periods;
    const double end = e->task->time;
    double from = 0;
    for (int k = periods->count; e->law->converged; k--) {
        if (k > 0 && periods->is_date[k] &&
            fabs(periods->end[k] - periods->end[periods->count]) <=
                end * (1 + 1e-9))
            CORDES_TRY(exercise(ctx, e, periods->end[k]));
        if (from >= end * (1 - 1e-9))
            break;
        const double to =
            k > 0
                ? fmin(fabs(periods->end[k - 1] - periods->end[periods->count]),
                       end)
                : end;
        const double part = (to - from) / end * (double)e->task->steps;
        CORDES_TRY(cross_period(ctx, e, from, to,
                                level * (int64_t)ceil(part * (1 - 1e-9))));
        from = to;
    }
done:
    return status;
}

static void tidy(const evolution *e)
{
    double negative = 0, all = 0, *m = e->law->m;
    for (int64_t i = 0; i < e->n; i++) {
        m[i] = holds_mass(e, i) && !e->law->transport.ends[i] ? m[i] : 0;
        e->law->visits[i] = holds_mass(e, i) ? e->law->visits[i] : 0;
        negative -= fmin(m[i], 0);
        all += fabs(m[i]);
    }
    e->law->negative = all > 0 ? negative / all : 0;
    e->law->converged &= isfinite(all) != 0;
}

int cordes_law_solve(cordes_context *ctx, const cordes_law_task *task,
                     cordes_grid_request request, bool bare,
                     cordes_grid_law *law)
{
    int status;
    const cordes_problem *problem = task->grid->problem;
    const bool decides = problem->ncontrol || cordes_problem_may_stop(problem);
    evolution e = {task, problem, .law = law,
                   .second_order = request.second_order};
    request.keep_scheme = request.dates = true;
    request.unsolved = !decides && !problem->story.ndate;
    request.snapshots = decides ? EVERY_STEP : 0;
    CORDES_TRY(cordes_grid_solve(ctx, task->grid, &request, &law->solution));
    law->converged = law->solution.converged;
    if (!law->converged)
        return CORDES_OK;
    e.generator = cordes_monotone_generator(law->solution.scheme);
    e.changes = problem->horizon > 0 &&
                (decides || e.generator->policy->varies_in_time);
    e.n = e.generator->n;
    law->m = CORDES_NEW(ctx, double, e.n);
    law->visits = CORDES_ZEROS(ctx, double, e.n);
    e.past = CORDES_ZEROS(ctx, double, 4 * e.n);
    e.stop = CORDES_ZEROS(ctx, bool, e.n);
    CORDES_NEED(law->m && law->visits && e.past && e.stop);
    e.before = e.past + e.n;
    e.work = e.before + e.n;
    CORDES_TRY(set_chain(
        ctx, &e, problem_time(&e, CORDES_TIME_MARGIN * problem->horizon), 0));
    if (bare)
        goto done;
    place_mass(&e);
    CORDES_TRY(isinf(task->time) ? find_limit(ctx, &e)
                                 : march(ctx, &e, request.level));
    tidy(&e);
    if (law->converged)
        status = cordes_law_measure(ctx, task,
                                    isinf(task->time) ? 0
                                    : problem->horizon > 0
                                        ? problem_time(&e, task->time)
                                        : task->time,
                                    law);
done:
    free(e.past);
    free(e.stop);
    return status;
}
