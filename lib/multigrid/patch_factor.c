/* Right-looking block elimination: leaves first, then by minimum degree. */
#include "multigrid/patch_factor.h"

#include "linalg/dense.h"
#include "linalg/small.h"

#include <string.h>

/* Among leaves of one degree, those that spoil the fewest others go first. */
static bool precedes(const cordes_patch_node *a, const cordes_patch_node *b)
{
    if (a->leaf != b->leaf)
        return a->leaf;
    return a->degree != b->degree ? a->degree < b->degree
                                  : a->beside > b->beside;
}

static void exchange(int64_t *a, int64_t *b)
{
    const int64_t first = *a;
    *a = *b;
    *b = first;
}

static void exchange_nodes(const cordes_patch_factor *f, int64_t i, int64_t j)
{
    const int64_t n = f->count;
    const cordes_patch_node first = f->node[i];
    f->node[i] = f->node[j];
    f->node[j] = first;
    for (int64_t k = 0; k < n; k++)
        exchange(f->entry + i * n + k, f->entry + j * n + k);
    for (int64_t k = 0; k < n; k++)
        exchange(f->entry + k * n + i, f->entry + k * n + j);
}

/* Join the later neighbours of node k to each other. */
static void eliminate(const cordes_patch_factor *f, int64_t k)
{
    const int64_t n = f->count;
    for (int64_t i = k + 1; i < n; i++) {
        if (!cordes_patch_has_block(f, k, i))
            continue;
        for (int64_t j = k + 1; j < n; j++)
            if (cordes_patch_has_block(f, i, j)) {
                f->node[j].beside += f->node[i].leaf;
            } else if (cordes_patch_has_block(f, k, j)) {
                f->entry[i * n + j] = CORDES_PATCH_FILL;
                f->node[i].degree++;
            }
        f->node[i].degree--;
        f->node[i].leaf = false;
    }
}

int cordes_patch_analyse(cordes_context *ctx, const cordes_blocks *A,
                         const cordes_lists *patches, int64_t patch,
                         cordes_patch_factor *f)
{
    const int64_t n = f->count = cordes_lists_length(patches, patch);
    if (CORDES_RESERVE(ctx, f->node, f->node_capacity, n) ||
        CORDES_RESERVE(ctx, f->entry, f->entry_capacity, 2 * n * n))
        return CORDES_ERROR_MEMORY;
    f->offset = f->entry + n * n;
    for (int64_t i = 0; i < n * n; i++)
        f->entry[i] = CORDES_PATCH_ZERO;
    for (int64_t i = 0; i < n; i++) {
        const int64_t row = patches->item[patches->start[patch] + i];
        f->node[i] = (cordes_patch_node){
            .row = row, .m = cordes_blocks_height(A, row), .leaf = true};
        for (int64_t e = A->col.start[row]; e < A->col.start[row + 1]; e++) {
            const int64_t j = cordes_lists_find(patches, patch, A->col.item[e]);
            if (j >= 0)
                f->entry[i * n + j] = e;
            f->node[i].degree += j >= 0 && j != i;
        }
    }
    for (int64_t k = 0; k < n; k++) {
        int64_t best = k;
        for (int64_t i = k + 1; i < n; i++)
            best = precedes(&f->node[i], &f->node[best]) ? i : best;
        exchange_nodes(f, k, best);
        eliminate(f, k);
    }
    return CORDES_OK;
}

int cordes_patch_start(cordes_context *ctx, cordes_patch_factor *f)
{
    int64_t total = 0, most = 0;
    for (int64_t j = 0; j < f->count; j++) {
        cordes_patch_node *node = &f->node[j];
        node->ld = 0;
        for (int64_t i = j; i < f->count; i++) {
            f->offset[i * f->count + j] = node->ld;
            node->ld += cordes_patch_has_block(f, i, j) ? f->node[i].m : 0;
        }
        node->ld += node->m;
        total += node->ld * node->m;
        most = CORDES_MAX(most, node->ld * node->m);
    }

    /* The columns follow a workspace as large as any of them. */
    if (CORDES_RESERVE(ctx, f->value, f->value_capacity, most + total))
        return CORDES_ERROR_MEMORY;
    double *next = f->value + most;
    for (cordes_patch_node *node = f->node; node < f->node + f->count; node++) {
        node->column = next;
        next += node->ld * node->m;
        if (node->leaf)
            continue;
        memset(node->column, 0, (size_t)(next - node->column) * sizeof *next);
        for (int64_t i = 0; i < node->m; i++) {
            node->column[i + i * node->ld] = 1;
            node->column[node->ld - node->m + i + i * node->ld] = 1;
        }
    }
    return CORDES_OK;
}

/* Subtract G G' from the later columns, where column k holds G. */
static void update(const cordes_patch_factor *f, int64_t k)
{
    const cordes_patch_node *node = f->node;
    for (int64_t j = k + 1; j < f->count; j++)
        for (int64_t i = j; cordes_patch_has_block(f, k, j) && i < f->count;
             i++)
            if (cordes_patch_has_block(f, k, i))
                cordes_gemm("NT", node[i].m, node[j].m, node[k].m, -1,
                            cordes_patch_block(f, i, k), node[k].ld,
                            cordes_patch_block(f, j, k), node[k].ld, 1,
                            cordes_patch_block(f, i, j), node[j].ld);
}

/* With the pivot C C', the blocks below it become G, and the identity below
 * those becomes U = C'^-1.  Then L = G U' and D^-1 = U U'. */
bool cordes_patch_factorise(const cordes_patch_factor *f)
{
    for (int64_t k = 0; k < f->count; k++) {
        const int64_t m = f->node[k].m, ld = f->node[k].ld, below = ld - m;
        double *column = f->node[k].column, *product = f->value;
        if (!f->node[k].leaf && !cordes_small_cholesky(ld, m, column, ld))
            return false;
        update(f, k);
        if (f->node[k].leaf)
            continue;
        cordes_gemm("NT", below, m, m, 1, column + m, ld, column + below, ld, 0,
                    product, below);
        for (int64_t j = 0; j < m; j++, column += ld, product += below) {
            memcpy(column, product + below - m, (size_t)m * sizeof *column);
            memcpy(column + m, product, (size_t)(below - m) * sizeof *column);
        }
    }
    return true;
}

void cordes_patch_factor_clear(cordes_patch_factor *factor)
{
    free(factor->node);
    free(factor->entry);
    free(factor->value);
    *factor = (cordes_patch_factor){0};
}
