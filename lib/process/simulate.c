/* The paths are cut into chunks.  Each chunk has a stream of random numbers of
 * its own, is run by one thread, and is summed in a fixed order. */
#include "process/path.h"

#include "base/threads.h"

#include <math.h>

enum { CHUNK = 1024 };

/* The part of a length of change that a step covers, and the fewest steps over
 * a horizon.  A right to stop is only used at the steps' ends, and needs more.
 */
static const double stride = 0.3, stopping_stride = 0.15, horizon_steps = 200;

static void add_event(cordes_walk *w, int *count, cordes_event event)
{
    w->event[(*count)++] = event;
}

/* The snapshot of the table's dates for the time t. */
static const double *going_on(const cordes_policy_table *table, double t)
{
    for (int64_t k = 0; k < table->dates.count; k++)
        if (table->dates.snapshot[k].t == t)
            return table->dates.snapshot[k].u;
    return NULL;
}

/* The periods are in the order in which they were computed, against the paths.
 */
static int list_events(cordes_context *ctx, cordes_walk *w)
{
    int status, count = 0;
    const double cut = w->options->horizon > 0 ? w->options->horizon : INFINITY;
    cordes_periods periods;
    CORDES_TRY(cordes_periods_init(ctx, w->problem, &periods));
    w->event = CORDES_NEW(ctx, cordes_event, periods.count + 4);
    CORDES_NEED(w->event);
    for (int k = periods.count; periods.count > 0 && k >= 0; k--) {
        const double time = fabs(periods.end[k] - periods.end[periods.count]);
        const double *value =
            periods.is_date[k] ? going_on(w->table, periods.end[k]) : NULL;
        if (time <= cut && (time > 0 || value))
            add_event(w, &count,
                      (cordes_event){time,
                                     k == 0  ? CORDES_EVENT_END
                                     : value ? CORDES_EVENT_DATE
                                             : CORDES_EVENT_BREAK,
                                     value});
    }
    w->stops_at_end = w->may_stop || (periods.count > 0 && *periods.is_date);
    if (w->problem->story.ergodic)
        add_event(w, &count,
                  (cordes_event){cut / 5, CORDES_EVENT_AVERAGE, NULL});
    add_event(w, &count, (cordes_event){cut, CORDES_EVENT_CUT, NULL});
    add_event(w, &count, (cordes_event){INFINITY, CORDES_EVENT_CUT, NULL});
done:
    cordes_periods_clear(&periods);
    return status;
}

static int prepare(cordes_context *ctx, cordes_walk *w)
{
    const cordes_problem *problem = w->problem;
    const cordes_simulation *o = w->options;
    const double span = o->horizon > 0 ? o->horizon : problem->horizon;
    w->dim = problem->dim;
    w->nstate = cordes_problem_state_count(problem);
    w->width = cordes_problem_control_width(problem);
    for (int j = 0; j < w->width; j++)
        w->setting_variable[j] = cordes_setting_variable(problem, j);
    w->may_stop = cordes_problem_may_stop(problem);
    w->may_exit = problem->story.default_exit >= 0;
    for (int k = 0; k < problem->nline; k++)
        w->may_exit |= problem->line[k].kind == CORDES_BOUNDARY_EXIT;
    w->unbounded = cordes_problem_has_infinite_control(problem);
    w->roulette = span == 0 && !problem->story.ergodic;
    w->stride = (w->may_stop ? stopping_stride : stride) / sqrt(o->fineness);
    w->strides = 1 / w->stride;
    w->longest = span > 0 ? span / (horizon_steps * o->fineness) : INFINITY;
    w->size = fabs(
        cordes_policy_table_value(w->table, &o->start, cordes_walk_t(w, 0)));
    const int status = cordes_motion_init(ctx, problem, &w->motion);
    return status ? status : list_events(ctx, w);
}

static void free_swarm(cordes_swarm *s)
{
    if (!s)
        return;
    cordes_walker_free(s->walker);
    free(s->rng.state);
    free(s->work);
    free(s->rare_work);
    free(s->source_work);
    free(s);
}

/* GSL's own allocation would abort if it failed. */
static cordes_swarm *create_swarm(cordes_context *ctx,
                                  const cordes_domain *domain,
                                  const cordes_walk *w)
{
    const cordes_motion *m = &w->motion;
    cordes_swarm *s = CORDES_ZEROS(ctx, cordes_swarm, 1);
    if (!s)
        return NULL;
    s->walk = w;
    s->ctx = ctx;
    s->rng =
        (gsl_rng){gsl_rng_taus2, cordes_malloc(ctx, 1, gsl_rng_taus2->size)};
    s->work = cordes_columns(ctx, cordes_functions_columns(&m->step));
    s->rare_work =
        cordes_columns(ctx, m->rare.nout + m->rare.program.nregister);
    if (m->source.problem)
        s->source_work = cordes_hamiltonian_workspace(ctx, &m->source);
    if (!cordes_walker_create(ctx, domain, &s->walker) && !cordes_status(ctx))
        return s;
    free_swarm(s);
    return NULL;
}

/* Of some payoffs: their number, their mean, and the sum of the squares of
 * their differences from it. */
typedef struct {
    double count, mean, squares;
} moments;

static void merge(moments *sum, moments more)
{
    const double count = sum->count + more.count, gap = more.mean - sum->mean;
    sum->squares += more.squares + gap * gap * sum->count * more.count / count;
    sum->mean += gap * more.count / count;
    sum->count = count;
}

typedef struct {
    moments payoff, whole;
    double size, elapsed, steps;
} tally;

/* A lane whose path has ended takes the next one, or else the last lane's. */
static int run_chunk(cordes_swarm *s, int64_t chunk, tally *sum)
{
    const cordes_simulation *o = s->walk->options;
    const int64_t end = CORDES_MIN((chunk + 1) * CHUNK, o->paths);
    int64_t next = chunk * CHUNK;
    const uint64_t seed =
        cordes_hash(cordes_hash(cordes_hash(0, o->seed), (uint64_t)chunk), 0);
    gsl_rng_set(&s->rng, (unsigned long)(seed >> 32));
    cordes_walker_forget(s->walker);
    for (s->n = 0; s->n < CORDES_BLOCK && next < end;)
        cordes_lane_begin(s, next++, &s->lane[s->n++]);
    while (s->n > 0) {
        if (cordes_swarm_advance(s) || cordes_status(s->ctx))
            return cordes_status(s->ctx);
        for (int i = s->n - 1; i >= 0; i--) {
            cordes_lane *lane = &s->lane[i];
            if (!lane->ended)
                continue;
            merge(&sum->payoff, (moments){1, lane->payoff, 0});
            merge(&sum->whole, (moments){1, lane->payoff + lane->remainder, 0});
            sum->size += fabs(lane->payoff);
            sum->elapsed += lane->time;
            sum->steps += (double)lane->steps;
            if (next < end)
                cordes_lane_begin(s, next++, lane);
            else
                *lane = s->lane[--s->n];
        }
    }
    return CORDES_OK;
}

static double deviation_of(const moments *m)
{
    return m->count > 1 ? sqrt(m->squares / (m->count - 1)) : INFINITY;
}

static cordes_simulation_result sum_up(int64_t nchunk, const tally *part)
{
    tally all = {0};
    for (int64_t k = 0; k < nchunk; k++) {
        merge(&all.payoff, part[k].payoff);
        merge(&all.whole, part[k].whole);
        all.size += part[k].size;
        all.elapsed += part[k].elapsed;
        all.steps += part[k].steps;
    }
    return (cordes_simulation_result){
        .mean = all.payoff.mean,
        .deviation = deviation_of(&all.payoff),
        .size = all.size / all.payoff.count,
        .step = all.elapsed / fmax(all.steps, 1),
        .remainder = all.whole.mean - all.payoff.mean,
        .whole_deviation = deviation_of(&all.whole)};
}

int cordes_simulate(cordes_context *ctx, const cordes_domain *domain,
                    const cordes_policy_table *table,
                    const cordes_simulation *options,
                    const cordes_path_set *kept,
                    cordes_simulation_result *result)
{
    int status;
    const int64_t nchunk = (options->paths + CHUNK - 1) / CHUNK;
    const int nthread = (int)CORDES_MIN(cordes_thread_count(), nchunk);
    cordes_walk walk = {.problem = table->field.grid->problem,
                        .box = cordes_domain_bounds(domain),
                        .table = table,
                        .options = options,
                        .kept = kept};
    cordes_swarm **swarm = CORDES_ZEROS(ctx, cordes_swarm *, nthread);
    tally *part = CORDES_ZEROS(ctx, tally, nchunk);
    CORDES_NEED(swarm && part);
    CORDES_TRY(prepare(ctx, &walk));
    for (int t = 0; t < nthread; t++)
        CORDES_NEED(swarm[t] = create_swarm(ctx, domain, &walk));
    for (int64_t k = 0; k < kept->count; k++)
        kept->item[k].count = 0;
    CORDES_OMP(parallel for schedule(dynamic) num_threads(cordes_threads_up_to(nthread)))
    for (int64_t chunk = 0; chunk < nchunk; chunk++)
        if (cordes_go_on(ctx, "paths", chunk, nchunk))
            run_chunk(swarm[cordes_thread_index()], chunk, &part[chunk]);
    CORDES_TRY(ctx->status);
    *result = sum_up(nchunk, part);
done:
    for (int t = 0; swarm && t < nthread; t++)
        free_swarm(swarm[t]);
    free(swarm);
    free(part);
    free(walk.event);
    cordes_motion_clear(&walk.motion);
    return status;
}
