#include "request/query.h"

#include "text/suggest.h"

#include <ctype.h>
#include <stdlib.h>

/* Undoes percent-encoding in place. */
static bool decode(char *text, problem_details *problem) {
    char *to = text;
    for (const char *c = text; *c; c++) {
        if (*c != '%') {
            *to++ = *c == '+' ? ' ' : *c;
            continue;
        }
        bool escape = isxdigit((unsigned char)c[1]) && isxdigit((unsigned char)c[2]);
        long byte = escape ? strtol((char[]){c[1], c[2], '\0'}, NULL, 16) : 0;
        if (!byte)
            return refuse(problem, "malformed",
                          "the query has the bad escape \"%.3s\"; write a percent sign as %%25", c);
        *to++ = (char)byte;
        c += 2;
    }
    *to = '\0';
    return true;
}

/* Text as the JSON value that it spells, so that one reader checks both. A flag on its own is true. */
static cJSON as_json(const option_row *option, char *text) {
    if (option->type == OPTION_FLAG) {
        if (!text || strcasecmp(text, "true") == 0 || strcmp(text, "1") == 0)
            return (cJSON){.type = cJSON_True};
        if (strcasecmp(text, "false") == 0 || strcmp(text, "0") == 0)
            return (cJSON){.type = cJSON_False};
    } else if (option->type != OPTION_CHOICE && option->type != OPTION_DIRECTION &&
               option->type != OPTION_LIST && text && *text && !text[strspn(text, "0123456789+-.eE")]) {
        char *end;
        double number = strtod(text, &end);
        if (!*end)
            return (cJSON){.type = cJSON_Number, .valuedouble = number};
    }
    return (cJSON){.type = cJSON_String, .valuestring = text ? text : ""};
}

static const option_row *find_option(const char *name, api_route route, problem_details *problem) {
    const char *names[MAX_OPTIONS];
    size_t count = 0;
    for (const option_row *option = option_table; option < option_table + option_count; option++)
        if (option_applies(option, route)) {
            if (strcmp(option->name, name) == 0)
                return option;
            names[count++] = option->name;
        }
    char advice[400];
    advise_name(advice, sizeof advice, name, names, count);
    field_refuse(&(json_field){NULL, &(json_field){0}, name, 0}, problem,
                 "is not a known query parameter here; %s", advice);
    return NULL;
}

static bool read_text(parsed_query *query, const json_field *field, char *value, problem_details *problem) {
    if (!value || !*value)
        return field_refuse(field, problem, "is empty; give it a value");
    if (strcmp(field->key, "id") == 0) {
        if (query->id)
            return field_refuse(field, problem, "is given twice; keep one");
        query->id = value;
        return true;
    }
    /* DXF allows no comma in a layer's name. */
    for (const char *layer; (layer = strsep(&value, ","));)
        query->layers[query->layer_count++] = layer;
    return true;
}

/* "0.1mm" means something only where the design has a unit, which the route checks once it has read it. A
 * batch's items may differ in that. */
static bool read_length(parsed_query *query, const option_row *option, const json_field *field,
                        api_route route, problem_details *problem) {
    if (route == API_ITEM || route == API_EVALUATE)
        return field_refuse(
            field, problem,
            "takes no unit here; give a number in the input's own unit, or in mm for files that have a unit");
    query->length_with_unit = option->name;
    return true;
}

static bool read_parameter(parsed_query *query, char *value, api_route route, problem_details *problem) {
    char *name = strsep(&value, "=");
    if (!decode(name, problem) || (value && !decode(value, problem)))
        return false;
    const option_row *option = find_option(name, route, problem);
    if (!option)
        return false;

    cJSON json = as_json(option, value);
    json_field root = {0};
    json_field group = {NULL, &root, option->group, 0};
    json_field field = {&json, option->group ? &group : &root, option->key, 0};
    if (option->type == OPTION_TEXT)
        return read_text(query, &field, value, problem);
    if (options_given(&query->options, name))
        return field_refuse(&field, problem, "is given twice; keep one");
    if (option->is_length && parse_length(value, &json.valuedouble)) {
        json.type = cJSON_Number;
        if (!read_length(query, option, &field, route, problem))
            return false;
    }
    return option_read(option, &field, &query->options, problem);
}

bool query_parse(parsed_query *query, api_bytes text, api_route route, problem_details *problem) {
    if (!text.size)
        return true;
    query->decoded = strndup(text.data, text.size);
    query->layers = malloc(text.size * sizeof *query->layers);
    if (!query->decoded || !query->layers)
        return refuse_for_memory(problem);
    char *rest = query->decoded;
    for (char *parameter; (parameter = strsep(&rest, "&"));)
        if (*parameter && !read_parameter(query, parameter, route, problem))
            return false;
    return true;
}

void query_release(parsed_query *query) {
    free(query->decoded);
    free((void *)query->layers);
}

/* The first of each format is what we answer with. */
static const struct {
    const char *type;
    output_format format;
} media_types[] = {
    {"application/json", FORMAT_JSON},
    {"image/svg+xml", FORMAT_SVG},
    {"image/vnd.dxf", FORMAT_DXF},
    {"text/csv; charset=utf-8", FORMAT_CSV},
    {"text/csv", FORMAT_CSV},
    {"application/dxf", FORMAT_DXF},
    {"image/x-dxf", FORMAT_DXF},
    {"*/*", FORMAT_JSON},
    {"model/obj", FORMAT_OBJ},
    {"model/stl", FORMAT_STL},
    {"text/html; charset=utf-8", FORMAT_HTML},
};

const char *format_media_type(output_format format) {
    size_t i = 0;
    while (media_types[i].format != format)
        i++;
    return media_types[i].type;
}

/* Some HTTP libraries accept HTML first whatever they ask for, so only `format` gives the shop sheet. */
static bool is_offered(output_format format, api_route route) {
    if (format == FORMAT_STL || format == FORMAT_HTML)
        return format == FORMAT_STL && route == API_CUT;
    return format == FORMAT_JSON || format == FORMAT_CSV ||
           (format == FORMAT_OBJ) == (route == API_SURFACE || route == API_CUT);
}

output_format format_accepted(api_bytes accept, api_route route) {
    if (!accept.size)
        return FORMAT_JSON;
    char header[512];
    size_t size = accept.size < sizeof header ? accept.size : sizeof header - 1;
    memcpy(header, accept.data, size);
    header[size] = '\0';

    output_format best = FORMAT_JSON;
    double best_quality = 0;
    char *rest = header;
    for (char *range; (range = strsep(&rest, ","));) {
        const char *weight = strcasestr(range, "q=");
        range += strspn(range, " \t");
        /* At the same weight, a named type beats a wildcard. */
        double quality = (weight ? strtod(weight + 2, NULL) : 1) - (*range == '*' ? 1e-6 : 0);
        range[strcspn(range, "; \t")] = '\0';
        for (size_t i = 0; i < COUNT_OF(media_types); i++)
            if (quality > best_quality && strcasecmp(range, media_types[i].type) == 0 &&
                is_offered(media_types[i].format, route)) {
                best = media_types[i].format;
                best_quality = quality;
            }
    }
    return best;
}
