/* The members problem.hjb, problem.txt and goal.txt. */
#include "bundle/problem.h"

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

int cordes_bundle_get_problem(cordes_context *ctx, const cordes_bundle *bundle,
                              int dim, cordes_problem **problem, int *scan)
{
    int status = CORDES_OK, ndefine = 0;
    cordes_buffer text = {0};
    cordes_keys keys = {0};
    const char **define = NULL;
    int64_t nodes = 0;
    if (cordes_bundle_has(bundle, CORDES_MEMBER_PARAMETERS))
        CORDES_TRY(cordes_bundle_get_keys(ctx, bundle, CORDES_MEMBER_PARAMETERS,
                                          &keys));
    if (cordes_keys_find(&keys, "scan"))
        CORDES_TRY(
            cordes_keys_integer(ctx, &keys, "scan", 0, INT32_MAX, &nodes));
    *scan = (int)nodes;
    define = CORDES_NEW(ctx, const char *, keys.count);
    CORDES_NEED(define);
    for (; ndefine < keys.count; ndefine++) {
        define[ndefine] =
            cordes_keys_find(&keys, item_key("define", ndefine).text);
        if (!define[ndefine])
            break;
    }
    CORDES_TRY(
        cordes_bundle_get_text(ctx, bundle, CORDES_MEMBER_PROBLEM, &text));
    cordes_logger *const log = ctx->log;
    ctx->log = NULL;
    status = cordes_problem_parse(
        ctx, cordes_bundle_origin(bundle, CORDES_MEMBER_PROBLEM), text.data,
        text.size, dim, ndefine, define, problem);
    ctx->log = log;
done:
    free(define);
    cordes_keys_clear(&keys);
    cordes_buffer_clear(&text);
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
