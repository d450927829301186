#include "net/address.h"

#include "config/quantity.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Connections that wait to be accepted. Linux allows no more by default (net.core.somaxconn). */
enum { BACKLOG = 4096 };

static bool is_v6(const socket_address *address) {
    return address->any.sa_family == AF_INET6;
}

static socklen_t size_of(const socket_address *address) {
    return is_v6(address) ? sizeof address->v6 : sizeof address->v4;
}

/* IPv4 where a name has both, since that is what most clients try. */
static const char *resolve(const char *host, const char *port, socket_address *address) {
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *found;
    int error = getaddrinfo(host, port, &hints, &found);
    if (error)
        return gai_strerror(error);
    const struct addrinfo *chosen = found;
    while (chosen->ai_family != AF_INET && chosen->ai_next)
        chosen = chosen->ai_next;
    memcpy(address, chosen->ai_addr,
           chosen->ai_addrlen < sizeof *address ? chosen->ai_addrlen : sizeof *address);
    freeaddrinfo(found);
    return NULL;
}

const char *address_parse(const char *text, socket_address *address) {
    const char *colon = strrchr(text, ':');
    if (!colon || colon == text || !(parse_count(colon + 1) <= 65535) || strchr(text, '/'))
        return "it needs HOST:PORT, such as 127.0.0.1:8080, 0.0.0.0:8080 or [::1]:8080";
    const bool is_bracketed = *text == '[' && colon[-1] == ']';
    const char *first = is_bracketed ? text + 1 : text;
    const char *end = is_bracketed ? colon - 1 : colon;
    char host[NI_MAXHOST];
    snprintf(host, sizeof host, "%.*s", (int)(end - first), first);
    return resolve(host, colon + 1, address);
}

static int close_keeping_errno(int fd) {
    int error = errno;
    close(fd);
    errno = error;
    return -1;
}

int address_listen(socket_address *address) {
    int fd = socket(address->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    int on = 1;
    int off = 0;
    if (fd < 0)
        return -1;
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    if (is_v6(address))
        setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof off);
    socklen_t size = size_of(address);
    bool ok = bind(fd, &address->any, size) == 0 && listen(fd, BACKLOG) == 0 &&
              getsockname(fd, &address->any, &size) == 0;
    return ok ? fd : close_keeping_errno(fd);
}

int address_connect(const socket_address *address, int timeout_seconds) {
    int fd = socket(address->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return -1;
    struct timeval patience = {.tv_sec = timeout_seconds};
    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    return connect(fd, &address->any, size_of(address)) == 0 ? fd : close_keeping_errno(fd);
}

bool address_is_loopback(const socket_address *address) {
    return is_v6(address) ? IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr)
                          : ntohl(address->v4.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
}

socket_address address_from_inside(socket_address address) {
    if (is_v6(&address) && IN6_IS_ADDR_UNSPECIFIED(&address.v6.sin6_addr))
        address.v6.sin6_addr = in6addr_loopback;
    if (!is_v6(&address) && address.v4.sin_addr.s_addr == htonl(INADDR_ANY))
        address.v4.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    return address;
}

const char *address_text(const socket_address *address, char text[ADDRESS_TEXT_SIZE]) {
    char host[INET6_ADDRSTRLEN] = "";
    if (is_v6(address)) {
        inet_ntop(AF_INET6, &address->v6.sin6_addr, host, sizeof host);
        snprintf(text, ADDRESS_TEXT_SIZE, "[%s]:%d", host, ntohs(address->v6.sin6_port));
    } else {
        inet_ntop(AF_INET, &address->v4.sin_addr, host, sizeof host);
        snprintf(text, ADDRESS_TEXT_SIZE, "%s:%d", host, ntohs(address->v4.sin_port));
    }
    return text;
}
