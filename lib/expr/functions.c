/* The built-in functions.  Each is an operation of the graph, or is composed of
 * them, so its derivatives are exact. */
#include "expr/parser_private.h"

#include <math.h>
#include <string.h>

/* Up to FOLD, the arguments are scalars. */
typedef enum {
    OPERATION,
    MOD,
    NORMCDF,
    NORMPDF,
    FOLD, /* an operation on two or more arguments */
    IF,
    ROTATE,
    DOT,
    NORM,
    TRANSPOSE,
    TRACE,
    DET
} function_kind;

typedef struct {
    const char *name;
    int arity;
    function_kind kind;
    cordes_op op;
    bool reserved; /* otherwise a user's name wins over it */
} builtin;

#define ELEMENTARY(name, OP)                     \
    {                                            \
        name, 1, OPERATION, CORDES_OP_##OP, true \
    }

static const builtin builtins[] = {
    ELEMENTARY("sin", SIN),
    ELEMENTARY("cos", COS),
    ELEMENTARY("tan", TAN),
    ELEMENTARY("asin", ASIN),
    ELEMENTARY("acos", ACOS),
    ELEMENTARY("atan", ATAN),
    ELEMENTARY("sinh", SINH),
    ELEMENTARY("cosh", COSH),
    ELEMENTARY("tanh", TANH),
    ELEMENTARY("erf", ERF),
    ELEMENTARY("exp", EXP),
    ELEMENTARY("log", LOG),
    ELEMENTARY("sqrt", SQRT),
    ELEMENTARY("abs", ABS),
    ELEMENTARY("sign", SIGN),
    ELEMENTARY("floor", FLOOR),
    {"atan2", 2, OPERATION, CORDES_OP_ATAN2, true},
    {"min", 2, FOLD, CORDES_OP_MIN, true},
    {"max", 2, FOLD, CORDES_OP_MAX, true},
    {"if", 3, IF, .reserved = true},
    {"rotate", 2, ROTATE, .reserved = true},
    {"ln", 1, OPERATION, .op = CORDES_OP_LOG},
    {"arcsin", 1, OPERATION, .op = CORDES_OP_ASIN},
    {"arccos", 1, OPERATION, .op = CORDES_OP_ACOS},
    {"arctan", 1, OPERATION, .op = CORDES_OP_ATAN},
    {"sgn", 1, OPERATION, .op = CORDES_OP_SIGN},
    {"log10", 1, OPERATION, .op = CORDES_OP_LOG10},
    {"pow", 2, OPERATION, .op = CORDES_OP_POW},
    {"mod", 2, .kind = MOD},
    {"normcdf", 1, .kind = NORMCDF},
    {"normpdf", 1, .kind = NORMPDF},
    {"dot", 2, .kind = DOT},
    {"norm", 1, .kind = NORM},
    {"transpose", 1, .kind = TRANSPOSE},
    {"trace", 1, .kind = TRACE},
    {"det", 1, .kind = DET},
};

static const builtin *find(const cordes_token *name)
{
    for (int k = 0; k < CORDES_LENGTH(builtins); k++)
        if (cordes_token_is(name, builtins[k].name))
            return &builtins[k];
    return NULL;
}

bool cordes_function_exists(const cordes_token *name)
{
    return find(name);
}

bool cordes_function_is_reserved(const cordes_token *name)
{
    const builtin *f = find(name);
    return f && f->reserved;
}

void cordes_function_offer_all(cordes_nearest *nearest)
{
    for (int k = 0; k < CORDES_LENGTH(builtins); k++)
        cordes_nearest_offer(nearest, builtins[k].name,
                             (int)strlen(builtins[k].name));
}

/* a - b floor(a / b), mended where rounding gives it the wrong sign. */
static int modulo(cordes_dag *g, int a, int b)
{
    const int r =
        CORDES_SUB(a, CORDES_MUL(b, CORDES_OP1(FLOOR, CORDES_DIV(a, b))));
    return CORDES_IF(CORDES_OP2(LT, CORDES_DIV(r, b), CORDES_ZERO),
                     CORDES_ADD(r, b), r);
}

static int of_scalars(cordes_dag *g, const builtin *f, int a, int b)
{
    switch (f->kind) {
    case MOD:
        return modulo(g, a, b);
    case NORMCDF: /* erfc keeps the lower tail's relative accuracy */
        return CORDES_SCALE(0.5, CORDES_OP1(ERFC, CORDES_SCALE(-M_SQRT1_2, a)));
    case NORMPDF:
        return CORDES_SCALE(
            M_2_SQRTPI * M_SQRT1_2 / 2,
            CORDES_OP1(EXP, CORDES_SCALE(-0.5, CORDES_MUL(a, a))));
    default:
        return cordes_apply(g, f->op, a, b, 0);
    }
}

static cordes_tensor rotate(cordes_parser *p, const char *at,
                            const cordes_tensor *arg)
{
    const cordes_tensor *M = &arg[1];
    cordes_tensor R = arg[0];
    if (M->rows == 2 && !R.rank)
        R = cordes_tensor_givens(p->graph, R.entry[0]);
    if (R.rank == 2 && R.rows == R.columns && M->rows == R.rows &&
        (M->rank == 1 || M->columns == R.rows))
        return cordes_tensor_rotate(p->graph, R.rows, &R, M);
    CORDES_MISFIT(p, at,
                  "rotate takes a rotation, then a matrix or a vector of its "
                  "size");
    return R;
}

/* Whether two tensors have one shape; if not, that is an error. */
static bool agree(cordes_parser *p, const char *at, const char *what,
                  const cordes_tensor *pair)
{
    const bool sized = pair[0].rank == pair[1].rank;
    if (cordes_tensor_same_shape(&pair[0], &pair[1]))
        return true;
    CORDES_MISFIT(p, at, "the %s are %s and %s", what,
                  cordes_tensor_shape(&pair[0], sized).text,
                  cordes_tensor_shape(&pair[1], sized).text);
    return false;
}

static cordes_tensor of_tensors(cordes_parser *p, const char *at,
                                const builtin *f, const cordes_tensor *arg)
{
    cordes_dag *g = p->graph;
    const int size = cordes_tensor_size(arg), *a = arg->entry, one = CORDES_ONE;
    switch (f->kind) {
    case IF: {
        const int condition = cordes_parser_scalar_of(p, at, arg);
        return agree(p, at, "branches of if", arg + 1)
                   ? cordes_tensor_choose(g, condition, &arg[1], &arg[2])
                   : arg[1];
    }
    case ROTATE:
        return rotate(p, at, arg);
    case DOT:
        agree(p, at, "arguments of dot", arg);
        return cordes_scalar(cordes_dag_dot(g, size, a, 1, arg[1].entry, 1));
    case NORM:
        return cordes_scalar(
            size == 1 ? CORDES_OP1(ABS, *a)
                      : CORDES_OP1(SQRT, cordes_dag_dot(g, size, a, 1, a, 1)));
    case TRANSPOSE:
        return cordes_tensor_transpose(arg);
    default:
        break;
    }
    if (arg->rank == 2 && arg->rows == arg->columns)
        return cordes_scalar(
            f->kind == DET
                ? cordes_tensor_determinant(g, arg)
                : cordes_dag_dot(g, arg->rows, a, arg->rows + 1, &one, 0));
    CORDES_MISFIT(p, at, "%s takes a square matrix, not %s", f->name,
                  cordes_tensor_shape(arg, true).text);
    return cordes_scalar(CORDES_ZERO);
}

cordes_tensor cordes_parser_call_builtin(cordes_parser *p,
                                         const cordes_token *name)
{
    const builtin *f = find(name);
    cordes_tensor arg[3] = {{0}};
    int n = 0;
    p->extended |= !f->reserved;
    cordes_lexer_expect(&p->lexer, "(");
    do {
        if (f->kind == FOLD && n == 2)
            arg[0].entry[0] = cordes_apply(p->graph, f->op, arg[0].entry[0],
                                           arg[--n].entry[0], 0);
        const char *start = p->lexer.token.at;
        cordes_tensor *next = &arg[CORDES_MIN(n, 2)];
        *next = cordes_parser_expression(p);
        if (f->kind <= FOLD)
            cordes_parser_scalar_of(p, start, next);
        n++;
    } while (cordes_lexer_accept(&p->lexer, ","));
    cordes_lexer_expect(&p->lexer, ")");
    if (n != f->arity)
        cordes_lexer_fail(&p->lexer, name->at, "%s takes %d argument%s, not %d",
                          f->name, f->arity, f->arity > 1 ? "s" : "", n);
    if (f->kind > FOLD)
        return of_tensors(p, name->at, f, arg);
    return cordes_scalar(
        of_scalars(p->graph, f, arg[0].entry[0], arg[1].entry[0]));
}
