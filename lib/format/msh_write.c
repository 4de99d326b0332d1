/* Writing MSH 4.1 in ASCII: one entity, and a block for each run of cells of
 * one type, which keeps their order. */
#include "format/msh.h"

#include "format/msh_scan.h"
#include "format/msh_types.h"

#include "mesh/geometry.h"

#include <inttypes.h>

/* Append a line of ni integers and then nx reals. */
static int put_line(cordes_context *ctx, const cordes_decimal *table, int ni,
                    const int64_t *integer, int nx, const double *x,
                    cordes_buffer *text)
{
    const int64_t needed =
        text->size + (int64_t)(ni + nx + 1) * 2 * CORDES_DECIMAL_SIZE;
    if (needed > text->capacity &&
        CORDES_RESERVE(ctx, text->data, text->capacity, needed))
        return CORDES_ERROR_MEMORY;
    char *p = text->data + text->size;
    for (int i = 0; i < ni + nx; i++) {
        p = i < ni ? cordes_decimal_put_integer((uint64_t)integer[i], p)
                   : cordes_decimal_put(table, x[i - ni], p);
        *p++ = i + 1 < ni + nx ? ' ' : '\n';
    }
    *p = '\0';
    text->size = p - text->data;
    return CORDES_OK;
}

static int put_integers(cordes_context *ctx, int n, const int64_t *integer,
                        cordes_buffer *text)
{
    return put_line(ctx, NULL, n, integer, 0, NULL, text);
}

static int put_history(cordes_context *ctx, const cordes_mesh *mesh,
                       cordes_buffer *text)
{
    int status;
    CORDES_TRY(cordes_buffer_printf(
        ctx, text, "$" CORDES_MSH_HISTORY "\n%d\n%" PRId64 "\n",
        CORDES_MSH_HISTORY_VERSION, mesh->ncell));
    for (int64_t k = 0, first = 0; k++ < mesh->ncell;)
        if (k == mesh->ncell || mesh->level[k] != mesh->level[first]) {
            CORDES_TRY(put_integers(
                ctx, 2, (int64_t[]){k - first, mesh->level[first]}, text));
            first = k;
        }
    CORDES_TRY(cordes_buffer_printf(ctx, text, "$End" CORDES_MSH_HISTORY "\n"));
done:
    return status;
}

static int put_nodes(cordes_context *ctx, const cordes_mesh *mesh,
                     cordes_buffer *text)
{
    const int64_t n = mesh->nvertex;
    const cordes_box box = cordes_box_around(mesh, n, NULL);
    const double entity[8] = {box.low[0],  box.low[1],  box.low[2],
                              box.high[0], box.high[1], box.high[2]};
    cordes_decimal table;
    int status;
    cordes_decimal_init(&table);
    CORDES_TRY(cordes_buffer_printf(ctx, text, "$Entities\n0 0 %d %d\n",
                                    mesh->dim == 2, mesh->dim == 3));
    CORDES_TRY(put_line(ctx, &table, 1, (int64_t[]){1}, 8, entity, text));
    CORDES_TRY(cordes_buffer_printf(ctx, text, "$EndEntities\n$Nodes\n"));
    CORDES_TRY(put_integers(ctx, 4, (int64_t[]){1, n, 1, n}, text));
    CORDES_TRY(put_integers(ctx, 4, (int64_t[]){mesh->dim, 1, 0, n}, text));
    for (int64_t tag = 1; tag <= n; tag++)
        CORDES_TRY(put_integers(ctx, 1, &tag, text));
    for (int64_t v = 0; v < n; v++)
        CORDES_TRY(put_line(ctx, &table, 0, NULL, 3, mesh->x[v], text));
    CORDES_TRY(cordes_buffer_printf(ctx, text, "$EndNodes\n"));
done:
    return status;
}

static int put_elements(cordes_context *ctx, const cordes_mesh *mesh,
                        cordes_buffer *text)
{
    const int64_t n = mesh->ncell;
    int64_t blocks = 1;
    int status;
    for (int64_t k = 1; k < n; k++)
        blocks += mesh->type[k] != mesh->type[k - 1];
    CORDES_TRY(cordes_buffer_printf(ctx, text, "$Elements\n"));
    CORDES_TRY(put_integers(ctx, 4, (int64_t[]){blocks, n, 1, n}, text));
    for (int64_t k = 0, end = 0; k < n;) {
        const int nvertex = cordes_cell_shape(mesh, k)->nvertex;
        while (end < n && mesh->type[end] == mesh->type[k])
            end++;
        int64_t line[9] = {mesh->dim, 1, cordes_msh_number_of(mesh->type[k]),
                           end - k};
        CORDES_TRY(put_integers(ctx, 4, line, text));
        for (; k < end; k++) {
            line[0] = k + 1;
            for (int i = 0; i < nvertex; i++)
                line[i + 1] = cordes_cell_vertices(mesh, k)[i] + 1;
            CORDES_TRY(put_integers(ctx, nvertex + 1, line, text));
        }
    }
    CORDES_TRY(cordes_buffer_printf(ctx, text, "$EndElements\n"));
done:
    return status;
}

int cordes_msh_write(cordes_context *ctx, const cordes_mesh *mesh,
                     cordes_buffer *text)
{
    int status;
    CORDES_TRY(cordes_buffer_printf(ctx, text,
                                    "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"));
    /* The elements come last, so that a truncated file is never a valid
     * mesh. */
    if (mesh->level)
        CORDES_TRY(put_history(ctx, mesh, text));
    if (mesh->pending)
        CORDES_TRY(cordes_buffer_printf(ctx, text,
                                        "$" CORDES_MSH_REFINE
                                        "\n%d\n$End" CORDES_MSH_REFINE "\n",
                                        mesh->pending));
    CORDES_TRY(put_nodes(ctx, mesh, text));
    CORDES_TRY(put_elements(ctx, mesh, text));
done:
    return status;
}
