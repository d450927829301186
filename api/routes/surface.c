/* /v1/surface: a surface in; the strips that a blade sweeps out. */
#include "answer/damage.h"
#include "answer/sweep.h"
#include "request/design.h"
#include "routes/exchange.h"

static bool check_options(api_exchange *exchange) {
    const request_options *options = &exchange->options;
    const option_rule rules[] = {
        {!(options->fit.tolerance > 0), "tolerance",
         "is missing; give the distance that the sweep may be from the surface"},
        {options->sweep.crease_angle_deg < 0.001, "crease_angle_deg", "must be at least 0.001"},
        {!options->samples && (options->csv == CSV_POINTS || options->format == FORMAT_OBJ), "samples",
         "must be 2 or more for a mesh or a CSV of points"},
    };
    return exchange_check_format(exchange) && exchange_check_rules(exchange, rules, COUNT_OF(rules));
}

static bool read_request(api_exchange *exchange, elastica_surface **design) {
    const api_request *request = exchange->request;
    json_field surface;
    if (!exchange_parse_json_only(exchange) ||
        !exchange_read(exchange, (const char *[]){"surface"}, 1, &surface) || !exchange_begin_work(exchange))
        return false;
    if (request->route == API_SURFACE && !options_given(&exchange->options, "format"))
        exchange->options.format = format_accepted(request->accept, API_SURFACE);
    return read_json_surface(&surface, request->limits.max_points, design, &exchange->problem) &&
           check_options(exchange) && exchange_check_unit(exchange, false);
}

/* False where there is nothing to write. A sweep that misses a promise sets the problem. */
static bool fit(api_exchange *exchange, swept_surface *swept) {
    exchange_end_reading(exchange);
    elastica_options options;
    if (!exchange_time_left(exchange, &options))
        return false;
    surface_error error;
    surface_result *result = &swept->result;
    if (surface_fit(swept->surface, &options, &exchange->options.sweep, result, &error)) {
        exchange_refuse(exchange, &error.error);
        exchange->problem.located = error.located;
        exchange->problem.location = error.location;
    }
    exchange->totals.paths = result->strip_count;
    exchange->totals.pieces = result->strip_count * result->section_count;
    exchange->totals.max_deviation =
        result->strip_count ? result->max_deviation : exchange->totals.max_deviation;
    blade_damage damage = {0};
    for (size_t i = 0; i < exchange->totals.pieces; i++) {
        exchange->totals.iterations += (size_t)result->pieces[i].solver.iterations;
        damage_add_piece(&damage, &result->pieces[i]);
    }
    damage_end_part(&damage, options.tolerance);
    char warning[DAMAGE_TEXT_SIZE];
    if (describe_damage(&damage, warning))
        exchange_warn(exchange, "%s", warning);
    return result->strip_count;
}

static bool write_sweep(api_exchange *exchange, const void *swept) {
    if (exchange->options.format != FORMAT_JSON)
        return (exchange->options.format == FORMAT_OBJ ? write_sweep_obj : write_sweep_csv)(&exchange->writer,
                                                                                            swept);
    exchange_write_warnings(exchange);
    return write_sweep_members(&exchange->writer, swept);
}

bool route_surface(api_exchange *exchange) {
    swept_surface swept = {0};
    exchange->route = API_SURFACE;
    const bool ok = read_request(exchange, &swept.surface) && fit(exchange, &swept) &&
                    exchange_answer(exchange, write_sweep, &swept);
    surface_result_release(&swept.result);
    elastica_surface_free(swept.surface);
    return ok;
}
