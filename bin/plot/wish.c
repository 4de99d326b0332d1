/* The values of --range, --levels, --log and --panel-title. */
#include "wish.h"

#include "format/xml.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *option, *form;
} syntax[] = {{"--range", "LOW,HIGH with LOW < HIGH"},
              {"--levels", "up to 24 numbers with commas between them"},
              {"--log", "the name of a field or of a state"},
              {"--panel-title", "FIELD=TEXT"}};

int read_numbers(const char *text, int most, double *x)
{
    for (int k = 0; k < most; k++) {
        char *end;
        x[k] = strtod(text, &end);
        if (end == text || (*end && *end != ',') || !(fabs(x[k]) < 1e150))
            return 0;
        if (!*end)
            return k + 1;
        text = end + 1;
    }
    return 0;
}

int read_intervals(const char *text, int most, double *x)
{
    const int n = read_numbers(text, 2 * most, x);
    for (int k = 1; k < n; k += 2)
        if (!(x[k] - x[k - 1] > 1e-12 * fabs(x[k]) + 1e-150))
            return 0;
    return n % 2 ? 0 : n / 2;
}

int check_text(cordes_context *ctx, const char *text)
{
    return text && (strlen(text) > 400 || !cordes_xml_is_text(text))
               ? CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                             "a title or label must be one line of UTF-8, of "
                             "at most 400 bytes")
               : CORDES_OK;
}

int wishes_add(cordes_context *ctx, wish_kind kind, const char *value,
               wishes *list)
{
    if (list->count == WISHES_MAX)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE, "%s is given too often",
                           syntax[kind].option);
    wish *w = &list->item[list->count++];
    const char *equals = kind == WISH_LOG ? NULL : strchr(value, '=');
    *w = (wish){kind, .text = equals ? equals + 1 : value};
    if (equals || kind == WISH_LOG)
        snprintf(w->name, sizeof w->name, "%.*s", (int)strcspn(value, " ="),
                 value);
    w->count = kind == WISH_RANGE    ? 2 * read_intervals(w->text, 1, w->x)
               : kind == WISH_LEVELS ? read_numbers(w->text, WISH_NUMBERS, w->x)
                                     : *w->name != 0;
    if (w->count == 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE, "%s needs %s, not '%.200s'",
                           syntax[kind].option, syntax[kind].form, value);
    return check_text(ctx, w->text);
}

const wish *wishes_find(wishes *list, wish_kind kind, const char *name)
{
    const wish *named = NULL, *general = NULL;
    for (wish *w = list->item; w < list->item + list->count; w++) {
        if (w->kind != kind || (*w->name && strcmp(w->name, name) != 0))
            continue;
        w->granted = true;
        *(*w->name ? &named : &general) = w;
    }
    return named ? named : general;
}

int wishes_check(cordes_context *ctx, const wishes *list)
{
    for (const wish *w = list->item; w < list->item + list->count; w++)
        if (*w->name && !w->granted)
            return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                               "%s: the picture has no %s '%s'",
                               syntax[w->kind].option,
                               w->kind == WISH_LOG      ? "field or axis"
                               : w->kind == WISH_LEVELS ? "map"
                                                        : "panel",
                               w->name);
    return CORDES_OK;
}
