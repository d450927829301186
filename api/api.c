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
    problem ignored;
    return text.size && memmem(text.data, text.size, "\"stock\"", 7) &&
           defaults_read(text, &defaults, NULL, &ignored) && options_have_stock(&defaults);
}

static bool holds_spline(const cJSON *root) {
    return cJSON_GetObjectItemCaseSensitive(root, "points") &&
           !cJSON_GetObjectItemCaseSensitive(root, "curve") && !holds_surface(root);
}

static bool route_item(exchange *x) {
    x->route = API_FIT;
    if (!exchange_parse(x))
        return false;
    if (holds_spline(x->root.json)) {
        x->route = API_SPLINE;
        return route_spline(x);
    }
    if (has_member(x->root.json, "stock") || defaults_have_stock(x->request->defaults))
        return route_cut(x);
    return (holds_surface(x->root.json) ? route_surface : route_fit)(x);
}

static bool (*const routes[])(exchange *) = {
    [API_FIT] = route_fit,         [API_EVALUATE] = route_evaluate, [API_SOLVE] = route_solve,
    [API_SURFACE] = route_surface, [API_CUT] = route_cut,           [API_SPLINE] = route_spline,
    [API_ITEM] = route_item,
};

/* The id of a body that will not be read, if it is JSON. *transcoded is what to free(). */
static api_bytes find_id(api_bytes body, char **transcoded) {
    api_bytes text;
    api_bytes id = {0};
    read_error error;
    problem ignored;
    if (decode_unicode(body, &text, transcoded, &error))
        json_scan(text, SIZE_MAX, &id, &ignored);
    return id;
}

static bool run_route(exchange *x, unwrapped_request *plain) {
    if (!unwrap_form(x, plain))
        return false;
    const api_request *request = x->request;
    if (request->route != API_ITEM && !query_parse(&x->query, request->query, request->route, &x->problem)) {
        x->id = find_id(request->body, &x->transcoded);
        return false;
    }
    if (x->query.id) {
        json_write_string(&x->query_id, "", x->query.id);
        x->id = (api_bytes){x->query_id.data, x->query_id.size};
    }
    return unwrap_file(x, plain) && routes[x->request->route](x) && !x->writer.out.failed &&
           !x->query_id.failed;
}

static void open_failed_item(buffer *out, uint64_t index, api_bytes id) {
    json_write_count(out, "{\"index\":", index);
    buffer_text(out, id.size ? ",\"id\":" : ",\"id\":null");
    buffer_append(out, id.data, id.size);
    buffer_text(out, ",\"error\":");
}

static void notify_failure(const exchange *x) {
    const problem *p = &x->problem;
    char text[sizeof p->detail + 32];
    bool adds_line = p->line && !strstr(p->detail, "at line ");
    if (adds_line)
        snprintf(text, sizeof text, "line %zu: %s", p->line, p->detail);
    exchange_notify(x, API_FAILURE, adds_line ? text : p->detail);
}

static api_response respond_with_problem(exchange *x) {
    bool item = x->request->route == API_ITEM;
    buffer *out = &x->writer.out;
    buffer head = {0};
    if (!x->problem.code || out->failed) {
        refuse_for_memory(&x->problem);
        x->has_best = false;
    }
    notify_failure(x);

    if (item)
        open_failed_item(&head, x->request->index, x->id);
    problem_open(&head, &x->problem, x->id);
    if (x->has_best) {
        if (x->failed_paths.size)
            buffer_printf(&head, ",\"failed_paths\":[%.*s]", (int)x->failed_paths.size, x->failed_paths.data);
        buffer_text(&head, ",\"best\":");
        buffer_char(out, '}');
    } else {
        buffer_release(out);
    }
    buffer_replace_head(out, 0, &head);
    buffer_text(out, item ? "}}" : "}\n");
    return response_of(out, item ? "application/json" : "application/problem+json", &x->problem);
}

static api_response respond_with_answer(exchange *x) {
    buffer *out = &x->writer.out;
    buffer head = {0};
    if (x->request->route == API_ITEM) {
        json_write_count(&head, "{\"index\":", x->request->index);
        buffer_char(&head, ',');
        buffer_replace_head(out, 1, &head);
        buffer_char(out, '}');
    } else if (x->options.format == FORMAT_JSON) {
        buffer_text(out, "}\n");
    }
    return response_of(out, format_media_type(x->options.format), NULL);
}

static void add_totals(api_response *response, const exchange *x) {
    response->paths = x->totals.paths;
    response->pieces = x->totals.pieces;
    response->warnings = x->totals.warnings;
    response->iterations = x->totals.iterations;
    response->max_deviation = x->totals.max_deviation;

    double ended = exchange_clock_ms();
    double answer_started = x->answer_started_ms ? x->answer_started_ms : ended;
    double work_started = x->work_started_ms ? x->work_started_ms : answer_started;
    response->parse_ms = work_started - x->started_ms;
    response->solve_ms = answer_started - work_started;
    response->print_ms = ended - answer_started;
}

api_response api_handle(const api_request *request) {
    exchange x = {.request = request,
                  .route = request->route,
                  .options = options_default(),
                  .totals.max_deviation = NAN,
                  .started_ms = exchange_clock_ms()};
    if (request->limits.untimed)
        x.options.fit.timeout_ms = INFINITY;
    x.writer = (writer){
        .options = &x.options, .problem = &x.problem, .max_points = request->limits.max_answer_points};

    unwrapped_request plain = {0};
    const bool answered = run_route(&x, &plain);
    if (!answered)
        unwrap_explain_failure(&x);
    x.request = request; /* an item is answered as one, whichever route its file took */

    api_response response = answered ? respond_with_answer(&x) : respond_with_problem(&x);
    add_totals(&response, &x);

    query_release(&x.query);
    json_release(&x.document);
    free(x.transcoded);
    buffer_release(&x.query_id);
    buffer_release(&x.failed_paths);
    buffer_release(&x.warnings);
    writer_release(&x.writer);
    unwrapped_release(&plain);
    return response;
}

api_response api_item_problem(uint64_t index, api_bytes item, const char *code, const char *detail) {
    char *transcoded = NULL;
    api_bytes id = find_id(item, &transcoded);
    problem p;
    refuse(&p, code, "%s", detail);

    buffer out = {0};
    open_failed_item(&out, index, id);
    problem_open(&out, &p, id);
    buffer_text(&out, "}}");
    free(transcoded);
    return response_of(&out, "application/json", &p);
}

bool api_option_at(api_route route, size_t index, api_option *described) {
    static const char *const values[] = {[OPTION_NUMBER] = "NUMBER",
                                         [OPTION_COUNT] = "N",
                                         [OPTION_FLAG] = "",
                                         [OPTION_CHOICE] = "",
                                         [OPTION_DIRECTION] = "u|v|X,Y,Z",
                                         [OPTION_LIST] = "A,B,...",
                                         [OPTION_TEXT] = "TEXT"};
    for (const option *o = option_table; o < option_table + option_count; o++) {
        if (!option_applies(o, route))
            continue;
        if (index > 0) {
            index--;
            continue;
        }
        *described = (api_option){.name = o->name, .help = o->help};
        char *value = described->value;
        size_t size = sizeof described->value;
        size_t used = (size_t)snprintf(value, size, "%s", values[o->type]);
        for (size_t i = 0; o->choices[i] && used < size; i++)
            used += (size_t)snprintf(value + used, size - used, "%s%s", i ? "|" : "", o->choices[i]);
        return true;
    }
    return false;
}

bool api_check_query(const api_request *request) {
    exchange x = {.request = request};
    bool ok = query_parse(&x.query, request->query, request->route, &x.problem);
    x.options = x.query.options;
    if (ok && options_given(&x.options, "format"))
        ok = exchange_check_format(&x);
    if (!ok)
        exchange_notify(&x, API_FAILURE, x.problem.detail);
    query_release(&x.query);
    return ok;
}

api_bytes api_openapi(void) {
    extern const embedded_file api_files[];
    return (api_bytes){api_files[0].data, api_files[0].size};
}
