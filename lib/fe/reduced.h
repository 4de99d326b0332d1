/* Reduced quadrature on agglomerates.
 *
 * A polynomial varies little over one small cell or face of an agglomerate, so
 * rules of low order there integrate it well enough for a coarse level.  An
 * order is a number of points in each direction. */
#ifndef CORDES_FE_REDUCED_H
#define CORDES_FE_REDUCED_H

#include "fe/basis.h"

/* The order on a face of the element that has this basis. */
int cordes_reduced_face_order(const cordes_basis *basis,
                              const cordes_polytope *face);

/* Set order[index[c]] for each of the element's cells.  `effort` counts from 0,
 * and each step doubles the points in each direction. */
int cordes_reduced_cell_orders(cordes_context *ctx, const cordes_basis *basis,
                               int64_t ncell, const cordes_polytope *cell,
                               const int64_t *index, int effort,
                               unsigned char *order);

/* Whether the rule for which a family was made tells its polynomials well
 * apart. On cells that are in line, the points may all lie on a few planes. */
bool cordes_reduced_rule_suffices(const cordes_family *family);

#endif
