/* Threaded loops over a rank's own elements, in batches of one kind. */
#ifndef CORDES_FE_CELL_LOOP_H
#define CORDES_FE_CELL_LOOP_H

#include "base/batches.h"
#include "fe/space.h"

/* The basis at an element's quadrature points.  Start from {0}. */
typedef struct {
    const cordes_basis *basis; /* the basis tabulated; NULL while empty */
    cordes_rule rule;
    cordes_table jets;
    double *test; /* rule.n by size: the weights times L phi */
    int64_t capacity;
} cordes_cell_table;

/* Load an element's table, unless it holds that basis already.  `extra` is as
 * for cordes_space_rule, and L is the Laplacian minus lambda. */
int cordes_cell_table_load(cordes_context *ctx, const cordes_space *space,
                           int64_t element, int extra, double lambda,
                           cordes_cell_table *table);
void cordes_cell_table_clear(cordes_cell_table *table);

/* M = (L phi_j, L phi_i).  work is as large as table->test. */
void cordes_cell_table_stiffness(const cordes_cell_table *table, double *work,
                                 double *M);

/* One batch of elements, as the callback of a cell loop sees it.  Its
 * quadrature points are numbered element by element.  The arrays of point
 * values are private to the calling thread. */
typedef struct {
    const struct cordes_cell_loop *loop;
    int64_t index; /* of the batch */
    int64_t n;     /* number of elements */
    const int64_t *element;
    int64_t npoint;      /* quadrature points in the batch */
    int64_t first_point; /* points in all earlier batches */
    /* The table of the batch's kind.  Unless the loop caches it, it is NULL
     * until cordes_batch_load. */
    const cordes_cell_table *table;
    /* At the points: coordinates, jets of a function, and scratch for the
     * callback. */
    double *x[3], *jet[CORDES_JET_MAX_3D], *scratch[CORDES_JET_MAX_3D];
    double *coefficients;        /* scratch for the elements' unknowns */
    cordes_cell_table own_table; /* storage for a table that is not cached */
} cordes_batch;

typedef struct cordes_cell_loop {
    const cordes_space *space; /* borrowed */
    int extra;     /* extra quadrature order, as for cordes_space_rule */
    double lambda; /* L is the Laplacian minus lambda */
    cordes_batches batches;
    int64_t *first_point;       /* first point of each batch, then the total */
    cordes_cell_table **cached; /* by kind; NULL for a kind with few elements */
    int nthread;
    cordes_batch *batch; /* nthread workspaces */
} cordes_cell_loop;

int cordes_cell_loop_create(cordes_context *ctx, const cordes_space *space,
                            int extra, double lambda,
                            cordes_cell_loop **result);
void cordes_cell_loop_free(cordes_cell_loop *loop);

/* Visit every batch, from at most loop->nthread threads, until a visit
 * fails. */
int cordes_cell_loop_run(cordes_context *ctx, cordes_cell_loop *loop,
                         int (*visit)(cordes_context *ctx, cordes_batch *batch,
                                      void *data),
                         void *data);

/* Set batch->table, which the functions below need. */
int cordes_batch_load(cordes_context *ctx, cordes_batch *batch);

/* Set batch->x to the physical coordinates of the quadrature points. */
void cordes_batch_locate(cordes_batch *batch);

/* Set batch->jet[k], for first <= k < last, to the jets of u. */
void cordes_batch_evaluate(cordes_batch *batch, const double *u, int first,
                           int last);

/* r += (F, L v), given F at the points. */
void cordes_batch_test(cordes_batch *batch, const double *F, double *r);

/* sum[e] += factor times the integral of F^2 over each element e. */
void cordes_batch_add_square(const cordes_batch *batch, double factor,
                             const double *F, double *sum);

/* The same for the square of batch->jet's seminorm of order 0, 1 or 2. */
void cordes_batch_add_seminorm(const cordes_batch *batch, int order,
                               double *sum);

#endif
