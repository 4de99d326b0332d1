/* hjb-plot: pictures of a solution, its policy and its mesh. */
#include "answer.h"
#include "format/xml.h"
#include "plot/figure.h"
#include "plot/section.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#define MISUSE(...) CORDES_FAIL(&app->ctx, CORDES_ERROR_USAGE, __VA_ARGS__)

enum { PIXELS_MAX = 4096 }; /* along a panel's side */

/* The options as they were given, and what is read from them. */
typedef struct {
    cordes_strings fields, slices;
    const char *axes, *window, *times, *range;
    bool edges;
    int format;

    cordes_buffer words[3]; /* hold the names of fields, slices and axes */
    char *name[NAMES_MAX];
    int count;
    section section;
    double ends[2];
} request;

/* Read at most `most` finite numbers with commas between them.  Returns how
 * many, or 0 if the text is anything else. */
static int read_numbers(const char *text, int most, double *x)
{
    for (int k = 0; k < most; k++) {
        char *end;
        x[k] = strtod(text, &end);
        if (end == text || (*end && *end != ',') || !(fabs(x[k]) < 1e150))
            return 0;
        if (!*end)
            return k + 1;
        text = end + 1;
    }
    return 0;
}

/* The same for pairs of numbers, each of which rises. */
static int read_intervals(const char *text, int most, double *x)
{
    const int n = read_numbers(text, 2 * most, x);
    for (int k = 1; k < n; k += 2)
        if (!(x[k] - x[k - 1] > 1e-12 * fabs(x[k]) + 1e-150))
            return 0;
    return n % 2 ? 0 : n / 2;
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

static int read_request(cli *app, request *req, const figure *fig)
{
    const char *const text[] = {fig->title, fig->label[0], fig->label[1]};
    for (int k = 0; k < CORDES_LENGTH(text); k++)
        if (text[k] && (strlen(text[k]) > 400 || !cordes_xml_is_text(text[k])))
            return MISUSE("a title or label must be one line of UTF-8, of at "
                          "most 400 bytes");
    if (req->range && !read_intervals(req->range, 1, req->ends))
        return MISUSE("--range needs LOW,HIGH with LOW < HIGH, not '%s'",
                      req->range);
    req->section.dpi = fig->dpi;
    if (req->section.inches * fig->dpi > PIXELS_MAX)
        return MISUSE("--size times --dpi must be at most %d", PIXELS_MAX);
    if (read_section(app, req) || read_format(app, req))
        return app->ctx.status;
    return split(app, "fields", req->fields, NAMES_MAX, &req->words[0],
                 &req->count, req->name);
}

/* The ends of the keys, or NULL.  For curves the window can give them too. */
static const double *choose_range(const request *req, const view *v)
{
    if (req->range)
        return req->ends;
    return req->section.nwindow > v->naxis ? req->section.window + 2 : NULL;
}

/* The maps of one quantity share a row, if they fit. */
static int choose_columns(const figure *fig, int panels)
{
    const int views = fig->nview / fig->panels.per_panel;
    if (fig->columns)
        return fig->columns;
    if (views == 1 || views == panels)
        return panels == 4 ? 2 : 3;
    return views % 3 == 0 ? 3 : views % 4 == 0 ? 4 : views;
}

static int run(cli *app, request *req, answer *ans, figure *fig)
{
    int status;
    cordes_context *ctx = &app->ctx;
    fig->views = CORDES_ZEROS(ctx, view, SECTION_VIEWS);
    CORDES_NEED(fig->views);
    CORDES_TRY(read_request(app, req, fig));
    CORDES_TRY(answer_read(app, ans));
    CORDES_TRY(section_views(ctx, &ans->solution, &req->section, &fig->nview,
                             fig->views, fig->label));
    CORDES_TRY(fields_create(ctx, &ans->solution, fig->nview, fig->views,
                             req->count, (const char *const *)req->name,
                             choose_range(req, fig->views), &fig->panels));
    const int panels = fig->panels.count / fig->panels.per_panel;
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
    request req = {.section.inches = 2.6};
    answer ans = {0};
    figure fig = {.dpi = 300};
    const cordes_option content[] = {
        CORDES_LIST_OPTION(
            "--field", "NAME[,NAME...]", &req.fields,
            "u, a derivative such as ux or u_S, a control, error, estimate, "
            "mesh, degree or subdomains; each gets a panel (default: u and, "
            "if the problem has state lines, its controls)"),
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
        CORDES_STRING_OPTION("--range", "LOW,HIGH", &req.range,
                             "the ends of the colour bars, or of the curves' "
                             "left axes (default: those of the values)"),
        CORDES_STRING_OPTION("--times", "T,T...", &req.times,
                             "a curve or a map for each of these times"),
        {0}};
    const cordes_option page[] = {
        CORDES_STRING_OPTION("--title", "TEXT", &fig.title,
                             "a title above the panels"),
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
             "Draw a solution, its optimal controls, its error or its mesh.",
             CLI_THREADS | CLI_BINARY);
    app.output_kind = FILE_PICTURE;
    cli_add(&app, "What to show", content);
    answer_options(&app, &ans);
    cli_add(&app, "The page", page);
    cli_parse(&app, argc, argv);
    const int status = run(&app, &req, &ans, &fig);
    answer_clear(&ans);
    return cli_finish(&app, status);
}
