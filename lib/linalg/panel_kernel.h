/* Multiplication for one precision and one SIMD width.  panel.c includes this
 * once for each, having defined the type REAL, the flag IS_WIDE, the
 * instruction sets TARGETS, and the macro NAME, which marks a name as being for
 * those. */
#ifdef REAL

#define BYTES (IS_WIDE ? WIDE : NARROW)
#define LANES ((int64_t)(BYTES / sizeof(REAL)))

typedef REAL NAME(vector)
    __attribute__((vector_size(BYTES), aligned(sizeof(REAL)), may_alias));

/* y = z + s on the rows from i on, of which fewer than a SIMD vector may be
 * left unless `full` is set. */
CORDES_INLINE void NAME(store)(const NAME(vector) * s, bool full, int64_t i,
                               int64_t m, const REAL *z, REAL *y)
{
    if (full || i + LANES <= m) {
        NAME(vector) sum = *s;
        if (z)
            sum += *(const NAME(vector) *)(z + i);
        *(NAME(vector) *)(y + i) = sum;
        return;
    }
    CORDES_PRAGMA(GCC unroll 15)
    for (int l = 0; l < LANES - 1; l++) {
        y[i + l] = z ? z[i + l] + (*s)[l] : (*s)[l];
        if (i + l + 1 == m)
            break;
    }
}

/* Multiply one micro-panel by n vectors.  depth and n are constants once this
 * is inlined. */
CORDES_INLINE void NAME(tile)(const int depth, const int n,
                              const cordes_panel *panel, int64_t row,
                              REAL alpha, const REAL *x, const int64_t *width,
                              const cordes_product *product)
{
    const NAME(vector) *column =
        (const NAME(vector) *)((const REAL *)panel->packed + row * panel->k);
    NAME(vector) sum[TILE][DEPTH];
    for (int j = 0; j < n; j++)
        for (int v = 0; v < depth; v++)
            sum[j][v] = (NAME(vector)){0};
    for (int64_t t = 0, left = panel->k; left > 0; left -= llabs(width[t++])) {
        const REAL *segment[TILE];
        if (width[t] < 0) {
            column -= width[t] * depth;
            continue;
        }
        for (int j = 0; j < n; j++)
            segment[j] = x + product[j].at[t];
        for (int64_t c = 0; c < width[t]; c++, column += depth)
            for (int j = 0; j < n; j++)
                for (int v = 0; v < depth; v++)
                    sum[j][v] += column[v] * segment[j][c];
    }
    CORDES_PRAGMA(GCC unroll 4)
    for (int j = 0; j < n; j++) {
        CORDES_PRAGMA(GCC unroll 4)
        for (int v = 0; v < depth; v++) {
            const NAME(vector) s = alpha * sum[j][v];
            NAME(store)
            (&s, v < depth - 1, row + v * LANES, panel->m, product[j].z,
             product[j].y);
        }
    }
}

CORDES_INLINE void NAME(micropanel)(const int depth, const cordes_panel *panel,
                                    int64_t row, REAL alpha, const REAL *x,
                                    const int64_t *width, int64_t n,
                                    const cordes_product *product)
{
    int64_t j = 0;
    for (; j + TILE <= n; j += TILE)
        NAME(tile)(depth, TILE, panel, row, alpha, x, width, product + j);
    if (n - j == 3)
        NAME(tile)(depth, 3, panel, row, alpha, x, width, product + j);
    else if (n - j == 2)
        NAME(tile)(depth, 2, panel, row, alpha, x, width, product + j);
    else if (n - j == 1)
        NAME(tile)(depth, 1, panel, row, alpha, x, width, product + j);
}

TARGETS
static void NAME(multiply)(const cordes_panel *panel, REAL alpha, const REAL *x,
                           const int64_t *width, int64_t n,
                           const cordes_product *product)
{
    for (int64_t row = 0; row < panel->m;) {
        const int depth = micropanel_depth(panel->m - row, LANES, IS_WIDE);
        if (IS_WIDE && depth == 4)
            NAME(micropanel)(4, panel, row, alpha, x, width, n, product);
        else if (depth == 3)
            NAME(micropanel)(3, panel, row, alpha, x, width, n, product);
        else if (depth == 2)
            NAME(micropanel)(2, panel, row, alpha, x, width, n, product);
        else
            NAME(micropanel)(1, panel, row, alpha, x, width, n, product);
        row += LANES * depth;
    }
}

#undef LANES
#undef REAL
#undef IS_WIDE
#undef BYTES
#undef TARGETS
#undef NAME
#endif
