/* Finding the examples, once installed or in a build tree. */
#include "examples.h"

#include "expr/lexer.h"
#include "format/file.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const suffix[] = {
    [EXAMPLE_PROBLEM] = ".hjb", [EXAMPLE_MESH] = ".msh"};

static int length_without(const char *name, const char *end)
{
    return (int)(strlen(name) -
                 (cordes_ends_with(name, end) ? strlen(end) : 0));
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

int example_directory(cordes_context *ctx, cordes_buffer *path)
{
    const char *chosen = getenv("CORDES_DATA");
    if (chosen && *chosen)
        return cordes_buffer_printf(ctx, path, "%s", chosen);
    char *built = in_build_tree(ctx);
    cordes_buffer_printf(ctx, path, "%s",
                         built ? built : example_installed_directory);
    free(built);
    return ctx->status;
}

int example_list(cordes_context *ctx, example_kind kind, const char *directory,
                 cordes_buffer *names)
{
    struct dirent **entry = NULL;
    const int count = scandir(directory, &entry, NULL, alphasort);
    for (int k = 0; k < count; k++) {
        if (cordes_ends_with(entry[k]->d_name, suffix[kind]))
            cordes_buffer_printf(ctx, names, "%s ", entry[k]->d_name);
        free(entry[k]);
    }
    free(entry);
    return ctx->status;
}

/* Stems are compared, as a shared suffix would make any two names near. */
static int fail_with_hint(cordes_context *ctx, example_kind kind,
                          const char *directory, const char *operand)
{
    cordes_nearest nearest = {.unknown = operand,
                              .length = length_without(operand, suffix[kind])};
    cordes_buffer names = {0};
    const char *best = NULL;
    char *rest = NULL;
    if (!example_list(ctx, kind, directory, &names) && names.data)
        for (const char *name = strtok_r(names.data, " ", &rest); name;
             name = strtok_r(NULL, " ", &rest)) {
            const int before = best ? nearest.distance : -1;
            cordes_nearest_offer(&nearest, name,
                                 length_without(name, suffix[kind]));
            if (nearest.hint[0] && nearest.distance != before)
                best = name;
        }
    if (best)
        cordes_record(ctx, CORDES_ERROR_IO,
                      "%s; did you mean the example '%s'?", strerror(ENOENT),
                      best);
    else if (kind == EXAMPLE_PROBLEM)
        cordes_record(ctx, CORDES_ERROR_IO, "%s; nor is it an example in %s",
                      strerror(ENOENT), directory);
    else
        cordes_record(ctx, CORDES_ERROR_IO, "%s", strerror(ENOENT));
    cordes_prefix(ctx, "cannot read %s", operand);
    cordes_buffer_clear(&names);
    return ctx->status;
}

int example_resolve(cordes_context *ctx, example_kind kind, const char *operand,
                    cordes_buffer *path)
{
    int status;
    struct stat info;
    cordes_buffer directory = {0};
    if (!*operand || !strcmp(operand, "-") || strchr(operand, '/') ||
        !lstat(operand, &info) || errno != ENOENT)
        return cordes_buffer_printf(ctx, path, "%s", operand);
    CORDES_TRY(example_directory(ctx, &directory));
    CORDES_TRY(
        cordes_buffer_printf(ctx, path, "%s/%s", directory.data, operand));
    if (kind == EXAMPLE_PROBLEM && access(path->data, F_OK))
        CORDES_TRY(cordes_buffer_printf(ctx, path, "%s", suffix[kind]));
    if (access(path->data, F_OK))
        status = fail_with_hint(ctx, kind, directory.data, operand);
    else
        cordes_log(ctx, CORDES_LOG_INFO, "using the example %s", path->data);
done:
    cordes_buffer_clear(&directory);
    return status;
}
