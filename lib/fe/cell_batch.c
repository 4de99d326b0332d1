/* Evaluation and integration on one batch of a cell loop.
 *
 * On a mapped element, the basis is scale phi(xi) with xi = frame (x - centre).
 * The whole batch goes through the reference table as one matrix product, and
 * the chain rule is then applied point by point. */
#include "fe/cell_loop.h"

#include "base/threads.h"
#include "linalg/dense.h"
#include "mesh/geometry.h"

#include <string.h>

static const cordes_basis *basis_of(const cordes_batch *batch, int64_t j)
{
    return cordes_space_basis(batch->loop->space, batch->element[j]);
}

static bool is_mapped(const cordes_batch *batch)
{
    return batch->cell_class->source == CORDES_TABLE_MAPPED;
}

/* The table that serves element j. */
static const cordes_cell_table *serving(const cordes_batch *batch, int64_t j)
{
    return batch->cell_class->source == CORDES_TABLE_OWN
               ? &batch->own[j]
               : &batch->cell_class->table;
}

/* The number of consecutive elements that one table serves. */
static int64_t run_length(const cordes_batch *batch)
{
    return batch->cell_class->source == CORDES_TABLE_OWN ? 1 : batch->n;
}

static int load(cordes_context *ctx, const cordes_batch *batch, int64_t j,
                cordes_cell_table *table)
{
    const cordes_cell_loop *loop = batch->loop;
    return cordes_cell_table_load(ctx, loop->space, batch->element[j],
                                  loop->extra, loop->lambda, table);
}

int cordes_batch_load(cordes_context *ctx, cordes_batch *batch)
{
    int status = CORDES_OK;
    if (batch->cell_class->source == CORDES_TABLE_OWN)
        for (int64_t j = 0; !status && j < batch->n; j++)
            status = load(ctx, batch, j, &batch->own[j]);
    return status;
}

const cordes_cell_table *cordes_batch_table(cordes_context *ctx,
                                            cordes_batch *batch, int64_t j)
{
    if (!is_mapped(batch))
        return serving(batch, j);
    return load(ctx, batch, j, batch->own) ? NULL : batch->own;
}

void cordes_batch_locate(cordes_batch *batch)
{
    const cordes_space *space = batch->loop->space;
    for (int64_t j = 0; j < batch->n; j++) {
        const cordes_rule *rule = &serving(batch, j)->rule;
        const double *origin = cordes_space_origin(space, batch->element[j]);
        double edge[3][3];
        if (is_mapped(batch))
            cordes_basis_edges(basis_of(batch, j), edge);
        for (int i = 0; i < space->dim; i++) {
            double *x = batch->x[i] + j * rule->n;
            if (!is_mapped(batch)) {
                for (int64_t q = 0; q < rule->n; q++)
                    x[q] = origin[i] + rule->x[q][i];
                continue;
            }
            const double row[3] = {edge[0][i], edge[1][i], edge[2][i]},
                         centre = basis_of(batch, j)->centre[i];
            for (int64_t q = 0; q < rule->n; q++)
                x[q] = origin[i] + (centre + cordes_dot3(row, rule->x[q]));
        }
    }
}

/* The second derivative along axes i and j of x is the sum of c[l] times the
 * l-th second derivative in xi.  This adds to c. */
static void add_chain_rule(int dim, const double frame[3][3], int i, int j,
                           double factor, double c[6])
{
    for (int a = 0; a < dim; a++)
        for (int b = 0; b < dim; b++)
            c[cordes_jet_hessian(dim, a, b) - 1 - dim] +=
                factor * frame[a][i] * frame[b][j];
}

/* y = M c, where M is n by `count`, and count is a constant once this is
 * inlined. */
CORDES_INLINE void combine(const int count, int64_t n, const double *M,
                           const double *c, double *restrict y)
{
    for (int64_t q = 0; q < n; q++) {
        double sum = c[0] * M[q];
        for (int l = 1; l < count; l++)
            sum += c[l] * M[q + l * n];
        y[q] = sum;
    }
}

/* Set the jets of element j from those in xi, which start at component
 * `first`.  dim is a constant once this is inlined. */
CORDES_INLINE void map_jets(const int dim, const cordes_batch *batch, int64_t j,
                            int first, int last, const double *in_xi)
{
    const cordes_basis *basis = basis_of(batch, j);
    const int64_t n = batch->cell_class->npoint;
    if (first == 0)
        combine(1, n, in_xi, &basis->scale, batch->jet[0] + j * n);
    for (int i = 0; first <= 1 && last > 1 && i < dim; i++) {
        double c[3];
        for (int a = 0; a < dim; a++)
            c[a] = basis->scale * basis->frame[a][i];
        combine(dim, n, in_xi + (1 - first) * n, c, batch->jet[1 + i] + j * n);
    }
    for (int i = 0; last > 1 + dim && i < dim; i++)
        for (int k = i; k < dim; k++) {
            double c[6] = {0};
            add_chain_rule(dim, basis->frame, i, k, basis->scale, c);
            combine(dim * (dim + 1) / 2, n, in_xi + (1 + dim - first) * n, c,
                    batch->jet[cordes_jet_hessian(dim, i, k)] + j * n);
        }
}

CORDES_SIMD
static void map_all_jets(const cordes_batch *batch, int first, int last)
{
    const int64_t ld = (last - first) * batch->cell_class->npoint;
    for (int64_t j = 0; j < batch->n; j++)
        if (batch->loop->space->dim == 2)
            map_jets(2, batch, j, first, last, batch->reference_jets + j * ld);
        else
            map_jets(3, batch, j, first, last, batch->reference_jets + j * ld);
}

void cordes_batch_evaluate(cordes_batch *batch, const double *u, int first,
                           int last)
{
    const cordes_space *space = batch->loop->space;
    const int64_t n = batch->cell_class->npoint, m = batch->cell_class->size;
    for (int64_t j = 0; j < batch->n; j++)
        memcpy(batch->coefficients + j * m,
               u + space->offset[batch->element[j]], (size_t)m * sizeof *u);
    if (is_mapped(batch)) {
        const cordes_table *jets = &batch->cell_class->table.jets;
        cordes_gemm("NN", (last - first) * n, batch->n, m, 1,
                    jets->value + first * n, jets->ld, batch->coefficients, m,
                    0, batch->reference_jets, (last - first) * n);
        map_all_jets(batch, first, last);
        return;
    }
    for (int64_t j = 0, run = run_length(batch); j < batch->n; j += run) {
        const cordes_table *jets = &serving(batch, j)->jets;
        for (int k = first; k < last; k++)
            cordes_gemm("NN", n, run, m, 1, jets->value + k * n, jets->ld,
                        batch->coefficients + j * m, m, 0,
                        batch->jet[k] + j * n, n);
    }
}

/* G = the weights times F, times each of `count` factors. */
CORDES_SIMD
static void weigh(const cordes_rule *rule, const double *F, int count,
                  const double *factor, double *restrict G)
{
    for (int l = 0; l < count; l++)
        for (int64_t q = 0; q < rule->n; q++)
            G[q + l * rule->n] = factor[l] * rule->w[q] * F[q];
}

/* batch->coefficients = beta times themselves + alpha (F, phi). */
static void find_moments(cordes_batch *batch, double alpha, const double *F,
                         double beta)
{
    const int64_t n = batch->cell_class->npoint, m = batch->cell_class->size;
    double *G = batch->reference_jets;
    for (int64_t j = 0; j < batch->n; j++) {
        const double factor =
            is_mapped(batch) ? alpha / basis_of(batch, j)->scale : alpha;
        weigh(&serving(batch, j)->rule, F + j * n, 1, &factor, G + j * n);
    }
    for (int64_t j = 0, run = run_length(batch); j < batch->n; j += run) {
        const cordes_table *jets = &serving(batch, j)->jets;
        cordes_gemm("TN", m, run, n, 1, jets->value, jets->ld, G + j * n, n,
                    beta, batch->coefficients + j * m, m);
    }
}

/* batch->coefficients = (F, L phi) on mapped elements. */
static void test_mapped(cordes_batch *batch, const double *F)
{
    const cordes_cell_table *table = &batch->cell_class->table;
    const int dim = batch->loop->space->dim, count = dim * (dim + 1) / 2;
    const int64_t n = table->rule.n, m = table->jets.size;
    double *G = batch->reference_jets;
    for (int64_t j = 0; j < batch->n; j++) {
        const cordes_basis *basis = basis_of(batch, j);
        const double factor = 1 / basis->scale;
        double c[6];
        for (int a = 0, l = 0; a < dim; a++)
            for (int b = a; b < dim; b++)
                c[l++] = (a == b ? factor : 2 * factor) *
                         cordes_dot3(basis->frame[a], basis->frame[b]);
        weigh(&table->rule, F + j * n, count, c, G + j * count * n);
    }
    cordes_gemm("TN", m, batch->n, count * n, 1,
                table->jets.value + (1 + dim) * n, table->jets.ld, G, count * n,
                0, batch->coefficients, m);
    if (batch->loop->lambda != 0)
        find_moments(batch, -batch->loop->lambda, F, 1);
}

static void add_coefficients(const cordes_batch *batch, double *r)
{
    const int64_t m = batch->cell_class->size;
    for (int64_t j = 0; j < batch->n; j++) {
        double *to = r + batch->loop->space->offset[batch->element[j]];
        for (int64_t i = 0; i < m; i++)
            to[i] += batch->coefficients[i + j * m];
    }
}

void cordes_batch_test(cordes_batch *batch, const double *F, double *r)
{
    const int64_t n = batch->cell_class->npoint, m = batch->cell_class->size;
    if (is_mapped(batch))
        test_mapped(batch, F);
    else
        for (int64_t j = 0, run = run_length(batch); j < batch->n; j += run)
            cordes_gemm("TN", m, run, n, 1, serving(batch, j)->test, n,
                        F + j * n, n, 0, batch->coefficients + j * m, m);
    add_coefficients(batch, r);
}

void cordes_batch_moments(cordes_batch *batch, const double *F, double *r)
{
    find_moments(batch, 1, F, 0);
    add_coefficients(batch, r);
}

CORDES_SIMD
static double integrate_square(const cordes_rule *rule, const double *F)
{
    enum { LANES = 4 };
    double part[LANES] = {0};
    int64_t q = 0;
    for (; q + LANES <= rule->n; q += LANES)
        for (int l = 0; l < LANES; l++)
            part[l] += rule->w[q + l] * F[q + l] * F[q + l];
    for (; q < rule->n; q++)
        part[0] += rule->w[q] * F[q] * F[q];
    return (part[0] + part[1]) + (part[2] + part[3]);
}

void cordes_batch_add_square(const cordes_batch *batch, double factor,
                             const double *F, double *sum)
{
    for (int64_t j = 0; j < batch->n; j++, F += batch->cell_class->npoint) {
        const double scale = is_mapped(batch) ? basis_of(batch, j)->scale : 1;
        sum[batch->element[j]] += factor / (scale * scale) *
                                  integrate_square(&serving(batch, j)->rule, F);
    }
}

void cordes_batch_add_seminorm(const cordes_batch *batch, int order,
                               double *sum)
{
    const int dim = batch->loop->space->dim;
    if (order == 0)
        cordes_batch_add_square(batch, 1, batch->jet[0], sum);
    for (int i = 0; order == 1 && i < dim; i++)
        cordes_batch_add_square(batch, 1, batch->jet[1 + i], sum);
    for (int i = 0; order == 2 && i < dim; i++)
        for (int j = i; j < dim; j++)
            cordes_batch_add_square(batch, i == j ? 1 : 2,
                                    batch->jet[cordes_jet_hessian(dim, i, j)],
                                    sum);
}
