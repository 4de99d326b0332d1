/* The statement
 *
 *     sup or inf NAME, ... in RANGE or {MEMBER, ...} or rotations
 *
 * The variable of a set of vectors or matrices is its member's number, and each
 * entry is a table over that.  So what holds of all members, such as a zero or
 * a symmetry, shows in the graph. */
#include "problem/reader.h"

#include <string.h>

enum { TABLE_MAX = 2000 }; /* members of a set of vectors or matrices */

/* What follows the word `in`. */
typedef struct {
    cordes_control_kind kind;
    cordes_range range;
    cordes_set set;
    cordes_tensor shape;
} choices;

static choices read_choices(cordes_problem_reader *r)
{
    cordes_lexer *lexer = &r->parser.lexer;
    const char *at = lexer->token.at;
    const int dim = r->problem->dim;
    choices c = {.kind = CORDES_CONTROL_INTERVAL};
    if (cordes_lexer_accept(lexer, "rotations")) {
        c.kind = CORDES_CONTROL_ROTATION;
        c.shape = cordes_tensor_matrix(dim, dim);
        c.shape.is_rotation = true;
        if (dim != 2 && dim != 3)
            CORDES_REFUSE(r, at, "rotations need 2 or 3 states, not %d", dim);
    } else if (cordes_reader_at_range(r)) {
        c.range = cordes_read_range(r, CORDES_ON_TIME | CORDES_ON_CONTROLS);
        if (cordes_token_is(&lexer->token, "^") ||
            cordes_token_is(&lexer->token, "*") ||
            lexer->token.kind == CORDES_TOKEN_EXPONENT)
            CORDES_REFUSE(
                r, lexer->token.at,
                "a control in an interval is a scalar; declare one for each "
                "entry, as in 'sup v1, v2 in [-1, 1]', and use [v1, v2]");
    } else if (cordes_token_is(&lexer->token, "{")) {
        c.kind = CORDES_CONTROL_FINITE;
        c.set = cordes_read_set(r);
        c.shape = c.set.first;
        if (cordes_tensor_size(&c.shape) > 1 && c.set.count > TABLE_MAX)
            CORDES_REFUSE(r, at,
                          "a set of vectors or matrices has at most %d members",
                          TABLE_MAX);
    } else {
        CORDES_REFUSE(r, at,
                      "expected an interval [a, b], a set {a, b, ...} or "
                      "'rotations'; the real line is (-inf, inf), and a set "
                      "lists all its members");
    }
    return c;
}

/* The node of value[i stride], where the node `index` is i < n. */
static int table(cordes_dag *g, int index, int n, const double *value,
                 int64_t stride)
{
    int node = CORDES_NUM(value[(n - 1) * stride]);
    for (int i = n - 2; i >= 0; i--)
        if (value[i * stride] != value[(i + 1) * stride])
            node = CORDES_IF(CORDES_OP2(LE, index, CORDES_NUM(i)),
                             CORDES_NUM(value[i * stride]), node);
    return node;
}

/* Give set k its members, and `value` its nodes. */
static int fill_set(cordes_context *ctx, cordes_problem *problem, int k,
                    const cordes_set *set, cordes_tensor *value)
{
    cordes_control *control = &problem->control[k];
    const int width = control->width, index = value->entry[0];
    const int64_t size = (int64_t)set->count * width;
    control->nvalue = set->count;
    control->value = CORDES_NEW(ctx, double, size);
    problem->setting[k] = CORDES_NEW(ctx, double, set->count);
    if (!control->value || !problem->setting[k])
        return CORDES_ERROR_MEMORY;
    memcpy(control->value, set->value, (size_t)size * sizeof *set->value);
    for (int i = 0; i < set->count; i++)
        problem->setting[k][i] = width > 1 ? i : set->value[i];
    for (int j = 0; j < width; j++)
        problem->entry[control->offset + j] = value->entry[j] =
            width > 1 ? table(&problem->graph, index, set->count,
                              set->value + j, width)
                      : index;
    return CORDES_OK;
}

static void add_control(cordes_problem_reader *r, const cordes_token *name,
                        int sense, const choices *c)
{
    cordes_problem *problem = r->problem;
    cordes_lexer *lexer = &r->parser.lexer;
    const int k = problem->ncontrol, size = cordes_tensor_size(&c->shape);
    const bool rotates = c->kind == CORDES_CONTROL_ROTATION;
    const int nvariable = rotates ? size : 1;
    const int offset = cordes_problem_control_width(problem);
    const int width = !rotates ? size : problem->dim == 3 ? 3 : 1;
    if (k == CORDES_CONTROL_MAX ||
        problem->variable[k] + nvariable > CORDES_VAR_END)
        CORDES_REFUSE(r, name->at, "too many controls");
    if (offset + width > CORDES_WIDTH_MAX)
        CORDES_REFUSE(r, name->at,
                      "the controls have more than %d entries in all",
                      CORDES_WIDTH_MAX);
    if (lexer->status)
        return;
    cordes_control *control = &problem->control[k];
    *control = (cordes_control){
        .name = cordes_reader_copy(r, name->text, name->length),
        .kind = c->kind,
        .sense = sense,
        .offset = offset,
        .width = width,
        .columns = c->shape.rank == 2 && !rotates ? c->shape.columns : 0};
    for (int side = 0; side < 2; side++) {
        control->infinite[side] = c->range.infinite[side];
        control->open[side] = c->range.open[side];
        problem->bound[k][side] = c->range.end[side];
    }
    cordes_tensor value = c->shape;
    for (int i = 0; i < nvariable; i++)
        value.entry[i] =
            cordes_variable(&problem->graph, problem->variable[k] + i);
    if (c->set.value)
        cordes_lexer_adopt(lexer,
                           fill_set(lexer->ctx, problem, k, &c->set, &value));
    cordes_reader_declare(r, name, &value);
    problem->variable[k + 1] = problem->variable[k] + nvariable;
    problem->ncontrol += !lexer->status;
}

void cordes_read_controls(cordes_problem_reader *r, int sense)
{
    cordes_token name[CORDES_CONTROL_MAX];
    const int n =
        cordes_read_new_names(r, CORDES_CONTROL_MAX, "controls", name);
    const bool typeset = *r->parser.lexer.token.at != 'i';
    cordes_lexer_expect(&r->parser.lexer, "in");
    const choices c = read_choices(r);
    r->parser.extended |= n > 1 || typeset || c.range.open[0] ||
                          c.range.open[1] || c.set.first.rank;
    for (int i = 0; i < n; i++)
        add_control(r, &name[i], sense, &c);
    free(c.set.value);
}
