/* What the public functions share: their checks, and their options. */
#ifndef CORDES_API_H
#define CORDES_API_H

#include "format/keys.h"

/* The start of a public function: return an earlier failure, or refuse the
 * arguments unless `given` holds. */
#define CORDES_ENTER(ctx, given)                                      \
    do {                                                              \
        if (!(ctx))                                                   \
            return CORDES_ERROR_MEMORY; /* from cordes_context_new */ \
        if ((ctx)->status)                                            \
            return (ctx)->status;                                     \
        if (!(given))                                                 \
            return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,               \
                               "%s: an argument is NULL or negative", \
                               __func__);                             \
    } while (0)

/* An option.  A table of them ends with {0}. */
typedef struct {
    const char *key;
    enum {
        CORDES_OPTION_TEXT,
        CORDES_OPTION_WORD, /* one of `words`: "first|second|..." */
        CORDES_OPTION_INTEGER,
        CORDES_OPTION_REAL
    } type;
    double low, high;
    const char *words;
} cordes_option;

/* Check a value against the table and keep it. */
int cordes_option_set(cordes_context *ctx, const cordes_option *table,
                      cordes_keys *keys, const char *key, const char *value);

/* A number that was set, or else the default. */
double cordes_option_number(const cordes_keys *keys, const char *key,
                            double standard);

/* The place of a word in "first|second|...", from 0; 0 for NULL; or -1. */
int cordes_option_word(const char *words, const char *word);

/* A figure of a report.  The table ends with {0}. */
typedef struct {
    const char *key;
    double value;
} cordes_figure;

int cordes_figure_get(cordes_context *ctx, const cordes_figure *table,
                      const char *key, double *value);

/* Give the calling thread's parallel regions the option "threads", or one
 * thread if the BLAS allows no more.  Returns what to give
 * cordes_threads_restore. */
int cordes_threads_choose(const cordes_keys *options);
void cordes_threads_restore(int threads);

/* Fail unless start[0 .. count] rises from 0, and all items are below `limit`.
 * `what` names a list in messages. */
int cordes_check_lists(cordes_context *ctx, const char *what, int64_t count,
                       const int64_t *start, const int64_t *item,
                       int64_t limit);

#endif
