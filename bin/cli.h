/* What the programs share: options, messages, input, output and exit status.
 *
 *     cli app;
 *     cli_init(&app, "krylov", "[INPUT...]", "Solve A u = b.",
 *              CLI_THREADS | CLI_BINARY | CLI_REPORT);
 *     double rtol = 1e-8;
 *     const cli_option options[] = {
 *         CLI_REAL("--rtol", "R", &rtol, 0, 1, "tolerance (default 1e-8)"),
 *         CLI_END};
 *     cli_add(&app, "Options", options);
 *     cli_parse(&app, argc, argv);
 *     return cli_finish(&app, run(&app, rtol));
 *
 * where run() calls cli_read, the library with &app->ctx, and cli_write.
 * Options that several programs share are a function that calls cli_add. */
#ifndef CORDES_CLI_H
#define CORDES_CLI_H

#include "bundle/bundle.h"
#include "ranks.h"

/* The standard options that a program has besides --help, --version and
 * --quiet. */
enum {
    CLI_THREADS = 1, /* --threads */
    CLI_BINARY = 2,  /* -o, for output that must not go to a terminal */
    CLI_PLAIN = 4,   /* -o, for output that may */
    CLI_REPORT = 8,  /* --report */
    CLI_RANKS = 16,  /* none, but under mpirun it runs as a team */
    CLI_PROBLEM = 32 /* none, but --help lists the example problems */
};

/* The arguments of a repeatable option.  Start from {0}; cli_finish frees. */
typedef struct {
    int64_t count, capacity;
    const char **item;
} cli_list;

/* One option, made by a macro below.  Its variable is left as it is unless the
 * option is given. */
typedef struct {
    const char *name;     /* "-p", "--space", or both: "-o, --output" */
    const char *argument; /* its name in the help; NULL for a flag */
    const char *help;     /* wrapped to fit; it states the default */
    bool *flag;           /* the variable: one of these pointers is set */
    int *integer, *choice;
    int64_t *count;
    double *real;
    const char **string;
    cli_list *list;
    double low, high;    /* a number lies in [low, high] */
    const char *heading; /* set by cli_add */
    bool given;          /* set by cli_parse */
} cli_option;

/* clang-format off */
#define CLI_FLAG(name, v, help) {name, NULL, help, .flag = (v)}
#define CLI_INT(name, arg, v, a, b, help) \
    {name, arg, help, .integer = (v), .low = (a), .high = (b)}
#define CLI_INT64(name, arg, v, a, b, help) \
    {name, arg, help, .count = (v), .low = (a), .high = (b)}
/* Reals are finite; b may be HUGE_VAL, and a = DBL_MIN means "above 0". */
#define CLI_REAL(name, arg, v, a, b, help) \
    {name, arg, help, .real = (v), .low = (a), .high = (b)}
#define CLI_STRING(name, arg, v, help) {name, arg, help, .string = (v)}
/* The int *v becomes the word's place in "first|second|...", from 0. */
#define CLI_CHOICE(name, words, v, help) {name, words, help, .choice = (v)}
#define CLI_LIST(name, arg, v, help) {name, arg, help, .list = (v)}
#define CLI_END {0}
#define CLI_REFINE(v) CLI_INT("--refine", "K", v, 0, 30, \
    "first refine every cell of the mesh K times")
/* clang-format on */

enum { CLI_OPTIONS_MAX = 64 };

/* A program's state.  It must not move after cli_init. */
typedef struct {
    cordes_context ctx; /* logs to standard error */
    int operand_count;
    char **operand;
    const char *output; /* -o, or "-" */
    const char *report; /* --report, or NULL */
    bool quiet;
    bool unconverged;   /* the program sets this to exit with status 3 */
    const char *epilog; /* text that the program may set to end --help */

    const char *name, *synopsis, *summary;
    const ranks_module *ranks; /* NULL unless it runs as a team */
    int features, threads, option_count;
    bool help, version;
    bool progress; /* a progress line is on the terminal */
    cli_option option[CLI_OPTIONS_MAX];
} cli;

/* `synopsis` names the operands. */
void cli_init(cli *app, const char *name, const char *synopsis,
              const char *summary, int features);

/* Copy a table that ends with CLI_END; --help lists it under the heading. */
void cli_add(cli *app, const char *heading, const cli_option *table);

/* Read the command line, and set up threads and signals.  Exits after --help
 * and --version, on wrong usage, and if the output could not be written. */
void cli_parse(cli *app, int argc, char **argv);

/* Whether the option, by either of its names, was on the command line. */
bool cli_given(const cli *app, const char *name);

static inline const cordes_comm *cli_comm(const cli *app)
{
    return app->ranks ? app->ranks->comm : NULL;
}

static inline bool cli_is_root(const cli *app)
{
    return cordes_comm_is_root(cli_comm(app));
}

/* The text of a problem file, or of the example of that name.  On a team only
 * the leader opens files, and all get what it loads. */
int cli_load_problem(cli *app, const char *operand, cordes_buffer *bytes);

/* As in io/file.h, but only on the leader. */
int cli_check_file(cli *app, const char *path);
int cli_write_file(cli *app, const char *path, const cordes_buffer *bytes);

/* Gather the operands from `first` on, or standard input if there are none.
 * An operand may be the name of an example mesh. */
int cli_read(cli *app, int first, cordes_bundle **bundle);

/* Write the bundle, with the report as its report.txt, and serve --report.
 * Either may be NULL; with no bundle, the report is the output.  Other output
 * is written by cordes_file_write(&app->ctx, app->output, ...). */
int cli_write(cli *app, cordes_bundle *bundle, const cordes_keys *report);

/* Print the failure, if `status` or the context holds one, and return the exit
 * status: 0, 1, 2 for CORDES_ERROR_USAGE, or 3 if app->unconverged. */
int cli_finish(cli *app, int status);

#endif
