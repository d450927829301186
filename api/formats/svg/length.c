#include "formats/svg/length.h"

#include "formats/common/scan.h"

static const struct {
    const char *name;
    double millimetres, pixels;
} physical_units[] = {
    {"mm", 1, 96 / 25.4},         {"cm", 10, 96 / 2.54}, {"in", 25.4, 96},
    {"pt", 25.4 / 72, 96.0 / 72}, {"pc", 25.4 / 6, 16},  {"q", 0.25, 24 / 25.4},
};

bool svg_scan_length(api_bytes *text, double whole, double font_size, double *length) {
    if (!scan_number(text, length) || !isfinite(*length))
        return false;
    if (scan_char(text, '%'))
        *length = *length == 0 ? 0 : *length * whole / 100;
    else if (scan_prefix(text, "em"))
        *length *= font_size;
    else if (!scan_prefix(text, "px"))
        for (size_t i = 0; i < COUNT_OF(physical_units); i++)
            if (scan_prefix(text, physical_units[i].name)) {
                *length *= physical_units[i].pixels;
                break;
            }
    return !is_letter(scan_peek(*text));
}

bool svg_physical_length(api_bytes text, double *millimetres) {
    double number;
    text = text_trim(text);
    if (!scan_number(&text, &number))
        return false;
    for (size_t i = 0; i < COUNT_OF(physical_units); i++) {
        if (text_is(text, physical_units[i].name)) {
            *millimetres = number * physical_units[i].millimetres;
            return true;
        }
    }
    return false;
}

void svg_set_refusal(const svg_node *node, svg_key key, const char *needs) {
    api_bytes value = node->values.of[key].data ? node->values.of[key] : text_of("");
    (void)reader_invalid(node->r, "The %s element's %s=\"%.*s\" needs %s.", node->type, svg_key_names[key],
                         EXCERPT(value), needs);
}

static double percent_basis(svg_metrics metrics, svg_key key) {
    if (key == SVG_R)
        return hypot(metrics.width, metrics.height) / M_SQRT2;
    bool across =
        key == SVG_X || key == SVG_X1 || key == SVG_X2 || key == SVG_CX || key == SVG_RX || key == SVG_WIDTH;
    return across ? metrics.width : metrics.height;
}

bool svg_length(const svg_node *node, svg_key key, double *length) {
    api_bytes text = text_trim(node->values.of[key]);
    if (text.size == 0 || text_is(text, "auto"))
        return true;
    if (!svg_scan_length(&text, percent_basis(node->metrics, key), node->metrics.font_size, length) ||
        text.size)
        return svg_refuse(node, key, "a number, alone or in px, mm, cm, in, pt, pc, Q, em or %");
    return isfinite(*length) ||
           svg_refuse(node, key, "a size to be relative to: give the file a viewBox, or use plain numbers");
}

bool svg_size(const svg_node *node, svg_key key, double *size) {
    return svg_length(node, key, size) && (!(*size < 0) || svg_refuse(node, key, "a size of 0 or more"));
}

bool svg_point(const svg_node *node, svg_key x, svg_key y, point2 *point) {
    double across = 0;
    double down = 0;
    bool ok = svg_length(node, x, &across) && svg_length(node, y, &down);
    *point = point2_of(across, down);
    return ok;
}
