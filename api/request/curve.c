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

bool read_numbers(const field *f, double **values, size_t *count, problem *p) {
    if (!field_array(f, "an array of numbers", count, p))
        return false;
    *values = malloc((*count + 1) * sizeof **values);
    if (!*values)
        return refuse_for_memory(p);
    FOR_EACH_ELEMENT(element, f) {
        if (!field_number(&element, *values + element.index, p))
            return false;
    }
    return true;
}

static bool read_in_space(const field *f, const read_options *options, point3 *points, problem *p) {
    const double unit = options->units ? unit_millimetres(options->units) : 1;
    FOR_EACH_ELEMENT(point, f) {
        double xyz[3];
        if (!field_coordinates(&point, xyz, p))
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

static bool lay_flat(const field *f, const point3 *points, double tolerance, curve_data *c, problem *p) {
    c->flat = (plane_fit){.plane = GROUND_PLANE};
    c->flat.plane.origin.z = points[0].z;
    if (!is_level(points, c->count) && !plane_through(points, c->count, tolerance, &c->flat))
        return field_refuse(&(field){NULL, f, NULL, c->flat.farthest}, p,
                            "is %.3g off the plane that fits the points best; the curve must lie flat, "
                            "within half the tolerance",
                            c->flat.distance);
    const bool level = plane_is_level(&c->flat.plane);
    for (size_t i = 0; i < c->count; i++)
        c->points[i] =
            level ? (elastica_point){points[i].x, points[i].y} : plane_coordinates(&c->flat.plane, points[i]);
    return true;
}

static bool read_points(const field *f, const read_options *options, curve_data *c, problem *p) {
    const size_t max_points = options->max_points;
    if (!field_array(f, "an array of points", &c->count, p))
        return false;
    if (c->count > max_points) {
        field_refuse(f, p, "has %zu points, and at most %zu are allowed", c->count, max_points);
        p->code = "too_large";
        return false;
    }
    c->points = malloc((c->count + 1) * sizeof *c->points);
    point3 *in_space = calloc(c->count + 1, sizeof *in_space);
    const bool ok = c->points && in_space ? read_in_space(f, options, in_space, p) &&
                                                lay_flat(f, in_space, options->tolerance, c, p)
                                          : refuse_for_memory(p);
    free(in_space);
    return ok;
}

static bool read_optional_numbers(const field *f, size_t wanted, const char *rule, double **values,
                                  problem *p) {
    size_t count;
    if (!f->json)
        return true;
    if (!read_numbers(f, values, &count, p))
        return false;
    return count == wanted || field_refuse(f, p, "has %zu values, and needs %zu: %s", count, wanted, rule);
}

static bool read_nurbs(const field *members, curve_data *c, problem *p) {
    if (!field_count(&members[DEGREE], &c->degree, p))
        return false;
    if (c->degree < 1 || c->degree > INT_MAX)
        return field_expected(&members[DEGREE], "from 1 to one less than the number of points", p);
    return read_optional_numbers(&members[KNOTS], c->count + c->degree + 1,
                                 "the number of points, plus the degree, plus 1", &c->knots, p) &&
           read_optional_numbers(&members[WEIGHTS], c->count, "one for each point", &c->weights, p);
}

static bool add_curve(const curve_data *c, drawing *into, problem *p) {
    elastica_error error;
    elastica_curve *curve =
        c->type == BEZIER     ? elastica_curve_bezier(c->points, c->count, &error)
        : c->type == POLYLINE ? elastica_curve_polyline(c->points, c->count, c->closed, &error)
        : c->type == SAMPLES
            ? elastica_curve_points(c->points, c->count, c->closed, &error)
            : elastica_curve_nurbs((int)c->degree, c->points, c->count, c->knots, c->weights, &error);
    if (!curve)
        return refuse_as_library(p, &error, "/curve");
    return drawing_add_path(
               into,
               (drawing_path){.plane = c->flat.plane, .drift.across = c->flat.distance, .curve = curve}) ||
           refuse_for_memory(p);
}

static bool read_path_data(const field *f, const read_options *options, drawing *into, problem *p) {
    const char *data = cJSON_GetStringValue(f->json);
    if (!data)
        return field_expected(f, "SVG path data, as text", p);
    read_error error;
    into->y_down = true;
    if (read_svg_path((api_bytes){data, strlen(data)}, options, into, &error))
        return true;

    /* The body itself is well formed, and the reader's lines are not the body's. */
    refuse(p, strcmp(error.code, "malformed") == 0 ? "invalid" : error.code, "%s", error.detail);
    return point_at(p, "/curve/d");
}

bool read_json_curve(const field *curve, json_document *document, const read_options *options, drawing *into,
                     problem *p) {
    if (!curve->json)
        return field_expected(curve, "one such as {\"type\": \"bezier\", \"points\": [[0,0], [1,2], [4,0]]}",
                              p);
    curve_data c = {0};
    field members[MEMBER_COUNT];
    if (!field_object(curve, member_names, MEMBER_COUNT, members, p) ||
        !field_choice(&members[TYPE], type_names, COUNT_OF(type_names), &c.type, p))
        return false;
    for (int i = POINTS; i < MEMBER_COUNT; i++)
        if (members[i].json && !(members_of_type[c.type] & 1U << i))
            return field_refuse(&members[i], p, "is not a field of the type \"%s\"", type_names[c.type]);
    if (c.type == SVG_PATH)
        return read_path_data(&members[DATA], options, into, p);

    into->millimetres = options->units != UNIT_NONE;
    bool ok = read_points(&members[POINTS], options, &c, p) &&
              (!members[CLOSED].json || field_flag(&members[CLOSED], &c.closed, p)) &&
              (c.type != NURBS || read_nurbs(members, &c, p));
    json_release(document);
    ok = ok && add_curve(&c, into, p);
    free(c.points);
    free(c.knots);
    free(c.weights);
    return ok;
}
