/* What the lexer's files share: the tokens in lexer.c, what lies between them
 * in blanks.c, and the remedies for other notations in remedies.c. */
#ifndef CORDES_EXPR_LEXER_PRIVATE_H
#define CORDES_EXPR_LEXER_PRIVATE_H

#include "expr/lexer.h"

/* The start of the next token, from s on. */
const char *cordes_skip_blanks(cordes_lexer *lexer, const char *s);

/* These give the end of a message: "; REMEDY", or "". */

/* For a character at s that the language lacks. */
const char *cordes_remedy_for_character(const cordes_lexer *lexer,
                                        const char *s);

/* For the current token, where `expected` should be. */
const char *cordes_remedy_for_token(const cordes_lexer *lexer,
                                    const char *expected);

/* For a name or a function that the language lacks. */
const char *cordes_remedy_for_name(const cordes_token *name, bool called);

#endif
