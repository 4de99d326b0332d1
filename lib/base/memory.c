/* Allocation that checks sizes and records its failures. */
#include "base/available_memory.h"

#include <string.h>
#include <sys/mman.h>

/* Ask for huge pages, where the system gives them only on request.  The first
 * touch of small ones costs several times as much as filling them. */
static void advise(char *block, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    const size_t page = (size_t)1 << 21, skip = -(uintptr_t)block % page;
    if (bytes >= skip + page)
        madvise(block + skip, (bytes - skip) / page * page, MADV_HUGEPAGE);
#else
    (void)block;
    (void)bytes;
#endif
}

/* The bytes of n items, at least 1; or 0 if no object can be that large. */
static size_t bytes_of(int64_t n, size_t size)
{
    if (n < 0 || (uint64_t)n > PTRDIFF_MAX / size)
        return 0;
    return n ? (size_t)n * size : 1;
}

/* Other processes come and go, so a large block is held against what is left
 * now. */
static bool fits(size_t bytes)
{
    enum { LARGE = 1 << 26 };
    return bytes &&
           (bytes < LARGE || (double)bytes <= cordes_memory_available());
}

static void *checked(cordes_context *ctx, void *block, int64_t n, size_t size)
{
    if (!block)
        cordes_record(ctx, CORDES_ERROR_MEMORY,
                      "out of memory (%.3g MB more were needed)",
                      1e-6 * (double)n * (double)size);
    return block;
}

static void *advised(cordes_context *ctx, void *block, int64_t n, size_t size)
{
    if (block)
        advise(block, (size_t)n * size);
    return checked(ctx, block, n, size);
}

/* A long array starts on a cache line, so fewer SIMD loads straddle two. */
static void *allocate(size_t bytes)
{
    enum { LINE = 64, LONG = 4096 };
    void *block;
    if (bytes < LONG)
        return malloc(bytes);
    return posix_memalign(&block, LINE, bytes) ? NULL : block;
}

void *cordes_malloc(cordes_context *ctx, int64_t n, size_t size)
{
    const size_t bytes = bytes_of(n, size);
    return advised(ctx, fits(bytes) ? allocate(bytes) : NULL, n, size);
}

void *cordes_calloc(cordes_context *ctx, int64_t n, size_t size)
{
    const size_t bytes = bytes_of(n, size);
    return advised(ctx, fits(bytes) ? calloc(bytes, 1) : NULL, n, size);
}

int cordes_reserve(cordes_context *ctx, void *address, int64_t *capacity,
                   int64_t n, size_t size)
{
    if (n <= *capacity)
        return CORDES_OK;
    const int64_t wanted = CORDES_MAX(n, *capacity + *capacity / 2 + 16);
    const size_t bytes = bytes_of(wanted, size);
    void *block;
    memcpy(&block, address, sizeof block);
    const bool room = bytes && fits(bytes_of(wanted - *capacity, size));
    block = checked(ctx, room ? realloc(block, bytes) : NULL, wanted, size);
    if (!block)
        return CORDES_ERROR_MEMORY;
    memcpy(address, &block, sizeof block);
    *capacity = wanted;
    return CORDES_OK;
}

char *cordes_strdup(cordes_context *ctx, const char *text)
{
    const size_t size = strlen(text) + 1;
    char *copy = cordes_malloc(ctx, 1, size);
    return copy ? memcpy(copy, text, size) : NULL;
}
