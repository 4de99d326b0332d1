/* What the DG scheme needs of a problem's language, domain and coefficients. */
#include "driver/served.h"

#include "driver/dg_spaces.h"
#include "mesh/geometry.h"
#include "problem/condition.h"
#include "problem/private.h"
#include "scheme/dg/diagnostics.h"
#include "scheme/monotone/grid.h"

#include <stdio.h>

/* About so many points of each side are tested, or of a mesh's boundary. */
enum { BOUNDARY_POINTS = 64 };

/* Beyond these the scheme's iterations slow down, and layers form: the Cordes
 * epsilon of `a`, and the Peclet number of the domain. */
static const double least_epsilon = 0.02, most_peclet = 40;

static int refuse(cordes_context *ctx, const cordes_problem *problem,
                  const char *obstacle)
{
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                       "%s has %s, which the DG scheme cannot serve%s",
                       problem->name, obstacle,
                       cordes_problem_advise(problem, "can").text);
}

int cordes_dg_check_language(cordes_context *ctx, const cordes_problem *problem)
{
    const char *obstacle = cordes_problem_dg_obstacle(problem);
    return obstacle ? refuse(ctx, problem, obstacle) : CORDES_OK;
}

/* Fail unless a state's range is the extent of the mesh along its axis. */
static int match_range(cordes_context *ctx, const cordes_problem *problem,
                       const cordes_mesh *mesh, int axis)
{
    const cordes_state *state = cordes_problem_state(problem, axis);
    const cordes_box box = cordes_box_around(mesh, mesh->nvertex, NULL);
    const double slack = 1e-9 * (state->end[1] - state->end[0]);
    const double beyond[2] = {state->end[0] - box.low[axis],
                              box.high[axis] - state->end[1]};
    for (int side = 0; side < 2; side++)
        if (fabs(beyond[side]) > slack)
            return CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT,
                "%s:%d: %s ranges over [%g, %g], but the mesh %s %g; give a "
                "mesh of that box or drop the range%s",
                problem->name, state->line, state->name, state->end[0],
                state->end[1],
                beyond[side] > 0 ? "goes beyond" : "does not reach",
                state->end[side],
                cordes_problem_advise(problem, "needs no mesh").text);
    return CORDES_OK;
}

/* Coordinate a of point k of a Kronecker sequence in (0, 1). */
static double spread_evenly(int64_t k, int a)
{
    return 0.001 + 0.998 * cordes_kronecker(0.5, k, a);
}

/* The conditions at points of one side of a domain that fills its box. */
static int sample_side(cordes_context *ctx, const cordes_domain *domain,
                       int dim, int side, cordes_boundary_point *point)
{
    const cordes_domain_box *box = cordes_domain_bounds(domain);
    for (int k = 0; k < BOUNDARY_POINTS; k++)
        for (int a = 0; a < dim; a++) {
            const double *end = box->end[a];
            point[k].at.x[a] = a == side / 2 ? end[side % 2]
                                             : end[0] + spread_evenly(k, a) *
                                                            (end[1] - end[0]);
        }
    return cordes_domain_sides(ctx, domain, side / 2, side % 2, BOUNDARY_POINTS,
                               point);
}

/* The condition at point k of a face on the boundary of any other domain. */
static int sample_face(cordes_context *ctx, const cordes_domain *domain,
                       const cordes_mesh *mesh, int64_t face, int64_t k,
                       cordes_boundary_point *point)
{
    const cordes_domain_box *box = cordes_domain_bounds(domain);
    int64_t vertex[4];
    const int n = cordes_face_vertices(mesh, face, vertex);
    cordes_point inside = {0}, at = {0};
    double weights = 0, part;
    for (int i = 0; i < n; i++)
        weights += spread_evenly(k, i);
    for (int i = 0; i < n; i++)
        for (int a = 0; a < mesh->dim; a++)
            at.x[a] += spread_evenly(k, i) / weights * mesh->x[vertex[i]][a];
    for (int side = 0; side < 2 * mesh->dim; side++) {
        const double *end = box->end[side / 2];
        if (fabs(at.x[side / 2] - end[side % 2]) > 1e-9 * (end[1] - end[0]))
            continue;
        point->at = at;
        point->at.x[side / 2] = end[side % 2];
        return cordes_domain_sides(ctx, domain, side / 2, side % 2, 1, point);
    }
    cordes_cell_centre(mesh, mesh->face[face].cell[0], inside.x);
    return cordes_domain_crossings(ctx, domain, 1, &inside, &at, &part, point);
}

/* A point of the boundary that the state cannot cross; or, if none is found,
 * one whose kind is not CORDES_BOUNDARY_NATURAL. */
static int find_natural(cordes_context *ctx, const cordes_domain *domain,
                        int dim, const cordes_mesh *mesh,
                        cordes_boundary_point *found)
{
    int status = CORDES_OK;
    cordes_boundary_point point[BOUNDARY_POINTS] = {0};
    int64_t nface = 0, k = 0;
    *found = (cordes_boundary_point){0};
    if (cordes_domain_bounds(domain)->fills) {
        for (int side = 0; side < 2 * dim; side++) {
            CORDES_TRY(sample_side(ctx, domain, dim, side, point));
            for (k = 0; k < BOUNDARY_POINTS; k++)
                if (point[k].kind == CORDES_BOUNDARY_NATURAL) {
                    *found = point[k];
                    return CORDES_OK;
                }
        }
        return CORDES_OK;
    }
    for (int64_t f = 0; f < mesh->nface; f++)
        nface += mesh->face[f].cell[1] < 0;
    for (int64_t f = 0; f < mesh->nface; f++)
        for (int64_t j = 0;
             mesh->face[f].cell[1] < 0 && j * nface < BOUNDARY_POINTS; j++) {
            CORDES_TRY(sample_face(ctx, domain, mesh, f, k++, found));
            if (found->kind == CORDES_BOUNDARY_NATURAL)
                return CORDES_OK;
        }
done:
    return status;
}

/* "y = 0" if the point is on a side of the bounding box, and else "at x = 1,
 * y = 2". */
static cordes_point_text name_side(const cordes_problem *problem,
                                   const cordes_domain *domain,
                                   const cordes_boundary_point *point)
{
    const cordes_domain_box *box = cordes_domain_bounds(domain);
    cordes_point_text name;
    snprintf(name.text, sizeof name.text, "at %.300s",
             cordes_describe_point(problem, &point->at).text);
    for (int side = 0; side < 2 * problem->dim; side++)
        if (point->at.x[side / 2] == box->end[side / 2][side % 2])
            snprintf(name.text, sizeof name.text, "%s = %g",
                     problem->state[side / 2].name, point->at.x[side / 2]);
    return name;
}

/* The scheme imposes the exit's value all round, and the language none where
 * the state cannot cross.  A `lenient` caller gets only a warning. */
static int check_exits(cordes_context *ctx, const cordes_problem *problem,
                       const cordes_domain *domain, const cordes_mesh *mesh,
                       bool lenient)
{
    char obstacle[512];
    cordes_boundary_point point;
    const int status =
        find_natural(ctx, domain, cordes_problem_dim(problem), mesh, &point);
    if (status || point.kind != CORDES_BOUNDARY_NATURAL)
        return status;
    const cordes_point_text side = name_side(problem, domain, &point);
    if (lenient) {
        cordes_log(
            ctx, CORDES_LOG_WARNING,
            "%s: the state cannot cross the side %s, so no value belongs "
            "there, but the DG scheme imposes g: the answer may be far out%s",
            problem->name, side.text,
            cordes_problem_advise(problem, "imposes none there").text);
        return CORDES_OK;
    }
    snprintf(obstacle, sizeof obstacle,
             "a side that the state cannot cross (%s)", side.text);
    return refuse(ctx, problem, obstacle);
}

/* If not, a diffusion that is singular on the boundary is so everywhere. */
static bool diffusion_varies(const cordes_problem *problem)
{
    uint64_t uses = 0;
    for (int k = 0; k < problem->dim * problem->dim; k++)
        uses |= problem->graph.node[problem->term[CORDES_TERM_A + k]].uses;
    return uses & (CORDES_BIT(problem->dim) - 1);
}

int cordes_dg_check_space(cordes_context *ctx, const cordes_problem *problem,
                          const cordes_discretisation *discretisation)
{
    int status = CORDES_OK;
    const cordes_mesh *mesh = discretisation->local_mesh
                                  ? discretisation->local_mesh->global->mesh
                                  : discretisation->mesh;
    cordes_domain *domain = NULL;
    CORDES_TRY(cordes_dg_check_language(ctx, problem));
    for (int k = 0; k < problem->dim; k++)
        if (problem->state[k].has_range)
            CORDES_TRY(match_range(ctx, problem, mesh, k));
    if (problem->callbacks || (!problem->nline && !diffusion_varies(problem)))
        return CORDES_OK;
    CORDES_TRY(cordes_domain_create(ctx, problem, mesh, &domain));
    const bool lenient = !problem->declares_states && !problem->nline;
    status = check_exits(ctx, problem, domain, mesh, lenient);

    /* The solve itself names a coefficient that has no value. */
    if (status == CORDES_ERROR_INPUT && lenient) {
        cordes_clear(ctx);
        status = CORDES_OK;
    }
done:
    cordes_domain_free(domain);
    return status;
}

/* With a negative discount and no horizon the value may be infinite, though the
 * equation has a solution. */
static int check_coefficients(cordes_context *ctx, const cordes_grid_task *task,
                              const cordes_points *points, bool *promising)
{
    int status;
    const cordes_problem *problem = task->problem;
    const cordes_domain_box *box = cordes_domain_bounds(task->domain);
    cordes_coefficient_extremes worst;
    double length = 0;
    CORDES_TRY(cordes_problem_extremes(ctx, problem, points, &worst));
    if (worst.negative_discount && !problem->evolution)
        return refuse(ctx, problem, "a negative discount");
    for (int a = 0; a < problem->dim; a++)
        length = fmax(length, box->end[a][1] - box->end[a][0]);
    *promising &=
        worst.epsilon >= least_epsilon && worst.drift * length <= most_peclet;
done:
    return status;
}

/* A high degree pays where unknowns are dear to the monotone scheme and cheap
 * to this one.  Controls make them dear; a third state or a horizon makes a
 * high degree costly, and a kink or a jump in the data makes it useless. */
static bool is_worth_a_trial(const cordes_problem *problem)
{
    const int burdens = (problem->dim == 3) + (problem->horizon > 0);
    return burdens <= (problem->ncontrol > 0) &&
           !cordes_dg_has_kinked_data(problem) && !problem->exits_differ;
}

int cordes_dg_check_task(cordes_context *ctx, const cordes_grid_task *task,
                         const cordes_mesh *mesh, bool *promising)
{
    int status;
    const cordes_problem *problem = task->problem;
    const int64_t nsample = task->nprobe;
    cordes_points points = {.n = nsample, .t = problem->horizon / 2};
    int64_t corner = -1;
    double *x = CORDES_NEW(ctx, double, 3 * nsample);
    CORDES_NEED(x);
    for (int a = 0; a < problem->dim; a++) {
        points.x[a] = x + a * nsample;
        for (int64_t q = 0; q < nsample; q++)
            x[a * nsample + q] = task->probe[q].x[a];
    }
    if (!cordes_domain_bounds(task->domain)->fills) {
        status = cordes_mesh_check_convex(ctx, mesh);
        if (status == CORDES_ERROR_INPUT) {
            cordes_clear(ctx);
            status = refuse(ctx, problem, "a domain that is not convex");
        }
        CORDES_TRY(status);
        CORDES_TRY(cordes_find_obtuse_corner(ctx, mesh, NULL, &corner));
    }
    *promising = corner < 0 && is_worth_a_trial(problem);
    CORDES_TRY(check_exits(ctx, problem, task->domain, mesh, false));
    status = check_coefficients(ctx, task, &points, promising);
done:
    free(x);
    return status;
}
