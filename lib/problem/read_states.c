/* The statements
 *
 *     state NAME, ... [in RANGE or {VALUE, ...}] [from START, ...]
 *     rates NAME = MATRIX
 */
#include "problem/reader.h"

#include <math.h>
#include <string.h>

enum { CONTINUOUS, REGIME, VALUES_MAX = 200 };

/* Count the states of each kind.  Returns where the first line of them is. */
static const char *count_states(cordes_lexer *lexer, int *count)
{
    const char *first = NULL;
    do {
        cordes_lexer_next(lexer);
        const char *at = lexer->token.at;
        if (cordes_lexer_accept(lexer, "state") &&
            lexer->token.kind == CORDES_TOKEN_NAME) {
            int n = 0;
            do {
                cordes_lexer_next(lexer);
                n++;
            } while (cordes_lexer_accept(lexer, ","));
            count[cordes_lexer_accept(lexer, "in") &&
                  cordes_token_is(&lexer->token, "{")] += n;
            first = first ? first : at;
        }
        while (lexer->token.kind > CORDES_TOKEN_LINE)
            cordes_lexer_next(lexer);
    } while (lexer->token.kind != CORDES_TOKEN_END);
    if (lexer->open > 0)
        cordes_lexer_unexpected(lexer, "a closing bracket");
    return first;
}

/* The coordinates of a mesh are the states of a file that declares none. */
static void declare_coordinates(cordes_problem_reader *r)
{
    cordes_problem *problem = r->problem;
    cordes_lexer *lexer = &r->parser.lexer;
    cordes_lexer_adopt(lexer,
                       cordes_problem_name_coordinates(lexer->ctx, problem));
    for (int k = 0; k < problem->dim && !lexer->status; k++) {
        const char *text = problem->state[k].name;
        const cordes_token name = {CORDES_TOKEN_NAME, lexer->text, text,
                                   .length = (int)strlen(text)};
        const cordes_tensor x =
            cordes_scalar(cordes_variable(&problem->graph, k));
        cordes_reader_declare(r, &name, &x);
        r->state[k].at = lexer->text;
    }
    r->declared[CONTINUOUS] = problem->dim;
}

int cordes_survey_states(cordes_problem_reader *r, int mesh_dim)
{
    cordes_problem *problem = r->problem;
    cordes_lexer *lexer = &r->parser.lexer, ahead = *lexer;
    cordes_context quiet = {0};
    int count[2] = {0};
    ahead.ctx = &quiet;
    const char *at = count_states(&ahead, count);
    if (ahead.status && (at || !mesh_dim)) /* the count may be short */
        return CORDES_FAIL(lexer->ctx, ahead.status, "%s", quiet.message);
    if (!at && !mesh_dim)
        return CORDES_FAIL(lexer->ctx, CORDES_ERROR_INPUT,
                           "%s declares no states; give a mesh, or add a line "
                           "such as 'state x, y in [0, 1]'",
                           problem->name);
    if (at && (count[CONTINUOUS] < 1 || count[CONTINUOUS] > CORDES_DIM_MAX))
        CORDES_REFUSE(r, at, "a model has 1 to %d continuous states, not %d",
                      CORDES_DIM_MAX, count[CONTINUOUS]);
    if (count[REGIME] > CORDES_REGIMES_MAX)
        CORDES_REFUSE(r, at,
                      "a model has at most %d regimes, not %d; merge some into "
                      "one with more values",
                      CORDES_REGIMES_MAX, count[REGIME]);
    if (at && mesh_dim && count[CONTINUOUS] != mesh_dim)
        CORDES_REFUSE(
            r, at,
            "the model has %d continuous state%s, but the mesh has %d "
            "dimensions; hjb-solve needs no mesh if the states have "
            "ranges",
            count[CONTINUOUS], count[CONTINUOUS] > 1 ? "s" : "", mesh_dim);
    if (lexer->status)
        return lexer->status;
    problem->declares_states = at;
    problem->dim = r->parser.dim = at ? count[CONTINUOUS] : mesh_dim;
    problem->nregime = count[REGIME];
    problem->var = cordes_variable_layout_for(problem->dim);
    problem->variable[0] = problem->var.control += problem->nregime;
    if (!at)
        declare_coordinates(r);
    return lexer->status;
}

int cordes_reader_find_state(const cordes_problem_reader *r,
                             const cordes_token *name)
{
    for (int k = 0; k < CORDES_STATES_MAX; k++)
        if (r->state[k].at && cordes_token_is(name, r->problem->state[k].name))
            return k;
    return -1;
}

int cordes_read_state_name(cordes_problem_reader *r)
{
    cordes_lexer *lexer = &r->parser.lexer;
    const cordes_token name = lexer->token;
    const int state = cordes_reader_find_state(r, &name);
    cordes_nearest near = {.unknown = name.text, .length = name.length};
    if (name.kind != CORDES_TOKEN_NAME)
        cordes_lexer_unexpected(lexer, "the name of a state");
    for (int k = 0; state < 0 && k < CORDES_STATES_MAX; k++)
        if (r->state[k].at)
            cordes_nearest_offer(&near, r->problem->state[k].name,
                                 (int)strlen(r->problem->state[k].name));
    if (state < 0)
        CORDES_REFUSE(r, name.at, "no state '%.*s' is declared above%s",
                      name.length, name.text, near.hint);
    cordes_lexer_next(lexer);
    return lexer->status ? -1 : state;
}

static void read_state_range(cordes_problem_reader *r, cordes_state *state)
{
    const char *at = r->parser.lexer.token.at;
    const cordes_range range = cordes_read_range(r, ~0);
    for (int side = 0; side < 2; side++) {
        const cordes_node *end = &r->problem->graph.node[range.end[side]];
        if (end->uses)
            CORDES_REFUSE(r, at,
                          "a state's range must be constant; 'domain = ...' "
                          "cuts other shapes out of the box");
        state->end[side] = end->value;
        state->open[side] = range.open[side];
    }
    if (state->end[0] == state->end[1])
        CORDES_REFUSE(r, at, "this range is one point; use 'param' for that");
    state->has_range = true;
}

static void read_regime_values(cordes_problem_reader *r, cordes_state *state)
{
    const char *at = r->parser.lexer.token.at;
    const cordes_set set = cordes_read_set(r);
    state->nvalue = set.count;
    state->value = set.value;
    if (set.first.rank)
        CORDES_REFUSE(r, at,
                      "a regime's values must be scalars; let it run over {1, "
                      "2, ...} and use it as an index");
    if (set.count > VALUES_MAX)
        CORDES_REFUSE(r, at, "a regime has at most %d values", VALUES_MAX);
    for (int i = 0; i < set.count && !r->parser.lexer.status; i++)
        for (int j = 0; j < i; j++)
            if (set.value[i] == set.value[j])
                CORDES_REFUSE(r, at,
                              "the value %g occurs twice; let the regime run "
                              "over {1, 2, ...} and use it as an index",
                              set.value[i]);
}

/* Add a state like the model, and return its number; or -1 on failure. */
static int add_state(cordes_problem_reader *r, const cordes_token *name,
                     const cordes_state *model)
{
    cordes_problem *problem = r->problem;
    cordes_lexer *lexer = &r->parser.lexer;
    const int n = model->nvalue, kind = n ? REGIME : CONTINUOUS;
    const int k = r->declared[kind] + (n ? problem->dim : 0);
    if (r->declared[kind] == (n ? problem->nregime : problem->dim))
        CORDES_REFUSE(r, name->at, "too many states");
    if (lexer->status)
        return -1;
    cordes_state *state = &problem->state[k];
    *state = *model;
    state->name = cordes_reader_copy(r, name->text, name->length);
    state->position = r->declared[CONTINUOUS] + r->declared[REGIME];
    state->line = cordes_lexer_line(lexer, name->at);
    if (n) {
        state->value = CORDES_NEW(lexer->ctx, double, n);
        state->rate = CORDES_ZEROS(lexer->ctx, int, (int64_t)n *n);
        if (state->value && state->rate)
            memcpy(state->value, model->value, (size_t)n * sizeof(double));
        else
            cordes_lexer_adopt(lexer, CORDES_ERROR_MEMORY);
    }
    const cordes_tensor x = cordes_scalar(cordes_variable(
        &problem->graph, cordes_problem_state_variable(problem, k)));
    cordes_reader_declare(r, name, &x);
    if (lexer->status)
        return -1;
    r->state[k].at = name->at;
    r->declared[kind]++;
    return k;
}

/* One start for all of the n states, or one for each. */
static void read_starts(cordes_problem_reader *r, int n, const int *state)
{
    cordes_lexer *lexer = &r->parser.lexer;
    const char *first = lexer->token.at;
    const bool bracketed = n > 1 && cordes_lexer_accept(lexer, "[");
    int count = 0;
    do {
        const char *at = lexer->token.at;
        const double start = cordes_read_constant(r, "a start");
        for (int i = count++; i < n && !lexer->status; i++) {
            r->problem->state[state[i]].start = start;
            r->state[state[i]].start_at = at;
        }
    } while (cordes_lexer_accept(lexer, ","));
    if (bracketed)
        cordes_lexer_expect(lexer, "]");
    if (count != 1 && count != n)
        CORDES_REFUSE(r, first,
                      "%d starts for %d state%s; give one, or one for each",
                      count, n, n > 1 ? "s" : "");
}

void cordes_read_states(cordes_problem_reader *r)
{
    cordes_lexer *lexer = &r->parser.lexer;
    cordes_token name[CORDES_DIM_MAX];
    cordes_state model = {.start = NAN};
    int state[CORDES_DIM_MAX];
    const int n = cordes_read_new_names(r, CORDES_DIM_MAX, "states", name);
    if (cordes_lexer_accept(lexer, "in")) {
        if (cordes_reader_at_range(r))
            read_state_range(r, &model);
        else if (cordes_token_is(&lexer->token, "{"))
            read_regime_values(r, &model);
        else
            CORDES_REFUSE(r, lexer->token.at,
                          "expected a range such as [0, 1] or (0, inf), or a "
                          "set {a, b, ...}");
    }
    for (int i = 0; i < n; i++)
        state[i] = add_state(r, &name[i], &model);
    free(model.value);
    if (cordes_lexer_accept(lexer, "from"))
        read_starts(r, n, state);
    else if (lexer->token.kind > CORDES_TOKEN_LINE)
        cordes_lexer_unexpected(lexer, "'in RANGE', 'from START' or the end of "
                                       "the line");
}

/* An n by n matrix that is too large for an expression, written out. */
static void read_large_matrix(cordes_problem_reader *r, int n, int *entry)
{
    cordes_lexer *lexer = &r->parser.lexer;
    cordes_lexer_expect(lexer, "[");
    for (int i = 0; i < n && !lexer->status; i++) {
        cordes_lexer_expect(lexer, "[");
        for (int j = 0; j < n; j++) {
            entry[i * n + j] = cordes_parser_scalar(&r->parser);
            if (!cordes_lexer_accept(lexer, j + 1 < n ? "," : "]"))
                CORDES_REFUSE(r, lexer->token.at,
                              "each row of these rates needs %d entries", n);
        }
        if (!cordes_lexer_accept(lexer, i + 1 < n ? "," : "]"))
            CORDES_REFUSE(r, lexer->token.at, "these rates need %d rows", n);
    }
}

/* Check row i of the rates of regime k, and clear its diagonal.  In that row
 * the regime has its i-th value. */
static void check_row(cordes_problem_reader *r, int k, int i)
{
    cordes_dag *g = &r->problem->graph;
    const cordes_state *state = &r->problem->state[k];
    const char *at = r->state[k].motion_at;
    const int v = cordes_problem_state_variable(r->problem, k);
    int *row = state->rate + (int64_t)i * state->nvalue, sum = CORDES_ZERO;
    int with[CORDES_VARIABLE_MAX] = {0};
    with[v] = CORDES_NUM(state->value[i]);
    cordes_dag_substitute(g, CORDES_BIT(v), with, state->nvalue, row);
    for (int j = 0; j < state->nvalue; j++) {
        const cordes_tensor rate = cordes_scalar(row[j]);
        cordes_reader_check(r, at, "a rate", &rate,
                            CORDES_ON_TIME | CORDES_ON_CONTROLS);
        if (j != i && g->node[row[j]].value < 0)
            CORDES_REFUSE(
                r, at,
                "the rate from %s = %g to %g is %g, but a rate cannot "
                "be negative; only the diagonal may be, as minus the rest of "
                "its row",
                state->name, state->value[i], state->value[j],
                g->node[row[j]].value);
        sum = j == i ? sum : CORDES_ADD(sum, row[j]);
    }
    if (row[i] != CORDES_ZERO && !r->parser.lexer.status &&
        cordes_nodes_differ(g, row[i], CORDES_OP1(NEG, sum),
                            CORDES_OP1(ABS, sum)))
        CORDES_REFUSE(r, at,
                      "the diagonal entry in row %d of the rates must be 0, or "
                      "minus the rest of its row; these are rates, not "
                      "probabilities",
                      i + 1);
    row[i] = CORDES_ZERO;
}

void cordes_read_rates(cordes_problem_reader *r)
{
    cordes_lexer *lexer = &r->parser.lexer;
    const char *at = lexer->token.at;
    const int k = cordes_read_state_name(r);
    if (k < 0)
        return;
    const cordes_state *state = &r->problem->state[k];
    const int n = state->nvalue;
    if (!n) {
        CORDES_REFUSE(r, at,
                      "%s is continuous; only a regime, 'state %s in {...}', "
                      "has rates",
                      state->name, state->name);
        return;
    }
    if (r->state[k].motion_at)
        CORDES_REFUSE(r, at, "the rates of %s are set twice", state->name);
    r->state[k].motion_at = at;
    r->problem->state[k].rates_line = cordes_lexer_line(lexer, at);
    cordes_lexer_expect(lexer, "=");
    if (n > CORDES_DIM_MAX) {
        read_large_matrix(r, n, state->rate);
    } else {
        const cordes_tensor Q = cordes_parser_expression(&r->parser);
        if (Q.rank != 2 || Q.rows != n || Q.columns != n)
            CORDES_REFUSE(r, at,
                          "%s has %d values, so its rates must be a %d by %d "
                          "matrix, not %s",
                          state->name, n, n, n,
                          cordes_tensor_shape(&Q, true).text);
        memcpy(state->rate, Q.entry, (size_t)(n * n) * sizeof *Q.entry);
    }
    for (int i = 0; i < n && !lexer->status; i++)
        check_row(r, k, i);
}

static void finish_regime(cordes_problem_reader *r, cordes_state *state,
                          const cordes_state_source *source)
{
    int nearest = 0;
    if (!source->motion_at && state->nvalue > 1)
        CORDES_REFUSE(r, source->at,
                      "the regime %s has no rates; add a line 'rates %s = "
                      "[[...], ...]'",
                      state->name, state->name);
    if (!source->start_at)
        return;
    for (int i = 1; i < state->nvalue; i++)
        if (fabs(state->start - state->value[i]) <
            fabs(state->start - state->value[nearest]))
            nearest = i;
    const double value = state->value[nearest];
    if (fabs(state->start - value) > 1e-12 * fabs(value))
        CORDES_REFUSE(r, source->start_at,
                      "the start %.15g is not one of the values of %s; the "
                      "nearest is %.15g",
                      state->start, state->name, value);
    state->start = value;
}

static void finish_continuous(cordes_problem_reader *r, cordes_state *state,
                              const cordes_state_source *source)
{
    const double x = state->start, *end = state->end;
    bool *open = state->open;
    if (state->periodic)
        open[0] = open[1] = false;
    if ((open[0] || open[1]) && !source->start_at)
        CORDES_REFUSE(
            r, source->at,
            "the range of %s has an open or infinite end, so it needs "
            "a start; add 'from VALUE' where you want the answer",
            state->name);
    if (state->has_range &&
        (x < end[0] || x > end[1] || (open[0] && x == end[0]) ||
         (open[1] && x == end[1])))
        CORDES_REFUSE(r, source->start_at,
                      "the start %s = %.15g is outside the range %c%.15g, "
                      "%.15g%c; move it, or widen the range",
                      state->name, x, open[0] ? '(' : '[', end[0], end[1],
                      open[1] ? ')' : ']');
}

void cordes_finish_states(cordes_problem_reader *r)
{
    cordes_problem *problem = r->problem;
    for (int k = 0; k < problem->dim; k++)
        finish_continuous(r, &problem->state[k], &r->state[k]);
    for (int k = problem->dim; k < problem->dim + problem->nregime; k++)
        finish_regime(r, &problem->state[k], &r->state[k]);
}
