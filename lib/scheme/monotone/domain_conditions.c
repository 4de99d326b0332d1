/* Which condition holds at a point of the boundary, and its value. */
#include "scheme/monotone/domain_private.h"

#include <stdio.h>

static const cordes_boundary_line *line_of(const cordes_domain *domain, int k)
{
    return cordes_problem_boundary_line(domain->problem, k);
}

/* A comparison for which operands that are equal to rounding are equal. */
static int compare_loosely(const cordes_domain *domain, cordes_dag *g,
                           cordes_op op, int a, int b)
{
    const int gap = CORDES_SUB(a, b);
    const int error =
        CORDES_SCALE(4, cordes_domain_uncertainty(domain, g, gap));
    if (error == CORDES_ZERO)
        return cordes_apply(g, op, a, b, 0);
    const int bounded = CORDES_OP2(LE, error, CORDES_NUM(DBL_MAX));
    const int slack = CORDES_IF(bounded, error, CORDES_ZERO);
    if (op == CORDES_OP_LT)
        return CORDES_OP2(LT, gap, CORDES_OP1(NEG, slack));
    return CORDES_OP2(LE, op == CORDES_OP_EQ ? CORDES_OP1(ABS, gap) : gap,
                      slack);
}

/* A condition with all its comparisons so.  A point of a curved boundary is on
 * it only to rounding, and yet `where x^2 + y^2 <= 1` must hold on the whole of
 * the unit circle. */
static int loosen(const cordes_domain *domain, cordes_dag *g, int root)
{
    int *image = cordes_dag_reach(g, 1, &root);
    if (!image)
        return CORDES_ZERO;
    for (int i = 0; i <= root; i++) {
        const cordes_node e = g->node[i];
        const int a = image[e.arg[0]], b = image[e.arg[1]];
        if (!image[i] || cordes_op_arity(e.op) == 0)
            image[i] = i;
        else if (e.op >= CORDES_OP_LT && e.op <= CORDES_OP_EQ)
            image[i] = compare_loosely(domain, g, e.op, a, b);
        else
            image[i] = cordes_apply(g, e.op, a, b, image[e.arg[2]]);
    }
    const int result = image[root];
    free(image);
    return result;
}

int cordes_conditions_prepare(cordes_domain *domain, cordes_dag *g)
{
    const cordes_problem *problem = domain->problem;
    const int default_exit = cordes_problem_story(problem)->default_exit;
    domain->source =
        CORDES_ZEROS(g->ctx, cordes_domain_source, domain->nline + 1);
    if (!domain->source)
        return CORDES_ERROR_MEMORY;
    for (int k = 0; k < domain->nline; k++) {
        const cordes_boundary_line *line = line_of(domain, k);
        cordes_domain_source *source = &domain->source[k];
        if (line->kind != CORDES_BOUNDARY_CONSTRAINED)
            cordes_domain_keep(domain, g, 0, NULL, 1, &line->value,
                               &source->value);
        if (line->place != CORDES_PLACE_WHERE)
            continue;
        if (g->node[line->condition].uses & CORDES_BIT(problem->var.t))
            return CORDES_FAIL(g->ctx, CORDES_ERROR_INPUT,
                               "%s:%d: the place of a boundary condition "
                               "cannot depend on t, though its value can",
                               problem->name, line->line);
        const int condition = loosen(domain, g, line->condition);
        cordes_domain_keep(domain, g, 0, NULL, 1, &condition,
                           &source->condition);
    }
    if (default_exit >= 0)
        cordes_domain_keep(domain, g, 0, NULL, 1, &default_exit,
                           &domain->source[domain->nline].value);
    return g->status;
}

int cordes_conditions_line(const cordes_domain *domain, int surface)
{
    for (int k = domain->nline - 1; k >= 0; k--) {
        const cordes_boundary_line *line = line_of(domain, k);
        if (line->place == CORDES_PLACE_ALL ||
            (line->place == CORDES_PLACE_STATE && line->state == surface / 2 &&
             (line->end < 0 || line->end == surface % 2)))
            return k;
    }
    return -1;
}

/* A place in a message, and as a `boundary` line would name it. */
typedef struct {
    char text[512], place[96];
} place_name;

static place_name name_place(const cordes_domain *domain, int surface,
                             const cordes_point *point)
{
    const cordes_point_text at = cordes_domain_describe(domain, point);
    place_name name = {.place = "all"};
    if (surface == CORDES_SURFACE_OTHER) {
        snprintf(name.text, sizeof name.text, "the boundary at %s", at.text);
        return name;
    }
    snprintf(name.place, sizeof name.place, "%s = %.15g",
             cordes_problem_state(domain->problem, surface / 2)->name,
             domain->box.end[surface / 2][surface % 2]);
    if (domain->nstate == 1)
        snprintf(name.text, sizeof name.text, "the side %s", name.place);
    else
        snprintf(name.text, sizeof name.text, "the side %s (at %s)", name.place,
                 at.text);
    return name;
}

/* Let the `where` lines override the sources of the points that are crossed. */
static int match_conditions(const cordes_domain *domain, int n,
                            const bool *crossed, cordes_boundary_point *point,
                            cordes_domain_work *work)
{
    for (int i = 0; i < n; i++)
        cordes_domain_load(domain, &point[i].at, i, work->column);
    for (int k = domain->nline - 1; k >= 0; k--) {
        if (line_of(domain, k)->place != CORDES_PLACE_WHERE)
            continue;
        const double *condition =
            *cordes_domain_run(&domain->source[k].condition, n, work->column);
        for (int i = 0; i < n; i++) {
            if (!crossed[i] || point[i].source > k || condition[i] == 0)
                continue;
            if (isnan(condition[i]))
                return CORDES_FAIL(
                    &work->ctx, CORDES_ERROR_INPUT,
                    "%s:%d: the condition after `where` is not a number (NaN) "
                    "at %s: it must be defined on all of the boundary",
                    domain->problem->name, line_of(domain, k)->line,
                    cordes_domain_describe(domain, &point[i].at).text);
            point[i].source = k;
        }
    }
    return CORDES_OK;
}

/* Set the kind of a point that the state can cross, from its line if any. */
static int choose_kind(cordes_context *ctx, const cordes_domain *domain,
                       int surface, bool has_normal,
                       cordes_boundary_point *point)
{
    const cordes_problem *problem = domain->problem;
    if (point->source >= 0) {
        const cordes_boundary_line *line = line_of(domain, point->source);
        point->kind = line->kind;
        if (has_normal || line->kind == CORDES_BOUNDARY_EXIT)
            return CORDES_OK;
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s:%d: this condition needs the normal of %s, "
                           "which `domain` does not give: write it as "
                           "comparisons of continuous expressions, joined by "
                           "`and` and `or`",
                           problem->name, line->line,
                           name_place(domain, surface, &point->at).text);
    }
    point->kind = CORDES_BOUNDARY_EXIT;
    point->source = domain->nline;
    if (cordes_problem_story(problem)->default_exit >= 0)
        return CORDES_OK;
    const place_name name = name_place(domain, surface, &point->at);
    return CORDES_FAIL(
        ctx, CORDES_ERROR_INPUT,
        "%s:%d: the state can cross %s, which has no condition: "
        "add `boundary %s: KIND`, where KIND is `exit VALUE`, "
        "`reflect`%s",
        problem->name,
        cordes_problem_state(problem,
                             surface == CORDES_SURFACE_OTHER ? 0 : surface / 2)
            ->line,
        name.text, name.place,
        surface == CORDES_SURFACE_OTHER
            ? " or `constrained`"
            : " or `constrained`, or make the state `periodic`");
}

int cordes_conditions_assign(const cordes_domain *domain, int surface, int n,
                             const cordes_boundary_shape *shape,
                             cordes_boundary_point *point,
                             cordes_domain_work *work)
{
    bool flag[CORDES_BLOCK] = {0};
    int status;
    for (int i = 0; i < n; i++) {
        for (int k = 0; k < CORDES_DIM_MAX; k++)
            point[i].normal[k] = k < domain->dim ? shape[i].jet[1 + k] : 0;
        point[i].source = shape[i].line;
        flag[i] = true;
    }
    cordes_outflow_test(domain, surface, false, n, shape, flag, work->column);
    CORDES_TRY(match_conditions(domain, n, flag, point, work));
    for (int i = 0; i < n; i++) {
        if (flag[i]) {
            CORDES_TRY(choose_kind(&work->ctx, domain, surface,
                                   shape[i].has_normal, &point[i]));
        } else {
            point[i].kind = CORDES_BOUNDARY_NATURAL;
            point[i].source = -1;
        }
        flag[i] = point[i].kind == CORDES_BOUNDARY_CONSTRAINED;
    }
    cordes_outflow_test(domain, surface, true, n, shape, flag, work->column);
    for (int i = 0; i < n; i++)
        if (flag[i])
            return CORDES_FAIL(
                &work->ctx, CORDES_ERROR_INPUT,
                "%s:%d: no control keeps the state from crossing %s: "
                "`constrained` needs one under which the normal noise vanishes "
                "and the drift does not point out; widen the controls, or use "
                "`reflect` or `exit VALUE`",
                domain->problem->name, line_of(domain, point[i].source)->line,
                name_place(domain, surface, &point[i].at).text);
done:
    return status;
}

static int fail_value(cordes_context *ctx, const cordes_domain *domain,
                      const cordes_boundary_point *point, double t,
                      double value)
{
    const cordes_problem *problem = domain->problem;
    const bool has_line = point->source < domain->nline;
    char line[16] = "", time[40] = "";
    if (has_line)
        snprintf(line, sizeof line, ":%d",
                 line_of(domain, point->source)->line);
    if (problem->evolution)
        snprintf(time, sizeof time, ", t = %g", t);
    return CORDES_FAIL(
        ctx, CORDES_ERROR_INPUT,
        "%s%s: %s is %s at %s%s: it must be finite wherever the state can "
        "cross the boundary",
        problem->name, line,
        !has_line                             ? "the exit's value, g or exact,"
        : point->kind == CORDES_BOUNDARY_EXIT ? "the exit's value"
                                              : "the normal derivative",
        isnan(value) ? "not a number (NaN)" : "infinite",
        cordes_domain_describe(domain, &point->at).text, time);
}

int cordes_domain_value_block(const cordes_domain *domain, const void *job,
                              int64_t first, int n, cordes_domain_work *work)
{
    const cordes_domain_valuation *v = job;
    const cordes_boundary_point *point = v->point + first;
    double *value = v->value + first;
    bool wanted[CORDES_BLOCK] = {0};
    for (int i = 0; i < n; i++) {
        cordes_domain_load(domain, &point[i].at, i, work->column);
        wanted[i] = point[i].kind == CORDES_BOUNDARY_EXIT ||
                    point[i].kind == CORDES_BOUNDARY_REFLECT;
        value[i] = 0;
    }
    cordes_column_fill(work->column[domain->problem->var.t], n, v->t);
    for (int i = 0; i < n; i++) {
        const int k = point[i].source;
        if (wanted[i] && k >= 0) {
            const double *out =
                *cordes_domain_run(&domain->source[k].value, n, work->column);
            for (int j = i; j < n; j++)
                if (wanted[j] && point[j].source == k) {
                    value[j] = out[j];
                    wanted[j] = false;
                }
        }
        if (!isfinite(value[i]))
            return fail_value(&work->ctx, domain, &point[i], v->t, value[i]);
    }
    return CORDES_OK;
}

int cordes_domain_values(cordes_context *ctx, const cordes_domain *domain,
                         int64_t n, const cordes_boundary_point *point,
                         double t, double *value)
{
    /* At the time of the data, a closed form may be 0/0 and yet have a limit.
     */
    const double T = domain->problem->horizon;
    if (T > 0 && t == (domain->problem->evolution == CORDES_TERMINAL ? T : 0))
        t = t > 0 ? nextafter(T, 0) : DBL_EPSILON * T;
    return cordes_domain_blocks(ctx, domain, domain->ncolumn_plain, n,
                                cordes_domain_value_block,
                                &(cordes_domain_valuation){point, t, value});
}

bool cordes_domain_varies_in_time(const cordes_domain *domain)
{
    for (int k = 0; k <= domain->nline; k++)
        if (domain->source[k].value.uses & CORDES_BIT(domain->problem->var.t))
            return true;
    return false;
}
