/* From a bundle, and what a user asks for, to a mesh with a space on it. */
#ifndef CORDES_DRIVER_DISCRETISE_H
#define CORDES_DRIVER_DISCRETISE_H

#include "bundle/space.h"

/* The words of the option `space`, in the order of their values. */
#define CORDES_SPACE_NAMES "partial|total"
enum { CORDES_SPACE_UNSET = -1, CORDES_SPACE_PARTIAL, CORDES_SPACE_TOTAL };

/* What is not set takes the bundle's value, or else the default. */
typedef struct {
    const char *degree, *mu, *eta; /* NULL if they are not set */
    int space;
    double curve_angle;         /* negative if it is not set */
    int refine;                 /* uniform refinements of the mesh */
    cordes_footprint footprint; /* of the job that the space is for */
} cordes_discretisation_options;

static inline cordes_discretisation_options cordes_discretisation_defaults(void)
{
    return (cordes_discretisation_options){.space = CORDES_SPACE_UNSET,
                                           .curve_angle = -1};
}

/* The bundle's whole mesh, after the refinements that its file asks for. */
int cordes_load_mesh(cordes_context *ctx, const cordes_bundle *bundle,
                     cordes_mesh **mesh);

/* The discretisation that the bundle holds.  Fails if there is none. */
int cordes_discretisation_load(cordes_context *ctx, const cordes_bundle *bundle,
                               cordes_discretisation *discretisation);

/* The one that the options ask for, where the bundle may hold only a mesh.
 * Members that this outdates are removed, but u is projected.  If `mesh` is not
 * NULL, it is borrowed in place of the bundle's.  So are the options' texts. */
int cordes_discretisation_choose(cordes_context *ctx, cordes_bundle *bundle,
                                 const cordes_mesh *mesh,
                                 const cordes_discretisation_options *options,
                                 cordes_discretisation *discretisation);

#endif
