/* What happens to a path between its steps: the policy is looked up, and the
 * path may jump to another regime, stop, meet a date or a horizon, or be
 * recorded.
 *
 * Steps land on dates, on jumps of the data and on those of the regimes, and a
 * step of length 0 then gets the coefficients on the far side. */
#include "process/path.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

enum { ROWS_MAX = 1024 };

/* Below this part of the value, a path's future is played for at even odds. */
static const double stake = 0.02;

/* The start may be a singular point of the policy, as a centre of symmetry is.
 */
static const double first_caution = 1.0 / 256;

void cordes_lane_begin(cordes_swarm *swarm, int64_t number, cordes_lane *lane)
{
    const cordes_walk *w = swarm->walk;
    const cordes_grid_field *field = &w->table->field;
    *lane = (cordes_lane){.number = number,
                          .at = w->options->start,
                          .to = w->options->start,
                          .snapshot = field->count - 1,
                          .event = w->event,
                          .weight = 1,
                          .threshold = w->roulette ? 0.5 : -1,
                          .growth = 1,
                          .caution = w->width ? first_caution : 1,
                          .spacing = 1};
    lane->regimes = cordes_grid_regime_offset(field->grid, &lane->at);
    lane->clock =
        w->nstate > w->dim ? gsl_ran_exponential(&swarm->rng, 1) : INFINITY;
}

/* The lane's t, but just inside the period between its last event and its next.
 */
static double inner_t(const cordes_walk *w, const cordes_lane *lane)
{
    const double margin = CORDES_TIME_MARGIN * w->problem->horizon;
    const double first =
        (lane->event > w->event ? lane->event[-1].time : 0) + margin;
    const double last = lane->event->time - margin;
    return cordes_walk_t(w, CORDES_MAX(first, CORDES_MIN(lane->time, last)));
}

static int add_source(cordes_swarm *s)
{
    const cordes_walk *w = s->walk;
    cordes_points points = {s->n, .time = s->t};
    for (int a = 0; a < w->nstate; a++)
        points.x[a] = s->work[cordes_problem_state_variable(w->problem, a)];
    cordes_column *source = cordes_hamiltonian_run(
        s->ctx, &w->motion.source, &points, 0, s->n, s->source_work);
    for (int i = 0; source && i < s->n; i++)
        s->out[w->motion.reward][i] -= (*source)[i];
    return source ? CORDES_OK : CORDES_ERROR_INPUT;
}

/* The policy and the coefficients at the lanes' present points. */
static int evaluate(cordes_swarm *s)
{
    const cordes_walk *w = s->walk;
    const cordes_grid_snapshot *snapshot = w->table->field.snapshot;
    for (int a = 0; a < w->nstate; a++) {
        double *x = s->work[cordes_problem_state_variable(w->problem, a)];
        for (int i = 0; i < s->n; i++)
            x[i] = s->lane[i].at.x[a];
    }
    cordes_policy_table_locate(w->table, s->n, s->work, &s->places);
    cordes_table_pages pages;
    double *setting[CORDES_WIDTH_MAX];
    for (int i = 0; i < s->n; i++) {
        cordes_lane *lane = &s->lane[i];
        const double t = s->work[w->problem->var.t][i] = s->t[i] =
            inner_t(w, lane);
        while (lane->snapshot > 1 && fabs(snapshot[lane->snapshot - 1].t - t) <
                                         fabs(snapshot[lane->snapshot].t - t))
            lane->snapshot--;
        pages.control[i] = snapshot[lane->snapshot].control;
        pages.regimes[i] = lane->regimes;
    }
    for (int j = 0; j < w->width; j++)
        setting[j] = s->work[w->setting_variable[j]];
    if (w->width || w->may_stop)
        cordes_policy_table_look_up(w->table, s->n, &s->places, &pages,
                                    s->nearest, setting);
    s->out = cordes_functions_run(&w->motion.step, s->n, s->work);
    s->rare = NULL;
    return s->source_work ? add_source(s) : CORDES_OK;
}

/* Output k of the motion's `rare`, in lane i. */
static double rare(cordes_swarm *s, int k, int i)
{
    const cordes_functions *f = &s->walk->motion.rare;
    if (!s->rare) {
        cordes_program_run(&f->program, s->n, s->work, s->rare_work,
                           s->rare_work + f->nout);
        s->rare = s->rare_work;
    }
    return s->rare[k][i];
}

/* When a path has too many rows, every other one is dropped. */
static int record(cordes_swarm *s, int i)
{
    const cordes_walk *w = s->walk;
    cordes_lane *lane = &s->lane[i];
    if (lane->number >= w->kept->count ||
        (!lane->ended && lane->steps % lane->spacing))
        return CORDES_OK;
    cordes_path *path = &w->kept->item[lane->number];
    const int64_t columns = w->kept->columns;
    if (path->count > 0 && path->row[(path->count - 1) * columns] == lane->time)
        path->count--;
    if (path->count > ROWS_MAX) {
        for (int64_t k = 1; 2 * k < path->count; k++)
            memcpy(path->row + k * columns, path->row + 2 * k * columns,
                   (size_t)columns * sizeof *path->row);
        path->count = (path->count + 1) / 2;
        lane->spacing *= 2;
    }
    double *row = cordes_path_set_add(s->ctx, w->kept, lane->number);
    if (!row)
        return CORDES_ERROR_MEMORY;
    row[0] = lane->time;
    memcpy(row + 1, lane->at.x, (size_t)w->nstate * sizeof *row);
    for (int j = 0; j < w->width; j++)
        row[1 + w->nstate + j] = rare(s, CORDES_RARE_CONTROL + j, i);
    return CORDES_OK;
}

int cordes_lane_fail(const cordes_swarm *s, const cordes_lane *lane,
                     const char *what, const char *advice)
{
    const cordes_problem *problem = s->walk->problem;
    return CORDES_FAIL(
        s->ctx, CORDES_ERROR_INPUT, "%s: %s at %s, after the time %g%s%s",
        problem->name, what, cordes_describe_point(problem, &lane->at).text,
        lane->time, advice,
        *advice ? cordes_name_option(s->ctx, "horizon").text : "");
}

int cordes_lane_end(cordes_swarm *s, int i, double payoff)
{
    cordes_lane *lane = &s->lane[i];
    lane->payoff += lane->weight * payoff;
    lane->ended = true;
    return isfinite(lane->payoff)
               ? record(s, i)
               : cordes_lane_fail(s, lane, "a path's payoff is not finite", "");
}

static void jump(cordes_swarm *s, int i, cordes_lane *lane)
{
    const cordes_walk *w = s->walk;
    double pick = gsl_rng_uniform(&s->rng) * s->out[w->motion.hazard][i];
    for (int r = w->dim, k = CORDES_RARE_CONTROL + w->width;
         r < w->nstate && pick >= 0; r++)
        for (int j = 0; j < w->problem->state[r].nvalue && pick >= 0; j++)
            if ((pick -= rare(s, k++, i)) < 0)
                lane->at.x[r] = lane->to.x[r] = w->problem->state[r].value[j];
    lane->regimes = cordes_grid_regime_offset(w->table->field.grid, &lane->at);
    lane->clock = gsl_ran_exponential(&s->rng, 1);
}

/* What the players take, if `going_on` is the alternative. */
static double best_payoff(cordes_swarm *s, int i, double going_on)
{
    const int *stop = s->walk->problem->story.stop;
    if (stop[0] >= 0)
        going_on = fmax(going_on, rare(s, CORDES_RARE_STOP, i));
    return stop[1] >= 0 ? fmin(going_on, rare(s, CORDES_RARE_STOP + 1, i))
                        : going_on;
}

/* Where nothing is gained or lost either way, the solver's choice is rounding,
 * and the path goes on. */
static int stop_if_best(cordes_swarm *s, int i)
{
    const cordes_walk *w = s->walk;
    const cordes_grid_snapshot *now =
        &w->table->field.snapshot[s->lane[i].snapshot];
    const int *stop = w->problem->story.stop;
    if (!w->may_stop || !now->stop[s->nearest[i]])
        return CORDES_OK;
    const double u = now->u[s->nearest[i]], gets = rare(s, CORDES_RARE_STOP, i),
                 pays = rare(s, CORDES_RARE_STOP + 1, i);
    const double payoff =
        stop[1] < 0 || (stop[0] >= 0 && fabs(u - gets) < fabs(u - pays)) ? gets
                                                                         : pays;
    return payoff == 0 && s->out[w->motion.reward][i] == 0
               ? CORDES_OK
               : cordes_lane_end(s, i, payoff);
}

static int meet_event(cordes_swarm *s, int i)
{
    const cordes_walk *w = s->walk;
    cordes_lane *lane = &s->lane[i];
    const cordes_event *event = lane->event++;
    if (event->kind == CORDES_EVENT_END) {
        const double payoff = rare(s, CORDES_RARE_END, i);
        return cordes_lane_end(
            s, i, w->stops_at_end ? best_payoff(s, i, payoff) : payoff);
    }
    if (event->kind == CORDES_EVENT_DATE) {
        const double going_on = cordes_grid_interpolate(
            w->table->field.grid, event->going_on, 1, 3, &lane->at);
        const double payoff = best_payoff(s, i, going_on);
        const bool idle = payoff == 0 && s->out[w->motion.reward][i] == 0;
        return payoff == going_on || idle ? CORDES_OK
                                          : cordes_lane_end(s, i, payoff);
    }
    if (event->kind == CORDES_EVENT_AVERAGE)
        lane->payoff = 0;
    if (event->kind != CORDES_EVENT_CUT)
        return CORDES_OK;
    const double u = cordes_policy_table_value(w->table, &lane->at, s->t[i]);
    if (w->problem->story.ergodic)
        lane->payoff /= event->time - event[-1].time;
    else if (isfinite(u))
        lane->remainder = lane->weight * u;
    return cordes_lane_end(s, i, 0);
}

/* Russian roulette ends a discounted path without bias, whatever u is.  Before
 * that, an error of order 2 may grow as the weight falls. */
static int play_roulette(cordes_swarm *s, int i)
{
    const cordes_walk *w = s->walk;
    cordes_lane *lane = &s->lane[i];
    const double u = fabs(cordes_policy_table_value(w->table, &lane->at, 0));
    const double share = lane->weight * fmax(1, fmin(u / w->size, 1e6));
    lane->growth = fmin(fmax(cbrt(1 / share), 1), 3);
    lane->threshold = lane->weight / 2;
    if (share > stake)
        return CORDES_OK;
    if (gsl_rng_uniform(&s->rng) < 0.5)
        return cordes_lane_end(s, i, 0);
    lane->threshold = lane->weight;
    lane->weight *= 2;
    return CORDES_OK;
}

static int attend(cordes_swarm *s, int i)
{
    int status;
    const cordes_walk *w = s->walk;
    cordes_lane *lane = &s->lane[i];
    s->moves[i] = false;
    if (w->options->trial_steps && (lane->steps == w->options->trial_steps)) {
        lane->payoff = lane->time;
        return cordes_lane_end(s, i, 0);
    }
    if (lane->time == lane->event->time)
        return meet_event(s, i);
    if (lane->clock < 1e-9 && s->out[w->motion.hazard][i] > 0) {
        jump(s, i, lane);
        return CORDES_OK;
    }
    CORDES_TRY(stop_if_best(s, i));
    if (!lane->ended && lane->weight < lane->threshold)
        CORDES_TRY(play_roulette(s, i));
    s->moves[i] = !lane->ended;
    if (!lane->ended)
        status = record(s, i);
done:
    return status;
}

int cordes_swarm_advance(cordes_swarm *s)
{
    int status;
    CORDES_TRY(evaluate(s));
    cordes_swarm_find_walls(s);
    cordes_swarm_correct(s);
    for (int i = 0; i < s->n; i++)
        CORDES_TRY(attend(s, i));
    CORDES_TRY(cordes_swarm_propose(s));
    status = cordes_swarm_meet_boundary(s);
done:
    return status;
}
