/* Finer meshes. */
#ifndef CORDES_MESH_REFINE_H
#define CORDES_MESH_REFINE_H

#include "mesh/mesh.h"

/* Halve the edges of the marked cells, or of all if marked is NULL.  A cell
 * has 2^d children of its own type; a pyramid has 6 pyramids and 4 tetrahedra.
 * They take its place in the numbering.  Unless parent is NULL, *parent is a
 * new array: fine cell k lies in cell (*parent)[k]. */
int cordes_mesh_refine(cordes_context *ctx, const cordes_mesh *mesh,
                       const bool *marked, cordes_mesh **fine,
                       int64_t **parent);

/* Replace *mesh by its uniform refinement, applied `times` times in addition to
 * mesh->pending, or by NULL on failure.  A result too large for the available
 * memory is refused before any work is done. */
int cordes_mesh_refine_all(cordes_context *ctx, int times, cordes_mesh **mesh);

/* Mark the fewest further cells that keep the 2:1 balance under refinement:
 * neighbours that were within a factor 2 in size stay so. */
int cordes_mesh_balance(cordes_context *ctx, const cordes_mesh *mesh,
                        bool *marked);

/* Refine the cells that touch a point, `layers` times over, with balance. */
int cordes_mesh_grade_point(cordes_context *ctx, const cordes_mesh *mesh,
                            const double x[3], int layers, cordes_mesh **fine);

/* Add grid lines to a tensor grid on either side of its line x[axis] = at, at
 * ratio, ratio^2, ... ratio^layers of the way to the next, 0 < ratio < 1. */
int cordes_mesh_grade_side(cordes_context *ctx, const cordes_mesh *mesh,
                           int axis, double at, int layers, double ratio,
                           cordes_mesh **fine);

#endif
