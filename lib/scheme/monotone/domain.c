/* Building a domain, and handing its queries to the box, the implicit domain or
 * the mesh. */
#include "scheme/monotone/domain_private.h"

/* The part of a state's range that is put down to rounding. */
#define RANGE_ROUNDING 1e-13

/* The length over which a state is expected to vary. */
static double length_of(const cordes_state *state)
{
    const double width = state->end[1] - state->end[0];
    if (isfinite(width))
        return width;
    const double origin = isfinite(state->end[0])   ? state->end[0]
                          : isfinite(state->end[1]) ? state->end[1]
                                                    : 0;
    const double distance = fabs(state->start - origin);
    return distance > 0 ? distance : 1;
}

static int box_of_ranges(cordes_context *ctx, cordes_domain *domain)
{
    const cordes_problem *problem = domain->problem;
    for (int k = 0; k < domain->dim; k++) {
        const cordes_state *state = cordes_problem_state(problem, k);
        if (!state->has_range && !state->line)
            return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "%s has no `state` lines, so it needs a mesh: "
                               "give one, or declare the states, as in `state "
                               "x, y in [0, 1]`",
                               problem->name);
        if (!state->has_range)
            return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "%s:%d: the state %s has no range: give it one, "
                               "as in `state %s in [0, 1]`, or give a mesh",
                               problem->name, state->line, state->name,
                               state->name);
        for (int end = 0; end < 2; end++) {
            domain->box.end[k][end] = state->end[end];
            domain->box.open[k][end] = state->open[end];
        }
        domain->box.periodic[k] = state->periodic;
        domain->rounding[k] = RANGE_ROUNDING * length_of(state);
    }
    for (int k = 0; k < domain->nline; k++) {
        const cordes_boundary_line *line =
            cordes_problem_boundary_line(problem, k);
        if (line->place == CORDES_PLACE_GROUP)
            return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "%s:%d: \"%s\" names a physical group, but "
                               "there is no mesh: give one, or name the place "
                               "by a state or by `where`",
                               problem->name, line->line, line->name);
    }
    domain->box.fills = !domain->is_implicit;
    return CORDES_OK;
}

int cordes_domain_create(cordes_context *ctx, const cordes_problem *problem,
                         const cordes_mesh *mesh, cordes_domain **result)
{
    *result = NULL;
    if (problem->callbacks)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "the monotone scheme needs a problem's expressions, "
                           "not callbacks: use the DG scheme");
    cordes_domain *domain = CORDES_ZEROS(ctx, cordes_domain, 1);
    cordes_dag graph = {0};
    int status;
    CORDES_NEED(domain);
    domain->problem = problem;
    domain->dim = cordes_problem_dim(problem);
    domain->nstate = cordes_problem_state_count(problem);
    domain->nline = cordes_problem_boundary_count(problem);
    domain->is_implicit = cordes_problem_story(problem)->domain >= 0;
    for (int k = 0; k < domain->nstate; k++)
        domain->variable[k] = cordes_problem_state_variable(problem, k);
    CORDES_TRY(mesh ? cordes_meshed_prepare(ctx, domain, mesh)
                    : box_of_ranges(ctx, domain));
    CORDES_TRY(cordes_dag_init(ctx, &problem->graph, &graph));
    if (domain->is_implicit)
        CORDES_TRY(cordes_implicit_prepare(domain, &graph));
    CORDES_TRY(cordes_conditions_prepare(domain, &graph));
    CORDES_TRY(cordes_outflow_prepare(ctx, domain));
    *result = domain;
    domain = NULL;
done:
    cordes_dag_clear(&graph);
    cordes_domain_free(domain);
    return status;
}

void cordes_domain_free(cordes_domain *domain)
{
    if (!domain)
        return;
    cordes_domain_function_clear(&domain->holds);
    cordes_domain_function_clear(&domain->level);
    cordes_domain_function_clear(&domain->jet);
    cordes_polytope_free(domain->polytope);
    free(domain->face_line);
    for (int k = 0; domain->source && k <= domain->nline; k++) {
        cordes_domain_function_clear(&domain->source[k].condition);
        cordes_domain_function_clear(&domain->source[k].value);
    }
    free(domain->source);
    for (int surface = 0; surface < CORDES_SURFACES; surface++) {
        cordes_outflow *outflow = &domain->outflow[surface];
        cordes_domain_function_clear(&outflow->typical);
        cordes_domain_function_clear(&outflow->most);
        for (int cut = 0; cut < CORDES_CUTS; cut++)
            cordes_domain_function_clear(&outflow->least[cut]);
    }
    for (int cut = 0; cut < CORDES_CUTS; cut++)
        cordes_hamiltonian_clear(&domain->controls[cut]);
    free(domain);
}

const cordes_domain_box *cordes_domain_bounds(const cordes_domain *domain)
{
    return &domain->box;
}

int cordes_domain_locate_block(const cordes_domain *domain, const void *job,
                               int64_t first, int n, cordes_domain_work *work)
{
    const cordes_domain_query *q = job;
    if (domain->is_implicit)
        cordes_implicit_locate(domain, n, q->to + first, q->location + first,
                               work->column);
    else
        for (int64_t i = first; i < first + n; i++)
            q->location[i] =
                cordes_meshed_locate(domain, &q->to[i], &work->search);
    return CORDES_OK;
}

int cordes_domain_locate(cordes_context *ctx, const cordes_domain *domain,
                         int64_t n, const cordes_point *point,
                         cordes_location *location)
{
    if (!domain->box.fills)
        return cordes_domain_blocks(
            ctx, domain, domain->ncolumn_plain, n, cordes_domain_locate_block,
            &(cordes_domain_query){.to = point, .location = location});
    for (int64_t i = 0; i < n; i++)
        location[i] = CORDES_INSIDE;
    return CORDES_OK;
}

int cordes_domain_side_block(const cordes_domain *domain, const void *job,
                             int64_t first, int n, cordes_domain_work *work)
{
    const cordes_domain_query *q = job;
    const int line = cordes_conditions_line(domain, q->surface);
    cordes_boundary_point *point = q->point + first;
    cordes_boundary_shape shape[CORDES_BLOCK];
    for (int i = 0; i < n; i++) {
        shape[i] = (cordes_boundary_shape){
            .at = point[i].at, .has_normal = true, .line = line};
        shape[i].jet[1 + q->surface / 2] = q->surface % 2 ? 1 : -1;
        if (domain->polytope) {
            const int named = cordes_meshed_side_line(
                domain, q->surface, &point[i].at, &work->search);
            shape[i].line = CORDES_MAX(line, named);
        }
    }
    return cordes_conditions_assign(domain, q->surface, n, shape, point, work);
}

int cordes_domain_sides(cordes_context *ctx, const cordes_domain *domain,
                        int axis, int end, int64_t n,
                        cordes_boundary_point *point)
{
    if (axis < 0 || axis >= domain->dim || end < 0 || end > 1 ||
        domain->box.open[axis][end] || domain->box.periodic[axis])
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "end %d of axis %d is not a side of the domain", end,
                           axis);
    return cordes_domain_blocks(
        ctx, domain, domain->ncolumn, n, cordes_domain_side_block,
        &(cordes_domain_query){.point = point, .surface = 2 * axis + end});
}

int cordes_domain_crossing_block(const cordes_domain *domain, const void *job,
                                 int64_t first, int n, cordes_domain_work *work)
{
    const cordes_domain_query *q = job;
    const cordes_point *from = q->from + first, *to = q->to + first;
    cordes_boundary_point *point = q->point + first;
    double *part = q->part + first;
    cordes_boundary_shape shape[CORDES_BLOCK];
    if (domain->is_implicit)
        cordes_implicit_cross(domain, n, from, to, part, point, shape,
                              work->column);
    else
        for (int i = 0; i < n; i++)
            if (cordes_meshed_cross(domain, &from[i], &to[i], &part[i],
                                    &point[i], &shape[i], work))
                return work->ctx.status;
    return cordes_conditions_assign(domain, CORDES_SURFACE_OTHER, n, shape,
                                    point, work);
}

int cordes_domain_crossings(cordes_context *ctx, const cordes_domain *domain,
                            int64_t n, const cordes_point *from,
                            const cordes_point *to, double *part,
                            cordes_boundary_point *point)
{
    if (n > 0 && domain->box.fills)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "no segment in the box leaves a domain that fills "
                           "it");
    return cordes_domain_blocks(
        ctx, domain, domain->ncolumn, n, cordes_domain_crossing_block,
        &(cordes_domain_query){
            .from = from, .to = to, .part = part, .point = point});
}
