/* The lexer, error positions, and suggestions for misspelt names. */
#include "expr/lexer.h"

#include "base/text.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Symbols of more than one byte, and their ASCII spellings. */
static const struct {
    const char *from, *to;
} symbols[] = {
    {"**", "^"},
    {"<=", "<="},
    {">=", ">="},
    {"==", "=="},
    {"!=", "!="},
    {"\xc3\x97", "*"},       /* multiplication sign */
    {"\xc2\xb7", "*"},       /* middle dot */
    {"\xe2\x8b\x85", "*"},   /* dot operator */
    {"\xc3\xb7", "/"},       /* division sign */
    {"\xe2\x89\xa4", "<="},  /* less than or equal to */
    {"\xe2\x89\xa5", ">="},  /* greater than or equal to */
    {"\xe2\x89\xa0", "!="},  /* not equal to */
    {"\xe2\x88\x88", "in"},  /* element of */
    {"\xe2\x88\x9e", "inf"}, /* infinity */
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
    for (const char *s = lexer->rest; open > 0 && *s;
         s += *s == '#' ? strcspn(s, "\n") : 1)
        open += (strchr("([{", *s) != NULL) - (strchr(")]}", *s) != NULL);
    return open > 0;
}

void cordes_lexer_unexpected(cordes_lexer *lexer, const char *what)
{
    const cordes_token *t = &lexer->token;
    const bool follows_value = lexer->open || strncmp(what, "the end", 7) == 0;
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
                          t->kind == CORDES_TOKEN_SYMBOL || !follows_value
                              ? ""
                              : "; is an operator missing?");
}

/* The bytes of the letter at s, Latin or Greek, or 0 if there is none. */
static int letter(const char *s)
{
    if ((*s >= 'a' && *s <= 'z') || (*s >= 'A' && *s <= 'Z') || *s == '_')
        return 1;
    return (*s == '\xce' || *s == '\xcf') && continues_character(s[1]) ? 2 : 0;
}

static void read_name(cordes_lexer *lexer, cordes_token *t)
{
    const char *s = t->at;
    while (letter(s) || (*s >= '0' && *s <= '9'))
        s += CORDES_MAX(letter(s), 1);
    lexer->rest = s;
    t->kind = CORDES_TOKEN_NAME;
    t->length = (int)CORDES_MIN(s - t->at, CORDES_NAME_BYTES + 1);
    if (cordes_token_is(t, "\xcf\x80"))
        t->text = "pi";
    if (t->length > CORDES_NAME_BYTES)
        cordes_lexer_fail(lexer, t->at, "a name has at most %d bytes",
                          CORDES_NAME_BYTES);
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
    if (strchr("([{}])+-*/^<>=,:", *s))
        return;
    if (t->length > 1 || (*s > ' ' && *s <= '~'))
        cordes_lexer_fail(lexer, s, "unexpected character '%.*s'", t->length,
                          s);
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
    const char *s = lexer->rest ? lexer->rest : lexer->text;
    const char *blank = lexer->open || !lexer->is_file ? " \t\f\n" : " \t\f";
    for (s += strspn(s, blank); *s == '#'; s += strspn(s, blank))
        s += strcspn(s, "\n");
    *t = (cordes_token){CORDES_TOKEN_END, s, s, 0, 0};
    const int64_t digits = cordes_text_number(s, &t->number);
    lexer->rest = s + digits + (*s == '\n');
    if (digits) {
        t->kind = CORDES_TOKEN_NUMBER;
        t->length = (int)CORDES_MIN(digits, CORDES_NAME_BYTES);
        if (isinf(t->number))
            cordes_lexer_fail(lexer, s, "this number is too large");
    } else if (*s == '\n') {
        t->kind = CORDES_TOKEN_LINE;
    } else if (letter(s)) {
        read_name(lexer, t);
    } else if (*s == '"' && lexer->is_file) {
        read_string(lexer, t);
    } else if (*s) {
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

/* The edit distance: 1 for a change of case, and 2 for any other change, an
 * insertion, a deletion, or a swap of neighbours. */
static int distance(const char *a, int m, const char *b, int n)
{
    int d[CORDES_NAME_BYTES + 1][CORDES_NAME_BYTES + 1] = {{0}};
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            int best = 2 * (i + j);
            if (i && j) {
                const int change = a[i - 1] ^ b[j - 1];
                best = d[i - 1][j - 1] + (change == ' ' ? 1 : change ? 2 : 0);
                best = CORDES_MIN(best, 2 + d[i - 1][j]);
                best = CORDES_MIN(best, 2 + d[i][j - 1]);
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = CORDES_MIN(best, 2 + d[i - 2][j - 2]);
            d[i][j] = best;
        }
    return d[m][n];
}

void cordes_nearest_offer(cordes_nearest *nearest, const char *name, int length)
{
    const int longer = CORDES_MAX(length, nearest->length);
    if (longer > CORDES_NAME_BYTES)
        return;
    const int d = distance(nearest->unknown, nearest->length, name, length);
    if (d > longer + 1 || (nearest->hint[0] && d >= nearest->distance))
        return;
    nearest->distance = d;
    snprintf(nearest->hint, sizeof nearest->hint, "; did you mean '%.*s'?",
             length, name);
}
