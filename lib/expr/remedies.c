/* How to write in this language what people first write in others. */
#include "expr/lexer_private.h"

#include <string.h>

#define VECTORS "; a vector is written [1, 2], and a matrix [[1, 0], [0, 2]]"
#define DECIMALS "; the decimal mark is a point, as in 0.5"

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

const char *cordes_remedy_for_character(const cordes_lexer *lexer,
                                        const char *s)
{
    const cordes_token *last = &lexer->previous;
    if (!strncmp(s, "..", 2) || !strncmp(s, "\xe2\x80\xa6", 3))
        return "; write out every member of a set, as in {1, 2, 3}, or give an "
               "interval, as in [1, 3]";
    switch (*s) {
    case '%':
        return "; write mod(a, b) for a remainder, 0.05 for 5%, and # before a "
               "comment";
    case '!':
        return "; write 'not' for a negation, a factorial as its value, and # "
               "before a comment";
    case '|':
        return "; write abs(x) for |x|, norm(v) for a vector's length, and "
               "'or' between conditions";
    case '&':
        return "; write 'and' between conditions";
    case '?':
        return "; write if(CONDITION, A, B)";
    case '\\':
    case '$':
        return "; in place of LaTeX write, for example, sin(pi*x) and (1 + "
               "x)/2";
    case '@':
        return "; * multiplies matrices too";
    case '.':
        return last->kind == CORDES_TOKEN_NAME
                   ? "; functions need no prefix such as np. or math., and "
                     "lists no array()"
                   : "";
    default:
        return strncmp(s, "\xe2\x88\x87", 3) && strncmp(s, "\xe2\x88\x82", 3)
                   ? ""
                   : "; derivatives are not written: give the coefficients a, "
                     "b, c and f of a:D2u + b.grad u - c*u - f = 0";
    }
}

/* For a token that follows a whole value. */
static const char *after_value(const cordes_lexer *lexer)
{
    const cordes_token *t = &lexer->token, *last = &lexer->previous;
    const bool attached =
        last->kind == CORDES_TOKEN_NUMBER && last->at + last->length == t->at;
    const int bracket = lexer->open ? *lexer->bracket : 0;
    if (attached && (*t->at | ' ') == 'd' &&
        is_digit(t->at[1 + (t->at[1] == '-' || t->at[1] == '+')]))
        return "; write an exponent with e, as in 1e-3, and a product with *";
    if (cordes_token_is(t, ","))
        return attached && is_digit(t->at[1]) && !bracket ? DECIMALS
               : bracket == '('                           ? VECTORS
                                                          : "";
    if (cordes_token_is(t, ";"))
        return bracket == '{'
                   ? "; commas divide the members, and the decimal mark is "
                     "a point, as in {0.5, 1.5}"
                   : "; commas divide the entries" DECIMALS;
    if (cordes_token_is(t, "=") && bracket)
        return "; write == to compare";
    if (cordes_token_is(t, "(") || t->kind == CORDES_TOKEN_NAME ||
        t->kind == CORDES_TOKEN_NUMBER)
        return bracket == '[' || bracket == '{'
                   ? "; is an operator missing? Commas divide entries, and a "
                     "product needs *"
                   : "; is an operator missing? A product needs *, as in 2*x "
                     "and x*(1 - x)";
    return "";
}

const char *cordes_remedy_for_token(const cordes_lexer *lexer,
                                    const char *expected)
{
    const cordes_token *t = &lexer->token;
    if (t->kind == CORDES_TOKEN_STRING || cordes_token_is(t, "'"))
        return "; leave out the quotation marks";
    if (!strcmp(expected, "a value"))
        return cordes_token_is(t, "{") ? VECTORS
               : cordes_token_is(t, "/")
                   ? "; write floor(a/b) for a whole quotient, "
                     "and # before a comment"
                   : "";
    if (!strcmp(expected, "'('"))
        return cordes_token_is(t, "^") || t->kind == CORDES_TOKEN_EXPONENT
                   ? "; a power comes after the argument, as in sin(x)^2"
                   : "; a function's argument goes in round brackets, as in "
                     "sin(x)";
    return lexer->open || !strncmp(expected, "the end", 7) ? after_value(lexer)
                                                           : "";
}

const char *cordes_remedy_for_name(const cordes_token *name, bool called)
{
    static const struct {
        bool called;
        const char *names, *remedy;
    } known[] = {{true, " eye identity ", "; the identity is I"},
                 {true, " diag array matrix vector ", VECTORS},
                 {true, " sqr square ", "; write x^2"},
                 {true, " cot ", "; write 1/tan(x)"},
                 {true, " coth ", "; write 1/tanh(x)"},
                 {true, " sec ", "; write 1/cos(x)"},
                 {true, " sech ", "; write 1/cosh(x)"},
                 {true, " csc cosec ", "; write 1/sin(x)"},
                 {true, " erfc ", "; write 1 - erf(x)"},
                 {true, " log2 ", "; write log(x)/log(2)"},
                 {true, " ceil ", "; write -floor(-x)"},
                 {true, " round ", "; write floor(x + 0.5)"},
                 {true, " heaviside step indicator ",
                  "; a comparison such as (x > 0) is 1 or 0"},
                 {true, " where ifelse ", "; write if(CONDITION, A, B)"},
                 {true, " maximum minimum ", "; write max or min"},
                 {false, " u ux uy uxx uxy uyy u_x u_y u_xx u_xy u_yy u_t ",
                  "; the solution cannot appear: the equation is a:D2u + "
                  "b.grad u - c*u - f = 0, and controls make it nonlinear, as "
                  "u^2 is the sup over s of 2*s*u - s^2"},
                 {false, " x1 x2 x3 x_1 x_2 x_3 ",
                  "; the coordinates are x, y and z, unless a line such as "
                  "'state x1, x2' names them"},
                 {false, " true false True False ", "; a condition is 1 or 0"}};
    for (int k = 0; k < CORDES_LENGTH(known); k++)
        for (const char *s = known[k].names; s[1]; s = strchr(s + 1, ' '))
            if (known[k].called == called &&
                !strncmp(s + 1, name->text, (size_t)name->length) &&
                s[1 + name->length] == ' ')
                return known[k].remedy;
    return "";
}
