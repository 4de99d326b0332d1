/* The members problem.hjb, problem.txt and goal.txt. */
#include "bundle/problem.h"

#include "bundle/law.h"
#include "bundle/paths.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    char text[32];
} key_name;

/* The key of item i, from 0, of a list. */
static key_name item_key(const char *list, int64_t i)
{
    key_name key;
    snprintf(key.text, sizeof key.text, "%s%lld", list, (long long)i + 1);
    return key;
}

void cordes_bundle_remove_problem(cordes_bundle *bundle)
{
    static const char *const member[] = {
        CORDES_MEMBER_PROBLEM, CORDES_MEMBER_PARAMETERS, CORDES_MEMBER_B,
        CORDES_MEMBER_RHS,     CORDES_MEMBER_ESTIMATE,   CORDES_MEMBER_REPORT,
        CORDES_MEMBER_GOAL};
    for (int m = 0; m < CORDES_LENGTH(member); m++)
        cordes_bundle_remove(bundle, member[m]);
    cordes_bundle_remove_law(bundle);
    cordes_bundle_remove_paths(bundle);
}

/* Whether the bundle has the member, with other bytes than these. */
static bool differs(cordes_context *ctx, const cordes_bundle *bundle,
                    const char *name, cordes_span text)
{
    cordes_span old;
    return cordes_bundle_has(bundle, name) &&
           !cordes_bundle_get_bytes(ctx, bundle, name, &old) &&
           (old.size != text.size ||
            memcmp(old.data, text.data, (size_t)old.size) != 0);
}

int cordes_bundle_put_problem(cordes_context *ctx, cordes_bundle *bundle,
                              const cordes_problem_source *source)
{
    int status;
    cordes_keys keys = {0};
    cordes_buffer parameters = {0};
    CORDES_TRY(cordes_keys_set(ctx, &keys, "scan", "%d", source->scan));
    if (source->edition > 1)
        CORDES_TRY(
            cordes_keys_set(ctx, &keys, "language", "%d", source->edition));
    for (int i = 0; i < source->ndefine; i++)
        CORDES_TRY(cordes_keys_set(ctx, &keys, item_key("define", i).text, "%s",
                                   source->define[i]));
    CORDES_TRY(cordes_keys_format(ctx, &keys, &parameters));
    if (differs(ctx, bundle, CORDES_MEMBER_PARAMETERS,
                cordes_span_of(&parameters)) ||
        differs(ctx, bundle, CORDES_MEMBER_PROBLEM, source->text))
        cordes_bundle_remove_problem(bundle);
    CORDES_TRY(cordes_bundle_put_bytes(ctx, bundle, CORDES_MEMBER_PARAMETERS,
                                       NULL, &parameters));
    status = cordes_bundle_put_text(ctx, bundle, CORDES_MEMBER_PROBLEM,
                                    source->text.data, source->text.size);
done:
    cordes_buffer_clear(&parameters);
    cordes_keys_clear(&keys);
    return status;
}

int cordes_bundle_get_source(cordes_context *ctx, const cordes_bundle *bundle,
                             cordes_stored_problem *stored)
{
    int status;
    cordes_keys *keys = &stored->keys;
    int64_t nodes = 0;
    *stored = (cordes_stored_problem){0};
    if (cordes_bundle_has(bundle, CORDES_MEMBER_PARAMETERS))
        CORDES_TRY(cordes_bundle_get_keys(ctx, bundle, CORDES_MEMBER_PARAMETERS,
                                          keys));
    if (cordes_keys_find(keys, "scan"))
        CORDES_TRY(
            cordes_keys_integer(ctx, keys, "scan", 0, INT32_MAX, &nodes));
    stored->scan = (int)nodes;
    stored->define = CORDES_NEW(ctx, const char *, keys->count + 1);
    CORDES_NEED(stored->define);
    while ((stored->define[stored->ndefine] = cordes_keys_find(
                keys, item_key("define", stored->ndefine).text)))
        stored->ndefine++;
    status = cordes_bundle_get_text(ctx, bundle, CORDES_MEMBER_PROBLEM,
                                    &stored->text);
done:
    return status;
}

void cordes_stored_problem_clear(cordes_stored_problem *stored)
{
    free(stored->define);
    cordes_keys_clear(&stored->keys);
    cordes_buffer_clear(&stored->text);
    *stored = (cordes_stored_problem){0};
}

int cordes_bundle_get_problem(cordes_context *ctx, const cordes_bundle *bundle,
                              int dim, cordes_observables *observables,
                              cordes_problem **problem, int *scan)
{
    cordes_stored_problem stored;
    int status = cordes_bundle_get_source(ctx, bundle, &stored);
    cordes_logger *const log = ctx->log;
    ctx->log = NULL;
    if (!status)
        status = cordes_problem_parse_with(
            ctx, cordes_bundle_origin(bundle, CORDES_MEMBER_PROBLEM),
            stored.text.data, stored.text.size, dim, stored.ndefine,
            stored.define, observables, problem);
    ctx->log = log;
    *scan = stored.scan;
    cordes_stored_problem_clear(&stored);
    return status;
}

int cordes_bundle_put_goal(cordes_context *ctx, cordes_bundle *bundle,
                           double accuracy, int64_t count,
                           const char *const *at)
{
    int status;
    cordes_keys keys = {0};
    CORDES_TRY(cordes_keys_set_real(ctx, &keys, "accuracy", accuracy));
    for (int64_t i = 0; i < count; i++)
        CORDES_TRY(
            cordes_keys_set(ctx, &keys, item_key("at", i).text, "%s", at[i]));
    status = cordes_bundle_put_keys(ctx, bundle, CORDES_MEMBER_GOAL, &keys);
done:
    cordes_keys_clear(&keys);
    return status;
}

int cordes_bundle_get_goal(cordes_context *ctx, const cordes_bundle *bundle,
                           cordes_goal *goal)
{
    int status;
    cordes_keys *keys = &goal->keys;
    *goal = (cordes_goal){0};
    if (!cordes_bundle_has(bundle, CORDES_MEMBER_GOAL))
        return CORDES_OK;
    CORDES_TRY(cordes_bundle_get_keys(ctx, bundle, CORDES_MEMBER_GOAL, keys));
    CORDES_TRY(cordes_keys_real(ctx, keys, "accuracy", &goal->accuracy));
    if (goal->accuracy <= 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s: the accuracy must be positive", keys->origin);
    goal->at = CORDES_NEW(ctx, const char *, keys->count);
    CORDES_NEED(goal->at);
    while ((goal->at[goal->count] =
                cordes_keys_find(keys, item_key("at", goal->count).text)))
        goal->count++;
done:
    return status;
}

void cordes_goal_clear(cordes_goal *goal)
{
    free(goal->at);
    cordes_keys_clear(&goal->keys);
    *goal = (cordes_goal){0};
}
