/* With I_i the injection of subspace i, A_i = I_i' A I_i, C_i = I_i A_i^-1 I_i'
 * and E_i = I - C_i A, where i = 0 is the coarse space (Toselli and Widlund):
 *
 *     additive        P^-1 = C_0 + C_1 + ... + C_N
 *     multiplicative  I - P^-1 A = E_N ... E_1 E_0
 *     symmetric       I - P^-1 A = E_0 E_1 ... E_N E_N ... E_1 E_0
 *     hybrid          P^-1 = C_0 + E_0 (C_1 + ... + C_N) E_0'
 *     restricted      P^-1 = C_0 + (D_1 C_1 + ... + D_N C_N) (I - A C_0)
 *
 * where D_i keeps the unknowns that subdomain i owns (Cai and Sarkis).
 * In the products the subdomains are ordered by colour.  Those of one colour do
 * not interact, so they are solved concurrently. */
#include "schwarz/twolevel.h"

#include "base/batches.h"
#include "base/intern.h"
#include "base/threads.h"
#include "linalg/vector.h"
#include "schwarz/compose.h"

#include <math.h>

struct cordes_twolevel {
    cordes_method method;
    cordes_matrix_class known;
    int64_t n;
    const cordes_sparse *A, *prolongation;
    const cordes_lists *subdomains;
    const int64_t *owner;
    cordes_sparse *restriction;
    /* The coarse factor or NULL, then that of each subdomain. */
    cordes_factor **factor;
    /* Methods without colours: each unknown's positions in `local`. */
    cordes_lists copies;
    /* The others: the subdomains of each colour. */
    cordes_lists colours;
    double *local; /* the local vectors, end to end */
    double *coarse, *work;
};

static uint64_t fingerprint(const cordes_sparse *M)
{
    uint64_t hash = 0;
    for (int64_t i = 0; i < M->nrow; i++) {
        hash = cordes_hash(hash, (uint64_t)M->start[i + 1]);
        for (int64_t k = M->start[i]; k < M->start[i + 1]; k++)
            hash = cordes_hash(cordes_hash_real(hash, M->val[k]),
                               (uint64_t)M->col[k]);
    }
    return hash;
}

/* On a structured mesh few of the local matrices are distinct, and subdomains
 * with the same one share its factor. */
typedef struct {
    cordes_intern kinds;
    int64_t *kind;  /* the kind of each subdomain's matrix */
    int64_t *owner; /* the subdomain that factorises each kind */
} local_kinds;

/* Find subdomain i's kind, and factorise its matrix if that is new. */
static void factorise_local(cordes_context *ctx, const cordes_sparse *A,
                            cordes_twolevel *s, int64_t i, local_kinds *known)
{
    const int64_t n = cordes_lists_length(s->subdomains, i);
    cordes_sparse *Ai;
    if (cordes_sparse_principal(
            ctx, A, n, s->subdomains->item + s->subdomains->start[i], &Ai))
        return;
    const int64_t key[] = {(int64_t)(fingerprint(Ai) >> 1), n};
    bool is_new;
    CORDES_OMP(critical(cordes_local_kinds))
    {
        const int64_t before = known->kinds.count;
        cordes_intern_add(ctx, &known->kinds, key, 2, &known->kind[i]);
        is_new = known->kinds.count > before;
    }
    if (is_new) {
        known->owner[known->kind[i]] = i;
        cordes_factor_create(ctx, Ai, s->known, NULL, &s->factor[i + 1]);
    }
    cordes_sparse_free(Ai);
}

void cordes_coarse_scale(const cordes_sparse *A, const cordes_sparse *P,
                         double *scale)
{
    cordes_zero(P->ncol, scale);
    for (int64_t i = 0; i < A->nrow; i++) {
        const double diagonal = fabs(cordes_sparse_entry(A, i, i));
        for (int64_t k = P->start[i]; k < P->start[i + 1]; k++)
            scale[P->col[k]] += P->val[k] * diagonal * P->val[k];
    }
}

static int factorise_all(cordes_context *ctx, const cordes_sparse *A,
                         cordes_twolevel *s)
{
    int status;
    const int64_t count = s->subdomains->count;
    cordes_sparse *AP = NULL, *A0 = NULL;
    local_kinds known = {.kind = CORDES_ZEROS(ctx, int64_t, 2 * count)};
    CORDES_NEED(known.kind);
    known.owner = known.kind + count;
    if (s->prolongation) {
        CORDES_TRY(
            cordes_sparse_transpose(ctx, s->prolongation, &s->restriction));
        CORDES_TRY(cordes_sparse_multiply(ctx, A, s->prolongation, &AP));
        CORDES_TRY(cordes_sparse_multiply(ctx, s->restriction, AP, &A0));
        cordes_sparse_free(AP);
        AP = NULL;
        cordes_coarse_scale(A, s->prolongation, s->coarse);
    }
    CORDES_OMP(parallel for schedule(dynamic))
    for (int64_t i = A0 ? -1 : 0; i < count; i++)
        if (i < 0)
            cordes_factor_create(ctx, A0, s->known, s->coarse, &s->factor[0]);
        else if (cordes_go_on(ctx, "subdomains' factors", i, count))
            factorise_local(ctx, A, s, i, &known);
    CORDES_TRY(cordes_status(ctx));
    for (int64_t i = 0; i < count; i++)
        if (!s->factor[i + 1])
            CORDES_TRY(cordes_factor_share(
                ctx, s->factor[known.owner[known.kind[i]] + 1],
                &s->factor[i + 1]));
done:
    cordes_intern_clear(&known.kinds);
    free(known.kind);
    cordes_sparse_free(AP);
    cordes_sparse_free(A0);
    return status;
}

/* Subdomain i writes its own unknowns, and reads those coupled to them. */
static int colour_subdomains(cordes_context *ctx, cordes_twolevel *s)
{
    int status;
    const cordes_lists *dofs = s->subdomains;
    const cordes_sparse *A = s->A;
    cordes_lists reads = {0};
    int64_t capacity = 0, used = 0, ncolour = 0;
    int64_t *mark = CORDES_ZEROS(ctx, int64_t, s->n + dofs->count);
    CORDES_NEED(mark);
    CORDES_TRY(cordes_lists_create(ctx, dofs->count, 0, &reads));
    for (int64_t i = 0; i < dofs->count; i++) {
        for (int64_t k = dofs->start[i]; k < dofs->start[i + 1]; k++) {
            const int64_t *row = A->start + dofs->item[k];
            CORDES_TRY(CORDES_RESERVE(ctx, reads.item, capacity,
                                      used + row[1] - row[0]));
            for (const int64_t *j = A->col + row[0]; j < A->col + row[1]; j++)
                if (mark[*j] != i + 1) {
                    mark[*j] = i + 1;
                    reads.item[used++] = *j;
                }
        }
        reads.start[i + 1] = used;
    }
    int64_t *colour = mark + s->n;
    CORDES_TRY(cordes_colour(ctx, &reads, dofs, s->n, colour));
    for (int64_t i = 0; i < dofs->count; i++)
        ncolour = CORDES_MAX(ncolour, colour[i] + 1);
    status = cordes_lists_group(ctx, dofs->count, colour, ncolour, &s->colours);
done:
    cordes_lists_clear(&reads);
    free(mark);
    return status;
}

int cordes_twolevel_create(cordes_context *ctx, const cordes_sparse *A,
                           const cordes_decomposition *decomposition,
                           cordes_method method, cordes_matrix_class known,
                           cordes_twolevel **result)
{
    int status;
    const cordes_lists *subdomains = &decomposition->subdomains;
    const cordes_sparse *P = decomposition->prolongation;
    const int64_t n = A->nrow, total = subdomains->start[subdomains->count];
    cordes_twolevel *s = CORDES_NEW(ctx, cordes_twolevel, 1);
    *result = NULL;
    CORDES_NEED(s);
    *s = (cordes_twolevel){
        .method = method,
        .known = known,
        .n = n,
        .A = method == CORDES_ADDITIVE ? NULL : A,
        .prolongation = P,
        .subdomains = subdomains,
        .owner = decomposition->owner,
        .factor = CORDES_ZEROS(ctx, cordes_factor *, subdomains->count + 1),
        .local = CORDES_NEW(ctx, double, total),
        .coarse = CORDES_NEW(ctx, double, P ? P->ncol : 0),
        .work = CORDES_NEW(ctx, double, n)};
    CORDES_NEED(s->factor && s->local && s->coarse && s->work);
    if (!cordes_method_is_coloured(method))
        CORDES_TRY(
            cordes_lists_group(ctx, total, subdomains->item, n, &s->copies));
    else
        CORDES_TRY(colour_subdomains(ctx, s));
    CORDES_TRY(factorise_all(ctx, A, s));
    *result = s;
    s = NULL;
done:
    cordes_twolevel_free(s);
    return status;
}

void cordes_twolevel_free(cordes_twolevel *schwarz)
{
    if (!schwarz)
        return;
    for (int64_t i = 0; schwarz->factor && i <= schwarz->subdomains->count; i++)
        cordes_factor_free(schwarz->factor[i]);
    cordes_sparse_free(schwarz->restriction);
    cordes_lists_clear(&schwarz->copies);
    cordes_lists_clear(&schwarz->colours);
    free(schwarz->factor);
    free(schwarz->local);
    free(schwarz->coarse);
    free(schwarz->work);
    free(schwarz);
}

/* Subdomain i's local vector = A_i^-1 I_i' (b - A x), where x may be NULL. */
static void solve_local(cordes_context *ctx, const cordes_twolevel *s,
                        int64_t i, const double *b, const double *x)
{
    const cordes_lists *dofs = s->subdomains;
    for (int64_t k = dofs->start[i]; k < dofs->start[i + 1]; k++)
        s->local[k] =
            b[dofs->item[k]] -
            (x ? cordes_sparse_row_product(s->A, dofs->item[k], x) : 0);
    double *v = s->local + dofs->start[i];
    cordes_factor_solve(ctx, s->factor[i + 1], v, v);
    for (int64_t k = dofs->start[i]; s->owner && k < dofs->start[i + 1]; k++)
        if (s->owner[dofs->item[k]] != i)
            s->local[k] = 0;
}

/* x += (C_1 + ... + C_N) b, and with it C_0 b if `coarse`. */
static int add_solves(cordes_context *ctx, const cordes_twolevel *s,
                      bool coarse, const double *b, double *x)
{
    if (coarse)
        cordes_sparse_apply(s->restriction, b, s->coarse);
    CORDES_OMP(parallel)
    {
        CORDES_OMP(for schedule(dynamic))
        for (int64_t i = coarse ? -1 : 0; i < s->subdomains->count; i++)
            if (i < 0)
                cordes_factor_solve(ctx, s->factor[0], s->coarse, s->coarse);
            else
                solve_local(ctx, s, i, b, NULL);
        CORDES_OMP(for schedule(static))
        for (int64_t j = 0; j < s->n; j++) {
            for (int64_t k = s->copies.start[j]; k < s->copies.start[j + 1];
                 k++)
                x[j] += s->local[s->copies.item[k]];
            if (coarse)
                x[j] +=
                    cordes_sparse_row_product(s->prolongation, j, s->coarse);
        }
    }
    return cordes_status(ctx);
}

/* work = b - A x */
static const double *residual(const cordes_twolevel *s, const double *b,
                              const double *x)
{
    cordes_sparse_apply(s->A, x, s->work);
    cordes_axpby(s->n, 1, b, -1, s->work);
    return s->work;
}

/* x += C_0 (b - A x) */
static int coarse_correct(cordes_context *ctx, const void *data,
                          const double *b, bool zero_guess, double *x)
{
    const cordes_twolevel *s = data;
    cordes_sparse_apply(s->restriction, zero_guess ? b : residual(s, b, x),
                        s->coarse);
    if (cordes_factor_solve(ctx, s->factor[0], s->coarse, s->coarse))
        return cordes_status(ctx);
    cordes_sparse_apply(s->prolongation, s->coarse, s->work);
    cordes_axpby(s->n, 1, s->work, 1, x);
    return CORDES_OK;
}

/* x += C_i (b - A x), for the subdomains of one colour. */
static int relax(cordes_context *ctx, const void *data, int64_t colour,
                 const double *b, double *x)
{
    const cordes_twolevel *s = data;
    const cordes_lists *dofs = s->subdomains, *colours = &s->colours;
    if (!cordes_method_is_coloured(s->method))
        return add_solves(ctx, s, false,
                          s->prolongation ? residual(s, b, x) : b, x);
    CORDES_OMP(parallel for schedule(dynamic))
    for (int64_t c = colours->start[colour]; c < colours->start[colour + 1];
         c++) {
        const int64_t i = colours->item[c];
        solve_local(ctx, s, i, b, x);
        for (int64_t k = dofs->start[i]; k < dofs->start[i + 1]; k++)
            x[dofs->item[k]] += s->local[k];
    }
    return cordes_status(ctx);
}

static int apply(cordes_context *ctx, void *data, const double *b, double *x)
{
    const cordes_twolevel *s = data;
    const cordes_steps steps = {s->prolongation ? coarse_correct : NULL, relax,
                                CORDES_MAX(s->colours.count, 1), s};
    cordes_zero(s->n, x);
    return s->method == CORDES_ADDITIVE
               ? add_solves(ctx, s, s->prolongation, b, x)
               : cordes_compose(ctx, &steps, s->method, b, x);
}

int cordes_twolevel_flags(const cordes_twolevel *schwarz)
{
    int flags = 0;
    for (int64_t i = 0; schwarz && i <= schwarz->subdomains->count; i++)
        flags |= cordes_factor_flags(schwarz->factor[i]);
    return flags;
}

cordes_operator cordes_twolevel_operator(cordes_twolevel *schwarz)
{
    return (cordes_operator){.n = schwarz->n, .apply = apply, .data = schwarz};
}
