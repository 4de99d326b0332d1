/* The example problems and meshes, by name. */
#ifndef CORDES_EXAMPLES_H
#define CORDES_EXAMPLES_H

#include "base/buffer.h"

typedef enum { EXAMPLE_PROBLEM, EXAMPLE_MESH } example_kind;

/* Where `make install` puts them.  The Makefile writes its definition. */
extern const char example_installed_directory[];

/* Fill an empty buffer with the directory in use: $CORDES_DATA, else the
 * sources' for a program in a build tree, else the installed one. */
int example_directory(cordes_context *ctx, cordes_buffer *path);

/* Append the names of the examples there, in order, each with a space after. */
int example_list(cordes_context *ctx, example_kind kind, const char *directory,
                 cordes_buffer *names);

/* Fill an empty buffer with the file that an operand means.  That is the
 * operand itself, unless it has no slash and names no file: then it is the
 * example of that name, or else this fails with a hint. */
int example_resolve(cordes_context *ctx, example_kind kind, const char *operand,
                    cordes_buffer *path);

#endif
