/* The batch splitter gives the same items however the body is cut into chunks, and all lie within it. */
#include "batch.h"

#include <assert.h>
#include <string.h>

typedef struct {
    size_t body_size;
    uint64_t end, digest;
} items_seen;

static bool note_item(void *context, batch_range item) {
    items_seen *seen = context;
    assert(item.size > 0 && item.offset >= seen->end && item.offset + item.size <= seen->body_size);
    seen->end = item.offset + item.size;
    seen->digest = (seen->digest * 1000003 + item.offset) * 1000003 + item.size;
    return true;
}

static uint64_t split(api_bytes body, const char *type, size_t chunk_size) {
    items_seen seen = {.body_size = body.size};
    batch_splitter *s = batch_splitter_new((api_bytes){type, strlen(type)}, note_item, &seen);
    for (size_t at = 0; at < body.size; at += chunk_size)
        batch_feed(s, (api_bytes){body.data + at, body.size - at < chunk_size ? body.size - at : chunk_size});
    bool ok = batch_finish(s);
    batch_range defaults = batch_defaults_range(s);
    assert(defaults.offset + defaults.size <= body.size);

    api_response response =
        ok ? batch_defaults((api_bytes){0}, (api_bytes){body.data + defaults.offset, defaults.size})
           : batch_problem(s);
    assert(response.status < 500);
    api_response_free(&response);
    batch_splitter_free(s);
    return seen.digest + (uint64_t)response.status;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const types[] = {"", "application/json", "application/x-ndjson"};
    api_bytes body = {(const char *)data, size};
    for (size_t i = 0; i < 3; i++) {
        uint64_t whole = split(body, types[i], size + 1), in_chunks = split(body, types[i], 1 + size % 5);
        assert(whole == in_chunks);
        (void)whole, (void)in_chunks;
    }
    return 0;
}
