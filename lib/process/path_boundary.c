/* Where a step meets the boundary.
 *
 * A path may cross and come back within a step.  So the furthest point of its
 * Brownian bridge towards a wall is drawn, which is exact for a flat wall and
 * constant coefficients (Lepingle; Gobet).  If that is beyond an exit, the path
 * ends; at a reflecting side of the box, the excess is the local time.  At a
 * curved one the step is mirrored (Bossy, Gobet and Talay).
 *
 * At a constraint, and at a side that the state cannot cross, only the step's
 * own error takes it beyond.  The path stays on the side and owes the excess,
 * as in the full truncation of Lord, Koekkoek and van Dijk; to forgive it would
 * be a gift of order 1. */
#include "process/path.h"

#include <math.h>

/* A crossing that is less likely than exp(-UNLIKELY) is not drawn. */
enum { UNLIKELY = 14 };

/* How far a bridge goes beyond a wall at this distance, if it ends `move`
 * nearer and has this variance; negative if it stays inside. */
static double draw_excess(cordes_swarm *s, double distance, double move,
                          double variance)
{
    if (2 * distance * (distance - move) > UNLIKELY * variance || variance == 0)
        return move - distance;
    const double spread = -2 * variance * log(gsl_rng_uniform_pos(&s->rng));
    return (move + sqrt(move * move + spread)) / 2 - distance;
}

/* The path leaves at that point, after this part of its step. */
static int leave(cordes_swarm *s, int i, const cordes_boundary_point *point,
                 double part)
{
    const cordes_walk *w = s->walk;
    cordes_lane *lane = &s->lane[i];
    const double dt = part * lane->dt, factor = exp(-lane->discount * dt);
    double value;
    lane->time -= lane->dt - dt;
    lane->payoff += lane->weight * lane->reward * dt * (1 + factor) / 2;
    lane->weight *= factor;
    lane->at = point->at;
    const int status = cordes_walker_value(
        s->ctx, s->walker, point, cordes_walk_t(w, lane->time), &value);
    return status ? status : cordes_lane_end(s, i, value);
}

/* A push back from a reflecting side earns the normal derivative there. */
static int pay_for_push(cordes_swarm *s, cordes_lane *lane,
                        const cordes_boundary_point *point, double push)
{
    double slope;
    const int status = cordes_walker_value(
        s->ctx, s->walker, point,
        cordes_walk_t(s->walk, lane->time - lane->dt / 2), &slope);
    if (!status)
        lane->payoff +=
            lane->weight * (1 - lane->discount * lane->dt / 2) * slope * push;
    return status;
}

static double within(const double end[2], double x)
{
    return x < end[0] ? end[0] : x > end[1] ? end[1] : x;
}

/* The part of a step after which it crosses a wall: by the straight line to its
 * end or, if that is inside, to its mirror image. */
static double crossing_part(double distance, double move)
{
    const double whole = distance + fabs(distance - move);
    return whole > 0 ? distance / whole : 0;
}

static int meet_side(cordes_swarm *s, int i, int a, int e)
{
    int status;
    const cordes_walk *w = s->walk;
    cordes_lane *lane = &s->lane[i];
    const double sign = e ? 1 : -1, end = w->box->end[a][e];
    const double distance = sign * (end - lane->at.x[a]),
                 move = sign * (lane->to.x[a] - lane->at.x[a]);
    const double excess = draw_excess(
        s, distance, move, s->out[w->motion.variance + a][i] * lane->dt);
    if (excess <= 0)
        return CORDES_OK;
    const double part = crossing_part(distance, move);
    cordes_boundary_point point = {.at = lane->at};
    for (int b = 0; b < w->dim; b++)
        point.at.x[b] =
            within(w->box->end[b],
                   lane->at.x[b] + part * (lane->to.x[b] - lane->at.x[b]));
    point.at.x[a] = end;
    CORDES_TRY(cordes_walker_side(s->ctx, s->walker, a, e, &point));
    if (point.kind == CORDES_BOUNDARY_EXIT)
        return leave(s, i, &point, part);
    if (point.kind == CORDES_BOUNDARY_REFLECT) {
        lane->to.x[a] -= sign * excess;
        return pay_for_push(s, lane, &point, excess);
    }
    if (move > distance) {
        lane->owed[a] = lane->to.x[a] - end;
        lane->to.x[a] = end;
    }
done:
    return status;
}

/* An open end is no side, and is never reached. */
static int meet_box(cordes_swarm *s, int i)
{
    int status = CORDES_OK;
    const cordes_domain_box *box = s->walk->box;
    cordes_lane *lane = &s->lane[i];
    for (int a = 0; a < s->walk->dim && !lane->ended; a++) {
        const double *end = box->end[a];
        double *x = &lane->to.x[a];
        if (box->periodic[a] && (*x < end[0] || *x >= end[1]))
            *x -= (end[1] - end[0]) * floor((*x - end[0]) / (end[1] - end[0]));
        for (int e = 0; e < 2 && !box->periodic[a] && !lane->ended; e++)
            if (!box->open[a][e])
                CORDES_TRY(meet_side(s, i, a, e));
            else if (e ? *x >= end[e] : *x <= end[e])
                *x = (lane->at.x[a] + end[e]) / 2;
        *x = within(end, *x);
    }
done:
    return status;
}

void cordes_swarm_find_walls(cordes_swarm *s)
{
    const cordes_walk *w = s->walk;
    const cordes_point *at[CORDES_BLOCK];
    double reach[CORDES_BLOCK];
    if (w->box->fills || !w->may_exit)
        return;
    for (int i = 0; i < s->n; i++) {
        at[i] = &s->lane[i].at;
        reach[i] = 0;
        for (int a = 0; a < w->dim; a++)
            reach[i] = fmax(
                reach[i],
                w->options->step > 0
                    ? sqrt(s->out[w->motion.variance + a][i] * w->options->step)
                    : w->stride * w->table->length[a][s->places.cell[a][i]]);
        reach[i] *= 4;
    }
    cordes_walker_walls(s->walker, s->n, at, reach, s->wall);
}

/* Whether the bridge of lane i crosses its nearest wall; if so, *beyond is just
 * past that. */
static bool touches_wall(cordes_swarm *s, int i, cordes_point *beyond)
{
    const cordes_walk *w = s->walk;
    const cordes_motion *m = &w->motion;
    const cordes_lane *lane = &s->lane[i];
    const cordes_wall *wall = &s->wall[i];
    double move = 0, variance = 0;
    if (!w->may_exit || !isfinite(wall->distance))
        return false;
    for (int j = 0; j < m->nnoise; j++) {
        double along = 0;
        for (int a = 0; a < w->dim; a++)
            if (m->noise[a][j] >= 0)
                along +=
                    wall->normal[a] * s->out[m->noise[a][j]][i] *
                    (isnan(m->origin[a]) ? 1 : lane->at.x[a] - m->origin[a]);
        variance += along * along * lane->dt;
    }
    for (int a = 0; a < w->dim; a++)
        move += wall->normal[a] * (lane->to.x[a] - lane->at.x[a]);
    if (variance == 0 || draw_excess(s, wall->distance, move, variance) <= 0)
        return false;
    *beyond = lane->at;
    for (int a = 0; a < w->dim; a++)
        beyond->x[a] +=
            (1.2 * wall->distance + 1e-3 * sqrt(variance)) * wall->normal[a];
    return true;
}

/* The segments of the lanes that may have left a domain that does not fill its
 * box. */
typedef struct {
    int n, lane[CORDES_BLOCK];
    bool direct[CORDES_BLOCK]; /* it is the step itself, not a bridge's
                                  excursion */
    cordes_point from[CORDES_BLOCK], to[CORDES_BLOCK];
} segments;

/* Keep those that end outside. */
static void keep_outside(cordes_swarm *s, segments *list)
{
    cordes_location location[CORDES_BLOCK];
    const int n = list->n;
    cordes_walker_locate(s->walker, n, list->to, location);
    list->n = 0;
    for (int k = 0; k < n; k++) {
        list->lane[list->n] = list->lane[k];
        list->direct[list->n] = list->direct[k];
        list->to[list->n] = list->to[k];
        list->from[list->n] = s->lane[list->lane[k]].at;
        list->n += location[k] != CORDES_INSIDE;
    }
}

static void find_segments(cordes_swarm *s, segments *list)
{
    cordes_location location[CORDES_BLOCK];
    for (int i = 0; i < s->n; i++)
        list->to[i] = s->lane[i].dt > 0 ? s->lane[i].to : s->lane[i].at;
    cordes_walker_locate(s->walker, s->n, list->to, location);
    list->n = 0;
    for (int i = 0; i < s->n; i++) {
        if (s->lane[i].ended || s->lane[i].dt == 0)
            continue;
        list->lane[list->n] = i;
        list->direct[list->n] = location[i] != CORDES_INSIDE;
        list->to[list->n] = s->lane[i].to;
        list->n +=
            list->direct[list->n] || touches_wall(s, i, &list->to[list->n]);
    }
    keep_outside(s, list);
}

/* The part of a step after which lane i exits.  `chord` is that at which the
 * step itself crosses, if it does.  From the wall, a path leaves at once. */
static double exit_part(const cordes_swarm *s, int i, const double *chord)
{
    const cordes_lane *lane = &s->lane[i];
    double move = 0;
    for (int a = 0; a < s->walk->dim; a++)
        move += s->wall[i].normal[a] * (lane->to.x[a] - lane->at.x[a]);
    const double flat = crossing_part(s->wall[i].distance, move);
    return chord && !(flat < 1e-9) ? *chord : flat;
}

static int meet_walls(cordes_swarm *s)
{
    int status;
    const int dim = s->walk->dim;
    segments list;
    double part[CORDES_BLOCK];
    cordes_boundary_point point[CORDES_BLOCK];
    find_segments(s, &list);
    CORDES_TRY(cordes_walker_cross(s->ctx, s->walker, list.n, list.from,
                                   list.to, part, point));
    for (int k = 0; k < list.n; k++) {
        cordes_lane *lane = &s->lane[list.lane[k]];
        const bool reflects = point[k].kind == CORDES_BOUNDARY_REFLECT;
        double push = 0;
        for (int a = 0; a < dim && list.direct[k]; a++)
            push += (reflects ? 2 : 1.001) * point[k].normal[a] *
                    (lane->to.x[a] - point[k].at.x[a]);
        for (int a = 0; a < dim; a++)
            list.to[k].x[a] = lane->to.x[a] -= push * point[k].normal[a];
        if (point[k].kind == CORDES_BOUNDARY_EXIT)
            CORDES_TRY(leave(
                s, list.lane[k], &point[k],
                exit_part(s, list.lane[k], list.direct[k] ? &part[k] : NULL)));
        else if (reflects && push > 0)
            CORDES_TRY(pay_for_push(s, lane, &point[k], push));
    }

    /* In a corner one push may not do; the path then stays where it was. */
    keep_outside(s, &list);
    for (int k = 0; k < list.n; k++)
        s->lane[list.lane[k]].to = list.from[k];
done:
    return status;
}

/* Set near[i] if the step of lane i may meet an end of state a. */
static void mark_near(const cordes_swarm *s, int a, bool *near)
{
    const double low = s->walk->box->end[a][0], high = s->walk->box->end[a][1];
    const double *from = s->work[a],
                 *variance = s->out[s->walk->motion.variance + a];
    for (int i = 0; i < s->n; i++) {
        const double to = s->lane[i].to.x[a],
                     reach = UNLIKELY / 2.0 * variance[i] * s->lane[i].dt;
        near[i] = near[i] | ((from[i] - low) * (to - low) <= reach) |
                  ((high - from[i]) * (high - to) <= reach);
    }
}

int cordes_swarm_meet_boundary(cordes_swarm *s)
{
    int status = CORDES_OK;
    const int dim = s->walk->dim;
    bool near[CORDES_BLOCK] = {0};
    if (!s->walk->box->fills)
        CORDES_TRY(meet_walls(s));
    for (int a = 0; a < dim && cordes_walker_has_sides(s->walker); a++)
        mark_near(s, a, near);
    for (int i = 0; i < s->n; i++) {
        cordes_lane *lane = &s->lane[i];
        if (near[i] && s->moves[i] && !lane->ended)
            CORDES_TRY(meet_box(s, i));
        for (int a = 0; a < dim && s->moves[i] && !lane->ended; a++)
            lane->at.x[a] = lane->to.x[a];
    }
done:
    return status;
}
