/* The jet of a function: its value, gradient and Hessian, in the order
 *
 *     2D   u  ux uy     uxx uxy uyy
 *     3D   u  ux uy uz  uxx uxy uxz uyy uyz uzz
 *
 * and likewise in other dimensions.  A batch of jets is one array for each
 * component. */
#ifndef CORDES_BASE_JET_H
#define CORDES_BASE_JET_H

enum {
    /* The largest dimension of a problem's continuous state; a mesh has 2 or
     * 3. */
    CORDES_DIM_MAX = 6,
    CORDES_JET_MAX = (CORDES_DIM_MAX + 1) * (CORDES_DIM_MAX + 2) / 2,
    CORDES_JET_MAX_3D = 10
};

/* The number of components up to the given order: 0, 1 or 2. */
static inline int cordes_jet_size(int dim, int order)
{
    return 1 + (order > 0 ? dim : 0) + (order > 1 ? dim * (dim + 1) / 2 : 0);
}

/* The component of the second derivative along axes i and j. */
static inline int cordes_jet_hessian(int dim, int i, int j)
{
    const int low = i < j ? i : j, high = i < j ? j : i;
    return 1 + dim + low * dim - low * (low + 1) / 2 + high;
}

#endif
