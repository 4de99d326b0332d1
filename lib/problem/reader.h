/* The state of reading a problem file: its statements are parsed one by one,
 * and then checked as a whole. */
#ifndef CORDES_PROBLEM_READER_H
#define CORDES_PROBLEM_READER_H

#include "expr/parser.h"
#include "problem/private.h"

/* The left sides of the statements FIELD = VALUE. */
enum {
    CORDES_FIELD_A,
    CORDES_FIELD_B,
    CORDES_FIELD_C,
    CORDES_FIELD_F,
    CORDES_FIELD_G,
    CORDES_FIELD_EXACT,
    CORDES_FIELD_INITIAL,
    CORDES_FIELD_TERMINAL,
    CORDES_FIELD_T,
    CORDES_FIELD_LAMBDA,
    CORDES_FIELD_MANUFACTURED,
    CORDES_FIELDS
};

typedef struct {
    const char *name;
    const char *at; /* of its statement, or NULL if there is none */
    cordes_tensor value;
} cordes_field;

typedef struct {
    cordes_parser parser;
    cordes_problem *problem;
    cordes_field field[CORDES_FIELDS];
    const char *control_at[CORDES_CONTROL_MAX];
} cordes_problem_reader;

/* Check the fields, and complete the problem from them. */
int cordes_problem_finish(cordes_problem_reader *reader);

#endif
