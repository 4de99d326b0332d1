/* The rows of a panel are padded to a multiple of the SIMD width and split into
 * micro-panels of up to three SIMD vectors in height, or four if they are wide.
 * Each micro-panel is stored by columns, so that the kernel reads it
 * sequentially while a tile of results, one micro-panel by 4 products, stays in
 * registers. */
#include "linalg/panel.h"

#include "base/threads.h"

#include <math.h>
#include <string.h>

enum { NARROW = 32, WIDE = 64, DEPTH = 4, TILE = 4, ALIGN = 64 };

/* The height, in SIMD vectors, of the next micro-panel when `rows` rows are
 * left.  A height of one is slow, so none is left over. */
static int micropanel_depth(int64_t rows, int64_t lanes, bool wide)
{
    const int64_t vectors = (rows + lanes - 1) / lanes, most = wide ? 4 : 3;
    return (int)(vectors == most + 1 ? most - 1 : CORDES_MIN(vectors, most));
}

static int64_t lanes_of(bool single, bool wide)
{
    return (wide ? WIDE : NARROW) / (single ? 4 : 8);
}

static int64_t padded_rows(int64_t m, bool single, bool wide)
{
    const int64_t lanes = lanes_of(single, wide);
    return (m + lanes - 1) / lanes * lanes;
}

/* The rows of the micro-panel that starts at this one. */
static int64_t height_at(const cordes_panel *panel, int64_t row)
{
    const int64_t lanes = lanes_of(panel->single, panel->wide);
    return lanes * micropanel_depth(panel->m - row, lanes, panel->wide);
}

#define REAL double
#define IS_WIDE false
#define TARGETS CORDES_SIMD
#define NAME(name) name##_double
#include "linalg/panel_kernel.h"

#define REAL float
#define IS_WIDE false
#define TARGETS CORDES_SIMD
#define NAME(name) name##_float
#include "linalg/panel_kernel.h" /* NOLINT(readability-duplicate-include) */

#define REAL double
#define IS_WIDE true
#define TARGETS CORDES_WIDE_SIMD
#define NAME(name) name##_wide_double
#include "linalg/panel_kernel.h" /* NOLINT(readability-duplicate-include) */

#define REAL float
#define IS_WIDE true
#define TARGETS CORDES_WIDE_SIMD
#define NAME(name) name##_wide_float
#include "linalg/panel_kernel.h" /* NOLINT(readability-duplicate-include) */

/* Tiny entries are dropped from floats, as subnormal numbers are slow. */
static void pack_column(int64_t rows, int64_t height, double scale,
                        const double *from, bool single, void *to)
{
    for (int64_t i = 0; i < height; i++) {
        const double entry = i < rows ? scale * from[i] : 0;
        if (single)
            ((float *)to)[i] = fabs(entry) < 1e-20 ? 0 : (float)entry;
        else
            ((double *)to)[i] = entry;
    }
}

int cordes_panel_pack(cordes_context *ctx, const double *M, int64_t ld,
                      double scale, cordes_panel *panel)
{
    const size_t size = panel->single ? sizeof(float) : sizeof(double);
    char *to = panel->memory = cordes_malloc(
        ctx,
        padded_rows(panel->m, panel->single, panel->wide) * panel->k + ALIGN,
        size);
    if (!to) {
        *panel = (cordes_panel){0};
        return CORDES_ERROR_MEMORY;
    }
    panel->packed = to += -(uintptr_t)to % ALIGN;
    for (int64_t row = 0, height; row < panel->m; row += height) {
        height = height_at(panel, row);
        for (int64_t j = 0; j < panel->k; j++, to += (size_t)height * size)
            pack_column(panel->m - row, height, scale, M + row + j * ld,
                        panel->single, to);
    }
    return CORDES_OK;
}

/* Some processors take two steps over a wide vector, so those must not add much
 * padding; and a single one cannot keep the arithmetic units busy. */
static cordes_panel shape_for(int64_t m, int64_t k, bool single)
{
    const int64_t rows = padded_rows(m, single, true);
    const bool wide = cordes_has_wide_simd() && rows > lanes_of(single, true) &&
                      5 * rows <= 6 * padded_rows(m, single, false);
    return (cordes_panel){.m = m, .k = k, .single = single, .wide = wide};
}

int cordes_panel_create(cordes_context *ctx, int64_t m, int64_t k,
                        const double *M, int64_t ld, cordes_panel *panel)
{
    *panel = shape_for(m, k, false);
    return cordes_panel_pack(ctx, M, ld, 1, panel);
}

int cordes_panel_create_single(cordes_context *ctx, int64_t m, int64_t k,
                               const double *M, int64_t ld, double scale,
                               cordes_panel *panel)
{
    *panel = shape_for(m, k, true);
    return cordes_panel_pack(ctx, M, ld, scale, panel);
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
        height = height_at(panel, row);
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
        height = height_at(panel, row);
    } while (i >= row + height);
    return packed[row * panel->k + j * height + i - row];
}

void cordes_panel_apply(const cordes_panel *panel, double alpha, const void *x,
                        const int64_t *width, int64_t n,
                        const cordes_product *product)
{
    if (panel->single && panel->wide)
        multiply_wide_float(panel, (float)alpha, x, width, n, product);
    else if (panel->single)
        multiply_float(panel, (float)alpha, x, width, n, product);
    else if (panel->wide)
        multiply_wide_double(panel, alpha, x, width, n, product);
    else
        multiply_double(panel, alpha, x, width, n, product);
}
