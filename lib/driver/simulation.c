/* The start, the value to hold the paths against, and the length of their
 * steps. */
#include "driver/simulation.h"

#include "bundle/problem.h"
#include "driver/labels.h"
#include "driver/outline.h"
#include "driver/points.h"
#include "driver/probes.h"
#include "driver/run.h"
#include "driver/tabulate.h"
#include "format/csv.h"
#include "process/simulate.h"
#include "scheme/monotone/reconstruct.h"

#include <math.h>
#include <string.h>

/* A mean and a value agree within so many standard errors, and this part of the
 * value.  Fewer paths than CREDIBLE do not show their standard error. */
static const double errors = 4, slack = 0.005;
enum { CREDIBLE = 30, REFINEMENTS = 2 };

typedef struct {
    const cordes_simulation_options *options;
    cordes_bundle *bundle;
    cordes_solution *solution;
    cordes_goal goal;
    cordes_keys report; /* the solver's */
    cordes_mesh *outline;
    cordes_domain *domain;
    cordes_grid_task task;
    cordes_point probe[CORDES_PROBES]; /* the first is the start */
} setting;

static void close_setting(setting *s)
{
    cordes_grid_task_clear(&s->task);
    cordes_domain_free(s->domain);
    cordes_mesh_free(s->outline);
    s->domain = NULL;
    s->outline = NULL;
    cordes_keys_clear(&s->report);
    cordes_goal_clear(&s->goal);
}

static int open_setting(cordes_context *ctx, setting *s)
{
    int status;
    cordes_solution *solution = s->solution;
    const char *at = s->options->at;
    CORDES_TRY(cordes_solution_load(ctx, s->bundle, solution));
    CORDES_TRY(cordes_solution_require_model(ctx, solution));
    CORDES_TRY(cordes_bundle_get_goal(ctx, s->bundle, &s->goal));
    if (cordes_bundle_has(s->bundle, CORDES_MEMBER_REPORT))
        CORDES_TRY(cordes_bundle_get_keys(ctx, s->bundle, CORDES_MEMBER_REPORT,
                                          &s->report));
    if (cordes_bundle_has(s->bundle, CORDES_MEMBER_CHECKPOINT) ||
        (solution->ntime && fabs(solution->t - *solution->time) <
                                (1 - 1e-9) * solution->problem->horizon))
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "the solution does not span the horizon, so there "
                           "is no policy to follow");
    CORDES_TRY(cordes_outline_domain(ctx, solution, solution->problem,
                                     &s->outline, &s->domain));
    s->task = (cordes_grid_task){
        solution->problem, s->domain, .probe = s->probe,
        .accuracy = s->goal.accuracy > 0 ? s->goal.accuracy : 1e-4};
    at = at || !s->goal.count ? at : *s->goal.at;
    CORDES_TRY(cordes_probes_choose(ctx, &(cordes_strings){at != NULL, 1, &at},
                                    &s->task, s->probe));
    if (s->task.mean_square)
        status = CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                             "the problem has no start for the paths; give %s",
                             cordes_name_option(ctx, "at").text);
done:
    return status;
}

/* The solver's value at the start; or NaN if hjb-solve did not aim at that
 * point, and could do better there. */
static int find_value(cordes_context *ctx, const setting *s, double *value)
{
    int status;
    const cordes_solution *solution = s->solution;
    const char *converged = cordes_keys_find(&s->report, "converged");
    cordes_point_list aimed = {0};
    cordes_sample sample = {0};
    int64_t k = 0;
    CORDES_TRY(cordes_points_of_start(ctx, solution, &aimed));
    for (int a = 0;
         k < aimed.n && a < s->task.problem->dim + s->task.problem->nregime;
         a++)
        if (aimed.item[k].x[a] != s->probe->x[a]) {
            k++;
            a = -1;
        }
    const bool ergodic = solution->problem->story.ergodic;
    if (cordes_keys_find(&s->report, "value") &&
        (ergodic || (k == 0 && aimed.n > 0))) {
        status = cordes_keys_real(ctx, &s->report, "value", value);
        goto done;
    }
    CORDES_TRY(
        cordes_solution_evaluate(ctx, solution, 1, s->probe, 0, &sample));
    const bool missed = s->goal.accuracy > 0 && aimed.n > 0 && k == aimed.n &&
                        converged && !strcmp(converged, "yes");
    *value = missed || ergodic ? NAN : *sample.jet[0];
done:
    cordes_sample_clear(&sample);
    free(aimed.item);
    return status;
}

static int solve_at_start(cordes_context *ctx, setting *s)
{
    int status;
    const char *at = s->options->at;
    cordes_stored_problem stored;
    cordes_run run = {.task = CORDES_TASK_MODEL,
                      .options = cordes_run_defaults(),
                      .name = s->solution->problem->name,
                      .bundle = s->bundle};
    CORDES_TRY(cordes_bundle_get_source(ctx, s->bundle, &stored));
    CORDES_TRY(cordes_buffer_append(ctx, &run.text, stored.text.data,
                                    stored.text.size));
    cordes_log(ctx, CORDES_LOG_INFO, "solving again, for the start %s",
               cordes_describe_point(s->task.problem, s->probe).text);
    run.options.define =
        (cordes_strings){stored.ndefine, stored.ndefine, stored.define};
    run.options.model.at = (cordes_strings){at != NULL, 1, &at};
    run.options.model.accuracy = s->task.accuracy;
    CORDES_TRY(cordes_run_open(ctx, &run));
    CORDES_TRY(cordes_run_solve(ctx, &run));
    status = cordes_run_store(ctx, &run);
done:
    run.bundle = NULL;
    cordes_run_clear(&run);
    cordes_stored_problem_clear(&stored);
    return status;
}

/* What the mean is held against. */
typedef struct {
    double value;
    double step; /* of u across the start's cell: a value near 0 is no better
                    known than a part of that */
} target;

static target make_target(const cordes_policy_table *table,
                          const cordes_point *start, double value)
{
    const cordes_grid_field *field = &table->field;
    const double *u = field->snapshot[field->count - 1].u;
    int64_t corner[1 << CORDES_DIM_MAX];
    target aim = {value, 0};
    for (int k = cordes_grid_corners(field->grid, start, corner);
         k-- > 0 && !field->grid->problem->story.ergodic;)
        aim.step = fmax(aim.step, fabs(u[corner[k]] - value));
    return aim;
}

/* The gap between the paths and the value, over what is allowed. */
static double discord(const cordes_simulation *o,
                      const cordes_simulation_result *r, const target *aim,
                      double deviations, double part)
{
    const double allowed =
        deviations * r->whole_deviation / sqrt((double)o->paths) +
        part * fmax(fmax(fabs(aim->value), aim->step), r->size / 10);
    const double gap = fabs(r->mean + r->remainder - aim->value);
    return o->paths < CREDIBLE || gap == 0 ? 0 : gap / allowed;
}

/* A long-run average takes some thousands of steps. */
static int choose_horizon(cordes_context *ctx, const setting *s,
                          const cordes_policy_table *table,
                          cordes_simulation *o)
{
    cordes_simulation trial = *o;
    cordes_simulation_result result;
    trial.paths = 64;
    trial.trial_steps = 250;
    trial.step = 0;
    const int status = cordes_simulate(ctx, s->domain, table, &trial,
                                       &(cordes_path_set){0}, &result);
    if (status)
        return status;
    const double unit = pow(10, floor(log10(10 * result.mean)));
    o->horizon = unit * ceil(10 * result.mean / unit);
    return CORDES_OK;
}

/* Steps that were chosen are shortened while that narrows a gap.  If it does
 * not, an average is taken over a longer time. */
static int simulate(cordes_context *ctx, const setting *s,
                    const cordes_policy_table *table, const target *aim,
                    const cordes_path_set *kept, cordes_simulation *o,
                    cordes_simulation_result *result)
{
    int status;
    const bool averages = s->task.problem->story.ergodic && o->horizon == 0;
    bool helps = true;
    if (averages)
        CORDES_TRY(choose_horizon(ctx, s, table, o));
    CORDES_TRY(cordes_simulate(ctx, s->domain, table, o, kept, result));
    for (int k = 0; k < REFINEMENTS && o->step == 0 && (helps || averages) &&
                    discord(o, result, aim, 0.75 * errors, slack / 2) > 1;
         k++) {
        const double gap = fabs(result->mean + result->remainder - aim->value);
        cordes_log(ctx, CORDES_LOG_INFO,
                   "the mean is %.7g, and the value %.7g; trying %s",
                   result->mean, aim->value,
                   helps ? "shorter steps" : "a longer time");
        *(helps ? &o->fineness : &o->horizon) *= 4;
        CORDES_TRY(cordes_simulate(ctx, s->domain, table, o, kept, result));
        helps = fabs(result->mean + result->remainder - aim->value) < 0.8 * gap;
    }
done:
    return status;
}

static void judge(cordes_context *ctx, const cordes_simulation *o,
                  const cordes_simulation_result *r, const target *aim)
{
    const double value = aim->value,
                 error = r->deviation / sqrt((double)o->paths);
    if (fabs(r->remainder) > slack * fabs(value))
        cordes_log(ctx, cordes_notice_level(ctx),
                   "the mean leaves out what comes after the horizon, which "
                   "the solver values at %.4g",
                   r->remainder);
    if (discord(o, r, aim, errors, slack) > 1)
        cordes_log(
            ctx, CORDES_LOG_WARNING,
            "the paths and the solver disagree: the mean is %.7g, with a "
            "standard error of %.2g, and the value %.7g; %s",
            r->mean + r->remainder, error, value,
            o->step > 0
                ? "the step may be too long, or the solver's grid too coarse"
                : "the solver's grid may be too coarse for the policy, or the "
                  "value may come from paths that are too rare");
}

static void make_report(const cordes_simulation *o,
                        const cordes_simulation_result *r, double value,
                        bool ergodic, double seconds, cordes_report *report)
{
    cordes_report_count(report, "paths", o->paths);
    cordes_report_add(report, "mean", r->mean, CORDES_FIGURE_SIGNIFICANT, 10);
    cordes_report_add(report, "standard_error",
                      r->deviation / sqrt((double)o->paths),
                      CORDES_FIGURE_SCIENTIFIC, 3);
    cordes_report_add(report, "value", value, CORDES_FIGURE_SIGNIFICANT, 15);
    if (o->horizon > 0)
        cordes_report_real(report, "horizon", o->horizon);
    if (o->horizon > 0 && !ergodic)
        cordes_report_add(report, "remainder", r->remainder,
                          CORDES_FIGURE_SIGNIFICANT, 7);
    cordes_report_add(report, "step", r->step, CORDES_FIGURE_SIGNIFICANT, 3);
    cordes_report_add(report, "seconds", seconds, CORDES_FIGURE_FIXED, 6);
}

int cordes_simulation_solve(cordes_context *ctx, cordes_bundle *bundle,
                            const cordes_simulation_options *options,
                            cordes_simulation_run *run)
{
    int status;
    const double began = cordes_seconds();
    setting s = {options, bundle, .solution = &run->solution};
    cordes_policy_table table = {0};
    cordes_simulation_result result;
    double value;
    CORDES_TRY(open_setting(ctx, &s));
    const double T = run->solution.problem->horizon;
    if (T > 0 && options->horizon > T * (1 + 1e-12))
        CORDES_TRY(CORDES_FAIL(
            ctx, CORDES_ERROR_USAGE, "%s %g is beyond the model's own T = %g",
            cordes_name_option(ctx, "horizon").text, options->horizon, T));
    CORDES_TRY(find_value(ctx, &s, &value));
    if (isnan(value)) {
        CORDES_TRY(solve_at_start(ctx, &s));
        close_setting(&s);
        cordes_solution_clear(s.solution);
        CORDES_TRY(open_setting(ctx, &s));
        CORDES_TRY(find_value(ctx, &s, &value));
    }
    const cordes_problem *problem = run->solution.problem;
    cordes_simulation o = {
        *s.probe,
        options->paths,
        (uint64_t)options->seed,
        T > 0 && options->horizon > T * (1 - 1e-12) ? 0 : options->horizon,
        options->step,
        .fineness = 1};
    CORDES_TRY(
        cordes_tabulate_policy(ctx, s.solution, &s.report, &s.task, &table));
    CORDES_TRY(cordes_path_set_init(
        ctx, problem, CORDES_MIN(options->keep, options->paths), &run->paths));
    const target aim = make_target(&table, s.probe, value);
    CORDES_TRY(simulate(ctx, &s, &table, &aim, &run->paths, &o, &result));
    judge(ctx, &o, &result, &aim);
    make_report(&o, &result, value, problem->story.ergodic,
                cordes_seconds() - began, &run->report);
done:
    cordes_policy_table_clear(&table);
    close_setting(&s);
    return status;
}

int cordes_simulation_export(cordes_context *ctx,
                             const cordes_simulation_run *run,
                             cordes_output *output)
{
    int status = CORDES_OK;
    const cordes_coordinates c = cordes_solution_coordinates(&run->solution);
    const int64_t stride = run->paths.columns;
    cordes_csv_column column[2 + CORDES_STATES_MAX + CORDES_WIDTH_MAX];
    cordes_labels labels = {0};
    cordes_buffer text = {0};
    cordes_labels_add(&labels, "path t");
    for (int a = 0; a < c.count; a++)
        cordes_labels_add(&labels, c.name[a]);
    cordes_labels_add_controls(&labels, run->solution.problem, true);
    for (int64_t k = 0; k < run->paths.count; k++) {
        const cordes_path *path = &run->paths.item[k];
        const double number = (double)(k + 1);
        column[0] = (cordes_csv_column){*labels.text, &number, 0};
        for (int j = 0; j < stride; j++)
            column[j > 0 && j <= c.count ? 2 + c.position[j - 1] : 1 + j] =
                (cordes_csv_column){labels.text[1 + j], path->row + j, stride};
        CORDES_TRY(cordes_csv_format(ctx, k == 0, path->count, NULL,
                                     1 + (int)stride, column, &text));
        CORDES_TRY(cordes_output_flush(ctx, output, &text));
    }
done:
    cordes_buffer_clear(&text);
    return status;
}

void cordes_simulation_clear(cordes_simulation_run *run)
{
    cordes_path_set_clear(&run->paths);
    cordes_solution_clear(&run->solution);
}
