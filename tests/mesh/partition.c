/* Agglomerates, subdomains and their overlap. */
#include "facts.h"

#include "mesh/faces.h"

/* Each of `count` labels has `least` to `most` cells, joined by faces. */
static bool are_connected(const cordes_mesh *m, const int64_t *label,
                          int64_t count, int64_t least, int64_t most)
{
    int64_t *up = zeros(m->ncell, sizeof *up), *size = zeros(count, sizeof *up);
    int64_t components = 0;
    bool good = true;
    for (int64_t k = 0; k < m->ncell; k++)
        up[k] = k;
    for (const cordes_face *f = m->face; f < m->face + m->nface; f++)
        if (f->cell[1] >= 0 && label[f->cell[0]] == label[f->cell[1]])
            cordes_unite(up, f->cell[0], f->cell[1]);
    for (int64_t k = 0; k < m->ncell; k++) {
        components += up[k] == k;
        size[label[k]]++;
    }
    for (int64_t i = 0; i < count; i++)
        good &= size[i] >= least && size[i] <= most;
    free(up);
    free(size);
    return good && components == count;
}

static bool stay_whole(int64_t n, const int64_t *group, const int64_t *part)
{
    int64_t *seen = zeros(n, sizeof *seen);
    bool good = true;
    for (int64_t k = 0; k < n; k++) {
        good &= !seen[group[k]] || seen[group[k]] == part[k] + 1;
        seen[group[k]] = part[k] + 1;
    }
    free(seen);
    return good;
}

/* The labels number k^d boxes with this side, x fastest. */
static bool are_boxes(const cordes_mesh *m, const int64_t *label, int64_t k,
                      double side)
{
    bool good = true;
    for (int64_t c = 0; c < m->ncell; c++) {
        double x[3];
        cordes_cell_centre(m, c, x);
        good &= label[c] == (int)(x[0] / side) + k * (int)(x[1] / side) +
                                k * k * (int)(x[2] / side);
    }
    return good;
}

enum { MOST = 8000 };
static int64_t group[MOST], part[MOST], other[MOST], count;

static void test_grid(cordes_cell_type type)
{
    const char *name = cordes_shapes[type].name;
    cordes_mesh *m = unit_box(type, 8, 8, 8);
    const int64_t two = 1 << m->dim, three = m->dim == 2 ? 9 : 27;
    MUST(cordes_mesh_agglomerate(ctx, m, 3, NULL, group, &count));
    check(count == three && are_boxes(m, group, 3, 0.375), "%s: ragged blocks",
          name);
    MUST(cordes_mesh_partition(ctx, m, group, count, two, part));
    check(are_boxes(m, part, 2, 0.75), "%s: subdomains of them", name);
    MUST(cordes_mesh_agglomerate(ctx, m, 2, NULL, group, &count));
    MUST(cordes_mesh_partition(ctx, m, group, count, two, part));
    check(count == two * two && are_boxes(m, part, 2, 0.5), "%s: equal boxes",
          name);

    cordes_lists sets;
    MUST(cordes_lists_group(ctx, m->ncell, part, two, &sets));
    MUST(cordes_mesh_overlap(ctx, m, 2, &sets));
    bool good = true;
    for (int64_t s = 0; s < two; s++) {
        good &= (double)cordes_lists_length(&sets, s) ==
                (double)m->ncell * pow(0.75, m->dim);
        for (int64_t i = sets.start[s] + 1; i < sets.start[s + 1]; i++)
            good &= sets.item[i - 1] < sets.item[i];
    }
    if (cordes_shapes[type].nvertex == two)
        check(good, "%s: two layers", name);
    cordes_lists_clear(&sets);

    MUST(cordes_mesh_partition(ctx, m, NULL, 0, 5, part));
    check(are_connected(m, part, 5, m->ncell / 6, m->ncell / 4),
          "%s: five subdomains", name);
    check_fails(ctx, cordes_mesh_partition(ctx, m, NULL, 0, 9999, part),
                "more subdomains (9999) than cells");
    check_fails(ctx,
                cordes_mesh_partition(ctx, m, group, count, count + 1, part),
                "than coarse cells");
    cordes_mesh_free(m);
}

static void test_history(void)
{
    cordes_mesh *m, *fine;
    MUST(cordes_mesh_disk(ctx, 4, CORDES_TRIANGLE, &m));
    MUST(cordes_mesh_refine_all(ctx, 2, &m));
    MUST(cordes_mesh_agglomerate(ctx, m, 4, NULL, group, &count));
    bool good = count == 24;
    for (int64_t k = 0; k < m->ncell; k++)
        good &= group[k] == k / 16;
    check(good, "a ratio of 4 gives the grandparents");
    MUST(cordes_mesh_agglomerate(ctx, m, 8, NULL, other, &count));
    check(count == 6 && stay_whole(m->ncell, group, other),
          "and 8 groups them");
    cordes_mesh_free(m);

    m = unit_box(CORDES_QUADRILATERAL, 4, 4, 1);
    MUST(cordes_mesh_grade_point(ctx, m, (double[]){0, 0, 0}, 30, &fine));
    MUST(cordes_mesh_partition(ctx, fine, NULL, 0, 4, part));
    check(are_boxes(fine, part, 2, 0.5), "a graded square has equal boxes");
    MUST(cordes_mesh_agglomerate(ctx, fine, 2, NULL, group, &count));
    check(count == 3 * 29 + 1 + 4 && stay_whole(fine->ncell, group, part),
          "where it is not refined, its agglomerates are blocks");
    cordes_mesh_free(fine);
    cordes_mesh_free(m);
}

/* Clusters of cells, and then clusters of those. */
static void test_clusters(const char *name, const cordes_mesh *m)
{
    enum { SIZE = 6 };
    count = m->ncell;
    for (int64_t k = 0; k < m->ncell; k++)
        group[k] = k;
    for (int round = 1; round <= 2; round++) {
        const int64_t n = count;
        MUST(cordes_mesh_cluster(ctx, m, group, n, SIZE, other, &count));
        for (int64_t k = 0; k < m->ncell; k++)
            group[k] = other[group[k]];
        check(2 * count * SIZE > n && count * SIZE < 2 * n &&
                  are_connected(m, group, count, 1, 3 * m->ncell / count),
              "%s: connected clusters of even size, round %d", name, round);
    }
}

static void test_graph(const char *name, cordes_mesh *m)
{
    const int64_t n = m->ncell, size = 1 << m->dim;
    MUST(cordes_mesh_agglomerate(ctx, m, 2, NULL, group, &count));
    check(llabs(count * size - n) <= size &&
              are_connected(m, group, count, 1, 4 * size),
          "%s: agglomerates of about 2^d cells", name);
    bool good = true;
    for (int64_t k = 1; k <= count;
         k = k < count ? CORDES_MIN(3 * k + 1, count) : k + 1) {
        const int64_t least =
            k < 10 ? (int64_t)(0.75 * (double)n / (double)k) : 1;
        MUST(cordes_mesh_partition(ctx, m, group, count, k, part));
        good &=
            are_connected(m, part, k, least, n) && stay_whole(n, group, part);
    }
    check(good, "%s: any number of subdomains keeps them whole", name);
    MUST(cordes_mesh_partition(ctx, m, NULL, 0, 7, part));
    MUST(cordes_mesh_partition(ctx, m, NULL, 0, 7, other));
    check(!memcmp(part, other, (size_t)n * sizeof *part), "%s: repeatable",
          name);
    MUST(cordes_mesh_agglomerate(ctx, m, 3, part, group, &count));
    check(stay_whole(n, group, part) && are_connected(m, group, count, 1, n),
          "%s: agglomerates inside given subdomains", name);
    MUST(cordes_mesh_agglomerate(ctx, m, INT64_MAX, NULL, group, &count));
    check(count == 1, "%s: a huge ratio gives one", name);
    test_clusters(name, m);
    cordes_mesh_free(m);
}

int main(void)
{
    cordes_mesh *m;
    uint64_t seed = 4;
    test_grid(CORDES_TRIANGLE);
    test_grid(CORDES_QUADRILATERAL);
    test_grid(CORDES_HEXAHEDRON);
    test_history();
    MUST(cordes_mesh_disk(ctx, 30, CORDES_TRIANGLE, &m));
    test_graph("disk", m);
    m = unit_box(CORDES_TETRAHEDRON, 4, 4, 4);
    refine_some(&m, 0.2, &seed);
    test_graph("tetrahedra with hanging nodes", moved(m, 1, 0.3, 1, 0));
    cordes_mesh_free(m);
    return check_done();
}
