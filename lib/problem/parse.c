/* The statements of a problem file:
 *
 *     param NAME = EXPR      let NAME = EXPR      FIELD = EXPR
 *     sup or inf NAME in [EXPR, EXPR] or {EXPR, ...} or rotations
 */
#include "base/text.h"
#include "problem/reader.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { FILE_MAX_BYTES = 1 << 24, SET_MAX = 100000 };

static const char *const field_name[CORDES_FIELDS] = {
    "a",       "b",        "c", "f",      "g",           "exact",
    "initial", "terminal", "T", "lambda", "manufactured"};
static const char *const lettered[] = {"x", "y", "z"};
static const char *const numbered[CORDES_DIM_MAX] = {"x1", "x2", "x3",
                                                     "x4", "x5", "x6"};
static const char *const keyword[] = {"param", "let", "sup",
                                      "inf",   "in",  "rotations"};

/* An override NAME=VALUE of a param, and what is known of it. */
typedef struct {
    cordes_assignment assignment;
    cordes_nearest nearest; /* among the params */
    bool used;
} override;

/* Read a name that is about to be defined. */
static cordes_token new_name(cordes_parser *p)
{
    const cordes_token name = p->lexer.token;
    bool reserved = cordes_parser_is_reserved(&name);
    for (int k = 0; k < CORDES_LENGTH(keyword); k++)
        reserved |= cordes_token_is(&name, keyword[k]);
    if (name.kind != CORDES_TOKEN_NAME)
        cordes_lexer_unexpected(&p->lexer, "a name");
    else if (reserved || cordes_parser_find(p, &name))
        cordes_lexer_fail(&p->lexer, name.at, "'%.*s' is %s", name.length,
                          name.text,
                          reserved ? "a reserved word" : "already defined");
    cordes_lexer_next(&p->lexer);
    return name;
}

static bool is_finite_constant(const cordes_dag *g, const cordes_tensor *a)
{
    for (int k = 0; k < CORDES_LENGTH(a->entry); k++)
        if (!cordes_is_constant(g, a->entry[k]) ||
            !isfinite(g->node[a->entry[k]].value))
            return false;
    return true;
}

/* Replace a param's value by that of an override, if the names agree. */
static void apply_override(cordes_parser *p, const cordes_token *name,
                           override *o, cordes_tensor *value)
{
    char origin[136];
    const int rank = value->rank;
    cordes_nearest_offer(&o->nearest, name->text, name->length);
    if (o->assignment.length != name->length ||
        memcmp(o->assignment.name, name->text, (size_t)name->length) != 0)
        return;
    o->used = true;
    snprintf(origin, sizeof origin, "%s %.*s",
             cordes_name_option(p->lexer.ctx, "define").text, name->length,
             name->text);
    if (!cordes_parser_option(p, origin, o->assignment.value, value) &&
        (value->rank != rank || !is_finite_constant(p->graph, value)))
        p->lexer.status = CORDES_FAIL(
            p->lexer.ctx, CORDES_ERROR_USAGE,
            "%s: the value must be a finite constant of the param's shape",
            origin);
}

static void definition(cordes_parser *p, bool is_param, int noverride,
                       override *overrides)
{
    const cordes_token name = new_name(p);
    cordes_lexer_expect(&p->lexer, "=");
    const char *at = p->lexer.token.at;
    cordes_tensor value = cordes_parser_expression(p);
    if (is_param && !is_finite_constant(p->graph, &value))
        cordes_lexer_fail(&p->lexer, at, "a param must be a finite constant%s",
                          cordes_tensor_uses(p->graph, &value)
                              ? "; 'let' names any expression"
                              : "");
    for (int k = 0; is_param && k < noverride && !p->lexer.status; k++)
        apply_override(p, &name, &overrides[k], &value);
    cordes_parser_define(p, name.text, name.length, &value);
}

/* [lo, hi], after its first bracket, which is at `at`. */
static void interval(cordes_parser *p, const char *at, int *bound)
{
    bound[0] = cordes_parser_scalar(p);
    cordes_lexer_expect(&p->lexer, ",");
    bound[1] = cordes_parser_scalar(p);
    cordes_lexer_expect(&p->lexer, "]");
    const cordes_node lo = p->graph->node[bound[0]];
    const cordes_node hi = p->graph->node[bound[1]];
    if (!isfinite(hi.value - lo.value))
        cordes_lexer_fail(&p->lexer, at, "an interval's ends must be finite");
    if (!lo.uses && !hi.uses && lo.value > hi.value)
        cordes_lexer_fail(&p->lexer, at, "the interval [%g, %g] is empty",
                          lo.value, hi.value);
}

/* {a, b, ...}, after its first brace. */
static void finite_set(cordes_parser *p, cordes_control *control)
{
    int64_t capacity = 0;
    do {
        const char *at = p->lexer.token.at;
        const cordes_tensor member = cordes_scalar(cordes_parser_scalar(p));
        if (!is_finite_constant(p->graph, &member))
            cordes_lexer_fail(&p->lexer, at,
                              "a set's members must be finite constants");
        if (control->nvalue == SET_MAX)
            cordes_lexer_fail(&p->lexer, at, "a set has at most %d members",
                              SET_MAX);
        if (!p->lexer.status)
            p->lexer.status = CORDES_RESERVE(p->lexer.ctx, control->value,
                                             capacity, control->nvalue + 1);
        if (p->lexer.status)
            return;
        control->value[control->nvalue++] =
            p->graph->node[member.entry[0]].value;
    } while (cordes_lexer_accept(&p->lexer, ","));
    cordes_lexer_expect(&p->lexer, "}");
}

static void control_statement(cordes_problem_reader *r, int sense)
{
    cordes_parser *p = &r->parser;
    cordes_problem *problem = r->problem;
    const int k = problem->ncontrol;
    const cordes_token name = new_name(p);
    cordes_lexer_expect(&p->lexer, "in");
    const char *at = p->lexer.token.at;
    cordes_tensor value = {0};
    value.is_rotation = cordes_lexer_accept(&p->lexer, "rotations");
    value.rank = value.is_rotation ? 2 : 0;
    const int size = cordes_tensor_size(p->dim, &value);
    if (value.is_rotation && p->dim != 2 && p->dim != 3)
        cordes_lexer_fail(&p->lexer, at, "rotations need 2 or 3 states, not %d",
                          p->dim);
    if (k == CORDES_CONTROL_MAX || problem->variable[k] + size > CORDES_VAR_END)
        cordes_lexer_fail(&p->lexer, name.at, "too many controls");
    if (p->lexer.status)
        return;

    cordes_control *control = &problem->control[k];
    *control = (cordes_control){
        .name = CORDES_ZEROS(p->lexer.ctx, char, name.length + 1),
        .sense = sense,
        .offset = cordes_problem_control_width(problem),
        .width = value.is_rotation && p->dim == 3 ? 3 : 1};
    if (!control->name) {
        p->lexer.status = CORDES_ERROR_MEMORY;
        return;
    }
    memcpy(control->name, name.text, (size_t)name.length);
    if (value.is_rotation) {
        control->kind = CORDES_CONTROL_ROTATION;
    } else if (cordes_lexer_accept(&p->lexer, "[")) {
        control->kind = CORDES_CONTROL_INTERVAL;
        interval(p, at, problem->bound[k]);
    } else if (cordes_lexer_accept(&p->lexer, "{")) {
        control->kind = CORDES_CONTROL_FINITE;
        finite_set(p, control);
    } else {
        cordes_lexer_fail(&p->lexer, at,
                          "expected an interval [a, b], a set {a, b, ...} or "
                          "'rotations'");
    }
    for (int i = 0; i < size; i++)
        value.entry[i] = cordes_variable(p->graph, problem->variable[k] + i);
    cordes_parser_define(p, name.text, name.length, &value);
    r->control_at[k] = name.at;
    problem->variable[k + 1] = problem->variable[k] + size;
    problem->ncontrol++;
}

static void fail_statement(cordes_lexer *lexer)
{
    const cordes_token word = lexer->token;
    cordes_nearest near = {.unknown = word.text, .length = word.length};
    if (word.kind != CORDES_TOKEN_NAME)
        cordes_lexer_fail(lexer, word.at,
                          "a statement cannot start with '%.*s'; one goes on "
                          "to the next line only inside brackets",
                          word.length, word.text);
    cordes_lexer_next(lexer);
    const bool assigns = cordes_token_is(&lexer->token, "=");
    const char *const *known = assigns ? field_name : keyword;
    for (int k = 0; k < (assigns ? CORDES_FIELDS : 4); k++)
        cordes_nearest_offer(&near, known[k], (int)strlen(known[k]));
    cordes_lexer_fail(
        lexer, word.at, "unknown statement '%.*s'%s%s", word.length, word.text,
        assigns ? " ('let' or 'param' defines a new name)" : "", near.hint);
}

/* A field's name stands for its value from here on, unless it is taken. */
static void field_statement(cordes_problem_reader *r)
{
    cordes_parser *p = &r->parser;
    cordes_token name = p->lexer.token;
    if (cordes_token_is(&name, "\xce\xbb"))
        name = (cordes_token){name.kind, name.at, "lambda", 6, 0};
    int k = 0;
    while (k < CORDES_FIELDS && !cordes_token_is(&name, field_name[k]))
        k++;
    if (k == CORDES_FIELDS) {
        fail_statement(&p->lexer);
        return;
    }
    cordes_field *field = &r->field[k];
    if (field->at)
        cordes_lexer_fail(&p->lexer, name.at, "%s is set twice", field->name);
    field->at = name.at;
    cordes_lexer_next(&p->lexer);
    cordes_lexer_expect(&p->lexer, "=");
    if (k == CORDES_FIELD_MANUFACTURED) {
        r->problem->manufactured = cordes_lexer_accept(&p->lexer, "yes");
        if (!r->problem->manufactured && !cordes_lexer_accept(&p->lexer, "no"))
            cordes_lexer_fail(&p->lexer, p->lexer.token.at,
                              "expected 'yes' or 'no'");
        return;
    }
    field->value = cordes_parser_expression(p);
    if (!cordes_parser_find(p, &name))
        cordes_parser_define(p, name.text, name.length, &field->value);
}

static int statements(cordes_problem_reader *r, int noverride,
                      override *overrides)
{
    cordes_parser *p = &r->parser;
    cordes_lexer *lexer = &p->lexer;
    for (int v = 0; v < p->dim; v++) {
        const char *name = r->problem->state_name[v];
        const cordes_tensor x = cordes_scalar(cordes_variable(p->graph, v));
        cordes_parser_define(p, name, (int)strlen(name), &x);
    }
    const cordes_tensor t =
        cordes_scalar(cordes_variable(p->graph, r->problem->var.t));
    cordes_parser_define(p, "t", 1, &t);
    for (int k = 0; k < CORDES_FIELDS; k++)
        r->field[k].name = field_name[k];
    do {
        cordes_lexer_next(lexer);
        if (lexer->status || lexer->token.kind <= CORDES_TOKEN_LINE)
            continue;
        if (cordes_lexer_accept(lexer, "param"))
            definition(p, true, noverride, overrides);
        else if (cordes_lexer_accept(lexer, "let"))
            definition(p, false, 0, NULL);
        else if (cordes_lexer_accept(lexer, "sup"))
            control_statement(r, 1);
        else if (cordes_lexer_accept(lexer, "inf"))
            control_statement(r, -1);
        else
            field_statement(r);
        if (lexer->token.kind > CORDES_TOKEN_LINE)
            cordes_lexer_unexpected(lexer, "the end of the line");
    } while (!lexer->status && lexer->token.kind != CORDES_TOKEN_END);
    return lexer->status ? lexer->status : p->graph->status;
}

int cordes_problem_parse(cordes_context *ctx, const char *name,
                         const char *bytes, int64_t size, int dim, int ndefine,
                         const char *const *define, cordes_problem **result)
{
    *result = NULL;
    if (dim < 1 || dim > CORDES_DIM_MAX)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "a problem has 1 to %d states, not %d",
                           CORDES_DIM_MAX, dim);
    if (size > FILE_MAX_BYTES)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s: a problem file has at most %d bytes", name,
                           FILE_MAX_BYTES);
    int status;
    cordes_buffer text = {0};
    cordes_problem_reader reader = {0};
    cordes_problem *problem = CORDES_ZEROS(ctx, cordes_problem, 1);
    override *overrides = CORDES_ZEROS(ctx, override, ndefine);
    CORDES_NEED(problem && overrides);
    for (int k = 0; k < ndefine; k++) {
        const cordes_assignment s = cordes_assignment_split(define[k]);
        if (!s.value)
            CORDES_TRY(CORDES_FAIL(
                ctx, CORDES_ERROR_USAGE, "%s %s: expected NAME=VALUE",
                cordes_name_option(ctx, "define").text, define[k]));
        overrides[k] =
            (override){s, {.unknown = s.name, .length = s.length}, false};
    }
    problem->name = cordes_strdup(ctx, name);
    problem->dim = dim;
    for (int v = 0; v < dim; v++)
        problem->state_name[v] = dim <= 3 ? lettered[v] : numbered[v];
    problem->var = cordes_variable_layout_for(dim);
    problem->variable[0] = problem->var.control;
    CORDES_NEED(problem->name);
    CORDES_TRY(cordes_dag_init(ctx, NULL, &problem->graph));
    CORDES_TRY(cordes_text_decode(ctx, name, bytes, size, &text));
    reader.problem = problem;
    reader.parser = (cordes_parser){
        {.ctx = ctx, .origin = name, .text = text.data, .is_file = true},
        .graph = &problem->graph,
        .dim = dim};
    CORDES_TRY(statements(&reader, ndefine, overrides));
    for (const override *o = overrides; o < overrides + ndefine; o++)
        if (!o->used)
            CORDES_TRY(CORDES_FAIL(
                ctx, CORDES_ERROR_USAGE, "%s: %s has no param '%.*s'%s",
                cordes_name_option(ctx, "define").text, name,
                o->assignment.length, o->assignment.name, o->nearest.hint));
    CORDES_TRY(cordes_problem_finish(&reader));
    problem->graph.ctx = NULL;
    *result = problem;
    problem = NULL;
done:
    cordes_problem_free(problem);
    free(reader.parser.symbol);
    free(overrides);
    cordes_buffer_clear(&text);
    return status;
}
