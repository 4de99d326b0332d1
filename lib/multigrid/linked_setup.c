/* The tiles, scaling, couplings and factors of the linked smoother.  All are
 * stored in the order in which a forward sweep first needs them. */
#include "multigrid/linked_smoother.h"

#include "base/available_memory.h"
#include "base/threads.h"
#include "base/tiles.h"
#include "linalg/dense.h"
#include "linalg/small.h"
#include "multigrid/patch_factor.h"

#include <string.h>

/* Single precision is used only if no block of any D^-1 has a larger trace.
 * That estimates the condition number of the scaled patch matrix. */
static const double condition_limit = 3e4;

/* The same for the sum of A(k,k) A^-1(k,k) over a diagonal block.  Rounding W
 * moves that block of W A W' from the identity by epsilon times its root. */
static const double scaling_limit = 1e7;

enum { UNUSED = -1, TRANSPOSED = -2 };

typedef struct {
    cordes_linked_smoother *s;
    /* Where values start in s->value: the coupling of each block of A, or one
     * of the constants above; the factors of each patch; and the scaling of
     * each of the smoother's rows. */
    int64_t *coupling, *factors, *scaling;
    int64_t nvalue, nlink;
} layout;

/* One thread's workspace. */
typedef struct {
    cordes_patch_factor factor;
    double *block;
    int64_t capacity;
} workspace;

/* The outcome of a step.  Of several, the last in this list counts. */
typedef enum { DONE, ILL_CONDITIONED, INDEFINITE, FAILED } outcome;

typedef outcome step(cordes_context *ctx, const layout *plan, int64_t item,
                     workspace *w);

/* Take a step for each of n items, in `order` unless that is NULL, until one is
 * not done. */
static outcome for_each(cordes_context *ctx, const layout *plan,
                        const char *task, step *take, int64_t n,
                        const int64_t *order)
{
    int worst = DONE;
    CORDES_OMP(parallel reduction(max : worst))
    {
        workspace w = {0};
        worst = DONE;
        CORDES_OMP(for schedule(dynamic, 1 + n / 256) nowait)
        for (int64_t k = 0; k < n; k++) {
            cordes_progress(ctx, task, k, n);
            if (worst == DONE)
                worst = (int)take(ctx, plan, order ? order[k] : k, &w);
        }
        cordes_patch_factor_clear(&w.factor);
        free(w.block);
    }
    return (outcome)worst;
}

/* Make the tiles, and number the patches in their order. */
static int make_tiles(cordes_context *ctx, const cordes_smoother_spec *spec,
                      const cordes_lists *reads, cordes_linked_smoother *s)
{
    int status;
    const cordes_lists *patches = spec->patches;
    int64_t *place = CORDES_NEW(ctx, int64_t, patches->count);
    double *cost = CORDES_ZEROS(ctx, double, patches->count);
    CORDES_NEED(place && cost);
    for (int64_t i = 0; i < patches->count; i++) {
        place[i] = s->A->nrow;
        for (int64_t k = patches->start[i]; k < patches->start[i + 1]; k++) {
            const int64_t row = patches->item[k],
                          m = cordes_blocks_height(s->A, row);
            place[i] = CORDES_MIN(place[i], spec->place[row]);
            cost[i] += (double)((m * m + 100) *
                                (1 + cordes_lists_length(&s->A->col, row)));
        }
    }
    const cordes_tile_items items = {spec->round, place,   cost,
                                     reads,       patches, s->A->nrow};
    CORDES_TRY(cordes_tiles_create(ctx, &items, &s->tiles, &s->ncolour));
    CORDES_TRY(cordes_lists_create(
        ctx, patches->count, patches->start[patches->count], &s->patches));
    for (int64_t j = 0, used = 0; j < patches->count; j++) {
        const int64_t i = s->tiles.items.item[j];
        for (int64_t k = patches->start[i]; k < patches->start[i + 1]; k++)
            s->patches.item[used++] = patches->item[k];
        s->patches.start[j + 1] = used;
        s->tiles.items.item[j] = j;
    }
done:
    free(place);
    free(cost);
    return status;
}

/* The index in A->col.item of the transpose of a row's block e. */
static int64_t twin_of(const cordes_blocks *A, int64_t row, int64_t e)
{
    const int64_t col = A->col.item[e];
    return A->col.start[col] + cordes_lists_find(&A->col, col, row);
}

/* Whether a patch's right-hand side needs block e of one of its rows.  The
 * correction stays zero in a row that is in no patch. */
static bool is_outer(const layout *plan, int64_t patch, int64_t e)
{
    const int64_t col = plan->s->A->col.item[e];
    return plan->s->index[col] >= 0 &&
           cordes_lists_find(&plan->s->patches, patch, col) < 0;
}

/* Number the rows and their unknowns, and find room for their scaling. */
static void place_rows(layout *plan)
{
    cordes_linked_smoother *s = plan->s;
    const cordes_lists *patches = &s->patches;
    for (int64_t row = 0; row < s->A->nrow; row++)
        s->index[row] = -1;
    for (int64_t k = 0; k < patches->start[patches->count]; k++) {
        const int64_t row = patches->item[k],
                      m = cordes_blocks_height(s->A, row);
        if (s->index[row] >= 0)
            continue;
        s->index[row] = s->nrow;
        s->row[s->nrow] = row;
        s->scaling[s->nrow] =
            (cordes_link){NULL, s->n, s->n, (int16_t)m, (int16_t)m, true, true};
        plan->scaling[s->nrow++] = plan->nvalue;
        plan->nvalue += m * m;
        s->n += m;
    }
}

static int list_round_rows(cordes_context *ctx, cordes_linked_smoother *s)
{
    const cordes_batches *tiles = &s->tiles;
    const cordes_lists *patches = &s->patches;
    const int64_t count = 1 + (tiles->ncolour - 1) / CORDES_MAX(s->ncolour, 1);
    if (cordes_lists_create(ctx, count, patches->start[patches->count],
                            &s->round_rows))
        return CORDES_ERROR_MEMORY;
    for (int64_t round = 0, k = 0; round < count; round++) {
        const int64_t colour =
            CORDES_MIN((round + 1) * s->ncolour, tiles->ncolour);
        const int64_t end =
            patches->start[tiles->items.start[tiles->colour_start[colour]]];
        int64_t *start = s->round_rows.start + round, n = 0;
        for (; k < end; k++)
            s->round_rows.item[*start + n++] = s->index[patches->item[k]];
        start[1] =
            *start + cordes_sort_distinct(n, s->round_rows.item + *start);
    }
    return CORDES_OK;
}

static void *value_at(const cordes_linked_smoother *s, int64_t offset)
{
    return s->single ? (void *)((float *)s->value + offset)
                     : (void *)((double *)s->value + offset);
}

static cordes_link make_link(const cordes_linked_smoother *s, int64_t row,
                             int64_t col, int64_t value)
{
    const cordes_link *to = &s->scaling[s->index[row]],
                      *from = &s->scaling[s->index[col]];
    return (cordes_link){.block = value_at(s, value),
                         .to = to->to,
                         .from = from->to,
                         .m = to->m,
                         .k = from->m};
}

/* The link to the coupling of a row's block e. */
static cordes_link coupling_link(const layout *plan, int64_t row, int64_t e)
{
    const cordes_blocks *A = plan->s->A;
    const bool transposed = plan->coupling[e] == TRANSPOSED;
    cordes_link link =
        make_link(plan->s, row, A->col.item[e],
                  plan->coupling[transposed ? twin_of(A, row, e) : e]);
    link.transposed = transposed;
    return link;
}

/* Set a patch's links_of as if they began at 0, with the values of its
 * factors alone. */
static outcome count_links(cordes_context *ctx, const layout *plan,
                           int64_t patch, workspace *w)
{
    const cordes_lists *col = &plan->s->A->col;
    const cordes_patch_factor *f = &w->factor;
    int64_t rhs = 0, lower = 0, pivots = 0, values = 0;
    if (cordes_patch_analyse(ctx, plan->s->A, &plan->s->patches, patch,
                             &w->factor))
        return FAILED;
    for (int64_t j = 0; j < f->count; j++) {
        const cordes_patch_node *node = &f->node[j];
        for (int64_t e = col->start[node->row]; e < col->start[node->row + 1];
             e++)
            rhs += e == col->start[node->row] || is_outer(plan, patch, e);
        pivots += !node->leaf;
        for (int64_t i = j; i < f->count; i++)
            if (cordes_patch_has_block(f, i, j)) {
                lower += i > j;
                values += node->leaf ? 0 : f->node[i].m * node->m;
            }
    }
    plan->s->links_of[patch] = (cordes_patch_links){
        0, rhs, rhs + lower, rhs + lower + pivots, 0, values};
    return DONE;
}

/* Find room for those couplings of a row that have none yet. */
static void place_couplings(layout *plan, int64_t row)
{
    const cordes_blocks *A = plan->s->A;
    for (int64_t e = A->col.start[row] + 1; e < A->col.start[row + 1]; e++)
        if (plan->coupling[e] == UNUSED &&
            plan->s->index[A->col.item[e]] >= 0) {
            plan->coupling[e] = plan->nvalue;
            plan->coupling[twin_of(A, row, e)] = TRANSPOSED;
            plan->nvalue += cordes_blocks_height(A, row) *
                            cordes_blocks_height(A, A->col.item[e]);
        }
}

static void place_patches(layout *plan)
{
    const cordes_linked_smoother *s = plan->s;
    for (int64_t e = 0; e < s->A->col.start[s->A->nrow]; e++)
        plan->coupling[e] = UNUSED;
    for (int64_t i = 0; i < s->patches.count; i++) {
        const int64_t link = plan->nlink, value = plan->nvalue;
        cordes_patch_links *k = &s->links_of[i];
        for (int64_t r = s->patches.start[i]; r < s->patches.start[i + 1]; r++)
            place_couplings(plan, s->patches.item[r]);
        plan->factors[i] = plan->nvalue;
        plan->nvalue += k->nvalue;
        plan->nlink += k->end;
        *k = (cordes_patch_links){
            link,        link + k->lower, link + k->pivot,
            plan->nlink, value,           plan->nvalue - value};
    }
}

/* The Cholesky factorisation turns the identity below the block into W'. */
static outcome make_scaling(cordes_context *ctx, const layout *plan, int64_t i,
                            workspace *w)
{
    const cordes_linked_smoother *s = plan->s;
    const int64_t m = s->scaling[i].m, ld = 2 * m;
    if (CORDES_RESERVE(ctx, w->block, w->capacity, (ld + 1) * m))
        return FAILED;
    double *U = w->block + m, *diagonal = w->block + ld * m, weight = 0,
           sum = 0;
    memset(w->block, 0, (size_t)(ld * m) * sizeof *U);
    cordes_blocks_get(s->A, s->row[i], 0, w->block, ld);
    for (int64_t j = 0; j < m; j++) {
        U[j + j * ld] = 1;
        diagonal[j] = w->block[j + j * ld];
    }
    if (!cordes_small_cholesky(ld, m, w->block, ld))
        return INDEFINITE;
    for (int64_t j = 0; j < m; j++)
        weight = CORDES_MAX(weight, U[j + j * ld]);
    for (int64_t j = 0; j < m; j++)
        for (int64_t k = 0; k <= j; k++) {
            sum += diagonal[k] * U[k + j * ld] * U[k + j * ld];
            U[k + j * ld] *= 1 / weight;
        }
    if (s->single && sum > scaling_limit)
        return ILL_CONDITIONED;
    s->weight[i] = weight;
    s->scaling[i].block = value_at(s, plan->scaling[i]);
    const cordes_link link = cordes_link_adjoint(s->scaling[i]);
    cordes_link_set(&link, s->single, U, ld);
    return DONE;
}

/* A row's block of W', without its weight. */
static void get_scaling(const cordes_linked_smoother *s, int64_t row, double *U)
{
    const cordes_link link = cordes_link_adjoint(s->scaling[s->index[row]]);
    cordes_link_get(&link, s->single, U, link.m);
}

static outcome make_couplings(cordes_context *ctx, const layout *plan,
                              int64_t row, workspace *w)
{
    const cordes_linked_smoother *s = plan->s;
    const cordes_lists *col = &s->A->col;
    for (int64_t e = col->start[row]; e < col->start[row + 1]; e++) {
        if (plan->coupling[e] < 0)
            continue;
        const cordes_link link = coupling_link(plan, row, e);
        const int64_t m = link.m, k = link.k, most = CORDES_MAX(m, k);
        if (CORDES_RESERVE(ctx, w->block, w->capacity, 3 * most * most))
            return FAILED;
        double *M = w->block, *half = M + m * k, *U = half + m * k;
        cordes_blocks_get(s->A, row, e - col->start[row], M, m);
        get_scaling(s, col->item[e], U);
        cordes_gemm("NN", m, k, k, s->weight[s->index[col->item[e]]], M, m, U,
                    k, 0, half, m);
        get_scaling(s, row, U);
        cordes_gemm("TN", m, k, m, s->weight[s->index[row]], U, m, half, m, 0,
                    M, m);
        cordes_link_set(&link, s->single, M, m);
    }
    return DONE;
}

/* The links that copy a patch's right-hand side into the correction, and take
 * from it the terms of the rows around. */
static void link_rhs(const layout *plan, int64_t patch,
                     const cordes_patch_factor *f, cordes_link *next)
{
    const cordes_linked_smoother *s = plan->s;
    for (const cordes_patch_node *node = f->node; node < f->node + f->count;
         node++) {
        const int64_t row = node->row;
        const int64_t at = s->scaling[s->index[row]].to;
        *next++ = (cordes_link){.to = at,
                                .from = s->n + at,
                                .m = (int16_t)node->m,
                                .k = (int16_t)node->m,
                                .replaces = true};
        for (int64_t e = s->A->col.start[row]; e < s->A->col.start[row + 1];
             e++)
            if (is_outer(plan, patch, e))
                *next++ = coupling_link(plan, row, e);
    }
}

/* Store a patch's factors, and make the links to them. */
static outcome link_factors(const layout *plan, int64_t patch,
                            const cordes_patch_factor *f)
{
    const cordes_linked_smoother *s = plan->s;
    cordes_link *lower = s->link + s->links_of[patch].lower,
                *pivot = s->link + s->links_of[patch].pivot;
    int64_t value = plan->factors[patch];
    for (int64_t j = 0; j < f->count; j++) {
        const cordes_patch_node *node = &f->node[j];
        double trace = 0;
        for (int64_t i = j + node->leaf; i < f->count; i++) {
            const int64_t row = f->node[i].row;
            if (!cordes_patch_has_block(f, i, j))
                continue;
            if (node->leaf) {
                *lower++ = coupling_link(plan, row, f->entry[i * f->count + j]);
                continue;
            }
            cordes_link *link = i == j ? pivot++ : lower++;
            *link = make_link(s, row, node->row, value);
            link->replaces = i == j;
            cordes_link_set(link, s->single, cordes_patch_block(f, i, j),
                            node->ld);
            value += f->node[i].m * node->m;
        }
        for (int64_t i = 0; !node->leaf && i < node->m; i++)
            trace += node->column[i + i * node->ld];
        if (s->single && trace > condition_limit)
            return ILL_CONDITIONED;
    }
    return DONE;
}

static outcome make_patch(cordes_context *ctx, const layout *plan,
                          int64_t patch, workspace *w)
{
    const cordes_linked_smoother *s = plan->s;
    cordes_patch_factor *f = &w->factor;
    if (cordes_patch_analyse(ctx, s->A, &s->patches, patch, f) ||
        cordes_patch_start(ctx, f))
        return FAILED;
    for (int64_t i = 0; i < f->count; i++)
        for (int64_t j = 0; j < i; j++) {
            const int64_t e = f->entry[i * f->count + j];
            if (e < 0)
                continue;
            const cordes_link link = coupling_link(plan, f->node[i].row, e);
            cordes_link_get(&link, s->single, cordes_patch_block(f, i, j),
                            f->node[j].ld);
        }
    if (!cordes_patch_factorise(f))
        return s->single ? ILL_CONDITIONED : INDEFINITE;
    link_rhs(plan, patch, f, s->link + s->links_of[patch].first);
    return link_factors(plan, patch, f);
}

/* Make all the values, in the smoother's precision. */
static outcome make_values(cordes_context *ctx, const layout *plan)
{
    cordes_linked_smoother *s = plan->s;
    const size_t bytes = s->single ? sizeof(float) : sizeof(double);
    free(s->value);
    free(s->vectors);
    s->value = s->vectors = NULL;
    if (cordes_memory_check(ctx,
                            (double)plan->nvalue * (double)bytes +
                                (double)plan->nlink * sizeof *s->link,
                            "the multilevel method's smoother"))
        return FAILED;
    s->value = cordes_malloc(ctx, plan->nvalue, bytes);
    s->vectors = cordes_calloc(ctx, 2 * s->n, bytes);
    if (!s->value || !s->vectors)
        return FAILED;
    outcome result =
        for_each(ctx, plan, "smoother's scaling", make_scaling, s->nrow, NULL);
    if (result == DONE)
        result = for_each(ctx, plan, "smoother's couplings", make_couplings,
                          s->nrow, s->row);
    return result == DONE ? for_each(ctx, plan, "smoother's factors",
                                     make_patch, s->patches.count, NULL)
                          : result;
}

static int fill(cordes_context *ctx, const layout *plan)
{
    cordes_linked_smoother *s = plan->s;
    s->link = CORDES_NEW(ctx, cordes_link, plan->nlink);
    s->residual =
        CORDES_NEW(ctx, double,
                   s->round_rows.count > 1 ? s->A->row_offset[s->A->nrow] : 0);
    if (!s->link || !s->residual)
        return CORDES_ERROR_MEMORY;
    outcome result = make_values(ctx, plan);
    if (result == ILL_CONDITIONED) {
        s->single = false;
        result = make_values(ctx, plan);
    }
    return result == INDEFINITE
               ? CORDES_FAIL(ctx, CORDES_ERROR_INDEFINITE,
                             "the matrix is not positive definite")
               : ctx->status;
}

int cordes_linked_smoother_create(cordes_context *ctx,
                                  const cordes_smoother_spec *spec,
                                  const cordes_lists *reads,
                                  cordes_linked_smoother **result)
{
    int status;
    const cordes_blocks *A = spec->A;
    const int64_t count = spec->patches->count;
    cordes_linked_smoother *s = CORDES_NEW(ctx, cordes_linked_smoother, 1);
    layout plan = {.s = s,
                   .coupling = CORDES_NEW(ctx, int64_t, A->col.start[A->nrow]),
                   .factors = CORDES_NEW(ctx, int64_t, count),
                   .scaling = CORDES_NEW(ctx, int64_t, A->nrow)};
    *result = NULL;
    CORDES_NEED(s);
    *s = (cordes_linked_smoother){
        .A = A,
        .row = CORDES_NEW(ctx, int64_t, A->nrow),
        .index = CORDES_NEW(ctx, int64_t, A->nrow),
        .scaling = CORDES_NEW(ctx, cordes_link, A->nrow),
        .weight = CORDES_NEW(ctx, double, A->nrow),
        .single = spec->single_precision,
        .links_of = CORDES_NEW(ctx, cordes_patch_links, count)};
    CORDES_NEED(plan.coupling && plan.factors && plan.scaling && s->row &&
                s->index && s->scaling && s->weight && s->links_of);
    CORDES_TRY(make_tiles(ctx, spec, reads, s));
    place_rows(&plan);
    CORDES_TRY(list_round_rows(ctx, s));
    CORDES_NEED(for_each(ctx, &plan, "smoother's ordering", count_links, count,
                         NULL) == DONE);
    place_patches(&plan);
    CORDES_TRY(fill(ctx, &plan));
    *result = s;
    s = NULL;
done:
    cordes_linked_smoother_free(s);
    free(plan.coupling);
    free(plan.factors);
    free(plan.scaling);
    return status;
}

void cordes_linked_smoother_free(cordes_linked_smoother *smoother)
{
    if (!smoother)
        return;
    cordes_lists_clear(&smoother->patches);
    cordes_lists_clear(&smoother->round_rows);
    cordes_batches_clear(&smoother->tiles);
    free(smoother->row);
    free(smoother->index);
    free(smoother->scaling);
    free(smoother->weight);
    free(smoother->links_of);
    free(smoother->link);
    free(smoother->value);
    free(smoother->vectors);
    free(smoother->residual);
    free(smoother);
}
