#include "http/token.h"

#include "base/sha256.h"

#include <ctype.h>
#include <errno.h>
#include <nettle/memops.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Far more than a token needs, so a longer file is the wrong one. */
enum { LONGEST_FILE = 4096 };

/* Of the text without the white space around it. Returns what is wrong with it as a token, or NULL. */
static const char *hash_trimmed(const char *text, size_t size, uint8_t hash[SHA256_DIGEST_SIZE]) {
    for (; size && isspace((unsigned char)*text); size--)
        text++;
    while (size && isspace((unsigned char)text[size - 1]))
        size--;
    struct sha256_ctx context;
    sha256_init(&context);
    sha256_update(&context, size, (const uint8_t *)text);
    sha256_finish(&context, hash);
    if (memchr(text, '\n', size) || memchr(text, '\0', size))
        return "it must hold one line of ASCII or UTF-8";
    return size ? NULL : "it is empty";
}

const char *token_load(access_token *token, const char *path) {
    FILE *file = fopen(path, "re");
    if (!file)
        return strerror(errno);
    char text[LONGEST_FILE + 1];
    size_t size = fread(text, 1, sizeof text, file);
    const char *fault = NULL;
    if (ferror(file))
        fault = strerror(errno);
    else if (size > LONGEST_FILE)
        fault = "it is over 4096 bytes";
    fclose(file);

    size_t mark = size >= 3 && memcmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    if (!fault)
        fault = hash_trimmed(text + mark, size - mark, token->hash);
    explicit_bzero(text, sizeof text);
    token->required = true;
    return fault;
}

bool token_admits(const access_token *token, const char *authorization) {
    static const char scheme[] = "Bearer ";
    if (!token->required)
        return true;
    if (!authorization || strncasecmp(authorization, scheme, sizeof scheme - 1) != 0)
        return false;
    const char *offered = authorization + sizeof scheme - 1;
    uint8_t hash[SHA256_DIGEST_SIZE];
    hash_trimmed(offered, strlen(offered), hash);
    return memeql_sec(hash, token->hash, sizeof hash);
}
