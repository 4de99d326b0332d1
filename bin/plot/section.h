/* Which line or plane of the state space is shown, in which regimes and at
 * which times. */
#ifndef CORDES_PLOT_SECTION_H
#define CORDES_PLOT_SECTION_H

#include "view.h"
#include "wish.h"

enum { SECTION_VIEWS = 12 };

/* What the user asks for.  The names are borrowed. */
typedef struct {
    int naxis; /* 0 for the first two states that are not fixed */
    char *axis[2];
    int nfixed;
    char *fixed[CORDES_STATES_MAX];
    double level[CORDES_STATES_MAX];
    int nwindow; /* the axes that have a range in window[] */
    double window[4];
    int ntime; /* 0 for the solution's present time, or for a few if it may */
    double time[SECTION_VIEWS];
    bool may_choose_times;
    enum { LAW_HIDDEN, LAW_TOO, LAW_ALONE } law; /* among the fields */
    wishes *wishes;                              /* for logarithmic axes */
    double inches;
    int dpi;
} section;

/* A framed view for each regime that is not fixed and for each time.  label[]
 * gets the names of the states on the axes, where it is NULL. */
int section_views(cordes_context *ctx, const cordes_solution *solution,
                  const section *asked, int *nview, view views[SECTION_VIEWS],
                  const char *label[2]);

#endif
