/* Filling in the table of solves, and reading the bounds from it. */
#include "driver/dg_table.h"

#include "linalg/vector.h"
#include "solve/extrapolate.h"

#include <math.h>

enum {
    WINDOW_MAX = 12, /* the spaces that a bound may look at */
    FIRST_STEPS = 12 /* in time: those of the first column to be solved */
};

int cordes_dg_table_create(cordes_context *ctx, cordes_grid_task *task,
                           const cordes_accuracy_options *limits,
                           const cordes_mesh *mesh, int64_t nsample,
                           const cordes_point *sample, cordes_dg_table **result)
{
    int status;
    const int64_t n = task->nprobe;
    cordes_dg_table *table = CORDES_ZEROS(ctx, cordes_dg_table, 1);
    *result = NULL;
    CORDES_NEED(table);
    table->task = task;
    table->limits = limits;
    table->evolves = cordes_problem_horizon(task->problem) > 0;
    table->column = table->evolves ? CORDES_SEQUENCE_MIN - 1 : 0;
    table->tolerance = fmax(1e-14, 1e-3 * task->accuracy);
    table->npoint = n + nsample;
    table->point = CORDES_NEW(ctx, cordes_point, table->npoint);
    table->shift = CORDES_ZEROS(ctx, double, 3 * n);
    CORDES_NEED(table->point && table->shift);
    table->error[CORDES_IN_SPACE] = table->shift + n;
    table->error[CORDES_IN_TIME] = table->shift + 2 * n;
    for (int64_t p = 0; p < table->npoint; p++)
        table->point[p] = p < n ? task->probe[p] : sample[p - n];
    for (int64_t p = 0; p < n && table->evolves; p++)
        table->error[CORDES_IN_TIME][p] = INFINITY;
    CORDES_TRY(
        cordes_dg_space_first(ctx, task, mesh, limits->cells, table->space));
    *result = table;
    table = NULL;
done:
    cordes_dg_table_free(table);
    return status;
}

void cordes_dg_table_free(cordes_dg_table *table)
{
    if (!table)
        return;
    cordes_dg_solution_clear(&table->last);
    cordes_dg_solution_clear(&table->previous);
    for (int row = CORDES_DG_ROWS - 1; row >= 0; row--) {
        cordes_dg_space_clear(&table->space[row]);
        for (int column = 0; column < CORDES_DG_COLUMNS; column++)
            free(table->record[row][column].value);
    }
    free(table->point);
    free(table->shift);
    free(table);
}

/* 4, 6, 8, 12, 16, ...; or so many twelfths of a fixed number. */
int64_t cordes_dg_table_steps(const cordes_dg_table *table, int column)
{
    const cordes_accuracy_options *limits = table->limits;
    const int64_t steps = (int64_t)(4 + 2 * (column % 2)) << column / 2;
    if (!table->evolves || !limits->cells)
        return table->evolves ? steps : 0;
    const int64_t all = limits->steps
                            ? limits->steps
                            : CORDES_MAX(FIRST_STEPS, (*limits->cells + 3) / 4);
    return CORDES_MAX(1, (all * steps + FIRST_STEPS / 2) / FIRST_STEPS);
}

/* The record takes over the solution's values.  A kink in the data of a horizon
 * does not show in the estimate, which is of the last stage. */
static cordes_dg_record record_of(const cordes_dg_table *table,
                                  const cordes_dg_space *space,
                                  cordes_dg_solution *solution)
{
    const cordes_norms *norms = &solution->norms;
    cordes_dg_record record = {
        .value = solution->value,
        .estimate = norms->estimate,
        .floor = 100 * (norms->rounding + table->tolerance * norms->size),
        .noise = solution->noise,
        .resolution = cordes_dg_has_kinked_data(table->task->problem)
                          ? ldexp(space->degree, space->splits)
                          : 0};
    for (int64_t c = 0; c < space->discretisation.mesh->ncell; c++)
        record.local =
            hypot(record.local,
                  cordes_dg_cell_error(space, c, solution->indicator[c]));
    solution->value = NULL;
    return record;
}

/* Fill in an entry.  If it converges, it replaces *solution, unless that is
 * NULL. */
static int solve(cordes_context *ctx, cordes_dg_table *table, int row,
                 int column, const double *guess, cordes_dg_solution *solution)
{
    cordes_dg_space *space = &table->space[row];
    const cordes_dg_request request = {.discretisation = &space->discretisation,
                                       .steps =
                                           cordes_dg_table_steps(table, column),
                                       .guess = guess,
                                       .tolerance = table->tolerance,
                                       .npoint = table->npoint,
                                       .point = table->point};
    cordes_dg_solution next = {0};
    if (table->last.scheme)
        table->last.scheme->methods->release(table->last.scheme);
    const int status = cordes_dg_solve(ctx, table->task, &request, &next);
    table->tried[row][column] = true;
    if (next.converged)
        table->record[row][column] = record_of(table, space, &next);
    if (next.converged && solution) {
        cordes_dg_solution_clear(solution);
        *solution = next;
    } else {
        cordes_dg_solution_clear(&next);
    }
    return status;
}

static int bound_in_space(cordes_context *ctx, cordes_dg_table *table)
{
    int status = CORDES_OK, n = 0;
    const int column = table->column;
    const int64_t nprobe = table->task->nprobe;
    cordes_dg_space *space = &table->space[table->row];
    const cordes_dg_record *record[WINDOW_MAX];
    double *error = table->error[CORDES_IN_SPACE];
    bool enough = false;
    for (int row = table->row; row >= 0 && n < WINDOW_MAX && !enough; row--) {
        if (!table->tried[row][column])
            CORDES_TRY(solve(ctx, table, row, column, NULL, NULL));
        if (!table->record[row][column].value)
            break;
        record[n++] = &table->record[row][column];
        enough = cordes_dg_records_suffice(n, record);
    }
    if (n > 1)
        space->gain = record[0]->estimate <= record[0]->floor
                          ? INFINITY
                          : record[1]->estimate / record[0]->estimate;
    if (enough)
        cordes_dg_bound(n, record, nprobe, table->npoint - nprobe, error);
    for (int64_t p = 0; p < nprobe; p++)
        error[p] = enough ? error[p] + space->unseen + table->missed : INFINITY;
done:
    return status;
}

/* With a fixed number of steps the answer is their own. */
static int bound_in_time(cordes_context *ctx, cordes_dg_table *table)
{
    int status = CORDES_OK, first = table->column;
    const int last = table->column;
    const cordes_dg_record *record = table->record[table->row];
    const bool fixed = table->limits->cells;
    double level[CORDES_DG_COLUMNS], value[CORDES_DG_COLUMNS];
    for (int k = 0; k <= last; k++)
        level[k] = (double)cordes_dg_table_steps(table, k);
    for (; first > 0 && level[first - 1] < level[first]; first--) {
        if (!table->tried[table->row][first - 1] &&
            last - first < CORDES_SEQUENCE_MIN - 1)
            CORDES_TRY(solve(ctx, table, table->row, first - 1, NULL,
                             first == last ? &table->previous : NULL));
        if (!record[first - 1].value)
            break;
    }
    const double noise =
        fmax(record[last].noise, record[CORDES_MAX(first, last - 1)].noise);
    for (int64_t p = 0; p < table->task->nprobe; p++) {
        for (int k = first; k <= last; k++)
            value[k] = record[k].value[p];
        const cordes_limit limit = cordes_extrapolate(
            last - first + 1, level + first, value + first, noise);
        const double shift = limit.value - record[last].value[p];
        table->shift[p] = fixed ? 0 : shift;
        table->error[CORDES_IN_TIME][p] =
            limit.error + (fixed ? fabs(shift) : 0);
        if (p == 0)
            table->order = fixed ? 0 : limit.order;
    }
done:
    return status;
}

int cordes_dg_table_renew(cordes_context *ctx, cordes_dg_table *table, int kind)
{
    table->stale[kind] = false;
    return kind == CORDES_IN_SPACE ? bound_in_space(ctx, table)
                                   : bound_in_time(ctx, table);
}

/* Data lie between the quadrature points where a much finer rule finds a far
 * larger residual.  That acts on a value as a source does, whatever the degree.
 */
int cordes_dg_table_verify(cordes_context *ctx, cordes_dg_table *table)
{
    cordes_scheme *scheme = table->last.scheme;
    const cordes_dg_space *space = &table->space[table->row];
    double estimate, *indicator = table->last.indicator;
    const int status =
        scheme->methods->verify(ctx, scheme, table->last.u, &estimate);
    const double *finer = scheme->methods->indicators(scheme);
    table->missed = 0;
    for (int64_t c = 0; !status && c < scheme->own_cells; c++) {
        if (finer[c] > 4 * indicator[c])
            table->missed += 0.1 * space->degree * space->degree *
                             cordes_dg_cell_error(space, c, finer[c]);
        indicator[c] = finer[c];
    }
    table->verified = table->stale[CORDES_IN_SPACE] = true;
    return status;
}

int cordes_dg_table_advance(cordes_context *ctx, cordes_dg_table *table,
                            int kind)
{
    int status = CORDES_OK;
    const cordes_dg_space *space = &table->space[table->row];
    cordes_dg_solution next = {0};
    double *guess = NULL;
    if (!table->evolves && table->row > 0 &&
        table->record[table->row - 1][0].value)
        CORDES_TRY(cordes_dg_space_prolong(ctx, space - 1, space, table->last.u,
                                           &guess));
    CORDES_TRY(solve(ctx, table, table->row, table->column, guess, &next));
    if (!next.converged)
        goto done;
    cordes_dg_solution_clear(&table->previous);
    if (kind == CORDES_IN_TIME)
        table->previous = table->last;
    else
        cordes_dg_solution_clear(&table->last);
    table->last = next;
    table->verified = table->stale[!kind] = table->evolves;
    if (table->missed > 0)
        CORDES_TRY(cordes_dg_table_verify(ctx, table));
    status = cordes_dg_table_renew(ctx, table, kind);
done:
    free(guess);
    return status;
}

int cordes_dg_table_hand_over(cordes_context *ctx, cordes_dg_table *table,
                              cordes_run *run)
{
    cordes_dg_solution *last = &table->last, *previous = &table->previous;
    cordes_discretisation *finest = last->discretisation;
    if (table->order > 0 && previous->discretisation == finest) {
        const double ratio =
            (double)last->time_steps / (double)previous->time_steps;
        const double gain = 1 / (pow(ratio, table->order) - 1);
        cordes_axpby(finest->space->ndof, -gain, previous->u, 1 + gain,
                     last->u);
    }
    cordes_dg_solution_clear(previous);
    for (int row = 0; row <= table->row && !finest->own_mesh; row++) {
        cordes_discretisation *owner = &table->space[row].discretisation;
        if (owner != finest && owner->own_mesh == finest->mesh) {
            finest->own_mesh = owner->own_mesh;
            owner->own_mesh = NULL;
        }
    }
    return cordes_dg_hand_over(ctx, last, run);
}
