#include "routes/drawing_input.h"

#include "request/curve.h"

static bool check_file_options(exchange *x, drawing_source source) {
    const request_options *o = &x->options;
    const option_rule rules[] = {
        {x->query.layer_count && source != SOURCE_DXF, "layer", "is for a DXF file, and the body is none"},
        {o->overlay && o->format != FORMAT_SVG, "overlay", "needs the format svg"},
        {o->csv == CSV_POINTS && o->format != FORMAT_CSV, "csv", "needs the format csv"},
        {o->csv == CSV_POINTS && !o->samples, "samples", "must be 2 or more for a CSV of points"},
    };
    return exchange_check_rules(x, rules, COUNT_OF(rules));
}

bool read_drawing(exchange *x, drawing *into) {
    const api_request *request = x->request;
    drawing_source source = SOURCE_JSON;
    read_error error;
    if (request->route == API_FIT && !sniff_source(request->body, request->content_type, &source, &error))
        return refuse_as_reader(&x->problem, &error);

    field curve;
    if (source == SOURCE_JSON &&
        !(exchange_parse(x) && exchange_read(x, (const char *[]){"curve"}, 1, &curve)))
        return false;
    if (!exchange_begin_work(x))
        return false;
    if (request->accept.size && request->route == API_FIT && !options_given(&x->options, "format"))
        x->options.format = format_accepted(request->accept, API_FIT);
    if (!check_file_options(x, source))
        return false;

    if (source == SOURCE_JSON)
        return read_json_curve(&curve, &x->document, request->limits.max_points, into, &x->problem);
    read_options options = {request->limits.max_points, x->query.layers, x->query.layer_count};
    return read_file(source, request->body, &options, into, &error) || refuse_as_reader(&x->problem, &error);
}
