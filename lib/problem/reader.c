/* The pieces that statements are made of: new names, checked values, ranges and
 * sets. */
#include "problem/reader.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { SET_MAX = 100000 };

static void check_unclaimed(cordes_problem_reader *r, const cordes_token *name)
{
    const cordes_symbol *known = cordes_parser_find(&r->parser, name);
    if (known && known->at)
        CORDES_REFUSE(r, name->at, "'%s' is already defined", known->name);
    else if (known && known->used)
        CORDES_REFUSE(r, name->at,
                      "'%s' is already defined, and has been used above; "
                      "declare it before that use, or choose another name",
                      known->name);
}

cordes_token cordes_read_new_name(cordes_problem_reader *r)
{
    static const char *const keyword[] = {"param", "let", "sup",
                                          "inf",   "in",  "rotations"};
    cordes_lexer *lexer = &r->parser.lexer;
    const cordes_token name = lexer->token;
    bool reserved = cordes_parser_is_reserved(&name);
    for (int k = 0; k < CORDES_LENGTH(keyword); k++)
        reserved |= cordes_token_is(&name, keyword[k]);
    if (name.kind != CORDES_TOKEN_NAME)
        cordes_lexer_unexpected(lexer, "a name");
    else if (reserved)
        CORDES_REFUSE(r, name.at, "'%.*s' is a reserved word", name.length,
                      name.text);
    cordes_lexer_next(lexer);
    return name;
}

int cordes_read_new_names(cordes_problem_reader *r, int most, const char *what,
                          cordes_token *name)
{
    int n = 0;
    do {
        const cordes_token next = cordes_read_new_name(r);
        if (n == most)
            CORDES_REFUSE(r, next.at, "too many %s", what);
        else
            name[n++] = next;
    } while (cordes_lexer_accept(&r->parser.lexer, ","));
    return n;
}

void cordes_reader_declare(cordes_problem_reader *r, const cordes_token *name,
                           const cordes_tensor *value)
{
    check_unclaimed(r, name);
    cordes_symbol *symbol =
        value
            ? cordes_parser_define(&r->parser, name->text, name->length, value)
            : cordes_parser_define_function(&r->parser, name);
    if (symbol)
        symbol->at = name->at;
}

void cordes_reader_provide(cordes_problem_reader *r, const cordes_token *name,
                           const cordes_tensor *value)
{
    if (!cordes_parser_find(&r->parser, name))
        cordes_parser_define(&r->parser, name->text, name->length, value);
}

char *cordes_reader_copy(cordes_problem_reader *r, const char *text, int length)
{
    char *copy = CORDES_ZEROS(r->parser.lexer.ctx, char, length + 1);
    if (copy)
        memcpy(copy, text, (size_t)length);
    else
        cordes_lexer_adopt(&r->parser.lexer, CORDES_ERROR_MEMORY);
    return copy;
}

void cordes_reader_check(cordes_problem_reader *r, const char *at,
                         const char *what, const cordes_tensor *value,
                         int allowed)
{
    const cordes_problem *problem = r->problem;
    const uint64_t uses = cordes_tensor_uses(&problem->graph, value);
    for (int i = 0; i < CORDES_LENGTH(value->entry); i++)
        if (!isfinite(problem->graph.node[value->entry[i]].value))
            CORDES_REFUSE(r, at, "%s is not finite", what);
    if (uses & CORDES_DIFFERENTIALS && !(allowed & CORDES_ON_DIFFERENTIALS))
        CORDES_REFUSE(r, at,
                      "%s cannot hold dt or a noise's differential; those "
                      "belong in a state's dynamics",
                      what);
    for (int k = 0; k < problem->ncontrol; k++)
        if (uses & cordes_control_bits(problem, k) &&
            !(allowed & CORDES_ON_CONTROLS))
            CORDES_REFUSE(r, at, "%s cannot depend on the control %s", what,
                          problem->control[k].name);
    if (!(uses & CORDES_BIT(problem->var.t)))
        return;
    if (!(allowed & CORDES_ON_TIME))
        CORDES_REFUSE(r, at, "%s cannot depend on the time t", what);
    if (!r->timed_at) {
        r->timed_at = at;
        snprintf(r->timed, sizeof r->timed, "%s", what);
    }
}

int cordes_read_scalar(cordes_problem_reader *r, const char *what, int allowed)
{
    const char *at = r->parser.lexer.token.at;
    const cordes_tensor value = cordes_scalar(cordes_parser_scalar(&r->parser));
    cordes_reader_check(r, at, what, &value, allowed);
    return value.entry[0];
}

bool cordes_tensor_is_finite_constant(const cordes_dag *g,
                                      const cordes_tensor *a)
{
    for (int k = 0; k < CORDES_LENGTH(a->entry); k++)
        if (!cordes_is_constant(g, a->entry[k]) ||
            !isfinite(g->node[a->entry[k]].value))
            return false;
    return true;
}

double cordes_read_constant(cordes_problem_reader *r, const char *what)
{
    const char *at = r->parser.lexer.token.at;
    const cordes_tensor value = cordes_scalar(cordes_parser_scalar(&r->parser));
    if (!cordes_tensor_is_finite_constant(r->parser.graph, &value))
        CORDES_REFUSE(r, at, "%s must be a finite constant", what);
    return r->parser.graph->node[value.entry[0]].value;
}

bool cordes_nodes_differ(cordes_dag *g, int a, int b, int scale)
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

bool cordes_reader_at_range(const cordes_problem_reader *r)
{
    const cordes_token *token = &r->parser.lexer.token;
    return cordes_token_is(token, "[") || cordes_token_is(token, "(");
}

static void read_end(cordes_problem_reader *r, int allowed, int side,
                     cordes_range *range)
{
    cordes_lexer *lexer = &r->parser.lexer;
    const char *at = lexer->token.at;
    const bool minus = cordes_token_is(&lexer->token, "-");
    if ((minus || cordes_token_is(&lexer->token, "+")) &&
        cordes_lexer_peek(lexer, "inf"))
        cordes_lexer_next(lexer);
    if (cordes_lexer_accept(lexer, "inf")) {
        range->infinite[side] = range->open[side] = true;
        range->end[side] =
            cordes_constant(r->parser.graph, minus ? -INFINITY : INFINITY);
        if (minus == side)
            CORDES_REFUSE(r, at, "a range can only run from -inf, and to inf");
        return;
    }
    const cordes_tensor end = cordes_scalar(cordes_parser_scalar(&r->parser));
    range->end[side] = end.entry[0];
    if (!(fabs(r->parser.graph->node[end.entry[0]].value) <= DBL_MAX))
        CORDES_REFUSE(r, at,
                      "an interval's ends must be finite, or the word inf");
    cordes_reader_check(r, at, "this interval", &end, allowed);
}

cordes_range cordes_read_range(cordes_problem_reader *r, int allowed)
{
    cordes_lexer *lexer = &r->parser.lexer;
    const char *at = lexer->token.at;
    cordes_range range = {.open = {cordes_token_is(&lexer->token, "(")}};
    cordes_lexer_next(lexer);
    read_end(r, allowed, 0, &range);
    cordes_lexer_expect(lexer, ",");
    read_end(r, allowed, 1, &range);
    if (cordes_lexer_accept(lexer, ")"))
        range.open[1] = true;
    else if (!cordes_lexer_accept(lexer, "]"))
        cordes_lexer_unexpected(lexer, "']' or ')'");
    const cordes_node lo = r->parser.graph->node[range.end[0]];
    const cordes_node hi = r->parser.graph->node[range.end[1]];
    if (!range.infinite[0] && !range.infinite[1] &&
        !isfinite(hi.value - lo.value))
        CORDES_REFUSE(r, at, "an interval's width must be finite");
    if (!lo.uses && !hi.uses &&
        (lo.value > hi.value ||
         (lo.value == hi.value && (range.open[0] || range.open[1]))))
        CORDES_REFUSE(
            r, at,
            "the interval %c%g, %g%c is empty; its lower end comes first",
            range.open[0] ? '(' : '[', lo.value, hi.value,
            range.open[1] ? ')' : ']');
    return range;
}

cordes_set cordes_read_set(cordes_problem_reader *r)
{
    cordes_parser *p = &r->parser;
    cordes_set set = {0};
    int64_t capacity = 0, used = 0;
    cordes_lexer_expect(&p->lexer, "{");
    do {
        const char *at = p->lexer.token.at;
        const cordes_tensor member = cordes_parser_expression(p);
        const int size = cordes_tensor_size(&member);
        if (!set.count)
            set.first = member;
        if (!cordes_tensor_is_finite_constant(p->graph, &member))
            CORDES_REFUSE(r, at, "a set's members must be finite constants");
        if (!cordes_tensor_same_shape(&member, &set.first))
            CORDES_REFUSE(r, at, "this member is %s, but the first is %s",
                          cordes_tensor_shape(&member, true).text,
                          cordes_tensor_shape(&set.first, true).text);
        if (set.count == SET_MAX)
            CORDES_REFUSE(r, at, "a set has at most %d members", SET_MAX);
        if (!p->lexer.status)
            cordes_lexer_adopt(
                &p->lexer,
                CORDES_RESERVE(p->lexer.ctx, set.value, capacity, used + size));
        if (p->lexer.status)
            break;
        for (int k = 0; k < size; k++)
            set.value[used++] = p->graph->node[member.entry[k]].value;
        set.count++;
    } while (cordes_lexer_accept(&p->lexer, ","));
    cordes_lexer_expect(&p->lexer, "}");
    return set;
}
