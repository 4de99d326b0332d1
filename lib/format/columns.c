/* Plain columns of numbers, as savetxt, dlmwrite and spreadsheets write them.
 * Blanks or commas divide them.  A single column may have a title. */
#include "format/convert.h"

#include "base/text.h"
#include "format/decimal.h"
#include "format/lines.h"
#include "format/mtx.h"

#include <math.h>

/* The next line that is neither blank nor a comment; empty at the end. */
static cordes_span next_line(cordes_span *text, int64_t *number)
{
    while (text->size > 0) {
        const cordes_span line = cordes_take_line(text);
        ++*number;
        if (line.size && *line.data != '#' && *line.data != '%')
            return line;
    }
    return (cordes_span){text->data, 0};
}

/* Take a number and what divides it from the next; or take nothing. */
static bool take_number(const cordes_decimal *table, cordes_span *line,
                        double *x)
{
    const char *end = line->data + line->size,
               *stop = cordes_decimal_get(table, line->data, end, x);
    if (!stop || !isfinite(*x) ||
        (stop < end && *stop != ',' && !cordes_is_blank(*stop)))
        return false;
    cordes_take(line, stop - line->data);
    cordes_take_blanks(line);
    cordes_take(line, line->size > 0 && *line->data == ',');
    cordes_take_blanks(line);
    return true;
}

static bool starts_with_number(const cordes_decimal *table, cordes_span line)
{
    double x;
    return line.size > 0 && take_number(table, &line, &x);
}

bool cordes_plain_detect(cordes_span text)
{
    cordes_context quiet = {0};
    cordes_buffer decoded = {0};
    cordes_decimal table;
    int64_t number = 0;
    bool found = false;
    cordes_decimal_init(&table);
    cordes_text_decode(&quiet, "", text.data, text.size & ~INT64_C(1),
                       &decoded);
    text = cordes_span_of(&decoded);
    for (int k = 0; !quiet.status && k < 2; k++)
        found |= starts_with_number(&table, next_line(&text, &number));
    cordes_buffer_clear(&decoded);
    return found;
}

typedef struct {
    int64_t nrow, ncol, line, capacity;
    double *value; /* by rows */
} array;

static int read_rows(cordes_context *ctx, cordes_span text, array *a)
{
    cordes_decimal table;
    cordes_decimal_init(&table);
    cordes_span line = next_line(&text, &a->line);
    const bool titled = !starts_with_number(&table, line);
    if (titled)
        line = next_line(&text, &a->line);
    for (int64_t used = 0; line.size > 0; line = next_line(&text, &a->line)) {
        const int64_t first = used;
        for (; line.size > 0; used++) {
            if (CORDES_RESERVE(ctx, a->value, a->capacity, used + 1))
                return CORDES_ERROR_MEMORY;
            if (!take_number(&table, &line, &a->value[used]))
                return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                                   "expected a finite number, but found '%s'",
                                   cordes_excerpt_of(line).text);
        }
        if (a->nrow++ == 0)
            a->ncol = used;
        if (titled && a->ncol > 1)
            return CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT,
                "there are several columns under a header, and one "
                "may be an index; write the numbers alone");
        if (used - first != a->ncol)
            return CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT,
                "it has %lld numbers, and the lines before have %lld",
                (long long)(used - first), (long long)a->ncol);
    }
    return a->nrow
               ? CORDES_OK
               : CORDES_FAIL(ctx, CORDES_ERROR_INPUT, "there are no numbers");
}

int cordes_plain_convert(cordes_context *ctx, const char *name,
                         cordes_span text, cordes_buffer *result)
{
    int status;
    cordes_buffer decoded = {0};
    array a = {0};
    double *by_columns = NULL;
    CORDES_TRY(cordes_text_decode(ctx, name, text.data, text.size, &decoded));
    status = read_rows(ctx, cordes_span_of(&decoded), &a);
    if (status) {
        cordes_prefix(ctx, "%s: line %lld", name, (long long)a.line);
        goto done;
    }
    if (a.ncol == 2 && strchr(decoded.data, ',') &&
        !strpbrk(decoded.data, ". "))
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "%s is read as two columns; if its commas are decimal, make "
                   "them points",
                   name);
    by_columns = CORDES_NEW(ctx, double, a.nrow *a.ncol);
    CORDES_NEED(by_columns);
    for (int64_t k = 0; k < a.nrow * a.ncol; k++)
        by_columns[k] = a.value[k % a.nrow * a.ncol + k / a.nrow];
    status =
        cordes_mtx_format_array(ctx, a.nrow, a.ncol, by_columns, 0, 0, result);
done:
    cordes_buffer_clear(&decoded);
    free(a.value);
    free(by_columns);
    return status;
}
