/* The members times.txt and u-0000.mtx.gz, u-0001.mtx.gz, ... */
#include "bundle/snapshots.h"

#include <stdio.h>

cordes_snapshot_names cordes_snapshot_name(int64_t index)
{
    cordes_snapshot_names name;
    snprintf(name.member, sizeof name.member, "u-%04d.mtx.gz", (int)index);
    snprintf(name.key, sizeof name.key, "time%d", (int)index);
    return name;
}

static int64_t next_index(const cordes_keys *times)
{
    return times->count ? times->count - 1 : 0;
}

int cordes_snapshots_add_time(cordes_context *ctx, cordes_bundle *bundle,
                              cordes_keys *times, double t)
{
    int status;
    const int64_t index = next_index(times);
    CORDES_TRY(cordes_keys_set(ctx, times, "count", "%d", (int)index + 1));
    CORDES_TRY(
        cordes_keys_set_real(ctx, times, cordes_snapshot_name(index).key, t));
    status = cordes_bundle_put_keys(ctx, bundle, CORDES_MEMBER_TIMES, times);
done:
    return status;
}

int cordes_snapshots_add(cordes_context *ctx, cordes_bundle *bundle,
                         cordes_keys *times, double t, int64_t n,
                         const double *u, uint64_t stamp)
{
    const cordes_snapshot_names name = cordes_snapshot_name(next_index(times));
    const int status =
        cordes_bundle_put_vector(ctx, bundle, name.member, n, u, stamp);
    return status ? status : cordes_snapshots_add_time(ctx, bundle, times, t);
}

void cordes_snapshots_drop(cordes_bundle *bundle, cordes_keys *times)
{
    cordes_keys_pop(times);
    cordes_bundle_remove(bundle,
                         cordes_snapshot_name(next_index(times)).member);
}

int cordes_snapshots_get_times(cordes_context *ctx, const cordes_bundle *bundle,
                               int64_t *count, double **time)
{
    int status;
    cordes_keys keys = {0};
    int64_t n;
    CORDES_TRY(cordes_bundle_get_keys(ctx, bundle, CORDES_MEMBER_TIMES, &keys));
    CORDES_TRY(cordes_keys_integer(ctx, &keys, "count", 1,
                                   CORDES_BUNDLE_MEMBERS_MAX, &n));
    double *t = *time = CORDES_NEW(ctx, double, n);
    CORDES_NEED(t);
    for (int64_t k = 0; k < n; k++) {
        const cordes_snapshot_names name = cordes_snapshot_name(k);
        CORDES_TRY(cordes_keys_real(ctx, &keys, name.key, &t[k]));
        if (k > 0 && (t[k] == t[k - 1] || (t[k] > t[k - 1]) != (t[1] > t[0])))
            CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                                   "%s: %s is out of order", keys.origin,
                                   name.key));
    }
    *count = n;
done:
    cordes_keys_clear(&keys);
    return status;
}

void cordes_snapshots_remove(cordes_bundle *bundle)
{
    cordes_bundle_remove(bundle, CORDES_MEMBER_TIMES);
    cordes_bundle_remove(bundle, CORDES_MEMBER_CHECKPOINT);
    cordes_bundle_remove(bundle, CORDES_MEMBER_SLOPE);
    for (int64_t k = 0;
         cordes_bundle_has(bundle, cordes_snapshot_name(k).member); k++)
        cordes_bundle_remove(bundle, cordes_snapshot_name(k).member);
}
