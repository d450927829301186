/* SVG 2, section 8.2. */
#include "formats/svg/viewport.h"

#include "formats/common/scan.h"
#include "formats/svg/path_data.h"
#include "formats/svg/transform.h"

typedef struct {
    bool given;
    point2 corner;
    double width, height;
} view_box;

static bool parse_view_box(const svg_node *node, view_box *box) {
    api_bytes text = text_trim(node->values.of[SVG_VIEW_BOX]);
    *box = (view_box){.given = text.size > 0};
    if (!box->given)
        return true;
    double n[4] = {0};
    bool ok = true;
    for (int i = 0; i < 4 && ok; i++) {
        ok = scan_number(&text, &n[i]) && isfinite(n[i]);
        svg_scan_separator(&text);
    }
    *box = (view_box){true, point2_of(n[0], n[1]), n[2], n[3]};
    return (ok && text.size == 0 && n[2] > 0 && n[3] > 0) ||
           svg_refuse(node, SVG_VIEW_BOX, "four numbers, the last two above 0");
}

/* How much of the spare room goes before the content. */
static bool scan_alignment(api_bytes *text, const char *axis, double *share) {
    if (!scan_prefix(text, axis))
        return false;
    *share = scan_prefix(text, "Min") ? 0 : scan_prefix(text, "Max") ? 1 : 0.5;
    return *share != 0.5 || scan_prefix(text, "Mid");
}

static bool fit_view_box(svg_node *node, view_box box, double width, double height, affine *map) {
    api_bytes text = text_trim(node->values.of[SVG_ASPECT]);
    scan_prefix(&text, "defer ");
    scan_spaces(&text);
    double share_x = 0.5;
    double share_y = 0.5;
    bool stretch = scan_prefix(&text, "none");
    bool aligned = stretch || text.size == 0 ||
                   (scan_alignment(&text, "x", &share_x) && scan_alignment(&text, "Y", &share_y));
    scan_spaces(&text);
    bool slice = text_is(text, "slice");
    if (!aligned || (text.size && !slice && !text_is(text, "meet")))
        return svg_refuse(node, SVG_ASPECT, "none or an alignment such as xMidYMid, then meet or slice");

    double scale_x = width / box.width;
    double scale_y = height / box.height;
    if (!stretch) {
        scale_x = slice ? fmax(scale_x, scale_y) : fmin(scale_x, scale_y);
        scale_y = scale_x;
    }
    *map = affine_scaling(scale_x, scale_y);
    map->origin =
        point2_of(share_x * (width - scale_x * box.width), share_y * (height - scale_y * box.height)) -
        affine_vector(*map, box.corner);
    node->metrics.width = box.width;
    node->metrics.height = box.height;
    return true;
}

bool svg_inner_viewport(svg_node *node, point2 size, affine *map) {
    double width = node->metrics.width;
    double height = node->metrics.height;
    point2 corner;
    view_box box;
    if (!svg_point(node, SVG_X, SVG_Y, &corner) || !svg_size(node, SVG_WIDTH, &width) ||
        !svg_size(node, SVG_HEIGHT, &height) || !parse_view_box(node, &box))
        return false;
    if (!isnan(creal(size)))
        width = creal(size);
    if (!isnan(cimag(size)))
        height = cimag(size);
    node->metrics.width = width;
    node->metrics.height = height;
    *map = width == 0 || height == 0 ? affine_scaling(0, 0) : affine_scaling(1, 1);
    if (box.given && (isnan(width) || isnan(height)))
        return svg_refuse(node, SVG_VIEW_BOX, "a width and a height to fit into");
    if (box.given && !fit_view_box(node, box, width, height, map))
        return false;
    map->origin += corner;
    return true;
}

/* In pixels; NaN where it is relative to a window that we do not have. */
static bool root_size(const svg_node *root, svg_key key, double *size) {
    api_bytes text = text_trim(root->values.of[key]);
    *size = NAN;
    if (scan_number(&text, &(double){0}) &&
        (text_is(text, "%") || text_is(text, "vw") || text_is(text, "vh")))
        return true;
    return svg_size(root, key, size) && (*size != 0 || svg_refuse(root, key, "a size above 0"));
}

static void set_page(flat_drawing *drawing, point2 corner, double width, double height) {
    drawing->has_page = isfinite(creal(corner) + width) && isfinite(cimag(corner) + height);
    if (drawing->has_page) {
        drawing->page[0] = (elastica_point){creal(corner), cimag(corner)};
        drawing->page[1] = (elastica_point){creal(corner) + width, cimag(corner) + height};
    }
}

/* Physical sizes never pass through pixels, so that a viewBox in millimetres keeps its numbers to the bit. */
static bool to_millimetres(const svg_node *root, double *width, double *height) {
    double across = *width * MM_PER_PX;
    double down = *height * MM_PER_PX;
    const bool has_physical_width = svg_physical_length(root->values.of[SVG_WIDTH], &across);
    const bool has_physical_height = svg_physical_length(root->values.of[SVG_HEIGHT], &down);
    const bool physical = has_physical_width || has_physical_height;
    if (physical) {
        *width = across;
        *height = down;
    }
    return physical;
}

/* Inkscape drew 90 pixels to the inch before 0.92, and wrote no viewBox to say so before 0.91. */
static double millimetres_per_pixel(const svg_node *root, view_box box) {
    api_bytes text = root->values.of[SVG_INKSCAPE_VERSION];
    double version;
    if (box.given || !text.size || !scan_number(&text, &version) || version >= 0.92)
        return MM_PER_PX;
    reader_warn(root->r, "Read # file of Inkscape before 0.92 at its 90 pixels an inch; browsers take 96.",
                NULL);
    return 25.4 / 90;
}

/* The file's own numbers count in the request's unit, so its page is its viewBox, or else its size in them.
 */
static double impose_unit(const svg_node *root, view_box box, double *width, double *height) {
    const double unit = reader_choose_unit(root->r, 0);
    *width = unit * (box.given ? box.width : *width);
    *height = unit * (box.given ? box.height : *height);
    return unit;
}

/* Settles the drawing's unit, and turns the page's size into it. Returns the size of a pixel in it. */
static double choose_unit(const svg_node *root, view_box box, double *width, double *height) {
    if (root->r->options->units)
        return impose_unit(root, box, width, height);
    root->r->into->millimetres = to_millimetres(root, width, height);
    return root->r->into->millimetres ? millimetres_per_pixel(root, box) : 1;
}

bool svg_root_viewport(svg_node *root, affine *map) {
    flat_drawing *drawing = root->r->into;
    double width, height;
    view_box box;
    if (!root_size(root, SVG_WIDTH, &width) || !root_size(root, SVG_HEIGHT, &height) ||
        !parse_view_box(root, &box))
        return false;
    const double unit = choose_unit(root, box, &width, &height);
    point2 corner = 0;
    if (box.given && isnan(width) && isnan(height)) { /* no size at all: the file's own numbers stand */
        corner = box.corner;
        width = box.width;
        height = box.height;
    } else if (box.given && isnan(width)) {
        width = height * (box.width / box.height);
    } else if (box.given && isnan(height)) {
        height = width * (box.height / box.width);
    }
    set_page(drawing, corner, width, height);

    /* The root's transform is in pixels, and about the middle of the page. */
    affine transform;
    root->metrics.width = width / unit;
    root->metrics.height = height / unit;
    if (!svg_transform(root, drawing->has_page ? corner + point2_of(width, height) / (2 * unit) : 0,
                       &transform))
        return false;
    transform.origin *= unit;

    *map = affine_scaling(unit, unit);
    if (box.given && !fit_view_box(root, box, width, height, map))
        return false;
    map->origin += corner;
    *map = affine_compose(transform, *map);
    return true;
}
