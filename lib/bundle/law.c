/* The members law.txt, law-grid.txt, law-axis-1.mtx.gz, ..., density.mtx.gz and
 * atoms.mtx.gz.  The stamp leaves out the mesh, which may be refined later. */
#include "bundle/law.h"

#include "bundle/grid.h"

#include <math.h>

#define PREFIX "law-"

int cordes_bundle_put_law(cordes_context *ctx, cordes_bundle *bundle,
                          const cordes_law *law, const cordes_keys *report)
{
    int status;
    const int64_t n = law->grid->size;
    uint64_t stamp;
    double *x = CORDES_NEW(ctx, double, n);
    CORDES_NEED(x);
    cordes_bundle_remove_law(bundle);
    CORDES_TRY(
        cordes_bundle_put_grid(ctx, bundle, PREFIX, law->grid, NULL, &stamp));
    CORDES_TRY(cordes_bundle_put_nodal(ctx, bundle, CORDES_MEMBER_DENSITY, n,
                                       law->density, stamp, x));
    CORDES_TRY(cordes_bundle_put_nodal(ctx, bundle, CORDES_MEMBER_ATOMS, n,
                                       law->atom, stamp, x));
    status = cordes_bundle_put_keys(ctx, bundle, CORDES_MEMBER_LAW, report);
done:
    free(x);
    return status;
}

int cordes_bundle_get_law(cordes_context *ctx, const cordes_bundle *bundle,
                          const cordes_problem *problem, cordes_law *law)
{
    int status;
    uint64_t stamp;
    cordes_keys keys = {0};
    if (!cordes_bundle_has(bundle, CORDES_MEMBER_DENSITY))
        return CORDES_OK;
    law->time = INFINITY;
    CORDES_TRY(cordes_bundle_get_keys(ctx, bundle, CORDES_MEMBER_LAW, &keys));
    if (cordes_keys_find(&keys, "time"))
        CORDES_TRY(cordes_keys_real(ctx, &keys, "time", &law->time));
    CORDES_TRY(cordes_bundle_get_grid(ctx, bundle, PREFIX, problem, NULL,
                                      &law->grid, &stamp));
    CORDES_TRY(cordes_bundle_get_nodal(ctx, bundle, CORDES_MEMBER_DENSITY,
                                       law->grid->size, stamp, &law->density));
    status = cordes_bundle_get_nodal(ctx, bundle, CORDES_MEMBER_ATOMS,
                                     law->grid->size, stamp, &law->atom);
done:
    cordes_keys_clear(&keys);
    return status;
}

void cordes_bundle_remove_law(cordes_bundle *bundle)
{
    cordes_bundle_remove_grid(bundle, PREFIX);
    cordes_bundle_remove(bundle, CORDES_MEMBER_LAW);
    cordes_bundle_remove(bundle, CORDES_MEMBER_DENSITY);
    cordes_bundle_remove(bundle, CORDES_MEMBER_ATOMS);
}
