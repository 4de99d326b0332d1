/* From tokens to graph nodes. */
#ifndef CORDES_EXPR_PARSER_H
#define CORDES_EXPR_PARSER_H

#include "expr/lexer.h"
#include "expr/tensor.h"

enum { CORDES_DEPTH_MAX = 200, CORDES_NAME_MAX = 10000, CORDES_BUCKETS = 1024 };

typedef struct {
    char name[CORDES_NAME_BYTES + 2]; /* with room for the d of dNAME */
    int next; /* next symbol in the hash bucket: its index plus 1, or 0 */

    /* Where the user declared it.  NULL for a name that the language provides,
     * such as a field's, which gives way to a later declaration. */
    const char *at;
    bool used;
    cordes_tensor value;

    /* A function is parsed anew at each call, from its first argument's name.
     */
    int narg; /* 0 if it is no function */
    cordes_lexer definition;
} cordes_symbol;

/* The arguments of the function whose body is being parsed. */
typedef struct cordes_scope cordes_scope;

/* Set the first three fields and zero the rest.  Failure is sticky, and is
 * found in lexer.status. */
typedef struct {
    cordes_lexer lexer;
    cordes_dag *graph;
    int dim; /* the order of I; 0 allows no vectors or matrices */
    int depth;
    cordes_scope *scope; /* NULL outside all functions */
    int64_t expanded;    /* bytes of functions' bodies parsed so far */

    /* A body is being checked at its definition, where the shapes and values of
     * the arguments are not known. */
    bool checking;
    bool extended; /* something was read that the first edition lacks */
    int nsymbol;
    cordes_symbol *symbol; /* released by free() */
    int64_t capacity;
    /* First symbol of each hash bucket: its index plus 1, or 0. */
    int bucket[CORDES_BUCKETS];
} cordes_parser;

/* Give a value to a name.  Returns the symbol, which the next definition may
 * move, or NULL on failure. */
cordes_symbol *cordes_parser_define(cordes_parser *parser, const char *name,
                                    int length, const cordes_tensor *value);

/* Read "(ARG, ...) = EXPR", and define the name as that function. */
cordes_symbol *cordes_parser_define_function(cordes_parser *parser,
                                             const cordes_token *name);

/* The name's latest symbol, or NULL. */
cordes_symbol *cordes_parser_find(const cordes_parser *parser,
                                  const cordes_token *name);

/* Whether the name is one that no definition may take: pi, an operator, or an
 * elementary function such as sin. */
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
