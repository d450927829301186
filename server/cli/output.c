#include "cli/output.h"

#include "cli/say.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Static, for the signal handler. */
static char unfinished_path[PATH_MAX];
static volatile sig_atomic_t has_unfinished;
static pid_t unfinished_owner; /* a helper that dies inherits the handler, and must leave the file alone */

static void drop_unfinished_and_die(int number) {
    if (has_unfinished && getpid() == unfinished_owner)
        unlink(unfinished_path);
    raise(number);
}

static void drop_unfinished_on_signals(void) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGXFSZ, SIGSEGV, SIGABRT};
    struct sigaction action = {.sa_handler = drop_unfinished_and_die, .sa_flags = SA_RESETHAND};
    struct sigaction before;
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        if (sigaction(numbers[i], NULL, &before) == 0 && before.sa_handler == SIG_DFL)
            sigaction(numbers[i], &action, NULL);
}

static bool failed(const cli_output *output) {
    say("cannot write %s: %s", output->name, strerror(errno));
    return false;
}

static mode_t new_file_mode(void) {
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

/* `existing` is NULL for a new file. A link is followed, so that it stays a link. */
static bool open_unfinished(cli_output *output, const char *path, const struct stat *existing) {
    if (existing && (access(path, W_OK) != 0 || !realpath(path, output->target)))
        return false;
    errno = ENAMETOOLONG;
    if (!existing && snprintf(output->target, PATH_MAX, "%s", path) >= PATH_MAX)
        return false;
    const char *slash = strrchr(output->target, '/');
    int folder = slash ? (int)(slash + 1 - output->target) : 0;
    if (snprintf(unfinished_path, PATH_MAX, "%.*s.elasticad-XXXXXX", folder, output->target) >= PATH_MAX)
        return false;

    unfinished_owner = getpid();
    drop_unfinished_on_signals();
    int fd = mkostemp(unfinished_path, O_CLOEXEC);
    if (fd < 0)
        return false;
    has_unfinished = true;
    fchmod(fd, existing ? existing->st_mode & 0777 : new_file_mode()); /* some file systems have no modes */
    output->stream = fdopen(fd, "w");
    if (!output->stream)
        close(fd);
    return output->stream;
}

bool output_open(cli_output *output, const char *path) {
    struct stat file, standard;
    bool exists = stat(path, &file) == 0;
    *output = (cli_output){.name = path};
    if (!*path) {
        say("the output's name is empty");
        return false;
    }
    if (strcmp(path, "-") == 0 || (exists && fstat(STDOUT_FILENO, &standard) == 0 &&
                                   file.st_dev == standard.st_dev && file.st_ino == standard.st_ino)) {
        *output = (cli_output){.stream = stdout, .name = "standard output"};
        return true;
    }
    if (exists && !S_ISREG(file.st_mode))
        return (output->stream = fopen(path, "we")) || failed(output);
    return open_unfinished(output, path, exists ? &file : NULL) || failed(output);
}

bool output_write(cli_output *output, const void *bytes, size_t size) {
    return !size || fwrite(bytes, 1, size, output->stream) == size || failed(output);
}

bool output_commit(cli_output *output) {
    if (fflush(output->stream) != 0 || (has_unfinished && (fsync(fileno(output->stream)) != 0 ||
                                                           rename(unfinished_path, output->target) != 0)))
        return failed(output);
    has_unfinished = false;
    return true;
}

bool output_make_folder(const char *path) {
    char folder[PATH_MAX];
    errno = ENAMETOOLONG;
    bool made = snprintf(folder, sizeof folder, "%s/", path) < PATH_MAX;
    for (char *slash = folder; made && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        made = mkdir(folder, 0777) == 0 || errno == EEXIST;
        *slash = '/';
    }
    return (made && access(folder, W_OK) == 0) || failed(&(cli_output){.name = path});
}

void output_close(cli_output *output) {
    if (output->stream && output->stream != stdout)
        fclose(output->stream);
    if (has_unfinished)
        unlink(unfinished_path);
    has_unfinished = false;
}
