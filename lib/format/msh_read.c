/* Reading MSH 2.2 and 4.1.  The cells are the elements of the highest
 * dimension, in the order of the file. */
#include "format/msh.h"

#include "format/msh_reader.h"

#include "mesh/build.h"
#include "mesh/geometry.h"
#include "mesh/history.h"

#include <inttypes.h>

static void read_format(cordes_msh_reader *r)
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

static void read_pending(cordes_msh_reader *r)
{
    const int64_t times = cordes_msh_integer(&r->s, 0);
    if (times < 0 || times > CORDES_MAX_LEVEL)
        cordes_msh_fail(&r->s, "a mesh cannot be refined %" PRId64 " times",
                        times);
    else
        r->draft->pending = (int)times;
}

static void read_section(cordes_msh_reader *r)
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
        cordes_msh_read_nodes(r, parametric);
    else if (elements)
        cordes_msh_read_elements(r);
    else if (cordes_msh_in(s, "PhysicalNames"))
        r->names = s->at;
    else if (cordes_msh_in(s, "Entities"))
        r->entities[0] = s->at;
    else if (cordes_msh_in(s, "PartitionedEntities"))
        r->entities[1] = s->at;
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
static void read_history(cordes_msh_reader *r)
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
    if (cordes_msh_failed(r, m->level ? CORDES_OK : CORDES_ERROR_MEMORY))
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

/* Version 2 repeats an element for each physical group that it is in. */
static int drop_repeats(cordes_context *ctx, cordes_msh_reader *r)
{
    int status = CORDES_OK;
    cordes_mesh *m = r->draft;
    cordes_lists *cells = &m->cell_vertices;
    cordes_intern seen = {0};
    const int64_t n = m->ncell;
    int64_t *group = r->cell_group, other = 0, vertex[8], id;
    while (group && other < n && group[other] == group[0])
        other++;
    if (!group || other == n)
        return CORDES_OK;
    int64_t *first_group = CORDES_NEW(ctx, int64_t, n);
    CORDES_NEED(first_group);
    m->ncell = 0;
    for (int64_t k = 0, from = 0; k < n; k++) {
        const int count = cordes_shapes[m->type[k]].nvertex;
        const int64_t known = seen.count;
        memcpy(vertex, cells->item + from, (size_t)count * sizeof *vertex);
        from += count;
        CORDES_TRY(cordes_intern_add(ctx, &seen, vertex, count, &id));
        if (id == known)
            first_group[id] = group[k];
        else if (first_group[id] != group[k])
            continue;
        m->tag[m->ncell] = m->tag[k];
        cordes_draft_cell(m, m->type[k], vertex);
    }
done:
    cordes_intern_clear(&seen);
    free(first_group);
    return status;
}

/* Whether Gmsh may have left the volume's cells out, for lack of a group. */
static bool lacks_physical_volume(const cordes_msh_reader *r,
                                  const cordes_msh_survey *survey)
{
    return r->version == 2 ? r->owned[2] > 0
                           : survey->count[3] > 0 && survey->physical[3] == 0 &&
                                 survey->physical[2] > 0;
}

#define NO_PHYSICAL_VOLUME                                                     \
    "once there is a physical group Gmsh saves only the elements that are in " \
    "one, so add a Physical Volume"

/* A mesh of polygons must lie in a plane on which one coordinate is constant.
 * The other two become x and y. */
static int flatten(cordes_context *ctx, const cordes_msh_reader *r,
                   const cordes_msh_survey *survey)
{
    const char *name = r->s.name;
    cordes_mesh *m = r->draft;
    const cordes_lists *cells = &m->cell_vertices;
    const cordes_box box =
        cordes_box_around(m, cells->start[m->ncell], cells->item);
    const double tol =
        cordes_tolerance(cordes_box_extent(&box), cordes_box_magnitude(&box));
    const bool ungrouped = lacks_physical_volume(r, survey);
    int normal = 2;
    while (normal >= 0 && box.high[normal] - box.low[normal] > tol)
        normal--;
    if (normal < 0 && ungrouped)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s has a surface that is not plane, and no volume "
                           "elements: " NO_PHYSICAL_VOLUME "%s",
                           name,
                           r->version == 2 ? ", and mesh with gmsh -3" : "");
    if (normal < 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s: the elements form a surface from z = %g to %g: "
                           "a 2D mesh must lie in a coordinate plane, and a 3D "
                           "one needs volume elements (gmsh -3)",
                           name, box.low[2], box.high[2]);
    if (ungrouped && r->version == 4)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "%s is read as a 2D mesh, but its geometry has a "
                   "volume: " NO_PHYSICAL_VOLUME,
                   name);
    if (normal < 2)
        cordes_log(
            ctx, CORDES_LOG_WARNING,
            "%s lies in the plane %c = %g, so its %c and z become x and y",
            name, 'x' + normal, box.low[normal], 'y' - normal);
    else if (fabs(box.low[2]) > tol)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "%s: moved the mesh from the plane z = %g to z = 0", name,
                   box.low[2]);
    for (int64_t v = 0; v < m->nvertex; v++)
        for (int a = normal; a < 3; a++)
            m->x[v][a] = a < 2 ? m->x[v][a + 1] : 0;
    return CORDES_OK;
}

int cordes_msh_read_piece(cordes_context *ctx, const char *name,
                          const char *bytes, int64_t size,
                          cordes_msh_partitions *parts, cordes_mesh **draft)
{
    cordes_span text = {size > 0 ? bytes : "", size};
    cordes_take_bom(&text);
    cordes_msh_reader r = {.s = {.ctx = ctx,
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
                               "are in one, unless it is given -save_all; so "
                               "add a Physical Surface or Volume",
                               name));
    CORDES_TRY(drop_repeats(ctx, &r));
    const cordes_msh_survey survey = cordes_msh_survey_entities(&r);
    *parts = survey.parts;
    if (r.history)
        read_history(&r);
    CORDES_TRY(r.s.status);
    if (r.draft->dim == 2)
        CORDES_TRY(flatten(ctx, &r, &survey));
    CORDES_TRY(cordes_msh_read_groups(&r));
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
    free(r.cell_group);
    return status;
}

int cordes_msh_read_draft(cordes_context *ctx, const char *name,
                          const char *bytes, int64_t size, cordes_mesh **draft)
{
    cordes_msh_partitions parts;
    const int status =
        cordes_msh_read_piece(ctx, name, bytes, size, &parts, draft);
    if (!status && parts.only && !parts.count)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "%s holds only partition %lld; if the mesh has others, name "
                   "all their files",
                   name, (long long)parts.only);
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

bool cordes_msh_may_be_partitioned(const char *bytes, int64_t size)
{
    for (cordes_span text = {bytes, size}; text.size > 0;) {
        const cordes_span line = cordes_take_line(&text);
        if (line.size == 6 && !memcmp(line.data, "$Nodes", 6))
            return false;
        if (line.size == 20 && !memcmp(line.data, "$PartitionedEntities", 20))
            break;
    }
    return true;
}
