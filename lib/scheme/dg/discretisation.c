/* The ownership of a discretisation's parts. */
#include "scheme/dg/discretisation.h"

void cordes_discretisation_replace_mesh(cordes_discretisation *discretisation,
                                        cordes_mesh *mesh)
{
    cordes_mesh_free(discretisation->own_mesh);
    discretisation->mesh = discretisation->own_mesh = mesh;
    discretisation->new_mesh = true;
}

void cordes_discretisation_clear(cordes_discretisation *discretisation)
{
    cordes_space_free(discretisation->space);
    cordes_mesh_free(discretisation->own_mesh);
    cordes_local_mesh_free(discretisation->local_mesh);
    free(discretisation->own_mu);
    free(discretisation->own_eta);
    *discretisation = (cordes_discretisation){0};
}
