/* New vertices, shared through a hash of their coordinates.  That works because
 * a mean does not depend on the order in which a cell lists its vertices. */
#include "mesh/cutter.h"

#include "mesh/groups.h"
#include "mesh/history.h"

#include <string.h>

/* If a point at x is known, set *vertex to its number; otherwise register
 * *vertex for x. */
static int look_up(cordes_context *ctx, cordes_cutter *p, const double x[3],
                   int64_t *vertex)
{
    const double y[3] = {x[0] + 0.0, x[1] + 0.0, x[2] + 0.0}; /* -0 is 0 */
    const int64_t known = p->table.count;
    int64_t key[3], id;
    memcpy(key, y, sizeof key);
    if (cordes_intern_add(ctx, &p->table, key, p->draft->dim, &id) ||
        CORDES_RESERVE(ctx, p->vertex, p->vertex_capacity, id + 1))
        return CORDES_ERROR_MEMORY;
    if (id == known)
        p->vertex[id] = *vertex;
    *vertex = p->vertex[id];
    return CORDES_OK;
}

int cordes_cutter_begin(cordes_context *ctx, const cordes_mesh *mesh,
                        int64_t ncell, int64_t ncorner, bool reuse,
                        cordes_cutter *points)
{
    int status;
    points->capacity = mesh->nvertex;
    CORDES_TRY(cordes_draft_create(ctx, mesh->dim, mesh->nvertex, ncell,
                                   ncorner, &points->draft));
    CORDES_TRY(cordes_groups_copy(ctx, mesh->groups, &points->draft->groups));
    for (int64_t i = 0; i < mesh->nvertex; i++) {
        const double *x = mesh->x[i];
        int64_t v = cordes_draft_vertex(points->draft, x[0], x[1], x[2]);
        if (reuse)
            CORDES_TRY(look_up(ctx, points, x, &v));
    }
done:
    return status;
}

int cordes_cutter_add(cordes_context *ctx, cordes_cutter *points,
                      const int64_t *cell, unsigned set, int64_t *vertex)
{
    cordes_mesh *m = points->draft;
    for (int i = 0; i < 8; i++)
        if (set == 1U << i) {
            *vertex = cell[i];
            return CORDES_OK;
        }
    double x[3];
    cordes_set_point(m, cell, set, x);
    *vertex = m->nvertex;
    if (CORDES_RESERVE(ctx, m->x, points->capacity, m->nvertex + 1) ||
        look_up(ctx, points, x, vertex))
        return CORDES_ERROR_MEMORY;
    if (*vertex == m->nvertex)
        cordes_draft_vertex(m, x[0], x[1], x[2]);
    return CORDES_OK;
}

int cordes_cutter_end(cordes_context *ctx, int status, cordes_cutter *points,
                      cordes_draft_guarantee guarantee, cordes_mesh **mesh)
{
    cordes_mesh *draft = points->draft;
    cordes_intern_clear(&points->table);
    free(points->vertex);
    *points = (cordes_cutter){0};
    *mesh = status ? NULL : draft;
    if (!status)
        return cordes_draft_finish(ctx, guarantee, mesh);
    cordes_mesh_free(draft);
    return status;
}
