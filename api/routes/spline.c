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

static bool read_places(const field *list, elastica_point *points, problem *p) {
    double height = 0;
    FOR_EACH_ELEMENT(point, list) {
        double xyz[3];
        if (!field_coordinates(&point, xyz, p))
            return false;
        if (point.index > 0 && xyz[2] != height)
            return field_refuse(&point, p,
                                "has another z than the first point; a batten lies flat, at one z");
        height = xyz[2];
        points[point.index] = (elastica_point){xyz[0], xyz[1]};
    }
    return true;
}

static bool read_ducks(const field *list, api_limits limits, spline_request *spline, problem *p) {
    if (!field_array(list, "an array of points, such as [[0, 0], [4, 1], [9, 0]]", &spline->count, p))
        return false;
    const size_t most = limits.max_points < limits.max_pieces ? limits.max_points : limits.max_pieces;
    if (spline->count > most) {
        field_refuse(list, p, "has %zu points, and at most %zu are allowed", spline->count, most);
        p->code = "too_large";
        return false;
    }
    spline->points = malloc((spline->count + 1) * sizeof *spline->points);
    return spline->points ? read_places(list, spline->points, p) : refuse_for_memory(p);
}

static bool read_clamp(const field *angle_field, bool *clamped, double *angle, problem *p) {
    *clamped = angle_field->json != NULL;
    return !*clamped || field_number(angle_field, angle, p);
}

static bool read_stiffness(const field *f, double *stiffness, problem *p) {
    return !f->json || (field_number(f, stiffness, p) && (*stiffness > 0 || field_expected(f, "above 0", p)));
}

static bool read_spline(exchange *x, spline_request *spline) {
    field members[MEMBER_COUNT] = {0};
    problem *p = &x->problem;
    elastica_spline_options *options = &spline->options;
    return exchange_parse_json_only(x) && exchange_read(x, member_names, MEMBER_COUNT, members) &&
           read_ducks(&members[POINTS], x->request->limits, spline, p) &&
           (!members[CLOSED].json || field_flag(&members[CLOSED], &options->closed, p)) &&
           read_clamp(&members[START_ANGLE], &options->clamp_start, &options->start_angle, p) &&
           read_clamp(&members[END_ANGLE], &options->clamp_end, &options->end_angle, p) &&
           read_stiffness(&members[STIFFNESS], &options->stiffness, p);
}

/* The writers read a fit's options, of which a batch's defaults may have set any. */
static void keep_own_options(exchange *x, double stiffness) {
    elastica_options own = elastica_default_options();
    own.timeout_ms = x->options.fit.timeout_ms;
    own.blade.stiffness = stiffness;
    x->options.fit = own;
}

static void apply_unit(length_unit unit, spline_request *spline, drawing *into) {
    const double millimetres = unit_millimetres(unit);
    into->millimetres = millimetres > 0;
    for (size_t i = 0; into->millimetres && i < spline->count; i++)
        spline->points[i] =
            (elastica_point){millimetres * spline->points[i].x, millimetres * spline->points[i].y};
}

/* The drawing's one path is the polygon of the ducks. A batten that slides out sets the problem, and is true.
 */
static bool bend(exchange *x, spline_request *spline, fitted_drawing *fit) {
    elastica_options timed;
    if (!exchange_time_left(x, &timed))
        return false;
    spline->options.timeout_ms = timed.timeout_ms;
    elastica_error error;
    if (elastica_spline(spline->points, spline->count, &spline->options, &fit->results[0], &error)) {
        exchange_refuse(x, &error);
        json_write_count(&x->failed_paths, "", 0);
    }
    if (!fit->results[0])
        return false;
    fit->max_deviation = elastica_result_max_deviation(fit->results[0]);
    x->totals.paths = 1;
    x->totals.pieces = piece_count(fit->results[0]);
    x->totals.iterations = (size_t)elastica_result_piece(fit->results[0], 0)->solver.iterations;
    x->totals.max_deviation = fit->max_deviation;
    elastica_curve *polygon =
        elastica_curve_polyline(spline->points, spline->count, spline->options.closed, &error);
    if (!polygon)
        return exchange_refuse(x, &error);
    return drawing_add(&fit->drawing, NULL, polygon) || refuse_for_memory(&x->problem);
}

static void write_ducks(buffer *out, const elastica_result *result, bool with_loads) {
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

bool route_spline(exchange *x) {
    spline_request spline = {.options = elastica_default_spline_options()};
    elastica_result *result = NULL;
    fitted_drawing fit = {.results = &result};
    bool ok = read_spline(x, &spline) && exchange_begin_work(x) && settle_output(x);
    if (ok) {
        keep_own_options(x, spline.options.stiffness);
        apply_unit(x->options.units, &spline, &fit.drawing);
        ok = bend(x, &spline, &fit) && write_fitted_drawing(x, &fit);
    }
    if ((ok || x->has_best) && x->options.format == FORMAT_JSON)
        write_ducks(&x->writer.out, result, spline.options.stiffness > 0);
    free(spline.points);
    elastica_result_free(result);
    drawing_release(&fit.drawing);
    return ok;
}
