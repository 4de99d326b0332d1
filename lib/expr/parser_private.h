/* What the parser's three files share: the grammar in parser.c, the names and
 * the user's functions in names.c, and the built-in ones in functions.c. */
#ifndef CORDES_EXPR_PARSER_PRIVATE_H
#define CORDES_EXPR_PARSER_PRIVATE_H

#include "expr/parser.h"

/* Fail because of an operand's shape or value, if those are known. */
#define CORDES_MISFIT(parser, at, ...) \
    ((parser)->checking                \
         ? (void)0                     \
         : cordes_lexer_fail(&(parser)->lexer, at, __VA_ARGS__))

/* The node of a tensor that must be a scalar. */
int cordes_parser_scalar_of(cordes_parser *parser, const char *at,
                            const cordes_tensor *a);

/* The symbol that a name in an expression stands for, or NULL. */
const cordes_symbol *cordes_parser_use(cordes_parser *parser,
                                       const cordes_token *name);
void cordes_parser_fail_unknown(cordes_parser *parser, const cordes_token *name,
                                bool called);

/* Read the arguments that follow a function's name, and apply it. */
cordes_tensor cordes_parser_call_defined(cordes_parser *parser,
                                         const cordes_token *name,
                                         const cordes_symbol *function);
cordes_tensor cordes_parser_call_builtin(cordes_parser *parser,
                                         const cordes_token *name);

/* Of the built-in functions. */
bool cordes_function_exists(const cordes_token *name);
bool cordes_function_is_reserved(const cordes_token *name);
void cordes_function_offer_all(cordes_nearest *nearest);

#endif
