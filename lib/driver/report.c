/* The figures of a run, and their text. */
#include "driver/report.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

void cordes_report_add(cordes_report *report, const char *key, double value,
                       cordes_figure_style style, int digits)
{
    if (report->count == CORDES_FIGURES_MAX)
        return;
    cordes_figure *figure = &report->figure[report->count++];
    *figure = (cordes_figure){.value = value, .style = style, .digits = digits};
    snprintf(figure->key, sizeof figure->key, "%s", key);
}

void cordes_report_word(cordes_report *report, const char *key,
                        const char *word)
{
    cordes_report_real(report, key, NAN);
    report->figure[report->count - 1].word = word;
}

int cordes_report_get(cordes_context *ctx, const cordes_report *report,
                      const char *key, double *value)
{
    cordes_buffer known = {0};
    for (int k = 0; k < report->count; k++)
        if (!strcmp(report->figure[k].key, key)) {
            *value = report->figure[k].value;
            return CORDES_OK;
        }
    for (int k = 0; k < report->count; k++)
        cordes_buffer_printf(ctx, &known, " %s", report->figure[k].key);
    cordes_record(ctx, CORDES_ERROR_USAGE, "there is no figure '%s', only%s",
                  key, known.data ? known.data : "");
    cordes_buffer_clear(&known);
    return ctx->status;
}

static int set_rounded(cordes_context *ctx, const cordes_figure *figure,
                       cordes_keys *keys)
{
    char text[400];
    snprintf(text, sizeof text,
             figure->style == CORDES_FIGURE_SCIENTIFIC    ? "%.*e"
             : figure->style == CORDES_FIGURE_SIGNIFICANT ? "%.*g"
                                                          : "%.*f",
             figure->digits, figure->value);

    /* What follows the leading digits is the locale's decimal mark, if any. */
    const int whole = (int)strspn(text, "-0123456789");
    const size_t mark =
        isfinite(figure->value) ? strcspn(text + whole, "0123456789e") : 0;
    return cordes_keys_set(ctx, keys, figure->key, "%.*s%s%s", whole, text,
                           mark ? "." : "", text + whole + mark);
}

int cordes_report_keys(cordes_context *ctx, const cordes_report *report,
                       cordes_keys *keys)
{
    int status = CORDES_OK;
    for (int k = 0; k < report->count && !status; k++) {
        const cordes_figure *figure = &report->figure[k];
        if (figure->word)
            status =
                cordes_keys_set(ctx, keys, figure->key, "%s", figure->word);
        else if (figure->style == CORDES_FIGURE_YES_NO)
            status = cordes_keys_set(ctx, keys, figure->key,
                                     figure->value != 0 ? "yes" : "no");
        else if (figure->style == CORDES_FIGURE_EXACT)
            status =
                cordes_keys_set_real(ctx, keys, figure->key, figure->value);
        else
            status = set_rounded(ctx, figure, keys);
    }
    return status;
}
