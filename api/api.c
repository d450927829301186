#include "api.h"

#include "batch/defaults.h"
#include "embedded.h"
#include "formats/common/encoding.h"
#include "routes/exchange.h"
#include "routes/spline.h"
#include "routes/unwrap.h"
#include "json/scan.h"
#include "json/write.h"

#include <stdio.h>
#include <stdlib.h>

static bool has_member(const cJSON *root, const char *name) {
    const cJSON *member = cJSON_GetObjectItemCaseSensitive(root, name);
    return member && !cJSON_IsNull(member);
}

static bool holds_surface(const cJSON *root) {
    return has_member(root, "surface");
}

static bool defaults_have_stock(api_bytes text) {
    request_options defaults = {0};
    problem_details ignored;
    return text.size && memmem(text.data, text.size, "\"stock\"", 7) &&
           defaults_read(text, &defaults, NULL, &ignored) && options_have_stock(&defaults);
}

static bool holds_spline(const cJSON *root) {
    return cJSON_GetObjectItemCaseSensitive(root, "points") &&
           !cJSON_GetObjectItemCaseSensitive(root, "curve") && !holds_surface(root);
}

static bool route_item(api_exchange *exchange) {
    exchange->route = API_FIT;
    if (!exchange_parse(exchange))
        return false;
    if (holds_spline(exchange->root.json)) {
        exchange->route = API_SPLINE;
        return route_spline(exchange);
    }
    if (has_member(exchange->root.json, "stock") || defaults_have_stock(exchange->request->defaults))
        return route_cut(exchange);
    return (holds_surface(exchange->root.json) ? route_surface : route_fit)(exchange);
}

static bool (*const routes[])(api_exchange *) = {
    [API_FIT] = route_fit,         [API_EVALUATE] = route_evaluate, [API_SOLVE] = route_solve,
    [API_SURFACE] = route_surface, [API_CUT] = route_cut,           [API_SPLINE] = route_spline,
    [API_ITEM] = route_item,
};

/* The id of a body that will not be read, if it is JSON. *transcoded is what to free(). */
static api_bytes find_id(api_bytes body, char **transcoded) {
    api_bytes text;
    api_bytes id = {0};
    read_error error;
    problem_details ignored;
    if (decode_unicode(body, &text, transcoded, &error))
        json_scan(text, SIZE_MAX, &id, &ignored);
    return id;
}

static bool run_route(api_exchange *exchange, unwrapped_request *plain) {
    if (!unwrap_form(exchange, plain))
        return false;
    const api_request *request = exchange->request;
    if (request->route != API_ITEM &&
        !query_parse(&exchange->query, request->query, request->route, &exchange->problem)) {
        exchange->id = find_id(request->body, &exchange->transcoded);
        return false;
    }
    if (exchange->query.id) {
        json_write_string(&exchange->query_id, "", exchange->query.id);
        exchange->id = (api_bytes){exchange->query_id.data, exchange->query_id.size};
    }
    return unwrap_file(exchange, plain) && routes[exchange->request->route](exchange) &&
           !exchange->writer.out.failed && !exchange->query_id.failed;
}

static void open_failed_item(byte_buffer *out, uint64_t index, api_bytes id) {
    json_write_count(out, "{\"index\":", index);
    buffer_text(out, id.size ? ",\"id\":" : ",\"id\":null");
    buffer_append(out, id.data, id.size);
    buffer_text(out, ",\"error\":");
}

static void notify_failure(const api_exchange *exchange) {
    const problem_details *problem = &exchange->problem;
    char text[sizeof problem->detail + 32];
    bool adds_line = problem->line && !strstr(problem->detail, "at line ");
    if (adds_line)
        snprintf(text, sizeof text, "line %zu: %s", problem->line, problem->detail);
    exchange_notify(exchange, API_FAILURE, adds_line ? text : problem->detail);
}

static api_response respond_with_problem(api_exchange *exchange) {
    bool item = exchange->request->route == API_ITEM;
    byte_buffer *out = &exchange->writer.out;
    byte_buffer head = {0};
    if (!exchange->problem.code || out->failed) {
        refuse_for_memory(&exchange->problem);
        exchange->has_best = false;
    }
    notify_failure(exchange);

    if (item)
        open_failed_item(&head, exchange->request->index, exchange->id);
    problem_open(&head, &exchange->problem, exchange->id);
    if (exchange->has_best) {
        if (exchange->failed_paths.size)
            buffer_printf(&head, ",\"failed_paths\":[%.*s]", (int)exchange->failed_paths.size,
                          exchange->failed_paths.data);
        buffer_text(&head, ",\"best\":");
        buffer_char(out, '}');
    } else {
        buffer_release(out);
    }
    buffer_replace_head(out, 0, &head);
    buffer_text(out, item ? "}}" : "}\n");
    return response_of(out, item ? "application/json" : "application/problem+json", &exchange->problem);
}

static api_response respond_with_answer(api_exchange *exchange) {
    byte_buffer *out = &exchange->writer.out;
    byte_buffer head = {0};
    if (exchange->request->route == API_ITEM) {
        json_write_count(&head, "{\"index\":", exchange->request->index);
        buffer_char(&head, ',');
        buffer_replace_head(out, 1, &head);
        buffer_char(out, '}');
    } else if (exchange->options.format == FORMAT_JSON) {
        buffer_text(out, "}\n");
    }
    return response_of(out, format_media_type(exchange->options.format), NULL);
}

static void add_totals(api_response *response, const api_exchange *exchange) {
    response->paths = exchange->totals.paths;
    response->pieces = exchange->totals.pieces;
    response->warnings = exchange->totals.warnings;
    response->iterations = exchange->totals.iterations;
    response->max_deviation = exchange->totals.max_deviation;

    double ended = exchange_clock_ms();
    double answer_started = exchange->answer_started_ms ? exchange->answer_started_ms : ended;
    double work_started = exchange->work_started_ms ? exchange->work_started_ms : answer_started;
    response->parse_ms = work_started - exchange->started_ms;
    response->solve_ms = answer_started - work_started;
    response->print_ms = ended - answer_started;
}

api_response api_handle(const api_request *request) {
    api_exchange exchange = {.request = request,
                             .route = request->route,
                             .options = options_default(),
                             .totals.max_deviation = NAN,
                             .started_ms = exchange_clock_ms()};
    if (request->limits.untimed)
        exchange.options.fit.timeout_ms = INFINITY;
    exchange.writer = (answer_writer){.options = &exchange.options,
                                      .problem = &exchange.problem,
                                      .max_points = request->limits.max_answer_points};

    unwrapped_request plain = {0};
    const bool answered = run_route(&exchange, &plain);
    if (!answered)
        unwrap_explain_failure(&exchange);
    exchange.request = request; /* an item is answered as one, whichever route its file took */

    api_response response = answered ? respond_with_answer(&exchange) : respond_with_problem(&exchange);
    add_totals(&response, &exchange);

    query_release(&exchange.query);
    json_release(&exchange.document);
    free(exchange.transcoded);
    buffer_release(&exchange.query_id);
    buffer_release(&exchange.failed_paths);
    buffer_release(&exchange.warnings);
    writer_release(&exchange.writer);
    unwrapped_release(&plain);
    return response;
}

api_response api_item_problem(uint64_t index, api_bytes item, const char *code, const char *detail) {
    char *transcoded = NULL;
    api_bytes id = find_id(item, &transcoded);
    problem_details problem;
    refuse(&problem, code, "%s", detail);

    byte_buffer out = {0};
    open_failed_item(&out, index, id);
    problem_open(&out, &problem, id);
    buffer_text(&out, "}}");
    free(transcoded);
    return response_of(&out, "application/json", &problem);
}

bool api_option_at(api_route route, size_t index, api_option *described) {
    static const char *const values[] = {[OPTION_NUMBER] = "NUMBER",
                                         [OPTION_COUNT] = "N",
                                         [OPTION_FLAG] = "",
                                         [OPTION_CHOICE] = "",
                                         [OPTION_DIRECTION] = "u|v|X,Y,Z",
                                         [OPTION_LIST] = "A,B,...",
                                         [OPTION_TEXT] = "TEXT"};
    for (const option_row *option = option_table; option < option_table + option_count; option++) {
        if (!option_applies(option, route))
            continue;
        if (index > 0) {
            index--;
            continue;
        }
        *described = (api_option){.name = option->name, .help = option->help};
        char *value = described->value;
        size_t size = sizeof described->value;
        size_t used = (size_t)snprintf(value, size, "%s", values[option->type]);
        for (size_t i = 0; option->choices[i] && used < size; i++)
            used += (size_t)snprintf(value + used, size - used, "%s%s", i ? "|" : "", option->choices[i]);
        return true;
    }
    return false;
}

bool api_check_query(const api_request *request) {
    api_exchange exchange = {.request = request};
    bool ok = query_parse(&exchange.query, request->query, request->route, &exchange.problem);
    exchange.options = exchange.query.options;
    if (ok && options_given(&exchange.options, "format"))
        ok = exchange_check_format(&exchange);
    if (!ok)
        exchange_notify(&exchange, API_FAILURE, exchange.problem.detail);
    query_release(&exchange.query);
    return ok;
}

api_bytes api_openapi(void) {
    extern const embedded_file api_files[];
    return (api_bytes){api_files[0].data, api_files[0].size};
}
