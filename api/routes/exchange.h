/* One request on its way through a route. A route reads its body, calls exchange_begin_work(), works, calls
 * exchange_begin_answer() and writes. It returns false with `problem` set where any of that fails. */
#ifndef API_ROUTES_EXCHANGE_H
#define API_ROUTES_EXCHANGE_H

#include "answer/writer.h"
#include "request/query.h"

typedef struct {
    const api_request *request;
    api_route route; /* the request's, or for an item the one that it would take alone */
    parsed_query query;
    request_options options;

    char *transcoded; /* the body as UTF-8, where it came in another encoding */
    json_document document;
    json_field root;
    api_bytes id; /* as JSON text; empty for none */
    byte_buffer query_id;

    problem_details problem;
    bool has_best;            /* the problem comes with the answer that was written */
    byte_buffer failed_paths; /* their indices, with commas between */
    byte_buffer warnings;     /* of a surface or a cut, as JSON strings with commas between */
    answer_writer writer;
    api_response totals; /* its counts alone */
    double started_ms, work_started_ms, answer_started_ms;
} api_exchange;

bool route_fit(api_exchange *exchange);
bool route_evaluate(api_exchange *exchange);
bool route_solve(api_exchange *exchange);
bool route_surface(api_exchange *exchange);
bool route_cut(api_exchange *exchange);

/* Parses the body into exchange->root, unless that has been done. */
bool exchange_parse(api_exchange *exchange);

/* The same for a route that takes no drawing, and says so to one that is sent. */
bool exchange_parse_json_only(api_exchange *exchange);

/* Reads exchange->root: its id, its options, and the route's own members, as field_object() does. */
bool exchange_read(api_exchange *exchange, const char *const *names, size_t count, json_field *members);

/* Settles the options from the body, the query and a batch's defaults. */
bool exchange_begin_work(api_exchange *exchange);

typedef struct {
    bool misused;
    const char *name, *advice;
} option_rule;

/* Refuses with the first rule whose option is misused. */
bool exchange_check_rules(api_exchange *exchange, const option_rule *rules, size_t count);

/* Refuses a length such as "0.1mm" unless the design that was read is in millimetres. */
bool exchange_check_unit(api_exchange *exchange, bool millimetres);

/* Refuses an option that is for another format than the answer's. */
bool exchange_check_format(api_exchange *exchange);

/* Frees the body's JSON once the design is built from it. Time counts as solving from here on. */
void exchange_end_reading(api_exchange *exchange);

/* The library's options with the time that is left. Refuses where none is. */
bool exchange_time_left(api_exchange *exchange, elastica_options *options);

/* Refuses with the library's error. */
bool exchange_refuse(api_exchange *exchange, const elastica_error *error);

/* Adds a result to the totals. */
void exchange_count(api_exchange *exchange, const elastica_result *result);

/* For JSON, opens the answer's object and writes its id. The route writes the other members, and no more. */
void exchange_begin_answer(api_exchange *exchange);

/* Begins the answer, and has `write` write the rest. Where a promise was missed, that is the problem's
 * `best`, and always JSON, since a file could be cut by mistake. If it is too large to write, the problem
 * stands without.
 */
bool exchange_answer(api_exchange *exchange, bool (*write)(api_exchange *asked, const void *answer),
                     const void *answer);

/* Adds a sentence to the warnings, and tells the caller. */
void exchange_warn(api_exchange *exchange, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The member `warnings`, of those. */
void exchange_write_warnings(api_exchange *exchange);

void exchange_notify(const api_exchange *exchange, api_notice kind, const char *text);

double exchange_clock_ms(void);

#endif
