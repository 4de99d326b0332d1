/* A problem file, statement by statement.  Those of this file are
 *
 *     param NAME = EXPR      let NAME[(ARG, ...)] = EXPR      FIELD = EXPR
 *
 * and problem/reader.h lists the files that read the others. */
#include "base/text.h"
#include "problem/reader.h"

#include <stdio.h>
#include <string.h>

enum { FILE_MAX_BYTES = 1 << 24 };

static const struct {
    const char *name;
    int field;
    bool negated;
} field_names[] = {
    {"a", CORDES_FIELD_A, false},
    {"b", CORDES_FIELD_B, false},
    {"c", CORDES_FIELD_C, false},
    {"discount", CORDES_FIELD_C, false},
    {"f", CORDES_FIELD_F, false},
    {"reward", CORDES_FIELD_F, true},
    {"cost", CORDES_FIELD_F, true},
    {"g", CORDES_FIELD_G, false},
    {"exact", CORDES_FIELD_EXACT, false},
    {"initial", CORDES_FIELD_INITIAL, false},
    {"terminal", CORDES_FIELD_TERMINAL, false},
    {"domain", CORDES_FIELD_DOMAIN, false},
    {"T", CORDES_FIELD_T, false},
    {"lambda", CORDES_FIELD_LAMBDA, false},
    {"manufactured", CORDES_FIELD_MANUFACTURED, false},
    {"ergodic", CORDES_FIELD_ERGODIC, false},
    {"dates", CORDES_FIELD_DATES, false},
};

/* The first words of the other statements. */
enum {
    PARAM,
    LET,
    SUP,
    INF,
    STATE,
    RATES,
    NOISE,
    CORR,
    BOUNDARY,
    MAX,
    MIN,
    KEYWORDS
};
static const char *const keyword[KEYWORDS] = {
    "param", "let",  "sup",      "inf", "state", "rates",
    "noise", "corr", "boundary", "max", "min"};

/* An override NAME=VALUE of a param, and what is known of it. */
typedef struct {
    cordes_assignment assignment;
    cordes_nearest nearest; /* among the params */
    bool used;
} override;

/* Text that is not decoded may have the micro sign for the letter mu. */
static bool is_spelling_of(const char *text, int length,
                           const cordes_token *name)
{
    int k = 0;
    while (length == name->length && k < length)
        if (!strncmp(text + k, "\xc2\xb5", 2) &&
            !strncmp(name->text + k, "\xce\xbc", 2))
            k += 2;
        else if (text[k] == name->text[k])
            k++;
        else
            return false;
    return length == name->length;
}

/* Replace a param's value by that of an override, if the names agree. */
static void apply_override(cordes_parser *p, const cordes_token *name,
                           override *o, cordes_tensor *value)
{
    char origin[136];
    const cordes_tensor shape = *value;
    cordes_nearest_offer(&o->nearest, name->text, name->length);
    if (!is_spelling_of(o->assignment.name, o->assignment.length, name))
        return;
    o->used = true;
    snprintf(origin, sizeof origin, "%s %.*s",
             cordes_name_option(p->lexer.ctx, "define").text, name->length,
             name->text);
    if (!cordes_parser_option(p, origin, o->assignment.value, value) &&
        (!cordes_tensor_same_shape(value, &shape) ||
         !cordes_tensor_is_finite_constant(p->graph, value)))
        p->lexer.status = CORDES_FAIL(
            p->lexer.ctx, CORDES_ERROR_USAGE,
            "%s: the value must be a finite constant of the param's shape",
            origin);
}

static void definition(cordes_problem_reader *r, bool is_param, int noverride,
                       override *overrides)
{
    cordes_parser *p = &r->parser;
    const cordes_token name = cordes_read_new_name(r);
    if (!is_param && cordes_token_is(&p->lexer.token, "(")) {
        cordes_reader_declare(r, &name, NULL);
        return;
    }
    cordes_lexer_expect(&p->lexer, "=");
    const char *at = p->lexer.token.at;
    cordes_tensor value = cordes_parser_expression(p);
    if (is_param && !cordes_tensor_is_finite_constant(p->graph, &value))
        CORDES_REFUSE(r, at, "a param must be a finite constant%s",
                      cordes_tensor_uses(p->graph, &value)
                          ? "; 'let' names any expression"
                          : "");
    for (int k = 0; is_param && k < noverride && !p->lexer.status; k++)
        apply_override(p, &name, &overrides[k], &value);
    cordes_reader_declare(r, &name, &value);
}

/* Refuse a statement that is the equation itself, or gives u. */
static void refuse_equation(cordes_problem_reader *r)
{
    cordes_context quiet = {0};
    cordes_lexer ahead = r->parser.lexer;
    const char *at = ahead.token.at;
    ahead.ctx = &quiet;
    if (cordes_token_is(&ahead.token, "u") &&
        (cordes_lexer_peek(&ahead, "=") || cordes_lexer_peek(&ahead, "(")))
        CORDES_REFUSE(r, at,
                      "u is the unknown; 'g = ...' gives its boundary value, "
                      "and 'initial' or 'terminal' its value in time");
    bool has_u = false;
    for (; ahead.token.kind > CORDES_TOKEN_LINE &&
           !cordes_token_is(&ahead.token, "=");
         cordes_lexer_next(&ahead))
        has_u |=
            cordes_token_is(&ahead.token, "u") ||
            cordes_token_is(&ahead.token, "\xce\x94u") ||
            (ahead.token.length > 2 && !strncmp(ahead.token.text, "u_", 2));
    if (has_u && cordes_token_is(&ahead.token, "="))
        CORDES_REFUSE(
            r, at,
            "the equation is not written out: give a line for each coefficient "
            "of a:D2u + b.grad u - c*u - f = 0, so that -Laplace(u) = 1 is 'a "
            "= 1' and 'f = -1'");
}

static void fail_statement(cordes_problem_reader *r)
{
    const cordes_token word = r->parser.lexer.token;
    const bool assigns = cordes_lexer_peek(&r->parser.lexer, "=");
    cordes_nearest near = {
        .unknown = word.text, .length = word.length, .rule = CORDES_SURE_SLIP};
    if (word.kind != CORDES_TOKEN_NAME)
        CORDES_REFUSE(
            r, word.at,
            "a statement cannot start with '%.*s'; one goes on to "
            "the next line only inside brackets, or after an operator",
            word.length, word.text);
    if (assigns && cordes_token_is(&word, "stop"))
        CORDES_REFUSE(r, word.at,
                      "say who may stop: 'sup stop = ...' to get the most, or "
                      "'inf stop = ...' to pay the least");
    for (int k = 0; !assigns && k < KEYWORDS; k++)
        cordes_nearest_offer(&near, keyword[k], (int)strlen(keyword[k]));
    for (int k = 0; assigns && k < CORDES_LENGTH(field_names); k++)
        cordes_nearest_offer(&near, field_names[k].name,
                             (int)strlen(field_names[k].name));
    for (int k = 0; assigns && k < r->problem->dim && r->state[k].at; k++) {
        char name[CORDES_NAME_BYTES + 2];
        snprintf(name, sizeof name, "d%s", r->problem->state[k].name);
        cordes_nearest_offer(&near, name, (int)strlen(name));
    }
    const char *remedy = !assigns ? ""
                         : *word.text == 'd'
                             ? " (dNAME needs a line 'state NAME' above; 'let' "
                               "or 'param' defines a new name)"
                             : " ('let' or 'param' defines a new name)";
    CORDES_REFUSE(r, word.at, "unknown statement '%.*s'%s%s", word.length,
                  word.text, remedy, near.hint);
}

static bool is_first_edition(const char *field)
{
    static const char *const name[] = {"a", "b",      "c",           "f",
                                       "g", "exact",  "initial",     "terminal",
                                       "T", "lambda", "manufactured"};
    for (int k = 0; k < CORDES_LENGTH(name); k++)
        if (!strcmp(field, name[k]))
            return true;
    return false;
}

/* Read "WORD = VALUE" into field k, which messages will call `name`. */
static void set_field(cordes_problem_reader *r, int k, const char *name)
{
    cordes_lexer *lexer = &r->parser.lexer;
    cordes_field *field = &r->field[k];
    const char *at = lexer->token.at;
    if (field->at && !strcmp(field->name, name))
        CORDES_REFUSE(r, at, "%s is set twice", name);
    else if (field->at)
        CORDES_REFUSE(r, at,
                      "%s and %s set the same term; give only one of them",
                      name, field->name);
    *field = (cordes_field){name, .at = at};
    r->parser.extended |= !is_first_edition(name);
    cordes_lexer_next(lexer);
    if (cordes_token_is(&lexer->token, "("))
        CORDES_REFUSE(r, lexer->token.at,
                      "%s takes no arguments; write '%s = ...', in the states",
                      name, name);
    cordes_lexer_expect(lexer, "=");
    r->parser.extended |= k >= CORDES_FIELD_MANUFACTURED &&
                          (cordes_token_is(&lexer->token, "true") ||
                           cordes_token_is(&lexer->token, "false"));
    if (k < CORDES_FIELD_MANUFACTURED)
        field->value = cordes_parser_expression(&r->parser);
    else if (k == CORDES_FIELD_DATES)
        cordes_read_dates(r);
    else if (cordes_lexer_accept(lexer, "yes") ||
             cordes_lexer_accept(lexer, "true"))
        field->value = cordes_scalar(CORDES_ONE);
    else if (!cordes_lexer_accept(lexer, "no") &&
             !cordes_lexer_accept(lexer, "false"))
        CORDES_REFUSE(r, lexer->token.at,
                      "expected 'yes' or 'no', without quotation marks");
}

/* A field's name stands for its value from here on, unless it is taken. */
static void assignment(cordes_problem_reader *r)
{
    refuse_equation(r);
    cordes_token name = r->parser.lexer.token;
    if (cordes_token_is(&name, "\xce\xbb"))
        name = (cordes_token){name.kind, name.at, "lambda", 6, 0};
    for (int k = 0; k < CORDES_LENGTH(field_names); k++) {
        if (!cordes_token_is(&name, field_names[k].name))
            continue;
        cordes_tensor *value = &r->field[field_names[k].field].value;
        set_field(r, field_names[k].field, field_names[k].name);
        if (field_names[k].field < CORDES_FIELD_MANUFACTURED)
            cordes_reader_provide(r, &name, value);
        if (field_names[k].negated)
            value->entry[0] = cordes_apply(r->parser.graph, CORDES_OP_NEG,
                                           value->entry[0], 0, 0);
        return;
    }
    if (!cordes_read_dynamics(r))
        fail_statement(r);
}

/* What follows `sup` or `inf`: controls, or the right to stop. */
static void choice(cordes_problem_reader *r, int sense)
{
    const cordes_lexer *lexer = &r->parser.lexer;
    if (!cordes_token_is(&lexer->token, "stop") ||
        !cordes_lexer_peek(lexer, "="))
        cordes_read_controls(r, sense);
    else if (sense > 0)
        set_field(r, CORDES_FIELD_SUP_STOP, "sup stop");
    else
        set_field(r, CORDES_FIELD_INF_STOP, "inf stop");
}

static void statement(cordes_problem_reader *r, int noverride,
                      override *overrides)
{
    int word = 0;
    while (word < KEYWORDS &&
           !cordes_lexer_accept(&r->parser.lexer, keyword[word]))
        word++;
    r->parser.extended |= word >= STATE && word < KEYWORDS;
    switch (word) {
    case PARAM:
    case LET:
        definition(r, word == PARAM, noverride, overrides);
        break;
    case SUP:
    case INF:
    case MAX:
    case MIN:
        choice(r, word == SUP || word == MAX ? 1 : -1);
        break;
    case STATE:
        cordes_read_states(r);
        break;
    case RATES:
        cordes_read_rates(r);
        break;
    case NOISE:
        cordes_read_noises(r);
        break;
    case CORR:
        cordes_read_correlation(r);
        break;
    case BOUNDARY:
        cordes_read_boundary(r);
        break;
    default:
        assignment(r);
    }
}

static int statements(cordes_problem_reader *r, int noverride,
                      override *overrides)
{
    cordes_dag *g = r->parser.graph;
    cordes_lexer *lexer = &r->parser.lexer;
    const cordes_tensor t =
        cordes_scalar(cordes_variable(g, r->problem->var.t));
    const cordes_tensor dt = cordes_scalar(cordes_differential(g, 0));
    cordes_reader_declare(
        r, &(cordes_token){.at = lexer->text, .text = "t", .length = 1}, &t);
    cordes_reader_provide(r, &(cordes_token){.text = "dt", .length = 2}, &dt);
    do {
        cordes_lexer_next(lexer);
        if (lexer->status || lexer->token.kind <= CORDES_TOKEN_LINE)
            continue;
        statement(r, noverride, overrides);
        cordes_lexer_adopt(lexer, g->status);
        if (lexer->token.kind > CORDES_TOKEN_LINE)
            cordes_lexer_unexpected(lexer, "the end of the line");
    } while (!lexer->status && lexer->token.kind != CORDES_TOKEN_END);
    return lexer->status ? lexer->status : g->status;
}

/* Whether a name is that of a field which no statement sets. */
static bool is_unset_field(const cordes_problem_reader *r, const char *name)
{
    for (int k = 0; k < CORDES_LENGTH(field_names); k++)
        if (!strcmp(name, field_names[k].name))
            return !r->field[field_names[k].field].at;
    return false;
}

/* A state, and the time, matter even if no expression names them.  Without
 * `state` lines, only a name that looks like a field's gets a warning. */
static void warn_of_unused(const cordes_problem_reader *r)
{
    const cordes_parser *p = &r->parser;
    for (int k = 0, warned = 0; k < p->nsymbol && warned < 20; k++) {
        const cordes_symbol *s = &p->symbol[k];
        const cordes_token name = {.text = s->name,
                                   .length = (int)strlen(s->name)};
        if (s->used || !s->at || s->at == p->lexer.text ||
            cordes_reader_find_state(r, &name) >= 0)
            continue;
        const bool field = is_unset_field(r, s->name);
        if (!field && !r->problem->declares_states)
            continue;
        const int line = cordes_lexer_line(&p->lexer, s->at);
        if (field)
            cordes_log(p->lexer.ctx, CORDES_LOG_WARNING,
                       "%s:%d: '%s' is defined and never used: 'let' and "
                       "'param' set no field; write '%s = ...' for that",
                       p->lexer.origin, line, s->name, s->name);
        else
            cordes_log(p->lexer.ctx, CORDES_LOG_WARNING,
                       "%s:%d: '%s' is defined and never used", p->lexer.origin,
                       line, s->name);
        warned++;
    }
}

static int edition(const cordes_problem_reader *r)
{
    const cordes_symbol *dt = cordes_parser_find(
        &r->parser, &(cordes_token){.text = "dt", .length = 2});
    return 1 + (r->parser.extended || r->parser.lexer.extended ||
                r->problem->has_dynamics || (dt && dt->used && !dt->at));
}

static int read_observables(cordes_context *ctx, cordes_problem_reader *r,
                            cordes_observables *list)
{
    const cordes_dag *g = r->parser.graph;
    for (int k = 0; list && k < list->count; k++) {
        cordes_tensor value;
        if (cordes_parser_option(&r->parser, list->origin, list->text[k],
                                 &value) ||
            g->status)
            return ctx->status;
        list->root[k] = *value.entry;
        if (value.rank || g->node[*value.entry].uses & CORDES_DIFFERENTIALS)
            return CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT,
                "%s: '%.200s' must be a scalar, without differentials",
                list->origin, list->text[k]);
    }
    return CORDES_OK;
}

int cordes_problem_parse(cordes_context *ctx, const char *name,
                         const char *bytes, int64_t size, int dim, int ndefine,
                         const char *const *define, cordes_problem **result)
{
    return cordes_problem_parse_with(ctx, name, bytes, size, dim, ndefine,
                                     define, NULL, result);
}

int cordes_problem_parse_with(cordes_context *ctx, const char *name,
                              const char *bytes, int64_t size, int dim,
                              int ndefine, const char *const *define,
                              cordes_observables *observables,
                              cordes_problem **result)
{
    *result = NULL;
    if (dim < 0 || dim > CORDES_DIM_MAX)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "a problem has 1 to %d states, not %d",
                           CORDES_DIM_MAX, dim);
    if (size > FILE_MAX_BYTES)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s: a problem file has at most %d bytes", name,
                           FILE_MAX_BYTES);
    int status;
    cordes_buffer text = {0};
    cordes_problem_reader *reader = CORDES_ZEROS(ctx, cordes_problem_reader, 1);
    cordes_problem *problem = CORDES_ZEROS(ctx, cordes_problem, 1);
    override *overrides = CORDES_ZEROS(ctx, override, ndefine);
    CORDES_NEED(reader && problem && overrides);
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
    CORDES_NEED(problem->name);
    CORDES_TRY(cordes_dag_init(ctx, NULL, &problem->graph));
    CORDES_TRY(cordes_text_decode(ctx, name, bytes, size, &text));
    reader->problem = problem;
    reader->parser = (cordes_parser){
        {.ctx = ctx, .origin = name, .text = text.data, .is_file = true},
        .graph = &problem->graph};
    CORDES_TRY(cordes_survey_states(reader, dim));
    CORDES_TRY(statements(reader, ndefine, overrides));
    for (const override *o = overrides; o < overrides + ndefine; o++)
        if (!o->used)
            CORDES_TRY(CORDES_FAIL(
                ctx, CORDES_ERROR_USAGE, "%s: %s has no param '%.*s'%s",
                cordes_name_option(ctx, "define").text, name,
                o->assignment.length, o->assignment.name, o->nearest.hint));
    CORDES_TRY(cordes_problem_finish(reader));
    warn_of_unused(reader);
    problem->edition = edition(reader);
    CORDES_TRY(read_observables(ctx, reader, observables));
    problem->graph.ctx = NULL;
    *result = problem;
    problem = NULL;
done:
    cordes_problem_free(problem);
    if (reader)
        free(reader->parser.symbol);
    free(reader);
    free(overrides);
    cordes_buffer_clear(&text);
    return status;
}
