/* Stating an HJB equation and its options. */
#include "api/hjb.h"

#include <float.h>
#include <math.h>
#include <string.h>

static const cordes_option options[] = {
    {.key = "degree"},
    {"space", CORDES_OPTION_WORD, .words = "partial|total"},
    {.key = "mu"},
    {.key = "eta"},
    {"curve-angle", CORDES_OPTION_REAL, .high = 60},
    {"sense", CORDES_OPTION_WORD, .words = "sup|inf"},
    {"lambda", CORDES_OPTION_REAL, .high = DBL_MAX},
    {"scan", CORDES_OPTION_INTEGER, .low = 3, .high = 20000},
    {"force", CORDES_OPTION_WORD, .words = "no|yes"},
    {"tol", CORDES_OPTION_REAL, .high = DBL_MAX},
    {"step-tol", CORDES_OPTION_REAL, .high = DBL_MAX},
    {"max-steps", CORDES_OPTION_INTEGER, .high = 1e6},
    {"rtol", CORDES_OPTION_REAL, .high = 1},
    {"atol", CORDES_OPTION_REAL, .high = DBL_MAX},
    {"max-iterations", CORDES_OPTION_INTEGER, .low = 1, .high = 1e9},
    {"restart", CORDES_OPTION_INTEGER, .low = 1, .high = 1e4},
    {"threads", CORDES_OPTION_INTEGER, .low = 1, .high = 1024},
    {0}};

int cordes_hjb_new(cordes_context *ctx, const cordes_mesh *mesh,
                   cordes_hjb **hjb)
{
    if (hjb)
        *hjb = NULL;
    CORDES_ENTER(ctx, mesh && hjb);
    *hjb = CORDES_ZEROS(ctx, cordes_hjb, 1);
    if (*hjb)
        (*hjb)->mesh = mesh;
    return ctx->status;
}

/* All but the options, and g if it is a callback. */
static void forget_equation(cordes_hjb *hjb)
{
    cordes_callbacks *c = &hjb->callbacks;
    cordes_answer_clear(&hjb->answer);
    for (int i = 0; i < CORDES_CONTROL_MAX; i++)
        free(c->axis[i].value);
    *c = (cordes_callbacks){.boundary = c->boundary,
                            .boundary_data = c->boundary_data};
    free(hjb->text);
    hjb->text = NULL;
}

void cordes_hjb_free(cordes_hjb *hjb)
{
    if (!hjb)
        return;
    forget_equation(hjb);
    cordes_keys_clear(&hjb->options);
    free(hjb);
}

int cordes_hjb_set_text(cordes_context *ctx, cordes_hjb *hjb, const char *text)
{
    CORDES_ENTER(ctx, hjb && text);
    forget_equation(hjb);
    hjb->text = cordes_strdup(ctx, text);
    return ctx->status;
}

int cordes_hjb_set_coefficients(cordes_context *ctx, cordes_hjb *hjb,
                                cordes_coefficients *coefficients, void *data)
{
    CORDES_ENTER(ctx, hjb && coefficients);
    forget_equation(hjb);
    hjb->callbacks.coefficients = coefficients;
    hjb->callbacks.data = data;
    return CORDES_OK;
}

static int check_width(cordes_context *ctx, int width)
{
    return width <= CORDES_CONTROL_MAX
               ? CORDES_OK
               : CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                             "a control has at most %d numbers",
                             CORDES_CONTROL_MAX);
}

int cordes_hjb_set_maximiser(cordes_context *ctx, cordes_hjb *hjb, int width,
                             cordes_maximiser *maximiser, void *data)
{
    CORDES_ENTER(ctx, hjb && width >= 0 && maximiser);
    if (check_width(ctx, width))
        return ctx->status;
    forget_equation(hjb);
    hjb->callbacks.maximiser = maximiser;
    hjb->callbacks.data = data;
    hjb->callbacks.width = width;
    return CORDES_OK;
}

static int check_axis(cordes_context *ctx, cordes_hjb *hjb)
{
    if (!hjb->callbacks.coefficients)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_USAGE,
            "controls are added after cordes_hjb_set_coefficients");
    cordes_answer_clear(&hjb->answer);
    return check_width(ctx, hjb->callbacks.width + 1);
}

int cordes_hjb_add_interval(cordes_context *ctx, cordes_hjb *hjb, double low,
                            double high)
{
    CORDES_ENTER(ctx, hjb);
    cordes_callbacks *c = &hjb->callbacks;
    if (!(low <= high) || !isfinite(high - low))
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "[%g, %g] is not a bounded interval", low, high);
    if (low == high)
        return cordes_hjb_add_choices(ctx, hjb, 1, &low);
    if (check_axis(ctx, hjb))
        return ctx->status;
    c->axis[c->width].low = low;
    c->axis[c->width++].high = high;
    return CORDES_OK;
}

int cordes_hjb_add_choices(cordes_context *ctx, cordes_hjb *hjb, int n,
                           const double *value)
{
    CORDES_ENTER(ctx, hjb && n >= 0 && value);
    cordes_callbacks *c = &hjb->callbacks;
    if (n == 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "a set of controls is empty");
    double *copy = check_axis(ctx, hjb) ? NULL : CORDES_NEW(ctx, double, n);
    if (!copy)
        return ctx->status;
    c->axis[c->width].value = memcpy(copy, value, (size_t)n * sizeof *value);
    c->axis[c->width++].nvalue = n;
    return CORDES_OK;
}

int cordes_hjb_set_boundary(cordes_context *ctx, cordes_hjb *hjb,
                            cordes_function *g, void *data)
{
    CORDES_ENTER(ctx, hjb);
    cordes_answer_clear(&hjb->answer);
    hjb->callbacks.boundary = g;
    hjb->callbacks.boundary_data = data;
    return CORDES_OK;
}

int cordes_hjb_set(cordes_context *ctx, cordes_hjb *hjb, const char *key,
                   const char *value)
{
    CORDES_ENTER(ctx, hjb && key && value);
    cordes_answer_clear(&hjb->answer);
    return cordes_option_set(ctx, options, &hjb->options, key, value);
}
