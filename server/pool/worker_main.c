#include "pool/worker_main.h"

#include "base/blas.h"
#include "pool/channel.h"
#include "pool/process.h"

#include <errno.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#ifndef __has_feature
#define __has_feature(feature) 0
#endif

static void cap_memory(rlim_t bytes) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) || __has_feature(address_sanitizer) ||     \
    __has_feature(thread_sanitizer)
    (void)bytes; /* a sanitizer reserves terabytes */
#else
    struct rlimit limit;
    if (bytes)
        bytes += blas_reserve_workspace();
    if (bytes && getrlimit(RLIMIT_AS, &limit) == 0 && bytes < limit.rlim_cur)
        setrlimit(RLIMIT_AS, &(struct rlimit){bytes, bytes});
#endif
}

/* When the machine runs out of memory, losing a worker costs one request, and losing the daemon all. */
static void be_killed_first(void) {
    FILE *file = fopen("/proc/self/oom_score_adj", "w");
    if (file) {
        fputs("1000", file);
        fclose(file);
    }
}

static void settle_in(const char *memory_cap) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    prctl(PR_SET_NAME, "elasticad");
    signal(SIGINT, SIG_IGN); /* Ctrl-C goes to the whole group, and the daemon decides what it means */
    cap_memory(strtoull(memory_cap, NULL, 10));
    be_killed_first();
    /* Keeps what one fit frees for the next, in place of a trip to the kernel each time. */
    mallopt(M_TRIM_THRESHOLD, 16 << 20);
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
}

/* Tells the daemon that this worker is free, and waits for a chunk. False once the daemon has gone. */
static bool await_chunk(void) {
    char bell = 0;
    ssize_t got = write(WORKER_BELL_FD, &bell, 1);
    if (got != 1)
        return false;
    do
        got = read(WORKER_BELL_FD, &bell, 1);
    while (got < 0 && errno == EINTR);
    return got == 1;
}

void worker_main_if_asked(int argc, char **argv, worker_handler *handle) {
    if (argc != 4 || strcmp(argv[1], WORKER_FLAG) != 0)
        return;
    worker_channel shared;
    share_journal journal;
    core_account cores;
    if (!channel_attach(&shared, WORKER_CHANNEL_FD) || !journal_attach(&journal, WORKER_JOURNAL_FD) ||
        !cores_attach(&cores, WORKER_CORES_FD, strtoull(argv[3], NULL, 10)))
        return;
    settle_in(argv[2]);
    const sharing_config sharing = {.cores = &cores, .journal = &journal};
    bool ok = true;
    while (ok && await_chunk())
        ok = channel_serve(&shared, handle, &sharing);
    exit(ok ? EXIT_SUCCESS : EXIT_FAILURE);
}
