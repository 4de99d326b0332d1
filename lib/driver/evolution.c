/* A checkpoint is the run's bundle as it would be if the horizon ended at the
 * last step, with the slope and checkpoint.txt besides.  Numbers are stored
 * exactly, so a run that goes on from it ends with the same bits. */
#include "driver/evolution.h"

#include "base/intern.h"
#include "bundle/checkpoint.h"
#include "bundle/snapshots.h"

#include <string.h>
#include <unistd.h>

typedef struct {
    cordes_run *run;
    cordes_keys times;
    int64_t capacity;     /* of the solution's array of times */
    int64_t snapped;      /* the step of the last snapshot */
    cordes_checkpoint at; /* the last step that converged */
    double t, *slope;     /* there */
    double due;           /* when the next checkpoint is, by cordes_seconds */
} recorder;

static int add_time(cordes_context *ctx, recorder *r, double t)
{
    cordes_solution *solution = &r->run->solution;
    if (CORDES_RESERVE(ctx, solution->time, r->capacity, solution->ntime + 1))
        return CORDES_ERROR_MEMORY;
    solution->time[solution->ntime++] = t;
    return CORDES_OK;
}

static int put_snapshot(cordes_context *ctx, recorder *r, double t)
{
    const cordes_solution *solution = &r->run->solution;
    return cordes_snapshots_add(ctx, r->run->bundle, &r->times, t,
                                solution->scheme->own_dofs, solution->u,
                                solution->discretisation.stamp);
}

static int add_snapshot(cordes_context *ctx, recorder *r, int64_t step,
                        double t)
{
    const int status = add_time(ctx, r, t);
    r->snapped = step;
    return status ? status : put_snapshot(ctx, r, t);
}

/* The snapshots up to a step: the data, and the first u at or after each of the
 * evenly spread marks. */
static int64_t snapshots_by(const cordes_checkpoint *c, int64_t step)
{
    return step < 0 ? 0 : 1 + CORDES_MIN(step, step * c->snapshots / c->steps);
}

/* The checkpoint of the run before its first step. */
static cordes_checkpoint identify(const cordes_run *run)
{
    const cordes_run_options *o = &run->options;
    cordes_discretisation forms = run->solution.discretisation;
    uint64_t problem = (uint64_t)o->scan;
    for (int64_t i = 0; i < run->text.size; i++)
        problem = cordes_hash(problem, (unsigned char)run->text.data[i]);
    for (int64_t k = 0; k < o->define.count; k++)
        problem = cordes_hash(problem, cordes_hash_text(o->define.item[k]));
    forms.lambda = 0;
    return (cordes_checkpoint){(int64_t)(problem & INT64_MAX),
                               (int64_t)(cordes_form_stamp(&forms) & INT64_MAX),
                               o->steps,
                               o->snapshots,
                               0,
                               0,
                               0};
}

static void remove_checkpoint(cordes_bundle *bundle)
{
    cordes_bundle_remove(bundle, CORDES_MEMBER_CHECKPOINT);
    cordes_bundle_remove(bundle, CORDES_MEMBER_SLOPE);
}

static int write_checkpoint(cordes_context *ctx, recorder *r)
{
    int status;
    cordes_run *run = r->run;
    cordes_bundle *bundle = run->bundle;
    const cordes_discretisation *discretisation = &run->solution.discretisation;
    cordes_keys report = {0};
    cordes_bundle_remove(bundle, CORDES_MEMBER_ESTIMATE);
    cordes_bundle_remove(bundle, CORDES_MEMBER_GOAL);
    CORDES_TRY(cordes_run_store_problem(ctx, run));
    CORDES_TRY(cordes_bundle_put_space(ctx, bundle, discretisation));
    CORDES_TRY(cordes_bundle_put_function(ctx, bundle, CORDES_MEMBER_U,
                                          discretisation, run->solution.u));
    CORDES_TRY(cordes_bundle_put_function(ctx, bundle, CORDES_MEMBER_SLOPE,
                                          discretisation, r->slope));
    CORDES_TRY(cordes_bundle_put_checkpoint(ctx, bundle, &r->at));
    CORDES_TRY(cordes_keys_set(ctx, &report, "converged", "no"));
    CORDES_TRY(
        cordes_bundle_put_keys(ctx, bundle, CORDES_MEMBER_REPORT, &report));
    if (r->snapped < r->at.step)
        CORDES_TRY(put_snapshot(ctx, r, r->t));
    status = cordes_bundle_write(ctx, bundle, run->checkpoints.path);
    run->checkpoints.is_ours |= !status;
    if (r->snapped < r->at.step)
        cordes_snapshots_drop(bundle, &r->times);
done:
    remove_checkpoint(bundle);
    cordes_keys_clear(&report);
    return status;
}

/* A full disk need not end the run: there may be room again by its end. */
static int write_if_due(cordes_context *ctx, recorder *r)
{
    const cordes_checkpoints *checkpoints = &r->run->checkpoints;
    if (!checkpoints->path || cordes_seconds() < r->due)
        return CORDES_OK;
    const int status = write_checkpoint(ctx, r);
    r->due = cordes_seconds() + checkpoints->interval;
    if (status != CORDES_ERROR_IO)
        return status;
    cordes_log(ctx, CORDES_LOG_WARNING, "%s; going on without that checkpoint",
               ctx->message);
    cordes_clear(ctx);
    return CORDES_OK;
}

static int heed_interrupt(cordes_context *ctx, recorder *r)
{
    const cordes_run *run = r->run;
    const char *path = run->checkpoints.path;
    if (!run->interrupt || !*run->interrupt)
        return CORDES_OK;
    if (!path || r->at.step == 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_UNCONVERGED,
                           "interrupted, with nothing to keep");
    const int status = write_checkpoint(ctx, r);
    const bool piped = !strcmp(path, "-");
    return status ? status
                  : CORDES_FAIL(ctx, CORDES_ERROR_UNCONVERGED,
                                "interrupted after step %lld of %lld; %s%s",
                                (long long)r->at.step, (long long)r->at.steps,
                                piped ? "to go on, give the output as the input"
                                      : "the same command will go on from ",
                                piped ? "" : path);
}

static int iterated(cordes_context *ctx, void *data, int64_t step,
                    int64_t iteration, double residual)
{
    (void)step, (void)iteration, (void)residual;
    return heed_interrupt(ctx, data);
}

static int reached(cordes_context *ctx, void *data, int64_t step, double t,
                   const double *u)
{
    int status = CORDES_OK;
    recorder *r = data;
    const cordes_solve_result *result = &r->run->result;
    (void)u; /* it is the solution's */
    if (snapshots_by(&r->at, step) > snapshots_by(&r->at, step - 1) ||
        !result->last.converged)
        CORDES_TRY(add_snapshot(ctx, r, step, t));
    if (step == r->at.steps || !result->last.converged)
        return CORDES_OK;
    r->t = t;
    r->at.step = step;
    r->at.newton_steps = result->newton_steps;
    r->at.iterations = result->iterations;
    CORDES_TRY(heed_interrupt(ctx, r));
    if (step > 0)
        status = write_if_due(ctx, r);
done:
    return status;
}

/* Copy all the snapshots of a checkpoint but the last, which is u. */
static int restore_snapshots(cordes_context *ctx, recorder *r,
                             const cordes_bundle *from, int64_t step)
{
    int status;
    cordes_bundle *bundle = r->run->bundle;
    int64_t count;
    double *time = NULL;
    CORDES_TRY(cordes_snapshots_get_times(ctx, from, &count, &time));
    if (--count != snapshots_by(&r->at, step - 1))
        CORDES_TRY(CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT, "%s does not belong with the checkpoint",
            cordes_bundle_origin(from, CORDES_MEMBER_TIMES)));
    if (from != bundle)
        cordes_snapshots_remove(bundle);
    for (int64_t k = 0; k < count; k++) {
        const cordes_snapshot_names name = cordes_snapshot_name(k);
        cordes_span bytes;
        CORDES_TRY(cordes_bundle_get_bytes(ctx, from, name.member, &bytes));
        CORDES_TRY(cordes_bundle_put_text(ctx, bundle, name.member, bytes.data,
                                          bytes.size));
        CORDES_TRY(cordes_snapshots_add_time(ctx, bundle, &r->times, time[k]));
        CORDES_TRY(add_time(ctx, r, time[k]));
    }
    cordes_bundle_remove(bundle, cordes_snapshot_name(count).member);
    remove_checkpoint(bundle);
done:
    free(time);
    return status;
}

static int restore_vector(cordes_context *ctx, const cordes_space *space,
                          const cordes_bundle *from, const char *name,
                          double **x)
{
    free(*x);
    *x = NULL;
    return cordes_bundle_get_function(ctx, from, name, space, x);
}

static const char *difference(const cordes_checkpoint *a,
                              const cordes_checkpoint *b)
{
    return a->problem != b->problem ? "another problem or other parameters"
           : a->forms != b->forms   ? "another mesh or space"
           : a->steps != b->steps   ? "another number of steps"
           : a->snapshots != b->snapshots ? "another number of snapshots"
                                          : NULL;
}

/* Take up a checkpoint.  That of another run is passed over, unless `strict`.
 */
static int resume(cordes_context *ctx, recorder *r, const cordes_bundle *from,
                  const char *name, bool strict)
{
    int status;
    cordes_run *run = r->run;
    const cordes_space *space = run->solution.discretisation.space;
    cordes_checkpoint stored;
    CORDES_TRY(cordes_bundle_get_checkpoint(ctx, from, &stored));
    const char *other = difference(&stored, &r->at);
    if (other && strict)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s is the checkpoint of a run with %s; remove it, "
                           "or name another file",
                           name, other);
    if (other) {
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "%s is the checkpoint of a run with %s, and is not used",
                   name, other);
        return CORDES_OK;
    }
    CORDES_TRY(
        restore_vector(ctx, space, from, CORDES_MEMBER_U, &run->solution.u));
    CORDES_TRY(
        restore_vector(ctx, space, from, CORDES_MEMBER_SLOPE, &r->slope));
    CORDES_TRY(restore_snapshots(ctx, r, from, stored.step));
    run->result.time_steps = stored.step;
    run->result.newton_steps = stored.newton_steps;
    run->result.iterations = stored.iterations;
    cordes_log(ctx, CORDES_LOG_INFO, "going on from step %lld of %lld, in %s",
               (long long)stored.step, (long long)stored.steps, name);
done:
    return status;
}

static int resume_from_file(cordes_context *ctx, recorder *r)
{
    int status;
    cordes_checkpoints *checkpoints = &r->run->checkpoints;
    const char *path = checkpoints->path;
    cordes_bundle *from = NULL;
    if (!path || !strcmp(path, "-") || access(path, F_OK))
        return CORDES_OK;
    CORDES_TRY(cordes_bundle_read(ctx, 1, &path, &from));
    if (!cordes_bundle_has(from, CORDES_MEMBER_CHECKPOINT))
        CORDES_TRY(CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "%s is no checkpoint, and would be replaced by one; move it away",
            path));
    CORDES_TRY(resume(ctx, r, from, path, checkpoints->strict));
    checkpoints->is_ours = r->run->result.time_steps > 0;
done:
    cordes_bundle_free(from);
    return status;
}

int cordes_run_evolve(cordes_context *ctx, cordes_run *run)
{
    int status;
    cordes_solution *solution = &run->solution;
    const cordes_solve_result *result = &run->result;
    cordes_newton_options newton = run->options.newton;
    recorder r = {.run = run,
                  .at = identify(run),
                  .due = cordes_seconds() + run->checkpoints.interval};
    if (run->checkpoints.path) {
        r.slope = CORDES_NEW(ctx, double, solution->scheme->own_dofs);
        CORDES_NEED(r.slope);
        newton.iterated = iterated;
        newton.data = &r;
    }
    CORDES_TRY(resume_from_file(ctx, &r));
    if (cordes_bundle_has(run->bundle, CORDES_MEMBER_CHECKPOINT))
        CORDES_TRY(resume(ctx, &r, run->bundle, "the input", false));
    if (result->time_steps == 0)
        cordes_snapshots_remove(run->bundle);
    const cordes_evolve_options options = {run->options.steps, reached, &r,
                                           r.slope};
    CORDES_TRY(cordes_evolve(ctx, solution->scheme, &newton, &options,
                             solution->u, &run->result));
    solution->t = result->t;
done:
    cordes_keys_clear(&r.times);
    free(r.slope);
    return status;
}
