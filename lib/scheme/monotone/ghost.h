/* The equation of a ghost node, beyond a curved reflecting side. */
#ifndef CORDES_SCHEME_MONOTONE_GHOST_H
#define CORDES_SCHEME_MONOTONE_GHOST_H

#include "scheme/monotone/stencil.h"

/* Fill in a row, whose arrays hold as many entries as a stencil's. */
void cordes_ghost_row(const cordes_grid_nodes *nodes, bool second_order,
                      const cordes_grid_index *at, cordes_row *row);

#endif
