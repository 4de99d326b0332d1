/* What the construction of a space needs of its single elements. */
#ifndef CORDES_FE_ELEMENT_H
#define CORDES_FE_ELEMENT_H

#include "fe/space.h"

/* A cell, relative to the origin of its element. */
void cordes_space_cell_shape(const cordes_space *space, int64_t cell,
                             cordes_polytope *shape);

static inline bool cordes_space_wants_partial(const cordes_space_spec *spec,
                                              int64_t element)
{
    return spec->partial && !(spec->total && spec->total[element]);
}

/* Set space->basis, once the elements have their kinds. */
int cordes_space_make_bases(cordes_context *ctx, const cordes_space_spec *spec,
                            cordes_space *space);

#endif
