/* The largest ratios of size and of degree between neighbours. */
#include "fe/degrees.h"

#include "mesh/geometry.h"

#include <math.h>

int cordes_space_check_grading(cordes_context *ctx, const cordes_space *space)
{
    static const char *const what[] = {"sizes", "degrees"};
    const cordes_mesh *mesh = space->mesh;
    const double limit[] = {4, 2};
    double worst[] = {1, 1};
    int64_t at[] = {0, 0};
    for (int64_t f = 0; f < mesh->nface; f++) {
        const int64_t *cell = mesh->face[f].cell;
        if (cell[1] < 0 || space->kind[cell[0]] == space->kind[cell[1]])
            continue;
        const double ratio[] = {
            cordes_cell_diameter(mesh, cell[0]) /
                cordes_cell_diameter(mesh, cell[1]),
            (double)cordes_space_basis(space, cell[0])->degree /
                cordes_space_basis(space, cell[1])->degree};
        for (int i = 0; i < 2; i++)
            if (fmax(ratio[i], 1 / ratio[i]) > worst[i]) {
                worst[i] = fmax(ratio[i], 1 / ratio[i]);
                at[i] = cell[0];
            }
    }
    for (int i = 0; i < 2; i++) {
        cordes_description name = cordes_cell_name(mesh, at[i]);
        const int status = cordes_comm_maxloc(ctx, cordes_space_comm(space),
                                              &worst[i], sizeof name, &name);
        if (status)
            return status;
        if (worst[i] > 1.001 * limit[i])
            cordes_log(
                ctx, CORDES_LOG_WARNING,
                "the %s of neighbouring cells differ by a factor of %.3g "
                "beside %s; the theory assumes a bounded ratio, and its "
                "constants grow beyond a factor of %g",
                what[i], worst[i], name.text, limit[i]);
    }
    return CORDES_OK;
}
