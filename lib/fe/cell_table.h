/* The basis of an element at its quadrature points. */
#ifndef CORDES_FE_CELL_TABLE_H
#define CORDES_FE_CELL_TABLE_H

#include "fe/space.h"

/* Start from {0}. */
typedef struct {
    const cordes_basis *basis; /* the basis tabulated; NULL while empty */
    cordes_rule rule;
    cordes_table jets;
    double *test; /* rule.n by size: the weights times L phi */
    int64_t capacity;
} cordes_cell_table;

/* Load an element's table, unless it holds that basis already.  `extra` is as
 * for cordes_space_rule, and L is the Laplacian minus lambda. */
int cordes_cell_table_load(cordes_context *ctx, const cordes_space *space,
                           int64_t element, int extra, double lambda,
                           cordes_cell_table *table);

/* The table that serves every simplex, or every parallelepiped, that has this
 * element's family: its rule is in the coordinates xi and has total weight 1,
 * and its jets are those of the family.  It has no `basis` or `test`. */
int cordes_cell_table_reference(cordes_context *ctx, const cordes_space *space,
                                int64_t element, int extra,
                                cordes_cell_table *table);
void cordes_cell_table_clear(cordes_cell_table *table);

/* M += (L phi_j, L phi_i).  work is as large as table->test. */
void cordes_cell_table_stiffness(const cordes_cell_table *table, double *work,
                                 double *M);

#endif
