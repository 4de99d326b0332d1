/* The recurrence of a basis on strips of points, for one SIMD width.  basis.c
 * includes this once for each width, having defined the number of LANES, the
 * instruction sets TARGETS, and the macro NAME, which marks a name as being for
 * those. */
#ifdef LANES

/* Without derivatives, a strip is this many vectors long, and else one. */
#define VALUE_VECTORS (STRIP_MAX / LANES)
#define VECTOR NAME(vector)

typedef double VECTOR __attribute__((vector_size(LANES * sizeof(double)),
                                     aligned(sizeof(double)), may_alias));

/* xi on the strip of `count` vectors that starts at point `first`.  The last
 * point fills any gap. */
CORDES_INLINE void NAME(locate)(const int dim, const int count,
                                const tabulation *t, int64_t first,
                                VECTOR xi[3][VALUE_VECTORS])
{
    for (int v = 0; v < count; v++) {
        const double *x[LANES];
        for (int64_t l = 0; l < LANES; l++)
            x[l] = t->x + 3 * CORDES_MIN(first + (int64_t)v * LANES + l,
                                         t->table->n - 1);
        for (int a = 0; a < dim; a++)
            xi[a][v] = (VECTOR){0};
        for (int i = 0; i < dim; i++) {
            VECTOR d;
            for (int l = 0; l < LANES; l++)
                d[l] = x[l][i] - t->origin[i];
            for (int a = 0; a < dim; a++)
                xi[a][v] += t->basis->frame[a][i] * d;
        }
    }
}

/* sum = the jet of xi phi, by the product rule; g is the gradient of xi. */
CORDES_INLINE void NAME(multiply)(const int dim, const int order,
                                  const int count, const VECTOR *xi,
                                  const double *g, const VECTOR *phi,
                                  VECTOR *sum)
{
    CORDES_PRAGMA(GCC unroll 10)
    for (int c = 0; c < count; c++)
        sum[c] = xi[order ? 0 : c] * phi[c];
    const int gradient = order > 0 ? dim : 0, hessian = order == 2 ? dim : 0;
    CORDES_PRAGMA(GCC unroll 3)
    for (int i = 0; i < gradient; i++) {
        sum[1 + i] += g[i] * phi[0];
        CORDES_PRAGMA(GCC unroll 3)
        for (int j = 0; j < hessian; j++)
            sum[cordes_jet_hessian(dim, i, j)] +=
                (i == j ? 2 * g[i] : g[i]) * phi[1 + j];
        if (order == ON_FACE && i > 0) {
            sum[cordes_face_jet_mixed(dim, i)] += g[0] * phi[1 + i];
            sum[cordes_face_jet_mixed(dim, i)] += g[i] * phi[1];
            sum[cordes_face_jet_laplacian(dim)] += 2 * g[i] * phi[1 + i];
        }
    }
}

/* dim and order are constants once this is inlined. */
CORDES_INLINE void NAME(tabulate_strip)(const int dim, const int order,
                                        const tabulation *t, int64_t first)
{
    const int count = order ? components(dim, order) : VALUE_VECTORS;
    const cordes_family family = *t->basis->family;
    const int64_t stride = order ? t->table->n : LANES, ld = t->table->ld;
    double *to = t->table->value + first;
    VECTOR xi[3][VALUE_VECTORS], sum[CORDES_JET_MAX_3D],
        *jets = (VECTOR *)t->jets;
    NAME(locate)(dim, order ? 1 : count, t, first, xi);
    for (int c = 0; c < count; c++)
        *(VECTOR *)(to + c * stride) = jets[c] =
            (VECTOR){0} + (order && c ? 0 : t->basis->scale);
    for (int64_t k = 1; k < family.size; k++) {
        const cordes_family_step step = family.step[k];
        NAME(multiply)
        (dim, order, count, xi[step.axis], t->slope[step.axis],
         jets + (int64_t)step.parent * count, sum);
        for (int i = step.first; i < step.last; i++) {
            const VECTOR *old = jets + (int64_t)family.term[i].index * count;
            const double h = family.term[i].h;
            CORDES_PRAGMA(GCC unroll 10)
            for (int c = 0; c < count; c++)
                sum[c] -= h * old[c];
        }
        CORDES_PRAGMA(GCC unroll 10)
        for (int c = 0; c < count; c++)
            *(VECTOR *)(to + k * ld + c * stride) = jets[k * count + c] =
                step.scale * sum[c];
    }
}

/* The last strip goes first.  If it is not full it spills into the first points
 * of the next components, which are written later. */
TARGETS
static void NAME(tabulate)(const tabulation *t, int order)
{
    const int64_t length = order ? LANES : STRIP_MAX;
    const bool plane = t->basis->family->dim == 2;
    for (int64_t first = (t->table->n - 1) / length * length; first >= 0;
         first -= length)
        if (order == 0)
            plane ? NAME(tabulate_strip)(2, 0, t, first)
                  : NAME(tabulate_strip)(3, 0, t, first);
        else if (order == 1)
            plane ? NAME(tabulate_strip)(2, 1, t, first)
                  : NAME(tabulate_strip)(3, 1, t, first);
        else if (order == 2)
            plane ? NAME(tabulate_strip)(2, 2, t, first)
                  : NAME(tabulate_strip)(3, 2, t, first);
        else
            plane ? NAME(tabulate_strip)(2, ON_FACE, t, first)
                  : NAME(tabulate_strip)(3, ON_FACE, t, first);
}

#undef VECTOR
#undef VALUE_VECTORS
#undef LANES
#undef TARGETS
#undef NAME
#endif
