/* Meshes and spaces for the tests of the discretisation. */
#ifndef CORDES_TESTS_SPACES_H
#define CORDES_TESTS_SPACES_H

#include "../mesh/facts.h"

#include "scheme/dg/level.h"

static const cordes_penalties default_penalties = {0};

static inline double *random_vector(int64_t n, uint64_t *seed)
{
    double *x = zeros(n, sizeof *x);
    for (int64_t i = 0; i < n; i++)
        x[i] = uniform(seed) - 0.5;
    return x;
}

/* Degrees drawn from low .. high. */
static inline cordes_space *random_space(const cordes_mesh *mesh, int low,
                                         int high, bool partial, uint64_t *seed)
{
    cordes_space *space;
    int *degree = zeros(mesh->ncell, sizeof *degree);
    for (int64_t c = 0; c < mesh->ncell; c++)
        degree[c] = low + (int)(uniform(seed) * (high - low + 1));
    MUST(cordes_space_create(
        ctx, mesh, &(cordes_space_spec){.degree = degree, .partial = partial},
        &space));
    free(degree);
    return space;
}

/* A unit box whose cells all differ: a projective map keeps faces flat. */
static inline cordes_mesh *distorted_box(cordes_cell_type type, int64_t n)
{
    cordes_mesh *box = unit_box(type, n, n, n);
    for (int64_t v = 0; v < box->nvertex; v++) {
        double *x = box->x[v];
        const double w = 1 + 0.9 * x[0] + 0.5 * x[1] - 0.3 * x[2];
        for (int i = 0; i < 3; i++)
            x[i] /= w;
    }
    cordes_mesh *mesh = moved(box, 1, 0, 1, 0);
    cordes_mesh_free(box);
    return mesh;
}

#endif
