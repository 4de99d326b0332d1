/* The discretisation that a bundle describes: its mesh, space and penalties. */
#ifndef CORDES_BUNDLE_SPACE_H
#define CORDES_BUNDLE_SPACE_H

#include "bundle/bundle.h"
#include "scheme/dg/form.h"

#define CORDES_MEMBER_SPACE "space.txt"
#define CORDES_MEMBER_DEGREES "degrees.mtx.gz"
#define CORDES_MEMBER_A "A.mtx.gz"
#define CORDES_MEMBER_B "B.mtx.gz"
#define CORDES_MEMBER_RHS "b.mtx.gz"
#define CORDES_MEMBER_U "u.mtx.gz"
#define CORDES_MEMBER_METHOD "schwarz.txt"
#define CORDES_MEMBER_SUBDOMAINS "subdomains.mtx.gz"
#define CORDES_MEMBER_PROLONGATION "prolongation.mtx.gz"
#define CORDES_MEMBER_PROBLEM "problem.hjb"
#define CORDES_MEMBER_PARAMETERS "problem.txt"
#define CORDES_MEMBER_ESTIMATE "estimate.mtx.gz"

enum { CORDES_SPACE_UNSET = -1, CORDES_SPACE_TOTAL, CORDES_SPACE_PARTIAL };

/* What a user asks for.  NULL and CORDES_SPACE_UNSET take the bundle's value,
 * or else the default. */
typedef struct {
    const char *degree, *mu, *eta;
    int space;
    cordes_footprint footprint; /* of the job that the space is for */
    double curve_angle;         /* negative if it is not set */
    int refine;                 /* uniform refinements of the mesh */
} cordes_choices;

/* {0} is the empty setting. */
typedef struct {
    cordes_mesh *mesh;
    cordes_local_mesh
        *local_mesh; /* on a team: this rank's, which owns the mesh */
    bool remeshed;   /* the bundle has yet to get the mesh */
    cordes_space *space;
    bool partial;
    cordes_penalties penalties;
    double lambda;  /* of the bundle's A */
    uint64_t stamp; /* that the members of this space carry */
    cordes_keys keys;
} cordes_discretisation;

/* The setting that the bundle holds.  Fails if there is none, or if a member
 * belongs to another. */
int cordes_discretisation_load(cordes_context *ctx, const cordes_bundle *bundle,
                               cordes_discretisation *setting);

/* Its steps: the mesh, refined so many times; and the space on that, as
 * space.txt gives it or else from these degrees. */
int cordes_discretisation_load_mesh(cordes_context *ctx,
                                    const cordes_bundle *bundle, int times,
                                    cordes_discretisation *setting);
int cordes_discretisation_load_space(cordes_context *ctx,
                                     const cordes_bundle *bundle,
                                     cordes_footprint footprint,
                                     cordes_discretisation *setting);
int cordes_discretisation_make_space(cordes_context *ctx, const int *degree,
                                     cordes_footprint footprint,
                                     cordes_discretisation *setting);

/* The setting with the user's choices, for a bundle that may hold only a mesh.
 * Members that the choices outdate are removed, but u is projected. */
int cordes_discretisation_choose(cordes_context *ctx, cordes_bundle *bundle,
                                 const cordes_choices *choices,
                                 cordes_discretisation *setting);

/* Describe the space in the bundle, whose mesh it must be on. */
int cordes_discretisation_store(cordes_context *ctx, cordes_bundle *bundle,
                                const cordes_discretisation *setting);

/* Members with an entry for each unknown or cell; a rank has its own. */
int cordes_bundle_get_function(cordes_context *ctx, const cordes_bundle *bundle,
                               const char *name, const cordes_space *space,
                               double **u);
int cordes_discretisation_put_function(cordes_context *ctx,
                                       cordes_bundle *bundle, const char *name,
                                       const cordes_discretisation *setting,
                                       const double *u);
int cordes_discretisation_put_cellwise(cordes_context *ctx,
                                       cordes_bundle *bundle, const char *name,
                                       const cordes_discretisation *setting,
                                       const double *value);

/* Set lambda, and remove the members that this outdates. */
void cordes_discretisation_set_lambda(cordes_bundle *bundle,
                                      cordes_discretisation *setting,
                                      double lambda);

/* Remove all that a new space outdates, except u. */
void cordes_discretisation_outdate(cordes_bundle *bundle);

void cordes_discretisation_clear(cordes_discretisation *setting);

/* A hash of the mesh and the degrees, never 0. */
int cordes_space_stamp(cordes_context *ctx, const cordes_space *space,
                       uint64_t *stamp);

/* The stamp for A, B and b: the space's, with a hash of the penalties and of
 * lambda added to its low bits. */
uint64_t cordes_discretisation_form_stamp(const cordes_discretisation *setting);

/* Whether two stamps are of one space, or one of them is 0. */
bool cordes_stamps_agree(uint64_t a, uint64_t b);

/* Fail if a member that has one row an unknown has not n rows, or has a stamp
 * that disagrees with `stamp`.  Reads only their headers. */
int cordes_bundle_check(cordes_context *ctx, const cordes_bundle *bundle,
                        int64_t n, uint64_t stamp);

/* Fail if A, B or b was made with other forms than the setting's. */
int cordes_discretisation_check_forms(cordes_context *ctx,
                                      const cordes_bundle *bundle,
                                      const cordes_discretisation *setting);

/* Remove those three. */
void cordes_bundle_remove_assembled(cordes_bundle *bundle);

#endif
