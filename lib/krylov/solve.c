/* The choice of who runs a Krylov method. */
#include "krylov/krylov.h"

int cordes_krylov_run(cordes_context *ctx, const cordes_krylov_job *job)
{
    return (job->cg ? cordes_cg : cordes_gmres)(
        ctx, job->A, job->P, job->b, job->x, job->options, job->result);
}

int cordes_krylov_solve(cordes_context *ctx, const cordes_krylov_job *job)
{
    const cordes_team *team = cordes_halo_team(job->A->halo);
    return team ? team->solve(ctx, job) : cordes_krylov_run(ctx, job);
}
