/* Creating, checking and freeing meshes and their drafts. */
#include "mesh/build.h"

#include "base/available_memory.h"
#include "base/intern.h"
#include "base/threads.h"
#include "mesh/faces.h"
#include "mesh/geometry.h"
#include "mesh/groups.h"
#include "mesh/history.h"

#include <inttypes.h>
#include <string.h>

/* Products of four coordinates must not overflow. */
#define LARGEST_COORDINATE 1e60

int cordes_mesh_check_size(cordes_context *ctx, double ncell)
{
    const double bytes = 300 * ncell; /* while the faces are found */
    return cordes_memory_check(ctx, bytes, "a mesh of %.3g cells", ncell);
}

int cordes_draft_create(cordes_context *ctx, int dim, int64_t nvertex,
                        int64_t ncell, int64_t ncorner, cordes_mesh **draft)
{
    cordes_mesh *m = NULL;
    int status;
    *draft = NULL;
    CORDES_TRY(cordes_mesh_check_size(ctx, (double)ncell));
    m = CORDES_ZEROS(ctx, cordes_mesh, 1);
    CORDES_NEED(m);
    m->dim = dim;
    m->x = cordes_malloc(ctx, nvertex, sizeof *m->x);
    m->type = CORDES_NEW(ctx, cordes_cell_type, ncell);
    CORDES_NEED(m->x && m->type);
    CORDES_TRY(cordes_lists_create(ctx, ncell, ncorner, &m->cell_vertices));
    m->cell_vertices.count = 0;
    *draft = m;
    m = NULL;
done:
    cordes_mesh_free(m);
    return status;
}

int64_t cordes_draft_vertex(cordes_mesh *draft, double x, double y, double z)
{
    double *p = draft->x[draft->nvertex];
    p[0] = x;
    p[1] = y;
    p[2] = z;
    return draft->nvertex++;
}

int64_t *cordes_draft_cell(cordes_mesh *draft, cordes_cell_type type,
                           const int64_t *vertex)
{
    cordes_lists *cells = &draft->cell_vertices;
    const int64_t k = draft->ncell++, n = cordes_shapes[type].nvertex;
    draft->type[k] = type;
    cells->count = draft->ncell;
    cells->start[k + 1] = cells->start[k] + n;
    return memcpy(cells->item + cells->start[k], vertex,
                  (size_t)n * sizeof *vertex);
}

void cordes_mesh_free(cordes_mesh *mesh)
{
    if (!mesh)
        return;
    free(mesh->x);
    free(mesh->type);
    cordes_lists_clear(&mesh->cell_vertices);
    cordes_lists_clear(&mesh->cell_faces);
    free(mesh->face);
    free(mesh->level);
    free(mesh->tag);
    cordes_groups_free(mesh->groups);
    free(mesh);
}

/* Drop the vertices that no cell has, and check the others. */
static int drop_unused(cordes_context *ctx, cordes_mesh *m)
{
    int64_t *item = m->cell_vertices.item, used = 0;
    const int64_t total = m->cell_vertices.start[m->ncell];
    int64_t *number = CORDES_ZEROS(ctx, int64_t, m->nvertex);
    int status;
    CORDES_NEED(number);
    for (int64_t i = 0; i < total; i++)
        number[item[i]] = 1;
    for (int64_t v = 0; v < m->nvertex; v++) {
        if (!number[v])
            continue;
        for (int a = 0; a < 3; a++) {
            if (!(fabs(m->x[v][a]) <= LARGEST_COORDINATE))
                CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                                       "a vertex has the coordinate %g, "
                                       "beyond the limit of %g",
                                       m->x[v][a], LARGEST_COORDINATE));
            m->x[used][a] = m->x[v][a];
        }
        number[v] = used++;
    }
    for (int64_t i = 0; used < m->nvertex && i < total; i++)
        item[i] = number[item[i]];
    m->nvertex = used;
done:
    free(number);
    return status;
}

/* Orient cell k, and refuse it unless it is a convex polytope. */
static int check_cell(cordes_context *ctx, cordes_mesh *m, int64_t k)
{
    const cordes_shape *shape = cordes_cell_shape(m, k);
    int64_t *v = m->cell_vertices.item + m->cell_vertices.start[k];
    cordes_hull hull;
    cordes_cell_hull(m, k, &hull);
    if (hull.protrusion >= hull.width) {
        cordes_orient(m, m->type[k], v);
        cordes_cell_hull(m, k, &hull);
    }
    const double tol = cordes_tolerance(hull.width, hull.magnitude);
    for (int i = 1; i < shape->nvertex; i++)
        for (int j = 0; j < i; j++) {
            double d[3];
            cordes_minus3(m->x[v[i]], m->x[v[j]], d);
            if (cordes_dot3(d, d) <= tol * tol)
                return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                                   "%s is degenerate: two of its vertices "
                                   "coincide, to within rounding",
                                   cordes_cell_name(m, k).text);
        }
    if (hull.width <= 8 * tol && hull.protrusion <= 8 * tol)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s is degenerate: it has no %s, to within rounding",
                           cordes_cell_name(m, k).text,
                           m->dim == 2 ? "area" : "volume");
    for (int f = 0; f < shape->nfacet; f++) {
        if (shape->size[f] < 4)
            continue;
        const double warp = fabs(cordes_height(hull.normal[f], hull.origin[f],
                                               m->x[v[shape->facet[f][1]]]));
        if (warp > tol)
            return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "%s has a face that is not flat (by %.2g); "
                               "`mkmesh --cells tet` splits the cells into "
                               "tetrahedra",
                               cordes_cell_name(m, k).text, warp);
    }
    if (hull.protrusion > tol || hull.width <= 8 * tol)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s is not convex, or its vertices are out of order",
                           cordes_cell_name(m, k).text);
    return CORDES_OK;
}

/* Keep a draft's refinement levels only if they are consistent with its
 * cells. */
static int check_history(cordes_context *ctx, cordes_mesh *m)
{
    bool valid = false, refined = false;
    const int status = cordes_history_check(ctx, m, m->level, &valid);
    for (int64_t k = 0; k < m->ncell; k++)
        refined |= m->level[k] > 0;
    if (!status && !valid)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "ignoring the mesh's refinement history, which does not fit "
                   "its cells");
    if (!valid || !refined) {
        free(m->level);
        m->level = NULL;
    }
    return status;
}

/* Check the cells in parallel, and report the first that fails. */
static int check_cells(cordes_context *ctx, cordes_mesh *m)
{
    int64_t first = m->ncell;
    CORDES_OMP(parallel if (m->ncell > 4000) reduction(min : first))
    {
        cordes_context quiet = {0};
        CORDES_OMP(for schedule(static))
        for (int64_t k = 0; k < m->ncell; k++)
            if (!quiet.status && check_cell(&quiet, m, k))
                first = k;
    }
    return first < m->ncell ? check_cell(ctx, m, first) : CORDES_OK;
}

int cordes_draft_finish(cordes_context *ctx, cordes_draft_guarantee guarantee,
                        cordes_mesh **mesh)
{
    cordes_mesh *m = *mesh;
    int status;
    if (m->ncell == 0)
        CORDES_TRY(
            CORDES_FAIL(ctx, CORDES_ERROR_INPUT, "the mesh has no cells"));
    const int64_t given = m->nvertex;
    CORDES_TRY(drop_unused(ctx, m));
    const int64_t unused = given - m->nvertex;
    if (guarantee != CORDES_DRAFT_VALID)
        CORDES_TRY(check_cells(ctx, m));
    for (;;) {
        CORDES_TRY(cordes_find_faces(ctx, m, guarantee));
        if (m->face)
            break;
        CORDES_TRY(drop_unused(ctx, m));
    }
    if (guarantee == CORDES_DRAFT_UNKNOWN && m->nvertex < given - unused)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "merged %" PRId64
                   " nodes with others at the same places: cells that touch "
                   "are neighbours, with no slit between them",
                   given - unused - m->nvertex);
    if (guarantee == CORDES_DRAFT_UNKNOWN && m->level)
        CORDES_TRY(check_history(ctx, m));
    free(m->tag);
    m->tag = NULL;
done:
    if (status) {
        cordes_mesh_free(m);
        *mesh = NULL;
    }
    return status;
}

int cordes_mesh_create(cordes_context *ctx, int dim, int64_t nvertex,
                       const double *x, int64_t ncell,
                       const cordes_cell_type *type, const int64_t *vertex,
                       cordes_mesh **mesh)
{
    int64_t total = 0;
    *mesh = NULL;
    for (int64_t k = 0; k < ncell; k++) {
        if ((unsigned)type[k] >= CORDES_CELL_TYPES ||
            cordes_shapes[type[k]].dim != dim)
            return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "cell %" PRId64 " is not of a %dD type", k, dim);
        for (int i = 0; i < cordes_shapes[type[k]].nvertex; i++, total++)
            if (vertex[total] < 0 || vertex[total] >= nvertex)
                return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                                   "cell %" PRId64 " has vertex %" PRId64
                                   ", outside 0 to %" PRId64,
                                   k, vertex[total], nvertex - 1);
    }
    const int status =
        cordes_draft_create(ctx, dim, nvertex, ncell, total, mesh);
    if (status)
        return status;
    for (int64_t v = 0; ncell > 0 && v < nvertex; v++, x += dim)
        cordes_draft_vertex(*mesh, x[0], x[1], dim == 3 ? x[2] : 0);
    for (int64_t k = 0; k < ncell; k++)
        cordes_draft_cell(*mesh, type[k],
                          vertex + (*mesh)->cell_vertices.start[k]);
    return cordes_draft_finish(ctx, CORDES_DRAFT_UNKNOWN, mesh);
}

uint64_t cordes_cell_fingerprint(const cordes_mesh *mesh, int64_t cell)
{
    const int64_t *v = cordes_cell_vertices(mesh, cell);
    uint64_t hash = cordes_hash(1, (uint64_t)mesh->type[cell]);
    for (int i = 0; i < cordes_cell_shape(mesh, cell)->nvertex; i++)
        for (int a = 0; a < mesh->dim; a++)
            hash = cordes_hash_real(hash, mesh->x[v[i]][a]);
    return hash;
}
