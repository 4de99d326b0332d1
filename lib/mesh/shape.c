/* The reference cells, numbered as in Gmsh. */
#include "mesh/shape.h"

/* clang-format off */
const cordes_shape cordes_shapes[CORDES_CELL_TYPES] = {
    {"triangle", 2, 3, 3, {2, 2, 2}, {{0, 1}, {1, 2}, {2, 0}}, {0, 2, 1}},
    {"quadrilateral", 2, 4, 4, {2, 2, 2, 2},
     {{0, 1}, {1, 2}, {2, 3}, {3, 0}}, {0, 3, 2, 1}},
    {"tetrahedron", 3, 4, 4, {3, 3, 3, 3},
     {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}}, {0, 3, 2, 1}},
    {"hexahedron", 3, 8, 6, {4, 4, 4, 4, 4, 4},
     {{0, 3, 2, 1}, {0, 1, 5, 4}, {0, 4, 7, 3},
      {1, 2, 6, 5}, {3, 7, 6, 2}, {4, 5, 6, 7}}, {0, 3, 2, 1, 4, 7, 6, 5}},
    {"prism", 3, 6, 5, {3, 3, 4, 4, 4},
     {{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {0, 3, 5, 2}, {1, 2, 5, 4}},
     {0, 2, 1, 3, 5, 4}},
    {"pyramid", 3, 5, 5, {3, 3, 3, 3, 4},
     {{0, 1, 4}, {3, 0, 4}, {1, 2, 4}, {2, 3, 4}, {0, 3, 2, 1}},
     {0, 3, 2, 1, 4}}};
/* clang-format on */

/* Each face of a convex polytope is the meet of the facets that hold it. */
unsigned cordes_shape_span(const cordes_shape *shape, unsigned set)
{
    unsigned span = (1U << shape->nvertex) - 1;
    for (int f = 0; f < shape->nfacet; f++) {
        unsigned facet = 0;
        for (int i = 0; i < shape->size[f]; i++)
            facet |= 1U << shape->facet[f][i];
        if ((facet & set) == set)
            span &= facet;
    }
    return span;
}
