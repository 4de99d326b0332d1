/* Reading Linux's files on a process and its control groups.  On other systems
 * they are missing, which is no error. */
#ifndef CORDES_BASE_SYSTEM_FILES_H
#define CORDES_BASE_SYSTEM_FILES_H

#include "base/base.h"

enum { CORDES_PAGE = 4096 };

/* The start of a file, or "" if it cannot be read. */
char *cordes_file_head(const char *path, char text[CORDES_PAGE]);

/* The least limits on the process's control group and on those above it, in
 * bytes and in processors; HUGE_VAL if there is none.  `root` comes before
 * /proc and /sys, and is "" but in tests. */
double cordes_group_memory_limit(const char *root);
double cordes_group_cpu_limit(const char *root);

#endif
