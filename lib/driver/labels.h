/* Distinct names for the columns, arrays or fields of an output. */
#ifndef CORDES_DRIVER_LABELS_H
#define CORDES_DRIVER_LABELS_H

#include "driver/evaluate.h"

enum { CORDES_LABELS_MAX = 128, CORDES_LABEL_SIZE = 160 };

/* Start from {0}. */
typedef struct {
    int count;
    char text[CORDES_LABELS_MAX][CORDES_LABEL_SIZE];
} cordes_labels;

/* Append the words of a list such as "x y z". */
void cordes_labels_add(cordes_labels *labels, const char *words);

/* Append u, ux, ..., the components of a jet. */
void cordes_labels_add_jet(cordes_labels *labels, int dim);

/* Append the names of the states in the file's order, and then those of a jet:
 * u, u_S, u_v, u_S_S, ... if they are declared, and else as above. */
void cordes_labels_add_states(cordes_labels *labels,
                              const cordes_coordinates *coordinates);

/* Append the name of each control, if there is a problem.  With `split`, that
 * of a 3D rotation R becomes R_x, R_y and R_z, a vector's v_1, v_2, ..., and a
 * matrix's M_1_1, M_1_2, ...  A name that is taken gets
 * "control_" in front, and then underscores behind. */
void cordes_labels_add_controls(cordes_labels *labels,
                                const cordes_problem *problem, bool split);

/* The name's place, or -1. */
int cordes_labels_find(const cordes_labels *labels, const char *name);

#endif
