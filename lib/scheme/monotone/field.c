/* The memory of a solution on a tensor grid. */
#include "scheme/monotone/field.h"

int cordes_grid_field_add(cordes_context *ctx, cordes_grid_field *field,
                          double t)
{
    const cordes_problem *problem = field->grid->problem;
    const cordes_story *story = cordes_problem_story(problem);
    const int64_t n = field->grid->size;
    if (CORDES_RESERVE(ctx, field->snapshot, field->capacity, field->count + 1))
        return CORDES_ERROR_MEMORY;
    cordes_grid_snapshot *snapshot = &field->snapshot[field->count++];
    *snapshot = (cordes_grid_snapshot){
        t, CORDES_NEW(ctx, double, n),
        .control =
            CORDES_NEW(ctx, double, n *cordes_problem_control_width(problem))};
    if ((story->stop[0] >= 0 || story->stop[1] >= 0) && !story->ndate)
        snapshot->stop = CORDES_NEW(ctx, bool, n);
    return ctx->status;
}

void cordes_grid_field_clear(cordes_grid_field *field)
{
    for (int64_t k = 0; k < field->count; k++) {
        free(field->snapshot[k].u);
        free(field->snapshot[k].control);
        free(field->snapshot[k].stop);
    }
    free(field->snapshot);
    free(field->error);
    cordes_tensor_grid_free(field->grid);
    *field = (cordes_grid_field){0};
}
