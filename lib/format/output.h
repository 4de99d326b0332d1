/* Files that are written piece by piece, and appear together or not at all.
 *
 * A regular file is written under a temporary name, after following any
 * symbolic links, and renamed at the end.  Meanwhile the calling thread holds
 * back the signals that ask a program to end.  Standard output, devices and
 * pipes are written in place.  A name that ends in .gz or .tgz gets gzip. */
#ifndef CORDES_FORMAT_OUTPUT_H
#define CORDES_FORMAT_OUTPUT_H

#include "format/file.h"

typedef struct cordes_output cordes_output;

int cordes_output_create(cordes_context *ctx, cordes_output **result);

/* End any file that is open, and begin the next. */
int cordes_output_begin(cordes_context *ctx, cordes_output *output,
                        const char *path);

/* Append the buffer's bytes, and empty it.  Fails if a signal is waiting, so
 * that the caller cleans up. */
int cordes_output_flush(cordes_context *ctx, cordes_output *output,
                        cordes_buffer *bytes);

/* Where scratch files for the open file belong: beside it if it is a regular
 * one, as that disk must have room anyway, and otherwise in TMPDIR. */
void cordes_output_scratch(const cordes_output *output, size_t size,
                           char *directory);

/* Give all the files their names, in the order in which they were begun. */
int cordes_output_commit(cordes_context *ctx, cordes_output *output);

/* Remove what was not committed, and let the signals through. */
void cordes_output_free(cordes_output *output);

#endif
