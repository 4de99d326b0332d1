/* Assembly of A and S, one kind of block row at a time. */
#include "scheme/dg/form.h"

#include "base/intern.h"
#include "base/threads.h"
#include "fe/cell_loop.h"
#include "linalg/dense.h"
#include "scheme/dg/trace.h"

#include <string.h>

/* A face of an element, seen from that element. */
typedef struct {
    int64_t kind;
    int side;
    int64_t other; /* the neighbouring element, or -1 */
    int64_t slot;  /* index of the neighbour's block in the block row */
} element_face;

typedef struct {
    element_face *item;
    int64_t count, capacity;
} element_faces;

static bool precedes(const element_face *a, const element_face *b)
{
    return a->kind != b->kind ? a->kind < b->kind : a->side < b->side;
}

/* An element's faces, in an order that its translates share.  Returns the
 * number of blocks in its row, or 0 on failure. */
static int64_t list_faces(cordes_context *ctx, const cordes_form *form,
                          int64_t element, element_faces *list)
{
    const cordes_space *space = form->space;
    const cordes_lists *cells = &space->cells,
                       *faces = &space->mesh->cell_faces;
    list->count = 0;
    if (space->local_mesh && element >= space->local_mesh->nnear)
        return 1; /* nothing reads the rows of outer ghosts */
    for (int64_t c = cells->start[element]; c < cells->start[element + 1];
         c++) {
        const int64_t cell = cells->item[c];
        if (CORDES_RESERVE(ctx, list->item, list->capacity,
                           list->count + cordes_lists_length(faces, cell)))
            return 0;
        for (int64_t k = faces->start[cell]; k < faces->start[cell + 1]; k++) {
            const int64_t f = faces->item[k];
            const int side = space->mesh->face[f].cell[0] != cell;
            const element_face next = {form->kind[f], side,
                                       cordes_face_element(space, f, !side), 0};
            if (next.kind < 0)
                continue;
            int64_t i = list->count++;
            for (; i > 0 && precedes(&next, &list->item[i - 1]); i--)
                list->item[i] = list->item[i - 1];
            list->item[i] = next;
        }
    }
    int64_t nblock = 1;
    for (element_face *c = list->item; c < list->item + list->count; c++) {
        const element_face *same = list->item;
        while (same->other != c->other)
            same++;
        c->slot = c->other < 0 ? 0 : same < c ? same->slot : nblock++;
    }
    return nblock;
}

/* The block columns and the kind of each row. */
static int find_pattern(cordes_context *ctx, const cordes_form *form,
                        cordes_lists *col, int64_t *kind, int64_t *nkind)
{
    int status;
    const cordes_space *space = form->space;
    element_faces list = {0};
    cordes_intern kinds = {0};
    int64_t *key = NULL, key_capacity = 0;
    CORDES_TRY(cordes_lists_create(ctx, space->nelem,
                                   space->nelem + 2 * space->mesh->nface, col));
    for (int64_t e = 0; e < space->nelem; e++) {
        const int64_t nblock = list_faces(ctx, form, e, &list);
        CORDES_NEED(nblock);
        CORDES_TRY(CORDES_RESERVE(ctx, key, key_capacity, 2 * list.count + 1));
        int64_t *row = col->item + col->start[e];
        row[0] = e;
        for (int64_t i = 0; i < list.count; i++) {
            const element_face *c = &list.item[i];
            key[2 * i] = 2 * c->kind + c->side;
            key[2 * i + 1] = c->slot;
            if (c->slot)
                row[c->slot] = c->other;
        }
        col->start[e + 1] = col->start[e] + nblock;
        key[2 * list.count] = space->kind[e];
        CORDES_TRY(
            cordes_intern_add(ctx, &kinds, key, 2 * list.count + 1, &kind[e]));
    }
    *nkind = kinds.count;
done:
    cordes_intern_clear(&kinds);
    free(list.item);
    free(key);
    return status;
}

/* One thread's workspace. */
typedef struct {
    element_faces list;
    cordes_trace trace;
    cordes_cell_table cell;
    double *row, *flux;
    int64_t row_capacity, flux_capacity;
} workspace;

/* row += the terms of one face, for the test functions of c's side. */
static int add_face(cordes_context *ctx, const element_face *c,
                    cordes_which_form which, const int64_t *width,
                    workspace *work, double *row)
{
    const cordes_table *table = work->trace.side, *test = &table[c->side];
    const int64_t m = test->size, ld = test->ld;
    for (int s = 0; s < work->trace.nside; s++) {
        double *block = row;
        for (int64_t t = 0; s != c->side && t < c->slot; t++)
            block += m * width[t];
        if (CORDES_RESERVE(ctx, work->flux, work->flux_capacity,
                           ld * table[s].size))
            return CORDES_ERROR_MEMORY;
        cordes_trace_flux(&work->trace, which, c->side, table[s].size,
                          table[s].value, work->flux);
        cordes_gemm("TN", m, table[s].size, ld, s ? -1 : 1, test->value, ld,
                    work->flux, ld, 1, block, m);
    }
    return CORDES_OK;
}

/* matrix[0] is A, and matrix[1] is S or NULL. */
static int assemble_row(cordes_context *ctx, const cordes_form *form,
                        cordes_blocks *const matrix[2], int64_t kind,
                        workspace *work)
{
    int status;
    const cordes_blocks *A = matrix[0];
    const int64_t element = A->representative[kind];
    const int64_t *width = A->width.item + A->width.start[kind];
    const int64_t m = width[0], k = cordes_blocks_panel_width(A, kind);
    CORDES_NEED(list_faces(ctx, form, element, &work->list));
    CORDES_TRY(CORDES_RESERVE(ctx, work->row, work->row_capacity, 2 * m * k));
    memset(work->row, 0, (size_t)(2 * m * k) * sizeof *work->row);
    CORDES_TRY(cordes_cell_table_load(ctx, form->space, element, 0,
                                      form->lambda, &work->cell));
    CORDES_TRY(CORDES_RESERVE(ctx, work->flux, work->flux_capacity,
                              m * work->cell.rule.n));
    cordes_cell_table_stiffness(&work->cell, work->flux, work->row);
    for (int64_t i = 0; i < work->list.count; i++) {
        const element_face *c = &work->list.item[i];
        CORDES_TRY(cordes_trace_load(ctx, form, c->kind, &work->trace));
        for (int j = 0; j < 2; j++)
            if (matrix[j])
                CORDES_TRY(add_face(ctx, c, j ? CORDES_FORM_S : CORDES_FORM_A,
                                    width, work, work->row + j * m * k));
    }
    for (int j = 0; j < 2; j++)
        if (matrix[j])
            CORDES_TRY(cordes_panel_create(ctx, m, k, work->row + j * m * k, m,
                                           &matrix[j]->panel[kind]));
done:
    return status;
}

int cordes_form_matrices(cordes_context *ctx, const cordes_form *form,
                         cordes_blocks **A, cordes_blocks **S)
{
    int status;
    const cordes_space *space = form->space;
    cordes_blocks **const result[2] = {A, S}, *matrix[2] = {NULL, NULL};
    cordes_lists col = {0};
    int64_t nkind, *kind = CORDES_NEW(ctx, int64_t, space->nelem);
    CORDES_NEED(kind);
    CORDES_TRY(find_pattern(ctx, form, &col, kind, &nkind));
    for (int j = 0; j < (S ? 2 : 1); j++)
        CORDES_TRY(cordes_blocks_create(ctx, space->offset, space->nelem,
                                        space->offset, &col, kind, nkind,
                                        &matrix[j]));
    CORDES_OMP(parallel if (nkind > 1))
    {
        workspace work = {0};
        CORDES_OMP(for schedule(dynamic))
        for (int64_t k = 0; k < nkind; k++)
            if (!cordes_status(ctx))
                assemble_row(ctx, form, matrix, k, &work);
        cordes_trace_clear(&work.trace);
        cordes_cell_table_clear(&work.cell);
        free(work.list.item);
        free(work.row);
        free(work.flux);
    }
    status = cordes_status(ctx);
done:
    for (int j = 0; j < 2; j++) {
        if (status)
            cordes_blocks_free(matrix[j]);
        if (result[j])
            *result[j] = status ? NULL : matrix[j];
    }
    cordes_lists_clear(&col);
    free(kind);
    return status;
}
