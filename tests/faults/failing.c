/* Preloaded into a program with one thread, this fails each of its allocations
 * in turn.  At each one the process forks.  The child gets NULL and runs to its
 * end, and then the parent goes on as if nothing had happened.
 *
 * The program is to write into the directory `out`.  The file `verdicts` gets a
 * line for each child:
 *
 *     N refused    status 1, and nothing written
 *     N survived   status 0; what it wrote is moved to `survived-N`
 *     N short      status 3; its best answer so far is moved to `short-N`
 *     N leaked, N littered, N crashed
 *
 * With FAILING_ONCE set, only the first allocation from each chain of callers
 * fails, which takes much less time. */
#include <dlfcn.h>
#include <errno.h>
#include <execinfo.h>
#include <fcntl.h>
#include <link.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { RANGES = 64, BLOCKS = 1 << 16, FILES = 8, PATH = 4096 };
enum { LEAKED = 77, PATIENCE = 60 };

static struct {
    size_t start, size;
} range[RANGES];            /* the code whose allocations count */
static void *block[BLOCKS]; /* those of them that are not yet freed */
static int nrange, nblock, count;
static bool child, once;

/* The program, and the libraries that can fail cleanly.  OpenMP's run time,
 * BLAS and METIS cannot. */
static int note_object(struct dl_phdr_info *info, size_t size, void *data)
{
    static const char *const name[] = {
        "/libcordes.",  "/libgsl.",     "/libsuitesparseconfig.",
        "/libcholmod.", "/libumfpack.", "/libz.",
        "/libdeflate."};
    bool counts = !*info->dlpi_name;
    (void)size;
    (void)data;
    for (size_t k = 0; k < sizeof name / sizeof *name; k++)
        counts = counts || strstr(info->dlpi_name, name[k]);
    for (int k = 0; counts && k < info->dlpi_phnum && nrange < RANGES; k++)
        if (info->dlpi_phdr[k].p_flags & PF_X) {
            range[nrange].start = info->dlpi_addr + info->dlpi_phdr[k].p_vaddr;
            range[nrange++].size = info->dlpi_phdr[k].p_memsz;
        }
    return 0;
}

static void finish(int status, void *data)
{
    (void)data;
    _exit(nblock > 0 ? LEAKED : status);
}

__attribute__((constructor)) static void start(void)
{
    const char *value = getenv("FAILING_ONCE");
    once = value && *value;
    on_exit(finish, NULL);
    dl_iterate_phdr(note_object, NULL);
}

/* Whether this chain of callers has been met before. */
static bool is_repeat(void)
{
    static size_t seen[BLOCKS];
    static int nseen;
    void *frame[32];
    size_t hash = 0;
    for (int k = backtrace(frame, 32); k > 0; k--)
        hash = hash * 1000003 + (size_t)frame[k - 1];
    for (int k = 0; k < nseen; k++)
        if (seen[k] == hash)
            return true;
    if (nseen < BLOCKS)
        seen[nseen++] = hash;
    return false;
}

static bool counts(const void *caller)
{
    for (int k = 0; k < nrange; k++)
        if ((size_t)caller - range[k].start < range[k].size)
            return true;
    return false;
}

static const char *verdict(int status)
{
    char name[32];
    const int code = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    snprintf(name, sizeof name, "%s-%d", code == 3 ? "short" : "survived",
             count);
    const bool littered = rmdir("out") && !rename("out", name);
    mkdir("out", 0777);
    if (code == 1)
        return littered ? "littered" : "refused";
    if (code == 3)
        return "short";
    return code == 0 ? "survived" : code == LEAKED ? "leaked" : "crashed";
}

/* The descriptor of an output that is half written, and its path; or -1. */
static int find_staged(char path[PATH])
{
    for (int fd = 3; fd < FILES; fd++) {
        char link[32];
        snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
        const ssize_t size = readlink(link, path, PATH - 1);
        path[size < 0 ? 0 : size] = '\0';
        if (strstr(path, "/out/.cordes-") && !strstr(path, "(deleted)"))
            return fd;
    }
    return -1;
}

/* Go on with a copy of it, and keep the parent's as `held`. */
static void copy_staged(int fd, const char *path)
{
    char bytes[4096];
    rename(path, "held");
    const int from = open("held", O_RDONLY);
    const int to = open(path, O_WRONLY | O_CREAT, 0666);
    for (ssize_t size; (size = read(from, bytes, sizeof bytes)) > 0;)
        if (write(to, bytes, (size_t)size) != size)
            abort();
    dup2(to, fd);
    close(to);
    close(from);
}

/* True in the child.  It shares the parent's places in the files being read. */
static bool fails(const void *caller)
{
    if (child || !counts(caller) || (once && is_repeat()))
        return false;
    off_t place[FILES];
    for (int fd = 3; fd < FILES; fd++)
        place[fd] = lseek(fd, 0, SEEK_CUR);
    count++;
    char path[PATH];
    const int staged = find_staged(path);
    const pid_t pid = fork();
    if (pid == 0) {
        if (staged >= 0)
            copy_staged(staged, path);
        alarm(PATIENCE);
        on_exit(finish,
                NULL); /* ahead of the libraries, which are slow to end */
        errno = ENOMEM;
        return child = true;
    }
    int status;
    if (pid < 0 || waitpid(pid, &status, 0) < 0)
        abort();
    for (int fd = 3; fd < FILES; fd++)
        lseek(fd, place[fd], SEEK_SET);
    char line[64];
    const int size =
        snprintf(line, sizeof line, "%d %s\n", count, verdict(status));
    const int log = open("verdicts", O_WRONLY | O_APPEND | O_CREAT, 0666);
    if (write(log, line, (size_t)size) != size)
        abort();
    close(log);
    if (staged >= 0)
        rename("held", path);
    return false;
}

static void *remember(const void *caller, void *address)
{
    if (nblock == BLOCKS)
        abort();
    if (address && counts(caller))
        block[nblock++] = address;
    return address;
}

static void forget(const void *address)
{
    for (int k = nblock - 1; k >= 0; k--)
        if (block[k] == address) {
            block[k] = block[--nblock];
            return;
        }
}

/* Declare `next`, the function that this one hides, and `caller`. */
#define INTERPOSE(function)                           \
    static __typeof__(function) *next;                \
    const void *caller = __builtin_return_address(0); \
    if (!next)                                        \
    *(void **)&next = dlsym(RTLD_NEXT, #function)

void *malloc(size_t size)
{
    INTERPOSE(malloc);
    return fails(caller) ? NULL : remember(caller, next(size));
}

void *calloc(size_t nmemb, size_t size)
{
    INTERPOSE(calloc);
    return fails(caller) ? NULL : remember(caller, next(nmemb, size));
}

int posix_memalign(void **memptr, size_t alignment, size_t size)
{
    INTERPOSE(posix_memalign);
    const int error = fails(caller) ? ENOMEM : next(memptr, alignment, size);
    remember(caller, error ? NULL : *memptr);
    return error;
}

void *realloc(void *ptr, size_t size)
{
    INTERPOSE(realloc);
    if (fails(caller))
        return NULL;
    forget(ptr);
    return remember(caller, next(ptr, size));
}

/* After a failed look-up, as a sanitizer makes, dlsym itself calls free. */
void free(void *ptr)
{
    static void (*next)(void *);
    static bool looking;
    if (!next && !looking) {
        looking = true;
        *(void **)&next = dlsym(RTLD_NEXT, "free");
    }
    forget(ptr);
    if (next)
        next(ptr);
}
