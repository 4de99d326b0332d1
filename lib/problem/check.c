/* Do a file's statements make a problem?  Shapes, dependencies and symmetry. */
#include "problem/reader.h"

#include <string.h>

#define FAIL(field, ...) \
    cordes_lexer_fail(&r->parser.lexer, (field)->at, __VA_ARGS__)

static void check_shape(cordes_problem_reader *r, int k)
{
    const cordes_field *field = &r->field[k];
    const cordes_tensor *value = &field->value;
    const int dim = r->problem->dim, rank = value->rank;
    const int length = rank == 2 ? value->columns : value->rows;
    if (k == CORDES_FIELD_A && rank == 1)
        FAIL(field, "a must be a matrix or a scalar, not a vector");
    if (k == CORDES_FIELD_B && rank != 1 &&
        (rank || (dim > 1 && value->entry[0] != CORDES_ZERO)))
        FAIL(field, "b must be a vector, such as [1%.*s]", 3 * (dim - 1),
             ", 0, 0, 0, 0, 0");
    if (k > CORDES_FIELD_B && rank)
        FAIL(field, "%s must be a scalar", field->name);
    if (rank && length != dim)
        FAIL(field, "%dD needs %d entries here, not %d%s", dim, dim, length,
             length < dim
                 ? "; commas divide them, as in [1, -1]"
                 : "; the mesh or the 'state' lines set the dimension");
    if (rank && value->rows != dim)
        FAIL(field, "%dD needs %d rows here, not %d", dim, dim, value->rows);
}

static void check_field(cordes_problem_reader *r, int k)
{
    const cordes_field *field = &r->field[k];
    const cordes_node first = r->problem->graph.node[field->value.entry[0]];
    check_shape(r, k);
    cordes_reader_check(r, field->at, field->name, &field->value,
                        (k < CORDES_FIELD_G ? CORDES_ON_CONTROLS : 0) |
                            (k != CORDES_FIELD_DOMAIN ? CORDES_ON_TIME : 0));
    if (k >= CORDES_FIELD_T && first.uses)
        FAIL(field, "%s must be a constant", field->name);
    if (k == CORDES_FIELD_T && first.value <= 0)
        FAIL(field, "T must be positive");
    if (k == CORDES_FIELD_LAMBDA && first.value < 0)
        FAIL(field, "lambda cannot be negative");
}

/* The end of a message about a missing field. */
static const char *merely_named(const cordes_problem_reader *r,
                                const char *field)
{
    const cordes_token name = {.text = field, .length = (int)strlen(field)};
    return cordes_parser_find(&r->parser, &name)
               ? ", without 'param' or 'let', which only define a name"
               : "";
}

static void check_presence(cordes_problem_reader *r)
{
    const cordes_field *field = r->field, *T = &field[CORDES_FIELD_T];
    const cordes_field *initial = &field[CORDES_FIELD_INITIAL];
    const cordes_field *terminal = &field[CORDES_FIELD_TERMINAL];
    const cordes_field *start = initial->at ? initial : terminal;
    if (!field[CORDES_FIELD_A].at && !r->problem->declares_states &&
        !r->problem->has_dynamics)
        cordes_lexer_fail(&r->parser.lexer, r->parser.lexer.token.at,
                          "the diffusion is missing; add a line 'a = ...'%s",
                          merely_named(r, "a"));
    if (r->problem->manufactured && !field[CORDES_FIELD_EXACT].at)
        FAIL(&field[CORDES_FIELD_MANUFACTURED],
             "a manufactured problem needs 'exact = ...'");
    if (r->problem->manufactured && r->problem->nregime)
        FAIL(&field[CORDES_FIELD_MANUFACTURED],
             "a manufactured source leaves out the jumps of regimes; write the "
             "source into f");
    if (initial->at && terminal->at)
        FAIL(terminal, "give either initial or terminal, not both");
    if (start->at && !T->at)
        FAIL(start, "%s needs 'T = ...'%s", start->name, merely_named(r, "T"));
    if (T->at && !start->at)
        FAIL(T, "T needs 'initial = ...' or 'terminal = ...'");
}

/* Entries of `a` that are written differently may still be equal, so they are
 * compared at a few points.  The Hamiltonian compares them again at each point
 * that it meets. */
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
                cordes_nodes_differ(g, upper, lower,
                                    cordes_diagonal_norm(g, dim, a.entry)))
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

/* The jet of a node, unless that is absent. */
static int compile(cordes_problem *problem, int node, cordes_formula **jet)
{
    const int nvar =
        problem->nregime ? problem->var.control : problem->var.t + 1;
    return node < 0 ? CORDES_OK
                    : cordes_formula_compile(&problem->graph, node, nvar,
                                             problem->dim, 2, jet);
}

static int compile_formulas(cordes_problem *problem, bool has_exact)
{
    int status, boundary;
    problem->exit_obstacle = cordes_problem_join_exits(problem, &boundary);
    if (problem->exit_obstacle)
        boundary = problem->story.default_exit;
    if (has_exact)
        CORDES_TRY(compile(problem, problem->solution, &problem->exact));
    CORDES_TRY(compile(problem, problem->story.start, &problem->start));
    if (boundary != CORDES_ZERO)
        CORDES_TRY(compile(problem, boundary, &problem->boundary));
    status = problem->graph.status;
done:
    return status;
}

int cordes_problem_finish(cordes_problem_reader *r)
{
    cordes_problem *problem = r->problem;
    const cordes_field *field = r->field, *lambda = &field[CORDES_FIELD_LAMBDA];
    const cordes_lexer *lexer = &r->parser.lexer;
    problem->manufactured =
        field[CORDES_FIELD_MANUFACTURED].value.entry[0] == CORDES_ONE;
    cordes_finish_states(r);
    cordes_finish_dynamics(r);
    check_presence(r);
    for (int k = 0; k < CORDES_FIELDS; k++)
        if (field[k].at)
            check_field(r, k);
    if (r->timed_at && !field[CORDES_FIELD_T].at)
        CORDES_REFUSE(r, r->timed_at,
                      "%s depends on the time t, but there is no 'T = ...'%s",
                      r->timed, merely_named(r, "T"));
    if (lexer->status)
        return lexer->status;

    const cordes_node *node = problem->graph.node;
    problem->lambda = lambda->at ? node[lambda->value.entry[0]].value : -1;
    problem->horizon = node[field[CORDES_FIELD_T].value.entry[0]].value;
    problem->solution = field[CORDES_FIELD_EXACT].value.entry[0];
    if (problem->horizon > 0)
        problem->evolution =
            field[CORDES_FIELD_INITIAL].at ? CORDES_INITIAL : CORDES_TERMINAL;
    set_terms(r);
    cordes_finish_story(r);
    if (problem->graph.status)
        return problem->graph.status;
    return lexer->status
               ? lexer->status
               : compile_formulas(problem, field[CORDES_FIELD_EXACT].at);
}
