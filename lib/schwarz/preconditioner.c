/* Any of the preconditioners, behind one operator. */
#include "schwarz/preconditioner.h"

#include "linalg/cholesky.h"

static void release_direct(void *data)
{
    cordes_cholesky_free(data);
}

static void release_twolevel(void *data)
{
    cordes_twolevel_free(data);
}

static void release_distributed(void *data)
{
    cordes_distributed_schwarz_free(data);
}

static cordes_preconditioner wrap(cordes_method method, cordes_operator inverse,
                                  void (*release)(void *data))
{
    return (cordes_preconditioner){.inverse = inverse,
                                   .method = method,
                                   .definite = method != CORDES_MULTIPLICATIVE,
                                   .release = release};
}

int cordes_precondition_matrix(cordes_context *ctx, const cordes_sparse *A,
                               const cordes_preconditioner_spec *spec,
                               cordes_preconditioner *P)
{
    int status;
    *P = (cordes_preconditioner){0};
    if (spec->method == CORDES_DIRECT) {
        cordes_cholesky *factor;
        CORDES_TRY(cordes_cholesky_create(ctx, A, &factor));
        *P = wrap(spec->method, cordes_cholesky_operator(factor),
                  release_direct);
    } else {
        cordes_twolevel *schwarz;
        CORDES_TRY(cordes_twolevel_create(ctx, A, &spec->decomposition,
                                          spec->method, &schwarz));
        *P = wrap(spec->method, cordes_twolevel_operator(schwarz),
                  release_twolevel);
    }
done:
    return status;
}

int cordes_precondition_distributed(cordes_context *ctx,
                                    const cordes_distributed_matrix *A,
                                    const cordes_preconditioner_spec *spec,
                                    cordes_preconditioner *P)
{
    cordes_distributed_schwarz *schwarz;
    if (!A->halo)
        return cordes_precondition_matrix(ctx, A->local_rows, spec, P);
    *P = (cordes_preconditioner){0};
    const int status = cordes_distributed_schwarz_create(
        ctx, A, &spec->decomposition, spec->method, &schwarz);
    if (!status)
        *P = wrap(spec->method, cordes_distributed_schwarz_operator(schwarz),
                  release_distributed);
    return status;
}

void cordes_preconditioner_clear(cordes_preconditioner *P)
{
    if (P->release)
        P->release(P->inverse.data);
    cordes_sparse_free(P->own_matrix);
    *P = (cordes_preconditioner){0};
}
