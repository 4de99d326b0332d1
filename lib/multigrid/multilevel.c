/* x = P^-1 b is one V-cycle: pre-smooth forward from zero, correct by the next
 * level's cycle, and post-smooth backward.  Since the patch solves are exact, P
 * is symmetric and positive definite however the levels' matrices are
 * related. */
#include "multigrid/multilevel.h"

#include "linalg/vector.h"
#include "multigrid/coarsest.h"
#include "multigrid/interface.h"
#include "multigrid/patches.h"

struct cordes_multilevel {
    const cordes_level *level;
    /* Set on the coarsest level only, which has no smoother. */
    cordes_coarsest *coarsest;
    cordes_smoother smoother;
    cordes_interface *interface; /* NULL unless the level is distributed */
    int sweeps;
    cordes_multilevel *coarser;
    /* The residual, and the coarser level's vectors; all ghosted. */
    double *r, *coarse_b, *coarse_x;
    double *x; /* on a distributed level, the ghosted solution */
};

/* The caller may try again if a patch is indefinite, so all ranks must know. */
static int agree_on_indefinite(cordes_context *ctx, const cordes_comm *comm,
                               int status)
{
    bool indefinite = status == CORDES_ERROR_INDEFINITE;
    if (!comm || (status && !indefinite))
        return status;
    cordes_clear(ctx);
    status = cordes_comm_any(ctx, comm, &indefinite);
    return status || !indefinite
               ? status
               : CORDES_FAIL(ctx, CORDES_ERROR_INDEFINITE,
                             "the matrix is not positive definite");
}

/* Around boxes and agglomerates, patches overlap more than they need to. */
static bool wants_thin_patches(const cordes_level *level)
{
    const cordes_space *space = level->space;
    const double corners =
        (double)space->mesh->cell_vertices.start[space->mesh->ncell] /
        (double)space->mesh->ncell;
    return level->lean &&
           (space->reduced || corners > (space->dim == 2 ? 3.5 : 7));
}

static int set_up_smoother(cordes_context *ctx, bool single_precision,
                           cordes_multilevel *cycle)
{
    int status;
    const cordes_level *level = cycle->level;
    const cordes_comm *comm = cordes_space_comm(level->space);
    const int64_t n = level->space->ndof, m = level->coarser->space->ndof;
    cordes_lists patches = {0};
    int64_t *round = NULL;
    cycle->r = CORDES_ZEROS(ctx, double, n + 2 * m);
    cycle->x = CORDES_NEW(ctx, double, comm ? n : 0);
    CORDES_NEED(cycle->r && cycle->x);
    cycle->coarse_b = cycle->r + n;
    cycle->coarse_x = cycle->coarse_b + m;
    CORDES_TRY(cordes_vertex_patches(ctx, level->space, level->next.changed,
                                     &patches));
    if (comm)
        CORDES_TRY(cordes_interface_create(ctx, level, &patches, &round,
                                           &cycle->interface));
    if (wants_thin_patches(level))
        CORDES_TRY(cordes_patches_thin(ctx, &level->A->col, &patches, round));
    const cordes_smoother_spec spec = {level->A, &patches, round,
                                       level->space->place, single_precision};
    status = cordes_smoother_create(ctx, &spec, &cycle->smoother);
    status = agree_on_indefinite(ctx, comm, status);
done:
    cordes_lists_clear(&patches);
    free(round);
    return status;
}

int cordes_multilevel_create(cordes_context *ctx, const cordes_level *level,
                             bool single_precision, cordes_multilevel **result)
{
    int status = CORDES_OK;
    *result = NULL;
    for (cordes_multilevel **slot = result; level; level = level->coarser) {
        cordes_multilevel *cycle = *slot =
            CORDES_ZEROS(ctx, cordes_multilevel, 1);
        CORDES_NEED(cycle);
        cycle->level = level;

        /* A cycle of one level stays an exact inverse. */
        CORDES_TRY(level->coarser
                       ? set_up_smoother(ctx, single_precision, cycle)
                       : cordes_coarsest_create(
                             ctx, level, single_precision && slot != result,
                             &cycle->coarsest));

        /* At degree 2, one sweep on each level would let the condition number
         * grow with the number of levels, so the coarser ones get two. */
        bool once = slot == result || level->space->max_degree > 2;
        CORDES_TRY(
            cordes_comm_any(ctx, cordes_space_comm(level->space), &once));
        cycle->sweeps = once ? 1 : 2;
        slot = &cycle->coarser;
    }
done:
    if (status) {
        cordes_multilevel_free(*result);
        *result = NULL;
    }
    return status;
}

void cordes_multilevel_free(cordes_multilevel *cycle)
{
    while (cycle) {
        cordes_multilevel *next = cycle->coarser;
        cordes_coarsest_free(cycle->coarsest);
        cordes_smoother_clear(&cycle->smoother);
        cordes_interface_free(cycle->interface);
        free(cycle->r);
        free(cycle->x);
        free(cycle);
        cycle = next;
    }
}

cordes_multilevel *cordes_multilevel_coarser(const cordes_multilevel *cycle)
{
    return cycle->coarser;
}

/* On a distributed level, b has up-to-date ghosts, and x has storage for
 * ghosts. */
static int v_cycle(cordes_context *ctx, const cordes_multilevel *cycle,
                   const double *b, double *x)
{
    int status;
    const cordes_level *level = cycle->level;
    if (cycle->coarsest)
        return cordes_coarsest_solve(ctx, cycle->coarsest, b, x);
    const cordes_halo *coarse_halo = level->coarser->space->halo;
    cordes_smoother_sweep(&cycle->smoother, true, cycle->sweeps, b, x);
    CORDES_TRY(cordes_interface_sweep(ctx, cycle->interface, &cycle->smoother,
                                      true, cycle->sweeps, b, x));
    cordes_blocks_apply(level->A, -1, x, b, cycle->r);
    cordes_blocks_apply(level->restriction, 1, cycle->r, NULL, cycle->coarse_b);
    CORDES_TRY(
        cordes_halo_reduce(ctx, coarse_halo, CORDES_ADD, cycle->coarse_b));
    CORDES_TRY(v_cycle(ctx, cycle->coarser, cycle->coarse_b, cycle->coarse_x));
    CORDES_TRY(cordes_halo_update(ctx, coarse_halo, cycle->coarse_x));
    cordes_blocks_apply(level->prolongation, 1, cycle->coarse_x, x, x);
    CORDES_TRY(cordes_interface_sweep(ctx, cycle->interface, &cycle->smoother,
                                      false, cycle->sweeps, b, x));
    cordes_blocks_apply(level->A, -1, x, b, cycle->r);
    cordes_smoother_sweep(&cycle->smoother, false, cycle->sweeps, cycle->r, x);
done:
    return status;
}

static int apply(cordes_context *ctx, void *data, const double *b, double *x)
{
    const cordes_multilevel *cycle = data;
    if (!cycle->interface)
        return v_cycle(ctx, cycle, b, x);
    const int status = v_cycle(ctx, cycle, b, cycle->x);
    cordes_axpby(cycle->level->space->own_dofs, 1, cycle->x, 0, x);
    return status;
}

cordes_operator cordes_multilevel_operator(cordes_multilevel *cycle)
{
    const cordes_space *space = cycle->level->space;
    return (cordes_operator){.n = space->own_dofs,
                             .apply = apply,
                             .data = cycle,
                             .halo = space->halo};
}
