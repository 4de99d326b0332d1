/* With [.] the jump, side 0 minus side 1, and {.} the average, both of which
 * are the trace on the boundary; n the normal and t each tangent:
 *
 *     J(u,v) = interior  mu <[u_n],[v_n]>
 *            + all       mu <[u_t],[v_t]> + eta <[u],[v]>
 *     T(u,v) = interior  <[u_nt],{v_t}> + <[u_n],{v_tt}>
 *            - all       <[u_tt],{v_n}> + <[u_t],{v_nt}>
 *
 * Every term holds a jump of u, so a smooth u that meets its boundary data
 * makes them all vanish.
 *
 * On a curve (curve.h), a jump is that of u + d u_n.  Only in the T of a_h and
 * b_0 is it left as it is, which keeps those forms symmetric. */
#include "scheme/dg/trace.h"

#include "base/threads.h"
#include "fe/reduced.h"
#include "linalg/dense.h"
#include "mesh/geometry.h"

#include <string.h>

/* coefficient <[u]_trial, v_test>, where those are components of the jets. */
typedef struct {
    int trial, test;
    double coefficient;
} term;

enum { TERMS_MAX = 10 };

static int terms_of_j(const cordes_trace *trace, double mu, double eta,
                      term *list)
{
    int count = 0;
    list[count++] = (term){0, 0, eta};
    for (int i = trace->nside == 2 ? 1 : 2; i <= trace->form->space->dim; i++)
        list[count++] = (term){i, i, mu};
    return count;
}

static int terms_of_t(const cordes_trace *trace, double factor, term *list)
{
    const int dim = trace->form->space->dim, n = 1;
    const int tt = cordes_face_jet_laplacian(dim);
    int count = 0;
    if (trace->nside == 2)
        list[count++] = (term){n, tt, factor};
    list[count++] = (term){tt, n, -factor};
    for (int axis = 1; axis < dim; axis++) {
        const int t = 1 + axis, nt = cordes_face_jet_mixed(dim, axis);
        if (trace->nside == 2)
            list[count++] = (term){nt, t, factor};
        list[count++] = (term){t, nt, -factor};
    }
    return count;
}

CORDES_SIMD
static void add_terms(int count, const term *list, int64_t npoint,
                      const double *w, const double *restrict jump,
                      double *restrict flux)
{
    for (const term *t = list; t < list + count; t++)
        for (int64_t q = 0; q < npoint; q++)
            flux[t->test * npoint + q] +=
                t->coefficient * w[q] * jump[t->trial * npoint + q];
}

/* Indices into a 2D face jet: NORMAL is u_n, and `tangential` lists u, u_t and
 * u_tt, which the curved boundary corrects. */
enum { NORMAL = 1, CURVED_MAX = 5 * (CORDES_DEGREE_MAX + 4) };
static const int tangential[] = {0, 2, 4};

/* The jump on a curved face, from that on the polygon. */
static const double *on_curve(const cordes_trace *trace, const double *jump,
                              double *corrected)
{
    const int64_t n = trace->rule.n;
    memcpy(corrected, jump, (size_t)trace->side[0].ld * sizeof *jump);
    for (int k = 0; k < 3; k++)
        for (int64_t q = 0; q < n; q++)
            for (int64_t r = 0; r < n; r++)
                corrected[tangential[k] * n + q] +=
                    trace->correction[k][q][r] * jump[NORMAL * n + r];
    return corrected;
}

/* The transpose of that map, for the test function's jump. */
static void from_curve(const cordes_trace *trace, double *flux)
{
    const int64_t n = trace->rule.n;
    for (int k = 0; k < 3; k++)
        for (int64_t q = 0; q < n; q++)
            for (int64_t r = 0; r < n; r++)
                flux[NORMAL * n + r] +=
                    trace->correction[k][q][r] * flux[tangential[k] * n + q];
}

void cordes_trace_flux(const cordes_trace *trace, cordes_which_form which,
                       int side, int64_t n, const double *jump, double *flux)
{
    const int64_t ld = trace->side[0].ld, npoint = trace->rule.n;
    const double theta = which == CORDES_FORM_A ? 1 : 0.5, *w = trace->rule.w;
    term list[TERMS_MAX];
    const double sign = side ? -1 : 1;
    const int nj = terms_of_j(trace, sign * trace->form->mu[trace->kind],
                              sign * trace->form->eta[trace->kind], list);
    const int nt = terms_of_t(trace, theta / trace->nside, list + nj);
    memset(flux, 0, (size_t)(n * ld) * sizeof *flux);
    for (int64_t j = 0; j < n; j++, jump += ld, flux += ld) {
        double corrected[CURVED_MAX];
        if (!trace->curved) {
            add_terms(nj + nt, list, npoint, w, jump, flux);
            continue;
        }
        add_terms(nj, list, npoint, w, on_curve(trace, jump, corrected), flux);
        from_curve(trace, flux);
        add_terms(nt, list + nj, npoint, w,
                  which == CORDES_FORM_RESIDUAL ? corrected : jump, flux);
    }
}

/* The flux of J alone on an interior face, which has `rows` rows: those of the
 * value and the gradient. */
CORDES_SIMD
static void penalise(const cordes_trace *trace, const cordes_table *jump,
                     int64_t rows, double *restrict flux)
{
    const int64_t n = trace->rule.n;
    double *weight = flux + (jump->size - 1) * rows;
    for (int64_t q = 0; q < n; q++)
        weight[q] = trace->form->eta[trace->kind] * trace->rule.w[q];
    for (int64_t first = n; first < rows; first += n)
        for (int64_t q = 0; q < n; q++)
            weight[first + q] = trace->form->mu[trace->kind] * trace->rule.w[q];
    for (int64_t j = 0; j < jump->size; j++)
        for (int64_t i = 0; i < rows; i++)
            flux[i + j * rows] = weight[i] * jump->value[i + j * jump->ld];
}

int cordes_trace_add_block(cordes_context *ctx, cordes_trace *trace,
                           cordes_which_form which, int test, int trial,
                           double *block)
{
    const cordes_table *v = &trace->side[test], *u = &trace->side[trial];
    int64_t rows = v->ld;
    if (CORDES_RESERVE(ctx, trace->flux, trace->capacity, rows * u->size))
        return CORDES_ERROR_MEMORY;
    double sign = trial ? -1 : 1;
    if (test == trial && trace->nside == 2) {
        rows = v->n * cordes_jet_size(trace->form->space->dim, 1);
        sign = 1;
        penalise(trace, u, rows, trace->flux);
    } else {
        cordes_trace_flux(trace, which, test, u->size, u->value, trace->flux);
    }
    cordes_gemm("TN", v->size, u->size, rows, sign, v->value, v->ld,
                trace->flux, rows, 1, block, v->size);
    return CORDES_OK;
}

double cordes_trace_energy(const cordes_trace *trace, const double *jump)
{
    term list[TERMS_MAX];
    double sum = 0, corrected[CURVED_MAX];
    if (trace->curved)
        jump = on_curve(trace, jump, corrected);
    const int count = terms_of_j(trace, trace->form->energy_mu[trace->kind],
                                 trace->form->energy_eta[trace->kind], list);
    for (int t = 0; t < count; t++) {
        const double *u = jump + list[t].trial * trace->rule.n;
        for (int64_t q = 0; q < trace->rule.n; q++)
            sum += list[t].coefficient * trace->rule.w[q] * u[q] * u[q];
    }
    return sum;
}

/* The degree of a basis along each of the face's own coordinates.  A partial
 * degree doubles on a polygon that is not a rectangle in the basis's frame. */
static int degree_on_face(const cordes_space *space, const cordes_basis *basis,
                          const cordes_polytope *face)
{
    bool aligned = face->nvertex == 4;
    if (!basis->partial || face->dim == 1)
        return basis->degree;
    for (int v = 0; aligned && v < 4; v++) {
        double edge[3];
        cordes_minus3(face->x[(v + 1) % 4], face->x[v], edge);
        aligned = cordes_basis_is_axis(basis, edge, space->noise);
    }
    return aligned ? basis->degree : 2 * basis->degree;
}

/* The quadrature points in each direction that a basis needs. */
static int order_on_face(const cordes_space *space, const cordes_basis *basis,
                         const cordes_polytope *face, bool interior)
{
    return space->reduced && interior && !basis->partial
               ? cordes_reduced_face_order(basis, face)
               : 1 + degree_on_face(space, basis, face);
}

static void set_axes(const cordes_mesh *mesh, int64_t face,
                     const cordes_polytope *shape, double axes[3][3])
{
    double edge[3];
    cordes_face_normal(mesh, face, axes[0]);
    cordes_minus3(shape->x[1], shape->x[0], edge);
    cordes_cross3(axes[0], edge, axes[2]);
    cordes_normalise3(axes[2]);
    cordes_cross3(axes[2], axes[0], axes[1]);
}

/* d u_n is a polynomial that its values at the quadrature points determine, so
 * its derivatives are those of its interpolant, in barycentric form. */
static void set_correction(const cordes_curve_offset *offset,
                           const cordes_polytope *face, cordes_trace *trace)
{
    const int64_t n = trace->rule.n;
    const double length = cordes_distance(face->x[0], face->x[1]);
    double s[CORDES_DEGREE_MAX + 4], weight[CORDES_DEGREE_MAX + 4];
    for (int64_t q = 0; q < n; q++)
        s[q] = cordes_distance(face->x[0], trace->rule.x[q]) / length;
    for (int64_t q = 0; q < n; q++) {
        weight[q] = 1;
        for (int64_t r = 0; r < n; r++) {
            weight[q] /= r == q ? 1 : s[q] - s[r];
            trace->correction[0][q][r] =
                r == q ? cordes_curve_offset_at(offset, s[q]) : 0;
        }
    }
    for (int k = 1; k < 3; k++)
        for (int64_t q = 0; q < n; q++)
            for (int64_t r = 0; r < n; r++) {
                double sum = 0;
                for (int64_t i = 0; i < n; i++)
                    if (i != q)
                        sum += weight[i] / (weight[q] * (s[q] - s[i])) *
                               (trace->correction[k - 1][i][r] -
                                trace->correction[k - 1][q][r]);
                trace->correction[k][q][r] = sum / length;
            }
}

int cordes_trace_load(cordes_context *ctx, const cordes_form *form,
                      int64_t kind, cordes_trace *trace)
{
    if (trace->form == form && trace->kind == kind)
        return CORDES_OK;
    int status, order = 0;
    const cordes_space *space = form->space;
    const int64_t face = form->representative[kind];
    const int64_t element[2] = {cordes_face_element(space, face, 0),
                                cordes_face_element(space, face, 1)};
    const int nside = element[1] < 0 ? 1 : 2;
    const double *origin = cordes_space_origin(space, element[0]);
    int64_t vertex[4];
    cordes_polytope shape = {.dim = space->dim - 1};
    shape.nvertex = cordes_face_vertices(space->mesh, face, vertex);
    for (int v = 0; v < shape.nvertex; v++)
        cordes_minus3(space->mesh->x[vertex[v]], origin, shape.x[v]);
    set_axes(space->mesh, face, &shape, trace->axes);
    for (int s = 0; s < nside; s++) {
        const int wanted = order_on_face(
            space, cordes_space_basis(space, element[s]), &shape, nside == 2);
        order = CORDES_MAX(order, wanted);
    }

    /* The boundary gets one more point, as g is not a polynomial.  On a curved
     * face, the cubic d adds 3 to the degree. */
    trace->curved = cordes_face_is_curved(form, face);
    trace->form = NULL;
    trace->rule.n = 0;
    CORDES_TRY(cordes_rule_append(ctx, &space->gauss, &shape,
                                  order + (trace->curved ? 3 : 2 - nside),
                                  &trace->rule));
    if (trace->curved)
        set_correction(&form->curve_offset[face], &shape, trace);
    for (int s = 0; s < nside; s++) {
        double shift[3];
        cordes_minus3(origin, cordes_space_origin(space, element[s]), shift);
        CORDES_TRY(cordes_basis_tabulate_on_face(
            ctx, cordes_space_basis(space, element[s]), trace->rule.n,
            *trace->rule.x, shift, *trace->axes, &trace->side[s]));
    }
    trace->form = form;
    trace->kind = kind;
    trace->nside = nside;
done:
    return status;
}

void cordes_trace_clear(cordes_trace *trace)
{
    cordes_rule_clear(&trace->rule);
    cordes_table_clear(&trace->side[0]);
    cordes_table_clear(&trace->side[1]);
    free(trace->flux);
    trace->flux = NULL;
    trace->capacity = 0;
    trace->form = NULL;
}
