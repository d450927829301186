#include "routes/cut_input.h"

#include "request/design.h"
#include "routes/drawing_input.h"
#include "routes/model_input.h"
#include "routes/robot_paths.h"

/* What must be settled before the design is read, since reading a file may depend on it. */
static bool check_options(exchange *call) {
    const request_options *options = &call->options;
    const option_rule rules[] = {
        {!(options->fit.tolerance > 0), "tolerance",
         "is missing; give the distance that the cut may be from the design"},
        {options->csv == CSV_POINTS && !options->samples, "samples", "must be 2 or more for a CSV of points"},
    };
    return exchange_check_format(call) && check_robot_options(call) &&
           exchange_check_rules(call, rules, COUNT_OF(rules));
}

static bool check_stock(exchange *call, bool is_profile) {
    const stock_options *stock = &call->options.stock;
    const field group = {NULL, &call->root, "stock", 0};
    if (is_profile && !(stock->depth > 0))
        return field_refuse(&(field){NULL, &group, "depth", 0}, &call->problem,
                            "is missing; a profile lies in z = 0, and is drawn out to this z");
    if (!is_profile && options_given(&call->query.options, "stock.depth"))
        return field_refuse(&(field){NULL, &group, "depth", 0}, &call->problem,
                            "is for a profile; leave it out");
    if (!is_profile && stock->keep.count == 2)
        return field_refuse(&(field){NULL, &group, "keep", 0}, &call->problem,
                            "needs three numbers for a surface, such as [0,0,-1]");
    return true;
}

static bool extrude(exchange *call, const drawing *profile, cut_design *cut) {
    if (profile->path_count != 1)
        return refuse(
            &call->problem, "invalid",
            "a profile is one open path, and this drawing has %zu paths; pick one with layer, or join them",
            profile->path_count);
    for (size_t i = 0; i < profile->warning_count; i++)
        exchange_warn(call, "%s", profile->warnings[i]);
    const drawing_path *path = profile->paths;
    const surface_point origin = path->plane.origin;
    if (path->plane.x_axis.x != 1 || path->plane.y_axis.y != 1 || origin.x != 0 || origin.y != 0 ||
        origin.z != 0)
        exchange_warn(
            call, "The profile does not lie in z = 0. It was laid there, so stock.keep and the answer are "
                  "in the coordinates of its own plane.");
    const double tolerance = call->options.fit.tolerance;
    cut->millimetres = profile->millimetres;
    cut->drift = tolerance - path_tolerance(path, tolerance);
    elastica_error error;
    cut->surface = elastica_surface_extrusion(path->curve, call->options.stock.depth, &error);
    return cut->surface || exchange_refuse(call, &error);
}

static bool read_profile(exchange *call, drawing_source source, const field *curve, cut_design *cut) {
    drawing profile = {0};
    const bool extruded = read_drawing_body(call, source, curve, &profile) && check_stock(call, true) &&
                          extrude(call, &profile, cut);
    drawing_release(&profile);
    return extruded;
}

static void scale_numbers(cJSON *value, double factor) {
    if (cJSON_IsNumber(value))
        value->valuedouble *= factor;
    for (cJSON *member = value ? value->child : NULL; member; member = member->next)
        scale_numbers(member, factor);
}

static bool read_patch(exchange *call, const field *surface, cut_design *cut) {
    const double unit = unit_millimetres(call->options.units);
    cut->is_patch = true;
    cut->millimetres = unit > 0;
    if (cut->millimetres)
        scale_numbers(cJSON_GetObjectItemCaseSensitive(surface->json, "points"), unit);
    return read_json_surface(surface, call->request->limits.max_points, &cut->surface, &call->problem) &&
           check_stock(call, false);
}

bool read_cut_design(exchange *call, cut_design *cut) {
    const api_request *request = call->request;
    drawing_source source = SOURCE_JSON;
    read_error error;
    const model_format format =
        request->route == API_CUT ? model_sniff(request->body, request->content_type) : MODEL_NONE;
    if (request->route == API_CUT && !format &&
        !sniff_source(request->body, request->content_type, &source, &error))
        return refuse_as_reader(&call->problem, &error);

    enum { SURFACE, CURVE };
    field members[2] = {0};
    if (!format && source == SOURCE_JSON &&
        !(exchange_parse(call) && exchange_read(call, (const char *[]){"surface", "curve"}, 2, members)))
        return false;
    if (!exchange_begin_work(call))
        return false;
    if (request->route == API_CUT && !options_given(&call->options, "format"))
        call->options.format = format_accepted(request->accept, API_CUT);
    if (!check_options(call))
        return false;
    if (format)
        return check_stock(call, false) && read_model_design(call, format, cut) &&
               exchange_check_unit(call, cut->millimetres);
    if (source == SOURCE_JSON && !members[SURFACE].json == !members[CURVE].json)
        return field_refuse(&members[SURFACE], &call->problem,
                            members[CURVE].json ? "cannot be given with a curve; keep one"
                                                : "is missing; give the design as a surface, or as a curve");
    const bool read = members[SURFACE].json ? read_patch(call, &members[SURFACE], cut)
                                            : read_profile(call, source, &members[CURVE], cut);
    return read && exchange_check_unit(call, cut->millimetres);
}
