/* Any of the preconditioners, behind one operator. */
#include "schwarz/preconditioner.h"

static void release_direct(void *data)
{
    cordes_factor_free(data);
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
                                  int flags, void (*release)(void *data))
{
    return (cordes_preconditioner){.inverse = inverse,
                                   .method = method,
                                   .definite =
                                       cordes_method_is_symmetric(method) &&
                                       !(flags & CORDES_FACTOR_LU),
                                   .shifted = flags & CORDES_FACTOR_SHIFTED,
                                   .release = release};
}

int cordes_precondition_matrix(cordes_context *ctx, const cordes_sparse *A,
                               const cordes_preconditioner_spec *spec,
                               cordes_preconditioner *P)
{
    int status;
    *P = (cordes_preconditioner){0};
    if (spec->method == CORDES_DIRECT) {
        cordes_factor *factor;
        CORDES_TRY(cordes_factor_create(ctx, A, spec->known, NULL, &factor));
        *P = wrap(spec->method, cordes_factor_operator(factor),
                  cordes_factor_flags(factor), release_direct);
    } else {
        cordes_twolevel *schwarz;
        CORDES_TRY(cordes_twolevel_create(ctx, A, &spec->decomposition,
                                          spec->method, spec->known, &schwarz));
        *P = wrap(spec->method, cordes_twolevel_operator(schwarz),
                  cordes_twolevel_flags(schwarz), release_twolevel);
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
    int status, flags;
    CORDES_TRY(cordes_distributed_schwarz_create(
        ctx, A, &spec->decomposition, spec->method, spec->known, &schwarz));
    status = cordes_distributed_schwarz_flags(ctx, schwarz, &flags);
    *P = wrap(spec->method, cordes_distributed_schwarz_operator(schwarz), flags,
              release_distributed);
done:
    return status;
}

void cordes_preconditioner_clear(cordes_preconditioner *P)
{
    if (P->release)
        P->release(P->inverse.data);
    cordes_sparse_free(P->own_matrix);
    *P = (cordes_preconditioner){0};
}
