/* The smoother stays multiplicative across ranks, and so the cycle stays
 * positive definite: only the order of the patches changes.
 *
 * A patch belongs to the lowest rank that owns one of its elements.  It is
 * inner if it writes only that rank's elements, and reads none of a lower
 * rank's; no two inner patches of different ranks interact.  The others go in
 * rounds, chosen as Luby's independent sets with one priority for each rank.
 * After a round, each new value goes straight to every rank that has a copy. */
#include "multigrid/interface.h"

#include "base/intern.h"

/* A patch's round, before it has one. */
enum { FOREIGN = -2, WAITING, INNER };

struct cordes_interface {
    const cordes_level *level;
    int64_t count, capacity;
    cordes_scatter **news; /* after each round from 1 on */
};

/* Whether the patch is another rank's, inner, or left for a round. */
static int64_t first_state(const cordes_level *level,
                           const cordes_lists *patches, int64_t patch)
{
    const cordes_halo *halo = level->space->local_mesh->halo;
    const cordes_lists *col = &level->A->col;
    bool any = false, inner = true;
    for (int64_t k = patches->start[patch]; k < patches->start[patch + 1];
         k++) {
        const int64_t row = patches->item[k];
        if (cordes_halo_index(halo, row) < halo->first)
            return FOREIGN;
        any |= row < halo->nown;
        inner &= row < halo->nown;
        for (int64_t j = col->start[row]; j < col->start[row + 1]; j++)
            inner &= cordes_halo_index(halo, col->item[j]) >= halo->first;
    }
    return !any ? FOREIGN : inner ? INNER : WAITING;
}

static void keep_own(const cordes_level *level, cordes_lists *patches,
                     int64_t *round)
{
    int64_t count = 0, used = 0;
    for (int64_t i = 0; i < patches->count; i++)
        round[i] = first_state(level, patches, i);
    for (int64_t i = 0, k = 0; i < patches->count; i++) {
        const int64_t end = patches->start[i + 1];
        while (round[i] != FOREIGN && k < end)
            patches->item[used++] = patches->item[k++];
        k = end;
        if (round[i] != FOREIGN) {
            round[count++] = round[i];
            patches->start[count] = used;
        }
    }
    patches->count = count;
}

/* Each waiting patch claims what it reads, and is chosen if no rank of higher
 * priority claims what it writes.  `claim` starts as zeros. */
static int choose(cordes_context *ctx, const cordes_level *level,
                  const cordes_lists *patches, int64_t now, int64_t *claim,
                  int64_t *round)
{
    const cordes_halo *halo = level->space->local_mesh->halo;
    const cordes_lists *col = &level->A->col;
    const uint64_t rank = (uint64_t)halo->comm->rank;
    const int64_t priority =
        (int64_t)(cordes_hash(cordes_hash(1, rank), 0) >> 33 << 31 | rank) + 1;
    for (int64_t i = 0; i < patches->count; i++)
        for (int64_t k = patches->start[i];
             round[i] == WAITING && k < patches->start[i + 1]; k++)
            for (int64_t j = col->start[patches->item[k]];
                 j < col->start[patches->item[k] + 1]; j++)
                claim[col->item[j]] = priority;
    const int status =
        cordes_halo_reduce(ctx, halo, CORDES_MAX_INTEGERS, claim);
    for (int64_t i = 0; i < patches->count; i++) {
        bool clear = round[i] == WAITING;
        for (int64_t k = patches->start[i]; clear && k < patches->start[i + 1];
             k++)
            clear = claim[patches->item[k]] == priority;
        round[i] = clear ? now : round[i];
    }
    return status;
}

/* Tie every copy of what a round writes to the writer's copy.  The spread array
 * is that of the ranks' vectors with their ghosts.  `from` starts as zeros. */
static int link_news(cordes_context *ctx, const cordes_space *space,
                     const cordes_lists *patches, const int64_t *round,
                     int64_t now, int64_t *from, cordes_scatter **news)
{
    int status;
    const cordes_comm *comm = cordes_space_comm(space);

    const int64_t *offset = space->offset;
    int64_t first, total, n = 0, *slot = NULL;
    CORDES_TRY(cordes_comm_offset(ctx, comm, space->ndof, &first, &total));
    for (int64_t i = 0; i < patches->count; i++)
        for (int64_t k = patches->start[i];
             round[i] == now && k < patches->start[i + 1]; k++)
            from[patches->item[k]] = 1 + first + offset[patches->item[k]];
    CORDES_TRY(cordes_halo_reduce(ctx, space->local_mesh->halo,
                                  CORDES_MAX_INTEGERS, from));
    for (int64_t e = 0; e < space->nelem; e++) {
        from[e] = from[e] == 1 + first + offset[e] ? 0 : from[e];
        n += from[e] ? offset[e + 1] - offset[e] : 0;
    }
    slot = CORDES_NEW(ctx, int64_t, 2 * n);
    CORDES_NEED(slot);
    for (int64_t e = 0, k = 0; e < space->nelem; e++)
        for (int64_t i = offset[e]; from[e] && i < offset[e + 1]; i++, k++) {
            slot[k] = i;
            slot[n + k] = from[e] - 1 + i - offset[e];
        }
    status = comm->scatter_create(ctx, space->ndof, n, slot, slot + n, news);
done:
    free(slot);
    return status;
}

static int add_round(cordes_context *ctx, const cordes_lists *patches,
                     int64_t *round, cordes_interface *interface)
{
    int status;
    const cordes_space *space = interface->level->space;
    const int64_t now = interface->count + 1;
    int64_t *work = CORDES_ZEROS(ctx, int64_t, 2 * space->nelem);
    CORDES_NEED(work);
    CORDES_TRY(cordes_reserve(ctx, &interface->news, &interface->capacity, now,
                              sizeof(cordes_scatter *)));
    CORDES_TRY(choose(ctx, interface->level, patches, now, work, round));
    CORDES_TRY(link_news(ctx, space, patches, round, now, work + space->nelem,
                         &interface->news[now - 1]));
    interface->count = now;
done:
    free(work);
    return status;
}

int cordes_interface_create(cordes_context *ctx, const cordes_level *level,
                            cordes_lists *patches, int64_t **round,
                            cordes_interface **result)
{
    int status;
    cordes_interface *interface = CORDES_ZEROS(ctx, cordes_interface, 1);
    *round = CORDES_NEW(ctx, int64_t, patches->count);
    *result = NULL;
    CORDES_NEED(*round && interface);
    interface->level = level;
    keep_own(level, patches, *round);
    for (;;) {
        bool waiting = false;
        for (int64_t i = 0; i < patches->count; i++)
            waiting |= (*round)[i] == WAITING;
        CORDES_TRY(
            cordes_comm_any(ctx, cordes_space_comm(level->space), &waiting));
        if (!waiting)
            break;
        CORDES_TRY(add_round(ctx, patches, *round, interface));
    }
    *result = interface;
    interface = NULL;
done:
    cordes_interface_free(interface);
    return status;
}

void cordes_interface_free(cordes_interface *interface)
{
    if (!interface)
        return;
    for (int64_t k = 0; k < interface->count; k++)
        cordes_space_comm(interface->level->space)
            ->scatter_free(interface->news[k]);
    free(interface->news);
    free(interface);
}

int cordes_interface_sweep(cordes_context *ctx,
                           const cordes_interface *interface,
                           const cordes_smoother *smoother, bool forward,
                           int sweeps, const double *b, double *x)
{
    if (!interface)
        return CORDES_OK;
    const cordes_halo *halo = interface->level->space->halo;
    const int64_t count = interface->count;
    int status = cordes_halo_update(ctx, halo, x);
    for (int64_t step = 0; !status && step < sweeps * count; step++) {
        const int64_t k = forward ? step % count : count - 1 - step % count;
        cordes_smoother_improve(smoother, k + 1, forward, b, x);
        status = halo->comm->scatter_forward(ctx, interface->news[k], x, x);
    }
    return status;
}
