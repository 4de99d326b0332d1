/* Files are told apart by device and inode, so links and other spellings of a
 * path hide nothing. */
#include "files.h"

#include "format/gzip.h"
#include "format/msh.h"
#include "format/tar.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct known_file {
    char *path;
    bool output;
    file_kind kind;
    bool exists; /* if not, `info` is of its directory */
    struct stat info;
} known_file;

static const char *const kind_name[] = {
    "a file",         "a bundle",  "a Gmsh mesh", "a CSV table",
    "a VTK XML file", "a picture", "plain text"};

/* False for what cannot be replaced, as a pipe cannot. */
static bool identify(const char *path, known_file *file)
{
    char directory[4096];
    if (!strcmp(path, "-"))
        file->exists =
            !fstat(file->output ? STDOUT_FILENO : STDIN_FILENO, &file->info);
    else
        file->exists = !stat(path, &file->info);
    if (file->exists)
        return S_ISREG(file->info.st_mode);
    snprintf(directory, sizeof directory, "%.*s.",
             (int)(cordes_base_name(path) - path), path);
    return !stat(directory, &file->info);
}

static bool is_same(const known_file *a, const known_file *b)
{
    return a->exists == b->exists && a->info.st_dev == b->info.st_dev &&
           a->info.st_ino == b->info.st_ino &&
           (a->exists ||
            !strcmp(cordes_base_name(a->path), cordes_base_name(b->path)));
}

static int check_pair(cordes_context *ctx, const known_file *a,
                      const known_file *b)
{
    const known_file *output = a->output ? a : b, *other = a->output ? b : a;
    const bool standard =
        !strcmp(output->path, "-") || !strncmp(output->path, "/dev/", 5);
    if (!output->output || !is_same(a, b) ||
        (other->output && (standard || !strcmp(other->path, "-"))))
        return CORDES_OK;
    if (other->output)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "the outputs %s and %s are one file", a->path,
                           b->path);
    if (output->kind == other->kind && output->kind != FILE_OTHER)
        return CORDES_OK;
    return CORDES_FAIL(
        ctx, CORDES_ERROR_USAGE,
        "will not write %s to %s: that would replace the input %s; "
        "choose another name",
        kind_name[output->kind], standard ? "standard output" : output->path,
        strcmp(other->path, "-") ? other->path : "on standard input");
}

static int note(cordes_context *ctx, file_list *files, const char *path,
                known_file file)
{
    if (!identify(path, &file))
        return CORDES_OK;
    file.path = cordes_strdup(ctx, path);
    int status = file.path ? CORDES_RESERVE(ctx, files->item, files->capacity,
                                            files->count + 1)
                           : CORDES_ERROR_MEMORY;
    for (int64_t k = 0; !status && k < files->count; k++)
        status = check_pair(ctx, &files->item[k], &file);
    if (status)
        free(file.path);
    else
        files->item[files->count++] = file;
    return status;
}

/* An archive of the SuiteSparse collection is no bundle. */
static file_kind kind_of(cordes_span start)
{
    if (cordes_msh_detect(start.data, start.size))
        return FILE_MESH;
    if (!cordes_tar_detect(start))
        return FILE_OTHER;
    for (int64_t at = 0; at + 512 <= start.size; at += 512) {
        char name[101] = "";
        memcpy(name, start.data + at, 100);
        const char *base = cordes_base_name(name);
        const size_t folder = (size_t)(base - name);
        if (folder > 2 && !strncmp(name, base, folder - 1) &&
            strchr("._", base[folder - 1]) &&
            (cordes_ends_with(base, ".mtx") || cordes_ends_with(base, ".rb")))
            return FILE_OTHER;
    }
    return FILE_BUNDLE;
}

int files_note_input(cordes_context *ctx, file_list *files, const char *path,
                     cordes_span bytes)
{
    cordes_context quiet = {0};
    cordes_buffer start = {0};
    cordes_gzip_inflate(&quiet, bytes, 4096, &start);
    const known_file file = {
        .kind = start.data ? kind_of(cordes_span_of(&start)) : FILE_OTHER};
    cordes_buffer_clear(&start);
    return quiet.status == CORDES_ERROR_MEMORY
               ? CORDES_FAIL(ctx, quiet.status, "%s", quiet.message)
               : note(ctx, files, path, file);
}

static void check_suffix(cordes_context *ctx, const char *path, file_kind kind)
{
    static const char others[] =
        " xz zst bz2 zip 7z lz4 vtk mtx hjb mat npy npz h5 hdf5 xdmf xml "
        "json xls xlsx tsv parquet stl mesh geo inp jpg jpeg gif eps ";
    static const char *const suffixes[] = {
        [FILE_OTHER] = others,    [FILE_BUNDLE] = " tar tgz ",
        [FILE_MESH] = " msh ",    [FILE_TABLE] = " csv ",
        [FILE_VTK] = " vtu pvd ", [FILE_PICTURE] = " png svg pdf "};
    const char *base = cordes_base_name(path),
               *end = base + strlen(base) -
                      (cordes_ends_with(base, ".gz") ? 3 : 0),
               *start = end;
    while (start > base && start[-1] != '.')
        start--;
    const size_t length = (size_t)(end - start);
    for (int k = 0; start > base && k < CORDES_LENGTH(suffixes); k++)
        for (const char *s = suffixes[k]; s[1] && k != (int)kind;
             s = strchr(s + 1, ' '))
            if (!strncasecmp(s + 1, start, length) && s[1 + length] == ' ')
                cordes_log(ctx, CORDES_LOG_WARNING,
                           "%s will be %s, whatever its suffix says", path,
                           kind_name[kind]);
}

int files_note_output(cordes_context *ctx, file_list *files, const char *path,
                      file_kind kind)
{
    for (int64_t k = 0; kind == FILE_OTHER && k < files->count; k++)
        if (files->item[k].output && !strcmp(files->item[k].path, path))
            return CORDES_OK;
    const int status =
        note(ctx, files, path, (known_file){.output = true, .kind = kind});
    if (!status && kind != FILE_OTHER)
        check_suffix(ctx, path, kind);
    return status;
}

void files_clear(file_list *files)
{
    for (int64_t k = 0; k < files->count; k++)
        free(files->item[k].path);
    free(files->item);
    *files = (file_list){0};
}
