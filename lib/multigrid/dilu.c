/* The diagonal incomplete LU factorisation of a chain, block by block.
 *
 * If a block is D - L - U, then M = (E - L) E^-1 (E - U) with a diagonal E, so
 * only the pivots are stored, and a change of D costs one sweep.  They are
 *
 *     E_i = D_i - sum_{j < i} L_ij ((1 - c) U_ji + c sum_k U_jk) / E_j.
 *
 * With c = 0, M has the diagonal of the block (Pommerell's DILU, which is
 * ILU(0) for a stencil with no triangles) and is a good smoother.  With c = 1
 * it has the row sums (Gustafsson's modified ILU), and is the better
 * preconditioner when there is no coarse level.
 *
 * The sweeps keep the newest unknown in a register, so that one multiplication
 * and addition is all that a row must wait for. */
#include "multigrid/chain.h"

/* In the body of a loop that is too short to gain from SIMD instructions. */
#ifdef __GNUC__
#define KEEP_SCALAR() __asm__("")
#else
#define KEEP_SCALAR() (void)0
#endif

typedef struct {
    const cordes_chain *chain;
    const double *b, *x;
    double *y, *t;
    double compensation;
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

/* t_j is c sum_k U_jk / E_j, over the k that are not fixed. */
CORDES_SIMD
static void factorise_block(void *data, int block)
{
    const job *work = data;
    const cordes_chain *chain = work->chain;
    const int64_t end = cordes_chain_block_start(chain, block + 1);
    const double c = work->compensation;
    double *inverse = chain->inverse, *t = work->t;
    double last = 0, last_upper = 0;
    for (int64_t i = cordes_chain_block_start(chain, block); i < end; i++) {
        if (chain->fixed[i]) {
            inverse[i] = t[i] = last = 0;
            continue;
        }
        const cordes_chain_row row = chain->row[i];
        const cordes_link *link = chain->link + row.start;
        const float *back = chain->back + row.start;
        const double diagonal = chain->total[i] + chain->excess[i];
        double pivot = diagonal, upper = 0;
        for (int k = 2; k < row.lower; k++) {
            const int64_t j = i + link[k].offset;
            pivot -= link[k].weight * ((1 - c) * back[k] * inverse[j] + t[j]);
            KEEP_SCALAR();
        }
        pivot -= link[0].weight * ((1 - c) * back[0] + last_upper) * last;
        if (c > 0) {
            upper = chain->fixed[i + link[1].offset] ? 0 : link[1].weight;
            for (int k = row.lower; k < row.inner; k++)
                if (!chain->fixed[i + link[k].offset])
                    upper += link[k].weight;
        }
        /* The last row of a class that the chain cannot leave. */
        if (!(pivot > 1e-14 * diagonal + 1e-150))
            pivot = diagonal > 1e-150 ? diagonal : 1;
        inverse[i] = last = 1 / pivot;
        last_upper = c * upper;
        t[i] = last_upper * last;
    }
}

void cordes_dilu_factorise(const cordes_chain *chain, double compensation,
                           double *t)
{
    job work = {.chain = chain, .compensation = compensation};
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
