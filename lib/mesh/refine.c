/* Regular refinement of marked cells, which leaves hanging nodes. */
#include "mesh/refine.h"

#include "mesh/cutter.h"
#include "mesh/geometry.h"
#include "mesh/history.h"

#include <string.h>

/* Bey's rule cuts the inner octahedron along the line from edge 02 to edge 13.
 * Turn a tetrahedron so that this is the shortest of the three such lines. */
static void choose_diagonal(const cordes_mesh *mesh, int64_t v[4])
{
    int64_t w[4] = {v[0], v[1], v[2], v[3]};
    double shortest = DBL_MAX;
    for (int turn = 0; turn < 3; turn++) {
        double a[3], b[3];
        cordes_minus3(mesh->x[w[0]], mesh->x[w[1]], a);
        cordes_minus3(mesh->x[w[3]], mesh->x[w[2]], b);
        if (cordes_distance(a, b) < 0.99 * shortest) {
            shortest = cordes_distance(a, b);
            memcpy(v, w, sizeof w);
        }
        const int64_t moved = w[1];
        w[1] = w[2];
        w[2] = w[3];
        w[3] = moved;
    }
}

/* Put first the vertex of a simplex that is least by cordes_generic_component,
 * so that translates have the same vertex order.  These permutations preserve
 * the orientation, and the children of Bey's rule. */
static void normalise_vertex_order(const cordes_mesh *mesh, int64_t *v)
{
    int64_t w[4];
    int least = 0;
    for (int i = 0; i <= mesh->dim; i++) {
        double d[3];
        cordes_minus3(mesh->x[v[least]], mesh->x[v[i]], d);
        least = cordes_generic_component(d) > 0 ? i : least;
        w[i] = v[i];
    }
    for (int i = 0; i <= mesh->dim; i++)
        v[i] = w[mesh->dim == 2 ? (i + least) % 3 : i ^ least];
}

static int add_children(cordes_context *ctx, const cordes_mesh *mesh, int64_t k,
                        const cordes_subdivision *rule, cordes_cutter *points)
{
    const int n = cordes_cell_shape(mesh, k)->nvertex;
    int64_t v[8] = {0}, point[27] = {0};
    memcpy(v, cordes_cell_vertices(mesh, k), (size_t)n * sizeof *v);
    if (mesh->type[k] == CORDES_TETRAHEDRON && !(mesh->level && mesh->level[k]))
        choose_diagonal(mesh, v);
    for (int p = 0; p < rule->npoint; p++)
        if (cordes_cutter_add(ctx, points, v, rule->set[p], &point[p]))
            return CORDES_ERROR_MEMORY;
    for (int c = 0; c < rule->nchild; c++) {
        for (int i = 0; i < 8; i++)
            v[i] = point[rule->point[c][i]];
        if (c >= n && cordes_shapes[rule->type[c]].nvertex == mesh->dim + 1)
            normalise_vertex_order(points->draft, v);
        cordes_draft_cell(points->draft, rule->type[c], v);
    }
    return CORDES_OK;
}

int cordes_mesh_refine(cordes_context *ctx, const cordes_mesh *mesh,
                       const bool *marked, cordes_mesh **fine, int64_t **parent)
{
    cordes_subdivision rules[CORDES_CELL_TYPES];
    cordes_cutter points = {0};
    int64_t ncell = 0, ncorner = 0, *up = NULL;
    const bool hanging = cordes_mesh_has_hanging(mesh);
    bool all = true;
    int status;
    cordes_subdivisions(rules);
    for (int64_t k = 0; k < mesh->ncell; k++) {
        const int64_t n =
            !marked || marked[k] ? rules[mesh->type[k]].nchild : 1;
        all &= n > 1;
        ncell += n;
        ncorner += n * cordes_cell_shape(mesh, k)->nvertex;
    }
    CORDES_TRY(
        cordes_cutter_begin(ctx, mesh, ncell, ncorner, hanging, &points));
    cordes_mesh *m = points.draft;
    m->is_submesh = mesh->is_submesh;
    if (mesh->level || ncell > mesh->ncell) {
        m->level = CORDES_NEW(ctx, uint8_t, ncell);
        CORDES_NEED(m->level);
    }
    if (parent) {
        up = CORDES_NEW(ctx, int64_t, ncell);
        CORDES_NEED(up);
    }
    for (int64_t k = 0, i = 0; k < mesh->ncell; k++) {
        const bool cut = !marked || marked[k];
        const int level = (mesh->level ? mesh->level[k] : 0) + cut;
        if (level > CORDES_MAX_LEVEL)
            CORDES_TRY(CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT, "%s is at the limit of %d refinements",
                cordes_cell_name(mesh, k).text, CORDES_MAX_LEVEL));
        if (cut)
            CORDES_TRY(
                add_children(ctx, mesh, k, &rules[mesh->type[k]], &points));
        else
            cordes_draft_cell(m, mesh->type[k], cordes_cell_vertices(mesh, k));
        for (; i < m->ncell; i++) {
            if (m->level)
                m->level[i] = (uint8_t)level;
            if (up)
                up[i] = k;
        }
    }
done:
    status = cordes_cutter_end(ctx, status, &points,
                               all && !hanging ? CORDES_DRAFT_CONFORMING
                                               : CORDES_DRAFT_DISJOINT,
                               fine);
    if (status == CORDES_ERROR_INPUT)
        cordes_prefix(ctx, "cannot refine");
    if (status)
        free(up);
    if (parent)
        *parent = status ? NULL : up;
    return status;
}

int cordes_mesh_refine_all(cordes_context *ctx, int times, cordes_mesh **mesh)
{
    times += (*mesh)->pending;
    if (times == 0)
        return CORDES_OK;
    int status = cordes_mesh_check_size(ctx, (double)(*mesh)->ncell *
                                                 pow(1 << (*mesh)->dim, times));
    for (; !status && times > 0; times--) {
        cordes_mesh *last = *mesh;
        status = cordes_mesh_refine(ctx, last, NULL, mesh, NULL);
        cordes_mesh_free(last);
    }
    if (status) {
        cordes_mesh_free(*mesh);
        *mesh = NULL;
    }
    return status;
}

int cordes_mesh_balance(cordes_context *ctx, const cordes_mesh *mesh,
                        bool *marked)
{
    const cordes_lists *faces = &mesh->cell_faces;
    int64_t *stack = CORDES_NEW(ctx, int64_t, mesh->ncell), top = 0;
    if (!stack)
        return CORDES_ERROR_MEMORY;
    for (int64_t k = 0; k < mesh->ncell; k++)
        if (marked[k])
            stack[top++] = k;
    while (top > 0) {
        const int64_t k = stack[--top];
        for (int64_t i = faces->start[k]; i < faces->start[k + 1]; i++) {
            const cordes_face *f = &mesh->face[faces->item[i]];
            if (f->hanging && !marked[f->cell[1]]) {
                marked[f->cell[1]] = true;
                stack[top++] = f->cell[1];
            }
        }
    }
    free(stack);
    return CORDES_OK;
}
