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
    /* NULL, or what starts the line of memory.stat with the part that is used
     * and cannot be reclaimed. */
    const char *usage;
} limit_files;

static char *group_file(const char *root, const limit_files *where,
                        const char *group, const char *name,
                        char text[CORDES_PAGE])
{
    char path[CORDES_PAGE];
    snprintf(path, sizeof path, "%s/sys/fs/cgroup%s%s/%s", root,
             where->directory, group, name);
    return cordes_file_head(path, text);
}

static double usage_in(const char *text, const char *key)
{
    for (const char *at = text; (at = strstr(at, key)); at++)
        if (at == text || at[-1] == '\n')
            return (double)strtoll(at + strlen(key), NULL, 10);
    return 0;
}

/* What is left of one group's limit. */
static double limit_of(const char *root, const limit_files *where,
                       const char *group)
{
    char text[CORDES_PAGE], *end;
    double value[2] = {0, 1};
    for (int k = 0; k < (where->period_file ? 2 : 1); k++) {
        group_file(root, where, group, k ? where->period_file : where->file,
                   text);
        value[k] = (double)strtoll(text, &end, 10);
        if (*end == ' ')
            value[1] = (double)strtoll(end, NULL, 10);
    }
    if (value[0] <= 0 || value[1] <= 0)
        return HUGE_VAL;
    if (where->usage)
        value[0] -= usage_in(
            group_file(root, where, group, "memory.stat", text), where->usage);
    return fmax(value[0], 0) / value[1];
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

double cordes_group_memory_left(const char *root)
{
    static const limit_files where[] = {
        {"0::", "", "memory.max", NULL, "anon "},
        {":memory:", "/memory", "memory.limit_in_bytes", NULL, "total_rss "}};
    return least_limit(root, CORDES_LENGTH(where), where);
}

double cordes_group_cpu_limit(const char *root)
{
    static const limit_files where[] = {
        {"0::", "", "cpu.max", NULL, NULL},
        {":cpu:", "/cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us", NULL},
        {":cpu,cpuacct:", "/cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us",
         NULL},
        {":cpuacct,cpu:", "/cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us",
         NULL}};
    return least_limit(root, CORDES_LENGTH(where), where);
}
