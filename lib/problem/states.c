/* What a problem tells of its states, and of how its story ends. */
#include "problem/private.h"

#include <math.h>

int cordes_problem_name_coordinates(cordes_context *ctx,
                                    cordes_problem *problem)
{
    static const char *const name[2][CORDES_DIM_MAX] = {
        {"x", "y", "z"}, {"x1", "x2", "x3", "x4", "x5", "x6"}};
    for (int k = 0; k < problem->dim; k++) {
        problem->state[k] = (cordes_state){
            .name = cordes_strdup(ctx, name[problem->dim > 3][k]),
            .position = k,
            .start = NAN};
        if (!problem->state[k].name)
            return CORDES_ERROR_MEMORY;
    }
    return CORDES_OK;
}

int cordes_problem_dim(const cordes_problem *problem)
{
    return problem->dim;
}

int cordes_problem_state_count(const cordes_problem *problem)
{
    return problem->dim + problem->nregime;
}

const cordes_state *cordes_problem_state(const cordes_problem *problem, int k)
{
    return &problem->state[k];
}

bool cordes_problem_declares_states(const cordes_problem *problem)
{
    return problem->declares_states;
}

int cordes_problem_state_variable(const cordes_problem *problem, int k)
{
    return k < problem->dim ? k : problem->var.regime + k - problem->dim;
}

int cordes_problem_boundary_count(const cordes_problem *problem)
{
    return problem->nline;
}

const cordes_boundary_line *
cordes_problem_boundary_line(const cordes_problem *problem, int k)
{
    return &problem->line[k];
}

const cordes_story *cordes_problem_story(const cordes_problem *problem)
{
    return &problem->story;
}

const char *cordes_problem_common_exit(const cordes_problem *problem, int *node)
{
    static const char differ[] = "exits whose values differ from side to side";
    const int all = (1 << 2 * problem->dim) - 1;
    int covered = 0; /* bit 2 k + end, for the sides that later lines take */
    *node = -1;
    for (int k = problem->nline - 1; k >= 0; k--) {
        const cordes_boundary_line *line = &problem->line[k];
        int sides = all;
        if (line->place == CORDES_PLACE_STATE)
            sides = (line->end < 0 ? 3 : 1 << line->end) << 2 * line->state;
        if (line->place == CORDES_PLACE_STATE && !(sides & ~covered))
            continue;
        if (line->kind != CORDES_BOUNDARY_EXIT)
            return line->kind == CORDES_BOUNDARY_REFLECT ? "a reflecting side"
                                                         : "a state constraint";
        if (*node >= 0 && *node != line->value)
            return differ;
        *node = line->value;
        if (line->place == CORDES_PLACE_ALL)
            return NULL;
        covered |= line->place == CORDES_PLACE_STATE ? sides : 0;
    }
    const int rest = problem->story.default_exit;
    if (rest < 0)
        return covered == all ? NULL : "a side with no exit value";
    if (*node >= 0 && *node != rest)
        return differ;
    *node = rest;
    return NULL;
}

const char *cordes_problem_dg_obstacle(const cordes_problem *problem)
{
    const cordes_story *story = &problem->story;
    const int dim = problem->dim;
    int node;
    if (problem->callbacks)
        return NULL;
    if (dim < 2 || dim > 3)
        return dim < 2 ? "only one continuous state" : "more than three states";
    if (problem->nregime)
        return "a regime";
    if (story->stop[0] >= 0 || story->stop[1] >= 0)
        return "a right to stop";
    if (story->ergodic)
        return "a long-run average for its value";
    if (story->domain >= 0)
        return "a domain that is given by a condition";
    for (int k = 0; k < dim; k++) {
        const cordes_state *state = &problem->state[k];
        if (state->periodic)
            return "a periodic state";
        if (state->open[0] || state->open[1])
            return "a state with an open or infinite range";
        if ((problem->declares_states || problem->has_dynamics) &&
            problem->term[CORDES_TERM_A + k * (dim + 1)] == CORDES_ZERO)
            return "a state with no noise";
    }
    for (int k = 0; k < problem->ncontrol; k++)
        if (problem->control[k].infinite[0] || problem->control[k].infinite[1])
            return "a control with an infinite range";
    return cordes_problem_common_exit(problem, &node);
}
