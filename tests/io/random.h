/* Repeatable random data for the tests of input and output. */
#ifndef CORDES_TESTS_IO_RANDOM_H
#define CORDES_TESTS_IO_RANDOM_H

#include "../check.h"

/* Marsaglia's xorshift, from a fixed seed. */
static inline uint64_t random_word(void)
{
    static uint64_t state = 88172645463325252;
    state ^= state << 13;
    state ^= state >> 7;
    return state ^= state << 17;
}

/* Any finite double, subnormal ones too. */
static inline double random_double(void)
{
    double x;
    do {
        const uint64_t bits = random_word();
        memcpy(&x, &bits, sizeof x);
    } while (!isfinite(x));
    return x;
}

static inline bool same_bits(double a, double b)
{
    return a == b && !signbit(a) == !signbit(b);
}

#endif
