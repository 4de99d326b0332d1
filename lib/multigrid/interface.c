/* The smoother stays multiplicative across ranks, and so the cycle stays
 * positive definite: only the order of the patches changes.
 *
 * Every element has a precedence, and those of two ranks always differ.  A
 * patch belongs to the rank of its foremost element.  It is interior if it
 * writes only that rank's elements, and none that precedes a neighbour on
 * another rank; no two interior patches of different ranks interact.  The other
 * patches are relaxed in rounds, which are independent sets chosen by Luby's
 * algorithm with one priority for each rank.  After a round, each new value is
 * scattered directly from the rank that wrote it to every rank that has a
 * copy. */
#include "multigrid/interface.h"

#include "base/intern.h"

/* The states of a patch before it is given a round.  INTERIOR is round 0. */
enum { OTHER_RANK = -2, WAITING, INTERIOR };

struct cordes_interface {
    const cordes_level *level;
    int64_t count, capacity; /* count: the rounds after round 0 */
    /* count: the scatter that follows each round, from round 1 on. */
    cordes_scatter **ghost_update;
};

/* For each owned element, the highest rank that shares a patch with it. */
static void find_partners(const cordes_lists *patches, const int64_t *rank,
                          int64_t nown, int64_t *partner)
{
    for (int64_t i = 0; i < patches->count; i++) {
        int64_t highest = 0;
        for (int64_t k = patches->start[i]; k < patches->start[i + 1]; k++)
            highest = CORDES_MAX(highest, rank[patches->item[k]]);
        for (int64_t k = patches->start[i]; k < patches->start[i + 1]; k++)
            if (patches->item[k] < nown)
                partner[patches->item[k]] =
                    CORDES_MAX(partner[patches->item[k]], highest);
    }
}

/* The lower number precedes.  That is the rank, but each rank gives way along
 * half of its interface with each higher one.  So the two share its patches,
 * and can relax all but those at the seam in one round. */
static int set_precedence(cordes_context *ctx, const cordes_space *space,
                          const cordes_lists *patches, int64_t *precedence)
{
    int status;
    const cordes_halo *halo = space->local_mesh->halo;
    const int64_t n = space->nelem, rank = halo->comm->rank,
                  nrank = halo->comm->size;
    int64_t *partner = CORDES_ZEROS(ctx, int64_t, 2 * n + nrank);
    CORDES_NEED(partner);
    int64_t *element = partner + n, *left = element + n;
    for (int64_t e = 0; e < n; e++) {
        precedence[e] = rank;
        element[space->place[e]] = e;
    }
    CORDES_TRY(cordes_halo_update(ctx, halo, precedence));
    find_partners(patches, precedence, halo->nown, partner);
    for (int64_t e = 0; e < n; e++)
        left[partner[e]]++;
    for (const int64_t *e = element; e < element + n; e++)
        if (partner[*e] > rank && (left[partner[*e]] -= 2) >= 0)
            precedence[*e] += nrank;
    status = cordes_halo_update(ctx, halo, precedence);
done:
    free(partner);
    return status;
}

/* Whether the patch is another rank's, interior, or waiting for a round. */
static int64_t initial_state(const cordes_level *level,
                             const int64_t *precedence,
                             const cordes_lists *patches, int64_t patch)
{
    const int64_t nown = level->space->nown;
    const cordes_lists *col = &level->A->col;
    int64_t foremost = patches->item[patches->start[patch]];
    bool interior = true;
    for (int64_t k = patches->start[patch]; k < patches->start[patch + 1];
         k++) {
        const int64_t row = patches->item[k];
        foremost = precedence[row] < precedence[foremost] ? row : foremost;
        interior &= row < nown;
        for (int64_t j = col->start[row]; j < col->start[row + 1]; j++)
            interior &= col->item[j] < nown ||
                        precedence[col->item[j]] < precedence[row];
    }
    return foremost >= nown ? OTHER_RANK : interior ? INTERIOR : WAITING;
}

static int keep_owned_patches(cordes_context *ctx, const cordes_level *level,
                              cordes_lists *patches, int64_t *round)
{
    int status;
    int64_t *precedence = CORDES_NEW(ctx, int64_t, level->space->nelem);
    bool *owned = CORDES_NEW(ctx, bool, patches->count);
    CORDES_NEED(precedence && owned);
    CORDES_TRY(set_precedence(ctx, level->space, patches, precedence));
    for (int64_t i = 0, count = 0; i < patches->count; i++) {
        round[count] = initial_state(level, precedence, patches, i);
        owned[i] = round[count] != OTHER_RANK;
        count += owned[i];
    }
    cordes_lists_select(patches, owned);
done:
    free(precedence);
    free(owned);
    return status;
}

/* One step of Luby's algorithm.  Each waiting patch claims the elements that it
 * reads, and joins the current round if no rank of higher priority claims one
 * that it writes.  `claim` must be zero on entry. */
static int choose_round(cordes_context *ctx, const cordes_level *level,
                        const cordes_lists *patches, int64_t current,
                        int64_t *claim, int64_t *round)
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
        round[i] = clear ? current : round[i];
    }
    return status;
}

/* Create the scatter that sends each value written in the current round from
 * the writer to all other copies.  Its distributed array is the concatenation
 * of the ranks' ghosted vectors.  `from` is workspace, and must be zero on
 * entry. */
static int create_ghost_update(cordes_context *ctx, const cordes_space *space,
                               const cordes_lists *patches,
                               const int64_t *round, int64_t current,
                               int64_t *from, cordes_scatter **ghost_update)
{
    int status;
    const cordes_comm *comm = cordes_space_comm(space);

    const int64_t *offset = space->offset;
    int64_t first, total, n = 0, *slot = NULL;
    CORDES_TRY(cordes_comm_offset(ctx, comm, space->ndof, &first, &total));
    for (int64_t i = 0; i < patches->count; i++)
        for (int64_t k = patches->start[i];
             round[i] == current && k < patches->start[i + 1]; k++)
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
    status =
        comm->scatter_create(ctx, space->ndof, n, slot, slot + n, ghost_update);
done:
    free(slot);
    return status;
}

static int add_round(cordes_context *ctx, const cordes_lists *patches,
                     int64_t *round, cordes_interface *interface)
{
    int status;
    const cordes_space *space = interface->level->space;
    const int64_t current = interface->count + 1;
    int64_t *work = CORDES_ZEROS(ctx, int64_t, 2 * space->nelem);
    CORDES_NEED(work);
    CORDES_TRY(cordes_reserve(ctx, &interface->ghost_update,
                              &interface->capacity, current,
                              sizeof(cordes_scatter *)));
    CORDES_TRY(
        choose_round(ctx, interface->level, patches, current, work, round));
    CORDES_TRY(create_ghost_update(ctx, space, patches, round, current,
                                   work + space->nelem,
                                   &interface->ghost_update[current - 1]));
    interface->count = current;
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
    CORDES_TRY(keep_owned_patches(ctx, level, patches, *round));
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
            ->scatter_free(interface->ghost_update[k]);
    free(interface->ghost_update);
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
        status =
            halo->comm->scatter_forward(ctx, interface->ghost_update[k], x, x);
    }
    return status;
}
