/* Precedence climbing.  From the loosest binding to the tightest:
 *
 *     or    and    not    < <= > >= == !=    + -    * /    unary + -    ^
 *
 * The power groups to the right, and 0 < x < 1 means 0 < x and x < 1. */
#include "base/text.h"
#include "expr/parser_private.h"

#include <math.h>
#include <string.h>

enum { OR = 1, AND, NOT, COMPARISON, SUM, PRODUCT, SIGN, POWER };

typedef struct {
    const char *name;
    int level;
    cordes_op op;
    bool swap, negate; /* swap the operands; negate the result */
} infix;

static const infix operators[] = {
    {"or", OR, CORDES_OP_IF, false, false},
    {"and", AND, CORDES_OP_IF, false, false},
    {"<", COMPARISON, CORDES_OP_LT, false, false},
    {"<=", COMPARISON, CORDES_OP_LE, false, false},
    {">", COMPARISON, CORDES_OP_LT, true, false},
    {">=", COMPARISON, CORDES_OP_LE, true, false},
    {"==", COMPARISON, CORDES_OP_EQ, false, false},
    {"!=", COMPARISON, CORDES_OP_EQ, false, true},
    {"+", SUM, CORDES_OP_ADD, false, false},
    {"-", SUM, CORDES_OP_SUB, false, false},
    {"*", PRODUCT, CORDES_OP_MUL, false, false},
    {"/", PRODUCT, CORDES_OP_DIV, false, false},
    {"^", POWER, CORDES_OP_POW, false, false},
};

static cordes_tensor parse_expression(cordes_parser *p, int level);

static const infix *find_operator(const cordes_token *token)
{
    for (int k = 0; k < CORDES_LENGTH(operators); k++)
        if (cordes_token_is(token, operators[k].name))
            return &operators[k];
    return NULL;
}

bool cordes_parser_is_reserved(const cordes_token *name)
{
    return cordes_function_is_reserved(name) || find_operator(name) ||
           cordes_token_is(name, "not") || cordes_token_is(name, "pi");
}

int cordes_parser_scalar_of(cordes_parser *p, const char *at,
                            const cordes_tensor *a)
{
    if (a->rank)
        CORDES_MISFIT(p, at, "expected a scalar, found %s",
                      cordes_tensor_shape(a, false).text);
    return a->entry[0];
}

/* [a, b; c, d]: the rows after the first semicolon, below the row `a`. */
static void further_rows(cordes_parser *p, const char *at, cordes_tensor *a)
{
    *a = cordes_tensor_transpose(a);
    do {
        int n = 0;
        do {
            const int entry = cordes_parser_scalar(p);
            if (a->rows < CORDES_DIM_MAX && n < a->columns)
                a->entry[a->rows * a->columns + n] = entry;
            n++;
        } while (cordes_lexer_accept(&p->lexer, ","));
        if (n != a->columns || a->rows == CORDES_DIM_MAX)
            cordes_lexer_fail(&p->lexer, at,
                              "a matrix has at most %d rows, all of one length",
                              CORDES_DIM_MAX);
        else
            a->rows++;
    } while (cordes_lexer_accept(&p->lexer, ";"));
    if (a->columns == 1)
        a->rank = 1;
}

/* [a, b] or [[a, b], [c, d]], after the first bracket, which is at `at`. */
static cordes_tensor list(cordes_parser *p, const char *at)
{
    cordes_tensor a = {0}, first = {0};
    bool fits = true;
    int n = 0;
    do {
        const char *start = p->lexer.token.at;
        const cordes_tensor item = parse_expression(p, OR);
        const int size = cordes_tensor_size(&item);
        if (!n && item.rank < 2)
            first = item;
        if (!cordes_tensor_same_shape(&item, &first)) {
            const bool sized = item.rank == first.rank;
            CORDES_MISFIT(p, start, "expected %s, found %s",
                          cordes_tensor_shape(&first, sized).text,
                          cordes_tensor_shape(&item, sized).text);
            fits = false;
        }
        for (int k = 0; fits && k < size && n < CORDES_DIM_MAX; k++)
            a.entry[n * size + k] = item.entry[k];
        n++;
    } while (cordes_lexer_accept(&p->lexer, ","));
    if (n > CORDES_DIM_MAX)
        cordes_lexer_fail(&p->lexer, at, "a list has at most %d %s, not %d",
                          CORDES_DIM_MAX, first.rank ? "rows" : "entries", n);
    p->extended |= n != p->dim;
    a.rank = first.rank + 1;
    a.rows = n;
    a.columns = cordes_tensor_size(&first);
    if (a.rank == 1 && cordes_lexer_accept(&p->lexer, ";"))
        further_rows(p, at, &a);
    cordes_lexer_expect(&p->lexer, "]");
    return p->lexer.status || !fits ? cordes_scalar(CORDES_ZERO) : a;
}

/* Read an index, and take that entry of a vector or that row of a matrix.  An
 * index that varies gives a NaN wherever it is out of range. */
static cordes_tensor subscript(cordes_parser *p, const cordes_tensor *a)
{
    cordes_dag *g = p->graph;
    const char *at = p->lexer.token.at;
    const int index = cordes_parser_scalar(p);
    const cordes_node i = g->node[index];
    cordes_tensor part = {0};
    p->extended = true;
    if (!a->rank) {
        CORDES_MISFIT(p, at, "a scalar takes no index");
        return part;
    }
    if (!i.uses &&
        !(i.value >= 1 && i.value <= a->rows && i.value == floor(i.value)))
        CORDES_MISFIT(p, at,
                      "the index must be a whole number from 1 to %d, not %g",
                      a->rows, i.value);
    if (a->rank == 2)
        part = cordes_tensor_vector(a->columns);
    for (int j = 0; j < a->columns; j++) {
        part.entry[j] = CORDES_NUM(NAN);
        for (int k = 0; k < a->rows; k++)
            part.entry[j] =
                CORDES_IF(CORDES_OP2(EQ, index, CORDES_NUM(k + 1)),
                          a->entry[k * a->columns + j], part.entry[j]);
    }
    return part;
}

/* What a name stands for, with its arguments if it is a function. */
static cordes_tensor named(cordes_parser *p)
{
    const cordes_token name = p->lexer.token;
    cordes_lexer_next(&p->lexer);
    const bool called = cordes_token_is(&p->lexer.token, "(");
    const cordes_symbol *symbol = cordes_parser_use(p, &name);
    if (symbol && symbol->narg)
        return cordes_parser_call_defined(p, &name, symbol);
    if (cordes_function_exists(&name) && (called || !symbol))
        return cordes_parser_call_builtin(p, &name);
    if (symbol)
        return symbol->value;
    cordes_parser_fail_unknown(p, &name, called);
    return cordes_scalar(CORDES_ZERO);
}

static int negation(cordes_dag *g, int a)
{
    return CORDES_OP2(EQ, a, CORDES_ZERO);
}

/* Read any indices, typeset exponents and signs of transposition. */
static void postfixes(cordes_parser *p, cordes_tensor *a)
{
    cordes_dag *g = p->graph;
    cordes_lexer *lexer = &p->lexer;
    for (;;) {
        const cordes_token token = lexer->token;
        if (p->dim && cordes_lexer_accept(lexer, "[")) {
            do
                *a = subscript(p, a);
            while (cordes_lexer_accept(lexer, ","));
            cordes_lexer_expect(lexer, "]");
        } else if (token.kind == CORDES_TOKEN_EXPONENT) {
            cordes_lexer_next(lexer);
            *a = cordes_scalar(
                CORDES_OP2(POW, cordes_parser_scalar_of(p, token.at, a),
                           CORDES_NUM(token.number)));
        } else if (cordes_token_is(&token, "'") ||
                   (a->rank && cordes_token_is(&token, "^") &&
                    cordes_lexer_peek(lexer, "T"))) {
            if (!a->rank)
                CORDES_MISFIT(p, token.at,
                              "a prime transposes a matrix or a vector, and "
                              "this is a scalar; write a derivative out");
            if (cordes_lexer_accept(lexer, "^"))
                p->extended = true;
            cordes_lexer_next(lexer);
            *a = cordes_tensor_transpose(a);
        } else {
            return;
        }
    }
}

/* An operand, with the prefix operators before it. */
static cordes_tensor operand(cordes_parser *p)
{
    cordes_dag *g = p->graph;
    cordes_lexer *lexer = &p->lexer;
    const cordes_token token = lexer->token;
    cordes_tensor a = {0};
    if (cordes_lexer_accept(lexer, "(")) {
        a = parse_expression(p, OR);
        cordes_lexer_expect(lexer, ")");
    } else if (cordes_token_is(&lexer->previous, "^") &&
               cordes_lexer_accept(lexer, "{")) {
        a = parse_expression(p, OR);
        cordes_lexer_expect(lexer, "}");
        p->extended = true;
    } else if (cordes_lexer_accept(lexer, CORDES_ROOT_SIGN)) {
        a = parse_expression(p, SIGN);
        a = cordes_scalar(
            CORDES_OP1(SQRT, cordes_parser_scalar_of(p, token.at, &a)));
    } else if (p->dim && cordes_lexer_accept(lexer, "[")) {
        a = list(p, token.at);
    } else if (cordes_lexer_accept(lexer, "+")) {
        a = parse_expression(p, SIGN);
    } else if (cordes_lexer_accept(lexer, "-")) {
        const cordes_tensor minus = cordes_scalar(CORDES_NUM(-1));
        a = parse_expression(p, SIGN);
        cordes_tensor_apply(g, CORDES_OP_MUL, &a, &minus);
    } else if (cordes_lexer_accept(lexer, "not")) {
        a = parse_expression(p, NOT);
        a = cordes_scalar(
            negation(g, cordes_parser_scalar_of(p, token.at, &a)));
    } else if (cordes_lexer_accept(lexer, "pi")) {
        a.entry[0] = CORDES_NUM(M_PI);
    } else if (token.kind == CORDES_TOKEN_NUMBER) {
        cordes_lexer_next(lexer);
        a.entry[0] = CORDES_NUM(token.number);
    } else if (token.kind == CORDES_TOKEN_NAME) {
        a = named(p);
    } else {
        cordes_lexer_unexpected(lexer, "a value");
    }
    postfixes(p, &a);
    return a;
}

/* A comparison, `and` or `or`.  The last two short-circuit: they ignore b where
 * a decides the result. */
static int logic(cordes_dag *g, const infix *o, int a, int b)
{
    if (o->level == OR)
        return CORDES_IF(a, CORDES_ONE, negation(g, negation(g, b)));
    if (o->level == AND)
        return CORDES_IF(a, negation(g, negation(g, b)), CORDES_ZERO);
    const int c = cordes_apply(g, o->op, o->swap ? b : a, o->swap ? a : b, 0);
    return o->negate ? negation(g, c) : c;
}

static void fail_shapes(cordes_parser *p, const char *at, const infix *o,
                        const cordes_tensor *a, const cordes_tensor *b)
{
    const bool sized = a->rank && b->rank;
    CORDES_MISFIT(
        p, at, "'%s' cannot join %s and %s%s", o->name,
        cordes_tensor_shape(a, sized).text, cordes_tensor_shape(b, sized).text,
        o->level == SUM && a->rank + b->rank == 2 && !sized
            ? "; multiply the scalar by the identity, I"
        : o->level >= PRODUCT && a->rank == 1 && o->op != CORDES_OP_DIV
            ? "; dot(v, w) is the inner product"
            : "");
}

/* An expression whose operators bind at least as tightly as `level`. */
static cordes_tensor parse_expression(cordes_parser *p, int level)
{
    cordes_dag *g = p->graph;
    if (++p->depth > CORDES_DEPTH_MAX)
        cordes_lexer_fail(&p->lexer, p->lexer.token.at,
                          "the expression is nested more than %d deep",
                          CORDES_DEPTH_MAX);
    cordes_tensor a = operand(p);
    int compared = -1; /* the right side of a comparison just read */
    for (const infix *o;
         (o = find_operator(&p->lexer.token)) && o->level >= level;) {
        const char *at = p->lexer.token.at;
        cordes_lexer_next(&p->lexer);
        const cordes_tensor b =
            parse_expression(p, o->level == POWER ? SIGN : o->level + 1);
        if (o->level <= COMPARISON) {
            const int left = cordes_parser_scalar_of(p, at, &a),
                      right = cordes_parser_scalar_of(p, at, &b);
            a = cordes_scalar(
                o->level == COMPARISON && compared >= 0
                    ? CORDES_IF(left, logic(g, o, compared, right), CORDES_ZERO)
                    : logic(g, o, left, right));
        } else if (*at == '.' && a.rank && b.rank) {
            CORDES_MISFIT(
                p, at,
                "there is no product entry by entry; write the entries out");
        } else if (!cordes_tensor_apply(g, o->op, &a, &b)) {
            fail_shapes(p, at, o, &a, &b);
        }
        compared = o->level == COMPARISON ? b.entry[0] : -1;
        cordes_lexer_adopt(&p->lexer, g->status);
    }
    cordes_lexer_adopt(&p->lexer, g->status);
    p->extended |= p->lexer.extended;
    p->depth--;
    return a;
}

cordes_tensor cordes_parser_expression(cordes_parser *p)
{
    return parse_expression(p, OR);
}

int cordes_parser_scalar(cordes_parser *p)
{
    const char *at = p->lexer.token.at;
    const cordes_tensor a = parse_expression(p, OR);
    return cordes_parser_scalar_of(p, at, &a);
}

int cordes_parser_option(cordes_parser *p, const char *origin, const char *text,
                         cordes_tensor *value)
{
    const cordes_lexer outer = p->lexer;
    cordes_buffer plain = {0};
    int status = outer.status;
    if (!status)
        status = cordes_text_decode(outer.ctx, origin, text,
                                    (int64_t)strlen(text), &plain);
    if (!status) {
        p->lexer = (cordes_lexer){
            .ctx = outer.ctx, .origin = origin, .text = plain.data};
        cordes_lexer_next(&p->lexer);
        *value = parse_expression(p, OR);
        if (p->lexer.token.kind != CORDES_TOKEN_END)
            cordes_lexer_unexpected(&p->lexer, "the end of the expression");
        status = p->lexer.status;
        p->lexer = outer;
    }
    cordes_buffer_clear(&plain);
    cordes_lexer_adopt(&p->lexer, status);
    return status;
}
