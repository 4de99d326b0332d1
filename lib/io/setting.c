/* The members space.txt and degrees.mtx.gz, and what must agree with them. */
#include "io/setting.h"

#include "base/intern.h"
#include "dg/degrees.h"
#include "dg/transfer.h"
#include "io/snapshots.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

uint64_t cordes_space_stamp(const cordes_space *space)
{
    uint64_t hash = cordes_mesh_fingerprint(space->mesh);
    for (int64_t e = 0; e < space->nelem; e++) {
        const cordes_basis *basis = cordes_space_basis(space, e);
        hash = cordes_hash(hash, 2 * (uint64_t)basis->degree + basis->partial);
    }
    return hash ? hash : 1;
}

enum { FORM_BITS = 24 };

/* White space is left out, as space.txt does not keep all of it. */
static uint64_t hash_expression(uint64_t hash, const char *text)
{
    for (; *text; text++)
        if (!strchr(" \t\n\v\f\r", *text))
            hash = cordes_hash(hash, (unsigned char)*text);
    return cordes_hash(hash, 0);
}

static uint64_t hash_real(uint64_t hash, double x)
{
    uint64_t bits = 0;
    if (x != 0) /* nor -0 */
        memcpy(&bits, &x, sizeof bits);
    return cordes_hash(hash, bits);
}

uint64_t cordes_setting_form_stamp(const cordes_setting *setting)
{
    uint64_t hash = hash_real(1, setting->lambda);
    hash = hash_real(hash, setting->penalties.curve_angle);
    hash = hash_expression(hash, setting->penalties.mu);
    hash = hash_expression(hash, setting->penalties.eta);
    return setting->stamp ^ hash >> (64 - FORM_BITS);
}

bool cordes_stamps_agree(uint64_t a, uint64_t b)
{
    return !a || !b || a >> FORM_BITS == b >> FORM_BITS;
}

/* The members that depend on the forms. */
static const char *const formed[] = {CORDES_MEMBER_A, CORDES_MEMBER_B,
                                     CORDES_MEMBER_RHS};

/* The space's own stamp says nothing of the forms, and so passes. */
static int check_forms(cordes_context *ctx, const cordes_bundle *bundle,
                       const cordes_setting *setting)
{
    for (int m = 0; m < CORDES_LENGTH(formed); m++) {
        cordes_mtx_header header;
        if (!cordes_bundle_has(bundle, formed[m]))
            continue;
        if (cordes_bundle_peek(ctx, bundle, formed[m], &header))
            return ctx->status;
        if (header.stamp && header.stamp != setting->stamp &&
            header.stamp != cordes_setting_form_stamp(setting))
            return CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT,
                "%s does not belong with the rest: it was assembled with "
                "another lambda or other penalties than those of %s",
                cordes_bundle_origin(bundle, formed[m]), CORDES_MEMBER_SPACE);
    }
    return CORDES_OK;
}

int cordes_bundle_check(cordes_context *ctx, const cordes_bundle *bundle,
                        int64_t n, uint64_t stamp)
{
    static const char *const member[] = {
        CORDES_MEMBER_A, CORDES_MEMBER_B,          CORDES_MEMBER_RHS,
        CORDES_MEMBER_U, CORDES_MEMBER_SUBDOMAINS, CORDES_MEMBER_PROLONGATION};
    for (int m = 0; m < CORDES_LENGTH(member); m++) {
        cordes_mtx_header header;
        if (!cordes_bundle_has(bundle, member[m]))
            continue;
        if (cordes_bundle_peek(ctx, bundle, member[m], &header))
            return ctx->status;
        const char *origin = cordes_bundle_origin(bundle, member[m]);
        const int64_t rows =
            header.nrow == 1 && n > 1 ? header.ncol : header.nrow;
        if (rows != n)
            return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "%s does not belong with the rest: it has %lld "
                               "rows, but there are %lld unknowns",
                               origin, (long long)rows, (long long)n);
        if (!cordes_stamps_agree(stamp, header.stamp))
            return CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT,
                "%s does not belong with the rest: it was made for "
                "another mesh or space",
                origin);
    }
    return CORDES_OK;
}

int cordes_bundle_get_sized(cordes_context *ctx, const cordes_bundle *bundle,
                            const char *name, int64_t n, double **x)
{
    int64_t found;
    const int status = cordes_bundle_get_vector(ctx, bundle, name, &found, x);
    if (status || found == n)
        return status;
    free(*x);
    *x = NULL;
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT, "%s has %lld entries, not %lld",
                       cordes_bundle_origin(bundle, name), (long long)found,
                       (long long)n);
}

static int load_degrees(cordes_context *ctx, const cordes_bundle *bundle,
                        const cordes_setting *setting, int *degree)
{
    int status;
    const int64_t n = setting->mesh->ncell;
    const char *text;
    double *value = NULL;
    int64_t uniform = 0;
    CORDES_TRY(cordes_keys_text(ctx, &setting->keys, "degree", &text));
    if (strcmp(text, "cellwise") == 0)
        CORDES_TRY(cordes_bundle_get_sized(ctx, bundle, CORDES_MEMBER_DEGREES,
                                           n, &value));
    else
        CORDES_TRY(cordes_keys_integer(ctx, &setting->keys, "degree", 2,
                                       CORDES_DEGREE_MAX, &uniform));
    for (int64_t c = 0; c < n; c++) {
        const double d = value ? value[c] : (double)uniform;
        if (d != floor(d) || d < 2 || d > CORDES_DEGREE_MAX)
            CORDES_TRY(
                CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                            "%s: entry %lld is %g, which is no degree",
                            cordes_bundle_origin(bundle, CORDES_MEMBER_DEGREES),
                            (long long)c + 1, d));
        degree[c] = (int)d;
    }
done:
    free(value);
    return status;
}

/* Fill a setting that has its mesh from space.txt. */
static int load_space(cordes_context *ctx, const cordes_bundle *bundle,
                      cordes_footprint footprint, cordes_setting *setting)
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
    const cordes_space_spec spec = {
        .degree = degree, .partial = setting->partial, .footprint = footprint};
    CORDES_TRY(cordes_space_create(ctx, setting->mesh, &spec, &setting->space));
    setting->stamp = cordes_space_stamp(setting->space);
    if (strtoull(stamp, NULL, 16) != setting->stamp)
        CORDES_TRY(
            CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                        "%s does not belong with the rest: it was made for "
                        "another mesh or space",
                        keys->origin));
    CORDES_TRY(
        cordes_bundle_check(ctx, bundle, setting->space->ndof, setting->stamp));
    status = check_forms(ctx, bundle, setting);
done:
    free(degree);
    return status;
}

int cordes_setting_load(cordes_context *ctx, const cordes_bundle *bundle,
                        cordes_setting *setting)
{
    int status;
    *setting = (cordes_setting){0};
    if (!cordes_bundle_has(bundle, CORDES_MEMBER_SPACE))
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "the input has no mesh with a space on it; pass a mesh "
            "through assemble first");
    CORDES_TRY(cordes_bundle_get_mesh(ctx, bundle, &setting->mesh));
    status = load_space(ctx, bundle, (cordes_footprint){0}, setting);
done:
    if (status)
        cordes_setting_clear(setting);
    return status;
}

/* Carry the bundle's u over from one space to another on the same mesh. */
static int project_solution(cordes_context *ctx, cordes_bundle *bundle,
                            const cordes_space *from, const cordes_setting *to)
{
    int status;
    cordes_blocks *P = NULL;
    double *u = NULL, *v = CORDES_NEW(ctx, double, to->space->ndof);
    CORDES_NEED(v);
    CORDES_TRY(
        cordes_bundle_get_sized(ctx, bundle, CORDES_MEMBER_U, from->ndof, &u));
    CORDES_TRY(cordes_prolongation(ctx, to->space, from, to->space->owner, &P));
    cordes_blocks_apply(P, 1, u, NULL, v);
    status = cordes_bundle_put_vector(ctx, bundle, CORDES_MEMBER_U,
                                      to->space->ndof, v, to->stamp);
done:
    cordes_blocks_free(P);
    free(u);
    free(v);
    return status;
}

static void remove_matrices(cordes_bundle *bundle)
{
    for (int m = 0; m < CORDES_LENGTH(formed); m++)
        cordes_bundle_remove(bundle, formed[m]);
}

void cordes_setting_set_lambda(cordes_bundle *bundle, cordes_setting *setting,
                               double lambda)
{
    if (lambda != setting->lambda)
        remove_matrices(bundle);
    setting->lambda = lambda;
}

void cordes_setting_outdate(cordes_bundle *bundle)
{
    remove_matrices(bundle);
    cordes_bundle_remove(bundle, CORDES_MEMBER_METHOD);
    cordes_bundle_remove(bundle, CORDES_MEMBER_SUBDOMAINS);
    cordes_bundle_remove(bundle, CORDES_MEMBER_PROLONGATION);
    cordes_bundle_remove(bundle, CORDES_MEMBER_ESTIMATE);
    cordes_bundle_remove(bundle, "report.txt");
    cordes_snapshots_remove(bundle);
}

static int leave_space(cordes_context *ctx, cordes_bundle *bundle,
                       const cordes_space *old, const cordes_setting *setting)
{
    if (cordes_bundle_has(bundle, CORDES_MEMBER_METHOD))
        cordes_log(
            ctx, CORDES_LOG_WARNING,
            "the input's preconditioner is for another space, and is dropped");
    cordes_setting_outdate(bundle);
    return cordes_bundle_has(bundle, CORDES_MEMBER_U)
               ? project_solution(ctx, bundle, old, setting)
               : CORDES_OK;
}

/* Replace the setting's space, if it has one, by the chosen one. */
static int choose_space(cordes_context *ctx, cordes_bundle *bundle,
                        const cordes_choices *choices, cordes_setting *setting)
{
    int status;
    const cordes_mesh *mesh = setting->mesh;
    cordes_space *old = setting->space;
    const uint64_t old_stamp = setting->stamp;
    int *degree = CORDES_NEW(ctx, int, mesh->ncell);
    setting->space = NULL;
    CORDES_NEED(degree);
    if (choices->space != CORDES_SPACE_UNSET)
        setting->partial = choices->space == CORDES_SPACE_PARTIAL;
    if (old && !choices->degree)
        cordes_lowest_degrees(old, old->owner, old->nelem, degree);
    else
        CORDES_TRY(cordes_degrees_evaluate(
            ctx, mesh, "-p", choices->degree ? choices->degree : "2", NULL, 0,
            NULL, degree));
    const cordes_space_spec spec = {.degree = degree,
                                    .partial = setting->partial,
                                    .footprint = choices->footprint};
    CORDES_TRY(cordes_space_create(ctx, mesh, &spec, &setting->space));
    setting->stamp = cordes_space_stamp(setting->space);
    cordes_space_check_grading(ctx, setting->space);
    for (int64_t k = 0;
         choices->space == CORDES_SPACE_PARTIAL && k < setting->space->nkind;
         k++)
        if (!setting->space->basis[k].partial) {
            cordes_log(ctx, CORDES_LOG_WARNING,
                       "cells that are not parallelepipeds carry total degree, "
                       "not partial");
            break;
        }
    if (!old)
        status = cordes_bundle_check(ctx, bundle, setting->space->ndof,
                                     setting->stamp);
    else if (setting->stamp != old_stamp)
        status = leave_space(ctx, bundle, old, setting);
done:
    cordes_space_free(old);
    free(degree);
    return status;
}

static void choose_penalty(cordes_bundle *bundle, const char *chosen,
                           const char **penalty)
{
    if (chosen && strcmp(chosen, *penalty) != 0) {
        *penalty = chosen;
        remove_matrices(bundle);
    }
}

int cordes_setting_choose(cordes_context *ctx, cordes_bundle *bundle,
                          const cordes_choices *choices,
                          cordes_setting *setting)
{
    int status;
    const bool anew = choices->degree || choices->space != CORDES_SPACE_UNSET;
    *setting =
        (cordes_setting){.partial = true,
                         .penalties = {CORDES_DEFAULT_MU, CORDES_DEFAULT_ETA,
                                       false, CORDES_DEFAULT_CURVE_ANGLE}};
    CORDES_TRY(cordes_bundle_get_mesh(ctx, bundle, &setting->mesh));
    if (cordes_bundle_has(bundle, CORDES_MEMBER_SPACE))
        CORDES_TRY(load_space(ctx, bundle,
                              anew ? (cordes_footprint){0} : choices->footprint,
                              setting));
    if (!setting->space || anew)
        CORDES_TRY(choose_space(ctx, bundle, choices, setting));
    choose_penalty(bundle, choices->mu, &setting->penalties.mu);
    choose_penalty(bundle, choices->eta, &setting->penalties.eta);
    if (choices->curve_angle >= 0 &&
        choices->curve_angle != setting->penalties.curve_angle) {
        setting->penalties.curve_angle = choices->curve_angle;
        remove_matrices(bundle);
    }
    status = check_forms(ctx, bundle, setting);
done:
    if (status)
        cordes_setting_clear(setting);
    return status;
}

int cordes_setting_store(cordes_context *ctx, cordes_bundle *bundle,
                         const cordes_setting *setting)
{
    int status;
    const cordes_space *space = setting->space;
    cordes_keys keys = {0};
    bool uniform = true;
    for (int64_t k = 0; k < space->nkind; k++)
        uniform &= space->basis[k].degree == space->max_degree;
    double *degree = CORDES_NEW(ctx, double, uniform ? 0 : space->nelem);
    CORDES_NEED(degree);
    cordes_bundle_remove(bundle, CORDES_MEMBER_DEGREES);
    if (uniform) {
        cordes_keys_set(ctx, &keys, "degree", "%d", space->max_degree);
    } else {
        for (int64_t e = 0; e < space->nelem; e++)
            degree[e] = cordes_space_basis(space, e)->degree;
        cordes_keys_set(ctx, &keys, "degree", "cellwise");
        cordes_bundle_put_vector(ctx, bundle, CORDES_MEMBER_DEGREES,
                                 space->nelem, degree, setting->stamp);
    }
    cordes_keys_set(ctx, &keys, "space",
                    setting->partial ? "partial" : "total");
    cordes_keys_set(ctx, &keys, "mu", "%s", setting->penalties.mu);
    cordes_keys_set(ctx, &keys, "eta", "%s", setting->penalties.eta);
    cordes_keys_set_real(ctx, &keys, "curve_angle",
                         setting->penalties.curve_angle);
    cordes_keys_set_real(ctx, &keys, "lambda", setting->lambda);
    cordes_keys_set(ctx, &keys, "dofs", "%" PRId64, space->ndof);
    cordes_keys_set(ctx, &keys, "stamp", "%016" PRIx64, setting->stamp);
    CORDES_TRY(ctx->status);
    status = cordes_bundle_put_keys(ctx, bundle, CORDES_MEMBER_SPACE, &keys);
done:
    cordes_keys_clear(&keys);
    free(degree);
    return status;
}

void cordes_setting_clear(cordes_setting *setting)
{
    cordes_space_free(setting->space);
    cordes_mesh_free(setting->mesh);
    cordes_keys_clear(&setting->keys);
    *setting = (cordes_setting){0};
}
