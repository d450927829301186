/* Turns whatever is sent as a batch into the text of its items, as it streams past and in constant memory.
 *
 * A body is one document, or a form with a document in each `file` part. A document is either requests, which
 * the splitter delimits, or a drawing or model. That becomes one item that carries it:
 * {"id": FILE_NAME, "file": {"base64": …}}. So all that is queued or stored is an ordinary JSON item. */
#ifndef API_BATCH_INTAKE_H
#define API_BATCH_INTAKE_H

#include "batch.h"

/* Ranges are of all that keep() has been given. Returning false stops the intake. */
typedef struct {
    bool (*keep)(void *context, api_bytes text);
    bool (*on_item)(void *context, batch_range text, uint64_t size_as_sent);
    void *context;
} batch_sink;

typedef struct batch_intake batch_intake;

/* NULL without memory. */
batch_intake *batch_intake_new(api_bytes content_type, batch_sink sink);
void batch_intake_free(batch_intake *intake);

/* Both return false once the body is refused, or the sink has stopped. */
bool batch_intake_feed(batch_intake *intake, api_bytes chunk);
bool batch_intake_finish(batch_intake *intake);

/* Why the body was refused. */
api_response batch_intake_problem(const batch_intake *intake);

/* The rest is known after batch_intake_finish(). */
bool batch_intake_is_envelope(const batch_intake *intake);
batch_range batch_intake_defaults_range(const batch_intake *intake);

/* As batch_defaults(), with a form's options added to the query. */
api_response batch_intake_defaults(const batch_intake *intake, api_bytes url_query, api_bytes text);

#endif
