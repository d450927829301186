#include "json/field.h"

#include "text/suggest.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* The largest whole number that a double holds exactly. */
#define MAX_COUNT 9007199254740992.0

static void write_pointer(buffer *out, const field *f) {
    if (!f->parent)
        return;
    write_pointer(out, f->parent);
    buffer_char(out, '/');
    if (!f->key) {
        buffer_printf(out, "%zu", f->index);
        return;
    }
    for (const char *c = f->key; *c && out->size < sizeof(problem); c++)
        if (*c == '~' || *c == '/')
            buffer_text(out, *c == '~' ? "~0" : "~1");
        else
            buffer_char(out, *c);
}

/* As in curve.points[3]. */
static void write_name(buffer *out, const field *f) {
    if (!f->parent)
        return;
    write_name(out, f->parent);
    if (f->key)
        buffer_printf(out, "%s%.80s", out->size ? "." : "", *f->key ? f->key : "\"\"");
    else
        buffer_printf(out, "[%zu]", f->index);
}

bool field_refuse(const field *f, problem *p, const char *format, ...) {
    char rest[sizeof p->detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(rest, sizeof rest, format, arguments);
    va_end(arguments);

    buffer name = {0};
    buffer pointer = {0};
    write_name(&name, f);
    write_pointer(&pointer, f);
    if (buffer_string(&name) && buffer_string(&pointer)) {
        refuse(p, "invalid", "%s %s", f->parent ? name.data : "the request", rest);
        point_at(p, pointer.data);
    } else {
        refuse_for_memory(p);
    }
    buffer_release(&name);
    buffer_release(&pointer);
    return false;
}

bool field_expected(const field *f, const char *wanted, problem *p) {
    const cJSON *json = f->json;
    if (!json)
        return field_refuse(f, p, "is missing; give %s", wanted);
    if (cJSON_IsString(json))
        return field_refuse(f, p, "must be %s, not the text \"%.60s\"", wanted, json->valuestring);
    if (cJSON_IsNumber(json))
        return field_refuse(f, p, "must be %s, not %.15g", wanted, json->valuedouble);
    if (cJSON_IsArray(json))
        return field_refuse(f, p, "must be %s, not an array of %d", wanted, cJSON_GetArraySize(json));
    const char *found = cJSON_IsObject(json) ? "an object"
                        : cJSON_IsNull(json) ? "null"
                        : cJSON_IsTrue(json) ? "true"
                                             : "false";
    return field_refuse(f, p, "must be %s, not %s", wanted, found);
}

static size_t find_name(const char *name, const char *const *names, size_t count) {
    size_t i = 0;
    while (i < count && (*name != *names[i] || strcmp(name, names[i]) != 0))
        i++;
    return i;
}

bool field_object(const field *f, const char *const *names, size_t count, field *members, problem *p) {
    for (size_t i = 0; i < count; i++)
        members[i] = (field){NULL, f, names[i], 0};
    if (!cJSON_IsObject(f->json))
        return field_expected(f, "an object", p);

    for (const cJSON *member = f->json->child; member; member = member->next) {
        size_t i = find_name(member->string, names, count);
        if (i == count) {
            char advice[320];
            advise_name(advice, sizeof advice, member->string, names, count);
            return field_refuse(&(field){member, f, member->string, 0}, p, "is not a known field; %s",
                                advice);
        }
        if (members[i].json)
            return field_refuse(&members[i], p, "is given twice; keep one");
        members[i].json = member;
    }
    for (size_t i = 0; i < count; i++)
        if (members[i].json && cJSON_IsNull(members[i].json))
            members[i].json = NULL;
    return true;
}

bool field_array(const field *f, const char *wanted, size_t *count, problem *p) {
    *count = 0;
    if (!cJSON_IsArray(f->json))
        return field_expected(f, wanted, p);
    *count = (size_t)cJSON_GetArraySize(f->json);
    return true;
}

bool field_number(const field *f, double *value, problem *p) {
    if (!f->json || !cJSON_IsNumber(f->json))
        return field_expected(f, "a number", p);
    *value = f->json->valuedouble;
    return isfinite(*value) || field_refuse(f, p, "is too large to be a finite number");
}

bool field_count(const field *f, size_t *value, problem *p) {
    double number = cJSON_IsNumber(f->json) ? f->json->valuedouble : -1;
    if (!(number >= 0 && number <= MAX_COUNT && number == floor(number)))
        return field_expected(f, "a whole number that is not negative", p);
    *value = (size_t)number;
    return true;
}

bool field_flag(const field *f, bool *value, problem *p) {
    *value = cJSON_IsTrue(f->json);
    return cJSON_IsBool(f->json) || field_expected(f, "true or false", p);
}

bool field_choice(const field *f, const char *const *names, size_t count, size_t *choice, problem *p) {
    const char *word = cJSON_GetStringValue(f->json);
    *choice = word ? find_name(word, names, count) : count;
    if (*choice < count)
        return true;
    char advice[200];
    advise_name(advice, sizeof advice, word ? word : "", names, count);
    if (word)
        return field_refuse(f, p, "cannot be \"%.60s\"; %s", word, advice);
    return field_refuse(f, p, "%s; %s", f->json ? "must be text" : "is missing", advice);
}

bool field_coordinates(const field *f, double xyz[3], problem *p) {
    static const char *const axes[] = {"x", "y", "z"};
    const char *wanted = "a point, as [x, y]";
    memset(xyz, 0, 3 * sizeof *xyz);
    if (cJSON_IsObject(f->json)) {
        field members[3];
        return field_object(f, axes, 3, members, p) && field_number(&members[0], &xyz[0], p) &&
               field_number(&members[1], &xyz[1], p) &&
               (!members[2].json || field_number(&members[2], &xyz[2], p));
    }
    size_t count;
    if (!field_array(f, wanted, &count, p))
        return false;
    if (count != 2 && count != 3)
        return field_expected(f, wanted, p);
    FOR_EACH_ELEMENT(coordinate, f) {
        if (!field_number(&coordinate, &xyz[coordinate.index], p))
            return false;
    }
    return true;
}

bool field_point(const field *f, elastica_point *point, problem *p) {
    double xyz[3];
    bool ok = field_coordinates(f, xyz, p);
    *point = (elastica_point){xyz[0], xyz[1]};
    return ok;
}
