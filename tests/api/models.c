/* Models through the public functions, against their closed forms. */
#include "public.h"

static cordes_context *ctx;

static cordes_hjb *solved(const char *text, const char *key, const char *value)
{
    cordes_hjb *hjb;
    cordes_hjb_new_model(ctx, text, NULL, &hjb);
    cordes_hjb_set(ctx, hjb, "accuracy", "1e-3");
    cordes_hjb_set(ctx, hjb, key, value);
    require(ctx, cordes_hjb_solve_model(ctx, hjb));
    return hjb;
}

/* The perpetual put is 40 - S below 30, and 10 (30/S)^3 above. */
static void test_stopping(void)
{
    const double S[] = {20, 45}, right = 10 * pow(30 / S[1], 3);
    double u[2], delta[2], stop[2];
    cordes_hjb *hjb = solved("state S in (0, inf) from 36\nnoise B\n"
                             "dS = 0.06*S*dt + 0.2*S*dB\ndiscount = 0.06\n"
                             "sup stop = max(40 - S, 0)",
                             "at", "45; 36");
    check(fabs(figure(ctx, hjb, "value") - right) <=
              figure(ctx, hjb, "value_error"),
          "the value at the first point is within its bound");
    check(figure(ctx, hjb, "scheme") == 1 &&
              figure(ctx, hjb, "control_width") == 1,
          "the monotone scheme, and one number for stopping");
    require(ctx, cordes_hjb_evaluate(ctx, hjb, 2, S, u, delta, NULL, stop));
    check(u[0] == 20 && delta[0] == -1 && stop[0] == 1,
          "the payoff, where one stops");
    check(fabs(u[1] / right - 1) < 1e-3 &&
              fabs(delta[1] + 3 * right / S[1]) < 1e-3 && stop[1] == 0,
          "the value and its slope, where one goes on");
    check_fails(ctx,
                cordes_hjb_evaluate(ctx, hjb, 2, (const double[]){20, 1e99}, u,
                                    NULL, NULL, NULL),
                "point 1: the point (1e99) is beyond the cuts");
    check_fails(ctx, cordes_hjb_solve(ctx, hjb), "cordes_hjb_solve_model");

    cordes_hjb_set(ctx, hjb, "at", "");
    cordes_hjb_set(ctx, hjb, "accuracy", "1e-12");
    cordes_hjb_set(ctx, hjb, "max-dofs", "300");
    check(cordes_hjb_solve_model(ctx, hjb) == CORDES_ERROR_UNCONVERGED,
          "an accuracy that is out of reach");
    cordes_context_clear(ctx);
    check(fabs(figure(ctx, hjb, "value") - 10 * pow(30.0 / 36, 3)) <=
              figure(ctx, hjb, "value_error"),
          "leaves the best answer, at the model's start");
    cordes_hjb_free(hjb);
}

/* u = m + p^2 + p q + 2 (1 - t) with the control s = p - q, where the regime m
 * comes first if there is one, and else is 0. */
static void test_times(const char *scheme, int nregime)
{
    char text[512];
    snprintf(text, sizeof text,
             "%s\nstate p, q in [0, 1] from 0.5\nsup s in [-1, 1]\na = 1\n"
             "reward = -(s - p + q)^2\nT = 1\nterminal = m + p^2 + p*q\n"
             "boundary all: exit m + p^2 + p*q + 2*(1 - t)",
             nregime ? "state m in {3, 7} from 3\nrates m = [[0, 0], [0, 0]]"
                     : "let m = 0");
    cordes_hjb *hjb = solved(text, "scheme", scheme);
    const double point[] = {7, 0.6, 0.3}, time[] = {0, 1, 0.4};
    check(figure(ctx, hjb, "states") == 2 + nregime &&
              figure(ctx, hjb, "dim") == 2 &&
              figure(ctx, hjb, "scheme") == nregime,
          "%s: the states", scheme);
    for (int k = 0; k < 3; k++) {
        double u, du[2], H[4], s;
        if (k > 0)
            cordes_hjb_select_time(ctx, hjb, time[k]);
        require(ctx, cordes_hjb_evaluate(ctx, hjb, 1, point + 1 - nregime, &u,
                                         du, H, &s));
        check(fabs(u - 7 * nregime - 0.54 - 2 * (1 - time[k])) +
                      fabs(du[0] - 1.5) + fabs(du[1] - 0.6) + fabs(H[0] - 2) +
                      fabs(H[1] - 1) + fabs(H[2] - 1) + fabs(H[3]) +
                      fabs(s - 0.3) <
                  1e-4,
              "%s: the jet and the control at t = %g", scheme, time[k]);
    }
    cordes_hjb_free(hjb);
}

int main(void)
{
    ctx = cordes_context_new();
    cordes_context_set_logger(ctx, NULL, NULL);
    test_stopping();
    test_times("dg", 0);
    test_times("monotone", 1);
    cordes_context_free(ctx);
    return check_done();
}
