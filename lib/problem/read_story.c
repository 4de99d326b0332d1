/* How a story ends: the statements
 *
 *     boundary PLACE: KIND      dates = {DATE, ...}
 *
 * and the checks of the domain, of stopping and of ergodic problems. */
#include "expr/level_set.h"
#include "problem/reader.h"

#include <math.h>

enum { LINES_MAX = 1000 };

static void check_condition(cordes_problem_reader *r, const char *at, int node)
{
    if (!cordes_dag_is_condition(r->parser.graph, node))
        CORDES_REFUSE(r, at,
                      "expected a condition, such as x^2 + y^2 < 1, but this "
                      "has no comparison");
}

/* The end in STATE = END.  If the state takes its range from a mesh, its ends
 * are not known yet, and the place becomes a condition. */
static void read_end(cordes_problem_reader *r, cordes_boundary_line *line)
{
    cordes_dag *g = r->parser.graph;
    const cordes_state *state = &r->problem->state[line->state];
    const cordes_lexer *lexer = &r->parser.lexer;
    const char *at = lexer->token.at;
    if (cordes_token_is(&lexer->token, "inf") ||
        cordes_lexer_peek(lexer, "inf"))
        CORDES_REFUSE(r, at,
                      "an infinite end is no side, and takes no condition; "
                      "remove this line");
    const double x = cordes_read_constant(r, "an end");
    if (!state->has_range) {
        const int gap =
            CORDES_SUB(cordes_variable(g, line->state), CORDES_NUM(x));
        line->place = CORDES_PLACE_WHERE;
        line->condition = CORDES_OP2(LE, CORDES_OP1(ABS, gap),
                                     CORDES_NUM(1e-12 + 1e-9 * fabs(x)));
        return;
    }
    line->end = fabs(x - state->end[1]) < fabs(x - state->end[0]);
    if (!(fabs(x - state->end[line->end]) <= 1e-12 * fabs(x)))
        CORDES_REFUSE(r, at, "the ends of %s are %.15g and %.15g, not %.15g",
                      state->name, state->end[0], state->end[1], x);
}

static void read_place(cordes_problem_reader *r, cordes_boundary_line *line)
{
    cordes_lexer *lexer = &r->parser.lexer;
    const cordes_token word = lexer->token;
    const bool is_state = cordes_reader_find_state(r, &word) >= 0;
    if (!is_state && cordes_lexer_accept(lexer, "all")) {
        line->place = CORDES_PLACE_ALL;
    } else if (!is_state && cordes_lexer_accept(lexer, "where")) {
        line->place = CORDES_PLACE_WHERE;
        line->condition = cordes_read_scalar(r, "a boundary's place", 0);
        check_condition(r, word.at, line->condition);
    } else if (word.kind == CORDES_TOKEN_STRING) {
        line->place = CORDES_PLACE_GROUP;
        line->name = cordes_reader_copy(r, word.text + 1, word.length - 2);
        cordes_lexer_next(lexer);
    } else if (is_state) {
        line->place = CORDES_PLACE_STATE;
        line->state = cordes_read_state_name(r);
        if (line->state >= r->problem->dim)
            CORDES_REFUSE(r, word.at, "the regime %.*s has no boundary",
                          word.length, word.text);
        if (cordes_lexer_accept(lexer, "=") && !lexer->status)
            read_end(r, line);
    } else {
        cordes_lexer_unexpected(lexer,
                                "a place: all, STATE, STATE = END, where "
                                "CONDITION, or a group's \"name\"");
    }
}

/* Returns whether the kind is `periodic`. */
static bool read_kind(cordes_problem_reader *r, cordes_boundary_line *line)
{
    cordes_lexer *lexer = &r->parser.lexer;
    const char *at = lexer->token.at;
    if (cordes_lexer_accept(lexer, "exit")) {
        line->kind = CORDES_BOUNDARY_EXIT;
        line->value = cordes_read_scalar(r, "an exit's value", CORDES_ON_TIME);
        r->exit_at = at;
    } else if (cordes_lexer_accept(lexer, "reflect")) {
        line->kind = CORDES_BOUNDARY_REFLECT;
        if (lexer->token.kind > CORDES_TOKEN_LINE)
            line->value =
                cordes_read_scalar(r, "a normal derivative", CORDES_ON_TIME);
    } else if (cordes_lexer_accept(lexer, "constrained")) {
        line->kind = CORDES_BOUNDARY_CONSTRAINED;
    } else if (cordes_lexer_accept(lexer, "periodic")) {
        return true;
    } else {
        cordes_lexer_unexpected(
            lexer, "'exit VALUE', 'reflect', 'constrained' or 'periodic'");
    }
    return false;
}

static void make_periodic(cordes_problem_reader *r, const char *at,
                          const cordes_boundary_line *line)
{
    if (line->place != CORDES_PLACE_STATE || line->end >= 0) {
        CORDES_REFUSE(r, at,
                      "periodic joins the two ends of a state; write 'boundary "
                      "%s: periodic'",
                      r->problem->state[0].name ? r->problem->state[0].name
                                                : "STATE");
        return;
    }
    cordes_state *state = &r->problem->state[line->state];
    if (isinf(state->end[0]) || isinf(state->end[1]))
        CORDES_REFUSE(r, at, "%s is periodic, so its range must be finite",
                      state->name);
    state->periodic = true;
}

/* A line must find a side, and wins over an earlier `periodic`. */
static void check_sides(cordes_problem_reader *r, const char *at,
                        const cordes_boundary_line *line)
{
    cordes_problem *problem = r->problem;
    for (int k = 0; line->place == CORDES_PLACE_ALL && k < problem->dim; k++) {
        if (problem->state[k].periodic)
            cordes_log(
                r->parser.lexer.ctx, CORDES_LOG_WARNING,
                "%s:%d: later lines win, so %s is no longer periodic; to "
                "keep it so, put 'boundary all' first",
                problem->name, line->line, problem->state[k].name);
        problem->state[k].periodic = false;
    }
    if (line->place != CORDES_PLACE_STATE)
        return;
    cordes_state *state = &problem->state[line->state];
    if (state->periodic && line->end >= 0)
        CORDES_REFUSE(r, at,
                      "%s is periodic, so one end cannot have a condition of "
                      "its own",
                      state->name);
    if (line->end < 0 ? state->open[0] && state->open[1]
                      : state->open[line->end])
        CORDES_REFUSE(r, at,
                      "an open or infinite end of %s is no side, and takes no "
                      "condition; close it with [ or ], or remove this line",
                      state->name);
    state->periodic = false;
}

void cordes_read_boundary(cordes_problem_reader *r)
{
    cordes_problem *problem = r->problem;
    cordes_lexer *lexer = &r->parser.lexer;
    const char *at = lexer->token.at;
    cordes_boundary_line line = {.state = -1, .end = -1, .condition = -1};
    if (problem->nline == LINES_MAX)
        CORDES_REFUSE(r, at, "more than %d boundary lines", LINES_MAX);
    line.line = cordes_lexer_line(lexer, at);
    read_place(r, &line);
    cordes_lexer_expect(lexer, ":");
    const bool periodic = read_kind(r, &line);
    if (!lexer->status)
        (periodic ? make_periodic : check_sides)(r, at, &line);
    if (!lexer->status && !periodic)
        cordes_lexer_adopt(lexer, CORDES_RESERVE(lexer->ctx, problem->line,
                                                 r->line_capacity,
                                                 problem->nline + 1));
    if (!lexer->status && !periodic)
        problem->line[problem->nline++] = line;
    else
        free(line.name);
}

static int ascending(const void *p, const void *q)
{
    const double a = *(const double *)p, b = *(const double *)q;
    return (a > b) - (a < b);
}

void cordes_read_dates(cordes_problem_reader *r)
{
    const char *at = r->parser.lexer.token.at;
    const cordes_set set = cordes_read_set(r);
    if (set.first.rank)
        CORDES_REFUSE(r, at, "dates must be scalars");
    if (r->parser.lexer.status) {
        free(set.value);
        return;
    }
    qsort(set.value, (size_t)set.count, sizeof *set.value, ascending);
    r->problem->story.ndate = set.count;
    r->problem->story.date = set.value;
}

/* Dates that differ by rounding, from each other or from an end, are merged. */
static void finish_dates(cordes_problem_reader *r)
{
    cordes_story *story = &r->problem->story;
    const char *at = r->field[CORDES_FIELD_DATES].at;
    const double T = r->problem->horizon, slack = 1e-12 * T;
    int kept = 0;
    if (story->stop[0] < 0 && story->stop[1] < 0)
        CORDES_REFUSE(r, at, "dates need 'sup stop = ...' or 'inf stop = ...'");
    if (!r->field[CORDES_FIELD_T].at)
        CORDES_REFUSE(r, at, "dates need 'T = ...'");
    for (int i = 0; i < story->ndate; i++) {
        double t = story->date[i];
        if (t < -slack || t > T + slack)
            CORDES_REFUSE(
                r, at, "the date %.15g is outside [0, T], as T is %.15g", t, T);
        t = t < slack ? 0 : t > T - slack ? T : t;
        if (!kept || t > story->date[kept - 1] + slack)
            story->date[kept++] = t;
    }
    story->ndate = kept;
}

/* The start may lie on the domain's boundary, to rounding. */
static void finish_domain(cordes_problem_reader *r)
{
    cordes_problem *problem = r->problem;
    cordes_story *story = &problem->story;
    cordes_dag *g = &problem->graph;
    const char *at = r->field[CORDES_FIELD_DOMAIN].at;
    check_condition(r, at, story->domain);
    if (story->domain == CORDES_ZERO)
        CORDES_REFUSE(r, at, "the domain is empty, as this never holds");
    story->level_set = cordes_dag_level_set(g, story->domain);
    int with[CORDES_VARIABLE_MAX] = {0}, level = story->level_set;
    uint64_t given = 0;
    double size = 0;
    for (int k = 0; k < cordes_problem_state_count(problem); k++) {
        const int v = cordes_problem_state_variable(problem, k);
        with[v] =
            CORDES_NUM(r->state[k].start_at ? problem->state[k].start : 0);
        given |= r->state[k].start_at ? CORDES_BIT(v) : 0;
        size = fmax(size, fabs(g->node[with[v]].value));
    }
    cordes_dag_substitute(g, given, with, 1, &level);
    if (cordes_is_constant(g, level) &&
        !(g->node[level].value >= -1e-14 * (size + size * size)))
        CORDES_REFUSE(r, at,
                      "the start is outside this domain; give the states a "
                      "'from' at which the condition holds");
}

static void finish_ergodic(cordes_problem_reader *r)
{
    static const int rival[] = {CORDES_FIELD_C, CORDES_FIELD_T,
                                CORDES_FIELD_SUP_STOP, CORDES_FIELD_INF_STOP};
    static const char why[] = "an ergodic problem is an average over all time";
    for (int k = 0; k < CORDES_LENGTH(rival); k++) {
        const cordes_field *field = &r->field[rival[k]];
        if (field->at && (k || field->value.entry[0] != CORDES_ZERO))
            CORDES_REFUSE(r, field->at,
                          "%s, and cannot have '%s = ...'; remove that or "
                          "'ergodic = yes'",
                          why, field->name);
    }
    if (r->exit_at)
        CORDES_REFUSE(r, r->exit_at,
                      "%s, and cannot have an exit; use 'reflect', "
                      "'constrained' or 'periodic'",
                      why);
}

static int node_of(const cordes_problem_reader *r, int field, int otherwise)
{
    return r->field[field].at ? r->field[field].value.entry[0] : otherwise;
}

void cordes_finish_story(cordes_problem_reader *r)
{
    cordes_story *story = &r->problem->story;
    const int unset = r->problem->declares_states ? -1 : CORDES_ZERO;
    story->default_exit =
        node_of(r, CORDES_FIELD_G, node_of(r, CORDES_FIELD_EXACT, unset));
    story->start =
        node_of(r, CORDES_FIELD_INITIAL, node_of(r, CORDES_FIELD_TERMINAL, -1));
    story->stop[0] = node_of(r, CORDES_FIELD_SUP_STOP, -1);
    story->stop[1] = node_of(r, CORDES_FIELD_INF_STOP, -1);
    story->domain = node_of(r, CORDES_FIELD_DOMAIN, -1);
    story->level_set = -1;
    story->ergodic =
        node_of(r, CORDES_FIELD_ERGODIC, CORDES_ZERO) == CORDES_ONE;
    if (story->ergodic)
        finish_ergodic(r);
    if (story->domain >= 0)
        finish_domain(r);
    if (story->ndate)
        finish_dates(r);
}
