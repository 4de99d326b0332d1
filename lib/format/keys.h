/* Text of `key value` lines.  A key is one word; its value is the rest of the
 * line.  Blank lines, and lines that begin with #, are skipped. */
#ifndef CORDES_FORMAT_KEYS_H
#define CORDES_FORMAT_KEYS_H

#include "format/file.h"

/* Start from {0}.  Keys keep the order in which they were first set. */
typedef struct {
    int64_t count, capacity;
    struct cordes_key {
        char *key, *value;
    } * item;
    char *origin; /* where they were read, for messages; or NULL */
} cordes_keys;

/* Release the memory and return to {0}. */
void cordes_keys_clear(cordes_keys *keys);

/* Add or replace a key.  Line breaks in the value become spaces. */
CORDES_PRINTF(4, 5)
int cordes_keys_set(cordes_context *ctx, cordes_keys *keys, const char *key,
                    const char *format, ...);

/* The same, with the fewest digits that give the value back, in any locale. */
int cordes_keys_set_real(cordes_context *ctx, cordes_keys *keys,
                         const char *key, double value);

/* Remove the last key; there must be one. */
void cordes_keys_pop(cordes_keys *keys);

/* The key's value, or NULL. */
const char *cordes_keys_find(const cordes_keys *keys, const char *key);

/* These fail if the key is missing, or its value is not of the kind. */
int cordes_keys_text(cordes_context *ctx, const cordes_keys *keys,
                     const char *key, const char **value);
int cordes_keys_integer(cordes_context *ctx, const cordes_keys *keys,
                        const char *key, int64_t low, int64_t high,
                        int64_t *value);
int cordes_keys_real(cordes_context *ctx, const cordes_keys *keys,
                     const char *key, double *value);

/* Fill empty keys from text.  They stay empty on failure. */
int cordes_keys_parse(cordes_context *ctx, const char *origin, cordes_span text,
                      cordes_keys *keys);

/* Append the lines to `text`. */
int cordes_keys_format(cordes_context *ctx, const cordes_keys *keys,
                       cordes_buffer *text);

#endif
