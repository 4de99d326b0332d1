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

/* A node that is value[2 k + end] on that side of the states' box. */
static int join_sides(cordes_problem *problem, const int *value)
{
    cordes_dag *g = &problem->graph;
    int node = value[0];
    for (int side = 1; side < 2 * problem->dim; side++) {
        const double *end = problem->state[side / 2].end;
        if (value[side] == value[0])
            continue;
        const int gap =
            CORDES_SUB(cordes_variable(g, side / 2), CORDES_NUM(end[side % 2]));
        node = CORDES_IF(CORDES_OP2(LE, CORDES_OP1(ABS, gap),
                                    CORDES_NUM(2e-9 * (end[1] - end[0]))),
                         value[side], node);
    }
    return node;
}

static bool is_closed_box(const cordes_problem *problem)
{
    for (int k = 0; k < problem->dim; k++) {
        const cordes_state *state = &problem->state[k];
        if (!state->has_range || state->open[0] || state->open[1])
            return false;
    }
    return true;
}

/* Later lines win, so they are taken first, until no side is left. */
const char *cordes_problem_join_exits(cordes_problem *problem, int *node)
{
    const cordes_boundary_line rest = {CORDES_PLACE_ALL,
                                       .kind = CORDES_BOUNDARY_EXIT,
                                       .value = problem->story.default_exit};
    int left = (1 << 2 * problem->dim) - 1; /* bit 2 k + end, for each side */
    int value[2 * CORDES_DIM_MAX] = {0};
    bool by_sides = is_closed_box(problem);
    *node = -1;
    for (int k = problem->nline - 1; left; k--) {
        const cordes_boundary_line *line = k < 0 ? &rest : &problem->line[k];
        const bool whole = line->place == CORDES_PLACE_ALL ||
                           line->place == CORDES_PLACE_STATE;
        int sides = left;
        if (line->place == CORDES_PLACE_STATE)
            sides &= (line->end < 0 ? 3 : 1 << line->end) << 2 * line->state;
        if (!sides)
            continue;
        if (line->kind != CORDES_BOUNDARY_EXIT)
            return line->kind == CORDES_BOUNDARY_REFLECT ? "a reflecting side"
                                                         : "a state constraint";
        if (line->value < 0)
            return "a side with no exit value (from a boundary line, g or "
                   "exact)";
        problem->exits_differ |= *node >= 0 && *node != line->value;
        *node = line->value;
        by_sides &= whole;
        for (int side = 0; side < 2 * problem->dim; side++)
            if (sides >> side & 1)
                value[side] = line->value;
        left &= whole ? ~sides : ~0;
    }
    if (problem->exits_differ && !by_sides)
        return "exits whose values differ, on parts that are not whole sides "
               "of the states' ranges";
    if (problem->exits_differ)
        *node = join_sides(problem, value);
    return NULL;
}

const char *cordes_problem_dg_obstacle(const cordes_problem *problem)
{
    const cordes_story *story = &problem->story;
    const int dim = problem->dim;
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
    return problem->exit_obstacle;
}
