/* The table of names, and the functions that a user defines.  A call parses the
 * function's body again with its arguments bound, so they may have any shape.
 * The body sees only the names that were defined before it. */
#include "base/intern.h"
#include "expr/lexer_private.h"
#include "expr/parser_private.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { ARGUMENTS_MAX = 16, EXPANDED_MAX = 1 << 22 };

struct cordes_scope {
    int visible; /* the number of symbols that the body may use */
    int narg;
    cordes_symbol arg[ARGUMENTS_MAX];
};

static uint64_t bucket_of(const char *name, int length)
{
    uint64_t hash = 0;
    for (int k = 0; k < length; k++)
        hash = cordes_hash(hash, (unsigned char)name[k]);
    return hash % CORDES_BUCKETS;
}

static void set_name(cordes_symbol *symbol, const char *name, int length)
{
    length = CORDES_MIN(length, (int)sizeof symbol->name - 1);
    memcpy(symbol->name, name, (size_t)length);
    symbol->name[length] = '\0';
}

cordes_symbol *cordes_parser_define(cordes_parser *p, const char *name,
                                    int length, const cordes_tensor *value)
{
    if (p->nsymbol == CORDES_NAME_MAX)
        cordes_lexer_fail(&p->lexer, p->lexer.token.at, "more than %d names",
                          CORDES_NAME_MAX);
    if (!p->lexer.status)
        cordes_lexer_adopt(&p->lexer,
                           CORDES_RESERVE(p->lexer.ctx, p->symbol, p->capacity,
                                          p->nsymbol + 1));
    if (p->lexer.status)
        return NULL;
    int *first = &p->bucket[bucket_of(name, length)];
    cordes_symbol *symbol = &p->symbol[p->nsymbol++];
    *symbol = (cordes_symbol){.next = *first, .value = *value};
    set_name(symbol, name, length);
    *first = p->nsymbol;
    return symbol;
}

cordes_symbol *cordes_parser_find(const cordes_parser *p,
                                  const cordes_token *name)
{
    for (int k = 0; p->scope && k < p->scope->narg; k++)
        if (cordes_token_is(name, p->scope->arg[k].name))
            return &p->scope->arg[k];
    const int visible = p->scope ? p->scope->visible : p->nsymbol;
    for (int k = p->bucket[bucket_of(name->text, name->length)] - 1; k >= 0;
         k = p->symbol[k].next - 1)
        if (k < visible && cordes_token_is(name, p->symbol[k].name))
            return &p->symbol[k];
    return NULL;
}

/* e and I enter the table when they are first used. */
const cordes_symbol *cordes_parser_use(cordes_parser *p,
                                       const cordes_token *name)
{
    cordes_symbol *symbol = cordes_parser_find(p, name);
    const bool is_identity = p->dim && cordes_token_is(name, "I");
    if (!symbol && (is_identity || cordes_token_is(name, "e"))) {
        const cordes_tensor value =
            is_identity ? cordes_tensor_identity(p->dim, CORDES_ONE)
                        : cordes_scalar(cordes_constant(p->graph, M_E));
        symbol = cordes_parser_define(p, name->text, name->length, &value);
        p->extended = true;
    }
    if (symbol)
        symbol->used = true;
    return symbol;
}

/* The line further down that defines the name, or 0. */
static int defined_below(const cordes_parser *p, const cordes_token *name)
{
    static const char *const definer[] = {"param", "let",   "sup",
                                          "inf",   "state", "noise"};
    cordes_context quiet = {0};
    cordes_lexer ahead = p->lexer;
    ahead.ctx = &quiet;
    for (; ahead.token.kind != CORDES_TOKEN_END; cordes_lexer_next(&ahead))
        for (int k = 0; k < CORDES_LENGTH(definer); k++)
            if (cordes_token_is(&ahead.previous, definer[k]) &&
                ahead.token.length == name->length &&
                !memcmp(ahead.token.text, name->text, (size_t)name->length))
                return cordes_lexer_line(&ahead, ahead.token.at);
    return 0;
}

static bool is_value(const cordes_parser *p, const char *text, int length)
{
    const cordes_token name = {.text = text, .length = length};
    const cordes_symbol *symbol = cordes_parser_find(p, &name);
    return symbol ? !symbol->narg : cordes_token_is(&name, "pi");
}

/* Set near->hint to the likeliest cause of an unknown name, if there is one. */
static void explain_unknown(const cordes_parser *p, const cordes_token *name,
                            bool called, cordes_nearest *near)
{
    char differential[CORDES_NAME_BYTES + 2];
    const int line = defined_below(p, name), n = name->length;
    snprintf(differential, sizeof differential, "d%.*s", n, name->text);
    if (line)
        snprintf(near->hint, sizeof near->hint,
                 "; it is defined in line %d, which must come before its use",
                 line);
    else if (is_value(p, differential, n + 1)) /* a noise acts through that */
        snprintf(near->hint, sizeof near->hint, "; did you mean '%s'?",
                 differential);
    for (int k = 1; k < n && !near->hint[0] && !called; k++)
        if (is_value(p, name->text, k) && is_value(p, name->text + k, n - k))
            snprintf(near->hint, sizeof near->hint,
                     "; a product is written %.*s*%.*s", k, name->text, n - k,
                     name->text + k);
    if (near->hint[0])
        return;
    near->rule = CORDES_SAME_LETTERS;
    if (called || cordes_token_is(&p->lexer.token, "["))
        cordes_function_offer_all(near);
    near->rule = CORDES_SURE_SLIP;
    for (int k = 0; p->scope && k < p->scope->narg; k++)
        cordes_nearest_offer(near, p->scope->arg[k].name,
                             (int)strlen(p->scope->arg[k].name));
    for (int k = 0; p->symbol && k < p->nsymbol; k++)
        cordes_nearest_offer(near, p->symbol[k].name,
                             (int)strlen(p->symbol[k].name));
    cordes_nearest_offer(near, "pi", 2);
}

void cordes_parser_fail_unknown(cordes_parser *p, const cordes_token *name,
                                bool called)
{
    cordes_nearest near = {.unknown = name->text, .length = name->length};
    const cordes_token y = {.text = "y", .length = 1};
    const cordes_symbol *axis = cordes_parser_find(p, &y);
    const char *remedy = cordes_remedy_for_name(name, called);
    explain_unknown(p, name, called, &near);
    if (near.hint[0])
        remedy = near.hint;
    else if (!*remedy && p->lexer.is_file)
        remedy = called ? "; define it above, as in 'let h(q) = q^2'"
                        : "; define it above, by 'param' or 'let'";
    if (p->dim == 2 && cordes_token_is(name, "z") && axis &&
        axis->at == p->lexer.text)
        cordes_lexer_fail(&p->lexer, name->at, "there is no z in 2D");
    if (cordes_token_is(name, "inf"))
        cordes_lexer_fail(&p->lexer, name->at,
                          "inf can only be the end of a range, as in (0, inf)");
    cordes_lexer_fail(&p->lexer, name->at, "unknown %s '%.*s'%s",
                      called ? "function" : "name", name->length, name->text,
                      remedy);
}

/* Read "ARG, ...) = EXPR", where the scope holds the arguments' values. */
static cordes_tensor body(cordes_parser *p, cordes_scope *scope)
{
    cordes_lexer *lexer = &p->lexer;
    cordes_scope *outer = p->scope;
    do {
        const cordes_token name = lexer->token;
        if (name.kind != CORDES_TOKEN_NAME || cordes_parser_is_reserved(&name))
            cordes_lexer_unexpected(lexer, "the name of an argument");
        if (scope->narg == ARGUMENTS_MAX)
            cordes_lexer_fail(lexer, name.at,
                              "a function has at most %d arguments",
                              ARGUMENTS_MAX);
        for (int k = 0; k < scope->narg; k++)
            if (cordes_token_is(&name, scope->arg[k].name))
                cordes_lexer_fail(lexer, name.at,
                                  "two arguments are named '%s'",
                                  scope->arg[k].name);
        if (!lexer->status)
            set_name(&scope->arg[scope->narg++], name.text, name.length);
        cordes_lexer_next(lexer);
    } while (cordes_lexer_accept(lexer, ","));
    cordes_lexer_expect(lexer, ")");
    cordes_lexer_expect(lexer, "=");
    p->scope = scope;
    const cordes_tensor value = cordes_parser_expression(p);
    p->scope = outer;
    return value;
}

cordes_symbol *cordes_parser_define_function(cordes_parser *p,
                                             const cordes_token *name)
{
    cordes_scope scope = {.visible = CORDES_NAME_MAX};
    cordes_lexer_expect(&p->lexer, "(");
    const cordes_lexer definition = p->lexer;
    p->checking = p->extended = true;
    const cordes_tensor value = body(p, &scope);
    p->checking = false;
    cordes_symbol *symbol =
        cordes_parser_define(p, name->text, name->length, &value);
    if (symbol) {
        symbol->narg = scope.narg;
        symbol->definition = definition;
    }
    return symbol;
}

/* The value of the function that is symbol number scope->visible. */
static cordes_tensor expand(cordes_parser *p, const cordes_token *name,
                            cordes_scope *scope)
{
    const cordes_lexer caller = p->lexer;
    p->lexer = p->symbol[scope->visible].definition;
    const char *start = p->lexer.token.at;
    const cordes_tensor value = body(p, scope);
    const int status = p->lexer.status;
    p->expanded += status ? 0 : p->lexer.token.at - start;
    p->lexer = caller;
    if (status == CORDES_ERROR_INPUT && !p->scope && caller.is_file)
        cordes_prefix(caller.ctx, "%s:%d: in the call of %.*s", caller.origin,
                      cordes_lexer_line(&caller, name->at), name->length,
                      name->text);
    cordes_lexer_adopt(&p->lexer, status);
    if (p->expanded > EXPANDED_MAX)
        cordes_lexer_fail(&p->lexer, name->at,
                          "the calls of functions expand to more than %d "
                          "bytes; name a repeated value with 'let'",
                          EXPANDED_MAX);
    return value;
}

cordes_tensor cordes_parser_call_defined(cordes_parser *p,
                                         const cordes_token *name,
                                         const cordes_symbol *function)
{
    const int arity = function->narg, visible = (int)(function - p->symbol);
    cordes_tensor value = {0};
    int n = 0;
    /* On the heap, as calls may nest deeply. */
    cordes_scope *scope = CORDES_ZEROS(p->lexer.ctx, cordes_scope, 1);
    if (!scope) {
        cordes_lexer_adopt(&p->lexer, CORDES_ERROR_MEMORY);
        return value;
    }
    scope->visible = visible;
    cordes_lexer_expect(&p->lexer, "(");
    do {
        scope->arg[CORDES_MIN(n, arity - 1)].value =
            cordes_parser_expression(p);
        n++;
    } while (cordes_lexer_accept(&p->lexer, ","));
    cordes_lexer_expect(&p->lexer, ")");
    if (n != arity)
        cordes_lexer_fail(&p->lexer, name->at,
                          "%.*s takes %d argument%s, not %d", name->length,
                          name->text, arity, arity > 1 ? "s" : "", n);
    if (!p->lexer.status && !p->checking)
        value = expand(p, name, scope);
    free(scope);
    return value;
}
