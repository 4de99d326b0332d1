/* Oklab is Ottosson's (2020): two linear maps with a cube between them. */
#include "colour.h"

#include <math.h>

static double encode(double linear)
{
    const double x = fmin(fmax(linear, 0), 1);
    return x <= 0.0031308 ? 12.92 * x : 1.055 * pow(x, 1 / 2.4) - 0.055;
}

/* Lightness L, chroma C and a hue in degrees.  A colour that sRGB lacks keeps
 * its lightness and hue, and loses chroma. */
static colour from_oklch(double L, double C, double hue)
{
    double a = C * cos(hue * M_PI / 180), b = C * sin(hue * M_PI / 180);
    for (int tries = 0;; tries++) {
        const double l = pow(L + 0.3963377774 * a + 0.2158037573 * b, 3);
        const double m = pow(L - 0.1055613458 * a - 0.0638541728 * b, 3);
        const double s = pow(L - 0.0894841775 * a - 1.2914855480 * b, 3);
        const double R = 4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s;
        const double G = 2.6097574011 * m - 1.2684380046 * l - 0.3413193965 * s;
        const double B = 1.7076147010 * s - 0.0041960863 * l - 0.7034186147 * m;
        if (tries == 200 ||
            (fmin(R, fmin(G, B)) >= 0 && fmax(R, fmax(G, B)) <= 1))
            return (colour){encode(R), encode(G), encode(B)};
        a *= 0.995;
        b *= 0.995;
    }
}

colour colour_at(colour_map map, double s)
{
    const double d = fabs(2 * s - 1);
    if (map == COLOUR_DIVERGING)
        return from_oklch(0.975 - 0.555 * d, 0.15 * sin(2.05 * d),
                          s < 0.5 ? 235 + 27 * d : 50 - 27 * d);
    if (map == COLOUR_CYCLIC) /* a tilted circle: yellow is light, blue dark */
        return from_oklch(0.69 + 0.15 * cos(2 * M_PI * (s - 0.5)), 0.115,
                          275 + 360 * s);
    return from_oklch(0.28 + 0.645 * s,
                      0.09 + (s < 0.42 ? 0.2 : 0.26) * (s - 0.42) * (s - 0.42),
                      312 - 210 * s);
}

/* Hues a golden angle apart, in three lightnesses. */
colour colour_category(int64_t k)
{
    static const double L[] = {0.58, 0.73, 0.87};
    return from_oklch(L[k % 3], k % 3 == 2 ? 0.085 : 0.125,
                      255 + 137.5078 * (double)k);
}

colour colour_line(int k)
{
    return from_oklch(k % 2 ? 0.58 : 0.47, 0.15, 255 + 137.5078 * k);
}
