/* Do a file's statements make a problem?  Shapes, dependencies and symmetry. */
#include "problem/reader.h"

#include <math.h>
#include <string.h>

#define FAIL(field, ...) \
    cordes_lexer_fail(&r->parser.lexer, (field)->at, __VA_ARGS__)

static void check_field(cordes_problem_reader *r, int k)
{
    const cordes_problem *problem = r->problem;
    const cordes_field *field = &r->field[k];
    const uint64_t uses = cordes_tensor_uses(&problem->graph, &field->value);
    const cordes_node *node = problem->graph.node;
    const int rank = field->value.rank, first = field->value.entry[0];
    if (k == CORDES_FIELD_A && rank == 1)
        FAIL(field, "a must be a matrix or a scalar, not a vector");
    if (k == CORDES_FIELD_B && rank != 1 && (rank || first != CORDES_ZERO))
        FAIL(field, "b must be a vector, such as [1%.*s]",
             3 * (problem->dim - 1), ", 0, 0, 0, 0, 0");
    if (k > CORDES_FIELD_B && rank)
        FAIL(field, "%s must be a scalar", field->name);
    for (int i = 0; i < CORDES_LENGTH(field->value.entry); i++)
        if (!isfinite(node[field->value.entry[i]].value))
            FAIL(field, "%s is not finite", field->name);
    for (int c = 0; k >= CORDES_FIELD_G && c < problem->ncontrol; c++)
        if (uses & cordes_control_bits(problem, c))
            FAIL(field, "%s cannot depend on the control %s", field->name,
                 problem->control[c].name);
    if (k >= CORDES_FIELD_T && uses)
        FAIL(field, "%s must be a constant", field->name);
    if (k == CORDES_FIELD_T && node[first].value <= 0)
        FAIL(field, "T must be positive");
    if (k == CORDES_FIELD_LAMBDA && node[first].value < 0)
        FAIL(field, "lambda cannot be negative");
    if (uses & CORDES_BIT(r->problem->var.t) && !r->field[CORDES_FIELD_T].at)
        FAIL(field, "%s depends on the time t, but there is no 'T = ...'",
             field->name);
}

static void check_presence(cordes_problem_reader *r)
{
    const cordes_field *field = r->field, *T = &field[CORDES_FIELD_T];
    const cordes_field *initial = &field[CORDES_FIELD_INITIAL];
    const cordes_field *terminal = &field[CORDES_FIELD_TERMINAL];
    const cordes_field *start = initial->at ? initial : terminal;
    if (!field[CORDES_FIELD_A].at)
        cordes_lexer_fail(&r->parser.lexer, r->parser.lexer.token.at,
                          "the diffusion is missing; add a line 'a = ...'");
    if (r->problem->manufactured && !field[CORDES_FIELD_EXACT].at)
        FAIL(&field[CORDES_FIELD_MANUFACTURED],
             "a manufactured problem needs 'exact = ...'");
    if (initial->at && terminal->at)
        FAIL(terminal, "give either initial or terminal, not both");
    if (start->at && !T->at)
        FAIL(start, "%s needs 'T = ...'", start->name);
    if (T->at && !start->at)
        FAIL(T, "T needs 'initial = ...' or 'terminal = ...'");
    for (int k = 0; k < r->problem->ncontrol && !T->at; k++) {
        const int *end = r->problem->bound[k];
        const cordes_node *node = r->problem->graph.node;
        if ((node[end[0]].uses | node[end[1]].uses) &
            CORDES_BIT(r->problem->var.t))
            cordes_lexer_fail(&r->parser.lexer, r->control_at[k],
                              "this interval depends on the time t, but there "
                              "is no 'T = ...'");
    }
}

/* Entries that are written differently may still be equal, so they are compared
 * at a few arbitrary values of the variables.  The Hamiltonian compares them
 * again at each point that it meets. */
static bool differ(cordes_dag *g, int a, int b, int scale)
{
    for (int trial = 1; trial <= 4; trial++) {
        int with[CORDES_VARIABLE_MAX], node[3] = {a, b, scale};
        for (int v = 0; v < CORDES_VARIABLE_MAX; v++)
            with[v] = CORDES_NUM(fmod(sqrt(2 + v + 0.1 * trial) * 1e3, 1));
        cordes_dag_substitute(g, ~UINT64_C(0), with, 3, node);
        const double p = g->node[node[0]].value, q = g->node[node[1]].value;
        if (fabs(p - q) > CORDES_SYMMETRY_TOLERANCE * g->node[node[2]].value)
            return true;
    }
    return false;
}

static void set_terms(cordes_problem_reader *r)
{
    cordes_problem *problem = r->problem;
    cordes_dag *g = &problem->graph;
    const int dim = problem->dim;
    int *term = problem->term;
    cordes_tensor a = r->field[CORDES_FIELD_A].value;
    if (!a.rank)
        a = cordes_tensor_identity(dim, a.entry[0]);
    for (int i = 0; i < dim; i++)
        for (int j = i + 1; j < dim; j++) {
            const int upper = a.entry[i * dim + j],
                      lower = a.entry[j * dim + i];
            if (upper != lower &&
                differ(g, upper, lower, cordes_diagonal_norm(g, dim, a.entry)))
                FAIL(&r->field[CORDES_FIELD_A],
                     "a is not symmetric: its entries (%d,%d) and (%d,%d) "
                     "differ",
                     i + 1, j + 1, j + 1, i + 1);
            if (upper != lower)
                term[CORDES_TERM_SKEW] =
                    CORDES_ADD(term[CORDES_TERM_SKEW],
                               CORDES_OP1(ABS, CORDES_SUB(upper, lower)));
            a.entry[j * dim + i] = upper;
        }
    problem->rotated_by = a.rotated_by;
    memcpy(term + CORDES_TERM_A, a.entry, sizeof a.entry);
    memcpy(term + CORDES_TERM_B, r->field[CORDES_FIELD_B].value.entry,
           CORDES_DIM_MAX * sizeof *term);
    term[CORDES_TERM_C] = r->field[CORDES_FIELD_C].value.entry[0];
    term[CORDES_TERM_F] = r->field[CORDES_FIELD_F].value.entry[0];
}

/* The jet of a field, if it is set. */
static int compile(cordes_problem *problem, const cordes_field *field,
                   cordes_formula **jet)
{
    if (!field->at)
        return CORDES_OK;
    return cordes_formula_compile(&problem->graph, field->value.entry[0],
                                  problem->var.t + 1, problem->dim, 2, jet);
}

int cordes_problem_finish(cordes_problem_reader *r)
{
    cordes_problem *problem = r->problem;
    const cordes_field *field = r->field;
    check_presence(r);
    for (int k = 0; k < CORDES_FIELDS; k++)
        if (field[k].at)
            check_field(r, k);
    if (!r->parser.lexer.status)
        set_terms(r);
    if (r->parser.lexer.status)
        return r->parser.lexer.status;

    const cordes_node *node = problem->graph.node;
    const cordes_field *lambda = &field[CORDES_FIELD_LAMBDA];
    const cordes_field *exact = &field[CORDES_FIELD_EXACT];
    const cordes_field *boundary =
        field[CORDES_FIELD_G].at ? &field[CORDES_FIELD_G] : exact;
    const cordes_field *start = &field[CORDES_FIELD_INITIAL];
    problem->lambda = lambda->at ? node[lambda->value.entry[0]].value : -1;
    problem->horizon = node[field[CORDES_FIELD_T].value.entry[0]].value;
    problem->solution = exact->value.entry[0];
    if (problem->horizon > 0)
        problem->evolution = start->at ? CORDES_INITIAL : CORDES_TERMINAL;
    if (!start->at)
        start = &field[CORDES_FIELD_TERMINAL];
    int status;
    CORDES_TRY(compile(problem, exact, &problem->exact));
    CORDES_TRY(compile(problem, start, &problem->start));
    if (boundary->value.entry[0] != CORDES_ZERO)
        CORDES_TRY(compile(problem, boundary, &problem->boundary));
    status = problem->graph.status;
done:
    return status;
}
