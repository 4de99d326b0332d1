/* Scanning MSH files.  Lines are counted only for a message. */
#include "format/msh_scan.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

void cordes_msh_fail(cordes_msh_scan *s, const char *format, ...)
{
    if (s->status)
        return;
    char cause[512];
    va_list args;
    va_start(args, format);
    vsnprintf(cause, sizeof cause, format, args);
    va_end(args);
    int64_t line = 1;
    for (const char *p = s->start; p < s->at && p + 1 < s->end; p++)
        line += *p == '\n';
    s->status = CORDES_FAIL(s->ctx, CORDES_ERROR_INPUT, "%s:%s%" PRId64 ": %s",
                            s->name, s->binary ? " byte " : "",
                            s->binary ? s->at - s->start : line, cause);
}

static cordes_span rest(const cordes_msh_scan *s)
{
    return (cordes_span){s->at, s->end - s->at};
}

static bool is_space(char c)
{
    return c == '\n' || cordes_is_blank(c);
}

static void skip_space(cordes_msh_scan *s)
{
    const char *p = s->at;
    while (p < s->end && is_space(*p))
        p++;
    s->at = p;
}

static void fail_truncated(cordes_msh_scan *s)
{
    cordes_msh_fail(s, "the file is truncated: it ends inside $%s",
                    cordes_excerpt_of(s->section).text);
}

static void fail_expected(cordes_msh_scan *s, const char *wanted)
{
    cordes_span text = rest(s);
    if (text.size == 0 || !memchr(text.data, '\n', (size_t)text.size)) {
        fail_truncated(s);
        return;
    }
    cordes_msh_fail(s, "expected %s in $%s, but found \"%s\"", wanted,
                    cordes_excerpt_of(s->section).text,
                    cordes_excerpt_of(cordes_take_line(&text)).text);
}

bool cordes_msh_open(cordes_msh_scan *s)
{
    /* Gmsh too ignores whatever lies between sections. */
    for (cordes_span text = rest(s); !s->status && text.size > 0;) {
        cordes_span line = cordes_take_line(&text);
        s->at = text.data;
        if (line.size > 0 && *line.data == '$') {
            cordes_take(&line, 1);
            s->section = line;
            return true;
        }
    }
    return false;
}

bool cordes_msh_in(const cordes_msh_scan *s, const char *section)
{
    return (size_t)s->section.size == strlen(section) &&
           !memcmp(s->section.data, section, strlen(section));
}

void cordes_msh_close(cordes_msh_scan *s, bool skip)
{
    skip_space(s);
    for (cordes_span text = rest(s); !s->status && text.size > 0;) {
        const cordes_span line = cordes_take_line(&text);
        if (line.size == 4 + s->section.size && !memcmp(line.data, "$End", 4) &&
            !memcmp(line.data + 4, s->section.data, (size_t)s->section.size)) {
            s->at = text.data;
            return;
        }
        if (!skip)
            fail_expected(s, "no more than its header counts");
        s->at = text.data;
    }
    fail_truncated(s);
}

static void take_bytes(cordes_msh_scan *s, int n, void *value)
{
    if (s->end - s->at < n) {
        fail_truncated(s);
        return;
    }
    for (int i = 0; i < n; i++)
        ((char *)value)[s->swap ? n - 1 - i : i] = *s->at++;
}

int64_t cordes_msh_integer(cordes_msh_scan *s, int bytes)
{
    int64_t value = 0;
    if (s->status)
        return 0;
    if (s->binary && bytes > 0) {
        int32_t narrow = 0;
        take_bytes(s, bytes, bytes == 4 ? (void *)&narrow : &value);
        return bytes == 4 ? narrow : value;
    }
    skip_space(s);
    const bool negative = s->at < s->end && *s->at == '-';
    const char *first = s->at + negative, *p = first;
    const char *stop = first + CORDES_MIN(s->end - first, 18);
    for (; p < stop && *p >= '0' && *p <= '9'; p++)
        value = 10 * value + (*p - '0');
    if (p == first || p == s->end || !is_space(*p)) {
        fail_expected(s, "an integer");
        return 0;
    }
    s->at = p;
    return negative ? -value : value;
}

double cordes_msh_real(cordes_msh_scan *s)
{
    double value = 0;
    if (s->status)
        return 0;
    if (s->binary) {
        take_bytes(s, sizeof value, &value);
    } else {
        skip_space(s);
        const char *p = cordes_decimal_get(&s->decimal, s->at, s->end, &value);
        if (p && p < s->end && is_space(*p))
            s->at = p;
        else
            fail_expected(s, "a number");
    }
    if (!isfinite(value))
        cordes_msh_fail(s, "a coordinate is not finite");
    return s->status ? 0 : value;
}

void cordes_msh_skip_real(cordes_msh_scan *s)
{
    double value;
    if (s->binary) {
        take_bytes(s, sizeof value, &value);
        return;
    }
    skip_space(s);
    while (s->at < s->end && !is_space(*s->at))
        s->at++;
}

int64_t cordes_msh_count(cordes_msh_scan *s, int bytes, int each,
                         const char *things)
{
    const int64_t n = cordes_msh_integer(s, bytes);
    if (n < 0)
        cordes_msh_fail(s, "a negative number of %s, %" PRId64, things, n);
    else if (n > (s->end - s->at) / each)
        cordes_msh_fail(s,
                        "the file is truncated, or its header is wrong: it is "
                        "too short for %" PRId64 " %s",
                        n, things);
    return s->status ? 0 : n;
}

void cordes_msh_newline(cordes_msh_scan *s)
{
    while (s->at < s->end && cordes_is_blank(*s->at))
        s->at++;
    if (s->at < s->end && *s->at == '\n')
        s->at++;
    else
        fail_expected(s, "the end of the line");
}
