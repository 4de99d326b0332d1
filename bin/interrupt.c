/* Requests to wind up. */
#include "interrupt.h"

#include "process.h"

#include <limits.h>
#include <time.h>

/* 0; or the first signal, and the second in which it came. */
static volatile sig_atomic_t caught, caught_at;

/* Two that come together, as from timeout(1), count as one. */
static void on_interrupt(int number)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    const sig_atomic_t second = (sig_atomic_t)(now.tv_sec % INT_MAX);
    if (!caught) {
        caught_at = second;
        caught = number;
    } else if (second - caught_at > 1) {
        process_die(number);
    }
}

const volatile sig_atomic_t *interrupt_catch(int number)
{
    struct sigaction old;
    struct sigaction action = {.sa_handler = on_interrupt,
                               .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    if (!sigaction(number, NULL, &old) && old.sa_handler != SIG_IGN)
        sigaction(number, &action, NULL);
    return &caught;
}

void interrupt_obey(void)
{
    if (caught)
        process_die(caught);
}
