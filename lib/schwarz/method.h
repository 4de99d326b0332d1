/* The preconditioners. */
#ifndef CORDES_SCHWARZ_METHOD_H
#define CORDES_SCHWARZ_METHOD_H

#include <stdbool.h>

typedef enum {
    CORDES_ADDITIVE,
    CORDES_MULTIPLICATIVE,
    CORDES_SYMMETRIC,
    CORDES_HYBRID,
    CORDES_RESTRICTED,
    CORDES_MULTILEVEL,
    CORDES_DIRECT
} cordes_method;

/* Their names, in that order. */
#define CORDES_METHOD_NAMES \
    "additive|multiplicative|symmetric|hybrid|restricted|multilevel|direct"

/* Whether P is symmetric if A is. */
static inline bool cordes_method_is_symmetric(cordes_method method)
{
    return method != CORDES_MULTIPLICATIVE && method != CORDES_RESTRICTED;
}

/* Whether the subdomains are taken colour by colour, and not all at once. */
static inline bool cordes_method_is_coloured(cordes_method method)
{
    return method == CORDES_MULTIPLICATIVE || method == CORDES_SYMMETRIC;
}

#endif
