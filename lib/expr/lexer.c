/* The tokens, and the positions of errors. */
#include "expr/lexer_private.h"

#include "base/text.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Symbols of more than one byte, and their ASCII spellings. */
static const struct {
    const char *from, *to;
    bool extended;
} symbols[] = {
    {"**", "^", false},
    {"<=", "<=", false},
    {">=", ">=", false},
    {"==", "==", false},
    {"!=", "!=", false},
    {"\xc3\x97", "*", false},       /* multiplication sign */
    {"\xc2\xb7", "*", false},       /* middle dot */
    {"\xe2\x8b\x85", "*", false},   /* dot operator */
    {"\xc3\xb7", "/", false},       /* division sign */
    {"\xe2\x89\xa4", "<=", false},  /* less than or equal to */
    {"\xe2\x89\xa5", ">=", false},  /* greater than or equal to */
    {"\xe2\x89\xa0", "!=", false},  /* not equal to */
    {"\xe2\x88\x88", "in", false},  /* element of */
    {"\xe2\x88\x9e", "inf", false}, /* infinity */
    {"&&", "and", true},
    {"||", "or", true},
    {"~=", "!=", true},
    {":=", "=", true},
    {".*", "*", true},
    {"./", "/", true},
    {".^", "^", true},
    {"\xe2\x88\x97", "*", true},   /* asterisk operator */
    {"\xe2\x88\xa7", "and", true}, /* logical and */
    {"\xe2\x88\xa8", "or", true},  /* logical or */
    {"\xc2\xac", "not", true},     /* not sign */
    {CORDES_ROOT_SIGN, CORDES_ROOT_SIGN, true},
    {"\xe1\xb5\x80", "'", true}, /* superscript T */
    {"\xe2\x80\xb2", "'", true}, /* prime */
};

static bool continues_character(char c)
{
    return ((unsigned char)c & 0xc0) == 0x80;
}

int cordes_lexer_line(const cordes_lexer *lexer, const char *at)
{
    int line = 1;
    for (const char *s = lexer->text; s < at; s++)
        line += *s == '\n';
    return line;
}

void cordes_lexer_adopt(cordes_lexer *lexer, int status)
{
    if (!status || lexer->status)
        return;
    lexer->status = status;
    lexer->token = (cordes_token){.at = lexer->text, .text = ""};
}

void cordes_lexer_fail(cordes_lexer *lexer, const char *at, const char *format,
                       ...)
{
    if (lexer->status)
        return;
    char message[512];
    va_list args;
    va_start(args, format);
    vsnprintf(message, sizeof message, format, args);
    va_end(args);
    long long line = 1, column = 1;
    for (const char *s = lexer->text; s < at; s++) {
        line += *s == '\n';
        column = *s == '\n' ? 1 : column + !continues_character(*s);
    }
    if (lexer->is_file)
        lexer->status =
            CORDES_FAIL(lexer->ctx, CORDES_ERROR_INPUT, "%s:%lld:%lld: %s",
                        lexer->origin, line, column, message);
    else
        lexer->status =
            CORDES_FAIL(lexer->ctx, CORDES_ERROR_USAGE, "%s: column %lld: %s",
                        lexer->origin, column, message);
    lexer->token = (cordes_token){CORDES_TOKEN_END, at, "", 0, 0};
}

static bool is_closing(const cordes_token *t)
{
    return t->kind == CORDES_TOKEN_SYMBOL && strchr(")]}", *t->text);
}

/* Whether more brackets are open than the rest of the text closes. */
static bool stays_open(const cordes_lexer *lexer)
{
    int64_t open = lexer->open;
    cordes_lexer ahead = *lexer;
    for (const char *s = lexer->rest;
         open > 0 && *(s = cordes_skip_blanks(&ahead, s)); s++)
        open += (strchr("([{", *s) != NULL) - (strchr(")]}", *s) != NULL);
    return open > 0;
}

void cordes_lexer_unexpected(cordes_lexer *lexer, const char *what)
{
    const cordes_token *t = &lexer->token;
    if (lexer->status)
        return;
    if (!is_closing(t) && stays_open(lexer))
        cordes_lexer_fail(lexer, lexer->bracket, "this '%c' is never closed",
                          *lexer->bracket);
    else if (t->kind <= CORDES_TOKEN_LINE)
        cordes_lexer_fail(lexer, t->at, "expected %s at the end of the line",
                          what);
    else
        cordes_lexer_fail(lexer, t->at, "expected %s, found '%.*s'%s", what,
                          t->length, t->text,
                          cordes_remedy_for_token(lexer, what));
}

/* The bytes of the letter at s, or 0 if there is none: Latin, with any accents;
 * Greek; Cyrillic; or the double-struck R. */
static int letter(const char *s)
{
    const int lead = (unsigned char)*s;
    if ((*s >= 'a' && *s <= 'z') || (*s >= 'A' && *s <= 'Z') || *s == '_')
        return 1;
    if (!strncmp(s, "\xe2\x84\x9d", 3))
        return 3;
    const bool sign = lead == 0xc3 && (s[1] == '\x97' || s[1] == '\xb7');
    return ((lead >= 0xc3 && lead <= 0xc8) || (lead >= 0xcc && lead <= 0xd1)) &&
                   continues_character(s[1]) && !sign
               ? 2
               : 0;
}

/* The same for a digit, or for a digit or a letter in subscript. */
static int digit(const char *s)
{
    if (*s >= '0' && *s <= '9')
        return 1;
    const int last = strncmp(s, "\xe2\x82", 2) ? 0 : (unsigned char)s[2];
    return (last >= 0x80 && last <= 0x89) || (last >= 0x90 && last <= 0x9c) ? 3
                                                                            : 0;
}

int64_t cordes_name_length(const char *s)
{
    int64_t n = letter(s);
    while (n && letter(s + n) + digit(s + n))
        n += letter(s + n) + digit(s + n);
    return n;
}

static void read_name(cordes_lexer *lexer, cordes_token *t)
{
    const char *s = t->at + cordes_name_length(t->at);
    for (const char *c = t->at; c < s; c++)
        lexer->extended |=
            (unsigned char)*c >= 0xc0 && *c != '\xce' && *c != '\xcf';
    lexer->rest = s;
    t->kind = CORDES_TOKEN_NAME;
    t->length = (int)CORDES_MIN(s - t->at, CORDES_NAME_BYTES + 1);
    if (cordes_token_is(t, "\xcf\x80"))
        t->text = "pi";
    if (t->length > CORDES_NAME_BYTES)
        cordes_lexer_fail(lexer, t->at, "a name has at most %d bytes",
                          CORDES_NAME_BYTES);
}

/* Read a typeset fraction or exponent, if one is there. */
static bool read_typeset_number(cordes_lexer *lexer, cordes_token *t)
{
    static const char *const raised[] = {
        "\xe2\x81\xb0", "\xc2\xb9",     "\xc2\xb2",     "\xc2\xb3",
        "\xe2\x81\xb4", "\xe2\x81\xb5", "\xe2\x81\xb6", "\xe2\x81\xb7",
        "\xe2\x81\xb8", "\xe2\x81\xb9"};
    static const struct {
        const char *sign;
        double value;
    } fraction[] = {{"\xc2\xbc", 0.25},
                    {"\xc2\xbd", 0.5},
                    {"\xc2\xbe", 0.75},
                    {"\xe2\x85\x93", 1.0 / 3},
                    {"\xe2\x85\x94", 2.0 / 3}};
    const bool minus = !strncmp(t->at, "\xe2\x81\xbb", 3);
    const char *s = t->at + (minus ? 3 : 0);
    for (int d = 0; d < 10 && s - t->at < CORDES_NAME_BYTES; d++)
        if (!strncmp(s, raised[d], strlen(raised[d]))) {
            t->kind = CORDES_TOKEN_EXPONENT;
            t->number = 10 * t->number + (minus ? -d : d);
            s += strlen(raised[d]);
            d = -1;
        }
    for (int k = 0; k < CORDES_LENGTH(fraction) && s == t->at; k++)
        if (!strncmp(s, fraction[k].sign, strlen(fraction[k].sign))) {
            t->kind = CORDES_TOKEN_NUMBER;
            t->number = fraction[k].value;
            s += strlen(fraction[k].sign);
        }
    if (t->kind == CORDES_TOKEN_END)
        return false;
    t->length = (int)(s - t->at);
    lexer->rest = s;
    return lexer->extended = true;
}

static void read_string(cordes_lexer *lexer, cordes_token *t)
{
    const size_t length = strcspn(t->at + 1, "\"\n");
    if (t->at[length + 1] != '"' || length > 255) {
        cordes_lexer_fail(lexer, t->at,
                          "this '\"' is not closed within its line and 255 "
                          "bytes");
        return;
    }
    t->kind = CORDES_TOKEN_STRING;
    t->length = (int)length + 2;
    lexer->rest = t->at + t->length;
}

static void read_symbol(cordes_lexer *lexer, cordes_token *t)
{
    const char *s = t->at;
    t->kind = CORDES_TOKEN_SYMBOL;
    for (int k = 0; k < CORDES_LENGTH(symbols); k++)
        if (strncmp(s, symbols[k].from, strlen(symbols[k].from)) == 0) {
            lexer->rest = s + strlen(symbols[k].from);
            lexer->extended |= symbols[k].extended;
            t->text = symbols[k].to;
            t->length = (int)strlen(t->text);
            return;
        }
    t->length = 1;
    while (t->length < 4 && *s & 0x80 && continues_character(s[t->length]))
        t->length++;
    lexer->rest = s + t->length;
    if (strchr("([{", *s) && lexer->open++ == 0)
        lexer->bracket = s;
    if (strchr("([{}])+-*/^<>=,:;'", *s))
        return;
    if (t->length > 1 || (*s > ' ' && *s <= '~'))
        cordes_lexer_fail(lexer, s, "unexpected character '%.*s'%s", t->length,
                          s, cordes_remedy_for_character(lexer, s));
    else
        cordes_lexer_fail(lexer, s,
                          "unexpected byte 0x%02x; save the text as UTF-8",
                          (unsigned char)*s);
}

void cordes_lexer_next(cordes_lexer *lexer)
{
    cordes_token *t = &lexer->token;
    if (lexer->status)
        return;
    if (is_closing(t))
        lexer->open--;
    lexer->previous = *t;
    const char *s =
        cordes_skip_blanks(lexer, lexer->rest ? lexer->rest : lexer->text);
    const bool ends =
        *s == '\n' || (*s == ';' && lexer->is_file && !lexer->open);
    *t = (cordes_token){CORDES_TOKEN_END, s, s, 0, 0};
    const int64_t digits = cordes_text_number(s, &t->number);
    lexer->rest = s + digits + ends;
    lexer->extended |= *s == ';' || *s == '\'';
    if (digits) {
        t->kind = CORDES_TOKEN_NUMBER;
        t->length = (int)CORDES_MIN(digits, CORDES_NAME_BYTES);
        if (isinf(t->number))
            cordes_lexer_fail(lexer, s, "this number is too large");
    } else if (ends) {
        t->kind = CORDES_TOKEN_LINE;
    } else if (letter(s)) {
        read_name(lexer, t);
    } else if (*s == '"' && lexer->is_file) {
        read_string(lexer, t);
    } else if (*s && !read_typeset_number(lexer, t)) {
        read_symbol(lexer, t);
    }
}

bool cordes_token_is(const cordes_token *token, const char *spelling)
{
    return strlen(spelling) == (size_t)token->length &&
           memcmp(token->text, spelling, (size_t)token->length) == 0;
}

bool cordes_lexer_accept(cordes_lexer *lexer, const char *spelling)
{
    const bool found = cordes_token_is(&lexer->token, spelling);
    if (found)
        cordes_lexer_next(lexer);
    return found;
}

bool cordes_lexer_peek(const cordes_lexer *lexer, const char *spelling)
{
    cordes_context quiet = {0};
    cordes_lexer ahead = *lexer;
    ahead.ctx = &quiet;
    cordes_lexer_next(&ahead);
    return cordes_token_is(&ahead.token, spelling);
}

void cordes_lexer_expect(cordes_lexer *lexer, const char *spelling)
{
    char quoted[CORDES_NAME_BYTES];
    if (cordes_lexer_accept(lexer, spelling))
        return;
    snprintf(quoted, sizeof quoted, "'%s'", spelling);
    cordes_lexer_unexpected(lexer, quoted);
}
