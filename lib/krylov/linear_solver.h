/* The solution of a linear system that comes from elsewhere, whose rows may
 * differ in scale and whose matrix may be of any kind. */
#ifndef CORDES_KRYLOV_LINEAR_SOLVER_H
#define CORDES_KRYLOV_LINEAR_SOLVER_H

#include "krylov/krylov.h"

/* What decides that the solution is good enough. */
typedef enum {
    /* The residual of the equilibrated system has fallen by rtol, and the
     * backward error of every row is below rtol. */
    CORDES_STOP_BY_ROWS,
    /* The residual has fallen as the options say.  The test above follows only
     * if that misleads. */
    CORDES_STOP_GUARDED,
    CORDES_STOP_BY_NORM /* likewise, but a warning follows */
} cordes_stopping_rule;

typedef struct {
    const cordes_operator *A, *P; /* P may be NULL */
    /* A's entries, and the halo of their columns.  Without them nothing is
     * scaled, and the residual alone decides. */
    const cordes_sparse *rows;
    const cordes_halo *halo;
    bool symmetric; /* A is */
    bool definite;  /* P is symmetric and positive definite, or NULL */
    cordes_krylov_method method;
    bool may_change; /* from CG to another method, if A proves indefinite */
    cordes_stopping_rule rule;
    cordes_krylov_options options;
} cordes_linear_solver;

typedef struct {
    cordes_krylov_result krylov; /* the iterations are those of all passes */
    cordes_krylov_method method; /* that was used last */
    /* The largest |r_i| / (|A| |x| + |b|)_i, with a floor where x is nearly 0;
     * NaN without the rows. */
    double backward_error;
} cordes_linear_result;

/* Failure to converge is no error. */
int cordes_linear_solve(cordes_context *ctx, const cordes_linear_solver *solver,
                        const double *b, double *x,
                        cordes_linear_result *result);

#endif
