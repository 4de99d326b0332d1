/* Extraction of some of a mesh's cells as a submesh. */
#include "mesh/local_mesh.h"

#include "mesh/build.h"

/* Copy the cells, and their vertices in order of first appearance. */
static int copy_cells(cordes_context *ctx, const cordes_mesh *mesh, int64_t n,
                      const int64_t *cell, cordes_mesh **result)
{
    int status;
    const cordes_lists *corners = &mesh->cell_vertices;
    int64_t nvertex = 0, ncorner = 0;
    /* Each vertex's new number plus 1, or 0. */
    int64_t *number = CORDES_ZEROS(ctx, int64_t, mesh->nvertex);
    CORDES_NEED(number);
    for (int64_t k = 0; k < n; k++)
        for (int64_t i = corners->start[cell[k]];
             i < corners->start[cell[k] + 1]; i++, ncorner++)
            if (!number[corners->item[i]])
                number[corners->item[i]] = ++nvertex;
    CORDES_TRY(
        cordes_draft_create(ctx, mesh->dim, nvertex, n, ncorner, result));
    for (int64_t k = 0; k < n; k++) {
        int64_t *v = cordes_draft_cell(*result, mesh->type[cell[k]],
                                       cordes_cell_vertices(mesh, cell[k]));
        for (int64_t i = 0; i < cordes_lists_length(corners, cell[k]); i++) {
            const double *x = mesh->x[v[i]];
            v[i] = number[v[i]] - 1;
            if (v[i] == (*result)->nvertex)
                cordes_draft_vertex(*result, x[0], x[1], x[2]);
        }
    }
done:
    free(number);
    return status;
}

/* number[] holds each cell's new number plus 1, or 0. */
static bool is_kept(const cordes_face *face, const int64_t *number,
                    int64_t nnear)
{
    const int64_t a = number[face->cell[0]];
    const int64_t b = face->cell[1] < 0 ? a : number[face->cell[1]];
    return a && b && CORDES_MIN(a, b) <= nnear;
}

static int copy_faces(cordes_context *ctx, const cordes_mesh *mesh,
                      const int64_t *cell, int64_t nnear, cordes_mesh *part)
{
    int status;
    const cordes_lists *faces = &mesh->cell_faces;
    int64_t total = 0, nface = 0;
    int64_t *number = CORDES_ZEROS(ctx, int64_t, mesh->ncell + mesh->nface);
    CORDES_NEED(number);
    int64_t *face_number = number + mesh->ncell;
    for (int64_t k = 0; k < part->ncell; k++)
        number[cell[k]] = k + 1;
    for (int64_t f = 0; f < mesh->nface; f++)
        if (is_kept(&mesh->face[f], number, nnear)) {
            face_number[f] = ++nface;
            total += mesh->face[f].cell[1] < 0 ? 1 : 2;
        }
    part->face = CORDES_NEW(ctx, cordes_face, nface);
    CORDES_NEED(part->face);
    for (int64_t f = 0; f < mesh->nface; f++)
        if (face_number[f]) {
            cordes_face *face = &part->face[part->nface++];
            *face = mesh->face[f];
            for (int s = 0; s < 2 && face->cell[s] >= 0; s++)
                face->cell[s] = number[face->cell[s]] - 1;
        }
    CORDES_TRY(cordes_lists_create(ctx, part->ncell, total, &part->cell_faces));
    for (int64_t k = 0, used = 0; k < part->ncell; k++) {
        for (int64_t i = faces->start[cell[k]]; i < faces->start[cell[k] + 1];
             i++)
            if (face_number[faces->item[i]])
                part->cell_faces.item[used++] = face_number[faces->item[i]] - 1;
        part->cell_faces.start[k + 1] = used;
    }
done:
    free(number);
    return status;
}

int cordes_mesh_extract(cordes_context *ctx, const cordes_mesh *mesh, int64_t n,
                        const int64_t *cell, int64_t nnear,
                        cordes_mesh **result)
{
    int status;
    cordes_mesh *part = NULL;
    *result = NULL;
    CORDES_TRY(copy_cells(ctx, mesh, n, cell, &part));
    CORDES_TRY(copy_faces(ctx, mesh, cell, nnear, part));
    part->is_submesh = true;
    if (mesh->level) {
        part->level = CORDES_NEW(ctx, uint8_t, n);
        CORDES_NEED(part->level);
        for (int64_t k = 0; k < n; k++)
            part->level[k] = mesh->level[cell[k]];
    }
    *result = part;
    part = NULL;
done:
    cordes_mesh_free(part);
    return status;
}
