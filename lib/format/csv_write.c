/* A solution at given sites as CSV, formatted by threads. */
#include "format/csv.h"

#include "driver/labels.h"
#include "format/decimal.h"
#include "format/gzip.h"

enum { ROWS = 4096 }; /* a part */

typedef struct {
    const cordes_sites *sites;
    int dim, ncolumn;
    const double *column[CORDES_LABELS_MAX]; /* after the coordinates */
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

int cordes_csv_format(cordes_context *ctx, const cordes_value_function *state,
                      const cordes_sites *sites, cordes_buffer *text)
{
    int status;
    table T = {.sites = sites, .dim = state->space->dim};
    cordes_labels labels = {0};
    cordes_sample sample;
    CORDES_TRY(cordes_sample_create(ctx, state, sites, CORDES_SAMPLE_CONTROLS,
                                    &sample));
    for (int k = 0; k < cordes_jet_size(T.dim, 2); k++)
        T.column[T.ncolumn++] = sample.jet[k];
    for (int k = 0; k < sample.width; k++)
        T.column[T.ncolumn++] = sample.control[k];
    cordes_decimal_init(&T.decimal);

    /* Names are letters, digits and underscores, so none needs quotes. */
    cordes_labels_add(&labels, T.dim == 2 ? "x y" : "x y z");
    cordes_labels_add_jet(&labels, T.dim);
    cordes_labels_add_controls(&labels, state->problem, true);
    for (int k = 0; k < labels.count; k++)
        CORDES_TRY(cordes_buffer_printf(ctx, text, "%s%c", labels.text[k],
                                        k + 1 < labels.count ? ',' : '\n'));
    status = cordes_gzip_join(ctx, (sites->n + ROWS - 1) / ROWS, format_part,
                              &T, false, text);
done:
    cordes_sample_clear(&sample);
    return status;
}
