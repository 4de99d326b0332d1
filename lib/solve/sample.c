/* Sampling, by chunks of sites that threads take in turn. */
#include "solve/sample.h"

#include "base/threads.h"
#include "mesh/geometry.h"
#include "problem/improvement.h"

enum {
    CHUNK = 1024, /* sites a task */
    RUN = 16      /* sites a table of the basis */
};

typedef struct {
    const cordes_value_function *state;
    const cordes_site *site;
    const cordes_sample *out;
    cordes_improvement *search;
} job;

/* One thread's memory. */
typedef struct {
    cordes_table table;
    cordes_improvement_work *work;
    double x[3][CHUNK], t[CHUNK];
    int64_t first; /* the site of x[.][0] */
} scratch;

/* The jets at sites [first, last), by runs whose elements share a basis. */
static int evaluate(cordes_context *ctx, const job *task, int64_t first,
                    int64_t last, cordes_table *phi)
{
    const cordes_space *space = task->state->space;
    const int size = cordes_jet_size(space->dim, 2);
    for (int64_t n; first < last; first += n) {
        const cordes_site *site = task->site + first;
        const cordes_basis *basis =
            cordes_space_basis(space, space->owner[site->cell]);
        const double *u[RUN];
        double x[RUN][3];
        for (n = 0; n < RUN && first + n < last; n++) {
            const int64_t e = space->owner[site[n].cell];
            if (cordes_space_basis(space, e) != basis)
                break;
            cordes_minus3(site[n].x, cordes_space_origin(space, e), x[n]);
            u[n] = task->state->u + space->offset[e];
        }
        if (cordes_basis_tabulate(ctx, basis, n, (const double *)x, NULL, NULL,
                                  2, phi))
            return CORDES_ERROR_MEMORY;
        for (int64_t q = 0; q < n; q++) {
            double jet[CORDES_JET_MAX] = {0};
            for (int64_t j = 0; j < phi->size; j++)
                for (int k = 0; k < size; k++)
                    jet[k] += u[q][j] * phi->value[q + k * n + j * phi->ld];
            for (int k = 0; k < size; k++)
                task->out->jet[k][first + q] = jet[k];
        }
    }
    return CORDES_OK;
}

/* The controls at n sites of the chunk.  A search fails as a whole, so bisect
 * to find the sites at fault, which get NaN; `fault` keeps the first reason. */
static void optimise(cordes_context *fault, const job *task, scratch *s,
                     int64_t first, int64_t n)
{
    const int dim = task->state->space->dim;
    const double *jet[CORDES_JET_MAX] = {0};
    double *control[3 * CORDES_CONTROL_MAX];
    cordes_points points = {.n = n, .t = task->state->t};
    for (int a = 0; a < dim; a++)
        points.x[a] = s->x[a] + (first - s->first);
    for (int k = 0; k < cordes_jet_size(dim, 2); k++)
        jet[k] = task->out->jet[k] + first;
    for (int k = 0; k < task->out->width; k++)
        control[k] = task->out->control[k] + first;
    if (!cordes_improve_policy(fault, task->search, s->work, &points, NULL, jet,
                               &(cordes_frozen){.control = control}))
        return;
    if (n > 1) {
        optimise(fault, task, s, first, n / 2);
        optimise(fault, task, s, first + n / 2, n - n / 2);
    } else {
        for (int k = 0; k < task->out->width; k++)
            *control[k] = NAN;
    }
}

static int sample_chunk(cordes_context *ctx, cordes_context *fault,
                        const job *task, scratch *s, int64_t first, int64_t n)
{
    int status;
    const cordes_sample *out = task->out;
    CORDES_TRY(evaluate(ctx, task, first, first + n, &s->table));
    s->first = first;
    for (int64_t q = 0; q < n; q++) {
        for (int a = 0; a < 3; a++)
            s->x[a][q] = task->site[first + q].x[a];
        s->t[q] = task->state->t;
    }
    if (task->search && !s->work)
        CORDES_TRY(cordes_improvement_work_create(ctx, task->search, &s->work));
    if (task->search)
        optimise(fault, task, s, first, n);
    if (!out->error)
        goto done;
    CORDES_TRY(
        cordes_formula_eval(ctx, cordes_problem_exact(task->state->problem), n,
                            (const double *[]){s->x[0], s->x[1], s->x[2], s->t},
                            (double *[CORDES_JET_MAX]){out->error + first}));
    for (int64_t q = first; q < first + n; q++)
        out->error[q] = out->jet[0][q] - out->error[q];
done:
    return status;
}

/* R and -R tie if they turn only `a`: report the angle nearer to 0. */
static int fold_angles(cordes_context *ctx, const cordes_problem *problem,
                       int64_t n, const cordes_sample *sample)
{
    for (int k = 0; k < cordes_problem_control_count(problem); k++) {
        const cordes_control *control = cordes_problem_control(problem, k);
        double range[2], *angle = sample->control[control->offset];
        if (control->kind != CORDES_CONTROL_ROTATION || control->width > 1)
            continue;
        if (cordes_control_period(ctx, problem, k, range))
            return ctx->status;
        for (int64_t q = 0; q < n; q++)
            angle[q] = remainder(angle[q], range[1] - range[0]);
    }
    return CORDES_OK;
}

static void warn(cordes_context *ctx, const cordes_context *fault, int64_t n,
                 const double *control)
{
    int64_t count = 0;
    for (int64_t q = 0; q < n; q++)
        count += isnan(control[q]) != 0;
    cordes_log(ctx, CORDES_LOG_WARNING,
               "the controls are undefined (nan) at %lld of %lld points: %s",
               (long long)count, (long long)n, fault->message);
}

/* All arrays are parts of one, which starts at jet[0]. */
static int allocate(cordes_context *ctx, const cordes_value_function *state,
                    int64_t n, int wanted, cordes_sample *sample)
{
    const cordes_problem *problem = state->problem;
    const int size = cordes_jet_size(state->space->dim, 2);
    const bool error = problem && wanted & CORDES_SAMPLE_ERROR &&
                       cordes_problem_exact(problem);
    *sample = (cordes_sample){0};
    if (problem && wanted & CORDES_SAMPLE_CONTROLS)
        sample->width = cordes_problem_control_width(problem);
    double *next = CORDES_NEW(ctx, double, (size + sample->width + error) * n);
    if (!next)
        return CORDES_ERROR_MEMORY;
    sample->jet[0] = next;
    for (int k = 1; k < size; k++)
        sample->jet[k] = next += n;
    for (int k = 0; k < sample->width; k++)
        sample->control[k] = next += n;
    sample->error = error ? next + n : NULL;
    return CORDES_OK;
}

int cordes_sample_create(cordes_context *ctx,
                         const cordes_value_function *state,
                         const cordes_sites *sites, int wanted,
                         cordes_sample *sample)
{
    int status;
    const int64_t n = sites->n;
    const int nthread = cordes_thread_count();
    const cordes_improvement_options options = {.scan = state->scan,
                                                .unweighted = true};
    cordes_context fault = {0};
    job task = {state, sites->item, sample, NULL};
    scratch *s = CORDES_ZEROS(ctx, scratch, nthread);
    CORDES_TRY(allocate(ctx, state, n, wanted, sample));
    CORDES_NEED(s);
    if (sample->width)
        CORDES_TRY(cordes_improvement_create(ctx, state->problem, &options,
                                             &task.search));
    CORDES_OMP(parallel for schedule(dynamic))
    for (int64_t first = 0; first < n; first += CHUNK)
        if (!cordes_status(ctx))
            sample_chunk(ctx, &fault, &task, &s[cordes_thread_index()], first,
                         CORDES_MIN(n - first, CHUNK));
    CORDES_TRY(ctx->status);
    if (sample->width && fault.status)
        warn(ctx, &fault, n, sample->control[0]);
    if (sample->width)
        status = fold_angles(ctx, state->problem, n, sample);
done:
    for (int i = 0; s && i < nthread; i++) {
        cordes_table_clear(&s[i].table);
        cordes_improvement_work_free(s[i].work);
    }
    free(s);
    cordes_improvement_free(task.search);
    if (status)
        cordes_sample_clear(sample);
    return status;
}

void cordes_sample_clear(cordes_sample *sample)
{
    free(sample->jet[0]);
    *sample = (cordes_sample){0};
}
