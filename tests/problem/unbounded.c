/* Controls with open and infinite ends, against closed forms.  The slope p
 * ranges over many orders of magnitude, and u'' is -p / x. */
#include "fixture.h"
#include "problem/hamiltonian.h"

enum { N = 16 * CORDES_BLOCK };

static cordes_context ctx;
static double x[N], p[N], value[N], control[2][N];

/* Optimise the bracket of a model with one state, for p from lo to hi. */
static void optimise(const char *lines, double R, double lo, double hi)
{
    char text[512];
    uint64_t seed = 5;
    cordes_problem *problem;
    cordes_hamiltonian h;
    cordes_dag *g = &h.graph;
    snprintf(text, sizeof text, "state x\n%s", lines);
    require(&ctx, parse(&ctx, text, 0, &problem));
    require(&ctx,
            cordes_hamiltonian_begin(
                &ctx, problem, &(cordes_improvement_options){.log_range = R},
                false, &h));
    const int slope = cordes_variable(g, problem->var.jet + 1);
    const int curvature =
        CORDES_OP1(NEG, CORDES_DIV(slope, cordes_variable(g, 0)));
    const int bracket =
        CORDES_SUB(CORDES_ADD(CORDES_MUL(h.term[CORDES_TERM_A], curvature),
                              CORDES_MUL(h.term[CORDES_TERM_B], slope)),
                   h.term[CORDES_TERM_F]);
    h.semidefinite = true;
    require(&ctx, cordes_hamiltonian_compile(&h, bracket, 0, 1, &bracket));
    cordes_column *work = cordes_hamiltonian_workspace(&ctx, &h);
    for (int i = 0; i < N; i++) {
        x[i] = check_uniform(&seed, 0.5, 2);
        p[i] = lo * pow(hi / lo, check_uniform(&seed, 0, 1));
    }
    const double began = cordes_seconds();
    for (int first = 0; first < N; first += CORDES_BLOCK) {
        cordes_column_load(work[problem->var.jet + 1], CORDES_BLOCK, p + first);
        cordes_column *out = cordes_hamiltonian_run(
            &ctx, &h, &(cordes_points){N, .x = {x}}, first, CORDES_BLOCK, work);
        require(&ctx, ctx.status);
        memcpy(value + first, out, sizeof *out);
        out = cordes_hamiltonian_controls(&h, CORDES_BLOCK, work);
        for (int k = 0; k < problem->ncontrol; k++)
            memcpy(control[k] + first, out[k], sizeof *out);
    }
    printf("# %.0f ns a point\n", 1e9 * (cordes_seconds() - began) / N);
    free(work);
    cordes_hamiltonian_clear(&h);
    cordes_problem_free(problem);
}

/* The relative error of an array, against an expression in i. */
#define AGREES(got, want, tolerance, what)                         \
    do {                                                           \
        double error = 0;                                          \
        for (int i = 0; i < N; i++)                                \
            if ((got)[i] != (want))                                \
                check_track(&error, (got)[i] / (double)(want), 1); \
        check_error(error, tolerance, what);                       \
    } while (0)

static void interior_optima(void)
{
    optimise("sup c in (0, inf)\ndx = -c*dt\nreward = -1/c", 0, 1e-8, 1e8);
    AGREES(value, -2 * sqrt(p[i]), 1e-13, "-1/c - c p");
    AGREES(control[0], 1 / sqrt(p[i]), 1e-7, "its c");

    optimise("inf v in (-inf, inf)\ndx = v*dt\ncost = v^2", 0, 1e-8, 1e5);
    AGREES(value, -p[i] * p[i] / 4, 1e-13, "v p + v^2");
    AGREES(control[0], -p[i] / 2, 1e-7, "its v");
    optimise("inf v in (-inf, inf)\ndx = v*dt\ncost = v^2", 24, -1e-8, -1e8);
    AGREES(value, -p[i] * p[i] / 4, 1e-13, "the same in a wider range");

    optimise("sup C in (0, inf)\nsup s in (-inf, inf)\nnoise B\n"
             "dx = ((0.02 + 0.06*s)*x - C)*dt + 0.2*s*x*dB\nreward = -1/C",
             0, 1e-8, 1e2);
    AGREES(value, 0.065 * x[i] * p[i] - 2 * sqrt(p[i]), 1e-10, "Merton");
    AGREES(control[0], 1 / sqrt(p[i]), 1e-6, "his consumption");
    AGREES(control[1], 1.5, 1e-5, "his share");

    optimise("sup c in (-inf, x)\ndx = c*dt\nreward = log(x - c)", 0, 1e2, 1e3);
    AGREES(control[0], x[i] - 1 / p[i], 1e-8, "an end that moves");
}

static void overflow(void)
{
    optimise("sup c in (-inf, inf)\ndx = -c*dt\nreward = -exp(-2*c)/2", 0, 1e-8,
             1e-1);
    AGREES(value, p[i] * (log(p[i]) - 1) / 2, 1e-12,
           "a reward that overflows far from the optimum");
}

static void ends(void)
{
    optimise("sup L in [0, inf)\ndx = -L*dt\nreward = L", 0, 1 + 1e-9, 1e8);
    AGREES(control[0], 0, 0, "L (1 - p) at its closed end");
    optimise("sup L in [0, inf)\ndx = -L*dt\nreward = L", 0, 1e-8, 1 - 1e-9);
    AGREES(control[0], exp(12) - exp(-12), 1e-14, "and at the cut");
    optimise("sup c in (-inf, x]\ndx = c*dt\nreward = -sqrt(x - c)", 0, 1, 2);
    AGREES(control[0], x[i], 0, "a closed end that moves");
    optimise("sup c in (0, 2]\ndx = -c*dt", 0, 1, 2);
    AGREES(control[0], 2e-12, 0, "a finite open end");
    optimise("sup c in (0, x)\ndx = -c*dt\nreward = log(c)", 0, 2, 100);
    AGREES(value, -1 - log(p[i]), 1e-13, "a reward that is singular there");
}

int main(void)
{
    interior_optima();
    overflow();
    ends();
    return check_done();
}
