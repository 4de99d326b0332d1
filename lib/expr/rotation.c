/* The 3 by 3 eigenproblem is deflated to a 2 by 2 one by the eigenvector whose
 * eigenvalue is furthest from the others, which is always well conditioned. */
#include "expr/rotation.h"

#include <math.h>
#include <string.h>

typedef struct {
    int value, vector[3];
} eigenpair;

static int norm(cordes_dag *g, int n, const int *v)
{
    return CORDES_OP1(SQRT, cordes_dag_dot(g, n, v, 1, v, 1));
}

/* a / b, or 0 where b is 0. */
static int quotient(cordes_dag *g, int a, int b)
{
    return CORDES_IF(b, CORDES_DIV(a, b), CORDES_ZERO);
}

static int sign_of(cordes_dag *g, int a)
{
    return CORDES_IF(CORDES_OP2(LT, a, CORDES_ZERO), CORDES_NUM(-1),
                     CORDES_ONE);
}

static void scale(cordes_dag *g, int n, int factor, int *v)
{
    for (int i = 0; i < n; i++)
        v[i] = CORDES_MUL(factor, v[i]);
}

/* w = u x v */
static void cross(cordes_dag *g, const int *u, const int *v, int *w)
{
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        w[i] = CORDES_SUB(CORDES_MUL(u[j], v[k]), CORDES_MUL(u[k], v[j]));
    }
}

/* u' A v */
static int form(cordes_dag *g, int dim, const cordes_tensor *A, const int *u,
                const int *v)
{
    int Av[3] = {0};
    for (int i = 0; i < dim; i++)
        Av[i] = cordes_dag_dot(g, dim, &A->entry[i], dim, v, 1);
    return cordes_dag_dot(g, dim, u, 1, Av, 1);
}

/* A multiple of v, given the n by n matrix K = v v': its row with the largest
 * diagonal entry. */
static void factor_rank_one(cordes_dag *g, int n, const int *K, int *v)
{
    int largest = K[0];
    memcpy(v, K, (size_t)n * sizeof *v);
    for (int i = 1; i < n; i++) {
        const int larger = CORDES_OP2(LT, largest, K[i * n + i]);
        largest = CORDES_OP2(MAX, largest, K[i * n + i]);
        for (int j = 0; j < n; j++)
            v[j] = CORDES_IF(larger, K[i * n + j], v[j]);
    }
}

/* The two eigenpairs of A in the invariant plane spanned by the orthonormal u
 * and w. */
static void plane_pairs(cordes_dag *g, int dim, const cordes_tensor *A,
                        const int *u, const int *w, eigenpair *pair)
{
    const int a = form(g, dim, A, u, u), b = form(g, dim, A, w, u);
    const int c = form(g, dim, A, w, w), ordered = CORDES_OP2(LE, c, a);
    int q[2] = {ordered, CORDES_SUB(CORDES_ONE, ordered)}; /* cos, sin */
    pair[0].value = CORDES_OP2(MAX, a, c);
    pair[1].value = CORDES_OP2(MIN, a, c);
    if (b != CORDES_ZERO) {
        const int mean = CORDES_SCALE(0.5, CORDES_ADD(a, c));
        const int d[2] = {CORDES_SCALE(0.5, CORDES_SUB(a, c)), b};
        const int r = norm(g, 2, d), inverse = quotient(g, CORDES_ONE, r);
        const int big =
            CORDES_ADD(CORDES_ONE, CORDES_MUL(CORDES_OP1(ABS, d[0]), inverse));
        const int small = CORDES_MUL(b, inverse);
        pair[0].value = CORDES_ADD(mean, r);
        pair[1].value = CORDES_SUB(mean, r);
        q[0] = CORDES_IF(ordered, big, small);
        q[1] = CORDES_IF(ordered, small, big);
        scale(g, 2, CORDES_DIV(CORDES_ONE, norm(g, 2, q)), q);
    }
    for (int i = 0; i < dim; i++) {
        pair[0].vector[i] =
            CORDES_ADD(CORDES_MUL(q[0], u[i]), CORDES_MUL(q[1], w[i]));
        pair[1].vector[i] =
            CORDES_SUB(CORDES_MUL(q[0], w[i]), CORDES_MUL(q[1], u[i]));
    }
}

/* Let B be A's deviator, scaled to |B|^2 = 6.  Its eigenvalues solve mu^3 - 3
 * mu = det B, and the isolated one has sqrt 3 <= |mu| <= 2.  For its
 * eigenvector v, adj(B - mu I) is a positive multiple of v v'. */
static void isolated_vector(cordes_dag *g, const cordes_tensor *A, int *v)
{
    int B[9], adj[9];
    memcpy(B, A->entry, sizeof B);
    const int d01 = CORDES_SUB(B[0], B[4]), d12 = CORDES_SUB(B[4], B[8]);
    B[4] = CORDES_SCALE(1.0 / 3, CORDES_SUB(d12, d01));
    B[0] = CORDES_ADD(B[4], d01);
    B[8] = CORDES_SUB(B[4], d12);
    scale(g, 9, quotient(g, CORDES_NUM(sqrt(6)), norm(g, 9, B)), B);
    cross(g, B + 3, B + 6, adj);
    const int det = cordes_dag_dot(g, 3, B, 1, adj, 1);
    const int size = CORDES_OP1(ABS, det);
    int mu = CORDES_ADD(CORDES_NUM(1.74), CORDES_SCALE(0.133, size));
    for (int step = 0; step < 3; step++) { /* Newton, from an error of 0.008 */
        const int square = CORDES_MUL(mu, mu);
        mu = CORDES_DIV(
            CORDES_ADD(CORDES_SCALE(2, CORDES_MUL(square, mu)), size),
            CORDES_SCALE(3, CORDES_SUB(square, CORDES_ONE)));
    }
    for (int i = 0; i < 9; i += 4)
        B[i] = CORDES_SUB(B[i], CORDES_MUL(sign_of(g, det), mu));
    for (int i = 0; i < 9; i += 3)
        cross(g, B + (i + 3) % 9, B + (i + 6) % 9, adj + i);
    factor_rank_one(g, 3, adj, v);
    scale(g, 3, CORDES_DIV(CORDES_ONE, norm(g, 3, v)), v);
}

/* An orthonormal basis whose last vector is an eigenvector: an axis, if A's
 * zeros show one.  Else the first two are rows of the Householder reflection
 * along v + sign(v_2) e_2. */
static void deflating_basis(cordes_dag *g, const cordes_tensor *A,
                            int basis[3][3])
{
    for (int k = 0; k < 3; k++) {
        const int i = (k + 1) % 3, j = (k + 2) % 3;
        if (!A->entry[3 * k + i] && !A->entry[3 * k + j]) {
            basis[0][i] = basis[1][j] = basis[2][k] = CORDES_ONE;
            return;
        }
    }
    const int *v = basis[2];
    isolated_vector(g, A, basis[2]);
    const int h[3] = {v[0], v[1], CORDES_ADD(v[2], sign_of(g, v[2]))};
    const int beta = CORDES_DIV(CORDES_ONE, CORDES_OP1(ABS, h[2]));
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 3; j++)
            basis[i][j] = CORDES_SUB(CORDES_NUM(i == j),
                                     CORDES_MUL(CORDES_MUL(beta, h[i]), h[j]));
}

/* Put the eigenpair with the larger eigenvalue in p. */
static void order(cordes_dag *g, eigenpair *p, eigenpair *q)
{
    const eigenpair a = *p, b = *q;
    const int swap = CORDES_OP2(LT, a.value, b.value);
    p->value = CORDES_OP2(MAX, a.value, b.value);
    q->value = CORDES_OP2(MIN, a.value, b.value);
    for (int i = 0; i < 3; i++) {
        p->vector[i] = CORDES_IF(swap, b.vector[i], a.vector[i]);
        q->vector[i] = CORDES_IF(swap, a.vector[i], b.vector[i]);
    }
}

void cordes_rotation_eigen(cordes_dag *g, int dim, const cordes_tensor *A,
                           int *value, cordes_tensor *V)
{
    eigenpair pair[3] = {{0}};
    int basis[3][3] = {{0}};
    if (dim == 3)
        deflating_basis(g, A, basis);
    else
        basis[0][0] = basis[1][1] = CORDES_ONE;
    plane_pairs(g, dim, A, basis[0], basis[1], pair);
    if (dim == 3) {
        pair[2].value = form(g, 3, A, basis[2], basis[2]);
        memcpy(pair[2].vector, basis[2], sizeof basis[2]);
        order(g, &pair[1], &pair[2]);
        order(g, &pair[0], &pair[1]);
        cross(g, pair[0].vector, pair[1].vector, pair[2].vector);
    }
    *V = cordes_tensor_matrix(dim, dim);
    for (int j = 0; j < dim; j++) {
        value[j] = pair[j].value;
        for (int i = 0; i < dim; i++)
            V->entry[i * dim + j] = pair[j].vector[i];
    }
}

/* R = (q^2 - |v|^2) I + 2 q [v]x + 2 v v', for the unit quaternion (v, q). */
static cordes_tensor from_quaternion(cordes_dag *g, const int *v, int q)
{
    cordes_tensor R = cordes_tensor_identity(
        3, CORDES_SUB(CORDES_MUL(q, q), cordes_dag_dot(g, 3, v, 1, v, 1)));
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        R.entry[3 * k + j] = CORDES_SCALE(2, CORDES_MUL(q, v[i]));
        R.entry[3 * j + k] = CORDES_OP1(NEG, R.entry[3 * k + j]);
    }
    for (int k = 0; k < 9; k++)
        R.entry[k] = CORDES_ADD(
            R.entry[k], CORDES_SCALE(2, CORDES_MUL(v[k / 3], v[k % 3])));
    return R;
}

cordes_tensor cordes_rotation_exp(cordes_dag *g, const int *w)
{
    const int angle = norm(g, 3, w), half = CORDES_SCALE(0.5, angle);
    int v[3] = {w[0], w[1], w[2]};
    scale(g, 3, quotient(g, CORDES_OP1(SIN, half), angle), v);
    return from_quaternion(g, v, CORDES_OP1(COS, half));
}

cordes_tensor cordes_rotation_stereographic(cordes_dag *g, const int *s)
{
    const int factor =
        CORDES_DIV(CORDES_NUM(2),
                   CORDES_ADD(CORDES_ONE, cordes_dag_dot(g, 3, s, 1, s, 1)));
    int v[3] = {s[0], s[1], s[2]};
    scale(g, 3, factor, v);
    return from_quaternion(g, v, CORDES_SUB(factor, CORDES_ONE));
}

/* Through the unit quaternion q, with the scalar part last: K = 4 q q' is
 * linear in R. */
void cordes_rotation_log(cordes_dag *g, const cordes_tensor *R, int *w)
{
    const int *r = R->entry, trace = CORDES_ADD(r[0], CORDES_ADD(r[4], r[8]));
    int K[16], q[4];
    K[15] = CORDES_ADD(CORDES_ONE, trace);
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        K[4 * i + i] = CORDES_ADD(CORDES_SUB(CORDES_ONE, trace),
                                  CORDES_SCALE(2, r[3 * i + i]));
        K[4 * j + k] = K[4 * k + j] = CORDES_ADD(r[3 * j + k], r[3 * k + j]);
        K[4 * i + 3] = K[12 + i] = CORDES_SUB(r[3 * k + j], r[3 * j + k]);
    }
    factor_rank_one(g, 4, K, q);
    scale(g, 4, sign_of(g, q[3]), q);
    const int sine = norm(g, 3, q);
    memcpy(w, q, 3 * sizeof *w);
    scale(g, 3,
          quotient(g, CORDES_SCALE(2, CORDES_OP2(ATAN2, sine, q[3])), sine), w);
}
