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
enum {
    CORDES_SAMPLE_CONTROLS = 1, /* with `stop` */
    CORDES_SAMPLE_ERROR = 2,
    CORDES_SAMPLE_ESTIMATE = 4,
    CORDES_SAMPLE_DENSITY = 8
};

/* Each array has one entry a site, or is NULL.  {0} is the empty sample. */
typedef struct {
    double *jet[CORDES_JET_MAX];
    double *control[3 * CORDES_CONTROL_MAX]; /* see cordes_control.offset */
    double *error;                           /* u - exact */
    int width;                               /* arrays in control[] */
    double *stop;     /* 1 or 0, if one may stop at any time */
    double *estimate; /* of the error; for DG, that of the whole cell */
    double *density;  /* of the state's law */
    bool *inside;     /* false for a site that has no values, but NaN */
} cordes_sample;

/* Allocate the jet, `inside`, and those of the rest that are wanted and that
 * the problem, which may be NULL, has. */
int cordes_sample_init(cordes_context *ctx, const cordes_problem *problem,
                       int dim, int64_t n, int wanted, cordes_sample *sample);

/* The values of the sites that are `inside` are at the front of the arrays:
 * move them to their places among all n, and give the others NaN. */
void cordes_sample_spread(const cordes_sample *sample, int64_t n);

/* Fill in the jet, the controls and the error.  u is a vector of the scheme, at
 * time t.  Every site must have a cell.  Where the coefficients are not valid,
 * as they need not be on the boundary, the controls are NaN, with one warning.
 */
int cordes_sample_fill(cordes_context *ctx, const cordes_scheme *scheme,
                       const double *u, double t, const cordes_sites *sites,
                       const cordes_sample *sample);
void cordes_sample_clear(cordes_sample *sample);

#endif
