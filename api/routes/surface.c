/* /v1/surface: a surface in; the strips that a blade sweeps out. */
#include "answer/damage.h"
#include "answer/sweep.h"
#include "request/design.h"
#include "routes/exchange.h"

static bool check_options(exchange *x) {
    const request_options *o = &x->options;
    const option_rule rules[] = {
        {!(o->fit.tolerance > 0), "tolerance",
         "is missing; give the distance that the sweep may be from the surface"},
        {o->sweep.crease_angle_deg < 0.001, "crease_angle_deg", "must be at least 0.001"},
        {!o->samples && (o->csv == CSV_POINTS || o->format == FORMAT_OBJ), "samples",
         "must be 2 or more for a mesh or a CSV of points"},
    };
    return exchange_check_format(x) && exchange_check_rules(x, rules, COUNT_OF(rules));
}

static bool read_request(exchange *x, elastica_surface **design) {
    const api_request *request = x->request;
    field surface;
    if (!exchange_parse_json_only(x) || !exchange_read(x, (const char *[]){"surface"}, 1, &surface) ||
        !exchange_begin_work(x))
        return false;
    if (request->route == API_SURFACE && !options_given(&x->options, "format"))
        x->options.format = format_accepted(request->accept, API_SURFACE);
    return read_json_surface(&surface, request->limits.max_points, design, &x->problem) && check_options(x) &&
           exchange_check_unit(x, false);
}

/* False where there is nothing to write. A sweep that misses a promise sets the problem. */
static bool fit(exchange *x, swept_surface *swept) {
    exchange_end_reading(x);
    elastica_options options;
    if (!exchange_time_left(x, &options))
        return false;
    surface_error error;
    surface_result *r = &swept->result;
    if (surface_fit(swept->surface, &options, &x->options.sweep, r, &error)) {
        exchange_refuse(x, &error.error);
        x->problem.located = error.located;
        x->problem.location = error.location;
    }
    x->totals.paths = r->strip_count;
    x->totals.pieces = r->strip_count * r->section_count;
    x->totals.max_deviation = r->strip_count ? r->max_deviation : x->totals.max_deviation;
    blade_damage damage = {0};
    for (size_t i = 0; i < x->totals.pieces; i++) {
        x->totals.iterations += (size_t)r->pieces[i].solver.iterations;
        damage_add_piece(&damage, &r->pieces[i]);
    }
    damage_end_part(&damage, options.tolerance);
    char warning[DAMAGE_TEXT_SIZE];
    if (describe_damage(&damage, warning))
        exchange_warn(x, "%s", warning);
    return r->strip_count;
}

static bool write_sweep(exchange *x, const void *swept) {
    if (x->options.format != FORMAT_JSON)
        return (x->options.format == FORMAT_OBJ ? write_sweep_obj : write_sweep_csv)(&x->writer, swept);
    exchange_write_warnings(x);
    return write_sweep_members(&x->writer, swept);
}

bool route_surface(exchange *x) {
    swept_surface swept = {0};
    x->route = API_SURFACE;
    const bool ok =
        read_request(x, &swept.surface) && fit(x, &swept) && exchange_answer(x, write_sweep, &swept);
    surface_result_release(&swept.result);
    elastica_surface_free(swept.surface);
    return ok;
}
