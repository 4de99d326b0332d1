/* Options and arrays as a program gives them. */
#include "api/api.h"

#include "base/buffer.h"
#include "linalg/dense.h"

#include <float.h>
#include <math.h>
#include <string.h>

const cordes_option *cordes_option_find(cordes_context *ctx,
                                        const cordes_option *table,
                                        const char *key)
{
    cordes_buffer known = {0};
    for (const cordes_option *option = table; option->name; option++)
        if (!strcmp(cordes_option_key(option), key))
            return option;
    for (; table->name; table++)
        cordes_buffer_printf(ctx, &known, " %s", cordes_option_key(table));
    cordes_record(ctx, CORDES_ERROR_USAGE, "there is no option '%s', only%s",
                  key, known.data ? known.data : "");
    cordes_buffer_clear(&known);
    return NULL;
}

int cordes_option_set(cordes_context *ctx, const cordes_option *option,
                      const char *value)
{
    const char *key = cordes_option_key(option);
    bool valid;
    const int status = cordes_option_assign(ctx, option, value, &valid);
    if (status || valid)
        return status;
    if (option->choice || option->flag)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "the option %s takes one of %s, not '%s'", key,
                           option->flag ? "no|yes" : option->argument, value);
    return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                       "the option %s takes a %snumber from %g to %g, not '%s'",
                       key, option->real ? "" : "whole ", option->low,
                       fmin(option->high, DBL_MAX), value);
}

int cordes_threads_choose(int threads)
{
    const int before = cordes_thread_count();
    cordes_set_thread_count(cordes_blas_is_serial() ? 1
                            : threads               ? threads
                                                    : before);
    return before;
}

int cordes_check_lists(cordes_context *ctx, const char *what, int64_t count,
                       const int64_t *start, const int64_t *item, int64_t limit)
{
    if (start[0] != 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s 0 starts at %lld, not at 0", what,
                           (long long)start[0]);
    for (int64_t i = 0; i < count; i++)
        if (start[i + 1] < start[i])
            return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "%s %lld ends before it starts", what,
                               (long long)i);
    for (int64_t i = 0; i < count; i++)
        for (int64_t k = start[i]; k < start[i + 1]; k++)
            if (item[k] < 0 || item[k] >= limit)
                return CORDES_FAIL(
                    ctx, CORDES_ERROR_INPUT,
                    "%s %lld has the index %lld, outside 0 to %lld", what,
                    (long long)i, (long long)item[k], (long long)limit - 1);
    return CORDES_OK;
}
