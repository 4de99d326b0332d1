/* Block-sparse matrices, whose values are kept in one of two ways.
 *
 * Shared.  Rows of one kind hold the same dense blocks, side by side in one
 * panel, in different block columns.  On a uniform mesh there are a few kinds,
 * so the matrix takes almost no memory and is applied by matrix products.
 *
 * Linked.  On an unstructured mesh every row is a kind of its own, and a list
 * of links (links.h).  A block and its transpose are stored once, and
 * neighbouring rows are stored and multiplied together, so that each block
 * comes from memory once in a product. */
#ifndef CORDES_LINALG_BLOCKS_H
#define CORDES_LINALG_BLOCKS_H

#include "base/batches.h"
#include "linalg/links.h"
#include "linalg/operator.h"
#include "linalg/panel.h"

enum { CORDES_BLOCKS_BATCH = 32 };

typedef struct {
    int64_t nrow, ncol; /* the numbers of block rows and block columns */
    /* nrow + 1 and ncol + 1, borrowed: the first scalar row and column of each
     * block. */
    const int64_t *row_offset, *col_offset;
    cordes_lists col; /* each row's distinct block columns, in panel order */
    int64_t *at;      /* the first scalar column of each block in col.item */
    int64_t nkind;
    int64_t *kind;           /* nrow: the kind of each block row */
    int64_t *representative; /* nkind: the first row of each kind */
    cordes_lists width;      /* nkind lists: the widths of the blocks */
    cordes_panel *panel;     /* nkind: the values of each kind's blocks */
    int64_t nactive; /* products compute only the first nactive block rows */
    cordes_batches batches; /* the active rows, batched by kind */

    /* These are set if the matrix is linked, and `panel` is not. */
    cordes_link *link;   /* one for each block, row by row in `order` */
    int64_t *order;      /* nrow */
    int64_t *first_link; /* nrow */
    double *value;       /* NULL if the blocks are another matrix's */
} cordes_blocks;

/* A matrix with this pattern, whose panels the caller then creates.  Every
 * kind below nkind must occur. */
int cordes_blocks_create(cordes_context *ctx, const int64_t *row_offset,
                         int64_t ncol, const int64_t *col_offset,
                         const cordes_lists *col, const int64_t *kind,
                         int64_t nkind, cordes_blocks **result);

/* Whether rows of so many kinds are better linked than shared. */
static inline bool cordes_blocks_should_link(int64_t nrow, int64_t nkind)
{
    return 3 * nkind > nrow;
}

/* A linked matrix, whose values the caller then sets.  Its rows are in the
 * order of their places, which are below nplace. */
int cordes_blocks_create_linked(cordes_context *ctx, const int64_t *row_offset,
                                int64_t ncol, const int64_t *col_offset,
                                const cordes_lists *col, const int64_t *place,
                                int64_t nplace, bool symmetric,
                                cordes_blocks **result);

void cordes_blocks_free(cordes_blocks *A);

/* Restrict products to the first n block rows, which become the active ones. */
int cordes_blocks_set_active_rows(cordes_context *ctx, cordes_blocks *A,
                                  int64_t n);

/* The number of columns in the panel of a kind. */
int64_t cordes_blocks_panel_width(const cordes_blocks *A, int64_t kind);

static inline int64_t cordes_blocks_height(const cordes_blocks *A, int64_t row)
{
    return A->row_offset[row + 1] - A->row_offset[row];
}

/* Copy block t of a row into M. */
void cordes_blocks_get(const cordes_blocks *A, int64_t row, int64_t t,
                       double *M, int64_t ld);

/* The diagonal, in the active rows, of a square matrix whose rows start with
 * their diagonal blocks. */
void cordes_blocks_diagonal(const cordes_blocks *A, double *diagonal);

/* y = z + alpha A x.  z is NULL for zero, and may be y. */
void cordes_blocks_apply(const cordes_blocks *A, double alpha, const double *x,
                         const double *z, double *y);

/* r = b - A x in one block row.  b is a whole vector, and r has that row's
 * entries alone. */
void cordes_blocks_row_residual(const cordes_blocks *A, int64_t row,
                                const double *b, const double *x, double *r);

cordes_operator cordes_blocks_operator(const cordes_blocks *A);

/* T = A'.  If A is linked, T borrows its values. */
int cordes_blocks_transpose(cordes_context *ctx, const cordes_blocks *A,
                            cordes_blocks **result);

/* All entries of A or, if index is not NULL, of the principal submatrix on n
 * ascending block indices. */
int cordes_blocks_to_sparse(cordes_context *ctx, const cordes_blocks *A,
                            int64_t n, const int64_t *index,
                            cordes_sparse **result);

#endif
