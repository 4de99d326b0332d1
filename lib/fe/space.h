/* Discontinuous piecewise polynomials.
 *
 * An element carries one polynomial.  It is a cell of the mesh or, in a coarse
 * space, an agglomerate of cells.  Unknowns are numbered element by element. */
#ifndef CORDES_FE_SPACE_H
#define CORDES_FE_SPACE_H

#include "fe/basis.h"
#include "mesh/local_mesh.h"

enum {
    CORDES_DEGREE_MAX = 24,
    CORDES_BASIS_MAX = 1331 /* functions per element: Q_10 in 3D */
};

/* A lower bound on the memory that a computation on a space needs, in bytes. */
typedef struct {
    double unknown;  /* for each unknown */
    double entry;    /* for each entry in the blocks of A */
    double per_kind; /* for each entry of A, but once per kind of element */
} cordes_footprint;

typedef struct {
    const int *degree; /* one per element */
    bool partial;      /* use partial degree (Q_p) on parallelepipeds */
    const bool *total; /* NULL, or the elements that keep total degree anyway */
    /* The element of each cell, and the number of elements.  If owner is NULL,
     * each cell is an element. */
    const int64_t *owner;
    int64_t nelem;
    cordes_footprint footprint; /* the space is refused if this cannot fit */
    /* For a distributed space, the local mesh that `mesh` belongs to; else
     * NULL. */
    const cordes_local_mesh *local_mesh;
    /* Integrate on agglomerates by reduced rules, with about as many points as
     * a cell has.  Their bases are then orthonormal for those rules alone. */
    bool reduced;
    bool sizes_only; /* compute only sizes; the basis cannot be evaluated */
} cordes_space_spec;

typedef struct {
    const cordes_mesh *mesh; /* borrowed */
    int dim, max_degree;
    int64_t nelem, ndof;
    int64_t *owner;      /* ncell: the element of each cell */
    cordes_lists cells;  /* nelem lists */
    int64_t *offset;     /* nelem + 1: each element's first unknown */
    double (*origin)[3]; /* nelem: see cordes_space_origin */
    int64_t nkind;
    int64_t *kind;       /* nelem: translates of one degree are of one kind */
    cordes_basis *basis; /* nkind */
    double noise;        /* rounding error of the mesh's coordinates */
    cordes_gauss gauss;
    /* The families that all elements of a shape share, by degree: on simplices,
     * of total degree on boxes, and of partial degree on boxes. */
    cordes_family *family[3][CORDES_DEGREE_MAX + 1];
    int64_t *place; /* nelem: in an order that keeps neighbours together */
    bool reduced;   /* as in cordes_space_spec */
    /* ncell, if reduced: the order of the rule on an agglomerate's cell. */
    unsigned char *reduced_order;
    bool sizes_only; /* only sizes are set; the basis cannot be evaluated */

    /* In a distributed space, the fields above describe this rank's elements,
     * ghosts included.  Its vectors hold only the unknowns of the owned
     * elements, which come first. */
    const cordes_local_mesh *local_mesh; /* borrowed; NULL unless distributed */
    cordes_halo *halo;      /* of the unknowns; NULL unless distributed */
    int64_t nown, own_dofs; /* numbers of owned elements and unknowns */
    int64_t all_elements, all_dofs; /* global numbers, over all ranks */
} cordes_space;

int cordes_space_create(cordes_context *ctx, const cordes_mesh *mesh,
                        const cordes_space_spec *spec, cordes_space **result);
void cordes_space_free(cordes_space *space);

static inline const cordes_comm *cordes_space_comm(const cordes_space *space)
{
    return cordes_halo_comm(space->halo);
}

/* The positions of the rank's owned cells, or of their unknowns, in the global
 * ordering that files use. */
int cordes_space_cell_ordering(cordes_context *ctx, const cordes_space *space,
                               cordes_ordering *order);
int cordes_space_dof_ordering(cordes_context *ctx, const cordes_space *space,
                              cordes_ordering *order);

static inline const cordes_basis *cordes_space_basis(const cordes_space *space,
                                                     int64_t element)
{
    return &space->basis[space->kind[element]];
}

/* The element's first vertex, from which its points are measured. */
static inline const double *cordes_space_origin(const cordes_space *space,
                                                int64_t element)
{
    return space->origin[element];
}

/* Whether the element is an agglomerate with a reduced rule. */
static inline bool cordes_space_is_reduced(const cordes_space *space,
                                           int64_t element)
{
    return space->reduced && cordes_lists_length(&space->cells, element) > 1;
}

/* A length of the order of the element's size. */
double cordes_space_size(const cordes_space *space, int64_t element);

/* The element's quadrature rule, relative to its origin.  It has p + 1 + extra
 * points per direction on a simplex, and one more on other cells;
 * -p <= extra <= 2.  A reduced rule has its own number. */
int cordes_space_rule(cordes_context *ctx, const cordes_space *space,
                      int64_t element, int extra, cordes_rule *rule);
int64_t cordes_space_rule_size(const cordes_space *space, int64_t element,
                               int extra);

/* Whether the element is one simplex or one parallelepiped. */
static inline bool cordes_space_is_affine(const cordes_space *space,
                                          int64_t element)
{
    return cordes_lists_length(&space->cells, element) == 1 &&
           !cordes_space_basis(space, element)->own_family;
}

/* The rule of such an element in the coordinates xi, with total weight 1. */
int cordes_space_reference_rule(cordes_context *ctx, const cordes_space *space,
                                int64_t element, int extra, cordes_rule *rule);

/* The unknowns of each list of elements. */
int cordes_space_dofs(cordes_context *ctx, const cordes_space *space,
                      const cordes_lists *elements, cordes_lists *dofs);

#endif
