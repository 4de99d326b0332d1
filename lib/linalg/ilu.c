/* L has a unit diagonal, and the inverses of U's are stored. */
#include "linalg/ilu.h"

#include <string.h>

bool cordes_ilu_factorise(const cordes_sparse *A, const int64_t *diagonal,
                          double *factors)
{
    const int64_t *start = A->start, *col = A->col;
    memcpy(factors, A->val, (size_t)start[A->nrow] * sizeof *factors);
    for (int64_t i = 0; i < A->nrow; i++) {
        for (int64_t k = start[i]; k < diagonal[i]; k++) {
            const int64_t j = col[k];
            const double multiple = factors[k] *= factors[diagonal[j]];
            for (int64_t own = k + 1, other = diagonal[j] + 1;
                 own < start[i + 1] && other < start[j + 1];)
                if (col[own] == col[other])
                    factors[own++] -= multiple * factors[other++];
                else if (col[own] < col[other])
                    own++;
                else
                    other++;
        }
        if (!(factors[diagonal[i]] > 0))
            return false;
        factors[diagonal[i]] = 1 / factors[diagonal[i]];
    }
    return true;
}

void cordes_ilu_solve(const cordes_sparse *A, const int64_t *diagonal,
                      const double *factors, const double *b, double *x)
{
    for (int64_t i = 0; i < A->nrow; i++) {
        double sum = b[i];
        for (int64_t k = A->start[i]; k < diagonal[i]; k++)
            sum -= factors[k] * x[A->col[k]];
        x[i] = sum;
    }
    for (int64_t i = A->nrow - 1; i >= 0; i--) {
        double sum = x[i];
        for (int64_t k = diagonal[i] + 1; k < A->start[i + 1]; k++)
            sum -= factors[k] * x[A->col[k]];
        x[i] = sum * factors[diagonal[i]];
    }
}
