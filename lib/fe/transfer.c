/* Subspaces of a space, and their embedding in it. */
#include "fe/transfer.h"

#include "base/classifier.h"
#include "base/threads.h"
#include "linalg/dense.h"
#include "mesh/geometry.h"

void cordes_lowest_degrees(const cordes_space *fine, const int64_t *parent,
                           int64_t ncoarse, int *degree)
{
    for (int64_t c = 0; c < ncoarse; c++)
        degree[c] = CORDES_DEGREE_MAX;
    for (int64_t e = 0; e < fine->nelem; e++)
        degree[parent[e]] =
            CORDES_MIN(degree[parent[e]], cordes_space_basis(fine, e)->degree);
}

int cordes_subspace_create(cordes_context *ctx, const cordes_space *fine,
                           const cordes_mesh *mesh, const int64_t *parent,
                           int64_t ncoarse, const int *degree, bool reduced,
                           cordes_space **result)
{
    int status;
    const int64_t ncell = mesh ? 0 : fine->mesh->ncell;
    bool *total = CORDES_ZEROS(ctx, bool, ncoarse);
    int64_t *owner = CORDES_NEW(ctx, int64_t, ncell);
    *result = NULL;
    CORDES_NEED(total && owner);
    for (int64_t e = 0; e < fine->nelem; e++)
        total[parent[e]] |= !cordes_space_basis(fine, e)->partial;
    for (int64_t c = 0; c < ncell; c++)
        owner[c] = parent[fine->owner[c]];
    const cordes_space_spec spec = {.degree = degree,
                                    .partial = true,
                                    .total = total,
                                    .owner = mesh ? NULL : owner,
                                    .nelem = ncoarse,
                                    .reduced = reduced,
                                    .sizes_only = fine->sizes_only};
    status = cordes_space_create(ctx, mesh ? mesh : fine->mesh, &spec, result);
done:
    free(total);
    free(owner);
    return status;
}

typedef struct {
    const cordes_space *fine, *coarse;
    const int64_t *parent;
} nesting;

static void shift_of(const nesting *pair, int64_t element, double shift[3])
{
    cordes_minus3(cordes_space_origin(pair->fine, element),
                  cordes_space_origin(pair->coarse, pair->parent[element]),
                  shift);
}

/* One thread's workspace. */
typedef struct {
    cordes_rule rule;
    cordes_table test, trial;
    double *block;
    int64_t capacity;
} workspace;

/* The block (coarse phi_j, fine phi_i) of the rows of one kind. */
static int make_block(cordes_context *ctx, const nesting *pair,
                      const cordes_blocks *P, int64_t kind, workspace *w)
{
    int status;
    const int64_t element = P->representative[kind];
    const cordes_basis *child = cordes_space_basis(pair->fine, element);
    const cordes_basis *parent =
        cordes_space_basis(pair->coarse, pair->parent[element]);
    const int64_t m = child->size, k = parent->size;
    double shift[3];
    shift_of(pair, element, shift);
    CORDES_TRY(CORDES_RESERVE(ctx, w->block, w->capacity, m * k));
    CORDES_TRY(cordes_space_rule(ctx, pair->fine, element, 0, &w->rule));
    const int64_t n = w->rule.n;
    CORDES_TRY(
        cordes_basis_tabulate(ctx, child, n, *w->rule.x, NULL, 0, &w->test));
    CORDES_TRY(
        cordes_basis_tabulate(ctx, parent, n, *w->rule.x, shift, 0, &w->trial));
    for (int64_t i = 0; i < m; i++)
        for (int64_t q = 0; q < n; q++)
            w->test.value[q + i * n] *= w->rule.w[q];
    double *M = P->link ? P->link[P->first_link[element]].block : w->block;
    cordes_gemm("TN", m, k, n, 1, w->test.value, n, w->trial.value, n, 0, M, m);
    if (!P->link)
        status = cordes_panel_create(ctx, m, k, M, m, &P->panel[kind]);
done:
    return status;
}

static int make_blocks(cordes_context *ctx, const nesting *pair,
                       const cordes_blocks *P)
{
    CORDES_OMP(parallel if (P->nkind > 1))
    {
        workspace w = {0};
        CORDES_OMP(for schedule(dynamic, 1 + P->nkind / 64))
        for (int64_t k = 0; k < P->nkind; k++)
            if (cordes_go_on(ctx, "transfer between levels", k, P->nkind))
                make_block(ctx, pair, P, P->link ? P->order[k] : k, &w);
        cordes_rule_clear(&w.rule);
        cordes_table_clear(&w.test);
        cordes_table_clear(&w.trial);
        free(w.block);
    }
    return cordes_status(ctx);
}

/* The kind of each row.  *nkind is only a lower bound if it is large enough
 * for a linked matrix. */
static int classify_rows(cordes_context *ctx, const nesting *pair,
                         int64_t *kind, int64_t *nkind)
{
    int status = CORDES_OK;
    const cordes_space *fine = pair->fine;
    cordes_classifier classifier = {.noise = fine->noise};
    *nkind = fine->nkind;
    for (int64_t e = 0;
         e < fine->nown && !cordes_blocks_should_link(fine->nown, *nkind);
         e++) {
        const int64_t parent = pair->parent[e];
        double shift[3];
        shift_of(pair, e, shift);
        cordes_classifier_integer(ctx, &classifier, fine->kind[e]);
        cordes_classifier_integer(ctx, &classifier, pair->coarse->kind[parent]);
        cordes_classifier_vector(ctx, &classifier, fine->dim, shift,
                                 cordes_space_size(pair->coarse, parent));
        CORDES_TRY(cordes_classifier_finish(ctx, &classifier, &kind[e]));
        *nkind = classifier.kinds.count;
    }
done:
    cordes_classifier_clear(&classifier);
    return status;
}

int cordes_prolongation(cordes_context *ctx, const cordes_space *fine,
                        const cordes_space *coarse, const int64_t *parent,
                        cordes_blocks **result)
{
    int status;
    const nesting pair = {fine, coarse, parent};
    cordes_lists col = {0};
    cordes_blocks *P = NULL;
    int64_t nkind, *kind = CORDES_NEW(ctx, int64_t, fine->nown);
    *result = NULL;
    CORDES_NEED(kind);
    CORDES_TRY(cordes_lists_create(ctx, fine->nown, fine->nown, &col));
    for (int64_t e = 0; e < fine->nown; e++) {
        col.item[e] = parent[e];
        col.start[e + 1] = e + 1;
    }
    CORDES_TRY(classify_rows(ctx, &pair, kind, &nkind));
    CORDES_TRY(
        cordes_blocks_should_link(fine->nown, nkind)
            ? cordes_blocks_create_linked(ctx, fine->offset, coarse->nelem,
                                          coarse->offset, &col, fine->place,
                                          fine->nelem, false, &P)
            : cordes_blocks_create(ctx, fine->offset, coarse->nelem,
                                   coarse->offset, &col, kind, nkind, &P));
    CORDES_TRY(make_blocks(ctx, &pair, P));
    *result = P;
    P = NULL;
done:
    cordes_blocks_free(P);
    cordes_lists_clear(&col);
    free(kind);
    return status;
}
