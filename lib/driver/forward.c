/* The means are found on ever finer levels, and extrapolated as a value is. The
 * transpose of the second-order scheme gives them where it can: a mean by it is
 * that scheme's value for the function as a payoff.  Where it fails, the chain
 * goes on alone.  The density that is kept is the chain's, unless the other's
 * masses are as good as positive too. */
#include "driver/forward.h"

#include "base/available_memory.h"
#include "bundle/problem.h"
#include "driver/law_layout.h"
#include "driver/outline.h"
#include "driver/probes.h"
#include "expr/lexer.h"
#include "solve/extrapolate.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { LEVELS_MAX = 30, FAILURES_MAX = 3, CLEAN_LEVELS = 8, NAME_SIZE = 80 };

/* The work of one level, in nodes times steps, at which refinement ends: by
 * default, and if an accuracy is asked for.  The first takes some seconds. */
static const double cheap_work = 8e6, most_work = 2e9;

/* By default, the accuracy short of which a run has failed. */
static const double least_accuracy = 1e-2;

/* The fewest nodes on which a density is given, by the number of states; and
 * the most negative mass that it may have had. */
static const double least_nodes[CORDES_DIM_MAX + 1] = {0, 1000, 12000, 20000};
static const double most_negative = 1e-4;

typedef struct {
    bool second_order;
    bool restarted; /* after a failure: the earlier limits hold until they are
                       bettered */
    int count, failures;
    double level[LEVELS_MAX], value[CORDES_MEANS_MAX][LEVELS_MAX];
    cordes_limit limit[CORDES_MEANS_MAX];
    cordes_grid_law last;
    cordes_grid_request request; /* that gave it */
} sequence;

typedef struct {
    const cordes_forward_options *options;
    cordes_observables observables;
    char name[CORDES_MEANS_MAX][NAME_SIZE]; /* of each mean */
    cordes_point probe[CORDES_PROBES], start;
    cordes_mesh *outline;
    cordes_domain *domain;
    cordes_grid_task grid;
    cordes_law_task task;
    cordes_layout layout;
    cordes_grid_law pilot;
    cordes_grid_law split; /* the last whose classes were */
    double cut_error[CORDES_MEANS_MAX];
    sequence second, chain;
} solver;

static int read_means(cordes_context *ctx, solver *s)
{
    const cordes_strings *mean = &s->options->mean;
    if (mean->count > CORDES_OBSERVABLES_MAX)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE, "there may be %d of %s",
                           CORDES_OBSERVABLES_MAX, s->observables.origin);
    for (int k = 0; k < mean->count; k++) {
        const cordes_assignment parts = cordes_assignment_split(mean->item[k]);
        if (!parts.value || *parts.value == '=' || parts.length == 0 ||
            parts.length > 63 || cordes_name_length(parts.name) != parts.length)
            return CORDES_FAIL(
                ctx, CORDES_ERROR_USAGE,
                "%s needs NAME=EXPR, such as square=x^2, not '%.200s'",
                s->observables.origin, mean->item[k]);
        s->observables.text[s->observables.count++] = parts.value;
    }
    return CORDES_OK;
}

static int name_means(cordes_context *ctx, solver *s)
{
    const int nstate = cordes_problem_state_count(s->grid.problem);
    s->task.nmean = 1 + nstate + s->observables.count;
    for (int a = 0; a < nstate; a++)
        snprintf(s->name[1 + a], NAME_SIZE, "%s",
                 cordes_problem_state(s->grid.problem, a)->name);
    for (int q = 1 + nstate; q < s->task.nmean; q++) {
        const cordes_assignment parts =
            cordes_assignment_split(s->options->mean.item[q - 1 - nstate]);
        snprintf(s->name[q], NAME_SIZE, "%.*s", parts.length, parts.name);
        for (int p = 1; p < q; p++)
            if (!strcmp(s->name[p], s->name[q]))
                return CORDES_FAIL(
                    ctx, CORDES_ERROR_USAGE,
                    "%s: there is a mean_%s already; choose another name",
                    s->observables.origin, s->name[q]);
    }
    return CORDES_OK;
}

static int check_time(cordes_context *ctx, const solver *s)
{
    const double T = s->grid.problem->horizon, time = s->options->time;
    const cordes_option_name option = cordes_name_option(ctx, "time");
    if (T > 0 && time == 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "a stationary law does not exist: the story ends at "
                           "T = %g; %s gives the law after a time",
                           T, option.text);
    if (T > 0 && time > T * (1 + 1e-12))
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s %g is beyond the model's horizon, T = %g",
                           option.text, time, T);
    if (time > 0 && s->grid.mean_square)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_USAGE,
            "the problem has no start from which %s counts; give %s",
            option.text, cordes_name_option(ctx, "at").text);
    return CORDES_OK;
}

static int set_up(cordes_context *ctx, const cordes_solution *solution,
                  solver *s, cordes_problem **problem)
{
    int status, scan;
    const cordes_bundle *bundle = solution->bundle;
    const cordes_mesh *mesh = solution->discretisation.mesh;
    const cordes_forward_options *o = s->options;
    const char *at = o->at;
    cordes_goal goal = {0};
    CORDES_TRY(read_means(ctx, s));
    CORDES_TRY(cordes_bundle_get_problem(ctx, bundle, mesh ? mesh->dim : 0,
                                         &s->observables, problem, &scan));
    CORDES_TRY(cordes_bundle_get_goal(ctx, bundle, &goal));
    CORDES_TRY(cordes_outline_domain(ctx, solution, *problem, &s->outline,
                                     &s->domain));
    s->grid = (cordes_grid_task){
        *problem, s->domain, .probe = s->probe, .verbose = o->verbose,
        .accuracy = o->accuracy > 0     ? o->accuracy
                    : goal.accuracy > 0 ? fmin(goal.accuracy, least_accuracy)
                                        : 1e-4};
    at = at || !goal.count ? at : *goal.at;
    CORDES_TRY(cordes_probes_choose(ctx, &(cordes_strings){at != NULL, 1, &at},
                                    &s->grid, s->probe));
    CORDES_TRY(check_time(ctx, s));
    s->start = *s->probe;
    const double T = (*problem)->horizon;
    s->task =
        (cordes_law_task){&s->grid, s->grid.mean_square ? NULL : &s->start,
                          o->time == 0 ? INFINITY
                          : T > 0      ? fmin(o->time, T)
                                       : o->time,
                          (*problem)->dim == 1   ? 8
                          : (*problem)->dim == 2 ? 4
                                                 : 3,
                          .observables = &s->observables};
    CORDES_TRY(name_means(ctx, s));
    if (s->observables.count)
        CORDES_TRY(cordes_functions_compile(ctx, *problem, s->observables.count,
                                            s->observables.root,
                                            &s->task.functions));
    status = cordes_grid_task_init(ctx, &s->grid);
done:
    cordes_goal_clear(&goal);
    return status;
}

/* A value hardly feels where in a cell its policy switches, but a law does, to
 * first order and erratically.  Such means are not extrapolated, and are
 * bounded by their spread. */
static cordes_limit find_limit(const solver *s, const sequence *z, int q)
{
    enum { SPREAD = 5 }; /* levels */
    const double noise = 3e-3 * cordes_law_allowance(&s->task, &z->last, q),
                 *value = z->value[q];
    if (!z->last.switches && !cordes_problem_may_stop(s->grid.problem))
        return (s->grid.staircase ? cordes_bound_last : cordes_extrapolate)(
            z->count, z->level, value, noise);
    cordes_limit limit = cordes_bound_last(z->count, z->level, value, noise);
    for (int k = CORDES_MAX(z->count - SPREAD, 0); k < z->count; k++)
        limit.error = fmax(limit.error, fabs(value[k] - limit.value));
    return limit;
}

/* A free boundary or a jump can stay at one node of nested grids; see
 * accuracy.c.  Finer grids only make it harder to pass between split classes.
 */
static int advance(cordes_context *ctx, solver *s, sequence *z, int k)
{
    const bool sharp = s->grid.rough || s->grid.staircase ||
                       s->pilot.switches ||
                       cordes_problem_may_stop(s->grid.problem);
    const cordes_grid_request request = {
        &s->layout, cordes_layout_level(s->layout.dim, k),
        .second_order = z->second_order,
        .shift = sharp ? fmod(0.5 + 0.381966 * k, 1) - 0.5 : 0,
        .guess = z->last.m ? &z->last.solution : &s->pilot.solution};
    cordes_grid_law next = {0};
    cordes_transport_clear(&z->last.transport);
    const int status = cordes_law_solve(ctx, &s->task, request, false, &next);
    if (s->options->verbose && !status)
        cordes_log(ctx, CORDES_LOG_INFO,
                   "level %lld of order %d: mass %.10g, mean %.10g, negative "
                   "part %.1e%s",
                   (long long)request.level, 1 + z->second_order, next.mean[0],
                   next.mean[1], next.negative,
                   next.converged ? "" : " (not converged)");
    if (status || !next.converged || next.negative > 0.3) {
        z->failures += k >= CORDES_SEQUENCE_MIN - 1;
        z->count = 0;
        cordes_grid_law_clear(next.classes.split ? &s->split : &next);
        if (next.classes.split) {
            s->split = next;
            z->failures = k < CORDES_SEQUENCE_MIN ? z->failures : FAILURES_MAX;
        }
        return status;
    }
    z->restarted |= z->last.m && z->count == 0;
    cordes_grid_law_clear(&z->last);
    z->last = next;
    z->request = request;
    z->level[z->count++] = (double)request.level;
    for (int q = 0; q < s->task.nmean; q++) {
        z->value[q][z->count - 1] = next.mean[q];
        const cordes_limit limit = find_limit(s, z, q);
        if (!z->restarted || limit.error <= z->limit[q].error)
            z->limit[q] = limit;
    }
    cordes_log(ctx, CORDES_LOG_PROGRESS,
               "%lld unknowns: mean %s %.8g, error %.1e",
               (long long)next.solution.grid->size, s->name[1],
               z->limit[1].value, z->limit[1].error);
    return CORDES_OK;
}

/* The sequence with the better bound on a mean. */
static const sequence *best_for(const solver *s, int q)
{
    return !s->second.last.m ||
                   (s->chain.last.m &&
                    s->chain.limit[q].error < s->second.limit[q].error)
               ? &s->chain
               : &s->second;
}

/* The largest error of a mean, over its size.  `worst` may be NULL; then the
 * cuts' errors are left out where they are infinite, as no grid can mend those.
 */
static double relative_error(const solver *s, int *worst)
{
    double most = 0;
    for (int q = 0; q < s->task.nmean; q++) {
        const sequence *z = best_for(s, q);
        const double error =
            z->last.m ? z->limit[q].error + s->cut_error[q] : INFINITY;
        if (error == 0 || (!worst && isinf(s->cut_error[q])) ||
            error / z->last.size[q] <= most)
            continue;
        most = error / z->last.size[q];
        if (worst)
            *worst = q;
    }
    return most;
}

static bool is_affordable(const solver *s, int k, double budget)
{
    const cordes_problem *problem = s->grid.problem;
    const int64_t level = cordes_layout_level(problem->dim, k);
    const double size = cordes_layout_size(&s->layout, level);
    const bool decides =
        problem->horizon > 0 &&
        (problem->ncontrol || cordes_problem_may_stop(problem));
    const int64_t count = level * (s->task.steps + s->grid.periods.count / 2);
    const double steps = isinf(s->task.time) ? 0 : (double)count;
    const double kept = decides ? 8 * steps * (1 + s->grid.policy->width) : 0;
    const double work =
        size * (steps * (decides ? 3 : 1) + (problem->dim == 1 ? 100 : 50));
    return k < LEVELS_MAX && (work <= budget || k < CORDES_SEQUENCE_MIN) &&
           size * (1500 + 300 * problem->dim + kept) <
               cordes_memory_available();
}

/* A law that moves far makes the second-order scheme ripple, and its density is
 * still rough some levels after the ripples have gone.  One state can afford
 * more. */
static int refine(cordes_context *ctx, solver *s, sequence *z, double budget)
{
    int status = CORDES_OK, clean = 0;
    for (int k = 0;
         !status && z->failures < FAILURES_MAX && is_affordable(s, k, budget);
         k++) {
        status = advance(ctx, s, z, k);
        if (z->last.strained && relative_error(s, NULL) <= least_accuracy &&
            (double)z->last.solution.grid->size >= least_nodes[s->layout.dim])
            break;
        clean = z->last.negative > most_negative ? 0 : clean + 1;
        if (z->count && relative_error(s, NULL) <= s->grid.accuracy &&
            (s->layout.dim > 1 || isinf(s->task.time) ||
             clean >= CORDES_MIN(k + 1, CLEAN_LEVELS)) &&
            (double)z->last.solution.grid->size >= least_nodes[s->layout.dim])
            break;
    }
    return status;
}

static int keep_density(cordes_context *ctx, solver *s, cordes_law *law)
{
    int status = CORDES_OK;
    const cordes_grid_law *from = &s->second.last;
    cordes_grid_law chain = {0};
    if (from->m && from->negative > most_negative &&
        (!s->chain.last.m ||
         s->chain.request.level < s->second.request.level)) {
        cordes_grid_request request = s->second.request;
        request.second_order = false;
        request.guess = &from->solution;
        cordes_transport_clear(&s->second.last.transport);
        CORDES_TRY(cordes_law_solve(ctx, &s->task, request, false, &chain));
    }
    if (!from->m || from->negative > most_negative ||
        s->chain.request.level > s->second.request.level)
        from = chain.converged   ? &chain
               : s->chain.last.m ? &s->chain.last
                                 : &s->pilot;
    status = cordes_law_init(
        ctx, cordes_monotone_generator(from->solution.scheme), from->m,
        fmin(fmax(best_for(s, 0)->limit->value, 0), 1), s->task.time, law);
done:
    cordes_grid_law_clear(&chain);
    return status;
}

static void judge(cordes_context *ctx, const solver *s, cordes_forward_run *run)
{
    int q = 0;
    const double error = relative_error(s, &q);
    run->converged = error <= (s->options->accuracy > 0 ? s->options->accuracy
                                                        : least_accuracy);
    if (isinf(s->cut_error[q]))
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "mean_%s keeps moving as the cuts of the open ranges "
                   "recede, so it may be infinite",
                   s->name[q]);
    else if (error > s->grid.accuracy)
        cordes_log(
            ctx, CORDES_LOG_WARNING,
            "%s%s has a relative error of up to %.1e, which misses the "
            "accuracy %g%s%s",
            q ? "mean_" : "the mass", s->name[q], error, s->grid.accuracy,
            s->options->accuracy > 0 ? ""
                                     : "; more work is done for an explicit ",
            s->options->accuracy > 0
                ? ""
                : cordes_name_option(ctx, "accuracy").text);
}

/* The means in the order of the file's states, or their errors. */
static void report_means(const solver *s, bool errors, cordes_report *report)
{
    const int nstate = cordes_problem_state_count(s->grid.problem);
    for (int place = 0; place < s->task.nmean; place++) {
        int q = place;
        char key[CORDES_FIGURE_KEY_SIZE];
        for (int a = 0; a < nstate; a++)
            q = 1 + cordes_problem_state(s->grid.problem, a)->position == place
                    ? 1 + a
                    : q;
        const cordes_limit *limit = &best_for(s, q)->limit[q];
        snprintf(key, sizeof key, "%s%s",
                 q        ? errors ? "error_" : "mean_"
                 : errors ? "mass_error"
                          : "mass",
                 s->name[q]);
        if (errors)
            cordes_report_add(report, key,
                              1.005 * (limit->error + s->cut_error[q]),
                              CORDES_FIGURE_SCIENTIFIC, 2);
        else
            cordes_report_add(report, key,
                              q ? limit->value + 0.0
                                : fmin(fmax(limit->value, 0), 1),
                              CORDES_FIGURE_SIGNIFICANT, 12);
    }
}

static void make_report(const solver *s, double seconds,
                        cordes_forward_run *run)
{
    cordes_report *report = &run->report;
    const cordes_law *law = &run->law;
    double atoms = 0;
    for (int64_t i = 0; law->atom && i < law->grid->size; i++)
        atoms += law->atom[i];
    report_means(s, false, report);
    report_means(s, true, report);
    if (law->atom)
        cordes_report_add(report, "point_mass", atoms,
                          CORDES_FIGURE_SIGNIFICANT, 4);
    if (isfinite(law->time))
        cordes_report_real(report, "time", law->time);
    cordes_report_count(report, "dofs", law->grid->size);
    cordes_report_add(report, "converged", run->converged, CORDES_FIGURE_YES_NO,
                      0);
    cordes_report_add(report, "seconds", seconds, CORDES_FIGURE_FIXED, 6);
}

int cordes_forward_solve(cordes_context *ctx, const cordes_bundle *bundle,
                         const cordes_forward_options *options,
                         cordes_forward_run *run)
{
    int status;
    const double began = cordes_seconds(),
                 budget = options->accuracy > 0 ? most_work : cheap_work;
    const cordes_option_name mean = cordes_name_option(ctx, "mean");
    cordes_solution solution = {0};
    solver *s = CORDES_ZEROS(ctx, solver, 1);
    if (!s)
        return CORDES_ERROR_MEMORY;
    s->options = options;
    s->observables.origin = mean.text;
    s->second.second_order = true;
    CORDES_TRY(cordes_solution_load(ctx, bundle, &solution));
    CORDES_TRY(cordes_solution_require_model(ctx, &solution));
    CORDES_TRY(set_up(ctx, &solution, s, &run->problem));
    CORDES_TRY(cordes_law_lay_out(ctx, &s->task, s->probe, &s->layout,
                                  &s->pilot, s->cut_error));
    CORDES_TRY(refine(ctx, s, &s->second, budget));
    if (relative_error(s, NULL) >
        (s->second.failures ? s->grid.accuracy : least_accuracy))
        CORDES_TRY(refine(ctx, s, &s->chain, budget));
    if (s->split.m && relative_error(s, NULL) > least_accuracy)
        CORDES_TRY(cordes_law_refuse_split(ctx, &s->split));
    if (!s->second.last.m && !s->chain.last.m)
        CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "%s: the forward equation could not be solved "
                               "on any grid that fits in memory",
                               run->problem->name));
    CORDES_TRY(keep_density(ctx, s, &run->law));
    judge(ctx, s, run);
    make_report(s, cordes_seconds() - began, run);
done:
    cordes_grid_law_clear(&s->second.last);
    cordes_grid_law_clear(&s->chain.last);
    cordes_grid_law_clear(&s->pilot);
    cordes_grid_law_clear(&s->split);
    cordes_program_clear(&s->task.functions.program);
    cordes_grid_task_clear(&s->grid);
    cordes_domain_free(s->domain);
    cordes_mesh_free(s->outline);
    cordes_solution_clear(&solution);
    free(s);
    return status;
}

void cordes_forward_clear(cordes_forward_run *run)
{
    cordes_law_clear(&run->law);
    cordes_problem_free(run->problem);
    run->problem = NULL;
}
