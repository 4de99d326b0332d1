/* The names are those of hjb-eval's columns.  The states' are among the labels,
 * so that a clash is settled in the same way, but they are not quantities. */
#include "names.h"

#include "base/buffer.h"

#include <string.h>

enum { DEFAULT_MAX = 9 }; /* quantities that are drawn unasked */

static bool is_quantity(const names *list, int k)
{
    return k <= NAME_ERROR || k >= list->jet;
}

static int unknown(cordes_context *ctx, const names *list, const char *name)
{
    cordes_buffer known = {0};
    if (!strcmp(name, "density"))
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "the input has no density; hjb-forward adds it");
    for (int k = 0; k < list->labels.count; k++)
        if (is_quantity(list, k))
            cordes_buffer_printf(ctx, &known, "%s%s", k ? ", " : "",
                                 list->labels.text[k]);
    if (!ctx->status)
        cordes_record(ctx, CORDES_ERROR_INPUT,
                      "there is no field '%.80s'; the fields are %s", name,
                      known.data);
    cordes_buffer_clear(&known);
    return ctx->status;
}

static int look_up(cordes_context *ctx, const cordes_problem *problem,
                   const char *name, names *list)
{
    const int place = cordes_labels_find(&list->labels, name);
    if (place >= 0 && is_quantity(list, place)) {
        list->chosen[list->count++] = place;
        return CORDES_OK;
    }
    for (int k = 0; problem && k < cordes_problem_control_count(problem); k++) {
        const cordes_control *control = cordes_problem_control(problem, k);
        if (strcmp(control->name, name) != 0)
            continue;
        for (int i = 0; i < control->width; i++)
            list->chosen[list->count++] = list->controls + control->offset + i;
        return CORDES_OK;
    }
    return unknown(ctx, list, name);
}

int names_choose(cordes_context *ctx, const cordes_solution *solution, int n,
                 const char *const *name, names *result)
{
    const cordes_coordinates states = cordes_solution_coordinates(solution);
    cordes_labels *labels = &result->labels;
    *result = (names){0};
    cordes_labels_add(labels, "mesh subdomains degree estimate error");
    result->jet = labels->count + states.count;
    result->hessian = result->jet + cordes_jet_size(states.dim, 1);
    cordes_labels_add_states(labels, &states);
    result->controls = labels->count;
    cordes_labels_add_controls(labels, solution->problem, true);
    result->stop = labels->count;
    if (solution->problem && cordes_problem_may_stop(solution->problem))
        cordes_labels_add(labels, "stop");
    result->density = solution->law.grid ? labels->count : -1;
    cordes_labels_add(labels, solution->law.grid ? "density" : "");
    for (int k = 0; k < n; k++)
        if (look_up(ctx, solution->problem, name[k], result))
            return ctx->status;
    if (n > 0)
        return CORDES_OK;
    result->chosen[result->count++] = result->jet;
    for (int k = result->controls;
         states.declared && k < result->stop && result->count < DEFAULT_MAX;
         k++)
        result->chosen[result->count++] = k;
    return CORDES_OK;
}
