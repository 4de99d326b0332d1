/* Part of a graph, compiled for a machine whose registers are columns: arrays
 * with one entry for each point of a block. */
#ifndef CORDES_EXPR_PROGRAM_H
#define CORDES_EXPR_PROGRAM_H

#include "expr/dag.h"

/* Start from {0}.  It does not change once built. */
typedef struct {
    int length, nregister;
    cordes_instruction *code;
} cordes_program;

/* Compile the nout nodes out[] as functions of the nin nodes in[], which need
 * not be variables.  A variable that is not among them is 0. */
int cordes_program_compile(cordes_dag *graph, int nin, const int *in, int nout,
                           const int *out, cordes_program *program);

/* The same, but faster to run: sums, products and constant factors are fused.
 * Rounding then differs from that of the expression, and a b - a b need not be
 * 0. */
int cordes_program_fuse(cordes_dag *graph, int nin, const int *in, int nout,
                        const int *out, cordes_program *program);
void cordes_program_clear(cordes_program *program);

/* Evaluate entries 0 to n - 1 of the columns, and perhaps the rest of their
 * last chunk.  Inputs are only read.  scratch holds nregister columns.  No
 * output may overlap an input. */
void cordes_program_run(const cordes_program *program, int n, cordes_column *in,
                        cordes_column *out, cordes_column *scratch);

/* n columns of zeros, aligned for vector loads and released by free(). */
cordes_column *cordes_columns(cordes_context *ctx, int64_t n);

/* Fill a column from n values, or from zeros if `values` is NULL. */
void cordes_column_load(double *column, int n, const double *values);

/* Fill it with n copies of one value. */
void cordes_column_fill(double *column, int n, double value);

#endif
