/* Product rules in collapsed coordinates (Stroud's conical products). */
#include "fe/quadrature.h"

#include "mesh/geometry.h"

#include <gsl/gsl_integration.h>
#include <string.h>

/* Which vertex each corner of the cube goes to, and the power of 1 - s_i that
 * the Jacobian then holds. */
typedef struct {
    int corner[8], power[3];
} collapse;

static const collapse *collapse_of(const cordes_polytope *shape)
{
    static const collapse box = {{0, 1, 3, 2, 4, 5, 7, 6}, {0, 0, 0}};
    static const collapse simplex = {{0, 1, 2, 2, 3, 3, 3, 3}, {0, 1, 2}};
    static const collapse pyramid = {{0, 1, 3, 2, 4, 4, 4, 4}, {0, 0, 2}};
    static const collapse prism = {{0, 1, 2, 2, 3, 4, 5, 5}, {0, 1, 0}};
    if (cordes_polytope_is_simplex(shape))
        return &simplex;
    return shape->nvertex == 5 ? &pyramid : shape->nvertex == 6 ? &prism : &box;
}

/* The offset of the n-point rule for the weight (1 - s)^power. */
static int rule_start(int power, int n)
{
    return 3 * n * (n - 1) / 2 + power * n;
}

int cordes_gauss_create(cordes_context *ctx, int max, cordes_gauss *gauss)
{
    const int total = rule_start(0, max + 1);
    double *node = CORDES_NEW(ctx, double, 2 * (int64_t)total);
    *gauss = (cordes_gauss){0};
    if (!node)
        return CORDES_ERROR_MEMORY;
    *gauss = (cordes_gauss){node, node + total};
    for (int n = 1; n <= max; n++)
        for (int power = 0; power < 3; power++) {
            gsl_integration_fixed_workspace *rule = gsl_integration_fixed_alloc(
                gsl_integration_fixed_jacobi, (size_t)n, 0, 1, power, 0);
            if (!rule) {
                cordes_gauss_clear(gauss);
                return CORDES_FAIL(ctx, CORDES_ERROR_MEMORY, "out of memory");
            }
            /* Divide out the weight function, which the Jacobian supplies. */
            for (int i = 0, at = rule_start(power, n); i < n; i++, at++) {
                node[at] = gsl_integration_fixed_nodes(rule)[i];
                gauss->weight[at] = gsl_integration_fixed_weights(rule)[i] /
                                    pow(1 - node[at], power);
            }
            gsl_integration_fixed_free(rule);
        }
    return CORDES_OK;
}

void cordes_gauss_clear(cordes_gauss *gauss)
{
    free(gauss->node);
    *gauss = (cordes_gauss){0};
}

/* The map of the cube is the sum over k of term[k] times the product of those
 * s_i for which bit i of k is set. */
typedef struct {
    double term[8][3];
} multilinear;

static void expand(const cordes_polytope *shape, multilinear *map)
{
    const int *corner = collapse_of(shape)->corner, count = 1 << shape->dim;
    *map = (multilinear){0};
    for (int k = 0; k < count; k++)
        memcpy(map->term[k], shape->x[corner[k]], sizeof map->term[k]);
    for (int bit = 1; bit < count; bit *= 2)
        for (int k = 0; k < count; k++)
            if (k & bit)
                cordes_minus3(map->term[k], map->term[k - bit], map->term[k]);
}

static inline void evaluate(const multilinear *map, const double s[3],
                            double x[3], double edge[3][3])
{
    const double(*t)[3] = map->term;
    for (int c = 0; c < 3; c++) {
        const double upper = t[5][c] + s[1] * t[7][c],
                     mixed = t[3][c] + s[2] * t[7][c],
                     second = t[2][c] + s[2] * t[6][c];
        edge[0][c] = t[1][c] + s[2] * t[5][c] + s[1] * mixed;
        edge[1][c] = second + s[0] * mixed;
        edge[2][c] = t[4][c] + s[1] * t[6][c] + s[0] * upper;
        x[c] = t[0][c] + s[2] * t[4][c] + s[1] * second + s[0] * edge[0][c];
    }
}

void cordes_polytope_map(const cordes_polytope *shape, const double s[3],
                         double x[3], double edge[3][3])
{
    multilinear map;
    expand(shape, &map);
    evaluate(&map, s, x, edge);
}

/* The length, area or volume that the edges span. */
static double spanned(int dim, double edge[3][3])
{
    double normal[3];
    if (dim == 1)
        return cordes_norm3(edge[0]);
    cordes_cross3(edge[0], edge[1], normal);
    return dim == 2 ? cordes_norm3(normal) : fabs(cordes_dot3(normal, edge[2]));
}

int cordes_rule_append(cordes_context *ctx, const cordes_gauss *gauss,
                       const cordes_polytope *shape, int order,
                       cordes_rule *rule)
{
    const int *power = collapse_of(shape)->power;
    int count = 1;
    for (int i = 0; i < shape->dim; i++)
        count *= order;
    if (CORDES_RESERVE(ctx, rule->x, rule->x_capacity, rule->n + count) ||
        CORDES_RESERVE(ctx, rule->w, rule->w_capacity, rule->n + count))
        return CORDES_ERROR_MEMORY;
    multilinear map;
    int first[3], digit[3] = {0};
    expand(shape, &map);
    for (int i = 0; i < 3; i++)
        first[i] = rule_start(power[i], order);
    for (int q = 0; q < count; q++) {
        double s[3] = {0}, edge[3][3], weight = 1;
        for (int i = 0; i < shape->dim; i++) {
            s[i] = gauss->node[first[i] + digit[i]];
            weight *= gauss->weight[first[i] + digit[i]];
        }
        for (int i = 0; i < shape->dim && ++digit[i] == order; i++)
            digit[i] = 0;
        evaluate(&map, s, rule->x[rule->n], edge);
        rule->w[rule->n++] = weight * spanned(shape->dim, edge);
    }
    return CORDES_OK;
}

void cordes_rule_clear(cordes_rule *rule)
{
    free(rule->x);
    free(rule->w);
    *rule = (cordes_rule){0};
}
