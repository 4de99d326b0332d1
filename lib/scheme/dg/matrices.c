/* Assembly of A and B_0: one kind of block row at a time if the rows share
 * their values, and face by face if they are linked. */
#include "scheme/dg/form.h"

#include "base/intern.h"
#include "base/threads.h"
#include "fe/cell_table.h"
#include "linalg/vector.h"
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

/* Nothing reads the rows of outer ghosts. */
static int64_t rows_needed(const cordes_space *space)
{
    return space->local_mesh ? space->local_mesh->nnear : space->nelem;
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
    if (element >= rows_needed(space))
        return 1;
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

/* The block columns of each row, and its kind unless `kind` is NULL. */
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
        if (kind)
            CORDES_TRY(cordes_intern_add(ctx, &kinds, key, 2 * list.count + 1,
                                         &kind[e]));
    }
    *nkind = kinds.count;
done:
    cordes_intern_clear(&kinds);
    free(list.item);
    free(key);
    return status;
}

/* One thread's arguments and workspace. */
typedef struct {
    cordes_context *ctx;
    const cordes_form *form;
    cordes_which_form which;
    cordes_blocks *A;
    element_faces list;
    cordes_trace trace;
    cordes_cell_table cell;
    double *row, *work;
    int64_t row_capacity, work_capacity;
} assembler;

static void clear_assembler(assembler *a)
{
    cordes_trace_clear(&a->trace);
    cordes_cell_table_clear(&a->cell);
    free(a->list.item);
    free(a->row);
    free(a->work);
}

/* Add the cell term to a diagonal block that has its face terms, and make it
 * symmetric. */
static int finish_diagonal(assembler *a, int64_t element, double *block)
{
    const int64_t m = cordes_blocks_height(a->A, element);
    const cordes_basis *basis = cordes_space_basis(a->form->space, element);

    /* A Laplacian's total degree is lower by two, and so may its rule's be. */
    const bool lower =
        a->form->lambda == 0 && !basis->partial && basis->degree > 1;
    if (cordes_cell_table_load(a->ctx, a->form->space, element, lower ? -2 : 0,
                               a->form->lambda, &a->cell) ||
        CORDES_RESERVE(a->ctx, a->work, a->work_capacity, m * a->cell.rule.n))
        return CORDES_ERROR_MEMORY;
    cordes_cell_table_stiffness(&a->cell, a->work, block);
    for (int64_t j = 0; j < m; j++)
        for (int64_t i = 0; i < j; i++)
            block[i + j * m] = block[j + i * m] =
                (block[i + j * m] + block[j + i * m]) / 2;
    return CORDES_OK;
}

static int assemble_row(cordes_context *ctx, assembler *a, int64_t kind)
{
    int status;
    const cordes_blocks *A = a->A;
    const int64_t element = A->representative[kind];
    const int64_t *width = A->width.item + A->width.start[kind];
    const int64_t m = width[0], k = cordes_blocks_panel_width(A, kind);
    CORDES_NEED(list_faces(ctx, a->form, element, &a->list));
    CORDES_TRY(CORDES_RESERVE(ctx, a->row, a->row_capacity, m * k));
    memset(a->row, 0, (size_t)(m * k) * sizeof *a->row);
    for (int64_t i = 0; i < a->list.count; i++) {
        const element_face *c = &a->list.item[i];
        double *block = a->row;
        for (int64_t t = 0; t < c->slot; t++)
            block += m * width[t];
        CORDES_TRY(cordes_trace_load(ctx, a->form, c->kind, &a->trace));
        for (int s = 0; s < a->trace.nside; s++)
            CORDES_TRY(cordes_trace_add_block(ctx, &a->trace, a->which, c->side,
                                              s,
                                              s == c->side ? a->row : block));
    }
    CORDES_TRY(finish_diagonal(a, element, a->row));
    status = cordes_panel_create(ctx, m, k, a->row, m, &A->panel[kind]);
done:
    return status;
}

static void assemble_shared(assembler a)
{
    CORDES_OMP(for schedule(dynamic))
    for (int64_t k = 0; k < a.A->nkind; k++)
        if (cordes_go_on(a.ctx, "assembly", k, a.A->nkind))
            assemble_row(a.ctx, &a, k);
    clear_assembler(&a);
}

/* The storage of a block of a linked matrix, or NULL if there is none, or if
 * that of its transpose serves. */
static double *stored_block(const cordes_blocks *A, int64_t row, int64_t col)
{
    const int64_t t = cordes_lists_find(&A->col, row, col);
    const cordes_link *link = t < 0 ? NULL : A->link + A->first_link[row] + t;
    return link && !link->transposed ? link->block : NULL;
}

static void add_faces(void *data, int64_t n, const int64_t *face)
{
    assembler *a = data;
    const cordes_form *form = a->form;
    const cordes_lists *all = &form->faces.items;
    cordes_progress(a->ctx, "assembly of faces", face - all->item,
                    all->start[all->count]);
    for (; n-- > 0 && !cordes_status(a->ctx); face++) {
        if (!cordes_face_touches(form->space, *face, rows_needed(form->space)))
            continue;
        if (cordes_trace_load(a->ctx, form, form->kind[*face], &a->trace))
            return;
        for (int test = 0; test < a->trace.nside; test++)
            for (int trial = 0; trial < a->trace.nside; trial++) {
                double *block = stored_block(
                    a->A, cordes_face_element(form->space, *face, test),
                    cordes_face_element(form->space, *face, trial));
                if (block)
                    cordes_trace_add_block(a->ctx, &a->trace, a->which, test,
                                           trial, block);
            }
    }
}

static void clear_row(const cordes_blocks *A, int64_t row)
{
    const cordes_link *link = A->link + A->first_link[row];
    for (int64_t t = 0; t < cordes_lists_length(&A->col, row); t++, link++)
        if (!link->transposed)
            memset(link->block, 0,
                   (size_t)(link->m * link->k) * sizeof(double));
}

static void assemble_linked(assembler a)
{
    CORDES_OMP(for schedule(static))
    for (int64_t k = 0; k < a.A->nrow; k++)
        clear_row(a.A, a.A->order[k]);
    for (int64_t colour = 0; colour < a.form->faces.ncolour; colour++)
        cordes_batches_run(&a.form->faces, colour, add_faces, &a);
    CORDES_OMP(for schedule(dynamic, 1 + a.A->nrow / 64))
    for (int64_t k = 0; k < a.A->nrow; k++) {
        const int64_t e = a.A->order[k];
        if (e < rows_needed(a.form->space) &&
            cordes_go_on(a.ctx, "assembly of cells", k, a.A->nrow))
            finish_diagonal(&a, e, stored_block(a.A, e, e));
    }
    clear_assembler(&a);
}

int cordes_form_matrix(cordes_context *ctx, const cordes_form *form,
                       cordes_which_form which, cordes_blocks **result)
{
    int status;
    const cordes_space *space = form->space;
    const int64_t n = space->nelem;
    cordes_blocks *A = NULL;
    cordes_lists col = {0};
    int64_t nkind, *kind = CORDES_NEW(ctx, int64_t, n);
    bool linked = space->reduced || cordes_blocks_should_link(n, space->nkind);
    *result = NULL;
    CORDES_NEED(kind);
    CORDES_TRY(find_pattern(ctx, form, &col, linked ? NULL : kind, &nkind));
    linked |= cordes_blocks_should_link(n, nkind);
    CORDES_TRY(linked
                   ? cordes_blocks_create_linked(ctx, space->offset, n,
                                                 space->offset, &col,
                                                 space->place, n, true, &A)
                   : cordes_blocks_create(ctx, space->offset, n, space->offset,
                                          &col, kind, nkind, &A));
    const assembler start = {.ctx = ctx, .form = form, .which = which, .A = A};
    CORDES_OMP(parallel if (A->nkind > 1))
    (linked ? assemble_linked : assemble_shared)(start);
    CORDES_TRY(cordes_status(ctx));
    if (space->local_mesh)
        CORDES_TRY(cordes_blocks_set_active_rows(ctx, A, space->nown));
    *result = A;
    A = NULL;
done:
    cordes_blocks_free(A);
    cordes_lists_clear(&col);
    free(kind);
    return status;
}

/* block += the residual's terms on a curved face, less those of b_0. */
static int add_curve_terms(assembler *a, int64_t face, int64_t m, double *block)
{
    int status;
    CORDES_TRY(
        cordes_trace_load(a->ctx, a->form, a->form->kind[face], &a->trace));
    for (int residual = 0; residual < 2; residual++) {
        cordes_axpby(m * m, -1, block, 0, block);
        CORDES_TRY(cordes_trace_add_block(
            a->ctx, &a->trace, residual ? CORDES_FORM_RESIDUAL : CORDES_FORM_B0,
            0, 0, block));
    }
done:
    return status;
}

int cordes_form_curve_terms(cordes_context *ctx, const cordes_form *form,
                            cordes_blocks **result)
{
    int status;
    const cordes_space *space = form->space;
    const int64_t n = space->nelem, nface = space->mesh->nface;
    assembler a = {.ctx = ctx, .form = form};
    cordes_lists col = {0};
    *result = NULL;
    if (!form->curve_offset)
        return CORDES_OK;
    CORDES_TRY(cordes_lists_create(ctx, n, n, &col));
    for (int64_t f = 0; f < nface; f++)
        if (cordes_face_is_curved(form, f))
            col.start[1 + cordes_face_element(space, f, 0)] = 1;
    for (int64_t e = 0; e < n; e++) {
        col.item[col.start[e]] = e;
        col.start[e + 1] += col.start[e];
    }
    CORDES_TRY(cordes_blocks_create_linked(ctx, space->offset, n, space->offset,
                                           &col, space->place, n, false, &a.A));
    CORDES_TRY(cordes_blocks_set_active_rows(ctx, a.A, space->nown));
    for (int64_t e = 0; e < n; e++)
        clear_row(a.A, e);
    for (int64_t f = 0; f < nface; f++) {
        const int64_t e = cordes_face_element(space, f, 0);
        if (cordes_face_is_curved(form, f))
            CORDES_TRY(add_curve_terms(&a, f, cordes_blocks_height(a.A, e),
                                       stored_block(a.A, e, e)));
    }
    *result = a.A;
    a.A = NULL;
done:
    cordes_blocks_free(a.A);
    clear_assembler(&a);
    cordes_lists_clear(&col);
    return status;
}
