/* Reading Linux's files on a process and its control groups. */
#include "base/system_files.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

char *cordes_file_head(const char *path, char text[CORDES_PAGE])
{
    const int fd = open(path, O_RDONLY | O_CLOEXEC);
    const ssize_t size = fd < 0 ? 0 : read(fd, text, CORDES_PAGE - 1);
    if (fd >= 0)
        close(fd);
    text[CORDES_MAX(size, 0)] = '\0';
    return text;
}

/* Where one version of control groups keeps a limit. */
typedef struct {
    const char *key;       /* that marks its hierarchy in /proc/self/cgroup */
    const char *directory; /* of the hierarchy, in /sys/fs/cgroup */
    const char *file;
    /* The limit is the file's first number over its second, if it has one, or
     * else over the number in this file, unless that is NULL. */
    const char *period_file;
} limit_files;

static double limit_of(const char *root, const limit_files *where,
                       const char *group)
{
    double value[2] = {0, 1};
    for (int k = 0; k < (where->period_file ? 2 : 1); k++) {
        char path[CORDES_PAGE], text[CORDES_PAGE], *end;
        snprintf(path, sizeof path, "%s/sys/fs/cgroup%s%s/%s", root,
                 where->directory, group, k ? where->period_file : where->file);
        value[k] = (double)strtoll(cordes_file_head(path, text), &end, 10);
        if (*end == ' ')
            value[1] = (double)strtoll(end, NULL, 10);
    }
    return value[0] > 0 && value[1] > 0 ? value[0] / value[1] : HUGE_VAL;
}

static double least_limit(const char *root, int count, const limit_files *where)
{
    double least = HUGE_VAL;
    for (; count-- > 0; where++) {
        char path[CORDES_PAGE], groups[CORDES_PAGE];
        snprintf(path, sizeof path, "%s/proc/self/cgroup", root);
        char *group = strstr(cordes_file_head(path, groups), where->key);
        if (!group)
            continue;
        group += strlen(where->key);
        for (char *end = group + strcspn(group, "\n"); end;
             end = strrchr(group, '/')) {
            *end = '\0';
            least = fmin(least, limit_of(root, where, group));
        }
    }
    return least;
}

double cordes_group_memory_limit(const char *root)
{
    static const limit_files where[] = {
        {"0::", "", "memory.max", NULL},
        {":memory:", "/memory", "memory.limit_in_bytes", NULL}};
    return least_limit(root, CORDES_LENGTH(where), where);
}

double cordes_group_cpu_limit(const char *root)
{
    static const limit_files where[] = {
        {"0::", "", "cpu.max", NULL},
        {":cpu:", "/cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us"},
        {":cpu,cpuacct:", "/cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us"},
        {":cpuacct,cpu:", "/cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us"}};
    return least_limit(root, CORDES_LENGTH(where), where);
}
