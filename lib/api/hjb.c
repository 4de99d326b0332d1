/* Stating an HJB equation and its options. */
#include "api/hjb.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static int create(cordes_context *ctx, const cordes_mesh *mesh,
                  cordes_hjb **hjb)
{
    *hjb = CORDES_ZEROS(ctx, cordes_hjb, 1);
    if (*hjb)
        (*hjb)->mesh = mesh;
    return ctx->status;
}

int cordes_hjb_new(cordes_context *ctx, const cordes_mesh *mesh,
                   cordes_hjb **hjb)
{
    if (hjb)
        *hjb = NULL;
    CORDES_ENTER(ctx, mesh && hjb);
    return create(ctx, mesh, hjb);
}

int cordes_hjb_new_model(cordes_context *ctx, const char *text,
                         const cordes_mesh *mesh, cordes_hjb **hjb)
{
    if (hjb)
        *hjb = NULL;
    CORDES_ENTER(ctx, text && hjb);
    if (create(ctx, mesh, hjb) || cordes_hjb_set_text(ctx, *hjb, text)) {
        cordes_hjb_free(*hjb);
        *hjb = NULL;
    }
    return ctx->status;
}

void cordes_hjb_forget_answer(cordes_hjb *hjb)
{
    if (!hjb->answer)
        return;
    cordes_run *run = &hjb->answer->run;
    cordes_run_clear(run);
    free(run->options.define.item);
    free(run->options.first_control.item);
    free(run->options.model.at.item);
    free(hjb->answer);
    hjb->answer = NULL;
}

/* Keep only the options, and the callbacks for g and for the first value. */
static void forget_equation(cordes_hjb *hjb)
{
    cordes_callbacks *c = &hjb->callbacks;
    cordes_hjb_forget_answer(hjb);
    for (int i = 0; i < c->width; i++) {
        free(hjb->choices[i]);
        hjb->choices[i] = NULL;
    }
    c->coefficients = NULL;
    c->maximiser = NULL;
    c->width = 0;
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
    cordes_hjb_forget_answer(hjb);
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
    c->axis[c->width++] = (cordes_axis){.lo = low, .hi = high};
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
    hjb->choices[c->width] = memcpy(copy, value, (size_t)n * sizeof *value);
    c->axis[c->width++] = (cordes_axis){.nvalue = n, .value = copy};
    return CORDES_OK;
}

int cordes_hjb_set_boundary(cordes_context *ctx, cordes_hjb *hjb,
                            cordes_function *g, void *data)
{
    CORDES_ENTER(ctx, hjb);
    cordes_hjb_forget_answer(hjb);
    hjb->callbacks.boundary = g;
    hjb->callbacks.boundary_data = data;
    return CORDES_OK;
}

static int set_start(cordes_context *ctx, cordes_hjb *hjb,
                     cordes_evolution evolution, double horizon,
                     cordes_function *start, void *data)
{
    cordes_callbacks *c = &hjb->callbacks;
    if (start && !(horizon > 0 && isfinite(horizon)))
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "the horizon must be positive and finite, not %g",
                           horizon);
    cordes_hjb_forget_answer(hjb);
    c->evolution = start ? evolution : CORDES_STATIONARY;
    c->horizon = start ? horizon : 0;
    c->start = start;
    c->start_data = data;
    return CORDES_OK;
}

int cordes_hjb_set_initial(cordes_context *ctx, cordes_hjb *hjb, double horizon,
                           cordes_function *initial, void *data)
{
    CORDES_ENTER(ctx, hjb);
    return set_start(ctx, hjb, CORDES_INITIAL, horizon, initial, data);
}

int cordes_hjb_set_terminal(cordes_context *ctx, cordes_hjb *hjb,
                            double horizon, cordes_function *terminal,
                            void *data)
{
    CORDES_ENTER(ctx, hjb);
    return set_start(ctx, hjb, CORDES_TERMINAL, horizon, terminal, data);
}

enum { TABLE_MAX = CORDES_RUN_OPTIONS_MAX + 3, KEY_MAX = 300 };

enum { DG_TASKS = CORDES_TASK_SOLVE | CORDES_TASK_EVOLVE | CORDES_TASK_ADAPT };

/* Set the defaults, and bind the table of these tasks to them. */
static void bind_options(cordes_hjb_options *o, int tasks,
                         cordes_option table[TABLE_MAX])
{
    const cordes_option own[] = {
        CORDES_CHOICE_OPTION("--sense", "sup|inf", &o->sense, NULL),
        CORDES_REAL_OPTION("--lambda", "L", &o->lambda, 0, HUGE_VAL, NULL),
        CORDES_THREADS_OPTION(&o->threads),
        {0}};
    *o = (cordes_hjb_options){.run = cordes_run_defaults(), .lambda = -1};
    const int n = cordes_run_option_table(&o->run, tasks, table);
    memcpy(table + n, own, sizeof own);
}

/* The points of `at` replace any earlier ones.  They are kept under the keys
 * "at 0", "at 1", ..., of which those that are left over become empty. */
static int set_points(cordes_context *ctx, cordes_hjb *hjb, const char *list)
{
    for (int k = 0;; k++) {
        char entry[KEY_MAX];
        const int length = (int)strcspn(list, ";");
        snprintf(entry, sizeof entry, "at %d", k);
        if (!*list && !cordes_keys_find(&hjb->options, entry))
            return CORDES_OK;
        if (cordes_keys_set(ctx, &hjb->options, entry, "%.*s", length, list))
            return ctx->status;
        list += length + (list[length] == ';');
    }
}

/* Any other repeatable option holds assignments NAME=VALUE.  Each is kept under
 * the key "OPTION NAME", so that a later one replaces it, and an empty VALUE
 * takes it back. */
int cordes_hjb_set(cordes_context *ctx, cordes_hjb *hjb, const char *key,
                   const char *value)
{
    CORDES_ENTER(ctx, hjb && key && value);
    cordes_hjb_options scratch;
    cordes_option table[TABLE_MAX];
    char entry[KEY_MAX];
    bind_options(&scratch, DG_TASKS | CORDES_TASK_MODEL, table);
    cordes_hjb_forget_answer(hjb);
    const cordes_option *option = cordes_option_find(ctx, table, key);
    if (!option || (!option->list && cordes_option_set(ctx, option, value)))
        return ctx->status;
    if (option->list == &scratch.run.model.at)
        return set_points(ctx, hjb, value);
    const cordes_assignment assignment = cordes_assignment_split(value);
    if (option->list && !assignment.value)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "the option %s takes NAME=VALUE, not '%s'", key,
                           value);
    snprintf(entry, sizeof entry, "%s %.*s", key,
             option->list ? assignment.length : 0, assignment.name);
    return cordes_keys_set(ctx, &hjb->options, entry, "%s", value);
}

static bool is_taken_back(const char *value)
{
    const char *assigned = cordes_assignment_split(value).value;
    return !*(assigned ? assigned : value);
}

int cordes_hjb_options_read(cordes_context *ctx, const cordes_hjb *hjb,
                            cordes_task task, cordes_hjb_options *options)
{
    cordes_option table[TABLE_MAX];
    bind_options(options,
                 task == CORDES_TASK_MODEL ? CORDES_TASK_MODEL : DG_TASKS,
                 table);
    for (int64_t k = 0; k < hjb->options.count; k++) {
        const struct cordes_key *entry = &hjb->options.item[k];
        char key[KEY_MAX];
        snprintf(key, sizeof key, "%.*s", (int)strcspn(entry->key, " "),
                 entry->key);
        for (const cordes_option *option = table; option->name; option++)
            if (!strcmp(cordes_option_key(option), key) &&
                !(option->list && is_taken_back(entry->value)) &&
                cordes_option_set(ctx, option, entry->value))
                return ctx->status;
    }
    return CORDES_OK;
}
