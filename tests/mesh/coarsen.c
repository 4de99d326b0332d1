/* The coarser meshes of grids. */
#include "facts.h"

/* One step gives a nested mesh of n cells of this type; or none, if n = 0. */
static bool coarsens_to(cordes_mesh *m, int64_t n, cordes_cell_type type)
{
    int64_t *parent = zeros(m->ncell, sizeof *parent);
    cordes_mesh *c;
    MUST(cordes_mesh_coarsen(ctx, m, &c, parent));
    const bool good =
        c ? c->ncell == n && c->type[0] == type && is_nested(m, c, parent) : !n;
    cordes_mesh_free(c);
    cordes_mesh_free(m);
    free(parent);
    return good;
}

/* Random lines and counts, and a mirror image to upset the numbering. */
static void test_random_grids(void)
{
    uint64_t seed = 5;
    bool good = true;
    for (int trial = 0; trial < 60; trial++) {
        const cordes_cell_type type = (cordes_cell_type)(trial % 5);
        const int dim = cordes_shapes[type].dim;
        double line[3][20] = {{0}};
        int64_t n[3];
        for (int a = 0; a < 3; a++) {
            n[a] = 1 + (int)(uniform(&seed) * (dim == 2 ? 19 : 6));
            for (int i = 0; i < n[a]; i++)
                line[a][i + 1] = line[a][i] + pow(1e-3, uniform(&seed));
        }
        cordes_mesh *m;
        MUST(cordes_mesh_tensor(ctx, dim,
                                (const double *[]){line[0], line[1], line[2]},
                                n, type, &m));
        good &=
            count_levels(moved(m, -1, 0, pow(1e3, trial % 3 - 1), 1), 1) >= 0;
        cordes_mesh_free(m);
    }
    check(good, "any grid coarsens through nested meshes to one cell");
}

int main(void)
{
    const cordes_cell_type tri = CORDES_TRIANGLE, quad = CORDES_QUADRILATERAL;
    const cordes_cell_type tet = CORDES_TETRAHEDRON, hex = CORDES_HEXAHEDRON;
    check(count_levels(unit_box(quad, 32, 32, 1), 1) == 5, "32 halves 5 times");
    check(count_levels(unit_box(quad, 34, 34, 1), 1) == 6,
          "34, 17, 9, 5, 3, 2, 1");
    check(coarsens_to(unit_box(hex, 5, 4, 3), 12, hex), "odd counts");
    check(coarsens_to(unit_box(tri, 6, 4, 1), 12, tri), "triangles stay so");
    check(coarsens_to(unit_box(tet, 4, 4, 6), 72, tet), "tetrahedra stay so");
    check(coarsens_to(unit_box(tri, 5, 4, 1), 6, quad), "or become boxes");
    check(coarsens_to(unit_box(quad, 4, 64, 1), 128, quad),
          "a stretched grid coarsens in its fine direction");

    cordes_mesh *m = unit_box(quad, 4, 4, 1);
    uint64_t seed = 2;
    for (int64_t v = 0; v < m->nvertex; v++)
        m->x[v][v % 2] += 1e-12 * uniform(&seed);
    check(coarsens_to(m, 4, quad), "a mesher's rounding does not hide a grid");
    m = unit_box(quad, 4, 4, 1);
    m->x[7][1] += 1e-3;
    check(coarsens_to(m, 0, quad), "a vertex off its line does");
    cordes_mesh *whole = unit_box(tri, 3, 3, 1);
    memcpy(whole->cell_vertices.item + 24, whole->cell_vertices.item + 51,
           3 * sizeof(int64_t));
    whole->ncell--;
    check(coarsens_to(moved(whole, 1, 0, 1, 0), 0, quad), "and so does a hole");
    cordes_mesh_free(whole);
    test_random_grids();
    return check_done();
}
