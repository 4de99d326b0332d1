/* A method of order 2 sees the data as little more than their linear
 * interpolant between the ends of each step.  So that interpolant is held
 * against samples of the data, at points all over the domain and its boundary.
 * Inside, "the data" are the optimised bracket of the final u, which holds a,
 * b, c and f each with the weight that it has in the equation. */
#include "driver/time_data.h"

#include "mesh/geometry.h"
#include "mesh/shape.h"
#include "problem/jumps.h"
#include "problem/private.h"
#include "scheme/monotone/grid.h"

#include <stdio.h>
#include <string.h>

/* Points of the domain, and as many of the boundary; the fewest samples in
 * time; and the most steps that are tried for the advice. */
enum { POINTS = 96, SAMPLES = 1024, MOST_STEPS = 4096 };

/* Data are skipped if the interpolant misses this part of their variation, and
 * if that can move u by this part of its size. */
static const double of_variation = 0.1, of_size = 0.02;

/* The data at the points of the domain, or g at those of the boundary. */
typedef struct {
    const cordes_problem *problem;
    const cordes_formula *g; /* NULL in the domain */
    cordes_improvement *improvement;
    cordes_improvement_work *work;
    cordes_periods periods;
    double x[3][POINTS], jet[CORDES_JET_MAX_3D][POINTS];
    double size; /* the largest |u| */
} probe;

/* Integrals over the horizon, summed over the points. */
typedef struct {
    double missed;       /* of |data - interpolant| */
    double variation[2]; /* of |data - their value at either end| */
    double effect;       /* on u, at most */
    double worst, t;     /* the largest |data - interpolant|, and when */
    int point;           /* and where */
} tally;

static int evaluate(cordes_context *ctx, const probe *p, double t,
                    double *value)
{
    if (p->g) {
        double time[POINTS], *out[CORDES_JET_MAX_3D] = {value};
        for (int q = 0; q < POINTS; q++)
            time[q] = t;
        const double *variable[4] = {p->x[0], p->x[1], p->x[2], time};
        return cordes_formula_eval(ctx, p->g, POINTS, variable, out);
    }
    const double *jet[CORDES_JET_MAX_3D];
    for (int k = 0; k < CORDES_JET_MAX_3D; k++)
        jet[k] = p->jet[k];
    const cordes_points points = {POINTS, {p->x[0], p->x[1], p->x[2]}, .t = t};
    return cordes_improve_policy(ctx, p->improvement, p->work, &points, NULL,
                                 jet, &(cordes_frozen){.value = value});
}

/* One step, within a horizon. */
typedef struct {
    double from, length;
    double end[2][POINTS];   /* the data at its ends */
    double outer[2][POINTS]; /* and at the horizon's */
    double missed[POINTS];   /* each point's integral, so far */
} interval;

/* Add the sample at time t, which stands for a time `weight`. */
static int add_sample(cordes_context *ctx, const probe *p, interval *step,
                      double t, double weight, tally *sum)
{
    double value[POINTS];
    const double s = (t - step->from) / step->length;
    const int status = evaluate(ctx, p, t, value);
    for (int q = 0; !status && q < POINTS; q++) {
        const double gap =
            fabs(value[q] - (1 - s) * step->end[0][q] - s * step->end[1][q]);
        step->missed[q] += weight * gap;
        sum->missed += weight * gap;
        for (int side = 0; side < 2; side++)
            sum->variation[side] +=
                weight * fabs(value[q] - step->outer[side][q]);
        sum->effect = fmax(sum->effect, p->g ? gap : step->missed[q]);
        if (gap > sum->worst) {
            sum->worst = gap;
            sum->t = t;
            sum->point = q;
        }
    }
    return status;
}

/* The samples are jittered, so that no frequency can hide between them.  A
 * pulse that is briefer than their spacing gets one of its own. */
static int compare(cordes_context *ctx, const probe *p, int64_t steps,
                   tally *sum)
{
    int status;
    const double T = cordes_problem_horizon(p->problem);
    const int64_t m = CORDES_MAX(2, (SAMPLES + steps - 1) / steps);
    interval step = {.length = T / (double)steps};
    const double spacing = step.length / (double)m;
    *sum = (tally){0};
    CORDES_TRY(evaluate(ctx, p, 0, step.outer[0]));
    CORDES_TRY(evaluate(ctx, p, T, step.outer[1]));
    memcpy(step.end[1], step.outer[0], sizeof step.end[1]);
    for (int64_t k = 0; k < steps; k++) {
        const double to = T * (double)(k + 1) / (double)steps;
        step.from = T * (double)k / (double)steps;
        memcpy(step.end[0], step.end[1], sizeof step.end[0]);
        CORDES_TRY(evaluate(ctx, p, to, step.end[1]));
        for (int64_t j = 0; j < m; j++) {
            const double s = (double)j + cordes_kronecker(0.5, k * m + j, 0);
            CORDES_TRY(add_sample(ctx, p, &step, step.from + s * spacing,
                                  spacing, sum));
        }
        for (int j = 0; j < p->periods.count; j++) {
            const double *end = p->periods.end + j;
            const double t = (end[0] + end[1]) / 2,
                         length = fabs(end[1] - end[0]);
            if (length < 2 * spacing && t >= step.from && t < to)
                CORDES_TRY(add_sample(ctx, p, &step, t, length, sum));
        }
    }
done:
    return status;
}

static bool skips(const probe *p, const tally *sum)
{
    return sum->missed >
               of_variation * fmin(sum->variation[0], sum->variation[1]) &&
           sum->effect > of_size * p->size && sum->effect > 0;
}

static int check(cordes_context *ctx, const probe *p, int64_t steps,
                 bool *warned)
{
    int status;
    tally sum, finer;
    char advice[96];
    cordes_point at = {0};
    int64_t enough = steps;
    CORDES_TRY(compare(ctx, p, steps, &sum));
    if (!skips(p, &sum))
        return CORDES_OK;
    for (finer = sum; skips(p, &finer) && 2 * enough <= MOST_STEPS;)
        CORDES_TRY(compare(ctx, p, enough *= 2, &finer));
    snprintf(advice, sizeof advice, "%s %s%lld",
             cordes_name_option(ctx, "steps").text,
             skips(p, &finer) ? "far above " : "", (long long)enough);
    for (int a = 0; a < cordes_problem_dim(p->problem); a++)
        at.x[a] = p->x[a][sum.point];
    cordes_log(ctx, CORDES_LOG_WARNING,
               "steps of %.3g skip much of what %s in time, most of all at t = "
               "%.4g and %s, so u may be far out; take %s%s",
               cordes_problem_horizon(p->problem) / (double)steps,
               p->g ? "g does" : "the coefficients do", sum.t,
               cordes_describe_point(p->problem, &at).text, advice,
               cordes_problem_advise(p->problem, "chooses its own steps").text);
    *warned = true;
done:
    return status;
}

/* Make point q a convex combination of n vertices. */
static void place_point(const cordes_mesh *mesh, int n, const int64_t *vertex,
                        int q, probe *p)
{
    double weights = 0, x[3] = {0};
    for (int i = 0; i < n; i++) {
        const double weight = 0.01 + cordes_kronecker(0.5, 8 * q + i, 1);
        weights += weight;
        for (int a = 0; a < 3; a++)
            x[a] += weight * mesh->x[vertex[i]][a];
    }
    for (int a = 0; a < 3; a++)
        p->x[a][q] = x[a] / weights;
}

static int probe_domain(cordes_context *ctx, const cordes_solution *solution,
                        probe *p)
{
    const cordes_mesh *mesh = solution->discretisation.mesh;
    const cordes_scheme *scheme = solution->scheme;
    int64_t cell[POINTS];
    double *jet[CORDES_JET_MAX_3D];
    for (int k = 0; k < CORDES_JET_MAX_3D; k++)
        jet[k] = p->jet[k];
    for (int q = 0; q < POINTS; q++) {
        cell[q] = (int64_t)(cordes_kronecker(0.5, q, 0) * (double)mesh->ncell);
        place_point(mesh, cordes_cell_shape(mesh, cell[q])->nvertex,
                    cordes_cell_vertices(mesh, cell[q]), q, p);
    }
    const cordes_points points = {
        POINTS, {p->x[0], p->x[1], p->x[2]}, .t = solution->t};
    const int status =
        scheme->methods->evaluate(ctx, scheme, solution->u, &points, cell, jet);
    for (int q = 0; q < POINTS; q++)
        p->size = fmax(p->size, fabs(p->jet[0][q]));
    return status;
}

static void probe_boundary(const cordes_mesh *mesh, probe *p)
{
    int64_t nface = 0, passed = 0, vertex[4];
    for (int64_t f = 0; f < mesh->nface; f++)
        nface += mesh->face[f].cell[1] < 0;
    int q = 0;
    for (int64_t f = 0; f < mesh->nface; f++)
        for (passed += mesh->face[f].cell[1] < 0; q * nface < passed * POINTS;
             q++)
            place_point(mesh, cordes_face_vertices(mesh, f, vertex), vertex, q,
                        p);
    p->g = cordes_problem_boundary(p->problem);
}

static int check_both(cordes_context *ctx, const cordes_solution *solution,
                      int64_t steps, probe *p)
{
    int status;
    const cordes_improvement_options plain = {.scan = solution->scheme->scan,
                                              .unweighted = true};
    bool warned = false;
    CORDES_TRY(probe_domain(ctx, solution, p));
    if (!p->problem->callbacks)
        CORDES_TRY(cordes_periods_init(ctx, p->problem, &p->periods));
    if (cordes_problem_bracket_varies_in_time(p->problem)) {
        CORDES_TRY(cordes_improvement_create(ctx, p->problem, &plain,
                                             &p->improvement));
        CORDES_TRY(
            cordes_improvement_work_create(ctx, p->improvement, &p->work));
        CORDES_TRY(check(ctx, p, steps, &warned));
    }
    probe_boundary(solution->discretisation.mesh, p);
    if (p->g && !warned)
        status = check(ctx, p, steps, &warned);
done:
    return status;
}

/* Data that cannot be evaluated between the steps, as 1/t cannot at 0, are no
 * reason to lose the run.  A manufactured problem reports its true error. */
int cordes_check_time_data(cordes_context *ctx, const cordes_solution *solution,
                           int64_t steps)
{
    if (cordes_problem_is_manufactured(solution->problem))
        return CORDES_OK;
    probe *p = CORDES_ZEROS(ctx, probe, 1);
    if (!p)
        return CORDES_ERROR_MEMORY;
    p->problem = solution->problem;
    int status = check_both(ctx, solution, steps, p);
    if (status == CORDES_ERROR_INPUT) {
        cordes_clear(ctx);
        status = CORDES_OK;
    }
    cordes_improvement_work_free(p->work);
    cordes_improvement_free(p->improvement);
    cordes_periods_clear(&p->periods);
    free(p);
    return status;
}
