/* The kinds, colours and inverses of the shared smoother's patches. */
#include "multigrid/shared_smoother.h"

#include "base/available_memory.h"
#include "base/classifier.h"
#include "base/threads.h"
#include "linalg/dense.h"

#include <math.h>

/* Single precision is used only if every patch has A(i,i) A^-1(i,i) below this
 * limit, and the diagonal of A spans a ratio of less than its square.  That
 * product is a lower bound on the condition number of the diagonally scaled
 * patch matrix. */
static const double condition_limit = 3e4;

static int classify_patches(cordes_context *ctx, cordes_shared_smoother *s)
{
    int status = CORDES_OK;
    const cordes_lists *patches = &s->patches, *col = &s->A->col;
    cordes_classifier classifier = {0};
    for (int64_t i = 0; i < patches->count; i++) {
        for (int64_t k = patches->start[i]; k < patches->start[i + 1]; k++) {
            const int64_t row = patches->item[k];
            cordes_classifier_integer(ctx, &classifier, s->A->kind[row]);
            for (int64_t e = col->start[row] + 1; e < col->start[row + 1]; e++)
                cordes_classifier_integer(
                    ctx, &classifier,
                    cordes_lists_find(patches, i, col->item[e]));
        }
        CORDES_TRY(cordes_classifier_finish(ctx, &classifier, &s->kind[i]));
    }
    s->nkind = classifier.kinds.count;
done:
    cordes_classifier_clear(&classifier);
    return status;
}

/* The number of unknowns in the first `count` block rows of a patch. */
static int64_t size_before(const cordes_shared_smoother *s, int64_t patch,
                           int64_t count)
{
    const int64_t *row = s->patches.item + s->patches.start[patch];
    int64_t size = 0;
    while (count-- > 0)
        size += s->A->panel[s->A->kind[row[count]]].m;
    return size;
}

/* An inverse for each kind, of order n, takes about as long to make as sparse
 * factors for each patch when it has half of n m entries for each patch, whose
 * blocks are of order m.  Inverses that fit in the cache pay in any case, as
 * they are applied faster. */
static bool sharing_pays(const cordes_shared_smoother *s)
{
    double inverses = 0, factors = 0;
    for (int64_t i = 0, kinds = 0; i < s->patches.count; i++) {
        const int64_t count = cordes_lists_length(&s->patches, i);
        const double n = (double)size_before(s, i, count);
        factors += n * n / (double)count;
        if (s->kind[i] == kinds) {
            inverses += n * n;
            kinds++;
        }
    }
    return inverses <= fmax(0.5 * factors, 2e5);
}

/* The lower triangle of a patch's matrix, of order n. */
static void gather(const cordes_shared_smoother *s, int64_t patch, int64_t n,
                   double *M)
{
    const cordes_lists *col = &s->A->col;
    for (int64_t i = 0; i < cordes_lists_length(&s->patches, patch); i++) {
        const int64_t row = s->patches.item[s->patches.start[patch] + i];
        for (int64_t t = 0; t < cordes_lists_length(col, row); t++) {
            const int64_t j = cordes_lists_find(&s->patches, patch,
                                                col->item[col->start[row] + t]);
            if (j >= 0 && j <= i)
                cordes_blocks_get(s->A, row, t,
                                  M + size_before(s, patch, i) +
                                      n * size_before(s, patch, j),
                                  n);
        }
    }
}

/* Make the inverse of a patch's kind.  Returns false if it is to be in single
 * precision, and is too ill conditioned for that. */
static bool invert(cordes_context *ctx, const cordes_shared_smoother *s,
                   int64_t patch)
{
    const int64_t n =
        size_before(s, patch, cordes_lists_length(&s->patches, patch));
    cordes_panel *inverse = &s->inverse[s->kind[patch]];
    bool well_conditioned = true;
    double *M = CORDES_ZEROS(ctx, double, (n + 1) * n);
    if (!M)
        return true;
    double *diagonal = M + n * n;
    gather(s, patch, n, M);
    for (int64_t i = 0; i < n; i++)
        diagonal[i] = M[i + i * n];
    if (!cordes_dense_invert(n, M)) {
        cordes_record(ctx, CORDES_ERROR_INDEFINITE,
                      "the matrix is not positive definite");
    } else if (s->scale > 0) {
        for (int64_t i = 0; i < n; i++)
            well_conditioned &= diagonal[i] * M[i + i * n] < condition_limit;
        cordes_panel_create_single(ctx, n, n, M, n, 1 / s->scale, inverse);
    } else {
        cordes_panel_create(ctx, n, n, M, n, inverse);
    }
    free(M);
    return well_conditioned;
}

/* The factor that centres A's diagonal on 1, or 0 if it spans too much. */
static double single_scale(const cordes_blocks *A)
{
    double low = INFINITY, high = 0;
    for (int64_t k = 0; k < A->nkind; k++)
        for (int64_t i = 0;
             A->representative[k] < A->nactive && i < A->panel[k].m; i++) {
            low = fmin(low, cordes_panel_entry(&A->panel[k], i, i));
            high = fmax(high, cordes_panel_entry(&A->panel[k], i, i));
        }
    return high > 0 && high < low * condition_limit * condition_limit
               ? 1 / (sqrt(low) * sqrt(high))
               : 0;
}

/* Make all the inverses, in single precision if s->scale is positive and they
 * all allow it. */
static int invert_all(cordes_context *ctx, cordes_shared_smoother *s,
                      const int64_t *representative)
{
    bool well_conditioned = true;
    double bytes = 0;
    for (int64_t k = 0; k < s->nkind; k++) {
        const int64_t rows =
            cordes_lists_length(&s->patches, representative[k]);
        const double n = (double)size_before(s, representative[k], rows);
        cordes_panel_clear(&s->inverse[k]);
        bytes += n * n * (s->scale > 0 ? 4 : 8);
    }
    if (cordes_memory_check(ctx, bytes, "the multilevel method's smoother"))
        return CORDES_ERROR_MEMORY;
    CORDES_OMP(parallel for schedule(dynamic) reduction(&& : well_conditioned))
    for (int64_t k = 0; k < s->nkind; k++)
        well_conditioned =
            well_conditioned && (!cordes_go_on(ctx, "smoother", k, s->nkind) ||
                                 invert(ctx, s, representative[k]));
    if (well_conditioned)
        return cordes_status(ctx);
    s->scale = 0;
    return invert_all(ctx, s, representative);
}

static int rows_to_single(cordes_context *ctx, cordes_shared_smoother *s)
{
    const cordes_blocks *A = s->A;
    s->rows = CORDES_ZEROS(ctx, cordes_panel, A->nkind);
    s->b = CORDES_NEW(ctx, float, A->row_offset[A->nrow]);
    if (!s->rows || !s->b)
        return CORDES_ERROR_MEMORY;
    CORDES_OMP(parallel for schedule(static))
    for (int64_t kind = 0; kind < A->nkind; kind++) {
        const int64_t m = A->panel[kind].m, k = A->panel[kind].k;
        double *M = CORDES_NEW(ctx, double, (m * k));
        if (!M)
            continue;
        cordes_panel_unpack(&A->panel[kind], 0, k, M, m);
        cordes_panel_create_single(ctx, m, k, M, m, s->scale, &s->rows[kind]);
        free(M);
    }
    return cordes_status(ctx);
}

/* Set s->outer and s->work_size, and the batches of each kind. */
static int list_outer(cordes_context *ctx, cordes_shared_smoother *s,
                      const int64_t *representative, cordes_batch_kind *kinds)
{
    const cordes_blocks *A = s->A;
    const cordes_lists *patches = &s->patches;
    int64_t capacity = 0, used = 0;
    if (cordes_lists_create(ctx, s->nkind, 0, &s->outer))
        return CORDES_ERROR_MEMORY;
    for (int64_t k = 0; k < s->nkind; k++) {
        const int64_t n = s->inverse[k].m, i = representative[k];
        s->work_size =
            CORDES_MAX(s->work_size, 3 * n * CORDES_SMOOTHER_BATCH + 16);
        kinds[k] = (cordes_batch_kind){(double)(n * n), CORDES_SMOOTHER_BATCH};
        for (int64_t j = patches->start[i]; j < patches->start[i + 1]; j++) {
            const int64_t row = patches->item[j],
                          count = cordes_lists_length(&A->col, row);
            const int64_t *width = A->width.item + A->width.start[A->kind[row]];
            if (CORDES_RESERVE(ctx, s->outer.item, capacity, used + count))
                return CORDES_ERROR_MEMORY;
            for (int64_t t = 0; t < count; t++) {
                const bool inner =
                    cordes_lists_find(patches, i,
                                      A->col.item[A->col.start[row] + t]) >= 0;
                s->outer.item[used++] = inner ? -width[t] : width[t];
                kinds[k].cost += inner ? 0 : (double)(width[0] * width[t]);
            }
        }
        s->outer.start[k + 1] = used;
    }
    return CORDES_OK;
}

int cordes_shared_smoother_create(cordes_context *ctx,
                                  const cordes_smoother_spec *spec,
                                  const cordes_lists *reads,
                                  cordes_shared_smoother **result)
{
    int status;
    const cordes_blocks *A = spec->A;
    const int64_t count = spec->patches->count, *round = spec->round;
    int64_t *representative = NULL, *colour = CORDES_NEW(ctx, int64_t, count);
    cordes_batch_kind *kinds = CORDES_NEW(ctx, cordes_batch_kind, count);
    cordes_shared_smoother *s = CORDES_NEW(ctx, cordes_shared_smoother, 1);
    *result = NULL;
    CORDES_NEED(s);
    *s = (cordes_shared_smoother){
        .A = A,
        .kind = CORDES_NEW(ctx, int64_t, count),
        .scale = spec->single_precision ? single_scale(A) : 0};
    CORDES_NEED(colour && kinds && s->kind);
    CORDES_TRY(cordes_lists_copy(ctx, spec->patches, &s->patches));
    CORDES_TRY(classify_patches(ctx, s));
    if (!sharing_pays(s))
        goto done;
    CORDES_TRY(cordes_colour(ctx, reads, &s->patches, A->nrow, colour));
    for (int64_t i = 0; i < count; i++)
        s->ncolour = CORDES_MAX(s->ncolour, colour[i] + 1);
    for (int64_t i = 0; round && i < count; i++)
        colour[i] += round[i] * s->ncolour;
    representative = cordes_representatives(ctx, count, s->kind, s->nkind);
    s->inverse = CORDES_ZEROS(ctx, cordes_panel, s->nkind);
    CORDES_NEED(representative && s->inverse);
    CORDES_TRY(invert_all(ctx, s, representative));
    if (s->scale > 0)
        CORDES_TRY(rows_to_single(ctx, s));
    CORDES_TRY(list_outer(ctx, s, representative, kinds));
    CORDES_TRY(cordes_batches_create(ctx, count, s->kind, s->nkind, kinds,
                                     colour, &s->batches));
    s->nthread =
        cordes_batches_worth_threads(&s->batches) ? cordes_thread_count() : 1;
    s->work = CORDES_NEW(ctx, double, s->nthread * s->work_size);
    s->x = cordes_malloc(ctx, A->row_offset[A->nrow],
                         s->rows ? sizeof(float) : sizeof(double));
    CORDES_NEED(s->work && s->x);
    *result = s;
    s = NULL;
done:
    cordes_shared_smoother_free(s);
    free(representative);
    free(colour);
    free(kinds);
    return status;
}

void cordes_shared_smoother_free(cordes_shared_smoother *smoother)
{
    if (!smoother)
        return;
    for (int64_t k = 0; smoother->inverse && k < smoother->nkind; k++)
        cordes_panel_clear(&smoother->inverse[k]);
    for (int64_t k = 0; smoother->rows && k < smoother->A->nkind; k++)
        cordes_panel_clear(&smoother->rows[k]);
    cordes_lists_clear(&smoother->patches);
    cordes_lists_clear(&smoother->outer);
    cordes_batches_clear(&smoother->batches);
    free(smoother->kind);
    free(smoother->inverse);
    free(smoother->rows);
    free(smoother->b);
    free(smoother->x);
    free(smoother->work);
    free(smoother);
}
