/* Each shape starts and runs as its equivalent path does in SVG 2, chapter 10. */
#include "formats/svg/shapes.h"

#include "formats/common/scan.h"
#include "formats/svg/path_data.h"

#include <stdlib.h>

/* A radius that is not given is the same as the other. */
static bool read_radii(const svg_node *node, double *rx, double *ry) {
    *rx = NAN;
    *ry = NAN;
    if (!svg_size(node, SVG_RX, rx) || !svg_size(node, SVG_RY, ry))
        return false;
    if (isnan(*rx))
        *rx = isnan(*ry) ? 0 : *ry;
    if (isnan(*ry))
        *ry = *rx;
    return true;
}

static bool trace_rect(const svg_node *node, trail *o) {
    point2 corner;
    double width = 0;
    double height = 0;
    double rx;
    double ry;
    if (!svg_point(node, SVG_X, SVG_Y, &corner) || !svg_size(node, SVG_WIDTH, &width) ||
        !svg_size(node, SVG_HEIGHT, &height) || !read_radii(node, &rx, &ry))
        return false;
    if (width == 0 || height == 0)
        return true;
    bool rounded = rx > 0 && ry > 0;
    affine radii = affine_scaling(rounded ? fmin(rx, width / 2) : 0, rounded ? fmin(ry, height / 2) : 0);
    const point2 corners[] = {width, point2_of(width, height), point2_of(0, height), 0};
    const bool has_side[] = {2 * rx < width || !rounded, 2 * ry < height || !rounded};

    bool ok = trail_start(node->r, o, corner + radii.x_axis);
    point2 along = 1;
    for (int i = 0; i < 4 && ok; i++) {
        point2 next = corner + corners[i];
        if (has_side[i % 2])
            ok = trail_to(node->r, o, next - affine_vector(radii, along));
        if (rounded)
            ok = ok && trail_control(node->r, o, next, M_SQRT1_2) &&
                 trail_to(node->r, o, next + affine_vector(radii, I * along));
        along *= I;
    }
    return ok;
}

static bool trace_oval(const svg_node *node, trail *o, double rx, double ry) {
    affine ellipse = affine_scaling(rx, ry);
    return svg_point(node, SVG_CX, SVG_CY, &ellipse.origin) &&
           (rx == 0 || ry == 0 || trail_ellipse(node->r, o, ellipse, 0, 2 * M_PI));
}

static bool trace_circle(const svg_node *node, trail *o) {
    double radius = 0;
    return svg_size(node, SVG_R, &radius) && trace_oval(node, o, radius, radius);
}

static bool trace_ellipse(const svg_node *node, trail *o) {
    double rx, ry;
    return read_radii(node, &rx, &ry) && trace_oval(node, o, rx, ry);
}

static bool trace_line(const svg_node *node, trail *o) {
    point2 from, to;
    return svg_point(node, SVG_X1, SVG_Y1, &from) && svg_point(node, SVG_X2, SVG_Y2, &to) &&
           trail_start(node->r, o, from) && trail_to(node->r, o, to);
}

static bool trace_points(const svg_node *node, trail *o) {
    for (api_bytes text = text_trim(node->values.of[SVG_POINTS]); text.size;) {
        double xy[2];
        for (int i = 0; i < 2; i++) {
            if (!scan_number(&text, &xy[i]))
                return svg_refuse(node, SVG_POINTS, "pairs of numbers");
            svg_scan_separator(&text);
        }
        if (!(o->count ? trail_to : trail_start)(node->r, o, point2_of(xy[0], xy[1])))
            return false;
    }
    return true;
}

/* As a CSS property, path data stands in path("…"). */
static api_bytes path_data(const svg_node *node) {
    api_bytes bytes = node->values.of[SVG_D];
    api_bytes inner = text_trim(bytes);
    if (inner.size == 0 || text_is(inner, "none"))
        return text_of("");
    if (!scan_prefix(&inner, "path("))
        return bytes;
    scan_spaces(&inner);
    return scan_char(&inner, '"') || scan_char(&inner, '\'') ? scan_until(&inner, "\"'") : bytes;
}

typedef struct {
    const char *type;
    bool (*trace)(const svg_node *node, trail *o); /* NULL for a path, which may be several trails */
    bool closed;
} svg_shape;

static const svg_shape *find_shape(const char *type) {
    static const svg_shape shapes[] = {
        {"path", NULL, false},           {"rect", trace_rect, true},
        {"circle", trace_circle, true},  {"ellipse", trace_ellipse, true},
        {"line", trace_line, false},     {"polyline", trace_points, false},
        {"polygon", trace_points, true},
    };
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        if (strcmp(shapes[i].type, type) == 0)
            return &shapes[i];
    return NULL;
}

bool svg_is_shape(const char *type) {
    return find_shape(type) != NULL;
}

bool svg_draw_shape(const svg_node *node, affine map, strand_set *strands) {
    const svg_shape *shape = find_shape(node->type);
    if (!shape->trace && path_data(node).size)
        return svg_read_path_data(node->r, path_data(node), map, strands);
    trail o = {0};
    bool ok = !shape->trace || shape->trace(node, &o);
    trail_transform(&o, map);
    ok = ok && strands_add(node->r, strands, &o, shape->closed);
    free(o.items);
    return ok;
}
