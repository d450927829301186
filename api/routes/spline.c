#include "routes/spline.h"

#include "routes/drawing_output.h"
#include "json/write.h"

#include <stdlib.h>

enum { POINTS, CLOSED, START_ANGLE, END_ANGLE, STIFFNESS, MEMBER_COUNT };
static const char *const member_names[] = {"points", "closed", "start_angle", "end_angle", "stiffness"};

typedef struct {
    elastica_point *points;
    size_t count;
    elastica_spline_options options;
} spline_request;

static bool read_places(const json_field *list, elastica_point *points, problem_details *problem) {
    double height = 0;
    FOR_EACH_ELEMENT(point, list) {
        double xyz[3];
        if (!field_coordinates(&point, xyz, problem))
            return false;
        if (point.index > 0 && xyz[2] != height)
            return field_refuse(&point, problem,
                                "has another z than the first point; a batten lies flat, at one z");
        height = xyz[2];
        points[point.index] = (elastica_point){xyz[0], xyz[1]};
    }
    return true;
}

static bool read_ducks(const json_field *list, api_limits limits, spline_request *spline,
                       problem_details *problem) {
    if (!field_array(list, "an array of points, such as [[0, 0], [4, 1], [9, 0]]", &spline->count, problem))
        return false;
    const size_t most = limits.max_points < limits.max_pieces ? limits.max_points : limits.max_pieces;
    if (spline->count > most) {
        field_refuse(list, problem, "has %zu points, and at most %zu are allowed", spline->count, most);
        problem->code = "too_large";
        return false;
    }
    spline->points = malloc((spline->count + 1) * sizeof *spline->points);
    return spline->points ? read_places(list, spline->points, problem) : refuse_for_memory(problem);
}

static bool read_clamp(const json_field *angle_field, bool *clamped, double *angle,
                       problem_details *problem) {
    *clamped = angle_field->json != NULL;
    return !*clamped || field_number(angle_field, angle, problem);
}

static bool read_stiffness(const json_field *field, double *stiffness, problem_details *problem) {
    return !field->json || (field_number(field, stiffness, problem) &&
                            (*stiffness > 0 || field_expected(field, "above 0", problem)));
}

static bool read_spline(api_exchange *exchange, spline_request *spline) {
    json_field members[MEMBER_COUNT] = {0};
    problem_details *problem = &exchange->problem;
    elastica_spline_options *options = &spline->options;
    return exchange_parse_json_only(exchange) &&
           exchange_read(exchange, member_names, MEMBER_COUNT, members) &&
           read_ducks(&members[POINTS], exchange->request->limits, spline, problem) &&
           (!members[CLOSED].json || field_flag(&members[CLOSED], &options->closed, problem)) &&
           read_clamp(&members[START_ANGLE], &options->clamp_start, &options->start_angle, problem) &&
           read_clamp(&members[END_ANGLE], &options->clamp_end, &options->end_angle, problem) &&
           read_stiffness(&members[STIFFNESS], &options->stiffness, problem);
}

/* The writers read a fit's options, of which a batch's defaults may have set any. */
static void keep_own_options(api_exchange *exchange, double stiffness) {
    elastica_options own = elastica_default_options();
    own.timeout_ms = exchange->options.fit.timeout_ms;
    own.blade.stiffness = stiffness;
    exchange->options.fit = own;
}

static void apply_unit(length_unit unit, spline_request *spline, flat_drawing *into) {
    const double millimetres = unit_millimetres(unit);
    into->millimetres = millimetres > 0;
    for (size_t i = 0; into->millimetres && i < spline->count; i++)
        spline->points[i] =
            (elastica_point){millimetres * spline->points[i].x, millimetres * spline->points[i].y};
}

/* The drawing's one path is the polygon of the ducks. A batten that slides out sets the problem, and is true.
 */
static bool bend(api_exchange *exchange, spline_request *spline, fitted_drawing *fit) {
    elastica_options timed;
    if (!exchange_time_left(exchange, &timed))
        return false;
    spline->options.timeout_ms = timed.timeout_ms;
    elastica_error error;
    if (elastica_spline(spline->points, spline->count, &spline->options, &fit->results[0], &error)) {
        exchange_refuse(exchange, &error);
        json_write_count(&exchange->failed_paths, "", 0);
    }
    if (!fit->results[0])
        return false;
    fit->max_deviation = elastica_result_max_deviation(fit->results[0]);
    exchange->totals.paths = 1;
    exchange->totals.pieces = piece_count(fit->results[0]);
    exchange->totals.iterations = (size_t)elastica_result_piece(fit->results[0], 0)->solver.iterations;
    exchange->totals.max_deviation = fit->max_deviation;
    elastica_curve *polygon =
        elastica_curve_polyline(spline->points, spline->count, spline->options.closed, &error);
    if (!polygon)
        return exchange_refuse(exchange, &error);
    return drawing_add(&fit->drawing, NULL, polygon) || refuse_for_memory(&exchange->problem);
}

static void write_ducks(byte_buffer *out, const elastica_result *result, bool with_loads) {
    elastica_duck duck;
    for (size_t i = 0; elastica_spline_duck(result, i, &duck); i++) {
        json_write_point(out, i ? ",{\"point\":" : ",\"ducks\":[{\"point\":", duck.state.point);
        json_write_number(out, ",\"angle\":", duck.state.angle);
        json_write_number(out, ",\"curvature\":", duck.state.curvature);
        if (with_loads) {
            json_write_point(out, ",\"force\":", duck.force);
            json_write_number(out, ",\"moment\":", duck.moment);
        }
        buffer_char(out, '}');
    }
    buffer_char(out, ']');
}

bool route_spline(api_exchange *exchange) {
    spline_request spline = {.options = elastica_default_spline_options()};
    elastica_result *result = NULL;
    fitted_drawing fit = {.results = &result};
    bool ok = read_spline(exchange, &spline) && exchange_begin_work(exchange) && settle_output(exchange);
    if (ok) {
        keep_own_options(exchange, spline.options.stiffness);
        apply_unit(exchange->options.units, &spline, &fit.drawing);
        ok = bend(exchange, &spline, &fit) && write_fitted_drawing(exchange, &fit);
    }
    if ((ok || exchange->has_best) && exchange->options.format == FORMAT_JSON)
        write_ducks(&exchange->writer.out, result, spline.options.stiffness > 0);
    free(spline.points);
    elastica_result_free(result);
    drawing_release(&fit.drawing);
    return ok;
}
