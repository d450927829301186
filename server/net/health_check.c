#include "net/health_check.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* For each step. The daemon answers /health without a worker, so one that takes this long is stuck. */
enum { TIMEOUT_SECONDS = 3 };

int health_check(socket_address address) {
    static const char request[] = "GET /health HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";
    static const char healthy[] = "HTTP/1.1 200 ";
    char answer[1024] = "";
    char text[ADDRESS_TEXT_SIZE];

    address = address_from_inside(address);
    int fd = address_connect(&address, TIMEOUT_SECONDS);
    bool heard = fd >= 0 && send(fd, request, sizeof request - 1, MSG_NOSIGNAL) > 0 &&
                 recv(fd, answer, sizeof answer, MSG_WAITALL) >= 0;
    const char *fault = !heard                                             ? strerror(errno)
                        : memcmp(answer, healthy, sizeof healthy - 1) != 0 ? "it did not answer 200"
                                                                           : NULL;
    if (fault)
        fprintf(stderr, "elasticad: no healthy daemon at %s: %s\n", address_text(&address, text), fault);
    if (fd >= 0)
        close(fd);
    return fault ? EXIT_FAILURE : EXIT_SUCCESS;
}
