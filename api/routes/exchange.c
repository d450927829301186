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
                          api_bytes *id, problem *p) {
    api_bytes text;
    read_error error;
    if (!decode_unicode(body, &text, transcoded, &error))
        return refuse_as_reader(p, &error);
    return json_parse(document, text, max_values, id, p);
}

bool exchange_parse(exchange *x) {
    if (x->root.json)
        return true;
    size_t points = x->request->limits.max_points;
    size_t values = points < SIZE_MAX / 8 ? VALUES_A_POINT * points + OTHER_VALUES : SIZE_MAX;
    api_bytes id = {0};
    bool ok = parse_unicode(x->request->body, values, &x->document, &x->transcoded, &id, &x->problem);
    x->root.json = x->document.root;
    x->id = id.size ? id : x->id;
    return ok;
}

bool exchange_parse_json_only(exchange *x) {
    drawing_source source = SOURCE_JSON;
    read_error error;
    if (!x->root.json && !sniff_source(x->request->body, x->request->content_type, &source, &error))
        return refuse_as_reader(&x->problem, &error);
    if (source == SOURCE_SVG || source == SOURCE_DXF)
        return refuse(&x->problem, "unsupported_media_type",
                      "this route takes JSON; send drawings to /v1/fit");
    return exchange_parse(x);
}

/* A request at the wrong door deserves better than "not a known field". */
static bool explain_wrong_route(exchange *x) {
    if (strcmp(x->problem.pointer, "/stock") == 0 && x->route != API_CUT && x->route != API_ITEM)
        return field_refuse(&(field){NULL, &x->root, "stock", 0}, &x->problem,
                            "is not a known field here; to cut blocks, send the request to /v1/cut");
    const bool surface =
        strcmp(x->problem.pointer, "/surface") == 0 && x->route != API_SURFACE && x->route != API_CUT;
    if (surface || (strcmp(x->problem.pointer, "/curve") == 0 && x->route == API_SURFACE))
        field_refuse(&(field){NULL, &x->root, surface ? "surface" : "curve", 0}, &x->problem,
                     "is not a known field here; send it, on its own, to /v1/%s",
                     surface ? "surface" : "fit");
    return false;
}

static bool check_id(exchange *x, const field *id) {
    if (!id->json)
        return true;
    if (!cJSON_IsString(id->json) && !cJSON_IsNumber(id->json))
        return field_expected(id, "a string or a number", &x->problem);
    return !x->query.id || (cJSON_IsString(id->json) && strcmp(id->json->valuestring, x->query.id) == 0) ||
           field_refuse(id, &x->problem, "has one value in the body and another in the query; keep one");
}

bool exchange_read(exchange *x, const char *const *names, size_t count, field *members) {
    const char *all[MAX_MEMBERS] = {"id"};
    field found[MAX_MEMBERS];
    memcpy((void *)(all + 1), names, count * sizeof *names);
    if (!options_read_object(&x->root, x->route, all, count + 1, found, &x->options, &x->problem))
        return explain_wrong_route(x);
    memcpy(members, found + 1, count * sizeof *members);
    return check_id(x, &found[0]);
}

bool exchange_begin_work(exchange *x) {
    const api_request *request = x->request;
    if (!options_add_query(&x->options, &x->query.options, &x->problem))
        return false;
    if (request->defaults.size) {
        request_options defaults = {0};
        if (!defaults_read(request->defaults, &defaults, NULL, &x->problem))
            return false;
        options_add_defaults(&x->options, &defaults);
    }
    if (request->on_timeout_known)
        request->on_timeout_known(request->context, x->options.fit.timeout_ms);
    if (x->options.samples > request->limits.max_answer_points) {
        refuse(&x->problem, "too_large", "samples is %zu, and an answer holds at most %zu points",
               x->options.samples, request->limits.max_answer_points);
        return point_at(&x->problem, "/samples");
    }
    x->options.fit.max_pieces = request->limits.max_pieces;
    x->work_started_ms = exchange_clock_ms();
    return true;
}

static bool refuse_for_time(exchange *x) {
    return refuse(&x->problem, "timeout",
                  "there was no answer within %g ms; raise timeout_ms, or ask for less",
                  x->options.fit.timeout_ms);
}

bool exchange_check_rules(exchange *x, const option_rule *rules, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (rules[i].misused)
            return field_refuse(&(field){NULL, &x->root, rules[i].name, 0}, &x->problem, "%s",
                                rules[i].advice);
    return true;
}

bool exchange_check_unit(exchange *x, bool millimetres) {
    const char *name = x->query.length_with_unit;
    const option_rule rule = {name && !millimetres, name,
                              "has a unit, but the input has none; say what its numbers are, as with "
                              "units=mm, or give a bare number"};
    return exchange_check_rules(x, &rule, 1);
}

bool exchange_check_format(exchange *x) {
    const request_options *options = &x->options;
    const option_rule rules[] = {
        {options->overlay && options->format != FORMAT_SVG, "overlay", "needs the format svg"},
        {options->csv == CSV_POINTS && options->format != FORMAT_CSV, "csv", "needs the format csv"},
    };
    return exchange_check_rules(x, rules, COUNT_OF(rules));
}

void exchange_end_reading(exchange *x) {
    json_release(&x->document);
    x->work_started_ms = exchange_clock_ms();
}

bool exchange_time_left(exchange *x, elastica_options *options) {
    *options = x->options.fit;
    options->timeout_ms -= x->request->waited_ms;
    if (x->request->allowance_ms > 0 && x->request->allowance_ms < options->timeout_ms)
        options->timeout_ms = x->request->allowance_ms;
    options->timeout_ms -= exchange_clock_ms() - x->started_ms;
    return options->timeout_ms > 0 || refuse_for_time(x);
}

bool exchange_refuse(exchange *x, const elastica_error *error) {
    /* The library was given what was left of the time, which differs from run to run. */
    return error->status == ELASTICA_TIMEOUT ? refuse_for_time(x) : refuse_as_library(&x->problem, error, "");
}

void exchange_count(exchange *x, const elastica_result *result) {
    x->totals.pieces += piece_count(result);
    for (size_t i = 0; i < piece_count(result); i++)
        x->totals.iterations += (size_t)elastica_result_piece(result, i)->solver.iterations;
}

void exchange_begin_answer(exchange *x) {
    /* Room for one piece with the default samples, so that most answers allocate once. */
    enum { TYPICAL_ANSWER_SIZE = 4096 };
    x->answer_started_ms = exchange_clock_ms();
    buffer *out = &x->writer.out;
    buffer_reserve(out, TYPICAL_ANSWER_SIZE);
    if (x->options.format == FORMAT_JSON) {
        buffer_text(out, x->id.size ? "{\"id\":" : "{\"id\":null");
        buffer_append(out, x->id.data, x->id.size);
    }
}

bool exchange_answer(exchange *x, bool (*write)(exchange *x, const void *answer), const void *answer) {
    const problem missed = x->problem;
    if (missed.code)
        x->options.format = FORMAT_JSON;
    exchange_begin_answer(x);
    const bool written = write(x, answer);
    if (missed.code) {
        x->problem = missed;
        x->has_best = written;
    }
    return written && !missed.code;
}

void exchange_warn(exchange *x, const char *format, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    json_write_string(&x->warnings, x->warnings.size ? "," : "", text);
    x->totals.warnings++;
    exchange_notify(x, API_WARNING, text);
}

void exchange_write_warnings(exchange *x) {
    buffer *out = &x->writer.out;
    buffer_text(out, ",\"warnings\":[");
    buffer_append(out, x->warnings.data, x->warnings.size);
    buffer_char(out, ']');
    if (x->warnings.failed)
        out->failed = true;
}

void exchange_notify(const exchange *x, api_notice kind, const char *text) {
    if (x->request->on_notice)
        x->request->on_notice(x->request->context, kind, text);
}
