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

/* A face jet is along a face's axes: the normal n, which is axis 0, and the
 * tangents.  It has only the second derivatives that face terms need:
 *
 *     2D   u  un ut     unt      utt
 *     3D   u  un us ut  uns unt  uss + utt */
static inline int cordes_face_jet_size(int dim)
{
    return 2 * dim + 1;
}

/* The component of the derivative along the normal and along another axis. */
static inline int cordes_face_jet_mixed(int dim, int axis)
{
    return dim + axis;
}

/* The component of the Laplacian within the face. */
static inline int cordes_face_jet_laplacian(int dim)
{
    return 2 * dim;
}

#endif
