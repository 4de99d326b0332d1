/* Failures, log lines and the clock. */
#include "base/base.h"
#include "base/intern.h"
#include "base/threads.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

void cordes_record(cordes_context *ctx, int status, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    CORDES_OMP(critical(cordes_context))
    if (ctx->status == CORDES_OK) {
        vsnprintf(ctx->message, sizeof ctx->message, format, args);
        /* Without the +, gcc 12 warns that `status` is unused. */
        CORDES_OMP(atomic write)
        ctx->status = +status;
    }
    va_end(args);
}

void cordes_prefix(cordes_context *ctx, const char *format, ...)
{
    char joined[2 * sizeof ctx->message];
    va_list args;
    va_start(args, format);
    vsnprintf(joined, sizeof ctx->message / 2, format, args);
    va_end(args);
    const size_t used = strlen(joined);
    snprintf(joined + used, sizeof joined - used, ": %s", ctx->message);
    joined[sizeof ctx->message - 1] = '\0';
    memcpy(ctx->message, joined, strlen(joined) + 1);
}

void cordes_suffix(cordes_context *ctx, const char *text)
{
    const size_t used = strlen(ctx->message);
    snprintf(ctx->message + used, sizeof ctx->message - used, "%s", text);
}

void cordes_clear(cordes_context *ctx)
{
    ctx->status = CORDES_OK;
    ctx->message[0] = '\0';
}

int cordes_status(const cordes_context *ctx)
{
    int status;
    CORDES_OMP(atomic read)
    status = ctx->status;
    return status;
}

void cordes_log(cordes_context *ctx, cordes_log_level level, const char *format,
                ...)
{
    if (!ctx->log)
        return;
    char line[sizeof ctx->message];
    va_list args;
    va_start(args, format);
    vsnprintf(line, sizeof line, format, args);
    va_end(args);
    const uint64_t hash =
        level == CORDES_LOG_WARNING ? cordes_hash_text(line) | 1 : 0;
    CORDES_OMP(critical(cordes_log))
    if (!hash || hash != ctx->last_warning) {
        ctx->last_warning = hash ? hash : ctx->last_warning;
        ctx->log(ctx->log_data, level, line);
    }
}

void cordes_progress(cordes_context *ctx, const char *task, int64_t done,
                     int64_t total)
{
    if (!ctx->log || cordes_thread_index() > 0)
        return;
    const double now = cordes_seconds();
    if (ctx->last_progress == 0)
        ctx->last_progress = now;
    if (now < ctx->last_progress + 0.25)
        return;
    ctx->last_progress = now;
    cordes_log(ctx, CORDES_LOG_PROGRESS, "%s: %d%%", task,
               (int)(100 * (double)done / (double)total));
}

cordes_option_name cordes_name_option(const cordes_context *ctx,
                                      const char *key)
{
    cordes_option_name name;
    int length = 0;
    const char *flag = ctx->spell_option
                           ? ctx->spell_option(ctx->log_data, key, &length)
                           : NULL;
    snprintf(name.text, sizeof name.text, "%.*s",
             flag ? length : (int)strlen(key), flag ? flag : key);
    return name;
}

double cordes_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
