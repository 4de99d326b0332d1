/* The points at which a solution is wanted, as users give them: with a
 * coordinate for each state, in the file's order. */
#ifndef CORDES_DRIVER_POINTS_H
#define CORDES_DRIVER_POINTS_H

#include "driver/evaluate.h"

/* Start from {0}, and free `item`. */
typedef struct {
    int64_t n, capacity;
    cordes_point *item;
} cordes_point_list;

/* Append n points, one after another in x.  If the solution has no value at one
 * of them, fail, say why, and set *bad to its place. */
int cordes_points_add(cordes_context *ctx, const cordes_solution *solution,
                      int64_t n, const double *x, int64_t *bad,
                      cordes_point_list *list);

/* The same from a table, and from `count` strings that were given to `option`.
 */
int cordes_points_read(cordes_context *ctx, const cordes_solution *solution,
                       const char *path, cordes_point_list *list);
int cordes_points_parse(cordes_context *ctx, const cordes_solution *solution,
                        const char *option, int64_t count,
                        const char *const *text, cordes_point_list *list);

/* Append the points at which the solver was asked for the value: those of its
 * option `at`, or else the problem's start, or else none. */
int cordes_points_of_start(cordes_context *ctx, const cordes_solution *solution,
                           cordes_point_list *list);

/* Where the cuts spoil u.  Start from {0}. */
typedef struct {
    int64_t spoilt, total; /* points */
    double most;           /* the largest error, which is at `worst` */
    cordes_point worst;
} cordes_spoilage;

/* Count in the points that are inside, and warn if any was spoilt. */
void cordes_spoilage_add(const cordes_solution *solution,
                         const cordes_point_list *list, const bool *inside,
                         cordes_spoilage *spoilage);
void cordes_spoilage_warn(cordes_context *ctx, const cordes_solution *solution,
                          const cordes_spoilage *spoilage);

/* Both at once.  If `inside` is NULL, all points are. */
static inline void cordes_points_warn_of_cuts(cordes_context *ctx,
                                              const cordes_solution *solution,
                                              const cordes_point_list *list,
                                              const bool *inside)
{
    cordes_spoilage spoilage = {0};
    cordes_spoilage_add(solution, list, inside, &spoilage);
    cordes_spoilage_warn(ctx, solution, &spoilage);
}

/* The number of points in the lattice below; fails if there are too many. */
int cordes_lattice_size(cordes_context *ctx, const cordes_solution *solution,
                        int64_t n, int64_t *size);

/* Append `count`, from `first` on, of the lattice with n points along each
 * continuous state, for each value of the regimes; some may be outside.  They
 * span the solution's box, with the first state running fastest and the regimes
 * slowest; a single one is in the middle.  They are even, but along a range
 * that was cut they are spread as the grid's nodes are, over the part around
 * the start that the cuts do not spoil. */
int cordes_points_of_lattice(cordes_context *ctx,
                             const cordes_solution *solution, int64_t n,
                             int64_t first, int64_t count,
                             cordes_point_list *list);

#endif
