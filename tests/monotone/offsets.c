/* Diffusions split over integer offsets, held against the sums themselves. */
#include "../check.h"

#include "scheme/monotone/offsets.h"

enum { DIM = CORDES_DIM_MAX, DRAWS = 100 };

static uint64_t seed = 1;

/* a = S (G G' + ridge I) S, for a random G of this rank, and a diagonal S whose
 * entries span so many decades.  A sparse G is mostly zeros and ones. */
static void draw(int dim, int rank, double ridge, double decades, bool sparse,
                 double *a)
{
    double G[DIM][DIM], S[DIM];
    for (int i = 0; i < dim; i++) {
        S[i] = pow(10, check_uniform(&seed, 0, decades));
        for (int k = 0; k < rank; k++) {
            G[i][k] = check_uniform(&seed, -1, 1);
            G[i][k] = sparse ? round(G[i][k]) : G[i][k];
        }
    }
    for (int i = 0; i < dim; i++) {
        for (int j = 0; j <= i; j++) {
            double sum = i == j ? ridge : 0;
            for (int k = 0; k < rank; k++)
                sum += G[i][k] * G[j][k];
            a[i * dim + j] = a[j * dim + i] = S[i] * sum * S[j];
        }
    }
}

/* The worst over many splittings. */
typedef struct {
    bool invalid;  /* a weight is not positive, or an offset is out of bounds */
    double error;  /* in the identity, with the defect allowed for */
    double defect; /* as reported */
    double added;  /* to a diagonal entry, relative to the trace */
} record;

static void split(int dim, const double *a, int reach, record *worst)
{
    cordes_offsets offsets;
    cordes_offsets_split(dim, a, reach, &offsets);
    double sum[DIM][DIM] = {{0}}, trace = 0, defect = 0;
    worst->invalid |= offsets.count > dim * (dim + 1) / 2;
    for (int k = 0; k < offsets.count; k++) {
        const int *e = offsets.e[k];
        worst->invalid |= !(offsets.weight[k] > 0);
        for (int i = 0; i < dim; i++) {
            worst->invalid |= abs(e[i]) > (a[i * dim + i] > 0 ? reach : 0);
            for (int j = 0; j < dim; j++)
                sum[i][j] += offsets.weight[k] * e[i] * e[j];
        }
    }
    for (int i = 0; i < dim; i++)
        trace += a[i * dim + i];
    for (int i = 0; i < dim; i++) {
        const double diagonal = a[i * dim + i], added = sum[i][i] - diagonal;
        if (diagonal == 0)
            continue;
        defect = fmax(defect, added / diagonal);
        worst->added = fmax(worst->added, added / trace);
        check_track(&worst->error, fmin(added, 0) / trace, 0);
        for (int j = 0; j < i; j++)
            check_track(&worst->error, sum[i][j] / trace,
                        a[i * dim + j] / trace);
    }
    worst->invalid |= !(fabs(offsets.defect - defect) <= 1e-5 * (1 + defect));
    worst->defect = fmax(worst->defect, offsets.defect);
}

static record split_many(int dim, int rank, double ridge, double decades,
                         bool sparse, int reach)
{
    record worst = {0};
    seed = 1;
    for (int k = 0; k < DRAWS; k++) {
        double a[DIM * DIM];
        draw(dim, rank, ridge, decades, sparse, a);
        split(dim, a, reach, &worst);
    }
    return worst;
}

static void test_random(int dim)
{
    record worst = split_many(dim, dim, 0.1, 0.5, false, 16);
    check(!worst.invalid && worst.error < 1e-11 && worst.defect == 0,
          "%d states: definite matrices are split exactly, to %.1e", dim,
          worst.error);

    bool valid = true;
    double error = 0;
    for (int rank = 1; rank <= dim; rank++) {
        for (int kind = 0; kind < 12; kind++) {
            static const int reach[] = {1, 2, 7};
            worst = split_many(dim, rank, 0, kind & 1 ? 4 : 0, kind & 2,
                               reach[kind / 4]);
            valid = valid && !worst.invalid;
            check_track(&error, worst.error, 0);
        }
    }
    check(valid && error < 1e-8,
          "%d states: singular and ill-scaled ones only gain on the diagonal, "
          "to %.1e",
          dim, error);

    if (dim == 1)
        return;
    double added[3];
    for (int k = 0; k < 3; k++)
        added[k] =
            split_many(dim, (dim + 1) / 2, 0, 0, false, 1 << 2 * k).added;
    check(added[1] < added[0] / 3 && added[2] < added[1] / 3,
          "%d states: the reaches 1, 4 and 16 add %.1e, %.1e and %.1e", dim,
          added[0], added[1], added[2]);
}

static void test_known(void)
{
    cordes_offsets offsets;
    const double line[] = {9, 0, -6, 0, 0, 0, -6, 0, 4};
    cordes_offsets_split(3, line, 3, &offsets);
    check(offsets.count == 1 && offsets.e[0][0] == 3 && offsets.e[0][1] == 0 &&
              offsets.e[0][2] == -2 && offsets.weight[0] == 1 &&
              offsets.defect == 0,
          "noise along (3, 0, -2) takes that one offset");

    /* Within one cell, the best is 2 (1, 1) (1, 1)' + 2 (1, 0) (1, 0)'. */
    const double steep[] = {4, 2, 2, 1};
    cordes_offsets_split(2, steep, 1, &offsets);
    check_near(offsets.defect, 1, 1e-14, "the defect along (2, 1), at reach 1");

    const double zero[4] = {0};
    cordes_offsets_split(2, zero, 1, &offsets);
    check(offsets.count == 0 && offsets.defect == 0, "no noise, no offsets");

    /* Equal correlations are as degenerate as a linear program can be. */
    record worst = {0};
    for (int dim = 2; dim <= DIM; dim++) {
        for (int tenths = -1; tenths <= 10; tenths++) {
            double a[DIM * DIM];
            for (int k = 0; k < dim * dim; k++)
                a[k] = k % (dim + 1) ? tenths / 10.0 : 1;
            split(dim, a, 1, &worst);
        }
    }
    check(!worst.invalid && worst.error < 1e-13 && worst.defect < 1e-13,
          "equal correlations need only the nearest nodes");
}

int main(void)
{
    test_known();
    for (int dim = 1; dim <= DIM; dim++)
        test_random(dim);
    return check_done();
}
