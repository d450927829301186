/* A file or the standard input, read a chunk at a time, and whether it is a batch. */
#ifndef SERVER_CLI_INPUT_H
#define SERVER_CLI_INPUT_H

#include "api.h"
#include "text/buffer.h"

#include <stdio.h>

/* Starts zeroed. */
typedef struct {
    FILE *stream;
    const char *name;
    byte_buffer chunk;
} input;

/* These say why where they fail. */
bool input_open(input *in, const char *path);

/* Replaces `chunk` with the next `size` bytes, or all that are left. */
bool input_read(input *in, size_t size);

/* Adds to `chunk` until it has `size` bytes, or the input ends. */
bool input_read_on(input *in, size_t size);

void input_close(input *in);

static inline api_bytes input_chunk(const input *in) {
    return (api_bytes){in->chunk.data, in->chunk.size};
}

/* Whether that path names the regular file that is being read. */
bool input_is_file(const input *in, const char *path);

/* Whether its name is a batch's, or its chunk starts as a batch does: with its envelope, or with an object on
 * each of two lines. */
bool input_is_batch(const input *in);

#endif
