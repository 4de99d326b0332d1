/* Escapes and base 64. */
#include "format/xml.h"

#include <string.h>

bool cordes_xml_is_text(const char *text)
{
    static const unsigned least[] = {0x20, 0xa0, 0x800, 0x10000};
    for (const unsigned char *s = (const unsigned char *)text; *s;) {
        unsigned c = *s++;
        const int more = (c >= 0xc0) + (c >= 0xe0) + (c >= 0xf0);
        if (c >= 0xf8 || (c >= 0x7f && c < 0xc0))
            return false;
        c &= 0x7fU >> more;
        for (int i = 0; i < more; i++, s++) {
            if (*s >> 6 != 2)
                return false;
            c = c << 6 | (*s & 0x3fU);
        }
        if (c < least[more] || c > 0x10ffff || c >> 11 == 0x1b ||
            c >> 1 == 0x7fff)
            return false; /* too long a form, a surrogate, or no character */
    }
    return true;
}

int cordes_xml_escape(cordes_context *ctx, const char *text, cordes_buffer *xml)
{
    static const char special[] = "&<>\"";
    static const char *const entity[] = {"&amp;", "&lt;", "&gt;", "&quot;"};
    int status = CORDES_OK;
    if (!cordes_xml_is_text(text))
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "'%s' is not printable text in UTF-8", text);
    for (; *text && !status; text++) {
        const char *at = strchr(special, *text);
        status = at ? cordes_buffer_printf(ctx, xml, "%s", entity[at - special])
                    : cordes_buffer_append(ctx, xml, text, 1);
    }
    return status;
}

int cordes_xml_base64(cordes_context *ctx, cordes_span bytes,
                      cordes_buffer *xml)
{
    static const char digit[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=";
    const unsigned char *s = (const unsigned char *)bytes.data;
    if (CORDES_RESERVE(ctx, xml->data, xml->capacity,
                       xml->size + (bytes.size + 2) / 3 * 4 + 1))
        return CORDES_ERROR_MEMORY;
    char *out = xml->data + xml->size;
    for (int64_t left = bytes.size; left > 0; left -= 3) {
        unsigned word = 0;
        for (int i = 0; i < 3; i++)
            word = word << 8 | (i < left ? *s++ : 0U);
        for (int i = 0; i < 4; i++)
            *out++ = digit[i <= left ? word >> (18 - 6 * i) & 63 : 64];
    }
    *out = '\0';
    xml->size = out - xml->data;
    return CORDES_OK;
}
