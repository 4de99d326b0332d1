/* The limits of control groups, from copies of the files that Linux shows. */
#include "../check.h"

#include "base/system_files.h"

#include <sys/stat.h>
#include <unistd.h>

static char root[] = "groups.XXXXXX";

/* Write a file under the root, making its directories; or, if text is NULL,
 * remove it and those that are then empty. */
static void put(const char *name, const char *text)
{
    char path[256];
    snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *end = path; text && (end = strchr(end, '/')); *end++ = '/') {
        *end = '\0';
        mkdir(path, 0700);
    }
    FILE *file = text ? fopen(path, "w") : NULL;
    if (file) {
        fputs(text, file);
        fclose(file);
    }
    while (!text && remove(path) == 0 && strchr(path, '/'))
        *strrchr(path, '/') = '\0';
}

int main(void)
{
    static const char *const file[][2] = {
        {"proc/self/cgroup", ""},
        {"sys/fs/cgroup/a/b/cpu.max", "max 100000\n"},
        {"sys/fs/cgroup/a/cpu.max", "250000 100000\n"},
        {"sys/fs/cgroup/a/b/memory.max", "1000000\n"},
        {"sys/fs/cgroup/a/b/memory.stat",
         "active_anon 5\nanon 300000\nfile 9\n"},
        {"sys/fs/cgroup/a/memory.max", "max\n"},
        {"sys/fs/cgroup/memory/memory.limit_in_bytes", "8000\n"},
        {"sys/fs/cgroup/memory/memory.stat", "rss 1\ntotal_rss 3000\n"},
        {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "25000\n"},
        {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "50000\n"},
        {"sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "-1\n"},
        {"sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "50000\n"}};
    if (!mkdtemp(root))
        return 1;
    check(isinf(cordes_group_cpu_limit(root)),
          "with no files there is no limit");
    for (int k = 0; k < CORDES_LENGTH(file); k++)
        put(file[k][0], file[k][1]);
    put(file[0][0], "0::/a/b\n");
    check_near(cordes_group_cpu_limit(root), 2.5, 0, "a parent's quota");
    check_near(cordes_group_memory_left(root), 7e5, 0,
               "the memory that the group's processes have left");
    put(file[0][0], "5:memory:/\n3:cpu,cpuacct:/job\n0::/\n");
    check_near(cordes_group_cpu_limit(root), 0.5, 0, "a quota in version 1");
    check_near(cordes_group_memory_left(root), 5000, 0, "memory in version 1");
    put(file[0][0], "3:cpu:/docker/0123\n");
    check_near(cordes_group_cpu_limit(root), 0.5, 0,
               "a container, which sees its own group as the root");
    for (int k = 0; k < CORDES_LENGTH(file); k++)
        put(file[k][0], NULL);
    return check_done();
}
