/* Solving a subproblem: evaluation of its objective in selected lanes,
 * enumeration of finite sets, and dispatch to the other methods. */
#include "optimise/subproblem.h"
#include "base/threads.h"

void cordes_subproblem_gather(const cordes_subproblem *s, int n,
                              const int *lane, cordes_column *from,
                              cordes_column *to)
{
    for (int k = 0; k < s->gathered.count; k++) {
        const double *source = from[s->gathered.node[k]];
        double *target = to[s->gathered.node[k]];
        for (int i = 0; i < n; i++)
            target[i] = source[lane[i]];
    }
}

double *cordes_subproblem_trial(const cordes_subproblem_call *call, int k)
{
    const cordes_subproblem *s = call->subproblem;
    return call->work[s->packed + (s->inner ? s->axis[k].variable : k)];
}

cordes_column *cordes_subproblem_evaluate(const cordes_subproblem_call *call,
                                          const cordes_program *program, int n,
                                          const int *lane)
{
    const cordes_subproblem *s = call->subproblem;
    cordes_column *packed = call->work + s->packed, *out = call->work + s->out;
    if (lane)
        cordes_subproblem_gather(
            s, n, lane, s->inner ? call->frame : call->work + s->bank, packed);
    if (!s->inner) {
        cordes_program_run(program, n, packed, out, call->scratch);
        return out;
    }
    cordes_subproblem_optimise(&(cordes_subproblem_call){s->inner, n, packed,
                                                         call->work,
                                                         call->scratch},
                               out);
    for (int i = 0; i < n && s->inner->sense != s->sense; i++)
        out[0][i] = -out[0][i];
    return out;
}

/* Evaluate the trial points in every lane. */
static cordes_column *evaluate_all(const cordes_subproblem_call *call)
{
    int lane[CORDES_BLOCK];
    for (int i = 0; i < CORDES_BLOCK; i++)
        lane[i] = i;
    return cordes_subproblem_evaluate(call, &call->subproblem->evaluate,
                                      call->n, lane);
}

void cordes_subproblem_sample(const cordes_subproblem_call *call, int j,
                              cordes_column *value)
{
    const cordes_subproblem *s = call->subproblem;
    if (!s->inner) {
        cordes_separated_evaluate(call, j, value);
        return;
    }
    cordes_column_fill(cordes_subproblem_trial(call, 0), call->n,
                       cordes_subproblem_node(s, j, 0));
    cordes_column *out =
        j ? cordes_subproblem_evaluate(call, NULL, call->n, NULL)
          : evaluate_all(call);
    cordes_column_load(*value, call->n, out[0]);
}

/* Keep x in the lanes where its value is the best so far, or is the first that
 * is not finite. */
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

static void enumerate(const cordes_subproblem_call *call, cordes_column *result)
{
    const cordes_subproblem *s = call->subproblem;
    cordes_column *value = call->work + s->grid;
    double *where = call->frame[s->axis[0].variable];
    cordes_column_fill(result[0], call->n, -INFINITY);
    for (int j = 0; j < s->nnode; j++) {
        cordes_subproblem_sample(call, j, value);
        keep_best(call->n, s->axis[0].value[j], *value, result[0], where);
    }
    if (s->in_local_search) {
        cordes_column_load(cordes_subproblem_trial(call, 0), call->n, where);
        cordes_column_load(result[1], call->n, evaluate_all(call)[1]);
    }
}

void cordes_subproblem_optimise(const cordes_subproblem_call *call,
                                cordes_column *result)
{
    const cordes_subproblem *s = call->subproblem;
    if (!s->inner)
        cordes_program_run(&s->prologue, call->n, call->frame,
                           call->work + s->bank + s->m +
                               s->separated.sums.count,
                           call->scratch);
    if (s->method == CORDES_BY_ENUMERATION)
        enumerate(call, result);
    else if (s->method == CORDES_BY_DINKELBACH)
        cordes_dinkelbach_run(call, result);
    else
        cordes_subproblem_scan(call, result);
}

void cordes_subproblem_solve(const cordes_subproblem_call *call,
                             cordes_column *result)
{
    cordes_subproblem_optimise(call, result);
    for (cordes_subproblem_call next = *call; next.subproblem->inner;) {
        cordes_column *unused = call->work + next.subproblem->out;
        next.subproblem = next.subproblem->inner;
        cordes_subproblem_optimise(&next, unused);
    }
}
