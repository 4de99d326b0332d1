/* The matrix A of a bundle, with the preconditioner that goes with it. */
#ifndef CORDES_DRIVER_SYSTEM_H
#define CORDES_DRIVER_SYSTEM_H

#include "bundle/preconditioner.h"
#include "driver/discretise.h"
#include "scheme/dg/level.h"

/* A square matrix from a file or, on several ranks, this rank's rows of it. */
typedef struct {
    cordes_sparse *rows;
    cordes_halo *halo;
    bool symmetric;
} cordes_stored_matrix;

typedef struct {
    int64_t n; /* of all the ranks */
    cordes_ordering ordering;
    cordes_stored_matrix
        A; /* no rows if the multilevel method's blocks will do */
    /* That of cordes_diagonal_sign, or 0 if A is not symmetric.  If it is -1,
     * the rows above are those of -A, which may be positive definite. */
    int sign;
    uint64_t stamp; /* of the space, or else of A; 0 if there is none */
    bool preconditioned;
    cordes_preconditioner_spec spec;
    cordes_discretisation discretisation; /* only if it is needed */
    cordes_dg_level *level;
    /* Set by cordes_system_prepare: */
    cordes_operator apply; /* A, in its fastest form */
    cordes_preconditioner P;
} cordes_system;

/* Read what is needed.  A bundle with a space and no A has it assembled, and so
 * does one whose mesh is first to be refined. */
int cordes_system_load(cordes_context *ctx, cordes_bundle *bundle, int refine,
                       cordes_system *system);

/* Another member of the size of A. */
int cordes_system_load_other(cordes_context *ctx, const cordes_bundle *bundle,
                             const char *name, const cordes_system *system,
                             cordes_stored_matrix *M);
cordes_operator cordes_stored_matrix_operator(const cordes_stored_matrix *M);
void cordes_stored_matrix_clear(cordes_stored_matrix *M);

/* Build the preconditioner, if there is one. */
int cordes_system_prepare(cordes_context *ctx, cordes_system *system);

/* Also after a failure. */
void cordes_system_clear(cordes_system *system);

/* The member A, which the others must fit.  It is square unless it may be
 * `rectangular`.  The header's flags tell whether it is symmetric, however it
 * is stored.  Free it also after a failure. */
int cordes_bundle_get_A(cordes_context *ctx, const cordes_bundle *bundle,
                        bool rectangular, cordes_sparse **A,
                        cordes_mtx_header *header);

/* 1 or -1 if all the diagonal has that sign, as a definite matrix's has; else
 * 0. */
int cordes_diagonal_sign(const cordes_sparse *A);

#endif
