/* One loop an operation.  Transcendental functions go through glibc's vector
 * library where there is one and the processor has AVX2. */
#include "expr/kernel.h"

#include "base/threads.h"

#include <math.h>

#define UNARY_FUNCTIONS(X) \
    X(SIN, sin)            \
    X(COS, cos)            \
    X(TAN, tan)            \
    X(ASIN, asin)          \
    X(ACOS, acos)          \
    X(ATAN, atan)          \
    X(SINH, sinh)          \
    X(COSH, cosh)          \
    X(TANH, tanh)          \
    X(EXP, exp)            \
    X(LOG, log)
#define BINARY_FUNCTIONS(X) X(POW, pow) X(ATAN2, atan2)

#define LOOP(OP, value)             \
    case CORDES_OP_##OP:            \
        for (int i = 0; i < n; i++) \
            r[i] = (value);         \
        break;
#define LOOP1(OP, f) LOOP(OP, f(a[i]))
#define LOOP2(OP, f) LOOP(OP, f(a[i], b[i]))

/* The value, unless a or b is a NaN. */
static inline double strict(double a, double b, double value)
{
    return isunordered(a, b) ? NAN : value;
}

static inline double chain(double a, double b)
{
    const double product = a * b;
    return strict(a, b, isnan(product) ? 0 : product);
}

static inline double choose(double a, double b, double c)
{
    return strict(a, a, a != 0 ? b : c);
}

CORDES_SIMD
static void loop(cordes_op op, const double *restrict k, int n,
                 const double *restrict a, const double *restrict b,
                 const double *restrict c, double *restrict r)
{
    switch (op) {
        LOOP(CONSTANT, k[0])
        LOOP(VARIABLE, a[i])
        LOOP(AFFINE, k[0] * a[i] + k[1])
        LOOP(NEG, -a[i])
        LOOP1(ABS, fabs)
        LOOP(SIGN, a[i] > 0 ? 1 : a[i] < 0 ? -1 : a[i])
        LOOP1(FLOOR, floor)
        LOOP1(SQRT, sqrt)
        UNARY_FUNCTIONS(LOOP1)
        BINARY_FUNCTIONS(LOOP2)
        LOOP(ADD, a[i] + b[i])
        LOOP(SUB, a[i] - b[i])
        LOOP(MUL, a[i] * b[i])
        LOOP2(CHAIN, chain)
        LOOP(DIV, a[i] / b[i])
        LOOP(MIN, strict(a[i], b[i], CORDES_MIN(a[i], b[i])))
        LOOP(MAX, strict(a[i], b[i], CORDES_MAX(a[i], b[i])))
        LOOP(LT, strict(a[i], b[i], a[i] < b[i] ? 1.0 : 0.0))
        LOOP(LE, strict(a[i], b[i], a[i] <= b[i] ? 1.0 : 0.0))
        LOOP(EQ, strict(a[i], b[i], a[i] == b[i] ? 1.0 : 0.0))
        LOOP(IF, choose(a[i], b[i], c[i]))
    }
}

#ifdef HAVE_LIBMVEC
#include <immintrin.h>

/* The entry points for four doubles, by their names in the vector ABI. */
#define DECLARE1(OP, f) \
    __m256d cordes_mvec_##f(__m256d) __asm__("_ZGVdN4v_" #f);
#define DECLARE2(OP, f) \
    __m256d cordes_mvec_##f(__m256d, __m256d) __asm__("_ZGVdN4vv_" #f);
UNARY_FUNCTIONS(DECLARE1)
BINARY_FUNCTIONS(DECLARE2)

#define WIDE(OP, value)                     \
    case CORDES_OP_##OP:                    \
        for (int i = 0; i < n; i += 4)      \
            _mm256_storeu_pd(r + i, value); \
        break;
#define WIDE1(OP, f) WIDE(OP, cordes_mvec_##f(_mm256_loadu_pd(a + i)))
#define WIDE2(OP, f) \
    WIDE(OP, cordes_mvec_##f(_mm256_loadu_pd(a + i), _mm256_loadu_pd(b + i)))

__attribute__((target("avx2"))) static void
wide_loop(cordes_op op, int n, const double *a, const double *b, double *r)
{
    switch (op) {
        UNARY_FUNCTIONS(WIDE1)
        BINARY_FUNCTIONS(WIDE2)
    default:
        break;
    }
}
#endif

void cordes_kernel_run(cordes_op op, const double *k, int n, const double *a,
                       const double *b, const double *c, double *r)
{
#ifdef HAVE_LIBMVEC
    if (op >= CORDES_OP_SIN && op <= CORDES_OP_ATAN2 &&
        __builtin_cpu_supports("avx2")) {
        wide_loop(op, n, a, b, r);
        return;
    }
#endif
    loop(op, k, n, a, b, c, r);
}

double cordes_kernel_scalar(cordes_op op, double a, double b, double c)
{
    const double k[2] = {0};
    double r = NAN;
    loop(op, k, 1, &a, &b, &c, &r);
    return r;
}
