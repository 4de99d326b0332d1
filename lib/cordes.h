/* libcordes: hp discontinuous Galerkin methods for Hamilton-Jacobi-Bellman
 * equations, and Schwarz preconditioners.  See cordes(3).
 *
 * SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef CORDES_H
#define CORDES_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The release of the library that is running, as "MAJOR.MINOR.PATCH". */
const char *cordes_version(void);

/* Errors.  A function that takes a context returns a status.  The context keeps
 * the first failure, and until it is cleared every call returns that at once.
 * So a program may make several calls and test only the last.  A constructor
 * that fails sets its result to NULL, and each *_free accepts NULL. */
enum {
    CORDES_OK = 0,
    CORDES_ERROR_MEMORY,     /* an allocation failed */
    CORDES_ERROR_IO,         /* the system refused a read or a write */
    CORDES_ERROR_INPUT,      /* bad data: a file, a mesh, a coefficient */
    CORDES_ERROR_USAGE,      /* an argument that is wrong whatever the data */
    CORDES_ERROR_INDEFINITE, /* a matrix is not positive definite */
    CORDES_ERROR_SINGULAR,   /* a matrix is singular */
    CORDES_ERROR_CALLBACK,   /* a callback returned nonzero */
    CORDES_ERROR_UNCONVERGED /* the last iterate is kept all the same */
};

typedef enum {
    CORDES_LOG_WARNING,
    CORDES_LOG_INFO,
    CORDES_LOG_PROGRESS /* a passing state, which the next line replaces */
} cordes_log_level;

typedef struct cordes_context cordes_context;
typedef void cordes_logger(void *data, cordes_log_level level,
                           const char *line);

/* NULL if there is no memory.  It prints warnings on standard error, until it
 * is given another logger or NULL. */
cordes_context *cordes_context_new(void);
void cordes_context_free(cordes_context *ctx);
void cordes_context_set_logger(cordes_context *ctx, cordes_logger *log,
                               void *data);
int cordes_context_status(const cordes_context *ctx);
const char *cordes_context_message(const cordes_context *ctx);
void cordes_context_clear(cordes_context *ctx);

/* Meshes of convex cells, in dim = 2 or 3 dimensions. */
typedef struct cordes_mesh cordes_mesh;

/* n[a] cells along axis a.  `cells` is "quad", "tri", "hex" or "tet", or NULL
 * for boxes. */
int cordes_mesh_new_box(cordes_context *ctx, int dim, const double *low,
                        const double *high, const int64_t *n, const char *cells,
                        cordes_mesh **mesh);

/* x has dim coordinates for each vertex.  Cell k has the vertices
 * vertex[start[k] .. start[k+1]), numbered from 0, in Gmsh's order. */
int cordes_mesh_new(cordes_context *ctx, int dim, int64_t nvertex,
                    const double *x, int64_t ncell, const int64_t *start,
                    const int64_t *vertex, cordes_mesh **mesh);

/* From a Gmsh file, or a bundle. */
int cordes_mesh_new_from_file(cordes_context *ctx, const char *path,
                              cordes_mesh **mesh);
void cordes_mesh_free(cordes_mesh *mesh);

/* The equation sup [a:D^2 u + b.grad u - c u - f] = 0, with u = g on the
 * boundary.  Matrices are dim by dim, by rows.  Callbacks return 0 unless they
 * fail, and several threads may call them at once. */
typedef struct cordes_hjb cordes_hjb;

/* The coefficients at x for one control.  They start as zeros. */
typedef int cordes_coefficients(void *data, const double *x,
                                const double *control, double *a, double *b,
                                double *c, double *f);

/* The control that is optimal at x for this value, gradient and Hessian of u,
 * and its coefficients.  They start as zeros. */
typedef int cordes_maximiser(void *data, const double *x, double u,
                             const double *gradient, const double *hessian,
                             double *control, double *a, double *b, double *c,
                             double *f);

/* A function at x, with its derivatives.  All must be set. */
typedef int cordes_function(void *data, const double *x, double *value,
                            double *gradient, double *hessian);

/* It borrows the mesh. */
int cordes_hjb_new(cordes_context *ctx, const cordes_mesh *mesh,
                   cordes_hjb **hjb);

/* The same with a model in text, which needs a mesh only if that is its domain;
 * else the mesh is NULL. */
int cordes_hjb_new_model(cordes_context *ctx, const char *text,
                         const cordes_mesh *mesh, cordes_hjb **hjb);
void cordes_hjb_free(cordes_hjb *hjb);

/* The three ways to state the equation: in the language of cordes-problem(5);
 * by its coefficients, for controls that are then added; or by a maximiser with
 * `width` numbers in its control.  Each forgets the equation before. */
int cordes_hjb_set_text(cordes_context *ctx, cordes_hjb *hjb, const char *text);
int cordes_hjb_set_coefficients(cordes_context *ctx, cordes_hjb *hjb,
                                cordes_coefficients *coefficients, void *data);
int cordes_hjb_set_maximiser(cordes_context *ctx, cordes_hjb *hjb, int width,
                             cordes_maximiser *maximiser, void *data);

/* One more number in the control: from an interval, or from n values. */
int cordes_hjb_add_interval(cordes_context *ctx, cordes_hjb *hjb, double low,
                            double high);
int cordes_hjb_add_choices(cordes_context *ctx, cordes_hjb *hjb, int n,
                           const double *value);

/* g, for an equation of callbacks; it is 0 otherwise. */
int cordes_hjb_set_boundary(cordes_context *ctx, cordes_hjb *hjb,
                            cordes_function *g, void *data);

/* Give an equation of callbacks a horizon T > 0: u_t = sup [...] from an
 * initial value, or u_t + sup [...] = 0 from a terminal one.  Only the
 * function's value is used, and NULL makes the equation stationary again.  With
 * a horizon, every callback finds the time in x[dim]. */
int cordes_hjb_set_initial(cordes_context *ctx, cordes_hjb *hjb, double horizon,
                           cordes_function *initial, void *data);
int cordes_hjb_set_terminal(cordes_context *ctx, cordes_hjb *hjb,
                            double horizon, cordes_function *terminal,
                            void *data);

/* An option, such as "degree" or "tol". */
int cordes_hjb_set(cordes_context *ctx, cordes_hjb *hjb, const char *key,
                   const char *value);

/* Solve a stationary equation; one with a horizon; or a stationary one while
 * refining a copy of the mesh, and the degrees. */
int cordes_hjb_solve(cordes_context *ctx, cordes_hjb *hjb);
int cordes_hjb_evolve(cordes_context *ctx, cordes_hjb *hjb);
int cordes_hjb_adapt(cordes_context *ctx, cordes_hjb *hjb);

/* Solve any model in text to the option "accuracy", as hjb-solve(1) does. */
int cordes_hjb_solve_model(cordes_context *ctx, cordes_hjb *hjb);

/* The time at which an evolved solution is evaluated from now on.  At first it
 * is the last one computed. */
int cordes_hjb_select_time(cordes_context *ctx, cordes_hjb *hjb, double t);

/* A figure of the last solve, such as "estimate". */
int cordes_hjb_report(cordes_context *ctx, const cordes_hjb *hjb,
                      const char *key, double *value);

/* The solution and the optimal control at n points, point by point.  A point
 * has a coordinate for each state.  An array that is not wanted is NULL. */
int cordes_hjb_evaluate(cordes_context *ctx, const cordes_hjb *hjb, int64_t n,
                        const double *x, double *u, double *gradient,
                        double *hessian, double *control);

/* Write the solution as a bundle, for the programs. */
int cordes_hjb_write(cordes_context *ctx, const cordes_hjb *hjb,
                     const char *path);

/* A Schwarz preconditioner P for a symmetric positive definite matrix A.  A
 * sparse matrix's row i has value[k] in column[k], for start[i] <= k <
 * start[i+1].  All arrays are copied. */
typedef struct cordes_schwarz cordes_schwarz;

/* A is of order n, with both its triangles. */
int cordes_schwarz_new(cordes_context *ctx, int64_t n, const int64_t *start,
                       const int64_t *column, const double *value,
                       cordes_schwarz **schwarz);
void cordes_schwarz_free(cordes_schwarz *schwarz);

/* An option, such as "method" or "subdomains". */
int cordes_schwarz_set(cordes_context *ctx, cordes_schwarz *schwarz,
                       const char *key, const char *value);

/* Subdomain i is unknown[start[i] .. start[i+1]).  They may overlap. */
int cordes_schwarz_set_subdomains(cordes_context *ctx, cordes_schwarz *schwarz,
                                  int64_t count, const int64_t *start,
                                  const int64_t *unknown);

/* The coarse basis, as the columns of a sparse matrix with A's rows. */
int cordes_schwarz_set_coarse(cordes_context *ctx, cordes_schwarz *schwarz,
                              int64_t ncolumn, const int64_t *start,
                              const int64_t *column, const double *value);

/* z = P^-1 r, where z may be r. */
int cordes_schwarz_apply(cordes_context *ctx, cordes_schwarz *schwarz,
                         const double *r, double *z);

/* x = A^-1 b, by CG or GMRES, where x may be b. */
int cordes_schwarz_solve(cordes_context *ctx, cordes_schwarz *schwarz,
                         const double *b, double *x);

/* A figure, such as "iterations" or "kappa". */
int cordes_schwarz_report(cordes_context *ctx, cordes_schwarz *schwarz,
                          const char *key, double *value);

#ifdef __cplusplus
}
#endif

#endif
