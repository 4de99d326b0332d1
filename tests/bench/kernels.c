/* The rates of the operator and the smoother, beside that of DGEMM. */
#include "../dg/spaces.h"

#include "linalg/dense.h"
#include "multigrid/patches.h"
#include "multigrid/shared_smoother.h"

typedef struct {
    int64_t order; /* of the dense matrices */
    const cordes_blocks *A;
    const cordes_smoother *smoother;
    double *x, *y;
} job;

/* The best rate of several runs, in GFlop/s. */
static double rate(const job *task, double multiplications)
{
    double least = INFINITY;
    for (int run = 0; run < 12; run++) {
        const int64_t n = task->order;
        const double start = cordes_seconds();
        if (task->smoother)
            cordes_smoother_sweep(task->smoother, true, 1, task->x, task->y);
        else if (task->A)
            cordes_blocks_apply(task->A, 1, task->x, NULL, task->y);
        else
            cordes_gemm("NN", n, n, n, 1, task->x, n, task->x, n, 0, task->y,
                        n);
        least = fmin(least, cordes_seconds() - start);
    }
    return 2e-9 * multiplications / least;
}

/* The multiplications of a sweep, without the first colour's skipped ones. */
static double sweep_work(const cordes_shared_smoother *s)
{
    const cordes_lists *batches = &s->batches.items;
    double sum = 0;
    for (int64_t k = 0; k < s->patches.count; k++) {
        const int64_t kind = s->kind[batches->item[k]];
        sum += (double)(s->inverse[kind].m * s->inverse[kind].m);
        if (k < batches->start[s->batches.colour_start[1]])
            continue;
        for (int64_t t = s->outer.start[kind]; t < s->outer.start[kind + 1];
             t++)
            sum += (double)(CORDES_MAX(s->outer.item[t], 0) * s->A->panel->m);
    }
    return sum;
}

static void measure(cordes_cell_type type, int64_t n, int p, double peak)
{
    uint64_t seed = 1;
    cordes_mesh *mesh = unit_box(type, n, n, n);
    cordes_space *space = random_space(mesh, p, p, true, &seed);
    cordes_dg_level *level;
    MUST(cordes_dg_level_create(ctx, space, &default_penalties, 0,
                                CORDES_FORM_A, &level));
    double *x = random_vector(2 * space->ndof, &seed);
    job task = {.A = level->base.A, .x = x, .y = x + space->ndof};
    const double block = pow(space->basis->size, 2);
    printf("  %-13s n=%-3d p=%d %14.0f%%", cordes_shapes[type].name, (int)n, p,
           100 *
               rate(&task,
                    block * (double)level->base.A->col.start[space->nelem]) /
               peak);
    for (int single_precision = 0; single_precision < 2; single_precision++) {
        cordes_lists patches;
        cordes_smoother smoother;
        MUST(cordes_vertex_patches(ctx, space, NULL, &patches));
        const cordes_smoother_spec spec = {level->base.A, &patches, NULL,
                                           space->place, single_precision};
        MUST(cordes_smoother_create(ctx, &spec, &smoother));
        MUST(!smoother.shared);
        task.smoother = &smoother;
        printf(" %14.0f%%",
               100 * rate(&task, sweep_work(smoother.shared)) / peak);
        cordes_smoother_clear(&smoother);
        cordes_lists_clear(&patches);
    }
    putchar('\n');
    cordes_dg_level_free(level);
    cordes_space_free(space);
    cordes_mesh_free(mesh);
    free(x);
}

int main(void)
{
    const int64_t n = 1200;
    uint64_t seed = 1;
    double *x = random_vector(2 * n * n, &seed);
    const double peak =
        rate(&(job){.order = n, .x = x, .y = x + n * n}, pow((double)n, 3));
    free(x);
    printf(
        "\nShares of DGEMM's %.1f GFlop/s; the aim is 50%%\n%39s %15s %15s\n",
        peak, "operator", "smoother", "in single");
    measure(CORDES_QUADRILATERAL, 256, 2, peak);
    measure(CORDES_QUADRILATERAL, 256, 3, peak);
    measure(CORDES_QUADRILATERAL, 128, 4, peak);
    measure(CORDES_TRIANGLE, 128, 4, peak);
    measure(CORDES_HEXAHEDRON, 16, 3, peak);
    return 0;
}
