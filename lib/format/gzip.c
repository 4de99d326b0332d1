/* gzip in memory.  zlib reads any file.  Blocks go through libdeflate if it is
 * available, as it is two or three times faster. */
#include "format/gzip.h"

#include "base/threads.h"
#include "format/digits.h"

#include <string.h>
#define ZLIB_CONST
#include <zlib.h>
#ifdef HAVE_LIBDEFLATE
#include <libdeflate.h>
#endif

/* A block consists of `head`, the block's total length (4 bytes), the deflated
 * text, and the text's CRC and length (4 bytes each). */
static const unsigned char head[] = {
    0x1f, 0x8b, 8,   4,      /* gzip, deflate, with an extra field */
    0,    0,    0,   0,      /* no time */
    4,    255,               /* fastest level, unknown system */
    8,    0,    'C', 'z', 4, /* one subfield of four bytes */
    0};

enum {
    HEAD = sizeof head + 4,
    TAIL = 8,
    LEVEL = 1,
    RATIO_MAX = 1032, /* deflate cannot do better */
    PART = 1 << 18,   /* bytes of text per block in cordes_gzip_deflate */
    STEP = 1 << 30    /* most bytes given to zlib in one call */
};

static int64_t get32(const char *bytes)
{
    int64_t value = 0;
    for (int k = 0; k < 4; k++)
        value |= (int64_t)(unsigned char)bytes[k] << 8 * k;
    return value;
}

static void put32(char *bytes, uint64_t value)
{
    for (int k = 0; k < 4; k++)
        bytes[k] = (char)(value >> 8 * k & 255);
}

static int no_memory(cordes_context *ctx)
{
    return CORDES_FAIL(ctx, CORDES_ERROR_MEMORY, "out of memory for gzip");
}

static int damaged(cordes_context *ctx, const char *cause)
{
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT, "damaged gzip data (%s)",
                       cause ? cause : "cause unknown");
}

bool cordes_gzip_detect(cordes_span bytes)
{
    return bytes.size >= 2 && !memcmp(bytes.data, head, 2);
}

static int inflate_members(cordes_context *ctx, z_stream *z, cordes_span rest,
                           int64_t limit, cordes_buffer *text)
{
    while (limit > 0) {
        if (CORDES_RESERVE(ctx, text->data, text->capacity,
                           text->size + CORDES_MIN(limit, 1 << 16) + 1))
            return CORDES_ERROR_MEMORY;
        const int64_t capacity =
            CORDES_MIN(text->capacity - text->size - 1, limit);
        const uInt in = (uInt)CORDES_MIN(rest.size, STEP);
        const uInt out = (uInt)CORDES_MIN(capacity, STEP);
        z->next_in = (const Bytef *)rest.data;
        z->next_out = (Bytef *)text->data + text->size;
        z->avail_in = in;
        z->avail_out = out;
        const int code = inflate(z, Z_NO_FLUSH);
        rest.data += in - z->avail_in;
        rest.size -= in - z->avail_in;
        limit -= out - z->avail_out;
        text->size += out - z->avail_out;
        text->data[text->size] = '\0';
        if (code == Z_OK)
            continue;
        if (code == Z_MEM_ERROR)
            return no_memory(ctx);
        if (code == Z_BUF_ERROR)
            return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "the gzip data is truncated");
        if (code != Z_STREAM_END)
            return damaged(ctx, z->msg);
        if (cordes_span_is_zero(rest)) /* tapes and tar pad files */
            break;
        if (rest.data[0] != (char)head[0])
            return damaged(ctx, "other bytes follow its end");
        inflateReset(z);
    }
    return CORDES_OK;
}

int cordes_gzip_inflate(cordes_context *ctx, cordes_span bytes, int64_t limit,
                        cordes_buffer *text)
{
    if (!cordes_gzip_detect(bytes))
        return cordes_buffer_append(ctx, text, bytes.data,
                                    CORDES_MIN(bytes.size, limit));
    z_stream z = {0};
    if (inflateInit2(&z, 16 + MAX_WBITS) != Z_OK)
        return no_memory(ctx);
    const int status = inflate_members(ctx, &z, bytes, limit, text);
    inflateEnd(&z);
    return status;
}

int64_t cordes_gzip_block_size(cordes_span bytes)
{
    if (bytes.size < HEAD || memcmp(bytes.data, head, sizeof head))
        return 0;
    const int64_t length = get32(bytes.data + sizeof head);
    if (length < HEAD + TAIL || length > bytes.size)
        return 0;
    return get32(bytes.data + length - 4) <= RATIO_MAX * length ? length : 0;
}

int cordes_gzip_inflate_block(cordes_context *ctx, cordes_span member,
                              cordes_buffer *text)
{
    text->size = 0;
#ifdef HAVE_LIBDEFLATE
    const int64_t size = get32(member.data + member.size - 4);
    if (CORDES_RESERVE(ctx, text->data, text->capacity, size + 1))
        return CORDES_ERROR_MEMORY;
    struct libdeflate_decompressor *z = libdeflate_alloc_decompressor();
    if (!z)
        return no_memory(ctx);
    size_t used = 0;
    const enum libdeflate_result code =
        libdeflate_gzip_decompress_ex(z, member.data, (size_t)member.size,
                                      text->data, (size_t)size, &used, NULL);
    libdeflate_free_decompressor(z);
    if (code == LIBDEFLATE_SUCCESS && used == (size_t)member.size) {
        text->data[text->size = size] = '\0';
        return CORDES_OK;
    } /* else zlib finds out what is wrong */
#endif
    return cordes_gzip_inflate(ctx, member, INT64_MAX, text);
}

static uint64_t checksum(const cordes_buffer *text)
{
#ifdef HAVE_LIBDEFLATE
    return libdeflate_crc32(0, text->data, (size_t)text->size);
#else
    return crc32(0, (const Bytef *)text->data, (uInt)text->size);
#endif
}

/* Deflate the text into a buffer that is large enough.  Returns the length, or
 * 0 if memory runs out. */
static size_t deflate_raw(const cordes_buffer *text, char *out, size_t capacity)
{
    const size_t size = (size_t)text->size;
    const size_t of_digits =
        size ? cordes_deflate_digits(cordes_span_of(text), out) : 0;
    if (of_digits)
        return of_digits;
#ifdef HAVE_LIBDEFLATE
    struct libdeflate_compressor *z = libdeflate_alloc_compressor(LEVEL);
    const size_t length =
        z ? libdeflate_deflate_compress(z, text->data, size, out, capacity) : 0;
    libdeflate_free_compressor(z);
#else
    z_stream z = {.next_in = (const Bytef *)text->data, .avail_in = (uInt)size};
    if (deflateInit2(&z, LEVEL, Z_DEFLATED, -MAX_WBITS, 8,
                     Z_DEFAULT_STRATEGY) != Z_OK)
        return 0;
    z.next_out = (Bytef *)out;
    z.avail_out = (uInt)capacity;
    const size_t length =
        deflate(&z, Z_FINISH) == Z_STREAM_END ? z.total_out : 0;
    deflateEnd(&z);
#endif
    return length;
}

/* Replace `member` by the text, compressed as one block. */
static int deflate_block(cordes_context *ctx, const cordes_buffer *text,
                         cordes_buffer *member)
{
    const int64_t capacity = text->size + text->size / 4 + 256;
    if (CORDES_RESERVE(ctx, member->data, member->capacity,
                       HEAD + capacity + TAIL))
        return CORDES_ERROR_MEMORY;
    char *out = member->data;
    const size_t length = deflate_raw(text, out + HEAD, (size_t)capacity);
    if (!length)
        return no_memory(ctx);
    member->size = HEAD + (int64_t)length + TAIL;
    memcpy(out, head, sizeof head);
    put32(out + sizeof head, (uint64_t)member->size);
    put32(out + HEAD + length, checksum(text));
    put32(out + HEAD + length + 4, (uint64_t)text->size);
    return CORDES_OK;
}

int cordes_gzip_join(cordes_context *ctx, int64_t count,
                     cordes_gzip_source *source, const void *data,
                     bool compress, cordes_buffer *bytes)
{
    /* Threads make a batch of parts, which are then appended in order. */
    const int64_t batch = CORDES_MIN(count, 16 * cordes_thread_count());
    cordes_buffer *made = CORDES_ZEROS(ctx, cordes_buffer, batch);
    if (!made)
        return CORDES_ERROR_MEMORY;
    CORDES_OMP(parallel if (count > 2))
    {
        cordes_buffer scratch = {0};
        for (int64_t first = 0; first < count; first += batch) {
            const int64_t n = CORDES_MIN(batch, count - first);
            CORDES_OMP(for schedule(dynamic))
            for (int64_t k = 0; k < n; k++) {
                cordes_buffer *text = compress ? &scratch : &made[k];
                text->size = 0;
                if (!cordes_status(ctx) &&
                    !source(ctx, data, first + k, text) && compress)
                    deflate_block(ctx, text, &made[k]);
            }
            CORDES_OMP(single)
            for (int64_t k = 0; k < n && !cordes_status(ctx); k++)
                cordes_buffer_append(ctx, bytes, made[k].data, made[k].size);
        }
        cordes_buffer_clear(&scratch);
    }
    for (int64_t k = 0; k < batch; k++)
        cordes_buffer_clear(&made[k]);
    free(made);
    return ctx->status;
}

static int slice(cordes_context *ctx, const void *data, int64_t k,
                 cordes_buffer *text)
{
    const cordes_span *all = data;
    return cordes_buffer_append(ctx, text, k ? all->data + k * PART : all->data,
                                CORDES_MIN(all->size - k * PART, PART));
}

int cordes_gzip_deflate(cordes_context *ctx, cordes_span text,
                        cordes_buffer *bytes)
{
    const int64_t count = CORDES_MAX((text.size + PART - 1) / PART, 1);
    return cordes_gzip_join(ctx, count, slice, &text, true, bytes);
}
