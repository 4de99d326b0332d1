/* What models state, against values that were worked out by hand. */
#include "fixture.h"
#include "problem/hamiltonian.h"

static cordes_context ctx;
static cordes_problem *p;
static char warnings[1024];

static void collect(void *data, cordes_log_level level, const char *line)
{
    (void)data;
    const size_t used = strlen(warnings);
    if (level == CORDES_LOG_WARNING)
        snprintf(warnings + used, sizeof warnings - used, "%s\n", line);
}

static void load_on(int dim, const char *text)
{
    cordes_problem_free(p);
    warnings[0] = '\0';
    require(&ctx, parse(&ctx, text, dim, &p));
}

static void load(const char *text)
{
    load_on(0, text);
}

/* A node's value, given the states in the library's order and then the
 * variables of the controls. */
static double evaluate(int node, const double *x)
{
    const int n = cordes_problem_state_count(p);
    int with[CORDES_VARIABLE_MAX] = {0};
    cordes_dag g;
    require(&ctx, cordes_dag_init(&ctx, &p->graph, &g));
    for (int k = 0; k < n; k++)
        with[cordes_problem_state_variable(p, k)] = cordes_constant(&g, x[k]);
    for (int k = 0; k < p->ncontrol; k++)
        with[p->variable[k]] = cordes_constant(&g, x[n + k]);
    cordes_dag_substitute(&g, ~UINT64_C(0), with, 1, &node);
    const double value = g.node[node].value;
    cordes_dag_clear(&g);
    return value;
}

#define AT(node, ...) evaluate(node, (const double[12]){__VA_ARGS__})
#define A(i, j) p->term[CORDES_TERM_A + (i)*p->dim + (j)]
#define B(i) p->term[CORDES_TERM_B + (i)]
#define C p->term[CORDES_TERM_C]
#define F p->term[CORDES_TERM_F]

static bool near(double got, double want)
{
    return fabs(got - want) <= 1e-14 * fabs(want);
}

static bool obstacle_is(const char *words)
{
    const char *obstacle = cordes_problem_dg_obstacle(p);
    return words ? obstacle && strstr(obstacle, words) : !obstacle;
}

static void examples(void)
{
    static const struct {
        const char *name;
        int dim;
        const char *obstacle;
    } model[] = {
        {"american-put", 1, "one continuous"},
        {"ball", 3, "domain"},
        {"basket3", 3, "infinite range"},
        {"basket4", 4, "more than three"},
        {"bermudan", 2, "stop"},
        {"butterfly", 1, "one continuous"},
        {"dividends", 1, "one continuous"},
        {"double-integrator", 2, "infinite range"},
        {"eikonal", 2, "domain"},
        {"ergodic", 2, "long-run"},
        {"flat-monge-ampere", 2, NULL},
        {"growth", 1, "one continuous"},
        {"heston", 2, "infinite range"},
        {"household", 2, "no noise"},
        {"huggett", 1, "one continuous"},
        {"max-call", 2, "stop"},
        {"merton", 1, "one continuous"},
        {"pendulum", 2, "periodic"},
        {"regimes", 1, "one continuous"},
        {"room", 2, "domain"},
        {"uncertain-pair", 2, "infinite range"},
    };
    for (int k = 0; k < CORDES_LENGTH(model); k++) {
        load(example(model[k].name));
        check(cordes_problem_dim(p) == model[k].dim && !warnings[0] &&
                  obstacle_is(model[k].obstacle),
              "%s is read without a warning", model[k].name);
    }
}

static void dynamics(void)
{
    load(example("heston"));
    check(near(AT(A(0, 0), 100, 0.04), 200) &&
              near(AT(A(1, 0), 100, 0.04), -0.5711 * 0.5751 * 2) &&
              near(AT(A(1, 1), 100, 0.04), 0.5751 * 0.5751 * 0.02) &&
              near(AT(B(1), 100, 0.02), 1.5768 * 0.0198) && !B(0) && !C,
          "Heston's generator");
    const cordes_state *S = cordes_problem_state(p, 0), *v = S + 1;
    check(S->open[0] && S->open[1] && !v->open[0] && v->end[1] == INFINITY &&
              v->start == 0.0175 && v->line == 9 && v->has_range,
          "and its states");

    load(example("merton"));
    check(near(AT(A(0, 0), 2, 0.1, 0.5), 0.02) &&
              near(AT(B(0), 2, 0.3, 0.5), -0.2) && near(AT(F, 2, 0.1), 10) &&
              AT(C, 0) == 0.05,
          "Merton's bracket");
    check(!(p->graph.node[A(0, 0)].uses & cordes_control_bits(p, 0)),
          "its diffusion does not mention consumption");

    load(example("double-integrator"));
    check(!A(0, 0) && !A(0, 1) && AT(A(1, 1), 0) == 0.125 &&
              AT(F, 1, 2, 3) == -14,
          "a state with no noise has structural zeros");

    load("state S, X in (0, inf) from 1, 2\nnoise B, Z\n"
         "let dW = 0.6*dB + 0.8*dZ\ndS = S*(3*dt + dW)\n"
         "dX = X*dS/S + if(X > 1, dB, 0) - dt/2");
    check(near(AT(A(0, 1), 5, 2), 5 * 2.6 / 2) && near(AT(B(1), 5, 2), 5.5) &&
              near(AT(A(1, 1), 5, 0.5), 0.125) && p->state[1].start == 2,
          "differentials pass through let, if and other dynamics");

    char text[2048] = "state x in [0, 1]\nnoise B0";
    for (int i = 1; i < 2 * 64; i++)
        snprintf(text + strlen(text), sizeof text - strlen(text), "%s%d",
                 i < 64    ? ", B"
                 : i == 64 ? "\ncorr(B3, B63) = -1\ndx = dB"
                           : " + dB",
                 i % 64);
    load(text);
    check(AT(A(0, 0), 0) == 31 && !B(0), "64 noises");
}

/* dX = b dt + sigma dB with C = L L' against a = (sigma L) (sigma L)' / 2. */
static void random_dynamics(void)
{
    uint64_t seed = 7;
    double error = 0;
    for (int trial = 0; trial < 50; trial++) {
        double s[6], x[2];
        char text[1024];
        for (int k = 0; k < 6; k++)
            x[k % 2] = s[k] = check_uniform(&seed, -2, 2);
        const double rho = check_uniform(&seed, -1, 1), r = sqrt(1 - rho * rho);
        snprintf(text, sizeof text,
                 "state x, y\nnoise B, Z\ncorr(Z, B) = %.17g\n"
                 "let sigma = [[%.17g*y, %.17g], [%.17g, %.17g*x]]\n"
                 "let d = [y, -x]*dt + sigma*[dB, dZ]\ndx = d[1]\ndy = d[2]",
                 rho, s[0], s[1], s[2], s[3]);
        load(text);
        const double M[2][2] = {{s[0] * x[1] + s[1] * rho, s[1] * r},
                                {s[2] + s[3] * x[0] * rho, s[3] * x[0] * r}};
        for (int i = 0; i < 2; i++) {
            check_track(&error, evaluate(B(i), x), i ? -x[0] : x[1]);
            for (int j = 0; j < 2; j++)
                check_track(&error, evaluate(A(i, j), x),
                            (M[i][0] * M[j][0] + M[i][1] * M[j][1]) / 2);
        }
    }
    check_error(error, 1e-13, "random correlated dynamics");
}

static void regimes(void)
{
    load("param q = 2\nstate k in {1, 2, 3} from 2\nstate x in [0, 1]\n"
         "sup e in [0, 1]\nlet vol = [0.1, 0.2, 0.4]\n"
         "rates k = [[-q - e, q, e], [x, 0, k], [0, 0, 0]]\n"
         "a = vol[k]\nT = 1\nterminal = k*x");
    const cordes_state *k = cordes_problem_state(p, 1);
    const int v = cordes_problem_state_variable(p, 1);
    check(cordes_problem_dim(p) == 1 && cordes_problem_state_count(p) == 2 &&
              k->position == 0 && p->state[0].position == 1 && k->start == 2 &&
              isnan(p->state[0].start) && v > p->var.source &&
              v < p->var.control,
          "regimes follow the continuous states");
    check(!k->rate[0] && AT(k->rate[2], 0.5, 1, 0.25) == 0.25 &&
              AT(k->rate[3], 0.5) == 0.5 && AT(k->rate[5], 0) == 2,
          "rates depend on states and controls");
    check(AT(A(0, 0), 0, 3) == 0.4 && isnan(AT(A(0, 0), 0, 4)),
          "a regime is an index");
    const double half = 0.5, three = 3, *var[CORDES_VARIABLE_MAX] = {&half};
    double value, *out[CORDES_JET_MAX] = {&value};
    var[v] = &three;
    require(&ctx, cordes_formula_eval(&ctx, p->start, 1, var, out));
    check(value == 1.5, "the terminal value sees the regime");

    load("state x\nstate k in {1, 2}\nrates k = 1*[[0, 1], [1, 0]]\nnoise B\n"
         "dx = [3*dt, 2*dB][k]");
    check(AT(B(0), 0, 1) == 3 && AT(A(0, 0), 0, 2) == 2 && AT(B(0), 0, 2) == 0,
          "a regime chooses among dynamics");

    load("state x in [0, 1]\nstate k in {1, 2, 3, 4, 5, 6, 7}\nrates k = [\n"
         "[0,1,0,0,0,0,0], [0,0,2,0,0,0,0], [0,0,0,3,0,0,0], [0,0,0,0,4,0,0],\n"
         "[0,0,0,0,0,5,0], [0,0,0,0,0,0,6], [7,0,0,0,0,0,-7]]");
    check(AT(p->state[1].rate[42], 0) == 7 && !p->state[1].rate[48],
          "a regime of seven values");
}

static void stories(void)
{
    load("state x in [0, 2*pi) from 0\nstate y in [0, inf) from 1\na = 1\n"
         "boundary all: constrained\nboundary x: periodic\n"
         "boundary y = 0: reflect x\nboundary where x > 1: exit 2*y\n"
         "boundary \"north # wall\": reflect\nT = 3\nterminal = x\n"
         "inf stop = terminal + 1\ndates = {3*(0.1 + 0.9), 1, 0.1*10, 0.5}");
    const cordes_boundary_line *line = cordes_problem_boundary_line(p, 0);
    const cordes_story *story = cordes_problem_story(p);
    check(cordes_problem_boundary_count(p) == 4 && p->state[0].periodic &&
              !p->state[0].open[1] && line[0].place == CORDES_PLACE_ALL &&
              line[0].kind == CORDES_BOUNDARY_CONSTRAINED &&
              line[1].state == 1 && line[1].end == 0 && line[1].line == 6 &&
              AT(line[1].value, 4) == 4 && AT(line[2].condition, 2) == 1 &&
              AT(line[2].value, 0, 3) == 6 && !line[3].value &&
              !strcmp(line[3].name, "north # wall"),
          "boundary lines");
    check(story->stop[0] < 0 && AT(story->stop[1], 2) == 3 &&
              story->ndate == 3 && story->date[0] == 0.5 &&
              story->date[2] == 3 && story->default_exit < 0 &&
              story->domain < 0,
          "stopping, on sorted and distinct dates");

    load("state x in [0, 1]\nboundary x: periodic\nboundary all: reflect");
    check(!p->state[0].periodic && strstr(warnings, "no longer periodic"),
          "a later line wins over periodic, with a warning");
    load_on(2, "a = 1");
    check(!cordes_problem_declares_states(p) && !p->story.default_exit &&
              !strcmp(p->state[1].name, "y") && obstacle_is(NULL),
          "without states, g is 0");
    load_on(2, "state p, q\na = 1\ng = 5\nboundary p: reflect\n"
               "boundary all: exit p");
    check(obstacle_is(NULL) && p->boundary, "an exit all round serves as g");
    load("state p, q in [0, 1]\na = 1\nboundary p: exit 1\nboundary q: exit 1");
    check(obstacle_is(NULL) && p->boundary, "and so do equal exits");
    load("state p, q in [0, 1]\na = 1\ng = 0\nboundary p = 1: exit 1");
    check(obstacle_is(NULL) && p->boundary, "and unequal ones on whole sides");
    load("state p, q in [0, 1]\na = 1\ng = 0\nboundary where p > q: exit 1");
    check(obstacle_is("differ"), "unequal ones on other parts do not");
    load("state p, q in [0, 1]\na = 1\nboundary p: exit 1");
    check(obstacle_is("no exit value"), "nor does a side with none");
}

static void level_sets(void)
{
    static const char *const condition[] = {
        "x < 0 or y > 0", "not (x^2 + y^2 <= 0.25) and -0.5 < x < 0.75",
        "x > 0 and log(x) < y", "(x < y)*(y < 0.5)",
        "if(x > 0, y > x, y != 0) or not x"};
    uint64_t seed = 3;
    for (int k = 0; k < CORDES_LENGTH(condition); k++) {
        char text[256];
        int wrong = 0;
        snprintf(text, sizeof text, "state x, y\ndomain = %s", condition[k]);
        load(text);
        for (int i = 0; i < 200; i++) {
            const double x = check_uniform(&seed, -1, 1);
            const double y = check_uniform(&seed, -1, 1);
            const double level = AT(p->story.level_set, x, y);
            wrong += !(AT(p->story.domain, x, y) != 0 ? level > 0 : level < 0);
        }
        check(!wrong, "the sign of the level set of %s", condition[k]);
    }
    load(example("room"));
    check(AT(p->story.level_set, 0.5, -0.25) == -0.25 &&
              AT(p->story.level_set, -0.5, 0.25) == 0.5,
          "that of an L is a distance");
}

static void expressions(void)
{
    static const struct {
        const char *lines;
        double want; /* -f at x = 2, y = 3 */
    } cases[] = {
        {"let h(x, k) = x*k + y\ncost = h(y, h(1, 2))", 18},
        {"let h(v) = dot(v, v)\ncost = h([x, y, 1]) + h(2)", 18},
        {"let h(q) = q + x\nlet k(x) = h(x)\ncost = k(10)", 12},
        {"let ln(q) = ln(q) + 1\ncost = ln(e)", 2},
        {"let h(q) = pow(q, 2)\nlet pow(q) = 0\ncost = h(y) + pow(1)", 9},
        {"param e = 5\nlet I = 2\nlet norm = norm([3, 4])\ncost = e*I*norm",
         50},
        {"param a = 7\nparam cost = 2\na = 1\ncost = a*cost", 14},
        {"discount = x\nlet state = 4\nlet dt = 1\ncost = discount*state*dt",
         8},
        {"let M = [[1, x], [y, 4]]\ncost = det(M) + 10*trace(M + I)", 68},
        {"let M = [[1, x], [y, 4]]\ncost = M[1, 2] + 10*transpose(M)[1][2]",
         32},
        {"cost = det([[x, 1, 0, 0], [1, x, 1, 0], [0, 1, x, 1], [0, 0, 1, x]])",
         5},
        {"let S = [[1, x, y], [0, 1, 1]]\ncost = (S*transpose(S))[2, 1]", 5},
        {"let v = [x, y]\ncost = transpose(v)*[[2, 0], [0, 1]]*v", 17},
        {"let v = [x, y, 1]\ncost = norm(v*transpose(v))", 14},
    };
    for (int k = 0; k < CORDES_LENGTH(cases); k++) {
        char text[256];
        snprintf(text, sizeof text, "state x, y\n%s", cases[k].lines);
        load(text);
        check_near(-AT(F, 2, 3), cases[k].want, 1e-14, strrchr(text, '\n') + 1);
    }
    load("param k = 1\nparam m = 2\nstate x, y\nsup s in {1}\nnoise B, Z\n"
         "let h(q) = q\ndx = m*dB\ndy = 0");
    check(!strcmp(warnings, "test.hjb:1: 'k' is defined and never used\n"
                            "test.hjb:4: 's' is defined and never used\n"
                            "test.hjb:5: 'dZ' is defined and never used\n"
                            "test.hjb:6: 'h' is defined and never used\n"),
          "unused names");
    load_on(2, "param k = 1\na = 1");
    check(!warnings[0], "are not mentioned in a file without states");
}

static bool eliminates(const char *lines)
{
    char text[256];
    cordes_hamiltonian h;
    snprintf(text, sizeof text,
             "state x, y\nsup R in rotations\n"
             "let M = rotate(R, [[1, 0], [0, 2]])\n%s",
             lines);
    load(text);
    require(&ctx, cordes_hamiltonian_begin(
                      &ctx, p, &(cordes_improvement_options){0}, false, &h));
    const bool eliminated = h.eliminated >= 0;
    cordes_hamiltonian_clear(&h);
    return eliminated;
}

static void controls(void)
{
    static fixture f;
    static const char text[] = "sup M in {I, [[2, 1], [1, 3]]}\n"
                               "inf v in {[1, 0], [0, 1], [-1, 0]}\n"
                               "a = M\nb = v";
    const char *fixed = "v = [0, 1]";
    double error = 0;
    scatter(&f, 2, 100, 1);
    for (int held = 0; held < 2; held++) {
        require(&f.ctx,
                try_search(&f, text,
                           (cordes_improvement_options){.unweighted = true,
                                                        .nfixed = held,
                                                        .fixed = &fixed}));
        for (int i = 0; i < f.n; i++) {
            const double gain = f.jet[3][i] + 2 * f.jet[4][i] + 2 * f.jet[5][i];
            const double drift =
                held ? f.jet[2][i] : fmin(-fabs(f.jet[1][i]), f.jet[2][i]);
            check_track(&error, f.value[i] + f.source[i],
                        f.jet[3][i] + f.jet[5][i] + fmax(gain, 0) + drift);
            check_track(&error, f.control[3][i], gain > 0 ? 3 : 1);
            check_track(&error, f.control[5][i], drift == f.jet[2][i]);
        }
    }
    check_error(error, 1e-14, "sets of matrices and vectors");
    check(eliminates("a = x*M + I") && !eliminates("a = R[1, 1]^2*M") &&
              !eliminates("a = M + R[1, 2]*I") &&
              !eliminates("a = if(R[1, 1] > 0, M, 2*M)") &&
              !eliminates("sup s in [R[1, 1], 2]\na = s*M") &&
              !eliminates("state k in {0, 1}\na = M\n"
                          "rates k = [[0, M[1, 1]], [1, 0]]"),
          "a rotation is eliminated only if it does nothing else");
}

/* Run a semidefinite Hamiltonian where the states are 0.5, 2, 0.5. */
static int run_semidefinite(const char *text)
{
    const double half = 0.5, two = 2;
    const cordes_points point = {1, .x = {&half, &two, &half}};
    cordes_hamiltonian h;
    load(text);
    require(&ctx, cordes_hamiltonian_begin(
                      &ctx, p, &(cordes_improvement_options){0}, false, &h));
    h.semidefinite = true;
    require(&ctx, cordes_hamiltonian_compile(&h, h.term[0], 0, 1, h.term));
    cordes_column *work = cordes_hamiltonian_workspace(&ctx, &h);
    cordes_hamiltonian_run(&ctx, &h, &point, 0, 1, work);
    free(work);
    cordes_hamiltonian_clear(&h);
    return ctx.status;
}

static void semidefinite(void)
{
    check(!run_semidefinite("state x, y") &&
              !run_semidefinite("state x, y, z\nlet v = [0.1*x, y/3, 1e5*z]\n"
                                "a = v*transpose(v)") &&
              !run_semidefinite("state x, y\nnoise B, Z\ncorr(B, Z) = -2*x\n"
                                "dx = dB\ndy = dZ"),
          "a singular diffusion is allowed");
    check_fails(&ctx,
                run_semidefinite("state x, y\na = [[0, 1e-4], [1e-4, 1]]"),
                "the diffusion is not positive semidefinite at x = 0.5, y = 2");
    check_fails(&ctx,
                run_semidefinite("state x\nstate k in {2}\nnoise B, Z\n"
                                 "corr(B, Z) = k\ndx = dB + dZ"),
                "correlations, as their matrix is not positive semidefinite at "
                "x = 0.5, k = 2");
}

int main(void)
{
    ctx.log = collect;
    examples();
    dynamics();
    random_dynamics();
    regimes();
    stories();
    level_sets();
    expressions();
    controls();
    semidefinite();
    cordes_problem_free(p);
    return check_done();
}
