/* Whole requests. The input is a digit for the route, the query, a line end and the body. Whatever comes in,
 * what goes out is well formed and finite. */
#include "api.h"
#include "json/scan.h"

#include <expat.h>
#include <stdlib.h>

/* The solver gets a few milliseconds, whatever the request asks for. */
static void leave_little_time(void *context, double timeout_ms) {
    api_request *request = context;
    request->waited_ms = timeout_ms - 20;
}

static bool is_well_formed(const api_response *r) {
    if (strstr(r->content_type, "json")) {
        api_bytes id;
        problem_details p;
        /* An id may hold \u0000, which the scan allows only at the top. */
        return json_scan((api_bytes){r->body, r->size}, SIZE_MAX, &id, &p) || strstr(p.detail, "only an id");
    }
    if (!strstr(r->content_type, "svg"))
        return true;
    XML_Parser parser = XML_ParserCreate(NULL);
    bool ok = XML_Parse(parser, r->body, (int)r->size, true) == XML_STATUS_OK;
    XML_ParserFree(parser);
    return ok;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *text = (const char *)data, *line_end = size ? memchr(text + 1, '\n', size - 1) : NULL;
    if (!line_end)
        return 0;
    api_request request = {.route = (api_route)((unsigned)(data[0] - '0') % (API_ITEM + 1)),
                           .query = {text + 1, (size_t)(line_end - text) - 1},
                           .body = {line_end + 1, size - (size_t)(line_end - text) - 1},
                           .limits = {.max_points = 500, .max_pieces = 40, .max_answer_points = 5000},
                           .on_timeout_known = leave_little_time,
                           .context = &request};
    request.accept = request.query;
    api_response response = api_handle(&request);
    if (response.status == 500 || !is_well_formed(&response))
        abort();
    api_response_free(&response);
    return 0;
}
