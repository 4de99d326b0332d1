/* The members mesh.msh.gz, space.txt and degrees.mtx.gz. */
#include "bundle/space.h"

#include "bundle/distributed.h"
#include "mesh/build.h"
#include "mesh/refine.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* A mesh is partitioned once it has this many cells a rank, so that the shares
 * can be even. */
enum { CELLS_A_RANK = 64 };

int cordes_discretisation_load_mesh(cordes_context *ctx,
                                    const cordes_bundle *bundle, int times,
                                    cordes_discretisation *setting)
{
    int status;
    const cordes_comm *comm = cordes_bundle_comm(bundle);
    cordes_mesh *mesh;
    CORDES_TRY(cordes_bundle_get_stored_mesh(ctx, bundle, &mesh));
    if (!comm) {
        setting->mesh = mesh;
        return cordes_mesh_refine_all(ctx, times, &setting->mesh);
    }
    times += mesh->pending;
    mesh->pending = 0;
    for (; times > 0 && mesh->ncell / CELLS_A_RANK < comm->size; times--)
        CORDES_TRY(cordes_mesh_refine_all(ctx, 1, &mesh));
    CORDES_TRY(cordes_local_mesh_create(ctx, comm, mesh, &setting->local_mesh));
    CORDES_TRY(cordes_mesh_check_size(
        ctx, (double)setting->local_mesh->halo->nown *
                 pow(1 << setting->local_mesh->mesh->dim, times)));
    while (times-- > 0)
        CORDES_TRY(cordes_local_mesh_refine(ctx, &setting->local_mesh));
    setting->mesh = setting->local_mesh->mesh;
done:
    return status;
}

int cordes_discretisation_make_space(cordes_context *ctx, const int *degree,
                                     cordes_footprint footprint,
                                     cordes_discretisation *setting)
{
    const cordes_space_spec spec = {.degree = degree,
                                    .partial = setting->partial,
                                    .footprint = footprint,
                                    .local_mesh = setting->local_mesh};
    const int status =
        cordes_space_create(ctx, setting->mesh, &spec, &setting->space);
    return status ? status
                  : cordes_space_stamp(ctx, setting->space, &setting->stamp);
}

/* A new array with the entry of each cell, ghosts too, in degrees.mtx.gz. */
static int get_cellwise(cordes_context *ctx, const cordes_bundle *bundle,
                        const cordes_discretisation *setting, double **value)
{
    int status;
    const int64_t n = setting->mesh->ncell;
    cordes_ordering order;
    CORDES_TRY(cordes_local_mesh_ordering(ctx, setting->local_mesh, n, &order));
    CORDES_TRY(cordes_bundle_get_distributed(ctx, bundle, CORDES_MEMBER_DEGREES,
                                             &order, value));
    for (int64_t c = 0; c < order.n; c++) {
        const double d = (*value)[c];
        if (d != floor(d) || d < 2 || d > CORDES_DEGREE_MAX)
            CORDES_TRY(CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT,
                "%s: entry %lld is %g, which is no degree",
                cordes_bundle_origin(bundle, CORDES_MEMBER_DEGREES),
                (long long)(order.comm ? order.place[c] : c) + 1, d));
    }
    int64_t capacity = order.n;
    CORDES_TRY(CORDES_RESERVE(ctx, *value, capacity, n));
    if (setting->local_mesh)
        status = cordes_halo_update(ctx, setting->local_mesh->halo, *value);
done:
    cordes_ordering_clear(&order);
    return status;
}

static int load_degrees(cordes_context *ctx, const cordes_bundle *bundle,
                        const cordes_discretisation *setting, int *degree)
{
    int status;
    const char *text;
    double *value = NULL;
    int64_t uniform = 0;
    CORDES_TRY(cordes_keys_text(ctx, &setting->keys, "degree", &text));
    if (strcmp(text, "cellwise") == 0)
        CORDES_TRY(get_cellwise(ctx, bundle, setting, &value));
    else
        CORDES_TRY(cordes_keys_integer(ctx, &setting->keys, "degree", 2,
                                       CORDES_DEGREE_MAX, &uniform));
    for (int64_t c = 0; c < setting->mesh->ncell; c++)
        degree[c] = value ? (int)value[c] : (int)uniform;
done:
    free(value);
    return status;
}

int cordes_discretisation_load_space(cordes_context *ctx,
                                     const cordes_bundle *bundle,
                                     cordes_footprint footprint,
                                     cordes_discretisation *setting)
{
    int status;
    const cordes_keys *keys = &setting->keys;
    const char *kind, *stamp;
    int *degree = CORDES_NEW(ctx, int, setting->mesh->ncell);
    CORDES_NEED(degree);
    CORDES_TRY(cordes_bundle_get_keys(ctx, bundle, CORDES_MEMBER_SPACE,
                                      &setting->keys));
    CORDES_TRY(cordes_keys_text(ctx, keys, "space", &kind));
    CORDES_TRY(cordes_keys_text(ctx, keys, "mu", &setting->penalties.mu));
    CORDES_TRY(cordes_keys_text(ctx, keys, "eta", &setting->penalties.eta));
    CORDES_TRY(cordes_keys_real(ctx, keys, "lambda", &setting->lambda));
    if (cordes_keys_find(keys, "curve_angle"))
        CORDES_TRY(cordes_keys_real(ctx, keys, "curve_angle",
                                    &setting->penalties.curve_angle));
    CORDES_TRY(cordes_keys_text(ctx, keys, "stamp", &stamp));
    setting->partial = strcmp(kind, "partial") == 0;
    if ((!setting->partial && strcmp(kind, "total") != 0) ||
        setting->lambda < 0)
        CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "%s: the space must be total or partial, and "
                               "lambda not negative",
                               keys->origin));
    CORDES_TRY(load_degrees(ctx, bundle, setting, degree));
    CORDES_TRY(
        cordes_discretisation_make_space(ctx, degree, footprint, setting));
    if (strtoull(stamp, NULL, 16) != setting->stamp)
        CORDES_TRY(
            CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                        "%s does not belong with the rest: it was made for "
                        "another mesh or space",
                        keys->origin));
    CORDES_TRY(cordes_bundle_check(ctx, bundle, setting->space->all_dofs,
                                   setting->stamp));
    status = cordes_discretisation_check_forms(ctx, bundle, setting);
done:
    free(degree);
    return status;
}

int cordes_discretisation_load(cordes_context *ctx, const cordes_bundle *bundle,
                               cordes_discretisation *setting)
{
    int status;
    *setting = (cordes_discretisation){0};
    if (!cordes_bundle_has(bundle, CORDES_MEMBER_SPACE))
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "the input has no mesh with a space on it; pass a mesh "
            "through assemble first");
    CORDES_TRY(cordes_discretisation_load_mesh(ctx, bundle, 0, setting));
    status = cordes_discretisation_load_space(ctx, bundle,
                                              (cordes_footprint){0}, setting);
done:
    if (status)
        cordes_discretisation_clear(setting);
    return status;
}

int cordes_bundle_get_function(cordes_context *ctx, const cordes_bundle *bundle,
                               const char *name, const cordes_space *space,
                               double **u)
{
    cordes_ordering order;
    int status = cordes_space_dof_ordering(ctx, space, &order);
    *u = NULL;
    if (!status)
        status = cordes_bundle_get_distributed(ctx, bundle, name, &order, u);
    cordes_ordering_clear(&order);
    return status;
}

/* Put the member, unless making its order failed, and clear the order. */
static int put(cordes_context *ctx, int status, cordes_bundle *bundle,
               const char *name, cordes_ordering *order, const double *x,
               uint64_t stamp)
{
    if (!status)
        status =
            cordes_bundle_put_distributed(ctx, bundle, name, order, x, stamp);
    cordes_ordering_clear(order);
    return status;
}

int cordes_discretisation_put_function(cordes_context *ctx,
                                       cordes_bundle *bundle, const char *name,
                                       const cordes_discretisation *setting,
                                       const double *u)
{
    cordes_ordering order;
    const int status = cordes_space_dof_ordering(ctx, setting->space, &order);
    return put(ctx, status, bundle, name, &order, u, setting->stamp);
}

int cordes_discretisation_put_cellwise(cordes_context *ctx,
                                       cordes_bundle *bundle, const char *name,
                                       const cordes_discretisation *setting,
                                       const double *value)
{
    cordes_ordering order;
    const int status = cordes_space_cell_ordering(ctx, setting->space, &order);
    return put(ctx, status, bundle, name, &order, value, setting->stamp);
}

/* Set the key `degree`, and the member if the cells differ. */
static int store_degrees(cordes_context *ctx, cordes_bundle *bundle,
                         const cordes_discretisation *setting,
                         cordes_keys *keys)
{
    int status;
    const cordes_space *space = setting->space;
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
        status = cordes_discretisation_put_cellwise(
            ctx, bundle, CORDES_MEMBER_DEGREES, setting, degree);
    }
done:
    free(degree);
    return status;
}

int cordes_discretisation_store(cordes_context *ctx, cordes_bundle *bundle,
                                const cordes_discretisation *setting)
{
    int status;
    const cordes_space *space = setting->space;
    cordes_keys keys = {0};
    if (setting->remeshed)
        CORDES_TRY(cordes_bundle_put_mesh(ctx, bundle, setting->mesh));
    CORDES_TRY(store_degrees(ctx, bundle, setting, &keys));
    cordes_keys_set(ctx, &keys, "space",
                    setting->partial ? "partial" : "total");
    cordes_keys_set(ctx, &keys, "mu", "%s", setting->penalties.mu);
    cordes_keys_set(ctx, &keys, "eta", "%s", setting->penalties.eta);
    cordes_keys_set_real(ctx, &keys, "curve_angle",
                         setting->penalties.curve_angle);
    cordes_keys_set_real(ctx, &keys, "lambda", setting->lambda);
    cordes_keys_set(ctx, &keys, "dofs", "%" PRId64, space->all_dofs);
    cordes_keys_set(ctx, &keys, "stamp", "%016" PRIx64, setting->stamp);
    CORDES_TRY(ctx->status);
    status = cordes_bundle_put_keys(ctx, bundle, CORDES_MEMBER_SPACE, &keys);
done:
    cordes_keys_clear(&keys);
    return status;
}

void cordes_discretisation_clear(cordes_discretisation *setting)
{
    cordes_space_free(setting->space);
    cordes_mesh_free(setting->local_mesh ? NULL : setting->mesh);
    cordes_local_mesh_free(setting->local_mesh);
    cordes_keys_clear(&setting->keys);
    *setting = (cordes_discretisation){0};
}
