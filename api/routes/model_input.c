#include "routes/model_input.h"

#include <math.h>

static bool check_options(exchange *call) {
    const char *for_drawings = "is for an SVG or DXF file, and the body is a model";
    const option_rule rules[] = {
        {call->query.layer_count > 0, "layer", for_drawings},
        {options_given(&call->query.options, "heal"), "heal", for_drawings},
    };
    return exchange_check_rules(call, rules, COUNT_OF(rules));
}

static bool make_surface(exchange *call, const model *mesh, cut_design *cut) {
    for (size_t i = 0; i < mesh->warning_count; i++)
        exchange_warn(call, "%s", mesh->warnings[i]);
    cut->millimetres = mesh->millimetres;
    cut->doubtful_size = mesh->doubtful_size;
    elastica_error error;
    cut->surface = elastica_surface_mesh(mesh->points, mesh->point_count, mesh->corners, mesh->triangle_count,
                                         mesh->meshing_error, &error);
    return cut->surface || exchange_refuse(call, &error);
}

bool read_model_design(exchange *call, model_format format, cut_design *cut) {
    elastica_options timed;
    if (!check_options(call) || !exchange_time_left(call, &timed))
        return false;
    const double *stock = call->options.stock.max_size.at;
    const model_options options = {.unit = unit_millimetres(call->options.units),
                                   .tolerance = timed.tolerance,
                                   .stock_size = fmax(stock[0], fmax(stock[1], stock[2])),
                                   .max_triangles = call->request->limits.max_triangles,
                                   .timeout_ms = timed.timeout_ms};
    model mesh = {0};
    read_error error;
    const bool ok = model_read(format, call->request->body, &options, &mesh, &error)
                        ? make_surface(call, &mesh, cut)
                        : refuse_as_reader(&call->problem, &error);
    model_release(&mesh);
    return ok;
}
