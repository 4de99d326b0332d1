/* What lies between tokens: blanks, continued lines, and comments in the styles
 * of other languages. */
#include "expr/lexer_private.h"

#include <string.h>

static bool starts(const char *s, const char *start)
{
    return strncmp(s, start, strlen(start)) == 0;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Whether the name occurs in the text before `end`, outside # comments.  Only
 * so much is searched, to keep the time for a whole file linear. */
static bool occurs_before(const char *text, const char *end, const char *name,
                          int64_t length)
{
    enum { SEARCHED = 1 << 14 };
    if (end - text > SEARCHED)
        return true;
    for (const char *s = text; s < end;) {
        const int64_t n = cordes_name_length(s);
        if (n == length && !memcmp(s, name, (size_t)n))
            return true;
        s += n ? n : *s == '#' ? (int64_t)strcspn(s, "\n") : 1;
    }
    return false;
}

/* Whether the text after %, // or ! in the middle of a line could be an
 * operand, as of a remainder, or the rest of a percentage. */
static bool may_be_operand(const cordes_lexer *lexer, const char *mark,
                           const char *s)
{
    s += strspn(s, " \t");
    const int64_t length = cordes_name_length(s);
    const char *next = s + length + strspn(s + length, " \t");
    const bool percentage =
        *mark == '%' && lexer->previous.kind == CORDES_TOKEN_NUMBER;
    if (length == 0)
        return is_digit(*s) || (*s && strchr("(.+-*/,)]}", *s)) ||
               (percentage && (!*s || *s == '\n' || *s == '#'));
    if (percentage &&
        (starts(s, "per ") || starts(s, "a year") || starts(s, "p.a")))
        return true;
    if (cordes_name_length(next) && !starts(next, "and ") &&
        !starts(next, "or "))
        return false;
    return length == 1 || starts(s, "pi") || s[length] == '(' ||
           occurs_before(lexer->text, mark, s, length);
}

static bool is_foreign_comment(const cordes_lexer *lexer, const char *s)
{
    if (!lexer->is_file ||
        !(*s == '%' || starts(s, "//") || (*s == '!' && s[1] != '=')))
        return false;
    const char *before = s;
    while (before > lexer->text && (before[-1] == ' ' || before[-1] == '\t'))
        before--;
    if (before == lexer->text || strchr("\n;,", before[-1]))
        return true;
    return (before < s || *s == '/') &&
           !may_be_operand(lexer, s, s + strspn(s, "%/!"));
}

/* After a backslash or three dots that end a line, the start of the next. */
static const char *continuation(const char *s)
{
    const char *end = s + (*s == '\\' ? 1 : starts(s, "...") ? 3 : 0);
    if (end == s)
        return NULL;
    end += strspn(end, " \t");
    return *end == '\n' ? end + 1 : NULL;
}

const char *cordes_skip_blanks(cordes_lexer *lexer, const char *s)
{
    const cordes_token *last = &lexer->previous;
    const bool needs_operand =
        last->kind == CORDES_TOKEN_SYMBOL && strchr("+-*/^", *last->text);
    for (const char *end;;) {
        s += strspn(s, lexer->open || !lexer->is_file ? " \t\f\n" : " \t\f");
        if (*s == '#') {
            s += strcspn(s, "\n");
            continue;
        }
        if (is_foreign_comment(lexer, s))
            s += strcspn(s, "\n");
        else if (starts(s, "/*") && (end = strstr(s + 2, "*/")))
            s = end + 2;
        else if ((end = continuation(s)))
            s = end;
        else if (*s == '\n' && needs_operand && s[1 + strspn(s + 1, " \t\n")] &&
                 strchr(" \t", s[1]))
            s++;
        else
            return s;
        lexer->extended = true;
    }
}
