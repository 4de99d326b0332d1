/* Controls with open and infinite ends, against closed forms.  The slope p
 * ranges over many orders of magnitude, and u'' is -p / x. */
#include "fixture.h"
#include "problem/hamiltonian.h"

enum { N = 16 * CORDES_BLOCK };

static cordes_context ctx;
static double x[N], p[N], value[N], control[5][N];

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
    double fastest = INFINITY;
    for (int first = 0; first < N; first += CORDES_BLOCK) {
        const double began = cordes_seconds();
        cordes_column_load(work[problem->var.jet + 1], CORDES_BLOCK, p + first);
        cordes_column *out = cordes_hamiltonian_run(
            &ctx, &h, &(cordes_points){N, .x = {x}}, first, CORDES_BLOCK, work);
        require(&ctx, ctx.status);
        memcpy(value + first, out, sizeof *out);
        out = cordes_hamiltonian_controls(&h, CORDES_BLOCK, work);
        for (int k = 0; k < problem->ncontrol; k++)
            memcpy(control[k] + first, out[k], sizeof *out);
        fastest = fmin(fastest, cordes_seconds() - began);
    }
    printf("# %.0f ns a point\n", 1e9 * fastest / CORDES_BLOCK);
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
    AGREES(control[0], 1 / sqrt(p[i]), 1e-10, "its c");

    optimise("inf v in (-inf, inf)\ndx = v*dt\ncost = v^2", 0, 1e-8, 1e5);
    AGREES(value, -p[i] * p[i] / 4, 1e-13, "v p + v^2");
    AGREES(control[0], -p[i] / 2, 1e-13, "its v");
    optimise("inf v in (-inf, inf)\ndx = v*dt\ncost = v^2", 24, -1e-8, -1e8);
    AGREES(value, -p[i] * p[i] / 4, 1e-13, "the same in a wider range");

    optimise("sup C in (0, inf)\nsup s in (-inf, inf)\nnoise B\n"
             "dx = ((0.02 + 0.06*s)*x - C)*dt + 0.2*s*x*dB\nreward = -1/C",
             0, 1e-8, 1e2);
    AGREES(value, 0.065 * x[i] * p[i] - 2 * sqrt(p[i]), 1e-10, "Merton");
    AGREES(control[0], 1 / sqrt(p[i]), 1e-10, "his consumption");
    AGREES(control[1], 1.5, 1e-13, "his share");

    optimise("sup c in (-inf, x)\ndx = c*dt\nreward = log(x - c)", 0, 1e2, 1e3);
    AGREES(control[0], x[i] - 1 / p[i], 1e-8, "an end that moves");
}

/* Controls that do not separate. */
static void coupled(void)
{
    optimise("inf v, w in (-inf, inf)\ndx = v*dt\n"
             "cost = v^2 + w^2 - 1.8*v*w",
             0, 1e-4, 1e4);
    AGREES(value, -p[i] * p[i] / 0.76, 1e-10, "two coupled controls");
    optimise("inf v, w, z in (-inf, inf)\ndx = v*dt\n"
             "cost = v^2 + (w - v)^2 + (z + 3*w)^2",
             0, 1e-2, 1e2);
    AGREES(value, -p[i] * p[i] / 4, 1e-10, "three of them");
    optimise("sup c, h in (0, inf)\ndx = -(c + h)*dt\n"
             "reward = 4*(c*h)^0.25",
             0, 1e-2, 1e2);
    AGREES(value, 2 / p[i], 1e-10, "Cobb-Douglas utility");
    optimise("sup c in (0, inf)\ninf w in (-inf, inf)\ndx = (w - 1)*c*dt\n"
             "reward = w^2/2 + 2*log(c)",
             0, 1e-3, 1e3);
    AGREES(control[0], 1 / p[i], 1e-6, "a game");
    optimise("sup c in [0, inf)\ndx = -abs(c - 3)*dt\nreward = sqrt(c)", 0, 1,
             1e3);
    AGREES(control[0], 3, 1e-10, "an optimum at a kink");
}

/* A term with the factor x - x is 0, but hides the closed form.
 *  The search must then find the same optimum. */
static void against_the_search(void)
{
    static const char *const model[][3] = {
        {"sup c in (0, inf)\ndx = -c*dt", "x*(c/x)^(-1.5)/(-1.5) + 3", "c"},
        {"sup c in (0, inf)\ndx = -2*c*dt", "log(x*c^2) - 100", "c"},
        {"sup c in [0, inf)\ndx = (1 - c)*dt", "sqrt(x*c)", "c"},
        {"sup c in (0, inf)\ndx = c*dt", "-x/c", "c"},
        {"inf c in [0, inf)\ndx = -c*dt", "c^3/x", "c"},
        {"sup c in [0, inf)\ndx = -c*dt", "1e-4*c^1.5", "c"},
        {"inf v in [0, inf)\ninf w in [-1, x]\ndx = (w - v/2)*dt",
         "v^2 + v*w - w^2/4", "v*w"},
        /* A level ridge, which the search may follow to where v + w cancels. */
        {"inf v, w in (-inf, inf)\ndx = (v + w)*dt", "(v + w)^2", "v + w"},
    };
    static double exact[N];
    for (int k = 0; k < CORDES_LENGTH(model); k++) {
        char text[256];
        snprintf(text, sizeof text, "%s\nreward = %s", model[k][0],
                 model[k][1]);
        optimise(text, 0, 1e-2, 1e2);
        memcpy(exact, value, sizeof value);
        snprintf(text + strlen(text), sizeof text - strlen(text),
                 " + (x - x)*atan(%s)", model[k][2]);
        optimise(text, 0, 1e-2, 1e2);
        AGREES(value, exact[i], k + 1 < CORDES_LENGTH(model) ? 1e-10 : 1e-7,
               model[k][1]);
    }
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
    coupled();
    against_the_search();
    overflow();
    ends();
    return check_done();
}
