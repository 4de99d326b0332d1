/* The face terms of the residual, for the faces of one kind at a time. */
#include "scheme/dg/jumps.h"

#include "base/threads.h"
#include "fe/function.h"
#include "linalg/dense.h"
#include "scheme/dg/trace.h"

#include <math.h>
#include <string.h>

/* One thread's arguments and workspace. */
typedef struct {
    cordes_context *ctx;
    const cordes_form *form;
    const double *u;
    const cordes_formula *g;
    double t, *r, *ghost_r, *energy;
    cordes_trace trace;
    double *memory;
    int64_t capacity;
} visitor;

/* The derivative of g along the face's axes a and b, where -1 stands for no
 * differentiation.  Terms of weight zero are skipped, so that g need not be
 * smooth across the boundary. */
static double face_derivative(const cordes_trace *trace, double *const *jet,
                              int64_t q, int a, int b)
{
    const int dim = trace->form->space->dim;
    double sum = a < 0 ? jet[0][q] : 0;
    for (int i = 0; a >= 0 && i < dim; i++) {
        if (trace->axes[a][i] == 0)
            continue;
        if (b < 0)
            sum += trace->axes[a][i] * jet[1 + i][q];
        for (int j = 0; b >= 0 && j < dim; j++)
            if (trace->axes[b][j] != 0)
                sum += trace->axes[a][i] * trace->axes[b][j] *
                       jet[cordes_jet_hessian(dim, i, j)][q];
    }
    return sum;
}

/* The workspace for each point: x, y, z and t, and the jet of g. */
enum { DATA_WORK = 4 + CORDES_JET_MAX_3D };

/* Subtract g, and those of its derivatives that are needed, from the jump on
 * one face. */
static int subtract_data(cordes_context *ctx, const visitor *v, int64_t face,
                         double *jump, double *work)
{
    const cordes_space *space = v->form->space;
    const cordes_rule *rule = &v->trace.rule;
    const int dim = space->dim;
    const int64_t n = rule->n;
    const double *origin =
        cordes_space_origin(space, cordes_face_element(space, face, 0));
    double *x[4], *jet[CORDES_JET_MAX_3D];
    for (int i = 0; i < 4; i++) {
        x[i] = work + i * n;
        for (int64_t q = 0; q < n; q++)
            x[i][q] = i < 3 ? origin[i] + rule->x[q][i] : v->t;
    }
    for (int k = 0; k < CORDES_JET_MAX_3D; k++)
        jet[k] = work + (4 + k) * n;
    if (cordes_formula_eval(ctx, v->g, n, (const double *const *)x, jet))
        return cordes_status(ctx);
    for (int64_t q = 0; q < n; q++) {
        double all = jump[q] -= face_derivative(&v->trace, jet, q, -1, -1);
        if (v->trace.curved)
            all += jump[n + q] -= face_derivative(&v->trace, jet, q, 0, -1);
        for (int a = 1; a < dim; a++) {
            all += jump[(1 + a) * n + q] -=
                face_derivative(&v->trace, jet, q, a, -1);
            all += jump[cordes_face_jet_laplacian(dim) * n + q] -=
                face_derivative(&v->trace, jet, q, a, a);
        }
        if (!isfinite(all))
            return cordes_fail_at(
                ctx, dim, (const double[]){x[0][q], x[1][q], x[2][q]},
                "g, or a derivative of g along the boundary,");
    }
    return CORDES_OK;
}

/* Whether this rank supplies the face's terms, to both sides.  Two ranks may
 * take different translates for its kind, and so find jumps that differ by
 * rounding.  Times the penalty, that would be a net load on the interface, and
 * on a fine mesh would outweigh the discretisation error. */
static bool owns_face(const cordes_space *space, int64_t face)
{
    const int64_t a = cordes_face_element(space, face, 0),
                  b = cordes_face_element(space, face, 1);
    if (!space->local_mesh || b < 0)
        return a < space->nown;
    const cordes_halo *halo = space->local_mesh->halo;
    const bool a_first =
        cordes_halo_index(halo, a) < cordes_halo_index(halo, b);
    return (a_first ? a : b) < space->nown;
}

static int visit_kind(cordes_context *ctx, visitor *v, int64_t n,
                      const int64_t *face)
{
    int status;
    const cordes_space *space = v->form->space;
    const cordes_trace *trace = &v->trace;
    CORDES_TRY(
        cordes_trace_load(ctx, v->form, v->form->kind[*face], &v->trace));
    const int64_t ld = trace->side[0].ld;
    const int64_t most = CORDES_MAX(trace->side[0].size, trace->side[1].size);
    CORDES_TRY(CORDES_RESERVE(ctx, v->memory, v->capacity,
                              n * (2 * ld + most) + DATA_WORK * trace->rule.n));
    double *jump = v->memory, *flux = jump + n * ld, *U = flux + n * ld;

    for (int s = 0; s < trace->nside; s++) {
        const int64_t m = trace->side[s].size;
        for (int64_t j = 0; j < n; j++)
            memcpy(U + j * m,
                   v->u + space->offset[cordes_face_element(space, face[j], s)],
                   (size_t)m * sizeof *U);
        cordes_gemm("NN", ld, n, m, s ? -1 : 1, trace->side[s].value, ld, U, m,
                    s, jump, ld);
    }
    for (int64_t j = 0; trace->nside == 1 && v->g && j < n; j++)
        CORDES_TRY(subtract_data(ctx, v, face[j], jump + j * ld, flux));
    double share[CORDES_FACE_BATCH] = {0};
    for (int64_t j = 0; v->energy && j < n; j++)
        share[j] = cordes_trace_energy(trace, jump + j * ld) / trace->nside;
    for (int s = 0; s < trace->nside; s++) {
        const int64_t m = trace->side[s].size;
        cordes_trace_flux(trace, CORDES_FORM_RESIDUAL, s, n, jump, flux);
        cordes_gemm("TN", m, n, ld, 1, trace->side[s].value, ld, flux, ld, 0, U,
                    m);
        for (int64_t j = 0; j < n; j++) {
            const int64_t e = cordes_face_element(space, face[j], s);
            if (v->energy && e < space->nown)
                v->energy[e] += share[j];
            if (!owns_face(space, face[j]))
                continue;
            double *r = e < space->nown
                            ? v->r + space->offset[e]
                            : v->ghost_r + (space->offset[e] - space->own_dofs);
            for (int64_t i = 0; i < m; i++)
                r[i] += U[i + j * m];
        }
    }
done:
    return status;
}

static void visit(void *data, int64_t n, const int64_t *face)
{
    visitor *v = data;
    const cordes_space *space = v->form->space;
    const int64_t *kind = v->form->kind;
    for (int64_t run; n > 0 && !cordes_status(v->ctx); n -= run, face += run) {
        for (run = 1; run < CORDES_MIN(n, CORDES_FACE_BATCH) &&
                      kind[face[run]] == kind[*face];)
            run++;
        if (run > 1 || cordes_face_touches(space, *face, space->nown))
            visit_kind(v->ctx, v, run, face);
    }
}

int cordes_jumps_add(cordes_context *ctx, const cordes_form *form,
                     const double *u, const cordes_formula *g, double t,
                     double *r, double *energy)
{
    int status;
    const cordes_space *space = form->space;
    const cordes_batches *batches = &form->faces;
    double *ghost_r = CORDES_ZEROS(ctx, double, space->ndof - space->own_dofs);
    CORDES_NEED(ghost_r);

    CORDES_OMP(parallel if (cordes_batches_worth_threads(batches)))
    {
        visitor v = {.ctx = ctx, .form = form, .u = u, .g = g, .t = t};
        v.r = r;
        v.ghost_r = ghost_r;
        v.energy = energy;
        for (int64_t colour = 0; colour < batches->ncolour; colour++)
            cordes_batches_run(batches, colour, visit, &v);
        cordes_trace_clear(&v.trace);
        free(v.memory);
    }
    CORDES_TRY(cordes_status(ctx));
    status = cordes_halo_collect(ctx, space->halo, CORDES_ADD, ghost_r, r);
done:
    free(ghost_r);
    return status;
}
