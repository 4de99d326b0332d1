/* Problem files: what they state, and what is said of bad ones. */
#include "fixture.h"

static cordes_context ctx;

static double value_at(const cordes_formula *formula, double x, double t)
{
    double value, *out[CORDES_JET_MAX_3D] = {&value};
    require(&ctx,
            cordes_formula_eval(&ctx, formula, 1,
                                (const double *[]){&x, NULL, NULL, &t}, out));
    return value;
}

static void accessors(void)
{
    cordes_problem *p;
    require(&ctx,
            parse(&ctx,
                  "\xef\xbb\xbfinf \xce\xb8 in {1, 2.5, 4}\r\nsup R in "
                  "rotations # SO(3)\r\n\r\n"
                  "sup q in [0,\r\n\tx]\r\nT = 2\r\na = 1 + q*t\r\nc = 1\r\n"
                  "terminal = x^2\r\nexact = x*(T - t)",
                  3, &p));
    const cordes_control *c = cordes_problem_control(p, 0);
    check(cordes_problem_control_count(p) == 3 &&
              cordes_problem_control_width(p) == 5,
          "three controls in five numbers");
    check(strcmp(c->name, "\xce\xb8") == 0 && c->sense == -1 &&
              c->kind == CORDES_CONTROL_FINITE && c->nvalue == 3 &&
              c->value[1] == 2.5,
          "a finite set");
    c = cordes_problem_control(p, 2);
    check(c->kind == CORDES_CONTROL_INTERVAL && c->offset == 4, "an interval");
    check(cordes_problem_control(p, 0)->sense !=
                  cordes_problem_control(p, 1)->sense &&
              !cordes_problem_is_linear(p) &&
              cordes_problem_has_lower_order(p) &&
              cordes_problem_varies_in_time(p) &&
              cordes_problem_evolution(p) == CORDES_TERMINAL &&
              cordes_problem_horizon(p) == 2,
          "a game with a horizon");
    check_near(value_at(cordes_problem_start(p), 3, 2), 9, 0, "terminal value");
    check_near(value_at(cordes_problem_boundary(p), 3, 0.5), 4.5, 0,
               "g defaults to exact");
    cordes_problem_free(p);

    require(&ctx,
            parse(&ctx,
                  "param c = 0\na = 1\nb = c*[x, y]\nc = c\nexact = x\ng = 0",
                  2, &p));
    check(cordes_problem_is_linear(p) && !cordes_problem_has_lower_order(p) &&
              !cordes_problem_boundary(p) && !cordes_problem_start(p) &&
              !cordes_problem_is_manufactured(p),
          "terms that are zero are absent");
    cordes_problem_free(p);
}

static int with_override(const char *override, cordes_problem **p)
{
    static const char text[] = "param rate = 1\nparam k = 2*rate\na = 1\ng = k";
    return cordes_problem_parse(&ctx, "test.hjb", text, sizeof text - 1, 2, 1,
                                &override, p);
}

/* As the programs spell the option. */
static const char *spell_define(void *data, const char *key, int *length)
{
    (void)data;
    *length = 2;
    return strcmp(key, "define") ? NULL : "-D";
}

static void overrides(void)
{
    cordes_problem *p;
    check_fails(&ctx, with_override("rate=1,5", &p), "define rate: column 2");
    ctx.spell_option = spell_define;
    require(&ctx, with_override("rate = pi/2", &p));
    check_near(value_at(cordes_problem_boundary(p), 0, 0), M_PI, 0,
               "-D reaches later params");
    cordes_problem_free(p);
    check(with_override("rat=1", &p) == CORDES_ERROR_USAGE && !p,
          "an unknown -D is wrong usage");
    check_fails(&ctx, ctx.status, "no param 'rat'; did you mean 'rate'?");
    check_fails(&ctx, with_override("rate", &p), "expected NAME=VALUE");
    check_fails(&ctx, with_override("rate=x", &p), "must be a finite constant");
    check_fails(&ctx, with_override("rate=1,5", &p), "-D rate: column 2");
}

static const char *const bad_files[][2] = {
    {"", "test.hjb:1:1: the diffusion is missing"},
    {"sup theta in [0, 1]\r\na = 1 +\tthta",
     "test.hjb:2:9: unknown name 'thta'; did you mean 'theta'?"},
    {"a = 1\nexcat = x", "2:1: unknown statement 'excat'"},
    {"a = 1\nexcat = x", "did you mean 'exact'?"},
    {"parm k = 1", "did you mean 'param'?"},
    {"a = (1 + x\nf = 1", "1:5: this '(' is never closed"},
    {"a = 1\n + x", "2:2: a statement cannot start with '+'"},
    {"a = 1 +\nx", "1:8: expected a value at the end of the line"},
    {"a = 1 + z", "1:9: there is no z in 2D"},
    {"a = [[1, x], [y, 1]]", "a is not symmetric"},
    {"a = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]", "2D needs 2 entries here, not 3"},
    {"a = [[1, 0]]", "2D needs 2 rows here, not 1"},
    {"a = [[1, 0], 1]", "expected a vector, found a scalar"},
    {"a = [1, 1]", "a must be a matrix or a scalar"},
    {"a = 1 + [[1, 0], [0, 1]]", "'+' cannot join a scalar and a matrix"},
    {"a = 1\nb = 1", "b must be a vector"},
    {"a = 1\nf = [1, 1]", "f must be a scalar"},
    {"a = 1\nf = log(-1)", "2:1: f is not finite"},
    {"a = 1\na = 2", "2:1: a is set twice"},
    {"let s = 1\nsup s in {1}", "2:5: 's' is already defined"},
    {"let sin = 1", "'sin' is a reserved word"},
    {"param k = x", "a param must be a finite constant"},
    {"sup s in [2, 1]", "1:10: the interval [2, 1] is empty"},
    {"sup s in [0, 1/0]", "ends must be finite"},
    {"sup s in {}", "expected a value, found '}'"},
    {"sup s in {x}", "members must be finite constants"},
    {"sup s in rotation", "or 'rotations'"},
    {"sup R in rotations\na = sin(R)", "expected a scalar, found a matrix"},
    {"a = rotate(1, 1)", "rotate takes a rotation, then a matrix"},
    {"sup s in {1}\na = 1\ng = s", "3:1: g cannot depend on the control s"},
    {"sup s in {1}\na = 1\nexact = s", "exact cannot depend on the control s"},
    {"a = 1\nmanufactured = yes", "needs 'exact = ...'"},
    {"a = 1\nmanufactured = 1", "expected 'yes' or 'no'"},
    {"a = 1\nlambda = x", "lambda must be a constant"},
    {"a = 1\nlambda = -1", "lambda cannot be negative"},
    {"a = 1\nf = t", "f depends on the time t"},
    {"a = 1\nT = 1", "T needs 'initial = ...' or 'terminal = ...'"},
    {"a = 1\nT = 0\ninitial = 0", "T must be positive"},
    {"a = 1\ninitial = 0", "initial needs 'T = ...'"},
    {"a = 1\nT = 1\ninitial = 0\nterminal = 0", "not both"},
};

/* These are found at a point, by the search. */
static const char *const bad_values[][2] = {
    {"a = [[1, 2], [2, 1]]",
     "test.hjb: a is not positive definite at x = 0.25, y = 0.5"},
    {"a = -1", "a is not positive definite"},
    {"sup s in [0, 1]\na = s",
     "not positive definite at x = 0.25, y = 0.5 with s = 0"},
    {"sup R in rotations\na = rotate(R, [[1, 1], [1, 1]])",
     "not positive definite"},
    {"sup s in {2, -1, 3}\na = 1\nf = sqrt(s*x)",
     "f is not a number (NaN) at x = 0.25, y = 0.5 with s = -1"},
    {"inf p in [0, 1]\nsup q in [0, 1]\na = 1\nb = [1/(p + q - 2), 0]",
     "b is infinite at x = 0.25, y = 0.5 with p = 1, q = 1"},
    {"sup s in [0, 1]\na = 1\nf = s^2*log(x - y)", "f is not a number (NaN)"},
    {"sup s in [y, x]\na = 1 + s", "the interval of s is empty"},
    {"a = [[2, if(x == 0.25, 1, 0)], [0, 2]]",
     "a is not symmetric at x = 0.25"},
    {"a = 1\nexact = sqrt(x - y)\nmanufactured = yes",
     "exact, or a derivative of it, is not finite at"},
    {"sup p in [0, 1]\ninf q in [0, 1]\nsup r in [0, 1]\ninf s in [0, 1]\nsup "
     "u in [0, 1]\ninf v in [0, 1]\na = 1 + p*q*r*s*u*v",
     "evaluations at each point"},
};

int main(void)
{
    static fixture f;
    accessors();
    overrides();
    for (int k = 0; k < CORDES_LENGTH(bad_files); k++) {
        cordes_problem *p;
        check_fails(&ctx, parse(&ctx, bad_files[k][0], 2, &p), bad_files[k][1]);
    }
    scatter(&f, 2, 1, 1);
    f.x[0][0] = 0.25;
    f.x[1][0] = 0.5;
    for (int k = 0; k < CORDES_LENGTH(bad_values); k++)
        check_fails(
            &f.ctx,
            try_search(&f, bad_values[k][0], (cordes_improvement_options){0}),
            bad_values[k][1]);
    return check_done();
}
