/* A box of the grid that the boundary crosses is split into simplices (Kuhn),
 * and each of those is clipped at the points where its edges leave the domain,
 * which bisection finds. */
#include "driver/grid_lattice.h"

#include "mesh/shape.h"

#include <math.h>
#include <string.h>

enum { BISECTIONS = 30 };

typedef struct {
    const cordes_solution *solution;
    const cordes_point *slice;
    int dim;
    int64_t n[3]; /* sites along each state; they are the lattice's first */
    bool *inside; /* for each of them */
    cordes_lattice *lattice;
    cordes_sites outer; /* for each later site, the far end of its edge */
} builder;

cordes_point *cordes_slice_points(cordes_context *ctx, int dim,
                                  const cordes_point *slice,
                                  const cordes_sites *sites)
{
    cordes_point *point = CORDES_NEW(ctx, cordes_point, sites->n);
    for (int64_t q = 0; point && q < sites->n; q++) {
        point[q] = *slice;
        memcpy(point[q].x, sites->item[q].x, (size_t)dim * sizeof(double));
    }
    return point;
}

/* Set *inside to a new array, with an entry for each site. */
static int locate(cordes_context *ctx, const builder *b,
                  const cordes_sites *sites, bool **inside)
{
    int status;
    cordes_point *point = cordes_slice_points(ctx, b->dim, b->slice, sites);
    free(*inside);
    *inside = CORDES_NEW(ctx, bool, sites->n);
    CORDES_NEED(point && *inside);
    status = cordes_solution_locate(ctx, b->solution, sites->n, point, *inside);
done:
    free(point);
    return status;
}

static int add_nodes(cordes_context *ctx, builder *b, int cuts, int64_t most,
                     int64_t *layer)
{
    const cordes_tensor_grid *grid = b->solution->field.grid;
    const cordes_coordinates c = cordes_solution_coordinates(b->solution);
    cordes_sites *sites = &b->lattice->sites;
    double size = 1;
    for (int a = 0; a < 3; a++) {
        b->n[a] =
            a < b->dim ? (grid->n[a] - (grid->period[a] == 0)) * cuts + 1 : 1;
        size *= (double)b->n[a];
    }
    if (cuts > 1 && size > CORDES_GRID_MAX)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "to cut each edge in %d makes %.0f points, and at "
                           "most %d are allowed",
                           cuts, size, CORDES_GRID_MAX);
    const int last = b->dim - 1;
    const int64_t all[3] = {b->n[0], b->n[1], b->n[2]}, first = *layer,
                  each = (int64_t)size / all[last];
    b->n[last] = CORDES_MIN(all[last] - first, CORDES_MAX(most / each, 2));
    *layer = first + b->n[last] < all[last] ? first + b->n[last] - 1 : -1;
    size = (double)(each * b->n[last]);
    if (CORDES_RESERVE(ctx, sites->item, sites->capacity, (int64_t)size))
        return CORDES_ERROR_MEMORY;
    for (; sites->n < (int64_t)size; sites->n++) {
        cordes_site site = {.cell = 0};
        int64_t rest = sites->n;
        for (int a = 0; a < b->dim; rest /= b->n[a++]) {
            const int64_t i = rest % b->n[a] + (a == last ? first : 0);
            site.x[a] =
                grid->period[a] > 0
                    ? c.low[a] +
                          grid->period[a] * (double)i / (double)(all[a] - 1)
                    : grid->line[a][i / cuts] + grid->gap[a][i / cuts + 1] *
                                                    (double)(i % cuts) / cuts;
        }
        sites->item[sites->n] = site;
    }
    return locate(ctx, b, sites, &b->inside);
}

static int add_subcell(cordes_context *ctx, cordes_lattice *lattice,
                       cordes_subcell subcell)
{
    if (CORDES_RESERVE(ctx, lattice->subcell, lattice->capacity,
                       lattice->nsubcell + 1))
        return CORDES_ERROR_MEMORY;
    lattice->subcell[lattice->nsubcell++] = subcell;
    return CORDES_OK;
}

/* A new site, which starts at a node inside and is to move towards one that is
 * not.  A failure is left in the context. */
static int64_t crossing(cordes_context *ctx, builder *b, int64_t from,
                        int64_t to)
{
    cordes_sites *sites = &b->lattice->sites;
    cordes_sites_add(ctx, &b->outer, sites->item[to]);
    cordes_sites_add(ctx, sites, sites->item[from]);
    return sites->n - 1;
}

/* Add the part of a simplex that is inside, in either orientation. */
static int clip(cordes_context *ctx, builder *b, const int64_t *vertex)
{
    int64_t in[4], out[4];
    int nin = 0, nout = 0;
    for (int k = 0; k <= b->dim; k++)
        if (b->inside[vertex[k]])
            in[nin++] = vertex[k];
        else
            out[nout++] = vertex[k];
    cordes_subcell s = {.type =
                            b->dim == 3 ? CORDES_TETRAHEDRON : CORDES_TRIANGLE};
    if (nin == 0)
        return CORDES_OK;
    if (nin == 1 || nout == 0) {
        for (int k = 0; k <= b->dim; k++)
            s.vertex[k] = k < nin ? in[k] : crossing(ctx, b, *in, out[k - 1]);
    } else if (b->dim == 2) {
        s = (cordes_subcell){CORDES_QUADRILATERAL, {in[0], in[1]}};
        for (int k = 0; k < 2; k++)
            s.vertex[3 - k] = crossing(ctx, b, in[k], *out);
    } else {
        s.type = CORDES_PRISM;
        for (int k = 0; k < 6; k++) {
            const int from = nin == 3 ? k % 3 : k / 3,
                      to = nin == 3 ? k / 3 : k % 3;
            s.vertex[k] =
                to == 0 ? in[from] : crossing(ctx, b, in[from], out[to - 1]);
        }
    }
    return ctx->status ? ctx->status : add_subcell(ctx, b->lattice, s);
}

/* The box whose lowest corner is site `first`. */
static int add_box(cordes_context *ctx, builder *b, int64_t first)
{
    static const int path[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                   {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    static const int npath[] = {0, 1, 2, 6};
    const int64_t stride[3] = {1, b->n[0], b->n[0] * b->n[1]};
    cordes_subcell box = {.type = b->dim == 3 ? CORDES_HEXAHEDRON
                                              : CORDES_QUADRILATERAL};
    int status = CORDES_OK, count = 0;
    for (int k = 0; k < 1 << b->dim; k++) {
        box.vertex[k] = first + ((k ^ k >> 1) & 1) + (k >> 1 & 1) * stride[1] +
                        (k >> 2) * stride[2];
        count += b->inside[box.vertex[k]];
    }
    if (count == 1 << b->dim)
        return add_subcell(ctx, b->lattice, box);
    for (int p = 0; count > 0 && p < npath[b->dim] && !status; p++) {
        int64_t vertex[4] = {first};
        for (int k = 0; k < b->dim; k++)
            vertex[k + 1] = vertex[k] + stride[path[p][k]];
        status = clip(ctx, b, vertex);
    }
    return status;
}

static int bisect(cordes_context *ctx, builder *b)
{
    int status = CORDES_OK;
    const int64_t n = b->outer.n;
    cordes_site *inner = b->lattice->sites.item + b->lattice->sites.n - n;
    cordes_sites middle = {n, n, CORDES_ZEROS(ctx, cordes_site, n)};
    bool *inside = NULL;
    CORDES_NEED(middle.item);
    for (int k = 0; k < BISECTIONS && n > 0; k++) {
        for (int64_t q = 0; q < n; q++)
            for (int a = 0; a < b->dim; a++)
                middle.item[q].x[a] =
                    (inner[q].x[a] + b->outer.item[q].x[a]) / 2;
        CORDES_TRY(locate(ctx, b, &middle, &inside));
        for (int64_t q = 0; q < n; q++)
            *(inside[q] ? &inner[q] : &b->outer.item[q]) = middle.item[q];
    }
done:
    free(middle.item);
    free(inside);
    return status;
}

static int vertex_count(const builder *b, const cordes_subcell *s)
{
    return b->dim == 1 ? 2 : cordes_shapes[s->type].nvertex;
}

/* The determinant of the edges from vertex v[0] to v[1], ... */
static double signed_size(const builder *b, const cordes_subcell *s,
                          const int *v)
{
    const cordes_site *site = b->lattice->sites.item;
    double e[3][3] = {{1}, {0, 1}, {0, 0, 1}};
    for (int k = 0; k < b->dim; k++)
        for (int a = 0; a < b->dim; a++)
            e[k][a] = site[s->vertex[v[k + 1]]].x[a] - site[s->vertex[*v]].x[a];
    return e[0][0] * (e[1][1] * e[2][2] - e[1][2] * e[2][1]) -
           e[0][1] * (e[1][0] * e[2][2] - e[1][2] * e[2][0]) +
           e[0][2] * (e[1][0] * e[2][1] - e[1][1] * e[2][0]);
}

/* Make a subcell's size positive.  Returns false if it has none, as where the
 * boundary passes through nodes. */
static bool orient(const builder *b, cordes_subcell *s)
{
    static const int part[2][3][4] = {
        {{0, 1, 2, 3}, {0, 2, 3}}, {{0, 1, 2, 3}, {1, 2, 3, 4}, {2, 3, 4, 5}}};
    const cordes_subcell old = *s;
    double size = 0;
    if (s->type == CORDES_HEXAHEDRON)
        return true;
    for (int k = 0; k < vertex_count(b, s) - b->dim; k++)
        size += signed_size(b, s, part[b->dim == 3][k]);
    for (int k = 0; b->dim > 1 && size < 0 && k < vertex_count(b, s); k++)
        s->vertex[k] = old.vertex[cordes_shapes[s->type].mirror[k]];
    return size != 0;
}

/* Keep the subcells whose centres are inside, and the sites of those. */
static int prune(cordes_context *ctx, builder *b)
{
    int status;
    cordes_lattice *lattice = b->lattice;
    cordes_sites *sites = &lattice->sites;
    const int64_t n = lattice->nsubcell, nsite = sites->n;
    cordes_sites centre = {n, n, CORDES_ZEROS(ctx, cordes_site, n)};
    int64_t *number = CORDES_ZEROS(ctx, int64_t, nsite);
    CORDES_NEED(centre.item && number);
    for (int64_t p = 0; p < n; p++) {
        const int count = vertex_count(b, &lattice->subcell[p]);
        for (int k = 0; k < count; k++)
            for (int a = 0; a < b->dim; a++)
                centre.item[p].x[a] +=
                    sites->item[lattice->subcell[p].vertex[k]].x[a] / count;
    }
    CORDES_TRY(locate(ctx, b, &centre, &b->inside));
    lattice->nsubcell = sites->n = 0;
    for (int64_t p = 0; p < n; p++) {
        cordes_subcell s = lattice->subcell[p];
        if (!b->inside[p] || !orient(b, &s))
            continue;
        lattice->subcell[lattice->nsubcell++] = s;
        for (int k = 0; k < vertex_count(b, &s); k++)
            number[s.vertex[k]] = 1;
    }
    for (int64_t q = 0; q < nsite; q++)
        if (number[q]) {
            number[q] = sites->n++;
            sites->item[number[q]] = sites->item[q];
        }
    for (int64_t p = 0; p < lattice->nsubcell; p++)
        for (int k = 0; k < vertex_count(b, &lattice->subcell[p]); k++)
            lattice->subcell[p].vertex[k] =
                number[lattice->subcell[p].vertex[k]];
done:
    free(centre.item);
    free(number);
    return status;
}

int cordes_grid_lattice(cordes_context *ctx, const cordes_solution *solution,
                        const cordes_point *slice, int cuts, int64_t most,
                        int64_t *layer, cordes_lattice *lattice)
{
    int status;
    builder b = {solution, slice, CORDES_MIN(solution->field.grid->dim, 3),
                 .lattice = lattice};
    CORDES_TRY(add_nodes(ctx, &b, cuts, most, layer));
    for (int64_t k = 0; k < b.n[2] - (b.dim > 2); k++)
        for (int64_t j = 0; j < b.n[1] - (b.dim > 1); j++)
            for (int64_t i = 0; i < b.n[0] - 1; i++)
                CORDES_TRY(add_box(ctx, &b, i + b.n[0] * (j + b.n[1] * k)));
    CORDES_TRY(bisect(ctx, &b));
    status = prune(ctx, &b);
done:
    free(b.inside);
    free(b.outer.item);
    return status;
}
