/* A problem searched at seeded random points and jets, for the tests. */
#ifndef CORDES_TESTS_FIXTURE_H
#define CORDES_TESTS_FIXTURE_H

#include "../check.h"
#include "problem/improvement.h"

enum { POINTS = 1000, WIDTH = 8 };

typedef struct {
    cordes_context ctx;
    int dim, n;
    double t, x[3][POINTS], jet[CORDES_JET_MAX_3D][POINTS], source[POINTS];
    double value[POINTS], rhs[POINTS], coef[CORDES_JET_MAX_3D][POINTS];
    double control[WIDTH][POINTS];
    double manufactured[POINTS]; /* from cordes_manufactured_source */
} fixture;

/* Points in the unit cube; jets and sources in [-size, size]. */
static inline void scatter(fixture *f, int dim, int n, double size)
{
    uint64_t seed = 1;
    *f = (fixture){.dim = dim, .n = n};
    for (int i = 0; i < n; i++) {
        for (int k = 0; k < dim; k++)
            f->x[k][i] = check_uniform(&seed, 0, 1);
        for (int k = 0; k < CORDES_JET_MAX_3D; k++)
            f->jet[k][i] = check_uniform(&seed, -size, size);
        f->source[i] = check_uniform(&seed, -size, size);
    }
}

static inline cordes_points points_of(const fixture *f)
{
    return (cordes_points){
        f->n, {f->x[0], f->x[1], f->dim == 3 ? f->x[2] : NULL}, .t = f->t};
}

static inline int parse(cordes_context *ctx, const char *text, int dim,
                        cordes_problem **problem)
{
    return cordes_problem_parse(ctx, "test.hjb", text, (int64_t)strlen(text),
                                dim, 0, NULL, problem);
}

/* The text of data/NAME.hjb, until the next call. */
static inline const char *example(const char *name)
{
    static char text[4096];
    const char *top = getenv("top_srcdir");
    snprintf(text, sizeof text, "%s/data/%s.hjb", top ? top : ".", name);
    FILE *file = fopen(text, "rb");
    text[file ? fread(text, 1, sizeof text - 1, file) : 0] = '\0';
    if (file)
        fclose(file);
    return text;
}

/* Fill in all the fixture's outputs. */
static inline int try_search(fixture *f, const char *text,
                             cordes_improvement_options options)
{
    cordes_problem *problem = NULL;
    cordes_improvement *search = NULL;
    cordes_improvement_work *work = NULL;
    const cordes_points points = points_of(f);
    const double *jet[CORDES_JET_MAX_3D];
    double *control[WIDTH];
    cordes_frozen out = {f->value, .rhs = f->rhs, .control = control};
    for (int k = 0; k < CORDES_JET_MAX_3D; k++) {
        jet[k] = f->jet[k];
        out.coef[k] = f->coef[k];
    }
    for (int k = 0; k < WIDTH; k++)
        control[k] = f->control[k];
    for (int i = 0; i < f->n;
         i++) /* no earlier result may pass for a new one */
        f->value[i] = f->rhs[i] = f->manufactured[i] = NAN;
    int status;
    CORDES_TRY(parse(&f->ctx, text, f->dim, &problem));
    CORDES_TRY(cordes_improvement_create(&f->ctx, problem, &options, &search));
    CORDES_TRY(cordes_improvement_work_create(&f->ctx, search, &work));
    CORDES_TRY(cordes_manufactured_source(&f->ctx, search, work, &points,
                                          f->manufactured));
    status = cordes_improve_policy(&f->ctx, search, work, &points, f->source,
                                   jet, &out);
done:
    cordes_improvement_work_free(work);
    cordes_improvement_free(search);
    cordes_problem_free(problem);
    return status;
}

static inline void run_search(fixture *f, const char *text, double lambda)
{
    require(
        &f->ctx,
        try_search(f, text, (cordes_improvement_options){.lambda = lambda}));
}

#endif
