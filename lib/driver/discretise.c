/* A bundle's setting, changed by what the user asks for. */
#include "bundle/space.h"

#include "bundle/snapshots.h"
#include "fe/degrees.h"
#include "fe/transfer.h"
#include "mesh/build.h"
#include "mesh/refine.h"

#include <math.h>
#include <string.h>

/* The space that was left.  New cell c lies in its cell parent[c]. */
typedef struct {
    cordes_space *space; /* NULL if there was none */
    cordes_mesh *mesh;   /* NULL unless the setting has another */
    int64_t *parent;
} former;

/* Carry the bundle's u over to the setting's space. */
static int project_solution(cordes_context *ctx, cordes_bundle *bundle,
                            const former *old, const cordes_discretisation *to)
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
    status =
        cordes_discretisation_put_function(ctx, bundle, CORDES_MEMBER_U, to, v);
done:
    cordes_blocks_free(P);
    free(u);
    free(v);
    return status;
}

void cordes_discretisation_set_lambda(cordes_bundle *bundle,
                                      cordes_discretisation *setting,
                                      double lambda)
{
    if (lambda != setting->lambda)
        cordes_bundle_remove_assembled(bundle);
    setting->lambda = lambda;
}

static void remove_results(cordes_bundle *bundle)
{
    cordes_bundle_remove_assembled(bundle);
    cordes_bundle_remove(bundle, CORDES_MEMBER_ESTIMATE);
    cordes_bundle_remove(bundle, "report.txt");
    cordes_snapshots_remove(bundle);
}

void cordes_discretisation_outdate(cordes_bundle *bundle)
{
    remove_results(bundle);
    cordes_bundle_remove(bundle, CORDES_MEMBER_METHOD);
    cordes_bundle_remove(bundle, CORDES_MEMBER_SUBDOMAINS);
    cordes_bundle_remove(bundle, CORDES_MEMBER_PROLONGATION);
}

/* The multilevel and the direct method suit any space. */
static int leave_space(cordes_context *ctx, cordes_bundle *bundle,
                       const former *old, const cordes_discretisation *setting)
{
    remove_results(bundle);
    if (cordes_bundle_has(bundle, CORDES_MEMBER_SUBDOMAINS) ||
        cordes_bundle_has(bundle, CORDES_MEMBER_PROLONGATION)) {
        cordes_log(
            ctx, CORDES_LOG_WARNING,
            "the input's preconditioner is for another space, and is dropped");
        cordes_discretisation_outdate(bundle);
    }
    return cordes_bundle_has(bundle, CORDES_MEMBER_U)
               ? project_solution(ctx, bundle, old, setting)
               : CORDES_OK;
}

/* Refine the setting's mesh once, and keep the parents up to date. */
static int refine(cordes_context *ctx, cordes_discretisation *setting,
                  former *old)
{
    int status;
    cordes_mesh *fine = NULL;
    int64_t *parent = NULL;
    if (setting->local_mesh) {
        CORDES_TRY(cordes_local_mesh_refine(ctx, &setting->local_mesh));
        setting->mesh = setting->local_mesh->mesh;
        parent = CORDES_NEW(ctx, int64_t, setting->mesh->ncell);
        CORDES_NEED(parent);
        memcpy(parent, setting->local_mesh->source,
               (size_t)setting->mesh->ncell * sizeof *parent);
    } else {
        CORDES_TRY(
            cordes_mesh_refine(ctx, setting->mesh, NULL, &fine, &parent));
        if (old->mesh)
            cordes_mesh_free(setting->mesh);
        else
            old->mesh = setting->mesh;
        setting->mesh = fine;
    }
    for (int64_t c = 0; c < setting->mesh->ncell; c++)
        parent[c] = old->parent[parent[c]];
    free(old->parent);
    old->parent = parent;
done:
    return status;
}

/* Take the space from a setting, and refine its mesh. */
static int retire(cordes_context *ctx, int times,
                  cordes_discretisation *setting, former *old)
{
    int status;
    const int64_t n = setting->mesh->ncell;
    *old = (former){setting->space, NULL, CORDES_NEW(ctx, int64_t, n)};
    setting->space = NULL;
    CORDES_NEED(old->parent);
    for (int64_t c = 0; c < n; c++)
        old->parent[c] = c;
    if (times > 0)
        CORDES_TRY(cordes_mesh_check_size(
            ctx, (double)n * pow(1 << setting->mesh->dim, times)));
    while (times-- > 0)
        CORDES_TRY(refine(ctx, setting, old));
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

/* Replace the setting's space, if it has one, by the chosen one. */
static int choose_space(cordes_context *ctx, cordes_bundle *bundle,
                        const cordes_choices *choices,
                        cordes_discretisation *setting)
{
    int status;
    const uint64_t old_stamp = setting->stamp;
    former old = {0};
    int *degree = NULL;
    if (setting->space)
        CORDES_TRY(retire(ctx, choices->refine, setting, &old));
    const cordes_mesh *mesh = setting->mesh;
    degree = CORDES_NEW(ctx, int, mesh->ncell);
    CORDES_NEED(degree);
    if (choices->space != CORDES_SPACE_UNSET)
        setting->partial = choices->space == CORDES_SPACE_PARTIAL;
    if (old.space && !choices->degree)
        for (int64_t c = 0; c < mesh->ncell; c++)
            degree[c] = cordes_space_basis(old.space, old.parent[c])->degree;
    else
        CORDES_TRY(cordes_degrees_evaluate(
            ctx, mesh, "degree", choices->degree ? choices->degree : "2", NULL,
            0, NULL, degree));
    CORDES_TRY(cordes_discretisation_make_space(ctx, degree, choices->footprint,
                                                setting));
    CORDES_TRY(cordes_space_check_grading(ctx, setting->space));
    if (choices->space == CORDES_SPACE_PARTIAL)
        CORDES_TRY(warn_if_total(ctx, setting->space));
    if (!old.space)
        status = cordes_bundle_check(ctx, bundle, setting->space->all_dofs,
                                     setting->stamp);
    else if (setting->stamp != old_stamp)
        status = leave_space(ctx, bundle, &old, setting);
done:
    cordes_space_free(old.space);
    cordes_mesh_free(old.mesh);
    free(old.parent);
    free(degree);
    return status;
}

/* On a team the refinements stay pending in the file, as no rank has the fine
 * mesh to write. */
static int note_refinements(cordes_context *ctx, cordes_bundle *bundle,
                            int times, cordes_discretisation *setting)
{
    int status = CORDES_OK;
    cordes_mesh *mesh = NULL;
    const cordes_comm *comm = cordes_bundle_comm(bundle);
    setting->remeshed = !comm;
    if (comm && comm->rank == 0) {
        cordes_context quiet = {0}; /* its warnings were given before */
        if (cordes_bundle_get_stored_mesh(&quiet, bundle, &mesh))
            return CORDES_FAIL(ctx, quiet.status, "%s", quiet.message);
        mesh->pending += times;
        status = cordes_bundle_put_mesh(ctx, bundle, mesh);
    }
    cordes_mesh_free(mesh);
    return status;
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
                                 const cordes_choices *choices,
                                 cordes_discretisation *setting)
{
    int status;
    const bool spaced = cordes_bundle_has(bundle, CORDES_MEMBER_SPACE);
    const bool anew = choices->refine > 0 || choices->degree ||
                      choices->space != CORDES_SPACE_UNSET;
    *setting = (cordes_discretisation){
        .partial = true,
        .penalties = {.mu = CORDES_DEFAULT_MU,
                      .eta = CORDES_DEFAULT_ETA,
                      .curve_angle = CORDES_DEFAULT_CURVE_ANGLE}};
    CORDES_TRY(cordes_discretisation_load_mesh(
        ctx, bundle, spaced ? 0 : choices->refine, setting));
    if (choices->refine > 0)
        CORDES_TRY(note_refinements(ctx, bundle, choices->refine, setting));
    if (spaced)
        CORDES_TRY(cordes_discretisation_load_space(
            ctx, bundle, anew ? (cordes_footprint){0} : choices->footprint,
            setting));
    if (!setting->space || anew)
        CORDES_TRY(choose_space(ctx, bundle, choices, setting));
    choose_penalty(bundle, choices->mu, &setting->penalties.mu);
    choose_penalty(bundle, choices->eta, &setting->penalties.eta);
    if (choices->curve_angle >= 0 &&
        choices->curve_angle != setting->penalties.curve_angle) {
        setting->penalties.curve_angle = choices->curve_angle;
        cordes_bundle_remove_assembled(bundle);
    }
    status = cordes_discretisation_check_forms(ctx, bundle, setting);
done:
    if (status)
        cordes_discretisation_clear(setting);
    return status;
}
