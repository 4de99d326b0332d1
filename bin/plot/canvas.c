/* Cairo's three kinds of surface.  Cairo turns the text of an SVG file into
 * outlines, so here it is written apart, and can be searched and edited. */
#include "canvas.h"

#include "format/xml.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define FONT "DejaVu Sans"

static cairo_status_t append(void *data, const unsigned char *bytes,
                             unsigned int size)
{
    canvas *page = data;
    return cordes_buffer_append(page->ctx, &page->bytes, bytes, size)
               ? CAIRO_STATUS_NO_MEMORY
               : CAIRO_STATUS_SUCCESS;
}

static cairo_surface_t *create_surface(canvas *page, const double size[2],
                                       const char *title)
{
    const double zoom = page->dpi / 72.0;
    cairo_surface_t *surface;
    if (page->format == CANVAS_SVG)
        return cairo_svg_surface_create_for_stream(append, page, size[0],
                                                   size[1]);
    if (page->format == CANVAS_PDF) {
        surface =
            cairo_pdf_surface_create_for_stream(append, page, size[0], size[1]);
        if (title)
            cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_TITLE,
                                           title);
        return surface;
    }
    surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24,
                                         (int)fmin(ceil(size[0] * zoom), 1e9),
                                         (int)fmin(ceil(size[1] * zoom), 1e9));
    cairo_surface_set_device_scale(surface, zoom, zoom);
    return surface;
}

void canvas_open(cordes_context *ctx, canvas_format format,
                 const double size[2], int dpi, const char *title, canvas *page)
{
    *page = (canvas){.ctx = ctx, .format = format, .dpi = dpi};
    cairo_surface_t *surface = create_surface(page, size, title);
    cairo_t *cr = page->cr = cairo_create(surface);
    cairo_surface_destroy(surface);
    cairo_set_source_rgb(cr, 1, 1, 1);
    cairo_paint(cr);
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);

    /* Unhinted text has the same width in every format. */
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_set_font_options(cr, options);
    cairo_font_options_destroy(options);
    cairo_select_font_face(cr, FONT, CAIRO_FONT_SLANT_NORMAL,
                           CAIRO_FONT_WEIGHT_NORMAL);
}

/* Put the text before the file's last tag, which is </svg>. */
static void finish_svg(canvas *page)
{
    const char *last = page->bytes.data ? strrchr(page->bytes.data, '<') : NULL;
    if (!last || !page->text.data)
        return;
    page->bytes.size = last - page->bytes.data;
    cordes_buffer_printf(page->ctx, &page->bytes,
                         "<g font-family=\"" FONT ", Verdana, sans-serif\">\n"
                         "%s</g>\n</svg>\n",
                         page->text.data);
}

int canvas_close(canvas *page, const char *path)
{
    cordes_context *ctx = page->ctx;
    cairo_surface_t *surface = cairo_get_target(page->cr);
    cairo_status_t fault = cairo_status(page->cr);
    if (!fault && path && page->format == CANVAS_PNG)
        fault = cairo_surface_write_to_png_stream(surface, append, page);
    cairo_surface_finish(surface);
    if (!fault)
        fault = cairo_surface_status(surface);
    cairo_destroy(page->cr);
    if (fault)
        cordes_record(ctx, CORDES_ERROR_IO, "cannot draw the picture: %s",
                      cairo_status_to_string(fault));
    if (page->format == CANVAS_SVG && !ctx->status)
        finish_svg(page);
    if (*page->missing)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "the font has no glyph for%s; an SVG file leaves the choice "
                   "of font to its viewer",
                   page->missing);
    if (path && !ctx->status)
        cordes_file_write(ctx, path, &page->bytes);
    cordes_buffer_clear(&page->bytes);
    cordes_buffer_clear(&page->text);
    return ctx->status;
}

double canvas_snap(const canvas *page, double length)
{
    return round(length * page->dpi / 72) * 72 / page->dpi;
}

double canvas_text_width(const canvas *page, double size, const char *text)
{
    cairo_text_extents_t extents;
    cairo_set_font_size(page->cr, size);
    cairo_text_extents(page->cr, text, &extents);
    return extents.x_advance;
}

/* Glyph 0 is the box that stands for a missing one. */
static void note_missing(canvas *page, const char *text)
{
    cairo_scaled_font_t *font = cairo_get_scaled_font(page->cr);
    for (int length; *text; text += length) {
        cairo_glyph_t *glyph = NULL;
        int count = 0;
        char word[8];
        for (length = 1; length < 4 && (text[length] & 0xc0) == 0x80;)
            length++;
        snprintf(word, sizeof word, " %.*s", length, text);
        const size_t used = strlen(page->missing);
        if (!cairo_scaled_font_text_to_glyphs(font, 0, 0, text, length, &glyph,
                                              &count, NULL, NULL, NULL) &&
            count > 0 && glyph->index == 0 && !strstr(page->missing, word) &&
            used + sizeof word < sizeof page->missing)
            memcpy(page->missing + used, word, strlen(word) + 1);
        cairo_glyph_free(glyph);
    }
}

void canvas_text(canvas *page, double x, double y, double size,
                 text_anchor anchor, const char *text)
{
    static const char *const word[] = {"start", "middle", "end", "middle"};
    static const double share[] = {0, 0.5, 1, 0.5};
    const int turn = anchor == TEXT_UPWARD ? -90 : 0;
    const double drop = 0.365 * size; /* to the baseline */
    cairo_t *cr = page->cr;
    if (page->format == CANVAS_SVG) {
        cairo_user_to_device(cr, &x, &y);
        cordes_buffer_printf(
            page->ctx, &page->text,
            "<text transform=\"translate(%.2f %.2f) rotate(%d)\" "
            "y=\"%.2f\" font-size=\"%g\" text-anchor=\"%s\">",
            x, y, turn, drop, size, word[anchor]);
        cordes_xml_escape(page->ctx, text, &page->text);
        cordes_buffer_printf(page->ctx, &page->text, "</text>\n");
        return;
    }
    cairo_save(cr);
    cairo_set_source_rgb(cr, 0, 0, 0);
    cairo_translate(cr, x, y);
    cairo_rotate(cr, turn * M_PI / 180);
    cairo_set_font_size(cr, size);
    cairo_move_to(cr, -share[anchor] * canvas_text_width(page, size, text),
                  drop);
    cairo_show_text(cr, text);
    note_missing(page, text);
    cairo_new_path(cr);
    cairo_restore(cr);
}
