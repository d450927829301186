#include "routes/model_input.h"

#include <math.h>

static bool check_options(api_exchange *exchange) {
    const char *for_drawings = "is for an SVG or DXF file, and the body is a model";
    const option_rule rules[] = {
        {exchange->query.layer_count > 0, "layer", for_drawings},
        {options_given(&exchange->query.options, "heal"), "heal", for_drawings},
    };
    return exchange_check_rules(exchange, rules, COUNT_OF(rules));
}

static bool make_surface(api_exchange *exchange, const model *mesh, cut_design *cut) {
    for (size_t i = 0; i < mesh->warning_count; i++)
        exchange_warn(exchange, "%s", mesh->warnings[i]);
    cut->millimetres = mesh->millimetres;
    cut->doubtful_size = mesh->doubtful_size;
    elastica_error error;
    cut->surface = elastica_surface_mesh(mesh->points, mesh->point_count, mesh->corners, mesh->triangle_count,
                                         mesh->meshing_error, &error);
    return cut->surface || exchange_refuse(exchange, &error);
}

bool read_model_design(api_exchange *exchange, model_format format, cut_design *cut) {
    elastica_options timed;
    if (!check_options(exchange) || !exchange_time_left(exchange, &timed))
        return false;
    const double *stock = exchange->options.stock.max_size.at;
    const model_options options = {.unit = unit_millimetres(exchange->options.units),
                                   .tolerance = timed.tolerance,
                                   .stock_size = fmax(stock[0], fmax(stock[1], stock[2])),
                                   .max_triangles = exchange->request->limits.max_triangles,
                                   .timeout_ms = timed.timeout_ms};
    model mesh = {0};
    read_error error;
    const bool ok = model_read(format, exchange->request->body, &options, &mesh, &error)
                        ? make_surface(exchange, &mesh, cut)
                        : refuse_as_reader(&exchange->problem, &error);
    model_release(&mesh);
    return ok;
}
