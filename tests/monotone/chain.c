/* The bare chain is monotone, on drawn models: no weight is negative, and a
 * larger reward never gives a smaller value. */
#include "../check.h"

#include "scheme/monotone/layout.h"
#include "scheme/monotone/monotone.h"
#include "solve/howard.h"

static cordes_context context, *const ctx = &context;

/* Each has the parameters p, q and r, in (-1, 1), and a `bonus` to its reward.
 */
static const struct {
    const char *name, *text;
} models[] = {
    {"stopping and regimes",
     "state x in [-2, 2] from 0\nstate k in {1, 2} from 1\n"
     "rates k = [[0, 2 + x], [1 + q, 0]]\nsup v in [-3, 3]\nnoise B\n"
     "dx = (v + 5*p*x)*dt + 0.1*k*(1 + r)*dB\nsup stop = abs(x - q) - 1\n"
     "reward = sin(3*x) - v^2 + bonus\nboundary x: reflect\n"},
    {"strong correlation",
     "state x in (0, inf) from 1\nstate y in [-1, 1] from 0\nnoise B, Z\n"
     "sup s in {0.5, 1}\ncorr(B, Z) = if(p > 0, 0.9, -0.9) + p/10\n"
     "dx = q*x*dt + s*x*dB\ndy = 8*r*dt + (0.3 + y^2)*dZ\n"
     "reward = min(x, 2)*y + bonus\nboundary y = -1: exit 0\n"
     "boundary y = 1: reflect r\n"},
    {"a holed disk",
     "state x, y in [-1, 1] from 0.6\n"
     "domain = x^2 + y^2 < 1 and (x - q/9)^2 + y^2 > 0.1\n"
     "inf h in [-pi, pi]\nnoise B, Z\ncorr(B, Z) = p\n"
     "dx = cos(h)*dt + 0.2*dB\ndy = sin(h)*dt + 0.2*(1 + r)*dZ\n"
     "reward = 1 + bonus\nboundary all: reflect\n"
     "boundary where x^2 + y^2 < 0.5: exit x\n"},
    {"a game with no noise",
     "state x in [-pi, pi] from 0\nstate y in [-1, 1] from 0\n"
     "sup v in {-1, q, 1}\ninf w in [-2, 2]\ndx = (y + p*v)*dt\n"
     "dy = (w + r*sin(x))*dt\nreward = cos(x) + w^2 + v*y + bonus\n"
     "boundary x: periodic\nboundary y: constrained\n"},
    {"three states",
     "state x, y, z in [-1, 1] from 0\nnoise B, Z\n"
     "dx = y*dt + dB\ndy = p*dB + dZ/3\ndz = 4*x*dt + q*dB + r*dZ\n"
     "reward = x*y - z + bonus\nboundary all: exit 0\n"},
    {"four states",
     "state x, y, z, w in [-1, 1] from 0\nnoise A, B, C, D\n"
     "dx = dA + p*dB\ndy = dB + q*dC\ndz = r*dA + dC\ndw = 9*x*dt + dA + dD/2\n"
     "reward = x*w + bonus\nboundary all: exit 0\n"}};

/* Three implicit Euler steps.  *least is lowered to the least weight. */
static double *solve(int k, const double draw[5], bool bonus, int64_t *n,
                     double *least)
{
    char text[1000];
    cordes_problem *problem;
    cordes_domain *domain;
    cordes_layout layout;
    cordes_tensor_grid *grid;
    cordes_policy *policy;
    cordes_scheme *scheme;
    cordes_periods periods;
    cordes_point start;
    cordes_howard howard = {.tol = 1e-10, .max_steps = 100, .patience = 40};
    snprintf(text, sizeof text,
             "param p = %g\nparam q = %g\nparam r = %g\n"
             "%.*slet bonus = %d*max(0, 0.6 - abs(x - (%g)))*(1.1 + (%g))\n%s"
             "discount = 0.1\nT = 1\nterminal = abs(x - 0.3)\n",
             draw[0], draw[1], draw[2], (int)strcspn(models[k].text, "\n") + 1,
             models[k].text, bonus, draw[3], draw[4],
             strchr(models[k].text, '\n') + 1);
    require(ctx, cordes_problem_parse(ctx, "m.hjb", text, (int64_t)strlen(text),
                                      0, 0, NULL, &problem));
    require(ctx, cordes_domain_create(ctx, problem, NULL, &domain));
    const int dim = cordes_problem_dim(problem);
    const int64_t cells = dim < 3 ? 20 : dim < 4 ? 8 : 4;
    for (int a = 0; a < cordes_problem_state_count(problem); a++)
        start.x[a] = cordes_problem_state(problem, a)->start;
    cordes_layout_init(problem, domain, &start, &layout);
    require(ctx,
            cordes_layout_grid_of_cells(
                ctx, &layout, (int64_t[]){cells, cells, cells, cells}, &grid));
    require(ctx, cordes_policy_create(ctx, problem, 0, &policy));
    require(ctx, cordes_periods_init(ctx, problem, &periods));
    require(ctx, cordes_monotone_create(
                     ctx, grid, domain, policy,
                     &(cordes_monotone_options){
                         .tol = howard.tol, .scale = 1, .reach = 4},
                     &scheme));
    require(ctx, scheme->methods->setup(ctx, scheme, 0));
    double *u = CORDES_ZEROS(ctx, double, *n = grid->size);
    require(ctx, ctx->status);
    require(ctx, cordes_howard_evolve(
                     ctx, scheme, &howard,
                     &(cordes_time_grid){&periods, 3, 1, .euler = true}, u));
    const cordes_generator *g = cordes_monotone_generator(scheme);
    for (int64_t i = 0; i < g->n; i++)
        for (int j = 0; j < g->count[i]; j++)
            *least = fmin(*least, g->weight[i * g->stride + j]);
    if (!howard.converged)
        *u = NAN;
    cordes_howard_clear(&howard);
    cordes_scheme_free(scheme);
    cordes_periods_clear(&periods);
    cordes_policy_free(policy);
    cordes_tensor_grid_free(grid);
    cordes_domain_free(domain);
    cordes_problem_free(problem);
    return u;
}

int main(void)
{
    uint64_t seed = 1;
    for (int k = 0; k < (int)(sizeof models / sizeof *models); k++) {
        double least = INFINITY, loss = 0, gain = 0;
        for (int trial = 0; trial < 8; trial++) {
            double draw[5];
            int64_t n;
            for (int j = 0; j < 5; j++)
                draw[j] = check_uniform(&seed, -0.99, 0.99);
            double *u = solve(k, draw, false, &n, &least);
            double *more = solve(k, draw, true, &n, &least);
            for (int64_t i = 0; i < n; i++) {
                check_track(&loss, u[i] <= more[i] ? 0 : u[i] - more[i], 0);
                gain = fmax(gain, more[i] - u[i]);
            }
            free(u);
            free(more);
        }
        check(least >= 0 && isfinite(least), "%s: the least weight is %g",
              models[k].name, least);
        check(
            loss < 1e-8 && gain > 0.01,
            "%s: a bonus raises the value by up to %.2g, and lowers it by %.1g",
            models[k].name, gain, loss);
    }
    return check_done();
}
