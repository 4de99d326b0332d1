/* The guard around METIS. */
#include "base/metis_guard.h"

#include "base/available_memory.h"
#include "base/threads.h"

bool cordes_metis_guard(int64_t n, int64_t neighbours, void (*call)(void *data),
                        void *data)
{
    /* CHOLMOD's authors found this bound on METIS's needs by experiment. */
    const double bytes = 4 * (10 * (double)neighbours + 50 * (double)n + 4096);
    if (cordes_memory_check(&(cordes_context){0}, bytes, "METIS"))
        return false;
    CORDES_OMP(critical(cordes_metis))
    {
        /* In glibc, rand() is random().  This is the size of its default state.
         */
        int32_t state[32];
        char *callers = initstate(1, (char *)state, sizeof state);
        call(data);
        setstate(callers);
    }
    return true;
}
