/* What a parsed problem tells of itself. */
#include "problem/private.h"

#include <stdio.h>
#include <string.h>

void cordes_problem_free(cordes_problem *problem)
{
    if (!problem)
        return;
    for (int k = 0; k < CORDES_CONTROL_MAX; k++) {
        free(problem->control[k].name);
        free(problem->control[k].value);
        free(problem->setting[k]);
    }
    for (int k = 0; k < CORDES_STATES_MAX; k++) {
        free(problem->state[k].name);
        free(problem->state[k].value);
        free(problem->state[k].rate);
    }
    for (int k = 0; k < problem->nline; k++)
        free(problem->line[k].name);
    free(problem->line);
    free(problem->story.date);
    cordes_formula_free(problem->exact);
    cordes_formula_free(problem->boundary);
    cordes_formula_free(problem->start);
    cordes_dag_clear(&problem->graph);
    free(problem->name);
    free(problem);
}

const cordes_formula *cordes_problem_exact(const cordes_problem *problem)
{
    return problem->exact;
}

const cordes_formula *cordes_problem_boundary(const cordes_problem *problem)
{
    return problem->boundary;
}

const cordes_formula *cordes_problem_start(const cordes_problem *problem)
{
    return problem->start;
}

cordes_evolution cordes_problem_evolution(const cordes_problem *problem)
{
    return problem->evolution;
}

double cordes_problem_horizon(const cordes_problem *problem)
{
    return problem->horizon;
}

void cordes_problem_set_fallback(cordes_problem *problem, const char *name)
{
    problem->fallback = name;
}

cordes_advice cordes_problem_advise(const cordes_problem *problem,
                                    const char *predicate)
{
    cordes_advice advice = {""};
    if (problem->fallback)
        snprintf(advice.text, sizeof advice.text, "; %s %s", problem->fallback,
                 predicate);
    return advice;
}

int cordes_problem_edition(const cordes_problem *problem)
{
    return problem->edition;
}

bool cordes_problem_is_linear(const cordes_problem *problem)
{
    return problem->ncontrol == 0 && !cordes_problem_has_maximiser(problem);
}

bool cordes_problem_has_maximiser(const cordes_problem *problem)
{
    return problem->callbacks && problem->callbacks->maximiser;
}

bool cordes_problem_is_manufactured(const cordes_problem *problem)
{
    return problem->manufactured;
}

bool cordes_problem_has_lower_order(const cordes_problem *problem)
{
    for (int k = CORDES_TERM_B; k <= CORDES_TERM_C; k++)
        if (problem->callbacks || problem->term[k] != CORDES_ZERO)
            return true;
    return false;
}

uint64_t cordes_problem_rate_uses(const cordes_problem *problem)
{
    uint64_t uses = 0;
    for (int k = 0; k < problem->nregime; k++) {
        const cordes_state *regime = &problem->state[problem->dim + k];
        for (int i = 0; i < regime->nvalue * regime->nvalue; i++)
            uses |= problem->graph.node[regime->rate[i]].uses;
    }
    return uses;
}

/* Whether the rates, or the terms up to `last`, may depend on t. */
static bool terms_vary_in_time(const cordes_problem *problem, int last)
{
    const cordes_node *node = problem->graph.node;
    uint64_t uses = cordes_problem_rate_uses(problem);
    if (problem->callbacks)
        return problem->evolution != CORDES_STATIONARY;
    for (int k = 0; k <= last; k++)
        uses |= node[problem->term[k]].uses;
    for (int k = problem->ncontrol - 1; k >= 0; k--)
        if (uses & cordes_control_bits(problem, k))
            uses |= node[problem->bound[k][0]].uses |
                    node[problem->bound[k][1]].uses;
    return uses & CORDES_BIT(problem->var.t);
}

bool cordes_problem_varies_in_time(const cordes_problem *problem)
{
    return terms_vary_in_time(problem, CORDES_TERM_C);
}

bool cordes_problem_bracket_varies_in_time(const cordes_problem *problem)
{
    return terms_vary_in_time(problem, CORDES_TERM_F);
}

int cordes_problem_control_count(const cordes_problem *problem)
{
    return problem->ncontrol;
}

const cordes_control *cordes_problem_control(const cordes_problem *problem,
                                             int k)
{
    return &problem->control[k];
}

bool cordes_problem_has_infinite_control(const cordes_problem *problem)
{
    for (int k = 0; k < problem->ncontrol; k++)
        if (problem->control[k].infinite[0] || problem->control[k].infinite[1])
            return true;
    return false;
}

int cordes_problem_control_width(const cordes_problem *problem)
{
    int width = 0;
    for (int k = 0; k < problem->ncontrol; k++)
        width += problem->control[k].width;
    return width;
}

cordes_assignment cordes_assignment_split(const char *text)
{
    const char *name = text + strspn(text, " \t");
    const size_t length = strcspn(name, "= \t");
    const char *rest = name + length + strspn(name + length, " \t");
    return (cordes_assignment){name, *rest == '=' ? rest + 1 : NULL,
                               (int)CORDES_MIN(length, 255)};
}
