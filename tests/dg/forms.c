/* The assembled forms, against the paper's way to write a_h and against the
 * matrix-free paths; and the margin of the default penalties. */
#include "spaces.h"

#include "linalg/vector.h"
#include "scheme/dg/jumps.h"
#include "scheme/dg/trace.h"
#include "scheme/dg/volume.h"

/* Component k of an element's jet at point q. */
static double at(const cordes_table *phi, const double *u, int k, int64_t q)
{
    double sum = 0;
    for (int64_t j = 0; j < phi->size; j++)
        sum += phi->value[q + k * phi->n + j * phi->ld] * u[j];
    return sum;
}

static double hessian_product(const cordes_space *space, const double *u,
                              const double *v)
{
    cordes_cell_table table = {0};
    double sum = 0;
    for (int64_t e = 0; e < space->nelem; e++) {
        MUST(cordes_cell_table_load(ctx, space, e, 1, 0, &table));
        for (int ij = 0; ij < space->dim * space->dim; ij++) {
            const int k = cordes_jet_hessian(space->dim, ij / space->dim,
                                             ij % space->dim);
            for (int64_t q = 0; q < table.rule.n; q++)
                sum += table.rule.w[q] *
                       at(&table.jets, u + space->offset[e], k, q) *
                       at(&table.jets, v + space->offset[e], k, q);
        }
    }
    cordes_cell_table_clear(&table);
    return sum;
}

typedef struct {
    double jump[CORDES_JET_MAX_3D], mean[CORDES_JET_MAX_3D];
} sides;

static sides both_sides(const cordes_trace *trace, int64_t face,
                        const double *u, int64_t q)
{
    const cordes_space *space = trace->form->space;
    sides r = {{0}, {0}};
    for (int s = 0; s < trace->nside; s++)
        for (int k = 0; k < cordes_face_jet_size(space->dim); k++) {
            const double value = at(
                &trace->side[s],
                u + space->offset[cordes_face_element(space, face, s)], k, q);
            r.jump[k] += s ? -value : value;
            r.mean[k] += value / trace->nside;
        }
    return r;
}

/* The paper's a_h, in which the cell term is the product of the Hessians. */
static double paper_form(const cordes_form *form, const double *u,
                         const double *v)
{
    const int dim = form->space->dim;
    cordes_trace trace = {0};
    double sum = hessian_product(form->space, u, v);
    for (int64_t f = 0; f < form->space->mesh->nface; f++) {
        MUST(cordes_trace_load(ctx, form, form->kind[f], &trace));
        const double mu = form->mu[form->kind[f]],
                     eta = form->eta[form->kind[f]];
        const int inner = trace.nside - 1;
        for (int64_t q = 0; q < trace.rule.n; q++) {
            const sides a = both_sides(&trace, f, u, q),
                        b = both_sides(&trace, f, v, q);
            const int tt = cordes_face_jet_laplacian(dim);
            double term =
                eta * a.jump[0] * b.jump[0] +
                inner * mu * a.jump[1] * b.jump[1] +
                inner * (a.mean[tt] * b.jump[1] + b.mean[tt] * a.jump[1]);
            for (int t = 1; t < dim; t++) {
                const int nt = cordes_face_jet_mixed(dim, t);
                term += mu * a.jump[1 + t] * b.jump[1 + t] -
                        a.mean[nt] * b.jump[1 + t] - b.mean[nt] * a.jump[1 + t];
            }
            sum += trace.rule.w[q] * term;
        }
    }
    cordes_trace_clear(&trace);
    return sum;
}

/* Coefficients that differ from point to point. */
static int fill(cordes_context *context_, cordes_batch *batch, void *data)
{
    double *coef[CORDES_JET_MAX_3D];
    cordes_volume_coefficients(data, batch, coef);
    for (int k = 0; k < CORDES_JET_MAX_3D; k++)
        for (int64_t q = 0; coef[k] && q < batch->npoint; q++)
            coef[k][q] = sin((double)(k + 7 * (batch->first_point + q)));
    const int status = cordes_batch_load(context_, batch);
    return status ? status : cordes_volume_commit(context_, data, batch);
}

/* r += (L u, L v), where L is the Laplacian. */
static int add_laplacian(cordes_context *context_, cordes_batch *batch,
                         void *data)
{
    double *const *u_and_r = data, *Lu = batch->scratch[0];
    const int dim = batch->loop->space->dim;
    const int status = cordes_batch_load(context_, batch);
    cordes_batch_evaluate(batch, u_and_r[0], 0, cordes_jet_size(dim, 2));
    cordes_zero(batch->npoint, Lu);
    for (int i = 0; i < dim; i++)
        cordes_axpby(batch->npoint, 1,
                     batch->jet[cordes_jet_hessian(dim, i, i)], 1, Lu);
    cordes_batch_test(batch, Lu, u_and_r[1]);
    return status;
}

/* B_0 u from the jumps and the cells, plus V u, against the assembled B_0 + V.
 */
static double matrix_free_error(const cordes_dg_level *level, double *u)
{
    const int64_t n = level->base.space->ndof;
    double *y = zeros(2 * n, sizeof *y), *z = y + n;
    cordes_cell_loop *loop;
    cordes_volume *volume;
    cordes_sparse *B;
    MUST(cordes_cell_loop_create(ctx, level->base.space, 0, 0, &loop));
    MUST(cordes_cell_loop_run(ctx, loop, add_laplacian, (double *[]){u, y}));
    cordes_cell_loop_free(loop);
    MUST(cordes_cell_loop_create(ctx, level->base.space, 0, 2, &loop));
    MUST(cordes_volume_create(ctx, loop, 0, &volume));
    MUST(cordes_cell_loop_run(ctx, loop, fill, volume));
    MUST(cordes_jumps_add(ctx, level->form, u, NULL, 0, y, NULL));
    MUST(cordes_volume_add(ctx, volume, u, y));
    MUST(cordes_blocks_to_sparse(ctx, level->base.A, 0, NULL, &B));
    MUST(cordes_volume_add_to_matrix(ctx, volume, B));
    cordes_sparse_apply(B, u, z);
    cordes_axpby(n, -1, z, 1, y);
    const double error = sqrt(cordes_dot(n, y, y) / cordes_dot(n, z, z));
    cordes_sparse_free(B);
    cordes_volume_free(volume);
    cordes_cell_loop_free(loop);
    free(y);
    return error;
}

static void test_forms(cordes_mesh *mesh, double share, uint64_t seed)
{
    refine_some(&mesh, share, &seed);
    cordes_space *space = random_space(mesh, 2, 3, true, &seed);
    const int64_t n = space->ndof;
    double *u = random_vector(3 * n, &seed), *v = u + n, *Au = v + n;
    cordes_dg_level *level;
    cordes_sparse *A;
    MUST(cordes_dg_level_create(ctx, space, &default_penalties, 0,
                                CORDES_FORM_B0, &level));
    MUST(cordes_dg_level_matrix(ctx, level, &A));
    cordes_sparse_apply(A, u, Au);
    const double size = cordes_dot(n, Au, u);
    check_near(cordes_dot(n, Au, v) / size,
               paper_form(level->form, u, v) / size, 1e-13,
               cordes_shapes[mesh->type[0]].name);
    check(cordes_sparse_is_symmetric(A), "A is symmetric");
    check_near(matrix_free_error(level, u), 0, 1e-13,
               "matrix-free against assembled");
    cordes_sparse_free(A);
    cordes_dg_level_free(level);
    cordes_space_free(space);
    cordes_mesh_free(mesh);
    free(u);
}

/* A stays definite with three quarters of the defaults, and not with 1/50. */
static void test_margin(cordes_cell_type type, double stretch)
{
    static const cordes_penalties light = {.mu = "0.75*(" CORDES_DEFAULT_MU ")",
                                           .eta =
                                               "0.75*(" CORDES_DEFAULT_ETA ")"};
    static const cordes_penalties feeble = {
        .mu = "0.02*(" CORDES_DEFAULT_MU ")",
        .eta = "0.02*(" CORDES_DEFAULT_ETA ")"};
    uint64_t seed = 2;
    cordes_mesh *box = unit_box(type, 3, 3, 1),
                *mesh = moved(box, stretch, 0.2, 1, 0);
    cordes_dg_level *level;
    int failures = 0;
    refine_some(&mesh, 0.15, &seed);
    for (int p = 2; p <= (mesh->dim == 2 ? 6 : 3); p++) {
        cordes_space *space = random_space(mesh, p, p, true, &seed);
        for (int k = 0; k < (mesh->dim == 2 ? 7 : 3); k++) {
            const double lambda = k ? pow(10, k) : 0;
            failures += cordes_dg_level_create(ctx, space, &light, lambda,
                                               CORDES_FORM_A, &level) != 0;
            cordes_clear(ctx);
            cordes_dg_level_free(level);
        }
        if (p == 2 && stretch == 1)
            check_fails(ctx,
                        cordes_dg_level_create(ctx, space, &feeble, 0,
                                               CORDES_FORM_A, &level),
                        "penalties are too small");
        cordes_space_free(space);
    }
    check(failures == 0,
          "the default penalties have a margin on a %s stretched by %g",
          cordes_shapes[type].name, stretch);
    cordes_mesh_free(mesh);
    cordes_mesh_free(box);
}

int main(void)
{
    for (int t = 0; t < CORDES_CELL_TYPES; t++) {
        const cordes_cell_type type = (cordes_cell_type)t;
        const int64_t n = cordes_shapes[t].dim == 2 ? 7 : 2;
        test_forms(unit_box(type, n, n, 2), 0.3, 11);
        test_forms(distorted_box(type, 2), t <= CORDES_TETRAHEDRON ? 0.3 : 0,
                   12);
        test_margin(type, 1);
        test_margin(type, 50);
    }
    return check_done();
}
