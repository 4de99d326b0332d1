/* Degrees from a user's expression. */
#include "fe/degrees.h"

#include "expr/formula.h"
#include "mesh/geometry.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { H = 3, P, WEIGHT, NARRAY };

static void measure_groups(const cordes_mesh *mesh, const int64_t *group,
                           int64_t ngroup, double *const *array)
{
    for (int64_t c = 0; c < mesh->ncell; c++) {
        const int64_t g = group ? group[c] : c;
        const double weight = group ? cordes_cell_volume(mesh, c) : 1;
        double centre[3];
        cordes_cell_centre(mesh, c, centre);
        for (int i = 0; i < 3; i++)
            array[i][g] += weight * centre[i];
        array[H][g] = fmax(array[H][g], cordes_cell_diameter(mesh, c));
        array[WEIGHT][g] += weight;
    }
    for (int i = 0; i < 3; i++)
        for (int64_t g = 0; g < ngroup; g++)
            array[i][g] /= array[WEIGHT][g];
}

static int refuse(cordes_context *ctx, const char *option, double degree,
                  const char *where, const int *ceiling)
{
    if (ceiling && degree > *ceiling)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "%s gives q = %g%s, but the coarse degree q must not "
            "exceed the fine degree p = %d",
            option, degree, where, *ceiling);
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                       "%s gives degree %g%s, but the degree must be a whole "
                       "number, at least %d and at most %d",
                       option, degree, where, ceiling ? 1 : 2,
                       CORDES_DEGREE_MAX);
}

int cordes_degrees_evaluate(cordes_context *ctx, const cordes_mesh *mesh,
                            const char *key, const char *text,
                            const int64_t *group, int64_t ngroup,
                            const int *ceiling, int *degree)
{
    static const char *const name[] = {"x", "y", "z", "h", "p"};
    int status;
    const cordes_option_name option = cordes_name_option(ctx, key);
    const bool number = text[strspn(text, "0123456789.+-")] == '\0';
    const int64_t count = group ? ngroup : mesh->ncell, n = number ? 1 : count;
    cordes_formula *formula = NULL;
    double *value = CORDES_ZEROS(ctx, double, (NARRAY + 1) * n), *array[NARRAY];
    CORDES_NEED(value);
    for (int v = 0; v < NARRAY; v++)
        array[v] = value + (v + 1) * n;
    CORDES_TRY(cordes_formula_parse(ctx, option.text, text, ceiling ? P + 1 : P,
                                    name, 0, 0, &formula));
    if (!number)
        measure_groups(mesh, group, n, array);
    for (int64_t g = 0; ceiling && g < n; g++)
        array[P][g] = ceiling[g];
    CORDES_TRY(cordes_formula_eval(ctx, formula, n,
                                   (const double *const *)array, &value));
    for (int64_t g = 0; g < count; g++) {
        const double d = number ? *value : floor(value[g] + 1e-9);
        if (d == floor(d) && d >= (ceiling ? 1 : 2) &&
            d <= (ceiling ? ceiling[g] : CORDES_DEGREE_MAX)) {
            degree[g] = (int)d;
            continue;
        }
        char where[160] = "";
        if (!number) {
            const double x[] = {array[0][g], array[1][g], array[2][g]};
            snprintf(where, sizeof where, " at %s",
                     cordes_point_name(mesh->dim, x, array[H][g]).text);
        }
        CORDES_TRY(
            refuse(ctx, option.text, d, where, ceiling ? ceiling + g : NULL));
    }
done:
    cordes_formula_free(formula);
    free(value);
    return status;
}
