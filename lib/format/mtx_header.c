/* The header of a Matrix Market file: banner, comments, and sizes. */
#include "format/gzip.h"
#include "format/lines.h"
#include "format/mtx.h"

#include <inttypes.h>

/* A matrix needs memory in proportion to its order, however few its entries.
 * So the order may exceed twice their number by at most this much. */
enum { EMPTY_MAX = 1 << 24 };

/* Whether the word is this one, in any case. */
static bool is(cordes_span word, const char *lower)
{
    int64_t k = 0;
    for (; k < word.size && lower[k]; k++)
        if (word.data[k] != lower[k] &&
            (lower[k] < 'a' || word.data[k] != lower[k] - 'a' + 'A'))
            return false;
    return k == word.size && !lower[k];
}

/* Take the first line that is not blank; true if it begins "%%MatrixMarket",
 * after which `line` starts. */
static bool take_banner(cordes_span *text, cordes_span *line, int64_t *lines)
{
    cordes_take_bom(text);
    for (*line = (cordes_span){0}; text->size > 0 && !line->size; ++*lines)
        *line = cordes_take_line(text);
    if (!line->size || *line->data != '%')
        return false;
    while (line->size && *line->data == '%')
        cordes_take(line, 1);
    cordes_take_blanks(line);
    return is(cordes_take_word(line), "matrixmarket");
}

bool cordes_mtx_detect(cordes_span text)
{
    cordes_span line;
    int64_t lines = 0;
    return take_banner(&text, &line, &lines);
}

/* The banner's four words, and the flags that each choice sets. */
static const struct {
    const char *expected;
    struct {
        const char *word;
        int flags;
    } choice[5];
} grammar[] = {
    {"matrix or vector", {{"matrix", 0}, {"vector", CORDES_MTX_VECTOR}}},
    {"coordinate or array", {{"coordinate", 0}, {"array", CORDES_MTX_ARRAY}}},
    {"real, integer or pattern",
     {{"real", 0},
      {"double", 0},
      {"integer", CORDES_MTX_INTEGER},
      {"unsigned-integer", CORDES_MTX_INTEGER},
      {"pattern", CORDES_MTX_PATTERN}}},
    {"general, symmetric or skew-symmetric",
     {{"general", 0},
      {"symmetric", CORDES_MTX_SYMMETRIC},
      {"hermitian", CORDES_MTX_SYMMETRIC},
      {"skew-symmetric", CORDES_MTX_SKEW}}}};

#define REFUSE(...) CORDES_FAIL(ctx, CORDES_ERROR_INPUT, __VA_ARGS__)

static int read_banner(cordes_context *ctx, cordes_span line, int *flags)
{
    for (int k = 0; k < CORDES_LENGTH(grammar); k++) {
        const cordes_span word = cordes_take_word(&line);
        int found = -1;
        for (int c = 0; c < CORDES_LENGTH(grammar[k].choice); c++)
            if (grammar[k].choice[c].word &&
                is(word, grammar[k].choice[c].word))
                found = grammar[k].choice[c].flags;
        if (is(word, "complex"))
            return REFUSE("complex matrices are not supported");
        if (found < 0)
            return REFUSE("the banner has '%s' where %s should be",
                          cordes_excerpt_of(word).text, grammar[k].expected);
        *flags |= found;
    }
    if (line.size)
        return REFUSE("the banner ends with an unknown '%s'",
                      cordes_excerpt_of(line).text);
    if (*flags & CORDES_MTX_PATTERN &&
        *flags & (CORDES_MTX_ARRAY | CORDES_MTX_SKEW))
        return REFUSE("a pattern cannot be an array, or skew-symmetric");
    return CORDES_OK;
}

/* A comment "% cordes-stamp HEX" sets the stamp. */
static void read_comment(cordes_span line, uint64_t *stamp)
{
    if (is(cordes_take_word(&line), "%") &&
        is(cordes_take_word(&line), "cordes-stamp"))
        *stamp = strtoull(cordes_excerpt_of(line).text, NULL, 16);
}

static int read_sizes(cordes_context *ctx, cordes_span line,
                      cordes_mtx_header *h)
{
    const cordes_span all = line;
    const bool array = h->flags & CORDES_MTX_ARRAY;
    const bool vector = h->flags & CORDES_MTX_VECTOR;
    const int64_t m = h->nrow = cordes_take_count(&line);
    const int64_t n = h->ncol = vector ? 1 : cordes_take_count(&line);
    h->entries = array ? 0 : cordes_take_count(&line);
    if (m < 0 || n < 0 || h->entries < 0 || line.size)
        return REFUSE("expected the sizes 'ROWS%s%s', but found '%s'",
                      vector ? "" : " COLUMNS", array ? "" : " ENTRIES",
                      cordes_excerpt_of(all).text);
    if (CORDES_MAX(m, n) > INT32_MAX)
        return REFUSE("%" PRId64 " by %" PRId64 " is beyond the limit of %d "
                      "rows or columns",
                      m, n, INT32_MAX);
    if (h->flags & (CORDES_MTX_SYMMETRIC | CORDES_MTX_SKEW) && m != n)
        return REFUSE("a symmetric or skew-symmetric matrix must be square, "
                      "not %" PRId64 " by %" PRId64,
                      m, n);
    if (array)
        h->entries = h->flags & CORDES_MTX_SYMMETRIC ? n * (n + 1) / 2
                     : h->flags & CORDES_MTX_SKEW    ? n * (n - 1) / 2
                                                     : m * n;
    if (CORDES_MAX(m, n) - EMPTY_MAX > 2 * h->entries)
        return REFUSE("%" PRId64 " by %" PRId64 " is too large for a matrix "
                      "of only %" PRId64 " entries",
                      m, n, h->entries);
    return CORDES_OK;
}

/* Leaves h->bytes at 0 if the text ends before the sizes. */
static int read_header(cordes_context *ctx, cordes_span text,
                       cordes_mtx_header *h)
{
    cordes_span rest = text, line;
    *h = (cordes_mtx_header){0};
    if (!take_banner(&rest, &line, &h->lines))
        return line.size || rest.size
                   ? REFUSE("expected the banner %%%%MatrixMarket")
                   : CORDES_OK;
    if (read_banner(ctx, line, &h->flags))
        return CORDES_ERROR_INPUT;
    while (rest.size > 0) {
        line = cordes_take_line(&rest);
        h->lines++;
        if (line.size && *line.data != '%') {
            h->bytes = text.size - rest.size;
            return read_sizes(ctx, line, h);
        }
        read_comment(line, &h->stamp);
    }
    return CORDES_OK;
}

int cordes_mtx_peek(cordes_context *ctx, const char *name, cordes_span bytes,
                    cordes_mtx_header *header)
{
    int status = CORDES_OK;
    cordes_buffer text = {0};
    *header = (cordes_mtx_header){0};
    for (int64_t limit = 4096; !status && !header->bytes; limit *= 4) {
        text.size = 0;
        status = cordes_gzip_inflate(ctx, bytes, limit, &text);
        if (status) {
            cordes_prefix(ctx, "%s", name);
            break;
        }
        const bool all = text.size < limit;
        while (!all && text.size > 0 && text.data[text.size - 1] != '\n')
            text.size--;
        status = read_header(ctx, cordes_span_of(&text), header);
        if (!status && all && !header->bytes)
            status = REFUSE("the file ends before a Matrix Market banner and "
                            "sizes");
        if (status)
            cordes_prefix(ctx, "%s: line %" PRId64, name,
                          CORDES_MAX(header->lines, 1));
    }
    cordes_buffer_clear(&text);
    return status;
}
