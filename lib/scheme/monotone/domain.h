/* Where a problem lives, and which condition holds at each point of its
 * boundary.  The domain is the box of the states' ranges, less what the
 * problem's `domain` excludes; or else a mesh.  It does not change once built,
 * so threads may share it. */
#ifndef CORDES_SCHEME_MONOTONE_DOMAIN_H
#define CORDES_SCHEME_MONOTONE_DOMAIN_H

#include "mesh/mesh.h"
#include "problem/jumps.h"

typedef struct cordes_domain cordes_domain;

/* It borrows the problem, and the mesh, which may be NULL.  Fails if a state
 * has no range and there is no mesh, or if a line names a group that the mesh
 * lacks. */
int cordes_domain_create(cordes_context *ctx, const cordes_problem *problem,
                         const cordes_mesh *mesh, cordes_domain **result);
void cordes_domain_free(cordes_domain *domain);

/* The box around it.  An open end is no side: the solver cuts it off. */
typedef struct {
    double end[CORDES_DIM_MAX][2];
    bool open[CORDES_DIM_MAX][2];
    bool periodic[CORDES_DIM_MAX];
    bool fills; /* the domain is all of the box */
} cordes_domain_box;

const cordes_domain_box *cordes_domain_bounds(const cordes_domain *domain);

/* Add the places of a mesh's inner walls that lie across a state, unless they
 * are too many. */
void cordes_domain_add_walls(const cordes_domain *domain, int axis,
                             cordes_breaks *breaks);

typedef enum {
    CORDES_OUTSIDE,
    CORDES_ON_BOUNDARY, /* to rounding; a side of the box alone does not count
                         */
    CORDES_INSIDE
} cordes_location;

/* Where n points of the closed box are.  Threaded inside. */
int cordes_domain_locate(cordes_context *ctx, const cordes_domain *domain,
                         int64_t n, const cordes_point *point,
                         cordes_location *location);

/* A point of the boundary, with the condition there. */
typedef struct {
    cordes_point at;
    double normal[CORDES_DIM_MAX]; /* outward, of length 1 */
    cordes_boundary_kind kind;
    int source; /* of its value: for cordes_domain_values */
} cordes_boundary_point;

/* The functions below fail, naming the place and the remedy, where no condition
 * applies, and where no control can meet `constrained`. */

/* Complete n points whose `at` lies on the side x[axis] = end[axis][end] of the
 * box.  Where the state cannot cross, the kind is CORDES_BOUNDARY_NATURAL
 * whatever the lines say. */
int cordes_domain_sides(cordes_context *ctx, const cordes_domain *domain,
                        int axis, int end, int64_t n,
                        cordes_boundary_point *point);

/* For n segments from a point inside to one that is not, both in the closed
 * box: a point where each leaves the domain, and the part of the way to it, in
 * (0, 1]. */
int cordes_domain_crossings(cordes_context *ctx, const cordes_domain *domain,
                            int64_t n, const cordes_point *from,
                            const cordes_point *to, double *part,
                            cordes_boundary_point *point);

/* The exit's value, or the normal derivative, at n such points at time t; 0 for
 * the other kinds.  Fails if one is not finite. */
int cordes_domain_values(cordes_context *ctx, const cordes_domain *domain,
                         int64_t n, const cordes_boundary_point *point,
                         double t, double *value);

/* Whether any of those values depends on t. */
bool cordes_domain_varies_in_time(const cordes_domain *domain);

/* Fail if the state reaches a finite open end whatever the controls, by
 * Feller's test along the axis through `start`. */
int cordes_domain_check_open_ends(cordes_context *ctx,
                                  const cordes_domain *domain,
                                  const cordes_point *start);

#endif
