/* A program from start to finish: standard options, messages, input, output. */
#include "cli.h"

#include "examples.h"
#include "options.h"
#include "process.h"

#include "base/intern.h"
#include "bundle/grid.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void erase_progress(cli *app)
{
    if (app->progress)
        fputs("\r\033[K", stderr);
    app->progress = false;
}

static void print_log(void *data, cordes_log_level level, const char *line)
{
    cli *app = data;
    const bool warning = level == CORDES_LOG_WARNING;
    if ((app->quiet && !warning) || !cli_is_root(app))
        return;
    erase_progress(app);
    if (level != CORDES_LOG_PROGRESS) {
        fprintf(stderr, "%s: %s%s\n", app->name, warning ? "warning: " : "",
                line);
    } else if (isatty(STDERR_FILENO)) {
        /* A line that wrapped could not be erased. */
        fprintf(stderr, "\r%s: %.*s", app->name, 77 - (int)strlen(app->name),
                line);
        app->progress = true;
    }
}

static int vet_file(void *data, const char *path, const char *bytes,
                    int64_t size)
{
    cli *app = data;
    return bytes ? files_note_input(&app->ctx, &app->files, path,
                                    (cordes_span){bytes, size})
                 : files_note_output(&app->ctx, &app->files, path, FILE_OTHER);
}

void cli_init(cli *app, const char *name, const char *synopsis,
              const char *summary, int features)
{
    *app = (cli){.ctx = {.log = print_log,
                         .log_data = app,
                         .spell_option = cli_spell_option,
                         .vet_file = vet_file},
                 .output_kind = features & CLI_PLAIN ? FILE_TEXT : FILE_BUNDLE,
                 .output = "-",
                 .name = name,
                 .synopsis = synopsis,
                 .summary = summary,
                 .features = features};
}

static void add_standard_options(cli *app)
{
    const struct {
        int needs;
        cordes_option table[2];
    } standard[] = {
        {CLI_BINARY | CLI_PLAIN | CLI_WORDS,
         {CORDES_STRING_OPTION(
             "-o, --output", "FILE", &app->output,
             "write to FILE, whole or not at all (default: standard "
             "output)")}},
        {CLI_REPORT,
         {CORDES_STRING_OPTION(
             "--report", "FILE", &app->report,
             "write 'key value' lines to FILE; '-' prints them in "
             "place of the output")}},
        {CLI_THREADS, {CORDES_THREADS_OPTION(&app->threads)}},
        {0,
         {CORDES_FLAG_OPTION("--quiet", &app->quiet,
                             "print only warnings and errors")}},
        {0, {CORDES_FLAG_OPTION("-h, --help", &app->help, "print this help")}},
        {0,
         {CORDES_FLAG_OPTION("--version", &app->version,
                             "print the version")}}};
    for (int k = 0; k < CORDES_LENGTH(standard); k++)
        if (!standard[k].needs || app->features & standard[k].needs)
            cli_add(app, "General options", standard[k].table);
}

static bool is_standard(const char *path)
{
    return path && !strcmp(path, "-");
}

bool cli_only_reports(const cli *app)
{
    return is_standard(app->report) && is_standard(app->output);
}

static bool is_terminal(const cli *app, const char *path)
{
    struct stat info;
    if (is_standard(path))
        return isatty(STDOUT_FILENO) &&
               !(app->ranks && ranks_output_is_diverted());
    if (stat(path, &info) || !S_ISCHR(info.st_mode))
        return false;
    const int fd = open(path, O_WRONLY | O_NOCTTY | O_NONBLOCK);
    if (fd < 0)
        return false;
    const bool terminal = isatty(fd);
    close(fd);
    return terminal;
}

static int check_outputs(cli *app)
{
    cordes_context *ctx = &app->ctx;
    if (!cli_is_root(app))
        return CORDES_OK;
    const bool binary =
        (app->features & CLI_BINARY && !(app->plain && *app->plain)) ||
        (app->features & CLI_WORDS && !is_standard(app->output));
    if (binary && !cli_only_reports(app) && is_terminal(app, app->output))
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "will not write binary data to a terminal: pipe it "
                           "on, or use -o FILE%s",
                           app->features & CLI_REPORT ? " or --report -" : "");
    if (app->report && !cli_only_reports(app) &&
        !strcmp(app->report, app->output))
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "-o and --report both name %s", app->output);
    if (app->report && cli_check_file(app, app->report, FILE_TEXT))
        return ctx->status;
    return cli_check_file(app, app->output, app->output_kind);
}

/* Whether the output, or any option's file, is standard output. */
static bool takes_standard_output(const cli *app)
{
    for (int k = 0; k < app->option_count; k++) {
        const char *path =
            app->option[k].string ? *app->option[k].string : NULL;
        if (is_standard(path) || (path && !strcmp(path, "/dev/stdout")))
            return true;
    }
    return false;
}

/* Join the other ranks, if a launcher started the program.  Wrong usage waits
 * until then, so that it is reported once. */
static void join_ranks(cli *app, uint64_t command)
{
    cordes_context *ctx = &app->ctx;
    const cordes_context before = *ctx;
    const bool stdout_in_use = takes_standard_output(app);
    bool same;
    cordes_clear(ctx);
    if (ranks_start(ctx, app->name, stdout_in_use, &app->ranks) ||
        cordes_comm_same(ctx, cli_comm(app), command, &same))
        return;
    *ctx = before;
    if (!same)
        cordes_record(ctx, CORDES_ERROR_USAGE,
                      "the ranks were given different arguments; with "
                      "CORDES_MPI=no each solves its own problem");
}

/* A program that was installed with a prefix or a suffix speaks under that
 * name.  "lt-" is libtool's, in a build tree. */
static void adopt_name(cli *app, const char *path)
{
    const char *name = cordes_base_name(path);
    if (strstr(name, app->name) && strncmp(name, "lt-", 3) != 0)
        app->name = name;
}

void cli_parse(cli *app, int argc, char **argv)
{
    const char *const canonical = app->name;
    uint64_t command = 0;
    for (int a = 1; a < argc; a++)
        command = cordes_hash(cordes_hash_text(argv[a]), command);
    if (argc > 0)
        adopt_name(app, argv[0]);
    add_standard_options(app);
    if (!app->ctx.status)
        cli_read_options(app, argc, argv);
    if (app->features & CLI_RANKS)
        join_ranks(app, command);
    if (app->ctx.status || ((app->help || app->version) && !cli_is_root(app)))
        exit(cli_finish(app, app->ctx.status));
    if (app->help)
        cli_print_help(app);
    else if (app->version)
        printf("%s (" PACKAGE_NAME ") " PACKAGE_VERSION "\n"
               "Free software under the GNU GPL, version 3 or later, with no "
               "warranty.\n",
               canonical);
    else
        process_setup(&app->ctx, app->threads,
                      app->ranks ? app->ranks->ranks_on_node : 1);
    if (app->help || app->version || check_outputs(app))
        exit(cli_finish(app, app->ctx.status));
}

int cli_load_problem(cli *app, const char *operand, cordes_buffer *bytes)
{
    int status = CORDES_OK;
    cordes_context *ctx = &app->ctx;
    cordes_buffer path = {0};
    if (cli_is_root(app)) {
        CORDES_TRY(example_resolve(ctx, EXAMPLE_PROBLEM, operand, &path));
        CORDES_TRY(cordes_file_load(ctx, path.data, bytes));
    }
    if (app->ranks)
        status = cordes_comm_broadcast_buffer(ctx, cli_comm(app), bytes);
done:
    cordes_buffer_clear(&path);
    return status;
}

int cli_check_file(cli *app, const char *path, file_kind kind)
{
    if (!cli_is_root(app))
        return CORDES_OK;
    const int status = files_note_output(&app->ctx, &app->files, path, kind);
    return status ? status : cordes_file_check(&app->ctx, path);
}

int cli_write_file(cli *app, const char *path, const cordes_buffer *bytes)
{
    erase_progress(app);
    return cli_is_root(app) ? cordes_file_write(&app->ctx, path, bytes)
                            : CORDES_OK;
}

static int read_files(cordes_context *ctx, int count, char *const *operand,
                      cordes_bundle **bundle)
{
    int status;
    cordes_buffer *found = CORDES_ZEROS(ctx, cordes_buffer, count);
    const char **path = CORDES_NEW(ctx, const char *, count);
    CORDES_NEED(found && path);
    for (int k = 0; k < count; k++) {
        CORDES_TRY(example_resolve(ctx, EXAMPLE_MESH, operand[k], &found[k]));
        path[k] = found[k].data;
    }
    status = cordes_bundle_read(ctx, count, path, bundle);
done:
    for (int k = 0; found && k < count; k++)
        cordes_buffer_clear(&found[k]);
    free(found);
    free(path);
    return status;
}

static int read_operands(cli *app, int first, cordes_bundle **bundle)
{
    static const char *const standard_input[] = {"-"};
    cordes_context *ctx = &app->ctx;
    const int count = app->operand_count - first;
    if (count <= 0 && isatty(STDIN_FILENO))
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "no input: name a file, or pipe one in");
    if (count <= 0)
        return cordes_bundle_read(ctx, 1, standard_input, bundle);
    int dashes = 0;
    for (int k = 0; k < app->operand_count; k++)
        dashes += is_standard(app->operand[k]);
    if (dashes > 1)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "standard input can be read only once");
    return read_files(ctx, count, app->operand + first, bundle);
}

int cli_read(cli *app, int first, cordes_bundle **bundle)
{
    *bundle = NULL;
    int status =
        cli_is_root(app) ? read_operands(app, first, bundle) : CORDES_OK;
    if (!status && *bundle && !(app->features & CLI_GRID))
        status = cordes_bundle_refuse_grid(&app->ctx, *bundle);
    return status ? status
                  : cordes_bundle_broadcast(&app->ctx, cli_comm(app), bundle);
}

int cli_write(cli *app, cordes_bundle *bundle, const cordes_keys *report)
{
    int status = CORDES_OK;
    cordes_context *ctx = &app->ctx;
    cordes_buffer text = {0};
    if (!cli_is_root(app))
        return status;
    erase_progress(app);
    if (report)
        CORDES_TRY(cordes_keys_format(ctx, report, &text));
    if (report && bundle)
        CORDES_TRY(cordes_bundle_put_text(ctx, bundle, CORDES_MEMBER_REPORT,
                                          text.data, text.size));
    if (!cli_only_reports(app))
        CORDES_TRY(bundle ? cordes_bundle_write(ctx, bundle, app->output)
                          : cordes_file_write(ctx, app->output, &text));
    if (app->report)
        status = cordes_file_write(ctx, app->report, &text);
done:
    cordes_buffer_clear(&text);
    return status;
}

int cli_finish(cli *app, int status)
{
    cordes_context *ctx = &app->ctx;
    erase_progress(app);
    files_clear(&app->files);
    for (int k = 0; k < app->option_count; k++)
        if (app->option[k].list) {
            free(app->option[k].list->item);
            *app->option[k].list = (cordes_strings){0};
        }
    if (fflush(stdout) || ferror(stdout))
        cordes_record(ctx, CORDES_ERROR_IO, "cannot write standard output: %s",
                      strerror(errno));
    if (status)
        cordes_record(ctx, status, "failed, with status %d", status);
    if (app->ranks && !ctx->status)
        app->ranks->finish(ctx);
    if (!ctx->status)
        return app->unconverged ? 3 : 0;
    const int code = ctx->status == CORDES_ERROR_USAGE ? 2 : 1;
    if (app->ranks)
        app->ranks->claim();
    fprintf(stderr, "%s: %s\n", app->name, ctx->message);
    if (code == 2)
        fprintf(stderr, "Try '%s --help'.\n", app->name);
    if (app->ranks)
        app->ranks->abort(code);
    return code;
}
