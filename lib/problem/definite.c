/* Tests of definiteness as graph nodes, by Gaussian elimination. */
#include "problem/private.h"

/* After a pivot that is not positive, the others may be NaNs and do not count.
 */
int cordes_definiteness(cordes_dag *g, int n, int *a)
{
    int least = a[0], diagonal[CORDES_NOISES_MAX];
    for (int k = 0; k < n; k++)
        diagonal[k] = a[k * n + k];
    for (int k = 0; k + 1 < n; k++) {
        for (int i = k + 1; i < n; i++)
            for (int j = i; j < n && a[k * n + i] != CORDES_ZERO; j++)
                a[i * n + j] = CORDES_SUB(
                    a[i * n + j],
                    CORDES_MUL(CORDES_DIV(a[k * n + i], a[k * n + k]),
                               a[k * n + j]));
        const int next = (k + 1) * (n + 1);
        const int pivot = CORDES_SUB(
            a[next], CORDES_SCALE(CORDES_PIVOT_TOLERANCE, diagonal[k + 1]));
        least = CORDES_IF(CORDES_OP2(LT, CORDES_ZERO, least),
                          CORDES_OP2(MIN, least, pivot), least);
    }
    return least;
}

/* Each diagonal entry is raised by a small part of itself, and by the rounding
 * of the largest, so that a semidefinite matrix becomes definite. */
int cordes_semidefiniteness(cordes_dag *g, int n, int *a)
{
    const int shift = CORDES_ADD(
        CORDES_SCALE(CORDES_PIVOT_TOLERANCE, cordes_diagonal_norm(g, n, a)),
        CORDES_NUM(1e-300));
    for (int k = 0; k < n * n; k += n + 1)
        a[k] = CORDES_ADD(CORDES_SCALE(1 + 1e-10, a[k]), shift);
    return cordes_definiteness(g, n, a);
}
