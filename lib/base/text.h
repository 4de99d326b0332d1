/* Decoding and scanning of text files, as different editors save them. */
#ifndef CORDES_BASE_TEXT_H
#define CORDES_BASE_TEXT_H

#include "base/buffer.h"

/* Append a file's bytes to `text` as a C string, decoded from UTF-8 or UTF-16
 * (with or without a byte-order mark), with \n for every kind of line end, and
 * with plain characters for typographic minus signs, quotes and spaces.  Bytes
 * that are not UTF-8 pass through.  `name` is for messages. */
int cordes_text_decode(cordes_context *ctx, const char *name, const char *bytes,
                       int64_t size, cordes_buffer *text);

/* Read an unsigned decimal number, such as 12, 1.5e-3, 12. or .5, whatever the
 * locale.  Returns the bytes used: 0 if the text starts with no number. */
int64_t cordes_text_number(const char *text, double *value);

/* The position of a word in a list "first|second|...", from 0; or -1. */
int cordes_word_index(const char *words, const char *word);

/* The word at a position of such a list.  It is not terminated. */
const char *cordes_word_at(const char *words, int index, int *length);

#endif
