/* What the farm's set-up gives to its application. */
#ifndef CORDES_SCHWARZ_DISTRIBUTED_PRIVATE_H
#define CORDES_SCHWARZ_DISTRIBUTED_PRIVATE_H

#include "linalg/cholesky.h"
#include "schwarz/distributed.h"

/* A rank's subdomains of one colour, on the n unknowns of their union. */
typedef struct {
    int64_t n;
    cordes_scatter *scatter; /* from those to the vectors */
    cordes_decomposition parts;
    cordes_twolevel *solves; /* their sum; NULL if there are none */
    double *work;            /* 2 n */
} cordes_colour_subdomains;

struct cordes_distributed_schwarz {
    cordes_method method;
    cordes_operator A;
    int64_t ncolour; /* 1 for the sums */
    cordes_colour_subdomains *lot;
    cordes_sparse *prolongation, *restriction; /* for the rank's unknowns */
    cordes_cholesky *factor;
    double *coarse, *work;
};

#endif
