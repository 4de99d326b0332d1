/* An option, as both the command line and the public functions take it: a name,
 * a type, and the variable that it sets. */
#ifndef CORDES_DRIVER_OPTION_H
#define CORDES_DRIVER_OPTION_H

#include "base/base.h"

/* The values of a repeatable option, which are borrowed.  Start from {0}, and
 * free `item`. */
typedef struct {
    int64_t count, capacity;
    const char **item;
} cordes_strings;

/* Made by one of the macros below.  A table of them ends with {0}. */
typedef struct {
    const char *name;     /* "-n", "--space", or both: "-p, --degree" */
    const char *argument; /* its name in the help; NULL for a flag */
    const char *help;     /* it states the default */
    bool *flag;           /* the variable: one of these pointers is set */
    int *integer, *choice;
    int64_t *count;
    double *real;
    const char **string;
    cordes_strings *list;
    double low, high;    /* a number lies in [low, high] */
    const char *heading; /* under which the help lists it */
} cordes_option;

/* clang-format off */
#define CORDES_FLAG_OPTION(name, v, help) {name, NULL, help, .flag = (v)}
#define CORDES_INT_OPTION(name, arg, v, a, b, help) \
    {name, arg, help, .integer = (v), .low = (a), .high = (b)}
#define CORDES_INT64_OPTION(name, arg, v, a, b, help) \
    {name, arg, help, .count = (v), .low = (a), .high = (b)}
/* Reals are finite; b may be HUGE_VAL, and a = DBL_MIN means "above 0". */
#define CORDES_REAL_OPTION(name, arg, v, a, b, help) \
    {name, arg, help, .real = (v), .low = (a), .high = (b)}
#define CORDES_STRING_OPTION(name, arg, v, help) \
    {name, arg, help, .string = (v)}
/* The int *v becomes the word's place in "first|second|...", from 0. */
#define CORDES_CHOICE_OPTION(name, words, v, help) \
    {name, words, help, .choice = (v)}
#define CORDES_LIST_OPTION(name, arg, v, help) {name, arg, help, .list = (v)}

/* Two that several tables have. */
#define CORDES_REFINE_OPTION(v) CORDES_INT_OPTION("--refine", "K", v, 0, 30, \
    "first refine every cell of the mesh K times")
#define CORDES_THREADS_OPTION(v) CORDES_INT_OPTION("--threads", "N", v, 1, \
    1024, "use N threads (default: OMP_NUM_THREADS, else all cores)")
/* clang-format on */

/* The long name without its dashes, by which the public functions know it. */
const char *cordes_option_key(const cordes_option *option);

/* Set the variable from text, which is borrowed; a flag takes "no" or "yes".
 * Numbers are read with a decimal point in any locale, and an integer may be
 * written as a real that is whole, such as 1e6.  If the text is not a value of
 * the option, *valid is false and the caller words the refusal. */
int cordes_option_assign(cordes_context *ctx, const cordes_option *option,
                         const char *text, bool *valid);

#endif
