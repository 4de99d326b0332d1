/* Errors, logging and memory.
 *
 * A function that can fail takes a context first and returns a status.  The
 * context keeps the first failure until it is cleared, so a function may make
 * several allocations and test ctx->status once.  Threads may share a context.
 * On failure, a constructor sets its result to NULL and leaks nothing.  Every
 * function named *_free accepts NULL. */
#ifndef CORDES_BASE_H
#define CORDES_BASE_H

#include "config.h"
#include "cordes.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#ifdef __GNUC__
#define CORDES_PRINTF(f, a) __attribute__((format(printf, f, a)))
#else
#define CORDES_PRINTF(f, a)
#endif

#define CORDES_MIN(a, b) ((a) < (b) ? (a) : (b))
#define CORDES_MAX(a, b) ((a) > (b) ? (a) : (b))
#define CORDES_LENGTH(array) ((int)(sizeof(array) / sizeof((array)[0])))

typedef int cordes_file_vetter(void *data, const char *path, const char *bytes,
                               int64_t size);

/* Initialise with {0}. */
struct cordes_context {
    int status;
    char message[1024]; /* cause and location, with no final stop or newline */
    cordes_logger *log;
    void *log_data;
    uint64_t last_warning; /* hash of the last warning, or 0; see cordes_log */
    bool warnings_only;    /* the logger drops everything but warnings */

    /* Returns the caller's spelling of the option `key`, or NULL if it has no
     * such option; `data` is log_data.  If this pointer is NULL, messages use
     * the key itself. */
    const char *(*spell_option)(void *data, const char *key, int *length);

    /* If not NULL, called with the bytes of each file that has been read, and
     * with NULL before one is written.  A failure ends that.  `data` is
     * log_data. */
    cordes_file_vetter *vet_file;

    /* If not NULL, called between the steps of an iteration, outside parallel
     * regions.  It may change the number of threads. */
    void (*pace)(void);
    double last_progress; /* when cordes_progress last spoke, or 0 */
};

/* Record a failure, unless there is one already. */
CORDES_PRINTF(3, 4)
void cordes_record(cordes_context *ctx, int status, const char *format, ...);

/* The same, as an expression whose value is the (nonzero) status. */
#define CORDES_FAIL(ctx, status, ...) \
    (cordes_record(ctx, status, __VA_ARGS__), (status))

/* Put "TEXT: " in front of the recorded message. */
CORDES_PRINTF(2, 3)
void cordes_prefix(cordes_context *ctx, const char *format, ...);

/* Put the text behind the recorded message. */
void cordes_suffix(cordes_context *ctx, const char *text);

void cordes_clear(cordes_context *ctx);

/* ctx->status, safe to read while other threads may fail. */
int cordes_status(const cordes_context *ctx);

/* Pass a line to the logger.  A warning that repeats the previous one, as in a
 * sequence of solves, is dropped. */
CORDES_PRINTF(3, 4)
void cordes_log(cordes_context *ctx, cordes_log_level level, const char *format,
                ...);

/* Say, a few times a second at most, that `done` of the `total` items of a task
 * are done.  Only the first thread of a parallel region is heard. */
void cordes_progress(cordes_context *ctx, const char *task, int64_t done,
                     int64_t total);

/* The same; and whether to go on, as nothing has failed. */
static inline bool cordes_go_on(cordes_context *ctx, const char *task,
                                int64_t done, int64_t total)
{
    cordes_progress(ctx, task, done, total);
    return !cordes_status(ctx);
}

static inline void cordes_pace(const cordes_context *ctx)
{
    if (ctx->pace)
        ctx->pace();
}

/* The log level for an assumption that changes the answer but is usually right:
 * information, or a warning if the logger shows only warnings. */
static inline cordes_log_level cordes_notice_level(const cordes_context *ctx)
{
    return ctx->warnings_only ? CORDES_LOG_WARNING : CORDES_LOG_INFO;
}

/* What a message calls the option `key`: its flag in a program that has the
 * option, and otherwise the key. */
typedef struct {
    char text[40];
} cordes_option_name;

cordes_option_name cordes_name_option(const cordes_context *ctx,
                                      const char *key);

/* Leave through the label `done` if the call fails; needs `int status`. */
#define CORDES_TRY(call)         \
    do {                         \
        status = (call);         \
        if (status != CORDES_OK) \
            goto done;           \
    } while (0)

/* The same for a condition that holds when allocations have succeeded. */
#define CORDES_NEED(allocated) \
    CORDES_TRY((allocated) ? CORDES_OK : CORDES_ERROR_MEMORY)

/* Arrays of n >= 0 items, released by free().  They return NULL only on
 * failure, which they record. */
void *cordes_malloc(cordes_context *ctx, int64_t n, size_t size);
void *cordes_calloc(cordes_context *ctx, int64_t n, size_t size);
#define CORDES_NEW(ctx, type, n) ((type *)cordes_malloc(ctx, n, sizeof(type)))
#define CORDES_ZEROS(ctx, type, n) ((type *)cordes_calloc(ctx, n, sizeof(type)))

/* Grow an array to hold at least n items, given the address of its pointer.  On
 * failure the array is unchanged. */
int cordes_reserve(cordes_context *ctx, void *address, int64_t *capacity,
                   int64_t n, size_t size);
#define CORDES_RESERVE(ctx, array, capacity, n) \
    cordes_reserve(ctx, &(array), &(capacity), n, sizeof *(array))

char *cordes_strdup(cordes_context *ctx, const char *text);

/* Seconds on a monotonic clock. */
double cordes_seconds(void);

#endif
