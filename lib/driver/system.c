/* The matrix A of a bundle, with the preconditioner that goes with it. */
#include "driver/system.h"

#include "base/intern.h"
#include "base/threads.h"
#include "linalg/vector.h"

#include <math.h>

/* A member that must have at least one row and, unless it may be rectangular,
 * be square. */
static int get_matrix(cordes_context *ctx, const cordes_bundle *bundle,
                      const char *name, bool rectangular, cordes_sparse **A)
{
    enum { EMPTY_ROWS_MAX = 10000 };
    cordes_mtx_header header;
    *A = NULL;
    if (cordes_bundle_peek(ctx, bundle, name, &header))
        return ctx->status;
    const char *origin = cordes_bundle_origin(bundle, name);
    const long long m = header.nrow, n = header.ncol;
    if ((m != n && !rectangular) || m == 0 || n == 0)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT, "%s is %lld by %lld; it must %s", origin,
            m, n, rectangular ? "not be empty" : "be square, and not empty");
    if (CORDES_MAX(m, n) - EMPTY_ROWS_MAX > 2 * header.entries)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "%s: %lld by %lld is too large for a matrix of only %lld entries",
            origin, m, n, (long long)header.entries);
    return cordes_bundle_get_matrix(ctx, bundle, name, A);
}

int cordes_bundle_get_A(cordes_context *ctx, const cordes_bundle *bundle,
                        bool rectangular, cordes_sparse **A,
                        cordes_mtx_header *header)
{
    int status;
    CORDES_TRY(get_matrix(ctx, bundle, CORDES_MEMBER_A, rectangular, A));
    CORDES_TRY(cordes_bundle_peek(ctx, bundle, CORDES_MEMBER_A, header));
    if (header->nrow == header->ncol)
        CORDES_TRY(
            cordes_bundle_check(ctx, bundle, header->nrow, header->stamp));
    if (header->flags & CORDES_MTX_SYMMETRIC || cordes_sparse_is_symmetric(*A))
        header->flags |= CORDES_MTX_SYMMETRIC;
done:
    return status;
}

/* A row of zeros has no say. */
int cordes_diagonal_sign(const cordes_sparse *A)
{
    bool positive = true, negative = true;
    for (int64_t i = 0; i < A->nrow; i++) {
        const double diagonal = cordes_sparse_entry(A, i, i);
        bool empty = diagonal == 0;
        for (int64_t k = A->start[i]; empty && k < A->start[i + 1]; k++)
            empty = A->val[k] == 0;
        positive &= empty || diagonal > 0;
        negative &= empty || diagonal < 0;
    }
    return positive ? 1 : negative ? -1 : 0;
}

static int make_level(cordes_context *ctx, cordes_system *system)
{
    const cordes_discretisation *discretisation = &system->discretisation;
    return system->level
               ? CORDES_OK
               : cordes_dg_level_create(
                     ctx, discretisation->space, &discretisation->penalties,
                     discretisation->lambda, CORDES_FORM_A, &system->level);
}

static int load_discretisation(cordes_context *ctx, cordes_bundle *bundle,
                               int refine, cordes_system *system)
{
    int status;
    cordes_discretisation_options options = cordes_discretisation_defaults();
    options.refine = refine;
    cordes_discretisation *discretisation = &system->discretisation;
    if (refine > 0 && cordes_bundle_has(bundle, CORDES_MEMBER_SPACE)) {
        CORDES_TRY(cordes_discretisation_choose(ctx, bundle, NULL, &options,
                                                discretisation));
        CORDES_TRY(cordes_bundle_put_space(ctx, bundle, discretisation));
    } else {
        CORDES_TRY(cordes_discretisation_load(ctx, bundle, discretisation));
    }
    system->n = discretisation->space->all_dofs;
    system->stamp = discretisation->stamp;
    status = cordes_space_dof_ordering(ctx, discretisation->space,
                                       &system->ordering);
done:
    return status;
}

static int load_A(cordes_context *ctx, const cordes_bundle *bundle,
                  cordes_system *system)
{
    int status;
    const cordes_comm *comm = cordes_bundle_comm(bundle);
    cordes_mtx_header header = {0};
    if (cordes_comm_is_root(comm)) {
        CORDES_TRY(
            cordes_bundle_get_A(ctx, bundle, false, &system->A.rows, &header));
        const cordes_sparse *A = system->A.rows;
        system->sign =
            header.flags & CORDES_MTX_SYMMETRIC ? cordes_diagonal_sign(A) : 0;
        if (A && system->sign < 0)
            cordes_axpby(A->start[A->nrow], -1, A->val, 0, A->val);
    }
    CORDES_TRY(cordes_comm_broadcast(ctx, comm, sizeof header, &header));
    CORDES_TRY(
        cordes_comm_broadcast(ctx, comm, sizeof system->sign, &system->sign));
    system->A.symmetric = header.flags & CORDES_MTX_SYMMETRIC;
    if (!system->discretisation.space) {
        system->n = header.nrow;
        system->stamp = header.stamp;
        CORDES_TRY(
            cordes_ordering_even(ctx, comm, system->n, &system->ordering));
    }
    status = cordes_rows_distribute(ctx, &system->ordering, &system->A.rows,
                                    &system->A.halo);
done:
    return status;
}

int cordes_system_load(cordes_context *ctx, cordes_bundle *bundle, int refine,
                       cordes_system *system)
{
    int status = CORDES_OK;
    const bool stored =
        refine == 0 && cordes_bundle_has(bundle, CORDES_MEMBER_A);
    *system = (cordes_system){.A.symmetric = true, .sign = 1};
    if (!stored || cordes_bundle_has(bundle, CORDES_MEMBER_SPACE))
        CORDES_TRY(load_discretisation(ctx, bundle, refine, system));
    system->preconditioned = cordes_bundle_has_preconditioner(bundle);
    if (stored)
        CORDES_TRY(load_A(ctx, bundle, system));
    if (system->preconditioned)
        CORDES_TRY(cordes_bundle_get_preconditioner(ctx, bundle, system->n,
                                                    &system->spec));
    system->spec.known = system->sign == 0 ? CORDES_GENERAL_MATRIX
                         : system->discretisation.space
                             ? CORDES_DEFINITE_MATRIX
                             : CORDES_SYMMETRIC_MATRIX;
    if (system->spec.method == CORDES_MULTILEVEL &&
        !system->discretisation.space)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "the multilevel method needs a mesh and a space");
    if (system->spec.method != CORDES_MULTILEVEL && !stored) {
        CORDES_TRY(make_level(ctx, system));
        status = cordes_dg_level_matrix(ctx, system->level, &system->A.rows);
    }
done:
    return status;
}

int cordes_system_load_other(cordes_context *ctx, const cordes_bundle *bundle,
                             const char *name, const cordes_system *system,
                             cordes_stored_matrix *M)
{
    int status;
    const cordes_comm *comm = system->ordering.comm;
    *M = (cordes_stored_matrix){0};
    if (cordes_comm_is_root(comm)) {
        CORDES_TRY(get_matrix(ctx, bundle, name, false, &M->rows));
        M->symmetric = cordes_sparse_is_symmetric(M->rows);
    }
    CORDES_TRY(cordes_comm_any(ctx, comm, &M->symmetric));
    status = cordes_rows_distribute(ctx, &system->ordering, &M->rows, &M->halo);
done:
    return status;
}

cordes_operator cordes_stored_matrix_operator(const cordes_stored_matrix *M)
{
    cordes_operator result = cordes_sparse_operator(M->rows);
    result.halo = M->halo;
    return result;
}

void cordes_stored_matrix_clear(cordes_stored_matrix *M)
{
    cordes_sparse_free(M->rows);
    cordes_halo_free(M->halo);
    *M = (cordes_stored_matrix){0};
}

/* Whether the level's blocks differ from the matrix that was read: a
 * user may have changed that.  They are compared on a pseudo-random vector that
 * is scaled by the diagonal, so that every entry counts. */
static int differs(cordes_context *ctx, const cordes_system *system,
                   bool *other)
{
    int status;
    const cordes_operator blocks = cordes_level_operator(&system->level->base);
    const int64_t n = blocks.n;
    double *root = CORDES_NEW(ctx, double, 4 * n);
    CORDES_NEED(root);
    double *x = root + n, *y = x + n, *gap = y + n;
    cordes_blocks_diagonal(system->level->base.A, root);
    CORDES_OMP(parallel for schedule(static))
    for (int64_t i = 0; i < n; i++) {
        const uint64_t bits = cordes_hash(cordes_hash(1, (uint64_t)i), 0);
        root[i] = sqrt(root[i]);
        x[i] = (1 + 0x1p-53 * (double)(bits >> 11)) / root[i];
    }
    CORDES_TRY(cordes_operator_apply(ctx, &blocks, x, y));
    CORDES_TRY(cordes_residual(ctx, &system->apply, y, x, gap));
    for (int64_t i = 0; i < n; i++)
        *other |= !(fabs(gap[i]) <= 2e-13 * root[i]);
    status = cordes_comm_any(ctx, system->ordering.comm, other);
done:
    free(root);
    return status;
}

int cordes_system_prepare(cordes_context *ctx, cordes_system *system)
{
    int status;
    bool other = false;
    if (system->A.rows)
        system->apply = cordes_stored_matrix_operator(&system->A);
    if (system->level) /* the rows were made from it */
        system->apply.halo = system->level->base.space->halo;
    if (!system->preconditioned)
        return CORDES_OK;
    if (system->spec.method != CORDES_MULTILEVEL)
        return cordes_precondition_distributed(
            ctx,
            &(cordes_distributed_matrix){system->A.rows, system->apply.halo,
                                         &system->ordering},
            &system->spec, &system->P);
    CORDES_TRY(make_level(ctx, system));
    CORDES_TRY(cordes_precondition_level(ctx, system->level,
                                         &system->discretisation.penalties,
                                         &system->spec, &system->P));
    if (system->A.rows)
        CORDES_TRY(differs(ctx, system, &other));
    if (!other)
        system->apply = cordes_level_operator(&system->level->base);
done:
    return status;
}

void cordes_system_clear(cordes_system *system)
{
    cordes_preconditioner_clear(&system->P);
    cordes_decomposition_clear(&system->spec.decomposition);
    cordes_dg_level_free(system->level);
    cordes_discretisation_clear(&system->discretisation);
    cordes_stored_matrix_clear(&system->A);
    cordes_ordering_clear(&system->ordering);
    *system = (cordes_system){0};
}
