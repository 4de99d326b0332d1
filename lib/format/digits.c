/* The digits of a computed vector are as good as random, so the search for
 * matches, which takes nearly all of a compressor's time, finds nothing.  One
 * Huffman code serves all such text, and is several times as fast. */
#include "format/digits.h"

#include "base/intern.h"

#include <string.h>

enum { END_OF_BLOCK = 256, SYMBOLS = 257, LONGEST = 5 };

/* The bits that are not yet written, the earliest lowest. */
typedef struct {
    unsigned char *out;
    uint64_t bits;
    int count;
} bit_writer;

static void put_bits(bit_writer *w, uint64_t bits, int count)
{
    w->bits |= bits << w->count;
    w->count += count;
    if (w->count < 32)
        return;
    for (int k = 0; k < 4; k++)
        w->out[k] = (unsigned char)(w->bits >> 8 * k);
    *w = (bit_writer){w->out + 4, w->bits >> 32, w->count - 32};
}

/* The canonical code with these lengths.  Each word is reversed, as deflate
 * sends its first bit first. */
static void make_code(int n, const uint8_t *length, uint8_t *word)
{
    unsigned next = 0;
    for (int bits = 1; bits <= LONGEST; bits++, next *= 2)
        for (int s = 0; s < n; s++) {
            if (length[s] != bits)
                continue;
            word[s] = 0;
            for (int b = 0; b < bits; b++)
                word[s] |= (uint8_t)((next >> b & 1) << (bits - 1 - b));
            next++;
        }
}

/* A last block with these lengths for the literals, and no distance codes. */
static void put_header(bit_writer *w, const uint8_t *length)
{
    static const uint8_t order[] = {16, 17, 18, 0,  8, 7,  9,
                                    6,  10, 5,  11, 4, 12, 3};
    static const uint8_t of_length[19] = {[0] = 1, [3] = 3, [4] = 2, [5] = 3};
    uint8_t word[19];
    make_code(19, of_length, word);
    put_bits(w, 1 | 2 << 1, 3 + 5 + 5);
    put_bits(w, sizeof order - 4, 4);
    for (size_t k = 0; k < sizeof order; k++)
        put_bits(w, of_length[order[k]], 3);
    for (int s = 0; s <= SYMBOLS; s++) {
        const int bits = s < SYMBOLS ? length[s] : 0;
        put_bits(w, word[bits], of_length[bits]);
    }
}

/* Whether the first lines are long, and their leading digits seldom come twice.
 */
static bool looks_random(cordes_span text)
{
    enum { LINES = 256, SLOTS = 1024, LEADING = 12 };
    uint64_t seen[SLOTS] = {0};
    const char *at = text.data, *end = at + text.size;
    for (int k = 0, dull = 0; k < LINES; k++) {
        const char *stop = memchr(at, '\n', (size_t)(end - at));
        if (!stop)
            return false;
        uint64_t hash = 1;
        at += *at == '-';
        for (int i = 0; stop - at > LEADING && i < LEADING; i++)
            hash = cordes_hash(hash, (unsigned char)at[i]);
        dull += hash == 1 || seen[hash % SLOTS] == hash;
        seen[hash % SLOTS] = hash;
        if (dull > LINES / 8)
            return false;
        at = stop + 1;
    }
    return true;
}

size_t cordes_deflate_digits(cordes_span text, char *out)
{
    static const uint8_t length[SYMBOLS] = {
        ['0'] = 3, ['1'] = 3, ['2'] = 3, ['3'] = 4,  ['4'] = 4,
        ['5'] = 4, ['6'] = 4, ['7'] = 4, ['8'] = 4,  ['9'] = 4,
        ['-'] = 4, ['.'] = 5, ['e'] = 5, ['\n'] = 5, [END_OF_BLOCK] = 5};
    if (!looks_random(text))
        return 0;
    uint8_t word[SYMBOLS];
    bit_writer w = {(unsigned char *)out, 0, 0};
    make_code(SYMBOLS, length, word);
    put_header(&w, length);
    for (int64_t k = 0; k < text.size; k++) {
        const unsigned char c = (unsigned char)text.data[k];
        if (!length[c])
            return 0;
        put_bits(&w, word[c], length[c]);
    }
    put_bits(&w, word[END_OF_BLOCK], length[END_OF_BLOCK]);
    for (; w.count > 0; w.count -= 8, w.bits >>= 8)
        *w.out++ = (unsigned char)w.bits;
    return (size_t)(w.out - (unsigned char *)out);
}
