/* The rows of a panel are padded to whole SIMD vectors and cut into strips of
 * up to three vectors.  Each strip is stored by columns, so that the kernel
 * reads it in order while a strip-by-4 tile of results stays in registers. */
#include "linalg/panel.h"

#include "base/threads.h"

#include <string.h>

enum { LANES = 4, DEPTH = 3, TILE = 4, ALIGN = 64 };

typedef double vector
    __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));

/* The vectors in the next strip when `rows` are left.  A strip of one vector
 * is slow, so four go as two and two. */
static int strip_depth(int64_t rows)
{
    const int64_t vectors = (rows + LANES - 1) / LANES;
    return vectors == 4 ? 2 : (int)CORDES_MIN(vectors, DEPTH);
}

int cordes_panel_create(cordes_context *ctx, int64_t m, int64_t k,
                        const double *M, int64_t ld, cordes_panel *panel)
{
    const int64_t padded = (m + LANES - 1) / LANES * LANES;
    char *memory = cordes_malloc(ctx, padded * k + ALIGN / 8, sizeof(double));
    *panel = (cordes_panel){0};
    if (!memory)
        return CORDES_ERROR_MEMORY;
    double *to = (void *)(memory + (ALIGN - (uintptr_t)memory % ALIGN));
    *panel = (cordes_panel){m, k, to, memory};
    for (int64_t row = 0, height; row < m; row += height) {
        height = (int64_t)LANES * strip_depth(m - row);
        for (int64_t j = 0; j < k; j++)
            for (int64_t i = row; i < row + height; i++)
                *to++ = i < m ? M[i + j * ld] : 0;
    }
    return CORDES_OK;
}

void cordes_panel_clear(cordes_panel *panel)
{
    free(panel->memory);
    *panel = (cordes_panel){0};
}

void cordes_panel_unpack(const cordes_panel *panel, int64_t first,
                         int64_t count, double *M, int64_t ld)
{
    for (int64_t row = 0, height; row < panel->m; row += height) {
        height = (int64_t)LANES * strip_depth(panel->m - row);
        const double *from = panel->packed + row * panel->k + first * height;
        for (int64_t j = 0; j < count; j++)
            memcpy(M + row + j * ld, from + j * height,
                   (size_t)CORDES_MIN(height, panel->m - row) * sizeof *M);
    }
}

double cordes_panel_entry(const cordes_panel *panel, int64_t i, int64_t j)
{
    int64_t row = 0, height = 0;
    do {
        row += height;
        height = (int64_t)LANES * strip_depth(panel->m - row);
    } while (i >= row + height);
    return panel->packed[row * panel->k + j * height + i - row];
}

/* One strip times n vectors.  depth and n are constants once it is inlined. */
CORDES_INLINE void tile(const int depth, const int n, const cordes_panel *panel,
                        int64_t row, double alpha, const double *x,
                        const int64_t *width, const cordes_product *product)
{
    const vector *column = (const vector *)(panel->packed + row * panel->k);
    vector sum[TILE][DEPTH];
    for (int j = 0; j < n; j++)
        for (int v = 0; v < depth; v++)
            sum[j][v] = (vector){0};
    for (int64_t t = 0, left = panel->k; left > 0; left -= width[t++]) {
        const double *piece[TILE];
        for (int j = 0; j < n; j++)
            piece[j] = x + product[j].at[t];
        for (int64_t c = 0; c < width[t]; c++, column += depth)
            for (int j = 0; j < n; j++)
                for (int v = 0; v < depth; v++)
                    sum[j][v] += column[v] * piece[j][c];
    }
    CORDES_PRAGMA(GCC unroll 4)
    for (int j = 0; j < n; j++) {
        const double *z = product[j].z;
        double *y = product[j].y;
        CORDES_PRAGMA(GCC unroll 3)
        for (int v = 0; v < depth; v++) {
            const int64_t i = row + (int64_t)v * LANES;
            vector s = alpha * sum[j][v];
            if (v < depth - 1 || i + LANES <= panel->m) {
                if (z)
                    s += *(const vector *)(z + i);
                *(vector *)(y + i) = s;
                continue;
            }
            y[i] = z ? z[i] + s[0] : s[0];
            if (i + 1 < panel->m)
                y[i + 1] = z ? z[i + 1] + s[1] : s[1];
            if (i + 2 < panel->m)
                y[i + 2] = z ? z[i + 2] + s[2] : s[2];
        }
    }
}

CORDES_INLINE void strip(const int depth, const cordes_panel *panel,
                         int64_t row, double alpha, const double *x,
                         const int64_t *width, int64_t n,
                         const cordes_product *product)
{
    int64_t j = 0;
    for (; j + TILE <= n; j += TILE)
        tile(depth, TILE, panel, row, alpha, x, width, product + j);
    if (n - j == 3)
        tile(depth, 3, panel, row, alpha, x, width, product + j);
    else if (n - j == 2)
        tile(depth, 2, panel, row, alpha, x, width, product + j);
    else if (n - j == 1)
        tile(depth, 1, panel, row, alpha, x, width, product + j);
}

CORDES_SIMD
static void multiply(const cordes_panel *panel, double alpha, const double *x,
                     const int64_t *width, int64_t n,
                     const cordes_product *product)
{
    for (int64_t row = 0; row < panel->m;) {
        const int depth = strip_depth(panel->m - row);
        if (depth == 3)
            strip(3, panel, row, alpha, x, width, n, product);
        else if (depth == 2)
            strip(2, panel, row, alpha, x, width, n, product);
        else
            strip(1, panel, row, alpha, x, width, n, product);
        row += (int64_t)LANES * depth;
    }
}

void cordes_panel_apply(const cordes_panel *panel, double alpha,
                        const double *x, const int64_t *width, int64_t n,
                        const cordes_product *product)
{
    multiply(panel, alpha, x, width, n, product);
}
