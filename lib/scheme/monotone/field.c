/* The memory of a solution on a tensor grid. */
#include "scheme/monotone/field.h"

int cordes_grid_snapshot_init(cordes_context *ctx,
                              const cordes_tensor_grid *grid, double t,
                              cordes_grid_snapshot *snapshot)
{
    const int64_t n = grid->size;
    const int64_t entries = n * cordes_problem_control_width(grid->problem);
    *snapshot =
        (cordes_grid_snapshot){t, CORDES_NEW(ctx, double, n),
                               .control = CORDES_NEW(ctx, double, entries)};
    if (cordes_problem_may_stop(grid->problem))
        snapshot->stop = CORDES_NEW(ctx, bool, n);
    return ctx->status;
}

void cordes_grid_snapshot_clear(cordes_grid_snapshot *snapshot)
{
    free(snapshot->u);
    free(snapshot->control);
    free(snapshot->stop);
    *snapshot = (cordes_grid_snapshot){0};
}

int cordes_grid_field_add(cordes_context *ctx, cordes_grid_field *field,
                          double t)
{
    if (CORDES_RESERVE(ctx, field->snapshot, field->capacity, field->count + 1))
        return CORDES_ERROR_MEMORY;
    return cordes_grid_snapshot_init(ctx, field->grid, t,
                                     &field->snapshot[field->count++]);
}

void cordes_grid_field_clear(cordes_grid_field *field)
{
    for (int64_t k = 0; k < field->count; k++)
        cordes_grid_snapshot_clear(&field->snapshot[k]);
    free(field->snapshot);
    free(field->error);
    free(field->cut_error);
    cordes_tensor_grid_free(field->grid);
    *field = (cordes_grid_field){0};
}
