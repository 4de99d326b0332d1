/* The library's release. */
#include "config.h"
#include "cordes.h"

const char *cordes_version(void)
{
    return PACKAGE_VERSION;
}
