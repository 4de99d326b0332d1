/* Quadrature, orthonormality, derivatives and the embedding of subspaces. */
#include "spaces.h"

#include "fe/function.h"
#include "fe/transfer.h"

/* The integral of x^a y^b z^c over the unit box, at the rule's full degree. */
static void test_quadrature(cordes_cell_type type)
{
    uint64_t seed = 1;
    cordes_mesh *mesh = unit_box(type, 1, 1, 1);
    cordes_space *space = random_space(mesh, 4, 4, false, &seed);
    cordes_rule rule = {0};
    const int power[] = {mesh->dim == 2 ? 6 : 4, 3, mesh->dim == 2 ? 0 : 2};
    double sum = 0;
    for (int64_t e = 0; e < space->nelem; e++) {
        MUST(cordes_space_rule(ctx, space, e, 0, &rule));
        for (int64_t q = 0; q < rule.n; q++) {
            double term = rule.w[q];
            for (int i = 0; i < 3; i++)
                term *= pow(cordes_space_origin(space, e)[i] + rule.x[q][i],
                            power[i]);
            sum += term;
        }
    }
    check_near(sum * (power[0] + 1) * (power[1] + 1) * (power[2] + 1), 1, 1e-14,
               cordes_shapes[type].name);
    cordes_rule_clear(&rule);
    cordes_space_free(space);
    cordes_mesh_free(mesh);
}

/* The first element's mass matrix, by a rule that did not make the basis. */
static void test_orthonormal(cordes_mesh *mesh, int degree, bool partial,
                             double tol)
{
    uint64_t seed = 1;
    cordes_space *space = random_space(mesh, degree, degree, partial, &seed);
    cordes_rule rule = {0};
    cordes_table phi = {0};
    MUST(cordes_space_rule(ctx, space, 0, 2, &rule));
    MUST(cordes_basis_tabulate(ctx, cordes_space_basis(space, 0), rule.n,
                               *rule.x, NULL, 0, &phi));
    double worst = 0;
    for (int64_t i = 0; i < phi.size; i++)
        for (int64_t j = 0; j <= i; j++) {
            double sum = i == j ? -1 : 0;
            for (int64_t q = 0; q < rule.n; q++)
                sum += rule.w[q] * phi.value[q + i * phi.ld] *
                       phi.value[q + j * phi.ld];
            check_track(&worst, sum, 0);
        }
    check(worst <= tol,
          "%d functions of degree %d on a %s are orthonormal to %.1e",
          (int)phi.size, degree, cordes_shapes[mesh->type[0]].name, worst);
    cordes_table_clear(&phi);
    cordes_rule_clear(&rule);
    cordes_space_free(space);
    cordes_mesh_free(mesh);
}

/* The projection of a cubic has the cubic's derivatives.  Agglomerates hold the
 * cubic too, and prolongation takes it to the same fine coefficients. */
static void test_cubic(cordes_mesh *mesh)
{
    uint64_t seed = 5;
    cordes_space *fine = random_space(mesh, 3, 4, true, &seed), *coarse;
    cordes_formula *f;
    cordes_blocks *P, *R;
    int64_t *parent = zeros(mesh->ncell, sizeof *parent), count;
    int *degree = zeros(mesh->ncell, sizeof *degree);
    double *u = zeros(3 * fine->ndof, sizeof *u), error[3];
    double *v = u + fine->ndof, *w = v + fine->ndof;
    MUST(cordes_function_parse(ctx, "f", "1 + x*y*(2 - x) + y^3 - z*x*y + z^2",
                               mesh->dim, &f));
    MUST(cordes_function_project(ctx, fine, f, 0, u));
    MUST(cordes_mesh_agglomerate(ctx, mesh, 2, NULL, parent, &count));
    cordes_lowest_degrees(fine, parent, count, degree);
    MUST(cordes_subspace_create(ctx, fine, NULL, parent, count, degree, false,
                                &coarse));
    MUST(cordes_prolongation(ctx, fine, coarse, parent, &P));
    MUST(cordes_blocks_transpose(ctx, P, &R));
    cordes_blocks_apply(R, 1, u, NULL, v);
    cordes_blocks_apply(P, 1, v, NULL, w);
    MUST(cordes_function_errors(ctx, fine, w, f, 0, error));
    check(error[0] < 1e-13 && error[1] < 1e-11 && error[2] < 1e-9 &&
              count < mesh->ncell,
          "a cubic survives projection on %d agglomerates of %d cells: %.1e",
          (int)count, (int)mesh->ncell, error[2]);
    cordes_blocks_free(P);
    cordes_blocks_free(R);
    cordes_formula_free(f);
    cordes_space_free(coarse);
    cordes_space_free(fine);
    cordes_mesh_free(mesh);
    free(parent);
    free(degree);
    free(u);
}

static void test_sharing(double shift)
{
    uint64_t seed = 1;
    cordes_mesh *box = unit_box(CORDES_QUADRILATERAL, 37, 23, 1);
    cordes_mesh *mesh = moved(box, 1, 0.3, 1, shift);
    cordes_space *space = random_space(mesh, 2, 2, true, &seed);
    cordes_dg_level *level;
    MUST(cordes_dg_level_create(ctx, space, &default_penalties, 0,
                                CORDES_FORM_A, &level));
    check(space->nkind == 1 && level->base.A->nkind == 9 &&
              space->basis->partial,
          "a turned grid has one kind of cell and nine of row");
    cordes_dg_level_free(level);
    cordes_space_free(space);
    cordes_mesh_free(mesh);
    cordes_mesh_free(box);
}

int main(void)
{
    for (int t = 0; t < CORDES_CELL_TYPES; t++) {
        const cordes_cell_type type = (cordes_cell_type)t;
        const bool flat = cordes_shapes[t].dim == 2;
        test_quadrature(type);
        test_orthonormal(distorted_box(type, 1), flat ? 16 : 7, false, 1e-11);
        test_cubic(distorted_box(type, flat ? 6 : 3));
        test_cubic(unit_box(type, 4, 3, 2));
    }
    const double kite[] = {0, 0, 1, 0, 0.55, 0.5, 0, 1};
    cordes_mesh *mesh;
    MUST(cordes_mesh_create(ctx, 2, 4, kite, 1,
                            &(cordes_cell_type){CORDES_QUADRILATERAL},
                            (int64_t[]){0, 1, 2, 3}, &mesh));
    test_orthonormal(mesh, 16, false, 1e-9);
    test_orthonormal(unit_box(CORDES_TRIANGLE, 1, 1, 1), CORDES_DEGREE_MAX,
                     false, 1e-11);
    test_orthonormal(unit_box(CORDES_QUADRILATERAL, 2, 3, 1), 16, true, 1e-12);
    test_orthonormal(unit_box(CORDES_HEXAHEDRON, 2, 1, 3), 4, true, 1e-13);
    test_sharing(0);
    test_sharing(100);
    return check_done();
}
