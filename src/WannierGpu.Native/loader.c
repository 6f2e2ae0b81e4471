/* libwanniergpu.so: loads the build for this processor, and jumps to its functions. WANNIERGPU_ISA can name a build. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/sendfile.h>
#include <unistd.h>

#define EXPORTS(X) X(wanniergpu_new) X(wanniergpu_free) X(wanniergpu_set) X(wanniergpu_get) X(wanniergpu_run) X(wanniergpu_cancel) \
    X(wanniergpu_error) X(wanniergpu_main) X(wannier_setup_) X(wannier_run_)
#define JUMP(name) __attribute__((used)) static void *name##_target; \
    __asm__(".pushsection .text; .globl " #name "; .type " #name ", @function; " #name ": jmp *" #name "_target(%rip); .popsection");
#define FIND(name) name##_target = dlsym(library, #name);

EXPORTS(JUMP)

static char text[4200];

__attribute__((constructor)) static void load(void)
{
    /* The runtime would reserve more addresses than ulimit -v allows. Half are left for batches, stacks and the caller. */
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        snprintf(text, sizeof text, "%lx", (unsigned long)limit.rlim_cur / 2 >> 26 << 26);
        setenv("DOTNET_GCHeapHardLimit", text, 0);
        setenv("DOTNET_GCRegionRange", text, 0);
    }

    __builtin_cpu_init();
    const char *named = getenv("WANNIERGPU_ISA");
    int level = named && *named ? named[strlen(named) - 1] - '0'
        : __builtin_cpu_supports("x86-64-v4") ? 4 : __builtin_cpu_supports("x86-64-v3") ? 3 : 2;
    Dl_info self;
    void *library = NULL;
    char *path = dladdr((void *)load, &self) ? realpath(self.dli_fname, NULL) : NULL;
    for (; path && !library && level >= 2; level--) {
        snprintf(text, sizeof text, "%.*s/wanniergpu/x86-64-v%d.so", (int)(strrchr(path, '/') - path), path, level);
        library = dlopen(text, RTLD_NOW);
    }
    free(path);
    if (!library) {
        fprintf(stderr, "WannierGpu has no build for this processor beside libwanniergpu.so: %s\n", dlerror());
        exit(1);
    }
    EXPORTS(FIND)
}

/* The runtime's threads do not survive a fork. A copy of the file is another library, with a runtime of its own. */
int wanniergpu_after_fork(void)
{
    char name[32];
    int file = open(text, O_RDONLY | O_CLOEXEC), copy = memfd_create("wanniergpu", MFD_CLOEXEC);
    while (sendfile(copy, file, NULL, 1 << 30) > 0) {}
    close(file);
    snprintf(name, sizeof name, "/proc/self/fd/%d", copy);
    void *library = dlopen(name, RTLD_NOW);
    if (library) { EXPORTS(FIND) }
    return !library;
}
