/* hjb-plot: pictures of a solution, its policy and its mesh. */
#include "answer.h"
#include "bundle/paths.h"
#include "plot/figure.h"
#include "plot/section.h"
#include "plot/series.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#define MISUSE(...) CORDES_FAIL(&app->ctx, CORDES_ERROR_USAGE, __VA_ARGS__)

enum { PIXELS_MAX = 4096 }; /* along a panel's side */

/* The options as they were given, and what is read from them. */
typedef struct {
    cordes_strings fields, slices, ranges, levels, logs, titles;
    const char *axes, *window, *times;
    int64_t paths;
    bool edges;
    int format;

    cordes_buffer
        words[4]; /* hold the names of fields, slices, axes and logs */
    char *name[NAMES_MAX];
    int count;
    section section;
    wishes wishes;
} request;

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

/* Cut an option's values at their commas, into at most `most` words. */
static int split(cli *app, const char *what, cordes_strings values, int most,
                 cordes_buffer *bytes, int *count, char **word)
{
    for (int64_t k = 0; k < values.count; k++)
        if (cordes_buffer_printf(&app->ctx, bytes, "%s,", values.item[k]))
            return CORDES_ERROR_MEMORY;
    for (char *s = bytes->data; s && *s;) {
        const size_t length = strcspn(s, ",");
        if (*count == most)
            return MISUSE("a picture has at most %d %s", most, what);
        word[(*count)++] = s + strspn(s, " ");
        s[length] = '\0';
        s += length + 1;
    }
    return CORDES_OK;
}

static int read_section(cli *app, request *req)
{
    section *wish = &req->section;
    if (split(app, "fixed states", req->slices, CORDES_STATES_MAX,
              &req->words[1], &wish->nfixed, wish->fixed) ||
        split(app, "axes", (cordes_strings){!!req->axes, 1, &req->axes}, 2,
              &req->words[2], &wish->naxis, wish->axis))
        return app->ctx.status;
    for (int k = 0; k < wish->nfixed; k++) {
        char *word = wish->fixed[k];
        const char *equals = strchr(word, '=');
        if (!equals || !read_numbers(equals + 1, 1, &wish->level[k]))
            return MISUSE("--slice needs a state, = and a number, such as "
                          "x=0.25, not '%s'",
                          word);
        word[strcspn(word, " =")] = '\0';
    }
    if (req->window &&
        !(wish->nwindow = read_intervals(req->window, 2, wish->window)))
        return MISUSE(
            "--window needs X0,X1[,Y0,Y1] with X0 < X1 and Y0 < Y1, not '%s'",
            req->window);
    if (req->times && cli_given(app, "--time"))
        return MISUSE("give --time or --times, not both");
    if (req->times &&
        !(wish->ntime = read_numbers(req->times, SECTION_VIEWS, wish->time)))
        return MISUSE("--times needs up to %d numbers with commas between "
                      "them, not '%s'",
                      SECTION_VIEWS, req->times);
    wish->may_choose_times = !req->times && !cli_given(app, "--time");
    return CORDES_OK;
}

static int read_wishes(cli *app, request *req)
{
    cordes_context *ctx = &app->ctx;
    char *name[NAMES_MAX];
    int count = 0;
    split(app, "log scales", req->logs, NAMES_MAX, &req->words[3], &count,
          name);
    const cordes_strings given[] = {
        [WISH_RANGE] = req->ranges,
        [WISH_LEVELS] = req->levels,
        [WISH_LOG] = {count, count, (const char **)name},
        [WISH_TITLE] = req->titles};
    for (wish_kind kind = WISH_RANGE; kind <= WISH_TITLE; kind++)
        for (int64_t k = 0; k < given[kind].count && !ctx->status; k++)
            wishes_add(ctx, kind, given[kind].item[k], &req->wishes);
    return ctx->status;
}

static int read_request(cli *app, request *req, const figure *fig)
{
    cordes_context *ctx = &app->ctx;
    if (check_text(ctx, fig->title) || check_text(ctx, fig->label[0]) ||
        check_text(ctx, fig->label[1]) || read_wishes(app, req))
        return ctx->status;
    req->section.wishes = &req->wishes;
    req->section.dpi = fig->dpi;
    if (req->section.inches * fig->dpi > PIXELS_MAX)
        return MISUSE("--size times --dpi must be at most %d", PIXELS_MAX);
    if (read_section(app, req) || read_format(app, req))
        return app->ctx.status;
    return split(app, "fields", req->fields, NAMES_MAX, &req->words[0],
                 &req->count, req->name);
}

/* The ends of the keys that have no range: for curves the window can give them.
 */
static const double *window_range(const request *req, const view *v)
{
    return req->section.nwindow > v->naxis ? req->section.window + 2 : NULL;
}

/* A law is drawn unasked, and has a view of its own unless there are other
 * fields. */
static void look_for_density(const cordes_solution *solution, request *req)
{
    static char density[] = "density";
    int count = 0;
    if (!solution->law.grid)
        return;
    if (req->count == 0)
        req->name[req->count++] = density;
    for (int k = 0; k < req->count; k++)
        count += !strcmp(req->name[k], density);
    req->section.law = count == 0           ? LAW_HIDDEN
                       : count < req->count ? LAW_TOO
                                            : LAW_ALONE;
    req->section.may_choose_times &= count == 0;
}

/* Paths go over maps, but get panels of their own beside curves or if they are
 * named. */
static int make_panels(cordes_context *ctx, request *req,
                       cordes_solution *solution, const cordes_path_set *paths,
                       bool unasked, figure *fig)
{
    int status = CORDES_OK, count = 0;
    const char *name[NAMES_MAX];
    for (int k = 0; k < req->count; k++)
        if (series_is_name(solution, req->name[k]))
            CORDES_TRY(series_add(ctx, solution, paths, fig->views,
                                  req->name[k], &req->wishes, &fig->series));
        else
            name[count++] = req->name[k];
    if (unasked && paths->count && fig->views->naxis == 1)
        CORDES_TRY(series_add(ctx, solution, paths, fig->views, "paths",
                              &req->wishes, &fig->series));
    fig->panels.per_panel = 1;
    if (count > 0 || unasked)
        CORDES_TRY(fields_create(ctx, solution, fig->nview, fig->views, count,
                                 name, &req->wishes,
                                 window_range(req, fig->views), &fig->panels));
    for (int k = 0; k < fig->nview && paths->count && fig->views->naxis == 2;
         k++)
        fig->views[k].paths = paths;
    status = wishes_check(ctx, &req->wishes);
done:
    return status;
}

/* The maps of one quantity share a row, if they fit. */
static int choose_columns(const figure *fig, int panels)
{
    const int views = fig->nview / fig->panels.per_panel;
    if (fig->columns)
        return fig->columns;
    if (views == 1 || views == panels || fig->panels.count == 0)
        return panels == 4 ? 2 : 3;
    return views % 3 == 0 ? 3 : views % 4 == 0 ? 4 : views;
}

static int run(cli *app, request *req, answer *ans, figure *fig)
{
    int status;
    cordes_context *ctx = &app->ctx;
    cordes_solution *solution = &ans->solution;
    cordes_path_set paths = {0};
    fig->views = CORDES_ZEROS(ctx, view, SECTION_VIEWS);
    CORDES_NEED(fig->views);
    CORDES_TRY(read_request(app, req, fig));
    CORDES_TRY(answer_read(app, ans));
    if (solution->problem)
        CORDES_TRY(cordes_bundle_get_paths(ctx, ans->bundle, solution->problem,
                                           &paths));
    cordes_path_set shown = paths;
    shown.count = CORDES_MIN(paths.count, req->paths);
    const bool unasked = req->count == 0;
    look_for_density(solution, req);
    CORDES_TRY(section_views(ctx, solution, &req->section, &fig->nview,
                             fig->views, fig->label));
    CORDES_TRY(make_panels(ctx, req, solution, &shown, unasked, fig));
    const int panels = figure_panel_count(fig);
    if (req->edges && !fig->views->slice.mesh)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "--edges does nothing, as the picture shows no mesh");
    for (int k = 0; k < fig->panels.count; k++)
        fig->panels.item[k].edges |= req->edges;
    fig->columns = CORDES_MIN(choose_columns(fig, panels), panels);
    fig->format = (canvas_format)req->format;
    status = figure_write(ctx, fig, app->output);
done:
    fields_clear(&fig->panels);
    free(fig->series.item);
    cordes_path_set_clear(&paths);
    for (int k = 0; k < fig->nview; k++)
        view_clear(&fig->views[k]);
    free(fig->views);
    for (int k = 0; k < CORDES_LENGTH(req->words); k++)
        cordes_buffer_clear(&req->words[k]);
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    request req = {.paths = INT64_MAX, .section.inches = 2.6};
    answer ans = {0};
    figure fig = {.dpi = 300};
    const cordes_option content[] = {
        CORDES_LIST_OPTION(
            "--field", "NAME[,NAME...]", &req.fields,
            "u, a derivative such as ux or u_S, a control, stop, density, "
            "paths, error, estimate, mesh, degree or subdomains; each gets a "
            "panel (default: any density; or else u and, if the problem has "
            "state lines, its controls)"),
        CORDES_INT64_OPTION("--paths", "N", &req.paths, 0, 1e7,
                            "draw only so many of the simulated paths"),
        CORDES_FLAG_OPTION("--edges", &req.edges,
                           "draw the mesh over every field"),
        CORDES_STRING_OPTION(
            "--axes", "STATE[,STATE]", &req.axes,
            "the states on the axes: one for curves, two for colour maps "
            "(default: the first two that --slice leaves)"),
        CORDES_LIST_OPTION(
            "--slice", "STATE=VALUE[,...]", &req.slices,
            "fix a state or a regime, as in x=0.25 (default: states off the "
            "axes at the start, or else the middle; all regimes)"),
        CORDES_STRING_OPTION(
            "--window", "X0,X1[,Y0,Y1]", &req.window,
            "the ranges of the axes (default: the domain, less the far parts "
            "of open ranges)"),
        CORDES_STRING_OPTION("--times", "T,T...", &req.times,
                             "a curve or a map for each of these times"),
        {0}};
    const cordes_option keys[] = {
        CORDES_LIST_OPTION(
            "--range", "[FIELD=]LOW,HIGH", &req.ranges,
            "the ends of the colour bar or of the curves' left axis, for one "
            "field or for all (default: those of the values)"),
        CORDES_LIST_OPTION("--log", "NAME[,NAME...]", &req.logs,
                           "a logarithmic scale for these fields, or for the "
                           "axes of these states"),
        CORDES_INT_OPTION("--contours", "N", &req.wishes.contours, 1, 20,
                          "draw up to about so many contours on each map"),
        CORDES_LIST_OPTION("--levels", "[FIELD=]A[,B...]", &req.levels,
                           "draw contours at these values"),
        {0}};
    const cordes_option page[] = {
        CORDES_STRING_OPTION("--title", "TEXT", &fig.title,
                             "a title above the panels"),
        CORDES_LIST_OPTION("--panel-title", "FIELD=TEXT", &req.titles,
                           "a title for the panels of one field"),
        CORDES_STRING_OPTION("--xlabel", "TEXT", &fig.label[0],
                             "the name of the lower axis"),
        CORDES_STRING_OPTION("--ylabel", "TEXT", &fig.label[1],
                             "the name of the left axis"),
        CORDES_REAL_OPTION(
            "--size", "INCHES", &req.section.inches, 1, 40,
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
             "Draw a solution, its policy, its law, its paths, its error or "
             "its mesh.",
             CLI_THREADS | CLI_BINARY);
    app.output_kind = FILE_PICTURE;
    cli_add(&app, "What to show", content);
    answer_options(&app, &ans);
    cli_add(&app, "Scales and contours", keys);
    cli_add(&app, "The page", page);
    cli_parse(&app, argc, argv);
    const int status = run(&app, &req, &ans, &fig);
    answer_clear(&ans);
    return cli_finish(&app, status);
}
