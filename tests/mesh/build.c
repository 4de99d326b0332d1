/* Building meshes: counts, faces, convexity, and what is refused. */
#include "facts.h"

#define TRI CORDES_TRIANGLE
#define QUAD CORDES_QUADRILATERAL

static void test_boxes(void)
{
    /* Faces of the 3 x 4 (x 2) grid: the boxes', cut, and inner ones. */
    static const int64_t ncell[] = {24, 12, 144, 24, 48};
    static const int64_t nface[] = {31 + 12, 31, 2 * 98 + 6 * 24, 98,
                                    98 + 36 + 24};
    for (int t = 0; t < CORDES_PYRAMID; t++) {
        cordes_mesh *m = unit_box((cordes_cell_type)t, 3, 4, 2);
        const char *name = cordes_shapes[t].name;
        check(m->ncell == ncell[t] && m->nface == nface[t] &&
                  m->nvertex == (m->dim == 2 ? 20 : 60),
              "%s grid: counts", name);
        check(fills_unit_box(m), "%s grid: fills the box", name);
        check(!cordes_mesh_check_convex(ctx, m), "%s grid: convex", name);
        bool forward = true;
        for (int64_t f = 0; f < m->nface; f++) {
            double normal[3];
            cordes_face_normal(m, f, normal);
            forward &=
                m->face[f].cell[1] < 0 || cordes_generic_component(normal) > 0;
        }
        check(forward, "%s grid: parallel faces point one way", name);
        cordes_mesh *copy = moved(m, 1, 0, 1, 0),
                    *mirror = moved(m, -1, 0, 1, 0);
        check(cordes_cell_fingerprint(m, 0) ==
                      cordes_cell_fingerprint(copy, 0) &&
                  cordes_cell_fingerprint(m, 0) !=
                      cordes_cell_fingerprint(mirror, 0),
              "%s grid: the fingerprint tells a copy from another mesh", name);
        check(fills_unit_box(mirror), "%s grid: a mirror image is oriented",
              name);
        cordes_mesh_free(m);
        cordes_mesh_free(copy);
        cordes_mesh_free(mirror);
    }
    cordes_mesh *m = unit_box(CORDES_HEXAHEDRON, 2, 4, 4);
    double c[3];
    cordes_cell_centre(m, 1 + 2 * (2 + 4 * 3), c);
    check(c[0] == 0.75 && c[1] == 0.625 && c[2] == 0.875, "x runs fastest");
    check_near(cordes_cell_diameter(m, 0), sqrt(0.375), 1e-15, "diameter");
    cordes_mesh_free(m);
    const double low[3] = {0}, high[3] = {1, 1, 1};
    const int64_t huge[3] = {INT64_MAX, INT64_MAX, 1}, one[3] = {1, 1, 1};
    check_fails(ctx, cordes_mesh_box(ctx, 2, low, high, huge, QUAD, &m), "GB");
    check_fails(ctx, cordes_mesh_box(ctx, 2, high, low, one, QUAD, &m),
                "from low to high");
    check_fails(ctx, cordes_mesh_box(ctx, 3, low, high, one, QUAD, &m),
                "3D grid");
}

/* Build n cells of one type on the 5 x 5 lattice, whose point (x, y) is number
 * 10 x + y, and check that the domain is convex. */
static int on_lattice(cordes_cell_type type, int64_t n, const int64_t *vertex)
{
    const cordes_cell_type types[] = {type, type, type, type, type, type};
    double x[45][2];
    for (int v = 0; v < 45; v++) {
        x[v][0] = floor(v / 10.0);
        x[v][1] = v % 10;
    }
    cordes_mesh *m;
    int status = cordes_mesh_create(ctx, 2, 45, &x[0][0], n, types, vertex, &m);
    if (!status)
        status = cordes_mesh_check_convex(ctx, m);
    cordes_mesh_free(m);
    return status;
}

static void test_refusals(void)
{
    static const struct {
        cordes_cell_type type;
        int64_t n, vertex[16];
        const char *words;
    } bad[] = {{TRI, 0, {0}, "no cells"},
               {TRI, 1, {0, 10, 45}, "has vertex 45"},
               {CORDES_PRISM, 1, {0}, "not of a 2D type"},
               {TRI, 1, {0, 11, 22}, "triangle at (1, 1) is degenerate"},
               {QUAD, 1, {0, 10, 10, 1}, "vertices coincide"},
               {QUAD, 1, {0, 40, 11, 4}, "is not convex, or"},
               {QUAD, 1, {0, 10, 1, 11}, "out of order"},
               {TRI, 2, {0, 10, 1, 10, 0, 1}, "duplicate"},
               {TRI, 2, {0, 20, 2, 0, 20, 22}, "overlaps"},
               {TRI, 3, {1, 21, 12, 1, 21, 10, 1, 21, 13}, "overlaps"},
               {QUAD, 2, {0, 40, 44, 4, 11, 21, 22, 12}, "overlaps"},
               {QUAD, 2, {0, 20, 22, 2, 11, 31, 33, 13}, "overlaps"},
               {QUAD, 2, {0, 10, 12, 2, 11, 21, 23, 13}, "meet in part"},
               {QUAD, 2, {0, 10, 12, 2, 10, 20, 21, 11}, "cover only in part"},
               {QUAD, 2, {0, 10, 11, 1, 20, 30, 31, 21}, "no path"},
               {QUAD, 2, {0, 10, 11, 1, 11, 21, 22, 12}, "no path"},
               {QUAD,
                3,
                {0, 10, 11, 1, 10, 20, 21, 11, 1, 11, 12, 2},
                "inwards at (1, 1)"}};
    for (int i = 0; i < CORDES_LENGTH(bad); i++)
        check_fails(ctx, on_lattice(bad[i].type, bad[i].n, bad[i].vertex),
                    bad[i].words);
    check(
        !on_lattice(QUAD, 3,
                    (int64_t[]){0, 10, 13, 3, 10, 20, 21, 11, 11, 21, 23, 13}),
        "a node may hang anywhere on an edge");

    cordes_mesh *m = unit_box(CORDES_HEXAHEDRON, 2, 2, 2), *bent;
    m->x[13][0] += 0.01;
    check_fails(ctx,
                cordes_mesh_create(ctx, 3, 27, &m->x[0][0], 8, m->type,
                                   m->cell_vertices.item, &bent),
                "--cells tet");
    m->x[13][0] = NAN;
    check_fails(ctx,
                cordes_mesh_create(ctx, 3, 27, &m->x[0][0], 8, m->type,
                                   m->cell_vertices.item, &bent),
                "coordinate");
    cordes_mesh_free(m);
}

/* A slight dent, at any scale. */
static void test_dent(void)
{
    cordes_mesh *m = unit_box(CORDES_TETRAHEDRON, 2, 2, 2);
    m->x[4][2] = 1e-3;
    for (int i = -1; i <= 1; i++) {
        cordes_mesh *dented = moved(m, 1, 0.3, pow(1e3, i), i ? 0 : 1e6);
        check_fails(ctx, cordes_mesh_check_convex(ctx, dented), "inwards");
        cordes_mesh_free(dented);
    }
    cordes_mesh_free(m);
}

/* Cells that each have their own copies of their vertices. */
static void test_unshared(void)
{
    cordes_mesh *m = unit_box(CORDES_TETRAHEDRON, 2, 2, 2), *glued;
    double x[192][3];
    int64_t vertex[192];
    uint64_t seed = 1;
    for (int i = 0; i < 192; i++) {
        vertex[i] = i;
        for (int a = 0; a < 3; a++)
            x[i][a] =
                m->x[m->cell_vertices.item[i]][a] + 1e-12 * uniform(&seed);
    }
    MUST(cordes_mesh_create(ctx, 3, 192, x[0], 48, m->type, vertex, &glued));
    check(glued->nvertex == 27 && glued->nface == m->nface &&
              fills_unit_box(glued),
          "coincident vertices are merged");
    cordes_mesh_free(glued);
    cordes_mesh_free(m);
}

/* A hexahedron under two prisms, whose triangles halve its top. */
static void test_halved_facet(void)
{
    cordes_mesh *grid = unit_box(CORDES_HEXAHEDRON, 1, 1, 2), *m;
    const cordes_cell_type type[] = {CORDES_HEXAHEDRON, CORDES_PRISM,
                                     CORDES_PRISM};
    const int64_t vertex[] = {0, 1, 3, 2,  4, 5, 7, 6, 4,  5,
                              7, 8, 9, 11, 4, 7, 6, 8, 11, 10};
    uint64_t seed = 1;
    MUST(cordes_mesh_create(ctx, 3, 12, grid->x[0], 3, type, vertex, &m));
    check(m->nface == 14 && fills_unit_box(m), "two triangles meet a square");
    refine_some(&m, 1, &seed);
    check(m->nvertex == 45 && fills_unit_box(m), "and do so after refinement");
    cordes_mesh_free(m);
    cordes_mesh_free(grid);
}

/* Many cells at one vertex. */
static void test_fan(void)
{
    enum { N = 200 };
    double x[N + 1][2] = {{0}};
    int64_t vertex[N][3];
    cordes_cell_type type[N];
    for (int i = 0; i < N; i++) {
        x[i + 1][0] = cos(2 * M_PI * i / N);
        x[i + 1][1] = sin(2 * M_PI * i / N);
        type[i] = TRI;
        memcpy(vertex[i], (int64_t[]){0, i + 1, (i + 1) % N + 1},
               sizeof *vertex);
    }
    cordes_mesh *m;
    MUST(cordes_mesh_create(ctx, 2, N + 1, x[0], N, type, vertex[0], &m));
    check(fills(m, N * sin(2 * M_PI / N) / 2, 2 * N * sin(M_PI / N)) &&
              !cordes_mesh_check_convex(ctx, m),
          "a fan fills its polygon");
    cordes_mesh_free(m);
}

int main(void)
{
    test_boxes();
    test_refusals();
    test_dent();
    test_unshared();
    test_halved_facet();
    test_fan();
    return check_done();
}
