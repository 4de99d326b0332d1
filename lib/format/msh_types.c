/* Gmsh's Lagrange elements of every order, and the serendipity ones up to
 * order 5. */
#include "format/msh_types.h"

#include "mesh/shape.h"

enum { LINE = CORDES_CELL_TYPES, POINT, SHAPES, TYPES_MAX = 14 };

/* For each shape, pairs of Gmsh's type number and the number of nodes, starting
 * with the first-order element. */
/* clang-format off */
static const short table[SHAPES][TYPES_MAX][2] = {
    [CORDES_TRIANGLE] = {{2, 3}, {9, 6}, {21, 10}, {23, 15}, {25, 21}, {42, 28},
        {43, 36}, {44, 45}, {45, 55}, {46, 66}, {20, 9}, {22, 12}, {24, 15}},
    [CORDES_QUADRILATERAL] = {{3, 4}, {10, 9}, {36, 16}, {37, 25}, {38, 36},
        {47, 49}, {48, 64}, {49, 81}, {50, 100}, {51, 121}, {16, 8}, {39, 12},
        {40, 16}, {41, 20}},
    [CORDES_TETRAHEDRON] = {{4, 4}, {11, 10}, {29, 20}, {30, 35}, {31, 56},
        {71, 84}, {72, 120}, {73, 165}, {74, 220}, {75, 286}, {137, 16},
        {32, 22}, {33, 28}},
    [CORDES_HEXAHEDRON] = {{5, 8}, {12, 27}, {92, 64}, {93, 125}, {94, 216},
        {95, 343}, {96, 512}, {97, 729}, {98, 1000}, {17, 20}, {99, 32},
        {100, 44}, {101, 56}},
    [CORDES_PRISM] = {{6, 6}, {13, 18}, {90, 40}, {91, 75}, {106, 126},
        {107, 196}, {108, 288}, {109, 405}, {110, 550}, {18, 15}, {111, 24},
        {112, 33}, {113, 42}},
    [CORDES_PYRAMID] = {{7, 5}, {14, 14}, {118, 30}, {119, 55}, {120, 91},
        {121, 140}, {122, 204}, {123, 285}, {124, 385}, {19, 13}, {125, 21},
        {126, 29}, {127, 37}},
    [LINE] = {{1, 2}, {8, 3}, {26, 4}, {27, 5}, {28, 6}, {62, 7}, {63, 8},
        {64, 9}, {65, 10}, {66, 11}},
    [POINT] = {{15, 1}}};
/* clang-format on */

cordes_msh_element cordes_msh_element_of(int64_t number)
{
    for (int i = 0; i < TYPES_MAX; i++)
        for (int shape = 0; shape < SHAPES; shape++) {
            if (table[shape][i][0] != number)
                continue;
            if (shape >= LINE)
                return (cordes_msh_element){.dim = shape == LINE,
                                            .nnode = table[shape][i][1]};
            return (cordes_msh_element){cordes_shapes[shape].dim,
                                        table[shape][i][1],
                                        (cordes_cell_type)shape};
        }
    return (cordes_msh_element){0};
}

int cordes_msh_number_of(cordes_cell_type cell)
{
    return table[cell][0][0];
}
