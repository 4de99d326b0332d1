/* hjb-eval: a solution and its policy at points, or for ParaView. */
#include "answer.h"
#include "driver/export.h"
#include "mesh/lattice.h"

#include <string.h>

typedef struct {
    cordes_strings at, points;
    int64_t grid;
    bool estimate;
    const char *vtu;
    int cuts;
} request;

static bool wants_table(const request *req)
{
    return req->at.count || req->points.count || req->grid;
}

static bool wants_series(const request *req)
{
    return req->vtu && cordes_ends_with(req->vtu, ".pvd");
}

/* What is wrong with the command line, or NULL. */
static const char *misuse(const cli *app, const request *req)
{
    int readers = app->operand_count == 0;
    for (int k = 0; k < app->operand_count; k++)
        readers += !strcmp(app->operand[k], "-");
    for (int64_t k = 0; k < req->points.count; k++)
        readers += !strcmp(req->points.item[k], "-");
    if (readers > 1)
        return "standard input can be read only once";
    if (!wants_table(req) && !req->vtu)
        return "nothing to do: give --at, --points, --grid or --vtu";
    if (!wants_table(req) && cli_given(app, "-o"))
        return "-o is for the table of --at, --points or --grid";
    if (!wants_table(req) && req->estimate)
        return "--estimate is for the table of --at, --points or --grid";
    if (!req->vtu)
        return req->cuts ? "--subdivide needs --vtu" : NULL;
    if (wants_table(req) && !strcmp(req->vtu, app->output))
        return "the table and --vtu would go to the same place";
    if (wants_series(req) && cli_given(app, "--time"))
        return "a .pvd series holds all times, so --time does not go with it";
    return NULL;
}

static int tabulate(cli *app, const request *req,
                    const cordes_solution *solution, cordes_output *output)
{
    int status;
    cordes_context *ctx = &app->ctx;
    cordes_point_list points = {0};
    CORDES_TRY(cordes_solution_require(ctx, solution));
    CORDES_TRY(cordes_points_parse(ctx, solution, "--at", req->at.count,
                                   req->at.item, &points));
    for (int64_t k = 0; k < req->points.count; k++)
        CORDES_TRY(
            cordes_points_read(ctx, solution, req->points.item[k], &points));
    CORDES_TRY(cordes_output_begin(ctx, output, app->output));
    status = cordes_export_csv(ctx, solution, &points, req->grid, req->estimate,
                               output);
done:
    free(points.item);
    return status;
}

static int run(cli *app, const request *req, answer *ans)
{
    int status;
    cordes_context *ctx = &app->ctx;
    cordes_output *output = NULL;
    const char *wrong = misuse(app, req);
    if (wrong)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE, "%s", wrong);
    if (req->vtu)
        CORDES_TRY(cli_check_file(app, req->vtu, FILE_VTK));
    CORDES_TRY(answer_read(app, ans));
    CORDES_TRY(cordes_output_create(ctx, &output));
    if (wants_table(req))
        CORDES_TRY(tabulate(app, req, &ans->solution, output));
    if (wants_series(req))
        status =
            cordes_export_pvd(ctx, &ans->solution, req->cuts, req->vtu, output);
    else if (req->vtu)
        status =
            cordes_export_vtu(ctx, &ans->solution, req->cuts, req->vtu, output);
    else
        status = cordes_output_commit(ctx, output);
done:
    cordes_output_free(output);
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    request req = {0};
    answer ans = {0};
    const cordes_option table[] = {
        CORDES_LIST_OPTION(
            "--at", "X[,Y...]", &req.at,
            "at this point, with a coordinate for each state; may be repeated"),
        CORDES_LIST_OPTION(
            "--points", "FILE", &req.points,
            "at the points of a table, one a row; may be repeated"),
        CORDES_INT64_OPTION(
            "--grid", "N", &req.grid, 1, CORDES_GRID_MAX,
            "at N points along each side of the bounding box, less those "
            "outside the domain"),
        CORDES_FLAG_OPTION(
            "--estimate", &req.estimate,
            "add a column with the solver's estimate of the error"),
        {0}};
    const cordes_option paraview[] = {
        CORDES_STRING_OPTION(
            "--vtu", "FILE", &req.vtu,
            "write a VTU file or, if FILE ends in .pvd, one for each time"),
        CORDES_INT_OPTION("--subdivide", "K", &req.cuts, 1, CORDES_LATTICE_MAX,
                          "cut each edge of a cell in K (default: the cell's "
                          "degree, or 1 on a grid)"),
        {0}};
    cli_init(&app, "hjb-eval", "[INPUT...]",
             "Evaluate a solution, its derivatives and its optimal controls.",
             CLI_THREADS | CLI_PLAIN);
    app.output_kind = FILE_TABLE;
    cli_add(&app, "A table, in CSV", table);
    cli_add(&app, "For ParaView", paraview);
    answer_options(&app, &ans);
    cli_parse(&app, argc, argv);
    const int status = run(&app, &req, &ans);
    answer_clear(&ans);
    return cli_finish(&app, status);
}
