/* The bytes of a share, and the plain loop that runs a round where the program has set no runner. */
#include "shares.h"

#include <assert.h>
#include <stdint.h>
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

/* Each start of the program has its constants at other addresses, but at the same distances from this one. */
static const char LANDMARK[] = "the landmark of share_put_constant()";

void share_put_constant(share_bytes *bytes, const char *text) {
    const uintptr_t distance = text ? (uintptr_t)text - (uintptr_t)LANDMARK : 0;
    share_put(bytes, &distance, sizeof distance);
}

const char *share_get_constant(share_bytes *bytes) {
    uintptr_t distance;
    share_get(bytes, &distance, sizeof distance);
    return distance ? (const char *)((uintptr_t)LANDMARK + distance) : NULL; // NOLINT(*-no-int-to-ptr)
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
