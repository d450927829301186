#include "base/blas.h"
#include "cli/cli.h"
#include "daemon.h"
#include "net/health_check.h"
#include "pool/worker_main.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum { EXIT_USAGE = 2 };

/* Started with one of them closed, we would hand its number to a socket, and then log into that. */
static void fill_standard_descriptors(void) {
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDWR) < 0)
            exit(EXIT_FAILURE);
}

int main(int argc, char **argv) {
    worker_main_if_asked(argc, argv, api_handle);
    fill_standard_descriptors();
    blas_use_one_thread();
    if (argc > 1 && argv[1][0] != '-')
        return cli_main(argc, argv);

    settings s;
    char error[400];
    if (!settings_read(&s, argc, argv, error, sizeof error)) {
        fprintf(stderr, "elasticad: %s\nSee elasticad --help.\n", error);
        return EXIT_USAGE;
    }
    if (s.help || s.version) {
        if (s.help)
            settings_print_help(stdout);
        else
            puts("elasticad " ELASTICAD_VERSION);
        return EXIT_SUCCESS;
    }
    address at;
    const char *fault = address_parse(s.listen, &at);
    if (fault) {
        fprintf(stderr, "elasticad: --listen %s: %s\n", s.listen, fault);
        return EXIT_USAGE;
    }
    return s.health_check ? health_check(at) : daemon_run(&s, at);
}
