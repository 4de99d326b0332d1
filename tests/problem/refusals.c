/* Models that are wrong, and what is said of them.  There is no mesh. */
#include "fixture.h"

#define X "state x in [0, 1]\n"
#define NOISY X "noise B, Z\n"
#define REGIME X "state k in {1, 2}\n"
#define TIMED X "T = 1\nterminal = 0\n"

static const char *const bad_models[][2] = {
    {"a = 1", "test.hjb declares no states; give a mesh"},
    {"a = (1\n" X, "1:5: this '(' is never closed"},
    {"state k in {1, 2}", "1 to 6 continuous states, not 0"},
    {"state a, b, c, d\nstate e, f, g", "1 to 6 continuous states, not 7"},
    {X "state a, b, c, d, e in {1}", "at most 4 regimes"},
    {"state x, x", "1:10: 'x' is already defined"},
    {"state t", "'t' is already defined"},
    {"state x in 1", "expected a range such as"},
    {"state x [0, 1]", "expected 'in RANGE'"},
    {"state x in [0, 1}", "expected ']' or ')'"},
    {"state x in [1, 1]", "this range is one point"},
    {"state x in (inf, 0]", "can only run from -inf"},
    {X "state y in [0, x]", "2:12: a state's range must be constant"},
    {"state x in (0, inf)", "1:7: the range of x has an open or infinite end"},
    {"state x in (0, 1] from 0", "1:24: the start x = 0 is outside the range"},
    {"state x, y in [0, 1] from 0, 2", "the start y = 2 is outside"},
    {"state x, y, z from 0, 1", "2 starts for 3 states"},
    {X "state y from x", "a start must be a finite constant"},
    {X "param k = inf", "inf can only be the end of a range"},

    {REGIME, "2:7: the regime k has no rates"},
    {X "state k in {1, 1}", "the value 1 occurs twice"},
    {X "state k in {[1, 2]}", "a regime's values must be scalars"},
    {X "state k in {1} from 2", "the start 2 is not one of the values of k"},
    {REGIME "rates k = [[0, -1], [1, 0]]", "from k = 1 to 2 is -1"},
    {REGIME "rates k = [[0, 1], [1 - k, 0]]", "from k = 2 to 1 is -1"},
    {REGIME "rates k = [[0.9, 0.1], [0.1, 0.9]]", "diagonal entry in row 1"},
    {REGIME "rates k = [[-x, x], [x, -1]]", "diagonal entry in row 2"},
    {REGIME "rates k = [1, 1]", "a 2 by 2 matrix, not a vector of 2"},
    {REGIME "rates k = [[0, t], [1, 0]]", "a rate depends on the time t"},
    {REGIME "rates x = 1", "x is continuous"},
    {REGIME "rates K = 1", "no state 'K' is declared above; did you mean 'k'?"},
    {X "state k in {1}\nexact = x\nmanufactured = yes", "jumps of regimes"},
    {REGIME "dk = dt", "moves only by jumps"},
    {X "state k in {1, 2, 3, 4, 5, 6, 7}\nrates k = [[0, 1]]", "7 entries"},

    {NOISY "dx = dB*dZ", "3:1: dx is not linear in the differentials"},
    {NOISY "dx = sqrt(dt)", "not linear"},
    {NOISY "dx = dB/dt", "not linear"},
    {NOISY "dx = if(dB > 0, dt, 0)", "not linear"},
    {NOISY "dx = x + dB", "a term with no differential"},
    {NOISY "dx = x", "a term with no differential"},
    {NOISY "dx = if(x, dt, 1)", "a term with no differential"},
    {NOISY "dx = dt/0", "this drift is not finite"},
    {NOISY "dx = x dt", "is an operator missing?"},
    {NOISY "dx = B", "unknown name 'B'; did you mean 'dB'?"},
    {NOISY "dx = dB\ndx = dZ", "dx is set twice"},
    {NOISY "dX = dB", "did you mean 'dx'?"},
    {NOISY "dx = dB\na = 1", "4:1: a file gives the states' dynamics, or a"},
    {NOISY "dx = dB\ncost = x*dt", "cost cannot hold dt"},
    {NOISY "a = 1", "a noise acts only through dynamics"},
    {"state x, y\ndx = dt", "1:10: y has no dynamics"},
    {X "noise x\n", "both a noise and a state"},
    {X "noise B, B", "'dB' is already defined"},
    {NOISY "corr(B, B) = 1", "name two noises"},
    {NOISY "corr(B, W) = 0", "no line above declares 'noise W'"},
    {NOISY "corr(B, Z) = 1.5", "lies in [-1, 1], but this is 1.5"},
    {NOISY "corr(B, Z) = 0\ncorr(Z, B) = 0", "set twice"},
    {NOISY "noise W\ncorr(B, Z) = 0.8\ncorr(Z, W) = 0.8\ndx = dB",
     "5:5: no noises can have these correlations"},

    {X "reward = 1\ncost = 1", "cost and reward set the same term"},
    {X "c = 1\ndiscount = 1", "discount and c set the same term"},
    {X "stop = 1", "say who may stop"},
    {X "sup s in {1}\nsup stop = s", "sup stop cannot depend on the control s"},
    {X "sup stop = 1\ndates = {1}", "3:1: dates need 'T = ...'"},
    {TIMED "dates = {1}", "dates need 'sup stop"},
    {TIMED "sup stop = 1\ndates = {0.5, 2}", "the date 2 is outside [0, T]"},
    {X "ergodic = yes\ndiscount = 1", "3:1: an ergodic problem"},
    {TIMED "ergodic = yes", "cannot have 'T = ...'"},
    {X "ergodic = yes\ninf stop = 1", "cannot have 'inf stop = ...'"},
    {X "ergodic = yes\nboundary x: exit 0", "cannot have an exit"},
    {X "domain = 1 - x^2", "this has no comparison"},
    {X "domain = 1 < 0", "the domain is empty"},
    {TIMED "domain = x < t", "domain cannot depend on the time t"},
    {"state x from 2\ndomain = x < 1", "2:1: the start is outside this domain"},

    {X "boundary y: reflect", "expected a place"},
    {X "boundary x reflect", "expected ':'"},
    {X "boundary x: absorb", "expected 'exit VALUE', 'reflect'"},
    {X "boundary x: exit", "expected a value"},
    {X "boundary x: exit t", "an exit's value depends on the time t"},
    {X "boundary x = 0.5: reflect", "the ends of x are 0 and 1, not 0.5"},
    {X "boundary \"wall: reflect", "is not closed"},
    {X "boundary where x: reflect", "this has no comparison"},
    {X "boundary all: periodic", "periodic joins the two ends of a state"},
    {X "boundary x: periodic\nboundary x = 0: reflect", "x is periodic"},
    {REGIME "boundary k: reflect", "the regime k has no boundary"},
    {"state x in (0, 1] from 1\nboundary x = 0: exit 0", "takes no condition"},
    {"state x in [0, inf) from 1\nboundary x = inf: exit 0", "no condition"},
    {"state x in [0, inf) from 1\nboundary x: periodic", "must be finite"},

    {X "sup s in (1, 1]", "the interval (1, 1] is empty"},
    {X "sup v in {[1, 2], 3}", "is a scalar, but the first is a vector of 2"},
    {X "let v = [1, 2, 3, 4, 5, 6]\nsup M, N in {v*transpose(v)}",
     "more than 48 entries"},

    {X "let v = [1, 2, 3, 4, 5, 6, 7]", "at most 6 entries, not 7"},
    {X "cost = [1, 2][0]", "a whole number from 1 to 2, not 0"},
    {X "cost = [1, 2][1, 1]", "a scalar takes no index"},
    {X "cost = dot([1, 2], [1])", "a vector of 2 and a vector of 1"},
    {X "cost = det([[1, 2]])", "a square matrix, not a 1 by 2 matrix"},
    {X "let v = [[1, 2]]*[1, 2, 3]", "a 1 by 2 matrix and a vector of 3"},
    {X "let k = e\nparam e = 2", "3:7: 'e' is already defined, and has been"},
    {X "let h(q) = h(q)", "unknown function 'h'"},
    {X "let h(q) = q + qq",
     "2:16: unknown name 'qq'; a product is written q*q"},
    {X "let h(rate) = rate + rtae",
     "2:22: unknown name 'rtae'; did you mean 'rate'?"},
    {X "let h(q, q) = q", "two arguments are named 'q'"},
    {X "let h(q) = q\ncost = h(1, 2)", "h takes 1 argument, not 2"},
    {X "let h(q) = q\ncost = q", "unknown name 'q'"},
    {X "let h(q) = q[2]\ncost = h(1)",
     "test.hjb:3: in the call of h: test.hjb:2:14: a scalar takes no index"},
};

int main(void)
{
    cordes_context ctx = {0};
    cordes_problem *p;
    for (int k = 0; k < CORDES_LENGTH(bad_models); k++)
        check_fails(&ctx, parse(&ctx, bad_models[k][0], 0, &p),
                    bad_models[k][1]);
    check_fails(&ctx, parse(&ctx, X, 2, &p),
                "1 continuous state, but the mesh has 2 dimensions");

    char text[2048] = X "let h0(q) = q\n";
    for (int k = 1; k <= 40; k++)
        snprintf(text + strlen(text), sizeof text - strlen(text),
                 "let h%d(q) = h%d(q) + h%d(q)\n%s", k, k - 1, k - 1,
                 k == 40 ? "cost = h40(x)" : "");
    check_fails(&ctx, parse(&ctx, text, 0, &p), "expand to more than");
    return check_done();
}
