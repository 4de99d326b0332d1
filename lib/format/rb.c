/* Rutherford-Boeing files and their forerunner, Harwell-Boeing (Duff, Grimes
 * and Lewis): four or five lines of header, and then the compressed columns, in
 * Fortran's fields.  SuiteSparse's RBio reads only from a named file, where
 * this text may come from a pipe or an archive. */
#include "format/convert.h"

#include "format/decimal.h"
#include "format/lines.h"

#include <math.h>

enum { FIELD_MAX = 60 };

/* A Fortran format, such as (1P,4E20.12). */
typedef struct {
    int64_t per_line, width, decimals, scale;
} field_format;

typedef struct {
    cordes_span rest;
    int64_t line_number;
    char type[3];
    int64_t nrow, ncol, entries, rhs_lines, nrhs;
    field_format
        format[4]; /* of pointers, indices, values and right-hand sides */
    cordes_decimal decimal;
} reader;

#define REFUSE(...) CORDES_FAIL(ctx, CORDES_ERROR_INPUT, __VA_ARGS__)

static char lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static bool is_one_of(char c, const char *letters)
{
    return c && strchr(letters, lower(c));
}

/* Unlike cordes_take_line, this keeps the blanks that fields may start with. */
static cordes_span next_line(reader *r)
{
    const char *start = r->rest.data;
    r->line_number++;
    if (r->rest.size == 0)
        return r->rest;
    const cordes_span line = cordes_take_line(&r->rest);
    return (cordes_span){start, line.size ? line.data + line.size - start : 0};
}

/* The first three lines. */
static bool read_sizes(reader *r)
{
    next_line(r);
    cordes_span line = next_line(r);
    cordes_take_blanks(&line);
    for (int k = 0; k < 3; k++)
        if (cordes_take_count(&line) < 0)
            return false;
    cordes_take_count(&line);
    r->rhs_lines = cordes_take_count(&line);
    line = next_line(r);
    cordes_take_blanks(&line);
    const cordes_span type = cordes_take_word(&line);
    if (type.size != 3 || !is_one_of(type.data[0], "rcipq") ||
        !is_one_of(type.data[1], "suhzr") || !is_one_of(type.data[2], "ae"))
        return false;
    for (int k = 0; k < 3; k++)
        r->type[k] = lower(type.data[k]);
    r->nrow = cordes_take_count(&line);
    r->ncol = cordes_take_count(&line);
    r->entries = cordes_take_count(&line);
    return r->entries >= 0;
}

bool cordes_rb_detect(cordes_span text)
{
    return read_sizes(&(reader){.rest = text});
}

static int64_t take_digits(cordes_span *text)
{
    int64_t value = 0;
    while (text->size > 0 && is_one_of(*text->data, "0123456789")) {
        const int digit = *cordes_take(text, 1).data - '0';
        value = CORDES_MIN(10 * value + digit, 9999);
    }
    return value;
}

/* Take the next format in parentheses.  Its width is 0 if there is none. */
static field_format take_format(cordes_span *line)
{
    field_format f = {.per_line = 1};
    int64_t spaces = 0;
    for (int depth = 0; line->size > 0;) {
        const int64_t number = take_digits(line);
        const char c = line->size ? lower(*cordes_take(line, 1).data) : ')';
        if (c == 'p')
            f.scale = number;
        else if (c == 'x')
            spaces = number;
        else if (number && !f.width && (c == '(' || is_one_of(c, "iedfg")))
            f.per_line = CORDES_MIN(f.per_line * number, 9999);
        if (is_one_of(c, "iedfg") && !f.width)
            f.width = take_digits(line) + spaces;
        else if (c == '.')
            f.decimals = take_digits(line);
        depth += (c == '(') - (c == ')');
        if (c == ')' && depth <= 0)
            break;
    }
    return f;
}

static int read_header(cordes_context *ctx, reader *r)
{
    if (!read_sizes(r))
        return REFUSE("expected the header of a Rutherford-Boeing file");
    if (r->type[0] == 'c')
        return REFUSE("complex matrices are not supported");
    if (r->type[0] == 'q')
        return REFUSE(
            "the values are in another file; write the matrix as one");
    if (r->type[2] == 'e')
        return REFUSE("the matrix is a sum of elements; assemble it first");
    if (r->nrow != r->ncol && is_one_of(r->type[1], "shz"))
        return REFUSE("a symmetric or skew-symmetric matrix must be square");
    cordes_span line = next_line(r);
    for (int k = 0; k < 4; k++) {
        const bool needed =
            k == 2 ? r->type[0] != 'p' : k < 2 || r->rhs_lines > 0;
        if (needed)
            r->format[k] = take_format(&line);
        if (needed && r->format[k].width == 0)
            return REFUSE(
                "expected Fortran formats, such as (16I5) (16I5) (4E20.12)");
    }
    if (r->rhs_lines <= 0)
        return CORDES_OK;
    line = next_line(r);
    const bool full = line.size > 3 && lower(*line.data) == 'f';
    cordes_take(&line, CORDES_MIN(line.size, 3));
    cordes_take_blanks(&line);
    r->nrhs = full ? cordes_take_count(&line) : 0;
    return r->nrhs < 0 ? REFUSE("expected the number of right-hand sides")
                       : CORDES_OK;
}

/* By Fortran's rules: blanks do not count, an exponent needs no letter, and the
 * format stands in for a missing point or exponent. */
static bool read_field(const reader *r, const field_format *f,
                       cordes_span field, double *x)
{
    char text[2 * FIELD_MAX + 16];
    int n = 0;
    bool point = false, exponent = false;
    for (int64_t k = 0; k < field.size && n < FIELD_MAX; k++) {
        const char c = field.data[k];
        if (n > 0 && !exponent && is_one_of(c, "+-"))
            text[n++] = 'e';
        exponent |= is_one_of(c, "ed") || (n > 0 && is_one_of(c, "+-"));
        point |= c == '.';
        if (!cordes_is_blank(c))
            text[n++] = c;
    }
    if (n >= FIELD_MAX ||
        cordes_decimal_get(&r->decimal, text, text + n, x) != text + n)
        return false;
    const int64_t power = (point ? 0 : f->decimals) + (exponent ? 0 : f->scale);
    *x /= pow(10, (double)power);
    return isfinite(*x);
}

static int64_t count_words(cordes_span line)
{
    int64_t count = 0;
    for (cordes_take_blanks(&line); line.size > 0; count++)
        cordes_take_word(&line);
    return count;
}

/* A new array of the next n numbers.  Some writers do not keep to their own
 * widths, so blanks divide a line if they give the right count. */
static int read_numbers(cordes_context *ctx, reader *r, const field_format *f,
                        int64_t n, double **x)
{
    if (n > r->rest.size)
        return REFUSE("the file ends before its next %lld numbers",
                      (long long)n);
    *x = CORDES_NEW(ctx, double, n);
    for (int64_t k = 0; *x && k < n;) {
        cordes_span line = next_line(r);
        const int64_t end = CORDES_MIN(k + f->per_line, n);
        const bool divided = count_words(line) == end - k;
        const bool fortran = !divided || line.size == (end - k) * f->width;
        if (divided)
            cordes_take_blanks(&line);
        for (; k < end; k++) {
            const cordes_span field =
                divided ? cordes_take_word(&line)
                        : cordes_take(&line, CORDES_MIN(f->width, line.size));
            if (!read_field(r, fortran ? f : &(field_format){0}, field, *x + k))
                return REFUSE("expected a number, but found '%s'",
                              cordes_excerpt_of(field).text);
        }
    }
    return *x ? CORDES_OK : CORDES_ERROR_MEMORY;
}

static bool is_between(double x, double low, double high)
{
    return x >= low && x <= high && x == floor(x);
}

static int check_columns(cordes_context *ctx, const reader *r,
                         const double *start, const double *row)
{
    const double end = (double)r->entries + 1;
    for (int64_t j = 0; j <= r->ncol; j++)
        if (!is_between(start[j],
                        j == r->ncol ? end
                        : j          ? start[j - 1]
                                     : 1,
                        j ? end : 1))
            return REFUSE(
                "column pointer %lld is %g; they must rise from 1 to %.0f",
                (long long)j + 1, start[j], end);
    for (int64_t k = 0; k < r->entries; k++)
        if (!is_between(row[k], 1, (double)r->nrow))
            return REFUSE("entry %lld has the row %g, of %lld",
                          (long long)k + 1, row[k], (long long)r->nrow);
    return CORDES_OK;
}

/* A line with the indices, unless i is 0, and the value. */
static int put_line(cordes_context *ctx, const reader *r, int64_t i, int64_t j,
                    double value, cordes_buffer *text)
{
    char line[3 * CORDES_DECIMAL_SIZE], *end = line;
    for (int k = 0; i > 0 && k < 2; k++) {
        end = cordes_decimal_put_integer((uint64_t)(k ? j : i), end);
        *end++ = ' ';
    }
    end = cordes_decimal_put(&r->decimal, value, end);
    *end++ = '\n';
    return cordes_buffer_append(ctx, text, line, end - line);
}

static int convert_matrix(cordes_context *ctx, reader *r, cordes_buffer *matrix)
{
    int status;
    double *start = NULL, *row = NULL, *value = NULL;
    CORDES_TRY(read_numbers(ctx, r, &r->format[0], r->ncol + 1, &start));
    CORDES_TRY(read_numbers(ctx, r, &r->format[1], r->entries, &row));
    CORDES_TRY(check_columns(ctx, r, start, row));
    if (r->type[0] != 'p')
        CORDES_TRY(read_numbers(ctx, r, &r->format[2], r->entries, &value));
    CORDES_TRY(cordes_buffer_printf(
        ctx, matrix,
        "%%%%MatrixMarket matrix coordinate real %s\n%lld %lld %lld\n",
        is_one_of(r->type[1], "sh") ? "symmetric"
        : r->type[1] == 'z'         ? "skew-symmetric"
                                    : "general",
        (long long)r->nrow, (long long)r->ncol, (long long)r->entries));
    for (int64_t j = 0; j < r->ncol; j++)
        for (int64_t k = (int64_t)start[j] - 1; k + 1 < (int64_t)start[j + 1];
             k++)
            CORDES_TRY(put_line(ctx, r, (int64_t)row[k], j + 1,
                                value ? value[k] : 1, matrix));
done:
    free(start);
    free(row);
    free(value);
    return status;
}

static int convert_rhs(cordes_context *ctx, reader *r, cordes_buffer *rhs)
{
    int status;
    double *value = NULL;
    const int64_t n = (int64_t)fmin((double)r->nrow * (double)r->nrhs, 1e18);
    CORDES_TRY(read_numbers(ctx, r, &r->format[3], n, &value));
    CORDES_TRY(cordes_buffer_printf(
        ctx, rhs, "%%%%MatrixMarket matrix array real general\n%lld %lld\n",
        (long long)r->nrow, (long long)r->nrhs));
    for (int64_t k = 0; k < n; k++)
        CORDES_TRY(put_line(ctx, r, 0, 0, value[k], rhs));
done:
    free(value);
    return status;
}

int cordes_rb_convert(cordes_context *ctx, const char *name, cordes_span text,
                      cordes_buffer *matrix, cordes_buffer *rhs)
{
    int status;
    reader r = {.rest = text};
    cordes_decimal_init(&r.decimal);
    CORDES_TRY(read_header(ctx, &r));
    CORDES_TRY(convert_matrix(ctx, &r, matrix));
    if (r.nrhs > 0)
        status = convert_rhs(ctx, &r, rhs);
    else if (r.rhs_lines > 0)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "%s: its sparse right-hand sides are left out", name);
done:
    if (status)
        cordes_prefix(ctx, "%s: line %lld", name, (long long)r.line_number);
    return status;
}
