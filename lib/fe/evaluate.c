/* Points are taken in runs whose elements share a basis, and so a table. */
#include "fe/evaluate.h"

enum { RUN = 16 }; /* the most points in a table */

int cordes_space_evaluate(cordes_context *ctx, const cordes_space *space,
                          const double *u, int64_t n, const double *const *x,
                          const int64_t *cell, double *const *jet)
{
    int status = CORDES_OK;
    const int size = cordes_jet_size(space->dim, 2);
    cordes_table phi = {0};
    for (int64_t first = 0, m; first < n; first += m) {
        const cordes_basis *basis =
            cordes_space_basis(space, space->owner[cell[first]]);
        const double *coefficient[RUN];
        double offset[RUN][3] = {{0}};
        for (m = 0; m < RUN && first + m < n; m++) {
            const int64_t e = space->owner[cell[first + m]];
            if (cordes_space_basis(space, e) != basis)
                break;
            for (int a = 0; a < space->dim; a++)
                offset[m][a] =
                    x[a][first + m] - cordes_space_origin(space, e)[a];
            coefficient[m] = u + space->offset[e];
        }
        CORDES_TRY(cordes_basis_tabulate(ctx, basis, m, (const double *)offset,
                                         NULL, 2, &phi));
        for (int64_t q = 0; q < m; q++) {
            double sum[CORDES_JET_MAX_3D] = {0};
            for (int64_t j = 0; j < phi.size; j++)
                for (int k = 0; k < size; k++)
                    sum[k] +=
                        coefficient[q][j] * phi.value[q + k * m + j * phi.ld];
            for (int k = 0; k < size; k++)
                jet[k][first + q] = sum[k];
        }
    }
done:
    cordes_table_clear(&phi);
    return status;
}
