/* Threaded loops over a rank's own elements, in batches of one class. */
#ifndef CORDES_FE_CELL_LOOP_H
#define CORDES_FE_CELL_LOOP_H

#include "base/batches.h"
#include "fe/cell_table.h"

/* Where the elements of a class get their tables. */
typedef enum {
    CORDES_TABLE_SHARED, /* they are of one kind, and share its table */
    CORDES_TABLE_MAPPED, /* they are affine images of one reference cell */
    CORDES_TABLE_OWN     /* each makes its own, whenever it is visited */
} cordes_table_source;

/* Elements that can be in one batch. */
typedef struct {
    cordes_table_source source;
    int64_t npoint, size;    /* of each element's rule and basis */
    cordes_cell_table table; /* the shared one, or the reference cell's */
} cordes_cell_class;

enum { CORDES_OWN_TABLES = 8 }; /* the most in a batch */

/* One batch of elements, as the callback of a cell loop sees it.  Its
 * quadrature points are numbered element by element.  The arrays of point
 * values are private to the calling thread. */
typedef struct {
    const struct cordes_cell_loop *loop;
    const cordes_cell_class *cell_class;
    int64_t index; /* of the batch */
    int64_t n;     /* number of elements */
    const int64_t *element;
    int64_t npoint;      /* quadrature points in the batch */
    int64_t first_point; /* points in all earlier batches */
    /* At the points: coordinates, jets of a function, and scratch for the
     * callback. */
    double *x[3], *jet[CORDES_JET_MAX_3D], *scratch[CORDES_JET_MAX_3D];

    /* The workspace of the functions below. */
    double *coefficients, *reference_jets;
    cordes_cell_table own[CORDES_OWN_TABLES];
} cordes_batch;

typedef struct cordes_cell_loop {
    const cordes_space *space; /* borrowed */
    int extra;     /* extra quadrature order, as for cordes_space_rule */
    double lambda; /* L is the Laplacian minus lambda */
    int64_t nclass;
    cordes_cell_class *classes;
    int64_t *class_of; /* of each own element */
    cordes_batches batches;
    int64_t *first_point; /* first point of each batch, then the total */
    int nthread;
    cordes_batch *batch; /* nthread workspaces */
} cordes_cell_loop;

int cordes_cell_loop_create(cordes_context *ctx, const cordes_space *space,
                            int extra, double lambda,
                            cordes_cell_loop **result);
void cordes_cell_loop_free(cordes_cell_loop *loop);

static inline const cordes_cell_class *
cordes_cell_loop_class(const cordes_cell_loop *loop, int64_t batch)
{
    const cordes_lists *items = &loop->batches.items;
    return loop->classes + loop->class_of[items->item[items->start[batch]]];
}

/* Visit every batch, from at most loop->nthread threads, until a visit
 * fails. */
int cordes_cell_loop_run(cordes_context *ctx, cordes_cell_loop *loop,
                         int (*visit)(cordes_context *ctx, cordes_batch *batch,
                                      void *data),
                         void *data);

/* Make any tables of the batch's own, which the functions below need. */
int cordes_batch_load(cordes_context *ctx, cordes_batch *batch);

/* The table of the batch's element j, which lasts until the next call; or NULL
 * on failure. */
const cordes_cell_table *cordes_batch_table(cordes_context *ctx,
                                            cordes_batch *batch, int64_t j);

/* Set batch->x to the physical coordinates of the quadrature points. */
void cordes_batch_locate(cordes_batch *batch);

/* Set batch->jet[k], for first <= k < last, to the jets of u.  That range holds
 * all the derivatives of an order, or none. */
void cordes_batch_evaluate(cordes_batch *batch, const double *u, int first,
                           int last);

/* r += (F, L v), given F at the points. */
void cordes_batch_test(cordes_batch *batch, const double *F, double *r);

/* r += (F, v). */
void cordes_batch_moments(cordes_batch *batch, const double *F, double *r);

/* sum[e] += factor times the integral of F^2 over each element e. */
void cordes_batch_add_square(const cordes_batch *batch, double factor,
                             const double *F, double *sum);

/* The same for the square of batch->jet's seminorm of order 0, 1 or 2. */
void cordes_batch_add_seminorm(const cordes_batch *batch, int order,
                               double *sum);

#endif
