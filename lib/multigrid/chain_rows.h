/* Making the rows of a chain, block by block: what chain.c and galerkin.c
 * share. */
#ifndef CORDES_MULTIGRID_CHAIN_ROWS_H
#define CORDES_MULTIGRID_CHAIN_ROWS_H

#include "multigrid/chain.h"

/* The state of one block while its rows are made. */
typedef struct {
    int64_t first, end; /* its rows */
    int64_t next;       /* the start of the next row's links */
    int64_t distance, cyclic_distance;
} cordes_chain_cursor;

/* Set the order, and make room.  The contents are lost. */
int cordes_chain_reserve_rows(cordes_context *ctx, cordes_chain *chain,
                              int64_t n, bool finest);
int cordes_chain_reserve_links(cordes_context *ctx, cordes_chain *chain,
                               int64_t count);

/* Once all rows are summed, given each block's cursor: set what depends on
 * several rows. */
void cordes_chain_complete(cordes_chain *chain, const cordes_chain_cursor *at);

static inline cordes_chain_cursor cordes_chain_begin(const cordes_chain *chain,
                                                     int block, int64_t start)
{
    return (cordes_chain_cursor){
        .first = cordes_chain_block_start(chain, block),
        .end = cordes_chain_block_start(chain, block + 1),
        .next = start};
}

CORDES_INLINE void cordes_chain_move(cordes_link *link, float *tag, int from,
                                     int to)
{
    link[to] = link[from];
    if (tag)
        tag[to] = tag[from];
}

/* Make row i of the links in places 2 .. count from the cursor, which are in
 * any order.  Their tags, if any, move with them. */
CORDES_INLINE void cordes_chain_end_row(const cordes_chain *chain,
                                        cordes_chain_cursor *at, int64_t i,
                                        int count, float *tag)
{
    cordes_link *link = chain->link + at->next;
    link[0] = link[1] = (cordes_link){0, 0};
    int lower = 2, inner = 2, end = 2;
    for (int k = 2; k < count; k++) {
        const cordes_link next = link[k];
        const float next_tag = tag ? tag[k] : 0;
        const int64_t j = i + next.offset, d = llabs(j - i);
        if (d > at->cyclic_distance) {
            at->distance = CORDES_MAX(at->distance, d);
            at->cyclic_distance =
                CORDES_MAX(at->cyclic_distance, CORDES_MIN(d, chain->n - d));
        }
        int place;
        if (j < at->first || j >= at->end) {
            place = end++;
        } else if (d == 1) {
            place = j > i;
        } else {
            cordes_chain_move(link, tag, inner, end++);
            place = inner++;
            if (j < i) {
                cordes_chain_move(link, tag, lower, place);
                place = lower++;
            }
        }
        link[place] = next;
        if (tag)
            tag[place] = next_tag;
    }
    chain->row[i] = (cordes_chain_row){at->next, lower, inner, end, 0};
    at->next += end;
}

/* Set the sums of row i's weights. */
CORDES_INLINE void cordes_chain_sum_row(const cordes_chain *chain, int64_t i)
{
    cordes_chain_row *row = chain->row + i;
    const cordes_link *link = chain->link + row->start;
    double upper = link[1].weight, others = link[0].weight;
    for (int k = 2; k < row->count; k++) {
        if (k >= row->lower && k < row->inner)
            upper += link[k].weight;
        else
            others += link[k].weight;
    }
    row->upper = (float)upper;
    chain->total[i] = upper + others;
}

/* The link opposite to link k of row i, which is to an earlier row or to
 * another block; or NULL if there is none. */
CORDES_INLINE cordes_link *cordes_chain_reverse(const cordes_chain *chain,
                                                int64_t i, int k)
{
    const cordes_chain_row *row = chain->row + i;
    const int32_t offset = chain->link[row->start + k].offset;
    const cordes_chain_row *other = row + offset;
    cordes_link *link = chain->link + other->start;
    if (k == 0)
        return link[1].offset ? link + 1 : NULL;
    const int end = k < row->lower ? other->inner : other->count;
    for (int l = k < row->lower ? other->lower : other->inner; l < end; l++)
        if (link[l].offset == -offset)
            return link + l;
    return NULL;
}

#endif
