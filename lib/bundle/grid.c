/* The members grid.txt and axis-1.mtx.gz, ...; and u, the controls and the
 * status of the nodes, at each time.  Matrix Market has no NaN, so a missing
 * number is stored as 0, and the status tells. */
#include "bundle/grid.h"

#include "base/intern.h"
#include "bundle/snapshots.h"
#include "bundle/space.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum { NO_VALUE, NO_CONTROL, GOES_ON, STOPS }; /* the status of a node */
enum { VALUES, CONTROLS, STATUS, ARRAYS };     /* the members of a snapshot */

typedef struct {
    char text[40];
} name;

static name numbered(const char *before, int a, const char *after)
{
    name result;
    snprintf(result.text, sizeof result.text, "%s%d%s", before, a + 1, after);
    return result;
}

/* Snapshot -1 is the last one, under its other name. */
static name member_name(int array, int64_t snapshot)
{
    static const char *const stem[ARRAYS] = {"u", "controls", "status"};
    name result;
    if (snapshot < 0)
        snprintf(result.text, sizeof result.text, "%s.mtx.gz", stem[array]);
    else
        snprintf(result.text, sizeof result.text, "%s-%04d.mtx.gz", stem[array],
                 (int)snapshot);
    return result;
}

static int64_t array_size(const cordes_tensor_grid *grid, int array)
{
    return grid->size * (array == CONTROLS
                             ? cordes_problem_control_width(grid->problem)
                             : 1);
}

static bool evolves(const cordes_tensor_grid *grid)
{
    return cordes_problem_evolution(grid->problem) != CORDES_STATIONARY;
}

/* A hash of the nodes' coordinates, the problem and the mesh; never 0. */
static int grid_stamp(cordes_context *ctx, const cordes_bundle *bundle,
                      const cordes_tensor_grid *grid, const cordes_mesh *mesh,
                      uint64_t *stamp)
{
    int status;
    uint64_t hash = 0;
    cordes_buffer text = {0};
    CORDES_TRY(
        cordes_bundle_get_text(ctx, bundle, CORDES_MEMBER_PROBLEM, &text));
    CORDES_TRY(
        cordes_bundle_get_text(ctx, bundle, CORDES_MEMBER_PARAMETERS, &text));
    for (int64_t i = 0; i < text.size; i++)
        hash = cordes_hash(hash, (unsigned char)text.data[i]);
    for (int a = 0; a < grid->dim; a++) {
        hash = cordes_hash(hash, (uint64_t)grid->n[a]);
        hash = cordes_hash_real(hash, grid->period[a]);
        for (int64_t i = 0; i < grid->n[a]; i++)
            hash = cordes_hash_real(hash, grid->line[a][i]);
    }
    for (int64_t c = 0; mesh && c < mesh->ncell; c++)
        hash = cordes_hash(hash, cordes_cell_fingerprint(mesh, c));
    *stamp = hash ? hash : 1;
done:
    cordes_buffer_clear(&text);
    return status;
}

/* The name of a member of a grid: its keys for a = -1, and else an axis. */
static name grid_member(const char *prefix, int a)
{
    name result;
    snprintf(result.text, sizeof result.text, "%s%.20s", prefix,
             a < 0 ? CORDES_MEMBER_GRID : numbered("axis-", a, ".mtx.gz").text);
    return result;
}

int cordes_bundle_put_grid(cordes_context *ctx, cordes_bundle *bundle,
                           const char *prefix, const cordes_tensor_grid *grid,
                           const cordes_mesh *mesh, uint64_t *stamp)
{
    int status;
    cordes_keys keys = {0};
    CORDES_TRY(grid_stamp(ctx, bundle, grid, mesh, stamp));
    cordes_keys_set(ctx, &keys, "dim", "%d", grid->dim);
    for (int a = 0; a < grid->dim; a++) {
        cordes_keys_set(ctx, &keys, numbered("nodes", a, "").text, "%" PRId64,
                        grid->n[a]);
        CORDES_TRY(cordes_bundle_put_vector(ctx, bundle,
                                            grid_member(prefix, a).text,
                                            grid->n[a], grid->line[a], *stamp));
    }
    cordes_keys_set(ctx, &keys, "dofs", "%" PRId64, grid->size);
    cordes_keys_set(ctx, &keys, "stamp", "%016" PRIx64, *stamp);
    CORDES_TRY(ctx->status);
    status = cordes_bundle_put_keys(ctx, bundle, grid_member(prefix, -1).text,
                                    &keys);
done:
    cordes_keys_clear(&keys);
    return status;
}

void cordes_bundle_remove_grid(cordes_bundle *bundle, const char *prefix)
{
    for (int a = -1; a < CORDES_DIM_MAX; a++)
        cordes_bundle_remove(bundle, grid_member(prefix, a).text);
}

static int node_status(const cordes_grid_snapshot *s, int width, int64_t i)
{
    if (!isfinite(s->u[i]))
        return NO_VALUE;
    for (int k = 0; k < width; k++)
        if (!isfinite(s->control[i * width + k]))
            return NO_CONTROL;
    return s->stop && s->stop[i] ? STOPS : GOES_ON;
}

/* `x` is room for the longest array. */
static int put_snapshot(cordes_context *ctx, cordes_bundle *bundle,
                        const cordes_grid_field *field, int64_t k,
                        uint64_t stamp, double *x)
{
    int status = CORDES_OK;
    const cordes_grid_snapshot *s = &field->snapshot[k];
    const int width = cordes_problem_control_width(field->grid->problem);
    for (int array = 0; array < ARRAYS; array++) {
        const int64_t n = array_size(field->grid, array);
        const double *value = array == VALUES ? s->u : s->control;
        const name member = member_name(array, evolves(field->grid) ? k : -1);
        cordes_span bytes;
        if (n == 0)
            continue;
        for (int64_t i = 0; i < n; i++)
            x[i] = array == STATUS      ? node_status(s, width, i)
                   : isfinite(value[i]) ? value[i]
                                        : 0;
        CORDES_TRY(
            cordes_bundle_put_vector(ctx, bundle, member.text, n, x, stamp));
        if (!evolves(field->grid) || k < field->count - 1)
            continue;
        CORDES_TRY(cordes_bundle_get_bytes(ctx, bundle, member.text, &bytes));
        CORDES_TRY(cordes_bundle_put_text(
            ctx, bundle, member_name(array, -1).text, bytes.data, bytes.size));
    }
done:
    return status;
}

int cordes_bundle_put_nodal(cordes_context *ctx, cordes_bundle *bundle,
                            const char *member, int64_t n, const double *value,
                            uint64_t stamp, double *x)
{
    if (!value)
        return CORDES_OK;
    for (int64_t i = 0; i < n; i++)
        x[i] = isfinite(value[i]) ? value[i] : -1;
    return cordes_bundle_put_vector(ctx, bundle, member, n, x, stamp);
}

int cordes_bundle_put_field(cordes_context *ctx, cordes_bundle *bundle,
                            const cordes_mesh *mesh,
                            const cordes_grid_field *field)
{
    int status;
    const cordes_tensor_grid *grid = field->grid;
    uint64_t stamp;
    cordes_keys times = {0};
    double *x = CORDES_NEW(ctx, double,
                           CORDES_MAX(grid->size, array_size(grid, CONTROLS)));
    CORDES_NEED(x);
    CORDES_TRY(cordes_bundle_put_grid(ctx, bundle, "", grid, mesh, &stamp));
    for (int64_t k = 0; k < field->count; k++) {
        CORDES_TRY(put_snapshot(ctx, bundle, field, k, stamp, x));
        if (evolves(grid))
            CORDES_TRY(cordes_snapshots_add_time(ctx, bundle, &times,
                                                 field->snapshot[k].t));
    }
    CORDES_TRY(cordes_bundle_put_nodal(ctx, bundle, CORDES_MEMBER_ESTIMATE,
                                       grid->size, field->error, stamp, x));
    status = cordes_bundle_put_nodal(ctx, bundle, CORDES_MEMBER_CUTS,
                                     grid->size, field->cut_error, stamp, x);
done:
    cordes_keys_clear(&times);
    free(x);
    return status;
}

/* Fail unless the member is a vector of n entries, with this stamp or none. */
static int check_header(cordes_context *ctx, const cordes_bundle *bundle,
                        const char *member, int64_t n, uint64_t stamp)
{
    cordes_mtx_header header;
    if (cordes_bundle_peek(ctx, bundle, member, &header))
        return ctx->status;
    const char *origin = cordes_bundle_origin(bundle, member);
    if (header.stamp && header.stamp != stamp)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s does not belong with the rest: it was made for "
                           "another grid or problem",
                           origin);
    if (CORDES_MIN(header.nrow, header.ncol) != 1 ||
        CORDES_MAX(header.nrow, header.ncol) != n)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s does not belong with the rest: the grid needs a "
                           "vector of %lld entries",
                           origin, (long long)n);
    return CORDES_OK;
}

static int get_axis(cordes_context *ctx, const cordes_bundle *bundle,
                    const char *prefix, const cordes_keys *keys, int a,
                    uint64_t stamp, int64_t *n, double **line)
{
    int status;
    const name member = grid_member(prefix, a);
    CORDES_TRY(cordes_keys_integer(ctx, keys, numbered("nodes", a, "").text, 2,
                                   INT32_MAX, n));
    CORDES_TRY(check_header(ctx, bundle, member.text, *n, stamp));
    CORDES_TRY(cordes_bundle_get_sized(ctx, bundle, member.text, *n, line));
    for (int64_t i = 1; i < *n; i++)
        if ((*line)[i] <= (*line)[i - 1])
            return CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT, "%s: entry %lld is out of order",
                cordes_bundle_origin(bundle, member.text), (long long)i + 1);
done:
    return status;
}

int cordes_bundle_get_grid(cordes_context *ctx, const cordes_bundle *bundle,
                           const char *prefix, const cordes_problem *problem,
                           const cordes_mesh *mesh, cordes_tensor_grid **grid,
                           uint64_t *stamp)
{
    int status;
    const int dim = cordes_problem_dim(problem);
    cordes_keys keys = {0};
    const char *text;
    int64_t n[CORDES_DIM_MAX], count;
    uint64_t actual;
    double *line[CORDES_DIM_MAX] = {0}, period[CORDES_DIM_MAX], size = 1;
    CORDES_TRY(cordes_bundle_get_keys(ctx, bundle, grid_member(prefix, -1).text,
                                      &keys));
    CORDES_TRY(cordes_keys_text(ctx, &keys, "stamp", &text));
    *stamp = strtoull(text, NULL, 16);
    CORDES_TRY(
        cordes_keys_integer(ctx, &keys, "dim", 1, CORDES_DIM_MAX, &count));
    bool belongs = count == dim;
    for (int a = 0; belongs && a < cordes_problem_state_count(problem); a++) {
        const cordes_state *state = cordes_problem_state(problem, a);
        if (a < dim) {
            CORDES_TRY(get_axis(ctx, bundle, prefix, &keys, a, *stamp, &n[a],
                                &line[a]));
            period[a] = state->periodic ? state->end[1] - state->end[0] : 0;
            belongs =
                !state->periodic || line[a][n[a] - 1] - *line[a] < period[a];
        }
        size *= a < dim ? (double)n[a] : state->nvalue;
    }
    CORDES_TRY(
        cordes_keys_integer(ctx, &keys, "dofs", 2, INT64_C(1) << 48, &count));
    if (belongs && size == (double)count) {
        CORDES_TRY(cordes_tensor_grid_create(
            ctx, problem, n, (const double *const *)line, period, grid));
        CORDES_TRY(grid_stamp(ctx, bundle, *grid, mesh, &actual));
        if (actual == *stamp)
            goto done;
    }
    status = CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                         "%s does not belong with the rest: it was made for "
                         "another problem, other axes or another mesh",
                         keys.origin);
done:
    for (int a = 0; a < dim; a++)
        free(line[a]);
    cordes_keys_clear(&keys);
    return status;
}

/* Read the arrays of an empty snapshot; it stays empty on failure. */
static int get_arrays(cordes_context *ctx, const cordes_bundle *bundle,
                      const cordes_tensor_grid *grid, int64_t k,
                      cordes_grid_snapshot *s)
{
    int status;
    const int width = cordes_problem_control_width(grid->problem);
    const bool may_stop = cordes_problem_may_stop(grid->problem);
    double *x[ARRAYS] = {0};
    bool *stop = NULL;
    for (int array = 0; array < ARRAYS; array++)
        if (array != CONTROLS || width > 0)
            CORDES_TRY(
                cordes_bundle_get_sized(ctx, bundle, member_name(array, k).text,
                                        array_size(grid, array), &x[array]));
    stop = may_stop ? CORDES_NEW(ctx, bool, grid->size) : NULL;
    CORDES_TRY(ctx->status);
    for (int64_t i = 0; i < grid->size; i++) {
        const double code = x[STATUS][i];
        if (code != floor(code) || code < 0 ||
            code > (may_stop ? STOPS : GOES_ON))
            CORDES_TRY(CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT,
                "%s: entry %lld is %g, which is no status of this problem's "
                "nodes",
                cordes_bundle_origin(bundle, member_name(STATUS, k).text),
                (long long)i + 1, code));
        if (code == NO_VALUE)
            x[VALUES][i] = NAN;
        for (int j = 0; code <= NO_CONTROL && j < width; j++)
            x[CONTROLS][i * width + j] = NAN;
        if (stop)
            stop[i] = code == STOPS;
    }
    *s = (cordes_grid_snapshot){s->t, x[VALUES], x[CONTROLS], stop};
    free(x[STATUS]);
    return CORDES_OK;
done:
    for (int array = 0; array < ARRAYS; array++)
        free(x[array]);
    free(stop);
    return status;
}

int cordes_bundle_get_snapshot(cordes_context *ctx, const cordes_bundle *bundle,
                               cordes_grid_field *field, int64_t k)
{
    return get_arrays(ctx, bundle, field->grid, k, &field->snapshot[k]);
}

/* Stamps cannot tell two runs on one grid apart, but u is a run's last. */
static int check_last(cordes_context *ctx, const cordes_bundle *bundle,
                      const cordes_grid_field *field)
{
    const double *u = field->snapshot[field->count - 1].u;
    double *last;
    int status = cordes_bundle_get_sized(
        ctx, bundle, member_name(VALUES, field->count - 1).text,
        field->grid->size, &last);
    for (int64_t i = 0; !status && i < field->grid->size; i++)
        if (last[i] != u[i] && !isnan(u[i]))
            status = CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT,
                "%s does not belong with the rest: it is not the last snapshot",
                cordes_bundle_origin(bundle, CORDES_MEMBER_U));
    free(last);
    return status;
}

int cordes_bundle_get_nodal(cordes_context *ctx, const cordes_bundle *bundle,
                            const char *member, int64_t n, uint64_t stamp,
                            double **value)
{
    int status;
    if (!cordes_bundle_has(bundle, member))
        return CORDES_OK;
    CORDES_TRY(check_header(ctx, bundle, member, n, stamp));
    CORDES_TRY(cordes_bundle_get_sized(ctx, bundle, member, n, value));
    for (int64_t i = 0; i < n; i++)
        if ((*value)[i] < 0)
            (*value)[i] = NAN;
done:
    return status;
}

int cordes_bundle_get_field(cordes_context *ctx, const cordes_bundle *bundle,
                            const cordes_problem *problem,
                            const cordes_mesh *mesh, cordes_grid_field *field)
{
    int status;
    uint64_t stamp = 0;
    int64_t ntime = 0;
    double *time = NULL;
    CORDES_TRY(cordes_bundle_get_grid(ctx, bundle, "", problem, mesh,
                                      &field->grid, &stamp));
    const cordes_tensor_grid *grid = field->grid;
    if (evolves(grid))
        CORDES_TRY(cordes_snapshots_get_times(ctx, bundle, &ntime, &time));
    for (int64_t k = -1; k < ntime; k++)
        for (int array = 0; array < ARRAYS; array++)
            if (array_size(grid, array) > 0)
                CORDES_TRY(check_header(ctx, bundle, member_name(array, k).text,
                                        array_size(grid, array), stamp));
    field->snapshot =
        CORDES_ZEROS(ctx, cordes_grid_snapshot, CORDES_MAX(ntime, 1));
    CORDES_NEED(field->snapshot);
    field->count = field->capacity = CORDES_MAX(ntime, 1);
    for (int64_t k = 0; k < ntime; k++)
        field->snapshot[k].t = time[k];
    CORDES_TRY(
        get_arrays(ctx, bundle, grid, -1, &field->snapshot[field->count - 1]));
    if (ntime)
        CORDES_TRY(check_last(ctx, bundle, field));
    CORDES_TRY(cordes_bundle_get_nodal(ctx, bundle, CORDES_MEMBER_ESTIMATE,
                                       grid->size, stamp, &field->error));
    status = cordes_bundle_get_nodal(ctx, bundle, CORDES_MEMBER_CUTS,
                                     grid->size, stamp, &field->cut_error);
done:
    free(time);
    return status;
}

void cordes_bundle_remove_solution(cordes_bundle *bundle)
{
    for (int array = 0; array < ARRAYS; array++)
        for (int64_t k = -1;
             k < 0 || cordes_bundle_has(bundle, member_name(array, k).text);
             k++)
            cordes_bundle_remove(bundle, member_name(array, k).text);
    cordes_bundle_remove_grid(bundle, "");
    cordes_bundle_remove(bundle, CORDES_MEMBER_CUTS);
    cordes_bundle_remove(bundle, CORDES_MEMBER_SPACE);
    cordes_bundle_remove(bundle, CORDES_MEMBER_DEGREES);
    cordes_bundle_leave_space(bundle);
}

int cordes_bundle_refuse_grid(cordes_context *ctx, const cordes_bundle *bundle)
{
    if (!cordes_bundle_has(bundle, CORDES_MEMBER_GRID))
        return CORDES_OK;
    return CORDES_FAIL(
        ctx, CORDES_ERROR_INPUT,
        "%s: this is a solution of the monotone scheme, on a grid, and has no "
        "DG space or matrix to work on; hjb-eval, hjb-plot, hjb-simulate and "
        "hjb-forward read it%s",
        cordes_bundle_origin(bundle, CORDES_MEMBER_GRID),
        cordes_bundle_has(bundle, CORDES_MEMBER_MESH)
            ? ", and tar can extract its " CORDES_MEMBER_MESH
            : "");
}
