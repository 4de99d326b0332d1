/* Along a state, let x_e be the excess of the drift towards side e over what
 * may be central, and g_e what a unit of it adds to the operator.  The operator
 * has the term g_e max(x_e, 0), where a smooth piece has theta g_e x_e for a
 * share theta of 0 or 1.
 *
 * If g_e is to the player's disadvantage, the term is the worst case over
 * theta in [0, 1].  Over relaxed controls, which have the same continuous
 * Hamiltonian, the two optima commute: the result is Godunov's flux, or at a
 * constraint the method of multipliers.  So the share is moved until the excess
 * of its optimal control agrees with it.  If the excess changes sign inside the
 * interval, the controls on both sides are mixed so that it vanishes.  The
 * searches along several states are nested.
 *
 * If g_e is to the player's advantage, each piece may have an optimum of its
 * own.  Another piece is tried where u has a ridge.
 *
 * An unbounded control is cut off by a limit on the rate of the jumps that it
 * makes, which suits every scale of the states and keeps the rows well
 * conditioned.  That is one more constraint, whose multiplier is a charge for
 * each jump.
 *
 * A game's dual function is not convex, and the share is just one that agrees
 * with the controls.  Where the policy has an exact search, that is used. */
#include "scheme/monotone/upwind.h"

#include <math.h>
#include <string.h>

enum { STEPS_MAX = 60 };

/* The duality gap at which a search ends, over the size of the terms. */
static const double gap_tolerance = 1e-13;

/* An optimum, for some shares. */
typedef struct {
    double share[CORDES_RATE + 1];
    cordes_node_coefficients coefficients;
    double *numbers; /* the rates, the controls and the outer axes */
    double value, magnitude;
    double excess[2]; /* along the state of its search */
} choice;

typedef struct cordes_share_search {
    int steps;
    int next_side; /* from which the search may start again; 2 is the centre */
    bool has_end[2], has_rival;
    choice end[2]; /* the share should rise from the first, and fall from the
                      second */
    choice rival;  /* the result from an earlier start */
    double last_share, last_excess, gap;
} share_search;

int cordes_upwind_init(cordes_context *ctx, const cordes_policy *policy,
                       cordes_upwind *upwind)
{
    const int saved = policy->nrate + policy->width + policy->nouter;
    *upwind = (cordes_upwind){.policy = policy};
    if (policy->unbounded)
        upwind->state[upwind->nstate++] = CORDES_RATE;
    for (int a = 0; a < policy->dim; a++)
        if (policy->controls_drift[a] || policy->controls_diffusion[a])
            upwind->state[upwind->nstate++] = a;
    const int nsearch = CORDES_BLOCK * upwind->nstate;
    const int each = policy->nrate + saved;
    double *next = upwind->numbers =
        CORDES_NEW(ctx, double,
                   (int64_t)CORDES_BLOCK *each + (int64_t)3 * nsearch * saved);
    upwind->search = CORDES_NEW(ctx, share_search, nsearch);
    if (!next || !upwind->search)
        return CORDES_ERROR_MEMORY;
    for (int k = 0; k < CORDES_BLOCK; k++, next += each) {
        cordes_policy_node *node = &upwind->node[k];
        node->jump = next;
        node->rate = next + policy->nrate;
        node->control = node->rate + policy->nrate;
        node->outer = node->control + policy->width;
    }
    for (int k = 0; k < nsearch; k++)
        for (int j = 0; j < 3; j++, next += saved)
            (j < 2 ? &upwind->search[k].end[j] : &upwind->search[k].rival)
                ->numbers = next;
    return cordes_policy_work_init(ctx, policy, &upwind->work);
}

void cordes_upwind_clear(cordes_upwind *upwind)
{
    cordes_policy_work_clear(&upwind->work);
    free(upwind->search);
    free(upwind->numbers);
    *upwind = (cordes_upwind){0};
}

static double drift_excess(const cordes_policy_node *node, int a, int e)
{
    const cordes_node_coefficients *c = &node->coefficients;
    return (e ? c->b[a] : -c->b[a]) - node->limit[a][e] * c->a[a][a];
}

static double excess(const cordes_upwind *upwind,
                     const cordes_policy_node *node, int a, int e)
{
    const cordes_policy *policy = upwind->policy;
    if (a != CORDES_RATE)
        return drift_excess(node, a, e);
    double sum = -upwind->rate_limit;
    for (int k = 1; k < upwind->nstate && e; k++) {
        const int i = upwind->state[k];
        const cordes_differences *jumps = &node->jumps[i];
        sum += node->coefficients.a[i][i] * jumps->second +
               CORDES_MAX(drift_excess(node, i, 0), 0) * jumps->sided[0] +
               CORDES_MAX(drift_excess(node, i, 1), 0) * jumps->sided[1];
    }
    for (int k = 0; k < policy->nsteered && e; k++)
        sum += node->rate[policy->steered[k]];
    return sum;
}

static double gain(const cordes_policy_node *node, int a, int e)
{
    const cordes_differences d = cordes_charged_differences(node, a);
    return e ? d.sided[1] - d.central : d.central - d.sided[0];
}

/* The piece on which the node's control lies. */
static int piece_of(const cordes_upwind *upwind, const cordes_policy_node *node,
                    int a)
{
    return (excess(upwind, node, a, 1) > 0) - (excess(upwind, node, a, 0) > 0);
}

/* Keep the node's optimum, with the controlled terms of its operator: at the
 * present shares along the states before number `level`, central along that
 * one, and upwinded along the later ones. */
static void save(const cordes_upwind *upwind, const cordes_policy_node *node,
                 int level, choice *saved)
{
    const cordes_policy *policy = upwind->policy;
    const cordes_node_coefficients *c = &node->coefficients;
    double value = -c->c * node->u - c->f;
    saved->magnitude = fabs(c->c * node->u) + fabs(c->f);
    for (int k = policy->unbounded != 0; k < upwind->nstate; k++) {
        const int a = upwind->state[k];
        const double drift = c->b[a] * node->along[a].central;
        const double diffusion =
            policy->controls_diffusion[a]
                ? c->a[a][a] * cordes_charged_differences(node, a).second
                : 0;
        value += drift + diffusion;
        saved->magnitude +=
            fabs(drift) + (node->limit[a][0] > 0 ? fabs(diffusion) : 0);
        for (int e = 0; e < 2 && k != level; e++) {
            const double x = drift_excess(node, a, e);
            const double share =
                k > level ? x > 0 : fmax((2 * e - 1) * node->share[a], 0);
            value += share * x * gain(node, a, e);
        }
    }
    for (int p = 0; p < policy->pairs.count; p++)
        value += 2 * node->mixed[p] *
                 c->a[policy->pairs.state[p][0]][policy->pairs.state[p][1]];
    for (int k = 0; k < policy->nsteered; k++)
        value += node->rate[policy->steered[k]] *
                 (node->jump[policy->steered[k]] + node->charge);
    saved->value = policy->sense * value;
    saved->coefficients = *c;
    for (int e = 0; e < 2; e++)
        saved->excess[e] = excess(upwind, node, upwind->state[level], e);
    memcpy(saved->share, node->share, sizeof saved->share);
    memcpy(saved->numbers, node->rate,
           (size_t)(policy->nrate + policy->width + policy->nouter) *
               sizeof(double));
}

static void restore(const cordes_policy *policy, const choice *saved,
                    cordes_policy_node *node)
{
    node->coefficients = saved->coefficients;
    memcpy(node->share, saved->share, sizeof node->share);
    memcpy(node->rate, saved->numbers,
           (size_t)(policy->nrate + policy->width + policy->nouter) *
               sizeof(double));
}

/* Give the node the first choice, with this part, at most a half, of the second
 * mixed in.  Only a control in an interval has a mean. */
static void mix(const cordes_policy *policy, const choice *first,
                const choice *second, double part, cordes_policy_node *node)
{
    const cordes_node_coefficients *other = &second->coefficients;
    cordes_node_coefficients *c = &node->coefficients;
    restore(policy, first, node);
    for (int i = 0; i < policy->dim; i++) {
        for (int j = 0; j < policy->dim; j++)
            c->a[i][j] += part * (other->a[i][j] - c->a[i][j]);
        c->b[i] += part * (other->b[i] - c->b[i]);
    }
    c->c += part * (other->c - c->c);
    c->f += part * (other->f - c->f);
    for (int k = 0; k < policy->nrate; k++)
        node->rate[k] += part * (second->numbers[k] - node->rate[k]);
    for (int k = 0; k < cordes_problem_control_count(policy->problem); k++) {
        const cordes_control *control =
            cordes_problem_control(policy->problem, k);
        double *x = node->control + control->offset;
        if (control->kind == CORDES_CONTROL_INTERVAL)
            *x +=
                part * (second->numbers[policy->nrate + control->offset] - *x);
    }
}

/* Both ends are known, and lie on side e.  Either choose the next share, or mix
 * them and return true.  The dual function is convex in the share, and each end
 * gives a tangent; where they cross bounds the gap, and is exact for a control
 * that jumps. */
static bool narrow(const cordes_upwind *upwind, share_search *s, int a, int e,
                   cordes_policy_node *node)
{
    const cordes_policy *policy = upwind->policy;
    const choice *near = &s->end[!e], *far = &s->end[e];
    const double sign = 2 * e - 1, slope = -policy->sense * gain(node, a, e);
    const double low = sign * near->share[a], high = sign * far->share[a];
    const double above = near->excess[e];
    const double below = -far->excess[e];
    const double part[2] = {below / (above + below), above / (above + below)};
    const bool convex = !policy->nouter || upwind->kind == CORDES_SEARCH_INNER;
    double cross = (near->value - far->value) / (slope * (above + below));

    /* Beside a huge control, rounding hides where the tangents cross. */
    if (convex)
        cross = fmin(fmax(cross, low + 2e-14 * high), high - 2e-14 * high);
    const double gap =
        fabs(slope) * fmin((cross - low) * above, (high - cross) * below);
    const double size = part[0] * near->magnitude + part[1] * far->magnitude;
    const bool open = convex ? slope > 0 && gap > gap_tolerance * size
                             : fabs(gap) > gap_tolerance * size;
    if (!open || high - low <= 1e-12 * high || s->steps >= STEPS_MAX) {
        const bool mostly_far = part[1] > part[0];
        mix(policy, mostly_far ? far : near, mostly_far ? near : far,
            part[!mostly_far], node);
        if (a != CORDES_RATE)
            node->coefficients.b[a] =
                sign * node->limit[a][e] * node->coefficients.a[a][a];
        return true;
    }
    const double share = sign * node->share[a];
    const double x = excess(upwind, node, a, e);
    double next = share - x * (share - s->last_share) / (x - s->last_excess);
    if (isinf(s->gap))
        next = low + part[1] * (high - low);
    if (!(next > low && next < high && fabs(gap) < s->gap / 4) ||
        a == CORDES_RATE)
        next = s->steps % 2 == 0 && gap > 0 ? cross
               : low > 0 && high > 16 * low ? sqrt(low * high)
                                            : (low + high) / 2;
    s->gap = fabs(gap);
    s->last_share = share;
    s->last_excess = x;
    node->share[a] = sign * next;
    return false;
}

/* The share that follows one from which it should move in this direction, while
 * no other end is known.  The multiplier of a constraint grows from the size of
 * the gradient, as its penalty is far larger. */
static double advance(const cordes_upwind *upwind, const share_search *s,
                      const cordes_policy_node *node, int a, int direction)
{
    const int e = direction > 0;
    const double share = direction * node->share[a];
    if (share < 0 &&
        (node->wall[a][e] || piece_of(upwind, node, a) != direction))
        return 0;
    if (!node->wall[a][e])
        return direction;
    const double gradient = fabs(node->along[a].central / gain(node, a, e));
    const double next = share > 0
                            ? share * exp2(exp2(CORDES_MIN(s->steps, 8) - 1))
                        : gradient > 1e-30 ? gradient
                                           : 1e-8;
    return direction * fmin(next, 1);
}

/* Such a node cannot keep its old row if that is better, so its search must
 * give the same result each time. */
static bool is_at_wall(const cordes_policy *policy,
                       const cordes_policy_node *node)
{
    for (int a = 0; a < policy->dim; a++)
        if (node->wall[a][0] || node->wall[a][1])
            return true;
    return false;
}

/* Take in the optimum for the node's present share.  Returns whether the search
 * from this start has ended; if not, the share is a new one. */
static bool step(const cordes_upwind *upwind, share_search *s, int level,
                 cordes_policy_node *node)
{
    const int a = upwind->state[level];
    const double share = node->share[a];
    const int side = share > 0;
    const double x = share == 0
                         ? piece_of(upwind, node, a)
                         : (2 * side - 1) * excess(upwind, node, a, side);
    const int direction = (x > 0) - (x < 0), e = direction > 0;
    if (direction == 0 || share == direction)
        return true;
    if (share == 0 && gain(node, a, e) == 0)
        return true;
    if (a == CORDES_RATE && fabs(x) < 0.5 * upwind->rate_limit && share > 0 &&
        !is_at_wall(upwind->policy, node))
        return true;
    save(upwind, node, level, &s->end[!e]);
    s->has_end[!e] = true;
    s->steps++;
    if (!s->has_end[e]) {
        s->gap = INFINITY;
        node->share[a] = advance(upwind, s, node, a, direction);
    } else if (s->end[0].share[a] < 0 && s->end[1].share[a] > 0) {
        node->share[a] = 0;
    } else {
        return narrow(upwind, s, a, s->end[1].share[a] > 0, node);
    }
    return false;
}

/* Whether a drift towards side e may be better than the optimum at hand: the
 * difference on that side favours it, and either differs much or leads to a
 * neighbour that drifts on.  For the centre: upwinding hides what a little
 * diffusion would gain, so much of it may be better. */
static bool is_ridge(const cordes_policy *policy,
                     const cordes_policy_node *node, int a, int e)
{
    const cordes_differences charged = cordes_charged_differences(node, a),
                             *d = &charged;
    const double share = node->share[a], sign = 2 * e - 1;
    if (e == 2)
        return policy->controls_diffusion[a] && node->limit[a][0] > 0 &&
               fabs(share) == 1 && policy->sense * gain(node, a, share > 0) > 0;
    const double own = share == 0 ? d->central : d->sided[share > 0];
    const double advantage = policy->sense * sign * (d->sided[e] - own);
    return policy->controls_drift[a] && advantage > 0 &&
           (share == 0 || share == -sign) && drift_excess(node, a, e) <= 0 &&
           (node->leaves[a][e] ||
            advantage > 0.25 * fmax(fabs(own), fabs(d->sided[e])));
}

/* A search from one start has ended.  Keep the better of its result and the
 * last one.  Returns false if there is another start. */
static bool conclude(const cordes_upwind *upwind, share_search *s, int level,
                     cordes_policy_node *node)
{
    const cordes_policy *policy = upwind->policy;
    const int a = upwind->state[level];
    choice *result = s->end;
    if (a == CORDES_RATE || policy->nouter)
        return true;
    if (s->has_rival) {
        save(upwind, node, level, result);
        for (int e = 0; e < 2; e++)
            result->value +=
                policy->sense * gain(node, a, e) *
                (fmax(result->excess[e], 0) - fmax(s->rival.excess[e], 0));
        if (!(result->value > s->rival.value))
            restore(policy, &s->rival, node);
    }
    while (s->next_side < 3 && !is_ridge(policy, node, a, s->next_side))
        s->next_side++;
    if (s->next_side == 3)
        return true;
    save(upwind, node, level, &s->rival);
    node->share[a] = s->next_side == 2 ? 0 : 2 * s->next_side - 1;
    s->next_side++;
    s->has_rival = true;
    s->has_end[0] = s->has_end[1] = false;
    s->steps = 0;
    return false;
}

/* Find the shares along the steered states from number `level` on. */
static int search(cordes_context *ctx, cordes_upwind *upwind, double t,
                  int level, int n, cordes_policy_node *const *node)
{
    if (level == upwind->nstate)
        return cordes_policy_improve(ctx, upwind->policy, upwind->kind,
                                     &upwind->work, t, n, node);
    const bool limits_rate = upwind->state[level] == CORDES_RATE;
    share_search *all = upwind->search + (int64_t)level * CORDES_BLOCK;
    cordes_policy_node *active[CORDES_BLOCK];
    for (int k = 0; k < n; k++) {
        share_search *s = &all[node[k] - upwind->node];
        s->steps = s->next_side = 0;
        s->has_end[0] = s->has_end[1] = s->has_rival = false;
        active[k] = node[k];
    }
    while (n > 0) {
        int left = 0;
        for (int k = 0; k < n && limits_rate; k++)
            active[k]->charge =
                active[k]->share[CORDES_RATE] * gain(active[k], CORDES_RATE, 1);
        const int status = search(ctx, upwind, t, level + 1, n, active);
        if (status)
            return status;
        for (int k = 0; k < n; k++) {
            active[k]->charge = limits_rate ? 0 : active[k]->charge;
            share_search *s = &all[active[k] - upwind->node];
            if (!step(upwind, s, level, active[k]) ||
                !conclude(upwind, s, level, active[k]))
                active[left++] = active[k];
        }
        n = left;
    }
    return CORDES_OK;
}

int cordes_upwind_optimise(cordes_context *ctx, cordes_upwind *upwind, double t,
                           bool inner, int n)
{
    const cordes_policy *policy = upwind->policy;
    const cordes_search_kind kind =
        inner ? CORDES_SEARCH_INNER : CORDES_SEARCH_EXACT;
    cordes_policy_node *node[CORDES_BLOCK];
    for (int k = 0; k < CORDES_BLOCK; k++)
        node[k] = &upwind->node[k];
    upwind->kind = inner ? kind : CORDES_SEARCH_PIECE;
    if (!policy->exact)
        return search(ctx, upwind, t, 0, n, node);
    const int status =
        cordes_policy_improve(ctx, policy, kind, &upwind->work, t, n, node);
    for (int k = 0; k < n && !status; k++)
        for (int a = 0; a < policy->dim; a++)
            node[k]->share[a] = piece_of(upwind, node[k], a);
    return status;
}
