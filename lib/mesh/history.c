/* The refinement rules, and coarsening by inverting them. */
#include "mesh/history.h"

#include "mesh/build.h"
#include "mesh/geometry.h"

#include <string.h>

/* The children that keep no vertex.  The octal digits ij stand for the centre
 * of the edge or facet that vertices i and j span.  Those of a tetrahedron are
 * Bey's (Computing 55, 1995): its descendants have at most three shapes. */
static const struct {
    cordes_cell_type parent, child;
    int between[6];
} inner[] = {{CORDES_TRIANGLE, CORDES_TRIANGLE, {012, 002, 001}},
             {CORDES_TETRAHEDRON, CORDES_TETRAHEDRON, {001, 002, 003, 013}},
             {CORDES_TETRAHEDRON, CORDES_TETRAHEDRON, {001, 013, 012, 002}},
             {CORDES_TETRAHEDRON, CORDES_TETRAHEDRON, {002, 003, 013, 023}},
             {CORDES_TETRAHEDRON, CORDES_TETRAHEDRON, {002, 023, 013, 012}},
             {CORDES_PRISM, CORDES_PRISM, {012, 002, 001, 015, 005, 004}},
             {CORDES_PRISM, CORDES_PRISM, {015, 005, 004, 045, 035, 034}},
             {CORDES_PYRAMID, CORDES_PYRAMID, {004, 034, 024, 014, 002}},
             {CORDES_PYRAMID, CORDES_TETRAHEDRON, {001, 004, 014, 002}},
             {CORDES_PYRAMID, CORDES_TETRAHEDRON, {012, 014, 024, 002}},
             {CORDES_PYRAMID, CORDES_TETRAHEDRON, {023, 024, 034, 002}},
             {CORDES_PYRAMID, CORDES_TETRAHEDRON, {003, 034, 004, 002}}};

/* The number of the point between vertices i and j, which may be new. */
static int point_between(const cordes_shape *shape, cordes_subdivision *rule,
                         int i, int j)
{
    const unsigned set = cordes_shape_span(shape, 1U << i | 1U << j);
    for (int p = 0; p < rule->npoint; p++)
        if (rule->set[p] == set)
            return p;
    rule->set[rule->npoint] = set;
    return rule->npoint++;
}

void cordes_subdivisions(cordes_subdivision rule[CORDES_CELL_TYPES])
{
    for (int t = 0; t < CORDES_CELL_TYPES; t++) {
        const cordes_shape *shape = &cordes_shapes[t];
        rule[t] = (cordes_subdivision){.nchild = shape->nvertex};
        for (int j = 0; j < shape->nvertex; j++)
            point_between(shape, &rule[t], j, j);
        /* Child j is the cell, shrunk towards vertex j. */
        for (int j = 0; j < shape->nvertex; j++) {
            rule[t].type[j] = (cordes_cell_type)t;
            for (int i = 0; i < shape->nvertex; i++)
                rule[t].point[j][i] = point_between(shape, &rule[t], i, j);
        }
    }
    for (int c = 0; c < CORDES_LENGTH(inner); c++) {
        cordes_subdivision *r = &rule[inner[c].parent];
        for (int i = 0; i < cordes_shapes[inner[c].child].nvertex; i++)
            r->point[r->nchild][i] =
                point_between(&cordes_shapes[inner[c].parent], r,
                              inner[c].between[i] / 8, inner[c].between[i] % 8);
        r->type[r->nchild++] = inner[c].child;
    }
}

void cordes_set_point(const cordes_mesh *mesh, const int64_t *vertex,
                      unsigned set, double x[3])
{
    int64_t v[8];
    int n = 0;
    for (int i = 0; set >> i; i++)
        if (set >> i & 1)
            v[n++] = vertex[i];
    cordes_mean_point(mesh, n, v, x);
}

/* A cell of the mesh, or an ancestor. */
typedef struct {
    int64_t vertex[8];
    int64_t first; /* the first cell of the mesh that lies in it */
    cordes_cell_type type;
    int level, sibling; /* sibling: index among its siblings */
} node;

/* Whether these are the parent's children, up to the order of their
 * vertices. */
static bool is_family(const cordes_mesh *mesh, const cordes_subdivision *rule,
                      const node *parent, const node *child)
{
    const int n = cordes_shapes[parent->type].nvertex;
    const cordes_box box = cordes_box_around(mesh, n, parent->vertex);
    double x[27][3], shortest = DBL_MAX;
    for (int p = 0; p < rule->npoint; p++) {
        cordes_set_point(mesh, parent->vertex, rule->set[p], x[p]);
        if (p > 0 && p < n)
            shortest = fmin(shortest, cordes_distance(x[0], x[p]));
    }
    const double tol = cordes_tolerance(shortest, cordes_box_magnitude(&box));
    for (int c = 0; c < rule->nchild; c++) {
        const int m = cordes_shapes[child[c].type].nvertex;
        if (child[c].type != rule->type[c])
            return false;
        for (int i = 0; i < m; i++) {
            int j = 0;
            while (j < m &&
                   cordes_distance(x[rule->point[c][i]],
                                   mesh->x[child[c].vertex[(i + j) % m]]) > tol)
                j++;
            if (j == m)
                return false;
        }
    }
    return true;
}

/* Rebuild the refinement forest with a stack, replacing each complete family by
 * its parent.  If `family` is given, set it, for each cell whose siblings are
 * all leaves, to the first sibling.  Otherwise check every family against its
 * rule. */
static int walk(cordes_context *ctx, const cordes_mesh *mesh,
                const uint8_t *level, int64_t *family, bool *valid)
{
    cordes_subdivision rules[CORDES_CELL_TYPES];
    node *stack = CORDES_ZEROS(ctx, node, (int64_t)10 * (UINT8_MAX + 1));
    int top = 0;
    if (!stack)
        return CORDES_ERROR_MEMORY;
    cordes_subdivisions(rules);
    *valid = true;
    for (int64_t k = 0; *valid && k < mesh->ncell; k++) {
        node new = {.first = k, .type = mesh->type[k], .level = level[k]};
        memcpy(new.vertex, cordes_cell_vertices(mesh, k),
               (size_t)cordes_shapes[new.type].nvertex * sizeof(int64_t));
        *valid = top == 0 || stack[top - 1].level <= new.level;
        while (*valid && new.level > 0) {
            const bool later = top > 0 && stack[top - 1].level == new.level;
            new.sibling = later ? stack[top - 1].sibling + 1 : 0;
            stack[top++] = new;
            const node *child = &stack[top - 1 - new.sibling];
            const cordes_subdivision *rule = &rules[child->type];
            if (new.sibling + 1 < rule->nchild)
                break;
            top -= rule->nchild;
            new = *child;
            new.level--;
            for (int j = 0; j < cordes_shapes[new.type].nvertex; j++)
                new.vertex[j] = child[j].vertex[j];
            if (!family)
                *valid = is_family(mesh, rule, &new, child);
            else if (k + 1 - new.first == rule->nchild)
                for (int64_t l = new.first; l <= k; l++)
                    family[l] = new.first;
        }
    }
    *valid = *valid && top == 0;
    free(stack);
    return CORDES_OK;
}

int cordes_history_check(cordes_context *ctx, const cordes_mesh *mesh,
                         const uint8_t *level, bool *valid)
{
    return walk(ctx, mesh, level, NULL, valid);
}

/* Unmark the families whose merging would violate the 2:1 balance. */
static void keep_balance(const cordes_mesh *mesh, int64_t *family)
{
    for (bool changed = true; changed;) {
        changed = false;
        for (int64_t f = 0; f < mesh->nface; f++) {
            const int64_t small = mesh->face[f].cell[0];
            const int64_t large = mesh->face[f].cell[1];
            if (!mesh->face[f].hanging || family[large] < 0 ||
                mesh->level[small] - (family[small] >= 0) <= mesh->level[large])
                continue;
            const int64_t first = family[large];
            for (int64_t k = first; k < mesh->ncell && family[k] == first; k++)
                family[k] = -1;
            changed = true;
        }
    }
}

int cordes_history_coarsen(cordes_context *ctx, const cordes_mesh *mesh,
                           cordes_mesh **coarse, int64_t *parent)
{
    int64_t *family = parent, ncell = 0, ncorner = 0;
    cordes_mesh *m = NULL;
    bool valid, refined = false, hanging = false;
    int status;
    *coarse = NULL;
    for (int64_t k = 0; k < mesh->ncell; k++)
        family[k] = -1;
    CORDES_TRY(walk(ctx, mesh, mesh->level, family, &valid));
    keep_balance(mesh, family);
    for (int64_t k = 0; k < mesh->ncell; k++)
        if (family[k] < 0 || family[k] == k) {
            ncell++;
            ncorner += cordes_cell_shape(mesh, k)->nvertex;
        }
    CORDES_TRY(
        cordes_draft_create(ctx, mesh->dim, mesh->nvertex, ncell, ncorner, &m));
    m->level = CORDES_NEW(ctx, uint8_t, ncell);
    CORDES_NEED(m->level);
    m->nvertex = mesh->nvertex;
    memcpy(m->x, mesh->x, (size_t)m->nvertex * sizeof *m->x);
    for (int64_t k = 0; k < mesh->ncell; k++) {
        const bool folded = family[k] == k;
        hanging |= family[k] < 0;
        if (folded || family[k] < 0) {
            int64_t *v = cordes_draft_cell(m, mesh->type[k],
                                           cordes_cell_vertices(mesh, k));
            for (int j = 0; folded && j < cordes_cell_shape(mesh, k)->nvertex;
                 j++)
                v[j] = cordes_cell_vertices(mesh, k + j)[j];
            m->level[m->ncell - 1] = (uint8_t)(mesh->level[k] - folded);
            refined |= m->level[m->ncell - 1] > 0;
        }
        parent[k] = m->ncell - 1;
    }
    if (!refined) {
        free(m->level);
        m->level = NULL;
    }
    hanging = hanging || cordes_mesh_has_hanging(mesh);
    CORDES_TRY(cordes_draft_finish(
        ctx, hanging ? CORDES_DRAFT_DISJOINT : CORDES_DRAFT_CONFORMING, &m));
    *coarse = m;
    m = NULL;
done:
    cordes_mesh_free(m);
    return status;
}
