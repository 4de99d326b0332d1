/* Writing MSH 4.1 in ASCII: one entity, and a block for each run of cells of
 * one type, which keeps their order.  The faces of physical groups come before
 * the cells, with an entity for each set of groups that a face is in. */
#include "format/msh.h"

#include "format/msh_scan.h"
#include "format/msh_types.h"

#include "base/intern.h"
#include "mesh/geometry.h"
#include "mesh/groups.h"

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

/* The faces that are in physical groups. */
typedef struct {
    cordes_lists faces;     /* of each group */
    cordes_intern entities; /* each a tuple of groups */
    /* List 2 e holds the segments or triangles of entity e, and list 2 e + 1
     * its quadrangles. */
    cordes_lists blocks;
} boundary;

static int sort_faces(cordes_context *ctx, const cordes_mesh *mesh, boundary *b)
{
    cordes_lists groups = {0}; /* of each face */
    int64_t *block = CORDES_NEW(ctx, int64_t, mesh->nface), entity, v[4];
    int status;
    CORDES_NEED(block);
    CORDES_TRY(cordes_groups_faces(ctx, mesh, &b->faces));
    CORDES_TRY(cordes_lists_transpose(ctx, &b->faces, mesh->nface, &groups));
    for (int64_t f = 0; f < mesh->nface; f++) {
        const int64_t n = cordes_lists_length(&groups, f);
        block[f] = -1;
        if (n == 0)
            continue;
        CORDES_TRY(cordes_intern_add(
            ctx, &b->entities, groups.item + groups.start[f], n, &entity));
        block[f] = 2 * entity + (cordes_face_vertices(mesh, f, v) == 4);
    }
    CORDES_TRY(cordes_lists_group(ctx, mesh->nface, block,
                                  2 * b->entities.count, &b->blocks));
done:
    free(block);
    cordes_lists_clear(&groups);
    return status;
}

static int put_names(cordes_context *ctx, const cordes_mesh *mesh,
                     const boundary *b, cordes_buffer *text)
{
    int64_t count = 0;
    int status;
    for (int64_t k = 0; k < b->faces.count; k++)
        count +=
            mesh->groups->group[k].name && cordes_lists_length(&b->faces, k);
    if (count == 0)
        return CORDES_OK;
    CORDES_TRY(cordes_buffer_printf(ctx, text, "$PhysicalNames\n%" PRId64 "\n",
                                    count));
    for (int64_t k = 0; k < b->faces.count; k++) {
        const cordes_group *group = &mesh->groups->group[k];
        if (group->name && cordes_lists_length(&b->faces, k))
            CORDES_TRY(cordes_buffer_printf(
                ctx, text, "%d %" PRId64 " \"%s\"\n", mesh->dim - 1,
                group->number, group->name));
    }
    CORDES_TRY(cordes_buffer_printf(ctx, text, "$EndPhysicalNames\n"));
done:
    return status;
}

/* Start an entity's line with its tag and its box. */
static int put_entity(cordes_context *ctx, const cordes_decimal *table,
                      int64_t tag, const cordes_box *box, cordes_buffer *text)
{
    const double x[6] = {box->low[0],  box->low[1],  box->low[2],
                         box->high[0], box->high[1], box->high[2]};
    const int status = put_line(ctx, table, 1, &tag, 6, x, text);
    if (!status)
        text->data[text->size - 1] = ' ';
    return status;
}

static cordes_box entity_box(const cordes_mesh *mesh, const boundary *b,
                             int64_t e)
{
    cordes_box box = cordes_box_around(mesh, 0, NULL);
    const int64_t *start = b->blocks.start;
    for (int64_t i = start[2 * e], v[4]; i < start[2 * e + 2]; i++)
        for (int j = cordes_face_vertices(mesh, b->blocks.item[i], v); j-- > 0;)
            cordes_box_add(&box, mesh->x[v[j]]);
    return box;
}

/* Once there is a physical group, Gmsh saves only the elements that are in one.
 * So the cells then get one too. */
static int put_entities(cordes_context *ctx, const cordes_decimal *table,
                        const cordes_mesh *mesh, const boundary *b,
                        cordes_buffer *text)
{
    const cordes_intern *entities = &b->entities;
    int64_t count[4] = {0};
    int status;
    count[mesh->dim - 1] = entities->count;
    count[mesh->dim] = 1;
    CORDES_TRY(cordes_buffer_printf(ctx, text, "$Entities\n"));
    CORDES_TRY(put_integers(ctx, 4, count, text));
    for (int64_t e = 0; e < entities->count; e++) {
        const cordes_box box = entity_box(mesh, b, e);
        const int64_t *start = entities->start + e;
        CORDES_TRY(put_entity(ctx, table, e + 1, &box, text));
        CORDES_TRY(
            cordes_buffer_printf(ctx, text, "%" PRId64, start[1] - start[0]));
        for (int64_t i = start[0]; i < start[1]; i++)
            CORDES_TRY(cordes_buffer_printf(
                ctx, text, " %" PRId64,
                mesh->groups->group[entities->key[i]].number));
        CORDES_TRY(cordes_buffer_printf(ctx, text, " 0\n"));
    }
    const cordes_box box = cordes_box_around(mesh, mesh->nvertex, NULL);
    CORDES_TRY(put_entity(ctx, table, 1, &box, text));
    CORDES_TRY(cordes_buffer_printf(ctx, text, "%s 0\n$EndEntities\n",
                                    entities->count ? "1 1" : "0"));
done:
    return status;
}

static int put_nodes(cordes_context *ctx, const cordes_decimal *table,
                     const cordes_mesh *mesh, cordes_buffer *text)
{
    const int64_t n = mesh->nvertex;
    int status;
    CORDES_TRY(cordes_buffer_printf(ctx, text, "$Nodes\n"));
    CORDES_TRY(put_integers(ctx, 4, (int64_t[]){1, n, 1, n}, text));
    CORDES_TRY(put_integers(ctx, 4, (int64_t[]){mesh->dim, 1, 0, n}, text));
    for (int64_t tag = 1; tag <= n; tag++)
        CORDES_TRY(put_integers(ctx, 1, &tag, text));
    for (int64_t v = 0; v < n; v++)
        CORDES_TRY(put_line(ctx, table, 0, NULL, 3, mesh->x[v], text));
    CORDES_TRY(cordes_buffer_printf(ctx, text, "$EndNodes\n"));
done:
    return status;
}

/* Their tags follow those of the cells. */
static int put_faces(cordes_context *ctx, const cordes_mesh *mesh,
                     const cordes_lists *blocks, cordes_buffer *text)
{
    int status = CORDES_OK;
    for (int64_t k = 0; k < blocks->count; k++) {
        const int type = mesh->dim == 2
                             ? CORDES_MSH_SEGMENT
                             : cordes_msh_number_of(k % 2 ? CORDES_QUADRILATERAL
                                                          : CORDES_TRIANGLE);
        int64_t line[5] = {mesh->dim - 1, k / 2 + 1, type,
                           cordes_lists_length(blocks, k)};
        if (line[3] > 0)
            CORDES_TRY(put_integers(ctx, 4, line, text));
        for (int64_t i = blocks->start[k]; i < blocks->start[k + 1]; i++) {
            const int n = cordes_face_vertices(mesh, blocks->item[i], line + 1);
            line[0] = mesh->ncell + i;
            for (int j = 0; j <= n; j++)
                line[j]++;
            CORDES_TRY(put_integers(ctx, n + 1, line, text));
        }
    }
done:
    return status;
}

static int put_elements(cordes_context *ctx, const cordes_mesh *mesh,
                        const cordes_lists *faces, cordes_buffer *text)
{
    const int64_t n = mesh->ncell;
    const int64_t total = n + (faces->count ? faces->start[faces->count] : 0);
    int64_t blocks = 1;
    int status;
    for (int64_t k = 0; k < faces->count; k++)
        blocks += cordes_lists_length(faces, k) > 0;
    for (int64_t k = 1; k < n; k++)
        blocks += mesh->type[k] != mesh->type[k - 1];
    CORDES_TRY(cordes_buffer_printf(ctx, text, "$Elements\n"));
    CORDES_TRY(
        put_integers(ctx, 4, (int64_t[]){blocks, total, 1, total}, text));
    CORDES_TRY(put_faces(ctx, mesh, faces, text));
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
    boundary b = {0};
    cordes_decimal table;
    int status;
    cordes_decimal_init(&table);
    if (mesh->groups)
        CORDES_TRY(sort_faces(ctx, mesh, &b));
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
    if (mesh->groups)
        CORDES_TRY(put_names(ctx, mesh, &b, text));
    CORDES_TRY(put_entities(ctx, &table, mesh, &b, text));
    CORDES_TRY(put_nodes(ctx, &table, mesh, text));
    CORDES_TRY(put_elements(ctx, mesh, &b.blocks, text));
done:
    cordes_lists_clear(&b.faces);
    cordes_intern_clear(&b.entities);
    cordes_lists_clear(&b.blocks);
    return status;
}
