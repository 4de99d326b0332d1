/* Sorting things into kinds, up to rounding.  Cells, faces and patches that are
 * translates of each other are of one kind, and share tables and matrices. */
#ifndef CORDES_BASE_CLASSIFIER_H
#define CORDES_BASE_CLASSIFIER_H

#include "base/intern.h"

/* Things are described one after another, by integers and by distances, and
 * numbered by their descriptions.  Start from {0} and set `noise`. */
typedef struct {
    double noise; /* distances that differ by less count as the same */
    cordes_intern kinds, distances;
    int64_t *key, length, capacity; /* the description so far */
    struct {
        double distance, tol;
        int64_t id;
    } recent[64]; /* a cache in front of `distances` */
} cordes_classifier;

/* Add to the description.  A failure is reported by cordes_classifier_finish.
 */
void cordes_classifier_integer(cordes_context *ctx,
                               cordes_classifier *classifier, int64_t value);

/* Add a vector within an object of the given size. */
void cordes_classifier_vector(cordes_context *ctx,
                              cordes_classifier *classifier, int dim,
                              const double v[3], double size);

/* End the description and set *kind. */
int cordes_classifier_finish(cordes_context *ctx, cordes_classifier *classifier,
                             int64_t *kind);

void cordes_classifier_clear(cordes_classifier *classifier);

#endif
