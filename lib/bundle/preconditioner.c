/* The members schwarz.txt, subdomains.mtx.gz and prolongation.mtx.gz. */
#include "bundle/preconditioner.h"

#include "base/text.h"
#include "schwarz/subspaces.h"

#include <string.h>

bool cordes_bundle_has_preconditioner(const cordes_bundle *bundle)
{
    return cordes_bundle_has(bundle, CORDES_MEMBER_METHOD) ||
           cordes_bundle_has(bundle, CORDES_MEMBER_SUBDOMAINS) ||
           cordes_bundle_has(bundle, CORDES_MEMBER_PROLONGATION);
}

/* Without schwarz.txt the method is additive.  *coarse says whether the bundle
 * promises a coarse space. */
static int load_method(cordes_context *ctx, const cordes_bundle *bundle,
                       cordes_method *method, bool *coarse)
{
    int status = CORDES_OK;
    cordes_keys keys = {0};
    const char *word;
    *method = CORDES_ADDITIVE;
    *coarse = false;
    if (!cordes_bundle_has(bundle, CORDES_MEMBER_METHOD))
        return status;
    CORDES_TRY(
        cordes_bundle_get_keys(ctx, bundle, CORDES_MEMBER_METHOD, &keys));
    CORDES_TRY(cordes_keys_text(ctx, &keys, "method", &word));
    const int m = cordes_word_index(CORDES_METHOD_NAMES, word);
    if (m < 0)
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

int cordes_bundle_get_preconditioner(cordes_context *ctx,
                                     const cordes_bundle *bundle, int64_t n,
                                     cordes_preconditioner_spec *spec)
{
    int status;
    cordes_decomposition *parts = &spec->decomposition;
    cordes_sparse *S = NULL;
    cordes_mtx_header header;
    bool coarse;
    *spec = (cordes_preconditioner_spec){0};
    CORDES_TRY(load_method(ctx, bundle, &spec->method, &coarse));
    if (spec->method >= CORDES_MULTILEVEL ||
        !cordes_comm_is_root(cordes_bundle_comm(bundle)))
        goto done;
    CORDES_TRY(
        cordes_bundle_get_matrix(ctx, bundle, CORDES_MEMBER_SUBDOMAINS, &S));
    CORDES_TRY(cordes_subdomains_from_matrix(
        ctx, cordes_bundle_origin(bundle, CORDES_MEMBER_SUBDOMAINS), S, n,
        &parts->subdomains));
    if (spec->method == CORDES_RESTRICTED)
        CORDES_TRY(cordes_owners_from_matrix(ctx, S, parts));
    if (!coarse && !cordes_bundle_has(bundle, CORDES_MEMBER_PROLONGATION))
        goto done;
    CORDES_TRY(cordes_bundle_get_matrix(ctx, bundle, CORDES_MEMBER_PROLONGATION,
                                        &parts->prolongation));
    CORDES_TRY(
        cordes_bundle_peek(ctx, bundle, CORDES_MEMBER_PROLONGATION, &header));
    /* One that has a stamp was sound when it was stored. */
    status = (header.stamp ? cordes_prolongation_check_shape
                           : cordes_prolongation_check)(
        ctx, cordes_bundle_origin(bundle, CORDES_MEMBER_PROLONGATION),
        parts->prolongation, n);
done:
    if (status)
        cordes_decomposition_clear(parts);
    cordes_sparse_free(S);
    return status;
}

/* A pattern or, if the unknowns have owners, 2 for the owner and else 1. */
static int store_subdomains(cordes_context *ctx, cordes_bundle *bundle,
                            const cordes_decomposition *parts, int64_t n,
                            uint64_t stamp)
{
    int status;
    const cordes_lists *subdomains = &parts->subdomains;
    cordes_lists rows = {0};
    double *mark =
        CORDES_NEW(ctx, double, subdomains->start[subdomains->count]);
    CORDES_NEED(mark);
    CORDES_TRY(cordes_lists_transpose(ctx, subdomains, n, &rows));
    for (int64_t i = 0; i < n; i++)
        for (int64_t k = rows.start[i]; k < rows.start[i + 1]; k++)
            mark[k] = 1 + (parts->owner && parts->owner[i] == rows.item[k]);
    const cordes_sparse S = {n, subdomains->count, rows.start, rows.item, mark};
    status =
        cordes_bundle_put_matrix(ctx, bundle, CORDES_MEMBER_SUBDOMAINS, &S,
                                 parts->owner ? 0 : CORDES_MTX_PATTERN, stamp);
done:
    cordes_lists_clear(&rows);
    free(mark);
    return status;
}

int cordes_bundle_put_preconditioner(cordes_context *ctx, cordes_bundle *bundle,
                                     const cordes_preconditioner_spec *spec,
                                     int64_t n, uint64_t stamp)
{
    int status, length;
    const cordes_lists *subdomains = &spec->decomposition.subdomains;
    const cordes_sparse *P = spec->decomposition.prolongation;
    const char *name =
        cordes_word_at(CORDES_METHOD_NAMES, (int)spec->method, &length);
    cordes_keys keys = {0};
    cordes_bundle_remove(bundle, CORDES_MEMBER_SUBDOMAINS);
    cordes_bundle_remove(bundle, CORDES_MEMBER_PROLONGATION);
    CORDES_TRY(cordes_keys_set(ctx, &keys, "method", "%.*s", length, name));
    if (spec->method < CORDES_MULTILEVEL) {
        CORDES_TRY(cordes_keys_set(ctx, &keys, "subdomains", "%lld",
                                   (long long)subdomains->count));
        CORDES_TRY(cordes_keys_set(ctx, &keys, "coarse_dofs", "%lld",
                                   P ? (long long)P->ncol : 0));
        CORDES_TRY(
            store_subdomains(ctx, bundle, &spec->decomposition, n, stamp));
        if (P)
            CORDES_TRY(cordes_bundle_put_matrix(
                ctx, bundle, CORDES_MEMBER_PROLONGATION, P, 0, stamp));
    }
    status = cordes_bundle_put_keys(ctx, bundle, CORDES_MEMBER_METHOD, &keys);
done:
    cordes_keys_clear(&keys);
    return status;
}
