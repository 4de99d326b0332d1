/* What may make a solution wrong although Newton's method converges. */
#include "scheme/dg/diagnostics.h"

#include "mesh/geometry.h"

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
int cordes_check_resolution(cordes_context *ctx, const cordes_problem *problem,
                            const cordes_form *form, const cordes_norms *norms)
{
    const cordes_mesh *mesh = form->space->mesh;
    if (norms->estimate <= fmax(0.1 * norms->size, 1e3 * norms->rounding))
        return CORDES_OK;
    int64_t v;
    if (cordes_find_obtuse_corner(ctx, mesh, form, &v))
        return CORDES_ERROR_MEMORY;
    const double *x = mesh->x[CORDES_MAX(v, 0)];
    cordes_description corner =
        cordes_point_name(mesh->dim, x, cordes_norm3(x));
    double obtuse = v >= 0;
    const int status = cordes_comm_maxloc(ctx, cordes_space_comm(form->space),
                                          &obtuse, sizeof corner, &corner);
    if (status)
        return status;
    if (obtuse == 0 && norms->estimate > 0.5 * norms->size)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "the error estimate is %.2g, and the size of u only %.2g: "
                   "the mesh is too coarse for this solution%s",
                   norms->estimate, norms->size,
                   cordes_problem_advise(
                       problem, "refines until it reaches a stated accuracy")
                       .text);
    if (obtuse > 0)
        cordes_log(
            ctx, CORDES_LOG_WARNING,
            "the error estimate is %.0f%% of the size of u, and the boundary "
            "has obtuse corners, as at %s: "
            "even the values may be far out; see LIMITS in cordes(7)%s",
            100 * norms->estimate / norms->size, corner.text,
            cordes_problem_advise(problem, "takes any corners").text);
    return CORDES_OK;
}
