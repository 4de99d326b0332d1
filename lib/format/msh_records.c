/* The sections $Nodes and $Elements of MSH 2.2 and 4.1. */
#include "format/msh_reader.h"

#include "base/threads.h"
#include "mesh/build.h"

#include <inttypes.h>

static void end_record(cordes_msh_scan *s)
{
    if (!s->binary)
        cordes_msh_newline(s);
}

/* Read a tag, and give it to a new vertex. */
static void read_node_tag(cordes_msh_reader *r)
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
            cordes_msh_failed(r, cordes_intern_add(ctx, &r->nodes,
                                                   &(int64_t){r->first_tag + i},
                                                   1, &id));
        cordes_msh_failed(r, cordes_intern_add(ctx, &r->nodes, &tag, 1, &id));
    }
    if (id != v)
        cordes_msh_fail(&r->s, "node %" PRId64 " is defined twice", tag);
    r->draft->nvertex++;
}

/* The vertex with this tag, or -1. */
static int64_t find_node(const cordes_msh_reader *r, int64_t tag)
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
static int64_t read_header(cordes_msh_reader *r, int each, const char *things,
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
static int64_t read_block_size(cordes_msh_reader *r, int64_t *left)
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

static void check_none_left(cordes_msh_reader *r, int64_t left,
                            const char *things)
{
    if (left > 0)
        cordes_msh_fail(&r->s, "the blocks lack %" PRId64 " of the header's %s",
                        left, things);
}

void cordes_msh_read_nodes(cordes_msh_reader *r, bool parametric)
{
    cordes_msh_scan *s = &r->s;
    cordes_mesh *m = r->draft;
    int64_t blocks, left = read_header(r, 8, "nodes", &blocks);
    m->x = cordes_malloc(s->ctx, left, sizeof *m->x);
    if (cordes_msh_failed(r, m->x ? CORDES_OK : CORDES_ERROR_MEMORY))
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
                        "elements of type %" PRId64
                        " are not supported: use triangles, quadrangles, "
                        "tetrahedra, hexahedra, prisms or pyramids",
                        number);
    return type;
}

/* Read an element's labels and nodes, and find the first nvertex of those. */
static void read_element(cordes_msh_reader *r, cordes_msh_record *e,
                         int64_t labels, int nvertex)
{
    cordes_msh_scan *s = &r->s;
    const char *start = s->at;
    e->partition = 0;
    for (int64_t k = 0; k < labels && !s->status; k++) {
        const int64_t label = cordes_msh_integer(s, 4);
        e->owner = k == 0 ? label : e->owner;
        e->partition = k == 3 ? label : e->partition;
    }
    for (int i = 0; i < e->type.nnode; i++) {
        const int64_t node = cordes_msh_integer(s, r->tag_bytes);
        if (i >= nvertex)
            continue;
        e->vertex[i] = find_node(r, node);
        if (e->vertex[i] < 0)
            cordes_msh_fail(s,
                            "element %" PRId64 " has node %" PRId64
                            ", which is not defined",
                            e->tag, node);
    }
    if (!s->binary && memchr(start, '\n', (size_t)(s->at - start))) {
        s->at = start;
        cordes_msh_fail(s, "element %" PRId64 " has fewer than its %d nodes",
                        e->tag, e->type.nnode);
    }
    end_record(s);
}

/* Read the rest of an element, and keep it if it may be a cell. */
static void read_cell(cordes_msh_reader *r, cordes_msh_record *e,
                      int64_t labels)
{
    cordes_msh_scan *s = &r->s;
    cordes_mesh *m = r->draft;
    const cordes_msh_element type = e->type;
    const bool wanted = type.dim >= 2 && type.dim >= m->dim;
    const int nvertex = wanted ? cordes_shapes[type.cell].nvertex : 0;
    read_element(r, e, labels, nvertex);
    r->owned[type.dim] += e->owner != 0;
    if (!wanted || s->status)
        return;
    if (type.dim > m->dim) {
        m->dim = type.dim;
        m->ncell = r->curved = 0;
    }
    if (cordes_msh_failed(
            r, CORDES_RESERVE(s->ctx, m->cell_vertices.item, r->capacity,
                              m->cell_vertices.start[m->ncell] + nvertex)))
        return;
    r->curved += type.nnode > nvertex;
    m->tag[m->ncell] = e->tag;
    if (r->cell_group)
        r->cell_group[m->ncell] = e->owner;
    r->partition =
        m->ncell == 0 || r->partition == e->partition ? e->partition : -1;
    cordes_draft_cell(m, type.cell, e->vertex);
}

/* The same, but pass it on if it may be a face of a physical group. */
static void read_face(cordes_msh_reader *r, cordes_msh_record *e,
                      int64_t labels)
{
    const int dim = e->type.dim;
    const int nvertex = dim != r->draft->dim - 1 ? 0
                        : dim == 1               ? 2
                                   : cordes_shapes[e->type.cell].nvertex;
    read_element(r, e, labels, nvertex);
    if (nvertex && e->owner && !r->s.status)
        cordes_msh_add_face(r, e, nvertex);
}

/* Go through the records of $Elements, after its header. */
CORDES_INLINE void read_records(cordes_msh_reader *r, int64_t blocks,
                                int64_t left, bool faces)
{
    cordes_msh_scan *s = &r->s;
    cordes_msh_record e = {0};
    for (; r->version == 2 && !s->binary && left > 0 && !s->status; left--) {
        e.owner = 0;
        e.tag = cordes_msh_integer(s, 4);
        e.type = read_type(s);
        (faces ? read_face : read_cell)(r, &e,
                                        cordes_msh_count(s, 4, 2, "tags"));
    }
    while ((r->version == 2 ? left : blocks--) > 0 && !s->status) {
        e.owner = 0;
        for (int i = 0; r->version == 4 && i < 2; i++)
            e.owner = cordes_msh_integer(s, 4); /* a dimension, then the tag */
        e.type = read_type(s);
        int64_t n = read_block_size(r, &left);
        const int64_t labels =
            r->version == 2 ? cordes_msh_count(s, 4, 4, "tags") : 0;
        for (; n > 0 && !s->status; n--) {
            e.tag = cordes_msh_integer(s, r->tag_bytes);
            (faces ? read_face : read_cell)(r, &e, labels);
        }
    }
    check_none_left(r, left, "elements");
}

void cordes_msh_read_elements(cordes_msh_reader *r)
{
    cordes_msh_scan *s = &r->s;
    cordes_mesh *m = r->draft;
    r->elements = s->at;
    int64_t blocks;
    const int64_t n = read_header(r, 4, "elements", &blocks);
    m->type = CORDES_NEW(s->ctx, cordes_cell_type, n);
    m->tag = CORDES_NEW(s->ctx, int64_t, n);
    r->cell_group = r->version == 2 ? CORDES_NEW(s->ctx, int64_t, n) : NULL;
    if (!cordes_msh_failed(
            r, m->type && m->tag && (r->cell_group || r->version != 2)
                   ? cordes_lists_create(s->ctx, n, 0, &m->cell_vertices)
                   : CORDES_ERROR_MEMORY))
        read_records(r, blocks, n, false);
}

void cordes_msh_read_faces(cordes_msh_reader *r)
{
    int64_t blocks;
    const int64_t n = read_header(r, 4, "elements", &blocks);
    read_records(r, blocks, n, true);
}
