/* Differential forms, such as mu dt + sigma dB: expressions that are linear and
 * homogeneous in the leaves made by cordes_differential.  A form cannot be
 * evaluated or differentiated, but its coefficients can. */
#ifndef CORDES_EXPR_DIFFERENTIAL_H
#define CORDES_EXPR_DIFFERENTIAL_H

#include "expr/dag.h"

typedef enum {
    CORDES_FORM_LINEAR,        /* a form; the constant 0 is one */
    CORDES_FORM_INHOMOGENEOUS, /* some term has no differential */
    CORDES_FORM_NONLINEAR
} cordes_form_kind;

/* Judged by its operations, so dt dB / dt counts as nonlinear. */
cordes_form_kind cordes_form_classify(cordes_dag *graph, int root);

/* The coefficient of differential k in a form.  It is CORDES_ZERO if that does
 * not occur, and mentions nothing of the other differentials' terms. */
int cordes_form_coefficient(cordes_dag *graph, int root, int k);

#endif
