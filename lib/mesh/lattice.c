/* A cell is the image of the part of the unit cube where s_0 >= ... >= s_(m-1):
 * m is 1 for a box, 2 for a triangle or prism, and 3 for a tetrahedron.  Kuhn's
 * triangulation of a lattice in the first m axes conforms to that part. */
#include "mesh/lattice.h"

#include "mesh/shape.h"

/* The subcells of one small cube, with corner (i, j, l) written i + 2j + 4l. */
static const struct {
    int m, count, corner[6][8];
} pattern[] = {
    [CORDES_TRIANGLE] = {2, 2, {{0, 1, 3}, {0, 3, 2}}},
    [CORDES_QUADRILATERAL] = {1, 1, {{0, 1, 3, 2}}},
    [CORDES_TETRAHEDRON] = {3,
                            6,
                            {{0, 1, 3, 7},
                             {0, 2, 6, 7},
                             {0, 4, 5, 7},
                             {0, 5, 1, 7},
                             {0, 3, 2, 7},
                             {0, 6, 4, 7}}},
    [CORDES_HEXAHEDRON] = {1, 1, {{0, 1, 3, 2, 4, 5, 7, 6}}},
    [CORDES_PRISM] = {2, 2, {{0, 1, 3, 4, 5, 7}, {0, 3, 2, 4, 7, 6}}}};

/* x = the image of s in the cell with these vertices. */
static void place(const cordes_mesh *mesh, cordes_cell_type type,
                  const int64_t *vertex, const double s[3], double x[3])
{
    const int m = pattern[type].m, base = m == 2 ? 3 : 4;
    const double z = m == 3 ? s[2] : 0, lift = s[2] - z;
    const double simplex[4] = {1 - s[0], s[0] - s[1], s[1] - z, z};
    const double square[4] = {(1 - s[0]) * (1 - s[1]), s[0] * (1 - s[1]),
                              s[0] * s[1], (1 - s[0]) * s[1]};
    const double *weight = m == 1 ? square : simplex;
    for (int a = 0; a < 3; a++) {
        const double origin = mesh->x[vertex[0]][a];
        double sum = 0;
        for (int v = 1; v < cordes_shapes[type].nvertex; v++)
            sum += weight[v % base] * (v < base ? 1 - lift : lift) *
                   (mesh->x[vertex[v]][a] - origin);
        x[a] = origin + sum;
    }
}

/* Append the subcells of the small cube at node q whose corners are sites. */
static int add_subcells(cordes_context *ctx, cordes_cell_type type,
                        const int64_t *site, int n, int q,
                        cordes_lattice *lattice)
{
    for (int p = 0; p < pattern[type].count; p++) {
        cordes_subcell subcell = {.type = type};
        bool inside = true;
        for (int v = 0; v < cordes_shapes[type].nvertex; v++) {
            const int c = pattern[type].corner[p][v];
            subcell.vertex[v] = site[q + c % 2 + n * (c / 2 % 2 + n * (c / 4))];
            inside = inside && subcell.vertex[v] >= 0;
        }
        if (!inside)
            continue;
        if (CORDES_RESERVE(ctx, lattice->subcell, lattice->capacity,
                           lattice->nsubcell + 1))
            return CORDES_ERROR_MEMORY;
        lattice->subcell[lattice->nsubcell++] = subcell;
    }
    return CORDES_OK;
}

static int cut(cordes_context *ctx, const cordes_mesh *mesh, int64_t cell,
               cordes_cell_type type, const int64_t *vertex, int k,
               cordes_lattice *lattice)
{
    int status;
    const int m = pattern[type].m, n = k + 1;
    const int count = n * n * (mesh->dim == 3 ? n : 1);
    int64_t *site = CORDES_ZEROS(ctx, int64_t, count);
    CORDES_NEED(site);
    for (int q = 0; q < count; q++) {
        const int i = q % n, j = q / n % n, l = q / n / n;
        const double s[3] = {(double)i / k, (double)j / k, (double)l / k};
        cordes_site next = {.cell = cell};
        site[q] = (m > 1 && j > i) || (m > 2 && l > j) ? -1 : lattice->sites.n;
        if (site[q] < 0)
            continue;
        place(mesh, type, vertex, s, next.x);
        CORDES_TRY(cordes_sites_add(ctx, &lattice->sites, next));
    }
    for (int q = 0; q < count; q++)
        if (q % n < k && q / n % n < k && q / n / n < k)
            CORDES_TRY(add_subcells(ctx, type, site, n, q, lattice));
done:
    free(site);
    return status;
}

int cordes_lattice_add(cordes_context *ctx, const cordes_mesh *mesh,
                       int64_t cell, int k, cordes_lattice *lattice)
{
    const int64_t *v = cordes_cell_vertices(mesh, cell);
    if (mesh->type[cell] != CORDES_PYRAMID)
        return cut(ctx, mesh, cell, mesh->type[cell], v, k, lattice);
    int status = CORDES_OK;
    for (int half = 0; half < 2 && !status; half++)
        status = cut(ctx, mesh, cell, CORDES_TETRAHEDRON,
                     (const int64_t[8]){v[0], v[1 + half], v[2 + half], v[4]},
                     k, lattice);
    return status;
}

void cordes_lattice_clear(cordes_lattice *lattice)
{
    free(lattice->sites.item);
    free(lattice->subcell);
    *lattice = (cordes_lattice){0};
}
