/* One loop per operation.  Transcendental functions use glibc's libmvec if it
 * is available and the processor has AVX2. */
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
    X(ASINH, asinh)        \
    X(COSH, cosh)          \
    X(TANH, tanh)          \
    X(ERF, erf)            \
    X(ERFC, erfc)          \
    X(EXP, exp)            \
    X(LOG, log)            \
    X(LOG10, log10)
#define BINARY_FUNCTIONS(X) X(POW, pow) X(ATAN2, atan2)

#define EACH(OP, value)             \
    case CORDES_OP_##OP:            \
        for (int i = 0; i < n; i++) \
            r[i] = (value);         \
        break;
#define EACH1(OP, f) EACH(OP, f(a[i]))
#define EACH2(OP, f) EACH(OP, f(a[i], b[i]))

#define LOOP(OP, value)                                             \
    case CORDES_OP_##OP:                                            \
        for (int64_t first = 0; first < n; first += CORDES_CHUNK) { \
            CORDES_OMP(simd)                                        \
            for (int64_t i = first; i < first + CORDES_CHUNK; i++)  \
                r[i] = (value);                                     \
        }                                                           \
        break;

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

static bool is_transcendental(cordes_op op)
{
    return op >= CORDES_OP_SIN && op <= CORDES_OP_ATAN2;
}

static void scalar_loop(cordes_op op, int n, const double *a, const double *b,
                        double *r)
{
    switch (op) {
        UNARY_FUNCTIONS(EACH1)
        BINARY_FUNCTIONS(EACH2)
    default:
        break;
    }
}

CORDES_INLINE void arithmetic(cordes_op op, double k0, double k1, int n,
                              const double *restrict a,
                              const double *restrict b,
                              const double *restrict c, double *restrict r)
{
    switch (op) {
        LOOP(CONSTANT, k0)
        LOOP(VARIABLE, a[i])
        LOOP(AFFINE, k0 * a[i] + k1)
        LOOP(NEG, -a[i])
        LOOP(ABS, fabs(a[i]))
        LOOP(SIGN, a[i] > 0 ? 1 : a[i] < 0 ? -1 : a[i])
        LOOP(IS_NAN, isnan(a[i]) ? 1.0 : 0.0)
        LOOP(FLOOR, floor(a[i]))
        LOOP(SQRT, sqrt(a[i]))
        LOOP(ADD, a[i] + b[i])
        LOOP(SUB, a[i] - b[i])
        LOOP(LINEAR, k0 * a[i] + k1 * b[i])
        LOOP(SCALED, k0 * a[i] * b[i] + k1)
        LOOP(MUL, a[i] * b[i])
        LOOP(CHAIN, chain(a[i], b[i]))
        LOOP(DIV, a[i] / b[i])
        LOOP(MIN, strict(a[i], b[i], CORDES_MIN(a[i], b[i])))
        LOOP(MAX, strict(a[i], b[i], CORDES_MAX(a[i], b[i])))
        LOOP(LT, strict(a[i], b[i], a[i] < b[i] ? 1.0 : 0.0))
        LOOP(LE, strict(a[i], b[i], a[i] <= b[i] ? 1.0 : 0.0))
        LOOP(EQ, strict(a[i], b[i], a[i] == b[i] ? 1.0 : 0.0))
        LOOP(IF, choose(a[i], b[i], c[i]))
        LOOP(FUSED, k0 * a[i] * b[i] + k1 * c[i])
    default:
        break;
    }
}

#ifdef HAVE_LIBMVEC
#include <immintrin.h>

/* The entry points for four doubles, by their names in the vector ABI. */
#define AVX2 __attribute__((target("avx2")))
#define DECLARE1(OP, f) \
    AVX2 __m256d cordes_mvec_##f(__m256d) __asm__("_ZGVdN4v_" #f);
#define DECLARE2(OP, f) \
    AVX2 __m256d cordes_mvec_##f(__m256d, __m256d) __asm__("_ZGVdN4vv_" #f);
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

AVX2 static void wide_loop(cordes_op op, int n, const double *a,
                           const double *b, double *r)
{
    switch (op) {
        UNARY_FUNCTIONS(WIDE1)
        BINARY_FUNCTIONS(WIDE2)
    default:
        break;
    }
}
#endif

static void transcendental(cordes_op op, int n, const double *a,
                           const double *b, double *r)
{
#ifdef HAVE_LIBMVEC
    if (__builtin_cpu_supports("avx2")) {
        wide_loop(op, n, a, b, r);
        return;
    }
#endif
    scalar_loop(op, n, a, b, r);
}

CORDES_SIMD
static void run(int length, const cordes_instruction *code, int n,
                cordes_column *const *bank)
{
    for (const cordes_instruction *end = code + length; code < end; code++) {
        const double *a = bank[code->arg[0].bank][code->arg[0].index];
        const double *b = bank[code->arg[1].bank][code->arg[1].index];
        const double *c = bank[code->arg[2].bank][code->arg[2].index];
        double *r = bank[code->result.bank][code->result.index];
        if (is_transcendental(code->op))
            transcendental(code->op, n, a, b, r);
        else
            arithmetic(code->op, code->k[0], code->k[1], n, a, b, c, r);
    }
}

void cordes_kernel_run(int length, const cordes_instruction *code, int n,
                       cordes_column *const *bank)
{
    if (length > 0)
        run(length, code, n, bank);
}

double cordes_kernel_scalar(cordes_op op, double a, double b, double c)
{
    double x[4][CORDES_CHUNK] = {{a}, {b}, {c}};
    if (is_transcendental(op))
        scalar_loop(op, 1, x[0], x[1], x[3]);
    else
        arithmetic(op, 0, 0, 1, x[0], x[1], x[2], x[3]);
    return x[3][0];
}
