/* Exact conversion between doubles and decimal text, in any locale, and several
 * times faster than printf and strtod. */
#ifndef CORDES_FORMAT_DECIMAL_H
#define CORDES_FORMAT_DECIMAL_H

#include "base/base.h"

enum {
    CORDES_DECIMAL_MIN = -326,
    CORDES_DECIMAL_MAX = 324,
    CORDES_DECIMAL_SIZE = 32 /* bytes enough for any number written */
};

/* The leading 128 bits of each power of ten. */
typedef struct {
    struct cordes_wide {
        uint64_t high, low;
    } power[CORDES_DECIMAL_MAX - CORDES_DECIMAL_MIN + 1];
} cordes_decimal;

/* Compute the table, in some tens of microseconds. */
void cordes_decimal_init(cordes_decimal *table);

/* Write the fewest digits that read back as x, or inf or nan.  Returns the end
 * of the text, which is not null-terminated. */
char *cordes_decimal_put(const cordes_decimal *table, double x, char *out);
char *cordes_decimal_put_integer(uint64_t n, char *out);

/* Read a number such as 12., -.27 or 1D+03, correctly rounded, from text that
 * stops at `end`.  Returns what follows it, or NULL if no number is there.  An
 * overflow gives infinity. */
const char *cordes_decimal_get(const cordes_decimal *table, const char *text,
                               const char *end, double *x);

#endif
