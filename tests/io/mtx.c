/* Matrix Market: dialects, refusals, and large round trips. */
#include "format/mtx.h"

#include "base/threads.h"
#include "format/gzip.h"
#include "random.h"

static cordes_context context, *const ctx = &context;

#define BANNER "%%MatrixMarket matrix "
#define GENERAL BANNER "coordinate real general\n"
#define SYMMETRIC BANNER "coordinate real symmetric\n"

static cordes_span span(const char *text)
{
    return (cordes_span){text, (int64_t)strlen(text)};
}

static void test_dialects(void)
{
    static const struct {
        const char *what, *text;
        double a[3][3];
    } known[] = {
        {"any order, duplicates summed",
         GENERAL "3 3 5\n3 3 1\n1 2 12.\n3 1 -.25\n3 3 1D+03\n1 1 +2e0",
         {{2, 12, 0}, {0}, {-0.25, 0, 1001}}},
        {"BOM, one %, any case, CRLF, blank lines, tabs, comments",
         "\xef\xbb\xbf\r\n %matrixMARKET MATRIX\tCoordinate Real GENERAL\r\n"
         "%\r\n\r\n 3 3  2 \r\n\r\n\t2\t3\t4\r\n% late\r\n1 1 5 \r\n\r\n",
         {{5, 0, 0}, {0, 0, 4}, {0}}},
        {"symmetric, lower",
         SYMMETRIC "3 3 3\n1 1 1\n3 1 2\n3 2 3\n",
         {{1, 0, 2}, {0, 0, 3}, {2, 3, 0}}},
        {"symmetric, upper",
         SYMMETRIC "3 3 2\n1 3 2\n2 2 3\n",
         {{0, 0, 2}, {0, 3, 0}, {2, 0, 0}}},
        {"integer, skew",
         BANNER "coordinate integer skew-symmetric\n3 3 2\n2 1 -7\n3 3 0\n",
         {{0, 7, 0}, {-7, 0, 0}, {0}}},
        {"pattern",
         BANNER "coordinate pattern symmetric\n3 3 2\n2 1\n3 3\n",
         {{0, 1, 0}, {1, 0, 0}, {0, 0, 1}}},
        {"no entries", GENERAL "3 3 0", {{0}}},
        {"array",
         BANNER "array real general\n3 3\n1\n2\n3\n4\n0\n6\n7\n8\n9\n",
         {{1, 4, 7}, {2, 0, 8}, {3, 6, 9}}},
        {"symmetric array",
         BANNER "array real symmetric\n3 3\n1\n2\n3\n4\n5\n6\n",
         {{1, 2, 3}, {2, 4, 5}, {3, 5, 6}}},
        {"skew array",
         BANNER "array real skew-symmetric\n3 3\n1\n2\n3\n",
         {{0, -1, -2}, {1, 0, -3}, {2, 3, 0}}}};
    for (int k = 0; k < CORDES_LENGTH(known); k++) {
        cordes_sparse *A;
        require(ctx,
                cordes_mtx_parse_matrix(ctx, "m", span(known[k].text), &A));
        bool same = A->nrow == 3 && A->ncol == 3;
        for (int e = 0; same && e < 9; e++)
            same = cordes_sparse_entry(A, e / 3, e % 3) ==
                   known[k].a[e / 3][e % 3];
        check(same, "%s", known[k].what);
        cordes_sparse_free(A);
    }
}

static void test_vectors(void)
{
    static const char *const text[] = {
        BANNER "array real general\n3 1\n5\n0\n7\n",
        BANNER "array integer general\n1 3\n5\n0\n7\n",
        GENERAL "3 1 3\n3 1 3\n1 1 5\n3 1 4\n",
        "%%MatrixMarket vector array real general\n3\n5\n0\n7\n",
        "%%MatrixMarket vector coordinate real general\n3 2\n1 5\n3 7\n"};
    int64_t n;
    double *x;
    for (int k = 0; k < CORDES_LENGTH(text); k++) {
        require(ctx, cordes_mtx_parse_vector(ctx, "v", span(text[k]), &n, &x));
        check(n == 3 && x[0] == 5 && x[1] == 0 && x[2] == 7, "vector %d", k);
        free(x);
    }
    check_fails(
        ctx, cordes_mtx_parse_vector(ctx, "v", span(GENERAL "2 3 0"), &n, &x),
        "v: line 2: expected a vector");
}

static void refuse(cordes_span bytes, const char *words)
{
    cordes_sparse *A;
    check_fails(ctx, cordes_mtx_parse_matrix(ctx, "m", bytes, &A), words);
    cordes_sparse_free(A);
}

static void test_refusals(void)
{
    static const char *const bad[][2] = {
        {"", "m: line 1: the file ends before"},
        {"2 2 1\n1 1 1\n", "line 1: expected the banner"},
        {GENERAL "% only\n", "line 2: the file ends before"},
        {BANNER "coordinate complex general\n", "line 1: complex"},
        {BANNER "coordinate real lower\n", "line 1: the banner has 'lower'"},
        {BANNER "array pattern general\n", "line 1: a pattern cannot"},
        {GENERAL "2 2\n", "line 2: expected the sizes"},
        {GENERAL "2 -2 1\n", "line 2: expected the sizes"},
        {SYMMETRIC "2 3 0\n", "line 2: a symmetric"},
        {GENERAL "3000000000 1 1\n", "beyond the limit"},
        {GENERAL "2000000000 2000000000 1\n1 1 1\n", "of only 1 entries"},
        {GENERAL "2000000000 9 99999999999999\n1 1 1\n", "ends after 1 of"},
        {BANNER "array real general\n2000000000 2000000000\n1\n", "after 1 of"},
        {GENERAL "2 2 1\n1 1 1\n\n2 2 1\n", "line 5: more entries"},
        {GENERAL "2 2 1\n0 1 1\n", "line 3: row index 0"},
        {GENERAL "2 2 1\n1 3 1\n", "line 3: column index 3 is beyond"},
        {GENERAL "2 2 1\n1 1.5 1\n", "line 3: expected a column index"},
        {GENERAL "2 2 1\n1 1\n", "line 3: the value is missing"},
        {GENERAL "2 2 1\n1 1 nan\n", "line 3: expected one finite"},
        {GENERAL "2 2 1\n1 1 1e999\n", "line 3: expected one finite"},
        {GENERAL "2 2 1\n1 1 1,5\n", "but found '1,5'"},
        {GENERAL "2 2 1\n1 1 1 2\n", "but found '1 2'"},
        {GENERAL "2 2 2\n2 1 1e308\n2 1 1e308\n", "(2, 1) overflows"},
        {SYMMETRIC "2 2 2\n2 1 1\n1 2 1\n", "line 4: entries on both sides"},
        {BANNER "coordinate integer general\n1 1 1\n1 1 .5\n", "says integer"},
        {BANNER "coordinate pattern general\n1 1 1\n1 1 2\n", "says pattern"},
        {BANNER "coordinate real skew-symmetric\n1 1 1\n1 1 2\n", "diagonal"}};
    for (int k = 0; k < CORDES_LENGTH(bad); k++)
        refuse(span(bad[k][0]), bad[k][1]);
}

/* A symmetric band matrix of random bits, with rows 0, 100, ... empty. */
static cordes_sparse *random_band(int64_t n)
{
    enum { HALF = 4 };
    cordes_sparse *A;
    require(ctx, cordes_sparse_create(ctx, n, n, n * (2 * HALF + 1), &A));
    for (int64_t i = 0, p = 0; i < n; A->start[++i] = p)
        for (int64_t j = CORDES_MAX(i - HALF, 0); j < n && j <= i + HALF; j++)
            if (i % 100 && j % 100) {
                A->col[p] = j;
                A->val[p++] = j < i   ? cordes_sparse_entry(A, j, i)
                              : i % 2 ? random_double()
                                      : -(double)(i % 7);
            }
    return A;
}

static bool reads_back(const cordes_buffer *bytes, const cordes_sparse *A,
                       bool pattern)
{
    cordes_sparse *B;
    require(ctx, cordes_mtx_parse_matrix(ctx, "m", cordes_span_of(bytes), &B));
    bool same = B->nrow == A->nrow && B->ncol == A->ncol &&
                !memcmp(A->start, B->start, 8 * (size_t)(A->nrow + 1));
    for (int64_t p = 0; same && p < A->start[A->nrow]; p++)
        same = A->col[p] == B->col[p] &&
               same_bits(B->val[p], pattern ? 1 : A->val[p]);
    cordes_sparse_free(B);
    return same;
}

static void use_threads(int count)
{
#ifdef _OPENMP
    omp_set_num_threads(count);
#else
    (void)count;
#endif
}

static void test_round_trip(const cordes_sparse *A, int flags)
{
    const uint64_t stamp = random_word();
    cordes_buffer one = {0}, three = {0};
    use_threads(1);
    require(ctx, cordes_mtx_format_matrix(ctx, A, flags, stamp, &one));
    use_threads(3);
    require(ctx, cordes_mtx_format_matrix(ctx, A, flags, stamp, &three));
    check(one.size == three.size &&
              !memcmp(one.data, three.data, (size_t)one.size),
          "flags %d: the same bytes from 1 and 3 threads%s", flags,
          cordes_thread_count() > 1 ? "" : " # SKIP no OpenMP");
    check(reads_back(&one, A, flags & CORDES_MTX_PATTERN),
          "flags %d: bit for bit", flags);

    cordes_mtx_header h;
    const cordes_span start = {one.data, 20000};
    require(ctx, cordes_mtx_peek(ctx, "m", start, &h));
    check(h.nrow == A->nrow && h.stamp == stamp &&
              h.flags == (flags & ~CORDES_MTX_GZIP),
          "flags %d: the header, from the first bytes alone", flags);
    if (flags == CORDES_MTX_GZIP) {
        refuse((cordes_span){one.data, one.size - 1}, "gzip data is truncated");
        refuse((cordes_span){one.data, cordes_gzip_block_size(start)},
               "after 0 of");
        one.data[one.size - 6] ^= 1;
        refuse(cordes_span_of(&one), "damaged gzip data");
    }
    cordes_buffer_clear(&one);
    cordes_buffer_clear(&three);
}

/* Faults that no one piece of a long file shows are still named by line. */
static void test_long_file(int promised, const char *last, const char *words)
{
    cordes_buffer text = {0}, packed = {0};
    cordes_buffer_printf(ctx, &text, "%s%%%9000s\n2 2 %d\n2 1 1\n", SYMMETRIC,
                         "a long comment", promised);
    for (int k = 0; k < 200000; k++)
        cordes_buffer_append(ctx, &text, "1 1 1\n", 6);
    cordes_buffer_printf(ctx, &text, "%s\n", last);
    require(ctx, cordes_gzip_deflate(ctx, cordes_span_of(&text), &packed));
    refuse(cordes_span_of(&text), words);
    refuse(cordes_span_of(&packed), words);
    cordes_buffer_clear(&text);
    cordes_buffer_clear(&packed);
}

static void test_writing(cordes_sparse *A)
{
    int64_t start[] = {0, 2, 4}, col[] = {0, 1, 0, 1}, n;
    double val[] = {2, -0.1, -0.1, 1e-9}, *x;
    const cordes_sparse small = {2, 2, start, col, val};
    cordes_buffer bytes = {0};
    require(ctx, cordes_mtx_format_matrix(ctx, &small, CORDES_MTX_SYMMETRIC,
                                          0xab, &bytes));
    check(!strcmp(bytes.data, SYMMETRIC "% cordes-stamp 00000000000000ab\n"
                                        "2 2 3\n1 1 2\n2 1 -0.1\n2 2 1e-9\n"),
          "the text of a small matrix");

    bytes.size = 0;
    require(ctx, cordes_mtx_format_vector(ctx, 30000, A->val, CORDES_MTX_GZIP,
                                          0, &bytes));
    require(ctx,
            cordes_mtx_parse_vector(ctx, "v", cordes_span_of(&bytes), &n, &x));
    bool same = n == 30000;
    for (int64_t k = 0; same && k < n; k++)
        same = same_bits(x[k], A->val[k]);
    check(same, "a vector, bit for bit");
    free(x);

    A->val[50000] = NAN;
    check_fails(ctx, cordes_mtx_format_matrix(ctx, A, 0, 0, &bytes),
                "not finite");
    cordes_buffer_clear(&bytes);
}

int main(void)
{
    test_dialects();
    test_vectors();
    test_refusals();
    cordes_sparse *A = random_band(20000);
    test_round_trip(A, 0);
    test_round_trip(A, CORDES_MTX_GZIP);
    test_round_trip(A, CORDES_MTX_GZIP | CORDES_MTX_SYMMETRIC);
    test_round_trip(A, CORDES_MTX_GZIP | CORDES_MTX_PATTERN);
    test_long_file(200002, "1 2 1", "line 200005: entries on both sides");
    test_long_file(200002, "2 2 x", "line 200005: expected one finite");
    test_long_file(200001, "2 2 1", "line 200005: more entries");
    test_writing(A);
    cordes_sparse_free(A);
    return check_done();
}
