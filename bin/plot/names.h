/* The quantities that can be drawn, and their names. */
#ifndef CORDES_PLOT_NAMES_H
#define CORDES_PLOT_NAMES_H

#include "driver/labels.h"

enum { NAMES_MAX = 16 };

/* A quantity is its place among the labels: one of these, or a component of the
 * jet or of the controls, or the decision to stop, or the density. */
enum { NAME_MESH, NAME_SUBDOMAINS, NAME_DEGREE, NAME_ESTIMATE, NAME_ERROR };

typedef struct {
    cordes_labels labels;
    int jet, hessian, controls, stop; /* where each of those begins */
    int density;                      /* -1 if there is no law */
    int count, chosen[CORDES_WIDTH_MAX * NAMES_MAX];
} names;

/* Look up n <= NAMES_MAX names; a control's stands for all its components.  For
 * n = 0 choose u and, if the problem declares its states, the controls. */
int names_choose(cordes_context *ctx, const cordes_solution *solution, int n,
                 const char *const *name, names *result);

#endif
