/* What may make a solution wrong although Newton's method converges. */
#include "scheme/dg/diagnostics.h"

#include "mesh/geometry.h"
#include "problem/condition.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

int cordes_check_domain(cordes_context *ctx, const cordes_problem *problem,
                        const cordes_space *space, bool force)
{
    const cordes_mesh *mesh =
        space->local_mesh ? space->local_mesh->global->mesh : space->mesh;
    const cordes_advice advice =
        cordes_problem_advise(problem, "takes any domain");
    cordes_context probe = {0};
    const int status = cordes_mesh_check_convex(&probe, mesh);
    if (status == CORDES_ERROR_INPUT && force) {
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "%s; the method may converge to a wrong answer%s",
                   probe.message, advice.text);
        return CORDES_OK;
    }
    if (status == CORDES_ERROR_INPUT)
        return CORDES_FAIL(ctx, status,
                           "%s; the method could converge to a wrong answer "
                           "(the option %s goes on)%s",
                           probe.message, cordes_name_option(ctx, "force").text,
                           advice.text);
    if (status)
        cordes_record(ctx, status, "%s", probe.message);
    return status;
}

/* seen[] starts as zeros. */
static int64_t find_obtuse(const cordes_mesh *mesh, const cordes_form *form,
                           double (*seen)[3])
{
    for (int64_t f = 0; f < mesh->nface; f++) {
        int64_t vertex[4];
        double normal[3];
        if (mesh->face[f].cell[1] >= 0 ||
            (form && cordes_face_is_curved(form, f)))
            continue;
        cordes_face_normal(mesh, f, normal);
        for (int k = cordes_face_vertices(mesh, f, vertex) - 1; k >= 0; k--) {
            const double cosine = cordes_dot3(seen[vertex[k]], normal);
            if (cosine > 0.17 && cosine < 1 - 1e-9)
                return vertex[k];
            memcpy(seen[vertex[k]], normal, sizeof normal);
        }
    }
    return -1;
}

int cordes_find_obtuse_corner(cordes_context *ctx, const cordes_mesh *mesh,
                              const cordes_form *form, int64_t *vertex)
{
    double(*seen)[3] = cordes_calloc(ctx, mesh->nvertex, sizeof *seen);
    if (!seen)
        return CORDES_ERROR_MEMORY;
    *vertex = find_obtuse(mesh, form, seen);
    free(seen);
    return CORDES_OK;
}

/* At an obtuse corner the solution is barely in H2 unless g suits it, and then
 * the error is not confined to the corner. */
static int check_corners(cordes_context *ctx, const cordes_diagnosis *d,
                         bool *warned)
{
    int status;
    const cordes_space *space = d->form->space;
    int64_t v;
    CORDES_TRY(cordes_find_obtuse_corner(ctx, space->mesh, d->form, &v));
    const double *x = space->mesh->x[CORDES_MAX(v, 0)];
    cordes_description corner =
        cordes_point_name(space->dim, x, cordes_norm3(x));
    double obtuse = v >= 0;
    CORDES_TRY(cordes_comm_maxloc(ctx, cordes_space_comm(space), &obtuse,
                                  sizeof corner, &corner));
    *warned = obtuse > 0;
    if (*warned)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "the error estimate is %.0f%% of the size of u, and the "
                   "boundary has obtuse corners, as at %s: even the values may "
                   "be far out; see LIMITS in cordes(7)%s",
                   100 * d->norms->estimate / d->norms->size, corner.text,
                   cordes_problem_advise(d->problem, "takes any corners").text);
done:
    return status;
}

/* About max u - min u.  The basis is orthonormal and starts with a constant, so
 * it gives each cell's mean and variance; a linear function reaches sqrt(3)
 * deviations from its mean.  A nearly constant u gets a floor. */
static int range_of(cordes_context *ctx, const cordes_space *space,
                    const double *u, double *range)
{
    double most[2] = {-DBL_MAX, -DBL_MAX}; /* of u and of -u */
    for (int64_t e = 0; e < space->nown; e++) {
        const double volume = cordes_cell_volume(space->mesh, e);
        const double mean = u[space->offset[e]] / sqrt(volume);
        double square = 0;
        for (int64_t i = space->offset[e] + 1; i < space->offset[e + 1]; i++)
            square += u[i] * u[i];
        most[0] = fmax(most[0], sqrt(3 * square / volume) + mean);
        most[1] = fmax(most[1], sqrt(3 * square / volume) - mean);
    }
    int status = CORDES_OK;
    for (int k = 0; !status && k < 2; k++)
        status = cordes_comm_max(ctx, cordes_space_comm(space), &most[k]);
    *range = fmax(most[0] + most[1], 1e-4 * fmax(most[0], most[1]));
    return status;
}

typedef struct {
    double x[3];
    double spacing; /* the cell's width over its degree */
} place;

/* The largest error in the values that the indicators suggest.  A residual r
 * that varies over the spacing s leaves an error r s^2 / (1 + lambda s^2).  In
 * time the stages' errors add up, which takes the stages' share out of lambda.
 * A nearly singular `a` hides the error along its weak direction. */
static int largest_error(cordes_context *ctx, const cordes_diagnosis *d,
                         double *error, place *at)
{
    const cordes_space *space = d->form->space;
    const double lambda = d->form->lambda / (2 + d->stages);
    *error = 0;
    *at = (place){0};
    for (int64_t e = 0; e < space->nown; e++) {
        cordes_hull hull;
        cordes_cell_hull(space->mesh, e, &hull);
        const double s = hull.width / cordes_space_basis(space, e)->degree;
        const double r =
            sqrt(d->indicator[e] / cordes_cell_volume(space->mesh, e));
        const double local = r * s * s / (1 + lambda * s * s);
        if (local > *error) {
            *error = local;
            at->spacing = s;
            cordes_cell_centre(space->mesh, e, at->x);
        }
    }
    if (lambda == 0 && d->epsilon > 0)
        *error *= fmax(1, 0.5 / sqrt(d->epsilon));
    return cordes_comm_maxloc(ctx, cordes_space_comm(space), error, sizeof *at,
                              at);
}

/* On layers, kinks, fronts and oscillations, a suggested error above this part
 * of the range nearly always goes with a true one of 2% or more, and nine in
 * ten of the true errors above 10% suggest one. */
static const double tolerable = 0.12;

static int check_values(cordes_context *ctx, const cordes_diagnosis *d)
{
    int status;
    const cordes_space *space = d->form->space;
    double range, error, drift = 0;
    char amount[48] = "as much as its range", layer[80] = "";
    place at;
    CORDES_TRY(range_of(ctx, space, d->u, &range));
    CORDES_TRY(largest_error(ctx, d, &error, &at));
    if (!(error > tolerable * range))
        return CORDES_OK;
    const cordes_points centre = {1, {at.x, at.x + 1, at.x + 2}, .t = d->t};
    CORDES_TRY(cordes_problem_drift(ctx, d->problem, &centre, &drift));
    if (error < 0.95 * range)
        snprintf(amount, sizeof amount, "some %.0f0%% of its range",
                 10 * error / range);
    if (drift * at.spacing > 0.5)
        snprintf(layer, sizeof layer,
                 ", where the drift can make a layer only %.1g wide",
                 1 / drift);
    cordes_log(ctx, CORDES_LOG_WARNING,
               "the mesh is too coarse near %s%s: u may be out by %s; refine "
               "it there or raise the degree%s",
               cordes_point_name(space->dim, at.x, at.spacing).text, layer,
               amount,
               cordes_problem_advise(
                   d->problem, "refines until it reaches a stated accuracy")
                   .text);
done:
    return status;
}

int cordes_check_resolution(cordes_context *ctx, const cordes_diagnosis *d)
{
    int status = CORDES_OK;
    bool warned = false;
    if (d->norms->estimate <= 1e3 * d->norms->rounding)
        return CORDES_OK;
    if (d->norms->estimate > 0.1 * d->norms->size)
        status = check_corners(ctx, d, &warned);
    return status || warned ? status : check_values(ctx, d);
}
