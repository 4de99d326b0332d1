/* Reading Linux's files on a process and its control groups.  On other systems
 * they are missing, which is no error. */
#ifndef CORDES_BASE_SYSTEM_FILES_H
#define CORDES_BASE_SYSTEM_FILES_H

#include "base/base.h"

enum { CORDES_PAGE = 4096 };

/* The start of a file, or "" if it cannot be read. */
char *cordes_file_head(const char *path, char text[CORDES_PAGE]);

/* The least, over the process's control group and those above it, of the bytes
 * that all its processes leave free and of its processors; HUGE_VAL if there is
 * no limit.  `root` comes before /proc and /sys, and is "" but in tests. */
double cordes_group_memory_left(const char *root);
double cordes_group_cpu_limit(const char *root);

#endif
