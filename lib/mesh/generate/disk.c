/* The unit disk, as rings of triangles or as a square inside a ring of
 * quadrilaterals. */
#include "mesh/build.h"
#include "mesh/generate/generate.h"

#include <math.h>

/* Ring r has 6 r vertices.  This is the i-th, counted round from the x axis. */
static int64_t on_ring(int64_t r, int64_t i)
{
    return r == 0 ? 0 : 1 + 3 * r * (r - 1) + i % (6 * r);
}

/* A hexagon of equilateral triangles, with its rings bent into circles. */
static void add_triangles(cordes_mesh *m, int64_t rings)
{
    cordes_draft_vertex(m, 0, 0, 0);
    for (int64_t r = 1; r <= rings; r++)
        for (int64_t i = 0; i < 6 * r; i++) {
            const double radius = (double)r / (double)rings;
            const double angle = M_PI * (double)i / (double)(3 * r);
            const int64_t j = i - i / r; /* the vertex inside edge i */
            const int64_t v[4] = {on_ring(r, i), on_ring(r, i + 1),
                                  on_ring(r - 1, j), on_ring(r - 1, j + 1)};
            cordes_draft_vertex(m, radius * cos(angle), radius * sin(angle), 0);
            cordes_draft_cell(m, CORDES_TRIANGLE, v);
            if ((i + 1) % r)
                cordes_draft_cell(m, CORDES_TRIANGLE, v + 1);
        }
}

/* The square has (n + 1)^2 vertices, and each ring around it 4 n.  This is the
 * i-th of ring r, counted from the lower left; ring 0 is the square's edge. */
static int64_t around(int64_t n, int64_t r, int64_t i)
{
    i %= 4 * n;
    if (r > 0)
        return (n + 1) * (n + 1) + (r - 1) * 4 * n + i;
    const int64_t t = i % n, x[4] = {t, n, n - t, 0}, y[4] = {0, t, n, n - t};
    return y[i / n] * (n + 1) + x[i / n];
}

/* The square's sides curve outwards, so that the angles at its corners are near
 * 120 degrees. */
static void add_quadrilaterals(cordes_mesh *m, int64_t n, int64_t rings)
{
    for (int64_t j = 0; j <= n; j++)
        for (int64_t i = 0; i <= n; i++) {
            const double s = (double)(2 * i - n) / (double)n;
            const double t = (double)(2 * j - n) / (double)n;
            const int64_t v =
                cordes_draft_vertex(m, 0.5 * s * (1 - 0.12 * t * t),
                                    0.5 * t * (1 - 0.12 * s * s), 0);
            if (i < n && j < n)
                cordes_draft_cell(m, CORDES_QUADRILATERAL,
                                  (int64_t[]){v, v + 1, v + n + 2, v + n + 1});
        }
    for (int64_t r = 1; r <= rings; r++)
        for (int64_t i = 0; i < 4 * n; i++) {
            const double *x = m->x[around(n, 0, i)];
            const double t = (double)r / (double)rings;
            const double angle = M_PI * ((double)i / (double)(2 * n) - 0.75);
            cordes_draft_vertex(m, (1 - t) * x[0] + t * cos(angle),
                                (1 - t) * x[1] + t * sin(angle), 0);
            cordes_draft_cell(m, CORDES_QUADRILATERAL,
                              (int64_t[]){around(n, r - 1, i), around(n, r, i),
                                          around(n, r, i + 1),
                                          around(n, r - 1, i + 1)});
        }
}

int cordes_mesh_disk(cordes_context *ctx, int64_t n, cordes_cell_type type,
                     cordes_mesh **mesh)
{
    int status;
    *mesh = NULL;
    if (n < 1 || cordes_shapes[type].dim != 2)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "a disk takes triangles or quadrilaterals, at least "
                           "1 across");
    CORDES_TRY(cordes_mesh_check_size(ctx, 1.5 * (double)n * (double)n));
    const int64_t half = (n + 1) / 2, rings = (half + 1) / 2;
    const int64_t ncell =
        type == CORDES_TRIANGLE ? 6 * half * half : half * (half + 4 * rings);
    CORDES_TRY(cordes_draft_create(ctx, 2, ncell + 2 * half + 1, ncell,
                                   4 * ncell, mesh));
    if (type == CORDES_TRIANGLE)
        add_triangles(*mesh, half);
    else
        add_quadrilaterals(*mesh, half, rings);
    CORDES_TRY(cordes_draft_finish(ctx, CORDES_DRAFT_CONFORMING, mesh));
done:
    return status;
}
