/* Other forms of matrices and vectors, turned into Matrix Market text.  `name`
 * is for messages, and the texts are not compressed. */
#ifndef CORDES_FORMAT_CONVERT_H
#define CORDES_FORMAT_CONVERT_H

#include "format/file.h"

/* Whether the text begins as a Rutherford-Boeing or Harwell-Boeing file does.
 */
bool cordes_rb_detect(cordes_span text);

/* Append its matrix, and its right-hand sides if it has any. */
int cordes_rb_convert(cordes_context *ctx, const char *name, cordes_span text,
                      cordes_buffer *matrix, cordes_buffer *rhs);

/* Whether the text begins as columns of numbers do, perhaps after a title. */
bool cordes_plain_detect(cordes_span text);

/* Append the array that has a row for each of its lines. */
int cordes_plain_convert(cordes_context *ctx, const char *name,
                         cordes_span text, cordes_buffer *result);

#endif
