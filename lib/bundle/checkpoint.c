/* The member checkpoint.txt. */
#include "bundle/checkpoint.h"

#include "bundle/snapshots.h"

typedef struct {
    const char *key;
    size_t offset;
    int64_t low, high;
} field;

static const field fields[] = {
    {"problem", offsetof(cordes_checkpoint, problem), 0, INT64_MAX},
    {"forms", offsetof(cordes_checkpoint, forms), 0, INT64_MAX},
    {"steps", offsetof(cordes_checkpoint, steps), 2, INT32_MAX},
    {"snapshots", offsetof(cordes_checkpoint, snapshots), 1,
     CORDES_SNAPSHOTS_MAX},
    {"step", offsetof(cordes_checkpoint, step), 1, INT32_MAX},
    {"newton_total", offsetof(cordes_checkpoint, newton_steps), 0,
     INT64_MAX / 2},
    {"gmres_total", offsetof(cordes_checkpoint, iterations), 0, INT64_MAX / 2}};

static int64_t *place_of(cordes_checkpoint *checkpoint, const field *f)
{
    return (int64_t *)(void *)((char *)checkpoint + f->offset);
}

int cordes_bundle_put_checkpoint(cordes_context *ctx, cordes_bundle *bundle,
                                 const cordes_checkpoint *checkpoint)
{
    int status;
    cordes_keys keys = {0};
    cordes_checkpoint copy = *checkpoint;
    for (const field *f = fields; f < fields + CORDES_LENGTH(fields); f++)
        CORDES_TRY(cordes_keys_set(ctx, &keys, f->key, "%lld",
                                   (long long)*place_of(&copy, f)));
    status =
        cordes_bundle_put_keys(ctx, bundle, CORDES_MEMBER_CHECKPOINT, &keys);
done:
    cordes_keys_clear(&keys);
    return status;
}

int cordes_bundle_get_checkpoint(cordes_context *ctx,
                                 const cordes_bundle *bundle,
                                 cordes_checkpoint *checkpoint)
{
    int status;
    cordes_keys keys = {0};
    *checkpoint = (cordes_checkpoint){0};
    CORDES_TRY(
        cordes_bundle_get_keys(ctx, bundle, CORDES_MEMBER_CHECKPOINT, &keys));
    for (const field *f = fields; f < fields + CORDES_LENGTH(fields); f++)
        CORDES_TRY(cordes_keys_integer(ctx, &keys, f->key, f->low, f->high,
                                       place_of(checkpoint, f)));
    if (checkpoint->step >= checkpoint->steps)
        status = CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "%s: step must be less than steps", keys.origin);
done:
    cordes_keys_clear(&keys);
    return status;
}
