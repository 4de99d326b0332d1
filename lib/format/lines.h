/* Taking lines and words off the front of a text. */
#ifndef CORDES_FORMAT_LINES_H
#define CORDES_FORMAT_LINES_H

#include "format/file.h"

#include <string.h>

static inline bool cordes_is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\r' || c == '\f' || c == '\v';
}

static inline cordes_span cordes_take(cordes_span *text, int64_t size)
{
    const cordes_span front = {text->data, size};
    *text = (cordes_span){text->data + size, text->size - size};
    return front;
}

static inline void cordes_take_blanks(cordes_span *text)
{
    while (text->size > 0 && cordes_is_blank(*text->data))
        cordes_take(text, 1);
}

/* Skip a UTF-8 byte-order mark, if there is one. */
static inline void cordes_take_bom(cordes_span *text)
{
    if (text->size >= 3 && !memcmp(text->data, "\xef\xbb\xbf", 3))
        cordes_take(text, 3);
}

/* The next line of a text that is not empty, without blanks at its ends. */
static inline cordes_span cordes_take_line(cordes_span *text)
{
    const char *stop = memchr(text->data, '\n', (size_t)text->size);
    cordes_span line = cordes_take(text, stop ? stop - text->data : text->size);
    cordes_take(text, stop != NULL);
    while (line.size > 0 && cordes_is_blank(line.data[line.size - 1]))
        line.size--;
    cordes_take_blanks(&line);
    return line;
}

/* Take the first word of such a line, and drop the blanks after it. */
static inline cordes_span cordes_take_word(cordes_span *line)
{
    int64_t size = 0;
    while (size < line->size && !cordes_is_blank(line->data[size]))
        size++;
    const cordes_span word = cordes_take(line, size);
    cordes_take_blanks(line);
    return word;
}

/* Take a first word of at most 18 digits, and return its value.  Otherwise take
 * nothing and return -1. */
static inline int64_t cordes_take_count(cordes_span *line)
{
    const int64_t most = CORDES_MIN(line->size, 18);
    const char *p = line->data;
    int64_t value = 0, n = 0;
    for (; n < most && p[n] >= '0' && p[n] <= '9'; n++)
        value = 10 * value + (p[n] - '0');
    if (n == 0 || (n < line->size && !cordes_is_blank(p[n])))
        return -1;
    cordes_take(line, n);
    cordes_take_blanks(line);
    return value;
}

/* The start of a text, made fit to quote in a message. */
typedef struct {
    char text[64];
} cordes_excerpt;

static inline cordes_excerpt cordes_excerpt_of(cordes_span text)
{
    cordes_excerpt quote = {""};
    for (int k = 0; k < text.size && k + 1 < (int)sizeof quote.text; k++) {
        const char c = text.data[k];
        quote.text[k] = (char)(c >= ' ' && c <= '~' ? c
                               : c == '\t'          ? ' '
                                                    : '?');
    }
    return quote;
}

#endif
