/* A solver's program in terms of the public functions, for programs.sh:
 *
 *     solver solve|evolve|adapt|model PROBLEM MESH BUNDLE [KEY VALUE]...
 *
 * A model's MESH may be empty.  It prints the figures whose keys are on
 * standard input.  With DEFAULT_LOGGER in its environment, it sets no logger.
 */
#include <cordes.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void print_line(void *data, cordes_log_level level, const char *line)
{
    (void)data;
    if (level != CORDES_LOG_PROGRESS)
        fprintf(stderr, "solver: %s%s\n",
                level == CORDES_LOG_WARNING ? "warning: " : "", line);
}

int main(int argc, char **argv)
{
    static char text[1 << 16];
    FILE *file = argc > 4 ? fopen(argv[2], "r") : NULL;
    if (!file)
        return 2;
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);

    cordes_context *ctx = cordes_context_new();
    cordes_mesh *mesh = NULL;
    cordes_hjb *hjb;
    if (!getenv("DEFAULT_LOGGER"))
        cordes_context_set_logger(ctx, print_line, NULL);
    if (*argv[3])
        cordes_mesh_new_from_file(ctx, argv[3], &mesh);
    if (!strcmp(argv[1], "model")) {
        cordes_hjb_new_model(ctx, text, mesh, &hjb);
    } else {
        cordes_hjb_new(ctx, mesh, &hjb);
        cordes_hjb_set_text(ctx, hjb, text);
    }
    for (int a = 5; a + 1 < argc; a += 2)
        cordes_hjb_set(ctx, hjb, argv[a], argv[a + 1]);
    const int solved = !strcmp(argv[1], "evolve") ? cordes_hjb_evolve(ctx, hjb)
                       : !strcmp(argv[1], "model")
                           ? cordes_hjb_solve_model(ctx, hjb)
                       : !strcmp(argv[1], "adapt") ? cordes_hjb_adapt(ctx, hjb)
                                                   : cordes_hjb_solve(ctx, hjb);
    if (solved == CORDES_ERROR_UNCONVERGED)
        cordes_context_clear(ctx);
    double value;
    for (char key[64];
         scanf("%63s", key) == 1 && !cordes_hjb_report(ctx, hjb, key, &value);)
        printf("%s %.17g\n", key, value);
    const int status = cordes_hjb_write(ctx, hjb, argv[4]);
    if (status)
        fprintf(stderr, "solver: %s\n", cordes_context_message(ctx));
    cordes_hjb_free(hjb);
    cordes_mesh_free(mesh);
    cordes_context_free(ctx);
    return status ? 1 : solved ? 3 : 0;
}
