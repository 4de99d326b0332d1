/* For each patch P in turn, e_P = A_PP^-1 (r_P - A_PQ e_Q), with Q the rest.
 *
 * Patches of one colour do not interact, so those of one kind and colour are
 * relaxed together, by matrix products.  The correction e starts from zero and
 * stays of a patch's own scale: it has no large smooth part to cancel, which is
 * why single precision suffices. */
#include "multigrid/shared_smoother.h"

#include "base/threads.h"
#include "linalg/vector.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { BATCH = CORDES_SMOOTHER_BATCH };

/* One thread's arguments.  The vectors are of either precision. */
typedef struct {
    const cordes_shared_smoother *smoother;
    bool zero_guess; /* e is still zero */
    const void *r;
    void *e, *work;
} job;

/* Relax n patches of one kind. */
static void relax(void *data, int64_t n, const int64_t *patch)
{
    const job *task = data;
    const cordes_shared_smoother *s = task->smoother;
    const char *r = task->r;
    char *e = task->e, *work = task->work;
    const cordes_blocks *A = s->A;
    const int64_t kind = s->kind[*patch],
                  count = cordes_lists_length(&s->patches, *patch);
    const cordes_panel *inverse = &s->inverse[kind],
                       *rows = s->rows ? s->rows : A->panel;
    const int64_t size = inverse->m,
                  bytes = s->rows ? sizeof(float) : sizeof(double);
    const int64_t *outer = s->outer.item + s->outer.start[kind], *row[BATCH];
    int64_t at[BATCH];
    cordes_product product[BATCH] = {{0}};
    char *solved = work + n * size * bytes;
    for (int64_t j = 0; j < n; j++) {
        row[j] = s->patches.item + s->patches.start[patch[j]];
        at[j] = j * size;
    }
    for (int64_t i = 0, first = 0; i < count; i++) {
        const int64_t k =
            A->kind[s->patches.item[s->patches.start[*patch] + i]];
        for (int64_t j = 0; j < n; j++) {
            product[j] = (cordes_product){A->at + A->col.start[row[j][i]],
                                          r + A->row_offset[row[j][i]] * bytes,
                                          work + (at[j] + first) * bytes};
            if (task->zero_guess)
                memcpy(product[j].y, product[j].z, (size_t)(rows[k].m * bytes));
        }
        if (!task->zero_guess)
            cordes_panel_apply(&rows[k], -1, e, outer, n, product);
        first += rows[k].m;
        outer += cordes_lists_length(&A->width, k);
    }
    for (int64_t j = 0; j < n; j++)
        product[j] = (cordes_product){at + j, NULL, solved + at[j] * bytes};
    cordes_panel_apply(inverse, 1, work, &size, n, product);
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i < count; i++) {
            const int64_t *range = A->row_offset + row[j][i];
            memcpy(e + range[0] * bytes, solved,
                   (size_t)((range[1] - range[0]) * bytes));
            solved += (range[1] - range[0]) * bytes;
        }
}

/* solved = A_PP^-1 r for n patches.  Both are in double precision, whatever the
 * precision of the inverse.  `solved` must be followed by workspace for 2 n
 * vectors of floats. */
static void solve(const cordes_shared_smoother *s, const cordes_panel *inverse,
                  int64_t n, const double *r, double *solved)
{
    const int64_t size = inverse->m;
    float *input = (float *)(solved + n * size), *result = input + n * size;
    double largest[BATCH];
    int64_t at[BATCH];
    cordes_product product[BATCH] = {{0}};
    for (int64_t j = 0; j < n; j++) {
        at[j] = j * size;
        product[j] = (cordes_product){
            at + j, NULL, s->rows ? (void *)(result + at[j]) : solved + at[j]};
        largest[j] = DBL_MIN;
        for (int64_t i = at[j]; s->rows && i < at[j] + size; i++)
            largest[j] = CORDES_MAX(largest[j], fabs(r[i]));
        for (int64_t i = at[j]; s->rows && i < at[j] + size; i++)
            input[i] = fabs(r[i]) < 1e-20 * largest[j]
                           ? 0
                           : (float)(r[i] / largest[j]);
    }
    cordes_panel_apply(inverse, 1, s->rows ? (const void *)input : r, &size, n,
                       product);
    for (int64_t j = 0; s->rows && j < n; j++)
        for (int64_t i = at[j]; i < at[j] + size; i++)
            solved[i] = largest[j] * s->scale * result[i];
}

/* x_P += A_PP^-1 (b - A x)_P for n patches of one kind.  x has a smooth part,
 * so the residual is in double precision. */
static void improve(void *data, int64_t n, const int64_t *patch)
{
    const job *task = data;
    const cordes_shared_smoother *s = task->smoother;
    const cordes_blocks *A = s->A;
    const cordes_lists *patches = &s->patches;
    const cordes_panel *inverse = &s->inverse[s->kind[*patch]];
    const double *b = task->r;
    double *x = task->e, *r = task->work, *solved = r + n * inverse->m;
    cordes_product product[BATCH] = {{0}};
    for (int64_t i = 0, first = 0; i < cordes_lists_length(patches, *patch);
         i++) {
        const int64_t k = A->kind[patches->item[patches->start[*patch] + i]];
        for (int64_t j = 0; j < n; j++) {
            const int64_t row = patches->item[patches->start[patch[j]] + i];
            product[j] = (cordes_product){A->at + A->col.start[row],
                                          b + A->row_offset[row],
                                          r + j * inverse->m + first};
        }
        cordes_panel_apply(&A->panel[k], -1, x,
                           A->width.item + A->width.start[k], n, product);
        first += A->panel[k].m;
    }
    solve(s, inverse, n, r, solved);
    for (int64_t j = 0; j < n; j++)
        for (int64_t k = patches->start[patch[j]];
             k < patches->start[patch[j] + 1]; k++) {
            const int64_t *range = A->row_offset + patches->item[k];
            for (int64_t i = range[0]; i < range[1]; i++)
                x[i] += *solved++;
        }
}

/* Sweep over all the colours of a round.  Every thread of the parallel region
 * calls this. */
static void relax_all(const cordes_shared_smoother *s, int64_t round,
                      bool forward, int sweeps, const void *r, void *e)
{
    const int64_t first = round * s->ncolour;
    const int64_t count = CORDES_MIN(s->ncolour, s->batches.ncolour - first);
    job task = {s, true, r, e, s->work + cordes_thread_index() * s->work_size};
    for (int64_t step = 0; step < sweeps * count; step++) {
        cordes_batches_run(
            &s->batches,
            first + (forward ? step % count : count - 1 - step % count),
            round ? improve : relax, &task);
        task.zero_guess = false;
    }
}

CORDES_SIMD
static void to_single(int64_t n, double factor, const double *r, float *b,
                      float *e)
{
    for (int64_t i = 0; i < n; i++) {
        const double entry = factor * r[i];
        b[i] = fabs(entry) < 1e-20 ? 0 : (float)entry;
        e[i] = 0;
    }
}

CORDES_SIMD
static void to_double(int64_t n, double factor, const float *e, bool add,
                      double *x)
{
    for (int64_t i = 0; i < n; i++)
        x[i] = factor * e[i] + (add ? x[i] : 0);
}

/* The sweeps in single precision.  r is scaled to entries of about 1, so that
 * they are within the range of floats. */
static void sweep_single(const cordes_shared_smoother *s, bool forward,
                         int sweeps, const double *r, double *x)
{
    const int64_t n = s->A->row_offset[s->A->nrow];
    const double size = sqrt(cordes_dot(n, r, r) / (double)n);
    float *e = s->x;
    CORDES_OMP(parallel num_threads(cordes_threads_up_to(s->nthread)))
    {
        const int64_t first =
            n * cordes_thread_index() / cordes_threads_running();
        const int64_t count =
            n * (cordes_thread_index() + 1) / cordes_threads_running() - first;
        to_single(count, size > 0 ? 1 / size : 0, r + first, s->b + first,
                  e + first);
        CORDES_OMP(barrier)
        relax_all(s, 0, forward, sweeps, s->b, e);
        to_double(count, size * s->scale, e + first, !forward, x + first);
    }
}

void cordes_shared_smoother_sweep(const cordes_shared_smoother *smoother,
                                  bool forward, int sweeps, const double *r,
                                  double *x)
{
    const int64_t n = smoother->A->row_offset[smoother->A->nrow];
    if (smoother->rows) {
        sweep_single(smoother, forward, sweeps, r, x);
        return;
    }
    double *e = forward ? x : smoother->x;
    cordes_zero(n, e);
    CORDES_OMP(parallel num_threads(cordes_threads_up_to(smoother->nthread)))
    relax_all(smoother, 0, forward, sweeps, r, e);
    if (!forward)
        cordes_axpby(n, 1, e, 1, x);
}

void cordes_shared_smoother_improve(const cordes_shared_smoother *smoother,
                                    int64_t round, bool forward,
                                    const double *b, double *x)
{
    CORDES_OMP(parallel num_threads(cordes_threads_up_to(smoother->nthread)))
    relax_all(smoother, round, forward, 1, b, x);
}
