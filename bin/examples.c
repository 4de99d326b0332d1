/* Finding the examples, once installed or in a build tree. */
#include "examples.h"

#include "expr/lexer.h"
#include "io/file.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static int length_without(const char *name, const char *suffix)
{
    return (int)(strlen(name) -
                 (cordes_ends_with(name, suffix) ? strlen(suffix) : 0));
}

/* A build tree has a link to the examples beside its programs, or beside their
 * libtool wrappers, so no program need hold the path of the sources. */
static char *in_build_tree(cordes_context *ctx)
{
    cordes_buffer link = {0};
    char *program = realpath("/proc/self/exe", NULL), *directory = NULL;
    if (!program)
        return NULL;
    *strrchr(program, '/') = 0;
    if (!cordes_buffer_printf(ctx, &link, "%.*s/cordes-data",
                              length_without(program, "/.libs"), program))
        directory = realpath(link.data, NULL);
    cordes_buffer_clear(&link);
    free(program);
    return directory;
}

/* Stems are compared, as a shared suffix would make any two names near. */
static int fail_with_hint(cordes_context *ctx, example_kind kind,
                          const char *directory, const char *operand)
{
    const char *suffix = kind == EXAMPLE_PROBLEM ? ".hjb" : ".msh";
    cordes_nearest nearest = {.unknown = operand,
                              .length = length_without(operand, suffix)};
    cordes_buffer hint = {0};
    struct dirent **entry = NULL;
    const char *best = NULL;
    const int count = scandir(directory, &entry, NULL, alphasort);
    for (int k = 0; k < count; k++) {
        const char *name = entry[k]->d_name;
        const int before = best ? nearest.distance : -1;
        if (cordes_ends_with(name, suffix))
            cordes_nearest_offer(&nearest, name, length_without(name, suffix));
        if (nearest.hint[0] && nearest.distance != before)
            best = name;
    }
    if (best)
        cordes_buffer_printf(ctx, &hint, "; did you mean the example '%s'?",
                             best);
    else if (kind == EXAMPLE_PROBLEM)
        cordes_buffer_printf(ctx, &hint, "; nor is it an example in %s",
                             directory);
    cordes_record(ctx, CORDES_ERROR_IO, "cannot read %s: %s%s", operand,
                  strerror(ENOENT), hint.data ? hint.data : "");
    for (int k = 0; k < count; k++)
        free(entry[k]);
    free(entry);
    cordes_buffer_clear(&hint);
    return ctx->status;
}

int example_resolve(cordes_context *ctx, example_kind kind, const char *operand,
                    cordes_buffer *path)
{
    int status;
    struct stat info;
    if (!*operand || !strcmp(operand, "-") || strchr(operand, '/') ||
        !lstat(operand, &info) || errno != ENOENT)
        return cordes_buffer_printf(ctx, path, "%s", operand);
    const char *directory = getenv("CORDES_DATA");
    char *built = NULL;
    if (!directory || !*directory) {
        built = in_build_tree(ctx);
        directory = built ? built : example_installed_directory;
    }
    CORDES_TRY(ctx->status);
    CORDES_TRY(cordes_buffer_printf(ctx, path, "%s/%s", directory, operand));
    if (kind == EXAMPLE_PROBLEM && access(path->data, F_OK))
        CORDES_TRY(cordes_buffer_printf(ctx, path, ".hjb"));
    if (access(path->data, F_OK))
        status = fail_with_hint(ctx, kind, directory, operand);
    else
        cordes_log(ctx, CORDES_LOG_INFO, "using the example %s", path->data);
done:
    free(built);
    return status;
}
