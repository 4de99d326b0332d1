/* Decimal conversion, against the C library's. */
#include "format/decimal.h"

#include "random.h"

#include <float.h>

static cordes_decimal table;

static const char *put(double x, char text[CORDES_DECIMAL_SIZE])
{
    *cordes_decimal_put(&table, x, text) = '\0';
    return text;
}

static bool reads_as(const char *text, double want)
{
    const char *end = text + strlen(text);
    double x;
    return cordes_decimal_get(&table, text, end, &x) == end &&
           same_bits(x, want);
}

static bool reads_as_strtod(const char *text)
{
    return reads_as(text, strtod(text, NULL));
}

static int significant_digits(const char *text)
{
    int count = 0, zeros = 0;
    for (; *text && *text != 'e'; text++)
        if (*text >= '1' && *text <= '9') {
            count += zeros + 1;
            zeros = 0;
        } else if (*text == '0' && count) {
            zeros++;
        }
    return count;
}

/* The text gives x back, and x rounded to one digit fewer does not. */
static bool is_exact_and_short(double x)
{
    char text[CORDES_DECIMAL_SIZE], shorter[64];
    const int digits = significant_digits(put(x, text));
    snprintf(shorter, sizeof shorter, "%.*e", CORDES_MAX(digits - 2, 0), x);
    return same_bits(strtod(text, NULL), x) && reads_as(text, x) &&
           (digits < 2 || strtod(shorter, NULL) != x);
}

static void test_writing(int trials)
{
    static const struct {
        double x;
        const char *text;
    } known[] = {{0.0, "0"},
                 {-0.0, "-0"},
                 {0.1, "0.1"},
                 {-1200, "-1200"},
                 {12.5, "12.5"},
                 {1e-4, "0.0001"},
                 {1.5e-5, "1.5e-5"},
                 {1e15, "1000000000000000"},
                 {1e16, "1e16"},
                 {1e23, "1e23"},
                 {0x1p-1074, "5e-324"},
                 {-DBL_MIN, "-2.2250738585072014e-308"},
                 {DBL_MAX, "1.7976931348623157e308"},
                 {HUGE_VAL, "inf"},
                 {NAN, "nan"}};
    char text[CORDES_DECIMAL_SIZE];
    for (int k = 0; k < CORDES_LENGTH(known); k++)
        check(!strcmp(put(known[k].x, text), known[k].text), "writes %s",
              known[k].text);
    int wrong = 0;
    for (int e = -1074; e <= 1023; e++) {
        const double x = ldexp(1, e);
        wrong += !is_exact_and_short(x) + !is_exact_and_short(nextafter(x, 0)) +
                 !is_exact_and_short(nextafter(x, HUGE_VAL));
    }
    check(!wrong, "powers of two and their neighbours: %d wrong", wrong);
    wrong = 0;
    for (int k = 0; k < trials; k++)
        wrong += !is_exact_and_short(random_double()) +
                 !is_exact_and_short((double)(random_word() >> k % 64) / 1000);
    check(!wrong, "random doubles: %d wrong", wrong);
}

static void test_reading(int trials)
{
    static const char *const hard[] = {"12.",
                                       "-.27",
                                       "+1E+007",
                                       "-0.0e5",
                                       "9007199254740993",
                                       "9007199254740995",
                                       "9007199254740993.0000000000000001",
                                       "18446744073709551616",
                                       "2.2250738585072011e-308",
                                       "2.4703282292062327e-324",
                                       "2.4703282292062328e-324",
                                       "1.7976931348623158e308",
                                       "1.7976931348623159e308",
                                       "1e-99999999999999999999999",
                                       "1e99999999999999999999999"};
    for (int k = 0; k < CORDES_LENGTH(hard); k++)
        check(reads_as_strtod(hard[k]), "reads %s", hard[k]);
    check(reads_as("1D+03", 1000) && reads_as("2.5d-1", 0.25), "Fortran's D");

    char text[1200];
    snprintf(text, sizeof text, "9007199254740993.%01000d", 1);
    check(reads_as(text, 9007199254740994.0), "a tie broken by digit 1016");

    static const char *const bad[] = {"", "-", ".", "e5", "1e", "1e+", "inf"};
    for (int k = 0; k < CORDES_LENGTH(bad); k++) {
        double x;
        check(!cordes_decimal_get(&table, bad[k], strchr(bad[k], 0), &x),
              "'%s' is no number", bad[k]);
    }
    int wrong = 0;
    for (int k = 0; k < trials; k++) {
        snprintf(text, sizeof text, "%.*e", k % 24, random_double());
        wrong += !reads_as_strtod(text);
        const unsigned long long w = random_word() >> k % 16; /* has ties */
        snprintf(text, sizeof text, "%llue%d", w, k % 7 - 3);
        wrong += !reads_as_strtod(text);
    }
    check(!wrong, "random decimals: %d wrong", wrong);
}

/* The argument, if any, is the number of random trials. */
int main(int argc, char **argv)
{
    const int trials = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 30000;
    cordes_decimal_init(&table);
    test_writing(trials);
    test_reading(trials);
    return check_done();
}
