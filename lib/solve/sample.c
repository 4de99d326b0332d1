/* Sampling, by chunks of sites that threads take in turn. */
#include "solve/sample.h"

#include "base/threads.h"

#include <math.h>

enum { CHUNK = 1024 }; /* sites that a thread takes at once */

typedef struct {
    const cordes_scheme *scheme;
    const double *u;
    double t;
    const cordes_site *site;
    const cordes_sample *out;
    cordes_improvement *improvement; /* NULL unless controls are wanted */
} job;

/* One thread's memory. */
typedef struct {
    cordes_improvement_work *work;
    double x[3][CHUNK], t[CHUNK];
    int64_t cell[CHUNK];
    int64_t first; /* the site of x[.][0] */
} scratch;

/* The controls at n sites of the chunk.  Policy improvement fails as a whole,
 * so bisect to find the sites at fault, which get NaN; `fault` keeps the first
 * reason. */
static void optimise(cordes_context *fault, const job *task, scratch *s,
                     int64_t first, int64_t n)
{
    const int dim = task->scheme->dim;
    const double *jet[CORDES_JET_MAX] = {0};
    double *control[3 * CORDES_CONTROL_MAX];
    cordes_points points = {.n = n, .t = task->t};
    for (int a = 0; a < dim; a++)
        points.x[a] = s->x[a] + (first - s->first);
    for (int k = 0; k < cordes_jet_size(dim, 2); k++)
        jet[k] = task->out->jet[k] + first;
    for (int k = 0; k < task->out->width; k++)
        control[k] = task->out->control[k] + first;
    if (!cordes_improve_policy(fault, task->improvement, s->work, &points, NULL,
                               jet, &(cordes_frozen){.control = control}))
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
    const cordes_scheme *scheme = task->scheme;
    const cordes_points points = {
        n, {s->x[0], s->x[1], scheme->dim == 3 ? s->x[2] : NULL}, .t = task->t};
    double *jet[CORDES_JET_MAX] = {0};
    for (int k = 0; k < cordes_jet_size(scheme->dim, 2); k++)
        jet[k] = out->jet[k] + first;
    s->first = first;
    for (int64_t q = 0; q < n; q++) {
        for (int a = 0; a < 3; a++)
            s->x[a][q] = task->site[first + q].x[a];
        s->t[q] = task->t;
        s->cell[q] = task->site[first + q].cell;
    }
    CORDES_TRY(
        scheme->methods->evaluate(ctx, scheme, task->u, &points, s->cell, jet));
    if (task->improvement && !s->work)
        CORDES_TRY(
            cordes_improvement_work_create(ctx, task->improvement, &s->work));
    if (task->improvement)
        optimise(fault, task, s, first, n);
    if (!out->error)
        goto done;
    CORDES_TRY(
        cordes_formula_eval(ctx, cordes_problem_exact(task->scheme->problem), n,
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
int cordes_sample_init(cordes_context *ctx, const cordes_problem *problem,
                       int dim, int64_t n, int wanted, cordes_sample *sample)
{
    const int size = cordes_jet_size(dim, 2);
    const bool policy = problem && wanted & CORDES_SAMPLE_CONTROLS;
    const bool stop = policy && cordes_problem_may_stop(problem);
    const bool error = problem && wanted & CORDES_SAMPLE_ERROR &&
                       cordes_problem_exact(problem);
    const bool estimate = wanted & CORDES_SAMPLE_ESTIMATE;
    const bool density = wanted & CORDES_SAMPLE_DENSITY;
    const int width = policy ? cordes_problem_control_width(problem) : 0;
    double *next = CORDES_NEW(
        ctx, double,
        (size + width + stop + error + estimate + density) * n + (n + 7) / 8);
    *sample = (cordes_sample){{next}, .width = width};
    if (!next)
        return CORDES_ERROR_MEMORY;
    for (int k = 1; k < size; k++)
        sample->jet[k] = next += n;
    for (int k = 0; k < width; k++)
        sample->control[k] = next += n;
    sample->stop = stop ? next += n : NULL;
    sample->error = error ? next += n : NULL;
    sample->estimate = estimate ? next += n : NULL;
    sample->density = density ? next += n : NULL;
    sample->inside = (bool *)(next + n);
    return CORDES_OK;
}

static void spread(int64_t n, const bool *inside, int64_t count, double *value)
{
    for (int64_t q = n - 1; value && q >= count; q--)
        value[q] = inside[q] ? value[--count] : NAN;
}

void cordes_sample_spread(const cordes_sample *sample, int64_t n)
{
    int64_t count = 0;
    for (int64_t q = 0; q < n; q++)
        count += sample->inside[q];
    for (int k = 0; k < CORDES_JET_MAX; k++)
        spread(n, sample->inside, count, sample->jet[k]);
    for (int k = 0; k < sample->width; k++)
        spread(n, sample->inside, count, sample->control[k]);
    spread(n, sample->inside, count, sample->stop);
    spread(n, sample->inside, count, sample->error);
    spread(n, sample->inside, count, sample->estimate);
}

int cordes_sample_fill(cordes_context *ctx, const cordes_scheme *scheme,
                       const double *u, double t, const cordes_sites *sites,
                       const cordes_sample *sample)
{
    int status;
    const int64_t n = sites->n;
    const int nthread = cordes_thread_count();
    const cordes_improvement_options options = {.scan = scheme->scan,
                                                .unweighted = true};
    cordes_context fault = {0};
    job task = {scheme, u, t, sites->item, sample, NULL};
    scratch *s = CORDES_ZEROS(ctx, scratch, nthread);
    CORDES_NEED(s);
    if (sample->width)
        CORDES_TRY(cordes_improvement_create(ctx, scheme->problem, &options,
                                             &task.improvement));
    CORDES_OMP(parallel for schedule(dynamic))
    for (int64_t first = 0; first < n; first += CHUNK)
        if (!cordes_status(ctx))
            sample_chunk(ctx, &fault, &task, &s[cordes_thread_index()], first,
                         CORDES_MIN(n - first, CHUNK));
    CORDES_TRY(ctx->status);
    if (sample->width && fault.status)
        warn(ctx, &fault, n, sample->control[0]);
    if (sample->width)
        status = fold_angles(ctx, scheme->problem, n, sample);
done:
    for (int i = 0; s && i < nthread; i++)
        cordes_improvement_work_free(s[i].work);
    free(s);
    cordes_improvement_free(task.improvement);
    return status;
}

void cordes_sample_clear(cordes_sample *sample)
{
    free(sample->jet[0]);
    *sample = (cordes_sample){0};
}
