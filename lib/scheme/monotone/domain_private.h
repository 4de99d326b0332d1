/* What the files domain*.c share. */
#ifndef CORDES_SCHEME_MONOTONE_DOMAIN_PRIVATE_H
#define CORDES_SCHEME_MONOTONE_DOMAIN_PRIVATE_H

#include "scheme/monotone/domain.h"
#include "scheme/monotone/grid.h"

#include "mesh/polytope.h"
#include "problem/hamiltonian.h"

/* Compiled nodes, perhaps at the controls that optimise the first of them. */
typedef struct {
    cordes_optimiser *optimiser; /* or NULL */
    cordes_program program;
    int nout;
    uint64_t uses; /* the variables that it reads */
    int64_t first,
        ncolumn; /* its outputs' place in a workspace, and the size */
} cordes_domain_function;

/* The controls as axes, with infinite ranges cut where the scheme first cuts
 * them, and so far out that the cut is lost in rounding. */
enum { CORDES_CUT_NEAR, CORDES_CUT_FAR, CORDES_CUTS };

/* Surface 2 axis + end is a side of the box.  This one is any other. */
enum { CORDES_SURFACE_OTHER = 2 * CORDES_DIM_MAX, CORDES_SURFACES };

/* Functions that are positive where the state moves out through a surface. */
typedef struct {
    cordes_domain_function typical; /* under one control */
    cordes_domain_function most;    /* under some control */
    cordes_domain_function
        least[CORDES_CUTS]; /* whatever the last player does */
} cordes_outflow;

/* A `boundary` line; or, after the last of them, the default exit. */
typedef struct {
    cordes_domain_function condition, value;
} cordes_domain_source;

struct cordes_domain {
    const cordes_problem *problem;
    int dim, nstate, nline;
    int variable[CORDES_STATES_MAX];
    cordes_domain_box box;
    double rounding[CORDES_DIM_MAX]; /* see cordes_domain_rounding */

    /* The problem's `domain`: the condition; that, the level set and its
     * rounding error; and the level set's jet with that error. */
    bool is_implicit;
    cordes_domain_function holds, level, jet;

    cordes_polytope *polytope; /* of the mesh; or NULL */
    int *face_line; /* the last line that names each of its faces, or -1 */

    cordes_domain_source *source; /* nline + 1 */
    cordes_hamiltonian controls[CORDES_CUTS];
    cordes_outflow outflow[CORDES_SURFACES];

    /* The columns of a workspace for all the functions, and for those that have
     * no optimiser. */
    int64_t ncolumn, ncolumn_plain;
};

/* Values of state k near x that differ by less than this are not told apart. */
#define CORDES_DOMAIN_ULPS (16 * DBL_EPSILON)
static inline double cordes_domain_rounding(const cordes_domain *domain, int k,
                                            double x)
{
    return domain->rounding[k] + CORDES_DOMAIN_ULPS * fabs(x);
}

/* domain_function.c */

/* Compile nout nodes.  With `axes`, they are taken at the optimum of the first.
 * A failure sets graph->status. */
void cordes_domain_compile(cordes_dag *graph, int naxis,
                           const cordes_axis *axes, int nout, const int *out,
                           cordes_domain_function *f);
void cordes_domain_function_clear(cordes_domain_function *f);

/* The same for a function that the domain keeps, whose workspaces grow to fit.
 */
void cordes_domain_keep(cordes_domain *domain, cordes_dag *graph, int naxis,
                        const cordes_axis *axes, int nout, const int *out,
                        cordes_domain_function *f);

/* The outputs at n <= CORDES_BLOCK points, whose variable v is in work[v]. They
 * last until the next run.  The first is NaN where the optimiser fails. */
cordes_column *cordes_domain_run(const cordes_domain_function *f, int n,
                                 cordes_column *work);

static inline void cordes_domain_load(const cordes_domain *domain,
                                      const cordes_point *point, int lane,
                                      cordes_column *work)
{
    for (int k = 0; k < domain->nstate; k++)
        work[domain->variable[k]][lane] = point->x[k];
}

/* The node of the change in `root` that the rounding of the states can cause.
 */
int cordes_domain_uncertainty(const cordes_domain *domain, cordes_dag *graph,
                              int root);

/* What one thread needs. */
typedef struct {
    cordes_context ctx;
    cordes_column *column;
    cordes_polytope_search search;
} cordes_domain_work;

/* Run a task on each block of n items, in threads; the failure that is reported
 * is that of the first block. */
typedef int cordes_domain_task(const cordes_domain *domain, const void *job,
                               int64_t first, int n, cordes_domain_work *work);
int cordes_domain_blocks(cordes_context *ctx, const cordes_domain *domain,
                         int64_t ncolumn, int64_t n, cordes_domain_task *task,
                         const void *job);

/* The jobs of the tasks behind the domain's queries.  Each uses some fields. */
typedef struct {
    const cordes_point *from, *to;
    cordes_location *location;
    double *part;
    cordes_boundary_point *point;
    int surface;
} cordes_domain_query;

typedef struct {
    const cordes_boundary_point *point;
    double t, *value;
} cordes_domain_valuation;

cordes_domain_task cordes_domain_locate_block, cordes_domain_side_block,
    cordes_domain_crossing_block, cordes_domain_value_block;

/* "x = 0.5, y = 1" */
cordes_point_text cordes_domain_describe(const cordes_domain *domain,
                                         const cordes_point *point);

/* The shape of the boundary at a point. */
typedef struct {
    /* The jet of a function that grows outwards at the rate 1, so that its
     * gradient is the normal; and the point, within rounding, that it is for.
     */
    double jet[CORDES_JET_MAX];
    cordes_point at;
    bool has_normal; /* if not, the jet's is a guess */
    int line;        /* the last that applies, other than by `where`; or -1 */
} cordes_boundary_shape;

/* domain_implicit.c and domain_mesh.c.  The blocks are as in
 * cordes_domain_locate and cordes_domain_crossings. */

int cordes_implicit_prepare(cordes_domain *domain, cordes_dag *graph);
void cordes_implicit_locate(const cordes_domain *domain, int n,
                            const cordes_point *point,
                            cordes_location *location, cordes_column *work);
void cordes_implicit_cross(const cordes_domain *domain, int n,
                           const cordes_point *from, const cordes_point *to,
                           double *part, cordes_boundary_point *point,
                           cordes_boundary_shape *shape, cordes_column *work);

/* This sets the box too. */
int cordes_meshed_prepare(cordes_context *ctx, cordes_domain *domain,
                          const cordes_mesh *mesh);
cordes_location cordes_meshed_locate(const cordes_domain *domain,
                                     const cordes_point *point,
                                     cordes_polytope_search *search);
int cordes_meshed_cross(const cordes_domain *domain, const cordes_point *from,
                        const cordes_point *to, double *part,
                        cordes_boundary_point *point,
                        cordes_boundary_shape *shape, cordes_domain_work *work);

/* The last line that names a face at this point of a side of the box, or -1. */
int cordes_meshed_side_line(const cordes_domain *domain, int surface,
                            const cordes_point *point,
                            cordes_polytope_search *search);

/* domain_conditions.c */

int cordes_conditions_prepare(cordes_domain *domain, cordes_dag *graph);

/* The last line for `all` or for this surface, or -1. */
int cordes_conditions_line(const cordes_domain *domain, int surface);

/* Set the normal, kind and source of a block of points on one surface. */
int cordes_conditions_assign(const cordes_domain *domain, int surface, int n,
                             const cordes_boundary_shape *shape,
                             cordes_boundary_point *point,
                             cordes_domain_work *work);

/* domain_outflow.c */

int cordes_outflow_prepare(cordes_context *ctx, cordes_domain *domain);

/* Of the points with flag[i] set, leave it set where the state moves out: under
 * some control, or with `forced`, whatever the last player does.  Where the
 * coefficients are not finite, the first is taken to hold and the second not.
 */
void cordes_outflow_test(const cordes_domain *domain, int surface, bool forced,
                         int n, const cordes_boundary_shape *shape, bool *flag,
                         cordes_column *work);

/* The nodes of the normal noise n'a n and of the outward drift on a surface,
 * and of the sums of the magnitudes of their terms.  If a rotation has no axes,
 * the noise is zero just where its most is, or with `least` its least. */
enum {
    CORDES_NOISE,
    CORDES_DRIFT,
    CORDES_NOISE_SIZE,
    CORDES_DRIFT_SIZE,
    CORDES_MOTIONS
};
void cordes_outflow_motion(cordes_hamiltonian *controls, int surface,
                           bool least, int motion[CORDES_MOTIONS]);

/* The node of a size, summed over some typical controls. */
int cordes_outflow_typical(cordes_hamiltonian *controls, int size);

/* Begin the Hamiltonian of one of the cuts. */
int cordes_outflow_controls(cordes_context *ctx, const cordes_problem *problem,
                            int cut, cordes_hamiltonian *controls);

/* The times at which coefficients that depend on t are sampled. */
enum { CORDES_SAMPLE_TIMES = 9 };
double cordes_outflow_time(const cordes_problem *problem, int k);

#endif
