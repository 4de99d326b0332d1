/* VTU and PVD files.  An array is its length in bytes and then its values, in
 * the machine's byte order, as one run of base 64. */
#include "format/vtu.h"

#include "driver/labels.h"
#include "format/decimal.h"
#include "format/xml.h"
#include "mesh/lattice.h"
#include "mesh/shape.h"

#include <string.h>

/* A file in the making.  Failures are left in ctx->status. */
typedef struct {
    cordes_context *ctx;
    cordes_buffer xml;
    cordes_buffer bytes; /* of the array in hand */
    cordes_lattice lattice;
} writer;

#define PRINT(w, ...) cordes_buffer_printf((w)->ctx, &(w)->xml, __VA_ARGS__)

/* Room for an array of n items, or NULL after any failure. */
static void *begin_array(writer *w, int64_t n, int64_t size)
{
    const int64_t length = n * size;
    if (w->ctx->status ||
        CORDES_RESERVE(w->ctx, w->bytes.data, w->bytes.capacity, 8 + length))
        return NULL;
    memcpy(w->bytes.data, &length, 8);
    w->bytes.size = 8 + length;
    return w->bytes.data + 8;
}

static void end_array(writer *w, const char *type, const char *name, int width)
{
    if (w->ctx->status)
        return;
    PRINT(w, "<DataArray type=\"%s\" Name=\"", type);
    cordes_xml_escape(w->ctx, name, &w->xml);
    if (width > 1)
        PRINT(w, "\" NumberOfComponents=\"%d", width);
    PRINT(w, "\" format=\"binary\">\n");
    cordes_xml_base64(w->ctx, cordes_span_of(&w->bytes), &w->xml);
    PRINT(w, "\n</DataArray>\n");
}

/* An array with `width` components at each site; a NULL one is zero. */
static void put_columns(writer *w, const char *name, int width,
                        double *const *column)
{
    const int64_t n = w->lattice.sites.n;
    double *out = begin_array(w, n * width, sizeof *out);
    for (int64_t i = 0; out && i < n; i++)
        for (int k = 0; k < width; k++)
            *out++ = column[k] ? column[k][i] : 0;
    end_array(w, "Float64", name, width);
}

static void put_point_data(writer *w, const cordes_value_function *state)
{
    /* VTK's order for a symmetric tensor. */
    static const int pair[6][2] = {{0, 0}, {1, 1}, {2, 2},
                                   {0, 1}, {1, 2}, {0, 2}};
    const int dim = state->space->dim;
    double *gradient[3] = {0}, *hessian[6] = {0};
    cordes_labels labels = {0};
    cordes_sample sample;
    if (cordes_sample_create(w->ctx, state, &w->lattice.sites,
                             CORDES_SAMPLE_CONTROLS | CORDES_SAMPLE_ERROR,
                             &sample))
        return;
    for (int a = 0; a < dim; a++)
        gradient[a] = sample.jet[1 + a];
    for (int k = 0; k < 6; k++)
        if (pair[k][1] < dim)
            hessian[k] =
                sample.jet[cordes_jet_hessian(dim, pair[k][0], pair[k][1])];
    PRINT(w, "<PointData Scalars=\"u\" Vectors=\"gradient\">\n");
    put_columns(w, "u", 1, sample.jet);
    put_columns(w, "gradient", 3, gradient);
    put_columns(w, "hessian", 6, hessian);
    if (sample.error)
        put_columns(w, "error", 1, &sample.error);
    cordes_labels_add(&labels, "u gradient hessian error cell degree estimate "
                               "subdomain overlap");
    const int first = labels.count;
    cordes_labels_add_controls(&labels, state->problem, false);
    for (int k = first; k < labels.count; k++) {
        const cordes_control *control =
            cordes_problem_control(state->problem, k - first);
        put_columns(w, labels.text[k], control->width,
                    sample.control + control->offset);
    }
    PRINT(w, "</PointData>\n");
    cordes_sample_clear(&sample);
}

/* The cell that subcell p is a part of. */
static int64_t parent(const cordes_lattice *lattice, int64_t p)
{
    return lattice->sites.item[lattice->subcell[p].vertex[0]].cell;
}

static void put_cell_data(writer *w, const cordes_solution *solution,
                          bool with_estimate)
{
    static const char *const name[] = {"cell", "degree", "subdomain",
                                       "overlap"};
    const cordes_space *space = solution->setting.space;
    const int64_t n = w->lattice.nsubcell;
    double *estimate = NULL;
    cordes_lists parts;
    cordes_solution_subdomains(w->ctx, solution, &parts);
    if (with_estimate)
        cordes_solution_estimate(w->ctx, solution, &estimate);
    PRINT(w, "<CellData>\n");
    for (int k = 0; k < (parts.count ? 4 : space ? 2 : 1); k++) {
        int64_t *out = begin_array(w, n, sizeof *out);
        for (int64_t p = 0; out && p < n; p++) {
            const int64_t c = parent(&w->lattice, p);
            out[p] = k == 0   ? c + 1
                     : k == 1 ? cordes_space_basis(space, c)->degree
                     : k == 2 ? parts.item[parts.start[c]] + 1
                              : cordes_lists_length(&parts, c);
        }
        end_array(w, "Int64", name[k], 1);
    }
    if (estimate) {
        double *out = begin_array(w, n, sizeof *out);
        for (int64_t p = 0; out && p < n; p++)
            out[p] = estimate[parent(&w->lattice, p)];
        end_array(w, "Float64", "estimate", 1);
    }
    PRINT(w, "</CellData>\n");
    cordes_lists_clear(&parts);
    free(estimate);
}

static void put_points(writer *w)
{
    const cordes_sites *sites = &w->lattice.sites;
    double(*x)[3] = begin_array(w, sites->n, sizeof *x);
    for (int64_t i = 0; x && i < sites->n; i++)
        memcpy(x[i], sites->item[i].x, sizeof *x);
    PRINT(w, "<Points>\n");
    end_array(w, "Float64", "Points", 3);
    PRINT(w, "</Points>\n");
}

/* VTK numbers vertices as Gmsh does, but its wedge is a mirrored prism. */
static void put_cells(writer *w)
{
    static const uint8_t code[CORDES_CELL_TYPES] = {5, 9, 10, 12, 13, 14};
    const cordes_subcell *subcell = w->lattice.subcell;
    const int64_t n = w->lattice.nsubcell;
    PRINT(w, "<Cells>\n");
    int64_t total = 0, *out = begin_array(w, n, sizeof *out);
    for (int64_t p = 0; out && p < n; p++)
        out[p] = total += cordes_shapes[subcell[p].type].nvertex;
    end_array(w, "Int64", "offsets", 1);
    out = begin_array(w, total, sizeof *out);
    for (int64_t p = 0; out && p < n; p++) {
        const cordes_shape *shape = &cordes_shapes[subcell[p].type];
        for (int v = 0; v < shape->nvertex; v++)
            *out++ =
                subcell[p]
                    .vertex[subcell[p].type == CORDES_PRISM ? shape->mirror[v]
                                                            : v];
    }
    end_array(w, "Int64", "connectivity", 1);
    uint8_t *type = begin_array(w, n, sizeof *type);
    for (int64_t p = 0; type && p < n; p++)
        type[p] = code[subcell[p].type];
    end_array(w, "UInt8", "types", 1);
    PRINT(w, "</Cells>\n");
}

static void begin_file(writer *w, const char *type)
{
    const uint16_t one = 1;
    PRINT(w,
          "<?xml version=\"1.0\"?>\n<VTKFile type=\"%s\" version=\"1.0\" "
          "byte_order=\"%sEndian\" header_type=\"UInt64\">\n<%s>\n",
          type, *(const char *)&one ? "Little" : "Big", type);
}

/* Write the file if all went well, and release the writer. */
static int end_file(writer *w, const char *type, const char *path)
{
    PRINT(w, "</%s>\n</VTKFile>\n", type);
    if (!w->ctx->status)
        cordes_file_write(w->ctx, path, &w->xml);
    cordes_buffer_clear(&w->xml);
    cordes_buffer_clear(&w->bytes);
    cordes_lattice_clear(&w->lattice);
    return w->ctx->status;
}

static int write_grid(cordes_context *ctx, const cordes_solution *solution,
                      int cuts, bool with_estimate, const char *path)
{
    const cordes_mesh *mesh = solution->setting.mesh;
    writer w = {.ctx = ctx};
    for (int64_t c = 0; c < mesh->ncell && !ctx->status; c++) {
        const int degree =
            solution->u ? cordes_space_basis(solution->state.space, c)->degree
                        : 1;
        cordes_lattice_add(ctx, mesh, c, cuts ? cuts : degree, &w.lattice);
    }
    begin_file(&w, "UnstructuredGrid");
    PRINT(&w, "<Piece NumberOfPoints=\"%lld\" NumberOfCells=\"%lld\">\n",
          (long long)w.lattice.sites.n, (long long)w.lattice.nsubcell);
    if (solution->u && !ctx->status)
        put_point_data(&w, &solution->state);
    put_cell_data(&w, solution, with_estimate);
    put_points(&w);
    put_cells(&w);
    PRINT(&w, "</Piece>\n");
    return end_file(&w, "UnstructuredGrid", path);
}

int cordes_vtu_write(cordes_context *ctx, const cordes_solution *solution,
                     int cuts, const char *path)
{
    return write_grid(ctx, solution, cuts, true, path);
}

/* Only the last snapshot has an estimate, and a series must have the same
 * arrays throughout. */
int cordes_pvd_write(cordes_context *ctx, cordes_solution *solution, int cuts,
                     const char *path)
{
    int status = CORDES_OK;
    const int64_t n = solution->ntime;
    const double *time = solution->time;
    const int stem = (int)(strlen(path) - strlen(".pvd"));
    writer w = {.ctx = ctx};
    cordes_buffer file = {0};
    cordes_decimal decimal;
    cordes_decimal_init(&decimal);
    begin_file(&w, "Collection");
    for (int64_t k = 0; k < CORDES_MAX(n, 1); k++) {
        char t[CORDES_DECIMAL_SIZE];
        if (n > 0)
            CORDES_TRY(cordes_solution_seek(
                ctx, solution, time[time[0] < time[n - 1] ? k : n - 1 - k]));
        *cordes_decimal_put(&decimal, solution->state.t, t) = '\0';
        file.size = 0;
        CORDES_TRY(cordes_buffer_printf(ctx, &file, "%.*s-%04lld.vtu", stem,
                                        path, (long long)k));
        PRINT(&w, "<DataSet timestep=\"%s\" part=\"0\" file=\"", t);
        CORDES_TRY(cordes_xml_escape(ctx, cordes_base_name(file.data), &w.xml));
        PRINT(&w, "\"/>\n");
        CORDES_TRY(write_grid(ctx, solution, cuts, n <= 1, file.data));
    }
done:
    cordes_buffer_clear(&file);
    return end_file(&w, "Collection", path) ? ctx->status : status;
}
