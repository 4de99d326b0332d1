/* The preconditioners. */
#ifndef CORDES_SCHWARZ_METHOD_H
#define CORDES_SCHWARZ_METHOD_H

typedef enum {
    CORDES_ADDITIVE,
    CORDES_MULTIPLICATIVE,
    CORDES_SYMMETRIC,
    CORDES_HYBRID,
    CORDES_MULTILEVEL,
    CORDES_DIRECT
} cordes_method;

/* Their names, in that order. */
#define CORDES_METHOD_NAMES \
    "additive|multiplicative|symmetric|hybrid|multilevel|direct"

#endif
