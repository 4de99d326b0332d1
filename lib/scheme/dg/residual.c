/* The discrete equation on one level, and its linearisation. */
#include "scheme/dg/residual.h"

#include "base/threads.h"
#include "linalg/vector.h"
#include "scheme/dg/jumps.h"
#include "scheme/dg/volume.h"

#include <float.h>
#include <math.h>

struct cordes_scheme {
    const cordes_dg_level *level;
    const cordes_problem *problem;
    int first; /* the first component of the jet that F reads */
    cordes_cell_loop *loop;
    cordes_volume *volume;
    cordes_jumps *jumps;
    const cordes_improvement *search; /* whose workspaces these are */
    cordes_improvement_work **work;   /* one a thread */
    double *rhs, *source;             /* at the points; source may be NULL */
    bool have_source;
    double t, reaction;
    const double *past; /* the source has -reaction times this; or NULL */
    double *indicator, *size, *rounding; /* squares, one an element */
    double *diagonal;                    /* of A */
};

int cordes_scheme_create(cordes_context *ctx, const cordes_dg_level *level,
                         const cordes_problem *problem, cordes_scheme **result)
{
    int status;
    const cordes_space *space = level->base.space;
    const double lambda = level->form->lambda;
    cordes_scheme *s = CORDES_ZEROS(ctx, cordes_scheme, 1);
    *result = NULL;
    CORDES_NEED(s);
    s->level = level;
    s->problem = problem;
    s->first = lambda > 0 || cordes_problem_has_lower_order(problem)
                   ? 0
                   : cordes_jet_size(space->dim, 1);
    CORDES_TRY(cordes_cell_loop_create(ctx, space, 0, lambda, &s->loop));
    CORDES_TRY(cordes_volume_create(ctx, s->loop, s->first, &s->volume));
    CORDES_TRY(cordes_jumps_create(ctx, level->form, &s->jumps));
    const int64_t npoint = s->loop->first_point[s->loop->batches.items.count];
    const bool sourced = cordes_problem_is_manufactured(problem) ||
                         cordes_problem_evolution(problem) != CORDES_STATIONARY;
    s->work = CORDES_ZEROS(ctx, cordes_improvement_work *, s->loop->nthread);
    s->rhs = CORDES_NEW(ctx, double, sourced ? 2 * npoint : npoint);
    s->indicator = CORDES_NEW(ctx, double, 3 * space->nelem + space->ndof);
    CORDES_NEED(s->work && s->rhs && s->indicator);
    s->source = sourced ? s->rhs + npoint : NULL;
    s->size = s->indicator + space->nelem;
    s->rounding = s->size + space->nelem;
    s->diagonal = s->rounding + space->nelem;
    cordes_blocks_diagonal(level->base.A, s->diagonal);
    *result = s;
    s = NULL;
done:
    cordes_scheme_free(s);
    return status;
}

void cordes_scheme_release_improvement(cordes_scheme *scheme)
{
    for (int t = 0; scheme->work && t < scheme->loop->nthread; t++) {
        cordes_improvement_work_free(scheme->work[t]);
        scheme->work[t] = NULL;
    }
}

void cordes_scheme_free(cordes_scheme *scheme)
{
    if (!scheme)
        return;
    cordes_scheme_release_improvement(scheme);
    cordes_jumps_free(scheme->jumps);
    cordes_volume_free(scheme->volume);
    cordes_cell_loop_free(scheme->loop);
    free(scheme->work);
    free(scheme->rhs);
    free(scheme->indicator);
    free(scheme);
}

void cordes_scheme_set_stage(cordes_scheme *scheme, double t, double reaction,
                             const double *past)
{
    scheme->t = t;
    scheme->reaction = reaction;
    scheme->past = past;
    scheme->have_source = false;
}

typedef struct {
    const cordes_scheme *scheme;
    const double *u;
    double *r;
} job;

/* The sizes of u on a batch whose jets are set. */
static void measure(const cordes_scheme *s, const cordes_batch *batch,
                    const double *u)
{
    const double lambda = s->loop->lambda;
    cordes_batch_add_seminorm(batch, 2, s->size);
    for (int64_t j = 0; j < batch->n; j++) {
        const int64_t e = batch->element[j],
                      *range = s->loop->space->offset + e;
        double plain = 0, weighted = 0;
        for (int64_t i = range[0]; i < range[1]; i++) {
            const double change = s->past ? u[i] - s->past[i] : 0;
            plain += change * change;
            weighted += s->diagonal[i] * u[i] * u[i];
        }
        s->size[e] += lambda * lambda * plain;
        s->rounding[e] = weighted;
    }
}

static int find_source(cordes_context *ctx, const cordes_scheme *s,
                       cordes_improvement_work *work,
                       const cordes_points *points, cordes_batch *batch,
                       double *source)
{
    const int status =
        cordes_manufactured_source(ctx, s->search, work, points, source);
    if (status || !s->past)
        return status;
    cordes_batch_evaluate(batch, s->past, 0, 1);
    for (int64_t q = 0; q < batch->npoint; q++)
        source[q] -= s->reaction * batch->jet[0][q];
    return CORDES_OK;
}

static int visit_cells(cordes_context *ctx, cordes_batch *batch, void *data)
{
    int status;
    const job *task = data;
    const cordes_scheme *s = task->scheme;
    cordes_improvement_work **work = &s->work[cordes_thread_index()];
    double *source = s->source ? s->source + batch->first_point : NULL;
    const cordes_points points = {
        batch->npoint, {batch->x[0], batch->x[1], batch->x[2]}, s->t};
    if (!*work)
        CORDES_TRY(cordes_improvement_work_create(ctx, s->search, work));
    CORDES_TRY(cordes_batch_load(ctx, batch));
    cordes_batch_locate(batch);
    if (source && !s->have_source)
        CORDES_TRY(find_source(ctx, s, *work, &points, batch, source));
    cordes_batch_evaluate(batch, task->u, s->first,
                          cordes_jet_size(s->loop->space->dim, 2));
    measure(s, batch, task->u);

    cordes_frozen frozen = {.value = batch->spare[0],
                            .rhs = s->rhs + batch->first_point};
    cordes_volume_coefficients(s->volume, batch, frozen.coef);
    CORDES_TRY(cordes_improve_policy(ctx, s->search, *work, &points, source,
                                     (const double *const *)batch->jet,
                                     &frozen));
    cordes_batch_add_square(batch, 1, frozen.value, s->indicator);
    cordes_batch_test(batch, frozen.value, task->r);
    status = cordes_volume_commit(ctx, s->volume, batch);
done:
    return status;
}

int cordes_scheme_residual(cordes_context *ctx, cordes_scheme *scheme,
                           const cordes_improvement *search, const double *u,
                           double *r, cordes_norms *norms)
{
    int status;
    const cordes_space *space = scheme->level->base.space;
    if (search != scheme->search)
        cordes_scheme_release_improvement(scheme);
    scheme->search = search;
    CORDES_TRY(cordes_halo_with_ghosts(ctx, space->halo, &u));
    cordes_zero(space->own_dofs, r);
    cordes_zero(2 * space->nelem, scheme->indicator);
    CORDES_TRY(cordes_cell_loop_run(ctx, scheme->loop, visit_cells,
                                    &(job){scheme, u, r}));
    scheme->have_source = true;
    CORDES_TRY(cordes_jumps_add(ctx, scheme->jumps, u,
                                cordes_problem_boundary(scheme->problem),
                                scheme->t, r, scheme->indicator));
    double sum[] = {cordes_sum(space->nown, scheme->indicator),
                    cordes_sum(space->nown, scheme->size),
                    cordes_sum(space->nown, scheme->rounding)};
    CORDES_TRY(
        cordes_comm_reduce(ctx, cordes_space_comm(space), CORDES_ADD, 3, sum));
    *norms =
        (cordes_norms){sqrt(sum[0]), sqrt(sum[1]), DBL_EPSILON * sqrt(sum[2])};
done:
    return status;
}

double *cordes_scheme_indicators(const cordes_scheme *scheme)
{
    return scheme->indicator;
}

static int apply(cordes_context *ctx, void *data, const double *x, double *y)
{
    const cordes_scheme *scheme = data;
    cordes_blocks_apply(scheme->level->S, 1, x, NULL, y);
    return cordes_volume_add(ctx, scheme->volume, x, y);
}

static int assemble(cordes_context *ctx, void *data, cordes_sparse **B)
{
    int status;
    const cordes_scheme *scheme = data;
    CORDES_TRY(cordes_blocks_to_sparse(ctx, scheme->level->S, 0, NULL, B));
    CORDES_TRY(cordes_volume_add_to_matrix(ctx, scheme->volume, *B));
    CORDES_TRY(cordes_sparse_drop(ctx, *B, CORDES_ROUNDING_ENTRY, true));
    (*B)->nrow = scheme->level->base.space->own_dofs;
done:
    if (status) {
        cordes_sparse_free(*B);
        *B = NULL;
    }
    return status;
}

cordes_operator cordes_scheme_operator(cordes_scheme *scheme)
{
    const cordes_space *space = scheme->level->base.space;
    return (cordes_operator){.n = space->own_dofs,
                             .apply = apply,
                             .data = scheme,
                             .rows = assemble,
                             .halo = space->halo};
}

static int visit_rhs(cordes_context *ctx, cordes_batch *batch, void *data)
{
    const job *task = data;
    const int status = cordes_batch_load(ctx, batch);
    if (!status)
        cordes_batch_test(batch, task->scheme->rhs + batch->first_point,
                          task->r);
    return status;
}

int cordes_scheme_system(cordes_context *ctx, cordes_scheme *scheme,
                         cordes_sparse **B, double **b)
{
    int status;
    const int64_t n = scheme->level->base.space->ndof;
    double *zero = CORDES_ZEROS(ctx, double, n);
    *B = NULL;
    *b = CORDES_ZEROS(ctx, double, n);
    CORDES_NEED(zero && *b);
    CORDES_TRY(cordes_jumps_add(ctx, scheme->jumps, zero,
                                cordes_problem_boundary(scheme->problem),
                                scheme->t, *b, NULL));
    cordes_axpby(n, -1, *b, 0, *b);
    CORDES_TRY(cordes_cell_loop_run(ctx, scheme->loop, visit_rhs,
                                    &(job){scheme, NULL, *b}));
    status = assemble(ctx, scheme, B);
done:
    if (status) {
        free(*b);
        *b = NULL;
    }
    free(zero);
    return status;
}
