/* Columns of numbers as CSV, formatted by threads. */
#include "format/csv.h"

#include "format/decimal.h"
#include "format/gzip.h"

enum { ROWS = 4096 }; /* that a thread formats at once */

typedef struct {
    int64_t n;
    const bool *keep;
    int ncolumn;
    const cordes_csv_column *column;
    cordes_decimal decimal;
} table;

static int format_part(cordes_context *ctx, const void *data, int64_t part,
                       cordes_buffer *text)
{
    const table *T = data;
    const int64_t first = part * ROWS, n = CORDES_MIN(T->n - first, ROWS);
    if (CORDES_RESERVE(ctx, text->data, text->capacity,
                       n * T->ncolumn * CORDES_DECIMAL_SIZE + 1))
        return CORDES_ERROR_MEMORY;
    char *out = text->data;
    for (int64_t i = first; i < first + n; i++) {
        for (int k = 0; (!T->keep || T->keep[i]) && k < T->ncolumn; k++) {
            const double x = T->column[k].value[i * T->column[k].stride];
            out = cordes_decimal_put(&T->decimal, x == 0 ? 0 : x, out);
            *out++ = k + 1 < T->ncolumn ? ',' : '\n';
        }
    }
    *out = '\0';
    text->size = out - text->data;
    return CORDES_OK;
}

int cordes_csv_format(cordes_context *ctx, bool header, int64_t n,
                      const bool *keep, int ncolumn,
                      const cordes_csv_column *column, cordes_buffer *text)
{
    int status;
    table T = {n, keep, ncolumn, .column = column};
    cordes_decimal_init(&T.decimal);
    for (int k = 0; header && k < ncolumn; k++)
        CORDES_TRY(cordes_buffer_printf(ctx, text, "%s%c", column[k].name,
                                        k + 1 < ncolumn ? ',' : '\n'));
    status = cordes_gzip_join(ctx, (n + ROWS - 1) / ROWS, format_part, &T,
                              false, text);
done:
    return status;
}
