/* Options from a table, and the help that describes them.  They are written
 * --name VALUE, --name=VALUE, -n VALUE or -nVALUE, before or after operands,
 * and never abbreviated; -- ends them. */
#include "options.h"

#include "examples.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

#define MISUSE(...) CORDES_FAIL(&app->ctx, CORDES_ERROR_USAGE, __VA_ARGS__)

void cli_add(cli *app, const char *heading, const cordes_option *table)
{
    for (; table->name; table++) {
        if (app->option_count == CLI_OPTIONS_MAX) {
            cordes_record(&app->ctx, CORDES_ERROR_MEMORY, "too many options");
            return;
        }
        app->option[app->option_count] = *table;
        app->option[app->option_count++].heading =
            heading ? heading : table->heading;
    }
}

/* The option that has name[0 .. length) as one of its names, or -1. */
static int find(const cli *app, const char *name, size_t length)
{
    for (int k = 0; k < app->option_count; k++) {
        const char *first = app->option[k].name, *second = strchr(first, ' ');
        if ((strcspn(first, ",") == length && !strncmp(first, name, length)) ||
            (second && strlen(++second) == length &&
             !strncmp(second, name, length)))
            return k;
    }
    return -1;
}

bool cli_given(const cli *app, const char *name)
{
    const int k = find(app, name, strlen(name));
    return k >= 0 && app->given[k];
}

/* An option with two names goes by the short one. */
const char *cli_spell_option(void *data, const char *key, int *length)
{
    const cli *app = data;
    char name[64];
    snprintf(name, sizeof name, "--%s", key);
    const int k = find(app, name, strlen(name));
    if (k < 0)
        return NULL;
    *length = (int)strcspn(app->option[k].name, ",");
    return app->option[k].name;
}

static int bad_number(cli *app, const cordes_option *o, const char *name,
                      const char *text)
{
    char range[96] = "";
    const bool capped = o->high < (o->real ? DBL_MAX : INT32_MAX);
    if (o->low == DBL_MIN)
        strcpy(range, " above 0");
    else if (o->low > -DBL_MAX)
        snprintf(range, sizeof range, " from %.15g%s", o->low,
                 capped ? "" : " up");
    if (capped)
        snprintf(range + strlen(range), 40, " up to %.15g", o->high);
    return MISUSE("%s needs %s%s, not '%s'", name,
                  o->real ? "a number" : "an integer", range, text);
}

static int set(cli *app, const cordes_option *o, const char *name,
               const char *text)
{
    bool valid;
    const int status = cordes_option_assign(&app->ctx, o, text, &valid);
    if (status || valid)
        return status;
    return o->choice
               ? MISUSE("%s needs one of %s, not '%s'", name, o->argument, text)
               : bad_number(app, o, name, text);
}

int cli_read_options(cli *app, int argc, char **argv)
{
    app->operand = argv + 1;
    bool ended = false;
    for (int a = 1; a < argc; a++) {
        char *word = argv[a];
        if (ended || word[0] != '-' || !word[1]) {
            app->operand[app->operand_count++] = word;
            continue;
        }
        ended = !strcmp(word, "--");
        if (ended)
            continue;
        const bool is_long = word[1] == '-';
        const size_t length = is_long ? strcspn(word, "=") : 2;
        const int k = find(app, word, length);
        if (k < 0)
            return MISUSE("unknown option '%s'", word);
        const cordes_option *o = &app->option[k];
        char name[64];
        snprintf(name, sizeof name, "%.*s", (int)length, word);
        const char *text = word[length] ? word + length + is_long : NULL;
        app->given[k] = true;
        if (o->flag) {
            if (text)
                return MISUSE("%s takes no value", name);
            *o->flag = true;
            continue;
        }
        if (!text && a + 1 < argc)
            text = argv[++a];
        if (!text || !*text)
            return MISUSE("%s needs a value: %s", name, o->argument);
        if (set(app, o, name, text))
            return app->ctx.status;
    }
    return CORDES_OK;
}

enum { HELP_WIDTH = 79, HELP_INDENT = 24 };

/* Print text from this column on, breaking lines at spaces. */
static void print_wrapped(const char *text, int column, int indent)
{
    while (*text) {
        const int length = (int)strcspn(text, " \n");
        if (column > indent && column + 1 + length > HELP_WIDTH) {
            putchar('\n');
            column = 0;
        }
        column += printf("%*s%.*s", column > indent ? 1 : indent - column, "",
                         length, text);
        text += length;
        if (*text && *text++ == '\n')
            column = HELP_WIDTH;
    }
    putchar('\n');
}

static void print_examples(cordes_context *ctx)
{
    cordes_buffer directory = {0}, names = {0};
    if (!example_directory(ctx, &directory) &&
        !example_list(ctx, EXAMPLE_PROBLEM, directory.data, &names) &&
        names.data) {
        printf("\nExample problems, found by name in %s:\n", directory.data);
        print_wrapped(names.data, 0, 2);
    }
    cordes_buffer_clear(&directory);
    cordes_buffer_clear(&names);
}

void cli_print_help(cli *app)
{
    printf("Usage: %s [OPTION...] %s\n", app->name, app->synopsis);
    print_wrapped(app->summary, 0, 0);
    for (int k = 0; k < app->option_count; k++) {
        const cordes_option *o = &app->option[k];
        if (k == 0 || strcmp(o->heading, o[-1].heading))
            printf("\n%s:\n", o->heading);
        int column = printf("  %s", o->name);
        if (o->argument)
            column += printf(" %s", o->argument);
        if (column + 2 > HELP_INDENT) {
            putchar('\n');
            column = 0;
        }
        print_wrapped(o->help, column, HELP_INDENT);
    }
    if (app->epilog)
        printf("\n%s%s", app->epilog,
               cordes_ends_with(app->epilog, "\n") ? "" : "\n");
    if (app->features & CLI_PROBLEM)
        print_examples(&app->ctx);
    printf("\nSee %s(1) for the manual.\n", app->name);
}
