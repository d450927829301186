#include "pool/process.h"

#include "base/clock.h"
#include "pool/worker_main.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* Ours, less the database's secrets, and with linear algebra on one thread. The strings are borrowed. */
static char **worker_environment(void) {
    size_t count = 0, kept = 0;
    while (environ[count])
        count++;
    char **variables = calloc(count + 3, sizeof *variables);
    if (!variables)
        return NULL;
    variables[kept++] = "OMP_NUM_THREADS=1";
    variables[kept++] = "OPENBLAS_NUM_THREADS=1";
    for (size_t i = 0; i < count; i++)
        if (strstr(environ[i], "ELASTICA_DATABASE=") != environ[i] && strncmp(environ[i], "PG", 2) != 0)
            variables[kept++] = environ[i];
    return variables;
}

/* The link still leads to this very program after an upgrade has replaced its file. */
static const char *own_program(void) {
    const char *link = "/proc/self/exe";
    return access(link, X_OK) == 0 ? link : (const char *)getauxval(AT_EXECFN); // NOLINT(*-no-int-to-ptr)
}

/* Both descriptors must be above those that they become. Returns an errno value. */
static int spawn(pid_t *pid, int bell_fd, int channel_fd, size_t memory_cap) {
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, STDERR_FILENO, STDOUT_FILENO); /* MUMPS prints when it fails */
    posix_spawn_file_actions_adddup2(&files, bell_fd, WORKER_BELL_FD);
    posix_spawn_file_actions_adddup2(&files, channel_fd, WORKER_CHANNEL_FD);
    posix_spawn_file_actions_addclosefrom_np(&files, WORKER_CHANNEL_FD + 1);

    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);

    char cap[24];
    snprintf(cap, sizeof cap, "%zu", memory_cap);
    char *arguments[] = {program_invocation_name, WORKER_FLAG, cap, NULL};
    char **variables = worker_environment();
    int error =
        variables ? posix_spawn(pid, own_program(), &files, &attributes, arguments, variables) : ENOMEM;

    free(variables);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return error;
}

pid_t process_start(int channel_fd, size_t memory_cap, int *bell_fd) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return -1;
    int high_bell = fcntl(ends[1], F_DUPFD_CLOEXEC, WORKER_CHANNEL_FD + 1);
    int high_channel = fcntl(channel_fd, F_DUPFD_CLOEXEC, WORKER_CHANNEL_FD + 1);
    pid_t pid = -1;
    int error = high_bell < 0 || high_channel < 0 ? EMFILE : spawn(&pid, high_bell, high_channel, memory_cap);
    close(high_bell);
    close(high_channel);
    close(ends[1]);
    if (error)
        close(ends[0]);
    *bell_fd = error ? -1 : ends[0];
    errno = error;
    return error ? -1 : pid;
}

bool process_is_stopped(pid_t pid) {
    siginfo_t change = {0};
    return waitid(P_PID, (id_t)pid, &change, WSTOPPED | WNOHANG | WNOWAIT) == 0 && change.si_pid == pid;
}

int process_end(pid_t pid, double patience_ms) {
    int status = 0;
    for (double until = now_ms() + patience_ms; now_ms() < until && !process_is_stopped(pid); usleep(500))
        if (waitpid(pid, &status, WNOHANG) != 0)
            return status;
    kill(pid, SIGKILL);
    while (waitpid(pid, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}
