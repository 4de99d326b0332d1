/* One step of a path.
 *
 * It is Euler and Maruyama's.  The next step's coefficients then correct its
 * drift, reward and discount to the trapezoidal rule, which is Heun's method at
 * one evaluation a step: of weak order 2 where the noise is additive.  Where
 * the drift has jumped, as at the edge of a singular control's region, there is
 * no correction.
 *
 * A step covers a fixed part of the distance over which the solver's grid
 * expects change.  It lands on dates, on jumps of the data and on those of the
 * regimes, and a step of length 0 then gets the coefficients on the far side.
 */
#include "process/path.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

enum { ROWS_MAX = 1024, STEPS_MAX = 1 << 22 };

/* Below this part of the value, a path's future is played for at even odds. */
static const double stake = 0.02;

/* The most discount in a step. */
static const double discount_step = 0.03;

void cordes_lane_begin(cordes_swarm *swarm, int64_t number, cordes_lane *lane)
{
    const cordes_walk *w = swarm->walk;
    const cordes_grid_field *field = &w->table->field;
    *lane = (cordes_lane){.number = number,
                          .at = w->options->start,
                          .snapshot = field->count - 1,
                          .event = w->event,
                          .weight = 1,
                          .threshold = w->roulette ? 0.5 : -1,
                          .growth = 1,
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
    for (int i = 0; i < s->n; i++) {
        cordes_lane *lane = &s->lane[i];
        double setting[CORDES_WIDTH_MAX];
        const double t = s->work[w->problem->var.t][i] = s->t[i] =
            inner_t(w, lane);
        while (lane->snapshot > 1 && fabs(snapshot[lane->snapshot - 1].t - t) <
                                         fabs(snapshot[lane->snapshot].t - t))
            lane->snapshot--;
        if (w->width || w->may_stop)
            s->nearest[i] = cordes_policy_table_look_up(
                w->table, snapshot + lane->snapshot, &s->places, i,
                lane->regimes, setting);
        for (int j = 0; j < w->width; j++)
            s->work[w->setting_variable[j]][i] = setting[j];
    }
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

static int fail(const cordes_swarm *s, const cordes_lane *lane,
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
               : fail(s, lane, "a path's payoff is not finite", "");
}

/* The distance over which things change near lane i, in the motion's variable.
 */
static double length_of(const cordes_swarm *s, int i, int a)
{
    const cordes_walk *w = s->walk;
    const cordes_tensor_grid *grid = w->table->field.grid;
    const int64_t cell = s->places.cell[a][i];
    const double length = w->table->length[a][cell],
                 origin = w->motion.origin[a];
    if (!isnan(origin)) {
        const double ratio = length / fabs(grid->line[a][cell] +
                                           grid->gap[a][cell + 1] / 2 - origin);
        return CORDES_MIN(ratio, 1);
    }
    const double away = fabs(s->lane[i].at.x[a] - grid->line[a][cell]);
    return CORDES_MAX(length, away);
}

/* Complete the last step by the coefficients at its end. */
static void correct(const cordes_swarm *s, int i, const double *length,
                    cordes_lane *lane)
{
    const cordes_walk *w = s->walk;
    const cordes_motion *m = &w->motion;
    const double half = lane->dt / 2;
    double change[CORDES_DIM_MAX], changed = 0, moved = 0;
    for (int a = 0; a < w->dim; a++) {
        change[a] = s->out[m->drift + a][i] - lane->drift[a];
        const double inverse = 1 / length[a];
        changed += fabs(change[a]) * inverse;
        moved += fabs(lane->move[a]) * inverse;
    }
    const bool smooth = !lane->rough && half * changed < w->stride / 2;
    const double z = half * (lane->discount + (smooth ? s->out[m->discount][i]
                                                      : lane->discount));
    lane->weight *=
        fabs(z) < 0.1 ? (6 + z * (z / 2 - 3)) / (6 + z * (z / 2 + 3)) : exp(-z);
    lane->payoff +=
        half * (lane->first_weight * lane->reward +
                lane->weight * (smooth ? s->out[m->reward][i] : lane->reward));
    for (int a = 0; smooth && a < w->dim; a++)
        lane->owed[a] += half * change[a];
    if (smooth)
        lane->clock -= half * (s->out[m->hazard][i] - lane->hazard);
    lane->rate = smooth && moved > 0 ? changed / moved : 0;
    lane->dt = 0;
}

static void jump(cordes_swarm *s, int i, cordes_lane *lane)
{
    const cordes_walk *w = s->walk;
    double pick = gsl_rng_uniform(&s->rng) * s->out[w->motion.hazard][i];
    for (int r = w->dim, k = CORDES_RARE_CONTROL + w->width;
         r < w->nstate && pick >= 0; r++)
        for (int j = 0; j < w->problem->state[r].nvalue && pick >= 0; j++)
            if ((pick -= rare(s, k++, i)) < 0)
                lane->at.x[r] = w->problem->state[r].value[j];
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

/* An unbounded control that moves the state far faster than anything else does
 * is singular.  Its moves are short, and are made as they are paid for. */
static double choose_step(const cordes_swarm *s, int i, const double *length,
                          cordes_lane *lane)
{
    const cordes_walk *w = s->walk;
    const cordes_motion *m = &w->motion;
    double slow = 1 / w->longest +
                  fabs(lane->discount) * w->options->fineness / discount_step,
           speed = 0;
    for (int a = 0; a < w->dim; a++) {
        const double inverse = 1 / (w->stride * length[a]);
        const double spread = s->out[m->variance + a][i] * inverse * inverse;
        slow = CORDES_MAX(slow, spread);
        speed = CORDES_MAX(speed, fabs(lane->drift[a]) * inverse);
    }
    if (w->options->step > 0)
        slow = 1 / w->options->step;
    lane->rough = w->unbounded && speed > 8 * slow && slow > 0;
    if (lane->rough)
        return 0.25 / speed;
    if (w->options->step > 0)
        return w->options->step;
    const double rate = CORDES_MAX(slow, speed), bend = lane->rate / w->stride;
    double dt = lane->growth / CORDES_MAX(rate, CORDES_MIN(bend, 8 * rate));
    if (w->may_exit && !w->box->fills) { /* a wall is only nearly flat */
        const double distance = s->wall[i].distance;
        double variance = 0;
        for (int a = 0; a < w->dim; a++)
            variance += s->out[m->variance + a][i] * s->wall[i].normal[a] *
                        s->wall[i].normal[a];
        if (4 * variance * dt > distance * distance)
            dt = fmax(dt / 8, distance * distance / (4 * variance));
    }
    return dt;
}

static int propose(cordes_swarm *s, int i, const double *length)
{
    const cordes_walk *w = s->walk;
    const cordes_motion *m = &w->motion;
    cordes_lane *lane = &s->lane[i];
    double normal[CORDES_DIM_MAX], all = 0;
    for (int a = 0; a < w->dim; a++) {
        lane->drift[a] = s->out[m->drift + a][i];
        all += lane->drift[a] + s->out[m->variance + a][i];
    }
    lane->discount = s->out[m->discount][i];
    lane->reward = s->out[m->reward][i];
    lane->hazard = s->out[m->hazard][i];
    lane->first_weight = lane->weight;
    if (!isfinite(all + lane->discount + lane->reward + lane->hazard))
        return fail(s, lane,
                    "a path has reached coefficients that are not finite", "");
    double dt = choose_step(s, i, length, lane);
    if (lane->hazard * dt > lane->clock)
        dt = lane->clock / lane->hazard;
    const double left = lane->event->time - lane->time;
    lane->dt = dt = left < dt * (1 + 1e-6) ? left : dt;
    if (isinf(dt) || (++lane->steps > STEPS_MAX && isinf(left)))
        return fail(s, lane, "a path does not end, and is",
                    "; cut the paths off with ");
    lane->time = dt == left ? lane->event->time : lane->time + dt;
    lane->clock -= lane->hazard * dt;
    const double root = sqrt(dt);
    for (int j = 0; j < m->nnoise; j++)
        normal[j] = gsl_ran_gaussian_ziggurat(&s->rng, root);
    lane->to = lane->at;
    for (int a = 0; a < w->dim; a++) {
        double move = lane->drift[a] * dt;
        for (int j = 0; j < m->nnoise; j++)
            move +=
                m->noise[a][j] < 0 ? 0 : s->out[m->noise[a][j]][i] * normal[j];
        lane->move[a] = move;
        move += lane->owed[a];
        lane->owed[a] = 0;
        lane->to.x[a] +=
            isnan(m->origin[a])
                ? move
                : (lane->at.x[a] - m->origin[a]) *
                      (lane->rough ? fmax(move, -0.5) : expm1(move));
    }
    return CORDES_OK;
}

static int advance_lane(cordes_swarm *s, int i)
{
    int status;
    const cordes_walk *w = s->walk;
    cordes_lane *lane = &s->lane[i];
    double length[CORDES_DIM_MAX];
    for (int a = 0; a < w->dim; a++)
        length[a] = length_of(s, i, a);
    if (lane->dt > 0)
        correct(s, i, length, lane);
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
    if (lane->ended)
        return CORDES_OK;
    CORDES_TRY(record(s, i));
    status = propose(s, i, length);
done:
    return status;
}

int cordes_swarm_advance(cordes_swarm *s)
{
    int status;
    CORDES_TRY(evaluate(s));
    cordes_swarm_find_walls(s);
    for (int i = 0; i < s->n; i++)
        CORDES_TRY(advance_lane(s, i));
    status = cordes_swarm_meet_boundary(s);
done:
    return status;
}
