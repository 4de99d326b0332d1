/* What the programs share: options, messages, input, output and exit status.
 *
 *     cli app;
 *     cli_init(&app, "krylov", "[INPUT...]", "Solve A u = b.",
 *              CLI_THREADS | CLI_BINARY | CLI_REPORT);
 *     double rtol = 1e-8;
 *     const cordes_option options[] = {
 *         CLI_REAL("--rtol", "R", &rtol, 0, 1, "tolerance"),
 *         {0}};
 *     cli_add(&app, "Options", options);
 *     cli_parse(&app, argc, argv);
 *     return cli_finish(&app, run(&app, rtol));
 *
 * where run() calls cli_read, the library with &app->ctx, and cli_write.
 * Options that several programs share are a function that calls cli_add. */
#ifndef CORDES_CLI_H
#define CORDES_CLI_H

#include "bundle/bundle.h"
#include "driver/option.h"
#include "files.h"
#include "ranks.h"

/* The standard options that a program has besides --help, --version and
 * --quiet. */
enum {
    CLI_THREADS = 1,  /* --threads */
    CLI_BINARY = 2,   /* -o, for output that must not go to a terminal */
    CLI_PLAIN = 4,    /* -o, for output that may */
    CLI_REPORT = 8,   /* --report */
    CLI_RANKS = 16,   /* none, but under mpirun it runs on the ranks */
    CLI_PROBLEM = 32, /* none, but --help lists the example problems */
    CLI_GRID = 64,    /* none, but its input may have a solution on a grid */
    CLI_WORDS = 128   /* -o, for a bundle that is left out at a terminal */
};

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
    /* What -o gets; at first a bundle or, with CLI_PLAIN, text. */
    file_kind output_kind;
    const bool
        *plain; /* NULL, or an option that makes CLI_BINARY output text */

    const char *name, *synopsis, *summary;
    const ranks_module *ranks; /* NULL unless it runs on several ranks */
    int features, threads, option_count;
    file_list files;
    bool help, version;
    bool progress; /* a progress line is on the terminal */
    cordes_option option[CLI_OPTIONS_MAX];
    bool given[CLI_OPTIONS_MAX]; /* on the command line */
} cli;

/* `synopsis` names the operands. */
void cli_init(cli *app, const char *name, const char *synopsis,
              const char *summary, int features);

/* Copy a table that ends with {0}; --help lists it under the heading, or under
 * each option's own if that is NULL.  cli_finish frees the lists. */
void cli_add(cli *app, const char *heading, const cordes_option *table);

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

/* The text of a problem file, or of the example of that name.  Of several ranks
 * only rank 0 opens files, and all get what it loads. */
int cli_load_problem(cli *app, const char *operand, cordes_buffer *bytes);

/* As in format/file.h, but only on rank 0. */
int cli_check_file(cli *app, const char *path, file_kind kind);
int cli_write_file(cli *app, const char *path, const cordes_buffer *bytes);

/* Gather the operands from `first` on, or standard input if there are none.
 * An operand may be the name of an example mesh. */
int cli_read(cli *app, int first, cordes_bundle **bundle);

/* Whether `--report -` takes the place of the output. */
bool cli_only_reports(const cli *app);

/* Write the bundle, with the report as its report.txt, and serve --report.
 * Either may be NULL; with no bundle, the report is the output.  Other output
 * is written by cordes_file_write(&app->ctx, app->output, ...). */
int cli_write(cli *app, cordes_bundle *bundle, const cordes_keys *report);

/* Print the failure, if `status` or the context holds one, and return the exit
 * status: 0, 1, 2 for CORDES_ERROR_USAGE, or 3 if app->unconverged. */
int cli_finish(cli *app, int status);

#endif
