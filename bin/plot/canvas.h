/* A page in memory, measured in points from its top left corner. */
#ifndef CORDES_PLOT_CANVAS_H
#define CORDES_PLOT_CANVAS_H

#include "base/buffer.h"

#include <cairo.h>

typedef enum { CANVAS_PNG, CANVAS_SVG, CANVAS_PDF } canvas_format;

/* It must not move while it is open.  Failures come to light when it closes. */
typedef struct {
    cordes_context *ctx;
    canvas_format format;
    int dpi;
    cairo_t *cr;
    cordes_buffer bytes; /* the file */
    cordes_buffer text;  /* the SVG elements that hold its text */
    char missing[64];    /* the first of the characters that the font lacks */
} canvas;

/* A white page.  `title` names the document, and may be NULL. */
void canvas_open(cordes_context *ctx, canvas_format format,
                 const double size[2], int dpi, const char *title,
                 canvas *page);

/* Write the page, unless path is NULL or something failed, and release it. */
int canvas_close(canvas *page, const char *path);

/* The nearest length that is a whole number of pixels. */
double canvas_snap(const canvas *page, double length);

double canvas_text_width(const canvas *page, double size, const char *text);

typedef enum {
    TEXT_LEFT,
    TEXT_CENTRE,
    TEXT_RIGHT,
    TEXT_UPWARD /* centred, and turned to read from the bottom up */
} text_anchor;

/* Black text whose digits have their middle at the height of (x, y). */
void canvas_text(canvas *page, double x, double y, double size,
                 text_anchor anchor, const char *text);

#endif
