/* The forward equation of a chain, m' = Q' m, for the masses m at its nodes.
 * The discount takes no mass.  A ghost passes on at once what it gets, so its
 * entry of a vector is a flux and no mass. */
#ifndef CORDES_PROCESS_TRANSPORT_H
#define CORDES_PROCESS_TRANSPORT_H

#include "krylov/gcr.h"
#include "linalg/lu.h"
#include "scheme/monotone/generator.h"

/* Start from {0}. */
typedef struct {
    /* Row j lists the flows into node j, with their signs changed.  Its
     * diagonal is the flow out of it, and the rate of the present step. */
    cordes_sparse *A;
    int64_t *diagonal; /* each row's entry on it */
    double *outflow;
    bool *ends;  /* the story does, at this node: it holds no mass */
    bool *leaks; /* the story may end on leaving this node */
    bool any_leak;
    const uint8_t *role; /* borrowed from the generator */

    /* The preconditioner is incomplete until that proves too weak.  A complete
     * one then serves later steps for as long as it can. */
    double *incomplete, *work;
    cordes_lu *complete;
    bool may_complete; /* a complete one is affordable */
    cordes_gcr_work gcr;
} cordes_transport;

/* Take the generator's present rows.  `stop` is NULL, or marks where one stops.
 */
int cordes_transport_set(cordes_context *ctx, cordes_transport *transport,
                         const cordes_generator *generator, const bool *stop);
void cordes_transport_clear(cordes_transport *transport);

/* An implicit step: rate (m - past) = Q' m, from the guess in m.  The error
 * left in all the masses together is about tol. */
int cordes_transport_step(cordes_context *ctx, cordes_transport *transport,
                          double rate, const double *past, double tol,
                          double *m, bool *converged);

#endif
