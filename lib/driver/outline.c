/* The DG scheme's domain is convex, so a fan of triangles fills it. */
#include "driver/outline.h"

#include "mesh/build.h"
#include "scheme/dg/curve.h"

enum { SIDES = 512 }; /* about the fewest of a curved outline */

static void add_fan(const cordes_mesh *mesh, int64_t face,
                    const cordes_curve_offset *offset, int64_t pieces,
                    cordes_mesh *draft)
{
    int64_t end[4], corner[3] = {0};
    double normal[3];
    cordes_face_vertices(mesh, face, end);
    cordes_face_normal(mesh, face, normal);
    for (int64_t k = 0; k <= pieces; k++) {
        const double s = (double)k / (double)pieces,
                     d = cordes_curve_offset_at(offset, s);
        double x[2];
        for (int a = 0; a < 2; a++)
            x[a] = (1 - s) * mesh->x[end[0]][a] + s * mesh->x[end[1]][a] +
                   d * normal[a];
        corner[1] = corner[2];
        corner[2] = cordes_draft_vertex(draft, x[0], x[1], 0);
        if (k > 0)
            cordes_draft_cell(draft, CORDES_TRIANGLE, corner);
    }
}

static int follow_curves(cordes_context *ctx, const cordes_mesh *mesh,
                         const cordes_curve_offset *offset,
                         cordes_mesh **outline)
{
    int64_t count = 0;
    double centre[2] = {0, 0};
    for (int64_t f = 0; f < mesh->nface; f++)
        count += mesh->face[f].cell[1] < 0;
    for (int64_t v = 0; v < mesh->nvertex; v++)
        for (int a = 0; a < 2; a++)
            centre[a] += mesh->x[v][a] / (double)mesh->nvertex;
    const int64_t pieces = 1 + SIDES / (count + 1);
    if (cordes_draft_create(ctx, 2, 1 + count * (pieces + 1), count * pieces,
                            3 * count * pieces, outline))
        return ctx->status;
    cordes_draft_vertex(*outline, centre[0], centre[1], 0);
    for (int64_t f = 0; f < mesh->nface; f++)
        if (mesh->face[f].cell[1] < 0)
            add_fan(mesh, f, &offset[f],
                    cordes_curve_offset_is_zero(&offset[f]) ? 1 : pieces,
                    *outline);
    return cordes_draft_finish(ctx, CORDES_DRAFT_DISJOINT, outline);
}

/* A physical group is known by its coordinates, so it holds only on the
 * polygon. */
static bool names_groups(const cordes_problem *problem)
{
    for (int k = 0; k < cordes_problem_boundary_count(problem); k++)
        if (cordes_problem_boundary_line(problem, k)->place ==
            CORDES_PLACE_GROUP)
            return true;
    return false;
}

int cordes_outline_domain(cordes_context *ctx, const cordes_solution *solution,
                          const cordes_problem *problem, cordes_mesh **outline,
                          cordes_domain **domain)
{
    int status;
    const cordes_mesh *mesh = solution->discretisation.mesh;
    cordes_curve_offset *offset = NULL;
    *outline = NULL;
    if (solution->scheme && !names_groups(problem))
        CORDES_TRY(cordes_boundary_curves(
            ctx, mesh, mesh, solution->discretisation.penalties.curve_angle,
            &offset));
    if (offset)
        CORDES_TRY(follow_curves(ctx, mesh, offset, outline));
    status =
        cordes_domain_create(ctx, problem, offset ? *outline : mesh, domain);
done:
    free(offset);
    return status;
}
