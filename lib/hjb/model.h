/* A problem made ready for the optimiser: its controls become axes, or values
 * where they are pinned, and its coefficients are checked wherever it is run.
 *
 * Begin a model, add an objective and outputs to its graph, and compile it. */
#ifndef CORDES_MODEL_H
#define CORDES_MODEL_H

#include "hjb/optimiser.h"
#include "hjb/problem_private.h"
#include "hjb/search.h"

enum { CORDES_WIDTH_MAX = 3 * CORDES_CONTROL_MAX };

typedef struct {
    const cordes_problem *problem;
    cordes_dag graph;
    int naxis;
    cordes_axis axis[CORDES_WIDTH_MAX];

    /* The control R in a = R M R' that needs no axes, or -1.  If there is one,
     * term[] holds M for a. */
    int turned;
    int term[CORDES_TERMS];
    int control[CORDES_WIDTH_MAX]; /* the controls' values */
    int width[CORDES_CONTROL_MAX]; /* hi - lo of an interval that varies */
    int weight;                    /* gamma, which must be positive */

    uint64_t uses; /* the variables that a run reads */
    int nout;
    cordes_optimiser *optimiser;
    cordes_program outputs, controls, diagnosis;
} cordes_model;

/* Of the options, this takes the pins and the reaction.  With `one_player`, all
 * axes maximise.  Clear the model even after a failure. */
int cordes_model_begin(cordes_context *ctx, const cordes_problem *problem,
                       const cordes_search_options *options, bool one_player,
                       cordes_model *model);

/* The nodes of the invariants. */
void cordes_model_invariants(cordes_model *model, int *invariant);

/* Those of cordes_weights. */
void cordes_model_weights(cordes_model *model, int inverse, int *t, int *N);

/* A node that is positive just where `a` is positive definite. */
int cordes_model_definiteness(cordes_model *model);

int cordes_model_compile(cordes_model *model, int objective, int scan, int nout,
                         const int *out);
void cordes_model_clear(cordes_model *model);

/* A workspace for one thread, released by free(); column v is variable v. */
cordes_column *cordes_model_workspace(cordes_context *ctx,
                                      const cordes_model *model);

/* Optimise at n <= CORDES_BLOCK points from `first` on, given the variables
 * other than x, y, z and t.  Returns the outputs, or NULL on failure. */
cordes_column *cordes_model_run(cordes_context *ctx, const cordes_model *model,
                                const cordes_points *points, int64_t first,
                                int n, cordes_column *work);

/* The columns of the optimal controls after a run, in place of its outputs. */
cordes_column *cordes_model_controls(const cordes_model *model, int n,
                                     cordes_column *work);

#endif
