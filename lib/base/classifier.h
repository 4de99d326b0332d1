/* Classification of objects into kinds, up to rounding.  A kind is an
 * equivalence class under translation: cells, faces or patches that are
 * translates of each other are of one kind, and share tables and matrices. */
#ifndef CORDES_BASE_CLASSIFIER_H
#define CORDES_BASE_CLASSIFIER_H

#include "base/intern.h"

/* Objects are described one after another, by integers and by distances.  Those
 * with equal descriptions get the same kind number.  Initialise with {0} and
 * set `noise`. */
typedef struct {
    double noise; /* distances that differ by less than this count as equal */
    cordes_intern kinds, distances;
    /* The current object's description so far. */
    int64_t *key, length, capacity;
    struct {
        double distance, tol;
        int64_t id;
    } recent[64]; /* a cache of look-ups in `distances` */
} cordes_classifier;

/* Append an integer to the description.  A failure is reported by
 * cordes_classifier_finish. */
void cordes_classifier_integer(cordes_context *ctx,
                               cordes_classifier *classifier, int64_t value);

/* Append a vector.  `size` is that of the object, and limits the tolerance. */
void cordes_classifier_vector(cordes_context *ctx,
                              cordes_classifier *classifier, int dim,
                              const double v[3], double size);

/* End the description and set *kind. */
int cordes_classifier_finish(cordes_context *ctx, cordes_classifier *classifier,
                             int64_t *kind);

void cordes_classifier_clear(cordes_classifier *classifier);

#endif
