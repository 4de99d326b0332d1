/* Encodings, line ends, numbers and lists of words. */
#include "base/text.h"

#include <stdio.h>
#include <string.h>

static const struct {
    const char *from, *to;
} plain[] = {
    {"\r\n", "\n"},           /* Windows */
    {"\r", "\n"},             /* the classic Mac OS */
    {"\xe2\x88\x92", "-"},    /* minus sign */
    {"\xe2\x80\x93", "-"},    /* en dash */
    {"\xc2\xa0", " "},        /* no-break space */
    {"\xe2\x80\x89", " "},    /* thin space */
    {"\xe2\x80\xaf", " "},    /* narrow no-break space */
    {"\xe2\x80\x8b", ""},     /* zero-width space */
    {"\xef\xbb\xbf", ""},     /* byte-order mark */
    {"\xc2\xb5", "\xce\xbc"}, /* the micro sign is the letter mu */
    {"\xe2\x80\x98", "'"},    /* curly quotation marks */
    {"\xe2\x80\x99", "'"},
    {"\xe2\x80\x9c", "\""},
    {"\xe2\x80\x9d", "\""},
    {"\x1a", ""}, /* the end-of-file mark of DOS */
};

/* Which byte of a UTF-16 unit is the high one, or -1 if this is not UTF-16. */
static int high_byte(const unsigned char *s, int64_t size)
{
    if (size < 2 || size % 2)
        return -1;
    if ((s[0] == 0xff && s[1] == 0xfe) || (s[0] && !s[1]))
        return 1;
    return (s[0] == 0xfe && s[1] == 0xff) || (!s[0] && s[1]) ? 0 : -1;
}

/* UTF-16 to UTF-8; returns the length, which is at most 3 size / 2. */
static int64_t utf16_to_utf8(const unsigned char *s, int64_t size, int high,
                             unsigned char *out)
{
    static const unsigned lead[] = {0, 0xc0, 0xe0, 0xf0};
    int64_t used = 0;
    for (int64_t i = 0; i < size; i += 2) {
        unsigned c = 256U * s[i + high] + s[i + 1 - high];
        if (c >> 10 == 0x36 && i + 2 < size && s[i + 2 + high] >> 2 == 0x37) {
            i += 2; /* a surrogate pair */
            c = 0x10000 + (c & 0x3ff) * 1024 + (s[i + high] & 3U) * 256 +
                s[i + 1 - high];
        }
        int more = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
        out[used++] = (unsigned char)(lead[more] | c >> 6 * more);
        while (more--)
            out[used++] = (unsigned char)(0x80 | (c >> 6 * more & 0x3f));
    }
    return used;
}

/* Make the replacements of plain[] in place; returns the new length. */
static int64_t simplify(char *s)
{
    char *out = s;
    for (const char *in = s; *in;) {
        int k = *in >= ' ' && *in <= '~' ? CORDES_LENGTH(plain) : 0;
        while (k < CORDES_LENGTH(plain) &&
               strncmp(in, plain[k].from, strlen(plain[k].from)) != 0)
            k++;
        if (k == CORDES_LENGTH(plain)) {
            *out++ = *in++;
            continue;
        }
        in += strlen(plain[k].from);
        for (const char *to = plain[k].to; *to; to++)
            *out++ = *to;
    }
    *out = '\0';
    return out - s;
}

int cordes_text_decode(cordes_context *ctx, const char *name, const char *bytes,
                       int64_t size, cordes_buffer *text)
{
    const unsigned char *s = (const unsigned char *)bytes;
    const int high = high_byte(s, size);
    if (CORDES_RESERVE(ctx, text->data, text->capacity,
                       text->size + size + (high < 0 ? 0 : size / 2) + 1))
        return CORDES_ERROR_MEMORY;
    char *out = text->data + text->size;
    if (high >= 0)
        size = utf16_to_utf8(s, size, high, (unsigned char *)out);
    else if (size > 0)
        memcpy(out, bytes, (size_t)size);
    out[size] = '\0';
    if ((int64_t)strlen(out) < size) {
        *out = '\0';
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s: not a text file in UTF-8 or UTF-16", name);
    }
    text->size += simplify(out);
    return CORDES_OK;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Only the decimal point depends on the locale, so strtod is given the digits
 * without one, and an exponent that makes up for it. */
int64_t cordes_text_number(const char *text, double *value)
{
    enum { DIGITS = 800 }; /* more than can decide a double's rounding */
    char digits[DIGITS + 32] = "0";
    const char *s = text;
    int used = 1;
    long long exponent = 0;
    if (!is_digit(s[*s == '.']))
        return 0;
    for (bool point = false; is_digit(*s) || (*s == '.' && !point); s++) {
        if (*s == '.') {
            point = true;
            continue;
        }
        exponent += (used == DIGITS) - point;
        if (used < DIGITS && (used > 1 || *s != '0'))
            digits[used++] = *s;
    }
    if (*s == 'e' || *s == 'E') {
        const char *e = s + 1 + (s[1] == '+' || s[1] == '-');
        if (is_digit(*e)) {
            long long power = 0;
            for (; is_digit(*e); e++)
                power = CORDES_MIN(10 * power + (*e - '0'), 1LL << 50);
            exponent += s[1] == '-' ? -power : power;
            s = e;
        }
    }
    snprintf(digits + used, sizeof digits - (size_t)used, "e%lld", exponent);
    *value = strtod(digits, NULL);
    return s - text;
}

int cordes_word_index(const char *words, const char *word)
{
    for (int k = 0;; k++) {
        const size_t length = strcspn(words, "|");
        if (strlen(word) == length && !strncmp(words, word, length))
            return k;
        if (!words[length])
            return -1;
        words += length + 1;
    }
}

const char *cordes_word_at(const char *words, int index, int *length)
{
    while (index-- > 0)
        words += strcspn(words, "|") + 1;
    *length = (int)strcspn(words, "|");
    return words;
}
