/* An archive is a run of 512-byte blocks: for each file a header and its bytes,
 * padded; then two blocks of zeros.  A name or size too long for the header
 * comes before it in a pseudo-file: pax's type x, or GNU's L and K. */
#include "format/tar.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { BLOCK = 512 };

typedef struct {
    char name[100], mode[8], uid[8], gid[8], size[12], time[12], checksum[8];
    char type, link[100], magic[6], version[2], user[32], group[32];
    char major[8], minor[8], prefix[155], pad[12];
} header;

_Static_assert(sizeof(header) == BLOCK, "a header is one block");

#define OCTAL_MAX INT64_C(077777777777) /* 8 GB less one byte */

static int64_t padding(int64_t size)
{
    return (BLOCK - size % BLOCK) % BLOCK;
}

/* The sum of the bytes, with spaces in place of the checksum. */
static int64_t checksum(const header *h)
{
    header copy = *h;
    memset(copy.checksum, ' ', sizeof copy.checksum);
    int64_t sum = 0;
    for (int k = 0; k < BLOCK; k++)
        sum += ((const unsigned char *)&copy)[k];
    return sum;
}

/* A numeric field, in octal or in GNU's base 256; -1 if it is neither. */
static int64_t number(const char *field, int width)
{
    int64_t value = 0;
    int k = 0;
    if ((unsigned char)field[0] == 0x80) {
        for (k = 1; k < width && value < INT64_MAX >> 9; k++)
            value = value << 8 | (unsigned char)field[k];
        return k == width ? value : -1;
    }
    while (k < width && field[k] == ' ')
        k++;
    for (; k < width && field[k] >= '0' && field[k] <= '7'; k++)
        value = 8 * value + (field[k] - '0');
    return k == width || field[k] == ' ' || !field[k] ? value : -1;
}

static bool is_header(const header *h)
{
    return number(h->checksum, sizeof h->checksum) == checksum(h);
}

bool cordes_tar_detect(cordes_span bytes)
{
    const int64_t magic = offsetof(header, magic);
    return (bytes.size >= magic + 6 &&
            !memcmp(bytes.data + magic, "ustar", 5) &&
            memchr(bytes.data, 0, (size_t)magic)) ||
           (bytes.size >= BLOCK && is_header((const header *)bytes.data));
}

/* What pseudo-files say of the next file. */
typedef struct {
    cordes_span name, link;
    int64_t size; /* or -1 */
    bool sparse;
} extension;

/* The text of a field, which ends at its first 0 if it has one. */
static cordes_span text_of(const char *field, size_t width)
{
    return (cordes_span){field, (int64_t)strnlen(field, width)};
}

/* Take decimal digits off the front; -1 if there are none, or too many. */
static int64_t take_decimal(cordes_span *text)
{
    int64_t value = -1;
    for (; text->size && *text->data >= '0' && *text->data <= '9';
         text->data++, text->size--) {
        if (value > INT64_MAX / 20)
            return -1;
        value = 10 * CORDES_MAX(value, 0) + (*text->data - '0');
    }
    return value;
}

/* Take the word off the front, if it is there. */
static bool take(cordes_span *text, const char *word)
{
    const int64_t length = (int64_t)strlen(word);
    if (text->size < length || memcmp(text->data, word, (size_t)length))
        return false;
    *text = (cordes_span){text->data + length, text->size - length};
    return true;
}

/* Read pax records, "LENGTH KEY=VALUE\n"; false if one is malformed. */
static bool read_pax(cordes_span rest, extension *next)
{
    while (rest.size > 0) {
        cordes_span record = rest;
        const int64_t length = take_decimal(&record);
        if (!take(&record, " ") || length > rest.size ||
            length <= record.data - rest.data || rest.data[length - 1] != '\n')
            return false;
        record.size = length - 1 - (record.data - rest.data);
        if (take(&record, "path=")) {
            next->name = record;
        } else if (take(&record, "linkpath=")) {
            next->link = record;
        } else if (take(&record, "GNU.sparse.")) {
            next->sparse = true;
        } else if (take(&record, "size=")) {
            next->size = take_decimal(&record);
            if (next->size < 0 || record.size)
                return false;
        }
        rest = (cordes_span){rest.data + length, rest.size - length};
    }
    return true;
}

/* Replace `name` by the file's full name. */
static int name_of(cordes_context *ctx, const header *h, const extension *next,
                   cordes_buffer *name)
{
    name->size = 0;
    if (next->name.size)
        return cordes_buffer_append(ctx, name, next->name.data,
                                    next->name.size);
    const bool prefixed = !memcmp(h->magic, "ustar", 6) && h->prefix[0];
    return cordes_buffer_printf(ctx, name, "%.155s%s%.100s",
                                prefixed ? h->prefix : "", prefixed ? "/" : "",
                                h->name);
}

/* The last file so far that has this name, or NULL. */
static const cordes_tar_file *find(const cordes_tar *tar, cordes_span name)
{
    for (int64_t k = tar->count - 1; k >= 0; k--) {
        cordes_span rest = name;
        if (take(&rest, tar->file[k].name) && !rest.size)
            return &tar->file[k];
    }
    return NULL;
}

/* List what the header describes, if it is a file. */
static int add(cordes_context *ctx, const header *h, const extension *next,
               const char *name, cordes_span bytes, cordes_tar *tar)
{
    if (h->type == '5' || h->type == 'D' || h->type == 'V' ||
        cordes_ends_with(name, "/"))
        return CORDES_OK; /* a directory or a label */
    const cordes_tar_file *original =
        h->type != '1'    ? NULL
        : next->link.size ? find(tar, next->link)
                          : find(tar, text_of(h->link, sizeof h->link));
    if (original)
        bytes = original->bytes;
    else if (next->sparse || (h->type && h->type != '0' && h->type != '7'))
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s is a link, a device or a sparse file; pack the "
                           "archive with tar -h, and without -S",
                           name);
    if (CORDES_RESERVE(ctx, tar->file, tar->capacity, tar->count + 1))
        return CORDES_ERROR_MEMORY;
    char *copy = cordes_strdup(ctx, name);
    if (!copy)
        return CORDES_ERROR_MEMORY;
    tar->file[tar->count++] = (cordes_tar_file){copy, bytes};
    return CORDES_OK;
}

static int fault(cordes_context *ctx, const char *what, int64_t at)
{
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                       "the tar archive %s at byte %" PRId64, what, at);
}

static int list(cordes_context *ctx, cordes_span archive, cordes_buffer *name,
                cordes_tar *tar)
{
    extension next = {.size = -1};
    int64_t at = 0;
    while (archive.size - at >= BLOCK &&
           !cordes_span_is_zero((cordes_span){archive.data + at, BLOCK})) {
        const header *h = (const header *)(archive.data + at);
        const bool pseudo = h->type && strchr("xXgLK", h->type);
        const int64_t size = !pseudo && next.size >= 0
                                 ? next.size
                                 : number(h->size, sizeof h->size);
        if (!is_header(h) || size < 0)
            return fault(ctx, "has a damaged header", at);
        if (name_of(ctx, h, &next, name))
            return CORDES_ERROR_MEMORY;
        if (size + padding(size) > archive.size - at - BLOCK)
            return CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT,
                "the tar archive is truncated in %s (it has %" PRId64 " bytes)",
                name->data, size);
        const cordes_span bytes = {archive.data + at + BLOCK, size};
        if (!pseudo) {
            if (add(ctx, h, &next, name->data, bytes, tar))
                return ctx->status;
            next = (extension){.size = -1};
        } else if (h->type == 'L') {
            next.name = text_of(bytes.data, (size_t)size);
        } else if (h->type == 'K') {
            next.link = text_of(bytes.data, (size_t)size);
        } else if (h->type != 'g' && !read_pax(bytes, &next)) {
            return fault(ctx, "has a damaged pax header", at);
        }
        at += BLOCK + size + padding(size);
    }
    const cordes_span end = {archive.data + at, archive.size - at};
    if (end.size >= BLOCK && !cordes_span_is_zero(end))
        return fault(ctx, "has more data after its end", at);
    if (end.size < 2 * BLOCK || end.size % BLOCK)
        return fault(ctx, "is truncated", archive.size);
    return CORDES_OK;
}

int cordes_tar_list(cordes_context *ctx, cordes_span archive, cordes_tar *tar)
{
    cordes_buffer name = {0};
    const int status = list(ctx, archive, &name, tar);
    cordes_buffer_clear(&name);
    if (status)
        cordes_tar_clear(tar);
    return status;
}

void cordes_tar_clear(cordes_tar *tar)
{
    for (int64_t k = 0; k < tar->count; k++)
        free(tar->file[k].name);
    free(tar->file);
    *tar = (cordes_tar){0};
}

static const char zeros[2 * BLOCK];

/* The time is 2000-01-01, as GNU tar warns of a time of 0. */
static int put_header(cordes_context *ctx, const char *name, char type,
                      int64_t size, cordes_buffer *out)
{
    header h = {.mode = "0000644",
                .uid = "0000000",
                .gid = "0000000",
                .time = "07033241600",
                .type = type,
                .magic = "ustar",
                .version = {'0', '0'}};
    memcpy(h.name, name, strnlen(name, sizeof h.name));
    snprintf(h.size, sizeof h.size, "%011" PRIo64,
             (uint64_t)(size > OCTAL_MAX ? 0 : size) & OCTAL_MAX);
    snprintf(h.checksum, sizeof h.checksum, "%07o",
             (unsigned)checksum(&h) & 07777777);
    return cordes_buffer_append(ctx, out, &h, BLOCK);
}

/* A pax record's length counts its own digits. */
static void put_record(cordes_context *ctx, const char *key, const char *value,
                       cordes_buffer *out)
{
    const size_t rest = strlen(key) + strlen(value) + 3;
    size_t length = rest + 1;
    for (size_t power = 10; length >= power; power *= 10)
        length++;
    cordes_buffer_printf(ctx, out, "%zu %s=%s\n", length, key, value);
}

/* All that comes before a file's bytes. */
static int put_headers(cordes_context *ctx, const cordes_tar_file *file,
                       cordes_buffer *out)
{
    cordes_buffer pax = {0};
    if (strlen(file->name) > sizeof((header){0}.name))
        put_record(ctx, "path", file->name, &pax);
    if (file->bytes.size > OCTAL_MAX) {
        char size[24];
        snprintf(size, sizeof size, "%" PRId64, file->bytes.size);
        put_record(ctx, "size", size, &pax);
    }
    if (pax.size) {
        put_header(ctx, "PaxHeader", 'x', pax.size, out);
        cordes_buffer_append(ctx, out, pax.data, pax.size);
        cordes_buffer_append(ctx, out, zeros, padding(pax.size));
    }
    cordes_buffer_clear(&pax);
    put_header(ctx, file->name, '0', file->bytes.size, out);
    return ctx->status;
}

int cordes_tar_write(cordes_context *ctx, const char *path, int64_t count,
                     const cordes_tar_file *file)
{
    int status;
    cordes_buffer *headers = CORDES_ZEROS(ctx, cordes_buffer, count);
    cordes_span *part = CORDES_NEW(ctx, cordes_span, 3 * count + 1);
    CORDES_NEED(headers && part);
    for (int64_t k = 0; k < count; k++) {
        CORDES_TRY(put_headers(ctx, &file[k], &headers[k]));
        part[3 * k] = cordes_span_of(&headers[k]);
        part[3 * k + 1] = file[k].bytes;
        part[3 * k + 2] = (cordes_span){zeros, padding(file[k].bytes.size)};
    }
    part[3 * count] = (cordes_span){zeros, sizeof zeros};
    status = cordes_file_gather(ctx, path, 3 * count + 1, part);
done:
    for (int64_t k = 0; headers && k < count; k++)
        cordes_buffer_clear(&headers[k]);
    free(headers);
    free(part);
    return status;
}
