/* Point location: a bounding-box tree finds candidate cells, which are then
 * tested against their facets. */
#include "mesh/sites.h"

#include "base/threads.h"
#include "mesh/tree.h"

int cordes_sites_add(cordes_context *ctx, cordes_sites *sites, cordes_site site)
{
    if (CORDES_RESERVE(ctx, sites->item, sites->capacity, sites->n + 1))
        return CORDES_ERROR_MEMORY;
    sites->item[sites->n++] = site;
    return CORDES_OK;
}

/* How far outside a cell a point may lie. */
static double cell_tolerance(const cordes_hull *hull)
{
    return cordes_tolerance(hull->width, hull->magnitude) +
           fmax(hull->protrusion, 0);
}

static void locate(const cordes_tree *tree, const cordes_hull *hull,
                   int64_t *found, cordes_site *site)
{
    const double *x = site->x;
    const cordes_box box = {{x[0], x[1], x[2]}, {x[0], x[1], x[2]}};
    const int64_t count = cordes_tree_collect(tree, &box, found);
    double least = INFINITY;
    site->cell = -1;
    for (int64_t k = 0; k < count; k++) {
        const int64_t c = found[k];
        const double height = cordes_hull_height(&hull[c], x);
        if (height <= cell_tolerance(&hull[c]) &&
            (height < least || (height == least && c < site->cell))) {
            least = height;
            site->cell = c;
        }
    }
}

int cordes_sites_locate(cordes_context *ctx, const cordes_mesh *mesh,
                        int64_t first, cordes_sites *sites)
{
    int status;
    const int64_t ncell = mesh->ncell;
    cordes_tree tree = {0};
    cordes_hull *hull = CORDES_NEW(ctx, cordes_hull, ncell);
    const int64_t stride = ncell + 8; /* threads share no cache line */
    int64_t *found = CORDES_NEW(ctx, int64_t, stride * cordes_thread_count());
    CORDES_NEED(hull && found);
    for (int64_t c = 0; c < ncell; c++) {
        cordes_cell_hull(mesh, c, &hull[c]);
        CORDES_TRY(cordes_tree_add(ctx, &tree,
                                   cordes_box_widen(cordes_cell_box(mesh, c),
                                                    cell_tolerance(&hull[c])),
                                   c));
    }
    CORDES_TRY(cordes_tree_build(ctx, &tree));
    CORDES_OMP(parallel for schedule(dynamic, 4096))
    for (int64_t i = first; i < sites->n; i++)
        locate(&tree, hull, found + stride * cordes_thread_index(),
               &sites->item[i]);
done:
    cordes_tree_clear(&tree);
    free(hull);
    free(found);
    return status;
}
