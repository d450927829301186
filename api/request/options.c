#include "request/options.h"

#include "answer/space.h"
#include "request/design.h"
#include "json/write.h"

#include <stdio.h>
#include <stdlib.h>

/* Of a route's request, beside its options. */
enum { MAX_OWN_MEMBERS = 8 };

_Static_assert(sizeof(elastica_ends) == sizeof(int), "a choice is stored as an int");

static const size_t value_sizes[] = {
    [OPTION_NUMBER] = sizeof(double),
    [OPTION_COUNT] = sizeof(size_t),
    [OPTION_FLAG] = sizeof(bool),
    [OPTION_CHOICE] = sizeof(int),
    [OPTION_DIRECTION] = sizeof(surface_direction),
    [OPTION_LIST] = sizeof(number_list),
    [OPTION_TEXT] = 0,
};

static uint64_t bit_of(const option_row *option) {
    return UINT64_C(1) << (option - option_table);
}

/* Two routes may each have a row of one name. */
static uint64_t bit_named(const char *name) {
    uint64_t bits = 0;
    for (const option_row *option = option_table; option < option_table + option_count; option++)
        bits |= strcmp(option->name, name) == 0 ? bit_of(option) : 0;
    return bits;
}

static const void *value_of(const option_row *option, const request_options *options) {
    return (const char *)options + option->offset;
}

static void store(const option_row *option, const void *value, request_options *into) {
    memcpy((char *)into + option->offset, value, value_sizes[option->type]);
    into->given |= bit_of(option);
}

bool options_given(const request_options *options, const char *name) {
    return options->given & bit_named(name);
}

static bool read_number(const option_row *option, const json_field *field, double *number,
                        problem_details *problem) {
    if (!field_number(field, number, problem))
        return false;
    if (*number < 0 || (*number == 0 && !option->zero_allowed))
        return field_expected(field, option->zero_allowed ? "0 or more" : "above 0", problem);
    return *number <= option->highest ||
           field_refuse(field, problem, "must be at most %.15g, not %.15g", option->highest, *number);
}

static bool read_count(const option_row *option, const json_field *field, size_t *count,
                       problem_details *problem) {
    if (!option->zero_allowed && cJSON_IsNumber(field->json) && field->json->valuedouble < 1)
        return field_expected(field, "1 or more", problem);
    return field_count(field, count, problem);
}

static bool read_choice(const option_row *option, const json_field *field, int *value,
                        problem_details *problem) {
    size_t count = 0;
    size_t choice;
    while (option->choices[count])
        count++;
    bool ok = field_choice(field, option->choices, count, &choice, problem);
    *value = ok && option->values ? option->values[choice] : (int)choice;
    return ok;
}

/* Numbers as a query or a flag has them: "0,0,1". */
static bool parse_list(const char *text, number_list *list) {
    for (char *end; list->count < MAX_LIST_NUMBERS; text = end + 1) {
        const double number = strtod(text, &end);
        if (end == text || (*end && *end != ',') || !isfinite(number))
            return false;
        list->at[list->count++] = number;
        if (!*end)
            return true;
    }
    return false;
}

static bool parse_vector(const char *text, surface_point *vector) {
    number_list list = {0};
    const bool parsed = parse_list(text, &list) && list.count == 3;
    *vector = (surface_point){list.at[0], list.at[1], list.at[2]};
    return parsed;
}

static bool read_list(const option_row *row, const json_field *value, number_list *list,
                      problem_details *problem) {
    const char *text = cJSON_GetStringValue(value->json);
    bool fits = text ? parse_list(text, list)
                     : cJSON_IsArray(value->json) && cJSON_GetArraySize(value->json) <= MAX_LIST_NUMBERS;
    if (fits && !text)
        FOR_EACH_ELEMENT(element, value) {
            if (!field_number(&element, &list->at[list->count++], problem))
                return false;
        }
    for (size_t i = 0; i < list->count; i++)
        fits = fits && (row->zero_allowed || list->at[i] > 0) && fabs(list->at[i]) <= row->highest;
    if (fits && list->count >= row->fewest && list->count <= row->most)
        return true;
    char count[32];
    snprintf(count, sizeof count, row->fewest == row->most ? "%zu" : "%zu to %zu", row->fewest, row->most);
    return field_refuse(value, problem, "must be %s numbers%s, such as [%s], or %s in a query or a flag",
                        count, row->zero_allowed ? "" : " above 0", row->example, row->example);
}

static bool read_direction(const json_field *field, surface_direction *direction, problem_details *problem) {
    const char *text = cJSON_GetStringValue(field->json);
    direction->way = !text                    ? SURFACE_ALONG_NORMAL
                     : strcmp(text, "u") == 0 ? SURFACE_ALONG_U
                     : strcmp(text, "v") == 0 ? SURFACE_ALONG_V
                                              : SURFACE_ALONG_NORMAL;
    if (direction->way != SURFACE_ALONG_NORMAL)
        return true;
    if (!(text ? parse_vector(text, &direction->normal)
               : read_space_point(field, &direction->normal, problem)))
        return field_expected(field, "\"u\", \"v\", or a vector: [x, y, z], or x,y,z in a query", problem);
    return direction->normal.x != 0 || direction->normal.y != 0 || direction->normal.z != 0 ||
           field_refuse(field, problem, "has no length; give the normal of the cutting planes");
}

bool option_read(const option_row *option, const json_field *value, request_options *into,
                 problem_details *problem) {
    union {
        double number;
        size_t count;
        bool flag;
        int choice;
        surface_direction direction;
        number_list list;
    } read;
    memset(&read, 0, sizeof read); /* values are compared by their bytes */
    bool ok = option->type == OPTION_NUMBER      ? read_number(option, value, &read.number, problem)
              : option->type == OPTION_COUNT     ? read_count(option, value, &read.count, problem)
              : option->type == OPTION_FLAG      ? field_flag(value, &read.flag, problem)
              : option->type == OPTION_LIST      ? read_list(option, value, &read.list, problem)
              : option->type == OPTION_DIRECTION ? read_direction(value, &read.direction, problem)
                                                 : read_choice(option, value, &read.choice, problem);
    if (!ok)
        return false;
    store(option, &read, into);
    return option->offset != offsetof(request_options, samples) || read.count != 1 ||
           field_expected(value, "0 for no points, or 2 or more", problem);
}

static bool same_group(const char *a, const char *b) {
    return a && b && strcmp(a, b) == 0;
}

/* An item has no query, so the options of a file that it carries stand in it. Texts are its reader's to take.
 */
static bool in_body(const option_row *option, api_route route) {
    if (route == API_ITEM)
        return option_applies(option, route) && option->type != OPTION_TEXT;
    return option_applies(option, route) && !(option->places & OPTION_QUERY_ONLY);
}

static bool read_group(const json_field *group, api_route route, request_options *into,
                       problem_details *problem) {
    const option_row *rows[MAX_OPTIONS];
    const char *keys[MAX_OPTIONS];
    json_field members[MAX_OPTIONS];
    size_t count = 0;
    for (const option_row *option = option_table; option < option_table + option_count; option++)
        if (in_body(option, route) && same_group(option->group, group->key)) {
            rows[count] = option;
            keys[count++] = option->key;
        }
    if (!field_object(group, keys, count, members, problem))
        return false;
    for (size_t i = 0; i < count; i++)
        if (members[i].json && !option_read(rows[i], &members[i], into, problem))
            return false;
    return true;
}

/* An option in the wrong place deserves better than "not a known field". */
static bool explain_misplaced(const json_field *object, api_route route, problem_details *problem) {
    for (const option_row *option = option_table; option < option_table + option_count; option++) {
        const char *word = *problem->pointer ? strrchr(problem->pointer, '/') + 1 : "";
        if (!option_applies(option, route) ||
            (strcmp(word, option->key) != 0 && strcmp(word, option->name) != 0))
            continue;
        json_field field = {NULL, object, strcmp(word, option->key) == 0 ? option->key : option->name, 0};
        if (option->group)
            return field_refuse(&field, problem, "is not a known field here; write \"%s\": {\"%s\": …}",
                                option->group, option->key);
        if (option->places & OPTION_QUERY_ONLY)
            return field_refuse(
                &field, problem,
                "is not a field of the body; put it in the query of a single request, as ?%s=…", option->key);
    }
    return false;
}

bool options_read_object(const json_field *object, api_route route, const char *const *names, size_t count,
                         json_field *members, request_options *into, problem_details *problem) {
    const option_row *rows[MAX_OWN_MEMBERS + MAX_OPTIONS];
    const char *keys[MAX_OWN_MEMBERS + MAX_OPTIONS];
    json_field found[MAX_OWN_MEMBERS + MAX_OPTIONS];
    size_t total = 0;
    for (; total < count; total++)
        keys[total] = names[total];
    for (const option_row *option = option_table; option < option_table + option_count; option++)
        if (in_body(option, route) && !(total > count && same_group(option->group, keys[total - 1]))) {
            rows[total] = option;
            keys[total++] = option->group ? option->group : option->key;
        }

    if (!field_object(object, keys, total, found, problem))
        return strstr(problem->detail, "not a known field") && explain_misplaced(object, route, problem);
    for (size_t i = 0; i < count; i++)
        members[i] = found[i];
    for (size_t i = count; i < total; i++)
        if (found[i].json && !(rows[i]->group ? read_group(&found[i], route, into, problem)
                                              : option_read(rows[i], &found[i], into, problem)))
            return false;
    return true;
}

bool options_add_query(request_options *options, const request_options *query, problem_details *problem) {
    for (const option_row *option = option_table; query->given && option < option_table + option_count;
         option++) {
        if (!(query->given & bit_of(option)))
            continue;
        if (options->given & bit_of(option) &&
            memcmp(value_of(option, options), value_of(option, query), value_sizes[option->type]) != 0) {
            json_field root = {0};
            json_field group = {NULL, &root, option->group, 0};
            return field_refuse(&(json_field){NULL, option->group ? &group : &root, option->key, 0}, problem,
                                "has one value in the body and another in the query or flags; keep one");
        }
        store(option, value_of(option, query), options);
    }
    return true;
}

bool options_have_stock(const request_options *options) {
    for (const option_row *row = option_table; row < option_table + option_count; row++)
        if (options->given & bit_of(row) && same_group(row->group, "stock"))
            return true;
    return false;
}

void options_add_defaults(request_options *options, const request_options *defaults) {
    const uint64_t rivals[] = {bit_named("tolerance") | bit_named("pieces"),
                               bit_named("blade.length") | bit_named("blade.lengths")};
    uint64_t missing = defaults->given & ~options->given;
    for (size_t i = 0; i < COUNT_OF(rivals); i++)
        missing &= options->given & rivals[i] ? ~rivals[i] : UINT64_MAX;
    for (const option_row *option = option_table; option < option_table + option_count; option++)
        if (missing & bit_of(option))
            store(option, value_of(option, defaults), options);
}

static const char *choice_name(const option_row *option, int value) {
    int choice = 0;
    while ((option->values ? option->values[choice] : choice) != value)
        choice++;
    return option->choices[choice];
}

static void write_list(byte_buffer *out, const number_list *list) {
    for (size_t i = 0; i < list->count; i++)
        json_write_number(out, i ? "," : ":[", list->at[i]);
    buffer_char(out, ']');
}

static void write_value(byte_buffer *out, const option_row *option, const void *value) {
    if (option->type == OPTION_NUMBER)
        json_write_number(out, ":", *(const double *)value);
    else if (option->type == OPTION_COUNT)
        json_write_count(out, ":", *(const size_t *)value);
    else if (option->type == OPTION_FLAG)
        json_write_flag(out, ":", *(const bool *)value);
    else if (option->type == OPTION_LIST)
        write_list(out, value);
    else if (option->type == OPTION_DIRECTION)
        json_write_direction(out, ":", value);
    else
        json_write_string(out, ":", choice_name(option, *(const int *)value));
}

void options_write(byte_buffer *out, const request_options *options) {
    const char *open_group = NULL;
    const char *separator = "";
    buffer_char(out, '{');
    for (const option_row *option = option_table; option < option_table + option_count; option++) {
        if (!(options->given & bit_of(option)))
            continue;
        if (open_group && !same_group(open_group, option->group))
            buffer_char(out, '}');
        if (option->group && !same_group(open_group, option->group)) {
            json_write_string(out, separator, option->group);
            separator = ":{";
        }
        open_group = option->group;
        json_write_string(out, separator, option->key);
        write_value(out, option, value_of(option, options));
        separator = ",";
    }
    buffer_text(out, open_group ? "}}" : "}");
}
