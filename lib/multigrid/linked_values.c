/* The scaling, couplings and factors of the linked smoother, and the links to
 * them. */
#include "multigrid/linked_layout.h"

#include "base/available_memory.h"
#include "base/threads.h"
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

/* One thread's workspace. */
typedef struct {
    cordes_patch_factor factor;
    double *block;
    int64_t capacity;
} workspace;

/* The outcome of a step.  Of several, the last in this list counts. */
typedef enum { DONE, ILL_CONDITIONED, INDEFINITE, FAILED } outcome;

typedef outcome step(cordes_context *ctx, const cordes_linked_layout *plan,
                     int64_t item, workspace *w);

/* Take a step for each of n items, in `order` unless that is NULL, until one is
 * not done. */
static outcome for_each(cordes_context *ctx, const cordes_linked_layout *plan,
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

static cordes_link make_link(const cordes_linked_smoother *s, int64_t row,
                             int64_t col, int64_t value)
{
    const cordes_link *to = &s->scaling[s->index[row]],
                      *from = &s->scaling[s->index[col]];
    return (cordes_link){.block = cordes_linked_value(s, value),
                         .to = to->to,
                         .from = from->to,
                         .m = to->m,
                         .k = from->m};
}

/* The link to the coupling of a row's block e. */
static cordes_link coupling_link(const cordes_linked_layout *plan, int64_t row,
                                 int64_t e)
{
    const cordes_blocks *A = plan->s->A;
    const bool transposed = plan->coupling[e] == CORDES_COUPLING_TRANSPOSED;
    cordes_link link = make_link(
        plan->s, row, A->col.item[e],
        plan->coupling[transposed ? cordes_twin_block(A, row, e) : e]);
    link.transposed = transposed;
    return link;
}

/* The Cholesky factorisation turns the identity below the block into W'. */
static outcome make_scaling(cordes_context *ctx,
                            const cordes_linked_layout *plan, int64_t i,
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
    s->scaling[i].block = cordes_linked_value(s, plan->scaling[i]);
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

static outcome make_couplings(cordes_context *ctx,
                              const cordes_linked_layout *plan, int64_t row,
                              workspace *w)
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
static void link_rhs(const cordes_linked_layout *plan, int64_t patch,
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
            if (cordes_is_outer_block(plan, patch, e))
                *next++ = coupling_link(plan, row, e);
    }
}

/* Store a patch's factors, and make the links to them. */
static outcome link_factors(const cordes_linked_layout *plan, int64_t patch,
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

static outcome make_patch(cordes_context *ctx, const cordes_linked_layout *plan,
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
static outcome make_values(cordes_context *ctx,
                           const cordes_linked_layout *plan)
{
    cordes_linked_smoother *s = plan->s;
    const size_t bytes = (size_t)cordes_linked_real_size(s);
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

int cordes_linked_fill(cordes_context *ctx, const cordes_linked_layout *plan)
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
