/* Typed reading of a request. A field knows its place, so that every refusal names it. */
#ifndef API_JSON_FIELD_H
#define API_JSON_FIELD_H

#include "json/document.h"

typedef struct field {
    const cJSON *json; /* NULL where it is absent or null */
    const struct field *parent;
    const char *key; /* NULL for an element of an array, and for the root */
    size_t index;
} field;

/* Runs the statement with `element` set to each element of an array. */
#define FOR_EACH_ELEMENT(element, array)                                                                     \
    for (field element = {(array)->json->child, (array), NULL, 0}; (element).json;                           \
         (element).json = (element).json->next, (element).index++)

/* Refuses as `invalid`. The detail is the field's name, a space and the formatted text. Returns false. */
bool field_refuse(const field *f, problem *p, const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Refuses a field that is missing, or is not `wanted`. */
bool field_expected(const field *f, const char *wanted, problem *p);

/* Each reader refuses a field that is missing. */

/* Sets members[i] to the member called names[i]. Any other name, or one given twice, is refused. */
bool field_object(const field *f, const char *const *names, size_t count, field *members, problem *p);

bool field_array(const field *f, const char *wanted, size_t *count, problem *p);
bool field_number(const field *f, double *value, problem *p);
bool field_count(const field *f, size_t *value, problem *p);
bool field_flag(const field *f, bool *value, problem *p);
bool field_choice(const field *f, const char *const *names, size_t count, size_t *choice, problem *p);

/* [x, y], [x, y, z], or an object of those. A missing z is 0. */
bool field_coordinates(const field *f, double xyz[3], problem *p);

/* The same, for a point on its own, whose z says nothing. */
bool field_point(const field *f, elastica_point *point, problem *p);

#endif
