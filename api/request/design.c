#include "request/design.h"

#include "request/curve.h"

#include <stdlib.h>

enum { GRID, NURBS };
static const char *const type_names[] = {"grid", "nurbs"};

enum { TYPE, POINTS, DEGREE, KNOTS, WEIGHTS, MEMBER_COUNT };
static const char *const member_names[] = {"type", "points", "degree", "knots", "weights"};

bool read_space_point(const field *f, surface_point *point, problem *p) {
    const bool has_z = cJSON_IsObject(f->json)
                           ? cJSON_IsNumber(cJSON_GetObjectItemCaseSensitive(f->json, "z"))
                           : cJSON_IsArray(f->json) && cJSON_GetArraySize(f->json) == 3;
    double xyz[3];
    if (!has_z)
        return field_expected(f, "three numbers, as [x, y, z]", p);
    if (!field_coordinates(f, xyz, p))
        return false;
    *point = (surface_point){xyz[0], xyz[1], xyz[2]};
    return true;
}

static bool measure_rows(const field *f, size_t max_points, size_t count[2], problem *p) {
    if (!field_array(f, "an array of rows of points", &count[0], p))
        return false;
    FOR_EACH_ELEMENT(row, f) {
        size_t length;
        if (!field_array(&row, "a row: an array of points", &length, p))
            return false;
        if (cJSON_IsNumber(row.json->child))
            return field_refuse(&row, p, "must be a row of points, as [[x, y, z], …], and is one point");
        if (row.index && length != count[1])
            return field_refuse(&row, p, "has %zu points, and the first row has %zu; every row needs as many",
                                length, count[1]);
        count[1] = length;
    }
    if (count[0] * count[1] <= max_points)
        return true;
    field_refuse(f, p, "has %zu points, and at most %zu are allowed", count[0] * count[1], max_points);
    p->code = "too_large";
    return false;
}

static bool read_points(const field *f, size_t max_points, surface_design *d, problem *p) {
    if (!measure_rows(f, max_points, d->count, p))
        return false;
    surface_point *next = malloc((d->count[0] * d->count[1] + 1) * sizeof *next);
    if (!(d->points = next))
        return refuse_for_memory(p);
    FOR_EACH_ELEMENT(row, f) {
        FOR_EACH_ELEMENT(point, &row) {
            if (!read_space_point(&point, next++, p))
                return false;
        }
    }
    return true;
}

static bool has_length(const field *f, size_t wanted, const char *rule, problem *p) {
    size_t length;
    return field_array(f, rule, &length, p) &&
           (length == wanted ||
            field_refuse(f, p, "has %zu entries, and needs %zu: %s", length, wanted, rule));
}

static bool read_degrees(const field *f, surface_design *d, problem *p) {
    if (cJSON_IsNumber(f->json))
        return field_count(f, &d->degree[0], p) && field_count(f, &d->degree[1], p);
    if (!has_length(f, 2, "the degrees in u and in v, as [3, 3]", p))
        return false;
    FOR_EACH_ELEMENT(degree, f) {
        if (!field_count(&degree, &d->degree[degree.index == 0 ? 0 : 1], p))
            return false;
    }
    return true;
}

static bool read_knots(const field *f, surface_design *d, problem *p) {
    static const char *const rules[] = {
        "knots in u, as many as the rows, plus the degree, plus 1",
        "knots in v, as many as the points of a row, plus the degree, plus 1"};
    if (!has_length(f, 2, "the knots in u and those in v, as [[…], […]]", p))
        return false;
    FOR_EACH_ELEMENT(knots, f) {
        const int k = knots.index == 0 ? 0 : 1;
        size_t count;
        if (!cJSON_IsNull(knots.json) && !(has_length(&knots, d->count[k] + d->degree[k] + 1, rules[k], p) &&
                                           read_numbers(&knots, (double **)&d->knots[k], &count, p)))
            return false;
    }
    return true;
}

static bool read_weights(const field *f, surface_design *d, problem *p) {
    if (!has_length(f, d->count[0], "a row of weights for each row of points", p))
        return false;
    double *next = malloc((d->count[0] * d->count[1] + 1) * sizeof *next);
    if (!(d->weights = next))
        return refuse_for_memory(p);
    FOR_EACH_ELEMENT(row, f) {
        if (!has_length(&row, d->count[1], "a weight for each point of the row", p))
            return false;
        FOR_EACH_ELEMENT(weight, &row) {
            if (!field_number(&weight, next++, p))
                return false;
        }
    }
    return true;
}

static bool read_design(const field *surface, size_t max_points, surface_design *d, problem *p) {
    if (!surface->json)
        return field_expected(surface, "one such as {\"type\": \"grid\", \"points\": [[[x, y, z], …], …]}",
                              p);
    field members[MEMBER_COUNT];
    size_t type;
    if (!field_object(surface, member_names, MEMBER_COUNT, members, p) ||
        !field_choice(&members[TYPE], type_names, COUNT_OF(type_names), &type, p))
        return false;
    d->grid = type == GRID;
    for (int i = DEGREE; i < MEMBER_COUNT && d->grid; i++)
        if (members[i].json)
            return field_refuse(&members[i], p, "is not a field of the type \"grid\"");
    return read_points(&members[POINTS], max_points, d, p) &&
           (d->grid || (read_degrees(&members[DEGREE], d, p) &&
                        (!members[KNOTS].json || read_knots(&members[KNOTS], d, p)) &&
                        (!members[WEIGHTS].json || read_weights(&members[WEIGHTS], d, p))));
}

bool read_json_surface(const field *value, size_t max_points, elastica_surface **surface, problem *p) {
    surface_design design = {0};
    elastica_error error;
    *surface = NULL;
    if (read_design(value, max_points, &design, p)) {
        *surface = surface_of_design(&design, &error);
        if (!*surface)
            refuse_as_library(p, &error, "");
    }
    free((void *)design.points);
    free((void *)design.knots[0]);
    free((void *)design.knots[1]);
    free((void *)design.weights);
    return *surface;
}
