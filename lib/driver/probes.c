/* Reading and checking points, and sampling a domain. */
#include "driver/probes.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

enum { TRIALS = 64 * CORDES_PROBES };

int cordes_read_numbers(const char *text, int most, double *x)
{
    for (int count = 0; count < most; text++) {
        text += strspn(text, " ");
        const double sign = *text == '-' ? -1 : 1;
        text += *text == '-' || *text == '+';
        const int64_t used = cordes_text_number(text, &x[count]);
        if (used == 0 || !isfinite(x[count]))
            break;
        x[count++] *= sign;
        text += used + (int64_t)strspn(text + used, " ");
        if (*text != ',')
            return *text ? -1 : count;
    }
    return -1;
}

static int read_point(cordes_context *ctx, const cordes_problem *problem,
                      const char *text, cordes_point *point)
{
    const int n = cordes_problem_state_count(problem);
    double x[CORDES_STATES_MAX];
    if (cordes_read_numbers(text, n, x) != n)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_USAGE,
            "%s %.200s: a point has %d number%s, one for each state "
            "in the file's order",
            cordes_name_option(ctx, "at").text, text, n, n > 1 ? "s" : "");
    for (int a = 0; a < n; a++)
        point->x[a] = x[cordes_problem_state(problem, a)->position];
    return CORDES_OK;
}

static void wrap_periods(const cordes_domain *domain, int dim,
                         cordes_point *point)
{
    const cordes_domain_box *box = cordes_domain_bounds(domain);
    for (int a = 0; a < dim; a++) {
        const double *end = box->end[a], period = end[1] - end[0];
        double *x = &point->x[a];
        if (box->periodic[a] && (*x < end[0] || *x > end[1]))
            *x = fmin(fmax(*x - period * floor((*x - end[0]) / period), end[0]),
                      end[1]);
    }
}

static int check_point(cordes_context *ctx, const cordes_grid_task *task,
                       const cordes_point *point, bool is_start)
{
    const cordes_problem *problem = task->problem;
    const cordes_domain_box *box = cordes_domain_bounds(task->domain);
    cordes_location location = CORDES_INSIDE;
    for (int a = 0; a < cordes_problem_state_count(problem); a++) {
        const cordes_state *state = cordes_problem_state(problem, a);
        const double x = point->x[a];
        bool held =
            a < cordes_problem_dim(problem) &&
            (box->periodic[a] ||
             ((box->open[a][0] ? x > box->end[a][0] : x >= box->end[a][0]) &&
              (box->open[a][1] ? x < box->end[a][1] : x <= box->end[a][1])));
        for (int j = 0; j < state->nvalue; j++)
            held |= fabs(x - state->value[j]) <= 1e-9 * fabs(x);
        location = held ? location : CORDES_OUTSIDE;
    }
    if (location != CORDES_OUTSIDE &&
        cordes_domain_locate(ctx, task->domain, 1, point, &location))
        return ctx->status;
    if (location != CORDES_OUTSIDE)
        return CORDES_OK;
    const cordes_point_text text = cordes_describe_point(problem, point);
    return is_start
               ? CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "%s:%d: the start %s is outside the domain; give "
                             "the states a 'from' inside it",
                             problem->name,
                             cordes_problem_state(problem, 0)->line, text.text)
               : CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "%s: the point %s is outside the domain; give %s "
                             "one inside it",
                             problem->name, text.text,
                             cordes_name_option(ctx, "at").text);
}

/* Points of a Kronecker sequence, which are spread evenly over the domain. */
int cordes_probes_sample(cordes_context *ctx, cordes_grid_task *task,
                         cordes_point *probe)
{
    const cordes_problem *problem = task->problem;
    const cordes_domain_box *box = cordes_domain_bounds(task->domain);
    task->mean_square = true;
    for (int k = 0; k < TRIALS && task->nprobe < CORDES_PROBES; k++) {
        cordes_point *point = &probe[task->nprobe];
        cordes_location location;
        for (int a = 0; a < cordes_problem_state_count(problem); a++) {
            const cordes_state *state = cordes_problem_state(problem, a);
            const double part = cordes_kronecker(0.5, k, a);
            point->x[a] =
                state->nvalue
                    ? state->value[(int)(part * state->nvalue)]
                    : box->end[a][0] + part * (box->end[a][1] - box->end[a][0]);
        }
        if (cordes_domain_locate(ctx, task->domain, 1, point, &location))
            return ctx->status;
        task->nprobe += location == CORDES_INSIDE;
    }
    return task->nprobe
               ? CORDES_OK
               : CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "%s: the domain is empty, or a tiny part of "
                             "the states' ranges",
                             problem->name);
}

int cordes_probes_choose(cordes_context *ctx, const cordes_strings *at,
                         cordes_grid_task *task, cordes_point *probe)
{
    int status = CORDES_OK, given = 0;
    const cordes_problem *problem = task->problem;
    const cordes_state *lacking = NULL;
    for (int a = 0; a < cordes_problem_state_count(problem); a++) {
        const cordes_state *state = cordes_problem_state(problem, a);
        probe->x[a] = state->start;
        given += !isnan(state->start);
        lacking = isnan(state->start) ? state : lacking;
    }
    if (at->count == 0 && given == 0)
        return cordes_probes_sample(ctx, task, probe);
    if (at->count == 0 && lacking)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "%s:%d: %s has no start, though another state has one; "
            "add 'from ...'",
            problem->name, lacking->line, lacking->name);
    task->nprobe = CORDES_MAX(at->count, 1);
    for (int64_t p = 0; p < task->nprobe; p++) {
        if (at->count)
            CORDES_TRY(read_point(ctx, problem, at->item[p], &probe[p]));
        wrap_periods(task->domain, cordes_problem_dim(problem), &probe[p]);
        CORDES_TRY(check_point(ctx, task, &probe[p], at->count == 0));
    }
    status = cordes_domain_check_open_ends(ctx, task->domain, probe);
done:
    return status;
}
