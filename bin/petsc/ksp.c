/* A linear solve as a KSP, with the operator and the preconditioner as shells.
 *
 * PETSc has no GMRES in the inner product of P^-1, so our Krylov methods are a
 * KSP type, "cordes", which is the default.  Other types stop by norms of their
 * own, so they are run again on the residual until it passes our test. */
#include "module.h"

#include "linalg/vector.h"

#include <petsc/private/kspimpl.h>
#include <string.h>

#define NATIVE_TYPE "cordes"

typedef struct {
    cordes_context *ctx;
    const cordes_krylov_job *job;
    KSP ksp;
    /* The operator as a MatShell and, only for a PC of PETSc's, assembled. */
    Mat shell, assembled;
    Vec in, out; /* wrap the caller's arrays in MatMult and PCApply */
    Vec b, x;    /* wrap the caller's arrays in KSPSolve */
    int64_t prior_iterations; /* the iterations of earlier passes */
} solve;

/* The code that carries one of our failures through PETSc. */
static PetscErrorCode code_of(int status)
{
    return status ? PETSC_ERR_USER : PETSC_SUCCESS;
}

/* y = M x, where NULL is the identity. */
static PetscErrorCode apply(const solve *s, const cordes_operator *M, Vec x,
                            Vec y)
{
    const PetscScalar *from;
    PetscScalar *to;
    PetscCall(VecGetArrayRead(x, &from));
    PetscCall(VecGetArrayWrite(y, &to));
    const int status = cordes_precondition(s->ctx, M, s->job->A->n, from, to);
    PetscCall(VecRestoreArrayWrite(y, &to));
    PetscCall(VecRestoreArrayRead(x, &from));
    return code_of(status);
}

static PetscErrorCode shell_multiply(Mat A, Vec x, Vec y)
{
    solve *s;
    PetscCall(MatShellGetContext(A, (void *)&s));
    return apply(s, s->job->A, x, y);
}

static PetscErrorCode shell_precondition(PC pc, Vec x, Vec y)
{
    solve *s;
    PetscCall(PCShellGetContext(pc, (void *)&s));
    return apply(s, s->job->P, x, y);
}

/* Our methods call the shells through PETSc, so that its log has them. */
static PetscErrorCode apply_via_petsc(const solve *s, bool pc, const double *x,
                                      double *y)
{
    PetscCall(VecPlaceArray(s->in, x));
    PetscCall(VecPlaceArray(s->out, y));
    PetscCall(pc ? PCApply(s->ksp->pc, s->in, s->out)
                 : MatMult(s->shell, s->in, s->out));
    PetscCall(VecResetArray(s->in));
    return VecResetArray(s->out);
}

static int multiply(cordes_context *ctx, void *data, const double *x, double *y)
{
    return MODULE_CALL(ctx, apply_via_petsc(data, false, x, y));
}

static int precondition(cordes_context *ctx, void *data, const double *x,
                        double *y)
{
    return MODULE_CALL(ctx, apply_via_petsc(data, true, x, y));
}

static int precise(cordes_context *ctx, void *data, const double *b,
                   const double *x, double *r)
{
    const solve *s = data;
    return cordes_residual_precise(ctx, s->job->A, b, x, r);
}

static int call_monitors(cordes_context *ctx, void *data, int64_t iteration,
                         double residual)
{
    const solve *s = data;
    s->ksp->its = (PetscInt)iteration;
    s->ksp->rnorm = residual;
    return MODULE_CALL(ctx, KSPMonitor(s->ksp, s->ksp->its, residual));
}

/* The job's options, with the tolerances that PETSc's may have changed. */
static cordes_krylov_options options_of(const solve *s)
{
    cordes_krylov_options options = *s->job->options;
    options.rtol = s->ksp->rtol;
    options.atol = s->ksp->abstol;
    options.max_iterations = s->ksp->max_it;
    return options;
}

static PetscErrorCode native_solve(KSP ksp)
{
    solve *s;
    PetscCall(KSPGetApplicationContext(ksp, (void *)&s));
    const cordes_operator *given = s->job->A;
    const cordes_operator A = {.n = given->n,
                               .apply = multiply,
                               .data = s,
                               .precise = given->precise ? precise : NULL,
                               .halo = given->halo,
                               .updates_halo = true};
    const cordes_operator P = {.n = given->n, .apply = precondition, .data = s};
    cordes_krylov_options options = options_of(s);
    cordes_krylov_job job = *s->job;
    options.monitor = call_monitors;
    options.monitor_data = s;
    job.A = &A;
    job.P = &P;
    job.options = &options;
    PetscCall(code_of(cordes_krylov_run(s->ctx, &job)));
    ksp->rnorm = job.result->residual;
    ksp->reason = job.result->converged     ? KSP_CONVERGED_RTOL
                  : ksp->its >= ksp->max_it ? KSP_DIVERGED_ITS
                                            : KSP_DIVERGED_BREAKDOWN;
    return PETSC_SUCCESS;
}

static PetscErrorCode native_setup(KSP ksp)
{
    (void)ksp;
    return PETSC_SUCCESS;
}

static PetscErrorCode native_create(KSP ksp)
{
    ksp->ops->setup = native_setup;
    ksp->ops->solve = native_solve;
    ksp->ops->destroy = KSPDestroyDefault;
    return KSPSetSupportedNorm(ksp, KSP_NORM_NATURAL, PC_LEFT, 1);
}

PetscErrorCode module_register(void)
{
    return KSPRegister(NATIVE_TYPE, native_create);
}

static PetscErrorCode monitor(KSP ksp, PetscInt iteration, PetscReal residual,
                              void *data)
{
    const solve *s = data;
    const cordes_krylov_options *options = s->job->options;
    (void)ksp;
    if (!options->monitor || (iteration == 0 && s->prior_iterations > 0))
        return PETSC_SUCCESS;
    return code_of(options->monitor(s->ctx, options->monitor_data,
                                    s->prior_iterations + iteration, residual));
}

static PetscErrorCode make_objects(solve *s)
{
    const PetscInt n = (PetscInt)s->job->A->n;
    const PetscInt total = (PetscInt)cordes_operator_order(s->job->A);
    Vec *const vector[] = {&s->in, &s->out, &s->b, &s->x};
    for (int k = 0; k < CORDES_LENGTH(vector); k++)
        PetscCall(VecCreateMPIWithArray(PETSC_COMM_WORLD, 1, n, total, NULL,
                                        vector[k]));
    PetscCall(
        MatCreateShell(PETSC_COMM_WORLD, n, n, total, total, s, &s->shell));
    PetscCall(MatShellSetOperation(s->shell, MATOP_MULT,
                                   (void (*)(void))shell_multiply));
    PetscCall(KSPCreate(PETSC_COMM_WORLD, &s->ksp));
    PetscCall(KSPSetApplicationContext(s->ksp, s));
    return KSPMonitorSet(s->ksp, monitor, s, NULL);
}

/* Set up the KSP.  *native says whether it is our own method with our own
 * PC. */
static PetscErrorCode configure(solve *s, PetscBool *native)
{
    const cordes_krylov_options *options = s->job->options;
    char type[64] = PCSHELL;
    PC pc;
    PetscCall(make_objects(s));
    PetscCall(
        PetscOptionsGetString(NULL, NULL, "-pc_type", type, sizeof type, NULL));
    const bool shell = !strcmp(type, PCSHELL);
    if (!shell && strcmp(type, PCNONE) != 0)
        PetscCall(code_of(module_assemble(s->ctx, s->job->A, &s->assembled)));
    if (s->assembled && s->job->method != CORDES_GMRES)
        PetscCall(MatSetOption(s->assembled, MAT_SYMMETRIC, PETSC_TRUE));
    Mat A = s->assembled ? s->assembled : s->shell;
    PetscCall(KSPSetOperators(s->ksp, A, A));
    static const KSPType like[] = {[CORDES_CG] = KSPCG,
                                   [CORDES_GMRES] = KSPGMRES,
                                   [CORDES_MINRES] = KSPMINRES};
    PetscCall(KSPSetType(s->ksp, shell ? NATIVE_TYPE : like[s->job->method]));
    PetscCall(KSPGetPC(s->ksp, &pc));
    PetscCall(PCSetType(pc, PCSHELL));
    PetscCall(PCShellSetContext(pc, s));
    PetscCall(PCShellSetApply(pc, shell_precondition));
    PetscCall(PCShellSetName(pc, NATIVE_TYPE));
    /* PETSc wants rtol below 1. */
    PetscCall(KSPSetTolerances(
        s->ksp, fmin(options->rtol, 1 - 1e-15), options->atol, PETSC_DEFAULT,
        (PetscInt)CORDES_MIN(options->max_iterations, PETSC_MAX_INT)));
    PetscCall(KSPSetFromOptions(s->ksp));
    PetscCall(PetscObjectTypeCompare((PetscObject)s->ksp, NATIVE_TYPE, native));
    if (*native && !shell)
        return code_of(CORDES_FAIL(s->ctx, CORDES_ERROR_INPUT,
                                   "-ksp_type " NATIVE_TYPE
                                   " works only with -pc_type shell, not %s",
                                   type));
    return PETSC_SUCCESS;
}

static PetscErrorCode run(const solve *s, const double *b, double *x)
{
    PetscCall(VecPlaceArray(s->b, b));
    PetscCall(VecPlaceArray(s->x, x));
    PetscCall(KSPSolve(s->ksp, s->b, s->x));
    PetscCall(VecResetArray(s->b));
    return VecResetArray(s->x);
}

/* |r| in the job's norm; z is workspace. */
static int residual_norm(const solve *s, const double *r, double *z,
                         double *norm)
{
    const cordes_krylov_job *job = s->job;
    const int status = cordes_precondition(
        s->ctx, job->options->euclidean ? NULL : job->P, job->A->n, r, z);
    return status ? status : cordes_krylov_norm(s->ctx, job->A, r, z, norm);
}

/* Solve A d = r by one of PETSc's methods, until the residual in that method's
 * norm is reduced by `factor`. */
static int pass(solve *s, double factor, int64_t limit, const double *r,
                double *d)
{
    int status;
    s->ksp->rtol = factor;
    s->ksp->abstol = 0;
    s->ksp->max_it = (PetscInt)(limit - s->prior_iterations);
    cordes_zero(s->job->A->n, d);
    CORDES_TRY(MODULE_CALL(s->ctx, run(s, r, d)));
    s->prior_iterations += CORDES_MAX(s->ksp->its, 1);
    if (s->ksp->reason == KSP_DIVERGED_PC_FAILED ||
        s->ksp->reason == KSP_DIVERGED_NANORINF)
        status = CORDES_FAIL(s->ctx, CORDES_ERROR_INPUT,
                             "PETSc's solver broke down: %s",
                             KSPConvergedReasons[s->ksp->reason]);
done:
    return status;
}

/* Iterative refinement around one of PETSc's methods.  The first pass asks for
 * the full reduction of |r|, and a later one for what is left, with a margin.
 * If that does not halve |r|, the next asks for the full reduction again; if
 * that does not halve it either, the solve stops. */
static int run_petsc_method(solve *s)
{
    int status;
    cordes_context *ctx = s->ctx;
    const cordes_krylov_job *job = s->job;
    const cordes_krylov_options options = options_of(s);
    cordes_krylov_result *result = job->result;
    const int64_t n = job->A->n;
    double norm, *r = CORDES_NEW(ctx, double, 2 * n);
    CORDES_NEED(r);
    double *d = r + n;
    cordes_zero(n, job->x);
    cordes_axpby(n, 1, job->b, 0, r);
    CORDES_TRY(residual_norm(s, r, d, &norm));
    *result = (cordes_krylov_result){.initial = norm};
    cordes_krylov_judge(&options, norm, result);
    const double full_factor =
        fmax(options.rtol, norm > 0 ? options.atol / norm : 0);
    for (double factor = full_factor;
         !result->converged && s->prior_iterations < options.max_iterations;) {
        const double last = s->prior_iterations > 0 ? norm : INFINITY;
        CORDES_TRY(pass(s, factor, options.max_iterations, r, d));
        result->iterations = s->prior_iterations;
        cordes_axpby(n, 1, d, 1, job->x);
        CORDES_TRY(cordes_residual(ctx, job->A, job->b, job->x, r));
        CORDES_TRY(residual_norm(s, r, d, &norm));
        cordes_krylov_judge(&options, norm, result);
        if (result->converged || (norm >= last / 2 && factor == full_factor))
            break;
        const double left = norm < last / 2 ? result->initial / norm / 4 : 1;
        factor = full_factor * fmax(left, 1);
    }
done:
    free(r);
    return status;
}

static PetscErrorCode destroy(solve *s)
{
    Vec *const vector[] = {&s->in, &s->out, &s->b, &s->x};
    for (int k = 0; k < CORDES_LENGTH(vector); k++)
        PetscCall(VecDestroy(vector[k]));
    PetscCall(KSPDestroy(&s->ksp));
    PetscCall(MatDestroy(&s->assembled));
    return MatDestroy(&s->shell);
}

/* After a failure the objects are not destroyed, as that can be collective. */
int module_solve(cordes_context *ctx, const cordes_krylov_job *job)
{
    int status;
    solve s = {.ctx = ctx, .job = job};
    PetscBool native = PETSC_FALSE;
    CORDES_TRY(module_check_count(ctx, cordes_operator_order(job->A)));
    CORDES_TRY(MODULE_CALL(ctx, configure(&s, &native)));
    CORDES_TRY(native ? MODULE_CALL(ctx, run(&s, job->b, job->x))
                      : run_petsc_method(&s));
    status = MODULE_CALL(ctx, destroy(&s));
done:
    return status;
}
