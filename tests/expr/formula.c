/* Values against the C library, derivatives against differences and closed
 * forms, and the messages. */
#include "expr/formula.h"
#include "../check.h"
#include "base/buffer.h"
#include "base/jet.h"

enum { N = 301 };
static const char *const names[] = {"x", "y", "z", "width"};
static cordes_context ctx;

static int try_parse(const char *text, cordes_formula **formula)
{
    return cordes_formula_parse(&ctx, "--mu", text, 4, names, 3, 2, formula);
}

static cordes_formula *parse(const char *text)
{
    cordes_formula *formula;
    require(&ctx, try_parse(text, &formula));
    return formula;
}

static void jet_at(const cordes_formula *formula, const double *x, double *jet)
{
    const double *var[] = {x, x + 1, x + 2, NULL};
    double *out[CORDES_JET_MAX_3D];
    for (int k = 0; k < CORDES_JET_MAX_3D; k++)
        out[k] = jet + k;
    require(&ctx, cordes_formula_eval(&ctx, formula, 1, var, out));
}

/* Component k of the jet at (x, y, 0). */
static void gives(const char *text, double x, double y, int k, double want)
{
    double jet[CORDES_JET_MAX_3D];
    cordes_formula *formula = parse(text);
    jet_at(formula, (double[]){x, y, 0}, jet);
    check(isnan(want) ? isnan(jet[k])
                      : fabs(jet[k] - want) <= 2e-15 * fabs(want),
          "%s at (%g, %g), component %d: %.17g", text, x, y, k, jet[k]);
    cordes_formula_free(formula);
}

static void values(void)
{
    const double x = 0.3, y = 1.7;
    const struct {
        const char *text;
        double want;
    } cases[] = {
        {"1 + 2*3 - 8/4/2", 6},
        {"-x^2", -x * x},
        {"2^3**2", 512},
        {"2^-x*4", 4 * pow(2, -x)},
        {"y^-3", 1 / (y * y * y)},
        {"(-y)^17", -pow(y, 17)},
        {"y^x", pow(y, x)},
        {"1 - x - y", 1 - x - y},
        {"\xe2\x88\x92x \xc3\x97\t\xcf\x80", -x * M_PI},
        {"sin(x)", sin(x)},
        {"cos(x)", cos(x)},
        {"tan(x)", tan(x)},
        {"asin(x)", asin(x)},
        {"acos(x)", acos(x)},
        {"atan(x)", atan(x)},
        {"atan2(x, -y)", atan2(x, -y)},
        {"sinh(x)", sinh(x)},
        {"cosh(x)", cosh(x)},
        {"tanh(x)", tanh(x)},
        {"erf(x)", erf(x)},
        {"exp(x)", exp(x)},
        {"log(x)", log(x)},
        {"ln(x*e)", log(x) + 1},
        {"floor(log10(1000 + 0*x)) + log10(y)", 3 + log10(y)},
        {"pow(y, x)", pow(y, x)},
        {"mod(-x, y)", y - x},
        {"mod(x, -y)", x - y},
        {"mod(-7, 2) + mod(6, 3)", 1},
        {"normcdf(x)", 0.61791142218895263},
        {"normcdf(-8) < 6.2210e-16 and normcdf(-8) > 6.2209e-16", 1},
        {"normpdf(x)", 0.38138781546052409},
        {"sqrt(x)", sqrt(x)},
        {"abs(-x)", x},
        {"sign(-x) + 2*sign(z)", -1},
        {"floor(-y)", -2},
        {"min(y, 1, x, 2)", x},
        {"max(x, y)", y},
        {"width", 0},
        {"(x < y) + 2*(x <= x) + 4*(x > y) + 8*(y >= x)", 11},
        {"(x == y) + 2*(x != y)", 2},
        {"0 < y < 1", 0},
        {"0 < x < 1 < y", 1},
        {"x < 1 or y < 1 and y < 0", 1},
        {"not x > 1 and y", 1},
        {"if(x > 1, log(-x), y)", y},
        {"x > 1 and log(-x) > 0", 0},
        {"if(log(-x), 1, 1)", NAN},
        {"min(log(-x), 1)", NAN},
        {"min(y, log(-x))", NAN},
        {"max(log(-x), 1)", NAN},
        {"sign(log(-x))", NAN},
        {"abs(log(-x))", NAN},
        {"log(-x) < 1", NAN},
        {"log(-x) != 1", NAN},

    };
    for (int k = 0; k < CORDES_LENGTH(cases); k++)
        gives(cases[k].text, x, y, 0, cases[k].want);
}

static void awkward_derivatives(void)
{
    enum { UX = 1, UXX = 4, UXY };
    gives("x^2", 0, 0, UXX, 2);
    gives("x^3", -2, 0, UXX, -12);
    gives("x^20", -1, 0, UXX, 380);
    gives("x^2.5", 0, 0, UXX, 0);
    gives("x^y", 0, 2, UX + 1, 0);
    gives("abs(x)^2", 0, 0, UXX, 2);
    gives("abs(x)^3", -2, 0, UX, -12);
    gives("(x^2 + y^2)^0.8", 0, 0, UX, 0);
    gives("(x^2 + y^2)^0.8", 3, 4, UXY, -0.64 * 12 * pow(25, -1.2));
    gives("max(x, 0)^1.5", -1, 0, UXX, 0);
    gives("min(x, y) + max(x, y)", 1, 1, UX, 1);
    gives("if(x > 0, sqrt(x), x^2)", -3, 0, UXX, 2);
    gives("sqrt(x)", -1, 0, UX, NAN);
}

/* Each derivative is the central difference of the one below it. */
static void differences(const char *text)
{
    const double h = 1e-6;
    cordes_formula *formula = parse(text);
    uint64_t seed = 7;
    double error = 0;
    for (int trial = 0; trial < 30; trial++) {
        const int i = trial % 3;
        double x[3], jet[3][CORDES_JET_MAX_3D];
        for (int k = 0; k < 3; k++)
            x[k] = check_uniform(&seed, 0.2, 0.9);
        for (int s = 0; s < 3; s++) {
            jet_at(formula, x, jet[s]);
            x[i] += h;
        }
        for (int k = 0; k <= 3; k++)
            check_track(&error, (jet[2][k] - jet[0][k]) / (2 * h),
                        jet[1][k ? cordes_jet_hessian(3, i, k - 1) : 1 + i]);
    }
    check_error(error, 1e-7, text);
    cordes_formula_free(formula);
}

static void batches(void)
{
    static double x[3][N], all[CORDES_JET_MAX_3D][N];
    cordes_formula *formula = parse("sin(1e9^y*x) + exp(z)*x^y + log(z - 0.1)");
    double *out[CORDES_JET_MAX_3D];
    uint64_t seed = 3;
    int differing = 0, finite = 0;
    for (int k = 0; k < CORDES_JET_MAX_3D; k++)
        out[k] = all[k];
    for (int i = 0; i < 3 * N; i++)
        x[i % 3][i / 3] = check_uniform(&seed, 0, 1);
    require(&ctx, cordes_formula_eval(
                      &ctx, formula, N,
                      (const double *[]){x[0], x[1], x[2], NULL}, out));
    for (int i = 0; i < N; i++) {
        double jet[CORDES_JET_MAX_3D];
        jet_at(formula, (double[]){x[0][i], x[1][i], x[2][i]}, jet);
        finite += isfinite(jet[0]) != 0;
        for (int k = 0; k < CORDES_JET_MAX_3D; k++)
            differing +=
                jet[k] != all[k][i] && !(isnan(jet[k]) && isnan(all[k][i]));
    }
    check(differing == 0 && finite > N / 2,
          "a point gives the same bits alone as in a batch");
    cordes_formula_free(formula);
}

static void refuses(const char *text, const char *words)
{
    cordes_formula *formula;
    check_fails(&ctx, try_parse(text, &formula), words);
}

/* `head` so many times, then x, then `tail` as many times. */
static const char *repeat(cordes_buffer *text, int count, const char *head,
                          const char *tail)
{
    cordes_buffer_clear(text);
    for (int i = -count; i <= count; i++)
        require(&ctx, cordes_buffer_printf(&ctx, text, "%s",
                                           i < 0 ? head
                                           : i   ? tail
                                                 : "x"));
    return text->data;
}

static void limits(void)
{
    cordes_buffer text = {0};
    cordes_formula *formula = parse(repeat(&text, 20000, "x+", ""));
    double jet[CORDES_JET_MAX_3D];
    jet_at(formula, (double[]){1, 0, 0}, jet);
    check_near(jet[1], 20001, 0, "the slope of a long sum");
    cordes_formula_free(formula);
    refuses(repeat(&text, 100000, "(", ")"), "nested more than 200 deep");
    refuses(repeat(&text, 100000, "-", ""), "nested more than 200 deep");
    refuses(repeat(&text, 100000, "x^", ""), "nested more than 200 deep");
    refuses(repeat(&text, 100, "x", ""), "a name has at most 63 bytes");
    refuses(repeat(&text, 300000, "x+", ""), "more than 300000 operations");
    cordes_buffer_clear(&text);
}

int main(void)
{
    values();
    awkward_derivatives();
    differences("sin(x*y) * cos(z*x) / (1 + tan(y*z))");
    differences("asin(x*y) + acos(y*z) * atan(x/z) + atan2(x*z, y - 1)");
    differences("erf(x*y - z)");
    differences("normcdf(x*y - z) * normpdf(x + z) + log10(x + y*z)");
    differences("mod(5*x*y + z, 1 + y^2)^2 + pow(x, y*z)");
    differences("sinh(x*y) - cosh(y*z) * tanh(x + z) + exp(-x*z) * log(x + y)");
    differences("sqrt(x + y*z) + x^y + 2^(x*z) + (x^2 + y^2 + z^2)^0.8");
    differences("abs(x - y)^3 + min(x*x, y*z) * max(x*y, z) + floor(3*x)*y^2");
    differences("if(x < y, x*z^2, sin(y)) * sign(z - 0.5)");
    batches();
    refuses("2*widht",
            "--mu: column 3: unknown name 'widht'; did you mean 'width'?");
    refuses("Sin(x)", "unknown function 'Sin'; did you mean 'sin'?");
    refuses("\xcf\x80 + (x", "column 5: this '(' is never closed");
    refuses("2x", "column 2: expected the end of the expression, found 'x'");
    refuses("1,5", "found ','");
    refuses("", "expected a value");
    refuses("atan2(x)", "atan2 takes 2 arguments, not 1");
    refuses("x $ y", "unexpected character '$'");
    refuses("[x, y]", "expected a value, found '['");
    refuses("1e999", "too large");
    limits();
    return check_done();
}
