/* Instruction selection and register allocation, in the order of the nodes. */
#include "expr/program.h"

#include <string.h>

/* An operand is column `index` of one of three banks. */
enum { INPUT, OUTPUT, SCRATCH, NOWHERE };

typedef struct {
    int bank, index;
} operand;

struct cordes_instruction {
    cordes_op op;
    operand arg[3], result;
    double k[2];
};

/* What the compiler knows of a node. */
typedef struct {
    operand place;
    int readers; /* instructions and outputs that have yet to read it */
} usage;

/* The instruction for node i, with node numbers for its operands' indices.  A
 * sum or product with a constant needs no register for the constant. */
static cordes_instruction select_instruction(const cordes_graph *g, int i)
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

/* Count each node's readers; returns the number of nodes to be computed. */
static int count_readers(const cordes_graph *g, usage *use)
{
    int length = 0;
    for (int i = g->count - 1; i >= 0; i--) {
        if (!use[i].readers || use[i].place.bank == INPUT)
            continue;
        const cordes_instruction code = select_instruction(g, i);
        for (int k = 0; k < cordes_op_arity(code.op); k++)
            use[code.arg[k].index].readers++;
        length++;
    }
    return length;
}

/* Emit the nodes.  A result gets its register before the operands give theirs
 * back to the stack idle[], so it overlaps none of them. */
static void emit(const cordes_graph *g, usage *use, int *idle,
                 cordes_program *program)
{
    for (int i = 0, nidle = 0; i < g->count; i++) {
        if (!use[i].readers || use[i].place.bank == INPUT)
            continue;
        cordes_instruction code = select_instruction(g, i);
        if (use[i].place.bank == NOWHERE)
            use[i].place = (operand){SCRATCH, nidle ? idle[--nidle]
                                                    : program->nregister++};
        code.result = use[i].place;
        for (int k = 0; k < 3; k++) {
            usage *source = &use[code.arg[k].index];
            const bool read = k < cordes_op_arity(code.op);
            code.arg[k] = read ? source->place : (operand){SCRATCH, 0};
            if (read && --source->readers == 0 && source->place.bank == SCRATCH)
                idle[nidle++] = source->place.index;
        }
        program->code[program->length++] = code;
    }
}

int cordes_program_compile(cordes_graph *g, int nin, const int *in, int nout,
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
            use[in[k]].place = (operand){INPUT, k};
    for (int k = 0; k < nout; k++)
        if (use[out[k]].readers++ == 0 && use[out[k]].place.bank == NOWHERE)
            use[out[k]].place = (operand){OUTPUT, k};
    program->code =
        CORDES_NEW(g->ctx, cordes_instruction, count_readers(g, use) + nout);
    CORDES_NEED(program->code);
    emit(g, use, idle, program);

    /* Copy the outputs that repeat an input or another output. */
    for (int k = 0; k < nout; k++) {
        const operand from = use[out[k]].place;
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

void cordes_program_clear(cordes_program *program)
{
    free(program->code);
    *program = (cordes_program){0};
}

void cordes_program_run(const cordes_program *program, int n, cordes_column *in,
                        cordes_column *out, cordes_column *scratch)
{
    cordes_column *const bank[] = {in, out, scratch};
    for (int i = 0; i < program->length; i++) {
        const cordes_instruction *code = &program->code[i];
        const operand *arg = code->arg;
        cordes_kernel_run(code->op, code->k, cordes_padded(n),
                          bank[arg[0].bank][arg[0].index],
                          bank[arg[1].bank][arg[1].index],
                          bank[arg[2].bank][arg[2].index],
                          bank[code->result.bank][code->result.index]);
    }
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
    for (int i = values ? n : 0; i < cordes_padded(n); i++)
        column[i] = values ? values[0] : 0;
}

void cordes_column_fill(double *column, int n, double value)
{
    const double k[2] = {value};
    cordes_kernel_run(CORDES_OP_CONSTANT, k, cordes_padded(n), NULL, NULL, NULL,
                      column);
}
