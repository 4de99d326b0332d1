/* The basis on a face, and the face terms T and J.  Both the assembled matrices
 * and the residual come from here. */
#ifndef CORDES_SCHEME_DG_TRACE_H
#define CORDES_SCHEME_DG_TRACE_H

#include "scheme/dg/form.h"

/* One kind of face.  Its axes are the normal out of side 0, then the
 * tangents, and all jets here are face jets (base/jet.h).  Start from {0}. */
typedef struct {
    const cordes_form *form;
    int64_t kind;
    int nside; /* 1 on the boundary */
    double axes[3][3];
    cordes_rule rule;     /* relative to the origin of side 0 */
    cordes_table side[2]; /* the jets of each side's basis */
    bool curved;
    /* On a curved face, correction[k] maps (u - g)_n at the quadrature points
     * to the k-th tangential derivative of d (u - g)_n, which is added to that
     * of the jump. */
    double correction[3][CORDES_DEGREE_MAX + 4][CORDES_DEGREE_MAX + 4];
    double *flux; /* workspace */
    int64_t capacity;
} cordes_trace;

/* Load a kind of face, unless it is loaded already. */
int cordes_trace_load(cordes_context *ctx, const cordes_form *form,
                      int64_t kind, cordes_trace *trace);
void cordes_trace_clear(cordes_trace *trace);

/* For n functions u, given the jets of their jumps [u] as the columns of a
 * table, form the columns `flux` such that, for v on the given side, the face
 * terms of the form are (the jets of v)' flux. */
void cordes_trace_flux(const cordes_trace *trace, cordes_which_form which,
                       int side, int64_t n, const double *jump, double *flux);

/* block += the face terms for the test functions of one side and the trial
 * functions of another, or of the same.  In that case T, which is antisymmetric
 * on an interior face and sums to zero around the element, is left out: the
 * caller must symmetrise the sum of the blocks. */
int cordes_trace_add_block(cordes_context *ctx, cordes_trace *trace,
                           cordes_which_form which, int test, int trial,
                           double *block);

/* The face's part of J(u,u), from one such column, but with the default
 * penalties for lambda = 0. */
double cordes_trace_energy(const cordes_trace *trace, const double *jump);

#endif
