#include "routes/drawing_input.h"

#include "answer/damage.h"
#include "answer/paths.h"
#include "formats/common/plane.h"
#include "request/curve.h"
#include "routes/corner_warnings.h"
#include "routes/drawing_output.h"

#include <math.h>
#include <stdio.h>

static bool check_file_options(exchange *x, drawing_source source) {
    const bool is_drawn = source == SOURCE_SVG || source == SOURCE_DXF;
    const option_rule rules[] = {
        {x->query.layer_count && !is_drawn, "layer", "is for an SVG or DXF file, and the body is none"},
        {options_given(&x->query.options, "heal") && source == SOURCE_JSON, "heal",
         "is for an SVG or DXF file, and the body is none"},
    };
    return exchange_check_rules(x, rules, COUNT_OF(rules));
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
static bool warn_late(exchange *x, drawing *source, const char *text) {
    if (!drawing_warn(source, "%s", text))
        return refuse_for_memory(&x->problem);
    x->totals.warnings = source->warning_count;
    exchange_notify(x, API_WARNING, text);
    return true;
}

static bool warn_of_damage(exchange *x, fitted_drawing *fit) {
    blade_damage damage = {0};
    for (size_t i = 0; i < fit->drawing.path_count && x->options.fit.blade.length > 0; i++) {
        for (size_t j = 0; j < piece_count(fit->results[i]); j++)
            damage_add_piece(&damage, elastica_result_piece(fit->results[i], j));
        damage_end_part(&damage, fmax(x->options.fit.tolerance, fitted_deviation(fit, i)));
    }
    char text[DAMAGE_TEXT_SIZE];
    return !describe_damage(&damage, text) || warn_late(x, &fit->drawing, text);
}

bool review_fit(exchange *x, fitted_drawing *fit) {
    drawing *source = &fit->drawing;
    fit->max_deviation = 0;
    for (size_t i = 0; i < source->path_count; i++) {
        /* A path with no attempt leaves the whole undefined. */
        const double deviation = fitted_deviation(fit, i);
        if (isnan(deviation) || deviation > fit->max_deviation)
            fit->max_deviation = deviation;
    }
    x->totals.max_deviation = fit->max_deviation;
    if (!warn_of_damage(x, fit))
        return false;

    const bool unbounded = x->options.fit.tolerance == 0 && x->options.fit.pieces == 0;
    if (source->source == SOURCE_JSON || !unbounded || isnan(fit->max_deviation) || is_exact(fit))
        return true;
    char text[256];
    snprintf(text, sizeof text,
             "No tolerance was given, so each path is one piece, up to %.3g%s from the drawing. Add "
             "tolerance (--tolerance on the command line) before you cut.",
             fit->max_deviation, source->millimetres ? " mm" : "");
    return warn_late(x, source, text);
}

/* Paths of different planes would be drawn on top of each other. */
static bool warn_of_lost_planes(exchange *x, drawing *source) {
    if (x->options.format != FORMAT_SVG && x->options.format != FORMAT_CSV)
        return true;
    const surface_plane *first = &source->paths[0].plane;
    for (size_t i = 1; i < source->path_count; i++) {
        const surface_plane *plane = &source->paths[i].plane;
        if (point3_distance(plane->origin, first->origin) > 0 ||
            point3_distance(surface_normal(plane), surface_normal(first)) > 0)
            return drawing_warn(source, "The paths lie in several planes, which only JSON and DXF keep. Here "
                                        "each has the x and y of its own.") ||
                   refuse_for_memory(&x->problem);
    }
    return true;
}

static read_options reading_options(const exchange *x) {
    return (read_options){
        .max_points = x->request->limits.max_points,
        .max_unpacked_bytes = x->request->limits.max_body_bytes,
        .layers = x->query.layers,
        .layer_count = x->query.layer_count,
        .units = x->options.units,
        .tolerance = x->options.fit.tolerance,
        .heal_given = options_given(&x->options, "heal"),
        .heal = x->options.heal,
    };
}

bool read_drawing_body(exchange *x, drawing_source source, const field *curve, drawing *into) {
    const read_options options = reading_options(x);
    if (source == SOURCE_JSON)
        return read_json_curve(curve, &x->document, &options, into, &x->problem);
    read_error error;
    return read_file(source, x->request->body, &options, into, &error) ||
           refuse_as_reader(&x->problem, &error);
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
    if (!exchange_begin_work(x) || !settle_output(x) || !check_file_options(x, source))
        return false;

    return read_drawing_body(x, source, &curve, into) && exchange_check_unit(x, into->millimetres) &&
           warn_of_lost_planes(x, into) &&
           (warn_of_corners(into, &x->options.fit) || refuse_for_memory(&x->problem));
}
