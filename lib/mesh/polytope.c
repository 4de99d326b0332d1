/* Points and segments against a mesh, through trees of its boundary faces and
 * of its cells. */
#include "mesh/polytope.h"

#include <string.h>

/* The part of a mesh's extent that a mesh generator's rounding may amount to.
 */
#define GENERATOR_ROUNDING 1e-10

int cordes_polytope_create(cordes_context *ctx, const cordes_mesh *mesh,
                           cordes_polytope **result)
{
    cordes_polytope *p = CORDES_ZEROS(ctx, cordes_polytope, 1);
    int64_t count = 0;
    int status;
    *result = NULL;
    CORDES_NEED(p);
    p->mesh = mesh;
    p->box = cordes_box_around(mesh, mesh->nvertex, NULL);
    p->tolerance = GENERATOR_ROUNDING * cordes_box_extent(&p->box) +
                   CORDES_MESH_ROUNDING * cordes_box_magnitude(&p->box);
    for (int64_t f = 0; f < mesh->nface; f++)
        count += mesh->face[f].cell[1] < 0;
    p->face = CORDES_ZEROS(ctx, cordes_polytope_face, count);
    CORDES_NEED(p->face);
    for (int64_t f = 0; f < mesh->nface; f++) {
        if (mesh->face[f].cell[1] >= 0)
            continue;
        cordes_polytope_face *face = &p->face[p->nface];
        face->planes = cordes_face_planes_of(mesh, f);
        face->number = f;
        const cordes_box box =
            cordes_box_widen(cordes_face_planes_box(&face->planes),
                             p->tolerance + 2 * face->planes.warp);
        CORDES_TRY(cordes_tree_add(ctx, &p->faces, box, p->nface++));
    }
    CORDES_TRY(cordes_tree_build(ctx, &p->faces));
    *result = p;
    p = NULL;
done:
    cordes_polytope_free(p);
    return status;
}

void cordes_polytope_free(cordes_polytope *p)
{
    if (!p)
        return;
    free(p->face);
    cordes_tree_clear(&p->faces);
    cordes_tree_clear(&p->cells);
    free(p->half_space);
    free(p);
}

/* Set the half-spaces of cell k, and return the most that one was widened.
 * They are widened so that no point falls between two cells: by rounding, or by
 * the mesh's own tolerance at an inner facet that is warped or has hanging
 * nodes. */
static double set_half_spaces(cordes_polytope *p, int64_t k)
{
    const cordes_mesh *mesh = p->mesh;
    const cordes_lists *faces = &mesh->cell_faces;
    double(*row)[4] = p->half_space + 2 * k * mesh->dim;
    double most = 0;
    bool hanging = false, outer[6] = {0};
    cordes_hull hull;
    cordes_cell_hull(mesh, k, &hull);
    for (int64_t i = faces->start[k]; i < faces->start[k + 1]; i++) {
        const cordes_face *face = &mesh->face[faces->item[i]];
        hanging |= face->hanging;
        if (face->cell[1] < 0)
            outer[face->facet] = true;
    }
    const double gap = hanging ? cordes_tolerance(hull.width, hull.magnitude)
                               : 2 * hull.protrusion;
    for (int f = 0; f < hull.nfacet; f++) {
        const double slack = p->tolerance / 8 + (outer[f] ? 0 : gap);
        memcpy(row[f], hull.normal[f], sizeof hull.normal[f]);
        row[f][3] = slack + cordes_height(row[f], p->box.low, hull.origin[f]);
        most = fmax(most, slack);
    }
    return most;
}

int cordes_polytope_index_cells(cordes_context *ctx, cordes_polytope *p)
{
    const cordes_mesh *mesh = p->mesh;
    int status;
    p->half_space =
        cordes_calloc(ctx, 2 * mesh->ncell * mesh->dim, sizeof *p->half_space);
    CORDES_NEED(p->half_space);
    for (int64_t k = 0; k < mesh->ncell; k++) {
        const double slack = set_half_spaces(p, k);
        const cordes_box box =
            cordes_box_widen(cordes_cell_box(mesh, k), slack);
        CORDES_TRY(cordes_tree_add(ctx, &p->cells, box, k));
    }
    CORDES_TRY(cordes_tree_build(ctx, &p->cells));
done:
    return status;
}

int cordes_polytope_search_init(cordes_context *ctx, const cordes_polytope *p,
                                cordes_polytope_search *search)
{
    search->cell = 0;
    search->found =
        CORDES_NEW(ctx, int64_t, CORDES_MAX(p->faces.count, p->cells.count));
    return search->found ? CORDES_OK : CORDES_ERROR_MEMORY;
}

void cordes_polytope_search_clear(cordes_polytope_search *search)
{
    free(search->found);
    *search = (cordes_polytope_search){0};
}

static cordes_box box_at(const double x[3])
{
    return (cordes_box){{x[0], x[1], x[2]}, {x[0], x[1], x[2]}};
}

int64_t cordes_polytope_faces_at(const cordes_polytope *p, const double x[3],
                                 cordes_polytope_search *search)
{
    const cordes_box box = box_at(x);
    int64_t *found = search->found, count = 0;
    const int64_t n = cordes_tree_collect(&p->faces, &box, found);
    for (int64_t i = 0; i < n; i++)
        if (cordes_face_planes_distance(&p->face[found[i]].planes, x) <=
            p->tolerance)
            found[count++] = found[i];
    return count;
}

static bool cell_holds(const cordes_polytope *p, int64_t k,
                       const double offset[3])
{
    const int64_t rows = 2 * (int64_t)p->mesh->dim;
    for (int64_t i = k * rows; i < (k + 1) * rows; i++)
        if (cordes_dot3(p->half_space[i], offset) > p->half_space[i][3])
            return false;
    return true;
}

bool cordes_polytope_holds(const cordes_polytope *p, const double x[3],
                           cordes_polytope_search *search)
{
    const cordes_box box = box_at(x);
    double offset[3];
    cordes_minus3(x, p->box.low, offset);
    if (cell_holds(p, search->cell, offset))
        return true;
    for (int64_t i = cordes_tree_collect(&p->cells, &box, search->found);
         i-- > 0;)
        if (cell_holds(p, search->found[i], offset)) {
            search->cell = search->found[i];
            return true;
        }
    return false;
}

int64_t cordes_polytope_exit(const cordes_polytope *p, const double a[3],
                             const double b[3], cordes_polytope_search *search,
                             double *part)
{
    cordes_box box = box_at(a);
    int64_t first = -1;
    cordes_box_add(&box, b);
    *part = 1;
    for (int64_t i = cordes_tree_collect(&p->faces, &box, search->found);
         i-- > 0;) {
        const cordes_polytope_face *face = &p->face[search->found[i]];
        const cordes_face_planes *planes = &face->planes;
        const double before = cordes_height(planes->normal, planes->x[0], a);
        const double after = cordes_height(planes->normal, planes->x[0], b);
        if (face->is_joined || before > p->tolerance || after <= 0 ||
            after <= before)
            continue;
        const double s = fmax(before / (before - after), 0);
        double x[3];
        for (int k = 0; k < 3; k++)
            x[k] = a[k] + s * (b[k] - a[k]);
        if (s <= *part && cordes_face_planes_distance(planes, x) <=
                              p->tolerance + planes->warp) {
            *part = s;
            first = search->found[i];
        }
    }
    return first;
}
