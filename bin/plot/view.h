/* A rectangle or a segment of the state space, in one regime and at one time,
 * and the pixels that sample it. */
#ifndef CORDES_PLOT_VIEW_H
#define CORDES_PLOT_VIEW_H

#include "colour.h"
#include "contour.h"
#include "driver/evaluate.h"
#include "mesh/slice.h"
#include "process/paths.h"
#include "scale.h"

enum { VIEW_TEXT = 256 };

/* What tells a curve from the others in its panel. */
typedef struct {
    colour ink;
    int dash; /* 0 for a solid line */
} pen;

/* Mass that a side of the box holds. */
typedef struct {
    int axis;         /* that ends at the side */
    double x, mass;   /* x is the side's place along it */
    double extent[2]; /* of the mass along a map's other axis */
    char text[VIEW_TEXT / 2];
} point_mass;

/* Made by section_views. */
typedef struct {
    int naxis;        /* 1 for curves, 2 for colour maps */
    int state[2];     /* along the lower and the left axis */
    scale axis[2];    /* their ranges */
    double end[2][2]; /* the states' own ranges, */
    bool open[2][2];  /* which may be open or infinite */
    double period[2]; /* theirs, or 0 */
    int dim, nstate;  /* the continuous states; all, with the regimes */
    cordes_point at;  /* the other states, and the start along the axes */
    double t;         /* NaN if the solution is stationary */
    bool has_start;   /* `at` is the start */

    /* Its mesh is NULL unless the view is a plane through one. */
    cordes_slice slice;

    char note[VIEW_TEXT]; /* for captions, such as "z = 0.5, t = 0" */
    char name[VIEW_TEXT]; /* of a curve, in the legend */
    pen pen;

    /* A density has a time of its own, and is integrated over the states that
     * are neither on an axis nor fixed by the user: a bit for each. */
    unsigned summed;
    char law_note[VIEW_TEXT];
    int npoint_mass;
    point_mass point_mass[4];

    const cordes_path_set *paths; /* to draw, or NULL; borrowed */

    double size[2]; /* in points: a whole number of pixels */
    int pixels[2];  /* across and down; a curve has one row */

    /* Filled by view_rasterise.  The sites are those centres of pixels that are
     * in the domain.  A curve's go from end to end, and then to the start. */
    int64_t nsite;
    int64_t *site;   /* by rows from the top: each pixel's site, or -1 */
    int64_t *pixel;  /* each site's */
    int64_t *cell;   /* each site's, if the slice has a mesh */
    int64_t start;   /* a curve's site at the start, or -1 */
    contour outline; /* of a domain that has no mesh */

    /* Filled by view_mark_stopping. */
    bool *stop;       /* for each pixel; NULL if none stops */
    contour stopping; /* the region of those pixels */
} view;

/* Set the size, with the longer side `inches` long.  With `to_scale` the axes
 * have one scale, unless that would make a side less than a quarter of the
 * other. */
int view_frame(cordes_context *ctx, view *v, bool to_scale, double inches,
               int dpi);

/* A cell's polygon, in points from the top left corner; returns the number of
 * its corners, or 0 if it is out of sight. */
int view_polygon(const view *v, int64_t cell,
                 double corner[CORDES_SLICE_MAX][2]);

/* The same for a face's segment. */
bool view_segment(const view *v, int64_t face, double end[2][2]);

int view_rasterise(cordes_context *ctx, const cordes_solution *solution,
                   view *v);

cordes_point view_point(const view *v, int64_t site);

/* The solution at *n sites from `first` on, as many as suit it at once. */
int view_sample(cordes_context *ctx, const cordes_solution *solution,
                const view *v, int64_t first, int wanted, int64_t *n,
                cordes_sample *sample);

/* stop[] has an entry for each site, which is positive where one stops. */
int view_mark_stopping(cordes_context *ctx, const double *stop, view *v);
void view_clear(view *v);

#endif
