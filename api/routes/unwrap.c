#include "routes/unwrap.h"

#include "batch/defaults.h"
#include "formats/model/model.h"
#include "request/file.h"
#include "request/form.h"

#include <stdio.h>
#include <stdlib.h>

static void use_file_as_body(api_exchange *exchange, unwrapped_request *plain, api_route route) {
    plain->request = *exchange->request;
    plain->request.route = route;
    plain->request.body = (api_bytes){plain->file.data ? plain->file.data : "", plain->file.size};
    plain->request.content_type = (api_bytes){0};
    exchange->request = &plain->request;
    exchange->route = route;
}

typedef struct {
    byte_buffer *bytes;
    problem_details *fault;
    bool has_file;
} single_file;

static bool begin_file(void *context, const char *file_name) {
    (void)file_name;
    single_file *file = context;
    if (file->has_file)
        return refuse(file->fault, "invalid",
                      "the form has several files; send them to /v1/batch or /v1/jobs");
    file->has_file = true;
    return true;
}

static bool add_to_file(void *context, api_bytes bytes) {
    buffer_append(((single_file *)context)->bytes, bytes.data, bytes.size);
    return true;
}

static bool end_file(void *context) {
    const single_file *file = context;
    return !file->bytes->failed || refuse_for_memory(file->fault);
}

bool unwrap_form(api_exchange *exchange, unwrapped_request *plain) {
    const api_request *request = exchange->request;
    if (!is_form(request->content_type))
        return true;
    single_file file = {.bytes = &plain->file, .fault = &exchange->problem};
    const form_file_handler handler = {begin_file, add_to_file, end_file, &file};
    form_reader *form = form_reader_new(request->content_type, handler, &exchange->problem);
    if (!form)
        return refuse_for_memory(&exchange->problem);
    const bool ok = form_feed(form, request->body) && form_finish(form);
    if (ok) {
        form_write_query(form, request->query, &plain->query);
        use_file_as_body(exchange, plain, request->route);
        plain->request.query = (api_bytes){plain->query.data, plain->query.size};
    }
    form_reader_free(form);
    return ok && (!plain->query.failed || refuse_for_memory(&exchange->problem));
}

static bool is_json(api_bytes body, api_bytes content_type) {
    drawing_source source;
    read_error ignored;
    return sniff_source(body, content_type, &source, &ignored) && source == SOURCE_JSON;
}

/* Leaves the exchange as if nothing had been parsed. */
static void forget_json(api_exchange *exchange) {
    json_release(&exchange->document);
    free(exchange->transcoded);
    exchange->transcoded = NULL;
    exchange->root.json = NULL;
}

/* What is parsed here is not parsed again. A body that does not parse is left for its route to refuse. */
static bool carries_file(api_exchange *exchange) {
    const api_request *request = exchange->request;
    if (request->route == API_EVALUATE || request->route == API_SOLVE)
        return false;
    if (request->route != API_ITEM && !is_json(request->body, request->content_type))
        return false;
    const api_bytes id = exchange->id;
    if (!exchange_parse(exchange)) {
        forget_json(exchange);
        exchange->id = id;
        exchange->problem.code = NULL;
        return false;
    }
    const cJSON *file = cJSON_GetObjectItemCaseSensitive(exchange->root.json, "file");
    return file && !cJSON_IsNull(file);
}

static bool route_takes(api_route route, const char *name) {
    for (const option_row *row = option_table; row < option_table + option_count; row++)
        if (option_applies(row, route) && strcmp(row->name, name) == 0)
            return true;
    return false;
}

/* They were read as any item's, since the route may depend on them. */
static bool check_options_apply(api_exchange *exchange, api_route route) {
    for (const option_row *row = option_table; row < option_table + option_count; row++) {
        if (!options_given(&exchange->options, row->name) || route_takes(route, row->name))
            continue;
        const json_field group = {NULL, &exchange->root, row->group, 0};
        return field_refuse(&(json_field){NULL, row->group ? &group : &exchange->root, row->key, 0},
                            &exchange->problem,
                            "does not apply to what is done with this file; leave it out");
    }
    return true;
}

static bool use_layers(api_exchange *exchange, const byte_buffer *names) {
    if (!names->size)
        return true;
    parsed_query *asked = &exchange->query;
    if (asked->layer_count)
        return field_refuse(&(json_field){NULL, &exchange->root, "layer", 0}, &exchange->problem,
                            "is given both in the body and in the query; keep one");
    free((void *)asked->layers);
    asked->layers = malloc(names->size * sizeof *asked->layers);
    if (!asked->layers)
        return refuse_for_memory(&exchange->problem);
    for (const char *name = names->data; name < names->data + names->size; name += strlen(name) + 1)
        asked->layers[asked->layer_count++] = name;
    return true;
}

static bool has_layers(api_bytes file) {
    drawing_source source;
    read_error ignored;
    return sniff_source(file, (api_bytes){0}, &source, &ignored) &&
           (source == SOURCE_DXF || source == SOURCE_SVG);
}

/* A model can only be cut. A drawing is fitted, unless there is stock to cut it from. */
static api_route route_for_item(api_bytes file, const request_options *own, const request_options *defaults) {
    const bool is_model = model_sniff(file, (api_bytes){0}) != MODEL_NONE;
    return is_model || options_have_stock(own) || options_have_stock(defaults) ? API_CUT : API_FIT;
}

/* Reads the wrapper's members and the batch's defaults, and settles the route. */
static bool read_wrapper(api_exchange *exchange, unwrapped_request *plain, api_route *route) {
    static const char *const names[] = {"file", "layer"};
    json_field members[COUNT_OF(names)];
    exchange->route = API_ITEM;
    if (!exchange_read(exchange, names, COUNT_OF(names), members))
        return false;
    plain->wrapper = plain->file; /* a form may have held the wrapper */
    plain->file = (byte_buffer){0};
    if (!read_file_member(&members[0], &plain->file, &exchange->problem) ||
        !read_layer_member(&members[1], &plain->layers, &exchange->problem))
        return false;
    const api_bytes file = {plain->file.data, plain->file.size};
    if (is_json(file, (api_bytes){0}))
        return field_refuse(&members[0], &exchange->problem,
                            "is blank, or holds JSON; a JSON request is sent as it is, and not as a file");

    request_options defaults = {0};
    const bool takes_default_layers = !plain->layers.size && has_layers(file);
    if (!defaults_read(exchange->request->defaults, &defaults, takes_default_layers ? &plain->layers : NULL,
                       &exchange->problem))
        return false;
    *route = exchange->request->route;
    if (*route == API_ITEM)
        *route = route_for_item(file, &exchange->options, &defaults);
    return true;
}

bool unwrap_file(api_exchange *exchange, unwrapped_request *plain) {
    if (!carries_file(exchange))
        return true;
    api_route route = API_FIT;
    if (!read_wrapper(exchange, plain, &route) || !check_options_apply(exchange, route) ||
        !use_layers(exchange, &plain->layers))
        return false;

    /* A file's options are the query's, wherever they were written. */
    if (!options_add_query(&exchange->query.options, &exchange->options, &exchange->problem))
        return false;
    plain->wrapper_text = exchange->transcoded;
    exchange->transcoded = NULL;
    forget_json(exchange);
    use_file_as_body(exchange, plain, route);
    return true;
}

void unwrap_explain_failure(api_exchange *exchange) {
    const api_bytes body = exchange->request->body;
    problem_details *problem = &exchange->problem;
    const bool was_unreadable =
        problem->code && !*problem->pointer && !exchange->totals.paths &&
        (strcmp(problem->code, "malformed") == 0 || strcmp(problem->code, "invalid") == 0);
    if (!was_unreadable || !is_curl_default_type(exchange->request->content_type) ||
        is_json(body, (api_bytes){0}) || !could_be_flattened(body))
        return;
    const size_t used = strlen(problem->detail);
    const char *stop = used && problem->detail[used - 1] == '.' ? "" : ".";
    snprintf(problem->detail + used, sizeof problem->detail - used, "%s " CURL_DATA_HINT, stop);
}

void unwrapped_release(unwrapped_request *plain) {
    buffer_release(&plain->file);
    buffer_release(&plain->wrapper);
    buffer_release(&plain->query);
    buffer_release(&plain->layers);
    free(plain->wrapper_text);
}
