#include "batch/defaults.h"

#include "batch.h"
#include "formats/common/encoding.h"
#include "request/file.h"
#include "request/query.h"
#include "json/write.h"

#include <stdlib.h>

enum { MOST_VALUES = 1024 /* far more than there are options */ };

static bool parse(api_bytes body, json_document *document, char **transcoded, problem_details *problem) {
    api_bytes text;
    api_bytes id;
    read_error error;
    problem_details inner;
    if (!decode_unicode(body, &text, transcoded, &error))
        refuse_as_reader(&inner, &error);
    else if (json_parse(document, text, MOST_VALUES, &id, &inner))
        return true;
    refuse(problem, inner.code, "in defaults: %s", inner.detail);
    return point_at(problem, "/defaults");
}

bool defaults_read(api_bytes text, request_options *options, byte_buffer *layers, problem_details *problem) {
    if (!text.size)
        return true;
    json_document document = {0};
    char *transcoded = NULL;
    bool ok = parse(text, &document, &transcoded, problem);
    if (ok && !cJSON_IsNull(document.root)) {
        const json_field defaults = {document.root, &(json_field){0}, "defaults", 0};
        json_field layer;
        ok = options_read_object(&defaults, API_ITEM, (const char *[]){"layer"}, 1, &layer, options,
                                 problem) &&
             (!layers || read_layer_member(&layer, layers, problem));
    }
    json_release(&document);
    free(transcoded);
    return ok;
}

static bool add_query(api_bytes text, request_options *options, byte_buffer *layers,
                      problem_details *problem) {
    parsed_query asked = {0};
    bool ok =
        query_parse(&asked, text, API_ITEM, problem) && options_add_query(options, &asked.options, problem);
    if (ok && asked.layer_count && layers->size) {
        refuse(problem, "invalid", "layer is given both in defaults and in the query; keep one");
        ok = point_at(problem, "/defaults/layer");
    }
    for (size_t i = 0; ok && i < asked.layer_count; i++)
        if (*asked.layers[i])
            buffer_append(layers, asked.layers[i], strlen(asked.layers[i]) + 1);
    query_release(&asked);
    return ok;
}

static bool check_rivals(const request_options *options, problem_details *problem) {
    if (!(options->fit.tolerance > 0 && options->fit.pieces > 0))
        return true;
    refuse(problem, "invalid", "give either pieces or tolerance as a default, not both");
    return point_at(problem, "/defaults/pieces");
}

static void write_defaults(byte_buffer *out, const request_options *options, const byte_buffer *layers) {
    options_write(out, options);
    out->failed = out->failed || layers->failed;
    if (!layers->size || out->failed)
        return;
    out->size--; /* reopens the object */
    const char *before = out->size > strlen("{") ? ",\"layer\":[" : "\"layer\":[";
    for (const char *name = layers->data; name < layers->data + layers->size; name += strlen(name) + 1) {
        json_write_string(out, before, name);
        before = ",";
    }
    buffer_text(out, "]}");
}

api_response batch_defaults(api_bytes query_text, api_bytes text) {
    request_options options = {0};
    byte_buffer layers = {0};
    byte_buffer out = {0};
    problem_details problem;
    const bool ok = defaults_read(text, &options, &layers, &problem) &&
                    add_query(query_text, &options, &layers, &problem) && check_rivals(&options, &problem);
    if (ok)
        write_defaults(&out, &options, &layers);
    buffer_release(&layers);
    return ok ? response_of(&out, "application/json", NULL) : problem_response(&problem);
}
