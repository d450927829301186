/* The playground and the API's reference page, whose files are compiled into the program. */
#ifndef SERVER_PLAYGROUND_H
#define SERVER_PLAYGROUND_H

#include <stdbool.h>
#include <stddef.h>

/* A page may load its own files and call its own daemon, and nothing else. */
#define PLAYGROUND_CONTENT_SECURITY_POLICY                                                                   \
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "          \
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

typedef struct {
    const char *content_type, *data; /* static */
    size_t size;
} playground_asset;

/* The asset at a URL's path: "/", "/docs", "/openapi.json" or "/playground/NAME". False if there is none. */
bool playground_find(const char *path, playground_asset *asset);

#endif
