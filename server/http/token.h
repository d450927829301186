/* The bearer token. Only its hash is kept, and hashes are compared in constant time, so that timing gives
 * away neither its text nor its length. */
#ifndef SERVER_HTTP_TOKEN_H
#define SERVER_HTTP_TOKEN_H

#include <stdbool.h>
#include <stdint.h>

/* Zeroed, it lets everyone in. */
typedef struct {
    bool required;
    uint8_t hash[32];
} token;

/* Returns NULL, or what is wrong with the file. */
const char *token_load(token *t, const char *path);

/* `authorization` is the header, or NULL. */
bool token_admits(const token *t, const char *authorization);

#endif
