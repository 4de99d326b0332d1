/* Precedence climbing.  From the loosest binding to the tightest:
 *
 *     or    and    not    < <= > >= == !=    + -    * /    unary + -    ^
 *
 * The power groups to the right, and 0 < x < 1 means 0 < x and x < 1. */
#include "expr/parser.h"

#include "base/intern.h"
#include "base/text.h"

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

static const struct {
    const char *name;
    cordes_op op;
} functions[] = {
    {"sin", CORDES_OP_SIN},     {"cos", CORDES_OP_COS},
    {"tan", CORDES_OP_TAN},     {"asin", CORDES_OP_ASIN},
    {"acos", CORDES_OP_ACOS},   {"atan", CORDES_OP_ATAN},
    {"atan2", CORDES_OP_ATAN2}, {"sinh", CORDES_OP_SINH},
    {"cosh", CORDES_OP_COSH},   {"tanh", CORDES_OP_TANH},
    {"erf", CORDES_OP_ERF},     {"exp", CORDES_OP_EXP},
    {"log", CORDES_OP_LOG},     {"sqrt", CORDES_OP_SQRT},
    {"abs", CORDES_OP_ABS},     {"sign", CORDES_OP_SIGN},
    {"floor", CORDES_OP_FLOOR}, {"min", CORDES_OP_MIN},
    {"max", CORDES_OP_MAX},     {"if", CORDES_OP_IF},
    {"rotate", CORDES_OP_MUL},
};

static const char *const rank_name[] = {"a scalar", "a vector", "a matrix"};

static cordes_tensor parse_expression(cordes_parser *p, int level);

static int find_function(const cordes_token *name)
{
    for (int k = 0; k < CORDES_LENGTH(functions); k++)
        if (cordes_token_is(name, functions[k].name))
            return k;
    return -1;
}

static const infix *find_operator(const cordes_token *token)
{
    for (int k = 0; k < CORDES_LENGTH(operators); k++)
        if (cordes_token_is(token, operators[k].name))
            return &operators[k];
    return NULL;
}

bool cordes_parser_is_reserved(const cordes_token *name)
{
    return find_function(name) >= 0 || find_operator(name) ||
           cordes_token_is(name, "not") || cordes_token_is(name, "pi");
}

/* Copy into the lexer a failure that has been recorded elsewhere. */
static void propagate_status(cordes_parser *p, int status)
{
    if (!status || p->lexer.status)
        return;
    p->lexer.status = status;
    p->lexer.token = (cordes_token){.at = p->lexer.text, .text = ""};
}

static uint64_t bucket_of(const char *name, int length)
{
    uint64_t hash = 0;
    for (int k = 0; k < length; k++)
        hash = cordes_hash(hash, (unsigned char)name[k]);
    return hash % CORDES_BUCKETS;
}

void cordes_parser_define(cordes_parser *p, const char *name, int length,
                          const cordes_tensor *value)
{
    if (p->nsymbol == CORDES_NAME_MAX)
        cordes_lexer_fail(&p->lexer, name, "more than %d names",
                          CORDES_NAME_MAX);
    propagate_status(p, CORDES_RESERVE(p->lexer.ctx, p->symbol, p->capacity,
                                       p->nsymbol + 1));
    if (p->lexer.status)
        return;
    p->symbol[p->nsymbol++] = (cordes_symbol){name, length, 0, *value};
    int *end = &p->bucket[bucket_of(name, length)];
    while (*end)
        end = &p->symbol[*end - 1].next;
    *end = p->nsymbol;
}

const cordes_tensor *cordes_parser_find(const cordes_parser *p,
                                        const cordes_token *name)
{
    for (int k = p->bucket[bucket_of(name->text, name->length)] - 1; k >= 0;
         k = p->symbol[k].next - 1)
        if (p->symbol[k].length == name->length &&
            memcmp(p->symbol[k].name, name->text, (size_t)name->length) == 0)
            return &p->symbol[k].value;
    return NULL;
}

static void fail_unknown(cordes_parser *p, const cordes_token *name)
{
    cordes_nearest near = {.unknown = name->text, .length = name->length};
    const bool called = cordes_token_is(&p->lexer.token, "(");
    for (int k = 0; called && k < CORDES_LENGTH(functions); k++)
        cordes_nearest_offer(&near, functions[k].name,
                             (int)strlen(functions[k].name));
    for (int k = 0; k < p->nsymbol; k++)
        cordes_nearest_offer(&near, p->symbol[k].name, p->symbol[k].length);
    cordes_nearest_offer(&near, "pi", 2);
    if (p->dim == 2 && cordes_token_is(name, "z"))
        cordes_lexer_fail(&p->lexer, name->at, "there is no z in 2D");
    cordes_lexer_fail(&p->lexer, name->at, "unknown %s '%.*s'%s",
                      called ? "function" : "name", name->length, name->text,
                      near.hint);
}

static int scalar_of(cordes_parser *p, const char *at, const cordes_tensor *a)
{
    if (a->rank)
        cordes_lexer_fail(&p->lexer, at, "expected a scalar, found %s",
                          rank_name[a->rank]);
    return a->entry[0];
}

/* [a, b] or [[a, b], [c, d]], after the first bracket, which is at `at`. */
static cordes_tensor list(cordes_parser *p, const char *at)
{
    cordes_tensor a = {0};
    int n = 0;
    do {
        const char *start = p->lexer.token.at;
        const cordes_tensor item = parse_expression(p, OR);
        const int size = cordes_tensor_size(p->dim, &item);
        if (item.rank == 2 || (n && item.rank + 1 != a.rank))
            cordes_lexer_fail(&p->lexer, start, "expected %s, found %s",
                              rank_name[a.rank == 2], rank_name[item.rank]);
        a.rank = item.rank + 1;
        for (int k = 0; k < size && n < p->dim && !p->lexer.status; k++)
            a.entry[n * size + k] = item.entry[k];
        n++;
    } while (cordes_lexer_accept(&p->lexer, ","));
    cordes_lexer_expect(&p->lexer, "]");
    if (n != p->dim)
        cordes_lexer_fail(&p->lexer, at, "%dD needs %d %s here, not %d", p->dim,
                          p->dim, a.rank == 2 ? "rows" : "entries", n);
    return p->lexer.status ? cordes_scalar(CORDES_ZERO) : a;
}

static cordes_tensor rotate(cordes_parser *p, const char *at,
                            const cordes_tensor *arg)
{
    cordes_tensor R = arg[0];
    if (p->dim == 2 && !R.rank)
        R = cordes_tensor_givens(p->graph, R.entry[0]);
    if (R.rank == 2 && arg[1].rank)
        return cordes_tensor_rotate(p->graph, p->dim, &R, &arg[1]);
    cordes_lexer_fail(&p->lexer, at,
                      "rotate takes a rotation, then a matrix or a vector");
    return R;
}

static cordes_tensor choose(cordes_parser *p, const char *at,
                            const cordes_tensor *arg)
{
    cordes_dag *g = p->graph;
    const int condition = scalar_of(p, at, &arg[0]);
    cordes_tensor a = {.rank = arg[1].rank};
    if (arg[1].rank != arg[2].rank)
        cordes_lexer_fail(&p->lexer, at, "the branches of if are %s and %s",
                          rank_name[arg[1].rank], rank_name[arg[2].rank]);
    if (arg[1].rotated_by == arg[2].rotated_by)
        a.rotated_by = arg[1].rotated_by;
    for (int k = 0; k < cordes_tensor_size(p->dim, &a); k++)
        if (!a.rank || arg[1].entry[k] || arg[2].entry[k])
            a.entry[k] = CORDES_IF(condition, arg[1].entry[k], arg[2].entry[k]);
    return a;
}

/* The arguments of a function; min and max take two or more. */
static cordes_tensor call(cordes_parser *p, const char *at, int function)
{
    const cordes_op op = functions[function].op;
    const int arity = cordes_op_arity(op);
    const bool folds = op == CORDES_OP_MIN || op == CORDES_OP_MAX;
    cordes_tensor arg[3] = {{0}};
    int n = 0;
    cordes_lexer_expect(&p->lexer, "(");
    do {
        if (folds && n == 2)
            arg[0].entry[0] = cordes_apply(p->graph, op, arg[0].entry[0],
                                           arg[--n].entry[0], 0);
        const char *start = p->lexer.token.at;
        cordes_tensor *next = &arg[CORDES_MIN(n, 2)];
        *next = parse_expression(p, OR);
        if (op != CORDES_OP_MUL && op != CORDES_OP_IF)
            scalar_of(p, start, next);
        n++;
    } while (cordes_lexer_accept(&p->lexer, ","));
    cordes_lexer_expect(&p->lexer, ")");
    if (n != arity)
        cordes_lexer_fail(&p->lexer, at, "%s takes %d argument%s, not %d",
                          functions[function].name, arity, arity > 1 ? "s" : "",
                          n);
    if (op == CORDES_OP_MUL)
        return rotate(p, at, arg);
    if (op == CORDES_OP_IF)
        return choose(p, at, arg);
    return cordes_scalar(
        cordes_apply(p->graph, op, arg[0].entry[0], arg[1].entry[0], 0));
}

static int negation(cordes_dag *g, int a)
{
    return CORDES_OP2(EQ, a, CORDES_ZERO);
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
    } else if (p->dim && cordes_lexer_accept(lexer, "[")) {
        a = list(p, token.at);
    } else if (cordes_lexer_accept(lexer, "+")) {
        a = parse_expression(p, SIGN);
    } else if (cordes_lexer_accept(lexer, "-")) {
        const cordes_tensor minus = cordes_scalar(CORDES_NUM(-1));
        a = parse_expression(p, SIGN);
        cordes_tensor_apply(g, p->dim, CORDES_OP_MUL, &a, &minus);
    } else if (cordes_lexer_accept(lexer, "not")) {
        a = parse_expression(p, NOT);
        a = cordes_scalar(negation(g, scalar_of(p, token.at, &a)));
    } else if (cordes_lexer_accept(lexer, "pi")) {
        a.entry[0] = CORDES_NUM(M_PI);
    } else if (token.kind == CORDES_TOKEN_NUMBER) {
        cordes_lexer_next(lexer);
        a.entry[0] = CORDES_NUM(token.number);
    } else if (token.kind == CORDES_TOKEN_NAME) {
        const cordes_tensor *known = cordes_parser_find(p, &token);
        const int function = find_function(&token);
        cordes_lexer_next(lexer);
        if (known)
            a = *known;
        else if (function >= 0)
            a = call(p, token.at, function);
        else
            fail_unknown(p, &token);
    } else {
        cordes_lexer_unexpected(lexer, "a value");
    }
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
            const int left = scalar_of(p, at, &a), right = scalar_of(p, at, &b);
            a = cordes_scalar(
                o->level == COMPARISON && compared >= 0
                    ? CORDES_IF(left, logic(g, o, compared, right), CORDES_ZERO)
                    : logic(g, o, left, right));
        } else if (!cordes_tensor_apply(g, p->dim, o->op, &a, &b)) {
            cordes_lexer_fail(&p->lexer, at, "'%s' cannot join %s and %s",
                              o->name, rank_name[a.rank], rank_name[b.rank]);
        }
        compared = o->level == COMPARISON ? b.entry[0] : -1;
        propagate_status(p, g->status);
    }
    propagate_status(p, g->status);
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
    return scalar_of(p, at, &a);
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
    propagate_status(p, status);
    return status;
}
