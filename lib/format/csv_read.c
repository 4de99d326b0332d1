/* Reading points from CSV, in the dialects that people and spreadsheets write.
 * The header, or else the first row, fixes the separator for the whole file. */
#include "format/csv.h"

#include "base/text.h"
#include "format/decimal.h"
#include "format/file.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum {
    FIELDS = 256,  /* most fields kept of a row */
    HEADINGS = 5,  /* most unrecognised heading lines that are skipped */
    PREAMBLE = 100 /* lines searched for a header */
};

typedef struct {
    int64_t count; /* without empty fields at the end */
    cordes_span field[FIELDS];
} row;

typedef struct {
    int dim;                 /* the coordinates of a point */
    bool of_mesh;            /* they are x, y and perhaps z, in either case */
    int nname;               /* 3 for any mesh, and else dim */
    const char *const *name; /* nname */
    char list[256];          /* "x, y" */
    char separator;          /* a space stands for any run of blanks */
    int64_t ncolumn;         /* of a header that names the coordinates, or 0 */
    int64_t column[CORDES_CSV_COORDINATES_MAX +
                   1];  /* of each name and then of t, or -1 */
    bool point, comma;  /* each is known to be a decimal mark in this file */
    int64_t line;       /* the current line, from 1 */
    int64_t comma_line; /* first line with a comma in a number, as 1,250 */
    cordes_decimal decimal;
    row row;
    int64_t npoint, capacity;
    double *x; /* the points that have been read */
} reader;

static void begin(const cordes_csv_points *points, reader *in)
{
    static const char *const axis[] = {"x", "y", "z"};
    *in =
        (reader){points->count, !points->name, points->name ? points->count : 3,
                 .name = points->name ? points->name : axis};
    for (int a = 0; a < in->dim; a++) {
        const size_t used = strlen(in->list);
        snprintf(in->list + used, sizeof in->list - used, "%s%.20s",
                 a ? ", " : "", in->name[a]);
    }
    cordes_decimal_init(&in->decimal);
}

static bool is_in(const char *set, char c)
{
    return c && strchr(set, c);
}

/* The quotation mark that closes a field which opens with the one at s, or
 * NULL. */
static const char *closing_quote(const char *s)
{
    enum { LONGEST = 4096 };
    for (const char *c = s + 1; *c && c - s < LONGEST; c++)
        if (*c == '"' && *++c != '"')
            return !*c || is_in(",;|\t \n", *c) ? c - 1 : NULL;
    return NULL;
}

/* A quoted field may hold line breaks. */
static const char *line_end(const char *s)
{
    const bool comment = is_in("#%", *s);
    for (char before = ','; *s && *s != '\n'; before = *s++) {
        const char *close = *s == '"' && !comment && is_in(",;|\t ", before)
                                ? closing_quote(s)
                                : NULL;
        s = close ? close : s;
    }
    return s;
}

static const char *next_line(const char *s)
{
    s = line_end(s);
    return s + (*s == '\n');
}

/* The same, and count the lines. */
static const char *advance(reader *in, const char *s)
{
    for (const char *end = line_end(s); s < end; s++)
        in->line += *s == '\n';
    in->line++;
    return s + (*s == '\n');
}

/* What a spreadsheet writes for a value that it lacks: #N/A, #REF!, ... */
static bool is_sheet_error(const char *s)
{
    const size_t n =
        *s == '#' ? strspn(s + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") : 0;
    return n > 0 && is_in("/!?,;", s[1 + n]) && (n > 1 || s[1] == 'N');
}

static bool is_comment(const char *s)
{
    s += strspn(s, " \t");
    return *s == '%' || (*s == '#' && !is_sheet_error(s));
}

/* A line with nothing but separators, or a comment. */
static bool is_empty_line(const char *s)
{
    const char first = s[strspn(s, " \t,;\"")];
    return !first || first == '\n' || is_comment(s);
}

/* Guess a line's separator: a semicolon or a vertical bar; else a tab, or
 * spaces between numbers, with no comma beside them; else a comma; else
 * blanks. */
static char find_separator(const char *s)
{
    bool quoted = false, tab = false, gap = false, comma = false;
    for (char before = ','; *s && *s != '\n'; s++) {
        const size_t blanks = strspn(s, " \t");
        const char after = s[blanks];
        const bool tabbed = memchr(s, '\t', blanks) != NULL;
        s += blanks ? blanks - 1 : 0;
        quoted ^= *s == '"';
        if (quoted)
            continue;
        if (*s == ';' || *s == '|')
            return *s;
        comma |= *s == ',';
        tab |= tabbed && before != ',' && after && !is_in(",\n", after);
        gap |= blanks && is_in("0123456789", before) &&
               is_in("0123456789+-.", after);
        if (!blanks)
            before = *s;
    }
    return (char)(tab ? '\t' : comma && !gap ? ',' : ' ');
}

/* Cut a line into fields, without the blanks and quotes around them. */
static void split(const char *s, char separator, row *r)
{
    const char *end = line_end(s);
    const char *stop = separator == ' ' ? " \t" : (const char[]){separator, 0};
    r->count = 0;
    for (int64_t k = 0; s < end; k++) {
        if (separator == ' ')
            s += strspn(s, stop);
        const char *first = s;
        for (bool quoted = false; s < end && (quoted || !is_in(stop, *s)); s++)
            quoted ^= *s == '"';
        const char *last = s;
        while (first < last && is_in(" \t\"'", *first))
            first++;
        while (first < last && is_in(" \t\"'", last[-1]))
            last--;
        if (separator == ' ' && k > 0 && first < last && *first == '(' &&
            last[-1] == ')')
            k--; /* the unit of the heading before */
        else if (k < FIELDS)
            r->field[k] = (cordes_span){first, last - first};
        if (first < last)
            r->count = k + 1;
        s += s < end;
    }
}

/* Whether a field begins as numbers do. */
static bool is_number(cordes_span field)
{
    const char *s = field.data;
    return (field.size > 0 && is_in("0123456789", s[strspn(s, "+-.")])) ||
           (field.size == 3 && !strncasecmp(s, "nan", 3)) || is_sheet_error(s);
}

static int64_t count_numbers(const row *r)
{
    int64_t count = 0;
    for (int64_t k = 0; k < CORDES_MIN(r->count, FIELDS); k++)
        count += is_number(r->field[k]);
    return count;
}

/* Whether a field is the name, perhaps with a unit, as in "x (m)". */
static bool is_named(const reader *in, cordes_span field, const char *name)
{
    const size_t n = strlen(name);
    const char *s = field.data;
    return (size_t)field.size >= n &&
           !(in->of_mesh ? strncasecmp : strncmp)(s, name, n) &&
           ((size_t)field.size == n || is_in("([", s[n + strspn(s + n, " ")]));
}

/* Whether a field is ParaView's name for coordinate a, as in "Points:0". */
static bool is_paraview_name(cordes_span field, int a)
{
    return field.size == 8 && !strncmp(field.data, "Points", 6) &&
           is_in(":_", field.data[6]) && field.data[7] == '0' + a;
}

/* Set column[] from the row's names.  Returns how many of the coordinates there
 * are, or -1 if one comes twice. */
static int name_columns(reader *in)
{
    int found = 0;
    for (int a = 0; a <= in->nname; a++) {
        in->column[a] = -1;
        for (int64_t k = 0; k < CORDES_MIN(in->row.count, FIELDS); k++) {
            if (!is_named(in, in->row.field[k],
                          a < in->nname ? in->name[a] : "t") &&
                !(a < in->nname && is_paraview_name(in->row.field[k], a)))
                continue;
            if (in->column[a] >= 0)
                return -1;
            in->column[a] = k;
            found += a < in->nname;
        }
    }
    return found;
}

/* The fields in the first row after the line s. */
static int64_t next_width(const char *s, char separator)
{
    row r;
    do
        s = next_line(s);
    while (*s && is_empty_line(s));
    split(s, separator, &r);
    return r.count;
}

/* Look, above the first row of numbers, for a header that names x and y, or any
 * state.  A comment counts if it has as many fields as the rows.  Returns the
 * line, or NULL. */
static const char *find_header(reader *in, const char *s)
{
    for (in->line = 1; *s && in->line <= PREAMBLE; s = advance(in, s)) {
        const char *names = s + strspn(s, " ");
        const bool comment = is_comment(s);
        names += strspn(names, "#%");
        in->separator = find_separator(names);
        split(names, in->separator, &in->row);
        if (!comment && count_numbers(&in->row) >= in->dim)
            break;
        if (name_columns(in) < 1 ||
            (in->of_mesh && (in->column[0] < 0 || in->column[1] < 0)))
            continue;
        if (comment || in->separator == ' ') { /* perhaps a sentence */
            const int64_t width = next_width(s, in->separator);
            if (width != in->row.count &&
                (comment ||
                 (in->row.count > CORDES_MAX(in->nname, 3) && *names != '"')))
                continue;
        }
        in->ncolumn = in->row.count;
        return s;
    }
    return NULL;
}

/* Whether a heading with one field per coordinate contradicts their order. */
static bool is_misplaced(reader *in)
{
    bool wrong = name_columns(in) < 0;
    for (int a = 0; a < (in->of_mesh ? 2 : in->dim); a++)
        wrong |= in->column[a] >= 0 && in->column[a] != a;
    return wrong && in->row.count == in->dim;
}

/* Take the columns to be in order, with the separator of the line s. */
static void use_order(reader *in, const char *s)
{
    in->separator = find_separator(s);
    if (in->separator == '\t')
        in->separator = ' ';
    in->ncolumn = 0;
    for (int a = 0; a <= in->nname; a++)
        in->column[a] = a < in->dim ? a : -1;
}

/* Whether the row is 0, 1, ..., one for each coordinate, from this field on. */
static bool counts_columns(const reader *in, int first)
{
    bool counts = in->row.count == first + in->dim;
    for (int a = 0; counts && a < in->dim; a++)
        counts = in->row.field[first + a].size == 1 &&
                 *in->row.field[first + a].data == '0' + a;
    return counts;
}

/* Move *text to the first row, and learn how to read the rows. */
static int read_head(cordes_context *ctx, const char *name, reader *in,
                     const char **text)
{
    const char *s = find_header(in, *text);
    if (s && in->of_mesh && in->dim == 3 && in->column[2] < 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "the header names no z, but the mesh is 3D");
    for (int a = 0; s && a < in->dim; a++)
        if (in->column[a] < 0)
            return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "the header names no %s; the states are %s",
                               in->name[a], in->list);
    if (s && in->column[in->nname] >= 0)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "%s: the column t is ignored: all points are at one time",
                   name);
    if (s) {
        *text = advance(in, s);
        return CORDES_OK;
    }
    int headings = 0;
    for (s = *text, in->line = 1; *s; s = advance(in, s)) {
        if (is_empty_line(s))
            continue;
        split(s, find_separator(s), &in->row);
        if (count_numbers(&in->row) > 0 || headings++ == HEADINGS)
            break;
        if (is_misplaced(in))
            return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "the heading has %s out of its place; name "
                               "each coordinate once, as %s",
                               in->of_mesh ? "x or y" : "a state",
                               in->of_mesh ? "x, y or z" : in->list);
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "%s: line %lld is skipped as a heading; the columns are "
                   "taken to be %s",
                   name, (long long)in->line, in->list);
    }
    use_order(in, s);
    *text = s;
    if (!*s || !counts_columns(in, *s == ',') || (in->dim == 1 && *s != ','))
        return CORDES_OK;
    if (*s == ',') { /* pandas' header, over its index */
        in->ncolumn = in->dim + 1;
        for (int a = 0; a < in->dim; a++)
            in->column[a]++;
        *text = advance(in, s);
    } else if (strchr(next_line(s), '.')) {
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "%s: line %lld is taken as a point, but may be the header "
                   "that pandas writes; if so, name the columns %s",
                   name, (long long)in->line, in->list);
    }
    return CORDES_OK;
}

/* Whether the comma could group thousands, as in 1,250. */
static bool could_group(const char *number, const char *comma)
{
    const char *first = number + strspn(number, "+-");
    return *first != '0' && comma > first && comma - first <= 3 &&
           strspn(comma + 1, "0123456789") == 3 && !comma[4];
}

static int read_number(cordes_context *ctx, reader *in, cordes_span field,
                       double *x)
{
    char text[128];
    const size_t size = (size_t)CORDES_MIN(field.size, 127);
    memcpy(text, field.data, size);
    text[size] = '\0';
    char *comma = strchr(text, ',');
    in->point |= strchr(text, '.') != NULL;
    if (comma) {
        in->comma |= in->separator == ';' || !could_group(text, comma);
        in->comma_line = in->comma_line ? in->comma_line : in->line;
        *comma = '.';
    }
    const char *end = cordes_decimal_get(&in->decimal, text, text + size, x);
    if (!end || end - text != field.size || !isfinite(*x))
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "'%.*s' is not a finite number",
                           (int)CORDES_MIN(size, 40), field.data);
    if (in->point && in->comma_line)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "numbers are written with both points and commas; "
                           "use one decimal mark, and do not group digits");
    return CORDES_OK;
}

static int read_row(cordes_context *ctx, reader *in, const char *s)
{
    row *r = &in->row;
    const int64_t width = in->ncolumn ? in->ncolumn : in->dim;
    double x[CORDES_CSV_COORDINATES_MAX] = {0};
    split(s, in->separator, &in->row);
    /* R starts a row with its name, in quotes and under no heading. */
    if (*s == '"' && r->count == width + 1 && r->count <= FIELDS &&
        r->field[1].data[-1] != '"')
        memmove(r->field, r->field + 1, (size_t)--r->count * sizeof *r->field);
    bool fits = r->count == width || (r->count < width && in->separator != ' ');
    for (int a = 0; a < in->nname; a++)
        fits = fits && in->column[a] < r->count;
    if (!fits && in->ncolumn)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "expected %lld values as in the header, but found %lld",
            (long long)width, (long long)r->count);
    if (!fits)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "expected %d value%s (%s)%s, but found %lld",
                           in->dim, in->dim > 1 ? "s" : "", in->list,
                           !in->of_mesh   ? ""
                           : in->dim == 2 ? " for a 2D mesh"
                                          : " for a 3D mesh",
                           (long long)r->count);
    for (int a = 0; a < in->nname; a++)
        if (in->column[a] >= 0 &&
            read_number(ctx, in, r->field[in->column[a]], &x[a]))
            return CORDES_ERROR_INPUT;
    if (in->dim < in->nname && x[2] != 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "z is not 0, but the mesh is 2D");
    if (CORDES_RESERVE(ctx, in->x, in->capacity, (in->npoint + 1) * in->dim))
        return CORDES_ERROR_MEMORY;
    memcpy(in->x + in->npoint++ * in->dim, x, (size_t)in->dim * sizeof *x);
    return CORDES_OK;
}

/* Whether a line that starts like a comment is a row with a label such as #1.
 */
static bool is_labelled_row(reader *in, const char *s)
{
    if (!in->ncolumn || !is_comment(s))
        return false;
    split(s, in->separator, &in->row);
    bool fits = in->row.count <= CORDES_MIN(in->ncolumn, FIELDS) &&
                (in->row.count == in->ncolumn || in->separator != ' ');
    for (int a = 0; fits && a < in->dim; a++)
        fits = in->column[a] > 0 && in->column[a] < in->row.count &&
               is_number(in->row.field[in->column[a]]);
    return fits;
}

int cordes_csv_read(cordes_context *ctx, const char *path,
                    const cordes_csv_points *points)
{
    int status;
    const char *name = cordes_file_name(path);
    cordes_buffer bytes = {0}, text = {0};
    int64_t *line = NULL, capacity = 0, bad = -1;
    reader in;
    begin(points, &in);
    CORDES_TRY(cordes_file_load(ctx, path, &bytes));
    CORDES_TRY(cordes_text_decode(ctx, name, bytes.data, bytes.size, &text));
    const char *s = text.data;
    CORDES_TRY(read_head(ctx, name, &in, &s));
    for (; *s; s = advance(&in, s)) {
        if (is_empty_line(s) && !is_labelled_row(&in, s))
            continue;
        CORDES_TRY(CORDES_RESERVE(ctx, line, capacity, in.npoint + 1));
        line[in.npoint] = in.line;
        CORDES_TRY(read_row(ctx, &in, s));
    }
    in.line = in.comma ? 0 : in.comma_line;
    if (in.line)
        CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "the comma may be a decimal mark or may group "
                               "thousands; write the numbers with points"));
    if (!line)
        CORDES_TRY(
            CORDES_FAIL(ctx, CORDES_ERROR_INPUT, "%s holds no points", name));
    status = points->accept(ctx, points->data, in.npoint, in.x, &bad);
    in.line = bad < 0 ? 0 : line[bad];
done:
    if (status && in.line)
        cordes_prefix(ctx, "%s: line %lld", name, (long long)in.line);
    cordes_buffer_clear(&bytes);
    cordes_buffer_clear(&text);
    free(line);
    free(in.x);
    return status;
}

int cordes_csv_parse(cordes_context *ctx, const char *option, int64_t count,
                     const char *const *text, const cordes_csv_points *points)
{
    int status;
    cordes_buffer plain = {0};
    int64_t bad;
    reader in;
    begin(points, &in);
    for (bad = 0; bad < count; bad++) {
        plain.size = 0;
        CORDES_TRY(cordes_text_decode(ctx, option, text[bad],
                                      (int64_t)strlen(text[bad]), &plain));
        for (char *s = plain.data; (s = strchr(s, '\n'));)
            *s = ' ';
        use_order(&in, plain.data);
        CORDES_TRY(read_row(ctx, &in, plain.data));
    }
    status = points->accept(ctx, points->data, in.npoint, in.x, &bad);
done:
    if (status && bad < count)
        cordes_prefix(ctx, "%s %.200s", option, text[bad]);
    cordes_buffer_clear(&plain);
    free(in.x);
    return status;
}
