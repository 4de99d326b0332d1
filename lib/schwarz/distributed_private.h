/* The data that the set-up and the application of distributed Schwarz share. */
#ifndef CORDES_SCHWARZ_DISTRIBUTED_PRIVATE_H
#define CORDES_SCHWARZ_DISTRIBUTED_PRIVATE_H

#include "schwarz/distributed.h"

/* This rank's subdomains of one colour, numbered on the n unknowns of their
 * union. */
typedef struct {
    int64_t n;
    /* Pairs the union's unknowns with the entries of a distributed vector. */
    cordes_scatter *scatter;
    cordes_decomposition decomposition;
    /* Additive Schwarz on these subdomains; NULL if there are none. */
    cordes_twolevel *solver;
    double *work; /* 2 n: the local residual, then the local correction */
} cordes_colour_subdomains;

struct cordes_distributed_schwarz {
    cordes_method method;
    cordes_matrix_class known;
    cordes_operator A;
    int64_t ncolour;                     /* 1 for a method without colours */
    cordes_colour_subdomains *by_colour; /* ncolour */
    /* The coarse basis on the owned unknowns, and its transpose. */
    cordes_sparse *prolongation, *restriction;
    cordes_factor *factor; /* of the coarse matrix, or NULL */
    double *coarse, *work;
};

#endif
