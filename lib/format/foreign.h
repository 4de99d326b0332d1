/* Files of other programs, which are recognised only to give advice. */
#ifndef CORDES_FORMAT_FOREIGN_H
#define CORDES_FORMAT_FOREIGN_H

#include "format/file.h"

/* Fail, with what can be said of a file that begins with this C string. */
int cordes_refuse_foreign(cordes_context *ctx, const char *name,
                          cordes_span start);

#endif
