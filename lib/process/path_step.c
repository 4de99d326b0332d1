/* One step of a block of paths.
 *
 * It is Euler and Maruyama's.  The next step's coefficients then correct its
 * drift, reward and discount to the trapezoidal rule, which is Heun's method at
 * one evaluation a step: of weak order 2 where the noise is additive.  Where
 * the drift has jumped, as at the edge of a singular control's region, there is
 * no correction.
 *
 * A step covers a fixed part of the distance over which the solver's grid
 * expects change.  Each stage is a short loop over the lanes, so that their
 * divisions and roots overlap. */
#include "process/path.h"

#include "base/threads.h"

#include <gsl/gsl_randist.h>
#include <math.h>

enum { STEPS_MAX = 1 << 22 };

/* The most discount in a step. */
static const double discount_step = 0.03;

/* An unbounded control is fast, or singular, if it moves the state so many
 * times faster than anything else does. */
static const double fast = 8, singular = 200;

/* A singular move is late by up to a step, so the steps after one are short.
 * Caution wears off by a factor at each step. */
static const double singular_caution = 1.0 / 12, recovery = 1.15;

/* Near a wall that is only nearly flat, a step's deviation is this part of the
 * distance; but the step keeps a part of its length. */
static const double wall_part = 1.0 / 3, wall_floor = 1.0 / 16;

static void find_lengths(cordes_swarm *s, int a)
{
    const cordes_walk *w = s->walk;
    const cordes_tensor_grid *grid = w->table->field.grid;
    const double *length = w->table->length[a], *line = grid->line[a],
                 *x = s->work[a], origin = w->motion.origin[a];
    const int64_t *cell = s->places.cell[a];
    double *restrict inverse = s->inverse_length[a];
    if (isnan(origin))
        for (int i = 0; i < s->n; i++) {
            const double away = fabs(x[i] - line[cell[i]]);
            inverse[i] = 1 / CORDES_MAX(length[cell[i]], away);
        }
    else
        for (int i = 0; i < s->n; i++) {
            const double ratio =
                fabs(line[cell[i]] + grid->gap[a][cell[i] + 1] / 2 - origin) /
                length[cell[i]];
            inverse[i] = CORDES_MAX(ratio, 1);
        }
}

static void correct(const cordes_swarm *s, int i, cordes_lane *lane)
{
    const cordes_walk *w = s->walk;
    const cordes_motion *m = &w->motion;
    const double half = lane->dt / 2;
    double change[CORDES_DIM_MAX], changed = 0, moved = 0;
    for (int a = 0; a < w->dim; a++) {
        change[a] = s->out[m->drift + a][i] - lane->drift[a];
        changed += fabs(change[a]) * s->inverse_length[a][i];
        moved += fabs(lane->move[a]) * s->inverse_length[a][i];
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

void cordes_swarm_correct(cordes_swarm *s)
{
    for (int a = 0; a < s->walk->dim; a++)
        find_lengths(s, a);
    for (int i = 0; i < s->n; i++)
        if (s->lane[i].dt > 0)
            correct(s, i, &s->lane[i]);
}

/* The steps in unit time that the drift asks for, in speed[], and all else, in
 * slow[]. */
CORDES_SIMD static void find_rates(const cordes_swarm *s, double *restrict slow,
                                   double *restrict speed)
{
    const cordes_walk *w = s->walk;
    const cordes_motion *m = &w->motion;
    const double least = 1 / w->longest, strides = w->strides,
                 per_discount = w->options->fineness / discount_step;
    for (int i = 0; i < s->n; i++) {
        slow[i] = least + fabs(s->out[m->discount][i]) * per_discount;
        speed[i] = 0;
    }
    for (int a = 0; a < w->dim; a++) {
        const double *variance = s->out[m->variance + a],
                     *drift = s->out[m->drift + a];
        for (int i = 0; i < s->n; i++) {
            const double inverse = strides * s->inverse_length[a][i];
            const double spread = variance[i] * inverse * inverse,
                         pace = fabs(drift[i]) * inverse;
            slow[i] = CORDES_MAX(slow[i], spread);
            speed[i] = CORDES_MAX(speed[i], pace);
        }
    }
    for (int i = 0; w->options->step > 0 && i < s->n; i++)
        slow[i] = 1 / w->options->step;
}

static double shorten_near_wall(const cordes_swarm *s, int i, double dt)
{
    const cordes_wall *wall = &s->wall[i];
    const double room = wall_part * wall_part * wall->distance * wall->distance;
    double variance = 0;
    for (int a = 0; a < s->walk->dim; a++)
        variance += s->out[s->walk->motion.variance + a][i] * wall->normal[a] *
                    wall->normal[a];
    return variance * dt > room ? fmax(wall_floor * dt, room / variance) : dt;
}

/* A fast control's moves are short, and are made as they are paid for. */
static double choose_step(const cordes_swarm *s, int i, double slow,
                          double speed, cordes_lane *lane)
{
    const cordes_walk *w = s->walk;
    lane->rough = w->unbounded && speed > fast * slow && slow > 0;
    if (lane->rough && speed > singular * slow)
        lane->caution = CORDES_MIN(lane->caution, singular_caution);
    if (lane->rough)
        return 0.25 / speed;
    if (w->options->step > 0)
        return w->options->step;
    const double rate = CORDES_MAX(slow, speed), bend = lane->rate * w->strides;
    const double dt = lane->caution * lane->growth /
                      CORDES_MAX(rate, CORDES_MIN(bend, 8 * rate));
    lane->caution = CORDES_MIN(recovery * lane->caution, 1);
    return w->may_exit && !w->box->fills ? shorten_near_wall(s, i, dt) : dt;
}

/* Keep the coefficients, and end the step no later than the next jump or event.
 */
static int begin_step(cordes_swarm *s, int i, double dt)
{
    const cordes_walk *w = s->walk;
    const cordes_motion *m = &w->motion;
    cordes_lane *lane = &s->lane[i];
    double all = 0;
    for (int a = 0; a < w->dim; a++) {
        lane->drift[a] = s->out[m->drift + a][i];
        all += lane->drift[a] + s->out[m->variance + a][i];
    }
    lane->discount = s->out[m->discount][i];
    lane->reward = s->out[m->reward][i];
    lane->hazard = s->out[m->hazard][i];
    lane->first_weight = lane->weight;
    if (!isfinite(all + lane->discount + lane->reward + lane->hazard))
        return cordes_lane_fail(
            s, lane, "a path has reached coefficients that are not finite", "");
    if (lane->hazard * dt > lane->clock)
        dt = lane->clock / lane->hazard;
    const double left = lane->event->time - lane->time;
    lane->dt = dt = left < dt * (1 + 1e-6) ? left : dt;
    if (isinf(dt) || (++lane->steps > STEPS_MAX && isinf(left)))
        return cordes_lane_fail(s, lane, "a path does not end, and is",
                                "; cut the paths off with ");
    lane->time = dt == left ? lane->event->time : lane->time + dt;
    lane->clock -= lane->hazard * dt;
    return CORDES_OK;
}

/* Along state a, for the lanes' dt and the increments of the noises. */
static void move_along(cordes_swarm *s, int a, const double *dt,
                       cordes_column *increment)
{
    const cordes_motion *m = &s->walk->motion;
    const double origin = m->origin[a], *x = s->work[a];
    double move[CORDES_BLOCK];
    for (int i = 0; i < s->n; i++)
        move[i] = s->out[m->drift + a][i] * dt[i];
    for (int j = 0; j < m->nnoise; j++)
        for (int i = 0; m->noise[a][j] >= 0 && i < s->n; i++)
            move[i] += s->out[m->noise[a][j]][i] * increment[j][i];
    for (int i = 0; i < s->n; i++) {
        cordes_lane *lane = &s->lane[i];
        if (!s->moves[i])
            continue;
        const double whole = move[i] + lane->owed[a];
        lane->move[a] = move[i];
        lane->owed[a] = 0;
        lane->to.x[a] =
            x[i] + (isnan(origin)
                        ? whole
                        : (x[i] - origin) *
                              (lane->rough ? fmax(whole, -0.5) : expm1(whole)));
    }
}

int cordes_swarm_propose(cordes_swarm *s)
{
    const cordes_walk *w = s->walk;
    cordes_column slow, speed, dt = {0}, root, increment[CORDES_DIM_MAX];
    find_rates(s, slow, speed);
    for (int i = 0; i < s->n; i++)
        dt[i] =
            s->moves[i] ? choose_step(s, i, slow[i], speed[i], &s->lane[i]) : 0;
    for (int i = 0; i < s->n; i++) {
        if (s->moves[i] && begin_step(s, i, dt[i]))
            return CORDES_ERROR_INPUT;
        dt[i] = s->lane[i].dt;
        root[i] = sqrt(dt[i]);
    }
    for (int j = 0; j < w->motion.nnoise; j++)
        for (int i = 0; i < s->n; i++)
            increment[j][i] = root[i] * gsl_ran_gaussian_ziggurat(&s->rng, 1);
    for (int a = 0; a < w->dim; a++)
        move_along(s, a, dt, increment);
    return CORDES_OK;
}
