/* The states of a solution in time, as members of a bundle. */
#ifndef CORDES_BUNDLE_SNAPSHOTS_H
#define CORDES_BUNDLE_SNAPSHOTS_H

#include "bundle/bundle.h"

enum { CORDES_SNAPSHOTS_MAX = 990 };

typedef struct {
    char member[32], key[32]; /* the key of its time in times.txt */
} cordes_snapshot_names;

cordes_snapshot_names cordes_snapshot_name(int64_t index);

/* Add the next snapshot.  `times` is empty before the first. */
int cordes_snapshots_add(cordes_context *ctx, cordes_bundle *bundle,
                         cordes_keys *times, double t, int64_t n,
                         const double *u, uint64_t stamp);

/* The same for its time alone. */
int cordes_snapshots_add_time(cordes_context *ctx, cordes_bundle *bundle,
                              cordes_keys *times, double t);

/* Take back the last snapshot.  Another must follow. */
void cordes_snapshots_drop(cordes_bundle *bundle, cordes_keys *times);

/* A new array of the times, which rise or fall; free it also on failure. */
int cordes_snapshots_get_times(cordes_context *ctx, const cordes_bundle *bundle,
                               int64_t *count, double **time);

/* Also the members of a checkpoint. */
void cordes_snapshots_remove(cordes_bundle *bundle);

#endif
