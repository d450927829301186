/* Which of its parts the program is asked to be: a worker, the daemon, or a command. */
#include "base/blas.h"
#include "cli/cli.h"
#include "daemon.h"
#include "jobs/command.h"
#include "net/health_check.h"
#include "pool/worker_main.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { EXIT_USAGE = 2 };

/* Started with one of them closed, we would hand its number to a socket, and then log into that. */
static void fill_standard_descriptors(void) {
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDWR) < 0)
            exit(EXIT_FAILURE);
}

/* The flags follow argv[0]. */
static int serve(int argc, char **argv) {
    daemon_settings settings;
    char error[400];
    if (!settings_read(&settings, argc, argv, error, sizeof error)) {
        fprintf(stderr, "elasticad: %s\nSee elasticad --help.\n", error);
        return EXIT_USAGE;
    }
    if (settings.help || settings.version) {
        if (settings.help)
            settings_print_help(stdout);
        else
            puts("elasticad " ELASTICAD_VERSION);
        return EXIT_SUCCESS;
    }
    socket_address at;
    const char *fault = address_parse(settings.listen, &at);
    if (fault) {
        fprintf(stderr, "elasticad: --listen %s: %s\n", settings.listen, fault);
        return EXIT_USAGE;
    }
    return settings.health_check ? health_check(at) : daemon_run(&settings, at);
}

static bool is_word(const char *argument, const char *word) {
    return strcmp(argument, word) == 0;
}

/* argv[1] is the command. */
static int run_command(int argc, char **argv) {
    char *command = argv[1];
    if (is_word(command, "serve"))
        return serve(argc - 1, argv + 1);
    if (is_word(command, "jobs"))
        return jobs_command(argc - 1, argv + 1);
    if (is_word(command, "version"))
        return serve(2, (char *[]){command, "--version", NULL});
    if (!is_word(command, "help"))
        return cli_main(argc, argv);
    const bool names_command =
        argc > 2 && *argv[2] != '-' && !is_word(argv[2], "help") && !is_word(argv[2], "version");
    return run_command(3, (char *[]){argv[0], names_command ? argv[2] : "serve", "--help", NULL});
}

int main(int argc, char **argv) {
    worker_main_if_asked(argc, argv, api_handle);
    fill_standard_descriptors();
    blas_use_one_thread();
    return argc > 1 && *argv[1] != '-' ? run_command(argc, argv) : serve(argc, argv);
}
