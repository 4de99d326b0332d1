/* Faces from cells.  Facets with the same vertices are found in linear time,
 * by a counting sort on the least vertex and a small sort on the others. */
#include "mesh/faces.h"

#include "mesh/geometry.h"

#include <string.h>

typedef struct {
    int64_t key[3]; /* the least vertex's neighbours, sorted; its opposite */
    int64_t facet;
    bool sense; /* sense of traversal; the two sides of a face differ in it */
} entry;

static entry make_entry(const cordes_mesh *m, int64_t cell, int f)
{
    int64_t v[4];
    const int n = cordes_facet_vertices(m, cell, f, v);
    int i = 0;
    for (int j = 1; j < n; j++)
        i = v[j] < v[i] ? j : i;
    const int64_t next = v[i + 1 < n ? i + 1 : 0], last = v[i ? i - 1 : n - 1];
    return (entry){{CORDES_MIN(next, last), CORDES_MAX(next, last),
                    n == 4 ? v[i ^ 2] : -1},
                   cell * 2 * m->dim + f,
                   n == 2 ? i == 0 : next < last};
}

static int by_key(const void *a, const void *b)
{
    const int64_t *p = ((const entry *)a)->key, *q = ((const entry *)b)->key;
    for (int i = 0; i < 3; i++)
        if (p[i] != q[i])
            return p[i] < q[i] ? -1 : 1;
    return 0;
}

/* Match the equal facets among n that have the same least vertex. */
static int mate_entries(cordes_context *ctx, const cordes_mesh *m, int64_t n,
                        entry *e, int64_t *mate)
{
    const int stride = 2 * m->dim;
    const bool sorted = n > 48;
    if (sorted)
        qsort(e, (size_t)n, sizeof *e, by_key);
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = i + 1; j < n; j++) {
            if (by_key(&e[i], &e[j])) {
                if (sorted)
                    break;
                continue;
            }
            /* Of three cells at a facet, two are on the same side of it. */
            if (e[i].sense == e[j].sense)
                return cordes_fail_overlap(ctx, m, e[i].facet / stride,
                                           e[j].facet / stride);
            mate[e[i].facet] = e[j].facet;
            mate[e[j].facet] = e[i].facet;
        }
    return CORDES_OK;
}

static int mate_by_number(cordes_context *ctx, const cordes_mesh *m,
                          int64_t *mate)
{
    const int stride = 2 * m->dim;
    cordes_lists at = {0};
    entry *e = NULL;
    int64_t capacity = 0;
    int status;
    for (int64_t k = 0; k < m->ncell; k++)
        for (int f = 0; f < stride; f++) {
            int64_t v[4], least = CORDES_FACET_NONE;
            if (f < cordes_cell_shape(m, k)->nfacet) {
                const int n = cordes_facet_vertices(m, k, f, v);
                least = v[0];
                for (int i = 1; i < n; i++)
                    least = CORDES_MIN(least, v[i]);
            }
            mate[k * stride + f] = least;
        }
    CORDES_TRY(
        cordes_lists_group(ctx, m->ncell * stride, mate, m->nvertex, &at));
    for (int64_t v = 0; v < m->nvertex; v++) {
        const int64_t n = cordes_lists_length(&at, v);
        if (n > capacity)
            CORDES_TRY(CORDES_RESERVE(ctx, e, capacity, n));
        for (int64_t i = 0; i < n; i++) {
            const int64_t h = at.item[at.start[v] + i];
            const int64_t k = m->dim == 2 ? h / 4 : h / 6;
            e[i] = make_entry(m, k, (int)(h - k * stride));
            mate[h] = CORDES_FACET_UNMATCHED;
        }
        CORDES_TRY(mate_entries(ctx, m, n, e, mate));
    }
done:
    cordes_lists_clear(&at);
    free(e);
    return status;
}

/* The face that facet f of cell k is, given the facet g that it lies in. */
static cordes_face make_face(const cordes_mesh *m, int64_t k, int f, int64_t g,
                             bool hanging)
{
    if (g < 0)
        return (cordes_face){{k, -1}, f, -1, false};
    const int64_t l = m->dim == 2 ? g / 4 : g / 6;
    const int other = (int)(g - l * 2 * m->dim);
    int64_t v[4];
    double area[3];
    cordes_area_vector(m, cordes_facet_vertices(m, k, f, v), v, area);
    if (hanging || cordes_generic_component(area) > 0)
        return (cordes_face){{k, l}, f, (int8_t)other, hanging};
    return (cordes_face){{l, k}, other, (int8_t)f, false};
}

/* Number the faces in the order in which a loop over the cells meets them.
 * Overwrites mate. */
static int number_faces(cordes_context *ctx, cordes_mesh *m, int64_t *mate)
{
    const int stride = 2 * m->dim;
    const int64_t nfacet = m->ncell * stride;
    int64_t n = 0, total = 0;
    for (int64_t h = 0; h < nfacet; h++) {
        const int64_t g = mate[h];
        n += g == CORDES_FACET_UNMATCHED || g > h || (g >= 0 && mate[g] != h);
    }
    m->face = CORDES_NEW(ctx, cordes_face, n);
    if (!m->face)
        return CORDES_ERROR_MEMORY;
    for (int64_t k = 0, h = 0; k < m->ncell; k++)
        for (int f = 0; f < stride; f++, h++) {
            const int64_t g = mate[h];
            const bool hanging = g >= 0 && mate[g] != h;
            if (g == CORDES_FACET_UNMATCHED || g > h || hanging) {
                m->face[m->nface++] = make_face(m, k, f, g, hanging);
                total += g < 0 ? 1 : 2;
            }
        }
    /* Sort the faces' sides by facet: count, accumulate, then place. */
    if (cordes_lists_create(ctx, m->ncell, total, &m->cell_faces))
        return CORDES_ERROR_MEMORY;
    int64_t *next = memset(mate, 0, (size_t)nfacet * sizeof *mate);
    for (const cordes_face *f = m->face; f < m->face + n; f++) {
        next[f->cell[0] * stride + f->facet]++;
        if (f->cell[1] >= 0)
            next[f->cell[1] * stride + f->opposite]++;
    }
    for (int64_t k = 0, h = 0, sum = 0; k < m->ncell; k++) {
        for (int f = 0; f < stride; f++, h++) {
            sum += next[h];
            next[h] = sum - next[h];
        }
        m->cell_faces.start[k + 1] = sum;
    }
    for (int64_t i = 0; i < n; i++) {
        const cordes_face *f = &m->face[i];
        m->cell_faces.item[next[f->cell[0] * stride + f->facet]++] = i;
        if (f->cell[1] >= 0)
            m->cell_faces.item[next[f->cell[1] * stride + f->opposite]++] = i;
    }
    return CORDES_OK;
}

int cordes_find_faces(cordes_context *ctx, cordes_mesh *draft,
                      cordes_draft_guarantee guarantee)
{
    int64_t *mate = CORDES_NEW(ctx, int64_t, draft->ncell * 2 * draft->dim);
    bool merged = false;
    int status;
    CORDES_NEED(mate);
    CORDES_TRY(mate_by_number(ctx, draft, mate));
    if (guarantee < CORDES_DRAFT_CONFORMING)
        CORDES_TRY(cordes_find_hanging(ctx, draft, mate, &merged));
    if (!merged)
        CORDES_TRY(number_faces(ctx, draft, mate));
    if (!merged && guarantee == CORDES_DRAFT_UNKNOWN)
        CORDES_TRY(cordes_check_overlap(ctx, draft));
done:
    free(mate);
    return status;
}

bool cordes_mesh_has_hanging(const cordes_mesh *mesh)
{
    for (int64_t f = 0; f < mesh->nface; f++)
        if (mesh->face[f].hanging)
            return true;
    return false;
}
