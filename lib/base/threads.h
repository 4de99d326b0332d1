/* OpenMP and SIMD, both optional.  The library uses as many threads as the
 * caller's OpenMP settings give. */
#ifndef CORDES_BASE_THREADS_H
#define CORDES_BASE_THREADS_H

#include "base/base.h"

#define CORDES_PRAGMA(...) _Pragma(#__VA_ARGS__)

#ifdef _OPENMP
#include <omp.h>
#define CORDES_OMP(...) CORDES_PRAGMA(omp __VA_ARGS__)
#else
#define CORDES_OMP(...)
#endif

/* The most threads that the next parallel region can have. */
static inline int cordes_thread_count(void)
{
#ifdef _OPENMP
    return omp_get_max_threads();
#else
    return 1;
#endif
}

/* The threads for a region that has workspaces for `most`. */
static inline int cordes_threads_up_to(int most)
{
    return CORDES_MIN(most, cordes_thread_count());
}

/* Set the thread count, for the calling thread's parallel regions. */
static inline void cordes_set_thread_count(int threads)
{
#ifdef _OPENMP
    omp_set_num_threads(threads);
#else
    (void)threads;
#endif
}

/* The threads of the present parallel region. */
static inline int cordes_threads_running(void)
{
#ifdef _OPENMP
    return omp_get_num_threads();
#else
    return 1;
#endif
}

static inline int cordes_thread_index(void)
{
#ifdef _OPENMP
    return omp_get_thread_num();
#else
    return 0;
#endif
}

/* Put before a static function with hot loops: it is compiled for several
 * instruction sets, and the loader picks the one that the processor has.  The
 * wide one is for code on vectors of 64 bytes, which is correct everywhere but
 * fast only if cordes_has_wide_simd. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define CORDES_SIMD __attribute__((target_clones("arch=x86-64-v3", "default")))
#define CORDES_WIDE_SIMD __attribute__((target_clones("avx512f", "default")))
#define CORDES_AVX512 __builtin_cpu_supports("avx512f")
#else
#define CORDES_SIMD
#define CORDES_WIDE_SIMD
#define CORDES_AVX512 false
#endif

static inline bool cordes_has_wide_simd(void)
{
    return CORDES_AVX512;
}

/* For a function that must be compiled as part of its caller: for the caller's
 * instruction set, or for its constant arguments. */
#ifdef __GNUC__
#define CORDES_INLINE static inline __attribute__((always_inline))
#else
#define CORDES_INLINE static inline
#endif

#endif
