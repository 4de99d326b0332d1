/* From the states to the page, and from pixels back to sites: by scan lines
 * through a mesh's cells, or else by asking the solution where they are. */
#include "view.h"

#include <math.h>

enum {
    CURVE_POINTS = 800, /* at least, however few the pixels */
    BATCH = 1 << 15     /* points that are evaluated at once */
};

static const double curve_aspect = 0.75;

/* A curve stops this part of its axis short of an open end: all the cells up to
 * the cut lie there, and the cut disturbs them. */
static const double open_gap = 0.015;

int view_frame(cordes_context *ctx, view *v, bool to_scale, double inches,
               int dpi)
{
    const cordes_mesh *mesh = v->slice.mesh;
    double side[2] = {1, v->naxis == 1 ? curve_aspect : 1};
    double corner[CORDES_SLICE_MAX][2];
    for (int a = 0; a < 2 && to_scale && v->naxis == 2; a++)
        side[a] = v->axis[a].high - v->axis[a].low;
    for (int a = 0; a < 2; a++) {
        const double share = side[a] / fmax(side[0], side[1]);
        v->pixels[a] =
            (int)ceil(inches * dpi * (share < 0.25 ? 0.5 : share) - 1e-6);
        v->size[a] = 72.0 * v->pixels[a] / dpi;
    }
    if (v->naxis == 1) {
        v->pixels[0] = CORDES_MAX(v->pixels[0], CURVE_POINTS) + 1;
        v->pixels[1] = 1;
    }
    for (int64_t c = 0; mesh && c < mesh->ncell; c++)
        if (view_polygon(v, c, corner))
            return CORDES_OK;
    return mesh ? CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                              "no cell of the mesh is in view")
                : CORDES_OK;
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

/* Set v->site to each pixel's cell. */
static void scan_cells(view *v)
{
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
}

/* The centre of pixel q or, for the one after the last, v->at. */
static cordes_point centre_of(const view *v, int64_t q)
{
    const int64_t across = v->pixels[0];
    const int64_t index[2] = {q % across, v->pixels[1] - 1 - q / across};
    cordes_point point = v->at;
    for (int a = 0; a < (v->naxis == 1 ? 1 : 2) && index[1] >= 0; a++) {
        const scale *s = &v->axis[a];
        const double i = (double)index[a];
        point.x[v->state[a]] =
            v->naxis == 1 ? fmin(scale_value(s, i, v->pixels[a] - 1), s->high)
                          : scale_value(s, i + 0.5, v->pixels[a]);
    }
    return point;
}

cordes_point view_point(const view *v, int64_t site)
{
    return centre_of(v, v->pixel[site]);
}

static bool is_at_open_end(const view *v, const cordes_point *point)
{
    const double gap = open_gap * (v->axis[0].high - v->axis[0].low);
    for (int e = 0; e < 2 && v->naxis == 1 && v->axis[0].kind != SCALE_LOG; e++)
        if (v->open[0][e] &&
            fabs(point->x[v->state[0]] - v->end[0][e]) <
                fmin(gap, fabs(v->at.x[v->state[0]] - v->end[0][e])))
            return true;
    return false;
}

/* Set v->site to 0 for those of the pixels that are in the domain. */
static int locate(cordes_context *ctx, const cordes_solution *solution,
                  int64_t count, view *v)
{
    int status;
    cordes_point *point = CORDES_NEW(ctx, cordes_point, BATCH);
    bool *inside = CORDES_NEW(ctx, bool, BATCH);
    CORDES_NEED(point && inside);
    for (int64_t first = 0; first < count; first += BATCH) {
        const int64_t n = CORDES_MIN(count - first, BATCH);
        for (int64_t i = 0; i < n; i++)
            point[i] = centre_of(v, first + i);
        CORDES_TRY(cordes_solution_locate(ctx, solution, n, point, inside));
        for (int64_t i = 0; i < n; i++)
            v->site[first + i] =
                inside[i] && !is_at_open_end(v, &point[i]) ? 0 : -1;
    }
done:
    free(point);
    free(inside);
    return status;
}

/* Trace the pixels that have a site whose value is positive, or any site if
 * there are no values.  *set is theirs, or NULL if there is none. */
static int trace_pixels(cordes_context *ctx, const view *v, const double *value,
                        bool **set, contour *line)
{
    const int64_t count = (int64_t)v->pixels[0] * v->pixels[1];
    bool any = false;
    *set = CORDES_NEW(ctx, bool, count);
    if (!*set)
        return CORDES_ERROR_MEMORY;
    for (int64_t q = 0; q < count; q++) {
        (*set)[q] = v->site[q] >= 0 && (!value || value[v->site[q]] > 0);
        any |= (*set)[q];
    }
    if (any)
        return v->naxis == 2 ? contour_of_mask(ctx, v->pixels, *set, line)
                             : CORDES_OK;
    free(*set);
    *set = NULL;
    return CORDES_OK;
}

int view_rasterise(cordes_context *ctx, const cordes_solution *solution,
                   view *v)
{
    int status;
    const int64_t count = (int64_t)v->pixels[0] * v->pixels[1];
    const double start = scale_place(&v->axis[0], v->at.x[v->state[0]]);
    const int64_t total =
        count + (v->naxis == 1 && v->has_start && start >= 0 && start <= 1);
    bool *inside = NULL;
    v->site = CORDES_NEW(ctx, int64_t, total);
    v->pixel = CORDES_NEW(ctx, int64_t, total);
    v->cell = v->slice.mesh ? CORDES_NEW(ctx, int64_t, total) : NULL;
    CORDES_NEED(!ctx->status);
    for (int64_t q = 0; q < total; q++)
        v->site[q] = -1;
    if (v->slice.mesh)
        scan_cells(v);
    else
        CORDES_TRY(locate(ctx, solution, total, v));
    for (int64_t q = 0; q < total; q++) {
        if (v->site[q] < 0)
            continue;
        if (v->cell)
            v->cell[v->nsite] = v->site[q];
        v->pixel[v->nsite] = q;
        v->site[q] = v->nsite++;
    }
    v->start = total > count ? v->site[count] : -1;
    if (!v->slice.mesh && v->naxis == 2 &&
        cordes_problem_story(solution->problem)->domain >= 0)
        status = trace_pixels(ctx, v, NULL, &inside, &v->outline);
done:
    free(inside);
    return status;
}

/* A DG solution takes all the sites at once, with the cells that they have. */
int view_sample(cordes_context *ctx, const cordes_solution *solution,
                const view *v, int64_t first, int wanted, int64_t *n,
                cordes_sample *sample)
{
    int status;
    const bool cells = v->cell && !solution->field.grid;
    *n = cells ? v->nsite - first : CORDES_MIN(v->nsite - first, BATCH);
    cordes_site *site = cells ? CORDES_NEW(ctx, cordes_site, *n) : NULL;
    cordes_point *point = cells ? NULL : CORDES_NEW(ctx, cordes_point, *n);
    CORDES_NEED(site || point);
    for (int64_t i = 0; i < *n; i++) {
        const cordes_point p = view_point(v, first + i);
        if (site)
            site[i] =
                (cordes_site){{p.x[0], p.x[1], p.x[2]}, v->cell[first + i]};
        else
            point[i] = p;
    }
    status = site ? cordes_solution_sample(ctx, solution,
                                           &(cordes_sites){*n, *n, site},
                                           wanted, sample)
                  : cordes_solution_evaluate(ctx, solution, *n, point, wanted,
                                             sample);
done:
    free(site);
    free(point);
    return status;
}

int view_mark_stopping(cordes_context *ctx, const double *stop, view *v)
{
    return trace_pixels(ctx, v, stop, &v->stop, &v->stopping);
}

void view_clear(view *v)
{
    free(v->site);
    free(v->pixel);
    free(v->cell);
    free(v->outline.item);
    free(v->stop);
    free(v->stopping.item);
}
