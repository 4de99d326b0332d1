/* The operations of the expression language, applied to arrays. */
#ifndef CORDES_EXPR_KERNEL_H
#define CORDES_EXPR_KERNEL_H

#include "base/base.h"

/* Ordered by the number of operands a, b, c.  Comparisons give 0 or 1.  A NaN
 * operand gives a NaN, except in IS_NAN, in the branch of an IF that is not
 * taken, and as in C's pow. */
typedef enum {
    CORDES_OP_CONSTANT, /* k */
    CORDES_OP_VARIABLE,
    CORDES_OP_DIFFERENTIAL, /* never in programs; see expr/differential.h */

    CORDES_OP_AFFINE, /* k[0] a + k[1]; only in programs */
    CORDES_OP_NEG,
    CORDES_OP_ABS,
    CORDES_OP_SIGN,
    CORDES_OP_IS_NAN,
    CORDES_OP_FLOOR,
    CORDES_OP_SQRT,
    CORDES_OP_SIN,
    CORDES_OP_COS,
    CORDES_OP_TAN,
    CORDES_OP_ASIN,
    CORDES_OP_ACOS,
    CORDES_OP_ATAN,
    CORDES_OP_SINH,
    CORDES_OP_ASINH,
    CORDES_OP_COSH,
    CORDES_OP_TANH,
    CORDES_OP_ERF,
    CORDES_OP_ERFC,
    CORDES_OP_EXP,
    CORDES_OP_LOG,
    CORDES_OP_LOG10,

    CORDES_OP_POW,
    CORDES_OP_ATAN2,
    CORDES_OP_ADD,
    CORDES_OP_SUB,
    CORDES_OP_LINEAR, /* k[0] a + k[1] b; only in programs */
    CORDES_OP_SCALED, /* k[0] a b + k[1]; only in programs */
    CORDES_OP_MUL,
    CORDES_OP_CHAIN, /* the product of the chain rule: 0 times infinity is 0 */
    CORDES_OP_DIV,
    CORDES_OP_MIN,
    CORDES_OP_MAX,
    CORDES_OP_LT,
    CORDES_OP_LE,
    CORDES_OP_EQ,

    CORDES_OP_IF,   /* b where a is not 0, else c */
    CORDES_OP_FUSED /* k[0] a b + k[1] c; only in programs */
} cordes_op;

static inline int cordes_op_arity(cordes_op op)
{
    return (op >= CORDES_OP_AFFINE) + (op >= CORDES_OP_POW) +
           (op >= CORDES_OP_IF);
}

/* A column has an entry for each point of a block.  The vectorised loops
 * process CORDES_CHUNK entries at a time. */
enum { CORDES_BLOCK = 128, CORDES_CHUNK = 16 };
typedef double cordes_column[CORDES_BLOCK];

/* Column `index` of one of several banks, which are arrays of columns. */
typedef struct {
    int bank, index;
} cordes_operand;

/* result = op(arg[0], arg[1], arg[2]), where the result overlaps no operand. */
typedef struct {
    cordes_op op;
    cordes_operand arg[3], result;
    double k[2];
} cordes_instruction;

/* Run instructions on entries 0 to n - 1, and perhaps on the rest of their last
 * chunk.  An entry's result depends on neither its index nor n. */
void cordes_kernel_run(int length, const cordes_instruction *code, int n,
                       cordes_column *const *bank);

/* One value, through the C library's scalar functions. */
double cordes_kernel_scalar(cordes_op op, double a, double b, double c);

#endif
