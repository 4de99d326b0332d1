/* Stamps, and the members that must agree with them. */
#include "bundle/space.h"

#include "base/intern.h"
#include "bundle/snapshots.h"

#include <string.h>

/* A sum over the cells, so that each rank can do its own. */
int cordes_space_stamp(cordes_context *ctx, const cordes_space *space,
                       uint64_t *stamp)
{
    int status;
    cordes_ordering ordering;
    uint64_t sum = 0;
    CORDES_TRY(cordes_space_cell_ordering(ctx, space, &ordering));
    for (int64_t c = 0; c < ordering.n; c++) {
        const cordes_basis *basis = cordes_space_basis(space, c);
        uint64_t hash = cordes_cell_fingerprint(space->mesh, c);
        hash = cordes_hash(
            hash, (uint64_t)(ordering.comm ? ordering.file_index[c] : c));
        hash = cordes_hash(hash, 2 * (uint64_t)basis->degree + basis->partial);
        sum += cordes_hash(hash, 0);
    }
    status =
        cordes_comm_reduce(ctx, ordering.comm, CORDES_ADD_INTEGERS, 1, &sum);
    *stamp = sum ? sum : 1;
done:
    cordes_ordering_clear(&ordering);
    return status;
}

enum { FORM_BITS = 24 };

/* White space is left out, as space.txt does not keep all of it. */
static uint64_t hash_expression(uint64_t hash, const char *text)
{
    for (; *text; text++)
        if (!strchr(" \t\n\v\f\r", *text))
            hash = cordes_hash(hash, (unsigned char)*text);
    return cordes_hash(hash, 0);
}

uint64_t cordes_form_stamp(const cordes_discretisation *discretisation)
{
    uint64_t hash = cordes_hash_real(1, discretisation->lambda);
    hash = cordes_hash_real(hash, discretisation->penalties.curve_angle);
    hash = hash_expression(hash, discretisation->penalties.mu);
    hash = hash_expression(hash, discretisation->penalties.eta);
    return discretisation->stamp ^ hash >> (64 - FORM_BITS);
}

bool cordes_stamps_agree(uint64_t a, uint64_t b)
{
    return !a || !b || a >> FORM_BITS == b >> FORM_BITS;
}

/* The members that depend on the forms. */
static const char *const assembled[] = {CORDES_MEMBER_A, CORDES_MEMBER_B,
                                        CORDES_MEMBER_RHS};

/* The space's own stamp says nothing of the forms, and so passes. */
int cordes_bundle_check_forms(cordes_context *ctx, const cordes_bundle *bundle,
                              const cordes_discretisation *discretisation)
{
    if (!cordes_comm_is_root(cordes_bundle_comm(bundle)))
        return CORDES_OK;
    for (int m = 0; m < CORDES_LENGTH(assembled); m++) {
        cordes_mtx_header header;
        if (!cordes_bundle_has(bundle, assembled[m]))
            continue;
        if (cordes_bundle_peek(ctx, bundle, assembled[m], &header))
            return ctx->status;
        if (header.stamp && header.stamp != discretisation->stamp &&
            header.stamp != cordes_form_stamp(discretisation))
            return CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT,
                "%s does not belong with the rest: it was assembled with "
                "another lambda or other penalties than those of %s",
                cordes_bundle_origin(bundle, assembled[m]),
                CORDES_MEMBER_SPACE);
    }
    return CORDES_OK;
}

int cordes_bundle_check(cordes_context *ctx, const cordes_bundle *bundle,
                        int64_t n, uint64_t stamp)
{
    static const char *const member[] = {
        CORDES_MEMBER_A, CORDES_MEMBER_B,          CORDES_MEMBER_RHS,
        CORDES_MEMBER_U, CORDES_MEMBER_SUBDOMAINS, CORDES_MEMBER_PROLONGATION};
    if (!cordes_comm_is_root(cordes_bundle_comm(bundle)))
        return CORDES_OK;
    for (int m = 0; m < CORDES_LENGTH(member); m++) {
        cordes_mtx_header header;
        if (!cordes_bundle_has(bundle, member[m]))
            continue;
        if (cordes_bundle_peek(ctx, bundle, member[m], &header))
            return ctx->status;
        const char *origin = cordes_bundle_origin(bundle, member[m]);
        const int64_t rows =
            header.nrow == 1 && n > 1 ? header.ncol : header.nrow;
        if (rows != n)
            return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "%s does not belong with the rest: it has %lld "
                               "rows, but there are %lld unknowns",
                               origin, (long long)rows, (long long)n);
        if (!cordes_stamps_agree(stamp, header.stamp))
            return CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT,
                "%s does not belong with the rest: it was made for "
                "another mesh or space",
                origin);
    }
    return CORDES_OK;
}

void cordes_bundle_remove_assembled(cordes_bundle *bundle)
{
    for (int m = 0; m < CORDES_LENGTH(assembled); m++)
        cordes_bundle_remove(bundle, assembled[m]);
}

void cordes_bundle_set_lambda(cordes_bundle *bundle,
                              cordes_discretisation *discretisation,
                              double lambda)
{
    if (lambda != discretisation->lambda)
        cordes_bundle_remove_assembled(bundle);
    discretisation->lambda = lambda;
}

void cordes_bundle_remove_results(cordes_bundle *bundle)
{
    cordes_bundle_remove_assembled(bundle);
    cordes_bundle_remove(bundle, CORDES_MEMBER_ESTIMATE);
    cordes_bundle_remove(bundle, CORDES_MEMBER_REPORT);
    cordes_snapshots_remove(bundle);
}

void cordes_bundle_leave_space(cordes_bundle *bundle)
{
    cordes_bundle_remove_results(bundle);
    cordes_bundle_remove(bundle, CORDES_MEMBER_METHOD);
    cordes_bundle_remove(bundle, CORDES_MEMBER_SUBDOMAINS);
    cordes_bundle_remove(bundle, CORDES_MEMBER_PROLONGATION);
}
