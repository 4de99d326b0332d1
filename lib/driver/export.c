/* A solution as files for ParaView, a piece at a time. */
#include "driver/export.h"

#include "driver/grid_lattice.h"
#include "driver/labels.h"
#include "format/vtu.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { POINT_ARRAYS_MAX = 7 + CORDES_CONTROL_MAX };

/* The arrays of a VTU file, with the memory that they point into. */
typedef struct {
    int npoint, ncell;
    cordes_point_array point[POINT_ARRAYS_MAX];
    cordes_cell_array cell[5];
    cordes_labels labels;
    cordes_sample sample;
    int64_t *integers;
    double *estimate;
} vtu_arrays;

/* Point the arrays into their sample.  Derivatives are in the first three
 * states. */
static void add_point_arrays(const cordes_solution *solution,
                             vtu_arrays *arrays)
{
    /* VTK's order for a symmetric tensor. */
    static const int pair[6][2] = {{0, 0}, {1, 1}, {2, 2},
                                   {0, 1}, {1, 2}, {0, 2}};
    const int dim = cordes_solution_coordinates(solution).dim;
    const cordes_sample *sample = &arrays->sample;
    cordes_point_array *point = arrays->point;
    point[0] = (cordes_point_array){"u", 1, {sample->jet[0]}};
    point[1] = (cordes_point_array){"gradient", .width = 3};
    point[2] = (cordes_point_array){"hessian", .width = 6};
    point[3] = (cordes_point_array){"error", 1, {sample->error}};
    arrays->npoint = sample->error ? 4 : 3;
    if (sample->stop)
        point[arrays->npoint++] =
            (cordes_point_array){"stop", 1, {sample->stop}};
    if (sample->density)
        point[arrays->npoint++] =
            (cordes_point_array){"density", 1, {sample->density}};
    if (sample->estimate)
        point[arrays->npoint++] =
            (cordes_point_array){"estimate", 1, {sample->estimate}};
    for (int a = 0; a < CORDES_MIN(dim, 3); a++)
        point[1].component[a] = sample->jet[1 + a];
    for (int k = 0; k < 6; k++)
        if (pair[k][1] < dim)
            point[2].component[k] =
                sample->jet[cordes_jet_hessian(dim, pair[k][0], pair[k][1])];

    cordes_labels *labels = &arrays->labels;
    cordes_labels_add(labels, "u gradient hessian error cell degree estimate "
                              "subdomain overlap");
    cordes_labels_add(labels, sample->stop ? "stop" : "");
    cordes_labels_add(labels, sample->density ? "density" : "");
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

/* `arrays` has those of the cells. */
static int write_cells(cordes_context *ctx, const cordes_solution *solution,
                       const cordes_lattice *lattice, vtu_arrays arrays,
                       cordes_vtu *vtu)
{
    int status;
    if (solution->u) {
        CORDES_TRY(cordes_solution_sample(ctx, solution, &lattice->sites,
                                          CORDES_SAMPLE_CONTROLS |
                                              CORDES_SAMPLE_ERROR |
                                              CORDES_SAMPLE_DENSITY,
                                          &arrays.sample));
        add_point_arrays(solution, &arrays);
    }
    status =
        cordes_vtu_add(ctx, vtu, lattice, solution->discretisation.mesh->dim,
                       arrays.npoint, arrays.point, arrays.ncell, arrays.cell);
done:
    cordes_sample_clear(&arrays.sample);
    return status;
}

static int write_mesh(cordes_context *ctx, const cordes_solution *solution,
                      int cuts, bool with_estimate, cordes_vtu *vtu)
{
    int status;
    const cordes_mesh *mesh = solution->discretisation.mesh;
    const cordes_space *space = solution->discretisation.space;
    cordes_lattice lattice = {0};
    vtu_arrays arrays = {0};
    CORDES_TRY(add_cell_arrays(ctx, solution, with_estimate, &arrays));
    for (int64_t c = 0; c < mesh->ncell; c++) {
        const int degree =
            solution->u ? cordes_space_basis(space, c)->degree : 1;
        CORDES_TRY(
            cordes_lattice_add(ctx, mesh, c, cuts ? cuts : degree, &lattice));
        if (lattice.sites.n < CORDES_EXPORT_BLOCK && c + 1 < mesh->ncell)
            continue;
        cordes_progress(ctx, "VTU file", c, mesh->ncell);
        CORDES_TRY(write_cells(ctx, solution, &lattice, arrays, vtu));
        lattice.sites.n = lattice.nsubcell = 0;
    }
done:
    free(arrays.integers);
    free(arrays.estimate);
    cordes_lattice_clear(&lattice);
    return status;
}

/* The start, or else the middle of the box. */
static int choose_slice(cordes_context *ctx, const cordes_solution *solution,
                        cordes_point *slice)
{
    int status;
    const cordes_coordinates c = cordes_solution_coordinates(solution);
    cordes_point_list points = {0};
    cordes_buffer held = {0};
    CORDES_TRY(cordes_points_of_start(ctx, solution, &points));
    CORDES_TRY(cordes_points_of_lattice(ctx, solution, 1, 0, 1, &points));
    *slice = *points.item;
    for (int a = 3; a < c.dim; a++)
        CORDES_TRY(cordes_buffer_printf(ctx, &held, "%s%s = %g",
                                        a > 3 ? ", " : "", c.name[a],
                                        slice->x[a]));
    if (held.size && solution->last)
        cordes_log(ctx, cordes_notice_level(ctx),
                   "the VTU file is the slice at %s", held.data);
done:
    cordes_buffer_clear(&held);
    free(points.item);
    return status;
}

/* Move a point to regime r, and append its label, as in "[sigma=0.15]". */
static void enter_regime(const cordes_tensor_grid *grid, int64_t r,
                         cordes_point *point, char *label, size_t size)
{
    const cordes_grid_index at = cordes_grid_index_of(grid, r);
    for (int a = grid->dim; a < grid->nstate; a++) {
        const size_t used = strlen(label);
        point->x[a] = grid->line[a][at.i[a]];
        snprintf(label + used, size - used, "%c%s=%.12g%s",
                 a > grid->dim ? ',' : '[',
                 cordes_problem_state(grid->problem, a)->name, point->x[a],
                 a + 1 < grid->nstate ? "" : "]");
    }
}

typedef struct {
    cordes_sample sample;
    char name[POINT_ARRAYS_MAX][CORDES_LABEL_SIZE + 100 * CORDES_REGIMES_MAX];
} regime_arrays;

/* Each regime has arrays of its own, on the same points. */
static int write_slab(cordes_context *ctx, const cordes_solution *solution,
                      const cordes_lattice *lattice, cordes_point slice,
                      bool with_estimate, cordes_vtu *vtu)
{
    int status, n = 0;
    const cordes_tensor_grid *grid = solution->field.grid;
    const int dim = CORDES_MIN(grid->dim, 3);
    const int wanted = CORDES_SAMPLE_CONTROLS | CORDES_SAMPLE_ERROR |
                       CORDES_SAMPLE_DENSITY |
                       (with_estimate ? CORDES_SAMPLE_ESTIMATE : 0);
    cordes_point *point = NULL;
    regime_arrays *regime = CORDES_ZEROS(ctx, regime_arrays, grid->nregime);
    cordes_point_array *all =
        CORDES_NEW(ctx, cordes_point_array, grid->nregime * POINT_ARRAYS_MAX);
    CORDES_NEED(regime && all);
    for (int64_t r = 0; r < grid->nregime; r++) {
        char label[100 * CORDES_REGIMES_MAX] = "";
        enter_regime(grid, r, &slice, label, sizeof label);
        free(point);
        point = cordes_slice_points(ctx, dim, &slice, &lattice->sites);
        CORDES_NEED(point);
        CORDES_TRY(cordes_solution_evaluate(ctx, solution, lattice->sites.n,
                                            point, wanted, &regime[r].sample));
        vtu_arrays arrays = {.sample = regime[r].sample};
        add_point_arrays(solution, &arrays);
        for (int k = 0; k < arrays.npoint; k++) {
            snprintf(regime[r].name[k], sizeof *regime->name, "%s%s",
                     arrays.point[k].name, label);
            all[n] = arrays.point[k];
            all[n++].name = regime[r].name[k];
        }
    }
    status = cordes_vtu_add(ctx, vtu, lattice, dim, n, all, 0, NULL);
done:
    for (int64_t r = 0; regime && r < grid->nregime; r++)
        cordes_sample_clear(&regime[r].sample);
    free(regime);
    free(all);
    free(point);
    return status;
}

static int write_field(cordes_context *ctx, const cordes_solution *solution,
                       int cuts, bool with_estimate, cordes_vtu *vtu)
{
    int status;
    cordes_lattice lattice = {0};
    cordes_point slice;
    bool any = false;
    CORDES_TRY(choose_slice(ctx, solution, &slice));
    for (int64_t layer = 0; layer >= 0;) {
        lattice.sites.n = lattice.nsubcell = 0;
        CORDES_TRY(cordes_grid_lattice(ctx, solution, &slice,
                                       CORDES_MAX(cuts, 1), CORDES_EXPORT_BLOCK,
                                       &layer, &lattice));
        any |= lattice.nsubcell > 0;
        if (lattice.nsubcell > 0)
            CORDES_TRY(
                write_slab(ctx, solution, &lattice, slice, with_estimate, vtu));
    }
    if (!any)
        status = CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "no cell of the slice is in the domain; "
                             "hjb-solve --at chooses the slice");
done:
    cordes_lattice_clear(&lattice);
    return status;
}

static int write_vtu(cordes_context *ctx, const cordes_solution *solution,
                     int cuts, bool with_estimate, const char *path,
                     cordes_output *output)
{
    int status;
    cordes_vtu *vtu = NULL;
    CORDES_TRY(cordes_output_begin(ctx, output, path));
    CORDES_TRY(cordes_vtu_create(ctx, output, &vtu));
    CORDES_TRY((solution->field.grid ? write_field : write_mesh)(
        ctx, solution, cuts, with_estimate, vtu));
    status = cordes_vtu_write(ctx, vtu);
done:
    cordes_vtu_free(vtu);
    return status;
}

int cordes_export_vtu(cordes_context *ctx, const cordes_solution *solution,
                      int cuts, const char *path, cordes_output *output)
{
    const int status = write_vtu(ctx, solution, cuts, true, path, output);
    return status ? status : cordes_output_commit(ctx, output);
}

/* Remove the frames from the nth on that the collection `old` lists.  ParaView
 * would take them for part of the new series. */
static void remove_later_frames(const cordes_buffer *old, const char *path,
                                int64_t n, cordes_buffer *frame)
{
    cordes_context quiet = {0};
    char end[32];
    while (old->data && !cordes_pvd_frame(&quiet, path, n, frame)) {
        snprintf(end, sizeof end, "-%04lld.vtu\"", (long long)n++);
        if (!strstr(old->data, end) || unlink(frame->data))
            break;
    }
}

/* Only the last snapshot has an estimate, and a series must have the same
 * arrays throughout. */
int cordes_export_pvd(cordes_context *ctx, cordes_solution *solution, int cuts,
                      const char *path, cordes_output *output)
{
    int status;
    const int64_t n = solution->ntime, nframe = CORDES_MAX(n, 1);
    const double *time = solution->time;
    cordes_buffer collection = {0}, frame = {0}, old = {0};
    struct stat info;
    double *rising = CORDES_ZEROS(ctx, double, nframe);
    CORDES_NEED(rising);
    for (int64_t k = 0; k < n; k++)
        rising[k] = time[time[0] < time[n - 1] ? k : n - 1 - k];
    CORDES_TRY(cordes_pvd_format(ctx, path, nframe, rising, &collection));
    for (int64_t k = 0; k < nframe; k++) {
        if (n > 0)
            CORDES_TRY(cordes_solution_seek(ctx, solution, rising[k]));
        CORDES_TRY(cordes_pvd_frame(ctx, path, k, &frame));
        CORDES_TRY(write_vtu(ctx, solution, cuts, n <= 1, frame.data, output));
    }
    if (!stat(path, &info) && S_ISREG(info.st_mode))
        cordes_file_read(&(cordes_context){0}, path, &old);
    CORDES_TRY(cordes_output_begin(ctx, output, path));
    CORDES_TRY(cordes_output_flush(ctx, output, &collection));
    CORDES_TRY(cordes_output_commit(ctx, output));
    remove_later_frames(&old, path, nframe, &frame);
done:
    cordes_buffer_clear(&collection);
    cordes_buffer_clear(&frame);
    cordes_buffer_clear(&old);
    free(rising);
    return status;
}
