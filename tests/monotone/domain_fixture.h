/* One domain at a time, and single queries of it. */
#ifndef CORDES_TESTS_DOMAIN_FIXTURE_H
#define CORDES_TESTS_DOMAIN_FIXTURE_H

#include "../check.h"

#include "scheme/monotone/domain.h"

#define AT(...) ((cordes_point){{__VA_ARGS__}})

static cordes_context context, *const ctx = &context;
static cordes_problem *problem;
static cordes_domain *domain;

static inline void finish(void)
{
    cordes_domain_free(domain);
    cordes_problem_free(problem);
    domain = NULL;
    problem = NULL;
}

/* The text must parse; the status is that of the domain. */
static inline int try_model(const char *text, const cordes_mesh *mesh)
{
    finish();
    require(ctx, cordes_problem_parse(ctx, "m.hjb", text, (int64_t)strlen(text),
                                      mesh ? mesh->dim : 0, 0, NULL, &problem));
    return cordes_domain_create(ctx, problem, mesh, &domain);
}

static inline void model(const char *text)
{
    require(ctx, try_model(text, NULL));
}

static inline cordes_location locate(cordes_point x)
{
    cordes_location location;
    require(ctx, cordes_domain_locate(ctx, domain, 1, &x, &location));
    return location;
}

/* The results of the last of the two queries below. */
static cordes_boundary_point found;
static double part;

static inline int try_side(int axis, int end, cordes_point x)
{
    found.at = x;
    return cordes_domain_sides(ctx, domain, axis, end, 1, &found);
}

static inline int try_crossing(cordes_point from, cordes_point to)
{
    return cordes_domain_crossings(ctx, domain, 1, &from, &to, &part, &found);
}

/* The query succeeded, with this kind, and this value at t = 0. */
static inline void expect(int status, cordes_boundary_kind kind, double value,
                          const char *what)
{
    double got = NAN;
    if (!status)
        status = cordes_domain_values(ctx, domain, 1, &found, 0, &got);
    check(!status && found.kind == kind && fabs(got - value) < 1e-9,
          "%s: kind %d, value %g %s", what, found.kind, got, ctx->message);
    cordes_clear(ctx);
}

#define EXIT CORDES_BOUNDARY_EXIT
#define REFLECT CORDES_BOUNDARY_REFLECT
#define CONSTRAINED CORDES_BOUNDARY_CONSTRAINED
#define NATURAL CORDES_BOUNDARY_NATURAL

#endif
