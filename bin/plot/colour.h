/* Colour maps: paths through Oklab, where distance is as it is perceived. */
#ifndef CORDES_PLOT_COLOUR_H
#define CORDES_PLOT_COLOUR_H

#include <stdint.h>

/* sRGB, from 0 to 1. */
typedef struct {
    double r, g, b;
} colour;

typedef enum {
    COLOUR_SEQUENTIAL, /* violet to yellow, with lightness rising evenly */
    COLOUR_DIVERGING,  /* blue to red, through white */
    COLOUR_CYCLIC      /* once round the hues */
} colour_map;

/* The colour at s, from 0 to 1. */
colour colour_at(colour_map map, double s);

/* Colour k >= 0 of a series in which near numbers are easy to tell apart. */
colour colour_category(int64_t k);

/* The same for lines, which must be dark enough to show on white. */
colour colour_line(int k);

#endif
