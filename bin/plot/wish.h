/* What the user asks of single panels and axes, by their names. */
#ifndef CORDES_PLOT_WISH_H
#define CORDES_PLOT_WISH_H

#include "driver/labels.h"

enum { WISHES_MAX = 96, WISH_NUMBERS = 24 };

typedef enum { WISH_RANGE, WISH_LEVELS, WISH_LOG, WISH_TITLE } wish_kind;

typedef struct {
    wish_kind kind;
    char name[CORDES_LABEL_SIZE]; /* empty for every field */
    int count;
    double x[WISH_NUMBERS]; /* the ends, or the levels */
    const char *text;       /* of a title; borrowed */
    bool granted;
} wish;

/* Start from {0}. */
typedef struct {
    int count;
    wish item[WISHES_MAX];
    int contours; /* about so many on each map that has no levels */
} wishes;

/* Read at most `most` finite numbers with commas between them.  Returns how
 * many, or 0 if the text is anything else. */
int read_numbers(const char *text, int most, double *x);

/* The same for pairs of numbers, each of which rises. */
int read_intervals(const char *text, int most, double *x);

/* Fail unless the text, which may be NULL, can stand on a page. */
int check_text(cordes_context *ctx, const char *text);

/* Add one value of the option of this kind. */
int wishes_add(cordes_context *ctx, wish_kind kind, const char *value,
               wishes *list);

/* The last one with that name, or else the last for every field; or NULL. */
const wish *wishes_find(wishes *list, wish_kind kind, const char *name);

/* Fail if a name has been neither a panel's nor an axis's. */
int wishes_check(cordes_context *ctx, const wishes *list);

#endif
