#include "pool/sharing/helpers.h"

#include "pool/process.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* As many as --workers may be. */
enum { MAX_HELPERS = 1024 };

/* Each stays here until it is reaped, so that its pid cannot pass to another process. */
static struct {
    pid_t pid;
    const void *crew; /* NULL once its round is over */
} helpers[MAX_HELPERS];
static size_t helper_count;

/* A pipe that nobody writes to. Every helper, and every helper's helper, inherits it, so it ends when the
 * last of them is gone. */
static int lifeline[2] = {-1, -1};

pid_t helper_fork(const void *crew) {
    if (helper_count == MAX_HELPERS || (lifeline[0] < 0 && pipe2(lifeline, O_CLOEXEC) != 0))
        return -1;
    const pid_t parent = getpid();
    const pid_t pid = fork();
    if (pid > 0) {
        helpers[helper_count].pid = pid;
        helpers[helper_count].crew = crew;
        helper_count++;
    } else if (pid == 0) {
        helper_count = 0;
        if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
            _exit(EXIT_FAILURE);
    }
    return pid;
}

static void reap_all(void) {
    while (helper_count)
        process_end(helpers[--helper_count].pid, 0);
}

void helper_exit(void) {
    reap_all();
    _exit(EXIT_SUCCESS);
}

/* A helper of a round further out is left for that round to find. */
size_t helpers_check(const void *crew) {
    size_t lost = 0;
    for (size_t i = helper_count; i-- > 0;) {
        if (helpers[i].crew && helpers[i].crew != crew)
            continue;
        int status = 0;
        const pid_t changed = waitpid(helpers[i].pid, &status, WNOHANG | WUNTRACED);
        if (changed == 0)
            continue;
        if (changed > 0 && WIFSTOPPED(status))
            status = process_end(helpers[i].pid, 0);
        if (status != 0 && helpers[i].crew)
            lost++;
        helpers[i] = helpers[--helper_count];
    }
    return lost;
}

size_t helpers_count(const void *crew) {
    size_t count = 0;
    for (size_t i = 0; i < helper_count; i++)
        if (helpers[i].crew == crew)
            count++;
    return count;
}

bool helper_is_present(pid_t pid) {
    for (size_t i = 0; i < helper_count; i++)
        if (helpers[i].pid == pid)
            return true;
    return false;
}

void helpers_disband(const void *crew, bool at_once) {
    for (size_t i = 0; i < helper_count; i++) {
        if (helpers[i].crew != crew)
            continue;
        if (at_once)
            kill(helpers[i].pid, SIGKILL);
        helpers[i].crew = NULL;
    }
}

void helpers_end_all(void) {
    if (lifeline[0] < 0)
        return;
    reap_all();
    close(lifeline[1]);
    char byte;
    while (read(lifeline[0], &byte, 1) < 0 && errno == EINTR)
        continue;
    close(lifeline[0]);
    lifeline[0] = -1;
    lifeline[1] = -1;
}
