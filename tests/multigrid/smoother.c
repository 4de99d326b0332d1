/* Both smoothers against multiplicative Schwarz with dense inverses; and the
 * patches that they work on. */
#include "../dg/spaces.h"

#include "linalg/dense.h"
#include "linalg/vector.h"
#include "multigrid/linked_smoother.h"
#include "multigrid/patches.h"
#include "multigrid/shared_smoother.h"

/* x_P += A_PP^-1 (b - A x)_P */
static void relax(const cordes_sparse *A, const cordes_lists *dofs,
                  int64_t patch, const double *b, double *x)
{
    const int64_t m = cordes_lists_length(dofs, patch);
    const int64_t *dof = dofs->item + dofs->start[patch];
    double *M = zeros((m + 1) * m, sizeof *M), *r = M + m * m;
    for (int64_t i = 0; i < m; i++) {
        r[i] = b[dof[i]] - cordes_sparse_row_product(A, dof[i], x);
        for (int64_t j = 0; j <= i; j++)
            M[i + j * m] = cordes_sparse_entry(A, dof[i], dof[j]);
    }
    MUST(!cordes_dense_invert(m, M));
    for (int64_t i = 0; i < m; i++)
        x[dof[i]] += cordes_dot(m, M + i * m, r);
    free(M);
}

/* A forward and a backward sweep, with the patches in the smoother's order. */
static void by_definition(const cordes_level *level,
                          const cordes_smoother *smoother, const double *b,
                          double *x)
{
    const cordes_lists *patches = smoother->shared ? &smoother->shared->patches
                                                   : &smoother->linked->patches;
    const int64_t *order = smoother->shared
                               ? smoother->shared->batches.items.item
                               : smoother->linked->tiles.items.item;
    cordes_sparse *A;
    cordes_lists dofs;
    MUST(cordes_blocks_to_sparse(ctx, level->A, 0, NULL, &A));
    MUST(cordes_space_dofs(ctx, level->space, patches, &dofs));
    cordes_zero(A->nrow, x);
    for (int64_t k = 0, n = patches->count; k < 2 * n; k++)
        relax(A, &dofs, order[k < n ? k : 2 * n - 1 - k], b, x);
    cordes_lists_clear(&dofs);
    cordes_sparse_free(A);
}

/* Every third patch is in round 1.  The error is in the A-norm. */
static void test_sweeps(const cordes_level *level, bool single_precision,
                        bool shared)
{
    uint64_t seed = 6;
    const int64_t n = level->space->ndof;
    double *b = random_vector(4 * n, &seed), *x = b + n, *y = x + n, *r = y + n;
    cordes_lists patches;
    cordes_smoother s;
    MUST(cordes_vertex_patches(ctx, level->space, NULL, &patches));
    int64_t *round = zeros(patches.count, sizeof *round);
    for (int64_t i = 0; i < patches.count; i += 3)
        round[i] = 1;
    const cordes_smoother_spec spec = {level->A, &patches, round,
                                       level->space->place, single_precision};
    MUST(cordes_smoother_create(ctx, &spec, &s));
    by_definition(level, &s, b, x);
    cordes_smoother_sweep(&s, true, 1, b, y);
    cordes_smoother_improve(&s, 1, true, b, y);
    cordes_smoother_improve(&s, 1, false, b, y);
    cordes_blocks_apply(level->A, -1, y, b, r);
    cordes_smoother_sweep(&s, false, 1, r, y);
    cordes_axpby(n, -1, x, 1, y);
    cordes_blocks_apply(level->A, 1, y, NULL, r);
    const double error = sqrt(fabs(cordes_dot(n, r, y)) / cordes_dot(n, b, x));
    const bool single = s.shared ? s.shared->inverse->single : s.linked->single;
    check(error < (single ? 1e-3 : 1e-9) && single == single_precision &&
              !s.linked == shared,
          "the %s smoother on a %s, in %s precision: %.1e",
          shared ? "shared" : "linked",
          cordes_shapes[level->space->mesh->type[0]].name,
          single_precision ? "single" : "double", error);
    cordes_smoother_clear(&s);
    cordes_lists_clear(&patches);
    free(round);
    free(b);
}

/* It frees the mesh. */
static void test_mesh(cordes_mesh *mesh, int highest, bool shared)
{
    uint64_t seed = 9;
    cordes_space *space = random_space(mesh, 2, highest, false, &seed);
    cordes_dg_level *level;
    MUST(cordes_dg_level_create(ctx, space, &default_penalties, 0,
                                CORDES_FORM_A, &level));
    test_sweeps(&level->base, false, shared);
    test_sweeps(&level->base, true, shared);
    cordes_dg_level_free(level);
    cordes_space_free(space);
    cordes_mesh_free(mesh);
}

/* The pairs of neighbours, and the single elements, that are in no patch. */
static int64_t uncovered(const cordes_lists *neighbours,
                         const cordes_lists *patches)
{
    int64_t count = 0;
    for (int64_t e = 0; e < neighbours->count; e++)
        for (int64_t k = neighbours->start[e]; k < neighbours->start[e + 1];
             k++) {
            bool found = false;
            for (int64_t i = 0; i < patches->count; i++)
                found |=
                    cordes_lists_find(patches, i, e) >= 0 &&
                    cordes_lists_find(patches, i, neighbours->item[k]) >= 0;
            count += !found;
        }
    return count;
}

/* A patch is at an end of each axis or between them, however cells are
 * numbered. */
static void test_patches(void)
{
    uint64_t seed = 3;
    cordes_mesh *mesh = unit_box(CORDES_HEXAHEDRON, 3, 3, 3);
    MUST(cordes_mesh_refine_all(ctx, 2, &mesh));
    cordes_space *space = random_space(mesh, 2, 2, false, &seed);
    cordes_dg_level *level;
    cordes_lists patches;
    cordes_smoother s;
    MUST(cordes_dg_level_create(ctx, space, &default_penalties, 0,
                                CORDES_FORM_A, &level));
    const cordes_blocks *A = level->base.A;
    MUST(cordes_vertex_patches(ctx, space, NULL, &patches));
    MUST(cordes_smoother_create(
        ctx, &(cordes_smoother_spec){A, &patches, NULL, space->place, true},
        &s));
    check(s.shared && s.shared->nkind == 27,
          "a refined grid has 27 kinds of patch");
    const int64_t all = patches.count;
    MUST(cordes_patches_thin(ctx, &A->col, &patches, NULL));
    check(2 * patches.count < all && uncovered(&A->col, &patches) == 0,
          "%d of its %d patches hold every pair of neighbours",
          (int)patches.count, (int)all);
    cordes_lists_clear(&patches);
    cordes_smoother_clear(&s);
    cordes_dg_level_free(level);
    cordes_space_free(space);
    cordes_mesh_free(mesh);
}

int main(void)
{
    uint64_t seed = 5;
    test_patches();
    test_mesh(unit_box(CORDES_TRIANGLE, 20, 20, 1), 2, true);
    test_mesh(unit_box(CORDES_QUADRILATERAL, 16, 16, 1), 2, true);
    test_mesh(unit_box(CORDES_HEXAHEDRON, 10, 10, 10), 2, true);
    for (int t = 0; t < CORDES_CELL_TYPES; t++) {
        const cordes_cell_type type = (cordes_cell_type)t;
        const bool plane = cordes_shapes[t].dim == 2;
        cordes_mesh *mesh = distorted_box(type, plane ? 12 : 2);
        refine_some(&mesh, t <= CORDES_TETRAHEDRON ? 0.1 : 0, &seed);
        test_mesh(mesh, plane ? 5 : 3, false);
    }
    return check_done();
}
