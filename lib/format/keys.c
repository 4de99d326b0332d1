/* Text of `key value` lines. */
#include "format/keys.h"

#include "format/decimal.h"
#include "format/lines.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

/* Keys are found by a linear search. */
enum { KEYS_MAX = 1000 };

void cordes_keys_pop(cordes_keys *keys)
{
    keys->count--;
    free(keys->item[keys->count].key);
    free(keys->item[keys->count].value);
}

void cordes_keys_clear(cordes_keys *keys)
{
    while (keys->count > 0)
        cordes_keys_pop(keys);
    free(keys->item);
    free(keys->origin);
    *keys = (cordes_keys){0};
}

static int64_t place_of(const cordes_keys *keys, const char *key)
{
    int64_t k = 0;
    while (k < keys->count && strcmp(keys->item[k].key, key))
        k++;
    return k;
}

const char *cordes_keys_find(const cordes_keys *keys, const char *key)
{
    const int64_t k = place_of(keys, key);
    return k < keys->count ? keys->item[k].value : NULL;
}

/* Takes the value, even on failure. */
static int store(cordes_context *ctx, cordes_keys *keys, const char *key,
                 char *value)
{
    const int64_t k = place_of(keys, key);
    if (k < keys->count) {
        free(keys->item[k].value);
        keys->item[k].value = value;
        return CORDES_OK;
    }
    char *copy = cordes_strdup(ctx, key);
    if (!copy || CORDES_RESERVE(ctx, keys->item, keys->capacity, k + 1)) {
        free(copy);
        free(value);
        return CORDES_ERROR_MEMORY;
    }
    keys->item[keys->count++] = (struct cordes_key){copy, value};
    return CORDES_OK;
}

int cordes_keys_set(cordes_context *ctx, cordes_keys *keys, const char *key,
                    const char *format, ...)
{
    va_list args;
    va_start(args, format);
    const int length = vsnprintf(NULL, 0, format, args);
    va_end(args);
    char *value = CORDES_NEW(ctx, char, length < 0 ? -1 : (int64_t)length + 1);
    if (!value)
        return CORDES_ERROR_MEMORY;
    va_start(args, format);
    vsnprintf(value, (size_t)length + 1, format, args);
    va_end(args);
    for (char *p = value; *p; p++)
        if (*p == '\n' || *p == '\r')
            *p = ' ';
    return store(ctx, keys, key, value);
}

int cordes_keys_set_real(cordes_context *ctx, cordes_keys *keys,
                         const char *key, double value)
{
    cordes_decimal table;
    cordes_decimal_init(&table);
    char text[CORDES_DECIMAL_SIZE];
    *cordes_decimal_put(&table, value, text) = '\0';
    return cordes_keys_set(ctx, keys, key, "%s", text);
}

static const char *origin_of(const cordes_keys *keys)
{
    return keys->origin ? keys->origin : "settings";
}

int cordes_keys_text(cordes_context *ctx, const cordes_keys *keys,
                     const char *key, const char **value)
{
    *value = cordes_keys_find(keys, key);
    if (*value)
        return CORDES_OK;
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT, "%s: the key '%s' is missing",
                       origin_of(keys), key);
}

int cordes_keys_integer(cordes_context *ctx, const cordes_keys *keys,
                        const char *key, int64_t low, int64_t high,
                        int64_t *value)
{
    const char *text;
    if (cordes_keys_text(ctx, keys, key, &text))
        return CORDES_ERROR_INPUT;
    char *end;
    errno = 0;
    *value = strtoll(text, &end, 10);
    if (end > text && !*end && !errno && *value >= low && *value <= high)
        return CORDES_OK;
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                       "%s: %s is '%.60s', not an integer from %" PRId64
                       " to %" PRId64,
                       origin_of(keys), key, text, low, high);
}

int cordes_keys_real(cordes_context *ctx, const cordes_keys *keys,
                     const char *key, double *value)
{
    const char *text;
    if (cordes_keys_text(ctx, keys, key, &text))
        return CORDES_ERROR_INPUT;
    cordes_decimal table;
    cordes_decimal_init(&table);
    const char *end = text + strlen(text);
    if (cordes_decimal_get(&table, text, end, value) == end && isfinite(*value))
        return CORDES_OK;
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                       "%s: %s is '%.60s', not a finite number",
                       origin_of(keys), key, text);
}

int cordes_keys_parse(cordes_context *ctx, const char *origin, cordes_span text,
                      cordes_keys *keys)
{
    int status;
    cordes_buffer key = {0};
    keys->origin = cordes_strdup(ctx, origin);
    CORDES_NEED(keys->origin);
    cordes_take_bom(&text);
    for (int64_t number = 1; text.size > 0; number++) {
        cordes_span line = cordes_take_line(&text);
        if (line.size == 0 || *line.data == '#')
            continue;
        const bool binary = memchr(line.data, 0, (size_t)line.size);
        const cordes_span word = cordes_take_word(&line);
        key.size = 0;
        CORDES_TRY(cordes_buffer_append(ctx, &key, word.data, word.size));
        const char *fault = binary ? "is not plain text"
                            : cordes_keys_find(keys, key.data) ? "is repeated"
                            : keys->count == KEYS_MAX ? "is one key too many"
                                                      : NULL;
        if (fault)
            CORDES_TRY(CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT, "%s: line %" PRId64 ": '%s' %s",
                origin, number, cordes_excerpt_of(word).text, fault));
        cordes_buffer value = {0};
        CORDES_TRY(cordes_buffer_append(ctx, &value, line.data, line.size));
        CORDES_TRY(store(ctx, keys, key.data, value.data));
    }
done:
    cordes_buffer_clear(&key);
    if (status)
        cordes_keys_clear(keys);
    return status;
}

int cordes_keys_format(cordes_context *ctx, const cordes_keys *keys,
                       cordes_buffer *text)
{
    for (int64_t k = 0; k < keys->count; k++)
        if (cordes_buffer_printf(ctx, text, "%s %s\n", keys->item[k].key,
                                 keys->item[k].value))
            return CORDES_ERROR_MEMORY;
    return CORDES_OK;
}
