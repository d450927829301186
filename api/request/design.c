#include "request/design.h"

#include "request/curve.h"

#include <stdlib.h>

enum { GRID, NURBS };
static const char *const type_names[] = {"grid", "nurbs"};

enum { TYPE, POINTS, DEGREE, KNOTS, WEIGHTS, MEMBER_COUNT };
static const char *const member_names[] = {"type", "points", "degree", "knots", "weights"};

bool read_space_point(const json_field *field, surface_point *point, problem_details *problem) {
    const bool has_z = cJSON_IsObject(field->json)
                           ? cJSON_IsNumber(cJSON_GetObjectItemCaseSensitive(field->json, "z"))
                           : cJSON_IsArray(field->json) && cJSON_GetArraySize(field->json) == 3;
    double xyz[3];
    if (!has_z)
        return field_expected(field, "three numbers, as [x, y, z]", problem);
    if (!field_coordinates(field, xyz, problem))
        return false;
    *point = (surface_point){xyz[0], xyz[1], xyz[2]};
    return true;
}

static bool measure_rows(const json_field *field, size_t max_points, size_t count[2],
                         problem_details *problem) {
    if (!field_array(field, "an array of rows of points", &count[0], problem))
        return false;
    FOR_EACH_ELEMENT(row, field) {
        size_t length;
        if (!field_array(&row, "a row: an array of points", &length, problem))
            return false;
        if (cJSON_IsNumber(row.json->child))
            return field_refuse(&row, problem,
                                "must be a row of points, as [[x, y, z], …], and is one point");
        if (row.index && length != count[1])
            return field_refuse(&row, problem,
                                "has %zu points, and the first row has %zu; every row needs as many", length,
                                count[1]);
        count[1] = length;
    }
    if (count[0] * count[1] <= max_points)
        return true;
    field_refuse(field, problem, "has %zu points, and at most %zu are allowed", count[0] * count[1],
                 max_points);
    problem->code = "too_large";
    return false;
}

static bool read_points(const json_field *field, size_t max_points, surface_design *design,
                        problem_details *problem) {
    if (!measure_rows(field, max_points, design->count, problem))
        return false;
    surface_point *next = malloc((design->count[0] * design->count[1] + 1) * sizeof *next);
    if (!(design->points = next))
        return refuse_for_memory(problem);
    FOR_EACH_ELEMENT(row, field) {
        FOR_EACH_ELEMENT(point, &row) {
            if (!read_space_point(&point, next++, problem))
                return false;
        }
    }
    return true;
}

static bool has_length(const json_field *field, size_t wanted, const char *rule, problem_details *problem) {
    size_t length;
    return field_array(field, rule, &length, problem) &&
           (length == wanted ||
            field_refuse(field, problem, "has %zu entries, and needs %zu: %s", length, wanted, rule));
}

static bool read_degrees(const json_field *field, surface_design *design, problem_details *problem) {
    if (cJSON_IsNumber(field->json))
        return field_count(field, &design->degree[0], problem) &&
               field_count(field, &design->degree[1], problem);
    if (!has_length(field, 2, "the degrees in u and in v, as [3, 3]", problem))
        return false;
    FOR_EACH_ELEMENT(degree, field) {
        if (!field_count(&degree, &design->degree[degree.index == 0 ? 0 : 1], problem))
            return false;
    }
    return true;
}

static bool read_knots(const json_field *field, surface_design *design, problem_details *problem) {
    static const char *const rules[] = {
        "knots in u, as many as the rows, plus the degree, plus 1",
        "knots in v, as many as the points of a row, plus the degree, plus 1"};
    if (!has_length(field, 2, "the knots in u and those in v, as [[…], […]]", problem))
        return false;
    FOR_EACH_ELEMENT(knots, field) {
        const int k = knots.index == 0 ? 0 : 1;
        size_t count;
        if (!cJSON_IsNull(knots.json) &&
            !(has_length(&knots, design->count[k] + design->degree[k] + 1, rules[k], problem) &&
              read_numbers(&knots, (double **)&design->knots[k], &count, problem)))
            return false;
    }
    return true;
}

static bool read_weights(const json_field *field, surface_design *design, problem_details *problem) {
    if (!has_length(field, design->count[0], "a row of weights for each row of points", problem))
        return false;
    double *next = malloc((design->count[0] * design->count[1] + 1) * sizeof *next);
    if (!(design->weights = next))
        return refuse_for_memory(problem);
    FOR_EACH_ELEMENT(row, field) {
        if (!has_length(&row, design->count[1], "a weight for each point of the row", problem))
            return false;
        FOR_EACH_ELEMENT(weight, &row) {
            if (!field_number(&weight, next++, problem))
                return false;
        }
    }
    return true;
}

static bool read_design(const json_field *surface, size_t max_points, surface_design *design,
                        problem_details *problem) {
    if (!surface->json)
        return field_expected(surface, "one such as {\"type\": \"grid\", \"points\": [[[x, y, z], …], …]}",
                              problem);
    json_field members[MEMBER_COUNT];
    size_t type;
    if (!field_object(surface, member_names, MEMBER_COUNT, members, problem) ||
        !field_choice(&members[TYPE], type_names, COUNT_OF(type_names), &type, problem))
        return false;
    design->grid = type == GRID;
    for (int i = DEGREE; i < MEMBER_COUNT && design->grid; i++)
        if (members[i].json)
            return field_refuse(&members[i], problem, "is not a field of the type \"grid\"");
    return read_points(&members[POINTS], max_points, design, problem) &&
           (design->grid || (read_degrees(&members[DEGREE], design, problem) &&
                             (!members[KNOTS].json || read_knots(&members[KNOTS], design, problem)) &&
                             (!members[WEIGHTS].json || read_weights(&members[WEIGHTS], design, problem))));
}

bool read_json_surface(const json_field *value, size_t max_points, elastica_surface **surface,
                       problem_details *problem) {
    surface_design design = {0};
    elastica_error error;
    *surface = NULL;
    if (read_design(value, max_points, &design, problem)) {
        *surface = surface_of_design(&design, &error);
        if (!*surface)
            refuse_as_library(problem, &error, "");
    }
    free((void *)design.points);
    free((void *)design.knots[0]);
    free((void *)design.knots[1]);
    free((void *)design.weights);
    return *surface;
}
