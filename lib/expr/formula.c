/* One expression: parsed, differentiated, compiled, and run block by block. */
#include "expr/formula.h"

#include "base/jet.h"
#include "expr/parser.h"
#include "expr/program.h"

#include <math.h>
#include <string.h>

struct cordes_formula {
    int nvar, nout;
    uint64_t uses;
    bool extended; /* as in cordes_parser, if it was parsed */
    cordes_program program;

    /* A callback in nvar dimensions that replaces the program, or NULL. */
    cordes_function *function;
    void *data;
    const char *name;
};

int cordes_formula_compile(cordes_dag *g, int root, int nvar, int dim,
                           int order, cordes_formula **result)
{
    int in[CORDES_VARIABLE_MAX], jet[CORDES_JET_MAX];
    cordes_formula *f = *result = CORDES_ZEROS(g->ctx, cordes_formula, 1);
    if (!f)
        return CORDES_ERROR_MEMORY;
    f->nvar = nvar;
    f->nout = cordes_jet_size(dim, order);
    f->uses = g->node[root].uses;
    for (int v = 0; v < nvar; v++)
        in[v] = cordes_variable(g, v);
    cordes_dag_jet(g, root, dim, order, jet);
    if (cordes_program_compile(g, nvar, in, f->nout, jet, &f->program)) {
        cordes_formula_free(f);
        *result = NULL;
    }
    return g->status;
}

int cordes_formula_parse(cordes_context *ctx, const char *origin,
                         const char *text, int nvar, const char *const *name,
                         int dim, int order, cordes_formula **result)
{
    *result = NULL;
    if (nvar > CORDES_VARIABLE_MAX || order < 0 || order > 2 ||
        (order && (dim < 0 || dim > CORDES_MIN(nvar, CORDES_DIM_MAX))))
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "%s: no jet of order %d in %d of %d variables",
                           origin, order, dim, nvar);
    int status;
    cordes_dag graph;
    cordes_parser parser = {.lexer = {.ctx = ctx}, .graph = &graph};
    cordes_tensor value = {0};
    CORDES_TRY(cordes_dag_init(ctx, NULL, &graph));
    for (int v = 0; v < nvar; v++) {
        value.entry[0] = cordes_variable(&graph, v);
        cordes_parser_define(&parser, name[v], (int)strlen(name[v]), &value);
    }
    CORDES_TRY(cordes_parser_option(&parser, origin, text, &value));
    status = cordes_formula_compile(&graph, value.entry[0], nvar, dim, order,
                                    result);
    if (*result)
        (*result)->extended = parser.extended;
done:
    free(parser.symbol);
    cordes_dag_clear(&graph);
    return status;
}

int cordes_formula_wrap(cordes_context *ctx, const char *name, int dim,
                        cordes_function *function, void *data,
                        cordes_formula **result)
{
    *result = CORDES_NEW(ctx, cordes_formula, 1);
    if (!*result)
        return CORDES_ERROR_MEMORY;
    **result = (cordes_formula){.nvar = dim,
                                .nout = cordes_jet_size(dim, 2),
                                .function = function,
                                .data = data,
                                .name = name};
    return CORDES_OK;
}

int cordes_formula_edition(const cordes_formula *formula)
{
    return 1 + formula->extended;
}

void cordes_formula_free(cordes_formula *f)
{
    if (f)
        cordes_program_clear(&f->program);
    free(f);
}

bool cordes_formula_is_piecewise(const cordes_formula *f)
{
    for (int i = 0; i < f->program.length; i++) {
        const cordes_op op = f->program.code[i].op;
        if ((op >= CORDES_OP_ABS && op <= CORDES_OP_FLOOR) ||
            (op >= CORDES_OP_MIN && op <= CORDES_OP_IF))
            return true;
    }
    return f->function;
}

/* Outputs that the callback leaves unset are NaN, so that they cannot be
 * mistaken for 0. */
static int call(cordes_context *ctx, const cordes_formula *f, int64_t i,
                const double *const *var, double *const *out)
{
    const int dim = f->nvar;
    double x[4] = {0}, jet[CORDES_JET_MAX_3D], hessian[9];
    for (int k = 0; k < CORDES_JET_MAX_3D; k++)
        jet[k] = hessian[k % 9] = NAN;
    for (int a = 0; a < dim; a++)
        x[a] = var[a] ? var[a][i] : 0;
    x[dim] = var[3] ? var[3][i] : 0;
    const int code = f->function(f->data, x, jet, jet + 1, hessian);
    if (code)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_CALLBACK,
            "the callback for %s returned %d at x = %g, y = %g, z = %g",
            f->name, code, x[0], x[1], dim == 3 ? x[2] : 0);
    for (int a = 0; a < dim; a++)
        for (int b = a; b < dim; b++)
            jet[cordes_jet_hessian(dim, a, b)] = hessian[a * dim + b];
    for (int k = 0; k < f->nout; k++)
        if (out[k])
            out[k][i] = jet[k];
    return CORDES_OK;
}

int cordes_formula_eval(cordes_context *ctx, const cordes_formula *f, int64_t n,
                        const double *const *var, double *const *out)
{
    for (int64_t i = 0; f->function && i < n; i++)
        if (call(ctx, f, i, var, out))
            return CORDES_ERROR_CALLBACK;
    if (f->function)
        return CORDES_OK;
    cordes_column *in =
        cordes_columns(ctx, f->nvar + f->nout + f->program.nregister);
    if (!in)
        return CORDES_ERROR_MEMORY;
    cordes_column *jet = in + f->nvar;
    for (int64_t i = 0; i < n; i += CORDES_BLOCK) {
        const int m = (int)CORDES_MIN(n - i, CORDES_BLOCK);
        for (int v = 0; v < f->nvar; v++)
            if (f->uses & CORDES_BIT(v) && var[v])
                cordes_column_load(in[v], m, var[v] + i);
        cordes_program_run(&f->program, m, in, jet, jet + f->nout);
        for (int k = 0; k < f->nout; k++)
            if (out[k])
                memcpy(out[k] + i, jet[k], (size_t)m * sizeof(double));
    }
    free(in);
    return CORDES_OK;
}
