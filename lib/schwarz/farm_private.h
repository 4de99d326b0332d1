/* What the farm's set-up gives to its application. */
#ifndef CORDES_FARM_PRIVATE_H
#define CORDES_FARM_PRIVATE_H

#include "linalg/cholesky.h"
#include "schwarz/farm.h"

/* A rank's subdomains of one colour, on the n unknowns of their union. */
typedef struct {
    int64_t n;
    cordes_link *link; /* from those to the vectors */
    cordes_decomposition parts;
    cordes_twolevel *solves; /* their sum; NULL if there are none */
    double *work;            /* 2 n */
} cordes_lot;

struct cordes_farm {
    cordes_method method;
    cordes_operator A;
    int64_t ncolour; /* 1 for the sums */
    cordes_lot *lot;
    cordes_sparse *prolongation, *restriction; /* for the rank's unknowns */
    cordes_cholesky *factor;
    double *coarse, *work;
};

#endif
