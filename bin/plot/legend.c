/* An entry is a sample of a mark, and then its words. */
#include "legend.h"

#include <math.h>

enum { TYPE = 8, LINE = 13, SAMPLE_HEIGHT = 8, SPACE = 4, GAP = 11 };

static double sample_width(mark_kind kind)
{
    return kind == MARK_CURVE || kind == MARK_STOPPING || kind == MARK_PATH ? 17
                                                                            : 6;
}

/* A curve and a point mass have an entry for each view, and another mark one in
 * all. */
static void gather(int nview, const view *views, legend *list)
{
    static const char *const words[] = {
        NULL, "stopping region", "free boundary", NULL, "paths", "start"};
    for (mark_kind kind = MARK_CURVE; kind <= MARK_START; kind++)
        for (int k = 0; k < nview; k++) {
            for (int j = 0; kind == MARK_POINT_MASS && j < views[k].npoint_mass;
                 j++)
                list->entry[list->count++] = (legend_entry){
                    &views[k], kind, views[k].point_mass[j].text, 0, 0};
            if (kind == MARK_POINT_MASS || !marks_appear(&views[k], kind))
                continue;
            list->entry[list->count++] =
                (legend_entry){&views[k], kind,
                               words[kind] ? words[kind] : views[k].name, 0, 0};
            if (kind != MARK_CURVE)
                break;
        }
}

/* Returns the number of lines. */
static int break_lines(const canvas *page, double width, legend *list)
{
    int lines = 0;
    list->size[0] = 0;
    for (int first = 0, k = 0; first < list->count; first = k, lines++) {
        double length = -GAP;
        for (; k < list->count; k++) {
            legend_entry *entry = &list->entry[k];
            const double longer = length + GAP + sample_width(entry->kind) +
                                  SPACE +
                                  canvas_text_width(page, TYPE, entry->text);
            if (k > first && longer > width)
                break;
            entry->x = length + GAP;
            entry->y = lines * LINE;
            length = longer;
        }
        for (int j = first; j < k; j++)
            list->entry[j].x -= length / 2;
        list->size[0] = fmax(list->size[0], length);
    }
    list->size[1] = lines * LINE;
    return lines;
}

/* The lines are made as even as they can be without another one. */
legend legend_lay_out(const canvas *page, int nview, const view *views,
                      double width)
{
    legend list = {0};
    gather(nview, views, &list);
    const int lines = break_lines(page, width, &list);
    while (width > GAP && break_lines(page, width - GAP, &list) == lines)
        width -= GAP;
    break_lines(page, width, &list);
    return list;
}

void legend_draw(canvas *page, const legend *list, double x, double y)
{
    for (int k = 0; k < list->count; k++) {
        const legend_entry *entry = &list->entry[k];
        const double size[2] = {sample_width(entry->kind), SAMPLE_HEIGHT};
        cairo_save(page->cr);
        cairo_translate(page->cr, x + entry->x, y + entry->y);
        marks_draw_sample(page, entry->view, entry->kind, size);
        canvas_text(page, size[0] + SPACE, size[1] / 2, TYPE, TEXT_LEFT,
                    entry->text);
        cairo_restore(page->cr);
    }
}
