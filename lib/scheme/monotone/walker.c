/* The domain's own tasks for a block, with a workspace that lasts. */
#include "scheme/monotone/walker.h"

#include "scheme/monotone/domain_private.h"

#include <string.h>

enum { TRUSTED = 64 }; /* equal answers, after which a side is not asked */

struct cordes_walker {
    const cordes_domain *domain;
    cordes_domain_work work;
    bool varies; /* the condition may change along a side */
    struct {
        int count; /* negative once two answers have differed */
        cordes_boundary_point last;
    } side[2 * CORDES_DIM_MAX];
};

int cordes_walker_create(cordes_context *ctx, const cordes_domain *domain,
                         cordes_walker **result)
{
    cordes_walker *w = *result = CORDES_ZEROS(ctx, cordes_walker, 1);
    if (!w)
        return CORDES_ERROR_MEMORY;
    w->domain = domain;
    for (int k = 0; k < domain->nline; k++)
        w->varies |= cordes_problem_boundary_line(domain->problem, k)->place >=
                     CORDES_PLACE_WHERE;
    w->work.column =
        cordes_columns(ctx, CORDES_MAX(domain->ncolumn, CORDES_VARIABLE_MAX));
    if (w->work.column &&
        (!domain->polytope ||
         !cordes_polytope_search_init(ctx, domain->polytope, &w->work.search)))
        return CORDES_OK;
    cordes_walker_free(w);
    *result = NULL;
    return CORDES_ERROR_MEMORY;
}

void cordes_walker_free(cordes_walker *walker)
{
    if (!walker)
        return;
    cordes_polytope_search_clear(&walker->work.search);
    free(walker->work.column);
    free(walker);
}

bool cordes_walker_has_sides(const cordes_walker *walker)
{
    return walker->domain->box.fills || !walker->domain->polytope;
}

static int pass_on(cordes_context *ctx, const cordes_walker *w, int status)
{
    return status ? CORDES_FAIL(ctx, status, "%s", w->work.ctx.message)
                  : CORDES_OK;
}

/* A point that the `domain` excludes has no condition; the walls see to it. */
int cordes_walker_side(cordes_context *ctx, cordes_walker *w, int axis, int end,
                       cordes_boundary_point *point)
{
    const int surface = 2 * axis + end;
    const cordes_boundary_point *last = &w->side[surface].last;
    int *count = &w->side[surface].count;
    cordes_location location = CORDES_INSIDE;
    if (!w->domain->box.fills)
        cordes_walker_locate(w, 1, &point->at, &location);
    if (location != CORDES_INSIDE || *count >= TRUSTED) {
        point->kind =
            location == CORDES_INSIDE ? last->kind : CORDES_BOUNDARY_NATURAL;
        point->source = last->source;
        return CORDES_OK;
    }
    const int status = cordes_domain_side_block(
        w->domain, &(cordes_domain_query){.point = point, .surface = surface},
        0, 1, &w->work);
    const bool same = *count == 0 || (*count > 0 && last->kind == point->kind &&
                                      last->source == point->source);
    *count = same && !w->varies ? *count + 1 : -1;
    w->side[surface].last = *point;
    return pass_on(ctx, w, status);
}

void cordes_walker_forget(cordes_walker *walker)
{
    memset(walker->side, 0, sizeof walker->side);
}

int cordes_walker_value(cordes_context *ctx, cordes_walker *w,
                        const cordes_boundary_point *point, double t,
                        double *value)
{
    const cordes_domain *domain = w->domain;
    *value = 0;
    if (point->source >= 0 && point->source < domain->nline &&
        cordes_problem_boundary_line(domain->problem, point->source)->value ==
            CORDES_ZERO)
        return CORDES_OK;
    return pass_on(ctx, w,
                   cordes_domain_value_block(
                       domain, &(cordes_domain_valuation){point, t, value}, 0,
                       1, &w->work));
}

/* The points as the domain's tasks take them. */
static const cordes_point *into_box(const cordes_domain *domain, int n,
                                    const cordes_point *point,
                                    cordes_point *boxed)
{
    for (int i = 0; domain->is_implicit && i < n; i++) {
        boxed[i] = point[i];
        for (int a = 0; a < domain->dim; a++)
            boxed[i].x[a] = fmin(fmax(point[i].x[a], domain->box.end[a][0]),
                                 domain->box.end[a][1]);
    }
    return domain->is_implicit ? boxed : point;
}

void cordes_walker_locate(cordes_walker *w, int n, const cordes_point *point,
                          cordes_location *location)
{
    cordes_point boxed[CORDES_BLOCK];
    cordes_domain_query query = {.to = into_box(w->domain, n, point, boxed)};
    query.location = location;
    if (n > 0)
        cordes_domain_locate_block(w->domain, &query, 0, n, &w->work);
}

int cordes_walker_cross(cordes_context *ctx, cordes_walker *w, int n,
                        const cordes_point *from, const cordes_point *to,
                        double *part, cordes_boundary_point *point)
{
    cordes_point boxed[CORDES_BLOCK];
    cordes_domain_query query = {
        .from = from, .to = into_box(w->domain, n, to, boxed), .point = point};
    query.part = part;
    return n > 0 ? pass_on(ctx, w,
                           cordes_domain_crossing_block(w->domain, &query, 0, n,
                                                        &w->work))
                 : CORDES_OK;
}

/* The level set over the length of its gradient. */
static void implicit_walls(cordes_walker *w, int n,
                           const cordes_point *const *point, cordes_wall *wall)
{
    const cordes_domain *domain = w->domain;
    for (int i = 0; i < n; i++)
        cordes_domain_load(domain, point[i], i, w->work.column);
    cordes_column *jet = cordes_domain_run(&domain->jet, n, w->work.column);
    for (int i = 0; i < n; i++) {
        double square = 0;
        for (int a = 0; a < domain->dim; a++)
            square += jet[1 + a][i] * jet[1 + a][i];
        const double inverse = 1 / sqrt(square), distance = jet[0][i] * inverse;
        wall[i] = (cordes_wall){.distance = distance >= 0  ? distance
                                            : distance < 0 ? 0
                                                           : INFINITY};
        for (int a = 0; a < domain->dim && isfinite(distance); a++)
            wall[i].normal[a] = -jet[1 + a][i] * inverse;
    }
}

static cordes_wall meshed_wall(cordes_walker *w, const cordes_point *point,
                               double reach)
{
    const cordes_polytope *polytope = w->domain->polytope;
    const double x[3] = {point->x[0], point->x[1],
                         w->domain->dim == 3 ? point->x[2] : 0};
    const cordes_box box = cordes_box_widen(
        (cordes_box){{x[0], x[1], x[2]}, {x[0], x[1], x[2]}}, reach);
    cordes_wall wall = {.distance = INFINITY};
    for (int64_t k =
             cordes_tree_collect(&polytope->faces, &box, w->work.search.found);
         k-- > 0;) {
        const cordes_polytope_face *face =
            &polytope->face[w->work.search.found[k]];
        const double depth =
            -cordes_height(face->planes.normal, face->planes.x[0], x);
        if (face->is_joined || depth < 0 || depth >= reach)
            continue;
        const double distance = cordes_face_planes_distance(&face->planes, x);
        if (distance >= reach)
            continue;
        reach = distance;
        wall.distance = depth;
        memcpy(wall.normal, face->planes.normal, sizeof face->planes.normal);
    }
    return wall;
}

void cordes_walker_walls(cordes_walker *walker, int n,
                         const cordes_point *const *point, const double *reach,
                         cordes_wall *wall)
{
    if (walker->domain->is_implicit)
        implicit_walls(walker, n, point, wall);
    for (int i = 0; walker->domain->polytope && i < n; i++)
        wall[i] = meshed_wall(walker, point[i], reach[i]);
}
