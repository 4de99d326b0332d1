/* The planes of a face. */
#include "mesh/face_planes.h"

#include <string.h>

void cordes_face_planes_complete(cordes_face_planes *p)
{
    const int n = p->nvertex;
    double first[3], second[3] = {0, 0, 1};
    cordes_minus3(p->x[n == 2 ? 1 : 2], p->x[0], first);
    if (n > 2)
        cordes_minus3(p->x[n - 1], p->x[1], second);
    cordes_cross3(first, second, p->normal);
    cordes_normalise3(p->normal);
    p->warp = 0;
    for (int i = 0; i < n; i++) {
        double edge[3];
        cordes_minus3(p->x[i], p->x[(i + 1) % n], edge);
        if (n == 2)
            memcpy(p->across[i], edge, sizeof edge);
        else
            cordes_cross3(p->normal, edge, p->across[i]);
        cordes_normalise3(p->across[i]);
        p->warp =
            fmax(p->warp, fabs(cordes_height(p->normal, p->x[0], p->x[i])));
    }
}

cordes_face_planes cordes_face_planes_of(const cordes_mesh *mesh, int64_t face)
{
    int64_t v[4];
    cordes_face_planes planes = {.nvertex =
                                     cordes_face_vertices(mesh, face, v)};
    for (int i = 0; i < planes.nvertex; i++)
        memcpy(planes.x[i], mesh->x[v[i]], sizeof planes.x[i]);
    cordes_face_planes_complete(&planes);
    return planes;
}

cordes_box cordes_face_planes_box(const cordes_face_planes *p)
{
    cordes_box box = {{DBL_MAX, DBL_MAX, DBL_MAX},
                      {-DBL_MAX, -DBL_MAX, -DBL_MAX}};
    for (int i = 0; i < p->nvertex; i++)
        cordes_box_add(&box, p->x[i]);
    return box;
}

double cordes_face_planes_distance(const cordes_face_planes *p,
                                   const double x[3])
{
    double most = fabs(cordes_height(p->normal, p->x[0], x)) - p->warp;
    for (int i = 0; i < p->nvertex; i++) {
        const double beyond = cordes_height(p->across[i], p->x[i], x);
        most = CORDES_MAX(most, beyond);
    }
    return most;
}
