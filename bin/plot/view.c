/* From the mesh to the page, and from pixels back to cells by scan lines. */
#include "view.h"

#include "mesh/geometry.h"

/* The bounding box, with a margin unless the mesh fills it. */
static cordes_box surround(const cordes_mesh *mesh)
{
    cordes_box box = cordes_box_around(mesh, mesh->nvertex, NULL);
    double side[3], share = 0;
    cordes_minus3(box.high, box.low, side);
    for (int64_t c = 0; c < mesh->ncell; c++)
        share += cordes_cell_volume(mesh, c);
    share /= side[0] * side[1] * (mesh->dim == 3 ? side[2] : 1);
    for (int a = 0; share < 0.9999 && a < 3; a++) {
        box.low[a] -= 0.03 * side[a];
        box.high[a] += 0.03 * side[a];
    }
    return box;
}

int view_frame(cordes_context *ctx, view *v, const double *window,
               double inches, int dpi)
{
    const cordes_mesh *mesh = v->slice.mesh;
    const cordes_box box = surround(mesh);
    double side[2], corner[CORDES_SLICE_MAX][2];
    for (int64_t a = 0; a < 2; a++) {
        v->axis[a].low = window ? window[2 * a] : box.low[v->slice.axis[a]];
        v->axis[a].high =
            window ? window[2 * a + 1] : box.high[v->slice.axis[a]];
        side[a] = v->axis[a].high - v->axis[a].low;
    }
    for (int a = 0; a < 2; a++) {
        const double share = side[a] / fmax(side[0], side[1]);
        v->pixels[a] =
            (int)ceil(inches * dpi * (share < 0.25 ? 0.5 : share) - 1e-6);
        v->size[a] = 72.0 * v->pixels[a] / dpi;
    }
    for (int64_t c = 0; c < mesh->ncell; c++)
        if (view_polygon(v, c, corner))
            return CORDES_OK;
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                       "no cell of the mesh is in view");
}

/* Take n points to the page; returns whether their bounding box is in sight. */
static bool to_page(const view *v, int n, double (*p)[2])
{
    bool seen = true;
    for (int a = 0; a < 2; a++) {
        double low = INFINITY, high = -INFINITY;
        for (int i = 0; i < n; i++) {
            const double s = scale_place(&v->axis[a], p[i][a]);
            low = fmin(low, s);
            high = fmax(high, s);
            p[i][a] = v->size[a] * (a ? 1 - s : s);
        }
        seen = seen && high >= 0 && low <= 1;
    }
    return seen;
}

int view_polygon(const view *v, int64_t cell,
                 double corner[CORDES_SLICE_MAX][2])
{
    const int n = cordes_slice_cell(&v->slice, cell, corner);
    return to_page(v, n, corner) ? n : 0;
}

bool view_segment(const view *v, int64_t face, double end[2][2])
{
    return cordes_slice_face(&v->slice, face, end) && to_page(v, 2, end);
}

/* The pixels [range[0], range[1]) along axis a whose centres lie between two
 * places on the page.  Rounding must leave no crack between cells. */
static void cover(const view *v, int a, double low, double high, int range[2])
{
    const double n = v->pixels[a], per_point = n / v->size[a];
    range[0] = (int)fmin(fmax(ceil(low * per_point - 0.5001), 0), n);
    range[1] = (int)fmin(fmax(floor(high * per_point + 0.5001), 0), n);
}

/* Give the cell the pixels of row j that its polygon covers. */
static void scan_row(view *v, int64_t cell, int n, double (*corner)[2], int j)
{
    const double y = (j + 0.5) * v->size[1] / v->pixels[1];
    const double slack = 2e-4 * v->size[1] / v->pixels[1];
    double low = INFINITY, high = -INFINITY;
    int range[2];
    for (int i = 0; i < n; i++) {
        const double *p = corner[i], *q = corner[(i + 1) % n];
        if (y < fmin(p[1], q[1]) - slack || y > fmax(p[1], q[1]) + slack)
            continue;
        const double s = p[1] == q[1] ? 0 : (y - p[1]) / (q[1] - p[1]);
        const double x = p[0] + fmin(fmax(s, 0), 1) * (q[0] - p[0]);
        low = fmin(low, x);
        high = fmax(high, x);
    }
    cover(v, 0, low, high, range);
    for (int i = range[0]; i < range[1]; i++)
        v->site[(int64_t)j * v->pixels[0] + i] = cell;
}

int view_rasterise(cordes_context *ctx, view *v)
{
    int status;
    const int64_t across = v->pixels[0], count = across * v->pixels[1];
    v->site = CORDES_NEW(ctx, int64_t, count);
    CORDES_NEED(v->site);
    for (int64_t q = 0; q < count; q++)
        v->site[q] = -1;

    /* Each pixel's cell, */
    for (int64_t c = 0; c < v->slice.mesh->ncell; c++) {
        double corner[CORDES_SLICE_MAX][2], low = INFINITY, high = -INFINITY;
        const int n = view_polygon(v, c, corner);
        int rows[2];
        for (int i = 0; i < n; i++) {
            low = fmin(low, corner[i][1]);
            high = fmax(high, corner[i][1]);
        }
        cover(v, 1, low, high, rows);
        for (int j = rows[0]; j < rows[1]; j++)
            scan_row(v, c, n, corner, j);
    }

    /* and then its site. */
    for (int64_t q = 0; q < count; q++) {
        const int64_t index[2] = {q % across, v->pixels[1] - 1 - q / across};
        cordes_site site = {.cell = v->site[q]};
        if (site.cell < 0)
            continue;
        for (int a = 0; a < 2; a++) {
            const scale *s = &v->axis[a];
            site.x[v->slice.axis[a]] = s->low + (s->high - s->low) *
                                                    ((double)index[a] + 0.5) /
                                                    v->pixels[a];
        }
        site.x[v->slice.axis[2]] = v->slice.level;
        v->site[q] = v->sites.n;
        CORDES_TRY(cordes_sites_add(ctx, &v->sites, site));
    }
done:
    return status;
}

void view_clear(view *v)
{
    free(v->site);
    free(v->sites.item);
}
