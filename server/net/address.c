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

static bool is_v6(const address *a) {
    return a->any.sa_family == AF_INET6;
}

static socklen_t size_of(const address *a) {
    return is_v6(a) ? sizeof a->v6 : sizeof a->v4;
}

/* IPv4 where a name has both, since that is what most clients try. */
static const char *resolve(const char *host, const char *port, address *a) {
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *found;
    int error = getaddrinfo(host, port, &hints, &found);
    if (error)
        return gai_strerror(error);
    const struct addrinfo *chosen = found;
    while (chosen->ai_family != AF_INET && chosen->ai_next)
        chosen = chosen->ai_next;
    memcpy(a, chosen->ai_addr, chosen->ai_addrlen < sizeof *a ? chosen->ai_addrlen : sizeof *a);
    freeaddrinfo(found);
    return NULL;
}

const char *address_parse(const char *text, address *a) {
    const char *colon = strrchr(text, ':');
    if (!colon || colon == text || !(parse_count(colon + 1) <= 65535) || strchr(text, '/'))
        return "it needs HOST:PORT, such as 127.0.0.1:8080, 0.0.0.0:8080 or [::1]:8080";
    const bool is_bracketed = *text == '[' && colon[-1] == ']';
    const char *first = is_bracketed ? text + 1 : text;
    const char *end = is_bracketed ? colon - 1 : colon;
    char host[NI_MAXHOST];
    snprintf(host, sizeof host, "%.*s", (int)(end - first), first);
    return resolve(host, colon + 1, a);
}

static int close_keeping_errno(int fd) {
    int error = errno;
    close(fd);
    errno = error;
    return -1;
}

int address_listen(address *a) {
    int fd = socket(a->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    int on = 1;
    int off = 0;
    if (fd < 0)
        return -1;
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    if (is_v6(a))
        setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof off);
    socklen_t size = size_of(a);
    bool ok =
        bind(fd, &a->any, size) == 0 && listen(fd, BACKLOG) == 0 && getsockname(fd, &a->any, &size) == 0;
    return ok ? fd : close_keeping_errno(fd);
}

int address_connect(const address *a, int timeout_seconds) {
    int fd = socket(a->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return -1;
    struct timeval patience = {.tv_sec = timeout_seconds};
    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    return connect(fd, &a->any, size_of(a)) == 0 ? fd : close_keeping_errno(fd);
}

bool address_is_loopback(const address *a) {
    return is_v6(a) ? IN6_IS_ADDR_LOOPBACK(&a->v6.sin6_addr)
                    : ntohl(a->v4.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
}

address address_from_inside(address a) {
    if (is_v6(&a) && IN6_IS_ADDR_UNSPECIFIED(&a.v6.sin6_addr))
        a.v6.sin6_addr = in6addr_loopback;
    if (!is_v6(&a) && a.v4.sin_addr.s_addr == htonl(INADDR_ANY))
        a.v4.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    return a;
}

const char *address_text(const address *a, char text[ADDRESS_TEXT_SIZE]) {
    char host[INET6_ADDRSTRLEN] = "";
    if (is_v6(a)) {
        inet_ntop(AF_INET6, &a->v6.sin6_addr, host, sizeof host);
        snprintf(text, ADDRESS_TEXT_SIZE, "[%s]:%d", host, ntohs(a->v6.sin6_port));
    } else {
        inet_ntop(AF_INET, &a->v4.sin_addr, host, sizeof host);
        snprintf(text, ADDRESS_TEXT_SIZE, "%s:%d", host, ntohs(a->v4.sin_port));
    }
    return text;
}
