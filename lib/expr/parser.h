/* From tokens to graph nodes. */
#ifndef CORDES_EXPR_PARSER_H
#define CORDES_EXPR_PARSER_H

#include "expr/lexer.h"
#include "expr/tensor.h"

enum { CORDES_DEPTH_MAX = 200, CORDES_NAME_MAX = 10000, CORDES_BUCKETS = 1024 };

typedef struct {
    const char *name; /* borrowed; `length` bytes */
    int length;
    int next; /* next symbol in the hash bucket: its index plus 1, or 0 */
    cordes_tensor value;
} cordes_symbol;

/* Set the first three fields and zero the rest.  Failure is sticky, and is
 * found in lexer.status. */
typedef struct {
    cordes_lexer lexer;
    cordes_dag *graph;
    int dim; /* of vectors and matrices; 0 allows none */
    int depth;
    int nsymbol;
    cordes_symbol *symbol; /* released by free() */
    int64_t capacity;
    /* First symbol of each hash bucket: its index plus 1, or 0. */
    int bucket[CORDES_BUCKETS];
} cordes_parser;

/* Give a value to a name. */
void cordes_parser_define(cordes_parser *parser, const char *name, int length,
                          const cordes_tensor *value);

/* The name's value, or NULL. */
const cordes_tensor *cordes_parser_find(const cordes_parser *parser,
                                        const cordes_token *name);

/* Whether the name is that of a function, an operator or pi. */
bool cordes_parser_is_reserved(const cordes_token *name);

/* Read one expression, starting at the current token. */
cordes_tensor cordes_parser_expression(cordes_parser *parser);

/* The same, for one that must be a scalar. */
int cordes_parser_scalar(cordes_parser *parser);

/* Parse all of an option's text, which is not yet decoded, as one expression.
 * Uses the parser's names and leaves its lexer as it was. */
int cordes_parser_option(cordes_parser *parser, const char *origin,
                         const char *text, cordes_tensor *value);

#endif
