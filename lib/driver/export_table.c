/* A solution as a table, a block of rows at a time. */
#include "driver/export.h"

#include "driver/labels.h"
#include "format/csv.h"

typedef struct {
    const cordes_solution *solution;
    bool with_estimate;
    cordes_output *output;
    cordes_buffer text;
    int64_t rows;
    cordes_spoilage spoilage;
} csv_table;

/* Write the rows of some points. */
static int add_rows(cordes_context *ctx, csv_table *table,
                    const cordes_point_list *points)
{
    int status;
    const cordes_solution *solution = table->solution;
    const bool with_estimate = table->with_estimate;
    const cordes_coordinates c = cordes_solution_coordinates(solution);
    cordes_csv_column column[CORDES_LABELS_MAX];
    cordes_labels labels = {0};
    cordes_sample sample;
    CORDES_TRY(cordes_solution_evaluate(
        ctx, solution, points->n, points->item,
        CORDES_SAMPLE_CONTROLS | CORDES_SAMPLE_DENSITY |
            (c.declared ? CORDES_SAMPLE_ERROR : 0) |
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
                                      {"density", sample.density, 1},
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
    const bool header = table->spoilage.total == 0;
    cordes_spoilage_add(solution, points, sample.inside, &table->spoilage);
    for (int64_t q = 0; q < points->n; q++)
        table->rows += sample.inside[q];
    CORDES_TRY(cordes_csv_format(ctx, header, points->n, sample.inside, n,
                                 column, &table->text));
    status = cordes_output_flush(ctx, table->output, &table->text);
done:
    cordes_sample_clear(&sample);
    return status;
}

int cordes_export_csv(cordes_context *ctx, const cordes_solution *solution,
                      const cordes_point_list *points, int64_t lattice,
                      bool with_estimate, cordes_output *output)
{
    int status = CORDES_OK;
    const cordes_mesh *mesh = solution->discretisation.mesh;
    /* Each block pays for a search tree of the mesh. */
    const int64_t block =
        CORDES_MAX(CORDES_EXPORT_BLOCK, mesh ? mesh->ncell : 0);
    csv_table table = {solution, with_estimate, .output = output};
    cordes_point_list part = {0};
    int64_t size = 0;
    if (lattice)
        CORDES_TRY(cordes_lattice_size(ctx, solution, lattice, &size));
    for (int64_t first = 0; first < points->n; first += block)
        CORDES_TRY(add_rows(
            ctx, &table,
            &(cordes_point_list){.n = CORDES_MIN(block, points->n - first),
                                 .item = points->item + first}));
    const int64_t given = table.rows;
    for (int64_t first = 0; first < size; first += block) {
        part.n = 0;
        cordes_progress(ctx, "table", first, size);
        CORDES_TRY(cordes_points_of_lattice(ctx, solution, lattice, first,
                                            CORDES_MIN(block, size - first),
                                            &part));
        CORDES_TRY(add_rows(ctx, &table, &part));
    }
    cordes_spoilage_warn(ctx, solution, &table.spoilage);
    if (lattice && table.rows == given)
        cordes_log(ctx, CORDES_LOG_WARNING, "no point of the grid is in the %s",
                   solution->field.grid ? "domain" : "mesh");
done:
    free(part.item);
    cordes_buffer_clear(&table.text);
    return status;
}
