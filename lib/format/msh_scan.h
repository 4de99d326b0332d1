/* The fields and sections of a MSH file, in ASCII or binary.
 *
 * The first failure is recorded with its place, and sticks: after it, every
 * field reads as 0.  So a caller tests `status` once for each record. */
#ifndef CORDES_FORMAT_MSH_SCAN_H
#define CORDES_FORMAT_MSH_SCAN_H

#include "format/decimal.h"
#include "format/lines.h"

#define CORDES_MSH_HISTORY "CordesHistory"
#define CORDES_MSH_REFINE "CordesRefine"
enum { CORDES_MSH_HISTORY_VERSION = 1 };

typedef struct {
    cordes_context *ctx;
    const char *name;
    const char *start, *at, *end;
    cordes_span section; /* its name, without the $ */
    bool binary, swap;   /* swap: the bytes are in the other order */
    int status;
    cordes_decimal decimal;
} cordes_msh_scan;

/* Record a failure at the current line, or byte. */
CORDES_PRINTF(2, 3)
void cordes_msh_fail(cordes_msh_scan *s, const char *format, ...);

/* Move into the next section; false if there is none, or after a failure. */
bool cordes_msh_open(cordes_msh_scan *s);
bool cordes_msh_in(const cordes_msh_scan *s, const char *section);

/* Leave the section, which must end here unless `skip` is set. */
void cordes_msh_close(cordes_msh_scan *s, bool skip);

/* Read a field.  In a binary file an integer has `bytes` = 4 or 8; pass 0 for
 * one that is text in any file. */
int64_t cordes_msh_integer(cordes_msh_scan *s, int bytes);
double cordes_msh_real(cordes_msh_scan *s);

/* Pass over a real, which need not be finite. */
void cordes_msh_skip_real(cordes_msh_scan *s);

/* An integer that counts things of at least `each` bytes, which must fit in
 * the rest of the file. */
int64_t cordes_msh_count(cordes_msh_scan *s, int bytes, int each,
                         const char *things);

/* Consume the end of a line of text, on which no field may be left. */
void cordes_msh_newline(cordes_msh_scan *s);

#endif
