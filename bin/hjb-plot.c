/* hjb-plot: pictures of a solution, its policy and its mesh. */
#include "answer.h"
#include "format/xml.h"
#include "mesh/geometry.h"
#include "plot/figure.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#define MISUSE(...) CORDES_FAIL(&app->ctx, CORDES_ERROR_USAGE, __VA_ARGS__)

enum { PIXELS_MAX = 4096 }; /* along a panel's side */

/* The options as they were given, and what is read from them. */
typedef struct {
    cordes_strings fields;
    const char *slice, *window, *range;
    bool edges;
    int format;
    double inches;

    cordes_buffer names; /* the fields, each ended by a 0 */
    const char *name[FIELD_NAMES];
    int count, normal;
    double level, box[4], ends[2];
} request;

/* Read exactly n finite numbers with commas between them; each pair rises. */
static bool read_numbers(const char *text, int n, double *x)
{
    for (int k = 0; k < n; k++) {
        char *end;
        x[k] = strtod(text, &end);
        if (end == text || *end != (k + 1 < n ? ',' : '\0') ||
            !(fabs(x[k]) < 1e150) ||
            (k % 2 && !(x[k] - x[k - 1] > 1e-12 * fabs(x[k]) + 1e-150)))
            return false;
        text = end + 1;
    }
    return true;
}

static int read_format(cli *app, request *req)
{
    static const char *const suffix[] = {".png", ".svg", ".pdf"};
    const char *dot = strrchr(cordes_base_name(app->output), '.');
    const bool given = cli_given(app, "--format");
    for (int k = 0; dot && k < CORDES_LENGTH(suffix); k++) {
        if (strcasecmp(dot, suffix[k]) != 0)
            continue;
        if (given && req->format != k)
            return MISUSE("--format does not agree with the name %s",
                          app->output);
        req->format = k;
        return CORDES_OK;
    }
    if (given || !strcmp(app->output, "-"))
        return CORDES_OK;
    return MISUSE("%s must end in .png, .svg or .pdf, unless --format is given",
                  app->output);
}

static int read_fields(cli *app, request *req)
{
    for (int64_t k = 0; k < req->fields.count; k++)
        if (cordes_buffer_printf(&app->ctx, &req->names, "%s,",
                                 req->fields.item[k]))
            return CORDES_ERROR_MEMORY;
    for (char *s = req->names.data; s && *s;) {
        const size_t length = strcspn(s, ",");
        if (req->count == FIELD_NAMES)
            return MISUSE("a picture has at most %d fields", FIELD_NAMES);
        req->name[req->count++] = s + strspn(s, " ");
        s[length] = '\0';
        s += length + 1;
    }
    if (req->count == 0)
        req->name[req->count++] = "u";
    return CORDES_OK;
}

static int read_request(cli *app, request *req, const figure *fig)
{
    const char *const text[] = {fig->title, fig->label[0], fig->label[1]};
    for (int k = 0; k < CORDES_LENGTH(text); k++)
        if (text[k] && (strlen(text[k]) > 400 || !cordes_xml_is_text(text[k])))
            return MISUSE("a title or label must be one line of UTF-8, of at "
                          "most 400 bytes");
    req->normal = req->slice ? req->slice[0] - 'x' : 2;
    if (req->slice &&
        (req->normal < 0 || req->normal > 2 || req->slice[1] != '=' ||
         !read_numbers(req->slice + 2, 1, &req->level)))
        return MISUSE("--slice needs x=, y= or z= and a number, not '%s'",
                      req->slice);
    if (req->window && !read_numbers(req->window, 4, req->box))
        return MISUSE(
            "--window needs X0,X1,Y0,Y1 with X0 < X1 and Y0 < Y1, not '%s'",
            req->window);
    if (req->range && !read_numbers(req->range, 2, req->ends))
        return MISUSE("--range needs LOW,HIGH with LOW < HIGH, not '%s'",
                      req->range);
    if (req->inches * fig->dpi > PIXELS_MAX)
        return MISUSE("--size times --dpi must be at most %d", PIXELS_MAX);
    return read_format(app, req) ? CORDES_ERROR_USAGE : read_fields(app, req);
}

/* Set the view, and the words that say where and when it is. */
static int choose_view(cordes_context *ctx, const cordes_solution *solution,
                       const request *req, figure *fig)
{
    static const char *const axis[] = {"x", "y", "z"};
    int status, used = 0;
    const cordes_mesh *mesh = solution->discretisation.mesh;
    const cordes_box box = cordes_box_around(mesh, mesh->nvertex, NULL);
    const double level =
        req->slice ? req->level : (box.low[2] + box.high[2]) / 2;
    if (req->slice && mesh->dim == 2)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "--slice needs a 3D mesh, but this one is 2D");
    CORDES_TRY(
        cordes_slice_init(ctx, mesh, req->normal, level, &fig->view.slice));
    for (int a = 0; a < 2; a++)
        if (!fig->label[a])
            fig->label[a] = axis[fig->view.slice.axis[a]];
    if (mesh->dim == 3)
        used =
            snprintf(fig->note, 40, " at %s = %.9g", axis[req->normal], level);
    if (solution->ntime)
        snprintf(fig->note + used, 40, "%s t = %g", used ? "," : " at",
                 solution->t);
    status = view_frame(ctx, &fig->view, req->window ? req->box : NULL,
                        req->inches, fig->dpi);
done:
    return status;
}

static int run(cli *app, request *req, answer *ans, figure *fig)
{
    int status;
    cordes_context *ctx = &app->ctx;
    CORDES_TRY(read_request(app, req, fig));
    CORDES_TRY(answer_read(app, ans));
    CORDES_TRY(choose_view(ctx, &ans->solution, req, fig));
    CORDES_TRY(fields_create(ctx, &ans->solution, &fig->view, req->count,
                             req->name, req->range ? req->ends : NULL,
                             &fig->panels));
    const int n = fig->panels.count;
    for (int k = 0; k < n; k++)
        fig->panels.item[k].edges |= req->edges;
    if (fig->columns == 0)
        fig->columns = n == 4 ? 2 : 3;
    fig->columns = CORDES_MIN(fig->columns, n);
    fig->format = (canvas_format)req->format;
    status = figure_write(ctx, fig, app->output);
done:
    fields_clear(&fig->panels);
    view_clear(&fig->view);
    cordes_buffer_clear(&req->names);
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    request req = {.inches = 2.6};
    answer ans = {0};
    figure fig = {.dpi = 300};
    const cordes_option content[] = {
        CORDES_LIST_OPTION(
            "--field", "NAME[,NAME...]", &req.fields,
            "u (the default), a derivative such as ux or uxy, a control, "
            "error, estimate, mesh, degree or subdomains; each gets a panel"),
        CORDES_FLAG_OPTION("--edges", &req.edges,
                           "draw the mesh over every field"),
        CORDES_STRING_OPTION(
            "--slice", "AXIS=VALUE", &req.slice,
            "the plane to show of a 3D mesh, such as x=0.25 (default: "
            "the middle in z)"),
        CORDES_STRING_OPTION("--window", "X0,X1,Y0,Y1", &req.window,
                             "the rectangle to show (default: the whole mesh)"),
        CORDES_STRING_OPTION(
            "--range", "LOW,HIGH", &req.range,
            "the ends of the colour bars (default: those of the values)"),
        {0}};
    const cordes_option page[] = {
        CORDES_STRING_OPTION("--title", "TEXT", &fig.title,
                             "a title above the panels"),
        CORDES_STRING_OPTION("--xlabel", "TEXT", &fig.label[0],
                             "the name of the lower axis"),
        CORDES_STRING_OPTION("--ylabel", "TEXT", &fig.label[1],
                             "the name of the left axis"),
        CORDES_REAL_OPTION(
            "--size", "INCHES", &req.inches, 1, 40,
            "the longer side of each panel's axes (default 2.6)"),
        CORDES_INT_OPTION("--dpi", "N", &fig.dpi, 20, 2400,
                          "pixels an inch (default 300)"),
        CORDES_INT_OPTION("--columns", "N", &fig.columns, 1, FIGURE_COLUMNS,
                          "panels a row (default 3, but 2 for four panels)"),
        CORDES_CHOICE_OPTION(
            "--format", "png|svg|pdf", &req.format,
            "the format (default: by the suffix of -o; png on standard "
            "output)"),
        {0}};
    cli_init(&app, "hjb-plot", "[INPUT...]",
             "Draw a solution, its optimal controls, its error or its mesh.",
             CLI_THREADS | CLI_BINARY);
    cli_add(&app, "What to show", content);
    answer_options(&app, &ans);
    cli_add(&app, "The page", page);
    cli_parse(&app, argc, argv);
    const int status = run(&app, &req, &ans, &fig);
    answer_clear(&ans);
    return cli_finish(&app, status);
}
