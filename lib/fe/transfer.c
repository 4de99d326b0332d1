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
                           int64_t ncoarse, const int *degree,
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

/* The block (coarse phi_j, fine phi_i) on one fine element. */
static int make_block(cordes_context *ctx, const nesting *pair, int64_t element,
                      cordes_panel *panel)
{
    int status;
    const cordes_basis *child = cordes_space_basis(pair->fine, element);
    const cordes_basis *parent =
        cordes_space_basis(pair->coarse, pair->parent[element]);
    const int64_t m = child->size, k = parent->size;
    cordes_rule rule = {0};
    cordes_table test = {0}, trial = {0};
    double shift[3], *M = CORDES_NEW(ctx, double, (m * k));
    CORDES_NEED(M);
    shift_of(pair, element, shift);
    CORDES_TRY(cordes_space_rule(ctx, pair->fine, element, 0, &rule));
    const int64_t n = rule.n;
    CORDES_TRY(
        cordes_basis_tabulate(ctx, child, n, *rule.x, NULL, NULL, 0, &test));
    CORDES_TRY(
        cordes_basis_tabulate(ctx, parent, n, *rule.x, shift, NULL, 0, &trial));
    for (int64_t j = 0; j < k; j++)
        for (int64_t q = 0; q < n; q++)
            trial.value[q + j * n] *= rule.w[q];
    cordes_gemm("TN", m, k, n, 1, test.value, n, trial.value, n, 0, M, m);
    status = cordes_panel_create(ctx, m, k, M, m, panel);
done:
    cordes_rule_clear(&rule);
    cordes_table_clear(&test);
    cordes_table_clear(&trial);
    free(M);
    return status;
}

int cordes_prolongation(cordes_context *ctx, const cordes_space *fine,
                        const cordes_space *coarse, const int64_t *parent,
                        cordes_blocks **result)
{
    int status;
    const nesting pair = {fine, coarse, parent};
    cordes_classifier classifier = {.noise = fine->noise};
    cordes_lists col = {0};
    cordes_blocks *P = NULL;
    int64_t *kind = CORDES_NEW(ctx, int64_t, fine->nown);
    *result = NULL;
    CORDES_NEED(kind);
    CORDES_TRY(cordes_lists_create(ctx, fine->nown, fine->nown, &col));
    for (int64_t e = 0; e < fine->nown; e++) {
        double shift[3];
        shift_of(&pair, e, shift);
        cordes_classifier_integer(ctx, &classifier, fine->kind[e]);
        cordes_classifier_integer(ctx, &classifier, coarse->kind[parent[e]]);
        cordes_classifier_vector(ctx, &classifier, fine->dim, shift,
                                 cordes_space_size(coarse, parent[e]));
        CORDES_TRY(cordes_classifier_finish(ctx, &classifier, &kind[e]));
        col.item[e] = parent[e];
        col.start[e + 1] = e + 1;
    }
    CORDES_TRY(cordes_blocks_create(ctx, fine->offset, coarse->nelem,
                                    coarse->offset, &col, kind,
                                    classifier.kinds.count, &P));
    CORDES_OMP(parallel for schedule(dynamic) if (P->nkind > 1))
    for (int64_t k = 0; k < P->nkind; k++)
        if (!cordes_status(ctx))
            make_block(ctx, &pair, P->representative[k], &P->panel[k]);
    CORDES_TRY(cordes_status(ctx));
    *result = P;
    P = NULL;
done:
    cordes_blocks_free(P);
    cordes_classifier_clear(&classifier);
    cordes_lists_clear(&col);
    free(kind);
    return status;
}
