/* mkmesh: generate or import a mesh, then split, grade and refine it. */
#include "cli.h"

#include "base/text.h"
#include "expr/formula.h"
#include "format/decimal.h"
#include "format/msh.h"
#include "mesh/build.h"
#include "mesh/generate/generate.h"
#include "mesh/geometry.h"
#include "mesh/history.h"
#include "mesh/refine.h"
#include "mesh/split.h"

#include <string.h>

#define USAGE(ctx, ...) CORDES_FAIL(ctx, CORDES_ERROR_USAGE, __VA_ARGS__)

typedef struct {
    const char *counts, *where;
    int cells; /* a cordes_cell_type, or -1 */
    int refine, layers;
    double ratio;
    cordes_strings grade;
    bool balance, plain;
    cordes_decimal decimal;
} settings;

/* Read at most `most` numbers, with the separators between them in turn.
 * Returns how many there are, or 0 if the text is anything else. */
static int64_t numbers(const settings *set, const char *text,
                       const char *separators, int64_t most, double *x)
{
    const char *end = text + strlen(text);
    for (int64_t n = 0; n < most; text++) {
        text = cordes_decimal_get(&set->decimal, text + strspn(text, " "), end,
                                  &x[n]);
        if (!text || !isfinite(x[n++]))
            return 0;
        text += strspn(text, " ");
        if (!*text)
            return n;
        if (*text != separators[(size_t)(n - 1) % strlen(separators)])
            return 0;
    }
    return 0;
}

/* The cells along each axis: -n has one number, or one for each of naxis. */
static int read_counts(cordes_context *ctx, const settings *set, int naxis,
                       int64_t n[3])
{
    double x[3];
    const char *text = set->counts ? set->counts : "8";
    const int64_t given = numbers(set, text, ",", 3, x);
    for (int a = 0; a < naxis; a++) {
        const double count = given == naxis ? x[a] : given == 1 ? x[0] : 0;
        if (count < 1 || count > 1e15 || count != floor(count))
            return USAGE(ctx, "-n needs %s, whole and from 1 to 1e15, not '%s'",
                         naxis == 1   ? "one number for this shape"
                         : naxis == 2 ? "N or NX,NY"
                                      : "N or NX,NY,NZ",
                         text);
        n[a] = (int64_t)count;
    }
    return CORDES_OK;
}

static cordes_cell_type cells_or(const settings *set, cordes_cell_type type)
{
    return set->cells < 0 ? type : (cordes_cell_type)set->cells;
}

static int make_box(cordes_context *ctx, const settings *set, const char *text,
                    cordes_mesh **mesh)
{
    double x[6] = {0};
    int64_t n[3];
    const int64_t given = numbers(set, text, ",", 6, x);
    if (given != 4 && given != 6)
        return USAGE(ctx, "a box is box:X0,X1,Y0,Y1[,Z0,Z1], not 'box:%s'",
                     text);
    const int dim = (int)given / 2;
    if (read_counts(ctx, set, dim, n))
        return CORDES_ERROR_USAGE;
    return cordes_mesh_box(
        ctx, dim, (double[]){x[0], x[2], x[4]}, (double[]){x[1], x[3], x[5]}, n,
        cells_or(set, dim == 2 ? CORDES_QUADRILATERAL : CORDES_HEXAHEDRON),
        mesh);
}

static int make_disk(cordes_context *ctx, const settings *set,
                     cordes_mesh **mesh)
{
    int64_t n[3];
    if (read_counts(ctx, set, 1, n))
        return CORDES_ERROR_USAGE;
    return cordes_mesh_disk(ctx, n[0], cells_or(set, CORDES_TRIANGLE), mesh);
}

static int make_polygon(cordes_context *ctx, const settings *set,
                        const char *text, cordes_mesh **mesh)
{
    int64_t n[3], given = (int64_t)strlen(text);
    double *x = CORDES_NEW(ctx, double, given);
    int status;
    CORDES_NEED(x);
    given = numbers(set, text, ",:", given, x);
    if (given < 6 || given % 2)
        CORDES_TRY(USAGE(ctx,
                         "a polygon is polygon:X,Y:X,Y:X,Y..., not "
                         "'polygon:%s'",
                         text));
    if (given > 6 && x[0] == x[given - 2] && x[1] == x[given - 1])
        given -= 2; /* the first corner again, to close it */
    CORDES_TRY(read_counts(ctx, set, 1, n));
    CORDES_TRY(cordes_mesh_polygon(ctx, given / 2, x, n[0],
                                   cells_or(set, CORDES_TRIANGLE), mesh));
done:
    free(x);
    return status;
}

/* Cells are split before they are checked, as their faces may not be flat. */
static int import(cli *app, const settings *set, cordes_mesh **mesh)
{
    cordes_context *ctx = &app->ctx;
    cordes_bundle *bundle = NULL;
    cordes_buffer text = {0};
    int status;
    if (set->counts)
        return USAGE(ctx,
                     "-n is for square, cube, disk, box: and polygon:, and "
                     "'%s' is none of them; --refine refines a mesh file",
                     app->operand_count ? app->operand[0] : "-");
    CORDES_TRY(cli_read(app, 0, &bundle));
    CORDES_TRY(cordes_bundle_get_text(ctx, bundle, CORDES_MEMBER_MESH, &text));
    const char *name = cordes_bundle_origin(bundle, CORDES_MEMBER_MESH);
    CORDES_TRY(cordes_msh_read_draft(ctx, name, text.data, text.size, mesh));
    cordes_buffer_clear(&text);
    cordes_mesh *draft = *mesh;
    const cordes_cell_type type = cells_or(set, draft->type[0]);
    const bool split = set->cells >= 0 && !cordes_mesh_is_all(draft, type);
    if (!split || draft->pending) {
        status = cordes_draft_finish(ctx, CORDES_DRAFT_UNKNOWN, mesh);
        status = status ? status : cordes_mesh_refine_all(ctx, 0, mesh);
    }
    if (split && !status) {
        draft = *mesh;
        status = cordes_mesh_split(ctx, draft, type, mesh);
        cordes_mesh_free(draft);
    }
    if (status)
        cordes_prefix(ctx, "%s", name);
done:
    cordes_buffer_clear(&text);
    cordes_bundle_free(bundle);
    return status;
}

static int make(cli *app, const settings *set, cordes_mesh **mesh)
{
    cordes_context *ctx = &app->ctx;
    const char *shape = app->operand_count ? app->operand[0] : "-";
    const bool generated = cordes_word_index("square|cube|disk", shape) >= 0 ||
                           !strncmp(shape, "box:", 4) ||
                           !strncmp(shape, "polygon:", 8);
    if (!generated)
        return import(app, set, mesh);
    if (app->operand_count > 1)
        return USAGE(ctx, "one shape or file is enough, and '%s' is a second",
                     app->operand[1]);
    if (!strcmp(shape, "square"))
        return make_box(ctx, set, "0,1,0,1", mesh);
    if (!strcmp(shape, "cube"))
        return make_box(ctx, set, "0,1,0,1,0,1", mesh);
    if (!strcmp(shape, "disk"))
        return make_disk(ctx, set, mesh);
    if (!strncmp(shape, "box:", 4))
        return make_box(ctx, set, shape + 4, mesh);
    return make_polygon(ctx, set, shape + 8, mesh);
}

/* Serve those --grade options that name sides, or those that name points. */
static int grade(cordes_context *ctx, const settings *set, bool sides,
                 cordes_mesh **mesh)
{
    int status = CORDES_OK;
    for (int64_t i = 0; !status && i < set->grade.count; i++) {
        const char *text = set->grade.item[i];
        const bool side = *text >= 'x' && *text <= 'z' && text[1] == '=';
        cordes_mesh *last = *mesh;
        double x[3] = {0};
        if (numbers(set, side ? text + 2 : text, ",", 3, x) !=
            (side ? 1 : last->dim))
            return USAGE(ctx,
                         "--grade needs a point %s or a side such as x=0, "
                         "not '%s'",
                         last->dim == 2 ? "X,Y" : "X,Y,Z", text);
        if (side != sides)
            continue;
        status = side
                     ? cordes_mesh_grade_side(ctx, last, *text - 'x', x[0],
                                              set->layers, set->ratio, mesh)
                     : cordes_mesh_grade_point(ctx, last, x, set->layers, mesh);
        cordes_mesh_free(last);
    }
    return status;
}

/* Refine once where the formula in x, y, z and h is true, if it is anywhere. */
static int refine_where(cordes_context *ctx, const cordes_formula *where,
                        bool balance, cordes_mesh **mesh, bool *any)
{
    cordes_mesh *last = *mesh;
    const int64_t n = last->ncell;
    double *value = CORDES_NEW(ctx, double, 5 * n), centre[3];
    bool *marked = CORDES_NEW(ctx, bool, n);
    int status;
    *any = false;
    CORDES_NEED(value && marked);
    double *x = value + n, *y = x + n, *z = y + n, *h = z + n;
    for (int64_t k = 0; k < n; k++) {
        cordes_cell_centre(last, k, centre);
        x[k] = centre[0];
        y[k] = centre[1];
        z[k] = centre[2];
        h[k] = cordes_cell_diameter(last, k);
    }
    CORDES_TRY(cordes_formula_eval(ctx, where, n,
                                   (const double *[]){x, y, z, h}, &value));
    for (int64_t k = 0; k < n; k++) {
        if (isnan(value[k]))
            CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                                   "--refine-where is not a number in %s",
                                   cordes_cell_name(last, k).text));
        marked[k] = value[k] != 0;
        *any |= marked[k];
    }
    if (balance)
        CORDES_TRY(cordes_mesh_balance(ctx, last, marked));
    if (*any) {
        status = cordes_mesh_refine(ctx, last, marked, mesh, NULL);
        cordes_mesh_free(last);
    }
done:
    free(value);
    free(marked);
    return status;
}

static int refine(cordes_context *ctx, const settings *set,
                  const cordes_formula *where, cordes_mesh **mesh)
{
    if (!where)
        return cordes_mesh_refine_all(ctx, CORDES_MAX(set->refine, 0), mesh);
    bool any = true;
    for (int i = 0; any && i < (set->refine < 0 ? 1 : set->refine); i++) {
        const int status = refine_where(ctx, where, set->balance, mesh, &any);
        if (status)
            return status;
        if (!any && i == 0)
            cordes_log(ctx, CORDES_LOG_WARNING,
                       "--refine-where is true at no cell's centre");
    }
    return CORDES_OK;
}

static int run(cli *app, const settings *set)
{
    static const char *const variable[] = {"x", "y", "z", "h"};
    cordes_context *ctx = &app->ctx;
    cordes_formula *where = NULL;
    cordes_mesh *mesh = NULL;
    cordes_buffer text = {0};
    bool sides = false;
    int status;
    for (int64_t i = 0; i < set->grade.count; i++)
        sides |= strchr(set->grade.item[i], '=') != NULL;
    if (cli_given(app, "--layers") && set->grade.count == 0)
        return USAGE(ctx, "--layers needs --grade");
    if (cli_given(app, "--ratio") && !sides)
        return USAGE(ctx, "--ratio needs --grade with a side, such as x=0");
    if (set->balance && !set->where)
        return USAGE(ctx, "--balance needs --refine-where");
    if (set->where)
        CORDES_TRY(cordes_formula_parse(ctx, "--refine-where", set->where, 4,
                                        variable, 0, 0, &where));
    CORDES_TRY(make(app, set, &mesh));
    CORDES_TRY(grade(ctx, set, true, &mesh));
    CORDES_TRY(refine(ctx, set, where, &mesh));
    CORDES_TRY(grade(ctx, set, false, &mesh));
    CORDES_TRY(cordes_msh_write(ctx, mesh, &text));
    if (set->plain && cordes_ends_with(app->output, ".gz"))
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "%s is compressed, as its suffix says, in spite of --plain",
                   app->output);
    const bool plain = set->plain || cordes_ends_with(app->output, ".msh");
    CORDES_TRY((plain ? cordes_file_write
                      : cordes_file_write_gzip)(ctx, app->output, &text));
done:
    cordes_buffer_clear(&text);
    cordes_mesh_free(mesh);
    cordes_formula_free(where);
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    settings set = {.cells = -1, .refine = -1, .layers = 8, .ratio = 0.5};
    const cordes_option options[] = {
        CORDES_STRING_OPTION(
            "-n", "N[,N[,N]]", &set.counts,
            "cells across the shape, or along each axis of a box "
            "(default 8)"),
        CORDES_CHOICE_OPTION(
            "--cells", "tri|quad|tet|hex", &set.cells,
            "the type of cell; those of a file are split (default: quad "
            "or hex in a box, tri in a disk or a polygon)"),
        CORDES_INT_OPTION("--refine", "K", &set.refine, 0, CORDES_MAX_LEVEL,
                          "halve the cells K times (default 0, or 1 with "
                          "--refine-where)"),
        CORDES_STRING_OPTION(
            "--refine-where", "EXPR", &set.where,
            "refine only the cells whose centre x, y, z and diameter h "
            "make EXPR true"),
        CORDES_FLAG_OPTION(
            "--balance", &set.balance,
            "and those that keep neighbours within a factor 2 in size"),
        CORDES_LIST_OPTION(
            "--grade", "PLACE", &set.grade,
            "grade the mesh towards a point X,Y[,Z], or a box towards a "
            "side such as y=0; repeatable"),
        CORDES_INT_OPTION("--layers", "L", &set.layers, 0, CORDES_MAX_LEVEL,
                          "the layers of each grading (default 8)"),
        CORDES_REAL_OPTION(
            "--ratio", "R", &set.ratio, DBL_MIN, 1,
            "how much nearer a side each layer ends (default 0.5)"),
        CORDES_FLAG_OPTION("--plain", &set.plain,
                           "do not compress the output (as with -o NAME.msh)"),
        {0}};
    cli_init(&app, "mkmesh", "[SHAPE | INPUT...]",
             "Make a mesh, or read one, and write it as a compressed Gmsh "
             "file.",
             CLI_THREADS | CLI_BINARY);
    app.epilog = "SHAPE is square, cube, disk, box:X0,X1,Y0,Y1[,Z0,Z1] or "
                 "polygon:X,Y:X,Y:...\nINPUT is a Gmsh file, one for each "
                 "partition, or a bundle.";
    app.output_kind = FILE_MESH;
    app.plain = &set.plain;
    cli_add(&app, "Options", options);
    cli_parse(&app, argc, argv);
    cordes_decimal_init(&set.decimal);
    return cli_finish(&app, run(&app, &set));
}
