/* The coordinates xi of an element.
 *
 * They start as the coordinates along the first cell's edges: for a simplex
 * those from its first vertex, else the mean edges of its map from the cube.
 * Gram-Schmidt, from the last to the first, then gives them mean 0 and unit
 * covariance on the element.  That step leaves the orthonormal family as it is,
 * and keeps its recurrence well conditioned. */
#include "fe/basis.h"

#include "mesh/geometry.h"

#include <string.h>

/* How far a cell may deviate from a parallelepiped, relative to its size, and
 * still count as one. */
static const double shape_tolerance = 1e-9;

/* frame = the inverse of the matrix whose columns are the cell's edges.
 * Returns that matrix's determinant. */
static double edge_frame(const cordes_polytope *cell, double frame[3][3])
{
    const double s = cordes_polytope_is_simplex(cell) ? 0 : 0.5;
    double x[3], edge[3][3];
    cordes_polytope_map(
        cell, (const double[]){cell->nvertex == 6 ? 0 : s, s, s}, x, edge);
    if (cell->dim == 2)
        edge[2][2] = 1;
    return fabs(cordes_dual3(edge, frame));
}

void cordes_basis_edges(const cordes_basis *basis, double edge[3][3])
{
    const bool plane = basis->family->dim == 2;
    double frame[3][3];
    memcpy(frame, basis->frame, sizeof frame);
    if (plane)
        frame[2][2] = 1;
    cordes_dual3(frame, edge);
    if (plane)
        edge[2][2] = 0;
}

bool cordes_basis_is_axis(const cordes_basis *basis, const double v[3],
                          double noise)
{
    int along = 0;
    for (int a = 0; a < 3; a++)
        along += fabs(cordes_dot3(basis->frame[a], v)) >
                 shape_tolerance + noise * cordes_norm3(basis->frame[a]);
    return along == 1;
}

/* Whether the cell is a box in the frame: a quadrilateral or hexahedron whose
 * edges all run along the axes. */
static bool is_aligned(const cordes_basis *basis, const cordes_polytope *cell,
                       double noise)
{
    if (cell->nvertex != 1 << cell->dim)
        return false;
    for (int v = 0; v < cell->nvertex; v++) {
        double around[3], up[3];
        cordes_minus3(cell->x[v / 4 * 4 + (v + 1) % 4], cell->x[v], around);
        cordes_minus3(cell->x[(v + 4) % cell->nvertex], cell->x[v], up);
        if (!cordes_basis_is_axis(basis, around, noise) ||
            (cell->dim == 3 && !cordes_basis_is_axis(basis, up, noise)))
            return false;
    }
    return true;
}

/* If the cells are aligned and fill their bounding box, fit the frame to that
 * box.  `unit` is the volume of the first cell. */
static bool fit_to_box(int64_t ncell, const cordes_polytope *cell, double noise,
                       double unit, cordes_basis *basis)
{
    const int dim = cell->dim == 2 ? 2 : 3;
    double low[3] = {INFINITY, INFINITY, INFINITY};
    double high[3] = {-INFINITY, -INFINITY, -INFINITY};
    double volume = 0, bound = unit, volume_tolerance = 0, moment[3] = {0};
    for (int64_t c = 0; c < ncell; c++) {
        double frame[3][3], x[3];
        if (!is_aligned(basis, &cell[c], noise))
            return false;
        const double part = edge_frame(&cell[c], frame);
        cordes_polytope_map(&cell[c], (const double[]){0.5, 0.5, 0.5}, x,
                            frame);
        volume += part;
        for (int a = 0; a < dim; a++) {
            moment[a] += part * x[a];
            for (int v = 0; v < cell[c].nvertex; v++) {
                const double xi = cordes_dot3(basis->frame[a], cell[c].x[v]);
                low[a] = fmin(low[a], xi);
                high[a] = fmax(high[a], xi);
            }
        }
    }
    for (int a = 0; a < dim; a++) {
        bound *= high[a] - low[a];
        volume_tolerance +=
            4 * (shape_tolerance + noise * cordes_norm3(basis->frame[a]));
    }
    if (ncell > 1 && bound > (1 + volume_tolerance) * volume)
        return false;
    for (int a = 0; a < dim; a++) {
        basis->centre[a] = moment[a] / volume;
        for (int i = 0; i < dim; i++)
            basis->frame[a][i] *= sqrt(12) / (ncell > 1 ? high[a] - low[a] : 1);
    }
    basis->scale = 1 / sqrt(volume);
    return true;
}

/* The mean of xi_a xi_b. */
static double covariance(const cordes_rule *rule, int a, int b)
{
    double sum = 0;
    for (int64_t q = 0; q < rule->n; q++)
        sum += rule->w[q] * rule->x[q][a] * rule->x[q][b];
    return sum;
}

/* Fit the frame to the rule's first and second moments, and map its points to
 * xi. */
static void whiten(int dim, cordes_rule *rule, cordes_basis *basis)
{
    double volume = 0;
    for (int64_t q = 0; q < rule->n; q++)
        volume += rule->w[q];
    basis->scale = 1 / sqrt(volume);
    for (int64_t q = 0; q < rule->n; q++) {
        rule->w[q] /= volume;
        for (int i = 0; i < dim; i++)
            basis->centre[i] += rule->w[q] * rule->x[q][i];
    }
    for (int64_t q = 0; q < rule->n; q++) {
        double d[3];
        cordes_minus3(rule->x[q], basis->centre, d);
        for (int a = 0; a < dim; a++)
            rule->x[q][a] = cordes_dot3(basis->frame[a], d);
    }
    for (int a = dim - 1; a >= 0; a--)
        for (int b = dim - 1; b >= a; b--) {
            /* xi_a -= c xi_b; for b = a, that scales it to variance 1. */
            const double mean = covariance(rule, a, b);
            const double keep = b > a ? 1 : 1 / sqrt(mean),
                         c = b > a ? mean : 0;
            for (int64_t q = 0; q < rule->n; q++)
                rule->x[q][a] = keep * rule->x[q][a] - c * rule->x[q][b];
            for (int i = 0; i < dim; i++)
                basis->frame[a][i] =
                    keep * basis->frame[a][i] - c * basis->frame[b][i];
        }
}

int cordes_basis_fit_frame(cordes_context *ctx, const cordes_gauss *gauss,
                           int64_t ncell, const cordes_polytope *cell,
                           double noise, int degree, cordes_basis *basis,
                           cordes_rule *rule)
{
    const double unit = edge_frame(cell, basis->frame);
    if (cell->dim == 2)
        memset(basis->frame[2], 0, sizeof basis->frame[2]);
    memset(basis->centre, 0, sizeof basis->centre);
    basis->box = fit_to_box(ncell, cell, noise, unit, basis);
    if (basis->box)
        return CORDES_OK;
    rule->n = 0;
    for (int64_t c = 0; c < ncell; c++) {
        const int order =
            degree + (cordes_polytope_is_simplex(&cell[c]) ? 1 : 2);
        if (cordes_rule_append(ctx, gauss, &cell[c], order, rule))
            return CORDES_ERROR_MEMORY;
    }
    whiten(cell->dim, rule, basis);
    return CORDES_OK;
}
