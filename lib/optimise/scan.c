/* Global maximisation on an interval or a box by multistart: evaluate the
 * objective on a grid, then run a local search from each peak (discrete local
 * maximum), highest first, until no remaining peak can beat the incumbent.  All
 * lanes advance together, by one peak per round. */
#include "base/threads.h"
#include "optimise/subproblem.h"

#include <string.h>

/* Bit j % 64 of set[j / 64][lane] marks node j as a peak not yet refined. */
typedef uint64_t peak_set[CORDES_BLOCK];

/* Along a logarithmic axis, an objective such as -exp(-c) overflows far from
 * its maximum.  The scan holds this for all values below it, -infinity
 * included. */
static const double abyss = -1e300;

static bool may_overflow(const cordes_subproblem *s)
{
    bool any = false;
    for (int k = 0; k < s->m; k++)
        any |= s->axis[k].scale != CORDES_AXIS_LINEAR;
    return any;
}

CORDES_SIMD
static void raise_to_abyss(int n, int nnode, cordes_column *grid)
{
    for (int j = 0; j < nnode; j++) {
        double *v = grid[j];
        CORDES_OMP(simd)
        for (int i = 0; i < n; i++)
            v[i] = v[i] < abyss ? abyss : v[i];
    }
}

/* Mark the nodes that are above their left neighbours and not below their right
 * ones, so that a plateau has one peak, its first node.  Make `probe` a NaN in
 * a lane with a value that is not finite. */
CORDES_INLINE void mark_peaks(int m, const cordes_subproblem *s, int n,
                              cordes_column *grid, peak_set *set,
                              double *restrict probe)
{
    cordes_column outside;
    cordes_column_fill(outside, CORDES_BLOCK, -INFINITY);
    memset(set, 0, (size_t)(s->nnode + 63) / 64 * sizeof *set);
    for (int j = 0; j < s->nnode; j++) {
        const double *left[CORDES_BOX_MAX], *right[CORDES_BOX_MAX],
            *v = grid[j];
        const uint64_t bit = CORDES_BIT(j % 64);
        uint64_t *restrict word = set[j / 64];
        for (int k = 0; k < m; k++) {
            const int i = cordes_subproblem_index(s, j, k);
            left[k] = i > 0 ? grid[j - s->stride[k]] : outside;
            right[k] = i < s->count[k] - 1 ? grid[j + s->stride[k]] : outside;
        }
        CORDES_OMP(simd)
        for (int i = 0; i < n; i++) {
            uint64_t mark = bit;
            for (int k = 0; k < m; k++)
                mark = ((v[i] > left[k][i]) & (v[i] >= right[k][i])) ? mark : 0;
            word[i] |= mark;
            probe[i] += 0 * v[i];
        }
    }
}

CORDES_SIMD
static void find_peaks(const cordes_subproblem_call *call, peak_set *set,
                       double *probe)
{
    const cordes_subproblem *s = call->subproblem;
    CORDES_WITH_CONSTANT(s->m, mark_peaks, s, call->n, call->work + s->grid,
                         set, probe);
}

/* A bound on the maximum beside peak j, if the objective is concave there, with
 * or without a kink: along each axis it gains at most the steeper of the drops
 * to the two nearest nodes. */
static double peak_bound(const cordes_subproblem_call *call, int j, int lane)
{
    const cordes_subproblem *s = call->subproblem;
    cordes_column *grid = call->work + s->grid;
    double bound = grid[j][lane];
    for (int k = 0; k < s->m; k++) {
        const int i = cordes_subproblem_index(s, j, k), step = s->stride[k];
        const int middle = j + step * ((i == 0) - (i == s->count[k] - 1));
        const double left =
            fabs(grid[middle][lane] - grid[middle - step][lane]);
        const double right =
            fabs(grid[middle][lane] - grid[middle + step][lane]);
        bound += CORDES_MAX(left, right);
    }
    return bound;
}

static int lowest_bit(uint64_t word)
{
#ifdef __GNUC__
    return __builtin_ctzll(word);
#else
    int bit = 0;
    while (!(word >> bit & 1))
        bit++;
    return bit;
#endif
}

/* Remove and return the lane's highest peak among those whose upper bound
 * exceeds `incumbent`, or -1 if there is none. */
static int next_peak(const cordes_subproblem_call *call, peak_set *set,
                     int lane, double incumbent)
{
    cordes_column *grid = call->work + call->subproblem->grid;
    int best = -1;
    for (int w = 0; w * 64 < call->subproblem->nnode; w++)
        for (uint64_t rest = set[w][lane]; rest; rest &= rest - 1) {
            const int j = w * 64 + lowest_bit(rest);
            if (incumbent != -INFINITY &&
                (grid[j][lane] == abyss ||
                 !(peak_bound(call, j, lane) > incumbent)))
                set[w][lane] &= ~CORDES_BIT(j % 64);
            else if (best < 0 || grid[j][lane] > grid[best][lane])
                best = j;
        }
    if (best >= 0)
        set[best / 64][lane] &= ~CORDES_BIT(best % 64);
    return best;
}

/* Make the result of a local search the incumbent if it is higher by more than
 * rounding, or is not finite. */
CORDES_INLINE void update_incumbent(const cordes_subproblem_call *call,
                                    const cordes_local_search *c,
                                    cordes_column *result)
{
    const cordes_subproblem *s = call->subproblem;
    const int i = c->lane;
    const double value = isfinite(c->value) ? c->value : NAN;
    if (isnan(result[0][i]) ||
        value <= result[0][i] + CORDES_NOISE * c->magnitude)
        return;
    result[0][i] = value;
    result[1][i] = c->magnitude;
    call->frame[s->axis[0].variable][i] = c->x[0];
    for (int k = 1; k < s->m; k++)
        call->frame[s->axis[k].variable][i] = c->x[k];
}

/* Record the first node at which the lane's objective is not finite. */
static void record_fault(const cordes_subproblem_call *call, int lane,
                         cordes_column *result)
{
    const cordes_subproblem *s = call->subproblem;
    cordes_local_search c = {.lane = lane, .value = NAN};
    while (c.node < s->nnode - 1 &&
           isfinite(call->work[s->grid + c.node][lane]))
        c.node++;
    for (int k = 0; k < s->m; k++)
        c.x[k] = cordes_subproblem_node(s, c.node, k);
    update_incumbent(call, &c, result);
}

/* In the lanes marked as failed, solve again by nested one-dimensional
 * searches. */
static void fall_back(const cordes_subproblem_call *call, const bool *failed,
                      cordes_column *result)
{
    const cordes_subproblem *s = call->subproblem;
    cordes_column *fallback_result = call->work + s->fallback_work,
                  *frame = fallback_result + 2;
    int n = 0, lane[CORDES_BLOCK];
    for (int i = 0; i < call->n; i++)
        if (failed[i])
            lane[n++] = i;
    if (n == 0)
        return;
    cordes_subproblem_gather(s->fallback, n, lane, call->frame, frame);
    cordes_subproblem_solve(&(cordes_subproblem_call){s->fallback, n, frame,
                                                      call->work,
                                                      call->scratch},
                            fallback_result);
    for (int i = 0; i < n; i++) {
        cordes_local_search c = {lane[i], .value = fallback_result[0][i],
                                 .magnitude = fallback_result[1][i]};
        for (int k = 0; k < s->m; k++)
            c.x[k] = frame[s->axis[k].variable][i];
        update_incumbent(call, &c, result);
    }
}

/* Update the incumbent from the local searches that converged.  Move the others
 * to the front, and return their number. */
static int collect_converged(const cordes_subproblem_call *call, int n,
                             cordes_local_search *search, cordes_column *result)
{
    int left = 0;
    for (int i = 0; i < n; i++)
        if (search[i].failed)
            search[left++] = search[i];
        else
            update_incumbent(call, &search[i], result);
    return left;
}

/* Refine n peaks, each by the fastest local search that converges.  With
 * several axes, a lane in which none converges is marked for fall_back. */
static void refine(const cordes_subproblem_call *call, int n,
                   cordes_local_search *search, bool *failed,
                   cordes_column *result)
{
    const cordes_subproblem *s = call->subproblem;
    if (s->interpolant) {
        cordes_local_search_interpolant(call, n, search);
        n = collect_converged(call, n, search, result);
    }
    if (s->method == CORDES_BY_NEWTON && n > 0) {
        cordes_local_search_newton(call, n, search);
        n = collect_converged(call, n, search, result);
    }
    if (s->m == 1)
        cordes_local_search_bracket(call, n, search);
    for (int i = 0; i < n; i++) {
        failed[search[i].lane] = true;
        update_incumbent(call, &search[i], result);
    }
}

void cordes_subproblem_scan(const cordes_subproblem_call *call,
                            cordes_column *result)
{
    const cordes_subproblem *s = call->subproblem;
    cordes_column *grid = call->work + s->grid, probe = {0};
    peak_set *set = (peak_set *)(call->work + s->peaks);
    for (int j = 0; j < s->nnode; j++)
        cordes_subproblem_sample(call, j, grid + j);
    if (may_overflow(s))
        raise_to_abyss(call->n, s->nnode, grid);
    find_peaks(call, set, probe);

    cordes_local_search search[CORDES_BLOCK] = {{0}};
    bool failed[CORDES_BLOCK] = {false};
    int n = 0, waiting = 0, lane[CORDES_BLOCK];
    cordes_column_fill(result[0], call->n, -INFINITY);
    cordes_column_fill(result[1], call->n, 0);
    for (int i = 0; i < call->n; i++) {
        const uint64_t word = set[0][i];
        if (isnan(probe[i])) {
            record_fault(call, i, result);
        } else if (s->nnode > 64 || word & (word - 1)) {
            lane[waiting++] = i;
        } else { /* the usual case: one peak */
            search[n].lane = i;
            search[n++].node = lowest_bit(word);
        }
    }
    for (; n + waiting > 0; n = 0) {
        const int total = waiting;
        waiting = 0;
        for (int k = 0; k < total; k++) {
            const int i = lane[k];
            const int j = next_peak(
                call, set, i, result[0][i] + 4 * CORDES_NOISE * result[1][i]);
            if (j < 0)
                continue;
            lane[waiting++] = search[n].lane = i;
            search[n++].node = j;
        }
        refine(call, n, search, failed, result);
    }
    if (s->fallback)
        fall_back(call, failed, result);
}
