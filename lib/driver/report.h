/* The figures of a run: numbers for the public functions, and `key value` lines
 * for the programs and for bundles. */
#ifndef CORDES_DRIVER_REPORT_H
#define CORDES_DRIVER_REPORT_H

#include "format/keys.h"

/* How a figure is written. */
typedef enum {
    CORDES_FIGURE_COUNT,       /* a whole number */
    CORDES_FIGURE_YES_NO,      /* for 1 and 0 */
    CORDES_FIGURE_FIXED,       /* as by %.*f, with its digits */
    CORDES_FIGURE_SCIENTIFIC,  /* %.*e */
    CORDES_FIGURE_SIGNIFICANT, /* %.*g */
    CORDES_FIGURE_EXACT        /* with the fewest digits that give it back */
} cordes_figure_style;

enum { CORDES_FIGURES_MAX = 80, CORDES_FIGURE_KEY_SIZE = 176 };

typedef struct {
    char key[CORDES_FIGURE_KEY_SIZE];
    const char *word; /* borrowed; NULL unless it stands in place of a number */
    double value;
    cordes_figure_style style;
    int digits;
} cordes_figure;

/* Start from {0}. */
typedef struct {
    int count;
    cordes_figure figure[CORDES_FIGURES_MAX];
} cordes_report;

void cordes_report_add(cordes_report *report, const char *key, double value,
                       cordes_figure_style style, int digits);

static inline void cordes_report_count(cordes_report *report, const char *key,
                                       int64_t count)
{
    cordes_report_add(report, key, (double)count, CORDES_FIGURE_COUNT, 0);
}

static inline void cordes_report_real(cordes_report *report, const char *key,
                                      double value)
{
    cordes_report_add(report, key, value, CORDES_FIGURE_EXACT, 0);
}

void cordes_report_word(cordes_report *report, const char *key,
                        const char *word);

/* Fails, listing the keys, if there is no such figure. */
int cordes_report_get(cordes_context *ctx, const cordes_report *report,
                      const char *key, double *value);

/* Set a key for each figure, with a decimal point in any locale. */
int cordes_report_keys(cordes_context *ctx, const cordes_report *report,
                       cordes_keys *keys);

#endif
