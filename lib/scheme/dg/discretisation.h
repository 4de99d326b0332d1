/* What fixes the DG discretisation: a mesh, a space on it, and the penalties.
 */
#ifndef CORDES_SCHEME_DG_DISCRETISATION_H
#define CORDES_SCHEME_DG_DISCRETISATION_H

#include "scheme/dg/form.h"

/* {0} is the empty one. */
typedef struct {
    const cordes_mesh *mesh;
    cordes_mesh *own_mesh;         /* the same, unless it is borrowed */
    cordes_local_mesh *local_mesh; /* on several ranks, it owns the mesh */
    cordes_space *space;
    bool partial; /* new spaces have partial degree on parallelepipeds */
    cordes_penalties penalties;
    char *own_mu, *own_eta; /* the penalties' texts, if they are not borrowed */

    /* How it stands to its bundle: */
    double lambda;  /* of the bundle's A */
    uint64_t stamp; /* that the members of this space carry */
    bool new_mesh;  /* the bundle has yet to get the mesh */
} cordes_discretisation;

/* Take over a mesh in place of the present one, which is freed if it is owned.
 */
void cordes_discretisation_replace_mesh(cordes_discretisation *discretisation,
                                        cordes_mesh *mesh);

void cordes_discretisation_clear(cordes_discretisation *discretisation);

#endif
