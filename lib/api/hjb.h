/* The public HJB object. */
#ifndef CORDES_API_HJB_H
#define CORDES_API_HJB_H

#include "api/api.h"
#include "driver/run.h"

/* The options of a run, and those that only the library has. */
typedef struct {
    cordes_run_options run;
    int sense;     /* for callbacks: 0 for sup, 1 for inf */
    double lambda; /* for callbacks; negative to have it chosen */
    int threads;   /* 0 for the caller's */
} cordes_hjb_options;

/* What a solve leaves. */
typedef struct {
    cordes_run run; /* whose options borrow the texts of the keys */
    int threads;
    bool stored; /* its bundle has the results */
} cordes_answer;

struct cordes_hjb {
    const cordes_mesh *mesh;             /* or NULL */
    cordes_keys options;                 /* the texts that were set */
    char *text;                          /* the equation is this, */
    cordes_callbacks callbacks;          /* or has one of these functions */
    double *choices[CORDES_CONTROL_MAX]; /* the sets of their axes */
    cordes_answer *answer; /* or NULL; any change of the above forgets it */
};

/* The defaults, with the options of the task that were set.  Free the lists
 * afterwards, also on failure. */
int cordes_hjb_options_read(cordes_context *ctx, const cordes_hjb *hjb,
                            cordes_task task, cordes_hjb_options *options);

void cordes_hjb_forget_answer(cordes_hjb *hjb);

#endif
