/* The dual graph of groups of cells, and its connected components. */
#include "mesh/dual_graph.h"

void cordes_dual_graph_clear(cordes_dual_graph *graph)
{
    cordes_lists_clear(&graph->edges);
    free(graph->faces);
    free(graph->area);
    free(graph->cells);
    free(graph->centre);
    *graph = (cordes_dual_graph){0};
}

/* Add cell k to node i, the last so far.  An edge from i to j is at place[j],
 * if that is in i's list. */
static void add_cell(const cordes_mesh *mesh, int64_t k, int64_t i,
                     const int64_t *group, const int64_t *part, int64_t *place,
                     cordes_dual_graph *g)
{
    const cordes_lists *faces = &mesh->cell_faces;
    int64_t *end = &g->edges.start[i + 1];
    double x[3];
    cordes_cell_centre(mesh, k, x);
    g->cells[i]++;
    for (int a = 0; a < 3; a++)
        g->centre[i][a] += (x[a] - g->centre[i][a]) / (double)g->cells[i];
    for (int64_t p = faces->start[k]; p < faces->start[k + 1]; p++) {
        const int64_t *cell = mesh->face[faces->item[p]].cell;
        const int64_t l = cell[cell[0] == k];
        if (l < 0 || (part && part[l] != part[k]))
            continue;
        const int64_t j = group ? group[l] : l;
        if (j == i)
            continue;
        if (place[j] < g->edges.start[i]) {
            place[j] = (*end)++;
            g->edges.item[place[j]] = j;
        }
        g->faces[place[j]]++;
        g->area[place[j]] += cordes_face_area(mesh, faces->item[p]);
    }
}

int cordes_dual_graph_create(cordes_context *ctx, const cordes_mesh *mesh,
                             const int64_t *group, int64_t n,
                             const int64_t *part, cordes_dual_graph *graph)
{
    cordes_lists members = {0};
    int64_t *place = CORDES_NEW(ctx, int64_t, n);
    int status;
    *graph = (cordes_dual_graph){
        .faces = CORDES_ZEROS(ctx, int64_t, 2 * mesh->nface),
        .area = CORDES_ZEROS(ctx, double, 2 * mesh->nface),
        .cells = CORDES_ZEROS(ctx, int64_t, n),
        .centre = cordes_calloc(ctx, n, sizeof *graph->centre)};
    CORDES_NEED(place && graph->faces && graph->area && graph->cells &&
                graph->centre);
    CORDES_TRY(cordes_lists_create(ctx, n, 2 * mesh->nface, &graph->edges));
    if (group)
        CORDES_TRY(cordes_lists_group(ctx, mesh->ncell, group, n, &members));
    for (int64_t i = 0; i < n; i++)
        place[i] = -1;
    for (int64_t i = 0; i < n; i++) {
        graph->edges.start[i + 1] = graph->edges.start[i];
        for (int64_t p = 0; p < (group ? cordes_lists_length(&members, i) : 1);
             p++)
            add_cell(mesh, group ? members.item[members.start[i] + p] : i, i,
                     group, part, place, graph);
    }
done:
    if (status)
        cordes_dual_graph_clear(graph);
    cordes_lists_clear(&members);
    free(place);
    return status;
}

int cordes_dual_graph_components(cordes_context *ctx,
                                 const cordes_dual_graph *graph,
                                 const int64_t *label, int64_t *component,
                                 int64_t *count)
{
    const cordes_lists *edges = &graph->edges;
    int64_t *stack = CORDES_NEW(ctx, int64_t, edges->count);
    if (!stack)
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 0; i < edges->count; i++)
        component[i] = -1;
    *count = 0;
    for (int64_t first = 0; first < edges->count; first++) {
        if (component[first] >= 0)
            continue;
        component[first] = (*count)++;
        stack[0] = first;
        for (int64_t top = 1; top > 0;) {
            const int64_t i = stack[--top];
            for (int64_t p = edges->start[i]; p < edges->start[i + 1]; p++) {
                const int64_t j = edges->item[p];
                if (component[j] < 0 && label[j] == label[i]) {
                    component[j] = component[i];
                    stack[top++] = j;
                }
            }
        }
    }
    free(stack);
    return CORDES_OK;
}
