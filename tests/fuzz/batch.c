/* A batch gives the same items however its body is cut into chunks, and all lie within the text that is kept.
 */
#include "batch/intake.h"

#include <assert.h>
#include <string.h>

enum { DIGEST_FACTOR = 1000003 };

typedef struct {
    uint64_t kept, end;
    uint64_t text_digest, item_digest;
} items_seen;

static bool note_text(void *context, api_bytes text) {
    items_seen *seen = context;
    seen->kept += text.size;
    for (size_t i = 0; i < text.size; i++)
        seen->text_digest = seen->text_digest * DIGEST_FACTOR + (unsigned char)text.data[i];
    return true;
}

static bool note_item(void *context, batch_range item, uint64_t size_as_sent) {
    items_seen *seen = context;
    assert(item.size > 0 && item.offset >= seen->end && item.offset + item.size <= seen->kept);
    seen->end = item.offset + item.size;
    seen->item_digest =
        (seen->item_digest * DIGEST_FACTOR + item.offset) * DIGEST_FACTOR + item.size + size_as_sent;
    return true;
}

static uint64_t take_in(api_bytes body, const char *type, size_t chunk_size) {
    items_seen seen = {0};
    batch_intake *intake =
        batch_intake_new((api_bytes){type, strlen(type)}, (batch_sink){note_text, note_item, &seen});
    for (size_t at = 0; at < body.size; at += chunk_size)
        batch_intake_feed(
            intake, (api_bytes){body.data + at, body.size - at < chunk_size ? body.size - at : chunk_size});
    const bool ok = batch_intake_finish(intake);

    /* Only in a body that is no form is the kept text the body's own. */
    const batch_range range = batch_intake_defaults_range(intake);
    assert(!ok || range.offset + range.size <= seen.kept);
    const api_bytes defaults =
        ok && seen.kept == body.size ? (api_bytes){body.data + range.offset, range.size} : (api_bytes){0};
    api_response response =
        ok ? batch_intake_defaults(intake, (api_bytes){0}, defaults) : batch_intake_problem(intake);
    assert(response.status < 500);
    api_response_free(&response);
    batch_intake_free(intake);
    return ok ? seen.text_digest + seen.item_digest + (uint64_t)response.status : 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const types[] = {"", "application/json", "application/x-ndjson",
                                        "application/x-www-form-urlencoded",
                                        "multipart/form-data; boundary=b"};
    const api_bytes body = {(const char *)data, size};
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        const uint64_t whole = take_in(body, types[i], size + 1);
        const uint64_t in_chunks = take_in(body, types[i], 1 + size % 5);
        assert(whole == in_chunks);
        (void)whole;
        (void)in_chunks;
    }
    return 0;
}
