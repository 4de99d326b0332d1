/* A range of numbers along an axis or a colour bar, and its ticks. */
#ifndef CORDES_PLOT_SCALE_H
#define CORDES_PLOT_SCALE_H

enum { SCALE_TICKS = 24, SCALE_LABEL = 64 };

typedef enum {
    SCALE_LINEAR,
    SCALE_LOG,
    SCALE_ANGLE /* linear, with ticks at multiples of pi/4 or pi/2 */
} scale_kind;

typedef struct {
    scale_kind kind;
    double low, high; /* low < high */
    int ntick;
    double tick[SCALE_TICKS];
    char label[SCALE_TICKS][SCALE_LABEL];
} scale;

/* Where x lies: 0 at low, 1 at high. */
double scale_place(const scale *s, double x);

/* What lies so many of some parts of the way from low to high. */
double scale_value(const scale *s, double count, double parts);

/* Choose round ticks, at most about `most` steps apart from end to end. */
void scale_choose_ticks(scale *s, int most);

/* Add a tick labelled with so many significant digits. */
void scale_add_tick(scale *s, double x, int digits);

/* Add a tick at a place from 0 to 1, for -inf in the lower half and inf in the
 * upper. */
void scale_add_infinity(scale *s, double place);

/* The label of -inf (end 0) or of inf. */
const char *scale_infinity(int end);

#endif
