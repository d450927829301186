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
} socket_address;

/* From HOST:PORT or [IPV6]:PORT. Returns NULL, or what is wrong with the text. */
const char *address_parse(const char *text, socket_address *address);

/* A listening socket, or -1 with errno set. Port 0 in `address` becomes the port that was picked. */
int address_listen(socket_address *address);

/* A socket whose every operation gives up after `timeout_seconds`, or -1 with errno set. */
int address_connect(const socket_address *address, int timeout_seconds);

bool address_is_loopback(const socket_address *address);

/* Where this machine reaches a listener: loopback in place of "every interface". */
socket_address address_from_inside(socket_address address);

/* As address_parse() reads it. */
const char *address_text(const socket_address *address, char text[ADDRESS_TEXT_SIZE]);

#endif
