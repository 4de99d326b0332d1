/* The members schwarz.txt, subdomains.mtx.gz and prolongation.mtx.gz. */
#include "io/recipe.h"

#include "base/intern.h"
#include "schwarz/algebraic.h"

#include <math.h>
#include <string.h>

/* A method's name, which is not terminated, and its length. */
static const char *method_name(int method, int *length)
{
    const char *name = CORDES_METHOD_NAMES;
    while (method-- > 0)
        name += strcspn(name, "|") + 1;
    *length = (int)strcspn(name, "|");
    return name;
}

bool cordes_recipe_present(const cordes_bundle *bundle)
{
    return cordes_bundle_has(bundle, CORDES_MEMBER_METHOD) ||
           cordes_bundle_has(bundle, CORDES_MEMBER_SUBDOMAINS) ||
           cordes_bundle_has(bundle, CORDES_MEMBER_PROLONGATION);
}

static int from_labels(cordes_context *ctx, const char *origin,
                       const cordes_sparse *S, cordes_lists *subdomains)
{
    int status;
    cordes_intern names = {0};
    int64_t *label = CORDES_NEW(ctx, int64_t, S->nrow);
    CORDES_NEED(label);
    for (int64_t i = 0; i < S->nrow; i++) {
        const double value = cordes_sparse_entry(S, i, 0);
        if (value != floor(value) || value < 0 || value > 1e15)
            CORDES_TRY(
                CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                            "%s: row %lld holds %g, which is no subdomain's "
                            "number",
                            origin, (long long)i + 1, value));
        CORDES_TRY(cordes_intern_add(ctx, &names, &(int64_t){(int64_t)value}, 1,
                                     &label[i]));
    }
    status = cordes_lists_group(ctx, S->nrow, label, names.count, subdomains);
done:
    cordes_intern_clear(&names);
    free(label);
    return status;
}

static int from_columns(cordes_context *ctx, const char *origin,
                        const cordes_sparse *S, cordes_lists *subdomains)
{
    int status;
    cordes_lists marks;
    CORDES_TRY(cordes_lists_create(ctx, S->nrow, S->start[S->nrow], &marks));
    for (int64_t i = 0, used = 0; i < S->nrow; i++) {
        for (int64_t k = S->start[i]; k < S->start[i + 1]; k++)
            if (S->val[k] != 0)
                marks.item[used++] = S->col[k];
        marks.start[i + 1] = used;
        if (used == marks.start[i])
            CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                                   "%s: unknown %lld is in no subdomain",
                                   origin, (long long)i + 1));
    }
    CORDES_TRY(cordes_lists_transpose(ctx, &marks, S->ncol, subdomains));
    for (int64_t j = 0; j < S->ncol; j++)
        if (cordes_lists_length(subdomains, j) == 0)
            CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                                   "%s: subdomain %lld is empty", origin,
                                   (long long)j + 1));
done:
    cordes_lists_clear(&marks);
    return status;
}

static int check_rows(cordes_context *ctx, const char *origin,
                      const cordes_sparse *M, int64_t n)
{
    return M->nrow == n
               ? CORDES_OK
               : CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "%s has %lld rows, but there are %lld unknowns",
                             origin, (long long)M->nrow, (long long)n);
}

int cordes_subdomains_from_matrix(cordes_context *ctx, const char *origin,
                                  const cordes_sparse *S, int64_t n,
                                  cordes_lists *subdomains)
{
    *subdomains = (cordes_lists){0};
    int status = check_rows(ctx, origin, S, n);
    if (!status)
        status = (S->ncol == 1 ? from_labels : from_columns)(ctx, origin, S,
                                                             subdomains);
    if (status)
        cordes_lists_clear(subdomains);
    return status;
}

static int check_shape(cordes_context *ctx, const char *origin,
                       const cordes_sparse *P, int64_t n)
{
    if (P->nrow == n && (P->ncol > n || P->ncol == 0))
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s has %lld columns, which cannot be a basis of a "
                           "subspace of %lld unknowns",
                           origin, (long long)P->ncol, (long long)n);
    return check_rows(ctx, origin, P, n);
}

int cordes_prolongation_check(cordes_context *ctx, const char *origin,
                              const cordes_sparse *P, int64_t n)
{
    const int status = check_shape(ctx, origin, P, n);
    return status ? status : cordes_check_independent(ctx, origin, P);
}

/* Without schwarz.txt the method is additive.  *coarse says whether the bundle
 * promises a coarse space. */
static int load_method(cordes_context *ctx, const cordes_bundle *bundle,
                       cordes_method *method, bool *coarse)
{
    int status = CORDES_OK, m = 0;
    cordes_keys keys = {0};
    const char *word;
    *method = CORDES_ADDITIVE;
    *coarse = false;
    if (!cordes_bundle_has(bundle, CORDES_MEMBER_METHOD))
        return status;
    CORDES_TRY(
        cordes_bundle_get_keys(ctx, bundle, CORDES_MEMBER_METHOD, &keys));
    CORDES_TRY(cordes_keys_text(ctx, &keys, "method", &word));
    for (int length; m <= CORDES_DIRECT; m++) {
        const char *name = method_name(m, &length);
        if (strncmp(word, name, (size_t)length) == 0 && word[length] == '\0')
            break;
    }
    if (m > CORDES_DIRECT)
        CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "%s: the method '%s' is not one of %s",
                               keys.origin, word, CORDES_METHOD_NAMES));
    *method = (cordes_method)m;
    word = cordes_keys_find(&keys, "coarse_dofs");
    *coarse = word && strcmp(word, "0") != 0;
done:
    cordes_keys_clear(&keys);
    return status;
}

int cordes_recipe_load(cordes_context *ctx, const cordes_bundle *bundle,
                       int64_t n, cordes_recipe *recipe)
{
    int status;
    cordes_decomposition *parts = &recipe->decomposition;
    cordes_sparse *S = NULL;
    cordes_mtx_header header;
    bool coarse;
    *recipe = (cordes_recipe){0};
    CORDES_TRY(load_method(ctx, bundle, &recipe->method, &coarse));
    if (recipe->method >= CORDES_MULTILEVEL ||
        !cordes_team_leads(cordes_bundle_team(bundle)))
        goto done;
    CORDES_TRY(
        cordes_bundle_get_matrix(ctx, bundle, CORDES_MEMBER_SUBDOMAINS, &S));
    CORDES_TRY(cordes_subdomains_from_matrix(
        ctx, cordes_bundle_origin(bundle, CORDES_MEMBER_SUBDOMAINS), S, n,
        &parts->subdomains));
    if (!coarse && !cordes_bundle_has(bundle, CORDES_MEMBER_PROLONGATION))
        goto done;
    CORDES_TRY(cordes_bundle_get_matrix(ctx, bundle, CORDES_MEMBER_PROLONGATION,
                                        &parts->prolongation));
    CORDES_TRY(
        cordes_bundle_peek(ctx, bundle, CORDES_MEMBER_PROLONGATION, &header));
    /* One that has a stamp was sound when it was stored. */
    status = (header.stamp ? check_shape : cordes_prolongation_check)(
        ctx, cordes_bundle_origin(bundle, CORDES_MEMBER_PROLONGATION),
        parts->prolongation, n);
done:
    if (status)
        cordes_decomposition_clear(parts);
    cordes_sparse_free(S);
    return status;
}

static int store_subdomains(cordes_context *ctx, cordes_bundle *bundle,
                            const cordes_lists *subdomains, int64_t n,
                            uint64_t stamp)
{
    int status;
    const int64_t total = subdomains->start[subdomains->count];
    cordes_lists rows = {0};
    double *ones = CORDES_NEW(ctx, double, total);
    CORDES_NEED(ones);
    for (int64_t k = 0; k < total; k++)
        ones[k] = 1;
    CORDES_TRY(cordes_lists_transpose(ctx, subdomains, n, &rows));
    const cordes_sparse S = {n, subdomains->count, rows.start, rows.item, ones};
    status = cordes_bundle_put_matrix(ctx, bundle, CORDES_MEMBER_SUBDOMAINS, &S,
                                      CORDES_MTX_PATTERN, stamp);
done:
    cordes_lists_clear(&rows);
    free(ones);
    return status;
}

int cordes_recipe_store(cordes_context *ctx, cordes_bundle *bundle,
                        const cordes_recipe *recipe, int64_t n, uint64_t stamp)
{
    int status, length;
    const cordes_lists *subdomains = &recipe->decomposition.subdomains;
    const cordes_sparse *P = recipe->decomposition.prolongation;
    const char *name = method_name((int)recipe->method, &length);
    cordes_keys keys = {0};
    cordes_bundle_remove(bundle, CORDES_MEMBER_SUBDOMAINS);
    cordes_bundle_remove(bundle, CORDES_MEMBER_PROLONGATION);
    CORDES_TRY(cordes_keys_set(ctx, &keys, "method", "%.*s", length, name));
    if (recipe->method < CORDES_MULTILEVEL) {
        CORDES_TRY(cordes_keys_set(ctx, &keys, "subdomains", "%lld",
                                   (long long)subdomains->count));
        CORDES_TRY(cordes_keys_set(ctx, &keys, "coarse_dofs", "%lld",
                                   P ? (long long)P->ncol : 0));
        CORDES_TRY(store_subdomains(ctx, bundle, subdomains, n, stamp));
        if (P)
            CORDES_TRY(cordes_bundle_put_matrix(
                ctx, bundle, CORDES_MEMBER_PROLONGATION, P, 0, stamp));
    }
    status = cordes_bundle_put_keys(ctx, bundle, CORDES_MEMBER_METHOD, &keys);
done:
    cordes_keys_clear(&keys);
    return status;
}
