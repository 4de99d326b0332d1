/* schwarz-setup: choose a preconditioner, its subdomains and coarse space. */
#include "cli.h"

#include "driver/system.h"
#include "schwarz/subspaces.h"

typedef struct {
    cordes_decomposition_options options;
    const char *partition, *prolongation;
    cordes_bundle *bundle;
    cordes_discretisation
        discretisation; /* for a bare matrix, only the stamp */
    cordes_sparse *A;   /* only a bare one */
    int64_t n;
    cordes_decomposition given; /* what the user brings */
    cordes_preconditioner_spec spec;
} job;

static int check_options(cli *app, const job *task)
{
    static const char *const two_level[] = {"--subdomains", "--coarsen",
                                            "-q",           "--overlap",
                                            "--partition",  "--prolongation"};
    for (int i = 0; i < CORDES_LENGTH(two_level); i++)
        if (task->spec.method >= CORDES_MULTILEVEL &&
            cli_given(app, two_level[i]))
            return CORDES_FAIL(&app->ctx, CORDES_ERROR_USAGE,
                               "%s applies only to the two-level methods",
                               two_level[i]);
    return cordes_decomposition_check_options(
        &app->ctx, &task->options, task->partition, task->prolongation);
}

/* Whether the matrix is definite shows only when it is factorised, but most
 * that are not get other defaults here.  Constants are no coarse space for
 * them. */
static int load_matrix(cli *app, job *task)
{
    int status;
    cordes_context *ctx = &app->ctx;
    cordes_mtx_header header;
    const char *origin = cordes_bundle_origin(task->bundle, CORDES_MEMBER_A);
    if (task->options.q || task->spec.method == CORDES_MULTILEVEL)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "%s needs a mesh and a space, and %s is a bare matrix",
            task->options.q ? "-q" : "the multilevel method", origin);
    CORDES_TRY(
        cordes_bundle_get_A(ctx, task->bundle, false, &task->A, &header));
    task->discretisation.stamp = header.stamp;
    task->n = task->A->nrow;
    const bool symmetric = header.flags & CORDES_MTX_SYMMETRIC;
    if (symmetric && cordes_diagonal_sign(task->A))
        goto done;
    task->options.coarse_on_request = true;
    if (cli_given(app, "--method"))
        goto done;
    task->spec.method = CORDES_RESTRICTED;
    if (!cli_given(app, "--overlap") && !task->partition &&
        (task->options.subdomains ||
         !cordes_bundle_has(task->bundle, CORDES_MEMBER_SUBDOMAINS)))
        task->options.overlap = 1;
    cordes_log(
        ctx, CORDES_LOG_INFO,
        "%s is not %s, so the method is restricted additive Schwarz, with LU",
        origin, symmetric ? "definite" : "symmetric");
done:
    return status;
}

/* The matrix in an option's file; else the input's member, unless the options
 * ask for a new one; else NULL. */
static int find(cordes_context *ctx, const cordes_bundle *bundle,
                const char *path, const char *member, bool anew,
                cordes_sparse **M, const char **origin)
{
    *M = NULL;
    if (path) {
        *origin = cordes_file_name(path);
        return cordes_mtx_read_matrix(ctx, path, M);
    }
    if (anew || !cordes_bundle_has(bundle, member))
        return CORDES_OK;
    *origin = cordes_bundle_origin(bundle, member);
    cordes_log(ctx, CORDES_LOG_INFO, "keeping %s", *origin);
    return cordes_bundle_get_matrix(ctx, bundle, member, M);
}

static int load_given(cordes_context *ctx, job *task)
{
    int status;
    const cordes_decomposition_options *o = &task->options;
    const cordes_space *space = task->discretisation.space;
    cordes_decomposition *given = &task->given;
    cordes_sparse *S;
    cordes_lists cells = {0};
    const char *origin = NULL;
    CORDES_TRY(find(ctx, task->bundle, task->partition,
                    CORDES_MEMBER_SUBDOMAINS, o->subdomains > 0, &S, &origin));
    if (S && space && S->nrow == space->nelem) {
        CORDES_TRY(
            cordes_subdomains_from_matrix(ctx, origin, S, S->nrow, &cells));
        CORDES_TRY(cordes_space_dofs(ctx, space, &cells, &given->subdomains));
    } else if (S) {
        CORDES_TRY(cordes_subdomains_from_matrix(ctx, origin, S, task->n,
                                                 &given->subdomains));
        CORDES_TRY(cordes_owners_from_matrix(ctx, S, given));
    }
    CORDES_TRY(find(ctx, task->bundle, task->prolongation,
                    CORDES_MEMBER_PROLONGATION,
                    o->coarsen != CORDES_COARSEN_DEFAULT || o->q,
                    &given->prolongation, &origin));
    if (given->prolongation)
        status = cordes_prolongation_check(ctx, origin, given->prolongation,
                                           task->n);
done:
    cordes_sparse_free(S);
    cordes_lists_clear(&cells);
    return status;
}

static int run(cli *app, job *task)
{
    int status;
    cordes_context *ctx = &app->ctx;
    CORDES_TRY(check_options(app, task));
    CORDES_TRY(cli_read(app, 0, &task->bundle));
    if (cordes_bundle_has(task->bundle, CORDES_MEMBER_A) &&
        !cordes_bundle_has(task->bundle, CORDES_MEMBER_SPACE)) {
        CORDES_TRY(load_matrix(app, task));
    } else {
        CORDES_TRY(cordes_discretisation_load(ctx, task->bundle,
                                              &task->discretisation));
        task->n = task->discretisation.space->ndof;
    }
    if (task->spec.method < CORDES_MULTILEVEL) {
        task->options.restricted = task->spec.method == CORDES_RESTRICTED;
        CORDES_TRY(load_given(ctx, task));
        CORDES_TRY(cordes_decompose(ctx, task->discretisation.space, task->A,
                                    &task->options, &task->given,
                                    &task->spec.decomposition));
    }
    CORDES_TRY(cordes_bundle_put_preconditioner(
        ctx, task->bundle, &task->spec, task->n, task->discretisation.stamp));
    status = cli_write(app, task->bundle, NULL);
done:
    cordes_decomposition_clear(&task->spec.decomposition);
    cordes_decomposition_clear(&task->given);
    cordes_sparse_free(task->A);
    cordes_discretisation_clear(&task->discretisation);
    cordes_bundle_free(task->bundle);
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    int method = CORDES_ADDITIVE;
    job task = {.options.coarsen = CORDES_COARSEN_DEFAULT};
    cordes_decomposition_options *o = &task.options;
    const cordes_option table[] = {
        CORDES_CHOICE_OPTION(
            "--method", CORDES_METHOD_NAMES, &method,
            "how the solves are combined (default additive, or restricted for "
            "a matrix that is not definite)"),
        CORDES_INT64_OPTION(
            "--subdomains", "N", &o->subdomains, 1, 1e15,
            "their number (default: 2^d, or more on a large mesh)"),
        CORDES_INT64_OPTION(
            "--coarsen", "R", &o->coarsen, 0, 1e6,
            "H/h, or 0 for no coarse space (default 2, or 4 for a bare "
            "matrix)"),
        CORDES_STRING_OPTION(
            "-q, --coarse-degree", "EXPR", &o->q,
            "a number, or an expression in the coarse cell's centre x, y, z, "
            "its largest fine diameter h and lowest fine degree p (default p)"),
        CORDES_INT64_OPTION(
            "--overlap", "L", &o->overlap, 0, 1e6,
            "widen each subdomain by L layers of cells (default 0)"),
        CORDES_STRING_OPTION(
            "--partition", "FILE", &task.partition,
            "your own subdomains: a Matrix Market column of labels, one "
            "for each unknown or cell"),
        CORDES_STRING_OPTION(
            "--prolongation", "FILE", &task.prolongation,
            "your own coarse basis, as the columns of a matrix"),
        {0}};
    cli_init(&app, "schwarz-setup", "[INPUT...]",
             "Add a Schwarz preconditioner to a bundle or a matrix.",
             CLI_THREADS | CLI_BINARY);
    cli_add(&app, "The preconditioner", table);
    cli_parse(&app, argc, argv);
    task.spec.method = (cordes_method)method;
    return cli_finish(&app, run(&app, &task));
}
