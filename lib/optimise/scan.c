/* The global search of an interval or a box: evaluate on a grid, then refine
 * the grid's peaks, most promising first, until none is left that could win.
 * All lanes advance together, one peak each in a round. */
#include "base/threads.h"
#include "optimise/subproblem.h"

#include <string.h>

/* Bit j % 64 of set[j / 64][lane] marks node j as a peak not yet refined. */
typedef uint64_t peak_set[CORDES_BLOCK];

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
static void find_peaks(const cordes_pass *pass, peak_set *set, double *probe)
{
    const cordes_subproblem *s = pass->subproblem;
    CORDES_WITH_CONSTANT(s->m, mark_peaks, s, pass->n, pass->work + s->grid,
                         set, probe);
}

/* A bound on the maximum beside peak j, if the objective is concave there, with
 * or without a kink: along each axis it gains at most the steeper of the drops
 * to the two nearest nodes. */
static double promise(const cordes_pass *pass, int j, int lane)
{
    const cordes_subproblem *s = pass->subproblem;
    cordes_column *grid = pass->work + s->grid;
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

/* Remove and return the lane's highest peak among those that promise more than
 * `record`, or -1 if there is none. */
static int next_peak(const cordes_pass *pass, peak_set *set, int lane,
                     double record)
{
    cordes_column *grid = pass->work + pass->subproblem->grid;
    int best = -1;
    for (int w = 0; w * 64 < pass->subproblem->nnode; w++)
        for (uint64_t rest = set[w][lane]; rest; rest &= rest - 1) {
            const int j = w * 64 + lowest_bit(rest);
            if (record != -INFINITY && !(promise(pass, j, lane) > record))
                set[w][lane] &= ~CORDES_BIT(j % 64);
            else if (best < 0 || grid[j][lane] > grid[best][lane])
                best = j;
        }
    if (best >= 0)
        set[best / 64][lane] &= ~CORDES_BIT(best % 64);
    return best;
}

/* Take the climb's end if it is clearly higher than the record, or a fault. */
CORDES_INLINE void record(const cordes_pass *pass, const cordes_climb *c,
                          cordes_column *result)
{
    const cordes_subproblem *s = pass->subproblem;
    const int i = c->lane;
    const double value = isfinite(c->value) ? c->value : NAN;
    if (isnan(result[0][i]) || value <= result[0][i] + CORDES_NOISE * c->size)
        return;
    result[0][i] = value;
    result[1][i] = c->size;
    pass->frame[s->axis[0].variable][i] = c->x[0];
    for (int k = 1; k < s->m; k++)
        pass->frame[s->axis[k].variable][i] = c->x[k];
}

/* Record the first node at which the lane's objective is not finite. */
static void record_fault(const cordes_pass *pass, int lane,
                         cordes_column *result)
{
    const cordes_subproblem *s = pass->subproblem;
    cordes_climb c = {.lane = lane, .value = NAN};
    while (c.node < s->nnode - 1 &&
           isfinite(pass->work[s->grid + c.node][lane]))
        c.node++;
    for (int k = 0; k < s->m; k++)
        c.x[k] = cordes_subproblem_node(s, c.node, k);
    record(pass, &c, result);
}

/* Search the box again, one axis inside another, in the lanes marked. */
static void fall_back(const cordes_pass *pass, const bool *failed,
                      cordes_column *result)
{
    const cordes_subproblem *s = pass->subproblem;
    cordes_column *again = pass->work + s->spare, *frame = again + 2;
    int n = 0, lane[CORDES_BLOCK];
    for (int i = 0; i < pass->n; i++)
        if (failed[i])
            lane[n++] = i;
    if (n == 0)
        return;
    cordes_subproblem_gather(s->fallback, n, lane, pass->frame, frame);
    cordes_subproblem_solve(
        &(cordes_pass){s->fallback, n, frame, pass->work, pass->scratch},
        again);
    for (int i = 0; i < n; i++) {
        cordes_climb c = {lane[i], .value = again[0][i], .size = again[1][i]};
        for (int k = 0; k < s->m; k++)
            c.x[k] = frame[s->axis[k].variable][i];
        record(pass, &c, result);
    }
}

/* Record the climbs that have succeeded; move the others to the front, and
 * return their number. */
static int sift(const cordes_pass *pass, int n, cordes_climb *climb,
                cordes_column *result)
{
    int left = 0;
    for (int i = 0; i < n; i++)
        if (climb[i].failed)
            climb[left++] = climb[i];
        else
            record(pass, &climb[i], result);
    return left;
}

/* Refine n peaks by the fastest method that succeeds.  In a box, a lane in
 * which none does is marked for fall_back. */
static void refine(const cordes_pass *pass, int n, cordes_climb *climb,
                   bool *failed, cordes_column *result)
{
    const cordes_subproblem *s = pass->subproblem;
    if (s->pieces) {
        cordes_climb_pieces(pass, n, climb);
        n = sift(pass, n, climb, result);
    }
    if (s->method == CORDES_BY_NEWTON && n > 0) {
        cordes_climb_newton(pass, n, climb);
        n = sift(pass, n, climb, result);
    }
    if (s->m == 1)
        cordes_climb_brackets(pass, n, climb);
    for (int i = 0; i < n; i++) {
        failed[climb[i].lane] = true;
        record(pass, &climb[i], result);
    }
}

void cordes_subproblem_scan(const cordes_pass *pass, cordes_column *result)
{
    const cordes_subproblem *s = pass->subproblem;
    cordes_column *grid = pass->work + s->grid, probe = {0};
    peak_set *set = (peak_set *)(pass->work + s->peaks);
    for (int j = 0; j < s->nnode; j++)
        cordes_subproblem_sample(pass, j, grid + j);
    find_peaks(pass, set, probe);

    cordes_climb climb[CORDES_BLOCK] = {{0}};
    bool failed[CORDES_BLOCK] = {false};
    int n = 0, waiting = 0, lane[CORDES_BLOCK];
    cordes_column_fill(result[0], pass->n, -INFINITY);
    cordes_column_fill(result[1], pass->n, 0);
    for (int i = 0; i < pass->n; i++) {
        const uint64_t word = set[0][i];
        if (isnan(probe[i])) {
            record_fault(pass, i, result);
        } else if (s->nnode > 64 || word & (word - 1)) {
            lane[waiting++] = i;
        } else { /* the usual case: one peak */
            climb[n].lane = i;
            climb[n++].node = lowest_bit(word);
        }
    }
    for (; n + waiting > 0; n = 0) {
        const int total = waiting;
        waiting = 0;
        for (int k = 0; k < total; k++) {
            const int i = lane[k];
            const int j = next_peak(
                pass, set, i, result[0][i] + 4 * CORDES_NOISE * result[1][i]);
            if (j < 0)
                continue;
            lane[waiting++] = climb[n].lane = i;
            climb[n++].node = j;
        }
        refine(pass, n, climb, failed, result);
    }
    if (s->fallback)
        fall_back(pass, failed, result);
}
