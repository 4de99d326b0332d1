/* Reading MSH 2.2 and 4.1.  The cells are the elements of the highest
 * dimension, in the order of the file. */
#include "format/msh.h"

#include "format/msh_scan.h"
#include "format/msh_types.h"

#include "base/intern.h"
#include "mesh/build.h"
#include "mesh/geometry.h"
#include "mesh/history.h"

#include <inttypes.h>

typedef struct {
    cordes_msh_scan s;
    int version;   /* 2 or 4, once it is known */
    int tag_bytes; /* bytes of a tag in a binary file */
    cordes_mesh *draft;
    bool has_nodes, has_elements;
    /* Node tags are first_tag, first_tag + 1, ... while `nodes` is empty. */
    int64_t first_tag;
    /* Maps tags to vertices, if they are not consecutive. */
    cordes_intern nodes;
    int64_t capacity;    /* of the draft's cell_vertices */
    int64_t curved;      /* number of high-order elements */
    const char *history; /* start of the history section's text, or NULL */
} reader;

/* Record the status of a call outside the scanner, unless there is a failure
 * already.  Returns whether there is one now. */
static bool failed(reader *r, int status)
{
    if (!r->s.status)
        r->s.status = status;
    return r->s.status;
}

static void end_record(cordes_msh_scan *s)
{
    if (!s->binary)
        cordes_msh_newline(s);
}

static void read_format(reader *r)
{
    cordes_msh_scan *s = &r->s;
    s->binary = s->swap = false;
    const double version = cordes_msh_real(s);
    const int64_t type = cordes_msh_integer(s, 0);
    const int64_t size = cordes_msh_integer(s, 0);
    r->version = version >= 2 && version < 3 ? 2 : 4;
    r->tag_bytes = r->version == 4 && size == 8 ? 8 : 4;
    if (r->version == 4 && version != 4.1)
        cordes_msh_fail(s,
                        "MSH version %g is not supported: save the mesh with "
                        "Gmsh's option -format msh41",
                        version);
    if (type != 0 &&
        (type != 1 || size != (r->version == 2 ? 8 : r->tag_bytes)))
        cordes_msh_fail(s, "unknown file type %" PRId64 " of size %" PRId64,
                        type, size);
    cordes_msh_newline(s);
    s->binary = type == 1;
    if (s->binary) {
        const int64_t one = cordes_msh_integer(s, 4);
        s->swap = one == 1 << 24;
        if (one != 1 && !s->swap)
            cordes_msh_fail(s, "the binary data do not start with a 1");
    }
}

/* Read a tag, and give it to a new vertex. */
static void read_node_tag(reader *r)
{
    cordes_context *ctx = r->s.ctx;
    const int64_t tag = cordes_msh_integer(&r->s, r->tag_bytes);
    const int64_t v = r->draft->nvertex;
    int64_t id = v;
    if (tag < 0)
        cordes_msh_fail(&r->s, "node %" PRId64 " has a negative tag", tag);
    if (r->s.status)
        return;
    r->first_tag = v ? r->first_tag : tag;
    if (r->nodes.count > 0 || tag - r->first_tag != v) {
        for (int64_t i = r->nodes.count; i < v && !r->s.status; i++)
            failed(r, cordes_intern_add(ctx, &r->nodes,
                                        &(int64_t){r->first_tag + i}, 1, &id));
        failed(r, cordes_intern_add(ctx, &r->nodes, &tag, 1, &id));
    }
    if (id != v)
        cordes_msh_fail(&r->s, "node %" PRId64 " is defined twice", tag);
    r->draft->nvertex++;
}

/* The vertex with this tag, or -1. */
static int64_t find_node(const reader *r, int64_t tag)
{
    if (r->nodes.count > 0)
        return cordes_intern_find(&r->nodes, &tag, 1);
    return tag >= r->first_tag && tag - r->first_tag < r->draft->nvertex
               ? tag - r->first_tag
               : -1;
}

static void read_point(cordes_msh_scan *s, double x[3])
{
    for (int a = 0; a < 3; a++)
        x[a] = cordes_msh_real(s);
}

/* Skip the parametric coordinates that end a node's record. */
static void end_node(cordes_msh_scan *s, int64_t parameters)
{
    for (int64_t i = 0; i < parameters && i < 3; i++)
        cordes_msh_real(s);
    end_record(s);
}

/* Read the start of $Nodes or $Elements.  Returns the number of nodes or
 * elements, and sets *blocks in version 4. */
static int64_t read_header(reader *r, int each, const char *things,
                           int64_t *blocks)
{
    cordes_msh_scan *s = &r->s;
    *blocks =
        r->version == 4 ? cordes_msh_count(s, r->tag_bytes, 8, "blocks") : 0;
    const int64_t n =
        cordes_msh_count(s, r->version == 4 ? r->tag_bytes : 0, each, things);
    for (int i = 0; r->version == 4 && i < 2; i++)
        cordes_msh_integer(s,
                           r->tag_bytes); /* the least tag, and the greatest */
    if (r->version == 2 || !s->binary)
        cordes_msh_newline(s);
    return n;
}

/* Read the size of a block, and take it from the number of things left. */
static int64_t read_block_size(reader *r, int64_t *left)
{
    const int64_t n = cordes_msh_integer(&r->s, r->tag_bytes);
    if (n < 0 || n > *left)
        cordes_msh_fail(&r->s,
                        "a block of %" PRId64 ", where the section's header "
                        "leaves room for %" PRId64,
                        n, *left);
    *left -= r->s.status ? 0 : n;
    return r->s.status ? 0 : n;
}

static void check_none_left(reader *r, int64_t left, const char *things)
{
    if (left > 0)
        cordes_msh_fail(&r->s, "the blocks lack %" PRId64 " of the header's %s",
                        left, things);
}

static void read_nodes(reader *r, bool parametric)
{
    cordes_msh_scan *s = &r->s;
    cordes_mesh *m = r->draft;
    int64_t blocks, left = read_header(r, 8, "nodes", &blocks);
    m->x = cordes_malloc(s->ctx, left, sizeof *m->x);
    if (failed(r, m->x ? CORDES_OK : CORDES_ERROR_MEMORY))
        return;
    for (int64_t v = 0; r->version == 2 && left > 0 && !s->status; left--) {
        read_node_tag(r);
        read_point(s, m->x[v++]);
        const int64_t dim = parametric ? cordes_msh_integer(s, 4) : 0;
        if (parametric)
            cordes_msh_integer(s, 4); /* the entity */
        end_node(s, dim < 3 ? dim : 0);
    }
    for (; blocks > 0 && !s->status; blocks--) {
        const int64_t dim = cordes_msh_integer(s, 4), first = m->nvertex;
        cordes_msh_integer(s, 4); /* the entity */
        parametric = cordes_msh_integer(s, 4);
        for (int64_t n = read_block_size(r, &left); n > 0 && !s->status; n--)
            read_node_tag(r);
        for (int64_t v = first; v < m->nvertex && !s->status; v++) {
            read_point(s, m->x[v]);
            end_node(s, parametric ? dim : 0);
        }
    }
    check_none_left(r, left, "nodes");
}

static cordes_msh_element read_type(cordes_msh_scan *s)
{
    const int64_t number = cordes_msh_integer(s, 4);
    const cordes_msh_element type = cordes_msh_element_of(number);
    if (type.nnode == 0)
        cordes_msh_fail(s,
                        "elements of type %" PRId64 " are not supported: use "
                        "triangles, quadrangles, tetrahedra, hexahedra, prisms "
                        "or pyramids",
                        number);
    return type;
}

/* Read the rest of an element: its labels, which are ignored, and its nodes. */
static void read_element(reader *r, int64_t tag, cordes_msh_element type,
                         int64_t labels)
{
    cordes_msh_scan *s = &r->s;
    cordes_mesh *m = r->draft;
    const char *start = s->at;
    const bool wanted = type.dim >= 2 && type.dim >= m->dim;
    const int nvertex = wanted ? cordes_shapes[type.cell].nvertex : 0;
    int64_t v[8];
    for (; labels > 0 && !s->status; labels--)
        cordes_msh_integer(s, 4);
    for (int i = 0; i < type.nnode; i++) {
        const int64_t node = cordes_msh_integer(s, r->tag_bytes);
        if (i >= nvertex)
            continue;
        v[i] = find_node(r, node);
        if (v[i] < 0)
            cordes_msh_fail(s,
                            "element %" PRId64 " has node %" PRId64
                            ", which is not defined",
                            tag, node);
    }
    if (!s->binary && memchr(start, '\n', (size_t)(s->at - start))) {
        s->at = start;
        cordes_msh_fail(s, "element %" PRId64 " has fewer than its %d nodes",
                        tag, type.nnode);
    }
    end_record(s);
    if (!wanted || s->status)
        return;
    if (type.dim > m->dim) {
        m->dim = type.dim;
        m->ncell = r->curved = 0;
    }
    if (failed(r, CORDES_RESERVE(s->ctx, m->cell_vertices.item, r->capacity,
                                 m->cell_vertices.start[m->ncell] + nvertex)))
        return;
    r->curved += type.nnode > nvertex;
    m->tag[m->ncell] = tag;
    cordes_draft_cell(m, type.cell, v);
}

static void read_elements(reader *r)
{
    cordes_msh_scan *s = &r->s;
    cordes_mesh *m = r->draft;
    int64_t blocks, left = read_header(r, 4, "elements", &blocks);
    m->type = CORDES_NEW(s->ctx, cordes_cell_type, left);
    m->tag = CORDES_NEW(s->ctx, int64_t, left);
    if (failed(r, m->type && m->tag
                      ? cordes_lists_create(s->ctx, left, 0, &m->cell_vertices)
                      : CORDES_ERROR_MEMORY))
        return;
    for (; r->version == 2 && !s->binary && left > 0 && !s->status; left--) {
        const int64_t tag = cordes_msh_integer(s, 4);
        const cordes_msh_element type = read_type(s);
        read_element(r, tag, type, cordes_msh_count(s, 4, 2, "tags"));
    }
    while ((r->version == 2 ? left : blocks--) > 0 && !s->status) {
        for (int i = 0; r->version == 4 && i < 2; i++)
            cordes_msh_integer(s, 4); /* the entity's dimension and tag */
        const cordes_msh_element type = read_type(s);
        int64_t n = read_block_size(r, &left);
        const int64_t labels =
            r->version == 2 ? cordes_msh_count(s, 4, 4, "tags") : 0;
        for (; n > 0 && !s->status; n--)
            read_element(r, cordes_msh_integer(s, r->tag_bytes), type, labels);
    }
    check_none_left(r, left, "elements");
}

static void read_pending(reader *r)
{
    const int64_t times = cordes_msh_integer(&r->s, 0);
    if (times < 0 || times > CORDES_MAX_LEVEL)
        cordes_msh_fail(&r->s, "a mesh cannot be refined %" PRId64 " times",
                        times);
    else
        r->draft->pending = (int)times;
}

static void read_section(reader *r)
{
    cordes_msh_scan *s = &r->s;
    const bool parametric = cordes_msh_in(s, "ParametricNodes");
    const bool nodes = parametric || cordes_msh_in(s, "Nodes");
    const bool elements = cordes_msh_in(s, "Elements");
    const bool format = cordes_msh_in(s, "MeshFormat");
    if ((nodes && r->has_nodes) || (elements && r->has_elements))
        cordes_msh_fail(s, "a second $%s: a file holds one mesh",
                        nodes ? "Nodes" : "Elements");
    else if (cordes_msh_in(s, "NOD") || (nodes && !r->version))
        cordes_msh_fail(s, "no $MeshFormat comes before the nodes: save the "
                           "mesh with Gmsh's option -format msh41");
    else if (elements && !r->has_nodes)
        cordes_msh_fail(s, "no $Nodes come before the $Elements");
    else if (format)
        read_format(r);
    else if (nodes)
        read_nodes(r, parametric);
    else if (elements)
        read_elements(r);
    else if (cordes_msh_in(s, CORDES_MSH_HISTORY))
        r->history = s->at;
    else if (cordes_msh_in(s, CORDES_MSH_REFINE))
        read_pending(r);
    r->has_nodes |= nodes;
    r->has_elements |= elements;
    cordes_msh_close(s, !format && !nodes && !elements);
}

/* Set the draft's refinement levels, which cordes_draft_finish checks against
 * the cells. */
static void read_history(reader *r)
{
    cordes_msh_scan *s = &r->s;
    cordes_mesh *m = r->draft;
    s->at = r->history;
    s->section = (cordes_span){CORDES_MSH_HISTORY, strlen(CORDES_MSH_HISTORY)};
    if (cordes_msh_integer(s, 0) != CORDES_MSH_HISTORY_VERSION ||
        cordes_msh_integer(s, 0) != m->ncell) {
        if (!s->status)
            cordes_log(s->ctx, CORDES_LOG_WARNING,
                       "%s: ignoring the refinement history, which is of a "
                       "later version or of other cells",
                       s->name);
        return;
    }
    m->level = CORDES_NEW(s->ctx, uint8_t, m->ncell);
    if (failed(r, m->level ? CORDES_OK : CORDES_ERROR_MEMORY))
        return;
    for (int64_t k = 0; k < m->ncell && !s->status;) {
        const int64_t n = cordes_msh_integer(s, 0);
        const int64_t level = cordes_msh_integer(s, 0);
        if (n < 1 || n > m->ncell - k || level < 0 || level > CORDES_MAX_LEVEL)
            cordes_msh_fail(s,
                            "the history cannot have %" PRId64
                            " more cells at level %" PRId64,
                            n, level);
        for (int64_t i = 0; i < n && !s->status; i++)
            m->level[k++] = (uint8_t)level;
    }
    cordes_msh_close(s, false);
}

/* A mesh of polygons must lie in a plane of constant z, which becomes 0. */
static int flatten(cordes_context *ctx, const char *name, cordes_mesh *m)
{
    const cordes_lists *cells = &m->cell_vertices;
    const cordes_box box =
        cordes_box_around(m, cells->start[m->ncell], cells->item);
    const double tol =
        cordes_tolerance(cordes_box_extent(&box), cordes_box_magnitude(&box));
    if (box.high[2] - box.low[2] > tol)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s: the elements form a surface from z = %g to "
                           "%g: a 2D mesh must lie in the xy plane, and a 3D "
                           "one needs volume elements (gmsh -3)",
                           name, box.low[2], box.high[2]);
    if (fabs(box.low[2]) > tol)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "%s: moved the mesh from the plane z = %g to z = 0", name,
                   box.low[2]);
    for (int64_t v = 0; v < m->nvertex; v++)
        m->x[v][2] = 0;
    return CORDES_OK;
}

int cordes_msh_read_draft(cordes_context *ctx, const char *name,
                          const char *bytes, int64_t size, cordes_mesh **draft)
{
    cordes_span text = {size > 0 ? bytes : "", size};
    cordes_take_bom(&text);
    reader r = {.s = {.ctx = ctx,
                      .name = name,
                      .start = text.data,
                      .at = text.data,
                      .end = text.data + text.size},
                .draft = CORDES_ZEROS(ctx, cordes_mesh, 1)};
    int status;
    *draft = NULL;
    CORDES_NEED(r.draft);
    cordes_decimal_init(&r.s.decimal);
    while (cordes_msh_open(&r.s))
        read_section(&r);
    if (!r.has_elements)
        cordes_msh_fail(&r.s, "the file is truncated, or is no Gmsh mesh: it "
                              "has no $Elements");
    CORDES_TRY(r.s.status);
    if (r.draft->ncell == 0)
        CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "%s has no 2D or 3D elements; once there is a "
                               "physical group, Gmsh saves only those that "
                               "are in one, unless it is given -save_all",
                               name));
    if (r.history)
        read_history(&r);
    CORDES_TRY(r.s.status);
    if (r.draft->dim == 2)
        CORDES_TRY(flatten(ctx, name, r.draft));
    if (r.curved > 0)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "%s: straightened %" PRId64 " curved elements, keeping "
                   "only their corners",
                   name, r.curved);
    *draft = r.draft;
    r.draft = NULL;
done:
    cordes_mesh_free(r.draft);
    cordes_intern_clear(&r.nodes);
    return status;
}

int cordes_msh_read(cordes_context *ctx, const char *name, const char *bytes,
                    int64_t size, cordes_mesh **mesh)
{
    int status = cordes_msh_read_draft(ctx, name, bytes, size, mesh);
    if (status)
        return status;
    status = cordes_draft_finish(ctx, CORDES_DRAFT_UNKNOWN, mesh);
    if (status)
        cordes_prefix(ctx, "%s", name);
    return status;
}

bool cordes_msh_detect(const char *bytes, int64_t size)
{
    cordes_span text = {bytes, size}, line = {0};
    cordes_take_bom(&text);
    while (text.size > 0 && line.size == 0)
        line = cordes_take_line(&text);
    return line.size > 1 && line.data[0] == '$' &&
           (line.data[1] | 0x20) >= 'a' && (line.data[1] | 0x20) <= 'z';
}
