/* Ticks at 1, 2 or 5 times a power of ten, and labels as they are typeset. */
#include "scale.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MINUS "\u2212"

double scale_place(const scale *s, double x)
{
    if (s->kind == SCALE_LOG)
        return x > 0 ? log(x / s->low) / log(s->high / s->low) : -INFINITY;
    return (x - s->low) / (s->high - s->low);
}

double scale_value(const scale *s, double count, double parts)
{
    return s->kind == SCALE_LOG ? s->low * pow(s->high / s->low, count / parts)
                                : s->low + (s->high - s->low) * count / parts;
}

/* Add a tick, if it is in range, with the label "mantissa x 10^power". */
static void add(scale *s, double x, const char *mantissa, int power)
{
    static const char *const raised[] = {"\u2070", "\u00b9", "\u00b2", "\u00b3",
                                         "\u2074", "\u2075", "\u2076", "\u2077",
                                         "\u2078", "\u2079"};
    if (s->ntick == SCALE_TICKS || fabs(scale_place(s, x) - 0.5) > 0.5 + 1e-6)
        return;
    char digits[16], *label = s->label[s->ntick];
    s->tick[s->ntick++] = x;
    const bool bare = power && !strcmp(mantissa, "1");
    label +=
        sprintf(label, "%s%.30s", x < 0 ? MINUS : "", bare ? "" : mantissa);
    if (!power)
        return;
    label = stpcpy(label, bare ? "10" : "\u00d710");
    snprintf(digits, sizeof digits, "%d", power);
    for (const char *d = digits; *d; d++)
        label = stpcpy(label, *d == '-' ? "\u207b" : raised[*d - '0']);
}

void scale_add_tick(scale *s, double x, int digits)
{
    char text[32];
    snprintf(text, sizeof text, "%.*g", digits, fabs(x));
    char *e = strchr(text, 'e');
    if (e)
        *e = '\0';
    add(s, x, text, e ? (int)strtol(e + 1, NULL, 10) : 0);
}

const char *scale_infinity(int end)
{
    return end ? "\u221e" : MINUS "\u221e";
}

void scale_add_infinity(scale *s, double place)
{
    if (s->ntick == SCALE_TICKS)
        return;
    s->tick[s->ntick] = scale_value(s, place, 1);
    snprintf(s->label[s->ntick++], SCALE_LABEL, "%s",
             scale_infinity(place > 0.5));
}

static int decade(double x)
{
    return (int)floor(log10(x) + 1e-9);
}

static void linear_ticks(scale *s, int most)
{
    const double least = (s->high - s->low) / most;
    const double unit = pow(10, decade(least)), ratio = least / unit - 1e-9;
    const double step = unit * (ratio <= 1   ? 1
                                : ratio <= 2 ? 2
                                : ratio <= 5 ? 5
                                             : 10);
    const int top = decade(fmax(fmax(-s->low, s->high), step)),
              last = decade(step);
    const int power = top < -3 || (top > 4 && top - last < 4) ? top : 0;
    for (int k = 0; k <= most + 1; k++) {
        const double x = (floor(s->low / step) + k) * step;
        char text[32];
        snprintf(text, sizeof text, "%.*f", power > last ? power - last : 0,
                 fabs(x) / pow(10, power));
        if (x == 0)
            add(s, x, "0", 0);
        else
            add(s, x, text, power);
    }
}

static void log_ticks(scale *s, int most)
{
    static const char *const mantissa[] = {"1", "2", "5"};
    const double span = log10(s->high / s->low);
    const int stride = (int)ceil(span / most);
    for (int e = decade(s->low); e <= decade(s->high); e++)
        for (int i = 0; i < (3 * span <= most ? 3 : 1) && e % stride == 0;
             i++) {
            const double x = (*mantissa[i] - '0') * pow(10, e);
            if (s->low > 1e-3 && s->high < 1e4)
                scale_add_tick(s, x, 4);
            else
                add(s, x, mantissa[i], e);
        }
}

static void angle_ticks(scale *s)
{
    const int parts = s->high - s->low > 4 ? 2 : 4;
    for (int i = 0; i < 8; i++) {
        const double k = floor(s->low / M_PI * parts) + i;
        double above = fabs(k);
        int below = parts;
        char text[48] = "";
        for (; below > 1 && fmod(above, 2) == 0; below /= 2)
            above /= 2;
        if (above != 1)
            snprintf(text, 24, "%.9g", above);
        if (above != 0)
            snprintf(text + strlen(text), 24,
                     below > 1 ? "\u03c0/%d" : "\u03c0", below);
        add(s, k * M_PI / parts, text, 0);
    }
}

void scale_choose_ticks(scale *s, int most)
{
    s->ntick = 0;
    if (s->kind == SCALE_ANGLE)
        angle_ticks(s);
    else if (s->kind == SCALE_LOG && s->high > 10 * s->low)
        log_ticks(s, most);
    else
        linear_ticks(s, most);
}
