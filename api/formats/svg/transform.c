#include "formats/svg/transform.h"

#include "formats/common/scan.h"
#include "formats/svg/path_data.h"

enum { MAX_ARGUMENTS = 6 };

typedef enum { MATRIX, TRANSLATE, SCALE, ROTATE, SKEW } transform_kind;

typedef struct {
    const char *name;
    transform_kind kind;
    const char *arguments; /* n: a number; x, y: a length that way; a: an angle */
    const char *counts;    /* how many of them may be given */
    char axis;             /* where its one argument acts along x or y alone */
} transform_function;

static const transform_function functions[] = {
    {"matrix", MATRIX, "nnnnnn", "6", 0},
    {"translate", TRANSLATE, "xy", "12", 0},
    {"translateX", TRANSLATE, "x", "1", 'x'},
    {"translateY", TRANSLATE, "y", "1", 'y'},
    {"scale", SCALE, "nn", "12", 0},
    {"scaleX", SCALE, "n", "1", 'x'},
    {"scaleY", SCALE, "n", "1", 'y'},
    {"rotate", ROTATE, "axy", "13", 0},
    {"skew", SKEW, "aa", "12", 0},
    {"skewX", SKEW, "a", "1", 'x'},
    {"skewY", SKEW, "a", "1", 'y'},
};

static bool scan_argument(api_bytes *text, char kind, svg_metrics metrics, double *value) {
    if (kind == 'x' || kind == 'y')
        return svg_scan_length(text, kind == 'x' ? metrics.width : metrics.height, metrics.font_size, value);
    if (!scan_number(text, value))
        return false;
    if (kind == 'a' && !scan_prefix(text, "deg"))
        *value *= scan_prefix(text, "rad")    ? 180 / M_PI
                  : scan_prefix(text, "grad") ? 0.9
                  : scan_prefix(text, "turn") ? 360
                                              : 1;
    return true;
}

static affine about(point2 centre, affine map) {
    map.origin += centre - affine_vector(map, centre);
    return map;
}

static affine evaluate(const transform_function *function, const double a[MAX_ARGUMENTS], int count) {
    double neutral = function->kind == SCALE ? 1 : 0;
    double x = function->axis == 'y' ? neutral : a[0];
    const bool scales_evenly = function->kind == SCALE && !function->axis && count == 1;
    double y = count > 1 ? a[1] : neutral;
    if (function->axis == 'y' || scales_evenly)
        y = a[0];
    switch (function->kind) {
    case MATRIX:
        return (affine){point2_of(a[0], a[1]), point2_of(a[2], a[3]), point2_of(a[4], a[5])};
    case TRANSLATE:
        return affine_translation(point2_of(x, y));
    case SCALE:
        return affine_scaling(x, y);
    case ROTATE:
        return about(point2_of(a[1], a[2]), affine_rotation_deg(a[0]));
    default:
        return (affine){point2_of(1, tan(y * M_PI / 180)), point2_of(tan(x * M_PI / 180), 1), 0};
    }
}

static bool scan_function(api_bytes *text, svg_metrics metrics, affine *map) {
    api_bytes name = text_trim(scan_until(text, "("));
    const transform_function *function = functions;
    while (function < functions + COUNT_OF(functions) && !text_is(name, function->name))
        function++;
    if (function == functions + COUNT_OF(functions) || !scan_char(text, '('))
        return false;
    double arguments[MAX_ARGUMENTS] = {0};
    int count = 0;
    scan_spaces(text);
    while (!scan_char(text, ')')) {
        if (!function->arguments[count] ||
            !scan_argument(text, function->arguments[count], metrics, &arguments[count]) ||
            !isfinite(arguments[count]))
            return false;
        svg_scan_separator(text);
        count++;
    }
    *map = evaluate(function, arguments, count);
    return strchr(function->counts, '0' + count) != NULL;
}

/* One or two lengths or keywords; a missing one is the centre, and a third is a depth. */
static bool parse_origin(api_bytes text, svg_metrics metrics, point2 *origin) {
    static const struct {
        const char *word;
        int axis;
        double share;
    } keywords[] = {{"left", 0, 0}, {"right", 0, 1}, {"top", 1, 0}, {"bottom", 1, 1}};
    double whole[2] = {metrics.width, metrics.height};
    double at[2] = {whole[0] / 2, whole[1] / 2};
    for (int i = 0; i < 2 && text.size; i++) {
        size_t k = 0;
        while (k < COUNT_OF(keywords) && !scan_prefix(&text, keywords[k].word))
            k++;
        if (k < COUNT_OF(keywords))
            at[keywords[k].axis] = keywords[k].share == 0 ? 0 : whole[keywords[k].axis];
        else if (!scan_prefix(&text, "center") &&
                 !svg_scan_length(&text, whole[i], metrics.font_size, &at[i]))
            return false;
        scan_spaces(&text);
    }
    *origin = point2_of(at[0], at[1]);
    return isfinite(at[0]) && isfinite(at[1]);
}

static bool is_set(api_bytes value) {
    value = text_trim(value);
    return value.size && !text_is(value, "none");
}

bool svg_transform(const svg_node *node, point2 origin, affine *map) {
    const api_bytes *values = node->values.of;
    *map = affine_scaling(1, 1);
    for (svg_key key = SVG_TRANSLATE; key <= SVG_SCALE; key++)
        if (is_set(values[key]))
            return svg_refuse(node, key, "to be written as a transform");
    if (!is_set(values[SVG_TRANSFORM]))
        return true;

    for (api_bytes text = text_trim(values[SVG_TRANSFORM]); text.size; svg_scan_separator(&text)) {
        affine next;
        if (!scan_function(&text, node->metrics, &next))
            return svg_refuse(node, SVG_TRANSFORM,
                              "a list of matrix(), translate(), scale(), rotate(), skewX() or skewY()");
        *map = affine_compose(*map, next);
    }
    bool only_moves = map->x_axis == 1 && map->y_axis == I;
    bool relative = memchr(values[SVG_TRANSFORM].data, '%', values[SVG_TRANSFORM].size) != NULL;
    api_bytes box = text_trim(values[SVG_TRANSFORM_BOX]);
    api_bytes given = text_trim(values[SVG_TRANSFORM_ORIGIN]);
    if (box.size && !text_is(box, "view-box") && (relative || !only_moves))
        return svg_refuse(node, SVG_TRANSFORM_BOX, "to be view-box: apply the transform before saving");
    if (only_moves)
        return true;
    if (given.size && !parse_origin(given, node->metrics, &origin))
        return svg_refuse(node, SVG_TRANSFORM_ORIGIN, "two lengths, or a viewBox to be relative to");
    *map = about(origin, *map);
    return true;
}
