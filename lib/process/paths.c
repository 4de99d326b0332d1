/* Sets of paths. */
#include "process/paths.h"

int cordes_path_set_init(cordes_context *ctx, const cordes_problem *problem,
                         int64_t count, cordes_path_set *set)
{
    set->item = CORDES_ZEROS(ctx, cordes_path, count);
    set->count = set->item ? count : 0;
    set->columns = 1 + cordes_problem_state_count(problem) +
                   cordes_problem_control_width(problem);
    return set->item ? CORDES_OK : CORDES_ERROR_MEMORY;
}

void cordes_path_set_clear(cordes_path_set *set)
{
    for (int64_t k = 0; k < set->count; k++)
        free(set->item[k].row);
    free(set->item);
    *set = (cordes_path_set){0};
}

double *cordes_path_set_add(cordes_context *ctx, const cordes_path_set *set,
                            int64_t k)
{
    cordes_path *path = &set->item[k];
    if (CORDES_RESERVE(ctx, path->row, path->capacity,
                       (path->count + 1) * set->columns))
        return NULL;
    return path->row + path->count++ * set->columns;
}
