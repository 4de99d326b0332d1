/* The choice of the next coarser space in a multilevel method. */
#include "multigrid/coarsening.h"

#include "fe/transfer.h"
#include "mesh/hierarchy.h"

/* A level with at most COARSEST unknowns is solved directly.  So is one of
 * cells with up to DIRECT_2D or DIRECT_3D, if it has no coarser mesh of at most
 * two thirds of its cells: more levels would not pay. */
enum { COARSEST = 700, DIRECT_2D = 6000, DIRECT_3D = 3000 };

bool cordes_coarse_space_is_wanted(const cordes_space *fine)
{
    return fine->all_dofs > COARSEST && fine->all_elements > 1 << fine->dim;
}

/* The description of a coarser space, on a new mesh or on the fine one. */
typedef struct {
    cordes_mesh *mesh;
    /* The number of coarse elements (0 for no coarse space), and each fine
     * element's parent. */
    int64_t count, *parent;
    int *degree;
} plan;

/* The elements in an agglomerate.  With fewer than 2^d, the iteration count
 * does not grow with the number of levels. */
static int64_t agglomerate_size(const cordes_space *fine, bool lean)
{
    if (fine->dim == 3)
        return lean ? 8 : 6;
    if (fine->reduced)
        return lean ? 4 : 3;
    return lean ? 24 : 12;
}

/* In 2D the first agglomerates are large, and two degrees higher than their
 * cells.  For its size, such a space holds the smooth functions far better. */
static int agglomerate(cordes_context *ctx, const cordes_space *fine, bool lean,
                       plan *next)
{
    const int raise = fine->dim == 2 && !fine->reduced ? 2 : 0;
    const int status = cordes_mesh_cluster(
        ctx, fine->mesh, fine->owner, fine->nelem, agglomerate_size(fine, lean),
        next->parent, &next->count);
    if (status || 3 * next->count > 2 * fine->nelem) {
        next->count = 0;
        return status;
    }
    cordes_lowest_degrees(fine, next->parent, next->count, next->degree);
    for (int64_t c = 0; c < next->count; c++)
        next->degree[c] =
            CORDES_MIN(next->degree[c] + raise, CORDES_DEGREE_MAX);
    return CORDES_OK;
}

static void lower_degrees(const cordes_space *fine, plan *next)
{
    const int lower =
        CORDES_MIN(fine->max_degree - 1, (2 * fine->max_degree + 2) / 3);
    next->count = fine->nelem;
    for (int64_t e = 0; e < fine->nelem; e++) {
        next->parent[e] = e;
        next->degree[e] =
            CORDES_MIN(lower, cordes_space_basis(fine, e)->degree);
    }
}

/* Prefer a coarser mesh (h-coarsening).  Without one, agglomerate; or, unless
 * the levels are to be lean, lower the degree (p-coarsening) if the space of
 * degree 2 is small enough to factorise. */
static int choose(cordes_context *ctx, const cordes_space *fine, bool lean,
                  plan *next)
{
    int status;
    const int64_t direct = fine->dim == 2 ? DIRECT_2D : DIRECT_3D;
    if (fine->reduced)
        return agglomerate(ctx, fine, lean, next);
    CORDES_TRY(cordes_mesh_coarsen(ctx, fine->mesh, &next->mesh, next->parent));
    if (fine->ndof <= direct &&
        (!next->mesh || 3 * next->mesh->ncell > 2 * fine->nelem))
        return status;
    if (next->mesh) {
        next->count = next->mesh->ncell;
        cordes_lowest_degrees(fine, next->parent, next->count, next->degree);
    } else if (lean || fine->nelem * cordes_family_size(fine->dim, 2, false) >
                           5 * direct) {
        status = agglomerate(ctx, fine, lean, next);
    } else if (fine->max_degree > 2) {
        lower_degrees(fine, next);
    }
done:
    return status;
}

static int mark_changes(cordes_context *ctx, const cordes_space *fine,
                        cordes_coarse_space *next)
{
    int64_t *children = CORDES_ZEROS(ctx, int64_t, next->space->nelem);
    next->changed = CORDES_NEW(ctx, bool, fine->nelem);
    if (children && next->changed) {
        for (int64_t e = 0; e < fine->nelem; e++)
            children[next->parent[e]]++;
        for (int64_t e = 0; e < fine->nelem; e++)
            next->changed[e] =
                children[next->parent[e]] > 1 ||
                cordes_space_basis(next->space, next->parent[e])->size <
                    cordes_space_basis(fine, e)->size;
    }
    free(children);
    return cordes_status(ctx);
}

int cordes_coarse_space_choose(cordes_context *ctx, const cordes_space *fine,
                               bool lean, cordes_coarse_space *next)
{
    int status;
    plan chosen = {NULL, 0, CORDES_NEW(ctx, int64_t, fine->nelem),
                   CORDES_NEW(ctx, int, fine->nelem)};
    *next = (cordes_coarse_space){.parent = chosen.parent};
    CORDES_NEED(chosen.parent && chosen.degree);
    status = choose(ctx, fine, lean, &chosen);
    next->mesh = chosen.mesh;
    if (status || chosen.count == 0)
        goto done;
    CORDES_TRY(cordes_subspace_create(
        ctx, fine, chosen.mesh, chosen.parent, chosen.count, chosen.degree,
        !chosen.mesh && chosen.count < fine->nelem, &next->space));
    status = mark_changes(ctx, fine, next);
done:
    if (status || !next->space)
        cordes_coarse_space_clear(next);
    free(chosen.degree);
    return status;
}

void cordes_coarse_space_clear(cordes_coarse_space *next)
{
    cordes_space_free(next->space);
    cordes_mesh_free(next->mesh);
    cordes_local_mesh_free(next->local_mesh);
    free(next->parent);
    free(next->changed);
    *next = (cordes_coarse_space){0};
}
