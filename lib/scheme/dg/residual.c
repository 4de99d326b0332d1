/* The residual of the DG scheme on one level, and its linearisation. */
#include "scheme/dg/residual.h"

#include "base/threads.h"
#include "linalg/vector.h"
#include "scheme/dg/jumps.h"
#include "scheme/dg/volume.h"

#include <float.h>
#include <math.h>

struct cordes_dg_residual {
    const cordes_dg_level *level;
    const cordes_problem *problem;
    int first; /* the first component of the jet that F reads */
    cordes_cell_loop *loop;
    /* The Jacobian is B_0, plus these: the cell term of its difference from L,
     * and any terms of a curved boundary. */
    cordes_volume *volume;
    cordes_blocks *curve_terms;
    const cordes_improvement *improvement; /* the last one used */
    cordes_improvement_work **work;        /* its workspaces, one a thread */
    double *rhs, *source; /* at the quadrature points; source may be NULL */
    bool source_is_current;
    cordes_stage stage;
    double *indicator, *size,
        *rounding;    /* each element's part of the squared norms */
    double *diagonal; /* of B_0 */
};

int cordes_dg_residual_create(cordes_context *ctx, const cordes_dg_level *level,
                              const cordes_problem *problem,
                              cordes_dg_residual **result)
{
    int status;
    const cordes_space *space = level->base.space;
    const double lambda = level->form->lambda;
    cordes_dg_residual *s = CORDES_ZEROS(ctx, cordes_dg_residual, 1);
    *result = NULL;
    CORDES_NEED(s);
    s->level = level;
    s->problem = problem;
    s->first = lambda > 0 || cordes_problem_has_lower_order(problem)
                   ? 0
                   : cordes_jet_size(space->dim, 1);
    CORDES_TRY(cordes_cell_loop_create(ctx, space, 0, lambda, &s->loop));
    CORDES_TRY(cordes_volume_create(ctx, s->loop, s->first, &s->volume));
    CORDES_TRY(cordes_form_curve_terms(ctx, level->form, &s->curve_terms));
    const int64_t npoint = s->loop->first_point[s->loop->batches.items.count];
    const bool has_source =
        cordes_problem_is_manufactured(problem) ||
        cordes_problem_evolution(problem) != CORDES_STATIONARY;
    s->work = CORDES_ZEROS(ctx, cordes_improvement_work *, s->loop->nthread);
    s->rhs = CORDES_NEW(ctx, double, has_source ? 2 * npoint : npoint);
    s->indicator = CORDES_NEW(ctx, double, 3 * space->nelem + space->ndof);
    CORDES_NEED(s->work && s->rhs && s->indicator);
    s->source = has_source ? s->rhs + npoint : NULL;
    s->size = s->indicator + space->nelem;
    s->rounding = s->size + space->nelem;
    s->diagonal = s->rounding + space->nelem;
    cordes_blocks_diagonal(level->base.A, s->diagonal);
    *result = s;
    s = NULL;
done:
    cordes_dg_residual_free(s);
    return status;
}

void cordes_dg_residual_release_workspaces(cordes_dg_residual *residual)
{
    for (int t = 0; residual->work && t < residual->loop->nthread; t++) {
        cordes_improvement_work_free(residual->work[t]);
        residual->work[t] = NULL;
    }
}

void cordes_dg_residual_free(cordes_dg_residual *residual)
{
    if (!residual)
        return;
    cordes_dg_residual_release_workspaces(residual);
    cordes_blocks_free(residual->curve_terms);
    cordes_volume_free(residual->volume);
    cordes_cell_loop_free(residual->loop);
    free(residual->work);
    free(residual->rhs);
    free(residual->indicator);
    free(residual);
}

void cordes_dg_residual_set_stage(cordes_dg_residual *residual,
                                  const cordes_stage *stage)
{
    residual->stage = *stage;
    residual->source_is_current = false;
}

typedef struct {
    const cordes_dg_residual *residual;
    const double *u;
    double *r;
} cell_task;

/* The sizes of u on a batch whose jets are set. */
static void measure(const cordes_dg_residual *s, const cordes_batch *batch,
                    const double *u)
{
    const double lambda = s->loop->lambda;
    cordes_batch_add_seminorm(batch, 2, s->size);
    for (int64_t j = 0; j < batch->n; j++) {
        const int64_t e = batch->element[j],
                      *range = s->loop->space->offset + e;
        double plain = 0, weighted = 0;
        for (int64_t i = range[0]; i < range[1]; i++) {
            const double change = s->stage.past ? u[i] - s->stage.past[i] : 0;
            plain += change * change;
            weighted += s->diagonal[i] * u[i] * u[i];
        }
        s->size[e] += lambda * lambda * plain;
        s->rounding[e] = weighted;
    }
}

static int find_source(cordes_context *ctx, const cordes_dg_residual *s,
                       cordes_improvement_work *work,
                       const cordes_points *points, cordes_batch *batch,
                       double *source)
{
    const int status =
        cordes_manufactured_source(ctx, s->improvement, work, points, source);
    if (status || !s->stage.past)
        return status;
    cordes_batch_evaluate(batch, s->stage.past, 0, 1);
    for (int64_t q = 0; q < batch->npoint; q++)
        source[q] -= s->stage.reaction * batch->jet[0][q];
    return CORDES_OK;
}

/* Take the coefficients of L from those of an operator. */
CORDES_SIMD
static void subtract_L(const cordes_batch *batch, double *const *coef)
{
    const int dim = batch->loop->space->dim;
    const double lambda = batch->loop->lambda;
    for (int64_t q = 0; lambda > 0 && q < batch->npoint; q++)
        coef[0][q] += lambda;
    for (int i = 0; i < dim; i++) {
        double *a = coef[cordes_jet_hessian(dim, i, i)];
        for (int64_t q = 0; q < batch->npoint; q++)
            a[q] -= 1;
    }
}

static int visit_cells(cordes_context *ctx, cordes_batch *batch, void *data)
{
    int status;
    const cell_task *task = data;
    const cordes_dg_residual *s = task->residual;
    cordes_improvement_work **work = &s->work[cordes_thread_index()];
    double *source = s->source ? s->source + batch->first_point : NULL;
    const cordes_points points = {batch->npoint,
                                  {batch->x[0], batch->x[1], batch->x[2]},
                                  .t = s->stage.t};
    if (!*work)
        CORDES_TRY(cordes_improvement_work_create(ctx, s->improvement, work));
    CORDES_TRY(cordes_batch_load(ctx, batch));
    cordes_batch_locate(batch);
    if (source && !s->source_is_current)
        CORDES_TRY(find_source(ctx, s, *work, &points, batch, source));
    cordes_batch_evaluate(batch, task->u, s->first,
                          cordes_jet_size(s->loop->space->dim, 2));
    measure(s, batch, task->u);

    cordes_frozen frozen = {.value = batch->scratch[0],
                            .rhs = s->rhs + batch->first_point};
    cordes_volume_coefficients(s->volume, batch, frozen.coef);
    CORDES_TRY(cordes_improve_policy(ctx, s->improvement, *work, &points,
                                     source, (const double *const *)batch->jet,
                                     &frozen));
    cordes_batch_add_square(batch, 1, frozen.value, s->indicator);
    cordes_batch_test(batch, frozen.value, task->r);
    subtract_L(batch, frozen.coef);
    status = cordes_volume_commit(ctx, s->volume, batch);
done:
    return status;
}

/* The only bad input that the face terms can meet is g. */
static int add_jumps(cordes_context *ctx, const cordes_dg_residual *residual,
                     const double *u, double *r, double *energy)
{
    const cordes_problem *problem = residual->problem;
    const int status = cordes_jumps_add(ctx, residual->level->form, u,
                                        cordes_problem_boundary(problem),
                                        residual->stage.t, r, energy);
    if (status == CORDES_ERROR_INPUT)
        cordes_suffix(
            ctx,
            cordes_problem_advise(problem, "needs only g to be finite").text);
    return status;
}

int cordes_dg_residual_evaluate(cordes_context *ctx,
                                cordes_dg_residual *residual,
                                const cordes_improvement *improvement,
                                const double *u, double *r, cordes_norms *norms)
{
    int status;
    const cordes_space *space = residual->level->base.space;
    if (improvement != residual->improvement)
        cordes_dg_residual_release_workspaces(residual);
    residual->improvement = improvement;
    CORDES_TRY(cordes_halo_with_ghosts(ctx, space->halo, &u));
    cordes_zero(space->own_dofs, r);
    cordes_zero(2 * space->nelem, residual->indicator);
    CORDES_TRY(cordes_cell_loop_run(ctx, residual->loop, visit_cells,
                                    &(cell_task){residual, u, r}));
    residual->source_is_current = true;
    CORDES_TRY(add_jumps(ctx, residual, u, r, residual->indicator));
    double sum[] = {cordes_sum(space->nown, residual->indicator),
                    cordes_sum(space->nown, residual->size),
                    cordes_sum(space->nown, residual->rounding)};
    CORDES_TRY(
        cordes_comm_reduce(ctx, cordes_space_comm(space), CORDES_ADD, 3, sum));
    *norms = (cordes_norms){sqrt(sum[0]), sqrt(sum[1]),
                            .rounding = DBL_EPSILON * sqrt(sum[2])};
done:
    return status;
}

double *cordes_dg_residual_indicators(const cordes_dg_residual *residual)
{
    return residual->indicator;
}

static int apply(cordes_context *ctx, void *data, const double *x, double *y)
{
    const cordes_dg_residual *residual = data;
    cordes_blocks_apply(residual->level->base.A, 1, x, NULL, y);
    if (residual->curve_terms)
        cordes_blocks_apply(residual->curve_terms, 1, x, y, y);
    return cordes_volume_add(ctx, residual->volume, x, y);
}

static int assemble(cordes_context *ctx, void *data, cordes_sparse **B)
{
    int status;
    const cordes_dg_residual *residual = data;
    CORDES_TRY(
        cordes_blocks_to_sparse(ctx, residual->level->base.A, 0, NULL, B));
    const cordes_blocks *curve = residual->curve_terms;
    for (int64_t k = 0; curve && k < curve->col.start[curve->nrow]; k++)
        cordes_sparse_add_block(*B, curve->link[k].to, curve->link[k].m,
                                curve->link[k].block);
    CORDES_TRY(cordes_volume_add_to_matrix(ctx, residual->volume, *B));
    CORDES_TRY(cordes_sparse_drop(ctx, *B, CORDES_ROUNDING_ENTRY, true));
    (*B)->nrow = residual->level->base.space->own_dofs;
done:
    if (status) {
        cordes_sparse_free(*B);
        *B = NULL;
    }
    return status;
}

cordes_operator cordes_dg_residual_jacobian(cordes_dg_residual *residual)
{
    const cordes_space *space = residual->level->base.space;
    return (cordes_operator){.n = space->own_dofs,
                             .apply = apply,
                             .data = residual,
                             .rows = assemble,
                             .halo = space->halo};
}

static int visit_rhs(cordes_context *ctx, cordes_batch *batch, void *data)
{
    const cell_task *task = data;
    const int status = cordes_batch_load(ctx, batch);
    if (!status)
        cordes_batch_test(batch, task->residual->rhs + batch->first_point,
                          task->r);
    return status;
}

int cordes_dg_residual_system(cordes_context *ctx, cordes_dg_residual *residual,
                              cordes_sparse **B, double **b)
{
    int status;
    const int64_t n = residual->level->base.space->ndof;
    double *zero = CORDES_ZEROS(ctx, double, n);
    *B = NULL;
    *b = CORDES_ZEROS(ctx, double, n);
    CORDES_NEED(zero && *b);
    CORDES_TRY(add_jumps(ctx, residual, zero, *b, NULL));
    cordes_axpby(n, -1, *b, 0, *b);
    CORDES_TRY(cordes_cell_loop_run(ctx, residual->loop, visit_rhs,
                                    &(cell_task){residual, NULL, *b}));
    status = assemble(ctx, residual, B);
done:
    if (status) {
        free(*b);
        *b = NULL;
    }
    free(zero);
    return status;
}
