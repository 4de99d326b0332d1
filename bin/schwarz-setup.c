/* schwarz-setup: choose a preconditioner, and its subdomains and coarse
 * space.*/
#include "cli.h"

#include "io/system.h"

static int check_options(cli *app, cordes_method method,
                         const cordes_decomposition_options *options)
{
    static const char *const two_level[] = {"--subdomains", "--coarsen", "-q",
                                            "--overlap"};
    for (int i = 0; method >= CORDES_MULTILEVEL && i < CORDES_LENGTH(two_level);
         i++)
        if (cli_given(app, two_level[i]))
            return CORDES_FAIL(&app->ctx, CORDES_ERROR_USAGE,
                               "%s applies only to the two-level methods",
                               two_level[i]);
    if (options->q && options->coarsen == 0)
        return CORDES_FAIL(&app->ctx, CORDES_ERROR_USAGE,
                           "-q needs a coarse space, and --coarsen 0 has none");
    return CORDES_OK;
}

static int run(cli *app, cordes_method method,
               const cordes_decomposition_options *options)
{
    int status;
    cordes_context *ctx = &app->ctx;
    cordes_bundle *bundle = NULL;
    cordes_setting setting = {0};
    cordes_recipe recipe = {.method = method};
    CORDES_TRY(check_options(app, method, options));
    CORDES_TRY(cli_read(app, 0, &bundle));
    CORDES_TRY(cordes_setting_load(ctx, bundle, &setting));
    if (method < CORDES_MULTILEVEL)
        CORDES_TRY(cordes_decompose_space(ctx, setting.space, options,
                                          &recipe.decomposition));
    CORDES_TRY(cordes_recipe_store(ctx, bundle, &recipe, setting.space->ndof,
                                   setting.stamp));
    status = cli_write(app, bundle, NULL);
done:
    cordes_decomposition_clear(&recipe.decomposition);
    cordes_setting_clear(&setting);
    cordes_bundle_free(bundle);
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    int method = CORDES_ADDITIVE;
    cordes_decomposition_options o = {.coarsen = 2};
    const cli_option table[] = {
        CLI_CHOICE("--method", CORDES_METHOD_NAMES, &method,
                   "how the solves are combined (default additive)"),
        CLI_INT64("--subdomains", "N", &o.subdomains, 1, 1e15,
                  "their number (default: 2^d, or more on a large mesh)"),
        CLI_INT64("--coarsen", "R", &o.coarsen, 0, 1e6,
                  "H/h, or 0 for no coarse space (default 2)"),
        CLI_STRING(
            "-q, --coarse-degree", "EXPR", &o.q,
            "a number, or an expression in the coarse cell's centre x, y, z "
            "and its lowest fine degree p (default p)"),
        CLI_INT64("--overlap", "L", &o.overlap, 0, 1e6,
                  "widen each subdomain by L layers of cells (default 0)"),
        CLI_END};
    cli_init(&app, "schwarz-setup", "[INPUT...]",
             "Add a Schwarz preconditioner to a bundle.",
             CLI_THREADS | CLI_BINARY);
    cli_add(&app, "The preconditioner", table);
    cli_parse(&app, argc, argv);
    return cli_finish(&app, run(&app, (cordes_method)method, &o));
}
