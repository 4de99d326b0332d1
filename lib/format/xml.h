/* Text and bytes inside XML. */
#ifndef CORDES_FORMAT_XML_H
#define CORDES_FORMAT_XML_H

#include "format/file.h"

/* Whether this is UTF-8 with no control characters, which XML can hold. */
bool cordes_xml_is_text(const char *text);

/* Append text, fit for an element or an attribute.  Fails if it is not text. */
int cordes_xml_escape(cordes_context *ctx, const char *text,
                      cordes_buffer *xml);

/* Append bytes in base 64 (RFC 4648). */
int cordes_xml_base64(cordes_context *ctx, cordes_span bytes,
                      cordes_buffer *xml);

#endif
