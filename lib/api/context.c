/* The public context, and the library's release. */
#include "base/base.h"

#include <stdio.h>

const char *cordes_version(void)
{
    return PACKAGE_VERSION;
}

static void print_warning(void *data, cordes_log_level level, const char *line)
{
    (void)data;
    if (level == CORDES_LOG_WARNING)
        fprintf(stderr, PACKAGE_NAME ": warning: %s\n", line);
}

cordes_context *cordes_context_new(void)
{
    cordes_context *ctx = calloc(1, sizeof *ctx);
    cordes_context_set_logger(ctx, print_warning, NULL);
    return ctx;
}

void cordes_context_free(cordes_context *ctx)
{
    free(ctx);
}

void cordes_context_set_logger(cordes_context *ctx, cordes_logger *log,
                               void *data)
{
    if (!ctx)
        return;
    ctx->log = log;
    ctx->log_data = data;
    ctx->warnings_only = log == print_warning;
}

int cordes_context_status(const cordes_context *ctx)
{
    return ctx ? ctx->status : CORDES_ERROR_MEMORY;
}

const char *cordes_context_message(const cordes_context *ctx)
{
    return ctx ? ctx->message : "out of memory for a context";
}

void cordes_context_clear(cordes_context *ctx)
{
    if (ctx)
        cordes_clear(ctx);
}
