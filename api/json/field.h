/* Typed reading of a request. A field knows its place, so that every refusal names it. */
#ifndef API_JSON_FIELD_H
#define API_JSON_FIELD_H

#include "json/document.h"

typedef struct json_field {
    const cJSON *json; /* NULL where it is absent or null */
    const struct json_field *parent;
    const char *key; /* NULL for an element of an array, and for the root */
    size_t index;
} json_field;

/* Runs the statement with `element` set to each element of an array. */
#define FOR_EACH_ELEMENT(element, array)                                                                     \
    for (json_field element = {(array)->json->child, (array), NULL, 0}; (element).json;                      \
         (element).json = (element).json->next, (element).index++)

/* Refuses as `invalid`. The detail is the field's name, a space and the formatted text. Returns false. */
bool field_refuse(const json_field *field, problem_details *problem, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Refuses a field that is missing, or is not `wanted`. */
bool field_expected(const json_field *field, const char *wanted, problem_details *problem);

/* Each reader refuses a field that is missing. */

/* Sets members[i] to the member called names[i]. Any other name, or one given twice, is refused. */
bool field_object(const json_field *field, const char *const *names, size_t count, json_field *members,
                  problem_details *problem);

bool field_array(const json_field *field, const char *wanted, size_t *count, problem_details *problem);
bool field_number(const json_field *field, double *value, problem_details *problem);
bool field_count(const json_field *field, size_t *value, problem_details *problem);
bool field_flag(const json_field *field, bool *value, problem_details *problem);
bool field_choice(const json_field *field, const char *const *names, size_t count, size_t *choice,
                  problem_details *problem);

/* [x, y], [x, y, z], or an object of those. A missing z is 0. */
bool field_coordinates(const json_field *field, double xyz[3], problem_details *problem);

/* The same, for a point on its own, whose z says nothing. */
bool field_point(const json_field *field, elastica_point *point, problem_details *problem);

#endif
