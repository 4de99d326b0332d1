/* Disks, polygons, and splitting cells into other types. */
#include "facts.h"

#include "mesh/split.h"

/* The least angle of any cell, in degrees; and 180 less the greatest. */
static double worst_angle(const cordes_mesh *m)
{
    double worst = 90;
    for (int64_t k = 0; k < m->ncell; k++) {
        const int n = cordes_cell_shape(m, k)->nvertex;
        const int64_t *v = cordes_cell_vertices(m, k);
        for (int i = 0; i < n; i++) {
            double a[3], b[3];
            cordes_minus3(m->x[v[(i + 1) % n]], m->x[v[i]], a);
            cordes_minus3(m->x[v[(i + n - 1) % n]], m->x[v[i]], b);
            cordes_normalise3(a);
            cordes_normalise3(b);
            worst = fmin(worst, acos(fabs(cordes_dot3(a, b))) * 180 / M_PI);
        }
    }
    return worst;
}

/* V - E + F = 1 */
static bool is_simply_connected(const cordes_mesh *m)
{
    return m->nvertex - m->nface + m->ncell == 1;
}

static void test_disk(cordes_cell_type type)
{
    bool good = true;
    double worst = 90;
    for (int n = 1; n < 40; n += 1 + n / 4) {
        cordes_mesh *m;
        MUST(cordes_mesh_disk(ctx, n, type, &m));
        const int sides = (type == CORDES_TRIANGLE ? 6 : 4) * ((n + 1) / 2);
        good &= fills(m, sides * sin(2 * M_PI / sides) / 2,
                      2 * sides * sin(M_PI / sides)) &&
                is_simply_connected(m) && !cordes_mesh_check_convex(ctx, m);
        worst = fmin(worst, worst_angle(m));
        cordes_mesh_free(m);
    }
    check(good && worst > 40, "%s: a disk is a regular polygon; angles %.1f",
          cordes_shapes[type].name, worst);
}

/* Mesh a polygon; return its worst angle, or 0 if the mesh does not fill it. */
static double polygon_angle(int64_t ncorner, const double *x, int64_t n,
                            cordes_cell_type type)
{
    double area = 0, perimeter = 0;
    for (int64_t i = 0; i < ncorner; i++) {
        const double *a = x + 2 * i, *b = x + 2 * ((i + 1) % ncorner);
        area += (a[0] * b[1] - a[1] * b[0]) / 2;
        perimeter += hypot(a[0] - b[0], a[1] - b[1]);
    }
    cordes_mesh *m;
    MUST(cordes_mesh_polygon(ctx, ncorner, x, n, type, &m));
    const double angle = fills(m, fabs(area), perimeter) &&
                                 is_simply_connected(m) && m->ncell < 20000
                             ? worst_angle(m)
                             : 0;
    cordes_mesh_free(m);
    return angle;
}

static void test_polygons(void)
{
    const cordes_cell_type tri = CORDES_TRIANGLE;
    const double ell[] = {0, 0, 1, 0, 2, 0, 2, 1, 1, 1, 1, 2, 0, 2};
    const double strip[] = {0, 0, 0, 1, 100, 1, 100, 0};
    const double wedge[] = {0, 0, 1, 0, 1, 0.05};
    check(polygon_angle(7, ell, 20, tri) > 26, "an L, with a straight corner");
    check(polygon_angle(7, ell, 20, CORDES_QUADRILATERAL) > 26, "in quads");
    check(polygon_angle(4, strip, 2, tri) > 26, "a clockwise strip");
    check(polygon_angle(3, wedge, 6, tri) > 2.86, "a wedge of 2.862 degrees");
    uint64_t seed = 9;
    double worst = 90;
    for (int trial = 0; trial < 40; trial++) {
        const int n = 6 + trial % 9;
        double x[14][2];
        for (int i = 0; i < n; i++) {
            const double angle = 2 * M_PI * (i + 0.7 * uniform(&seed)) / n;
            const double r = 1 + (trial % 2 ? 0.2 * uniform(&seed) : 0);
            x[i][0] = r * cos(angle);
            x[i][1] = r * sin(angle);
        }
        worst = fmin(worst, polygon_angle(n, x[0], 1 + trial / 4, tri));
    }
    check(worst > 26, "random polygons: angles %.1f", worst);

    cordes_mesh *m;
    const double tie[] = {0, 0, 1, 1, 1, 0, 0, 1}, flat[] = {0, 0, 1, 1, 2, 2};
    check_fails(ctx, cordes_mesh_polygon(ctx, 4, tie, 4, tri, &m), "crosses");
    check_fails(ctx, cordes_mesh_polygon(ctx, 3, flat, 4, tri, &m), "touches");
    check_fails(ctx, cordes_mesh_polygon(ctx, 7, ell, INT64_MAX, tri, &m),
                "GB");
}

/* Splitting gives a conforming mesh of the box with n cells, if n > 0. */
static bool splits(const cordes_mesh *m, cordes_cell_type type, int64_t n)
{
    cordes_mesh *s;
    MUST(cordes_mesh_split(ctx, m, type, &s));
    const bool good = cordes_mesh_is_all(s, type) && fills_unit_box(s) &&
                      (n == 0 || s->ncell == n) &&
                      cordes_mesh_has_hanging(s) == cordes_mesh_has_hanging(m);
    cordes_mesh_free(s);
    return good;
}

static void test_split(cordes_cell_type type)
{
    static const int simplices[] = {1, 2, 1, 6, 3, 2};
    static const int cubes[] = {3, 4, 4, 8, 6, 8};
    const char *name = cordes_shapes[type].name;
    cordes_mesh *m = unit_box(type, 4, 4, 4);
    const cordes_cell_type simplex =
        m->dim == 2 ? CORDES_TRIANGLE : CORDES_TETRAHEDRON;
    const cordes_cell_type cube =
        m->dim == 2 ? CORDES_QUADRILATERAL : CORDES_HEXAHEDRON;
    uint64_t seed = 6;
    check(splits(m, simplex, simplices[type] * m->ncell), "%s to simplices",
          name);
    check(splits(m, cube, cubes[type] * m->ncell), "%s to cubes", name);
    if (type == cube) {
        cordes_mesh *local = unit_box(type, 2, 2, 2);
        refine_some(&local, 0.5, &seed);
        check(cordes_mesh_has_hanging(local) && splits(local, simplex, 0),
              "%s with hanging nodes to simplices", name);
        cordes_mesh_free(local);
    }
    for (int64_t v = 0; v < m->nvertex; v++)
        for (int a = 0; a < m->dim; a++)
            if (m->x[v][a] > 0 && m->x[v][a] < 1)
                m->x[v][a] += 0.12 * (uniform(&seed) - 0.5);
    check(splits(m, simplex, 0) && splits(m, cube, 0), "%s, warped", name);
    cordes_mesh_free(m);
}

int main(void)
{
    test_disk(CORDES_TRIANGLE);
    test_disk(CORDES_QUADRILATERAL);
    test_polygons();
    for (int t = 0; t < CORDES_CELL_TYPES; t++)
        test_split((cordes_cell_type)t);
    return check_done();
}
