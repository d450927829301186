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

static uint64_t bit_of(const option *o) {
    return UINT64_C(1) << (o - option_table);
}

/* Two routes may each have a row of one name. */
static uint64_t bit_named(const char *name) {
    uint64_t bits = 0;
    for (const option *o = option_table; o < option_table + option_count; o++)
        bits |= strcmp(o->name, name) == 0 ? bit_of(o) : 0;
    return bits;
}

static const void *value_of(const option *o, const request_options *options) {
    return (const char *)options + o->offset;
}

static void store(const option *o, const void *value, request_options *into) {
    memcpy((char *)into + o->offset, value, value_sizes[o->type]);
    into->given |= bit_of(o);
}

bool options_given(const request_options *options, const char *name) {
    return options->given & bit_named(name);
}

static bool read_number(const option *o, const field *f, double *number, problem *p) {
    if (!field_number(f, number, p))
        return false;
    if (*number < 0 || (*number == 0 && !o->zero_allowed))
        return field_expected(f, o->zero_allowed ? "0 or more" : "above 0", p);
    return *number <= o->highest ||
           field_refuse(f, p, "must be at most %.15g, not %.15g", o->highest, *number);
}

static bool read_count(const option *o, const field *f, size_t *count, problem *p) {
    if (!o->zero_allowed && cJSON_IsNumber(f->json) && f->json->valuedouble < 1)
        return field_expected(f, "1 or more", p);
    return field_count(f, count, p);
}

static bool read_choice(const option *o, const field *f, int *value, problem *p) {
    size_t count = 0;
    size_t choice;
    while (o->choices[count])
        count++;
    bool ok = field_choice(f, o->choices, count, &choice, p);
    *value = ok && o->values ? o->values[choice] : (int)choice;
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

static bool read_list(const option *row, const field *value, number_list *list, problem *fault) {
    const char *text = cJSON_GetStringValue(value->json);
    bool fits = text ? parse_list(text, list)
                     : cJSON_IsArray(value->json) && cJSON_GetArraySize(value->json) <= MAX_LIST_NUMBERS;
    if (fits && !text)
        FOR_EACH_ELEMENT(element, value) {
            if (!field_number(&element, &list->at[list->count++], fault))
                return false;
        }
    for (size_t i = 0; i < list->count; i++)
        fits = fits && (row->zero_allowed || list->at[i] > 0) && fabs(list->at[i]) <= row->highest;
    if (fits && list->count >= row->fewest && list->count <= row->most)
        return true;
    char count[32];
    snprintf(count, sizeof count, row->fewest == row->most ? "%zu" : "%zu to %zu", row->fewest, row->most);
    return field_refuse(value, fault, "must be %s numbers%s, such as [%s], or %s in a query or a flag", count,
                        row->zero_allowed ? "" : " above 0", row->example, row->example);
}

static bool read_direction(const field *f, surface_direction *d, problem *p) {
    const char *text = cJSON_GetStringValue(f->json);
    d->way = !text                    ? SURFACE_ALONG_NORMAL
             : strcmp(text, "u") == 0 ? SURFACE_ALONG_U
             : strcmp(text, "v") == 0 ? SURFACE_ALONG_V
                                      : SURFACE_ALONG_NORMAL;
    if (d->way != SURFACE_ALONG_NORMAL)
        return true;
    if (!(text ? parse_vector(text, &d->normal) : read_space_point(f, &d->normal, p)))
        return field_expected(f, "\"u\", \"v\", or a vector: [x, y, z], or x,y,z in a query", p);
    return d->normal.x != 0 || d->normal.y != 0 || d->normal.z != 0 ||
           field_refuse(f, p, "has no length; give the normal of the cutting planes");
}

bool option_read(const option *o, const field *value, request_options *into, problem *p) {
    union {
        double number;
        size_t count;
        bool flag;
        int choice;
        surface_direction direction;
        number_list list;
    } read;
    memset(&read, 0, sizeof read); /* values are compared by their bytes */
    bool ok = o->type == OPTION_NUMBER      ? read_number(o, value, &read.number, p)
              : o->type == OPTION_COUNT     ? read_count(o, value, &read.count, p)
              : o->type == OPTION_FLAG      ? field_flag(value, &read.flag, p)
              : o->type == OPTION_LIST      ? read_list(o, value, &read.list, p)
              : o->type == OPTION_DIRECTION ? read_direction(value, &read.direction, p)
                                            : read_choice(o, value, &read.choice, p);
    if (!ok)
        return false;
    store(o, &read, into);
    return o->offset != offsetof(request_options, samples) || read.count != 1 ||
           field_expected(value, "0 for no points, or 2 or more", p);
}

static bool same_group(const char *a, const char *b) {
    return a && b && strcmp(a, b) == 0;
}

/* An item has no query, so the options of a file that it carries stand in it. Texts are its reader's to take.
 */
static bool in_body(const option *o, api_route route) {
    if (route == API_ITEM)
        return option_applies(o, route) && o->type != OPTION_TEXT;
    return option_applies(o, route) && !(o->places & OPTION_QUERY_ONLY);
}

static bool read_group(const field *group, api_route route, request_options *into, problem *p) {
    const option *rows[MAX_OPTIONS];
    const char *keys[MAX_OPTIONS];
    field members[MAX_OPTIONS];
    size_t count = 0;
    for (const option *o = option_table; o < option_table + option_count; o++)
        if (in_body(o, route) && same_group(o->group, group->key)) {
            rows[count] = o;
            keys[count++] = o->key;
        }
    if (!field_object(group, keys, count, members, p))
        return false;
    for (size_t i = 0; i < count; i++)
        if (members[i].json && !option_read(rows[i], &members[i], into, p))
            return false;
    return true;
}

/* An option in the wrong place deserves better than "not a known field". */
static bool explain_misplaced(const field *object, api_route route, problem *p) {
    for (const option *o = option_table; o < option_table + option_count; o++) {
        const char *word = *p->pointer ? strrchr(p->pointer, '/') + 1 : "";
        if (!option_applies(o, route) || (strcmp(word, o->key) != 0 && strcmp(word, o->name) != 0))
            continue;
        field f = {NULL, object, strcmp(word, o->key) == 0 ? o->key : o->name, 0};
        if (o->group)
            return field_refuse(&f, p, "is not a known field here; write \"%s\": {\"%s\": …}", o->group,
                                o->key);
        if (o->places & OPTION_QUERY_ONLY)
            return field_refuse(
                &f, p, "is not a field of the body; put it in the query of a single request, as ?%s=…",
                o->key);
    }
    return false;
}

bool options_read_object(const field *object, api_route route, const char *const *names, size_t count,
                         field *members, request_options *into, problem *p) {
    const option *rows[MAX_OWN_MEMBERS + MAX_OPTIONS];
    const char *keys[MAX_OWN_MEMBERS + MAX_OPTIONS];
    field found[MAX_OWN_MEMBERS + MAX_OPTIONS];
    size_t total = 0;
    for (; total < count; total++)
        keys[total] = names[total];
    for (const option *o = option_table; o < option_table + option_count; o++)
        if (in_body(o, route) && !(total > count && same_group(o->group, keys[total - 1]))) {
            rows[total] = o;
            keys[total++] = o->group ? o->group : o->key;
        }

    if (!field_object(object, keys, total, found, p))
        return strstr(p->detail, "not a known field") && explain_misplaced(object, route, p);
    for (size_t i = 0; i < count; i++)
        members[i] = found[i];
    for (size_t i = count; i < total; i++)
        if (found[i].json && !(rows[i]->group ? read_group(&found[i], route, into, p)
                                              : option_read(rows[i], &found[i], into, p)))
            return false;
    return true;
}

bool options_add_query(request_options *options, const request_options *query, problem *p) {
    for (const option *o = option_table; query->given && o < option_table + option_count; o++) {
        if (!(query->given & bit_of(o)))
            continue;
        if (options->given & bit_of(o) &&
            memcmp(value_of(o, options), value_of(o, query), value_sizes[o->type]) != 0) {
            field root = {0};
            field group = {NULL, &root, o->group, 0};
            return field_refuse(&(field){NULL, o->group ? &group : &root, o->key, 0}, p,
                                "has one value in the body and another in the query or flags; keep one");
        }
        store(o, value_of(o, query), options);
    }
    return true;
}

bool options_have_stock(const request_options *options) {
    for (const option *row = option_table; row < option_table + option_count; row++)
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
    for (const option *o = option_table; o < option_table + option_count; o++)
        if (missing & bit_of(o))
            store(o, value_of(o, defaults), options);
}

static const char *choice_name(const option *o, int value) {
    int choice = 0;
    while ((o->values ? o->values[choice] : choice) != value)
        choice++;
    return o->choices[choice];
}

static void write_list(buffer *out, const number_list *list) {
    for (size_t i = 0; i < list->count; i++)
        json_write_number(out, i ? "," : ":[", list->at[i]);
    buffer_char(out, ']');
}

static void write_value(buffer *out, const option *o, const void *value) {
    if (o->type == OPTION_NUMBER)
        json_write_number(out, ":", *(const double *)value);
    else if (o->type == OPTION_COUNT)
        json_write_count(out, ":", *(const size_t *)value);
    else if (o->type == OPTION_FLAG)
        json_write_flag(out, ":", *(const bool *)value);
    else if (o->type == OPTION_LIST)
        write_list(out, value);
    else if (o->type == OPTION_DIRECTION)
        json_write_direction(out, ":", value);
    else
        json_write_string(out, ":", choice_name(o, *(const int *)value));
}

void options_write(buffer *out, const request_options *options) {
    const char *open_group = NULL;
    const char *separator = "";
    buffer_char(out, '{');
    for (const option *o = option_table; o < option_table + option_count; o++) {
        if (!(options->given & bit_of(o)))
            continue;
        if (open_group && !same_group(open_group, o->group))
            buffer_char(out, '}');
        if (o->group && !same_group(open_group, o->group)) {
            json_write_string(out, separator, o->group);
            separator = ":{";
        }
        open_group = o->group;
        json_write_string(out, separator, o->key);
        write_value(out, o, value_of(o, options));
        separator = ",";
    }
    buffer_text(out, open_group ? "}}" : "}");
}
