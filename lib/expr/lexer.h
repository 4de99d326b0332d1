/* The tokens of the expression language, and errors that point at them. */
#ifndef CORDES_EXPR_LEXER_H
#define CORDES_EXPR_LEXER_H

#include "base/base.h"

enum { CORDES_NAME_BYTES = 63 }; /* the most in a name */

#define CORDES_ROOT_SIGN "\xe2\x88\x9a"

typedef enum {
    CORDES_TOKEN_END,  /* end of the text, or any token after a failure */
    CORDES_TOKEN_LINE, /* the end of a line or a semicolon, outside all brackets
                        */
    CORDES_TOKEN_NUMBER,
    CORDES_TOKEN_EXPONENT, /* a whole number in superscript */
    CORDES_TOKEN_NAME,
    CORDES_TOKEN_STRING, /* its text includes the quotation marks */
    CORDES_TOKEN_SYMBOL
} cordes_token_kind;

typedef struct {
    cordes_token_kind kind;
    const char *at;   /* its position in the source text */
    const char *text; /* its normalised spelling, of `length` bytes */
    int length;
    double number;
} cordes_token;

/* Set the first four fields and zero the rest, then call cordes_lexer_next.
 * Failure is sticky: only the first is recorded. */
typedef struct {
    cordes_context *ctx;
    const char *origin; /* a file's name, or an option */
    const char *text;   /* decoded by base/text.h */
    bool is_file; /* errors give the line, and are input, not usage, errors */
    int status;
    cordes_token token; /* the current one */
    cordes_token previous;
    bool extended;       /* something was read that the first edition lacks */
    const char *rest;    /* the text after it */
    int open;            /* brackets not yet closed */
    const char *bracket; /* the outermost of them */
} cordes_lexer;

void cordes_lexer_next(cordes_lexer *lexer);

bool cordes_token_is(const cordes_token *token, const char *spelling);

/* Consume the current token if it has this spelling; returns whether it did. */
bool cordes_lexer_accept(cordes_lexer *lexer, const char *spelling);

/* The same, but fail if it is not. */
void cordes_lexer_expect(cordes_lexer *lexer, const char *spelling);

/* Whether the token after the current one has this spelling. */
bool cordes_lexer_peek(const cordes_lexer *lexer, const char *spelling);

/* The line of a position in the text, from 1. */
int cordes_lexer_line(const cordes_lexer *lexer, const char *at);

/* Take over a failure that has been recorded elsewhere, unless status is 0. */
void cordes_lexer_adopt(cordes_lexer *lexer, int status);

/* Fail with a message about the position `at` in the text. */
CORDES_PRINTF(3, 4)
void cordes_lexer_fail(cordes_lexer *lexer, const char *at, const char *format,
                       ...);

/* Fail with "expected WHAT, found ...". */
void cordes_lexer_unexpected(cordes_lexer *lexer, const char *what);

/* The bytes of the name that starts at s, or 0. */
int64_t cordes_name_length(const char *s);

/* The known name that is nearest to an unknown one.  Set the first two fields,
 * and perhaps `rule`; zero the rest, and offer each known name. */
typedef struct {
    const char *unknown;
    int length;
    /* In an equation a wrong guess would be taken up, and change the answer. */
    enum {
        CORDES_ANY_SLIP,
        CORDES_SURE_SLIP,   /* of case, or by one letter within a long name */
        CORDES_SAME_LETTERS /* of case or order, as sin, sinh and sinc all
                               differ */
    } rule;
    int distance;
    char hint[96]; /* "; did you mean 'NAME'?", or empty if none is near */
} cordes_nearest;

void cordes_nearest_offer(cordes_nearest *nearest, const char *name,
                          int length);

#endif
