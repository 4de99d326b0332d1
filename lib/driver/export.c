/* Sampling a solution into the columns and arrays of the output formats. */
#include "driver/export.h"

#include "driver/labels.h"
#include "format/csv.h"
#include "format/vtu.h"

int cordes_export_csv(cordes_context *ctx, const cordes_solution *solution,
                      const cordes_point_list *points, bool with_estimate,
                      int64_t *rows, cordes_buffer *text)
{
    int status;
    const cordes_coordinates c = cordes_solution_coordinates(solution);
    cordes_csv_column column[CORDES_LABELS_MAX];
    cordes_labels labels = {0};
    cordes_sample sample;
    CORDES_TRY(cordes_solution_evaluate(
        ctx, solution, points->n, points->item,
        CORDES_SAMPLE_CONTROLS | (c.declared ? CORDES_SAMPLE_ERROR : 0) |
            (with_estimate ? CORDES_SAMPLE_ESTIMATE : 0),
        &sample));
    if (with_estimate && !sample.estimate)
        CORDES_TRY(CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            solution->last ? "the input has no estimate of its error"
                           : "only the last time computed has an estimate"));
    int n = c.count;
    cordes_labels_add_states(&labels, &c);
    for (int a = 0; a < c.count; a++)
        column[c.position[a]] = (cordes_csv_column){
            labels.text[c.position[a]], &points->item->x[a], CORDES_STATES_MAX};
    for (int k = 0; k < cordes_jet_size(c.dim, 2); k++, n++)
        column[n] = (cordes_csv_column){labels.text[n], sample.jet[k], 1};

    /* These come last, but no control may take their names. */
    const cordes_csv_column last[] = {{"stop", sample.stop, 1},
                                      {"error", sample.error, 1},
                                      {"estimate", sample.estimate, 1}};
    for (int k = 0; k < CORDES_LENGTH(last); k++)
        if (last[k].value)
            cordes_labels_add(&labels, last[k].name);
    const int first = labels.count;
    cordes_labels_add_controls(&labels, solution->problem, true);
    for (int k = 0; k < sample.width; k++)
        column[n++] =
            (cordes_csv_column){labels.text[first + k], sample.control[k], 1};
    for (int k = 0; k < CORDES_LENGTH(last); k++)
        if (last[k].value)
            column[n++] = last[k];
    *rows = 0;
    for (int64_t q = 0; q < points->n; q++)
        *rows += sample.inside[q];
    status = cordes_csv_format(ctx, points->n, sample.inside, n, column, text);
done:
    cordes_sample_clear(&sample);
    return status;
}

/* The arrays of a VTU file, with the memory that they point into. */
typedef struct {
    int npoint, ncell;
    cordes_point_array point[4 + CORDES_CONTROL_MAX];
    cordes_cell_array cell[5];
    cordes_labels labels;
    cordes_sample sample;
    int64_t *integers;
    double *estimate;
} vtu_arrays;

static int add_point_arrays(cordes_context *ctx,
                            const cordes_solution *solution,
                            const cordes_sites *sites, vtu_arrays *arrays)
{
    /* VTK's order for a symmetric tensor. */
    static const int pair[6][2] = {{0, 0}, {1, 1}, {2, 2},
                                   {0, 1}, {1, 2}, {0, 2}};
    const int dim = solution->scheme->dim;
    const cordes_sample *sample = &arrays->sample;
    cordes_point_array *point = arrays->point;
    const int status = cordes_solution_sample(
        ctx, solution, sites, CORDES_SAMPLE_CONTROLS | CORDES_SAMPLE_ERROR,
        &arrays->sample);
    if (status)
        return status;
    point[0] = (cordes_point_array){"u", 1, {sample->jet[0]}};
    point[1] = (cordes_point_array){"gradient", .width = 3};
    point[2] = (cordes_point_array){"hessian", .width = 6};
    point[3] = (cordes_point_array){"error", 1, {sample->error}};
    arrays->npoint = sample->error ? 4 : 3;
    for (int a = 0; a < dim; a++)
        point[1].component[a] = sample->jet[1 + a];
    for (int k = 0; k < 6; k++)
        if (pair[k][1] < dim)
            point[2].component[k] =
                sample->jet[cordes_jet_hessian(dim, pair[k][0], pair[k][1])];

    cordes_labels *labels = &arrays->labels;
    cordes_labels_add(labels, "u gradient hessian error cell degree estimate "
                              "subdomain overlap");
    const int first = labels->count;
    cordes_labels_add_controls(labels, solution->problem, false);
    for (int k = first; k < labels->count; k++) {
        const cordes_control *control =
            cordes_problem_control(solution->problem, k - first);
        cordes_point_array *array = &point[arrays->npoint++];
        *array = (cordes_point_array){labels->text[k], .width = control->width};
        for (int i = 0; i < control->width; i++)
            array->component[i] = sample->control[control->offset + i];
    }
    return CORDES_OK;
}

static int add_cell_arrays(cordes_context *ctx, const cordes_solution *solution,
                           bool with_estimate, vtu_arrays *arrays)
{
    static const char *const name[] = {"cell", "degree", "subdomain",
                                       "overlap"};
    int status;
    const cordes_space *space = solution->discretisation.space;
    const int64_t n = solution->discretisation.mesh->ncell;
    cordes_lists parts;
    CORDES_TRY(cordes_solution_subdomains(ctx, solution, &parts));
    const int count = parts.count ? 4 : space ? 2 : 1;
    arrays->integers = CORDES_NEW(ctx, int64_t, count * n);
    CORDES_NEED(arrays->integers);
    for (int k = 0; k < count; k++) {
        int64_t *value = arrays->integers + k * n;
        for (int64_t c = 0; c < n; c++)
            value[c] = k == 0   ? c + 1
                       : k == 1 ? cordes_space_basis(space, c)->degree
                       : k == 2 ? parts.item[parts.start[c]] + 1
                                : cordes_lists_length(&parts, c);
        arrays->cell[arrays->ncell++] =
            (cordes_cell_array){name[k], .integer = value};
    }
    if (with_estimate)
        CORDES_TRY(cordes_solution_estimate(ctx, solution, &arrays->estimate));
    if (arrays->estimate)
        arrays->cell[arrays->ncell++] =
            (cordes_cell_array){"estimate", .real = arrays->estimate};
done:
    cordes_lists_clear(&parts);
    return status;
}

static int write_grid(cordes_context *ctx, const cordes_solution *solution,
                      int cuts, bool with_estimate, const char *path)
{
    int status = CORDES_OK;
    const cordes_mesh *mesh = solution->discretisation.mesh;
    const cordes_space *space = solution->discretisation.space;
    cordes_lattice lattice = {0};
    vtu_arrays arrays = {0};
    for (int64_t c = 0; c < mesh->ncell; c++) {
        const int degree =
            solution->u ? cordes_space_basis(space, c)->degree : 1;
        CORDES_TRY(
            cordes_lattice_add(ctx, mesh, c, cuts ? cuts : degree, &lattice));
    }
    if (solution->u)
        CORDES_TRY(add_point_arrays(ctx, solution, &lattice.sites, &arrays));
    CORDES_TRY(add_cell_arrays(ctx, solution, with_estimate, &arrays));
    status = cordes_vtu_write(ctx, &lattice, arrays.npoint, arrays.point,
                              arrays.ncell, arrays.cell, path);
done:
    cordes_sample_clear(&arrays.sample);
    free(arrays.integers);
    free(arrays.estimate);
    cordes_lattice_clear(&lattice);
    return status;
}

int cordes_export_vtu(cordes_context *ctx, const cordes_solution *solution,
                      int cuts, const char *path)
{
    return write_grid(ctx, solution, cuts, true, path);
}

/* Only the last snapshot has an estimate, and a series must have the same
 * arrays throughout. */
int cordes_export_pvd(cordes_context *ctx, cordes_solution *solution, int cuts,
                      const char *path)
{
    int status;
    const int64_t n = solution->ntime, nframe = CORDES_MAX(n, 1);
    const double *time = solution->time;
    cordes_buffer collection = {0}, frame = {0};
    double *rising = CORDES_ZEROS(ctx, double, nframe);
    CORDES_NEED(rising);
    for (int64_t k = 0; k < n; k++)
        rising[k] = time[time[0] < time[n - 1] ? k : n - 1 - k];
    CORDES_TRY(cordes_pvd_format(ctx, path, nframe, rising, &collection));
    for (int64_t k = 0; k < nframe; k++) {
        if (n > 0)
            CORDES_TRY(cordes_solution_seek(ctx, solution, rising[k]));
        CORDES_TRY(cordes_pvd_frame(ctx, path, k, &frame));
        CORDES_TRY(write_grid(ctx, solution, cuts, n <= 1, frame.data));
    }
    status = cordes_file_write(ctx, path, &collection);
done:
    cordes_buffer_clear(&collection);
    cordes_buffer_clear(&frame);
    free(rising);
    return status;
}
