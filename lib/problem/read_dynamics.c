/* The statements
 *
 *     noise NAME, ...      corr(NAME, NAME) = EXPR      dSTATE = FORM
 *
 * The equation dX = b dt + sigma dB, where dB has the correlation matrix C, has
 * the generator a:D^2 + b.grad with a = sigma C sigma' / 2. */
#include "expr/differential.h"
#include "problem/reader.h"

#include <stdio.h>
#include <string.h>

static int find_noise(const cordes_problem_reader *r, const cordes_token *name)
{
    for (int i = 0; i < r->nnoise; i++)
        if (r->noise[i].length == name->length &&
            !memcmp(r->noise[i].text, name->text, (size_t)name->length))
            return i;
    return -1;
}

void cordes_read_noises(cordes_problem_reader *r)
{
    cordes_token *name = r->noise + r->nnoise;
    const int n =
        cordes_read_new_names(r, CORDES_NOISES_MAX - r->nnoise, "noises", name);
    for (int k = 0; k < n && !r->parser.lexer.status; k++) {
        char text[CORDES_NAME_BYTES + 2];
        const int i = r->nnoise++;
        snprintf(text, sizeof text, "d%.*s", name[k].length, name[k].text);
        const cordes_token differential = {CORDES_TOKEN_NAME, name[k].at, text,
                                           .length = name[k].length + 1};
        const cordes_tensor value =
            cordes_scalar(cordes_differential(r->parser.graph, i + 1));
        if (cordes_token_is(&name[k], "t"))
            CORDES_REFUSE(r, name[k].at, "t is the time; rename this noise");
        cordes_reader_declare(r, &differential, &value);
        r->correlation[i][i] = CORDES_ONE;
    }
}

static int read_noise_name(cordes_problem_reader *r)
{
    cordes_lexer *lexer = &r->parser.lexer;
    const cordes_token name = lexer->token;
    const int noise = find_noise(r, &name);
    cordes_nearest near = {.unknown = name.text, .length = name.length};
    if (name.kind != CORDES_TOKEN_NAME)
        cordes_lexer_unexpected(lexer, "the name of a noise");
    for (int i = 0; noise < 0 && i < r->nnoise; i++)
        cordes_nearest_offer(&near, r->noise[i].text, r->noise[i].length);
    if (noise < 0)
        CORDES_REFUSE(r, name.at, "no line above declares 'noise %.*s'%s",
                      name.length, name.text, near.hint);
    cordes_lexer_next(lexer);
    return CORDES_MAX(noise, 0);
}

void cordes_read_correlation(cordes_problem_reader *r)
{
    cordes_lexer *lexer = &r->parser.lexer;
    const char *at = r->correlation_at = lexer->token.at;
    cordes_lexer_expect(lexer, "(");
    const int i = read_noise_name(r);
    cordes_lexer_expect(lexer, ",");
    const int j = read_noise_name(r);
    cordes_lexer_expect(lexer, ")");
    cordes_lexer_expect(lexer, "=");
    if (i == j)
        CORDES_REFUSE(
            r, at, "a noise's correlation with itself is 1; name two noises");
    if (r->correlated[i] & CORDES_BIT(j))
        CORDES_REFUSE(r, at, "this correlation is set twice");
    at = lexer->token.at;
    const int rho = cordes_read_scalar(r, "a correlation",
                                       CORDES_ON_TIME | CORDES_ON_CONTROLS);
    const cordes_node *node = &r->parser.graph->node[rho];
    if (!node->uses && (node->value < -1 - 1e-12 || node->value > 1 + 1e-12))
        CORDES_REFUSE(r, at, "a correlation lies in [-1, 1], but this is %.15g",
                      node->value);
    r->correlation[i][j] = r->correlation[j][i] = rho;
    r->correlated[i] |= CORDES_BIT(j);
    r->correlated[j] |= CORDES_BIT(i);
}

bool cordes_read_dynamics(cordes_problem_reader *r)
{
    cordes_lexer *lexer = &r->parser.lexer;
    const cordes_token word = lexer->token;
    const cordes_token name = {.text = word.text + 1,
                               .length = word.length - 1};
    const int k = word.kind == CORDES_TOKEN_NAME && *word.text == 'd'
                      ? cordes_reader_find_state(r, &name)
                      : -1;
    if (k < 0)
        return false;
    const char *state = r->problem->state[k].name;
    char what[CORDES_NAME_BYTES + 2];
    snprintf(what, sizeof what, "d%s", state);
    if (k >= r->problem->dim)
        CORDES_REFUSE(
            r, word.at,
            "the regime %s moves only by jumps; give 'rates %s = ...'", state,
            state);
    if (r->state[k].motion_at)
        CORDES_REFUSE(r, word.at, "%s is set twice", what);
    cordes_lexer_next(lexer);
    cordes_lexer_expect(lexer, "=");
    const cordes_tensor form = cordes_scalar(cordes_read_scalar(r, what, ~0));
    const cordes_form_kind kind =
        cordes_form_classify(r->parser.graph, form.entry[0]);
    if (lexer->token.kind > CORDES_TOKEN_LINE)
        cordes_lexer_unexpected(lexer, "the end of the line");
    if (kind == CORDES_FORM_NONLINEAR)
        CORDES_REFUSE(r, word.at,
                      "%s is not linear in the differentials; write it as "
                      "DRIFT*dt + VOLATILITY*dB, where dB*dB is dt",
                      what);
    if (kind == CORDES_FORM_INHOMOGENEOUS)
        CORDES_REFUSE(r, word.at,
                      "%s has a term with no differential; multiply each term "
                      "by dt, or by a noise's, such as dB",
                      what);
    r->state[k].motion_at = word.at;
    r->state[k].form = form.entry[0];
    cordes_reader_provide(r, &word, &form);
    return true;
}

/* Set problem->correlations, and check it if it is constant. */
static void check_correlations(cordes_problem_reader *r)
{
    cordes_dag *g = &r->problem->graph;
    const int n = r->nnoise;
    int C[CORDES_NOISES_MAX * CORDES_NOISES_MAX];
    for (int k = 0; k < n * n; k++)
        C[k] = r->correlation[k / n][k % n];
    const int margin = cordes_semidefiniteness(g, n, C);
    if (g->node[margin].uses) {
        r->problem->correlations = margin;
        r->problem->correlation_line =
            cordes_lexer_line(&r->parser.lexer, r->correlation_at);
    } else if (!g->status && !(g->node[margin].value > 0)) {
        CORDES_REFUSE(r, r->correlation_at,
                      "no noises can have these correlations, as their matrix "
                      "is not positive semidefinite; weaken them, or state the "
                      "other pairs, "
                      "since a pair with no line has 0");
    }
}

/* Whether the file has dynamics.  If so, they must be complete. */
static bool check_complete(cordes_problem_reader *r)
{
    const cordes_problem *problem = r->problem;
    const char *at = NULL;
    for (int k = 0; k < problem->dim && !at; k++)
        at = r->state[k].motion_at;
    for (int i = 0; i < r->nnoise; i++)
        if (cordes_reader_find_state(r, &r->noise[i]) >= 0)
            CORDES_REFUSE(r, r->noise[i].at,
                          "%.*s is both a noise and a state; rename one",
                          r->noise[i].length, r->noise[i].text);
    if (!at && r->nnoise)
        CORDES_REFUSE(r, r->noise[0].at,
                      "a noise acts only through dynamics; add a line such as "
                      "'d%s = d%.*s', or remove the noise",
                      problem->state[0].name, r->noise[0].length,
                      r->noise[0].text);
    for (int k = CORDES_FIELD_A; at && k <= CORDES_FIELD_B; k++)
        if (r->field[k].at)
            CORDES_REFUSE(r, r->field[k].at,
                          "a file gives the states' dynamics, or a and b, but "
                          "not both ('let' or 'param' defines a new name)");
    for (int k = 0; at && k < problem->dim; k++)
        if (!r->state[k].motion_at)
            CORDES_REFUSE(r, problem->declares_states ? r->state[k].at : at,
                          "%s has no dynamics; add a line 'd%s = ...', which "
                          "may be 0",
                          problem->state[k].name, problem->state[k].name);
    return at && !r->parser.lexer.status;
}

void cordes_finish_dynamics(cordes_problem_reader *r)
{
    cordes_dag *g = &r->problem->graph;
    const int dim = r->problem->dim, n = r->nnoise;
    int sigma[CORDES_DIM_MAX][CORDES_NOISES_MAX], row[CORDES_NOISES_MAX];
    if (!check_complete(r))
        return;
    r->problem->has_dynamics = true;
    if (r->correlation_at)
        check_correlations(r);
    cordes_tensor a = cordes_tensor_matrix(dim, dim);
    cordes_tensor b = cordes_tensor_vector(dim);
    for (int i = 0; i < dim; i++) {
        b.entry[i] = cordes_form_coefficient(g, r->state[i].form, 0);
        for (int k = 0; k < n; k++)
            sigma[i][k] = cordes_form_coefficient(g, r->state[i].form, k + 1);
        for (int k = 0; k < n; k++) /* row i of sigma C */
            row[k] = cordes_dag_dot(g, n, sigma[i], 1, r->correlation[k], 1);
        for (int j = 0; j <= i; j++)
            a.entry[i * dim + j] = a.entry[j * dim + i] =
                CORDES_SCALE(0.5, cordes_dag_dot(g, n, row, 1, sigma[j], 1));
        cordes_reader_check(r, r->state[i].motion_at, "this drift", &b, ~0);
        cordes_reader_check(r, r->state[i].motion_at, "this volatility", &a,
                            ~0);
    }
    r->field[CORDES_FIELD_A].value = a;
    r->field[CORDES_FIELD_B].value = b;
}
