/* Signals that a program takes as a request to wind up.  The first sets a flag,
 * and a later one kills. */
#ifndef CORDES_INTERRUPT_H
#define CORDES_INTERRUPT_H

#include <signal.h>

/* Catch a signal, unless it is ignored.  Returns the flag. */
const volatile sig_atomic_t *interrupt_catch(int number);

/* Die of the signal that was caught, if one was. */
void interrupt_obey(void);

#endif
