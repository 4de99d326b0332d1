/* The rows of a panel are padded to a multiple of the SIMD width and split into
 * micro-panels of up to three SIMD vectors in height.  Each micro-panel is
 * stored by columns, so that the kernel reads it sequentially while a tile of
 * results, one micro-panel by 4 products, stays in registers. */
#include "linalg/panel.h"

#include "base/threads.h"

#include <math.h>
#include <string.h>

enum { VECTOR_BYTES = 32, DEPTH = 3, TILE = 4, ALIGN = 64 };
enum { DOUBLES = VECTOR_BYTES / sizeof(double) };

/* The height, in SIMD vectors, of the next micro-panel when `rows` rows are
 * left.  A height of one is slow, so four vectors are split as two and two. */
static int micropanel_depth(int64_t rows, int64_t lanes)
{
    const int64_t vectors = (rows + lanes - 1) / lanes;
    return vectors == 4 ? 2 : (int)CORDES_MIN(vectors, DEPTH);
}

/* Entries below TINY are dropped, as subnormal numbers are slow. */
#define REAL double
#define TINY 0
#define NAME(name) name##_double
#include "linalg/panel_kernel.h"

#define REAL float
#define TINY 1e-20
#define NAME(name) name##_float
#include "linalg/panel_kernel.h" /* NOLINT(readability-duplicate-include) */

static int allocate(cordes_context *ctx, int64_t m, int64_t k, bool single,
                    cordes_panel *panel)
{
    const int64_t lanes = single ? 2 * DOUBLES : DOUBLES;
    char *memory = cordes_malloc(
        ctx, (m + lanes - 1) / lanes * k + ALIGN / VECTOR_BYTES, VECTOR_BYTES);
    *panel = (cordes_panel){0};
    if (!memory)
        return CORDES_ERROR_MEMORY;
    *panel = (cordes_panel){
        m, k, single, memory + (ALIGN - (uintptr_t)memory % ALIGN), memory};
    return CORDES_OK;
}

int cordes_panel_create(cordes_context *ctx, int64_t m, int64_t k,
                        const double *M, int64_t ld, cordes_panel *panel)
{
    const int status = allocate(ctx, m, k, false, panel);
    if (!status)
        pack_double(M, ld, 1, panel);
    return status;
}

int cordes_panel_create_single(cordes_context *ctx, int64_t m, int64_t k,
                               const double *M, int64_t ld, double scale,
                               cordes_panel *panel)
{
    const int status = allocate(ctx, m, k, true, panel);
    if (!status)
        pack_float(M, ld, scale, panel);
    return status;
}

void cordes_panel_clear(cordes_panel *panel)
{
    free(panel->memory);
    *panel = (cordes_panel){0};
}

void cordes_panel_unpack(const cordes_panel *panel, int64_t first,
                         int64_t count, double *M, int64_t ld)
{
    const double *packed = panel->packed;
    for (int64_t row = 0, height; row < panel->m; row += height) {
        height = (int64_t)DOUBLES * micropanel_depth(panel->m - row, DOUBLES);
        const double *from = packed + row * panel->k + first * height;
        for (int64_t j = 0; j < count; j++)
            memcpy(M + row + j * ld, from + j * height,
                   (size_t)CORDES_MIN(height, panel->m - row) * sizeof *M);
    }
}

double cordes_panel_entry(const cordes_panel *panel, int64_t i, int64_t j)
{
    const double *packed = panel->packed;
    int64_t row = 0, height = 0;
    do {
        row += height;
        height = (int64_t)DOUBLES * micropanel_depth(panel->m - row, DOUBLES);
    } while (i >= row + height);
    return packed[row * panel->k + j * height + i - row];
}

void cordes_panel_apply(const cordes_panel *panel, double alpha, const void *x,
                        const int64_t *width, int64_t n,
                        const cordes_product *product)
{
    if (panel->single)
        multiply_float(panel, (float)alpha, x, width, n, product);
    else
        multiply_double(panel, alpha, x, width, n, product);
}
