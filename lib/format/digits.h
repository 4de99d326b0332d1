/* Deflate (RFC 1951) for columns of numbers that do not repeat. */
#ifndef CORDES_FORMAT_DIGITS_H
#define CORDES_FORMAT_DIGITS_H

#include "format/file.h"

/* Write the text as a whole deflate stream of at most text.size + 64 bytes, and
 * return its length.  Returns 0 if the text has other characters than those of
 * numbers, one to a line, or would gain by a search for repeats. */
size_t cordes_deflate_digits(cordes_span text, char *out);

#endif
