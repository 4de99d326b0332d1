/* The Cordes condition against values worked out by hand. */
#include "fixture.h"

#include "problem/condition.h"

static fixture f;
static char remark[1024];

static void keep(void *data, cordes_log_level level, const char *line)
{
    if (level == CORDES_LOG_INFO)
        snprintf(data, sizeof remark, "%s", line);
}

/* At random points, and two corners of the unit cube. */
static int survey(const char *text, int dim, double reaction, double *result)
{
    cordes_problem *problem;
    scatter(&f, dim, POINTS, 1);
    f.ctx = (cordes_context){.log = keep, .log_data = remark};
    remark[0] = '\0';
    for (int k = 0; k < dim; k++) {
        f.x[k][300] = 1e-30;
        f.x[k][700] = 1;
    }
    const cordes_points points = points_of(&f);
    require(&f.ctx, parse(&f.ctx, text, dim, &problem));
    const int status = cordes_problem_condition(&f.ctx, problem, 0, reaction,
                                                &points, result, result + 1);
    cordes_problem_free(problem);
    return status;
}

/* With a remark that holds `words`, or with none if they are NULL. */
static void has(const char *what, const char *text, int dim, double reaction,
                double lambda, double epsilon, const char *words)
{
    double got[2] = {0};
    require(&f.ctx, survey(text ? text : example(what), dim, reaction, got));
    check(fabs(got[0] - lambda) <= 1e-6 * lambda &&
              fabs(got[1] - epsilon) <= 1e-10 &&
              (words ? strstr(remark, words) != NULL : !remark[0]),
          "%s: lambda %.9g, epsilon %.12g %s", what, got[0], got[1], remark);
}

int main(void)
{
    const double pi2 = M_PI * M_PI;
    has("torsion", NULL, 2, 0, 0, 1, NULL);
    has("discontinuous", NULL, 2, 0, 0, 0.6, NULL);
    has("corner", NULL, 2, 0, 0, 0.8, NULL);
    has("anisotropic", NULL, 2, 0, 0, 1.0 / 7, NULL);
    has("reaction", NULL, 2, 0, 8 * pi2 / 7, 1.0 / 7, NULL);
    has("boundary-layer", NULL, 2, 0, 0.5, 40.1 * 40.1 / 803.01 - 2, NULL);
    has("anisotropic", NULL, 2, 700, 800, 1.0 / 7, NULL);

    /* For c from 1 to 4, the two ends balance at the best m = 1 / lambda. */
    double lo = 0.25, hi = 1, ratio = 0;
    for (int step = 0; step < 60; step++) {
        const double m = (lo + hi) / 2;
        ratio = (2 + m) * (2 + m) / (2 + m * m);
        *(ratio < (2 + 4 * m) * (2 + 4 * m) / (2 + 16 * m * m) ? &lo : &hi) = m;
    }
    has("c varies with x", "a = 1\nc = 1 + 3*x", 2, 0, 1 / lo, ratio - 2, NULL);
    has("c varies with an inf", "inf s in [1, 4]\na = 1\nc = s", 2, 0, 1 / lo,
        ratio - 2, NULL);
    has("drift and discount", "a = 1\nb = [1, 0]\nc = 1", 2, 0, 7.0 / 6,
        20.0 * 20 / 155 - 2, NULL);
    has("exit time", "sup s in [-1, 1]\na = 1\nb = [s, 0]", 2, 0, 0, 1,
        "a drift b with c = 0");
    has("negative c", "a = 1\nc = x - 0.5", 2, 0, 0, 1, "a negative c");
    has("strong drift", "a = 1\nb = [10, 0]\nc = 1", 2, 0, 0, 9.0 / 53 - 2,
        "with lambda = 1)");
    has("3D", "a = [[1, 0, 0], [0, 1, 0], [0, 0, 2]]", 3, 0, 0, 2.0 / 3, NULL);
    has("3D, too anisotropic",
        "sup R in rotations\na = rotate(R, [[1, 0, 0], [0, 1, 0], [0, 0, 8]])",
        3, 0, 0, 100.0 / 66 - 2, "condition fails");

    double got[2];
    check_fails(&f.ctx, survey("sup s in {1, -1, 2}\na = s", 2, 0, got),
                "with s = -1");
    check_fails(
        &f.ctx,
        survey("inf s in [0, 1]\na = [[1, 0, 0], [0, 1, 0], [0, 0, 2 - s - x]]",
               3, 0, got),
        "not positive definite at x = 1, y = 1, z = 1 with s = 1");
    return check_done();
}
