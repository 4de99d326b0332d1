/* Separation of variables for the scan.  Sums, and products in which one factor
 * is a single term, are multiplied out into separated sums
 *
 *     sum_k C_k(axes) P_k(lane).
 *
 * The C_k are tabulated, so a node of the scan costs one multiply-add per
 * term. */
#include "base/threads.h"
#include "optimise/subproblem.h"

enum { TERMS_MAX = 24, CHUNK = CORDES_CHUNK };

/* An expression as a separated sum; count is 0 if it cannot be written so. */
typedef struct {
    int count, C[TERMS_MAX], P[TERMS_MAX];
} expansion;

/* Add the term C P, merging it with one that shares a factor.  Returns false if
 * there are too many terms. */
static bool add_term(cordes_dag *g, expansion *sum, int C, int P)
{
    for (int k = 0; k < sum->count; k++) {
        if (sum->C[k] == C)
            sum->P[k] = CORDES_ADD(sum->P[k], P);
        else if (sum->P[k] == P)
            sum->C[k] = CORDES_ADD(sum->C[k], C);
        else
            continue;
        return true;
    }
    if (sum->count == TERMS_MAX)
        return false;
    sum->C[sum->count] = C;
    sum->P[sum->count++] = P;
    return true;
}

/* The expansion of op(a, b). */
static expansion combine(cordes_dag *g, cordes_op op, const expansion *a,
                         const expansion *b)
{
    const expansion none = {0};
    expansion r = *a;
    if (!a->count || !b->count)
        return none;
    if (op == CORDES_OP_MUL && b->count > 1) {
        r = *b;
        b = a;
    }
    if (op == CORDES_OP_NEG) {
        for (int k = 0; k < r.count; k++)
            r.P[k] = CORDES_OP1(NEG, r.P[k]);
    } else if (op == CORDES_OP_ADD || op == CORDES_OP_SUB) {
        for (int k = 0; k < b->count; k++)
            if (!add_term(g, &r, b->C[k],
                          cordes_apply(g, op, CORDES_ZERO, b->P[k], 0)))
                return none;
    } else if ((op == CORDES_OP_MUL || op == CORDES_OP_DIV) && b->count == 1) {
        for (int k = 0; k < r.count; k++) {
            r.C[k] = cordes_apply(g, op, r.C[k], b->C[0], 0);
            r.P[k] = cordes_apply(g, op, r.P[k], b->P[0], 0);
        }
    } else {
        return none;
    }
    return r;
}

/* List the maximal subexpressions of the objective that depend on the axes and
 * can be written as separated sums. */
static void separate(cordes_dag *g, int objective, uint64_t mask,
                     cordes_separated *separated)
{
    int count = 1, *slot = cordes_dag_reach(g, 1, &objective);
    if (!slot)
        return;
    for (int i = 1; i <= objective; i++)
        slot[i] = slot[i] ? count++ : 0;
    slot[0] = 0;
    expansion *of = CORDES_ZEROS(g->ctx, expansion, count);
    bool *wanted = CORDES_ZEROS(g->ctx, bool, count);
    if (!of || !wanted)
        g->status = CORDES_ERROR_MEMORY;
    for (int i = 0; i <= objective && !g->status; i++) {
        const cordes_node e = g->node[i];
        if (i && !slot[i])
            continue;
        if (!(e.uses & mask))
            of[slot[i]] = (expansion){1, {CORDES_ONE}, {i}};
        else if (!(e.uses & ~mask))
            of[slot[i]] = (expansion){1, {i}, {CORDES_ONE}};
        else
            of[slot[i]] =
                combine(g, e.op, &of[slot[e.arg[0]]], &of[slot[e.arg[1]]]);
    }
    for (int i = objective; i > 0 && !g->status; i--) {
        const expansion *terms = &of[slot[i]];
        if (i < objective && !(wanted[slot[i]] && slot[i]))
            continue;
        if (!terms->count) {
            for (int k = 0; k < 3; k++)
                wanted[slot[g->node[i].arg[k]]] = true;
        } else if (g->node[i].uses & mask) {
            for (int k = 0; k < terms->count; k++) {
                cordes_nodes_push(g, &separated->C, terms->C[k]);
                cordes_nodes_push(g, &separated->P, terms->P[k]);
            }
            cordes_nodes_push(g, &separated->sums, i);
            cordes_nodes_push(g, &separated->end, separated->C.count);
        }
    }
    free(slot);
    free(of);
    free(wanted);
}

double *cordes_separated_tabulate(cordes_dag *g, const cordes_subproblem *s,
                                  int n, const double *x)
{
    const int m = s->m, nterm = s->separated.C.count;
    cordes_program program;
    int in[CORDES_BOX_MAX];
    for (int k = 0; k < m; k++)
        in[k] = cordes_variable(g, s->axis[k].variable);
    if (cordes_program_compile(g, m, in, nterm, s->separated.C.node, &program))
        return NULL;
    cordes_column *at = cordes_columns(g->ctx, m + nterm + program.nregister);
    double *table = at ? CORDES_NEW(g->ctx, double, (int64_t)n *nterm) : NULL;
    for (int64_t first = 0; table && first < n; first += CORDES_BLOCK) {
        const int count = (int)CORDES_MIN(CORDES_BLOCK, n - first);
        for (int i = 0; i < count; i++)
            for (int k = 0; k < m; k++)
                at[k][i] = x[(first + i) * m + k];
        cordes_program_run(&program, count, at, at + m, at + m + nterm);
        for (int i = 0; i < count; i++)
            for (int k = 0; k < nterm; k++)
                table[(first + i) * nterm + k] = at[m + k][i];
    }
    if (!table)
        g->status = CORDES_ERROR_MEMORY;
    free(at);
    cordes_program_clear(&program);
    return table;
}

void cordes_separated_build(cordes_dag *g, int objective, cordes_subproblem *s)
{
    separate(g, objective, cordes_axes_mask(s->m, s->axis), &s->separated);
    const int length = s->nnode * s->m;
    double *x = CORDES_NEW(g->ctx, double, length);
    for (int i = 0; x && i < length; i++)
        x[i] = cordes_subproblem_node(s, i / s->m, i % s->m);
    if (x)
        s->separated.table = cordes_separated_tabulate(g, s, s->nnode, x);
    else
        g->status = CORDES_ERROR_MEMORY;
    free(x);
}

void cordes_separated_clear(cordes_separated *separated)
{
    free(separated->sums.node);
    free(separated->end.node);
    free(separated->C.node);
    free(separated->P.node);
    free(separated->table);
    cordes_program_clear(&separated->rest);
    *separated = (cordes_separated){0};
}

/* r = sum of C[k] P[k].  The last chunk is computed in full, so that every lane
 * runs the same instructions and is rounded alike. */
CORDES_SIMD
static void sum_terms(int n, int nterm, const double *restrict C,
                      cordes_column *restrict P, double *restrict r)
{
    for (int first = 0; first < n; first += CHUNK) {
        double sum[CHUNK] = {0};
        for (int k = 0; k < nterm; k++) {
            const double *p = P[k] + first;
            CORDES_OMP(simd)
            for (int i = 0; i < CHUNK; i++)
                sum[i] += C[k] * p[i];
        }
        for (int i = 0; i < CHUNK; i++)
            r[first + i] = sum[i];
    }
}

void cordes_separated_evaluate(const cordes_subproblem_call *call, int j,
                               cordes_column *value)
{
    const cordes_subproblem *s = call->subproblem;
    const cordes_separated *separated = &s->separated;
    const double *C = separated->table + (int64_t)j * separated->C.count;
    cordes_column *sums = call->work + s->bank + s->m;
    cordes_column *P = cordes_subproblem_factors(call);
    for (int f = 0, k = 0; f < separated->sums.count;
         k = separated->end.node[f++])
        sum_terms(call->n, separated->end.node[f] - k, C + k, P + k,
                  separated->rest.length ? sums[f] : *value);
    if (separated->rest.length)
        cordes_program_run(&separated->rest, call->n, sums, value,
                           call->scratch);
}
