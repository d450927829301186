#include "routes/drawing_input.h"

#include "answer/damage.h"
#include "answer/paths.h"
#include "formats/common/plane.h"
#include "request/curve.h"
#include "routes/corner_warnings.h"
#include "routes/drawing_output.h"

#include <math.h>
#include <stdio.h>

static bool check_file_options(api_exchange *exchange, drawing_source source) {
    const bool is_drawn = source == SOURCE_SVG || source == SOURCE_DXF;
    const option_rule rules[] = {
        {exchange->query.layer_count && !is_drawn, "layer",
         "is for an SVG or DXF file, and the body is none"},
        {options_given(&exchange->query.options, "heal") && source == SOURCE_JSON, "heal",
         "is for an SVG or DXF file, and the body is none"},
    };
    return exchange_check_rules(exchange, rules, COUNT_OF(rules));
}

/* A deviation below this share of a piece's length is rounding. */
#define EXACT_FIT 1e-9

static bool is_exact(const fitted_drawing *fit) {
    for (size_t i = 0; i < fit->drawing.path_count; i++) {
        for (size_t j = 0; j < piece_count(fit->results[i]); j++) {
            const elastica_piece *piece = elastica_result_piece(fit->results[i], j);
            if (piece->residuals.max_deviation > EXACT_FIT * piece->length)
                return false;
        }
    }
    return true;
}

/* Adds to the warnings of a drawing whose earlier ones have been told. */
static bool warn_late(api_exchange *exchange, flat_drawing *source, const char *text) {
    if (!drawing_warn(source, "%s", text))
        return refuse_for_memory(&exchange->problem);
    exchange->totals.warnings = source->warning_count;
    exchange_notify(exchange, API_WARNING, text);
    return true;
}

static bool warn_of_damage(api_exchange *exchange, fitted_drawing *fit) {
    blade_damage damage = {0};
    for (size_t i = 0; i < fit->drawing.path_count && exchange->options.fit.blade.length > 0; i++) {
        for (size_t j = 0; j < piece_count(fit->results[i]); j++)
            damage_add_piece(&damage, elastica_result_piece(fit->results[i], j));
        damage_end_part(&damage, fmax(exchange->options.fit.tolerance, fitted_deviation(fit, i)));
    }
    char text[DAMAGE_TEXT_SIZE];
    return !describe_damage(&damage, text) || warn_late(exchange, &fit->drawing, text);
}

bool review_fit(api_exchange *exchange, fitted_drawing *fit) {
    flat_drawing *source = &fit->drawing;
    fit->max_deviation = 0;
    for (size_t i = 0; i < source->path_count; i++) {
        /* A path with no attempt leaves the whole undefined. */
        const double deviation = fitted_deviation(fit, i);
        if (isnan(deviation) || deviation > fit->max_deviation)
            fit->max_deviation = deviation;
    }
    exchange->totals.max_deviation = fit->max_deviation;
    if (!warn_of_damage(exchange, fit))
        return false;

    const bool unbounded = exchange->options.fit.tolerance == 0 && exchange->options.fit.pieces == 0;
    if (source->source == SOURCE_JSON || !unbounded || isnan(fit->max_deviation) || is_exact(fit))
        return true;
    char text[256];
    snprintf(text, sizeof text,
             "No tolerance was given, so each path is one piece, up to %.3g%s from the drawing. Add "
             "tolerance (--tolerance on the command line) before you cut.",
             fit->max_deviation, source->millimetres ? " mm" : "");
    return warn_late(exchange, source, text);
}

/* Paths of different planes would be drawn on top of each other. */
static bool warn_of_lost_planes(api_exchange *exchange, flat_drawing *source) {
    if (exchange->options.format != FORMAT_SVG && exchange->options.format != FORMAT_CSV)
        return true;
    const surface_plane *first = &source->paths[0].plane;
    for (size_t i = 1; i < source->path_count; i++) {
        const surface_plane *plane = &source->paths[i].plane;
        if (point3_distance(plane->origin, first->origin) > 0 ||
            point3_distance(surface_normal(plane), surface_normal(first)) > 0)
            return drawing_warn(source, "The paths lie in several planes, which only JSON and DXF keep. Here "
                                        "each has the x and y of its own.") ||
                   refuse_for_memory(&exchange->problem);
    }
    return true;
}

static read_options reading_options(const api_exchange *exchange) {
    return (read_options){
        .max_points = exchange->request->limits.max_points,
        .max_unpacked_bytes = exchange->request->limits.max_body_bytes,
        .layers = exchange->query.layers,
        .layer_count = exchange->query.layer_count,
        .units = exchange->options.units,
        .tolerance = exchange->options.fit.tolerance,
        .heal_given = options_given(&exchange->options, "heal"),
        .heal = exchange->options.heal,
    };
}

bool read_drawing_body(api_exchange *exchange, drawing_source source, const json_field *curve,
                       flat_drawing *into) {
    const read_options options = reading_options(exchange);
    if (source == SOURCE_JSON)
        return read_json_curve(curve, &exchange->document, &options, into, &exchange->problem);
    read_error error;
    return read_file(source, exchange->request->body, &options, into, &error) ||
           refuse_as_reader(&exchange->problem, &error);
}

bool read_drawing(api_exchange *exchange, flat_drawing *into) {
    const api_request *request = exchange->request;
    drawing_source source = SOURCE_JSON;
    read_error error;
    if (request->route == API_FIT && !sniff_source(request->body, request->content_type, &source, &error))
        return refuse_as_reader(&exchange->problem, &error);

    json_field curve;
    if (source == SOURCE_JSON &&
        !(exchange_parse(exchange) && exchange_read(exchange, (const char *[]){"curve"}, 1, &curve)))
        return false;
    if (!exchange_begin_work(exchange) || !settle_output(exchange) || !check_file_options(exchange, source))
        return false;

    return read_drawing_body(exchange, source, &curve, into) &&
           exchange_check_unit(exchange, into->millimetres) && warn_of_lost_planes(exchange, into) &&
           (warn_of_corners(into, &exchange->options.fit) || refuse_for_memory(&exchange->problem));
}
