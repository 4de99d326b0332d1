/* Double pairwise aggregation, after Notay.
 *
 * Let s_ij = w_ij + w_ji, and let d_i be the sum of the w_ij of row i.  The
 * strength of a pair is s_ij (1 / d_i + 1 / d_j), the reciprocal of its bound
 * on the two-level condition number.  Each row in turn that is still single
 * takes its strongest single neighbour, unless that is much weaker than its
 * strongest neighbour of all.  The pairs are then paired in the same way, with
 * s and d summed over their members.  Near ties go to the first neighbour, so
 * that the aggregates of a regular grid are regular too. */
#include "multigrid/chain.h"

#include <string.h>

/* The transpose of the weights, and workspace for grouping the rows. */
typedef struct {
    const cordes_chain *chain;
    int64_t *start; /* n + 2: of each row's incoming links */
    cordes_link *incoming;
    float *mass;    /* d, for each group */
    float *coupled; /* s, from the present group to each; else 0 */
    int32_t *neighbour, *merged;
} graph;

void cordes_aggregates_clear(cordes_aggregates *aggregates)
{
    free(aggregates->of);
    free(aggregates->start);
    free(aggregates->member);
    free(aggregates->cohesion);
    *aggregates = (cordes_aggregates){0};
}

static int reserve(cordes_context *ctx, cordes_aggregates *aggregates,
                   int64_t n)
{
    if (aggregates->capacity && n <= aggregates->capacity)
        return CORDES_OK;
    const int64_t size = n + n / 8;
    cordes_aggregates_clear(aggregates);
    aggregates->of = CORDES_NEW(ctx, int32_t, size);
    aggregates->start = CORDES_NEW(ctx, int32_t, size + 2);
    aggregates->member = CORDES_NEW(ctx, int32_t, size);
    aggregates->cohesion = CORDES_NEW(ctx, float, size);
    if (!aggregates->of || !aggregates->start || !aggregates->member ||
        !aggregates->cohesion)
        return CORDES_ERROR_MEMORY;
    aggregates->capacity = size;
    return CORDES_OK;
}

static int transpose(cordes_context *ctx, graph *g)
{
    const cordes_chain *chain = g->chain;
    int64_t *start = g->start;
    for (int64_t i = 0; i < chain->n; i++) {
        const cordes_link *link = chain->link + chain->row[i].start;
        for (int k = 0; k < chain->row[i].count; k++)
            start[i + link[k].offset + 2] += link[k].offset != 0;
    }
    for (int64_t i = 0; i < chain->n; i++)
        start[i + 2] += start[i + 1];
    g->incoming = CORDES_NEW(ctx, cordes_link, start[chain->n + 1]);
    if (!g->incoming)
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 0; i < chain->n; i++) {
        const cordes_link *link = chain->link + chain->row[i].start;
        for (int k = 0; k < chain->row[i].count; k++)
            if (link[k].offset)
                g->incoming[start[i + link[k].offset + 1]++] =
                    (cordes_link){-link[k].offset, link[k].weight};
    }
    return CORDES_OK;
}

/* Add some links of row i, in group a, to the list of a's neighbours, and
 * return its new length. */
CORDES_INLINE int64_t couple(const graph *g, const int32_t *of, int64_t i,
                             const cordes_link *link, int64_t links,
                             int64_t count)
{
    for (int64_t k = 0; k < links; k++) {
        const int32_t b = of[i + link[k].offset];
        if (b < 0 || b == of[i])
            continue;
        g->neighbour[count] = b;
        count += g->coupled[b] == 0;
        g->coupled[b] += link[k].weight;
    }
    return count;
}

/* The group that a should merge with, or -1. */
static int32_t partner(const graph *g, const cordes_aggregates *groups,
                       int32_t a)
{
    const cordes_chain *chain = g->chain;
    int64_t count = 0;
    for (int32_t m = groups->start[a]; m < groups->start[a + 1]; m++) {
        const int32_t i = groups->member[m];
        count = couple(g, groups->of, i, chain->link + chain->row[i].start,
                       chain->row[i].count, count);
        count = couple(g, groups->of, i, g->incoming + g->start[i],
                       g->start[i + 1] - g->start[i], count);
    }
    float strongest = 0, strongest_single = 0;
    for (int64_t k = 0; k < count; k++) {
        const int32_t b = g->neighbour[k];
        const float strength = g->coupled[b] *= 1 + g->mass[a] / g->mass[b];
        strongest = CORDES_MAX(strongest, strength);
        if (g->merged[b] < 0)
            strongest_single = CORDES_MAX(strongest_single, strength);
    }
    const float enough = CORDES_MAX(0.25F * strongest, 0.8F * strongest_single);
    int32_t best = -1;
    for (int64_t k = 0; k < count; k++) {
        const int32_t b = g->neighbour[k];
        if (g->merged[b] < 0 && g->coupled[b] >= enough &&
            (best < 0 || b < best))
            best = b;
        g->coupled[b] = 0;
    }
    return best;
}

static void list_members(cordes_aggregates *groups, int64_t n)
{
    int32_t *start = groups->start;
    memset(start, 0, (size_t)(groups->count + 2) * sizeof *start);
    for (int32_t i = 0; i < n; i++)
        if (groups->of[i] >= 0)
            start[groups->of[i] + 2]++;
    for (int64_t a = 0; a < groups->count; a++)
        start[a + 2] += start[a + 1];
    for (int32_t i = 0; i < n; i++)
        if (groups->of[i] >= 0)
            groups->member[start[groups->of[i] + 1]++] = i;
}

static void merge_pairs(const graph *g, cordes_aggregates *groups)
{
    int32_t count = 0;
    for (int32_t a = 0; a < groups->count; a++)
        g->merged[a] = -1;
    for (int32_t a = 0; a < groups->count; a++) {
        if (g->merged[a] >= 0)
            continue;
        const int32_t b = partner(g, groups, a);
        if (b >= 0)
            g->merged[b] = count;
        g->merged[a] = count++;
    }
    /* No group gets a larger number, so the masses can move in place. */
    for (int32_t a = 0; a < groups->count; a++) {
        const float mass = g->mass[a];
        g->mass[a] = 0;
        g->mass[g->merged[a]] += mass;
    }
    for (int64_t i = 0; i < g->chain->n; i++)
        if (groups->of[i] >= 0)
            groups->of[i] = g->merged[groups->of[i]];
    groups->count = count;
    list_members(groups, g->chain->n);
}

int cordes_aggregates_find(cordes_context *ctx, const cordes_chain *chain,
                           double dominance, cordes_aggregates *aggregates)
{
    int status = CORDES_OK;
    const int64_t n = chain->n;
    graph g = {.chain = chain,
               .start = CORDES_ZEROS(ctx, int64_t, n + 2),
               .mass = CORDES_NEW(ctx, float, n),
               .coupled = CORDES_ZEROS(ctx, float, n),
               .neighbour = CORDES_NEW(ctx, int32_t, n + 1),
               .merged = CORDES_NEW(ctx, int32_t, n)};
    CORDES_NEED(g.start && g.mass && g.coupled && g.neighbour && g.merged);
    CORDES_TRY(reserve(ctx, aggregates, n));
    CORDES_TRY(transpose(ctx, &g));

    int32_t count = 0;
    for (int64_t i = 0; i < n; i++) {
        aggregates->of[i] = -1;
        if (chain->total[i] > dominance * chain->excess[i]) {
            g.mass[count] = (float)chain->total[i];
            aggregates->of[i] = count++;
        }
    }
    aggregates->count = count;
    list_members(aggregates, n);
    /* A third round makes up for many rows that stayed single. */
    for (int round = 0; round < 3 && 3 * aggregates->count > count; round++)
        merge_pairs(&g, aggregates);
done:
    free(g.start);
    free(g.incoming);
    free(g.mass);
    free(g.coupled);
    free(g.neighbour);
    free(g.merged);
    return status;
}
