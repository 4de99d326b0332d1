/* A computed solution at given points: its jet, its error and its policy.
 *
 * The policy optimises the plain bracket a:D^2 u + b.grad u - c u - f.  The
 * weight gamma is left out: it moves the optimum wherever the bracket is not
 * zero there, as it never is in a problem that evolves. */
#ifndef CORDES_SOLVE_SAMPLE_H
#define CORDES_SOLVE_SAMPLE_H

#include "mesh/sites.h"
#include "scheme/scheme.h"

/* What is wanted besides the jet, if the problem has it. */
enum { CORDES_SAMPLE_CONTROLS = 1, CORDES_SAMPLE_ERROR = 2 };

/* Each array has one entry a site, or is NULL.  {0} is the empty sample. */
typedef struct {
    double *jet[CORDES_JET_MAX];
    double *control[3 * CORDES_CONTROL_MAX]; /* see cordes_control.offset */
    double *error;                           /* u - exact */
    int width;                               /* arrays in control[] */
} cordes_sample;

/* u is a vector of the scheme, at time t.  Every site must have a cell.  Where
 * the coefficients are not valid, as they need not be on the boundary, the
 * controls are NaN, with one warning. */
int cordes_sample_create(cordes_context *ctx, const cordes_scheme *scheme,
                         const double *u, double t, const cordes_sites *sites,
                         int wanted, cordes_sample *sample);
void cordes_sample_clear(cordes_sample *sample);

#endif
