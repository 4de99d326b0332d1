/* What the programs that show a solution share. */
#ifndef CORDES_ANSWER_H
#define CORDES_ANSWER_H

#include "cli.h"
#include "driver/evaluate.h"

/* Start from {0}. */
typedef struct {
    double time;
    cordes_bundle *bundle;
    cordes_solution solution;
} answer;

/* Add --time. */
void answer_options(cli *app, answer *ans);

/* Read the inputs, and go to the time that was asked for. */
int answer_read(cli *app, answer *ans);
void answer_clear(answer *ans);

#endif
