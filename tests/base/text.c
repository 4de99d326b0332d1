/* Encodings, line ends and numbers. */
#include "base/text.h"
#include "../check.h"

#include <locale.h>

#define DECODES(bytes, want, what) decodes(bytes, sizeof(bytes) - 1, want, what)

static void decodes(const char *bytes, size_t size, const char *want,
                    const char *what)
{
    cordes_context ctx = {0};
    cordes_buffer text = {0};
    require(&ctx,
            cordes_text_decode(&ctx, "file", bytes, (int64_t)size, &text));
    check(strcmp(text.data, want) == 0 && text.size == (int64_t)strlen(want),
          "%s", what);
    cordes_buffer_clear(&text);
}

static void reads(const char *text, int used, double want)
{
    double got = -1;
    check(cordes_text_number(text, &got) == used && got == want,
          "\"%.30s\" starts with %d bytes of number", text, used);
}

int main(void)
{
    DECODES("", "", "nothing");
    DECODES("\xef\xbb\xbfx\r\ny\rz\n", "x\ny\nz\n", "a mark and line ends");
    DECODES("\xff\xfex\0\x12\x22\xc0\x03\r\0\n\0", "x-\xcf\x80\n", "UTF-16LE");
    DECODES("\xfe\xff\0x\xd8\x3d\xde\x00", "x\xf0\x9f\x98\x80", "UTF-16BE");
    DECODES("x\0y\0", "xy", "UTF-16LE without a mark");
    DECODES("\0x\0y", "xy", "UTF-16BE without a mark");
    DECODES("x\xc2\xa0\xe2\x88\x92y", "x -y", "a typeset space and minus");
    DECODES("# caf\xe9", "# caf\xe9", "Latin-1 passes through");

    cordes_context ctx = {0};
    cordes_buffer text = {0};
    check_fails(&ctx, cordes_text_decode(&ctx, "file", "xy\0zw", 5, &text),
                "file: not a text file");
    cordes_buffer_clear(&text);

    uint64_t seed = 1;
    int wrong = 0;
    for (int i = 0; i < 2000; i++) {
        char digits[400];
        const double x = exp(check_uniform(&seed, -700, 700));
        double got = 0;
        snprintf(digits, sizeof digits, i % 2 ? "%.17g" : "%.60e", x);
        wrong += !cordes_text_number(digits, &got) || got != x;
    }
    check(wrong == 0, "printed doubles come back bit for bit");

    /* With a decimal comma, where the system has such a locale. */
    if (!setlocale(LC_NUMERIC, "de_DE.UTF-8"))
        check(true,
              "# SKIP no locale with a decimal comma; numbers are read in C's");
    reads("1.5e-3,2", 6, 1.5e-3);
    reads("12.x", 3, 12);
    reads(".25.5", 3, 0.25);
    reads("0.000125E+2", 11, 0.0125);
    reads("2exp(1)", 1, 2);
    reads("1e99999999999999999999", 22, INFINITY);
    reads("0x10", 1, 0);
    reads(".e1", 0, -1);
    reads("nan", 0, -1);
    return check_done();
}
