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

/* The end of a filter that adds to a solution: write the bundle, which keeps
 * the solver's report, and serve --report with this one.  A terminal gets that
 * in place of the bundle.  With `taken`, standard output has had something
 * else. */
int answer_write(cli *app, cordes_bundle *bundle, const cordes_keys *report,
                 bool taken);

#endif
