/* Paths of the controlled process, as they are kept and stored. */
#ifndef CORDES_PROCESS_PATHS_H
#define CORDES_PROCESS_PATHS_H

#include "problem/states.h"

/* The rows of one path.  Each has the time since the start, the states in the
 * order of a cordes_point, and the controls' values. */
typedef struct {
    int64_t count, capacity;
    double *row;
} cordes_path;

/* {0} is the empty set. */
typedef struct {
    int64_t count;
    int columns; /* the numbers in a row */
    cordes_path *item;
} cordes_path_set;

/* So many paths without rows. */
int cordes_path_set_init(cordes_context *ctx, const cordes_problem *problem,
                         int64_t count, cordes_path_set *set);
void cordes_path_set_clear(cordes_path_set *set);

/* Room for another row of path k, or NULL. */
double *cordes_path_set_add(cordes_context *ctx, const cordes_path_set *set,
                            int64_t k);

#endif
