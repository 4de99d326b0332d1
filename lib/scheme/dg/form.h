/* The forms of the scheme.  With L v = Laplacian v - lambda v,
 *
 *     a_h(u,v) = sum_K (L u, L v) + T(u,v)     + J(u,v)    the matrix A
 *     b_0(u,v) = sum_K (L u, L v) + T(u,v) / 2 + J(u,v)    the matrix B_0
 *
 * J penalises jumps and T holds the consistency terms; trace.c states both.
 * Both forms are symmetric, and B_0 is positive definite if A is.  B_0 is the
 * Jacobian for the equation L u = f.  Any other Jacobian differs from it only
 * in the diagonal blocks, so Newton's method needs no other matrix. */
#ifndef CORDES_SCHEME_DG_FORM_H
#define CORDES_SCHEME_DG_FORM_H

#include "expr/formula.h"
#include "fe/space.h"
#include "linalg/blocks.h"
#include "scheme/dg/curve.h"

/* The penalty parameters.  mu and eta are expressions in lambda and in a face's
 * p (the larger degree of its elements), h (their smaller diameter) and w
 * (their smaller width normal to it).  NULL takes the default. */
typedef struct {
    const char *mu, *eta;
    bool at_least_default; /* take the default wherever it is the larger */
    double curve_angle;    /* as for cordes_boundary_curves; 0 for no curves */
    /* In the expressions, lambda stands for lambda (1 + drift w).  In a time
     * step, that controls the jumps when advection dominates (|b|/a is
     * large). */
    double drift;
} cordes_penalties;

/* The least edition of the language that has both expressions. */
int cordes_penalties_edition(cordes_context *ctx,
                             const cordes_penalties *penalties, int *edition);

/* The terms in lambda control the jumps when the test function is nearly
 * -lambda v, as in a short time step.  Without the one in eta, A would not be
 * positive definite; without the one in mu, the error would grow with the
 * number of steps. */
#define CORDES_DEFAULT_MU "2.5*p^2/w+3*lambda*w/p^2"
#define CORDES_DEFAULT_ETA "0.625*p^4/w^3+lambda*p^2/w"

#define CORDES_DEFAULT_CURVE_ANGLE 32

enum { CORDES_FACE_BATCH = 32 }; /* the most faces in a batch of one kind */

typedef struct {
    const cordes_space *space; /* borrowed */
    double lambda;
    int64_t nkind;
    int64_t *kind;           /* nface; -1 inside an agglomerate */
    int64_t *representative; /* nkind: the first face of each kind */
    double *mu, *eta;        /* nkind */
    /* nkind: the default penalties for lambda = 0, which cordes_trace_energy
     * uses. */
    double *energy_mu, *energy_eta;
    /* nface: the offsets of the curved boundary; NULL if there is none. */
    cordes_curve_offset *curve_offset;
    bool below_default; /* somewhere a penalty is below its default */
    /* The faces between elements and on the boundary.  A batch is of one kind,
     * or else a tile.  No element has faces in two batches of a colour. */
    cordes_batches faces;
} cordes_form;

int cordes_form_create(cordes_context *ctx, const cordes_space *space,
                       const cordes_penalties *penalties, double lambda,
                       cordes_form **result);
void cordes_form_free(cordes_form *form);

static inline bool cordes_face_is_curved(const cordes_form *form, int64_t face)
{
    return form->curve_offset &&
           !cordes_curve_offset_is_zero(&form->curve_offset[face]);
}

/* The element on one side of a face, or -1 outside the domain. */
static inline int64_t cordes_face_element(const cordes_space *space,
                                          int64_t face, int side)
{
    const int64_t cell = space->mesh->face[face].cell[side];
    return cell < 0 ? -1 : space->owner[cell];
}

/* Whether a face has a side among the first n elements. */
static inline bool cordes_face_touches(const cordes_space *space, int64_t face,
                                       int64_t n)
{
    const int64_t other = cordes_face_element(space, face, 1);
    return cordes_face_element(space, face, 0) < n || (other >= 0 && other < n);
}

/* The residual's face terms are those of b_0, except on a curved boundary. */
typedef enum {
    CORDES_FORM_A,
    CORDES_FORM_B0,
    CORDES_FORM_RESIDUAL
} cordes_which_form;

/* Assemble A or B_0.  Each row's diagonal block comes first, and the rank's own
 * rows are the active ones.  The result borrows the space. */
int cordes_form_matrix(cordes_context *ctx, const cordes_form *form,
                       cordes_which_form which, cordes_blocks **result);

/* What the residual's face terms have beyond b_0's, as a linked matrix; or NULL
 * if the boundary is not curved. */
int cordes_form_curve_terms(cordes_context *ctx, const cordes_form *form,
                            cordes_blocks **result);

/* Fail, with advice on the penalties, if A is not positive definite. */
int cordes_check_definite(cordes_context *ctx, const cordes_space *space,
                          const cordes_blocks *A);

/* If status is CORDES_ERROR_INDEFINITE, replace the context's message by advice
 * on the penalties.  Returns the status. */
int cordes_explain_indefinite(cordes_context *ctx, int status);

#endif
