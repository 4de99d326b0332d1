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

int cordes_snapshots_add(cordes_context *ctx, cordes_bundle *bundle,
                         cordes_keys *times, double t, int64_t n,
                         const double *u, uint64_t stamp)
{
    int status;
    const int64_t index = times->count ? times->count - 1 : 0;
    const cordes_snapshot_names name = cordes_snapshot_name(index);
    CORDES_TRY(cordes_keys_set(ctx, times, "count", "%d", (int)index + 1));
    CORDES_TRY(cordes_keys_set_real(ctx, times, name.key, t));
    CORDES_TRY(cordes_bundle_put_vector(ctx, bundle, name.member, n, u, stamp));
    status = cordes_bundle_put_keys(ctx, bundle, CORDES_MEMBER_TIMES, times);
done:
    return status;
}

void cordes_snapshots_remove(cordes_bundle *bundle)
{
    cordes_bundle_remove(bundle, CORDES_MEMBER_TIMES);
    for (int64_t k = 0;
         cordes_bundle_has(bundle, cordes_snapshot_name(k).member); k++)
        cordes_bundle_remove(bundle, cordes_snapshot_name(k).member);
}
