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
} access_token;

/* Returns NULL, or what is wrong with the file. */
const char *token_load(access_token *token, const char *path);

/* `authorization` is the header, or NULL. */
bool token_admits(const access_token *token, const char *authorization);

#endif
