/* A bound on the error of values of the DG scheme, from those on the spaces
 * before. */
#ifndef CORDES_DRIVER_DG_BOUND_H
#define CORDES_DRIVER_DG_BOUND_H

#include "base/base.h"

/* A fall of the estimate from one space to the next that a singular solution
 * seldom allows. */
#define CORDES_DG_FAST_GAIN 2.8

/* What is kept of a solve. */
typedef struct {
    double *value;   /* at the probes and then at the samples; NULL if none */
    double estimate; /* of the error in H2 */
    double local;    /* what the cells' indicators imply for the values */
    double floor;    /* an estimate up to this may be due to rounding alone */
    double noise;    /* what the iterations may have left in the values */

    /* Unless this is 0, the error is taken to fall no faster than a low power
     * of it, whatever the estimate does. */
    double resolution;
} cordes_dg_record;

/* record[j] is from j spaces before the last.  Whether the first n of them are
 * enough for a bound. */
bool cordes_dg_records_suffice(int n, const cordes_dg_record *const *record);

/* The bounds for record[0], from so many.  The samples are spread evenly over
 * the domain. */
void cordes_dg_bound(int n, const cordes_dg_record *const *record,
                     int64_t nprobe, int64_t nsample, double *error);

#endif
