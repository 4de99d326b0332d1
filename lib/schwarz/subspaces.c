/* The subspaces that a user gives, and the choice of those that are not given.
 */
#include "schwarz/subspaces.h"

#include "base/intern.h"
#include "schwarz/algebraic.h"

#include <math.h>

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

int cordes_subdomains_check(cordes_context *ctx, const cordes_lists *subdomains,
                            int64_t n, int first)
{
    int status;
    bool *covered = CORDES_ZEROS(ctx, bool, n);
    CORDES_NEED(covered);
    for (int64_t k = 0; k < subdomains->start[subdomains->count]; k++)
        covered[subdomains->item[k]] = true;
    for (int64_t i = 0; i < n; i++)
        if (!covered[i])
            CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                                   "unknown %lld is in no subdomain",
                                   (long long)i + first));
    for (int64_t j = 0; j < subdomains->count; j++)
        if (cordes_lists_length(subdomains, j) == 0)
            CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                                   "subdomain %lld is empty",
                                   (long long)j + first));
done:
    free(covered);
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
    }
    CORDES_TRY(cordes_lists_transpose(ctx, &marks, S->ncol, subdomains));
    status = cordes_subdomains_check(ctx, subdomains, S->nrow, 1);
    if (status)
        cordes_prefix(ctx, "%s", origin);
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

int cordes_prolongation_check_shape(cordes_context *ctx, const char *origin,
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
    const int status = cordes_prolongation_check_shape(ctx, origin, P, n);
    return status ? status : cordes_check_independent(ctx, origin, P);
}

static int conflict(cordes_context *ctx, const char *key, const char *given)
{
    return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                       "the option %s conflicts with the %s that were given; "
                       "choose one",
                       cordes_name_option(ctx, key).text, given);
}

int cordes_decomposition_check_options(
    cordes_context *ctx, const cordes_decomposition_options *options,
    bool given_subdomains, bool given_coarse)
{
    if (given_subdomains && options->subdomains > 0)
        return conflict(ctx, "subdomains", "subdomains");
    if (given_coarse && options->coarsen != CORDES_COARSEN_DEFAULT)
        return conflict(ctx, "coarsen", "coarse functions");
    if (given_coarse && options->q)
        return conflict(ctx, "coarse-degree", "coarse functions");
    if (options->q && options->coarsen == 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "%s needs a coarse space, and %s 0 has none",
                           cordes_name_option(ctx, "coarse-degree").text,
                           cordes_name_option(ctx, "coarsen").text);
    return CORDES_OK;
}

/* Give each unknown to the first of these subdomains that holds it. */
static int first_holders(cordes_context *ctx, const cordes_lists *subdomains,
                         int64_t n, int64_t **owner)
{
    *owner = CORDES_NEW(ctx, int64_t, n);
    for (int64_t i = subdomains->count - 1; *owner && i >= 0; i--)
        for (int64_t k = subdomains->start[i]; k < subdomains->start[i + 1];
             k++)
            (*owner)[subdomains->item[k]] = i;
    return *owner ? CORDES_OK : CORDES_ERROR_MEMORY;
}

int cordes_owners_from_matrix(cordes_context *ctx, const cordes_sparse *S,
                              cordes_decomposition *parts)
{
    const int status =
        first_holders(ctx, &parts->subdomains, S->nrow, &parts->owner);
    for (int64_t i = 0; !status && S->ncol > 1 && i < S->nrow; i++) {
        double largest = 0;
        for (int64_t k = S->start[i]; k < S->start[i + 1]; k++)
            if (fabs(S->val[k]) > largest) {
                largest = fabs(S->val[k]);
                parts->owner[i] = S->col[k];
            }
    }
    return status;
}

static int decompose(cordes_context *ctx, const cordes_space *space,
                     const cordes_sparse *A,
                     const cordes_decomposition_options *options,
                     cordes_decomposition *result)
{
    return space ? cordes_decompose_space(ctx, space, options, result)
                 : cordes_decompose_matrix(ctx, A, options, result);
}

/* Widen the subdomains, which own what they held before. */
static int widen(cordes_context *ctx, const cordes_space *space,
                 const cordes_sparse *A, int64_t overlap, const int64_t *owner,
                 cordes_decomposition *parts)
{
    int status;
    const int64_t n = space ? space->ndof : A->nrow;
    const cordes_decomposition_options options = {.overlap = overlap,
                                                  .given = &parts->subdomains};
    cordes_decomposition wide;
    CORDES_TRY(first_holders(ctx, &parts->subdomains, n, &parts->owner));
    for (int64_t i = 0; owner && i < n; i++)
        parts->owner[i] = owner[i];
    CORDES_TRY(decompose(ctx, space, A, &options, &wide));
    cordes_lists_clear(&parts->subdomains);
    parts->subdomains = wide.subdomains;
done:
    return status;
}

int cordes_decompose(cordes_context *ctx, const cordes_space *space,
                     const cordes_sparse *A,
                     const cordes_decomposition_options *options,
                     const cordes_decomposition *given,
                     cordes_decomposition *result)
{
    int status;
    cordes_decomposition_options chosen = *options;
    chosen.given = given->subdomains.count ? &given->subdomains : NULL;
    *result = (cordes_decomposition){0};
    CORDES_TRY(cordes_decomposition_check_options(ctx, options, chosen.given,
                                                  given->prolongation));
    if (chosen.coarsen == CORDES_COARSEN_DEFAULT) {
        const bool wanted = chosen.q || !(chosen.given || given->prolongation ||
                                          chosen.coarse_on_request);
        chosen.coarsen = !wanted ? 0 : space ? 2 : 4;
    }
    chosen.overlap = options->restricted ? 0 : options->overlap;
    CORDES_TRY(decompose(ctx, space, A, &chosen, result));
    if (options->restricted)
        CORDES_TRY(
            widen(ctx, space, A, options->overlap, given->owner, result));
    if (given->prolongation)
        status =
            cordes_sparse_copy(ctx, given->prolongation, &result->prolongation);
done:
    if (status)
        cordes_decomposition_clear(result);
    return status;
}
