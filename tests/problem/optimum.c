/* The search against brute force, on problems written again in C.  Each has at
 * most three controls p, q, r, and lambda = 1. */
#include "fixture.h"

typedef struct {
    double a11, a12, a22, b1, b2, c, f;
} terms;

typedef struct {
    const char *name, *text;
    int n; /* points */
    struct {
        int sense, nodes; /* nodes < 0: a set of -nodes members */
        double lo, hi;
    } control[3];
} model;

enum {
    WAVES,
    BUMP,
    KINK,
    JUMP,
    ROOT,
    MOVING,
    TURNED,
    REGULATOR,
    WIDE,
    RIDGE,
    CONE,
    CREASES,
    SEPARATE,
    PUCCI,
    OPTION,
    MIXED,
    GAME,
    MATRIX_GAME,
    MODELS
};

static const model models[MODELS] = {
    {"many maxima",
     "sup p in [0, 6]\na = 2 + cos(p)\nf = sin(17*p)",
     100,
     {{1, 2000, 0, 6}}},
    {"a narrow bump",
     "sup p in [0, 1]\na = 1 + p\nf = -exp(-1e4*(p - 0.53)^2)",
     100,
     {{1, 2000, 0, 1}}},
    {"a moving kink",
     "inf p in [-1, 2]\na = 3 + p\nf = -abs(p - x)*(1 + p^2)",
     300,
     {{-1, 500, -1, 2}}},
    {"a jump",
     "sup p in [0, 1]\na = 1\nf = if(p > 0.37, 1, -p*y) - x*p^2",
     100,
     {{1, 500, 0, 1}}},
    {"roots at both ends",
     "sup p in [-0.3, 0.3]\na = 1 + p\nf = -x^8*sqrt(0.3^2 - p^2)",
     300,
     {{1, 500, -0.3, 0.3}}},
    {"a moving interval",
     "sup p in [x, 2 + y]\na = p + 1\nf = (p - 1)^2",
     100,
     {{1, 200, 0, 1}}},
    {"a rotation in gamma and b",
     "sup p in rotations\na = rotate(p, [[2, 0], [0, 1]]) + [[x, 0], [0, "
     "0]]\nb = rotate(p, [1, 0])",
     200,
     {{1, 400, -M_PI, M_PI}}},
    {"a regulator",
     "inf p in [-1, 2]\ninf q in [-3, 3]\na = 1\nb = [y + p, q]\nc = 1\nf = "
     "-(x + p^2 + q^2/9)/2",
     100,
     {{-1, 30, -1, 2}, {-1, 30, -3, 3}}},
    {"a wide regulator",
     "sup p in [-1000, 1000]\na = 1\nb = [p, 0]\nf = x*p^2",
     100,
     {{1, 20000, -1000, 1000}}},
    {"a curved ridge",
     "sup p in [-1, 1]\nsup q in [-1, 1]\na = 3 + p/9\nf = 100*(q - p^2 + x)^2 "
     "+ (p - y)^2",
     40,
     {{1, 40, -1, 1}, {1, 10, -1, 1}}},
    {"a cone",
     "sup p in [-1, 2]\nsup q in [-1, 2]\na = 1\nb = [p, q]\nf = 2*sqrt(p^2 + "
     "q^2)",
     40,
     {{1, 30, -1, 2}, {1, 30, -1, 2}}},
    {"slanted creases",
     "sup p in [-1, 1]\nsup q in [-1, 1]\na = 3 + p\nf = 2*abs(p - q/3) + "
     "abs(q - x)",
     20,
     {{1, 30, -1, 1}, {1, 30, -1, 1}}},
    {"separate terms",
     "sup p in [0, 3]\ninf q in [0, 3]\na = 1\nf = x*sin(5*p) + y*abs(q - "
     "1)*cos(q)",
     20,
     {{1, 40, 0, 3}, {-1, 40, 0, 3}}},
    {"Pucci's operator",
     "sup p in [1, 3]\nsup q in [1, 3]\nsup R in rotations\na = rotate(R, [[p, "
     "0], [0, q]])",
     100,
     {{1, 20, 1, 3}, {1, 20, 1, 3}}},
    {"an option",
     "sup p in [0.1, 0.3]\nsup q in [0.2, 0.5]\nsup r in [-0.5, 0.6]\nlet P = "
     "9*p*(1 + x)\nlet Q = 9*q*(1 + y)\na = [[P^2, r*P*Q], [r*P*Q, Q^2]]\nb = "
     "[x, y]\nc = 5",
     6,
     {{1, 8, 0.1, 0.3}, {1, 8, 0.2, 0.5}, {1, 8, -0.5, 0.6}}},
    {"an interval and a set",
     "sup p in [0, 1]\nsup q in {1, 2, 3}\na = [[q, p/2], [p/2, 1]]\nf = p^2*q",
     100,
     {{1, 100, 0, 1}, {1, -3, 1, 3}}},
    {"a game",
     "inf p in [0, 1]\nsup q in [-1, 1]\na = [[1 + p, q/2], [q/2, 2]]\nf = "
     "-4*(p - q)^2",
     30,
     {{-1, 40, 0, 1}, {1, 40, -1, 1}}},
    {"a game of sets",
     "sup p in {1, 2, 3}\ninf q in {1, 2, 3}\na = p + q\nf = (p == q)",
     100,
     {{1, -3, 1, 3}, {-1, -3, 1, 3}}},
};

static fixture f;

static terms scalar(double a, double cost)
{
    return (terms){a, 0, a, .f = cost};
}

static terms coefficients(int which, double x, double y, const double *control)
{
    const double p = control[0], q = control[1], r = control[2];
    const double c = cos(which == TURNED ? p : 0),
                 s = sin(which == TURNED ? p : 0);
    const double P = 9 * p * (1 + x), Q = 9 * q * (1 + y);
    switch (which) {
    case WAVES:
        return scalar(2 + cos(p), sin(17 * p));
    case BUMP:
        return scalar(1 + p, -exp(-1e4 * (p - 0.53) * (p - 0.53)));
    case KINK:
        return scalar(3 + p, -fabs(p - x) * (1 + p * p));
    case JUMP:
        return scalar(1, (p > 0.37 ? 1 : -p * y) - x * p * p);
    case ROOT:
        return scalar(1 + p, -pow(x, 8) * sqrt((0.3 - p) * (0.3 + p)));
    case MOVING:
        return scalar(p + 1, (p - 1) * (p - 1));
    case TURNED:
        return (terms){1 + c * c + x, c * s, 1 + s * s, c, s, 0, 0};
    case REGULATOR:
        return (terms){1, 0, 1, y + p, q, 1, -(x + p * p + q * q / 9) / 2};
    case WIDE:
        return (terms){1, 0, 1, p, 0, 0, x * p * p};
    case RIDGE:
        return scalar(3 + p / 9, 100 * pow(q - p * p + x, 2) + pow(p - y, 2));
    case CONE:
        return (terms){1, 0, 1, p, q, 0, 2 * sqrt(p * p + q * q)};
    case CREASES:
        return scalar(3 + p, 2 * fabs(p - q / 3) + fabs(q - x));
    case SEPARATE:
        return scalar(1, x * sin(5 * p) + y * fabs(q - 1) * cos(q));
    case PUCCI:
        return (terms){fmax(p, q), 0, fmin(p, q), .f = 0};
    case OPTION:
        return (terms){P * P, r * P * Q, Q * Q, x, y, 5, 0};
    case MIXED:
        return (terms){q, p / 2, 1, .f = p * p * q};
    case GAME:
        return (terms){1 + p, q / 2, 2, .f = -4 * (p - q) * (p - q)};
    default:
        return scalar(p + q, p == q);
    }
}

/* gamma (L u - f - source) at point i. */
static double objective(int which, int i, const double *control)
{
    const terms k = coefficients(which, f.x[0][i], f.x[1][i], control);
    double uxx = f.jet[3][i], uxy = f.jet[4][i], uyy = f.jet[5][i];
    if (which == PUCCI) { /* in H's own axes */
        const double sum = uxx + uyy;
        uxx = (sum + hypot(uxx - uyy, 2 * uxy)) / 2;
        uyy = sum - uxx;
    }
    const double N = k.a11 * k.a11 + 2 * k.a12 * k.a12 + k.a22 * k.a22 +
                     (k.b1 * k.b1 + k.b2 * k.b2) / 2 + k.c * k.c;
    return (k.a11 + k.a22 + k.c) / N *
           (k.a11 * uxx + 2 * k.a12 * uxy + k.a22 * uyy + k.b1 * f.jet[1][i] +
            k.b2 * f.jet[2][i] - k.c * f.jet[0][i] - k.f - f.source[i]);
}

/* Control k and those inside it: a grid, and golden sections at its peaks. */
static double brute(int which, int i, int k, double *control);

static double probe(int which, int i, int k, double *control, double value)
{
    control[k] = value;
    return models[which].control[k].sense * brute(which, i, k + 1, control);
}

static double sections(int which, int i, int k, double *control, double lo,
                       double hi)
{
    const double ratio = (sqrt(5) - 1) / 2;
    double x = lo + ratio * (hi - lo), best = probe(which, i, k, control, x);
    for (int step = 0; step < (which == OPTION ? 36 : 72); step++) {
        const double y = x + ratio * (lo - x) * ratio;
        const double value = probe(which, i, k, control, y);
        if (value > best) {
            hi = x;
            x = y;
            best = value;
        } else { /* and turn round, so that the longer side is towards lo */
            lo = hi;
            hi = y;
        }
    }
    return best;
}

static double brute(int which, int i, int k, double *control)
{
    if (k == 3 || !models[which].control[k].sense)
        return objective(which, i, control);
    const int nodes = models[which].control[k].nodes, last = abs(nodes) - 1;
    const double lo = which == MOVING ? f.x[0][i] : models[which].control[k].lo;
    const double hi =
        which == MOVING ? 2 + f.x[1][i] : models[which].control[k].hi;
    const double h = (hi - lo) / last;
    double left = -INFINITY, here = probe(which, i, k, control, lo),
           best = here;
    for (int j = 0; j <= last; j++) {
        const double next = fmin(lo + (j + 1) * h, hi);
        const double right =
            j < last ? probe(which, i, k, control, next) : -INFINITY;
        if (nodes > 0 && here > left && here >= right)
            best = fmax(best, sections(which, i, k, control,
                                       fmax(lo + (j - 1) * h, lo), next));
        best = fmax(best, right);
        left = here;
        here = right;
    }
    return models[which].control[k].sense * best;
}

int main(void)
{
    for (int which = 0; which < MODELS; which++) {
        double error = 0, mismatch = 0;
        scatter(&f, 2, models[which].n, 1);
        run_search(&f, models[which].text, 1);
        for (int i = 0; i < f.n; i++) {
            double control[3] = {f.control[0][i], f.control[1][i],
                                 f.control[2][i]};
            check_track(&mismatch, f.value[i], objective(which, i, control));
            check_track(&error, f.value[i], brute(which, i, 0, control));
        }
        check(error <= 1e-13 && mismatch <= 1e-13,
              "%s: F is %.2g from brute force, and %.2g from that of its "
              "controls",
              models[which].name, error, mismatch);
    }
    return check_done();
}
