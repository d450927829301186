/* The address that the daemon listens at. */
#ifndef SERVER_NET_ADDRESS_H
#define SERVER_NET_ADDRESS_H

#include <netinet/in.h>
#include <stdbool.h>

enum { ADDRESS_TEXT_SIZE = 64 };

typedef union {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} address;

/* From HOST:PORT or [IPV6]:PORT. Returns NULL, or what is wrong with the text. */
const char *address_parse(const char *text, address *a);

/* A listening socket, or -1 with errno set. Port 0 in `a` becomes the port that was picked. */
int address_listen(address *a);

/* A socket whose every operation gives up after `timeout_seconds`, or -1 with errno set. */
int address_connect(const address *a, int timeout_seconds);

bool address_is_loopback(const address *a);

/* Where this machine reaches a listener: loopback in place of "every interface". */
address address_from_inside(address a);

/* As address_parse() reads it. */
const char *address_text(const address *a, char text[ADDRESS_TEXT_SIZE]);

#endif
