/* The bytes of a share, and the plain loop that runs a round where the program has set no runner. */
#include "shares.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static _Thread_local share_runner *current_runner;

void share_put(share_bytes *bytes, const void *value, size_t size) {
    if (bytes->failed || size == 0)
        return;
    if (size > bytes->capacity - bytes->size) {
        const size_t capacity = 2 * bytes->size + size;
        unsigned char *grown = realloc(bytes->data, capacity);
        if (!grown) {
            bytes->failed = true;
            return;
        }
        bytes->data = grown;
        bytes->capacity = capacity;
    }
    memcpy(bytes->data + bytes->size, value, size);
    bytes->size += size;
}

void share_get(share_bytes *bytes, void *value, size_t size) {
    assert(size <= bytes->size - bytes->read);
    if (size > 0)
        memcpy(value, bytes->data + bytes->read, size);
    bytes->read += size;
}

bool run_shares(const share_round *round) {
    if (current_runner)
        return current_runner(round);
    share_bytes bytes = {0};
    for (size_t index = 0; index < round->count; index++) {
        bytes.size = 0;
        bytes.read = 0;
        round->work(round->context, index, &bytes);
        if (bytes.failed || !round->take(round->context, index, &bytes))
            break;
    }
    free(bytes.data);
    return !bytes.failed;
}

void shares_set_runner(share_runner *runner) {
    current_runner = runner;
}
