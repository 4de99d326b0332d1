/* Options, figures and arrays as a program gives and takes them. */
#include "api/api.h"

#include "base/text.h"
#include "base/threads.h"

#include <math.h>
#include <string.h>

/* NaN unless the text is a number without a sign. */
static double number_of(const char *text)
{
    double value;
    const int64_t used = cordes_text_number(text, &value);
    return used > 0 && !text[used] ? value : NAN;
}

int cordes_option_word(const char *words, const char *word)
{
    for (int k = 0; word; k++) {
        const size_t length = strcspn(words, "|");
        if (strlen(word) == length && !strncmp(words, word, length))
            return k;
        if (!words[length])
            return -1;
        words += length + 1;
    }
    return 0;
}

static int check_value(cordes_context *ctx, const cordes_option *option,
                       const char *value)
{
    const double x = number_of(value);
    const bool whole = option->type == CORDES_OPTION_INTEGER;
    if (option->type == CORDES_OPTION_WORD &&
        cordes_option_word(option->words, value) < 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "the option %s takes one of %s, not '%s'",
                           option->key, option->words, value);
    if (option->type >= CORDES_OPTION_INTEGER &&
        !(x >= option->low && x <= option->high && (!whole || x == floor(x))))
        return CORDES_FAIL(
            ctx, CORDES_ERROR_USAGE,
            "the option %s takes a %snumber from %g to %g, not '%s'",
            option->key, whole ? "whole " : "", option->low, option->high,
            value);
    return CORDES_OK;
}

/* Fail, for a key that is not among the listed ones. */
static int refuse_key(cordes_context *ctx, const char *what, const char *key,
                      cordes_buffer *known)
{
    cordes_record(ctx, CORDES_ERROR_USAGE, "there is no %s '%s', only%s", what,
                  key, known->data ? known->data : "");
    cordes_buffer_clear(known);
    return CORDES_ERROR_USAGE;
}

int cordes_option_set(cordes_context *ctx, const cordes_option *table,
                      cordes_keys *keys, const char *key, const char *value)
{
    cordes_buffer known = {0};
    for (const cordes_option *option = table; option->key; option++)
        if (!strcmp(option->key, key)) {
            const int status = check_value(ctx, option, value);
            return status ? status
                          : cordes_keys_set(ctx, keys, key, "%s", value);
        }
    for (; table->key; table++)
        cordes_buffer_printf(ctx, &known, " %s", table->key);
    return refuse_key(ctx, "option", key, &known);
}

double cordes_option_number(const cordes_keys *keys, const char *key,
                            double standard)
{
    const char *text = cordes_keys_find(keys, key);
    return text ? number_of(text) : standard;
}

int cordes_figure_get(cordes_context *ctx, const cordes_figure *table,
                      const char *key, double *value)
{
    cordes_buffer known = {0};
    for (const cordes_figure *figure = table; figure->key; figure++)
        if (!strcmp(figure->key, key)) {
            *value = figure->value;
            return CORDES_OK;
        }
    for (; table->key; table++)
        cordes_buffer_printf(ctx, &known, " %s", table->key);
    return refuse_key(ctx, "figure", key, &known);
}

#if defined(__GNUC__) && defined(__ELF__)
__attribute__((weak)) int openblas_get_parallel(void);

/* The serial build of OpenBLAS gives wrong results to two threads at once. */
static bool is_blas_serial(void)
{
    return openblas_get_parallel && openblas_get_parallel() == 0;
}
#else
static bool is_blas_serial(void)
{
    return false;
}
#endif

int cordes_threads_choose(const cordes_keys *options)
{
    const int before = cordes_thread_count();
    cordes_threads_restore(is_blas_serial() ? 1
                                            : (int)cordes_option_number(
                                                  options, "threads", before));
    return before;
}

void cordes_threads_restore(int threads)
{
#ifdef _OPENMP
    omp_set_num_threads(threads);
#else
    (void)threads;
#endif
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
