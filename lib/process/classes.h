/* The closed classes of a chain, which decide whether it has one stationary
 * law. */
#ifndef CORDES_PROCESS_CLASSES_H
#define CORDES_PROCESS_CLASSES_H

#include "process/transport.h"

typedef struct {
    bool lasts; /* from some node, the story never ends */

    /* Two closed classes are apart, and these nodes are in them.  Those within
     * a few cells of each other count as one, as a point of rest between nodes
     * can make two.  Those that a cut makes do not count. */
    bool split;
    int64_t node[2];
} cordes_classes;

/* The transport must have the generator's rows, with no negative weight. */
int cordes_classes_find(cordes_context *ctx, const cordes_generator *generator,
                        const cordes_transport *transport,
                        cordes_classes *classes);

/* Classes that the state passes between too rarely for rounding to show are as
 * good as closed.  Find them where two laws that should be one differ, by more
 * than `least` of mass. */
cordes_classes cordes_classes_between(const cordes_grid_nodes *nodes,
                                      const double *one, const double *other,
                                      double least);

#endif
