/* Cutting and refining the pieces of a mesh.
 *
 * The ghosts of a refined piece lie within those of the piece before, so a rank
 * refines what it has and trims the result.  Cells keep their order within a
 * rank, and children their parent's rank. */
#include "mesh/piece.h"

#include "mesh/hierarchy.h"
#include "mesh/refine.h"

enum { ABSENT = -1, OWN, NEAR, OUTER, RUNS };

/* The elements of a mesh, with their places in the spread array, of which this
 * rank has first .. first + nown. */
typedef struct {
    const cordes_mesh *mesh;
    const int64_t *owner;
    int64_t nelem;
    const int64_t *index;
    int64_t first, nown;
} supply;

static int64_t element_of(const supply *from, int64_t cell)
{
    return from->owner ? from->owner[cell] : cell;
}

/* Set the run of each element. */
static int classify(cordes_context *ctx, const supply *from, const bool *extra,
                    int64_t *run)
{
    const cordes_mesh *mesh = from->mesh;
    cordes_lists stars;
    if (cordes_mesh_stars(ctx, mesh, &stars))
        return cordes_status(ctx);
    for (int64_t e = 0; e < from->nelem; e++) {
        const int64_t i = from->index[e] - from->first;
        run[e] = i >= 0 && i < from->nown ? OWN : ABSENT;
    }
    for (int64_t v = 0; v < stars.count; v++) {
        bool touched = false;
        for (int64_t k = stars.start[v]; k < stars.start[v + 1]; k++)
            touched |= run[element_of(from, stars.item[k])] == OWN;
        for (int64_t k = stars.start[v]; touched && k < stars.start[v + 1]; k++)
            if (run[element_of(from, stars.item[k])] != OWN)
                run[element_of(from, stars.item[k])] = NEAR;
    }
    for (const cordes_face *f = mesh->face; f < mesh->face + mesh->nface; f++)
        for (int s = 0; s < 2 && f->cell[1] >= 0; s++)
            if (run[element_of(from, f->cell[s])] == NEAR &&
                run[element_of(from, f->cell[!s])] == ABSENT)
                run[element_of(from, f->cell[!s])] = OUTER;
    /* A rank that owns nothing still has a mesh. */
    for (int64_t e = 0; e < from->nelem; e++)
        if (run[e] == ABSENT && ((extra && extra[e]) || e + from->nown == 0))
            run[e] = OUTER;
    cordes_lists_clear(&stars);
    return CORDES_OK;
}

/* Set the piece's mesh and owners.  `local` numbers its elements. */
static int take_cells(cordes_context *ctx, const supply *from,
                      const int64_t *local, int64_t count, cordes_piece *piece)
{
    int status;
    cordes_lists cells = {0};
    int64_t *label = CORDES_NEW(ctx, int64_t, from->mesh->ncell);
    CORDES_NEED(label);
    for (int64_t c = 0; c < from->mesh->ncell; c++)
        label[c] = local[element_of(from, c)];
    CORDES_TRY(
        cordes_lists_group(ctx, from->mesh->ncell, label, count, &cells));
    const int64_t n = cells.start[count];
    CORDES_TRY(cordes_mesh_extract(ctx, from->mesh, n, cells.item,
                                   cells.start[piece->nnear], &piece->mesh));
    if (from->owner) {
        piece->owner = CORDES_NEW(ctx, int64_t, n);
        CORDES_NEED(piece->owner);
        for (int64_t c = 0; c < n; c++)
            piece->owner[c] = label[cells.item[c]];
    }
done:
    cordes_lists_clear(&cells);
    free(label);
    return status;
}

static int take(cordes_context *ctx, const cordes_team *team,
                const supply *from, const bool *extra, cordes_piece **result)
{
    int status;
    cordes_lists runs = {0};
    int64_t *work = CORDES_NEW(ctx, int64_t, from->nelem);
    cordes_piece *piece = CORDES_ZEROS(ctx, cordes_piece, 1);
    *result = NULL;
    CORDES_NEED(work && piece);
    CORDES_TRY(classify(ctx, from, extra, work));
    CORDES_TRY(cordes_lists_group(ctx, from->nelem, work, RUNS, &runs));
    const int64_t count = runs.start[RUNS], nown = from->nown;
    piece->nnear = runs.start[OUTER];
    piece->source = runs.item;
    runs.item = NULL;
    for (int64_t e = 0; e < count; e++)
        work[piece->source[e]] = e;
    CORDES_TRY(take_cells(ctx, from, work, count, piece));
    for (int64_t e = nown; e < count; e++)
        work[e - nown] = from->index[piece->source[e]];
    CORDES_TRY(
        cordes_halo_create(ctx, team, nown, count - nown, work, &piece->halo));
    *result = piece;
    piece = NULL;
done:
    cordes_piece_free(piece);
    cordes_lists_clear(&runs);
    free(work);
    return status;
}

static int cut(cordes_context *ctx, const cordes_team *team, supply from,
               const int64_t *home, const bool *extra, cordes_piece **result)
{
    int status;
    cordes_lists ranks = {0};
    int64_t *index = CORDES_NEW(ctx, int64_t, from.nelem);
    *result = NULL;
    CORDES_NEED(index);
    CORDES_TRY(cordes_lists_group(ctx, from.nelem, home, team->size, &ranks));
    for (int64_t i = 0; i < from.nelem; i++)
        index[ranks.item[i]] = i;
    from.index = index;
    from.first = ranks.start[team->rank];
    from.nown = cordes_lists_length(&ranks, team->rank);
    status = take(ctx, team, &from, extra, result);
done:
    cordes_lists_clear(&ranks);
    free(index);
    return status;
}

int cordes_piece_cut(cordes_context *ctx, const cordes_piece *like,
                     const cordes_mesh *mesh, const int64_t *owner,
                     int64_t nelem, const int64_t *home, const bool *extra,
                     cordes_piece **result)
{
    const supply from = {.mesh = mesh, .owner = owner, .nelem = nelem};
    const int status = cut(ctx, like->halo->team, from, home, extra, result);
    if (!status)
        (*result)->whole = like->whole;
    return status;
}

static int trace_outline(cordes_context *ctx, cordes_whole *whole)
{
    const cordes_mesh *mesh = whole->mesh;
    int64_t n = 0, *cell = CORDES_NEW(ctx, int64_t, mesh->nface);
    if (!cell)
        return CORDES_ERROR_MEMORY;
    for (int64_t f = 0; f < mesh->nface; f++)
        if (mesh->face[f].cell[1] < 0)
            cell[n++] = mesh->face[f].cell[0];
    n = cordes_sort_distinct(n, cell);
    const int status =
        cordes_mesh_extract(ctx, mesh, n, cell, n, &whole->outline);
    free(cell);
    return status;
}

static void whole_free(cordes_whole *whole)
{
    if (!whole)
        return;
    cordes_mesh_free(whole->mesh);
    cordes_mesh_free(whole->outline);
    free(whole->home);
    free(whole);
}

int cordes_piece_create(cordes_context *ctx, const cordes_team *team,
                        cordes_mesh *mesh, cordes_piece **result)
{
    int status;
    const int64_t n = mesh->ncell;
    const supply from = {.mesh = mesh, .nelem = n};
    cordes_whole *whole = CORDES_NEW(ctx, cordes_whole, 1);
    *result = NULL;
    CORDES_NEED(whole);
    *whole = (cordes_whole){n, mesh, CORDES_ZEROS(ctx, int64_t, n), NULL};
    mesh = NULL;
    CORDES_NEED(whole->home);
    if (team->rank == 0 && team->size > 1)
        CORDES_TRY(cordes_mesh_divide(ctx, whole->mesh,
                                      CORDES_MIN(team->size, n), whole->home));
    CORDES_TRY(trace_outline(ctx, whole));
    CORDES_TRY(cordes_team_tell(ctx, team, (size_t)n * sizeof *whole->home,
                                whole->home));
    CORDES_TRY(cut(ctx, team, from, whole->home, NULL, result));
    (*result)->whole = whole;
    (*result)->first = true;
    whole = NULL;
done:
    cordes_mesh_free(mesh);
    whole_free(whole);
    return status;
}

/* Number the children of a piece's cells in the spread array. */
static int number_children(cordes_context *ctx, const cordes_halo *halo,
                           const int64_t *parent, supply *children,
                           int64_t *index)
{
    int status;
    int64_t total, *eldest = CORDES_NEW(ctx, int64_t, halo->count);
    CORDES_NEED(eldest);
    children->index = index;
    children->nown = cordes_lower_bound(parent, 0, children->nelem, halo->nown);
    CORDES_TRY(cordes_team_offset(ctx, halo->team, children->nown,
                                  &children->first, &total));
    for (int64_t c = children->nown - 1; c >= 0; c--)
        eldest[parent[c]] = children->first + c;
    CORDES_TRY(cordes_halo_update(ctx, halo, eldest));
    for (int64_t c = 0; c < children->nelem; c++)
        index[c] = eldest[parent[c]]++;
done:
    free(eldest);
    return status;
}

int cordes_piece_refine(cordes_context *ctx, cordes_piece **piece)
{
    int status;
    cordes_piece *coarse = *piece, *fine;
    cordes_mesh *mesh = NULL;
    int64_t *parent = NULL, *index = NULL;
    CORDES_TRY(cordes_mesh_refine(ctx, coarse->mesh, NULL, &mesh, &parent));
    supply from = {.mesh = mesh, .nelem = mesh->ncell};
    index = CORDES_NEW(ctx, int64_t, mesh->ncell);
    CORDES_NEED(index);
    CORDES_TRY(number_children(ctx, coarse->halo, parent, &from, index));
    CORDES_TRY(take(ctx, coarse->halo->team, &from, NULL, &fine));
    for (int64_t c = 0; c < fine->halo->count; c++)
        fine->source[c] = parent[fine->source[c]];
    fine->whole = coarse->whole;
    fine->below = coarse;
    *piece = fine;
done:
    cordes_mesh_free(mesh);
    free(parent);
    free(index);
    return status;
}

void cordes_piece_release_whole(const cordes_piece *piece)
{
    if (!piece)
        return;
    cordes_mesh_free(piece->whole->mesh);
    free(piece->whole->home);
    piece->whole->mesh = NULL;
    piece->whole->home = NULL;
}

void cordes_piece_free(cordes_piece *piece)
{
    while (piece) {
        cordes_piece *next = piece->below;
        if (piece->first)
            whole_free(piece->whole);
        cordes_halo_free(piece->halo);
        cordes_mesh_free(piece->mesh);
        free(piece->owner);
        free(piece->source);
        free(piece);
        piece = next;
    }
}

/* The cell of the whole mesh in which a cell lies. */
static int64_t root_of(const cordes_piece *piece, int64_t cell)
{
    for (; piece; piece = piece->below)
        cell = piece->source[cell];
    return cell;
}

/* The descendants of a cell of the whole mesh are on one rank, and together. */
int cordes_piece_places(cordes_context *ctx, const cordes_piece *piece,
                        const int64_t *offset, int64_t *start)
{
    const int64_t n = piece->whole->ncell, nown = piece->halo->nown;
    int64_t *next = CORDES_ZEROS(ctx, int64_t, n + 1);
    if (!next)
        return CORDES_ERROR_MEMORY;
    for (int64_t c = 0; c < nown; c++)
        next[root_of(piece, c) + 1] += offset ? offset[c + 1] - offset[c] : 1;
    const int status = cordes_team_reduce(ctx, piece->halo->team,
                                          CORDES_ADD_INTEGERS, n + 1, next);
    for (int64_t k = 0; k < n; k++)
        next[k + 1] += next[k];
    for (int64_t c = 0; c < nown; c++) {
        start[c] = next[root_of(piece, c)];
        next[root_of(piece, c)] += offset ? offset[c + 1] - offset[c] : 1;
    }
    free(next);
    return status;
}

int cordes_piece_order(cordes_context *ctx, const cordes_piece *piece,
                       int64_t n, cordes_order *order)
{
    *order = (cordes_order){NULL, n, n, NULL};
    if (!piece)
        return CORDES_OK;
    const cordes_halo *halo = piece->halo;
    *order = (cordes_order){halo->team, halo->nown, halo->total,
                            CORDES_NEW(ctx, int64_t, halo->nown)};
    return order->place ? cordes_piece_places(ctx, piece, NULL, order->place)
                        : CORDES_ERROR_MEMORY;
}
