/* Suggestions for misspelt names. */
#include "expr/lexer.h"

#include <stdio.h>
#include <strings.h>

/* The edit distance: 1 for a change of case, and 2 for any other change, an
 * insertion, a deletion, or a swap of neighbours. */
static int distance(const char *a, int m, const char *b, int n)
{
    int d[CORDES_NAME_BYTES + 1][CORDES_NAME_BYTES + 1] = {{0}};
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            int best = 2 * (i + j);
            if (i && j) {
                const int change = a[i - 1] ^ b[j - 1];
                best = d[i - 1][j - 1] + (change == ' ' ? 1 : change ? 2 : 0);
                best = CORDES_MIN(best, 2 + d[i - 1][j]);
                best = CORDES_MIN(best, 2 + d[i][j - 1]);
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = CORDES_MIN(best, 2 + d[i - 2][j - 2]);
            d[i][j] = best;
        }
    return d[m][n];
}

/* Whether a name that is one edit from b is surely a slip for it, and no
 * quantity of its own, as rho2 or rhox is beside rho. */
static bool is_slip(const char *a, int m, const char *b, int n)
{
    int first = 0;
    while (first < m && first < n && a[first] == b[first])
        first++;
    const char *longer = m > n ? a : b;
    if (CORDES_MAX(m, n) < 4 || (longer[first] >= '0' && longer[first] <= '9'))
        return false;
    return m == n ? first > 0 && first < n - 1 &&
                        !(a[first] >= '0' && a[first] <= '9')
                  : m < n || (first > 0 && (first < n || a[n] == a[n - 1]));
}

static bool is_swap(const char *a, const char *b, int n)
{
    int differ = 0;
    for (int i = 0; i < n; i++)
        differ += a[i] != b[i];
    return differ == 2;
}

void cordes_nearest_offer(cordes_nearest *nearest, const char *name, int length)
{
    const int longer = CORDES_MAX(length, nearest->length);
    if (longer > CORDES_NAME_BYTES)
        return;
    const int d = distance(nearest->unknown, nearest->length, name, length);
    const char *unknown = nearest->unknown;
    const int m = nearest->length;
    const bool recased = m == length &&
                         !strncasecmp(unknown, name, (size_t)m) &&
                         !(m == 1 && (*name | ' ') == 't');
    if (nearest->rule != CORDES_ANY_SLIP && !recased &&
        !(d == 2 && ((m == length && m > 2 && is_swap(unknown, name, m)) ||
                     (nearest->rule == CORDES_SURE_SLIP &&
                      is_slip(unknown, m, name, length)))))
        return;
    if ((d > longer + 1 && !recased) ||
        (nearest->hint[0] && d >= nearest->distance))
        return;
    nearest->distance = d;
    snprintf(nearest->hint, sizeof nearest->hint, "; did you mean '%.*s'?",
             length, name);
}
