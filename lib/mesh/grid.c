/* Recognising a tensor grid: take its lines from the cells along the edges at
 * the low corner, then check every vertex, cell and boundary face against
 * them. */
#include "mesh/grid.h"

#include "mesh/geometry.h"

void cordes_grid_clear(cordes_grid *grid)
{
    for (int a = 0; a < 3; a++)
        free(grid->line[a]);
    free(grid->at);
    free(grid->box);
    *grid = (cordes_grid){0};
}

static int by_start(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* The lines across axis a, if the mesh is a grid. */
static int find_lines(cordes_context *ctx, const cordes_mesh *mesh,
                      const cordes_box *bounds, int a, cordes_grid *grid)
{
    double(*span)[2] = NULL;
    int64_t count = 0, capacity = 0, n = 0;
    int status;
    for (int64_t f = 0; f < mesh->nface; f++) {
        if (mesh->face[f].cell[1] >= 0)
            continue;
        const cordes_box box = cordes_cell_box(mesh, mesh->face[f].cell[0]);
        bool on_edge = true;
        for (int b = 0; b < mesh->dim; b++)
            on_edge &= b == a || box.low[b] - bounds->low[b] <
                                     1e-3 * (box.high[b] - box.low[b]);
        if (on_edge) {
            CORDES_TRY(CORDES_RESERVE(ctx, span, capacity, count + 1));
            span[count][0] = box.low[a];
            span[count++][1] = box.high[a];
        }
    }
    double *line = grid->line[a] = CORDES_NEW(ctx, double, count + 1);
    CORDES_NEED(line);
    line[0] = bounds->low[a];
    if (count > 0)
        qsort(span, (size_t)count, sizeof *span, by_start);
    for (int64_t i = 0; i < count; i++)
        if ((span[i][0] + span[i][1]) / 2 > line[n])
            line[++n] = span[i][1];
    grid->n[a] = n;
done:
    free(span);
    return status;
}

/* The one of line[0 .. n] that x lies on, or -1; `guess` is tried first. */
static int64_t snap(const double *line, int64_t n, double x, int64_t guess)
{
    if (line[guess] == x)
        return guess;
    if (guess < n && line[guess + 1] == x)
        return guess + 1;
    int64_t low = 0, high = n;
    while (high - low > 1) {
        const int64_t mid = (low + high) / 2;
        *(line[mid] <= x ? &low : &high) = mid;
    }
    const int64_t i = x - line[low] < line[high] - x ? low : high;
    const double gap = CORDES_MIN(i > 0 ? line[i] - line[i - 1] : DBL_MAX,
                                  i < n ? line[i + 1] - line[i] : DBL_MAX);
    return fabs(x - line[i]) <= cordes_tolerance(gap, fabs(x)) ? i : -1;
}

/* The least and the greatest line across axis a through n vertices. */
static void range(const cordes_grid *grid, int n, const int64_t *v, int a,
                  int32_t *low, int32_t *high)
{
    *low = *high = grid->at[v[0]][a];
    for (int i = 1; i < n; i++) {
        *low = CORDES_MIN(*low, grid->at[v[i]][a]);
        *high = CORDES_MAX(*high, grid->at[v[i]][a]);
    }
}

/* Fill at[] and box[], and say whether the mesh fits the lines. */
static bool fits(const cordes_mesh *mesh, cordes_grid *grid)
{
    int64_t last[3] = {0};
    int32_t low, high;
    for (int64_t v = 0; v < mesh->nvertex; v++)
        for (int a = 0; a < mesh->dim; a++) {
            last[a] = snap(grid->line[a], grid->n[a], mesh->x[v][a], last[a]);
            if (last[a] < 0)
                return false;
            grid->at[v][a] = (int32_t)last[a];
        }
    for (int64_t k = 0; k < mesh->ncell; k++)
        for (int a = 0; a < mesh->dim; a++) {
            range(grid, cordes_cell_shape(mesh, k)->nvertex,
                  cordes_cell_vertices(mesh, k), a, &low, &high);
            if (high != low + 1)
                return false;
            grid->box[k][a] = low;
        }
    /* If no boundary face lies inside the bounding box, the cells fill it. */
    for (int64_t f = 0; f < mesh->nface; f++) {
        bool outer = mesh->face[f].cell[1] >= 0;
        for (int a = 0; !outer && a < mesh->dim; a++) {
            int64_t v[4];
            range(grid, cordes_face_vertices(mesh, f, v), v, a, &low, &high);
            outer = high == 0 || low == grid->n[a];
        }
        if (!outer)
            return false;
    }
    return true;
}

int cordes_grid_find(cordes_context *ctx, const cordes_mesh *mesh,
                     cordes_grid *grid)
{
    const cordes_box bounds = cordes_box_around(mesh, mesh->nvertex, NULL);
    double crossings = 1;
    bool found = false;
    int status = CORDES_OK;
    *grid = (cordes_grid){.n = {1, 1, 1}};
    for (int a = 0; a < mesh->dim; a++) {
        CORDES_TRY(find_lines(ctx, mesh, &bounds, a, grid));
        if (grid->n[a] < 1 || grid->n[a] >= INT32_MAX)
            goto done;
        crossings *= (double)(grid->n[a] + 1);
    }
    if (crossings != (double)mesh->nvertex)
        goto done;
    grid->at = cordes_calloc(ctx, mesh->nvertex, sizeof *grid->at);
    grid->box = cordes_calloc(ctx, mesh->ncell, sizeof *grid->box);
    CORDES_NEED(grid->at && grid->box);
    found = fits(mesh, grid);
done:
    if (!found)
        cordes_grid_clear(grid);
    return status;
}
