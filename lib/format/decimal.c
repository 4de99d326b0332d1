/* Writing is Giulietti's Schubfach method.  Reading is that of Eisel and
 * Lemire, with strtod for the few cases that 128 bits do not settle.  Both
 * take doubles to be IEEE 754 binary64. */
#include "format/decimal.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct cordes_wide wide;

#define HIDDEN_BIT (UINT64_C(1) << 52)

static inline wide multiply(uint64_t a, uint64_t b)
{
#ifdef __SIZEOF_INT128__
    const __uint128_t product = (__uint128_t)a * b;
    return (wide){(uint64_t)(product >> 64), (uint64_t)product};
#else
    const uint64_t a0 = a & UINT32_MAX, b0 = b & UINT32_MAX;
    const uint64_t t = (a >> 32) * b0 + (a0 * b0 >> 32);
    const uint64_t u = a0 * (b >> 32) + (t & UINT32_MAX);
    return (wide){(a >> 32) * (b >> 32) + (t >> 32) + (u >> 32), a * b};
#endif
}

/* floor(g w / 2^64) */
static inline wide scale(wide g, uint64_t w)
{
    wide y = multiply(g.high, w);
    const uint64_t carried = multiply(g.low, w).high;
    y.low += carried;
    y.high += y.low < carried;
    return y;
}

/* The number of leading zero bits of n > 0. */
static inline int leading_zeros(uint64_t n)
{
#ifdef __GNUC__
    return __builtin_clzll(n);
#else
    int count = 0;
    for (; !(n >> 63); n <<= 1)
        count++;
    return count;
#endif
}

/* floor(log2(10^k)), for |k| <= 1233 */
static inline int log2_of_power(int k)
{
    return k * 1741647 >> 19;
}

/* The table comes from integers of 32-bit limbs, least first. */
enum { LIMBS = 34 };

static wide leading_bits(const uint32_t *limb)
{
    int top = LIMBS - 1;
    while (!limb[top])
        top--;
    const int shift = leading_zeros(limb[top]) - 32;
    uint64_t word[4];
    for (int k = 0; k < 4; k++) {
        const uint64_t pair = (uint64_t)limb[top - k] << 32 | limb[top - k - 1];
        word[k] = pair << shift >> 32;
    }
    return (wide){word[0] << 32 | word[1], word[2] << 32 | word[3]};
}

void cordes_decimal_init(cordes_decimal *table)
{
    /* 10^k has the bits of 5^k 2^128, and 10^-k those of 2^1056 / 5^k. */
    uint32_t up[LIMBS] = {[4] = 1}, down[LIMBS] = {[LIMBS - 1] = 1};
    for (int k = 0; k <= CORDES_DECIMAL_MAX; k++) {
        table->power[k - CORDES_DECIMAL_MIN] = leading_bits(up);
        uint64_t carry = 0;
        for (int i = 0; i < LIMBS; i++) {
            carry = (carry >> 32) + 5 * (uint64_t)up[i];
            up[i] = (uint32_t)carry;
        }
    }
    for (int k = -1; k >= CORDES_DECIMAL_MIN; k--) {
        uint64_t rest = 0;
        for (int i = LIMBS - 1; i >= 0; i--) {
            rest = (rest % 5) << 32 | down[i];
            down[i] = (uint32_t)(rest / 5);
        }
        table->power[k - CORDES_DECIMAL_MIN] = leading_bits(down);
    }
}

/* g w / 2^128, rounded to odd */
static inline uint64_t scale_to_odd(wide g, uint64_t w)
{
    const wide y = scale(g, w);
    return y.high | (y.low > 1);
}

/* The shortest s with s 10^k in the rounding interval of a positive double. */
static uint64_t shortest(const cordes_decimal *table, uint64_t bits, int *k)
{
    /* x = c 2^q; below a power of two, the neighbour is twice as near */
    const int biased = (int)(bits >> 52), q = CORDES_MAX(biased, 1) - 1075;
    const uint64_t c = (bits & (HIDDEN_BIT - 1)) | (biased ? HIDDEN_BIT : 0);
    const bool near = c == HIDDEN_BIT && biased > 1;
    *k = (q * 1262611 - (near ? 524031 : 0)) >> 22;

    /* 4 x / 10^k and its interval, with the power rounded up */
    wide g = table->power[-*k - CORDES_DECIMAL_MIN];
    g.low += *k > 0 || *k < -55;
    const int h = q + log2_of_power(-*k) + 1;
    const uint64_t v = scale_to_odd(g, 4 * c << h);
    const uint64_t low = scale_to_odd(g, (4 * c - 2 + near) << h) + (c & 1);
    const uint64_t high = scale_to_odd(g, (4 * c + 2) << h) - (c & 1);

    const uint64_t s = v / 4, t = s / 10;
    if (t && (low <= 40 * t) != (40 * t + 40 <= high)) {
        ++*k;
        return t + (low > 40 * t);
    }
    if ((low <= 4 * s) != (4 * s + 4 <= high))
        return s + (low > 4 * s);
    return s + (v > 4 * s + 2 || (v == 4 * s + 2 && (s & 1)));
}

/* Write n so that it ends at `end`; returns its start. */
static inline char *put_backwards(uint64_t n, char *end)
{
    static const char pairs[] =
        "00010203040506070809101112131415161718192021222324"
        "25262728293031323334353637383940414243444546474849"
        "50515253545556575859606162636465666768697071727374"
        "75767778798081828384858687888990919293949596979899";
    for (; n >= 100; n /= 100)
        memcpy(end -= 2, pairs + 2 * (n % 100), 2);
    if (n >= 10)
        memcpy(end -= 2, pairs + 2 * n, 2);
    else
        *--end = (char)('0' + n);
    return end;
}

static inline char *put_text(const char *text, int length, char *out)
{
    memcpy(out, text, (size_t)length);
    return out + length;
}

char *cordes_decimal_put_integer(uint64_t n, char *out)
{
    int length = 1;
    for (uint64_t power = 10; length < 20 && n >= power; power *= 10)
        length++;
    put_backwards(n, out + length);
    return out + length;
}

char *cordes_decimal_put(const cordes_decimal *table, double x, char *out)
{
    if (isnan(x))
        return put_text("nan", 3, out);
    if (signbit(x))
        *out++ = '-';
    if (isinf(x))
        return put_text("inf", 3, out);
    if (x == 0)
        return put_text("0", 1, out);
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    int k;
    char buffer[20] = "", *end = buffer + sizeof buffer;
    const char *digits =
        put_backwards(shortest(table, bits & (UINT64_MAX >> 1), &k), end);
    const int point = (int)(end - digits) + k; /* x = 0.digits 10^point */
    while (end - digits > 1 && end[-1] == '0')
        end--;
    const int n = (int)(end - digits);

    /* Plain notation from 0.0001 to 1e16, else scientific. */
    if (point <= 0 && point > -4)
        return put_text(digits, n, put_text("0.000", 2 - point, out));
    const bool plain = point > 0 && point <= 16;
    if (plain && point >= n)
        return put_text("000000000000000", point - n, put_text(digits, n, out));
    const int before_point = plain ? point : 1;
    out = put_text(digits, before_point, out);
    if (n > before_point)
        out = put_text(digits + before_point, n - before_point,
                       put_text(".", 1, out));
    if (plain)
        return out;
    out = put_text("e-", point > 0 ? 1 : 2, out);
    return cordes_decimal_put_integer((uint64_t)abs(point - 1), out);
}

/* Round w 10^k, w > 0, to a normal double; false if the table's 128 bits do not
 * decide the result. */
static bool round_quickly(const cordes_decimal *table, uint64_t w, int64_t k,
                          double *x)
{
    if (k < CORDES_DECIMAL_MIN || k > CORDES_DECIMAL_MAX)
        return false;
    /* The exact product lies in [y, y + 2), and y has 127 or 128 bits. */
    const int shift = leading_zeros(w);
    const wide y = scale(table->power[k - CORDES_DECIMAL_MIN], w << shift);
    const int extra = 10 + (int)(y.high >> 63);
    const uint64_t half = UINT64_C(1) << (extra - 1);
    const uint64_t rest = y.high & (2 * half - 1);
    const int biased = log2_of_power((int)k) - shift + extra + 1076;
    if ((rest == half && y.low == 0) ||
        (rest == half - 1 && y.low >= UINT64_MAX - 1) || biased < 1 ||
        biased > 2046)
        return false;
    const uint64_t bits =
        ((uint64_t)(biased - 1) << 52) + (y.high >> extra) + (rest >= half);
    memcpy(x, &bits, sizeof bits);
    return true;
}

/* Round digits 10^k, skipping their point, so that the locale plays no part.
 * Beyond 768 digits it matters only whether all are 0. */
static double round_slowly(const char *digits, const char *end, int64_t k)
{
    char text[800 + CORDES_DECIMAL_SIZE] = "0";
    int n = 1;
    for (const char *p = digits; p < end; p++) {
        if (*p == '.' || (*p == '0' && n == 1))
            continue;
        if (n < 800) {
            text[n++] = *p;
            continue;
        }
        k++;
        if (*p != '0')
            text[n - 1] = '1';
    }
    snprintf(text + n, CORDES_DECIMAL_SIZE, "e%lld", (long long)k);
    return strtod(text, NULL);
}

static inline bool at_digit(const char *p, const char *end)
{
    return p < end && *p >= '0' && *p <= '9';
}

/* Consume a sign; true if it is a minus. */
static inline bool take_sign(const char **p, const char *end)
{
    return *p < end && (**p == '-' || **p == '+') && *(*p)++ == '-';
}

/* Append digits to w, or set *lost if they would overflow it. */
static inline const char *take_digits(const char *p, const char *end,
                                      uint64_t *w, bool *lost)
{
    uint64_t value = *w;
    for (; at_digit(p, end); p++)
        if (value < UINT64_MAX / 10)
            value = 10 * value + (uint64_t)(*p - '0');
        else
            *lost = true;
    *w = value;
    return p;
}

const char *cordes_decimal_get(const cordes_decimal *table, const char *text,
                               const char *end, double *x)
{
    const bool negative = take_sign(&text, end);
    uint64_t w = 0;
    int64_t k = 0;
    bool lost = false;
    const char *p = take_digits(text, end, &w, &lost);
    const bool has_integer_part = p > text;
    if (p < end && *p == '.') {
        const char *fraction = p + 1;
        p = take_digits(fraction, end, &w, &lost);
        k = fraction - p;
    }
    if (!has_integer_part && k == 0)
        return NULL;
    const char *last = p;
    if (p < end && (*p == 'e' || *p == 'E' || *p == 'd' || *p == 'D')) {
        p++;
        const bool down = take_sign(&p, end);
        if (!at_digit(p, end))
            return NULL;
        uint64_t exponent = 0;
        p = take_digits(p, end, &exponent, &lost);
        k += (down ? -1 : 1) * (int64_t)CORDES_MIN(exponent, UINT64_MAX / 4);
    }
    if (w == 0)
        *x = 0;
    else if (lost || !round_quickly(table, w, k, x))
        *x = round_slowly(text, last, k);
    if (negative)
        *x = -*x;
    return p;
}
