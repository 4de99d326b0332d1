/* The library leaves a program's signal handlers and its random numbers alone,
 * also while METIS orders and partitions a matrix. */
#include "public.h"

#include <signal.h>
#include <sys/time.h>

enum { SIDE = 24, N = SIDE * SIDE * SIDE };

static volatile sig_atomic_t sent, received;

static void receive(int number)
{
    (void)number;
    received++;
}

static void send(int number)
{
    (void)number;
    sent++;
    raise(SIGTERM);
}

static void set_timer(int microseconds)
{
    const struct timeval period = {0, microseconds};
    setitimer(ITIMER_REAL, &(struct itimerval){period, period}, NULL);
}

/* The Laplacian on a cube, whose factor is large enough for nested dissection.
 */
static void solve(cordes_context *ctx, const char *key, const char *setting)
{
    static int64_t start[N + 1], column[7 * N];
    static double value[7 * N], x[N];
    static const int stride[3] = {1, SIDE, SIDE * SIDE};
    cordes_schwarz *schwarz;
    for (int64_t i = 0, used = 0; i < N; start[++i] = used) {
        column[used] = i;
        value[used++] = 6;
        for (int k = 0; k < 6; k++)
            if (i / stride[k / 2] % SIDE != (k % 2 ? SIDE - 1 : 0)) {
                column[used] = i + (k % 2 ? stride[k / 2] : -stride[k / 2]);
                value[used++] = -1;
            }
        x[i] = 1;
    }
    require(ctx, cordes_schwarz_new(ctx, N, start, column, value, &schwarz));
    require(ctx, cordes_schwarz_set(ctx, schwarz, key, setting));
    require(ctx, cordes_schwarz_solve(ctx, schwarz, x, x));
    cordes_schwarz_free(schwarz);
}

static void test(cordes_context *ctx, const char *key, const char *setting)
{
    struct sigaction action = {.sa_handler = receive, .sa_flags = SA_RESTART};
    sigaction(SIGTERM, &action, NULL);
    action.sa_handler = send;
    sigaction(SIGALRM, &action, NULL);
    srandom(7);
    const long first = random();
    srandom(7);
    sent = received = 0;
    set_timer(2000);
    solve(ctx, key, setting);
    set_timer(0);
    check(sent > 0 && received == sent, "%s %s: %d of %d signals arrive", key,
          setting, (int)received, (int)sent);
    sigaction(SIGTERM, NULL, &action);
    check(action.sa_handler == receive && action.sa_flags & SA_RESTART,
          "the handler stays, with its flags");
    check(random() == first, "and so does the seed");
}

int main(void)
{
    cordes_context *ctx = cordes_context_new();
    test(ctx, "method", "direct");
    test(ctx, "subdomains", "8");
    cordes_context_free(ctx);
    return check_done();
}
