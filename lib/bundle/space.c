/* The members mesh.msh.gz, space.txt and degrees.mtx.gz. */
#include "bundle/space.h"

#include "bundle/distributed.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

int cordes_discretisation_make_space(cordes_context *ctx, const int *degree,
                                     cordes_footprint footprint,
                                     cordes_discretisation *discretisation)
{
    const cordes_space_spec spec = {.degree = degree,
                                    .partial = discretisation->partial,
                                    .footprint = footprint,
                                    .local_mesh = discretisation->local_mesh};
    const int status = cordes_space_create(ctx, discretisation->mesh, &spec,
                                           &discretisation->space);
    return status ? status
                  : cordes_space_stamp(ctx, discretisation->space,
                                       &discretisation->stamp);
}

/* A new array with the entry of each cell, ghosts too, in degrees.mtx.gz. */
static int get_cellwise(cordes_context *ctx, const cordes_bundle *bundle,
                        const cordes_discretisation *discretisation,
                        double **value)
{
    int status;
    const int64_t n = discretisation->mesh->ncell;
    cordes_ordering ordering;
    CORDES_TRY(cordes_local_mesh_ordering(ctx, discretisation->local_mesh, n,
                                          &ordering));
    CORDES_TRY(cordes_bundle_get_distributed(ctx, bundle, CORDES_MEMBER_DEGREES,
                                             &ordering, value));
    for (int64_t c = 0; c < ordering.n; c++) {
        const double d = (*value)[c];
        if (d != floor(d) || d < 2 || d > CORDES_DEGREE_MAX)
            CORDES_TRY(CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT,
                "%s: entry %lld is %g, which is no degree",
                cordes_bundle_origin(bundle, CORDES_MEMBER_DEGREES),
                (long long)(ordering.comm ? ordering.file_index[c] : c) + 1,
                d));
    }
    int64_t capacity = ordering.n;
    CORDES_TRY(CORDES_RESERVE(ctx, *value, capacity, n));
    if (discretisation->local_mesh)
        status =
            cordes_halo_update(ctx, discretisation->local_mesh->halo, *value);
done:
    cordes_ordering_clear(&ordering);
    return status;
}

static int load_degrees(cordes_context *ctx, const cordes_bundle *bundle,
                        const cordes_discretisation *discretisation,
                        const cordes_keys *keys, int *degree)
{
    int status;
    const char *text;
    double *value = NULL;
    int64_t uniform = 0;
    CORDES_TRY(cordes_keys_text(ctx, keys, "degree", &text));
    if (strcmp(text, "cellwise") == 0)
        CORDES_TRY(get_cellwise(ctx, bundle, discretisation, &value));
    else
        CORDES_TRY(cordes_keys_integer(ctx, keys, "degree", 2,
                                       CORDES_DEGREE_MAX, &uniform));
    for (int64_t c = 0; c < discretisation->mesh->ncell; c++)
        degree[c] = value ? (int)value[c] : (int)uniform;
done:
    free(value);
    return status;
}

int cordes_bundle_get_space(cordes_context *ctx, const cordes_bundle *bundle,
                            cordes_footprint footprint,
                            cordes_discretisation *discretisation)
{
    int status;
    cordes_keys keys = {0};
    const char *kind, *stamp, *mu, *eta;
    int *degree = CORDES_NEW(ctx, int, discretisation->mesh->ncell);
    CORDES_NEED(degree);
    CORDES_TRY(cordes_bundle_get_keys(ctx, bundle, CORDES_MEMBER_SPACE, &keys));
    CORDES_TRY(cordes_keys_text(ctx, &keys, "space", &kind));
    CORDES_TRY(cordes_keys_text(ctx, &keys, "mu", &mu));
    CORDES_TRY(cordes_keys_text(ctx, &keys, "eta", &eta));
    CORDES_TRY(cordes_keys_real(ctx, &keys, "lambda", &discretisation->lambda));
    if (cordes_keys_find(&keys, "curve_angle"))
        CORDES_TRY(cordes_keys_real(ctx, &keys, "curve_angle",
                                    &discretisation->penalties.curve_angle));
    CORDES_TRY(cordes_keys_text(ctx, &keys, "stamp", &stamp));
    discretisation->penalties.mu = discretisation->own_mu =
        cordes_strdup(ctx, mu);
    discretisation->penalties.eta = discretisation->own_eta =
        cordes_strdup(ctx, eta);
    CORDES_NEED(discretisation->own_mu && discretisation->own_eta);
    discretisation->partial = strcmp(kind, "partial") == 0;
    if ((!discretisation->partial && strcmp(kind, "total") != 0) ||
        discretisation->lambda < 0)
        CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "%s: the space must be total or partial, and "
                               "lambda not negative",
                               keys.origin));
    CORDES_TRY(load_degrees(ctx, bundle, discretisation, &keys, degree));
    CORDES_TRY(cordes_discretisation_make_space(ctx, degree, footprint,
                                                discretisation));
    if (strtoull(stamp, NULL, 16) != discretisation->stamp)
        CORDES_TRY(
            CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                        "%s does not belong with the rest: it was made for "
                        "another mesh or space",
                        keys.origin));
    CORDES_TRY(cordes_bundle_check(ctx, bundle, discretisation->space->all_dofs,
                                   discretisation->stamp));
    status = cordes_bundle_check_forms(ctx, bundle, discretisation);
done:
    cordes_keys_clear(&keys);
    free(degree);
    return status;
}

int cordes_bundle_get_function(cordes_context *ctx, const cordes_bundle *bundle,
                               const char *name, const cordes_space *space,
                               double **u)
{
    cordes_ordering ordering;
    int status = cordes_space_dof_ordering(ctx, space, &ordering);
    *u = NULL;
    if (!status)
        status = cordes_bundle_get_distributed(ctx, bundle, name, &ordering, u);
    cordes_ordering_clear(&ordering);
    return status;
}

/* Put the member, unless making its order failed, and clear the order. */
static int put(cordes_context *ctx, int status, cordes_bundle *bundle,
               const char *name, cordes_ordering *ordering, const double *x,
               uint64_t stamp)
{
    if (!status)
        status = cordes_bundle_put_distributed(ctx, bundle, name, ordering, x,
                                               stamp);
    cordes_ordering_clear(ordering);
    return status;
}

int cordes_bundle_put_function(cordes_context *ctx, cordes_bundle *bundle,
                               const char *name,
                               const cordes_discretisation *discretisation,
                               const double *u)
{
    cordes_ordering ordering;
    const int status =
        cordes_space_dof_ordering(ctx, discretisation->space, &ordering);
    return put(ctx, status, bundle, name, &ordering, u, discretisation->stamp);
}

int cordes_bundle_put_cellwise(cordes_context *ctx, cordes_bundle *bundle,
                               const char *name,
                               const cordes_discretisation *discretisation,
                               const double *value)
{
    cordes_ordering ordering;
    const int status =
        cordes_space_cell_ordering(ctx, discretisation->space, &ordering);
    return put(ctx, status, bundle, name, &ordering, value,
               discretisation->stamp);
}

/* Set the key `degree`, and the member if the cells differ. */
static int store_degrees(cordes_context *ctx, cordes_bundle *bundle,
                         const cordes_discretisation *discretisation,
                         cordes_keys *keys)
{
    int status;
    const cordes_space *space = discretisation->space;
    int64_t ends[] = {0, -CORDES_DEGREE_MAX};
    double *degree = CORDES_NEW(ctx, double, space->nown);
    CORDES_NEED(degree);
    for (int64_t e = 0; e < space->nown; e++) {
        const int p = cordes_space_basis(space, e)->degree;
        degree[e] = p;
        ends[0] = CORDES_MAX(ends[0], p);
        ends[1] = CORDES_MAX(ends[1], -p);
    }
    CORDES_TRY(cordes_comm_reduce(ctx, cordes_space_comm(space),
                                  CORDES_MAX_INTEGERS, 2, ends));
    cordes_bundle_remove(bundle, CORDES_MEMBER_DEGREES);
    if (ends[0] == -ends[1]) {
        status = cordes_keys_set(ctx, keys, "degree", "%d", (int)ends[0]);
    } else {
        CORDES_TRY(cordes_keys_set(ctx, keys, "degree", "cellwise"));
        status = cordes_bundle_put_cellwise(ctx, bundle, CORDES_MEMBER_DEGREES,
                                            discretisation, degree);
    }
done:
    free(degree);
    return status;
}

int cordes_bundle_put_space(cordes_context *ctx, cordes_bundle *bundle,
                            const cordes_discretisation *discretisation)
{
    int status, edition;
    const cordes_space *space = discretisation->space;
    cordes_keys keys = {0};
    CORDES_TRY(
        cordes_penalties_edition(ctx, &discretisation->penalties, &edition));
    if (discretisation->new_mesh)
        CORDES_TRY(cordes_bundle_put_mesh(ctx, bundle, discretisation->mesh));
    CORDES_TRY(store_degrees(ctx, bundle, discretisation, &keys));
    cordes_keys_set(ctx, &keys, "space",
                    discretisation->partial ? "partial" : "total");
    cordes_keys_set(ctx, &keys, "mu", "%s", discretisation->penalties.mu);
    cordes_keys_set(ctx, &keys, "eta", "%s", discretisation->penalties.eta);
    if (edition > 1)
        cordes_keys_set(ctx, &keys, "language", "%d", edition);
    cordes_keys_set_real(ctx, &keys, "curve_angle",
                         discretisation->penalties.curve_angle);
    cordes_keys_set_real(ctx, &keys, "lambda", discretisation->lambda);
    cordes_keys_set(ctx, &keys, "dofs", "%" PRId64, space->all_dofs);
    cordes_keys_set(ctx, &keys, "stamp", "%016" PRIx64, discretisation->stamp);
    CORDES_TRY(ctx->status);
    status = cordes_bundle_put_keys(ctx, bundle, CORDES_MEMBER_SPACE, &keys);
done:
    cordes_keys_clear(&keys);
    return status;
}
