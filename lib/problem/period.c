/* Which controls are angles that go once round. */
#include "problem/private.h"

#include <math.h>
#include <string.h>

/* The coefficients where variable v is `value`, and the rest arbitrary. */
static void sample_terms(cordes_dag *g, const cordes_problem *problem, int v,
                         double value, int *term)
{
    int with[CORDES_VARIABLE_MAX];
    for (int i = 0; i < CORDES_VARIABLE_MAX; i++)
        with[i] = CORDES_NUM(i == v ? value : 1 / sqrt(7 + i));
    memcpy(term, problem->term, sizeof problem->term);
    cordes_dag_substitute(g, ~UINT64_C(0), with, CORDES_TERMS, term);
}

/* Whether the coefficients are the same at both ends of interval k. */
static int is_periodic(cordes_context *ctx, const cordes_problem *problem,
                       int k, const double end[2], bool *closed)
{
    cordes_dag graph = {0};
    int status, term[2][CORDES_TERMS];
    double gap = 0, size = 0;
    CORDES_TRY(cordes_dag_init(ctx, &problem->graph, &graph));
    for (int i = 0; i < 2; i++)
        sample_terms(&graph, problem, problem->variable[k], end[i], term[i]);
    CORDES_TRY(graph.status);
    for (int i = 0; i < CORDES_TERM_SKEW; i++) {
        const double first = graph.node[term[0][i]].value;
        gap += fabs(first - graph.node[term[1][i]].value);
        size += fabs(first);
    }
    *closed = gap <= 1e-12 * size;
done:
    cordes_dag_clear(&graph);
    return status;
}

int cordes_control_period(cordes_context *ctx, const cordes_problem *problem,
                          int k, double range[2])
{
    const cordes_node *node = problem->graph.node;
    const cordes_control *control = &problem->control[k];
    range[0] = range[1] = 0;
    if (control->kind == CORDES_CONTROL_ROTATION && problem->dim == 2) {
        uint64_t lower = cordes_problem_rate_uses(problem);
        for (int i = CORDES_TERM_B; i <= CORDES_TERM_F; i++)
            lower |= node[problem->term[i]].uses;
        range[1] = lower & cordes_control_bits(problem, k) ? M_PI : M_PI / 2;
        range[0] = -range[1];
    }
    if (control->kind != CORDES_CONTROL_INTERVAL || control->infinite[0] ||
        control->infinite[1])
        return CORDES_OK;
    const cordes_node *lo = &node[problem->bound[k][0]];
    const cordes_node *hi = &node[problem->bound[k][1]];
    const double end[2] = {lo->value, hi->value};
    const double turns = (end[1] - end[0]) / M_PI;
    bool closed = false;
    if (lo->uses || hi->uses || fmin(fabs(turns - 1), fabs(turns - 2)) > 1e-12)
        return CORDES_OK;
    const int status = is_periodic(ctx, problem, k, end, &closed);
    if (closed)
        memcpy(range, end, sizeof end);
    return status;
}
