/* The cell term of a linear operator with variable coefficients. */
#include "scheme/dg/volume.h"

#include "base/threads.h"
#include "linalg/dense.h"

#include <string.h>

struct cordes_volume {
    cordes_cell_loop *loop;
    int first, last;      /* the components [first, last) have coefficients */
    double *coef;         /* by batch, then by component, then by point */
    double *block;        /* dense blocks of the elements that store one */
    int64_t *block_start; /* by batch; -1 where V is matrix-free */
};

int cordes_volume_create(cordes_context *ctx, cordes_cell_loop *loop, int first,
                         cordes_volume **result)
{
    int status;
    const cordes_space *space = loop->space;
    const cordes_lists *batches = &loop->batches.items;
    const int last = cordes_jet_size(space->dim, 2);
    const int64_t npoint = loop->first_point[batches->count];
    cordes_volume *volume = CORDES_NEW(ctx, cordes_volume, 1);
    *result = NULL;
    CORDES_NEED(volume);
    *volume =
        (cordes_volume){loop, first,
                        last, CORDES_NEW(ctx, double, (last - first) * npoint),
                        NULL, CORDES_NEW(ctx, int64_t, batches->count)};
    CORDES_NEED(volume->coef && volume->block_start);
    int64_t total = 0;
    for (int64_t b = 0; b < batches->count; b++) {
        const cordes_cell_class *c = cordes_cell_loop_class(loop, b);
        const bool stored = c->source == CORDES_TABLE_OWN;
        volume->block_start[b] = stored ? total : -1;
        total +=
            stored ? c->size * c->size * cordes_lists_length(batches, b) : 0;
    }
    volume->block = CORDES_NEW(ctx, double, total);
    CORDES_NEED(volume->block);
    *result = volume;
    volume = NULL;
done:
    cordes_volume_free(volume);
    return status;
}

void cordes_volume_free(cordes_volume *volume)
{
    if (!volume)
        return;
    free(volume->coef);
    free(volume->block);
    free(volume->block_start);
    free(volume);
}

void cordes_volume_coefficients(const cordes_volume *volume,
                                const cordes_batch *batch,
                                double *coef[CORDES_JET_MAX_3D])
{
    double *start =
        volume->coef + batch->first_point * (volume->last - volume->first);
    for (int k = 0; k < CORDES_JET_MAX_3D; k++)
        coef[k] = k < volume->first || k >= volume->last
                      ? NULL
                      : start + (k - volume->first) * batch->npoint;
}

/* sum = the sum of coef_k jet_k at n points; coef is read from `at` on. */
CORDES_SIMD
static void contract(const cordes_volume *volume, double *const *coef,
                     int64_t at, double *const *jet, int64_t n,
                     double *restrict sum)
{
    memset(sum, 0, (size_t)n * sizeof *sum);
    for (int k = volume->first; k < volume->last; k++)
        for (int64_t q = 0; q < n; q++)
            sum[q] += coef[k][at + q] * jet[k][q];
}

/* The dense blocks of a loaded batch's elements, one after another. */
static int form_blocks(cordes_context *ctx, const cordes_volume *volume,
                       cordes_batch *batch, double *block)
{
    int status;
    const int64_t n = batch->cell_class->npoint, m = batch->cell_class->size;
    double *coef[CORDES_JET_MAX_3D], *jet[CORDES_JET_MAX_3D];
    double *trial = CORDES_NEW(ctx, double, (n * m));
    CORDES_NEED(trial);
    cordes_volume_coefficients(volume, batch, coef);
    for (int64_t e = 0; e < batch->n; e++) {
        const cordes_cell_table *table = cordes_batch_table(ctx, batch, e);
        CORDES_NEED(table);
        for (int64_t j = 0; j < m; j++) {
            for (int k = 0; k < volume->last; k++)
                jet[k] = table->jets.value + j * table->jets.ld + k * n;
            contract(volume, coef, e * n, jet, n, trial + j * n);
        }
        cordes_gemm("TN", m, m, n, 1, table->test, n, trial, n, 0,
                    block + e * m * m, m);
    }
done:
    free(trial);
    return status;
}

int cordes_volume_commit(cordes_context *ctx, const cordes_volume *volume,
                         cordes_batch *batch)
{
    const int64_t start = volume->block_start[batch->index];
    return start < 0 ? CORDES_OK
                     : form_blocks(ctx, volume, batch, volume->block + start);
}

typedef struct {
    const cordes_volume *volume;
    const double *x;
    double *y;
    cordes_sparse *B;
} job;

static int multiply(cordes_context *ctx, cordes_batch *batch, void *data)
{
    const job *task = data;
    const cordes_volume *volume = task->volume;
    const int64_t start = volume->block_start[batch->index];
    (void)ctx;
    if (start < 0) {
        double *coef[CORDES_JET_MAX_3D];
        cordes_volume_coefficients(volume, batch, coef);
        cordes_batch_evaluate(batch, task->x, volume->first, volume->last);
        contract(volume, coef, 0, batch->jet, batch->npoint, batch->scratch[0]);
        cordes_batch_test(batch, batch->scratch[0], task->y);
        return CORDES_OK;
    }
    for (int64_t e = 0; e < batch->n; e++) {
        const int64_t *range = volume->loop->space->offset + batch->element[e];
        const int64_t m = range[1] - range[0];
        cordes_gemm("NN", m, 1, m, 1, volume->block + start + e * m * m, m,
                    task->x + *range, m, 1, task->y + *range, m);
    }
    return CORDES_OK;
}

int cordes_volume_add(cordes_context *ctx, const cordes_volume *volume,
                      const double *x, double *y)
{
    return cordes_cell_loop_run(ctx, volume->loop, multiply,
                                &(job){volume, x, y, NULL});
}

static int scatter(cordes_context *ctx, cordes_batch *batch, void *data)
{
    int status;
    const job *task = data;
    const cordes_space *space = batch->loop->space;
    const int64_t m = batch->cell_class->size;
    double *block = CORDES_NEW(ctx, double, (batch->n * m * m));
    CORDES_NEED(block);
    CORDES_TRY(cordes_batch_load(ctx, batch));
    CORDES_TRY(form_blocks(ctx, task->volume, batch, block));
    for (int64_t e = 0; e < batch->n; e++)
        cordes_sparse_add_block(task->B, space->offset[batch->element[e]], m,
                                block + e * m * m);
done:
    free(block);
    return status;
}

int cordes_volume_add_to_matrix(cordes_context *ctx,
                                const cordes_volume *volume, cordes_sparse *B)
{
    return cordes_cell_loop_run(ctx, volume->loop, scatter,
                                &(job){volume, NULL, NULL, B});
}
