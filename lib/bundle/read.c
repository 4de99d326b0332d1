/* Gathering a bundle from archives, directories and bare files. */
#include "bundle/bundle.h"

#include "bundle/collection.h"
#include "format/convert.h"
#include "format/foreign.h"
#include "format/gzip.h"
#include "format/msh.h"
#include "format/tar.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

/* The members by which a directory is known for a bundle, and whose names a
 * bare matrix may take. */
static const char *const standard[] = {
    "A.mtx.gz",         "b.mtx.gz",          "B.mtx.gz",
    "u.mtx.gz",         "subdomains.mtx.gz", "prolongation.mtx.gz",
    CORDES_MEMBER_MESH, CORDES_MEMBER_FORMAT};

/* What a file's name lacks to be its member's. */
static const char *suffix_for(const char *file)
{
    return cordes_ends_with(file, ".mtx") || cordes_ends_with(file, ".msh")
               ? ".gz"
               : "";
}

/* The standard member that a file of this name would be, or NULL. */
static const char *standard_name(const char *file)
{
    const size_t length = strlen(file);
    for (int k = 0; k < CORDES_LENGTH(standard); k++)
        if (!strncmp(standard[k], file, length) &&
            !strcmp(standard[k] + length, suffix_for(file)))
            return standard[k];
    return NULL;
}

static int check_version(cordes_context *ctx, const char *origin,
                         cordes_span text)
{
    int status;
    int64_t version;
    cordes_keys keys = {0};
    CORDES_TRY(cordes_keys_parse(ctx, origin, text, &keys));
    CORDES_TRY(
        cordes_keys_integer(ctx, &keys, "version", 1, INT32_MAX, &version));
    if (version > CORDES_BUNDLE_VERSION)
        status = CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "%s: the bundle has format version %" PRId64
                             ", and " PACKAGE_STRING " reads up to %d: a newer "
                             "release is needed",
                             origin, version, CORDES_BUNDLE_VERSION);
done:
    cordes_keys_clear(&keys);
    return status;
}

/* Fail unless the bytes have the content of the member, compressed or not. */
static int check_same(cordes_context *ctx, const cordes_bundle *bundle,
                      const char *name, const char *origin, cordes_span bytes)
{
    int status;
    cordes_buffer old = {0}, text = {0};
    CORDES_TRY(cordes_bundle_get_text(ctx, bundle, name, &old));
    status = cordes_gzip_inflate(ctx, bytes, INT64_MAX, &text);
    if (status)
        cordes_prefix(ctx, "%s", origin);
    else if (old.size != text.size ||
             memcmp(old.data, text.data, (size_t)old.size))
        status = CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "two different inputs for %s: '%s' and '%s'", name,
                             cordes_bundle_origin(bundle, name), origin);
done:
    cordes_buffer_clear(&old);
    cordes_buffer_clear(&text);
    return status;
}

/* Add a file as a member.  Takes the bytes, even on failure. */
static int add(cordes_context *ctx, cordes_bundle *bundle, const char *file,
               const char *origin, cordes_buffer *bytes)
{
    int status;
    cordes_buffer name = {0};
    CORDES_TRY(
        cordes_buffer_printf(ctx, &name, "%s%s", file, suffix_for(file)));
    if (!strcmp(name.data, CORDES_MEMBER_FORMAT))
        status = check_version(ctx, origin, cordes_span_of(bytes));
    else if (cordes_bundle_has(bundle, name.data))
        status =
            check_same(ctx, bundle, name.data, origin, cordes_span_of(bytes));
    else
        status = cordes_bundle_put_bytes(ctx, bundle, name.data, origin, bytes);
done:
    cordes_buffer_clear(&name);
    cordes_buffer_clear(bytes);
    return status;
}

/* Add a matrix of any form, with any right-hand sides that it has.  Unless its
 * member is given it is b if it is not square, and else A. */
static int add_matrix(cordes_context *ctx, cordes_bundle *bundle,
                      const char *member, const char *origin,
                      cordes_buffer *bytes)
{
    int status;
    cordes_buffer rhs = {0};
    cordes_mtx_header header = {0};
    CORDES_TRY(cordes_mtx_convert(ctx, origin, bytes, &rhs));
    if (!member) {
        CORDES_TRY(
            cordes_mtx_peek(ctx, origin, cordes_span_of(bytes), &header));
        member =
            header.nrow == header.ncol ? CORDES_MEMBER_A : CORDES_MEMBER_RHS;
    }
    CORDES_TRY(add(ctx, bundle, member, origin, bytes));
    if (rhs.size > 0 && !cordes_bundle_has(bundle, CORDES_MEMBER_RHS))
        status = add(ctx, bundle, CORDES_MEMBER_RHS, origin, &rhs);
done:
    cordes_buffer_clear(bytes);
    cordes_buffer_clear(&rhs);
    return status;
}

/* Add one of the files of an archive or a directory.  `collection` is NULL for
 * those of a bundle. */
static int add_part(cordes_context *ctx, cordes_bundle *bundle,
                    const cordes_collection *collection, const char *file,
                    const char *origin, cordes_buffer *bytes)
{
    return collection ? add_matrix(ctx, bundle,
                                   cordes_collection_member(collection, file),
                                   origin, bytes)
                      : add(ctx, bundle, file, origin, bytes);
}

/* A file's path within an archive, past any leading / and ./ */
static const char *relative(const char *name)
{
    while (name[0] == '/' || (name[0] == '.' && name[1] == '/'))
        name++;
    return name;
}

/* What macOS adds to archives and directories. */
static bool is_litter(const char *name)
{
    const char *base = cordes_base_name(name);
    return !strncmp(base, "._", 2) || !strcmp(base, ".DS_Store");
}

/* The length of the directory that all the files lie under. */
static size_t common_directory(const cordes_tar *tar)
{
    const char *first = NULL;
    size_t length = 0;
    for (int64_t k = 0; k < tar->count; k++) {
        const char *name = relative(tar->file[k].name);
        if (is_litter(name))
            continue;
        if (!first)
            length = strlen(first = name);
        while (length &&
               (first[length - 1] != '/' || strncmp(first, name, length)))
            length--;
    }
    return length;
}

/* As tar does, let a file replace an earlier one of its name. */
static bool is_replaced(const cordes_tar *tar, int64_t k)
{
    const char *name = relative(tar->file[k].name);
    while (++k < tar->count)
        if (!strcmp(name, relative(tar->file[k].name)))
            return true;
    return false;
}

static int add_archive(cordes_context *ctx, cordes_bundle *bundle,
                       const char *input, cordes_span archive)
{
    cordes_tar tar = {0};
    int status = cordes_tar_list(ctx, archive, &tar);
    if (!status && tar.count > CORDES_BUNDLE_MEMBERS_MAX)
        status = CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "a bundle has at most %d members",
                             CORDES_BUNDLE_MEMBERS_MAX);
    if (status)
        cordes_prefix(ctx, "%s", input);
    const size_t skip = common_directory(&tar);
    cordes_collection files = {0};
    bool known = false;
    for (int64_t k = 0; k < tar.count; k++)
        if (!is_litter(tar.file[k].name)) {
            const char *name = relative(relative(tar.file[k].name) + skip);
            known = known || standard_name(name);
            cordes_collection_note(&files, name);
        }
    const cordes_collection *collection =
        !known && cordes_is_collection(&files) ? &files : NULL;
    for (int64_t k = 0; k < tar.count && !status; k++) {
        const cordes_tar_file *file = &tar.file[k];
        if (is_litter(file->name) || is_replaced(&tar, k))
            continue;
        const char *name = relative(relative(file->name) + skip);
        char origin[sizeof ctx->message / 2];
        snprintf(origin, sizeof origin, "%s: %s", input, name);
        cordes_buffer bytes = {0};
        if (!*name || !strncmp(name, "../", 3) || strstr(name, "/../"))
            status = CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                                 "%s: not a name within the bundle", origin);
        else if (collection && !cordes_collection_member(collection, name))
            continue;
        else
            status = cordes_buffer_append(ctx, &bytes, file->bytes.data,
                                          file->bytes.size);
        if (!status)
            status = add_part(ctx, bundle, collection, name, origin, &bytes);
    }
    cordes_tar_clear(&tar);
    return status;
}

/* Hidden files and archives, such as an earlier output, are not members. */
static int is_candidate(const struct dirent *entry)
{
    const char *name = entry->d_name;
    return name[0] != '.' && !cordes_ends_with(name, ".tar") &&
           !cordes_ends_with(name, ".tar.gz") &&
           !cordes_ends_with(name, ".tgz");
}

/* Other files in a directory, such as an earlier table, are only carried along,
 * so an output may replace them. */
static int read_entry(cordes_context *ctx, const char *path,
                      cordes_buffer *bytes)
{
    const char *name = cordes_base_name(path);
    cordes_file_vetter *vet = ctx->vet_file;
    if (!standard_name(name) && !strstr(name, ".mtx") &&
        !cordes_ends_with(name, ".rb") && !cordes_ends_with(name, ".hjb"))
        ctx->vet_file = NULL;
    const int status = cordes_file_read(ctx, path, bytes);
    ctx->vet_file = vet;
    return status;
}

static int add_directory(cordes_context *ctx, cordes_bundle *bundle,
                         const char *directory)
{
    struct dirent **entry;
    const int count = scandir(directory, &entry, is_candidate, alphasort);
    if (count < 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_IO, "cannot read %s: %s",
                           directory, strerror(errno));
    int status = CORDES_OK;
    cordes_buffer path = {0};
    bool known = false;
    cordes_collection files = {0};
    for (int k = 0; k < count; k++) {
        known = known || standard_name(entry[k]->d_name);
        cordes_collection_note(&files, entry[k]->d_name);
    }
    const cordes_collection *collection = known ? NULL : &files;
    if (!known && !cordes_is_collection(&files))
        CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "%s: the directory holds no member of a bundle, "
                               "such as mesh.msh.gz or A.mtx.gz",
                               directory));
    for (int k = 0; k < count; k++) {
        const char *name = entry[k]->d_name;
        if (collection && !cordes_collection_member(collection, name))
            continue;
        path.size = 0;
        CORDES_TRY(cordes_buffer_printf(
            ctx, &path, "%s%s%s", directory,
            cordes_ends_with(directory, "/") ? "" : "/", name));
        struct stat info;
        if ((stat(path.data, &info) || !S_ISREG(info.st_mode)) &&
            !standard_name(name))
            continue;
        cordes_buffer bytes = {0};
        CORDES_TRY(read_entry(ctx, path.data, &bytes));
        CORDES_TRY(add_part(ctx, bundle, collection, name, path.data, &bytes));
    }
done:
    for (int k = 0; k < count; k++)
        free(entry[k]);
    free(entry);
    cordes_buffer_clear(&path);
    return status;
}

/* The member that a matrix among several inputs is by its name, or NULL. */
static const char *member_by_name(const char *path)
{
    const char *file = cordes_base_name(path), *name = standard_name(file);
    return name && strstr(name, ".mtx") ? name
           : cordes_is_rhs_name(file)   ? CORDES_MEMBER_RHS
                                        : NULL;
}

/* The bare meshes among the inputs, as they were read. */
typedef struct {
    int64_t count;
    cordes_msh_file *file;
    bool partitioned; /* one of them may be */
} mesh_files;

/* Add the meshes, or their union if they are the partitions of one. */
static int add_meshes(cordes_context *ctx, cordes_bundle *bundle,
                      const mesh_files *meshes)
{
    int status = CORDES_OK;
    cordes_buffer whole = {0};
    const bool pieces = meshes->count > 1 || meshes->partitioned;
    for (int64_t k = 0; pieces && k < meshes->count; k++) {
        cordes_buffer bytes = meshes->file[k].text;
        meshes->file[k].text = (cordes_buffer){0};
        status = cordes_gzip_inflate(ctx, cordes_span_of(&bytes), INT64_MAX,
                                     &meshes->file[k].text);
        cordes_buffer_clear(&bytes);
        if (status)
            cordes_prefix(ctx, "%s", meshes->file[k].name);
        CORDES_TRY(status);
    }
    if (pieces)
        CORDES_TRY(cordes_msh_join(ctx, meshes->count, meshes->file, &whole));
    for (int64_t k = 0; !whole.data && k < meshes->count; k++)
        CORDES_TRY(add(ctx, bundle, CORDES_MEMBER_MESH, meshes->file[k].name,
                       &meshes->file[k].text));
    if (whole.data)
        status =
            add(ctx, bundle, CORDES_MEMBER_MESH, meshes->file->name, &whole);
done:
    cordes_buffer_clear(&whole);
    return status;
}

static int add_file(cordes_context *ctx, cordes_bundle *bundle,
                    const char *path, bool alone, mesh_files *meshes)
{
    const char *input = cordes_file_name(path);
    cordes_buffer bytes = {0}, text = {0};
    int status = cordes_file_read(ctx, path, &bytes);
    if (status)
        return status;

    /* The start tells the kind; only an archive needs inflating now. */
    const cordes_span raw = cordes_span_of(&bytes);
    status = cordes_gzip_inflate(ctx, raw, 1 << 14, &text);
    const bool archive = cordes_tar_detect(cordes_span_of(&text));
    const bool packed = cordes_gzip_detect(raw);
    if (!status && archive && packed) {
        text.size = 0;
        status = cordes_gzip_inflate(ctx, raw, INT64_MAX, &text);
    }
    const cordes_span start = cordes_span_of(&text);
    if (status) {
        cordes_prefix(ctx, "%s", input);
    } else if (archive) {
        status = add_archive(ctx, bundle, input, packed ? start : raw);
    } else if (cordes_mtx_detect(start) || cordes_rb_detect(start)) {
        status = add_matrix(ctx, bundle,
                            alone ? CORDES_MEMBER_A : member_by_name(path),
                            input, &bytes);
    } else if (cordes_msh_detect(text.data, text.size)) {
        meshes->partitioned |=
            cordes_msh_may_be_partitioned(text.data, text.size);
        meshes->file[meshes->count++] = (cordes_msh_file){input, bytes};
        bytes = (cordes_buffer){0};
    } else if (!alone && cordes_plain_detect(start)) {
        status = add_matrix(ctx, bundle, CORDES_MEMBER_RHS, input, &bytes);
    } else {
        status = cordes_refuse_foreign(ctx, input, start);
    }
    cordes_buffer_clear(&bytes);
    cordes_buffer_clear(&text);
    return status;
}

int cordes_bundle_read(cordes_context *ctx, int count, const char *const *path,
                       cordes_bundle **result)
{
    mesh_files meshes = {.file = CORDES_NEW(ctx, cordes_msh_file, count)};
    *result = NULL;
    int status =
        meshes.file ? cordes_bundle_create(ctx, result) : CORDES_ERROR_MEMORY;
    for (int k = 0; k < count && !status; k++) {
        struct stat info;
        if (strcmp(path[k], "-") && !stat(path[k], &info) &&
            S_ISDIR(info.st_mode))
            status = add_directory(ctx, *result, path[k]);
        else
            status = add_file(ctx, *result, path[k], count == 1, &meshes);
    }
    if (!status)
        status = add_meshes(ctx, *result, &meshes);
    for (int64_t k = 0; k < meshes.count; k++)
        cordes_buffer_clear(&meshes.file[k].text);
    free(meshes.file);
    if (status) {
        cordes_bundle_free(*result);
        *result = NULL;
    }
    return status;
}
