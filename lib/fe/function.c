/* Projections, load vectors and errors, each computed by one cell loop. */
#include "fe/function.h"

#include "fe/cell_loop.h"
#include "linalg/vector.h"
#include "mesh/geometry.h"

#include <math.h>

int cordes_function_parse(cordes_context *ctx, const char *origin,
                          const char *text, int dim, cordes_formula **result)
{
    static const char *const name[] = {"x", "y", "z", "t"};
    return cordes_formula_parse(ctx, origin, text, 4, name, dim, 2, result);
}

int cordes_fail_at(cordes_context *ctx, int dim, const double x[3],
                   const char *what)
{
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT, "%s is not finite at %s", what,
                       cordes_point_name(dim, x, cordes_norm3(x)).text);
}

typedef struct {
    const cordes_formula *f;
    double t;
    const double *u;
    double *out;
} job;

/* batch->scratch = the jets of f, which must be finite up to the given order.
 */
static int sample(cordes_context *ctx, cordes_batch *batch, const job *task,
                  int order)
{
    int status;
    const int dim = batch->loop->space->dim;
    double *const *x = batch->x, *time = batch->jet[0];
    CORDES_TRY(cordes_batch_load(ctx, batch));
    cordes_batch_locate(batch);
    for (int64_t q = 0; q < batch->npoint; q++)
        time[q] = task->t;
    CORDES_TRY(cordes_formula_eval(ctx, task->f, batch->npoint,
                                   (const double *[]){x[0], x[1], x[2], time},
                                   batch->scratch));
    for (int k = 0; k < cordes_jet_size(dim, order); k++)
        for (int64_t q = 0; q < batch->npoint; q++)
            if (!isfinite(batch->scratch[k][q]))
                return cordes_fail_at(
                    ctx, dim,
                    (const double[]){x[0][q], x[1][q], dim == 3 ? x[2][q] : 0},
                    k       ? "a derivative of the exact solution"
                    : order ? "the exact solution"
                            : "the given function");
done:
    return status;
}

static int run_cell_loop(cordes_context *ctx, const cordes_space *space,
                         int extra, double lambda,
                         int (*visit)(cordes_context *, cordes_batch *, void *),
                         job *task)
{
    cordes_cell_loop *loop;
    int status = cordes_cell_loop_create(ctx, space, extra, lambda, &loop);
    if (!status)
        status = cordes_cell_loop_run(ctx, loop, visit, task);
    cordes_cell_loop_free(loop);
    return status;
}

static int project(cordes_context *ctx, cordes_batch *batch, void *data)
{
    const job *task = data;
    if (sample(ctx, batch, task, 0))
        return cordes_status(ctx);
    cordes_batch_moments(batch, batch->scratch[0], task->out);
    return CORDES_OK;
}

int cordes_function_project(cordes_context *ctx, const cordes_space *space,
                            const cordes_formula *f, double t, double *u)
{
    cordes_zero(space->own_dofs, u);
    return run_cell_loop(ctx, space, 2, 0, project, &(job){f, t, NULL, u});
}

static int load(cordes_context *ctx, cordes_batch *batch, void *data)
{
    const job *task = data;
    const int dim = batch->loop->space->dim;
    if (sample(ctx, batch, task, 2))
        return cordes_status(ctx);
    double *Lf = batch->scratch[0];
    for (int64_t q = 0; q < batch->npoint; q++) {
        Lf[q] *= -batch->loop->lambda;
        for (int i = 0; i < dim; i++)
            Lf[q] += batch->scratch[cordes_jet_hessian(dim, i, i)][q];
    }
    cordes_batch_test(batch, Lf, task->out);
    return CORDES_OK;
}

int cordes_function_load(cordes_context *ctx, const cordes_space *space,
                         double lambda, const cordes_formula *f, double *b)
{
    cordes_zero(space->own_dofs, b);
    return run_cell_loop(ctx, space, 0, lambda, load, &(job){f, 0, NULL, b});
}

/* out holds, for each order, each element's squared error. */
static int compare(cordes_context *ctx, cordes_batch *batch, void *data)
{
    const job *task = data;
    const cordes_space *space = batch->loop->space;
    if (sample(ctx, batch, task, 2))
        return cordes_status(ctx);
    cordes_batch_evaluate(batch, task->u, 0, cordes_jet_size(space->dim, 2));
    for (int k = 0; k < cordes_jet_size(space->dim, 2); k++)
        for (int64_t q = 0; q < batch->npoint; q++)
            batch->jet[k][q] -= batch->scratch[k][q];
    for (int order = 0; order < 3; order++)
        cordes_batch_add_seminorm(batch, order,
                                  task->out + order * space->nelem);
    return CORDES_OK;
}

int cordes_function_errors(cordes_context *ctx, const cordes_space *space,
                           const double *u, const cordes_formula *f, double t,
                           double error[3])
{
    int status;
    double *square = CORDES_ZEROS(ctx, double, 3 * space->nelem);
    CORDES_NEED(square);
    CORDES_TRY(
        run_cell_loop(ctx, space, 1, 0, compare, &(job){f, t, u, square}));
    for (int order = 0; order < 3; order++)
        error[order] = cordes_sum(space->nown, square + order * space->nelem);
    CORDES_TRY(cordes_comm_reduce(ctx, cordes_space_comm(space), CORDES_ADD, 3,
                                  error));
    for (int order = 0; order < 3; order++)
        error[order] = sqrt(error[order]);
done:
    free(square);
    return status;
}
