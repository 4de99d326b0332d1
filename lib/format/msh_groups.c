/* The physical groups of a MSH file that have one dimension less than the
 * cells.  That dimension is known only at the end, so the elements are read a
 * second time, if there are such groups.  Most programs have no use for them,
 * so a fault in them does not refuse the mesh. */
#include "format/msh_reader.h"

#include "mesh/groups.h"

typedef struct cordes_msh_groups {
    /* Pairs of an entity and a group's number, packed so as to sort by entity.
     */
    int64_t npair, *pair, pair_capacity;
    cordes_intern numbers; /* of the groups, as they first appear */
    cordes_groups *result;
    cordes_msh_survey *survey; /* if this is set, nothing is collected */
    int64_t capacity;          /* of its elements */
} collector;

/* Tags are C ints in the format; the sign of a group's gives an orientation. */
#define TAG_END (INT64_C(1) << 31)

static int64_t checked_tag(cordes_msh_scan *s, int64_t tag)
{
    if (llabs(tag) >= TAG_END)
        cordes_msh_fail(s, "the tag %lld is too large", (long long)tag);
    return s->status ? 0 : llabs(tag);
}

static void reopen(cordes_msh_scan *s, const char *at, const char *section)
{
    s->at = at;
    s->section = (cordes_span){section, (int64_t)strlen(section)};
}

/* Pass over a count, and that many times `each` tags. */
static void skip_tags(cordes_msh_reader *r, int each)
{
    int64_t n = each * cordes_msh_count(&r->s, r->tag_bytes, 2, "tags");
    for (; n > 0 && !r->s.status; n--)
        cordes_msh_integer(&r->s, 4);
}

/* An interface between partitions has the groups of the cells around it. */
static void read_entity(cordes_msh_reader *r, int dim, bool partitioned)
{
    cordes_msh_scan *s = &r->s;
    collector *c = r->groups;
    const int64_t entity = checked_tag(s, cordes_msh_integer(s, 4));
    const int64_t parent_dim = partitioned ? cordes_msh_integer(s, 4) : dim;
    if (partitioned) {
        cordes_msh_integer(s, 4); /* the parent */
        for (int64_t n = cordes_msh_count(s, r->tag_bytes, 2, "partitions");
             n > 0 && !s->status; n--) {
            const int64_t part = cordes_msh_integer(s, 4);
            int64_t *only = c->survey && dim == r->draft->dim
                                ? &c->survey->parts.only
                                : NULL;
            if (only)
                *only = *only == 0 || *only == part ? part : -1;
        }
    }
    for (int i = 0; i < (dim ? 6 : 3); i++)
        cordes_msh_skip_real(s);
    int64_t n = cordes_msh_count(s, r->tag_bytes, 2, "physical tags");
    if (c->survey && !partitioned) {
        c->survey->count[dim]++;
        c->survey->physical[dim] += n > 0;
    }
    for (; n > 0 && !s->status; n--) {
        const int64_t number = checked_tag(s, cordes_msh_integer(s, 4));
        if (number && !c->survey && dim == r->draft->dim - 1 &&
            parent_dim == dim &&
            !cordes_msh_failed(r,
                               CORDES_RESERVE(s->ctx, c->pair, c->pair_capacity,
                                              c->npair + 1)))
            c->pair[c->npair++] = entity * TAG_END + number;
    }
    if (dim > 0)
        skip_tags(r, 1); /* the entities that bound it */
}

static void read_entities(cordes_msh_reader *r, bool partitioned)
{
    cordes_msh_scan *s = &r->s;
    int64_t count[4];
    reopen(s, r->entities[partitioned],
           partitioned ? "PartitionedEntities" : "Entities");
    if (partitioned) {
        const int64_t nparts = cordes_msh_integer(s, r->tag_bytes);
        if (r->groups->survey)
            r->groups->survey->parts.count = nparts;
        skip_tags(r, 2); /* the ghost entities */
    }
    for (int dim = 0; dim < 4; dim++)
        count[dim] = cordes_msh_count(s, r->tag_bytes, 8, "entities");
    for (int dim = 0; dim < (r->groups->survey ? 4 : r->draft->dim); dim++)
        for (int64_t i = 0; i < count[dim] && !s->status; i++)
            read_entity(r, dim, partitioned);
}

cordes_msh_survey cordes_msh_survey_entities(const cordes_msh_reader *r)
{
    cordes_context quiet = {0};
    cordes_msh_survey survey = {.parts.only = r->partition};
    cordes_msh_reader again = *r;
    again.s.ctx = &quiet;
    again.groups = &(collector){.survey = &survey};
    for (int k = 0; k < 2 && r->version == 4; k++)
        if (r->entities[k] && !again.s.status)
            read_entities(&again, k);
    if (survey.parts.only < 0 || again.s.status)
        survey.parts = (cordes_msh_partitions){0};
    return survey;
}

static void add_element(cordes_msh_reader *r, const cordes_msh_record *face,
                        int nvertex, int64_t number)
{
    collector *c = r->groups;
    cordes_groups *groups = c->result;
    int64_t id = 0;
    if (cordes_msh_failed(
            r, cordes_intern_add(r->s.ctx, &c->numbers, &number, 1, &id)) ||
        cordes_msh_failed(r, CORDES_RESERVE(r->s.ctx, groups->element,
                                            c->capacity, groups->nelement + 1)))
        return;
    cordes_group_element *element = &groups->element[groups->nelement++];
    *element = (cordes_group_element){.group = (int)id, .nvertex = nvertex};
    for (int i = 0; i < nvertex; i++)
        memcpy(element->x[i], r->draft->x[face->vertex[i]],
               sizeof element->x[i]);
}

void cordes_msh_add_face(cordes_msh_reader *r, const cordes_msh_record *face,
                         int nvertex)
{
    const collector *c = r->groups;
    const int64_t owner = checked_tag(&r->s, face->owner);
    if (r->version == 2) {
        add_element(r, face, nvertex, owner);
        return;
    }
    for (int64_t i = cordes_lower_bound(c->pair, 0, c->npair, owner * TAG_END);
         i < c->npair && c->pair[i] / TAG_END == owner; i++)
        add_element(r, face, nvertex, c->pair[i] % TAG_END);
}

/* Make the groups, in the order of their numbers, and leave those numbers in
 * place of the pairs. */
static void make_groups(cordes_msh_reader *r)
{
    collector *c = r->groups;
    cordes_groups *groups = c->result;
    const int64_t n = c->numbers.count;
    groups->group = CORDES_ZEROS(r->s.ctx, cordes_group, n);
    if (!groups->group ||
        CORDES_RESERVE(r->s.ctx, c->pair, c->pair_capacity, n)) {
        cordes_msh_failed(r, CORDES_ERROR_MEMORY);
        return;
    }
    memcpy(c->pair, c->numbers.key, (size_t)n * sizeof *c->pair);
    cordes_sort(n, c->pair);
    for (; groups->count < n; groups->count++)
        groups->group[groups->count].number = c->pair[groups->count];
    for (int64_t e = 0; e < groups->nelement; e++) {
        int *group = &groups->element[e].group;
        *group = (int)cordes_lower_bound(c->pair, 0, n, c->numbers.key[*group]);
    }
}

/* The rest of the line, without its quotes. */
static cordes_span read_name(cordes_msh_scan *s)
{
    cordes_span rest = {s->at, s->end - s->at}, name = {s->at, 0};
    if (rest.size > 0)
        name = cordes_take_line(&rest);
    if (name.size < 2 || name.data[0] != '"' || name.data[name.size - 1] != '"')
        cordes_msh_fail(s, "expected a name in quotes in $PhysicalNames");
    s->at = rest.data;
    return s->status ? name : (cordes_span){name.data + 1, name.size - 2};
}

/* This section is text in any file. */
static void read_names(cordes_msh_reader *r)
{
    cordes_msh_scan *s = &r->s;
    cordes_groups *groups = r->groups->result;
    reopen(s, r->names, "PhysicalNames");
    for (int64_t n = cordes_msh_count(s, 0, 6, "names"); n > 0; n--) {
        const int64_t dim = cordes_msh_integer(s, 0);
        const int64_t number = cordes_msh_integer(s, 0);
        const cordes_span name = read_name(s);
        const int64_t k =
            cordes_lower_bound(r->groups->pair, 0, groups->count, number);
        if (s->status)
            return;
        if (dim != r->draft->dim - 1 || name.size == 0 || k == groups->count ||
            groups->group[k].number != number || groups->group[k].name)
            continue;
        char *copy = CORDES_ZEROS(s->ctx, char, name.size + 1);
        if (cordes_msh_failed(r, copy ? CORDES_OK : CORDES_ERROR_MEMORY))
            return;
        groups->group[k].name = memcpy(copy, name.data, (size_t)name.size);
    }
}

static void read_all(cordes_msh_reader *r)
{
    collector *c = r->groups;
    for (int k = 0; k < 2 && r->version == 4; k++)
        if (r->entities[k] && !r->s.status)
            read_entities(r, k);
    if (r->s.status || (r->version == 4 && c->npair == 0))
        return;
    if (c->npair > 0)
        c->npair = cordes_sort_distinct(c->npair, c->pair);
    c->result = CORDES_ZEROS(r->s.ctx, cordes_groups, 1);
    if (cordes_msh_failed(r, c->result ? CORDES_OK : CORDES_ERROR_MEMORY))
        return;
    reopen(&r->s, r->elements, "Elements");
    cordes_msh_read_faces(r);
    if (r->s.status || c->result->nelement == 0)
        return;
    make_groups(r);
    if (r->names && !r->s.status)
        read_names(r);
}

int cordes_msh_read_groups(cordes_msh_reader *r)
{
    cordes_context *ctx = r->s.ctx, quiet = {0};
    collector c = {0};
    int status = CORDES_OK;
    if (r->owned[r->draft->dim - 1] == 0)
        return CORDES_OK;
    cordes_msh_reader again = *r;
    again.s.ctx = &quiet;
    again.groups = &c;
    read_all(&again);
    if (quiet.status == CORDES_ERROR_MEMORY) {
        status = CORDES_FAIL(ctx, quiet.status, "%s", quiet.message);
    } else if (quiet.status && (r->names || c.npair > 0 || c.result)) {
        cordes_log(ctx, CORDES_LOG_WARNING, "%s; ignoring the physical groups",
                   quiet.message);
    } else if (c.result && c.result->count > 0) {
        r->draft->groups = c.result;
        c.result = NULL;
    }
    cordes_groups_free(c.result);
    cordes_intern_clear(&c.numbers);
    free(c.pair);
    return status;
}
