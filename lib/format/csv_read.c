/* Reading points from CSV, in the dialects that people and spreadsheets write.
 * The header, or else the first row, fixes the separator for the whole file. */
#include "format/csv.h"

#include "base/text.h"
#include "format/decimal.h"
#include "format/file.h"

#include <math.h>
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
    int dim;
    char separator;     /* a space stands for any run of blanks */
    int64_t ncolumn;    /* of a header that names the axes, or 0 */
    int64_t column[4];  /* of x, y, z and t, or -1 */
    bool point, comma;  /* each is known to be a decimal mark in this file */
    int64_t line;       /* the current line, from 1 */
    int64_t comma_line; /* first line with a comma in a number, as 1,250 */
    cordes_decimal decimal;
    row row;
} reader;

static bool is_in(const char *set, char c)
{
    return c && strchr(set, c);
}

static const char *line_end(const char *s)
{
    return s + strcspn(s, "\n");
}

static const char *next_line(const char *s)
{
    s = line_end(s);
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
    return *s == '#' && !is_sheet_error(s);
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
        if (k < FIELDS)
            r->field[k] = (cordes_span){first, last - first};
        if (first < last)
            r->count = k + 1;
        s += s < end;
    }
}

/* How many of the row's fields begin as numbers do. */
static int64_t count_numbers(const row *r)
{
    int64_t count = 0;
    for (int64_t k = 0; k < CORDES_MIN(r->count, FIELDS); k++) {
        const char *s = r->field[k].data;
        const int64_t size = r->field[k].size;
        count += (size > 0 && is_in("0123456789", s[strspn(s, "+-.")])) ||
                 (size == 3 && !strncasecmp(s, "nan", 3)) || is_sheet_error(s);
    }
    return count;
}

/* Set column[] from names such as x, X and "x (m)".  Returns how many of x, y
 * and z there are, or -1 if one comes twice. */
static int name_columns(reader *in)
{
    int found = 0;
    for (int a = 0; a < 4; a++) {
        in->column[a] = -1;
        for (int64_t k = 0; k < CORDES_MIN(in->row.count, FIELDS); k++) {
            const char *s = in->row.field[k].data;
            const int64_t size = in->row.field[k].size;
            if (size == 0 || (*s != "xyzt"[a] && *s != "XYZT"[a]) ||
                (size > 1 && !is_in("([", s[1 + strspn(s + 1, " ")])))
                continue;
            if (in->column[a] >= 0)
                return -1;
            in->column[a] = k;
            found += a < 3;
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

/* Look, above the first row of numbers, for a header that names x and y.  A
 * comment counts if it has as many fields as the rows.  Returns the line, or
 * NULL. */
static const char *find_header(reader *in, const char *s)
{
    for (in->line = 1; *s && in->line <= PREAMBLE;
         s = next_line(s), in->line++) {
        const char *names = s + strspn(s, " ");
        const bool comment = is_comment(s);
        names += strspn(names, "#");
        in->separator = find_separator(names);
        split(names, in->separator, &in->row);
        if (!comment && count_numbers(&in->row) >= in->dim)
            break;
        if (name_columns(in) < 2 || in->column[0] < 0 || in->column[1] < 0)
            continue;
        if (comment || in->separator == ' ') { /* perhaps a sentence */
            const int64_t width = next_width(s, in->separator);
            if (width != in->row.count && (comment || in->row.count > 3))
                continue;
        }
        in->ncolumn = in->row.count;
        return s;
    }
    return NULL;
}

/* Whether a heading with one field per coordinate contradicts the order x, y,
 * z. */
static bool is_misplaced(reader *in)
{
    bool wrong = name_columns(in) < 0;
    for (int a = 0; a < 2; a++)
        wrong |= in->column[a] >= 0 && in->column[a] != a;
    return wrong && in->row.count == in->dim;
}

/* Take the columns to be x, y, z in order, with the separator of the line s. */
static void use_order(reader *in, const char *s)
{
    in->separator = find_separator(s);
    if (in->separator == '\t')
        in->separator = ' ';
    in->ncolumn = 0;
    for (int a = 0; a < 4; a++)
        in->column[a] = a < in->dim ? a : -1;
}

/* Move *text to the first row, and learn how to read the rows. */
static int read_head(cordes_context *ctx, const char *name, reader *in,
                     const char **text)
{
    const char *s = find_header(in, *text);
    if (s && in->dim == 3 && in->column[2] < 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "the header names no z, but the mesh is 3D");
    if (s && in->column[3] >= 0)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "%s: the column t is ignored: all points are at one time",
                   name);
    if (s) {
        in->line++;
        *text = next_line(s);
        return CORDES_OK;
    }
    int headings = 0;
    for (s = *text, in->line = 1; *s; s = next_line(s), in->line++) {
        if (is_empty_line(s))
            continue;
        split(s, find_separator(s), &in->row);
        if (count_numbers(&in->row) > 0 || headings++ == HEADINGS)
            break;
        if (is_misplaced(in))
            return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "the heading has x or y out of its place; name "
                               "each coordinate once, as x, y or z");
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "%s: line %lld is skipped as a heading; the columns are "
                   "taken to be %s",
                   name, (long long)in->line,
                   in->dim == 2 ? "x, y" : "x, y, z");
    }
    use_order(in, s);
    *text = s;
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

static int read_row(cordes_context *ctx, reader *in, const char *s,
                    cordes_sites *sites)
{
    const row *r = &in->row;
    const int64_t width = in->ncolumn ? in->ncolumn : in->dim;
    cordes_site site = {.cell = -1};
    split(s, in->separator, &in->row);
    bool fits = r->count == width || (r->count < width && in->separator != ' ');
    for (int a = 0; a < 3; a++)
        fits = fits && in->column[a] < r->count;
    if (!fits)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "expected %lld values %s, but found %lld",
                           (long long)width,
                           in->ncolumn    ? "as in the header"
                           : in->dim == 2 ? "(x, y) for a 2D mesh"
                                          : "(x, y, z) for a 3D mesh",
                           (long long)r->count);
    for (int a = 0; a < 3; a++)
        if (in->column[a] >= 0 &&
            read_number(ctx, in, r->field[in->column[a]], &site.x[a]))
            return CORDES_ERROR_INPUT;
    if (in->dim == 2 && site.x[2] != 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "z is not 0, but the mesh is 2D");
    return cordes_sites_add(ctx, sites, site);
}

/* Locate the sites from `first` on.  If some are outside the mesh, fail, and
 * set *bad to the index of the first of those, counted from `first`. */
static int locate(cordes_context *ctx, const reader *in,
                  const cordes_mesh *mesh, int64_t first, cordes_sites *sites,
                  int64_t *bad)
{
    int64_t count = 0;
    const int status = cordes_sites_locate(ctx, mesh, first, sites);
    for (int64_t i = sites->n - 1; !status && i >= first; i--)
        if (sites->item[i].cell < 0) {
            *bad = i - first;
            count++;
        }
    if (count == 0)
        return status;
    char point[3 * (CORDES_DECIMAL_SIZE + 2)], *end = point;
    for (int a = 0; a < mesh->dim; a++) {
        end = stpcpy(end, a ? ", " : "");
        end = cordes_decimal_put(&in->decimal, sites->item[first + *bad].x[a],
                                 end);
    }
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                       "the point (%.*s) is outside the mesh%s",
                       (int)(end - point), point,
                       count > 1 ? ", and is not the only one" : "");
}

int cordes_csv_read(cordes_context *ctx, const char *path,
                    const cordes_mesh *mesh, cordes_sites *sites)
{
    int status;
    const char *name = cordes_file_name(path);
    const int64_t first = sites->n;
    cordes_buffer bytes = {0}, text = {0};
    int64_t *line = NULL, capacity = 0, bad = -1;
    reader in = {.dim = mesh->dim};
    cordes_decimal_init(&in.decimal);
    CORDES_TRY(cordes_file_load(ctx, path, &bytes));
    CORDES_TRY(cordes_text_decode(ctx, name, bytes.data, bytes.size, &text));
    const char *s = text.data;
    CORDES_TRY(read_head(ctx, name, &in, &s));
    for (; *s; s = next_line(s), in.line++) {
        if (is_empty_line(s))
            continue;
        CORDES_TRY(CORDES_RESERVE(ctx, line, capacity, sites->n - first + 1));
        line[sites->n - first] = in.line;
        CORDES_TRY(read_row(ctx, &in, s, sites));
    }
    in.line = in.comma ? 0 : in.comma_line;
    if (in.line)
        CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "the comma may be a decimal mark or may group "
                               "thousands; write the numbers with points"));
    if (!line)
        CORDES_TRY(
            CORDES_FAIL(ctx, CORDES_ERROR_INPUT, "%s holds no points", name));
    status = locate(ctx, &in, mesh, first, sites, &bad);
    in.line = bad < 0 ? 0 : line[bad];
done:
    if (status && in.line)
        cordes_prefix(ctx, "%s: line %lld", name, (long long)in.line);
    cordes_buffer_clear(&bytes);
    cordes_buffer_clear(&text);
    free(line);
    return status;
}

int cordes_csv_parse(cordes_context *ctx, const char *option, int64_t count,
                     const char *const *point, const cordes_mesh *mesh,
                     cordes_sites *sites)
{
    int status;
    const int64_t first = sites->n;
    cordes_buffer text = {0};
    int64_t bad;
    reader in = {.dim = mesh->dim};
    cordes_decimal_init(&in.decimal);
    for (bad = 0; bad < count; bad++) {
        text.size = 0;
        CORDES_TRY(cordes_text_decode(ctx, option, point[bad],
                                      (int64_t)strlen(point[bad]), &text));
        for (char *s = text.data; (s = strchr(s, '\n'));)
            *s = ' ';
        use_order(&in, text.data);
        CORDES_TRY(read_row(ctx, &in, text.data, sites));
    }
    status = locate(ctx, &in, mesh, first, sites, &bad);
done:
    if (status && bad < count)
        cordes_prefix(ctx, "%s %.200s", option, point[bad]);
    cordes_buffer_clear(&text);
    return status;
}
