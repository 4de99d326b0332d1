/* Merton's problem: the share of its wealth W that a fund holds in a stock, and
 * how fast it pays that wealth out.
 *
 *     cc merton.c $(pkg-config --cflags --libs cordes)
 *
 * This file is valid C and C++. */
#include <cordes.h>

#include <stdio.h>

static const char model[] =
    "param mu = 0.08\n"
    "state W in (0, inf) from 1\n"
    "sup share in (-inf, inf)\n"
    "sup C in (0, inf)\n"
    "noise B\n"
    "dW = ((0.02 + share*(mu - 0.02))*W - C)*dt + 0.2*share*W*dB\n"
    "reward = -1/C\n"
    "discount = 0.05\n";

int main(void)
{
    const double wealth[] = {1, 2, 4};
    double value, error, u[3], control[3 * 2];
    cordes_hjb *hjb;
    cordes_context *ctx = cordes_context_new();
    cordes_hjb_new_model(ctx, model, NULL, &hjb);
    cordes_hjb_set(ctx, hjb, "accuracy", "1e-4");
    cordes_hjb_set(ctx, hjb, "at", "1; 4");
    cordes_hjb_solve_model(ctx, hjb);
    cordes_hjb_report(ctx, hjb, "value", &value);
    cordes_hjb_report(ctx, hjb, "value_error", &error);
    const int status =
        cordes_hjb_evaluate(ctx, hjb, 3, wealth, u, NULL, NULL, control);
    if (status)
        fprintf(stderr, "merton: %s\n", cordes_context_message(ctx));
    else
        printf("value %.4f, to within %.1e\n", value, error);
    for (int k = 0; k < 3 && !status; k++)
        printf("W = %g: u = %.2f, share = %.3f, C = %.4f\n", wealth[k], u[k],
               control[2 * k], control[2 * k + 1]);
    cordes_hjb_free(hjb);
    cordes_context_free(ctx);
    return status != 0;
}
