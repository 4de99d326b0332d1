/* Problems with one to six states, against a closed form. */
#include "../check.h"

#include "problem/condition.h"

enum { N = 200 };

static cordes_context ctx;

/* With w the last state: a = (1 + s) I, b = s e_1 and f = 4 s^2 + w t, for s in
 * [0, 1].  The optimal s is (tr H + u_1) / 8, clipped. */
static cordes_problem *make_problem(int dim)
{
    const char *const last[] = {"x", "y", "z", "x4", "x5", "x6"};
    char text[256];
    cordes_problem *problem;
    snprintf(text, sizeof text,
             "sup s in [0, 1]\na = 1 + s\nb = [s%.*s]\nc = 2\nT = 1\n"
             "f = 4*s^2 + %s*t\ninitial = %s^3 + t\n",
             3 * (dim - 1), ", 0, 0, 0, 0, 0", last[dim - 1], last[dim - 1]);
    require(&ctx,
            cordes_problem_parse(&ctx, "test", text, (int64_t)strlen(text), dim,
                                 0, NULL, &problem));
    return problem;
}

static void test_states(int dim)
{
    static double x[CORDES_DIM_MAX][N], jet[CORDES_JET_MAX][N];
    double value[N], control[N], t[N], curvature[N], error = 0;
    const double *jets[CORDES_JET_MAX], *variable[CORDES_DIM_MAX + 1] = {0};
    double *start[CORDES_JET_MAX] = {0};
    uint64_t seed = (uint64_t)dim;
    cordes_problem *problem = make_problem(dim);
    cordes_points points = {.n = N, .t = 0.5};
    for (int k = 0; k < CORDES_JET_MAX; k++) {
        jets[k] = jet[k];
        for (int i = 0; i < N; i++) {
            jet[k][i] = check_uniform(&seed, -4, 6);
            x[k % dim][i] = check_uniform(&seed, -1, 1);
            t[i] = points.t;
        }
        variable[k % dim] = points.x[k % dim] = x[k % dim];
    }

    cordes_improvement *improvement;
    cordes_improvement_work *work;
    require(&ctx, cordes_improvement_create(
                      &ctx, problem,
                      &(cordes_improvement_options){.unweighted = true},
                      &improvement));
    require(&ctx, cordes_improvement_work_create(&ctx, improvement, &work));
    require(&ctx,
            cordes_improve_policy(
                &ctx, improvement, work, &points, NULL, jets,
                &(cordes_frozen){value, .control = (double *[]){control}}));
    variable[CORDES_MAX(dim, 3)] = t;
    start[cordes_jet_hessian(dim, dim - 1, dim - 1)] = curvature;
    require(&ctx, cordes_formula_eval(&ctx, cordes_problem_start(problem), N,
                                      variable, start));
    for (int i = 0; i < N; i++) {
        double trace = 0;
        for (int a = 0; a < dim; a++)
            trace += jet[cordes_jet_hessian(dim, a, a)][i];
        const double s = fmin(fmax((trace + jet[1][i]) / 8, 0), 1);
        check_track(&error, control[i], s);
        check_track(&error, value[i],
                    (1 + s) * trace + s * jet[1][i] - 2 * jet[0][i] -
                        4 * s * s - x[dim - 1][i] * points.t);
        check_track(&error, curvature[i], 6 * x[dim - 1][i]);
    }
    check(error < 1e-12, "%d states: the optimum and the data, to %.1e", dim,
          error);
    cordes_improvement_work_free(work);
    cordes_improvement_free(improvement);
    cordes_problem_free(problem);
}

static void refuses(int dim, const char *text, const char *words)
{
    const double half = 0.5;
    const cordes_points point = {
        .n = 1, .x = {&half, &half, &half, &half, &half, &half}};
    double lambda, epsilon;
    cordes_problem *problem;
    int status = cordes_problem_parse(&ctx, "test", text, (int64_t)strlen(text),
                                      dim, 0, NULL, &problem);
    if (!status)
        status = cordes_problem_condition(&ctx, problem, 0, 0, &point, &lambda,
                                          &epsilon);
    check_fails(&ctx, status, words);
    cordes_problem_free(problem);
}

int main(void)
{
    for (int dim = 1; dim <= CORDES_DIM_MAX; dim++)
        test_states(dim);
    refuses(7, "a = 1", "1 to 6 states, not 7");
    refuses(4, "sup R in rotations\na = 1", "rotations need 2 or 3 states");
    refuses(5, "a = 1\nb = 1", "such as [1, 0, 0, 0, 0]");
    refuses(6, "a = x6 - 1", "not positive definite at x1 = 0.5, x2");
    refuses(6, "a = 1\nb = [0, 0, 0, 0, 0, 1/(x6 - 0.5)]", "b is infinite");
    return check_done();
}
