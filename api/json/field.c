#include "json/field.h"

#include "text/suggest.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* The largest whole number that a double holds exactly. */
#define MAX_COUNT 9007199254740992.0

static void write_pointer(byte_buffer *out, const json_field *field) {
    if (!field->parent)
        return;
    write_pointer(out, field->parent);
    buffer_char(out, '/');
    if (!field->key) {
        buffer_printf(out, "%zu", field->index);
        return;
    }
    for (const char *c = field->key; *c && out->size < sizeof(problem_details); c++)
        if (*c == '~' || *c == '/')
            buffer_text(out, *c == '~' ? "~0" : "~1");
        else
            buffer_char(out, *c);
}

/* As in curve.points[3]. */
static void write_name(byte_buffer *out, const json_field *field) {
    if (!field->parent)
        return;
    write_name(out, field->parent);
    if (field->key)
        buffer_printf(out, "%s%.80s", out->size ? "." : "", *field->key ? field->key : "\"\"");
    else
        buffer_printf(out, "[%zu]", field->index);
}

bool field_refuse(const json_field *field, problem_details *problem, const char *format, ...) {
    char rest[sizeof problem->detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(rest, sizeof rest, format, arguments);
    va_end(arguments);

    byte_buffer name = {0};
    byte_buffer pointer = {0};
    write_name(&name, field);
    write_pointer(&pointer, field);
    if (buffer_string(&name) && buffer_string(&pointer)) {
        refuse(problem, "invalid", "%s %s", field->parent ? name.data : "the request", rest);
        point_at(problem, pointer.data);
    } else {
        refuse_for_memory(problem);
    }
    buffer_release(&name);
    buffer_release(&pointer);
    return false;
}

bool field_expected(const json_field *field, const char *wanted, problem_details *problem) {
    const cJSON *json = field->json;
    if (!json)
        return field_refuse(field, problem, "is missing; give %s", wanted);
    if (cJSON_IsString(json))
        return field_refuse(field, problem, "must be %s, not the text \"%.60s\"", wanted, json->valuestring);
    if (cJSON_IsNumber(json))
        return field_refuse(field, problem, "must be %s, not %.15g", wanted, json->valuedouble);
    if (cJSON_IsArray(json))
        return field_refuse(field, problem, "must be %s, not an array of %d", wanted,
                            cJSON_GetArraySize(json));
    const char *found = cJSON_IsObject(json) ? "an object"
                        : cJSON_IsNull(json) ? "null"
                        : cJSON_IsTrue(json) ? "true"
                                             : "false";
    return field_refuse(field, problem, "must be %s, not %s", wanted, found);
}

static size_t find_name(const char *name, const char *const *names, size_t count) {
    size_t i = 0;
    while (i < count && (*name != *names[i] || strcmp(name, names[i]) != 0))
        i++;
    return i;
}

bool field_object(const json_field *field, const char *const *names, size_t count, json_field *members,
                  problem_details *problem) {
    for (size_t i = 0; i < count; i++)
        members[i] = (json_field){NULL, field, names[i], 0};
    if (!cJSON_IsObject(field->json))
        return field_expected(field, "an object", problem);

    for (const cJSON *member = field->json->child; member; member = member->next) {
        size_t i = find_name(member->string, names, count);
        if (i == count) {
            char advice[320];
            advise_name(advice, sizeof advice, member->string, names, count);
            return field_refuse(&(json_field){member, field, member->string, 0}, problem,
                                "is not a known field; %s", advice);
        }
        if (members[i].json)
            return field_refuse(&members[i], problem, "is given twice; keep one");
        members[i].json = member;
    }
    for (size_t i = 0; i < count; i++)
        if (members[i].json && cJSON_IsNull(members[i].json))
            members[i].json = NULL;
    return true;
}

bool field_array(const json_field *field, const char *wanted, size_t *count, problem_details *problem) {
    *count = 0;
    if (!cJSON_IsArray(field->json))
        return field_expected(field, wanted, problem);
    *count = (size_t)cJSON_GetArraySize(field->json);
    return true;
}

bool field_number(const json_field *field, double *value, problem_details *problem) {
    if (!field->json || !cJSON_IsNumber(field->json))
        return field_expected(field, "a number", problem);
    *value = field->json->valuedouble;
    return isfinite(*value) || field_refuse(field, problem, "is too large to be a finite number");
}

bool field_count(const json_field *field, size_t *value, problem_details *problem) {
    double number = cJSON_IsNumber(field->json) ? field->json->valuedouble : -1;
    if (!(number >= 0 && number <= MAX_COUNT && number == floor(number)))
        return field_expected(field, "a whole number that is not negative", problem);
    *value = (size_t)number;
    return true;
}

bool field_flag(const json_field *field, bool *value, problem_details *problem) {
    *value = cJSON_IsTrue(field->json);
    return cJSON_IsBool(field->json) || field_expected(field, "true or false", problem);
}

bool field_choice(const json_field *field, const char *const *names, size_t count, size_t *choice,
                  problem_details *problem) {
    const char *word = cJSON_GetStringValue(field->json);
    *choice = word ? find_name(word, names, count) : count;
    if (*choice < count)
        return true;
    char advice[200];
    advise_name(advice, sizeof advice, word ? word : "", names, count);
    if (word)
        return field_refuse(field, problem, "cannot be \"%.60s\"; %s", word, advice);
    return field_refuse(field, problem, "%s; %s", field->json ? "must be text" : "is missing", advice);
}

bool field_coordinates(const json_field *field, double xyz[3], problem_details *problem) {
    static const char *const axes[] = {"x", "y", "z"};
    const char *wanted = "a point, as [x, y]";
    memset(xyz, 0, 3 * sizeof *xyz);
    if (cJSON_IsObject(field->json)) {
        json_field members[3];
        return field_object(field, axes, 3, members, problem) &&
               field_number(&members[0], &xyz[0], problem) && field_number(&members[1], &xyz[1], problem) &&
               (!members[2].json || field_number(&members[2], &xyz[2], problem));
    }
    size_t count;
    if (!field_array(field, wanted, &count, problem))
        return false;
    if (count != 2 && count != 3)
        return field_expected(field, wanted, problem);
    FOR_EACH_ELEMENT(coordinate, field) {
        if (!field_number(&coordinate, &xyz[coordinate.index], problem))
            return false;
    }
    return true;
}

bool field_point(const json_field *field, elastica_point *point, problem_details *problem) {
    double xyz[3];
    bool ok = field_coordinates(field, xyz, problem);
    *point = (elastica_point){xyz[0], xyz[1]};
    return ok;
}
