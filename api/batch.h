/* Finds the items of a batch while its body streams past, in constant memory. The body is NDJSON or
 * {"defaults": {…}, "items": […]}, in UTF-8 or UTF-16. Items are only delimited here, so that a bad one fails
 * alone in api_handle(). */
#ifndef API_BATCH_H
#define API_BATCH_H

#include "api_types.h"

typedef struct {
    uint64_t offset, size; /* bytes of the body */
} batch_range;

/* Called for each item in order. Returning false stops the splitter. */
typedef bool batch_item_handler(void *context, batch_range item);

typedef struct batch_splitter batch_splitter;

/* Defaults travel with every item to its worker, and hold options only. */
enum { BATCH_MAX_DEFAULTS_SIZE = 65536 };

/* NULL without memory. */
batch_splitter *batch_splitter_new(api_bytes content_type, batch_item_handler *on_item, void *context);
void batch_splitter_free(batch_splitter *splitter);

/* Both return false once the body is refused, or the handler has stopped. An item is handed over no later
 * than the chunk that ends it, but for those in the first 4 KiB of a body whose form is not yet known. */
bool batch_feed(batch_splitter *splitter, api_bytes chunk);
bool batch_finish(batch_splitter *splitter);

/* Why the body was refused. */
api_response batch_problem(const batch_splitter *splitter);

/* These two are known after batch_finish(), since `defaults` may follow `items`. Its size is 0 for none. */
bool batch_is_envelope(const batch_splitter *splitter);
batch_range batch_defaults_range(const batch_splitter *splitter);

/* Checks a batch's query and the text of its `defaults`, either of which may be empty. With status 200 the
 * body is both as one JSON object, for api_request.defaults; otherwise it is the problem that refuses the
 * whole batch. */
api_response batch_defaults(api_bytes query_text, api_bytes text);

/* The text around a batch's results, where `count` of them have been written so far. */
static inline const char *batch_before_result(bool envelope, uint64_t count) {
    if (!envelope)
        return "";
    return count ? ",\n" : "{\"results\":[\n";
}
static inline const char *batch_after_result(bool envelope) {
    return envelope ? "" : "\n";
}
static inline const char *batch_after_results(bool envelope, uint64_t count) {
    if (!envelope)
        return "";
    return count ? "\n]}\n" : "{\"results\":[]}\n";
}

#endif
