/* The kinds of face, and their penalties. */
#include "scheme/dg/form.h"

#include "base/classifier.h"
#include "base/threads.h"
#include "base/tiles.h"
#include "mesh/geometry.h"

#include <string.h>

/* The index of a cell among those of its element. */
static int64_t index_in_element(const cordes_space *space, int64_t cell)
{
    const int64_t *sibling =
        space->cells.item + space->cells.start[space->owner[cell]];
    int64_t index = 0;
    while (sibling[index] != cell)
        index++;
    return index;
}

static int classify_faces(cordes_context *ctx, cordes_form *form)
{
    int status;
    const cordes_space *space = form->space;
    const bool all_differ =
        space->reduced || 10 * space->nkind > 9 * space->nelem;
    cordes_classifier classifier = {.noise = space->noise};
    double *size = CORDES_ZEROS(ctx, double, space->nkind); /* 0 until needed */
    CORDES_NEED(size);
    for (int64_t f = 0; f < space->mesh->nface; f++) {
        const cordes_face *face = &space->mesh->face[f];
        const int64_t inside = cordes_face_element(space, f, 0);
        const int64_t outside = cordes_face_element(space, f, 1);
        form->kind[f] = -1;
        if (inside == outside)
            continue;
        if (all_differ) {
            form->kind[f] = form->nkind++;
            continue;
        }
        cordes_classifier_integer(ctx, &classifier, space->kind[inside]);
        cordes_classifier_integer(ctx, &classifier,
                                  8 * index_in_element(space, face->cell[0]) +
                                      face->facet);
        if (cordes_face_is_curved(form, f))
            cordes_classifier_integer(ctx, &classifier, f);
        if (outside >= 0) {
            double shift[3], *known = &size[space->kind[outside]];
            *known = *known > 0 ? *known : cordes_space_size(space, outside);
            cordes_minus3(cordes_space_origin(space, inside),
                          cordes_space_origin(space, outside), shift);
            cordes_classifier_integer(ctx, &classifier, space->kind[outside]);
            cordes_classifier_vector(ctx, &classifier, space->dim, shift,
                                     *known);
        }
        CORDES_TRY(cordes_classifier_finish(ctx, &classifier, &form->kind[f]));
        form->nkind = classifier.kinds.count;
    }
done:
    cordes_classifier_clear(&classifier);
    free(size);
    return status;
}

/* The element's extent along a unit vector.  That of a reduced agglomerate is
 * taken from its standard deviation, of which a disk is four across. */
static double extent(const cordes_space *space, int64_t element,
                     const double direction[3])
{
    const cordes_lists *cells = &space->cells;
    const cordes_lists *vertices = &space->mesh->cell_vertices;
    const double *origin = cordes_space_origin(space, element);
    double low = 0, high = 0;
    if (cordes_space_is_reduced(space, element)) {
        double edge[3][3], spread[3];
        cordes_basis_edges(cordes_space_basis(space, element), edge);
        for (int a = 0; a < 3; a++)
            spread[a] = cordes_dot3(edge[a], direction);
        return 4 * cordes_norm3(spread);
    }
    for (int64_t c = cells->start[element]; c < cells->start[element + 1]; c++)
        for (int64_t v = vertices->start[cells->item[c]];
             v < vertices->start[cells->item[c] + 1]; v++) {
            double d[3];
            cordes_minus3(space->mesh->x[vertices->item[v]], origin, d);
            const double along = cordes_dot3(d, direction);
            low = CORDES_MIN(low, along);
            high = CORDES_MAX(high, along);
        }
    return high - low;
}

/* For an agglomerate, the diagonal of its bounding box. */
static double diameter(const cordes_space *space, int64_t element)
{
    static const double axis[3][3] = {{1}, {0, 1}, {0, 0, 1}};
    double side[3];
    if (cordes_lists_length(&space->cells, element) == 1)
        return cordes_cell_diameter(
            space->mesh, space->cells.item[space->cells.start[element]]);
    for (int i = 0; i < 3; i++)
        side[i] = extent(space, element, axis[i]);
    return cordes_norm3(side);
}

enum { P, H, W, LAMBDA, NVARIABLE };

static void measure_faces(const cordes_form *form, double drift,
                          double *const *variable)
{
    const cordes_space *space = form->space;
    CORDES_OMP(parallel for schedule(static) if (form->nkind > 500))
    for (int64_t k = 0; k < form->nkind; k++) {
        double normal[3], p = 0, h = INFINITY, w = INFINITY;
        cordes_face_normal(space->mesh, form->representative[k], normal);
        for (int side = 0; side < 2; side++) {
            const int64_t e =
                cordes_face_element(space, form->representative[k], side);
            if (e < 0)
                continue;
            p = fmax(p, cordes_space_basis(space, e)->degree);
            h = fmin(h, diameter(space, e));
            w = fmin(w, extent(space, e, normal));
        }
        variable[P][k] = p;
        variable[H][k] = h;
        variable[W][k] = w;
        variable[LAMBDA][k] = form->lambda * (1 + drift * w);
    }
}

static int parse_penalty(cordes_context *ctx, const char *name,
                         const char *text, cordes_formula **formula)
{
    static const char *const names[] = {"p", "h", "w", "lambda"};
    return cordes_formula_parse(ctx, name, text, NVARIABLE, names, 0, 0,
                                formula);
}

int cordes_penalties_edition(cordes_context *ctx,
                             const cordes_penalties *penalties, int *edition)
{
    const char *const key[] = {"mu", "eta"};
    const char *const text[] = {penalties->mu, penalties->eta};
    *edition = 1;
    for (int k = 0; k < 2; k++) {
        cordes_formula *formula;
        if (parse_penalty(ctx, cordes_name_option(ctx, key[k]).text, text[k],
                          &formula))
            return ctx->status;
        *edition = CORDES_MAX(*edition, cordes_formula_edition(formula));
        cordes_formula_free(formula);
    }
    return CORDES_OK;
}

static int evaluate(cordes_context *ctx, const char *name, const char *text,
                    int64_t n, double *const *variable, double *penalty)
{
    int status;
    cordes_formula *formula;
    CORDES_TRY(parse_penalty(ctx, name, text, &formula));
    CORDES_TRY(cordes_formula_eval(ctx, formula, n,
                                   (const double *const *)variable, &penalty));
    for (int64_t k = 0; k < n; k++)
        if (!(penalty[k] > 0 && isfinite(penalty[k])))
            CORDES_TRY(CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT,
                "%s is %g where p = %g, h = %g and w = %g; the penalties must "
                "be positive for A to be positive definite",
                name, penalty[k], variable[P][k], variable[H][k],
                variable[W][k]));
done:
    cordes_formula_free(formula);
    return status;
}

static int set_penalties(cordes_context *ctx, const cordes_penalties *penalties,
                         cordes_form *form)
{
    int status;
    const int64_t n = form->nkind;
    const cordes_option_name mu = cordes_name_option(ctx, "mu"),
                             eta = cordes_name_option(ctx, "eta");
    const struct {
        const char *name, *standard, *chosen;
        double *value, *energy;
    } penalty[] = {
        {mu.text, CORDES_DEFAULT_MU, penalties->mu, form->mu, form->energy_mu},
        {eta.text, CORDES_DEFAULT_ETA, penalties->eta, form->eta,
         form->energy_eta}};
    double *standard = CORDES_NEW(ctx, double, (NVARIABLE + 1) * n);
    double *variable[NVARIABLE];
    CORDES_NEED(standard);
    for (int v = 0; v < NVARIABLE; v++)
        variable[v] = standard + (v + 1) * n;
    measure_faces(form, penalties->drift, variable);
    double *const energy[NVARIABLE] = {variable[P], variable[H], variable[W],
                                       NULL};
    for (int i = 0; i < 2; i++) {
        CORDES_TRY(evaluate(ctx, penalty[i].name, penalty[i].standard, n,
                            energy, penalty[i].energy));
        CORDES_TRY(evaluate(ctx, penalty[i].name, penalty[i].standard, n,
                            variable, standard));
        memcpy(penalty[i].value, standard, (size_t)n * sizeof *standard);
        if (penalty[i].chosen)
            CORDES_TRY(evaluate(ctx, penalty[i].name, penalty[i].chosen, n,
                                variable, penalty[i].value));
        for (int64_t k = 0; k < n; k++) {
            if (penalties->at_least_default)
                penalty[i].value[k] = fmax(penalty[i].value[k], standard[k]);
            form->below_default |= penalty[i].value[k] < 0.999 * standard[k];
        }
    }
done:
    free(standard);
    return status;
}

static double face_cost(const cordes_space *space, int64_t face)
{
    const double m =
        cordes_space_basis(space, cordes_face_element(space, face, 0))->size;
    return 8 * m * m;
}

static int batch_by_kind(cordes_context *ctx, const cordes_lists *sides,
                         cordes_form *form)
{
    int status;
    int64_t *colour = CORDES_NEW(ctx, int64_t, sides->count);
    cordes_batch_kind *kinds = CORDES_NEW(ctx, cordes_batch_kind, form->nkind);
    CORDES_NEED(colour && kinds);
    for (int64_t k = 0; k < form->nkind; k++)
        kinds[k] = (cordes_batch_kind){
            face_cost(form->space, form->representative[k]), CORDES_FACE_BATCH};
    CORDES_TRY(cordes_colour(ctx, sides, sides, form->space->nelem, colour));
    status = cordes_batches_create(ctx, sides->count, form->kind, form->nkind,
                                   kinds, colour, &form->faces);
done:
    free(colour);
    free(kinds);
    return status;
}

static int batch_by_place(cordes_context *ctx, const cordes_lists *sides,
                          cordes_form *form)
{
    int status;
    const cordes_space *space = form->space;
    int64_t ncolour, *place = CORDES_NEW(ctx, int64_t, sides->count);
    double *cost = CORDES_NEW(ctx, double, sides->count);
    CORDES_NEED(place && cost);
    for (int64_t f = 0; f < sides->count; f++) {
        const int64_t *first = sides->item + sides->start[f],
                      *last = sides->item + sides->start[f + 1] - 1;
        place[f] = form->kind[f] < 0
                       ? -1
                       : CORDES_MIN(space->place[*first], space->place[*last]);
        cost[f] = 4 * face_cost(space, f);
    }
    status = cordes_tiles_create(
        ctx,
        &(cordes_tile_items){NULL, place, cost, sides, sides, space->nelem},
        &form->faces, &ncolour);
done:
    free(place);
    free(cost);
    return status;
}

static int batch_faces(cordes_context *ctx, cordes_form *form)
{
    int status;
    const cordes_space *space = form->space;
    const int64_t nface = space->mesh->nface;
    cordes_lists sides = {0};
    int64_t count = 0;
    CORDES_TRY(cordes_lists_create(ctx, nface, 2 * nface, &sides));
    for (int64_t f = 0, used = 0; f < nface; f++) {
        for (int s = 0; s < 2; s++)
            if (cordes_face_element(space, f, s) >= 0)
                sides.item[used++] = cordes_face_element(space, f, s);
        sides.start[f + 1] = used;
        count += form->kind[f] >= 0;
    }
    status = 2 * form->nkind > count ? batch_by_place(ctx, &sides, form)
                                     : batch_by_kind(ctx, &sides, form);
done:
    cordes_lists_clear(&sides);
    return status;
}

int cordes_form_create(cordes_context *ctx, const cordes_space *space,
                       const cordes_penalties *penalties, double lambda,
                       cordes_form **result)
{
    int status;
    const int64_t nface = space->mesh->nface;
    cordes_form *form = CORDES_NEW(ctx, cordes_form, 1);
    *result = NULL;
    CORDES_NEED(form);
    *form = (cordes_form){.space = space,
                          .lambda = lambda,
                          .kind = CORDES_NEW(ctx, int64_t, nface)};
    CORDES_NEED(form->kind);
    CORDES_TRY(cordes_boundary_curves(
        ctx,
        space->local_mesh ? space->local_mesh->global->outline : space->mesh,
        space->mesh, penalties->curve_angle, &form->curve_offset));
    CORDES_TRY(classify_faces(ctx, form));
    form->representative =
        cordes_representatives(ctx, nface, form->kind, form->nkind);
    form->mu = CORDES_NEW(ctx, double, 4 * form->nkind);
    CORDES_NEED(form->representative && form->mu);
    form->eta = form->mu + form->nkind;
    form->energy_mu = form->eta + form->nkind;
    form->energy_eta = form->energy_mu + form->nkind;
    CORDES_TRY(set_penalties(ctx, penalties, form));
    CORDES_TRY(batch_faces(ctx, form));
    *result = form;
    form = NULL;
done:
    cordes_form_free(form);
    return status;
}

void cordes_form_free(cordes_form *form)
{
    if (!form)
        return;
    free(form->kind);
    free(form->curve_offset);
    free(form->representative);
    free(form->mu);
    cordes_batches_clear(&form->faces);
    free(form);
}
