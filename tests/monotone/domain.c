/* Boxes and implicit domains, against facts worked out by hand. */
#include "domain_fixture.h"

#define SQUARE "state x, y in [-1, 1] from 0\n"
#define DISK SQUARE "domain = x^2 + y^2 < 1\n"

static void test_lines(void)
{
    model(SQUARE "a = 1\nT = 1\nterminal = 0\n"
                 "boundary all: exit x + y\n"
                 "boundary y: reflect 2\n"
                 "boundary y = 1: exit 3 + t\n"
                 "boundary where x > 0.5 and y > 0: exit 4\n");
    check(cordes_domain_bounds(domain)->fills, "a box fills itself");
    check(locate(AT(1, 1)) == CORDES_INSIDE, "its corner is inside");
    expect(try_side(0, 0, AT(-1, 0.25)), EXIT, -0.75, "all");
    check(found.normal[0] == -1 && found.normal[1] == 0, "the normal");
    expect(try_side(1, 0, AT(0, -1)), REFLECT, 2, "both ends");
    expect(try_side(1, 1, AT(0.75, 1)), EXIT, 4, "where");
    expect(try_side(1, 1, AT(0, 1)), EXIT, 3, "one end");
    double value;
    require(ctx, cordes_domain_values(ctx, domain, 1, &found, 0.5, &value));
    check(value == 3.5 && cordes_domain_varies_in_time(domain), "time");

    model(SQUARE "a = 1\ng = 5\nboundary x = 1: exit log(y)\n");
    expect(try_side(0, 0, AT(-1, 0)), EXIT, 5, "g");
    check(!cordes_domain_varies_in_time(domain), "no time");
    require(ctx, try_side(0, 1, AT(1, 0)));
    check_fails(ctx, cordes_domain_values(ctx, domain, 1, &found, 0, &value),
                "m.hjb:4: the exit's value is infinite at x = 1, y = 0");
    model(SQUARE "a = 1\n");
    check_fails(ctx, try_side(1, 0, AT(0, -1)), "the side y = -1");
    check_fails(ctx, try_model("state x, y\na = 1\n", NULL),
                "m.hjb:1: the state x has no range");
    check_fails(ctx, try_model(SQUARE "a = 1\nboundary \"w\": reflect\n", NULL),
                "there is no mesh");
}

/* Whether the state can cross x = 0 or x = 1, given its dynamics. */
static void test_crossing(const char *dynamics, int end, bool crosses)
{
    char text[512];
    snprintf(text, sizeof text,
             "state x in [0, 1] from 0.5\nstate y in [0, 1] from 0.5\n"
             "sup p in [-1, 2]\nsup q in (0, inf)\nnoise B, Z\ndx = %s\n"
             "dy = dZ\nreward = log(x) - p^2 - q\nT = 2\nterminal = 0\ng = 7\n",
             dynamics);
    model(text);
    expect(try_side(0, end, AT(end, 0)), crosses ? EXIT : NATURAL,
           crosses ? 7 : 0, dynamics);
}

static void test_natural(void)
{
    test_crossing("dB", 0, true);
    test_crossing("1e-4*dB", 0, true);
    test_crossing("x*dt + p*x*dB", 0, false);
    test_crossing("(1 - x)*dt + sqrt(x)*dB", 0, false);
    test_crossing("-1e-7*dt + sqrt(x)*dB", 0, true);
    test_crossing("sqrt(sin(pi*x))*dB", 1, false);
    test_crossing("x*log(x)*dt", 0, false);
    test_crossing("dt/x", 0, false);
    test_crossing("-dt/x", 0, true);
    test_crossing("(1 + y*log(y))*dt", 0, false);
    test_crossing("(p + 1)*dt", 0, false);
    test_crossing("(p + 0.99)*dt", 0, true);
    test_crossing("((p - 0.31)^2 - 1e-6)*dt", 0, true);
    test_crossing("q*dt", 0, false);
    test_crossing("(1000 - q)*dt", 0, true);
    test_crossing("(q*sqrt(x) + 0.01)*dB", 0, true);
    test_crossing("(2.1 - t)*dt", 0, false);
    test_crossing("(1.9 - t)*dt", 0, true);
    test_crossing("(0.3*p - 0.1*p - 0.2*p)*dt", 1, false);

    model("state x in [0, 1] from 0\nstate s in {-1, 1} from 1\n"
          "rates s = [[0, 1], [1, 0]]\ndx = s*dt\ng = 7\n");
    expect(try_side(0, 0, AT(0, 1)), NATURAL, 0, "a regime that drifts in");
    expect(try_side(0, 0, AT(0, -1)), EXIT, 7, "one that drifts out");

    model(SQUARE "inf R in rotations\na = rotate(R, [[0, 0], [0, 1]])\n"
                 "boundary all: constrained\n");
    expect(try_side(1, 1, AT(0, 1)), CONSTRAINED, 0, "noise that can turn");
}

/* Whether the state can be kept from crossing x = 0. */
static void test_constraint(const char *controls, const char *dynamics,
                            bool feasible)
{
    char text[512];
    snprintf(text, sizeof text,
             "state x in [0, 1] from 0.5\nboundary x: constrained\n%s\n"
             "noise B\ndx = %s\ndiscount = 1\n",
             controls, dynamics);
    model(text);
    if (feasible)
        expect(try_side(0, 0, AT(0)), CONSTRAINED, 0, dynamics);
    else
        check_fails(ctx, try_side(0, 0, AT(0)),
                    "no control keeps the state from crossing the side x = 0");
}

static void test_constrained(void)
{
    test_constraint("sup q in (0, inf)", "(0.1 - q)*dt", true);
    test_constraint("sup q in (0, inf)", "(x - q)*dt", true);
    test_constraint("sup q in (0, inf)", "-sqrt(q)*dt", true);
    test_constraint("sup q in (0, inf)", "(-1e-4 - q)*dt", false);
    test_constraint("sup q in (0, inf)", "(q - 1e7)*dt", true);
    test_constraint("sup p in [-1, 2]", "p*dB", true);
    test_constraint("sup p in [-1, 2]", "(p - 0.3)*(dt + dB)", true);
    test_constraint("sup p in [-1, 2]", "(p - 0.1)*dt + p*dB", false);
    test_constraint("sup p in [-1, 2]", "p*dt + 0.01*dB", false);
    test_constraint("sup p in (-inf, inf)\nsup q in (0, inf)",
                    "(1 + p - q)*dt + (p - 0.4)*dB", true);
    test_constraint("sup p in (-inf, inf)\nsup q in (0, inf)",
                    "(0.06*p - q)*dt + 0.2*p*dB", true);
    test_constraint("sup p in [-1, 1]\ninf q in [-2, 2]", "(p + q)*dt", true);
    test_constraint("inf q in [-2, 2]\nsup p in [-1, 1]", "(p + q)*dt", false);
}

/* Rays from inside a ball of radius 0.8 in six dimensions. */
static void test_ball(void)
{
    enum { N = 3000 };
    static cordes_point from[N], to[N];
    static cordes_boundary_point point[N];
    static double way[N];
    uint64_t seed = 1;
    double radius = 0, normal = 0, segment = 0;
    model("state p, q, r, s, v, w in [-1, 1] from 0\na = 1\ng = 0\n"
          "domain = p^2 + q^2 + r^2 + s^2 + v^2 + w^2 < 0.64\n");
    for (int i = 0; i < N; i++)
        for (int k = 0; k < 6; k++) {
            from[i].x[k] = check_uniform(&seed, -0.3, 0.3);
            to[i].x[k] = k == i % 6 ? 0.9 : check_uniform(&seed, -1, 1);
        }
    require(ctx, cordes_domain_crossings(ctx, domain, N, from, to, way, point));
    for (int i = 0; i < N; i++) {
        double length = 0;
        for (int k = 0; k < 6; k++) {
            const double x = point[i].at.x[k], start = from[i].x[k];
            length = hypot(length, x);
            check_track(&normal, point[i].normal[k], x / 0.8);
            check_track(&segment, x, start + way[i] * (to[i].x[k] - start));
        }
        check_track(&radius, length, 0.8);
    }
    check_error(radius, 1e-14, "the crossings are on the sphere");
    check_error(segment, 1e-14, "and on their segments");
    check_error(normal, 1e-11, "its normals");
    check(locate(point[0].at) == CORDES_ON_BOUNDARY, "a crossing is located");
}

/* The number of 100 rays from the circle r = 0.75 to r = `to` that meet a
 * condition of this kind. */
static int count_rays(double to, cordes_boundary_kind kind)
{
    int count = 0;
    for (int i = 0; i < 100; i++) {
        const double c = cos(0.01 + i), s = sin(0.01 + i);
        require(ctx, try_crossing(AT(0.75 * c, 0.75 * s), AT(to * c, to * s)));
        count += found.kind == kind;
    }
    return count;
}

static void test_curves(void)
{
#define RING                                                                   \
    "state x, y in [-1, 1] from 0.5\ndomain = x^2 + y^2 < 0.81 and x^2 + y^2 " \
    "> 0.25\ng = 0\n"
    model(RING "a = 1\nboundary where x^2 + y^2 <= 0.25: reflect\n");
    check(count_rays(0.1, REFLECT) == 100 && count_rays(1, EXIT) == 100,
          "`where` holds on all of a circle, in spite of rounding");
    model(RING "dx = -y*dt\ndy = x*dt\n");
    check(count_rays(1, NATURAL) == 100, "a rotation does not cross it");
    model(RING "noise B\ndx = -y*dB\ndy = x*dB\n");
    check(count_rays(1, EXIT) == 100 && count_rays(0.1, NATURAL) == 100,
          "tangential noise carries the state away from the centre");
    model(RING "noise B\ndx = -x/2*dt - y*dB\ndy = -y/2*dt + x*dB\n");
    check(count_rays(1, NATURAL) == 100 && count_rays(0.1, NATURAL) == 100,
          "Brownian motion on a circle stays on it");
    model(RING "a = (0.81 - x^2 - y^2)^1.5\nb = [-x, -y]\n");
    check(count_rays(1, NATURAL) == 100, "coefficients need not exist outside");
    model(RING "a = 0.81 - x^2 - y^2\n");
    check(count_rays(1, NATURAL) == 100, "noise that fades at the boundary");
    model(DISK "inf h in [-pi, pi]\nb = [cos(h), sin(h)]\na = 0\n"
               "boundary all: constrained\n");
    expect(try_crossing(AT(0, 0), AT(1, 1)), CONSTRAINED, 0, "steering");
    model(DISK "a = 1\n");
    check_fails(ctx, try_crossing(AT(0, 0), AT(1, 0)),
                "the boundary at x = 1, y = 0");
}

static void test_corners(void)
{
    model(SQUARE "domain = x < 0 or y > 0\na = 1\nboundary all: exit 1\n"
                 "boundary x: reflect\n");
    check(!cordes_domain_bounds(domain)->fills, "a room does not fill its box");
    check(locate(AT(-1, -1)) == CORDES_INSIDE &&
              locate(AT(0, 0.5)) == CORDES_INSIDE &&
              locate(AT(0, 0)) == CORDES_ON_BOUNDARY &&
              locate(AT(-1e-16, -0.5)) == CORDES_ON_BOUNDARY &&
              locate(AT(1, 0)) == CORDES_ON_BOUNDARY &&
              locate(AT(1e-9, -1)) == CORDES_OUTSIDE,
          "points in it");
    expect(try_crossing(AT(-0.1, -0.5), AT(0.3, -0.5)), EXIT, 1, "a wall");
    check(fabs(part - 0.25) < 1e-15 && found.normal[0] == 1, "its place");
    expect(try_crossing(AT(0, 0.1), AT(0, 0)), EXIT, 1, "the corner");
    check(part == 1 && found.normal[1] == -1, "a node there is the crossing");

    model(SQUARE "domain = x <= 0 or (x > 0 and y < 0.5)\na = 1\n");
    check(locate(AT(0, 0)) == CORDES_INSIDE, "no wall where two parts abut");
    model(SQUARE "domain = x > -1 and x < y\na = 1\ng = 1\n"
                 "boundary x = -1: reflect\n");
    expect(try_crossing(AT(-0.9, 0), AT(-1, 0)), REFLECT, 0,
           "a side that the domain repeats");
    model(SQUARE "domain = x < 0 or (x > 0.3 and x < 0.9)\na = 1\ng = x\n");
    expect(try_crossing(AT(-0.1, 0), AT(1, 0)), EXIT, 0, "the first way out");
    model(SQUARE "domain = floor(2*x) < 1\na = 1\ng = x\n"
                 "boundary where y > 0: reflect\n");
    expect(try_crossing(AT(0, -1), AT(1, -1)), EXIT, 0.5, "a jump");
    check_fails(ctx, try_crossing(AT(0, 1), AT(1, 1)), "needs the normal");
    model("state x in [0, 3] from 0\nstate s in {1, 2} from 1\n"
          "rates s = [[0, 1], [1, 0]]\ndomain = x < s\na = 1\ng = x\n");
    expect(try_crossing(AT(0.5, 2), AT(3, 2)), EXIT, 2, "a regime's domain");
}

static void test_open_end(const char *range, const char *controls,
                          const char *dynamics, bool reached)
{
    char text[512];
    snprintf(text, sizeof text,
             "state x in %s from 2\n%s\nnoise B\ndx = %s\ndiscount = 1\n",
             range, controls, dynamics);
    model(text);
    const int status = cordes_domain_check_open_ends(ctx, domain, &AT(2));
    if (reached)
        check_fails(ctx, status, "m.hjb:1: the state x reaches the open end");
    else
        check(!status, "no end is reached by %s %s", dynamics, ctx->message);
    cordes_clear(ctx);
}

static void test_feller(void)
{
    const char *half = "(0, inf)", *consume = "sup q in (0, inf)";
    test_open_end(half, "", "dB", true);
    test_open_end(half, "", "5*dt + 0.1*dB", true);
    test_open_end(half, "", "-x*dt + 3*x*dB", false);
    test_open_end(half, "", "(0.49 - x)*dt + sqrt(x)*dB", true);
    test_open_end(half, "", "(0.5 - x)*dt + sqrt(x)*dB", false);
    test_open_end(half, "", "x^0.75*dB", true);
    test_open_end(half, "", "dt/x + dB", false);
    test_open_end(half, "", "x*log(x/3)*dt", false);
    test_open_end(half, "", "-dt", true);
    test_open_end(half, "", "(x - 1)*dt", false);
    test_open_end(half, "T = 1\nterminal = 0", "-dt", false);
    test_open_end(half, consume, "(x^0.3 - 0.05*x - q)*dt", false);
    test_open_end(half, consume, "-q*dt", false);
    test_open_end(half, consume, "(-0.1 - q)*dt", true);
    test_open_end(half, "sup p in [-1, 2]", "(p - 0.3)*dB", false);
    test_open_end(half, "sup p in [1, 2]", "p*dB", true);
    test_open_end(half, "sup q in (0, inf)\nsup p in (-inf, inf)",
                  "((0.02 + 0.06*p)*x - q)*dt + 0.2*p*x*dB", false);
    test_open_end("(1, 3)", "", "(x - 1)*(3 - x)*dB", false);
    test_open_end("(1, 3)", "", "(x - 1)*sqrt(3 - x)*dB", true);
}

int main(void)
{
    test_lines();
    test_natural();
    test_constrained();
    test_ball();
    test_curves();
    test_corners();
    test_feller();
    finish();
    return check_done();
}
