#include "pool/process.h"

#include "base/clock.h"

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
    size_t count = 0;
    size_t kept = 0;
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

enum { FD_COUNT = WORKER_FD_END - WORKER_BELL_FD };

/* `fds` become the worker's, from WORKER_BELL_FD on, and must be above those. Returns an errno value. */
static int spawn(pid_t *pid, const int fds[FD_COUNT], const process_setup *setup) {
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, STDERR_FILENO, STDOUT_FILENO); /* MUMPS prints when it fails */
    for (int i = 0; i < FD_COUNT; i++)
        posix_spawn_file_actions_adddup2(&files, fds[i], WORKER_BELL_FD + i);
    posix_spawn_file_actions_addclosefrom_np(&files, WORKER_FD_END);

    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);

    char cap[24];
    char place[24];
    snprintf(cap, sizeof cap, "%zu", setup->memory_cap);
    snprintf(place, sizeof place, "%zu", setup->place);
    char *arguments[] = {program_invocation_name, WORKER_FLAG, cap, place, NULL};
    char **variables = worker_environment();
    int error =
        variables ? posix_spawn(pid, own_program(), &files, &attributes, arguments, variables) : ENOMEM;

    free(variables);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return error;
}

pid_t process_start(const process_setup *setup, int *bell_fd) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return -1;
    int fds[FD_COUNT] = {ends[1], setup->channel_fd, setup->journal_fd, setup->cores_fd};
    int error = 0;
    for (int i = 0; i < FD_COUNT; i++) {
        fds[i] = fcntl(fds[i], F_DUPFD_CLOEXEC, WORKER_FD_END);
        if (fds[i] < 0)
            error = EMFILE;
    }
    pid_t pid = -1;
    if (!error)
        error = spawn(&pid, fds, setup);
    for (int i = 0; i < FD_COUNT; i++)
        close(fds[i]);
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
