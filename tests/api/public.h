/* What the tests of the public functions share. */
#ifndef CORDES_TESTS_PUBLIC_H
#define CORDES_TESTS_PUBLIC_H

#include "../check.h"

static inline cordes_mesh *unit_mesh(cordes_context *ctx, int dim, int64_t n,
                                     const char *cells)
{
    cordes_mesh *mesh;
    require(ctx, cordes_mesh_new_box(ctx, dim, (const double[]){0, 0, 0},
                                     (const double[]){1, 1, 1},
                                     (const int64_t[]){n, n, n}, cells, &mesh));
    return mesh;
}

static inline double figure(cordes_context *ctx, const cordes_hjb *hjb,
                            const char *key)
{
    double value;
    require(ctx, cordes_hjb_report(ctx, hjb, key, &value));
    return value;
}

#endif
