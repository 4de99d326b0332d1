/* A domain that is given by a mesh. */
#include "scheme/monotone/domain_private.h"

#include "mesh/groups.h"

#include <stdio.h>
#include <string.h>

/* The point in three dimensions. */
typedef struct {
    double x[3];
} position;

static position position_of(const cordes_domain *domain,
                            const cordes_point *point)
{
    return (position){
        {point->x[0], point->x[1], domain->dim == 3 ? point->x[2] : 0}};
}

/* The box is the mesh's, which the ranges must not cut. */
static int set_box(cordes_context *ctx, cordes_domain *domain)
{
    const cordes_problem *problem = domain->problem;
    const cordes_polytope *polytope = domain->polytope;
    for (int k = 0; k < domain->dim; k++) {
        const cordes_state *state = cordes_problem_state(problem, k);
        double *end = domain->box.end[k];
        end[0] = polytope->box.low[k];
        end[1] = polytope->box.high[k];
        domain->box.periodic[k] = state->periodic;
        domain->rounding[k] = polytope->tolerance;
        for (int j = 0; j < 2 && state->has_range; j++) {
            const double room = (j ? 1 : -1) * (state->end[j] - end[j]);
            if (room < -polytope->tolerance ||
                (room <= polytope->tolerance && state->open[j]) ||
                (room > polytope->tolerance && state->periodic))
                return CORDES_FAIL(
                    ctx, CORDES_ERROR_INPUT,
                    "%s:%d: the range of %s does not fit the mesh, which "
                    "covers [%.15g, %.15g]: with a mesh, leave the range out",
                    problem->name, state->line, state->name, end[0], end[1]);
        }
    }
    return CORDES_OK;
}

/* The side of the box in which a face lies, if any. */
static int surface_of(const cordes_domain *domain,
                      const cordes_face_planes *face)
{
    for (int surface = 0; surface < 2 * domain->dim; surface++) {
        const double end = domain->box.end[surface / 2][surface % 2];
        int near = 0;
        for (int i = 0; i < face->nvertex; i++)
            near += fabs(face->x[i][surface / 2] - end) <=
                    domain->polytope->tolerance;
        if (near == face->nvertex)
            return surface;
    }
    return CORDES_SURFACE_OTHER;
}

static int fail_group(cordes_context *ctx, const cordes_domain *domain,
                      const cordes_boundary_line *line,
                      const cordes_groups *groups, const cordes_lists *faces)
{
    char known[400] = "";
    for (int k = 0; groups && k < groups->count; k++) {
        const size_t used = strlen(known);
        if (cordes_lists_length(faces, k) > 0)
            snprintf(known + used, sizeof known - used, "%s\"%s\"",
                     used ? ", " : "", cordes_group_label(groups, k).text);
    }
    return CORDES_FAIL(
        ctx, CORDES_ERROR_INPUT,
        "%s:%d: the mesh has no physical group \"%s\" on its boundary: %s%s",
        domain->problem->name, line->line, line->name,
        *known ? "its groups are "
        : domain->dim == 2
            ? "it has none, so define a Physical Curve in Gmsh"
            : "it has none, so define a Physical Surface in Gmsh",
        known);
}

/* Set line_of[f] to the last line that names a group of the mesh's face f. */
static int match_groups(cordes_context *ctx, const cordes_domain *domain,
                        const cordes_mesh *mesh, int *line_of)
{
    const cordes_groups *groups = mesh->groups;
    cordes_lists faces = {0};
    int status;
    for (int64_t f = 0; f < mesh->nface; f++)
        line_of[f] = -1;
    CORDES_TRY(cordes_groups_faces(ctx, mesh, &faces));
    for (int k = 0; k < domain->nline; k++) {
        const cordes_boundary_line *line =
            cordes_problem_boundary_line(domain->problem, k);
        int64_t count = 0;
        if (line->place != CORDES_PLACE_GROUP)
            continue;
        for (int j = 0; groups && j < groups->count; j++) {
            if (!cordes_group_is(groups, j, line->name))
                continue;
            for (int64_t i = faces.start[j]; i < faces.start[j + 1]; i++)
                line_of[faces.item[i]] = k;
            count += cordes_lists_length(&faces, j);
        }
        if (count == 0)
            CORDES_TRY(fail_group(ctx, domain, line, groups, &faces));
    }
done:
    cordes_lists_clear(&faces);
    return status;
}

/* A line for a state's end must find faces there, or it would be lost. */
static int check_sides(cordes_context *ctx, const cordes_domain *domain,
                       const bool *has_faces)
{
    const cordes_problem *problem = domain->problem;
    for (int k = 0; k < domain->nline; k++) {
        const cordes_boundary_line *line =
            cordes_problem_boundary_line(problem, k);
        if (line->place != CORDES_PLACE_STATE)
            continue;
        const cordes_state *state = cordes_problem_state(problem, line->state);
        bool found = false;
        for (int end = 0; end < 2; end++)
            found |=
                line->end != !end && has_faces[2 * line->state + end] &&
                (line->end < 0 || !state->has_range ||
                 fabs(state->end[end] - domain->box.end[line->state][end]) <=
                     domain->polytope->tolerance);
        if (!found)
            return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "%s:%d: the mesh has no flat side at that end "
                               "of %s: name the place by `where`, or by a "
                               "physical group",
                               problem->name, line->line, state->name);
    }
    return CORDES_OK;
}

/* The faces at the ends of a periodic state are no boundary, provided that each
 * lies opposite others. */
static int join_ends(cordes_context *ctx, cordes_domain *domain)
{
    cordes_polytope *polytope = domain->polytope;
    cordes_polytope_search search = {0};
    int status;
    CORDES_TRY(cordes_polytope_search_init(ctx, polytope, &search));
    for (int64_t f = 0; f < polytope->nface; f++) {
        cordes_polytope_face *face = &polytope->face[f];
        const int surface = surface_of(domain, &face->planes);
        const int axis = surface / 2;
        if (surface == CORDES_SURFACE_OTHER || !domain->box.periodic[axis])
            continue;
        face->is_joined = true;
        for (int i = 0; i < face->planes.nvertex; i++) {
            double x[3];
            memcpy(x, face->planes.x[i], sizeof x);
            x[axis] = domain->box.end[axis][!(surface % 2)];
            if (!cordes_polytope_faces_at(polytope, x, &search))
                CORDES_TRY(CORDES_FAIL(
                    ctx, CORDES_ERROR_INPUT,
                    "%s: %s is periodic, but the mesh's two ends do not match: "
                    "it does not reach %s",
                    domain->problem->name,
                    cordes_problem_state(domain->problem, axis)->name,
                    cordes_point_name(domain->dim, x, 0).text));
        }
    }
done:
    cordes_polytope_search_clear(&search);
    return status;
}

int cordes_meshed_prepare(cordes_context *ctx, cordes_domain *domain,
                          const cordes_mesh *mesh)
{
    const char *name = domain->problem->name;
    if (mesh->dim != domain->dim)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s has %d continuous state%s, but the mesh has %d "
                           "dimensions: with a mesh, the states are its "
                           "coordinates",
                           name, domain->dim, domain->dim == 1 ? "" : "s",
                           mesh->dim);
    if (domain->is_implicit)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s has a `domain`, and a mesh gives another: leave "
                           "out one of the two",
                           name);
    bool has_faces[CORDES_SURFACES] = {0};
    int status, *line_of = CORDES_NEW(ctx, int, mesh->nface);
    CORDES_NEED(line_of);
    CORDES_TRY(cordes_polytope_create(ctx, mesh, &domain->polytope));
    CORDES_TRY(set_box(ctx, domain));
    CORDES_TRY(match_groups(ctx, domain, mesh, line_of));
    domain->face_line = CORDES_NEW(ctx, int, domain->polytope->nface);
    CORDES_NEED(domain->face_line);
    for (int64_t f = 0; f < domain->polytope->nface; f++) {
        const cordes_polytope_face *face = &domain->polytope->face[f];
        const int surface = surface_of(domain, &face->planes);
        const int line = cordes_conditions_line(domain, surface);
        domain->face_line[f] = CORDES_MAX(line, line_of[face->number]);
        has_faces[surface] = true;
    }
    domain->box.fills = !has_faces[CORDES_SURFACE_OTHER];
    CORDES_TRY(check_sides(ctx, domain, has_faces));
    CORDES_TRY(join_ends(ctx, domain));
    if (!domain->box.fills)
        CORDES_TRY(cordes_polytope_index_cells(ctx, domain->polytope));
done:
    free(line_of);
    return status;
}

void cordes_domain_add_walls(const cordes_domain *domain, int axis,
                             cordes_breaks *breaks)
{
    const cordes_polytope *polytope = domain->polytope;
    cordes_breaks all = *breaks;
    for (int64_t f = 0; polytope && f < polytope->nface; f++) {
        const cordes_face_planes *face = &polytope->face[f].planes;
        const double x = face->x[0][axis];
        int k = 0;
        if (fabs(face->normal[axis]) < 1 - 1e-14 ||
            surface_of(domain, face) != CORDES_SURFACE_OTHER)
            continue;
        while (k < all.count && all.at[k] < x - polytope->tolerance)
            k++;
        if (k < all.count && all.at[k] <= x + polytope->tolerance)
            continue;
        if (all.count == CORDES_BREAKS_MAX)
            return;
        memmove(all.at + k + 1, all.at + k,
                (size_t)(all.count++ - k) * sizeof x);
        all.at[k] = x;
    }
    *breaks = all;
}

/* Of the faces at x, the one with the last line, and of those the one that
 * faces most along the direction; or -1. */
static int64_t face_at(const cordes_domain *domain, const double x[3],
                       const double direction[3],
                       cordes_polytope_search *search)
{
    const cordes_polytope *polytope = domain->polytope;
    const int *line = domain->face_line;
    int64_t best = -1;
    double most = 0;
    for (int64_t i = cordes_polytope_faces_at(polytope, x, search); i-- > 0;) {
        const int64_t f = search->found[i];
        const cordes_polytope_face *face = &polytope->face[f];
        const double along = cordes_dot3(face->planes.normal, direction);
        if (!face->is_joined && (best < 0 || line[f] > line[best] ||
                                 (line[f] == line[best] && along > most))) {
            best = f;
            most = along;
        }
    }
    return best;
}

cordes_location cordes_meshed_locate(const cordes_domain *domain,
                                     const cordes_point *point,
                                     cordes_polytope_search *search)
{
    const position p = position_of(domain, point);
    const int64_t n = cordes_polytope_faces_at(domain->polytope, p.x, search);
    for (int64_t i = 0; i < n; i++)
        if (!domain->polytope->face[search->found[i]].is_joined)
            return CORDES_ON_BOUNDARY;
    return n > 0 || cordes_polytope_holds(domain->polytope, p.x, search)
               ? CORDES_INSIDE
               : CORDES_OUTSIDE;
}

int cordes_meshed_cross(const cordes_domain *domain, const cordes_point *from,
                        const cordes_point *to, double *part,
                        cordes_boundary_point *point,
                        cordes_boundary_shape *shape, cordes_domain_work *work)
{
    const position a = position_of(domain, from), b = position_of(domain, to);
    double direction[3];
    cordes_minus3(b.x, a.x, direction);
    int64_t f = face_at(domain, b.x, direction, &work->search);
    *part = 1;
    point->at = *to;
    if (f < 0) {
        f = cordes_polytope_exit(domain->polytope, a.x, b.x, &work->search,
                                 part);
        *part = fmax(*part, DBL_EPSILON);
        for (int k = 0; k < CORDES_MIN(domain->dim, 3); k++)
            point->at.x[k] = a.x[k] + *part * direction[k];
    }
    if (f < 0)
        return CORDES_FAIL(&work->ctx, CORDES_ERROR_USAGE,
                           "the segment from %s to %s does not leave the mesh",
                           cordes_domain_describe(domain, from).text,
                           cordes_domain_describe(domain, to).text);
    *shape = (cordes_boundary_shape){
        .at = point->at, .has_normal = true, .line = domain->face_line[f]};
    for (int k = 0; k < domain->dim; k++)
        shape->jet[1 + k] = domain->polytope->face[f].planes.normal[k];
    return CORDES_OK;
}

int cordes_meshed_side_line(const cordes_domain *domain, int surface,
                            const cordes_point *point,
                            cordes_polytope_search *search)
{
    const cordes_polytope *polytope = domain->polytope;
    const position p = position_of(domain, point);
    int line = -1;
    for (int64_t i = cordes_polytope_faces_at(polytope, p.x, search);
         i-- > 0;) {
        const int64_t f = search->found[i];
        if (surface_of(domain, &polytope->face[f].planes) == surface)
            line = CORDES_MAX(line, domain->face_line[f]);
    }
    return line;
}
