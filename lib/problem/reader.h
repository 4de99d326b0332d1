/* The state of reading a problem file: its statements are parsed one by one,
 * and then checked as a whole.  Failure is sticky, as in the lexer, so most of
 * these functions return no status. */
#ifndef CORDES_PROBLEM_READER_H
#define CORDES_PROBLEM_READER_H

#include "expr/parser.h"
#include "problem/private.h"

/* What the statements FIELD = VALUE set.  Only those before g may depend on the
 * controls, and those from T on are constants. */
enum {
    CORDES_FIELD_A,
    CORDES_FIELD_B,
    CORDES_FIELD_C,
    CORDES_FIELD_F,
    CORDES_FIELD_G,
    CORDES_FIELD_EXACT,
    CORDES_FIELD_INITIAL,
    CORDES_FIELD_TERMINAL,
    CORDES_FIELD_SUP_STOP,
    CORDES_FIELD_INF_STOP,
    CORDES_FIELD_DOMAIN,
    CORDES_FIELD_T,
    CORDES_FIELD_LAMBDA,
    CORDES_FIELD_MANUFACTURED,
    CORDES_FIELD_ERGODIC,
    CORDES_FIELD_DATES,
    CORDES_FIELDS
};

typedef struct {
    const char *name; /* as the statement has it */
    const char *at;   /* of its statement, or NULL if there is none */
    cordes_tensor value;
} cordes_field;

/* Where a state's statements are; NULL for those that it lacks. */
typedef struct {
    const char *at, *start_at;
    const char *motion_at; /* its dynamics, or a regime's rates */
    int form;              /* the node of its dynamics */
} cordes_state_source;

typedef struct {
    cordes_parser parser;
    cordes_problem *problem;
    cordes_field field[CORDES_FIELDS];

    int declared[2]; /* the continuous states and the regimes so far */
    cordes_state_source state[CORDES_STATES_MAX];

    /* dt is differential 0, and noise i has differential i + 1. */
    int nnoise;
    cordes_token noise[CORDES_NOISES_MAX];
    int correlation[CORDES_NOISES_MAX][CORDES_NOISES_MAX]; /* nodes */
    uint64_t correlated[CORDES_NOISES_MAX]; /* bit j: a line has set (i, j) */
    const char *correlation_at;             /* the last of those lines */

    const char *exit_at; /* the last boundary line that is an exit */
    int64_t line_capacity;

    /* The first expression that depends on t, or NULL; and what it is. */
    const char *timed_at;
    char timed[96];
} cordes_problem_reader;

#define CORDES_REFUSE(reader, at, ...) \
    cordes_lexer_fail(&(reader)->parser.lexer, at, __VA_ARGS__)

/* reader.c: the pieces of statements. */

/* Read the name of something that is about to be declared. */
cordes_token cordes_read_new_name(cordes_problem_reader *reader);

/* The same for a list of at most `most` names; returns their number. */
int cordes_read_new_names(cordes_problem_reader *reader, int most,
                          const char *what, cordes_token *name);

/* Declare a name of the user's; fails if it is taken.  With no value, read the
 * rest of a function's definition. */
void cordes_reader_declare(cordes_problem_reader *reader,
                           const cordes_token *name,
                           const cordes_tensor *value);

/* Let a name stand for a value from here on, unless it is taken. */
void cordes_reader_provide(cordes_problem_reader *reader,
                           const cordes_token *name,
                           const cordes_tensor *value);

/* A new string, or NULL on failure. */
char *cordes_reader_copy(cordes_problem_reader *reader, const char *text,
                         int length);

/* Fail unless the value of `what`, at `at`, is free of constants that are not
 * finite, and depends only on the states and on what `allowed` names. */
enum {
    CORDES_ON_TIME = 1,
    CORDES_ON_CONTROLS = 2,
    CORDES_ON_DIFFERENTIALS = 4
};
void cordes_reader_check(cordes_problem_reader *reader, const char *at,
                         const char *what, const cordes_tensor *value,
                         int allowed);

/* Read a scalar, and check it so. */
int cordes_read_scalar(cordes_problem_reader *reader, const char *what,
                       int allowed);
double cordes_read_constant(cordes_problem_reader *reader, const char *what);
bool cordes_tensor_is_finite_constant(const cordes_dag *graph,
                                      const cordes_tensor *a);

/* Whether nodes a and b differ by more than 1e-10 times the node `scale`, at
 * one of a few arbitrary values of the variables. */
bool cordes_nodes_differ(cordes_dag *graph, int a, int b, int scale);

/* [lo, hi], (lo, inf) and so on.  An infinite end is open. */
typedef struct {
    int end[2];
    bool infinite[2], open[2];
} cordes_range;

bool cordes_reader_at_range(const cordes_problem_reader *reader);
cordes_range cordes_read_range(cordes_problem_reader *reader, int allowed);

/* {a, b, ...}: constants of one shape.  The caller frees `value`, which holds
 * each member's entries in turn. */
typedef struct {
    int count;
    cordes_tensor first;
    double *value;
} cordes_set;

cordes_set cordes_read_set(cordes_problem_reader *reader);

/* The statements, each after its first word. */

/* read_controls.c */
void cordes_read_controls(cordes_problem_reader *reader, int sense);

/* read_states.c.  The survey looks through the text for `state` lines, and sets
 * the problem's dimension and variables before any statement is read. */
int cordes_survey_states(cordes_problem_reader *reader, int mesh_dim);
void cordes_read_states(cordes_problem_reader *reader);
void cordes_read_rates(cordes_problem_reader *reader);
void cordes_finish_states(cordes_problem_reader *reader);

/* The state of this name among those declared so far, or -1. */
int cordes_reader_find_state(const cordes_problem_reader *reader,
                             const cordes_token *name);

/* Read the name of a state, and return its number; or fail and return -1. */
int cordes_read_state_name(cordes_problem_reader *reader);

/* read_dynamics.c.  cordes_read_dynamics starts at the word dNAME, and returns
 * false if the current token is none.  The last function turns the dynamics, if
 * there are any, into the fields a and b. */
void cordes_read_noises(cordes_problem_reader *reader);
void cordes_read_correlation(cordes_problem_reader *reader);
bool cordes_read_dynamics(cordes_problem_reader *reader);
void cordes_finish_dynamics(cordes_problem_reader *reader);

/* read_story.c */
void cordes_read_boundary(cordes_problem_reader *reader);
void cordes_read_dates(cordes_problem_reader *reader);
void cordes_finish_story(cordes_problem_reader *reader);

/* check.c: check the fields, and complete the problem from them. */
int cordes_problem_finish(cordes_problem_reader *reader);

#endif
