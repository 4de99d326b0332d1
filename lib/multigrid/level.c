/* One level of a multigrid hierarchy. */
#include "multigrid/level.h"

#include "fe/transfer.h"

int cordes_level_connect(cordes_context *ctx, cordes_level *level)
{
    const int status =
        cordes_prolongation(ctx, level->space, level->next.space,
                            level->next.parent, &level->prolongation);
    return status ? status
                  : cordes_blocks_transpose(ctx, level->prolongation,
                                            &level->restriction);
}

void cordes_level_clear(cordes_level *level)
{
    cordes_blocks_free(level->prolongation);
    cordes_blocks_free(level->restriction);
    cordes_blocks_free(level->A);
    cordes_coarse_space_clear(&level->next);
    *level = (cordes_level){0};
}

cordes_operator cordes_level_operator(const cordes_level *level)
{
    cordes_operator A = cordes_blocks_operator(level->A);
    A.halo = level->space->halo;
    return A;
}
