/* For each patch P in turn, e_P = A_PP^-1 (r_P - A_PQ e_Q), where Q is the
 * rest.
 *
 * Patches of one colour do not interact, so those of one kind and colour are
 * relaxed together, by matrix products.  The correction e starts from zero and
 * stays of a patch's own scale: it has no large smooth part to cancel, which is
 * why single precision can do. */
#include "schwarz/smoother.h"

#include "base/threads.h"
#include "linalg/vector.h"

#include <math.h>
#include <string.h>

enum { BATCH = CORDES_SMOOTHER_BATCH };

/* One thread's arguments.  The vectors are of either precision, so they are
 * counted in bytes. */
typedef struct {
    const cordes_smoother *smoother;
    bool fresh;  /* e is still zero */
    bool smooth; /* e has a smooth part, so add A_PP^-1 (r - A e)_P to it */
    const char *r;
    char *e, *work;
} job;

static void add(int64_t n, const void *step, void *x)
{
    for (int64_t i = 0; i < n; i++)
        ((double *)x)[i] += ((const double *)step)[i];
}

/* Relax n patches of one kind. */
static void relax(void *data, int64_t n, const int64_t *patch)
{
    const job *task = data;
    const cordes_smoother *s = task->smoother;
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
            if (task->fresh)
                memcpy(product[j].y, product[j].z, (size_t)(rows[k].m * bytes));
        }
        if (!task->fresh)
            cordes_panel_apply(&rows[k], -1, e,
                               task->smooth ? A->width.item + A->width.start[k]
                                            : outer,
                               n, product);
        first += rows[k].m;
        outer += cordes_lists_length(&A->width, k);
    }
    for (int64_t j = 0; j < n; j++)
        product[j] = (cordes_product){at + j, NULL, solved + at[j] * bytes};
    cordes_panel_apply(inverse, 1, work, &size, n, product);
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i < count; i++) {
            const int64_t *range = A->row_offset + row[j][i];
            if (task->smooth)
                add(range[1] - range[0], solved, e + range[0] * bytes);
            else
                memcpy(e + range[0] * bytes, solved,
                       (size_t)((range[1] - range[0]) * bytes));
            solved += (range[1] - range[0]) * bytes;
        }
}

/* All the colours, by each thread of the team. */
static void relax_all(const cordes_smoother *s, bool forward, int sweeps,
                      bool smooth, const void *r, void *e)
{
    const int64_t count = s->batches.nstage;
    job task = {s,      !smooth,
                smooth, r,
                e,      (char *)(s->work + cordes_thread_index() * s->room)};
    for (int64_t step = 0; step < sweeps * count; step++) {
        cordes_batches_run(&s->batches,
                           forward ? step % count : count - 1 - step % count,
                           relax, &task);
        task.fresh = false;
    }
}

CORDES_SIMD
static void narrow(int64_t n, double factor, const double *r, float *b,
                   float *e)
{
    for (int64_t i = 0; i < n; i++) {
        const double entry = factor * r[i];
        b[i] = fabs(entry) < 1e-20 ? 0 : (float)entry;
        e[i] = 0;
    }
}

CORDES_SIMD
static void widen(int64_t n, double factor, const float *e, bool adding,
                  double *x)
{
    for (int64_t i = 0; i < n; i++)
        x[i] = factor * e[i] + (adding ? x[i] : 0);
}

/* r is scaled so that its entries are about 1, and never too large for floats.
 */
static void sweep_single(const cordes_smoother *s, bool forward, int sweeps,
                         const double *r, double *x)
{
    const int64_t n = s->A->row_offset[s->A->nrow];
    const double size = sqrt(cordes_dot(n, r, r) / (double)n);
    float *e = s->x;
    CORDES_OMP(parallel num_threads(
        s->nthread) if (cordes_batches_worth_threads(&s->batches)))
    {
        const int64_t first = n * cordes_thread_index() / cordes_team_size();
        const int64_t count =
            n * (cordes_thread_index() + 1) / cordes_team_size() - first;
        narrow(count, size > 0 ? 1 / size : 0, r + first, s->b + first,
               e + first);
        CORDES_OMP(barrier)
        relax_all(s, forward, sweeps, false, s->b, e);
        widen(count, size * s->scale, e + first, !forward, x + first);
    }
}

void cordes_smoother_sweep(const cordes_smoother *smoother, bool forward,
                           int sweeps, const double *r, double *x)
{
    const int64_t n = smoother->A->row_offset[smoother->A->nrow];
    if (smoother->rows) {
        sweep_single(smoother, forward, sweeps, r, x);
        return;
    }
    double *e = forward ? x : smoother->x;
    cordes_zero(n, e);
    CORDES_OMP(parallel num_threads(
        smoother
            ->nthread) if (cordes_batches_worth_threads(&smoother->batches)))
    relax_all(smoother, forward, sweeps, false, r, e);
    if (!forward)
        cordes_axpby(n, 1, e, 1, x);
}

void cordes_smoother_improve(const cordes_smoother *smoother, bool forward,
                             const double *b, double *x)
{
    CORDES_OMP(parallel num_threads(
        smoother
            ->nthread) if (cordes_batches_worth_threads(&smoother->batches)))
    relax_all(smoother, forward, 1, true, b, x);
}
