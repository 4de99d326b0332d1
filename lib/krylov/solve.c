/* Dispatch of a Krylov solve, to the library's methods or to the
 * communicator. */
#include "krylov/krylov.h"

int cordes_krylov_run(cordes_context *ctx, const cordes_krylov_job *job)
{
    return (job->method == CORDES_CG      ? cordes_cg
            : job->method == CORDES_GMRES ? cordes_gmres
                                          : cordes_minres)(
        ctx, job->A, job->P, job->b, job->x, job->options, job->result);
}

int cordes_krylov_solve(cordes_context *ctx, const cordes_krylov_job *job)
{
    const cordes_comm *comm = cordes_halo_comm(job->A->halo);
    return comm ? comm->solve(ctx, job) : cordes_krylov_run(ctx, job);
}
