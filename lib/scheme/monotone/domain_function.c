/* Evaluating a domain's expressions, in blocks of points and in threads. */
#include "scheme/monotone/domain_private.h"

#include "base/threads.h"
#include "expr/structure.h"

#include <stdio.h>
#include <string.h>

enum { BLOCKS_PER_THREAD = 8 }; /* fewer do not pay for a workspace */

void cordes_domain_compile(cordes_dag *g, int naxis, const cordes_axis *axes,
                           int nout, const int *out, cordes_domain_function *f)
{
    *f = (cordes_domain_function){.nout = nout, .first = CORDES_VARIABLE_MAX};
    if (g->status)
        return;
    for (int k = 0; k < nout; k++)
        f->uses |= g->node[out[k]].uses;
    const uint64_t nonsmooth = naxis ? cordes_dag_nonsmooth(g, 1, out) : 0;
    cordes_axis axis[CORDES_WIDTH_MAX];
    int used = 0;
    for (int k = 0; k < naxis; k++)
        if (f->uses & CORDES_BIT(axes[k].variable)) {
            axis[used] = axes[k];
            axis[used++].nonsmooth = nonsmooth & CORDES_BIT(axes[k].variable);
        }
    if (used) {
        const cordes_optimiser_spec spec = {out[0], used, axis, 0, nout, out};
        const int status = cordes_optimiser_create(g, &spec, &f->optimiser);
        if (status) {
            g->status = status;
            return;
        }
        f->first = cordes_optimiser_columns(f->optimiser);
        cordes_optimiser_compile(g, f->optimiser, nout, out, &f->program);
    } else {
        int in[CORDES_VARIABLE_MAX];
        for (int v = 0; v < CORDES_VARIABLE_MAX; v++)
            in[v] = cordes_variable(g, v);
        cordes_program_compile(g, CORDES_VARIABLE_MAX, in, nout, out,
                               &f->program);
    }
    f->ncolumn = f->first + nout + f->program.nregister;
}

void cordes_domain_keep(cordes_domain *domain, cordes_dag *g, int naxis,
                        const cordes_axis *axes, int nout, const int *out,
                        cordes_domain_function *f)
{
    cordes_domain_compile(g, naxis, axes, nout, out, f);
    domain->ncolumn = CORDES_MAX(domain->ncolumn, f->ncolumn);
    if (!f->optimiser)
        domain->ncolumn_plain = CORDES_MAX(domain->ncolumn_plain, f->ncolumn);
}

void cordes_domain_function_clear(cordes_domain_function *f)
{
    cordes_optimiser_free(f->optimiser);
    cordes_program_clear(&f->program);
    *f = (cordes_domain_function){0};
}

cordes_column *cordes_domain_run(const cordes_domain_function *f, int n,
                                 cordes_column *work)
{
    cordes_column *out = work + f->first;
    bool fault[CORDES_BLOCK] = {0};
    if (f->optimiser)
        cordes_optimiser_run(f->optimiser, n, work, fault);
    cordes_program_run(&f->program, n, work, out, out + f->nout);
    for (int i = 0; f->optimiser && i < n; i++)
        if (fault[i])
            out[0][i] = NAN;
    return out;
}

int cordes_domain_uncertainty(const cordes_domain *domain, cordes_dag *g,
                              int root)
{
    int sum = CORDES_ZERO;
    for (int k = 0; k < domain->dim; k++) {
        const int size = CORDES_OP1(ABS, cordes_variable(g, k));
        const int ulps = CORDES_SCALE(CORDES_DOMAIN_ULPS, size);
        const int rounding = CORDES_ADD(ulps, CORDES_NUM(domain->rounding[k]));
        const int slope = CORDES_OP1(ABS, cordes_dag_derivative(g, root, k));
        sum = CORDES_ADD(sum, CORDES_MUL(slope, rounding));
    }
    return sum;
}

/* The items from `first` to `end`, on one thread. */
static void run_part(const cordes_domain *domain, int64_t ncolumn,
                     int64_t first, int64_t end, cordes_domain_task *task,
                     const void *job, cordes_domain_work *work)
{
    work->column = cordes_columns(&work->ctx, ncolumn);
    if (domain->polytope)
        cordes_polytope_search_init(&work->ctx, domain->polytope,
                                    &work->search);
    for (; first < end && !work->ctx.status; first += CORDES_BLOCK)
        task(domain, job, first, (int)CORDES_MIN(end - first, CORDES_BLOCK),
             work);
    cordes_polytope_search_clear(&work->search);
    free(work->column);
}

int cordes_domain_blocks(cordes_context *ctx, const cordes_domain *domain,
                         int64_t ncolumn, int64_t n, cordes_domain_task *task,
                         const void *job)
{
    if (n < 1)
        return CORDES_OK;
    const int parts = (int)CORDES_MIN(cordes_thread_count(),
                                      1 + n / CORDES_BLOCK / BLOCKS_PER_THREAD);
    cordes_domain_work *work = CORDES_ZEROS(ctx, cordes_domain_work, parts);
    if (!work)
        return CORDES_ERROR_MEMORY;
    CORDES_OMP(parallel for if (parts > 1))
    for (int k = 0; k < parts; k++)
        run_part(domain, ncolumn, n * k / parts, n * (k + 1) / parts, task, job,
                 &work[k]);
    int status = CORDES_OK;
    for (int k = 0; k < parts && !status; k++)
        if (work[k].ctx.status)
            status =
                CORDES_FAIL(ctx, work[k].ctx.status, "%s", work[k].ctx.message);
    free(work);
    return status;
}

cordes_point_text cordes_domain_describe(const cordes_domain *domain,
                                         const cordes_point *point)
{
    cordes_point_text name = {""};
    for (int position = 0; position < domain->nstate; position++)
        for (int k = 0; k < domain->nstate; k++) {
            const cordes_state *state =
                cordes_problem_state(domain->problem, k);
            const size_t used = strlen(name.text);
            const bool zero =
                k < domain->dim && fabs(point->x[k]) < domain->rounding[k];
            if (state->position == position)
                snprintf(name.text + used, sizeof name.text - used, "%s%s = %g",
                         used ? ", " : "", state->name, zero ? 0 : point->x[k]);
        }
    return name;
}
