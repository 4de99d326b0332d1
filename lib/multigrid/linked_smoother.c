/* For each patch P in turn, e_P = A_PP^-1 (r_P - A_PQ e_Q), with Q the rest, in
 * the variables that W scales.  As in shared_smoother.c, the correction e
 * starts from zero, so that single precision suffices. */
#include "multigrid/linked_smoother.h"

#include "base/threads.h"
#include "linalg/vector.h"

#include <math.h>
#include <string.h>

/* The scaling takes this many rows at a time. */
enum { RUN = 64 };

/* Sweeps of one round on A e = r, whose result is added to x. */
typedef struct {
    const cordes_linked_smoother *s;
    int64_t round;
    bool forward;
    int sweeps;
    const double *r;
    double *x;
} job;

/* Relax a patch, and meanwhile fetch the links and values of the next. */
static void solve(const cordes_linked_smoother *s, int64_t patch, int64_t next)
{
    const cordes_patch_links *now = &s->links_of[patch],
                             *then = &s->links_of[next];
    const int64_t down = now->end - now->first, up = now->pivot - now->lower;
    const int64_t bytes = then->nvalue * cordes_linked_real_size(s),
                  part = bytes * down / (down + up);
    const char *ahead = cordes_linked_value(s, then->value);
    for (int64_t l = then->first; l < then->end; l += 2)
        __builtin_prefetch(s->link + l);
    cordes_links_apply(&(cordes_links){s->link + now->first, down, s->single,
                                       false, ahead, part},
                       -1, s->vectors, s->vectors);
    cordes_links_apply(&(cordes_links){s->link + now->lower, up, s->single,
                                       true, ahead + part, bytes - part},
                       -1, s->vectors, s->vectors);
}

static void relax(void *data, int64_t n, const int64_t *patch)
{
    const job *task = data;
    for (int64_t j = 0; j < n; j++) {
        const int64_t next = CORDES_MIN(j + 1, n - 1);
        solve(task->s, patch[task->forward ? j : n - 1 - j],
              patch[task->forward ? next : n - 1 - next]);
    }
}

/* The functions below work on n of the smoother's rows, whose indices are
 * given. This is where row i starts in r and in x. */
static int64_t offset_of(const cordes_linked_smoother *s, int64_t i)
{
    return s->A->row_offset[s->row[i]];
}

CORDES_INLINE void fetch_rows(const cordes_linked_smoother *s, int64_t n,
                              const int64_t *index, const double *x)
{
    for (const int64_t *i = index; i < index + n; i++)
        for (int64_t k = 0; k < s->scaling[*i].m; k += 8)
            __builtin_prefetch(x + offset_of(s, *i) + k);
}

/* Apply the blocks of W, or of W', without their weights. */
static void scale(const cordes_linked_smoother *s, int64_t n,
                  const int64_t *index, bool adjoint, void *v)
{
    for (int64_t first = 0, end; first < n; first = end) {
        for (end = first + 1; end < n && index[end] == index[end - 1] + 1;)
            end++;
        cordes_links_apply(&(cordes_links){s->scaling + index[first],
                                           end - first, s->single, adjoint,
                                           NULL, 0},
                           1, v, v);
    }
}

/* The largest entry of r, times its weight. */
CORDES_SIMD
static double largest_entry(const job *task, int64_t n, const int64_t *index)
{
    const cordes_linked_smoother *s = task->s;
    double size = 0;
    fetch_rows(s, n, index, task->r);
    for (const int64_t *i = index; i < index + n; i++) {
        const double *r = task->r + offset_of(s, *i);
        double largest = 0;
        for (int64_t k = 0; k < s->scaling[*i].m; k++)
            largest = CORDES_MAX(largest, fabs(r[k]));
        size = CORDES_MAX(size, s->weight[*i] * largest);
    }
    return size;
}

/* Set the right-hand side to W r / size. */
CORDES_SIMD
static void load(const job *task, int64_t n, const int64_t *index, double size)
{
    const cordes_linked_smoother *s = task->s;
    void *rhs = (char *)s->vectors + s->n * cordes_linked_real_size(s);
    fetch_rows(s, n, index, task->r);
    for (const int64_t *i = index; i < index + n; i++) {
        const int64_t m = s->scaling[*i].m, at = s->scaling[*i].to;
        const double *r = task->r + offset_of(s, *i),
                     factor = s->weight[*i] / size;
        if (s->single)
            for (int64_t k = 0; k < m; k++)
                ((float *)rhs)[at + k] =
                    (float)(fabs(factor * r[k]) < 1e-15 ? 0 : factor * r[k]);
        else
            for (int64_t k = 0; k < m; k++)
                ((double *)rhs)[at + k] = factor * r[k];
    }
    scale(s, n, index, false, rhs);
}

/* x += size W' e, and e = 0. */
CORDES_SIMD
static void unload(const job *task, int64_t n, const int64_t *index,
                   double size)
{
    const cordes_linked_smoother *s = task->s;
    fetch_rows(s, n, index, task->x);
    scale(s, n, index, true, s->vectors);
    for (const int64_t *i = index; i < index + n; i++) {
        const int64_t m = s->scaling[*i].m, at = s->scaling[*i].to;
        const double factor = size * s->weight[*i];
        double *restrict x = task->x + offset_of(s, *i);
        if (s->single)
            for (int64_t k = 0; k < m; k++)
                x[k] += factor * ((const float *)s->vectors)[at + k];
        else
            for (int64_t k = 0; k < m; k++)
                x[k] += factor * ((const double *)s->vectors)[at + k];
        memset((char *)s->vectors + at * cordes_linked_real_size(s), 0,
               (size_t)(m * cordes_linked_real_size(s)));
    }
}

/* r is scaled to entries of at most 1, which are within the range of floats. */
static void run(job *task)
{
    const cordes_linked_smoother *s = task->s;
    const int64_t n = cordes_lists_length(&s->round_rows, task->round),
                  *index =
                      s->round_rows.item + s->round_rows.start[task->round];
    const int64_t first = task->round * s->ncolour,
                  count = CORDES_MIN(s->ncolour, s->tiles.ncolour - first);
    double size = 1e-200;
    CORDES_OMP(parallel if (s->patches.count > 1 &&
                            cordes_batches_worth_threads(&s->tiles)))
    {
        CORDES_OMP(for schedule(static) reduction(max : size))
        for (int64_t k = 0; k < n; k += RUN)
            size = fmax(size,
                        largest_entry(task, CORDES_MIN(RUN, n - k), index + k));
        CORDES_OMP(for schedule(dynamic, 1 + n / RUN / 16))
        for (int64_t k = 0; k < n; k += RUN)
            load(task, CORDES_MIN(RUN, n - k), index + k, size);
        for (int64_t k = 0; k < task->sweeps * count; k++)
            cordes_batches_run(
                &s->tiles,
                first + (task->forward ? k % count : count - 1 - k % count),
                relax, task);
        CORDES_OMP(for schedule(dynamic, 1 + n / RUN / 16) nowait)
        for (int64_t k = 0; k < n; k += RUN)
            unload(task, CORDES_MIN(RUN, n - k), index + k, size);
    }
}

void cordes_linked_smoother_sweep(const cordes_linked_smoother *s, bool forward,
                                  int sweeps, const double *r, double *x)
{
    if (forward)
        cordes_zero(s->A->row_offset[s->A->nrow], x);
    run(&(job){s, 0, forward, sweeps, r, x});
}

/* x has a smooth part, so the residual is in double precision. */
void cordes_linked_smoother_improve(const cordes_linked_smoother *s,
                                    int64_t round, bool forward,
                                    const double *b, double *x)
{
    const cordes_lists *rows = &s->round_rows;
    if (round >= rows->count)
        return;
    CORDES_OMP(parallel for schedule(static) if (cordes_lists_length(rows, round) > RUN))
    for (int64_t k = rows->start[round]; k < rows->start[round + 1]; k++)
        cordes_blocks_row_residual(s->A, s->row[rows->item[k]], b, x,
                                   s->residual + offset_of(s, rows->item[k]));
    run(&(job){s, round, forward, 1, s->residual, x});
}
