/* Points, boxes and planes, and how near two of them must be to meet.
 *
 * No tolerance is absolute.  Each is a fraction of the least width of the cells
 * concerned, plus the rounding error of their coordinates. */
#ifndef CORDES_MESH_GEOMETRY_H
#define CORDES_MESH_GEOMETRY_H

#include "mesh/shape.h"

#include <float.h>
#include <math.h>

#define CORDES_MESH_TOLERANCE 1e-6
#define CORDES_MESH_ROUNDING (8 * DBL_EPSILON)

/* The distance within which objects of this size, at coordinates of this
 * magnitude, are taken to coincide. */
static inline double cordes_tolerance(double size, double magnitude)
{
    return CORDES_MESH_TOLERANCE * size + CORDES_MESH_ROUNDING * magnitude;
}

static inline double cordes_dot3(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline double cordes_norm3(const double a[3])
{
    return sqrt(cordes_dot3(a, a));
}

/* c = a - b */
static inline void cordes_minus3(const double a[3], const double b[3],
                                 double c[3])
{
    for (int i = 0; i < 3; i++)
        c[i] = a[i] - b[i];
}

/* c = a x b */
static inline void cordes_cross3(const double a[3], const double b[3],
                                 double c[3])
{
    c[0] = a[1] * b[2] - a[2] * b[1];
    c[1] = a[2] * b[0] - a[0] * b[2];
    c[2] = a[0] * b[1] - a[1] * b[0];
}

/* Make dual[i] . M[j] = 1 for i = j, and 0 otherwise.  Returns the determinant
 * of M. */
static inline double cordes_dual3(double M[3][3], double dual[3][3])
{
    for (int i = 0; i < 3; i++)
        cordes_cross3(M[(i + 1) % 3], M[(i + 2) % 3], dual[i]);
    const double det = cordes_dot3(dual[0], M[0]);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            dual[i][j] /= det;
    return det;
}

/* Scale a to unit length, unless it is zero; returns its old length. */
static inline double cordes_normalise3(double a[3])
{
    const double length = sqrt(cordes_dot3(a, a));
    const double scale = length > 0 ? length : 1;
    for (int i = 0; i < 3; i++)
        a[i] /= scale;
    return length;
}

/* n . (x - origin) */
static inline double cordes_height(const double n[3], const double origin[3],
                                   const double x[3])
{
    double d[3];
    cordes_minus3(x, origin, d);
    return cordes_dot3(n, d);
}

static inline double cordes_distance(const double a[3], const double b[3])
{
    double d[3];
    cordes_minus3(a, b, d);
    return sqrt(cordes_dot3(d, d));
}

/* The component of d along a fixed generic direction, with which no ordinary
 * mesh is aligned.  It breaks ties in a translation-invariant way. */
static inline double cordes_generic_component(const double d[3])
{
    return d[0] + 0.0731592653 * d[1] + 0.0057721566 * d[2];
}

typedef struct {
    double low[3], high[3];
} cordes_box;

/* Widen the box to hold x. */
static inline void cordes_box_add(cordes_box *box, const double x[3])
{
    for (int a = 0; a < 3; a++) {
        box->low[a] = CORDES_MIN(box->low[a], x[a]);
        box->high[a] = CORDES_MAX(box->high[a], x[a]);
    }
}

/* The box around n vertices, or around the first n if vertex is NULL. */
cordes_box cordes_box_around(const cordes_mesh *mesh, int64_t n,
                             const int64_t *vertex);
cordes_box cordes_cell_box(const cordes_mesh *mesh, int64_t cell);

/* The largest coordinate, in absolute value, and the longest side. */
double cordes_box_magnitude(const cordes_box *box);
double cordes_box_extent(const cordes_box *box);

/* The box, widened by a margin on all sides. */
cordes_box cordes_box_widen(cordes_box box, double margin);

/* The mean of n <= 8 vertices.  The result is bitwise independent of their
 * order. */
void cordes_mean_point(const cordes_mesh *mesh, int n, const int64_t *vertex,
                       double x[3]);

/* The outward normal of the facet with these n vertices, times its area. */
void cordes_area_vector(const cordes_mesh *mesh, int n, const int64_t *vertex,
                        double area[3]);

/* The volume of a cell with these vertices, negative if it is inside out. */
double cordes_signed_volume(const cordes_mesh *mesh, cordes_cell_type type,
                            const int64_t *vertex);

/* Mirror the order of the vertices if that volume is negative. */
void cordes_orient(const cordes_mesh *mesh, cordes_cell_type type,
                   int64_t *vertex);

/* A cell as the intersection of the half-spaces behind its facets. */
typedef struct {
    int nfacet;
    double normal[6][3];     /* unit, outward; zero if the facet has no area */
    const double *origin[6]; /* a vertex of each facet */
    double width;      /* the least extent of the cell normal to a facet */
    double protrusion; /* the largest distance of a vertex outside a facet */
    double magnitude;  /* the largest coordinate, in absolute value */
} cordes_hull;

void cordes_cell_hull(const cordes_mesh *mesh, int64_t cell, cordes_hull *hull);

/* The largest signed distance of x from the facets' planes; it is negative
 * inside the cell. */
double cordes_hull_height(const cordes_hull *hull, const double x[3]);

/* Text for messages, returned by value. */
typedef struct {
    char text[128];
} cordes_description;

/* "(x, y)", with enough digits to tell apart things of the given size. */
cordes_description cordes_point_name(int dim, const double x[3], double size);

/* "element 7 at (x, y)", or "the triangle at (x, y)" if it has no tag. */
cordes_description cordes_cell_name(const cordes_mesh *mesh, int64_t cell);

#endif
