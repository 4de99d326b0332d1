/* The public constructors of a mesh. */
#include "api/api.h"

#include "base/text.h"
#include "driver/discretise.h"
#include "mesh/build.h"
#include "mesh/generate/generate.h"

static int check_dimension(cordes_context *ctx, int dim)
{
    return dim == 2 || dim == 3
               ? CORDES_OK
               : CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                             "a mesh has 2 or 3 dimensions, not %d", dim);
}

int cordes_mesh_new_box(cordes_context *ctx, int dim, const double *low,
                        const double *high, const int64_t *n, const char *cells,
                        cordes_mesh **mesh)
{
    static const cordes_cell_type type[2][2] = {
        {CORDES_QUADRILATERAL, CORDES_TRIANGLE},
        {CORDES_HEXAHEDRON, CORDES_TETRAHEDRON}};
    const char *words = dim == 2 ? "quad|tri" : "hex|tet";
    const int kind = cells ? cordes_word_index(words, cells) : 0;
    double from[3] = {0}, to[3] = {0};
    int64_t count[3] = {1, 1, 1};
    if (mesh)
        *mesh = NULL;
    CORDES_ENTER(ctx, low && high && n && mesh);
    if (check_dimension(ctx, dim))
        return CORDES_ERROR_USAGE;
    if (kind < 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "the cells in %dD are %s, not '%s'", dim, words,
                           cells);
    for (int a = 0; a < dim; a++) {
        from[a] = low[a];
        to[a] = high[a];
        count[a] = n[a];
    }
    return cordes_mesh_box(ctx, dim, from, to, count, type[dim - 2][kind],
                           mesh);
}

static int find_type(cordes_context *ctx, int dim, int64_t cell,
                     int64_t nvertex, cordes_cell_type *type)
{
    for (int t = 0; t < CORDES_CELL_TYPES; t++)
        if (cordes_shapes[t].dim == dim &&
            cordes_shapes[t].nvertex == nvertex) {
            *type = (cordes_cell_type)t;
            return CORDES_OK;
        }
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                       "cell %lld has %lld vertices, as no type in %dD does",
                       (long long)cell, (long long)nvertex, dim);
}

int cordes_mesh_new(cordes_context *ctx, int dim, int64_t nvertex,
                    const double *x, int64_t ncell, const int64_t *start,
                    const int64_t *vertex, cordes_mesh **mesh)
{
    int status;
    if (mesh)
        *mesh = NULL;
    CORDES_ENTER(ctx,
                 nvertex >= 0 && x && ncell >= 0 && start && vertex && mesh);
    cordes_cell_type *type = CORDES_NEW(ctx, cordes_cell_type, ncell);
    CORDES_NEED(type);
    CORDES_TRY(check_dimension(ctx, dim));
    CORDES_TRY(cordes_check_lists(ctx, "cell", ncell, start, vertex, nvertex));
    for (int64_t k = 0; k < ncell; k++)
        CORDES_TRY(find_type(ctx, dim, k, start[k + 1] - start[k], &type[k]));
    status =
        cordes_mesh_create(ctx, dim, nvertex, x, ncell, type, vertex, mesh);
done:
    free(type);
    return status;
}

int cordes_mesh_new_from_file(cordes_context *ctx, const char *path,
                              cordes_mesh **mesh)
{
    cordes_bundle *bundle;
    if (mesh)
        *mesh = NULL;
    CORDES_ENTER(ctx, path && mesh);
    int status = cordes_bundle_read(ctx, 1, &path, &bundle);
    if (!status)
        status = cordes_load_mesh(ctx, bundle, mesh);
    cordes_bundle_free(bundle);
    return status;
}
