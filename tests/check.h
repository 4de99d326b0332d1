/* Assertions for the unit tests.  Each prints one line of TAP. */
#ifndef CORDES_TESTS_CHECK_H
#define CORDES_TESTS_CHECK_H

#include "base/base.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int check_count;

/* Record one result, described in printf's manner. */
CORDES_PRINTF(2, 3)
static inline bool check(bool passed, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    printf("%sok %d - ", passed ? "" : "not ", ++check_count);
    vprintf(format, args);
    putchar('\n');
    va_end(args);
    return passed;
}

/* |got - want| <= tol; a NaN fails. */
static inline bool check_near(double got, double want, double tol,
                              const char *what)
{
    return check(fabs(got - want) <= tol, "%s: %.15g, expected %.15g", what,
                 got, want);
}

/* The call failed, with a message that holds `words`.  Clears the error. */
static inline bool check_fails(cordes_context *ctx, int status,
                               const char *words)
{
    const bool passed = check(status && strstr(ctx->message, words),
                              "refused with \"%s\": %s", words, ctx->message);
    cordes_clear(ctx);
    return passed;
}

/* End the test program unless a step that it relies on has succeeded. */
static inline void require(const cordes_context *ctx, int status)
{
    if (status) {
        printf("Bail out! %s\n", ctx->message);
        exit(1);
    }
}

/* The next of a repeatable sequence of numbers between lo and hi. */
static inline double check_uniform(uint64_t *seed, double lo, double hi)
{
    *seed = *seed * UINT64_C(6364136223846793005) + 1442695040888963407;
    return lo + (hi - lo) * ldexp((double)(*seed >> 11), -53);
}

/* Keep the largest |got - want| so far; a NaN sticks. */
static inline void check_track(double *error, double got, double want)
{
    if (!(fabs(got - want) <= *error) && !isnan(*error))
        *error = fabs(got - want);
}

static inline bool check_error(double error, double tol, const char *what)
{
    return check(error <= tol, "%s: error %.2g, at most %.2g", what, error,
                 tol);
}

/* Print the plan; main returns this. */
static inline int check_done(void)
{
    printf("1..%d\n", check_count);
    return 0;
}

#endif
