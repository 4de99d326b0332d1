/* Vertex stars (the cells around each vertex), and overlap layers around sets
 * of cells. */
#include "mesh/hierarchy.h"
#include "mesh/tree.h"

/* The used and allocated length of the item array of a cordes_lists under
 * construction. */
typedef struct {
    int64_t used, capacity;
} list_extent;

static int push(cordes_context *ctx, cordes_lists *lists, list_extent *r,
                int64_t item)
{
    if (r->used == r->capacity &&
        CORDES_RESERVE(ctx, lists->item, r->capacity, r->used + 1))
        return CORDES_ERROR_MEMORY;
    lists->item[r->used++] = item;
    return CORDES_OK;
}

/* Put the vertices of hanging faces in a tree, with the least width of the
 * cells that have each.  No other vertex touches a cell that lacks it. */
static int collect_hanging(cordes_context *ctx, const cordes_mesh *mesh,
                           cordes_tree *tree, double *width)
{
    for (int64_t f = 0; f < mesh->nface; f++) {
        if (!mesh->face[f].hanging)
            continue;
        int64_t v[4];
        cordes_hull hull;
        cordes_cell_hull(mesh, mesh->face[f].cell[0], &hull);
        for (int i = cordes_face_vertices(mesh, f, v); i-- > 0;) {
            double *w = &width[v[i]];
            if (*w == 0 &&
                cordes_tree_add_point(ctx, tree, mesh->x[v[i]], v[i]))
                return CORDES_ERROR_MEMORY;
            *w = *w == 0 ? hull.width : CORDES_MIN(*w, hull.width);
        }
    }
    return cordes_tree_build(ctx, tree);
}

/* For each cell, the vertices in its closure: its own, then the hanging ones.
 * If no vertex hangs, *touched is left empty. */
static int closures(cordes_context *ctx, const cordes_mesh *mesh,
                    cordes_lists *touched)
{
    cordes_tree tree = {0};
    double *width = CORDES_ZEROS(ctx, double, mesh->nvertex);
    list_extent r = {0, mesh->cell_vertices.start[mesh->ncell]};
    int status;
    CORDES_NEED(width);
    CORDES_TRY(collect_hanging(ctx, mesh, &tree, width));
    if (tree.count == 0)
        goto done;
    CORDES_TRY(cordes_lists_create(ctx, mesh->ncell, r.capacity, touched));
    for (int64_t k = 0; k < mesh->ncell; k++) {
        const int n = cordes_cell_shape(mesh, k)->nvertex;
        const int64_t *own = cordes_cell_vertices(mesh, k);
        for (int i = 0; i < n; i++)
            CORDES_TRY(push(ctx, touched, &r, own[i]));
        cordes_box box = cordes_cell_box(mesh, k);
        box =
            cordes_box_widen(box, cordes_tolerance(cordes_box_extent(&box),
                                                   cordes_box_magnitude(&box)));
        const int64_t count = cordes_tree_search(&tree, &box);
        cordes_hull hull;
        if (count > 0)
            cordes_cell_hull(mesh, k, &hull);
        for (int64_t j = 0; j < count; j++) {
            const int64_t v = tree.found[j];
            const double tol = cordes_tolerance(
                CORDES_MIN(width[v], hull.width), hull.magnitude);
            bool hangs = cordes_hull_height(&hull, mesh->x[v]) <= 2 * tol;
            for (int i = 0; i < n; i++)
                hangs &= own[i] != v;
            if (hangs)
                CORDES_TRY(push(ctx, touched, &r, v));
        }
        touched->start[k + 1] = r.used;
    }
done:
    cordes_tree_clear(&tree);
    free(width);
    return status;
}

int cordes_mesh_stars(cordes_context *ctx, const cordes_mesh *mesh,
                      cordes_lists *stars)
{
    cordes_lists touched = {0};
    int status;
    *stars = (cordes_lists){0};
    CORDES_TRY(closures(ctx, mesh, &touched));
    CORDES_TRY(cordes_lists_transpose(
        ctx, touched.count ? &touched : &mesh->cell_vertices, mesh->nvertex,
        stars));
done:
    cordes_lists_clear(&touched);
    return status;
}

/* A breadth-first search over the graph cell - vertex - cell. */
typedef struct {
    cordes_lists touched, stars;
    int64_t *queue;                   /* ncell */
    int64_t *cell_mark, *vertex_mark; /* the last search that met each */
} layering;

/* Widen the n cells in the queue, and return their new number. */
static int64_t widen(const layering *w, int64_t n, int64_t layers, int64_t mark)
{
    const cordes_lists *touched = &w->touched, *stars = &w->stars;
    for (int64_t head = 0; layers > 0 && head < n; layers--)
        for (const int64_t end = n; head < end; head++) {
            const int64_t k = w->queue[head];
            for (int64_t i = touched->start[k]; i < touched->start[k + 1];
                 i++) {
                const int64_t v = touched->item[i];
                if (w->vertex_mark[v] == mark)
                    continue;
                w->vertex_mark[v] = mark;
                for (int64_t j = stars->start[v]; j < stars->start[v + 1]; j++)
                    if (w->cell_mark[stars->item[j]] != mark) {
                        w->cell_mark[stars->item[j]] = mark;
                        w->queue[n++] = stars->item[j];
                    }
            }
        }
    return n;
}

int cordes_mesh_overlap(cordes_context *ctx, const cordes_mesh *mesh,
                        int64_t layers, cordes_lists *sets)
{
    layering w = {.queue = CORDES_NEW(ctx, int64_t, mesh->ncell),
                  .cell_mark = CORDES_ZEROS(ctx, int64_t, mesh->ncell),
                  .vertex_mark = CORDES_ZEROS(ctx, int64_t, mesh->nvertex)};
    cordes_lists wide = {0};
    list_extent r = {0};
    int status;
    CORDES_NEED(w.queue && w.cell_mark && w.vertex_mark);
    CORDES_TRY(cordes_mesh_stars(ctx, mesh, &w.stars));
    CORDES_TRY(cordes_lists_transpose(ctx, &w.stars, mesh->ncell, &w.touched));
    CORDES_TRY(cordes_lists_create(ctx, sets->count, 0, &wide));
    for (int64_t s = 0; s < sets->count; s++) {
        int64_t n = 0;
        for (int64_t i = sets->start[s]; i < sets->start[s + 1]; i++)
            if (w.cell_mark[sets->item[i]] != s + 1) {
                w.cell_mark[sets->item[i]] = s + 1;
                w.queue[n++] = sets->item[i];
            }
        n = widen(&w, n, layers, s + 1);
        cordes_sort(n, w.queue);
        for (int64_t i = 0; i < n; i++)
            CORDES_TRY(push(ctx, &wide, &r, w.queue[i]));
        wide.start[s + 1] = r.used;
    }
    cordes_lists_clear(sets);
    *sets = wide;
    wide = (cordes_lists){0};
done:
    cordes_lists_clear(&wide);
    cordes_lists_clear(&w.touched);
    cordes_lists_clear(&w.stars);
    free(w.queue);
    free(w.cell_mark);
    free(w.vertex_mark);
    return status;
}
