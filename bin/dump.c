/* The files are DIRECTORY/matrix-NN.mtx.gz and DIRECTORY/rhs-NN.mtx.gz. */
#include "dump.h"

#include "bundle/distributed.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

int dump_start(cli *app, const char *directory)
{
    return cli_is_root(app) && mkdir(directory, 0777) != 0 && errno != EEXIST
               ? CORDES_FAIL(&app->ctx, CORDES_ERROR_IO, "cannot make %s: %s",
                             directory, strerror(errno))
               : CORDES_OK;
}

/* The file of a step's "matrix" or "rhs". */
static int dump_path(cordes_context *ctx, const char *directory,
                     const char *what, int64_t step, cordes_buffer *path)
{
    path->size = 0;
    return cordes_buffer_printf(ctx, path, "%s/%s-%02d.mtx.gz", directory, what,
                                (int)step);
}

int dump_step(cordes_context *ctx, const char *directory,
              const cordes_discretisation *discretisation, int64_t step,
              cordes_scheme *scheme)
{
    int status;
    const cordes_space *space = discretisation->space;
    const uint64_t stamp = discretisation->stamp;
    cordes_buffer path = {0}, bytes = {0};
    cordes_ordering ordering = {0};
    cordes_sparse *B, *gathered = NULL;
    double *b;
    CORDES_TRY(scheme->methods->linear_system(ctx, scheme, &B, &b));
    if (space)
        CORDES_TRY(cordes_space_dof_ordering(ctx, space, &ordering));
    if (space && ordering.comm)
        CORDES_TRY(
            cordes_rows_collect(ctx, &ordering, space->halo, B, &gathered));
    CORDES_TRY(
        space ? cordes_mtx_format_distributed(ctx, &ordering, b, stamp, &bytes)
              : cordes_mtx_format_vector(ctx, B->nrow, b, CORDES_MTX_GZIP,
                                         stamp, &bytes));
    if (!cordes_comm_is_root(ordering.comm))
        goto done;
    CORDES_TRY(dump_path(ctx, directory, "matrix", step, &path));
    CORDES_TRY(cordes_mtx_write_matrix(ctx, path.data, gathered ? gathered : B,
                                       0, stamp));
    CORDES_TRY(dump_path(ctx, directory, "rhs", step, &path));
    status = cordes_file_write(ctx, path.data, &bytes);
done:
    cordes_buffer_clear(&path);
    cordes_buffer_clear(&bytes);
    cordes_ordering_clear(&ordering);
    cordes_sparse_free(B);
    cordes_sparse_free(gathered);
    free(b);
    return status;
}

int dump_trim(cli *app, const char *directory, int64_t steps)
{
    cordes_context *ctx = &app->ctx;
    cordes_buffer path = {0};
    for (bool found = cli_is_root(app); found;) {
        steps++;
        found = !dump_path(ctx, directory, "matrix", steps, &path) &&
                !unlink(path.data);
        found |= !dump_path(ctx, directory, "rhs", steps, &path) &&
                 !unlink(path.data);
    }
    cordes_buffer_clear(&path);
    return ctx->status;
}
