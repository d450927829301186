#include "routes/cut_input.h"

#include "request/design.h"
#include "routes/drawing_input.h"
#include "routes/model_input.h"
#include "routes/robot_paths.h"

/* What must be settled before the design is read, since reading a file may depend on it. */
static bool check_options(api_exchange *exchange) {
    const request_options *options = &exchange->options;
    const option_rule rules[] = {
        {!(options->fit.tolerance > 0), "tolerance",
         "is missing; give the distance that the cut may be from the design"},
        {options->csv == CSV_POINTS && !options->samples, "samples", "must be 2 or more for a CSV of points"},
    };
    return exchange_check_format(exchange) && check_robot_options(exchange) &&
           exchange_check_rules(exchange, rules, COUNT_OF(rules));
}

static bool check_stock(api_exchange *exchange, bool is_profile) {
    const stock_options *stock = &exchange->options.stock;
    const json_field group = {NULL, &exchange->root, "stock", 0};
    if (is_profile && !(stock->depth > 0))
        return field_refuse(&(json_field){NULL, &group, "depth", 0}, &exchange->problem,
                            "is missing; a profile lies in z = 0, and is drawn out to this z");
    if (!is_profile && options_given(&exchange->query.options, "stock.depth"))
        return field_refuse(&(json_field){NULL, &group, "depth", 0}, &exchange->problem,
                            "is for a profile; leave it out");
    if (!is_profile && stock->keep.count == 2)
        return field_refuse(&(json_field){NULL, &group, "keep", 0}, &exchange->problem,
                            "needs three numbers for a surface, such as [0,0,-1]");
    return true;
}

static bool extrude(api_exchange *exchange, const flat_drawing *profile, cut_design *cut) {
    if (profile->path_count != 1)
        return refuse(
            &exchange->problem, "invalid",
            "a profile is one open path, and this drawing has %zu paths; pick one with layer, or join them",
            profile->path_count);
    for (size_t i = 0; i < profile->warning_count; i++)
        exchange_warn(exchange, "%s", profile->warnings[i]);
    const drawing_path *path = profile->paths;
    const surface_point origin = path->plane.origin;
    if (path->plane.x_axis.x != 1 || path->plane.y_axis.y != 1 || origin.x != 0 || origin.y != 0 ||
        origin.z != 0)
        exchange_warn(
            exchange,
            "The profile does not lie in z = 0. It was laid there, so stock.keep and the answer are "
            "in the coordinates of its own plane.");
    const double tolerance = exchange->options.fit.tolerance;
    cut->millimetres = profile->millimetres;
    cut->drift = tolerance - path_tolerance(path, tolerance);
    elastica_error error;
    cut->surface = elastica_surface_extrusion(path->curve, exchange->options.stock.depth, &error);
    return cut->surface || exchange_refuse(exchange, &error);
}

static bool read_profile(api_exchange *exchange, drawing_source source, const json_field *curve,
                         cut_design *cut) {
    flat_drawing profile = {0};
    const bool extruded = read_drawing_body(exchange, source, curve, &profile) &&
                          check_stock(exchange, true) && extrude(exchange, &profile, cut);
    drawing_release(&profile);
    return extruded;
}

static void scale_numbers(cJSON *value, double factor) {
    if (cJSON_IsNumber(value))
        value->valuedouble *= factor;
    for (cJSON *member = value ? value->child : NULL; member; member = member->next)
        scale_numbers(member, factor);
}

static bool read_patch(api_exchange *exchange, const json_field *surface, cut_design *cut) {
    const double unit = unit_millimetres(exchange->options.units);
    cut->is_patch = true;
    cut->millimetres = unit > 0;
    if (cut->millimetres)
        scale_numbers(cJSON_GetObjectItemCaseSensitive(surface->json, "points"), unit);
    return read_json_surface(surface, exchange->request->limits.max_points, &cut->surface,
                             &exchange->problem) &&
           check_stock(exchange, false);
}

bool read_cut_design(api_exchange *exchange, cut_design *cut) {
    const api_request *request = exchange->request;
    drawing_source source = SOURCE_JSON;
    read_error error;
    const model_format format =
        request->route == API_CUT ? model_sniff(request->body, request->content_type) : MODEL_NONE;
    if (request->route == API_CUT && !format &&
        !sniff_source(request->body, request->content_type, &source, &error))
        return refuse_as_reader(&exchange->problem, &error);

    enum { SURFACE, CURVE };
    json_field members[2] = {0};
    if (!format && source == SOURCE_JSON &&
        !(exchange_parse(exchange) &&
          exchange_read(exchange, (const char *[]){"surface", "curve"}, 2, members)))
        return false;
    if (!exchange_begin_work(exchange))
        return false;
    if (request->route == API_CUT && !options_given(&exchange->options, "format"))
        exchange->options.format = format_accepted(request->accept, API_CUT);
    if (!check_options(exchange))
        return false;
    if (format)
        return check_stock(exchange, false) && read_model_design(exchange, format, cut) &&
               exchange_check_unit(exchange, cut->millimetres);
    if (source == SOURCE_JSON && !members[SURFACE].json == !members[CURVE].json)
        return field_refuse(&members[SURFACE], &exchange->problem,
                            members[CURVE].json ? "cannot be given with a curve; keep one"
                                                : "is missing; give the design as a surface, or as a curve");
    const bool read = members[SURFACE].json ? read_patch(exchange, &members[SURFACE], cut)
                                            : read_profile(exchange, source, &members[CURVE], cut);
    return read && exchange_check_unit(exchange, cut->millimetres);
}
