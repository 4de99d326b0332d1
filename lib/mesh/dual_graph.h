/* The dual graph of a mesh's cells, or of groups of cells, and its
 * partitioning. */
#ifndef CORDES_MESH_DUAL_GRAPH_H
#define CORDES_MESH_DUAL_GRAPH_H

#include "mesh/mesh.h"

/* A node is a group of cells, and an edge the faces between two groups. */
typedef struct {
    cordes_lists edges;  /* the neighbours of each node */
    int64_t *faces;      /* the number of faces in each edge */
    double *area;        /* their area */
    int64_t *cells;      /* the number of cells in each node */
    double (*centre)[3]; /* the mean of their centres */
} cordes_dual_graph;

/* Cell k is in node group[k] < n, or node k if group is NULL.  If part is not
 * NULL, the faces between its parts are left out. */
int cordes_dual_graph_create(cordes_context *ctx, const cordes_mesh *mesh,
                             const int64_t *group, int64_t n,
                             const int64_t *part, cordes_dual_graph *graph);

/* Release the arrays and return to {0}. */
void cordes_dual_graph_clear(cordes_dual_graph *graph);

/* Cut each list of nodes into count[i] nonempty parts, at most its length, with
 * about equal numbers of cells, and label the parts from 0 on.  They are
 * connected if the lists are.  The lists hold each node once, and get
 * reordered.  With by_axes the cuts are planes, even if there is METIS. */
int cordes_dual_graph_cut(cordes_context *ctx, const cordes_dual_graph *graph,
                          cordes_lists *lists, const int64_t *count,
                          bool by_axes, int64_t *label);

/* The same for one list of all the nodes. */
int cordes_dual_graph_cut_whole(cordes_context *ctx,
                                const cordes_dual_graph *graph, int64_t count,
                                bool by_axes, int64_t *label);

/* Number the connected components of the sets with one label, in the order of
 * their first nodes. */
int cordes_dual_graph_components(cordes_context *ctx,
                                 const cordes_dual_graph *graph,
                                 const int64_t *label, int64_t *component,
                                 int64_t *count);

#endif
