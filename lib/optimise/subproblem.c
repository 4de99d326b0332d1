/* Running a stage: its objective in chosen lanes, and finite sets. */
#include "optimise/subproblem.h"
#include "base/threads.h"

void cordes_subproblem_gather(const cordes_subproblem *s, int n,
                              const int *lane, cordes_column *from,
                              cordes_column *to)
{
    for (int k = 0; k < s->carry.count; k++) {
        const double *source = from[s->carry.node[k]];
        double *target = to[s->carry.node[k]];
        for (int i = 0; i < n; i++)
            target[i] = source[lane[i]];
    }
}

double *cordes_subproblem_trial(const cordes_pass *pass, int k)
{
    const cordes_subproblem *s = pass->subproblem;
    return pass->work[s->packed + (s->inner ? s->axis[k].variable : k)];
}

cordes_column *cordes_subproblem_evaluate(const cordes_pass *pass,
                                          const cordes_program *program, int n,
                                          const int *lane)
{
    const cordes_subproblem *s = pass->subproblem;
    cordes_column *packed = pass->work + s->packed, *out = pass->work + s->out;
    if (lane)
        cordes_subproblem_gather(
            s, n, lane, s->inner ? pass->frame : pass->work + s->bank, packed);
    if (!s->inner) {
        cordes_program_run(program, n, packed, out, pass->scratch);
        return out;
    }
    cordes_subproblem_optimise(
        &(cordes_pass){s->inner, n, packed, pass->work, pass->scratch}, out);
    for (int i = 0; i < n && s->inner->sense != s->sense; i++)
        out[0][i] = -out[0][i];
    return out;
}

/* The same in every lane. */
static cordes_column *evaluate_all(const cordes_pass *pass)
{
    int lane[CORDES_BLOCK];
    for (int i = 0; i < CORDES_BLOCK; i++)
        lane[i] = i;
    return cordes_subproblem_evaluate(pass, &pass->subproblem->evaluate,
                                      pass->n, lane);
}

void cordes_subproblem_sample(const cordes_pass *pass, int j,
                              cordes_column *value)
{
    const cordes_subproblem *s = pass->subproblem;
    if (!s->inner) {
        cordes_forms_evaluate(pass, j, value);
        return;
    }
    cordes_column_fill(cordes_subproblem_trial(pass, 0), pass->n,
                       cordes_subproblem_node(s, j, 0));
    cordes_column *out =
        j ? cordes_subproblem_evaluate(pass, NULL, pass->n, NULL)
          : evaluate_all(pass);
    cordes_column_load(*value, pass->n, out[0]);
}

/* Keep x where its value is the best so far, or the first not finite. */
CORDES_SIMD
static void keep_best(int n, double x, const double *restrict value,
                      double *restrict best, double *restrict where)
{
    for (int i = 0; i < n; i++) {
        const double v = fabs(value[i]) <= DBL_MAX ? value[i] : NAN;
        const bool take = !(v <= best[i]) & !isnan(best[i]);
        where[i] = take ? x : where[i];
        best[i] = take ? v : best[i];
    }
}

static void enumerate(const cordes_pass *pass, cordes_column *result)
{
    const cordes_subproblem *s = pass->subproblem;
    cordes_column *value = pass->work + s->grid;
    double *where = pass->frame[s->axis[0].variable];
    cordes_column_fill(result[0], pass->n, -INFINITY);
    for (int j = 0; j < s->nnode; j++) {
        cordes_subproblem_sample(pass, j, value);
        keep_best(pass->n, s->axis[0].value[j], *value, result[0], where);
    }
    if (s->refined) {
        cordes_column_load(cordes_subproblem_trial(pass, 0), pass->n, where);
        cordes_column_load(result[1], pass->n, evaluate_all(pass)[1]);
    }
}

void cordes_subproblem_optimise(const cordes_pass *pass, cordes_column *result)
{
    const cordes_subproblem *s = pass->subproblem;
    if (!s->inner)
        cordes_program_run(&s->enter, pass->n, pass->frame,
                           pass->work + s->bank + s->m + s->forms.form.count,
                           pass->scratch);
    if (s->method == CORDES_BY_ENUMERATION)
        enumerate(pass, result);
    else if (s->method == CORDES_BY_DINKELBACH)
        cordes_dinkelbach_run(pass, result);
    else
        cordes_subproblem_scan(pass, result);
}

void cordes_subproblem_solve(const cordes_pass *pass, cordes_column *result)
{
    cordes_subproblem_optimise(pass, result);
    for (cordes_pass next = *pass; next.subproblem->inner;) {
        cordes_column *unused = pass->work + next.subproblem->out;
        next.subproblem = next.subproblem->inner;
        cordes_subproblem_optimise(&next, unused);
    }
}
