/* VTU and PVD files.  An array is its length in bytes and then its values, in
 * the machine's byte order, as one run of base 64. */
#include "format/vtu.h"

#include "format/decimal.h"
#include "format/spool.h"
#include "format/xml.h"
#include "mesh/shape.h"

#include <string.h>

struct cordes_vtu {
    cordes_output *output;
    int64_t npoint, ncell, ncorner; /* of the parts so far */

    /* Sequence 2k + 1 has array k's values, and sequence 2k the XML before
     * them. */
    cordes_spool *spool;
    int nsequence;
};

/* A part in the making.  Failures are left in ctx->status. */
typedef struct {
    cordes_context *ctx;
    cordes_buffer xml;   /* since the last array */
    cordes_buffer bytes; /* of the array in hand */
    cordes_vtu *vtu;
    int sequence;
    const cordes_lattice *lattice;
    bool segments; /* its subcells are */
} writer;

#define PRINT(w, ...) cordes_buffer_printf((w)->ctx, &(w)->xml, __VA_ARGS__)

/* Memory for an array of n items, or NULL after any failure. */
static void *begin_array(writer *w, int64_t n, int64_t size)
{
    if (w->ctx->status ||
        CORDES_RESERVE(w->ctx, w->bytes.data, w->bytes.capacity, n * size + 1))
        return NULL;
    w->bytes.size = n * size;
    return w->bytes.data;
}

/* The XML is the same for every part, and only the first one's is kept. */
static void end_xml(writer *w)
{
    if (!w->ctx->status && !w->vtu->nsequence)
        cordes_spool_put(w->ctx, w->vtu->spool, w->sequence,
                         cordes_span_of(&w->xml));
    w->xml.size = 0;
    w->sequence++;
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
    end_xml(w);
    if (!w->ctx->status)
        cordes_spool_put(w->ctx, w->vtu->spool, w->sequence++,
                         cordes_span_of(&w->bytes));
    PRINT(w, "\n</DataArray>\n");
}

static void put_point_data(writer *w, int count,
                           const cordes_point_array *array)
{
    const int64_t n = w->lattice->sites.n;
    PRINT(w, "<PointData Scalars=\"%s\" Vectors=\"%s\">\n", array[0].name,
          array[1].name);
    for (const cordes_point_array *a = array; a < array + count; a++) {
        double *out = begin_array(w, n * a->width, sizeof *out);
        for (int64_t i = 0; out && i < n; i++)
            for (int k = 0; k < a->width; k++)
                *out++ = a->component[k] ? a->component[k][i] : 0;
        end_array(w, "Float64", a->name, a->width);
    }
    PRINT(w, "</PointData>\n");
}

static void put_cell_data(writer *w, int count, const cordes_cell_array *array)
{
    enum { SIZE = 8 }; /* of a value of either type */
    const cordes_lattice *lattice = w->lattice;
    PRINT(w, "<CellData>\n");
    for (const cordes_cell_array *a = array; count-- > 0; a++) {
        const char *value =
            a->real ? (const char *)a->real : (const char *)a->integer;
        char *out = begin_array(w, lattice->nsubcell, SIZE);
        for (int64_t p = 0; out && p < lattice->nsubcell; p++) {
            const int64_t site = lattice->subcell[p].vertex[0];
            memcpy(out + SIZE * p,
                   value + SIZE * lattice->sites.item[site].cell, SIZE);
        }
        end_array(w, a->real ? "Float64" : "Int64", a->name, 1);
    }
    PRINT(w, "</CellData>\n");
}

static void put_points(writer *w)
{
    const cordes_sites *sites = &w->lattice->sites;
    double(*x)[3] = begin_array(w, sites->n, sizeof *x);
    for (int64_t i = 0; x && i < sites->n; i++)
        memcpy(x[i], sites->item[i].x, sizeof *x);
    PRINT(w, "<Points>\n");
    end_array(w, "Float64", "Points", 3);
    PRINT(w, "</Points>\n");
}

/* VTK numbers vertices as Gmsh does. */
static void put_cells(writer *w)
{
    enum { SEGMENT = 3 };
    static const uint8_t code[CORDES_CELL_TYPES] = {5, 9, 10, 12, 0, 14};
    const cordes_subcell *subcell = w->lattice->subcell;
    const int64_t n = w->lattice->nsubcell;
    PRINT(w, "<Cells>\n");
    int64_t total = 0, *out = begin_array(w, n, sizeof *out);
    for (int64_t p = 0; out && p < n; p++)
        out[p] =
            w->vtu->ncorner +
            (total += w->segments ? 2 : cordes_shapes[subcell[p].type].nvertex);
    w->vtu->ncorner += total;
    end_array(w, "Int64", "offsets", 1);
    out = begin_array(w, total, sizeof *out);
    for (int64_t p = 0; out && p < n; p++) {
        const cordes_shape *shape = &cordes_shapes[subcell[p].type];
        for (int v = 0; v < (w->segments ? 2 : shape->nvertex); v++)
            *out++ = w->vtu->npoint + subcell[p].vertex[v];
    }
    end_array(w, "Int64", "connectivity", 1);
    uint8_t *type = begin_array(w, n, sizeof *type);
    for (int64_t p = 0; type && p < n; p++)
        type[p] = w->segments ? SEGMENT : code[subcell[p].type];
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

static int end_file(writer *w, const char *type)
{
    PRINT(w, "</%s>\n</VTKFile>\n", type);
    return w->ctx->status;
}

int cordes_vtu_create(cordes_context *ctx, cordes_output *output,
                      cordes_vtu **result)
{
    char directory[4000];
    cordes_vtu *vtu = CORDES_ZEROS(ctx, cordes_vtu, 1);
    *result = NULL;
    cordes_output_scratch(output, sizeof directory, directory);
    if (!vtu || cordes_spool_create(ctx, directory, &vtu->spool)) {
        free(vtu);
        return CORDES_ERROR_MEMORY;
    }
    vtu->output = output;
    *result = vtu;
    return CORDES_OK;
}

void cordes_vtu_free(cordes_vtu *vtu)
{
    if (vtu)
        cordes_spool_free(vtu->spool);
    free(vtu);
}

/* Three tetrahedra.  Each quadrangle is cut through its lowest vertex, so that
 * neighbours agree (Dompierre and others). */
static void split_prism(const int64_t *vertex, cordes_subcell *part)
{
    static const int turn[6][6] = {{0, 1, 2, 3, 4, 5}, {1, 2, 0, 4, 5, 3},
                                   {2, 0, 1, 5, 3, 4}, {3, 5, 4, 0, 2, 1},
                                   {4, 3, 5, 1, 0, 2}, {5, 4, 3, 2, 1, 0}};
    static const int corner[2][3][4] = {
        {{0, 1, 2, 4}, {0, 4, 2, 5}, {0, 4, 5, 3}},
        {{0, 1, 2, 5}, {0, 1, 5, 4}, {0, 4, 5, 3}}};
    int lowest = 0;
    int64_t v[6];
    for (int k = 1; k < 6; k++)
        lowest = vertex[k] < vertex[lowest] ? k : lowest;
    for (int k = 0; k < 6; k++)
        v[k] = vertex[turn[lowest][k]];
    const int way = CORDES_MIN(v[1], v[5]) < CORDES_MIN(v[2], v[4]);
    for (int t = 0; t < 3; t++) {
        part[t] = (cordes_subcell){.type = CORDES_TETRAHEDRON};
        for (int k = 0; k < 4; k++)
            part[t].vertex[k] = v[corner[way][t][k]];
    }
}

/* VTK's releases disagree on the order of a wedge's points, so none is written.
 */
static int without_prisms(cordes_context *ctx, const cordes_lattice *lattice,
                          cordes_lattice *plain)
{
    int64_t n = lattice->nsubcell;
    for (int64_t p = 0; p < lattice->nsubcell; p++)
        n += lattice->subcell[p].type == CORDES_PRISM ? 2 : 0;
    *plain = (cordes_lattice){lattice->sites, n, n,
                              CORDES_NEW(ctx, cordes_subcell, n)};
    cordes_subcell *next = plain->subcell;
    for (int64_t p = 0; next && p < lattice->nsubcell; p++)
        if (lattice->subcell[p].type == CORDES_PRISM) {
            split_prism(lattice->subcell[p].vertex, next);
            next += 3;
        } else {
            *next++ = lattice->subcell[p];
        }
    return next ? CORDES_OK : CORDES_ERROR_MEMORY;
}

int cordes_vtu_add(cordes_context *ctx, cordes_vtu *vtu,
                   const cordes_lattice *lattice, int dim, int npoint,
                   const cordes_point_array *point, int ncell,
                   const cordes_cell_array *cell)
{
    cordes_lattice plain;
    if (without_prisms(ctx, lattice, &plain))
        return CORDES_ERROR_MEMORY;
    writer w = {
        .ctx = ctx, .vtu = vtu, .lattice = &plain, .segments = dim == 1};
    if (npoint)
        put_point_data(&w, npoint, point);
    put_cell_data(&w, ncell, cell);
    put_points(&w);
    put_cells(&w);
    end_xml(&w);
    vtu->nsequence = w.sequence;
    vtu->npoint += plain.sites.n;
    vtu->ncell += plain.nsubcell;

    /* Writing nothing lets an interrupt through. */
    if (!ctx->status)
        cordes_output_flush(ctx, vtu->output, &w.xml);
    free(plain.subcell);
    cordes_buffer_clear(&w.xml);
    cordes_buffer_clear(&w.bytes);
    return ctx->status;
}

/* Base 64 takes three bytes at a time, so up to two wait for the next chunk. */
static int write_values(cordes_context *ctx, const cordes_vtu *vtu,
                        int sequence, cordes_buffer *xml)
{
    int status;
    cordes_buffer bytes = {0};
    const int64_t length = cordes_spool_size(vtu->spool, sequence);
    CORDES_TRY(cordes_buffer_append(ctx, &bytes, (const char *)&length,
                                    sizeof length));
    for (int64_t cursor = 0, more = 1; more;) {
        const int64_t before = bytes.size;
        CORDES_TRY(
            cordes_spool_get(ctx, vtu->spool, sequence, &cursor, &bytes));
        more = bytes.size - before;
        const int64_t rest = more ? bytes.size % 3 : 0,
                      ready = bytes.size - rest;
        CORDES_TRY(
            cordes_xml_base64(ctx, (cordes_span){bytes.data, ready}, xml));
        CORDES_TRY(cordes_output_flush(ctx, vtu->output, xml));
        memmove(bytes.data, bytes.data + ready, (size_t)rest);
        bytes.size = rest;
    }
done:
    cordes_buffer_clear(&bytes);
    return status;
}

int cordes_vtu_write(cordes_context *ctx, cordes_vtu *vtu)
{
    int status;
    writer w = {.ctx = ctx};
    begin_file(&w, "UnstructuredGrid");
    PRINT(&w, "<Piece NumberOfPoints=\"%lld\" NumberOfCells=\"%lld\">\n",
          (long long)vtu->npoint, (long long)vtu->ncell);
    CORDES_TRY(ctx->status);
    for (int k = 0; k < vtu->nsequence; k++)
        CORDES_TRY(k % 2 ? write_values(ctx, vtu, k, &w.xml)
                         : cordes_spool_get(ctx, vtu->spool, k, &(int64_t){0},
                                            &w.xml));
    PRINT(&w, "</Piece>\n");
    CORDES_TRY(end_file(&w, "UnstructuredGrid"));
    status = cordes_output_flush(ctx, vtu->output, &w.xml);
done:
    cordes_buffer_clear(&w.xml);
    return status;
}

int cordes_pvd_frame(cordes_context *ctx, const char *path, int64_t k,
                     cordes_buffer *frame)
{
    frame->size = 0;
    return cordes_buffer_printf(ctx, frame, "%.*s-%04lld.vtu",
                                (int)(strlen(path) - strlen(".pvd")), path,
                                (long long)k);
}

int cordes_pvd_format(cordes_context *ctx, const char *path, int64_t n,
                      const double *time, cordes_buffer *text)
{
    writer w = {.ctx = ctx};
    cordes_buffer frame = {0};
    cordes_decimal decimal;
    cordes_decimal_init(&decimal);
    begin_file(&w, "Collection");
    for (int64_t k = 0; k < n && !cordes_pvd_frame(ctx, path, k, &frame); k++) {
        char t[CORDES_DECIMAL_SIZE];
        *cordes_decimal_put(&decimal, time[k], t) = '\0';
        PRINT(&w, "<DataSet timestep=\"%s\" part=\"0\" file=\"", t);
        cordes_xml_escape(ctx, cordes_base_name(frame.data), &w.xml);
        PRINT(&w, "\"/>\n");
    }
    const int status = end_file(&w, "Collection");
    cordes_buffer_clear(&frame);
    *text = w.xml;
    return status;
}
