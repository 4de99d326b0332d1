/* The error at a point has no expansion in h or p: it changes its sign with the
 * degree, and with the point's place in its cell.  So nothing is extrapolated,
 * and a difference at a probe counts for at least the root mean square of the
 * differences all over the domain, which cannot vanish by chance.
 *
 * The error of a value falls at least as fast as the estimate of the error in
 * H2, and by duality about as its square.  If it falls by the factor r from an
 * earlier space to the last, then what is left is their difference over r - 1.
 * The bound is a multiple of the largest of these over the last few spaces. For
 * r it takes the ratio of the estimates, to a power that rises from 1 to 2 with
 * the age of the space; but no more than the differences themselves show.
 *
 * While the estimate falls fast, a weak singularity may hide below it, whose
 * error the differences hardly show.  Then the bound is at least what the
 * indicators themselves imply. */
#include "driver/dg_bound.h"

#include <math.h>

enum { RECORDS_MIN = 4 };

static const double safety = 3;

/* The estimate must have fallen by this factor over the records. */
static const double least_gain = 2.5;

/* A space that brings next to nothing, as an odd degree does for an even
 * function, counts for this r. */
static const double least_ratio = 1.2;

static bool is_exact(const cordes_dg_record *record)
{
    return record->estimate <= record->floor;
}

bool cordes_dg_records_suffice(int n, const cordes_dg_record *const *record)
{
    return n >= RECORDS_MIN &&
           (is_exact(*record) ||
            record[n - 1]->estimate >= least_gain * record[0]->estimate);
}

static double mean_difference(const cordes_dg_record *a,
                              const cordes_dg_record *b, int64_t first,
                              int64_t n)
{
    double sum = 0;
    for (int64_t q = first; q < first + n; q++)
        sum += (a->value[q] - b->value[q]) * (a->value[q] - b->value[q]);
    return sqrt(sum / (double)n);
}

void cordes_dg_bound(int n, const cordes_dg_record *const *record,
                     int64_t nprobe, int64_t nsample, double *error)
{
    const cordes_dg_record *last = *record;
    const double change = mean_difference(last, record[1], nprobe, nsample);
    const double earlier =
        mean_difference(record[2], record[3], nprobe, nsample);
    const double decay = change <= last->noise + record[1]->noise
                             ? INFINITY
                             : sqrt(earlier / change);
    bool fast = false;
    for (int j = 1; j < RECORDS_MIN && !is_exact(last); j++)
        fast |= record[j]->estimate >=
                CORDES_DG_FAST_GAIN * record[j - 1]->estimate;
    for (int64_t p = 0; p < nprobe; p++)
        error[p] = fast ? last->local : 0;
    for (int j = 1; j < n; j++) {
        const cordes_dg_record *old = record[j];
        double gain = is_exact(last)
                          ? fmax(least_gain, old->estimate / last->floor)
                          : old->estimate / last->estimate;
        if (last->resolution > 0)
            gain = fmin(gain, last->resolution / old->resolution);
        const double r = fmin(pow(gain, fmin(0.5 + 0.5 * j, 2)), pow(decay, j));
        const double mean = mean_difference(last, old, nprobe, nsample);
        for (int64_t p = 0; p < nprobe; p++)
            error[p] =
                fmax(error[p],
                     safety * fmax(mean, fabs(last->value[p] - old->value[p])) /
                         (fmax(r, least_ratio) - 1));
    }
    for (int64_t p = 0; p < nprobe; p++)
        error[p] += last->noise + 1e-14 * fabs(last->value[p]);
}
