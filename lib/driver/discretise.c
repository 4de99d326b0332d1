/* Loading, distributing and refining a mesh, and choosing the space on it. */
#include "driver/discretise.h"

#include "fe/degrees.h"
#include "fe/transfer.h"
#include "mesh/build.h"
#include "mesh/refine.h"

#include <math.h>
#include <string.h>

/* A mesh is partitioned once it has this many cells a rank, so that the parts
 * can be even. */
enum { CELLS_A_RANK = 64 };

int cordes_load_mesh(cordes_context *ctx, const cordes_bundle *bundle,
                     cordes_mesh **mesh)
{
    const int status = cordes_bundle_get_mesh(ctx, bundle, mesh);
    return status ? status : cordes_mesh_refine_all(ctx, 0, mesh);
}

/* Refine the discretisation's own mesh, so many times more than its file asks
 * for.  On several ranks it is partitioned on the way, so that none of them
 * ever has the whole fine mesh. */
static int refine_and_distribute(cordes_context *ctx, const cordes_comm *comm,
                                 int times,
                                 cordes_discretisation *discretisation)
{
    int status;
    cordes_mesh *mesh = discretisation->own_mesh;
    if (!comm) {
        status = cordes_mesh_refine_all(ctx, times, &discretisation->own_mesh);
        discretisation->mesh = discretisation->own_mesh;
        return status;
    }
    discretisation->own_mesh = NULL;
    times += mesh->pending;
    mesh->pending = 0;
    for (; times > 0 && mesh->ncell / CELLS_A_RANK < comm->size; times--)
        CORDES_TRY(cordes_mesh_refine_all(ctx, 1, &mesh));
    cordes_local_mesh **local = &discretisation->local_mesh;
    CORDES_TRY(cordes_local_mesh_create(ctx, comm, mesh, local));
    CORDES_TRY(
        cordes_mesh_check_size(ctx, (double)(*local)->halo->nown *
                                        pow(1 << (*local)->mesh->dim, times)));
    while (times-- > 0)
        CORDES_TRY(cordes_local_mesh_refine(ctx, local));
    discretisation->mesh = (*local)->mesh;
done:
    return status;
}

int cordes_discretisation_load(cordes_context *ctx, const cordes_bundle *bundle,
                               cordes_discretisation *discretisation)
{
    int status;
    *discretisation = (cordes_discretisation){0};
    if (!cordes_bundle_has(bundle, CORDES_MEMBER_SPACE))
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "the input has no mesh with a space on it; pass a mesh "
            "through assemble first");
    CORDES_TRY(cordes_bundle_get_mesh(ctx, bundle, &discretisation->own_mesh));
    CORDES_TRY(refine_and_distribute(ctx, cordes_bundle_comm(bundle), 0,
                                     discretisation));
    status = cordes_bundle_get_space(ctx, bundle, (cordes_footprint){0},
                                     discretisation);
done:
    if (status)
        cordes_discretisation_clear(discretisation);
    return status;
}

/* The space that was left.  New cell c lies in its cell parent[c]. */
typedef struct {
    cordes_space *space; /* NULL if there was none */
    cordes_mesh *mesh;   /* NULL unless the discretisation now has another */
    int64_t *parent;
} old_space;

/* Carry the bundle's u over to the discretisation's space. */
static int project_solution(cordes_context *ctx, cordes_bundle *bundle,
                            const old_space *old,
                            const cordes_discretisation *to)
{
    int status;
    cordes_blocks *P = NULL;
    double *u = NULL, *v = CORDES_NEW(ctx, double, to->space->own_dofs);
    CORDES_NEED(v);
    CORDES_TRY(cordes_bundle_get_function(ctx, bundle, CORDES_MEMBER_U,
                                          old->space, &u));
    CORDES_TRY(
        cordes_prolongation(ctx, to->space, old->space, old->parent, &P));
    cordes_blocks_apply(P, 1, u, NULL, v);
    status = cordes_bundle_put_function(ctx, bundle, CORDES_MEMBER_U, to, v);
done:
    cordes_blocks_free(P);
    free(u);
    free(v);
    return status;
}

/* The multilevel and the direct method suit any space. */
static int leave_space(cordes_context *ctx, cordes_bundle *bundle,
                       const old_space *old,
                       const cordes_discretisation *discretisation)
{
    cordes_bundle_remove_results(bundle);
    if (cordes_bundle_has(bundle, CORDES_MEMBER_SUBDOMAINS) ||
        cordes_bundle_has(bundle, CORDES_MEMBER_PROLONGATION)) {
        cordes_log(
            ctx, CORDES_LOG_WARNING,
            "the input's preconditioner is for another space, and is dropped");
        cordes_bundle_leave_space(bundle);
    }
    return cordes_bundle_has(bundle, CORDES_MEMBER_U)
               ? project_solution(ctx, bundle, old, discretisation)
               : CORDES_OK;
}

/* Refine the discretisation's mesh once, and keep the parents up to date. */
static int refine(cordes_context *ctx, cordes_discretisation *discretisation,
                  old_space *old)
{
    int status;
    cordes_mesh *fine = NULL;
    int64_t *parent = NULL;
    if (discretisation->local_mesh) {
        CORDES_TRY(cordes_local_mesh_refine(ctx, &discretisation->local_mesh));
        discretisation->mesh = discretisation->local_mesh->mesh;
        parent = CORDES_NEW(ctx, int64_t, discretisation->mesh->ncell);
        CORDES_NEED(parent);
        memcpy(parent, discretisation->local_mesh->source,
               (size_t)discretisation->mesh->ncell * sizeof *parent);
    } else {
        CORDES_TRY(cordes_mesh_refine(ctx, discretisation->mesh, NULL, &fine,
                                      &parent));
        if (old->mesh)
            cordes_mesh_free(discretisation->own_mesh);
        else
            old->mesh = discretisation->own_mesh;
        discretisation->mesh = discretisation->own_mesh = fine;
    }
    for (int64_t c = 0; c < discretisation->mesh->ncell; c++)
        parent[c] = old->parent[parent[c]];
    free(old->parent);
    old->parent = parent;
done:
    return status;
}

/* Take the space from a discretisation, and refine its mesh. */
static int take_old_space(cordes_context *ctx, int times,
                          cordes_discretisation *discretisation, old_space *old)
{
    int status;
    const int64_t n = discretisation->mesh->ncell;
    *old =
        (old_space){discretisation->space, NULL, CORDES_NEW(ctx, int64_t, n)};
    discretisation->space = NULL;
    CORDES_NEED(old->parent);
    for (int64_t c = 0; c < n; c++)
        old->parent[c] = c;
    if (times > 0)
        CORDES_TRY(cordes_mesh_check_size(
            ctx, (double)n * pow(1 << discretisation->mesh->dim, times)));
    while (times-- > 0)
        CORDES_TRY(refine(ctx, discretisation, old));
done:
    return status;
}

static int warn_if_total(cordes_context *ctx, const cordes_space *space)
{
    bool total = false;
    for (int64_t k = 0; k < space->nkind; k++)
        total |= !space->basis[k].partial;
    const int status = cordes_comm_any(ctx, cordes_space_comm(space), &total);
    if (total)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "cells that are not parallelepipeds carry total degree, "
                   "not partial");
    return status;
}

/* Replace the discretisation's space, if it has one, by the chosen one. */
static int choose_space(cordes_context *ctx, cordes_bundle *bundle,
                        const cordes_discretisation_options *options,
                        cordes_discretisation *discretisation)
{
    int status;
    const uint64_t old_stamp = discretisation->stamp;
    old_space old = {0};
    int *degree = NULL;
    if (discretisation->space)
        CORDES_TRY(take_old_space(ctx, options->refine, discretisation, &old));
    const cordes_mesh *mesh = discretisation->mesh;
    degree = CORDES_NEW(ctx, int, mesh->ncell);
    CORDES_NEED(degree);
    if (options->space != CORDES_SPACE_UNSET)
        discretisation->partial = options->space == CORDES_SPACE_PARTIAL;
    if (old.space && !options->degree)
        for (int64_t c = 0; c < mesh->ncell; c++)
            degree[c] = cordes_space_basis(old.space, old.parent[c])->degree;
    else
        CORDES_TRY(cordes_degrees_evaluate(
            ctx, mesh, "degree", options->degree ? options->degree : "2", NULL,
            0, NULL, degree));
    CORDES_TRY(cordes_discretisation_make_space(ctx, degree, options->footprint,
                                                discretisation));
    CORDES_TRY(cordes_space_check_grading(ctx, discretisation->space));
    if (options->space == CORDES_SPACE_PARTIAL)
        CORDES_TRY(warn_if_total(ctx, discretisation->space));
    if (!old.space)
        status =
            cordes_bundle_check(ctx, bundle, discretisation->space->all_dofs,
                                discretisation->stamp);
    else if (discretisation->stamp != old_stamp)
        status = leave_space(ctx, bundle, &old, discretisation);
done:
    cordes_space_free(old.space);
    cordes_mesh_free(old.mesh);
    free(old.parent);
    free(degree);
    return status;
}

/* Take the bundle's mesh, and make `now` of its `times` refinements.  No rank
 * of several has the fine mesh to write, so there they stay pending in the
 * file. */
static int take_stored_mesh(cordes_context *ctx, cordes_bundle *bundle, int now,
                            int times, cordes_discretisation *discretisation)
{
    int status;
    const cordes_comm *comm = cordes_bundle_comm(bundle);
    CORDES_TRY(cordes_bundle_get_mesh(ctx, bundle, &discretisation->own_mesh));
    discretisation->new_mesh = times > 0 && !comm;
    if (times > 0 && comm && cordes_comm_is_root(comm)) {
        cordes_mesh noted = *discretisation->own_mesh;
        noted.pending += times;
        CORDES_TRY(cordes_bundle_put_mesh(ctx, bundle, &noted));
    }
    status = refine_and_distribute(ctx, comm, now, discretisation);
done:
    return status;
}

static int borrow_mesh(cordes_context *ctx, const cordes_mesh *mesh, int times,
                       cordes_discretisation *discretisation)
{
    discretisation->mesh = mesh;
    discretisation->new_mesh = true;
    if (times == 0)
        return CORDES_OK;
    const int status =
        cordes_mesh_refine(ctx, mesh, NULL, &discretisation->own_mesh, NULL);
    return status ? status
                  : refine_and_distribute(ctx, NULL, times - 1, discretisation);
}

static void choose_penalty(cordes_bundle *bundle, const char *chosen,
                           const char **penalty)
{
    if (chosen && strcmp(chosen, *penalty) != 0) {
        *penalty = chosen;
        cordes_bundle_remove_assembled(bundle);
    }
}

int cordes_discretisation_choose(cordes_context *ctx, cordes_bundle *bundle,
                                 const cordes_mesh *mesh,
                                 const cordes_discretisation_options *options,
                                 cordes_discretisation *discretisation)
{
    int status;
    const bool has_space = cordes_bundle_has(bundle, CORDES_MEMBER_SPACE);
    const bool new_space = options->refine > 0 || options->degree ||
                           options->space != CORDES_SPACE_UNSET;
    *discretisation = (cordes_discretisation){
        .partial = true,
        .penalties = {.mu = CORDES_DEFAULT_MU,
                      .eta = CORDES_DEFAULT_ETA,
                      .curve_angle = CORDES_DEFAULT_CURVE_ANGLE}};
    CORDES_TRY(mesh ? borrow_mesh(ctx, mesh, options->refine, discretisation)
                    : take_stored_mesh(ctx, bundle,
                                       has_space ? 0 : options->refine,
                                       options->refine, discretisation));
    if (has_space)
        CORDES_TRY(cordes_bundle_get_space(
            ctx, bundle, new_space ? (cordes_footprint){0} : options->footprint,
            discretisation));
    if (!discretisation->space || new_space)
        CORDES_TRY(choose_space(ctx, bundle, options, discretisation));
    choose_penalty(bundle, options->mu, &discretisation->penalties.mu);
    choose_penalty(bundle, options->eta, &discretisation->penalties.eta);
    if (options->curve_angle >= 0 &&
        options->curve_angle != discretisation->penalties.curve_angle) {
        discretisation->penalties.curve_angle = options->curve_angle;
        cordes_bundle_remove_assembled(bundle);
    }
    status = cordes_bundle_check_forms(ctx, bundle, discretisation);
done:
    if (status)
        cordes_discretisation_clear(discretisation);
    return status;
}
