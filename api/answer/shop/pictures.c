#include "answer/shop/pictures.h"

#include "answer/cut_design.h"
#include "answer/shop/box.h"

/* Sizes in the pictures' own units. The plan's type is 14 of them high. */
static const double PLAN_WIDTH = 680;
static const double PLAN_HEIGHT = 430;
static const double PLAN_MARGIN = 26;
static const double PROFILE_WIDTH = 116;
static const double PROFILE_HEIGHT = 44;

elastica_box box_around(const elastica_plan *plan) {
    elastica_box whole = elastica_plan_sweep(plan, 0)->box;
    point3 least = {0};
    point3 most = {0};
    for (size_t i = 0; i < plan->sweep_count; i++) {
        const elastica_box *box = &elastica_plan_sweep(plan, i)->box;
        const point3 low = point_in_box(&whole, box->origin);
        const point3 high = point3_sum(low, (point3){box->size[0], box->size[1], box->size[2]});
        least = (point3){fmin(least.x, low.x), fmin(least.y, low.y), fmin(least.z, low.z)};
        most = (point3){fmax(most.x, high.x), fmax(most.y, high.y), fmax(most.z, high.z)};
    }
    const surface_plane floor = {whole.origin, whole.x_axis, whole.y_axis};
    whole.origin = point3_sum(surface_place(&floor, (elastica_point){least.x, least.y}),
                              point3_scaled(whole.z_axis, least.z));
    whole.size[0] = most.x - least.x;
    whole.size[1] = most.y - least.y;
    whole.size[2] = most.z - least.z;
    return whole;
}

/* The arrow points along x before it is turned. The picture's y runs down. */
static void draw_arrow(byte_buffer *out, double x, double y, double length, point3 direction) {
    buffer_printf(out,
                  "<path class=\"arrow\" transform=\"translate(%.1f %.1f) rotate(%.0f) scale(%.2f)\" "
                  "d=\"M-.5 -.035H.15V-.17L.5 0L.15 .17V.035H-.5Z\"/>",
                  x, y, atan2(-direction.y, direction.x) * 180 / M_PI, length);
}

/* The name and the arrow stand side by side in a wide block, and one above the other in a tall one. */
static void draw_block(byte_buffer *out, const elastica_plan *plan, size_t index, const elastica_box *whole,
                       double scale) {
    const elastica_sweep *block = elastica_plan_sweep(plan, index);
    const point3 corner = point_in_box(whole, block->box.origin);
    const double width = scale * block->box.size[0];
    const double height = scale * block->box.size[1];
    const double left = scale * corner.x;
    const double bottom = scale * (whole->size[1] - corner.y);
    char name[BLOCK_NAME_SIZE];
    name_block(index, name);
    const double name_width = 0.7 * (double)strlen(name); /* in heights of type */
    const bool wide = width > 1.5 * height;
    const double type = fmin(18, wide ? fmin(width / (name_width + 2.4), height / 1.7)
                                      : fmin(width / (name_width + 0.3), height / 3.2));
    const double x = left + width / 2;
    const double y = bottom - height / 2;

    buffer_printf(out, "<g><rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\"/>", left,
                  bottom - height, width, height);
    buffer_printf(out, "<path class=\"origin\" d=\"M%.1f %.1fh%.1fl%.1f %.1fZ\"/>", left, bottom, type / 2,
                  -type / 2, -type / 2);
    buffer_printf(out, "<text x=\"%.1f\" y=\"%.1f\" font-size=\"%.1f\">%s</text>", wide ? x - type : x,
                  wide ? y : y - 0.8 * type, type, name);
    draw_arrow(out, wide ? x + type * name_width / 2 : x, wide ? y : y + 0.7 * type, 1.4 * type,
               motion_in_box(block));
    buffer_text(out, "</g>\n");
}

void draw_plan(byte_buffer *out, const elastica_plan *plan) {
    const elastica_box whole = box_around(plan);
    const double scale = fmin(PLAN_WIDTH / whole.size[0], PLAN_HEIGHT / whole.size[1]);
    const double width = scale * whole.size[0];
    const double height = scale * whole.size[1];
    buffer_printf(out,
                  "<svg class=\"plan\" role=\"img\" aria-label=\"Plan of the blocks\" width=\"%.0f\" "
                  "viewBox=\"%.0f -2 %.0f %.0f\">\n",
                  width + PLAN_MARGIN + 2, -PLAN_MARGIN, width + PLAN_MARGIN + 2, height + PLAN_MARGIN + 2);
    for (size_t i = 0; i < plan->sweep_count; i++)
        draw_block(out, plan, i, &whole, scale);
    buffer_printf(out, "<text class=\"axis\" x=\"%.1f\" y=\"%.1f\">x →</text>", fmin(width / 2, 20),
                  height + PLAN_MARGIN / 2);
    buffer_printf(out,
                  "<text class=\"axis\" transform=\"translate(%.1f %.1f) rotate(-90)\">y →</text></svg>\n",
                  -PLAN_MARGIN / 2, height - fmin(height / 2, 20));
}

/* The first and the last section are clear of the block. This is the one nearest to a wall that the blade
 * crosses. */
static const elastica_section *section_in_wall(const elastica_sweep *block, bool exit) {
    const point3 motion = motion_in_box(block);
    const double depth = motion.x * block->box.size[0] + motion.y * block->box.size[1];
    const double wall = exit ? fmax(depth, 0) : fmin(depth, 0);
    const elastica_section *nearest = elastica_sweep_section(block, 0);
    double least = INFINITY;
    for (size_t i = 0; i < block->section_count; i++) {
        const elastica_section *section = elastica_sweep_section(block, i);
        const double distance =
            fabs(point3_dot(point_in_box(&block->box, section->plane.origin), motion) - wall);
        if (distance < least) {
            least = distance;
            nearest = section;
        }
    }
    return nearest;
}

/* A plane's x axis points left as seen along the motion, so the picture is mirrored. */
static void draw_cut(byte_buffer *out, const elastica_section *section, const char *style, double width,
                     double height, double scale) {
    /* Enough to look smooth in a picture as small as a profile. */
    enum { POINTS = 25 };
    elastica_state states[POINTS];
    elastica_piece_sample(section->piece, POINTS, states);
    buffer_printf(out, "<polyline class=\"%s\" points=\"", style);
    for (int i = 0; i < POINTS; i++)
        buffer_printf(out, "%.1f,%.1f ", width - scale * states[i].point.x,
                      height - scale * states[i].point.y);
    buffer_text(out, "\"/>");
}

void draw_profile(byte_buffer *out, const elastica_sweep *block) {
    const point3 motion = motion_in_box(block);
    const double span = block->box.size[fabs(motion.x) > fabs(motion.y) ? 1 : 0];
    const double scale = fmin(PROFILE_WIDTH / span, PROFILE_HEIGHT / block->box.size[2]);
    const double width = scale * span;
    const double height = scale * block->box.size[2];
    buffer_printf(out,
                  "<svg class=\"profile\" width=\"%.1f\" viewBox=\"-1 -1 %.1f %.1f\"><rect width=\"%.1f\" "
                  "height=\"%.1f\"/>",
                  width + 2, width + 2, height + 2, width, height);
    draw_cut(out, section_in_wall(block, true), "exit", width, height, scale);
    draw_cut(out, section_in_wall(block, false), "entry", width, height, scale);
    buffer_text(out, "</svg>");
}
