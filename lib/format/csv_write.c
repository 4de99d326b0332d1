/* Values at given sites as CSV, formatted by threads. */
#include "format/csv.h"

#include "format/decimal.h"
#include "format/gzip.h"

enum { ROWS = 4096 }; /* that a thread formats at once */

typedef struct {
    const cordes_sites *sites;
    int dim, ncolumn;
    const double *const *column; /* after the coordinates */
    cordes_decimal decimal;
} table;

static int format_part(cordes_context *ctx, const void *data, int64_t part,
                       cordes_buffer *text)
{
    const table *T = data;
    const int64_t first = part * ROWS,
                  n = CORDES_MIN(T->sites->n - first, ROWS);
    if (CORDES_RESERVE(ctx, text->data, text->capacity,
                       n * (T->dim + T->ncolumn) * CORDES_DECIMAL_SIZE + 1))
        return CORDES_ERROR_MEMORY;
    char *out = text->data;
    for (int64_t i = first; i < first + n; i++) {
        for (int k = -T->dim; k < T->ncolumn; k++) {
            const double x =
                k < 0 ? T->sites->item[i].x[T->dim + k] : T->column[k][i];
            out = cordes_decimal_put(&T->decimal, x == 0 ? 0 : x, out);
            *out++ = k + 1 < T->ncolumn ? ',' : '\n';
        }
    }
    *out = '\0';
    text->size = out - text->data;
    return CORDES_OK;
}

int cordes_csv_format(cordes_context *ctx, const cordes_sites *sites, int dim,
                      int ncolumn, const char *const *name,
                      const double *const *column, cordes_buffer *text)
{
    int status;
    table T = {
        .sites = sites, .dim = dim, .ncolumn = ncolumn, .column = column};
    cordes_decimal_init(&T.decimal);
    for (int k = 0; k < dim + ncolumn; k++)
        CORDES_TRY(cordes_buffer_printf(ctx, text, "%s%c", name[k],
                                        k + 1 < dim + ncolumn ? ',' : '\n'));
    status = cordes_gzip_join(ctx, (sites->n + ROWS - 1) / ROWS, format_part,
                              &T, false, text);
done:
    return status;
}
