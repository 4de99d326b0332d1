/* Refinement, hanging nodes, grading, and the history. */
#include "facts.h"

#include "base/intern.h"
#include "mesh/history.h"

/* The stars are what a search of every cell for every vertex finds. */
static bool stars_are_complete(const cordes_mesh *m)
{
    cordes_lists stars;
    MUST(cordes_mesh_stars(ctx, m, &stars));
    bool good = true;
    for (int64_t v = 0; v < m->nvertex; v += 1 + m->nvertex / 60) {
        int64_t i = stars.start[v];
        for (int64_t k = 0; k < m->ncell; k++)
            if (holds_point(m, k, m->x[v]))
                good &= i < stars.start[v + 1] && stars.item[i++] == k;
        good &= i == stars.start[v + 1];
    }
    cordes_lists_clear(&stars);
    return good;
}

static bool same_faces(const cordes_mesh *a, const cordes_mesh *b)
{
    bool good = a->nface == b->nface && a->nvertex == b->nvertex;
    for (int64_t f = 0; good && f < a->nface; f++)
        good = a->face[f].hanging == b->face[f].hanging &&
               CORDES_MIN(a->face[f].cell[0], a->face[f].cell[1]) ==
                   CORDES_MIN(b->face[f].cell[0], b->face[f].cell[1]) &&
               a->face[f].cell[0] + a->face[f].cell[1] ==
                   b->face[f].cell[0] + b->face[f].cell[1];
    return good;
}

/* Without the history, and far from the unit box, the faces are the same. */
static bool survives_moving(const cordes_mesh *m)
{
    static const double how[][4] = {{1, 0, 1, 0},      {1, 0.4, 1e-3, 0},
                                    {1, 0.7, 1e3, 0},  {1, 0.5, 1, 1e6},
                                    {1e-4, 0.3, 1, 0}, {1e-4, 0, 1, 1e3}};
    bool good = true;
    for (int i = 0; i < CORDES_LENGTH(how); i++) {
        cordes_mesh *c = moved(m, how[i][0], how[i][1], how[i][2], how[i][3]);
        good &= same_faces(m, c) && !cordes_mesh_check_convex(ctx, c);
        cordes_mesh_free(c);
    }
    return good;
}

static void test_random(cordes_cell_type type)
{
    const char *name = cordes_shapes[type].name;
    cordes_mesh *m = unit_box(type, 2, 2, 1), *fine;
    uint64_t seed = 7 + type;
    int64_t *parent;
    bool valid;
    for (int i = 0; i < 6 - m->dim; i++)
        refine_some(&m, 0.3, &seed);
    check(cordes_mesh_has_hanging(m) && fills_unit_box(m),
          "%s: local refinement fills the box", name);
    check(stars_are_complete(m), "%s: stars", name);
    check(survives_moving(m), "%s: faces at any scale and place", name);
    MUST(cordes_mesh_refine(ctx, m, NULL, &fine, &parent));
    check(is_nested(fine, m, parent) && fills_unit_box(fine),
          "%s: children fill their parents", name);
    MUST(cordes_history_check(ctx, fine, fine->level, &valid));
    check(valid, "%s: the history is valid", name);
    fine->x[fine->nvertex - 1][0] += 1e-4;
    MUST(cordes_history_check(ctx, fine, fine->level, &valid));
    check(!valid, "%s: but not once a vertex has moved", name);
    check(count_levels(m, type == CORDES_PYRAMID ? 6 : 1) > 1,
          "%s: coarsens through nested meshes", name);
    cordes_mesh_free(fine);
    free(parent);
}

/* The number of cells that differ by more than a translation. */
static int64_t count_classes(const cordes_mesh *m)
{
    cordes_intern table = {0};
    for (int64_t k = 0; k < m->ncell; k++) {
        const int64_t *v = cordes_cell_vertices(m, k);
        int64_t key[24] = {0}, id;
        for (int i = 0; i < cordes_cell_shape(m, k)->nvertex; i++)
            for (int a = 0; a < 3; a++)
                key[3 * i + a] = llround(1024 * (m->x[v[i]][a] - m->x[*v][a]));
        MUST(cordes_intern_add(ctx, &table, key, 24, &id));
    }
    const int64_t count = table.count;
    cordes_intern_clear(&table);
    return count;
}

static void test_uniform(cordes_cell_type type)
{
    cordes_mesh *m = unit_box(type, 1, 1, 1), *grid = unit_box(type, 8, 8, 8);
    uint64_t seed = 0;
    for (int i = 0; i < 3; i++)
        refine_some(&m, 1, &seed);
    check(m->nvertex == grid->nvertex && m->nface == grid->nface &&
              count_classes(m) ==
                  (type == CORDES_PRISM ? 4 : count_classes(grid)),
          "%s: refinement gives the finer grid, in few classes",
          cordes_shapes[type].name);
    cordes_mesh_free(m);
    cordes_mesh_free(grid);
}

static double worst_shape(const cordes_mesh *m)
{
    double worst = 0;
    for (int64_t k = 0; k < m->ncell; k++)
        check_track(
            &worst,
            pow(cordes_cell_diameter(m, k), 3) / cordes_cell_volume(m, k), 0);
    return worst;
}

static void test_shape(void)
{
    const cordes_cell_type type = CORDES_TETRAHEDRON;
    uint64_t seed = 3;
    bool good = true;
    for (int trial = 0; trial < 8; trial++) {
        double x[12];
        cordes_mesh *m;
        for (int i = 0; i < 12; i++)
            x[i] = uniform(&seed);
        MUST(cordes_mesh_create(ctx, 3, 4, x, 1, &type, (int64_t[]){0, 1, 2, 3},
                                &m));
        refine_some(&m, 1, &seed);
        const double first = worst_shape(m);
        for (int i = 0; i < 3; i++)
            refine_some(&m, 1, &seed);
        good &= worst_shape(m) <= first * (1 + 1e-9);
        cordes_mesh_free(m);
    }
    check(good, "tetrahedra get no worse after the first refinement");
}

static bool is_balanced(const cordes_mesh *m)
{
    bool good = true;
    for (const cordes_face *f = m->face; f < m->face + m->nface; f++)
        good &= !f->hanging ||
                cordes_cell_volume(m, f->cell[1]) <
                    (1.5 * (1 << m->dim)) * cordes_cell_volume(m, f->cell[0]);
    return good;
}

static void test_grading(cordes_cell_type type)
{
    const char *name = cordes_shapes[type].name;
    cordes_mesh *m = unit_box(type, 2, 2, 2), *fine, *coarse;
    MUST(cordes_mesh_grade_point(ctx, m, (double[]){0, 0, 0}, 40, &fine));
    check(cordes_cell_diameter(fine, 0) < 1e-12 && fills_unit_box(fine) &&
              !cordes_mesh_check_convex(ctx, fine) && stars_are_complete(fine),
          "%s: graded to 1e-12", name);
    check(count_levels(fine, 1) > 40, "%s: and coarsened back", name);

    const double point[3] = {0.31, 0.47, m->dim == 3 ? 0.2 : 0};
    MUST(cordes_mesh_grade_point(ctx, m, point, 6, &fine));
    int64_t *parent = zeros(fine->ncell, sizeof *parent);
    MUST(cordes_mesh_coarsen(ctx, fine, &coarse, parent));
    check(cordes_mesh_has_hanging(fine) && is_balanced(fine) &&
              is_balanced(coarse),
          "%s: 2:1 balance", name);
    cordes_mesh_free(coarse);
    cordes_mesh_free(fine);
    free(parent);

    MUST(cordes_mesh_grade_side(ctx, m, 1, 0, 4, 0.1, &fine));
    check(fine->ncell == 3 * m->ncell && fills_unit_box(fine) &&
              fabs(cordes_cell_box(fine, 0).high[1] - 5e-5) < 1e-18,
          "%s: a boundary layer", name);
    check(count_levels(fine, 1) > 0, "%s: which coarsens", name);
    cordes_mesh_free(m);
}

static void test_limits(void)
{
    cordes_mesh *m = unit_box(CORDES_QUADRILATERAL, 2, 2, 1), *fine;
    check_fails(ctx,
                cordes_mesh_grade_point(ctx, m, (double[]){1, 1, 0}, 60, &fine),
                "degenerate");
    check_fails(
        ctx, cordes_mesh_grade_point(ctx, m, (double[]){0, 0, 0}, 300, &fine),
        "limit of 200");
    check_fails(ctx,
                cordes_mesh_grade_point(ctx, m, (double[]){2, 0, 0}, 1, &fine),
                "outside");
    check_fails(ctx, cordes_mesh_grade_side(ctx, m, 0, 0.4, 1, 0.5, &fine),
                "nearest grid line is at 0.5");
    check_fails(ctx, cordes_mesh_grade_side(ctx, m, 0, 1, 60, 0.5, &fine),
                "degenerate");
    cordes_mesh_free(m);
}

int main(void)
{
    for (int t = 0; t < CORDES_CELL_TYPES; t++)
        test_random((cordes_cell_type)t);
    for (int t = 0; t < CORDES_PYRAMID; t++) {
        test_uniform((cordes_cell_type)t);
        test_grading((cordes_cell_type)t);
    }
    test_shape();
    test_limits();
    return check_done();
}
