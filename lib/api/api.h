/* What the public functions share: their checks, and their options. */
#ifndef CORDES_API_H
#define CORDES_API_H

#include "base/threads.h"
#include "driver/option.h"

/* The start of a public function: return an earlier failure, or refuse the
 * arguments unless `given` holds.  An earlier call's warning may be repeated.
 */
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
        (ctx)->last_warning = 0;                                      \
    } while (0)

/* The option of a table that has this key.  If there is none it fails, listing
 * the keys, and returns NULL. */
const cordes_option *cordes_option_find(cordes_context *ctx,
                                        const cordes_option *table,
                                        const char *key);

/* Set an option's variable, or fail and say what it takes. */
int cordes_option_set(cordes_context *ctx, const cordes_option *option,
                      const char *value);

/* Give the calling thread's parallel regions so many threads, or leave them if
 * that is 0; but only one if the BLAS allows no more.  Returns the number that
 * they had, for cordes_set_thread_count. */
int cordes_threads_choose(int threads);

/* Fail unless start[0 .. count] rises from 0, and all items are below `limit`.
 * `what` names a list in messages. */
int cordes_check_lists(cordes_context *ctx, const char *what, int64_t count,
                       const int64_t *start, const int64_t *item,
                       int64_t limit);

#endif
