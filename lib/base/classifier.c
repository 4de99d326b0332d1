/* Distances fall into buckets as wide as the tolerance.  A distance takes the
 * number of its own bucket or of one beside it, so that rounding never splits a
 * kind at a bucket's edge. */
#include "base/classifier.h"

#include <math.h>

void cordes_classifier_integer(cordes_context *ctx,
                               cordes_classifier *classifier, int64_t value)
{
    if (classifier->length < classifier->capacity ||
        !CORDES_RESERVE(ctx, classifier->key, classifier->capacity,
                        classifier->length + 1))
        classifier->key[classifier->length++] = value;
}

static int64_t distance_id(cordes_context *ctx, cordes_classifier *classifier,
                           double distance, double tol)
{
    int64_t key[2] = {ilogb(tol), (int64_t)floor(distance / tol)}, id = -1;
    const int64_t bucket = key[1];
    for (int step = 0; step < 3 && id < 0; step++) {
        key[1] = bucket + (step == 2 ? -1 : step);
        id = cordes_intern_find(&classifier->distances, key, 2);
    }
    key[1] = bucket;
    if (id < 0)
        cordes_intern_add(ctx, &classifier->distances, key, 2, &id);
    return id;
}

void cordes_classifier_vector(cordes_context *ctx,
                              cordes_classifier *classifier, int dim,
                              const double v[3], double size)
{
    /* The coordinates of a tiny cell near the origin are more accurate than
     * `noise` says, so tighten the tolerance to a power of two in proportion to
     * the size.  The factor 1.2345 keeps sizes that are powers of two away from
     * the jumps of ilogb. */
    double tol = classifier->noise;
    if (tol > 0x1p-31 * size)
        tol = fmin(tol, ldexp(0x1p-30, ilogb(1.2345 * size)));
    for (int i = 0; i < dim; i++) {
        const int slot =
            (int)(classifier->length % CORDES_LENGTH(classifier->recent));
        const bool zero = fabs(v[i]) <= tol;
        if (!zero &&
            (classifier->recent[slot].tol != tol ||
             fabs(classifier->recent[slot].distance - v[i]) > tol / 2)) {
            classifier->recent[slot].distance = v[i];
            classifier->recent[slot].tol = tol;
            classifier->recent[slot].id =
                distance_id(ctx, classifier, v[i], tol);
        }
        cordes_classifier_integer(ctx, classifier,
                                  zero ? -1 : classifier->recent[slot].id);
    }
}

int cordes_classifier_finish(cordes_context *ctx, cordes_classifier *classifier,
                             int64_t *kind)
{
    const int64_t length = classifier->length;
    const int status = cordes_status(ctx);
    classifier->length = 0;
    return status ? status
                  : cordes_intern_add(ctx, &classifier->kinds, classifier->key,
                                      length, kind);
}

void cordes_classifier_clear(cordes_classifier *classifier)
{
    cordes_intern_clear(&classifier->kinds);
    cordes_intern_clear(&classifier->distances);
    free(classifier->key);
    *classifier = (cordes_classifier){0};
}
