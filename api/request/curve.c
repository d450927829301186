#include "request/curve.h"

#include "formats/common/plane.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

enum { BEZIER, POLYLINE, SAMPLES, NURBS, SVG_PATH };
static const char *const type_names[] = {"bezier", "polyline", "points", "nurbs", "svg_path"};

enum { TYPE, POINTS, CLOSED, DEGREE, KNOTS, WEIGHTS, DATA, MEMBER_COUNT };
static const char *const member_names[] = {"type", "points", "closed", "degree", "knots", "weights", "d"};

static const unsigned members_of_type[] = {
    [BEZIER] = 1 << POINTS,
    [POLYLINE] = 1 << POINTS | 1 << CLOSED,
    [SAMPLES] = 1 << POINTS | 1 << CLOSED,
    [NURBS] = 1 << POINTS | 1 << DEGREE | 1 << KNOTS | 1 << WEIGHTS,
    [SVG_PATH] = 1 << DATA,
};

typedef struct {
    size_t type, count, degree;
    bool closed;
    elastica_point *points; /* in the plane */
    plane_fit flat;
    double *knots, *weights;
} curve_data;

bool read_numbers(const json_field *field, double **values, size_t *count, problem_details *problem) {
    if (!field_array(field, "an array of numbers", count, problem))
        return false;
    *values = malloc((*count + 1) * sizeof **values);
    if (!*values)
        return refuse_for_memory(problem);
    FOR_EACH_ELEMENT(element, field) {
        if (!field_number(&element, *values + element.index, problem))
            return false;
    }
    return true;
}

static bool read_in_space(const json_field *field, const read_options *options, point3 *points,
                          problem_details *problem) {
    const double unit = options->units ? unit_millimetres(options->units) : 1;
    FOR_EACH_ELEMENT(point, field) {
        double xyz[3];
        if (!field_coordinates(&point, xyz, problem))
            return false;
        points[point.index] = point3_scaled((point3){xyz[0], xyz[1], xyz[2]}, unit);
    }
    return true;
}

static bool is_level(const point3 *points, size_t count) {
    for (size_t i = 1; i < count; i++)
        if (points[i].z != points[0].z)
            return false;
    return true;
}

static bool lay_flat(const json_field *field, const point3 *points, double tolerance, curve_data *data,
                     problem_details *problem) {
    data->flat = (plane_fit){.plane = GROUND_PLANE};
    data->flat.plane.origin.z = points[0].z;
    if (!is_level(points, data->count) && !plane_through(points, data->count, tolerance, &data->flat))
        return field_refuse(&(json_field){NULL, field, NULL, data->flat.farthest}, problem,
                            "is %.3g off the plane that fits the points best; the curve must lie flat, "
                            "within half the tolerance",
                            data->flat.distance);
    const bool level = plane_is_level(&data->flat.plane);
    for (size_t i = 0; i < data->count; i++)
        data->points[i] = level ? (elastica_point){points[i].x, points[i].y}
                                : plane_coordinates(&data->flat.plane, points[i]);
    return true;
}

static bool read_points(const json_field *field, const read_options *options, curve_data *data,
                        problem_details *problem) {
    const size_t max_points = options->max_points;
    if (!field_array(field, "an array of points", &data->count, problem))
        return false;
    if (data->count > max_points) {
        field_refuse(field, problem, "has %zu points, and at most %zu are allowed", data->count, max_points);
        problem->code = "too_large";
        return false;
    }
    data->points = malloc((data->count + 1) * sizeof *data->points);
    point3 *in_space = calloc(data->count + 1, sizeof *in_space);
    const bool ok = data->points && in_space
                        ? read_in_space(field, options, in_space, problem) &&
                              lay_flat(field, in_space, options->tolerance, data, problem)
                        : refuse_for_memory(problem);
    free(in_space);
    return ok;
}

static bool read_optional_numbers(const json_field *field, size_t wanted, const char *rule, double **values,
                                  problem_details *problem) {
    size_t count;
    if (!field->json)
        return true;
    if (!read_numbers(field, values, &count, problem))
        return false;
    return count == wanted ||
           field_refuse(field, problem, "has %zu values, and needs %zu: %s", count, wanted, rule);
}

static bool read_nurbs(const json_field *members, curve_data *data, problem_details *problem) {
    if (!field_count(&members[DEGREE], &data->degree, problem))
        return false;
    if (data->degree < 1 || data->degree > INT_MAX)
        return field_expected(&members[DEGREE], "from 1 to one less than the number of points", problem);
    return read_optional_numbers(&members[KNOTS], data->count + data->degree + 1,
                                 "the number of points, plus the degree, plus 1", &data->knots, problem) &&
           read_optional_numbers(&members[WEIGHTS], data->count, "one for each point", &data->weights,
                                 problem);
}

static bool add_curve(const curve_data *data, flat_drawing *into, problem_details *problem) {
    elastica_error error;
    elastica_curve *curve =
        data->type == BEZIER     ? elastica_curve_bezier(data->points, data->count, &error)
        : data->type == POLYLINE ? elastica_curve_polyline(data->points, data->count, data->closed, &error)
        : data->type == SAMPLES  ? elastica_curve_points(data->points, data->count, data->closed, &error)
                                 : elastica_curve_nurbs((int)data->degree, data->points, data->count,
                                                        data->knots, data->weights, &error);
    if (!curve)
        return refuse_as_library(problem, &error, "/curve");
    return drawing_add_path(into, (drawing_path){.plane = data->flat.plane,
                                                 .drift.across = data->flat.distance,
                                                 .curve = curve}) ||
           refuse_for_memory(problem);
}

static bool read_path_data(const json_field *field, const read_options *options, flat_drawing *into,
                           problem_details *problem) {
    const char *data = cJSON_GetStringValue(field->json);
    if (!data)
        return field_expected(field, "SVG path data, as text", problem);
    read_error error;
    into->y_down = true;
    if (read_svg_path((api_bytes){data, strlen(data)}, options, into, &error))
        return true;

    /* The body itself is well formed, and the reader's lines are not the body's. */
    refuse(problem, strcmp(error.code, "malformed") == 0 ? "invalid" : error.code, "%s", error.detail);
    return point_at(problem, "/curve/d");
}

bool read_json_curve(const json_field *curve, json_document *document, const read_options *options,
                     flat_drawing *into, problem_details *problem) {
    if (!curve->json)
        return field_expected(curve, "one such as {\"type\": \"bezier\", \"points\": [[0,0], [1,2], [4,0]]}",
                              problem);
    curve_data data = {0};
    json_field members[MEMBER_COUNT];
    if (!field_object(curve, member_names, MEMBER_COUNT, members, problem) ||
        !field_choice(&members[TYPE], type_names, COUNT_OF(type_names), &data.type, problem))
        return false;
    for (int i = POINTS; i < MEMBER_COUNT; i++)
        if (members[i].json && !(members_of_type[data.type] & 1U << i))
            return field_refuse(&members[i], problem, "is not a field of the type \"%s\"",
                                type_names[data.type]);
    if (data.type == SVG_PATH)
        return read_path_data(&members[DATA], options, into, problem);

    into->millimetres = options->units != UNIT_NONE;
    bool ok = read_points(&members[POINTS], options, &data, problem) &&
              (!members[CLOSED].json || field_flag(&members[CLOSED], &data.closed, problem)) &&
              (data.type != NURBS || read_nurbs(members, &data, problem));
    json_release(document);
    ok = ok && add_curve(&data, into, problem);
    free(data.points);
    free(data.knots);
    free(data.weights);
    return ok;
}
