/* The search against closed forms. */
#include "fixture.h"

#include <float.h>

static fixture f, other;
static const double cost = 1.7320508075688772 / (M_PI * M_PI); /* k */

/* F[u] = coef . jet - rhs. */
static void check_frozen(const char *what)
{
    double error = 0;
    for (int i = 0; i < f.n; i++) {
        double sum = -f.rhs[i];
        for (int k = 0; k < cordes_jet_size(f.dim, 2); k++)
            sum += f.coef[k][i] * f.jet[k][i];
        check_track(&error, sum, f.value[i]);
    }
    check_error(error, 2e-14, what);
}

/* The eigenvalues' gap of the 2D Hessian at point i. */
static double gap(int i)
{
    return hypot(f.jet[3][i] - f.jet[5][i], 2 * f.jet[4][i]);
}

static double benchmark_value(int i, double s)
{
    return (f.jet[3][i] + f.jet[5][i] + s * gap(i) -
            2 * (cost * s * s + f.source[i])) /
           (1 + s * s);
}

static void benchmark(void)
{
    double value = 0, control = 0, source = 0, turn = 0;
    scatter(&f, 2, POINTS, 1);
    run_search(&f, example("anisotropic"), 0);
    for (int i = 0; i < f.n; i++) {
        const double mean = (f.jet[3][i] + f.jet[5][i]) / 2;
        double s = fmin(sqrt(0.75),
                        tan(atan2(gap(i) / 2, cost + mean - f.source[i]) / 2));
        check_track(&value, f.value[i], benchmark_value(i, s));
        check_track(&control, f.control[0][i], asin(s));

        /* a's long axis is at (pi/2 - theta)/2 before R turns it. */
        const double axis = M_PI / 4 - f.control[0][i] / 2 + f.control[1][i];
        check_track(&turn, gap(i) * sin(2 * axis), 2 * f.jet[4][i]);

        const double x = f.x[0][i], y = f.x[1][i], e = exp(x * y);
        const double sx = sin(M_PI * x), cx = M_PI * cos(M_PI * x);
        const double sy = sin(M_PI * y), cy = M_PI * cos(M_PI * y);
        const double uxx = e * sy * ((y * y - M_PI * M_PI) * sx + 2 * y * cx);
        const double uyy = e * sx * ((x * x - M_PI * M_PI) * sy + 2 * x * cy);
        const double uxy = e * (sx * sy + (y * sx + cx) * (x * sy + cy));
        const double D = hypot(uxx - uyy, 2 * uxy);
        s = fmin(sqrt(0.75), D / (4 * cost));
        check_track(&source, f.manufactured[i],
                    (uxx + uyy + s * D) / 2 - cost * s * s);
    }
    check_error(value, 1e-14, "benchmark, F");
    check_error(control, 1e-7, "benchmark, theta");
    check_error(turn, 1e-12, "benchmark, the angle of R");
    check_error(source, 1e-13, "benchmark, manufactured source");
    check_frozen("benchmark, frozen");
}

static int with_pins(const char *text, int nfixed, const char *const *fixed)
{
    return try_search(
        &f, text,
        (cordes_improvement_options){.nfixed = nfixed, .fixed = fixed});
}

static void fixed_controls(void)
{
    const char *text = example("anisotropic"), *fixed[] = {"theta=pi/6", "R=0"};
    double error[3] = {0};
    other = f;
    require(&f.ctx, with_pins(text, 1, fixed));
    for (int i = 0; i < f.n; i++) {
        check_track(&error[0], f.value[i], benchmark_value(i, 0.5));
        check_track(&error[1], f.manufactured[i], other.manufactured[i]);
    }
    require(&f.ctx, with_pins(text, 2, fixed));
    for (int i = 0; i < f.n; i++)
        check_track(&error[2], f.coef[3][i], 1);
    check_error(error[0], 1e-14, "a pin leaves R to be optimised");
    check_error(error[1], 0, "the source ignores pins");
    check_error(error[2], 1e-15, "R pinned too");
    check_fails(&f.ctx, with_pins(text, 1, (const char *[]){"thet=0"}),
                "did you mean 'theta'?");
    check_fails(&f.ctx, with_pins(text, 1, (const char *[]){"theta=2"}),
                "cannot take this value");
    check_fails(&f.ctx,
                try_search(&f, text, (cordes_improvement_options){.scan = 2}),
                "a scan has from 3");
}

/* H = Q diag(h) Q', for a random reflection Q and descending h, in which values
 * are repeated or nearly so at many points. */
static void set_spectra(double h[][3])
{
    uint64_t seed = 5;
    scatter(&f, 3, POINTS, 1);
    for (int i = 0; i < f.n; i++) {
        static const double gaps[] = {1, 0, 1e-15, 1e-8, 0.3};
        const double v[3] = {f.x[0][i], i % 7 ? f.x[1][i] : 0,
                             i % 7 ? f.x[2][i] - 0.5 : 0};
        const double beta = 2 / (v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
        h[i][0] = i % 11 ? check_uniform(&seed, 0, 1) : 0;
        h[i][1] = h[i][0] - gaps[i % 5] * check_uniform(&seed, 0, 1);
        h[i][2] = h[i][1] - gaps[i / 5 % 5] * check_uniform(&seed, 0, 1);
        for (int k = 0; k < 9; k++) {
            const int r = k / 3, c = k % 3;
            double *entry = &f.jet[cordes_jet_hessian(3, r, c)][i];
            *entry = 0;
            for (int j = 0; j < 3; j++)
                *entry += ((r == j) - beta * v[r] * v[j]) * h[i][j] *
                          ((c == j) - beta * v[c] * v[j]);
        }
    }
}

/* `a` has the descending eigenvalues mu, reversed for inf. */
static void rotations_3d(const char *what, const char *text, int n,
                         const double *mu)
{
    static double h[POINTS][3];
    const double t = mu[0] + mu[1] + mu[2];
    const double N = mu[0] * mu[0] + mu[1] * mu[1] + mu[2] * mu[2];
    double error = 0;
    set_spectra(h);
    f.n = n;
    run_search(&f, text, 0);
    for (int i = 0; i < f.n; i++) {
        double norm = 0;
        for (int k = 0; k < 9; k++)
            norm += pow(f.coef[cordes_jet_hessian(3, k / 3, k % 3)][i] /
                            (k % 4 ? 2 : 1),
                        2);
        check_track(&error, norm, t * t / N);
        check_track(&error, f.value[i],
                    t / N *
                        (mu[0] * h[i][0] + mu[1] * h[i][1] + mu[2] * h[i][2] -
                         f.source[i]));
    }
    check_error(error, 3e-14, what);
    check_frozen("and frozen");

    /* Pinned at the rotation vector reported, the search gives the same F. */
    char fixed[128];
    const double value = f.value[5];
    snprintf(fixed, sizeof fixed, "R=[%.17g, %.17g, %.17g]", f.control[0][5],
             f.control[1][5], f.control[2][5]);
    require(&f.ctx, with_pins(text, 1, (const char *[]){fixed}));
    check_near(f.value[5], value, 1e-14, "and its rotation vector");
}

/* Neither the scale of u nor a point's place in the batch matters. */
static void invariance(const char *what, const char *controls,
                       const char *running_cost)
{
    double error = 0, moved = 0;
    for (int power = 0; power < 3; power++) {
        const double scale = (double[]){1, 1e8, 1e-8}[power];
        char text[256];
        snprintf(text, sizeof text, "%s\nf = %g * (%s)", controls, scale,
                 running_cost);
        scatter(&f, 2, 150, scale);
        run_search(&f, text, 1);
        if (power == 0) {
            other = f;
            for (int k = 0; k < CORDES_JET_MAX_3D; k++)
                memmove(f.jet[k], f.jet[k] + 37, 99 * sizeof(double));
            memmove(f.source, f.source + 37, 99 * sizeof(double));
            f.n = 99;
            run_search(&f, text, 1);
        }
        for (int i = 0; i < f.n; i++)
            check_track(power ? &error : &moved, f.value[i] / scale,
                        other.value[power ? i : i + 37]);
    }
    check(error <= 1e-14 && moved == 0,
          "%s: %.2g from scaling, %.2g from the batch", what, error, moved);
}

static void ties(void)
{
    scatter(&f, 2, 1, 0);
    run_search(&f,
               "sup p in {3, 1, 2}\ninf q in [-1, 1]\nsup r in [4, 5]\nsup "
               "idle in {7, 8}\na = 2 + sin(p*q*r)",
               0);
    check(f.value[0] == 0 && f.control[0][0] == 3 && f.control[1][0] == -1 &&
              f.control[2][0] == 4 && f.control[3][0] == 7,
          "where all controls tie, the first are taken");
    f.jet[3][0] = NAN;
    run_search(&f, example("anisotropic"), 0);
    check(isnan(f.value[0]), "a NaN in the jet comes out in F");
}

static void time_steps(void)
{
    static const char *const text[] = {
        "T = 1\ninitial = 0\ninf s in [1, 2]\na = s\nexact = "
        "t^2*x^2\nmanufactured = yes",
        "T = 1\nterminal = 0\ninf s in [1, 2]\na = s\nexact = "
        "t^2*x^2\nmanufactured = yes"};
    double error = 0;
    scatter(&f, 2, 10, 1);
    f.t = 0.5;
    for (int k = 0; k < 2; k++) {
        require(&f.ctx, try_search(&f, text[k],
                                   (cordes_improvement_options){
                                       .lambda = 4, .reaction = 8}));
        for (int i = 0; i < f.n; i++) {
            const double s = f.control[0][i],
                         gamma = (2 * s + 2) / (2 * s * s + 4);
            check_track(&error, f.manufactured[i],
                        0.5 + (k ? 1 : -1) * f.x[0][i] * f.x[0][i]);
            check_track(&error, f.coef[0][i], -8 * gamma);
        }
    }
    check_error(error, 1e-14, "u_t in the source, and the reaction in gamma");
    check_frozen("a time step, frozen");
}

static void negative_denominator(void)
{
    scatter(&f, 2, 1, 1);
    run_search(
        &f,
        "sup s in [0, 1]\na = 1\nf = s/(s - 5)\nexact = x\nmanufactured = yes",
        0);
    check_near(f.manufactured[0], 0.25, 1e-15, "a quotient by a negative");
}

/* A peak at x that is narrower than the default scan can see. */
static void resolution(void)
{
    double error = 0;
    scatter(&f, 2, 50, 0);
    require(
        &f.ctx,
        try_search(&f,
                   "sup s in [0, 1]\na = 1\nf = -max(s/2, 1 - 2000*abs(s - x))",
                   (cordes_improvement_options){.scan = 5001}));
    for (int i = 0; i < f.n; i++)
        check_track(&error, f.control[0][i], f.x[0][i]);
    check_error(error, 4 * DBL_EPSILON, "a finer scan finds a needle");
}

int main(void)
{
    const double r = sqrt(2);
    benchmark();
    fixed_controls();
    rotations_3d(
        "SO(3), sup",
        "sup R in rotations\na = rotate(R, [[2, 1, 0], [1, 2, 1], [0, 1, 2]])",
        POINTS, (double[]){2 + r, 2, 2 - r});
    rotations_3d(
        "SO(3), inf, a sum with a double eigenvalue",
        "inf R in rotations\nlet I = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]\na = I "
        "+ 2*rotate(R, [[1, 1, 1], [1, 1, 1], [1, 1, 1]]) + rotate(R, I)",
        POINTS, (double[]){2, 2, 8});
    rotations_3d("SO(3), scanned",
                 "sup R in rotations\na = rotate(R, [[1, 0, 0], [0, 3, 0], [0, "
                 "0, 2]]) + [[0, 0, 0], [0, 0, 0], [0, 0, 1e-30]]",
                 30, (double[]){3, 2, 1});
    invariance("polynomial pieces",
               "sup p in [0, 2]\na = [[2, sin(p)], [sin(p), 1]]", "p^2");
    invariance("a kink", "sup p in [-1, 1]\na = 2 + p", "abs(p - 0.3)");
    invariance("a box",
               "sup p in [0, 1]\nsup q in [0, 1]\na = [[2 + p, p*q], [p*q, 1]]",
               "(p - q)^2");
    invariance("quadratics",
               "inf p in [-9, 9]\ninf q in [-9, 9]\na = 1\nb = [p, q]",
               "-p^2 - q^2");
    ties();
    time_steps();
    negative_denominator();
    resolution();
    return check_done();
}
