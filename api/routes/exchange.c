#include "routes/exchange.h"

#include "batch/defaults.h"
#include "formats/common/encoding.h"
#include "json/write.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum {
    MAX_MEMBERS = 8,     /* of a route's request, with its id and without its options */
    VALUES_A_POINT = 6,  /* its array, three coordinates, a knot and a weight */
    OTHER_VALUES = 1024, /* room for the options and all else that is no point */
};

double exchange_clock_ms(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return 1e3 * (double)t.tv_sec + 1e-6 * (double)t.tv_nsec;
}

static bool parse_unicode(api_bytes body, size_t max_values, json_document *document, char **transcoded,
                          api_bytes *id, problem_details *problem) {
    api_bytes text;
    read_error error;
    if (!decode_unicode(body, &text, transcoded, &error))
        return refuse_as_reader(problem, &error);
    return json_parse(document, text, max_values, id, problem);
}

bool exchange_parse(api_exchange *exchange) {
    if (exchange->root.json)
        return true;
    size_t points = exchange->request->limits.max_points;
    size_t values = points < SIZE_MAX / 8 ? VALUES_A_POINT * points + OTHER_VALUES : SIZE_MAX;
    api_bytes id = {0};
    bool ok = parse_unicode(exchange->request->body, values, &exchange->document, &exchange->transcoded, &id,
                            &exchange->problem);
    exchange->root.json = exchange->document.root;
    exchange->id = id.size ? id : exchange->id;
    return ok;
}

bool exchange_parse_json_only(api_exchange *exchange) {
    drawing_source source = SOURCE_JSON;
    read_error error;
    if (!exchange->root.json &&
        !sniff_source(exchange->request->body, exchange->request->content_type, &source, &error))
        return refuse_as_reader(&exchange->problem, &error);
    if (source == SOURCE_SVG || source == SOURCE_DXF)
        return refuse(&exchange->problem, "unsupported_media_type",
                      "this route takes JSON; send drawings to /v1/fit");
    return exchange_parse(exchange);
}

/* A request at the wrong door deserves better than "not a known field". */
static bool explain_wrong_route(api_exchange *exchange) {
    if (strcmp(exchange->problem.pointer, "/stock") == 0 && exchange->route != API_CUT &&
        exchange->route != API_ITEM)
        return field_refuse(&(json_field){NULL, &exchange->root, "stock", 0}, &exchange->problem,
                            "is not a known field here; to cut blocks, send the request to /v1/cut");
    const bool surface = strcmp(exchange->problem.pointer, "/surface") == 0 &&
                         exchange->route != API_SURFACE && exchange->route != API_CUT;
    if (surface || (strcmp(exchange->problem.pointer, "/curve") == 0 && exchange->route == API_SURFACE))
        field_refuse(&(json_field){NULL, &exchange->root, surface ? "surface" : "curve", 0},
                     &exchange->problem, "is not a known field here; send it, on its own, to /v1/%s",
                     surface ? "surface" : "fit");
    return false;
}

static bool check_id(api_exchange *exchange, const json_field *id) {
    if (!id->json)
        return true;
    if (!cJSON_IsString(id->json) && !cJSON_IsNumber(id->json))
        return field_expected(id, "a string or a number", &exchange->problem);
    return !exchange->query.id ||
           (cJSON_IsString(id->json) && strcmp(id->json->valuestring, exchange->query.id) == 0) ||
           field_refuse(id, &exchange->problem,
                        "has one value in the body and another in the query; keep one");
}

bool exchange_read(api_exchange *exchange, const char *const *names, size_t count, json_field *members) {
    const char *all[MAX_MEMBERS] = {"id"};
    json_field found[MAX_MEMBERS];
    memcpy((void *)(all + 1), names, count * sizeof *names);
    if (!options_read_object(&exchange->root, exchange->route, all, count + 1, found, &exchange->options,
                             &exchange->problem))
        return explain_wrong_route(exchange);
    memcpy(members, found + 1, count * sizeof *members);
    return check_id(exchange, &found[0]);
}

bool exchange_begin_work(api_exchange *exchange) {
    const api_request *request = exchange->request;
    if (!options_add_query(&exchange->options, &exchange->query.options, &exchange->problem))
        return false;
    if (request->defaults.size) {
        request_options defaults = {0};
        if (!defaults_read(request->defaults, &defaults, NULL, &exchange->problem))
            return false;
        options_add_defaults(&exchange->options, &defaults);
    }
    if (request->on_timeout_known)
        request->on_timeout_known(request->context, exchange->options.fit.timeout_ms);
    if (exchange->options.samples > request->limits.max_answer_points) {
        refuse(&exchange->problem, "too_large", "samples is %zu, and an answer holds at most %zu points",
               exchange->options.samples, request->limits.max_answer_points);
        return point_at(&exchange->problem, "/samples");
    }
    exchange->options.fit.max_pieces = request->limits.max_pieces;
    exchange->work_started_ms = exchange_clock_ms();
    return true;
}

static bool refuse_for_time(api_exchange *exchange) {
    return refuse(&exchange->problem, "timeout",
                  "there was no answer within %g ms; raise timeout_ms, or ask for less",
                  exchange->options.fit.timeout_ms);
}

bool exchange_check_rules(api_exchange *exchange, const option_rule *rules, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (rules[i].misused)
            return field_refuse(&(json_field){NULL, &exchange->root, rules[i].name, 0}, &exchange->problem,
                                "%s", rules[i].advice);
    return true;
}

bool exchange_check_unit(api_exchange *exchange, bool millimetres) {
    const char *name = exchange->query.length_with_unit;
    const option_rule rule = {name && !millimetres, name,
                              "has a unit, but the input has none; say what its numbers are, as with "
                              "units=mm, or give a bare number"};
    return exchange_check_rules(exchange, &rule, 1);
}

bool exchange_check_format(api_exchange *exchange) {
    const request_options *options = &exchange->options;
    const option_rule rules[] = {
        {options->overlay && options->format != FORMAT_SVG, "overlay", "needs the format svg"},
        {options->csv == CSV_POINTS && options->format != FORMAT_CSV, "csv", "needs the format csv"},
    };
    return exchange_check_rules(exchange, rules, COUNT_OF(rules));
}

void exchange_end_reading(api_exchange *exchange) {
    json_release(&exchange->document);
    exchange->work_started_ms = exchange_clock_ms();
}

bool exchange_time_left(api_exchange *exchange, elastica_options *options) {
    *options = exchange->options.fit;
    options->timeout_ms -= exchange->request->waited_ms;
    if (exchange->request->allowance_ms > 0 && exchange->request->allowance_ms < options->timeout_ms)
        options->timeout_ms = exchange->request->allowance_ms;
    options->timeout_ms -= exchange_clock_ms() - exchange->started_ms;
    return options->timeout_ms > 0 || refuse_for_time(exchange);
}

bool exchange_refuse(api_exchange *exchange, const elastica_error *error) {
    /* The library was given what was left of the time, which differs from run to run. */
    return error->status == ELASTICA_TIMEOUT ? refuse_for_time(exchange)
                                             : refuse_as_library(&exchange->problem, error, "");
}

void exchange_count(api_exchange *exchange, const elastica_result *result) {
    exchange->totals.pieces += piece_count(result);
    for (size_t i = 0; i < piece_count(result); i++)
        exchange->totals.iterations += (size_t)elastica_result_piece(result, i)->solver.iterations;
}

void exchange_begin_answer(api_exchange *exchange) {
    /* Room for one piece with the default samples, so that most answers allocate once. */
    enum { TYPICAL_ANSWER_SIZE = 4096 };
    exchange->answer_started_ms = exchange_clock_ms();
    byte_buffer *out = &exchange->writer.out;
    buffer_reserve(out, TYPICAL_ANSWER_SIZE);
    if (exchange->options.format == FORMAT_JSON) {
        buffer_text(out, exchange->id.size ? "{\"id\":" : "{\"id\":null");
        buffer_append(out, exchange->id.data, exchange->id.size);
    }
}

bool exchange_answer(api_exchange *exchange, bool (*write)(api_exchange *asked, const void *answer),
                     const void *answer) {
    const problem_details missed = exchange->problem;
    if (missed.code)
        exchange->options.format = FORMAT_JSON;
    exchange_begin_answer(exchange);
    const bool written = write(exchange, answer);
    if (missed.code) {
        exchange->problem = missed;
        exchange->has_best = written;
    }
    return written && !missed.code;
}

void exchange_warn(api_exchange *exchange, const char *format, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    json_write_string(&exchange->warnings, exchange->warnings.size ? "," : "", text);
    exchange->totals.warnings++;
    exchange_notify(exchange, API_WARNING, text);
}

void exchange_write_warnings(api_exchange *exchange) {
    byte_buffer *out = &exchange->writer.out;
    buffer_text(out, ",\"warnings\":[");
    buffer_append(out, exchange->warnings.data, exchange->warnings.size);
    buffer_char(out, ']');
    if (exchange->warnings.failed)
        out->failed = true;
}

void exchange_notify(const api_exchange *exchange, api_notice kind, const char *text) {
    if (exchange->request->on_notice)
        exchange->request->on_notice(exchange->request->context, kind, text);
}
