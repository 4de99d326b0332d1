/* Linux overcommits memory and kills a process that touches too much, so a
 * successful allocation proves little.  The available memory is therefore read
 * from /proc and /sys.  Other systems fall back on the size of physical
 * memory. */
#include "base/available_memory.h"

#include "base/system_files.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { SMALL_JOB = 1 << 24 };

/* The bytes on the line "KEY N kB", or 0. */
static double field(const char *text, const char *key)
{
    const char *line = strstr(text, key);
    return line ? 1024 * (double)strtoll(line + strlen(key), NULL, 10) : 0;
}

static double user_limit(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) || limit.rlim_cur == RLIM_INFINITY
               ? HUGE_VAL
               : (double)limit.rlim_cur;
}

double cordes_memory_used(void)
{
    char text[CORDES_PAGE];
    return field(cordes_file_head("/proc/self/status", text), "VmData:");
}

double cordes_memory_available(void)
{
    char text[CORDES_PAGE];
    double left =
        field(cordes_file_head("/proc/meminfo", text), "MemAvailable:");
#ifdef _SC_PHYS_PAGES
    if (left == 0)
        left = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
#endif
    left = left > 0 ? left + field(text, "SwapFree:") : 0x1p48;
    left = fmin(left, cordes_group_memory_left(""));
    cordes_file_head("/proc/self/status", text);
    left = fmin(left, user_limit(RLIMIT_AS) - field(text, "VmSize:"));
    left = fmin(left, user_limit(RLIMIT_DATA) - field(text, "VmData:"));
    return fmax(left, 0);
}

int cordes_memory_check(cordes_context *ctx, double bytes, const char *format,
                        ...)
{
    const double left = bytes <= SMALL_JOB ? bytes : cordes_memory_available();
    if (bytes <= left)
        return CORDES_OK;
    char job[sizeof ctx->message / 2];
    va_list args;
    va_start(args, format);
    vsnprintf(job, sizeof job, format, args);
    va_end(args);
    return CORDES_FAIL(
        ctx, CORDES_ERROR_MEMORY,
        "%s needs at least %.3g GB of memory, and %.3g GB are left", job,
        1e-9 * bytes, 1e-9 * left);
}
