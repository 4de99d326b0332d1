/* The diagonal incomplete LU factorisation of a chain, block by block.
 *
 * If a block is D - L - U, then M = (E - L) E^-1 (E - U) with a diagonal E, so
 * only the pivots are stored, and a change of D costs one sweep.  They are
 *
 *     E_i = D_i - sum_{j < i} L_ij U_ji / E_j,
 *
 * which gives M the diagonal of the block (DILU: ILU(0), for a stencil with no
 * triangles).  Exact solves on the blocks would flip the sign of a jump between
 * two of them and not damp it, so the symmetric part of the links that leave a
 * block is added to D, as in the l1 smoothers of Baker, Falgout, Kolev and
 * Yang.
 *
 * With no coarse level, Gustafsson's modified factorisation is the better
 * preconditioner.  It takes the dropped fill L_ij U_jk / E_j from E_i too, so
 * that M has the row sums of the block.  That suits diffusion and not drift,
 * so here L_ij counts only up to 2 U_ji.
 *
 * The sweeps keep the newest unknown in a register, so that one multiplication
 * and addition is all that a row must wait for. */
#include "multigrid/chain.h"

/* In a loop that is too short to gain from SIMD instructions, or a branch that
 * is too rare to be worth computing both ways. */
#ifdef __GNUC__
#define KEEP_SCALAR() __asm__("")
#else
#define KEEP_SCALAR() (void)0
#endif

typedef struct {
    const cordes_chain *chain;
    const double *b, *x;
    double *y, *t;
    bool modified;
} job;

/* sum + the terms of the links from .. to; x points at the row's own entry. */
CORDES_INLINE double add_links(double sum, const cordes_link *link, int from,
                               int to, const double *x)
{
    for (int k = from; k < to; k++) {
        sum += link[k].weight * x[link[k].offset];
        KEEP_SCALAR();
    }
    return sum;
}

/* E_j times what a link to an earlier row j takes from the pivot. */
CORDES_INLINE double loss(const bool modified, double weight, double back,
                          const double *upper)
{
    return modified
               ? weight * back + CORDES_MIN(weight, 2 * back) * (*upper - back)
               : weight * back;
}

/* t_j is the sum of the U_jk over the k that are not fixed. */
CORDES_INLINE void factorise(const cordes_chain *shared, int block,
                             const bool modified, double *t)
{
    const cordes_chain copy = *shared, *chain = &copy;
    const int64_t end = cordes_chain_block_start(chain, block + 1);
    double *inverse = chain->inverse, last = 0, upper = 0;
    for (int64_t i = cordes_chain_block_start(chain, block); i < end; i++) {
        if (chain->fixed[i]) {
            inverse[i] = t[i] = last = 0;
            continue;
        }
        const cordes_chain_row row = chain->row[i];
        const cordes_link *link = chain->link + row.start;
        const float *back = chain->back + row.start;
        const double diagonal = chain->total[i] + chain->excess[i];
        double pivot = diagonal;
        for (int k = 2; k < row.lower; k++) {
            const int64_t j = i + link[k].offset;
            pivot -=
                loss(modified, link[k].weight, back[k], t + j) * inverse[j];
            KEEP_SCALAR();
        }
        for (int k = row.inner; k < row.count && !modified; k++) {
            pivot += CORDES_MIN(link[k].weight, back[k]);
            KEEP_SCALAR();
        }
        pivot -= loss(modified, link[0].weight, back[0], &upper) * last;
        if (modified) {
            upper = chain->fixed[i + link[1].offset] ? 0 : link[1].weight;
            for (int k = row.lower; k < row.inner; k++)
                if (!chain->fixed[i + link[k].offset])
                    upper += link[k].weight;
            t[i] = upper;
        }
        last = 1 / pivot;
        /* The last row of a class that the chain cannot leave. */
        if (!(pivot > 1e-14 * diagonal + 1e-150)) {
            KEEP_SCALAR();
            last = diagonal > 1e-150 ? 1 / diagonal : 1;
        }
        inverse[i] = last;
    }
}

CORDES_SIMD
static void factorise_block(void *data, int block)
{
    const job *work = data;
    if (work->modified)
        factorise(work->chain, block, true, work->t);
    else
        factorise(work->chain, block, false, work->t);
}

void cordes_dilu_factorise(const cordes_chain *chain, bool modified, double *t)
{
    job work = {.chain = chain, .modified = modified};
    work.t = t;
    cordes_chain_each_block(chain, factorise_block, &work);
}

CORDES_INLINE double right_side(const cordes_chain *chain, const double *b,
                                int64_t i)
{
    return chain->scale ? chain->scale[i] * b[i] : b[i];
}

/* sum - (A x)_i, in a row that is not fixed. */
CORDES_INLINE double subtract_row(double sum, const cordes_chain *chain,
                                  int64_t i, const double *x)
{
    const cordes_link *link = chain->link + chain->row[i].start;
    const double own = x[i];
    const int count = chain->row[i].count;
    sum -= chain->excess[i] * own;
    const double near = link[0].weight * (x[i + link[0].offset] - own) +
                        link[1].weight * (x[i + link[1].offset] - own);
    for (int k = 2; k < count; k++) {
        sum += link[k].weight * (x[i + link[k].offset] - own);
        KEEP_SCALAR();
    }
    return sum + near;
}

/* t = M \ (b - A x) in one block, where x is NULL for zero. */
CORDES_INLINE void sweep(const cordes_chain *shared, int block, const double *b,
                         const double *x, double *t)
{
    const cordes_chain copy = *shared, *chain = &copy;
    const int64_t first = cordes_chain_block_start(chain, block);
    const int64_t end = cordes_chain_block_start(chain, block + 1);
    double last = 0;
    for (int64_t i = first; i < end; i++) {
        const double inverse = chain->inverse[i];
        if (chain->fixed[i]) {
            t[i] = last = x ? b[i] - x[i] : b[i];
            continue;
        }
        const cordes_link *link = chain->link + chain->row[i].start;
        double sum = right_side(chain, b, i);
        if (x)
            sum = subtract_row(sum, chain, i, x);
        sum = add_links(sum, link, 2, chain->row[i].lower, t + i);
        t[i] = last = inverse * sum + inverse * link[0].weight * last;
    }
    for (int64_t i = end - 1; i >= first; i--) {
        if (chain->fixed[i]) {
            last = t[i];
            continue;
        }
        const cordes_chain_row *row = chain->row + i;
        const cordes_link *link = chain->link + row->start;
        const double inverse = chain->inverse[i];
        const double sum = add_links(0, link, row->lower, row->inner, t + i);
        t[i] = last = t[i] + inverse * sum + inverse * link[1].weight * last;
    }
}

CORDES_SIMD
static void solve_block(void *data, int block)
{
    const job *work = data;
    sweep(work->chain, block, work->b, NULL, work->y);
}

void cordes_dilu_solve(const cordes_chain *chain, const double *b, double *x)
{
    job work = {.chain = chain, .b = b};
    work.y = x;
    cordes_chain_each_block(chain, solve_block, &work);
}

CORDES_SIMD
static void correct_block(void *data, int block)
{
    const job *work = data;
    sweep(work->chain, block, work->b, work->y, work->t);
}

CORDES_SIMD
static void add_block(void *data, int block)
{
    const job *work = data;
    const int64_t end = cordes_chain_block_start(work->chain, block + 1);
    for (int64_t i = cordes_chain_block_start(work->chain, block); i < end; i++)
        work->y[i] += work->t[i];
}

void cordes_dilu_smooth(const cordes_chain *chain, const double *b, double *x,
                        double *t)
{
    job work = {.chain = chain, .b = b};
    work.y = x;
    work.t = t;
    cordes_chain_each_block(chain, correct_block, &work);
    cordes_chain_each_block(chain, add_block, &work);
}

CORDES_SIMD
static void residual_block(void *data, int block)
{
    const job *work = data;
    const cordes_chain copy = *work->chain, *chain = &copy;
    const double *b = work->b, *x = work->x;
    double *r = work->y;
    const int64_t end = cordes_chain_block_start(chain, block + 1);
    for (int64_t i = cordes_chain_block_start(chain, block); i < end; i++)
        r[i] = chain->fixed[i]
                   ? 0
                   : subtract_row(b ? right_side(chain, b, i) : 0, chain, i, x);
}

void cordes_chain_residual(const cordes_chain *chain, const double *b,
                           const double *x, double *r)
{
    job work = {.chain = chain, .b = b, .x = x};
    work.y = r;
    cordes_chain_each_block(chain, residual_block, &work);
}
