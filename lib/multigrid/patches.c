/* Vertex patches. */
#include "multigrid/patches.h"

#include "base/threads.h"
#include "mesh/geometry.h"
#include "mesh/hierarchy.h"

/* Turn stars of cells into ascending lists of elements, in place. */
static void to_elements(const cordes_space *space, cordes_lists *stars)
{
    for (int64_t v = 0, from = 0, to = 0; v < stars->count; v++) {
        const int64_t end = stars->start[v + 1];
        for (int64_t k = from; k < end; k++)
            stars->item[k] = space->owner[stars->item[k]];
        cordes_sort(end - from, stars->item + from);
        for (; from < end; from++)
            if (to == stars->start[v] ||
                stars->item[to - 1] != stars->item[from])
                stars->item[to++] = stars->item[from];
        stars->start[v + 1] = to;
    }
}

/* Whether star w contains star v, and is larger or else comes first. */
static bool absorbs(const cordes_lists *stars, int64_t w, int64_t v)
{
    const int64_t spare =
        cordes_lists_length(stars, w) - cordes_lists_length(stars, v);
    if (spare < 0 || (spare == 0 && w >= v))
        return false;
    int64_t k = stars->start[v];
    for (int64_t j = stars->start[w]; j < stars->start[w + 1]; j++)
        if (stars->item[j] == stars->item[k] && ++k == stars->start[v + 1])
            return true;
    return false;
}

static bool is_needed(const cordes_lists *stars, const cordes_lists *corners,
                      const bool *wanted, int64_t v)
{
    bool any = false;
    for (int64_t k = stars->start[v]; k < stars->start[v + 1]; k++)
        any |= !wanted || wanted[stars->item[k]];
    if (!any)
        return false;
    const int64_t e = stars->item[stars->start[v]];
    for (int64_t k = corners->start[e]; k < corners->start[e + 1]; k++)
        if (absorbs(stars, corners->item[k], v))
            return false;
    return true;
}

/* Whether element a's centre comes after element b's in the direction that
 * cordes_generic_component measures. */
static bool is_beyond(const cordes_space *space, int64_t a, int64_t b)
{
    double d[3];
    cordes_minus3(cordes_space_origin(space, a), cordes_space_origin(space, b),
                  d);
    for (int i = 0; i < 3; i++)
        d[i] += cordes_space_basis(space, a)->centre[i] -
                cordes_space_basis(space, b)->centre[i];
    return cordes_generic_component(d) > 0;
}

static void sort_by_centre(const cordes_space *space, int64_t n,
                           int64_t *element)
{
    for (int64_t i = 1; i < n; i++) {
        const int64_t moved = element[i];
        int64_t j = i;
        for (; j > 0 && is_beyond(space, element[j - 1], moved); j--)
            element[j] = element[j - 1];
        element[j] = moved;
    }
}

int cordes_vertex_patches(cordes_context *ctx, const cordes_space *space,
                          const bool *wanted, cordes_lists *patches)
{
    int status;
    cordes_lists corners = {0};
    bool *needed = NULL;
    CORDES_TRY(cordes_mesh_stars(ctx, space->mesh, patches));
    const int64_t nvertex = patches->count;
    if (space->nelem < space->mesh->ncell)
        to_elements(space, patches);
    CORDES_TRY(cordes_lists_transpose(ctx, patches, space->nelem, &corners));
    needed = CORDES_NEW(ctx, bool, nvertex);
    CORDES_NEED(needed);
    CORDES_OMP(parallel for schedule(static) if (nvertex > 2000))
    for (int64_t v = 0; v < nvertex; v++)
        needed[v] = is_needed(patches, &corners, wanted, v);
    cordes_lists_select(patches, needed);
    CORDES_OMP(parallel for schedule(static) if (nvertex > 2000))
    for (int64_t i = 0; i < patches->count; i++)
        sort_by_centre(space, cordes_lists_length(patches, i),
                       patches->item + patches->start[i]);
done:
    if (status)
        cordes_lists_clear(patches);
    cordes_lists_clear(&corners);
    free(needed);
    return status;
}

int cordes_patches_reach(cordes_context *ctx, const cordes_lists *neighbours,
                         const cordes_lists *patches, cordes_lists *reach)
{
    int status;
    int64_t total = 0, *seen = CORDES_ZEROS(ctx, int64_t, neighbours->count);
    CORDES_NEED(seen);
    for (int64_t k = 0; k < patches->start[patches->count]; k++)
        total += cordes_lists_length(neighbours, patches->item[k]);
    CORDES_TRY(cordes_lists_create(ctx, patches->count, total, reach));
    for (int64_t i = 0, used = 0; i < patches->count; i++) {
        for (int64_t k = patches->start[i]; k < patches->start[i + 1]; k++)
            for (int64_t e = neighbours->start[patches->item[k]];
                 e < neighbours->start[patches->item[k] + 1]; e++)
                if (seen[neighbours->item[e]] <= i) {
                    seen[neighbours->item[e]] = i + 1;
                    reach->item[used++] = neighbours->item[e];
                }
        reach->start[i + 1] = used;
    }
done:
    free(seen);
    return status;
}

/* Count the new pairs of neighbours in a patch, and mark them as covered if
 * there are at least `least`. */
static int64_t cover(const cordes_lists *neighbours,
                     const cordes_lists *patches, int64_t patch, int64_t least,
                     bool *covered)
{
    int64_t fresh = 0;
    for (int pass = 0; pass < 1 + (fresh >= least); pass++)
        for (int64_t k = patches->start[patch]; k < patches->start[patch + 1];
             k++)
            for (int64_t e = neighbours->start[patches->item[k]];
                 e < neighbours->start[patches->item[k] + 1]; e++)
                if (!covered[e] && neighbours->item[e] >= patches->item[k] &&
                    cordes_lists_find(patches, patch, neighbours->item[e]) >=
                        0) {
                    fresh++;
                    covered[e] = pass;
                }
    return fresh;
}

/* Greedy: the patches that cover the most new pairs are taken first. */
int cordes_patches_thin(cordes_context *ctx, const cordes_lists *neighbours,
                        cordes_lists *patches, int64_t *round)
{
    enum { MOST = 8 };
    int status;
    bool *keep = CORDES_ZEROS(ctx, bool, patches->count);
    bool *covered =
        CORDES_ZEROS(ctx, bool, neighbours->start[neighbours->count]);
    int64_t *fresh = CORDES_NEW(ctx, int64_t, patches->count); /* at most */
    CORDES_NEED(keep && covered && fresh);
    for (int64_t least = MOST; least > 0; least = least * 3 / 4)
        for (int64_t i = 0; i < patches->count; i++)
            if (least == MOST || (!keep[i] && fresh[i] >= least)) {
                fresh[i] = cover(neighbours, patches, i, least, covered);
                keep[i] = fresh[i] >= least;
            }
    for (int64_t i = 0, used = 0; round && i < patches->count; i++)
        if (keep[i])
            round[used++] = round[i];
    cordes_lists_select(patches, keep);
done:
    free(fresh);
    free(keep);
    free(covered);
    return status;
}
