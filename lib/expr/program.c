/* Instruction selection and register allocation, in the order of the nodes. */
#include "expr/program.h"

#include <string.h>

enum { INPUT, OUTPUT, SCRATCH, NOWHERE }; /* the banks */

/* What the compiler knows of a node.  In `code`, the operands' indices are node
 * numbers. */
typedef struct {
    cordes_operand place;
    int readers; /* instructions and outputs that have yet to read it */
    cordes_instruction code;
} usage;

/* A sum or product with a constant needs no register for the constant. */
static cordes_instruction select_instruction(const cordes_dag *g, int i)
{
    const cordes_node *e = &g->node[i];
    cordes_instruction code = {.op = e->op, .k = {e->value, 0}};
    for (int k = 0; k < 3; k++)
        code.arg[k].index = e->arg[k];
    if (e->op == CORDES_OP_VARIABLE)
        return (cordes_instruction){.op = CORDES_OP_CONSTANT};
    if (e->op != CORDES_OP_ADD && e->op != CORDES_OP_SUB &&
        e->op != CORDES_OP_MUL)
        return code;
    const bool first = cordes_is_constant(g, e->arg[0]);
    if (!first && !cordes_is_constant(g, e->arg[1]))
        return code;
    const double k = g->node[e->arg[!first]].value;
    const double sign = e->op == CORDES_OP_SUB ? -1 : 1;
    code.op = CORDES_OP_AFFINE;
    code.arg[0].index = e->arg[first];
    code.k[0] = e->op == CORDES_OP_MUL ? k : first ? sign : 1;
    code.k[1] = e->op == CORDES_OP_MUL ? -0.0 : first ? k : sign * k;
    return code;
}

/* Select the instructions and count their readers; returns the length. */
static int select_all(const cordes_dag *g, usage *use)
{
    int length = 0;
    for (int i = g->count - 1; i >= 0; i--) {
        if (!use[i].readers || use[i].place.bank == INPUT)
            continue;
        use[i].code = select_instruction(g, i);
        for (int k = 0; k < cordes_op_arity(use[i].code.op); k++)
            use[use[i].code.arg[k].index].readers++;
        length++;
    }
    return length;
}

/* k a, or k a b if b is not negative. */
typedef struct {
    double k;
    int a, b;
} monomial;

/* k times node i.  If i has no other reader, and is a monomial of at most the
 * given degree, its instruction is dropped and its operands are taken over. */
static monomial absorb(usage *use, double k, int i, int degree)
{
    const cordes_instruction *code = &use[i].code;
    const bool product = code->op == CORDES_OP_SCALED && degree > 1;
    if (use[i].readers > 1 || use[i].place.bank != NOWHERE || code->k[1] != 0 ||
        !(product || code->op == CORDES_OP_AFFINE))
        return (monomial){k, i, -1};
    use[i].readers = 0;
    return (monomial){k * code->k[0], code->arg[0].index,
                      product ? code->arg[1].index : -1};
}

/* The instruction for p + q; q is the constant q.k if q.a is negative. */
static cordes_instruction sum_of(monomial p, monomial q)
{
    cordes_instruction code = {.k = {p.k, q.k}, .arg = {{.index = p.a}}};
    if (p.b < 0)
        code.op = q.a < 0 ? CORDES_OP_AFFINE : CORDES_OP_LINEAR;
    else
        code.op = q.a < 0 ? CORDES_OP_SCALED : CORDES_OP_FUSED;
    code.arg[1].index = CORDES_MAX(p.b < 0 ? q.a : p.b, 0);
    code.arg[2].index = CORDES_MAX(q.a, 0);
    return code;
}

static void fuse(usage *use, cordes_instruction *code)
{
    const int a = code->arg[0].index, b = code->arg[1].index;
    if (code->op == CORDES_OP_NEG) {
        *code = sum_of(absorb(use, -1, a, 2), (monomial){0, -1, -1});
    } else if (code->op == CORDES_OP_AFFINE) {
        *code = sum_of(absorb(use, code->k[0], a, 2),
                       (monomial){code->k[1], -1, -1});
    } else if (code->op == CORDES_OP_MUL) {
        const monomial p = absorb(use, 1, a, 1), q = absorb(use, 1, b, 1);
        *code = sum_of((monomial){p.k * q.k, p.a, q.a}, (monomial){0, -1, -1});
    } else if (code->op == CORDES_OP_ADD || code->op == CORDES_OP_SUB) {
        const monomial p = absorb(use, 1, a, 2);
        const monomial q =
            absorb(use, code->op == CORDES_OP_ADD ? 1 : -1, b, p.b < 0 ? 2 : 1);
        *code = q.b < 0 ? sum_of(p, q) : sum_of(q, p);
    }
}

/* Emit the instructions.  A result gets its register before the operands return
 * theirs to the stack idle[], so it overlaps none of them. */
static void emit(const cordes_dag *g, usage *use, int *idle,
                 cordes_program *program)
{
    for (int i = 0, nidle = 0; i < g->count; i++) {
        if (!use[i].readers || use[i].place.bank == INPUT)
            continue;
        cordes_instruction code = use[i].code;
        if (use[i].place.bank == NOWHERE)
            use[i].place = (cordes_operand){
                SCRATCH, nidle ? idle[--nidle] : program->nregister++};
        code.result = use[i].place;
        for (int k = 0; k < 3; k++) {
            usage *source = &use[code.arg[k].index];
            const bool read = k < cordes_op_arity(code.op);
            code.arg[k] = read ? source->place : (cordes_operand){SCRATCH, 0};
            if (read && --source->readers == 0 && source->place.bank == SCRATCH)
                idle[nidle++] = source->place.index;
        }
        program->code[program->length++] = code;
    }
}

static int compile(cordes_dag *g, bool fused, int nin, const int *in, int nout,
                   const int *out, cordes_program *program)
{
    *program = (cordes_program){0};
    if (g->status)
        return g->status;
    int status = CORDES_OK;
    usage *use = CORDES_ZEROS(g->ctx, usage, g->count);
    int *idle = CORDES_NEW(g->ctx, int, g->count);
    CORDES_NEED(use && idle);
    for (int i = 0; i < g->count; i++)
        use[i].place.bank = NOWHERE;
    for (int k = 0; k < nin; k++)
        if (!cordes_is_constant(g, in[k]))
            use[in[k]].place = (cordes_operand){INPUT, k};
    for (int k = 0; k < nout; k++)
        if (use[out[k]].readers++ == 0 && use[out[k]].place.bank == NOWHERE)
            use[out[k]].place = (cordes_operand){OUTPUT, k};
    program->code =
        CORDES_NEW(g->ctx, cordes_instruction, select_all(g, use) + nout);
    CORDES_NEED(program->code);
    for (int i = 0; fused && i < g->count; i++)
        fuse(use, &use[i].code);
    emit(g, use, idle, program);

    /* Copy the outputs that repeat an input or another output. */
    for (int k = 0; k < nout; k++) {
        const cordes_operand from = use[out[k]].place;
        if (from.bank != OUTPUT || from.index != k)
            program->code[program->length++] = (cordes_instruction){
                CORDES_OP_VARIABLE, {from, from, from}, {OUTPUT, k}, {0}};
    }
    program->nregister = CORDES_MAX(program->nregister, 1);
done:
    free(use);
    free(idle);
    g->status = status;
    return status;
}

int cordes_program_compile(cordes_dag *g, int nin, const int *in, int nout,
                           const int *out, cordes_program *program)
{
    return compile(g, false, nin, in, nout, out, program);
}

int cordes_program_fuse(cordes_dag *g, int nin, const int *in, int nout,
                        const int *out, cordes_program *program)
{
    return compile(g, true, nin, in, nout, out, program);
}

void cordes_program_clear(cordes_program *program)
{
    free(program->code);
    *program = (cordes_program){0};
}

void cordes_program_run(const cordes_program *program, int n, cordes_column *in,
                        cordes_column *out, cordes_column *scratch)
{
    cordes_column *const bank[] = {in, out, scratch};
    cordes_kernel_run(program->length, program->code, n, bank);
}

cordes_column *cordes_columns(cordes_context *ctx, int64_t n)
{
    const size_t size = (size_t)CORDES_MAX(n, 1) * sizeof(cordes_column);
    cordes_column *columns = aligned_alloc(64, size);
    if (!columns)
        cordes_record(ctx, CORDES_ERROR_MEMORY,
                      "out of memory for %lld columns", (long long)n);
    return columns ? memset(columns, 0, size) : NULL;
}

void cordes_column_load(double *column, int n, const double *values)
{
    if (values)
        memcpy(column, values, (size_t)n * sizeof *column);
    else
        memset(column, 0, (size_t)n * sizeof *column);
}

void cordes_column_fill(double *column, int n, double value)
{
    for (int i = 0; i < n; i++)
        column[i] = value;
}
