/* The daemon's own small parsers: headers, flags, stored items, and the look at a queued request's timeout.
 */
#include "config/settings.h"
#include "http/gzip.h"
#include "http/token.h"
#include "pool/peek.h"
#include "store/chunk_items.h"
#include "store/store.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

static void read_as_flags(char *text) {
    char *arguments[16] = {"elasticad"}, *rest, error[100];
    int count = 1;
    for (char *line = strtok_r(text, "\n", &rest); line && count < 16; line = strtok_r(NULL, "\n", &rest))
        arguments[count++] = line;
    daemon_settings s;
    if (settings_read(&s, count, arguments, error, sizeof error) && !s.help && !s.version)
        assert(s.workers >= 1 && s.idle_timeout_ms >= 1 && s.cors.count <= MAX_CORS_ORIGINS);
}

static void read_as_stored_items(api_bytes bytes) {
    byte_buffer again = {0};
    batch_item item;
    for (api_bytes rest = bytes; chunk_items_take(&rest, &item);)
        chunk_items_append(&again, item);
    assert(again.size == 0 || memcmp(again.data, bytes.data, again.size) == 0);
    buffer_release(&again);
}

static void read_as_gzip(api_bytes bytes) {
    gzip_reader *reader = gzip_reader_new();
    char block[512];
    for (int blocks = 0; bytes.size && blocks < 1000; blocks++) {
        size_t before = bytes.size;
        long size = gzip_read(reader, &bytes, block, sizeof block);
        if (size < 0)
            break;
        if (size == 0 && bytes.size == before)
            abort(); /* an upload would spin */
    }
    gzip_reader_free(reader);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    api_bytes bytes = {(const char *)data, size};
    double timeout_ms = timeout_hint_ms(&(api_request){.body = bytes, .query = bytes});
    assert(isfinite(timeout_ms) && timeout_ms > 0);
    (void)timeout_ms;
    store_id_from(bytes, &(store_id){""});
    read_as_stored_items(bytes);
    read_as_gzip(bytes);

    char *text = strndup(bytes.data, size);
    gzip_is_accepted(text);
    assert(!token_admits(&(access_token){.required = true}, text));
    read_as_flags(text);
    free(text);
    return 0;
}
