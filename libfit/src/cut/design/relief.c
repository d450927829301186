#include "cut/design/relief.h"

#include <stdlib.h>
#include <string.h>

/* The rounding of a file's single-precision numbers, with room to spare, at a size of 1. */
static const double ROUNDING = 5e-7;

/* Enough places for a share to be known within 1%, and for any undercut wider than that to be met. */
enum { SAMPLES = 20000 };

/* ---- Bins ---- */

/* Counts a member on the first pass, when the lists have no members yet, and stores it on the second. */
static void enter(bin_lists *lists, size_t bin, size_t member) {
    if (lists->members)
        lists->members[lists->starts[bin + 1]++] = (uint32_t)member;
    else
        lists->starts[bin + 2]++;
}

static bool fill_bins(relief *design, bin_lists *lists, size_t count,
                      void (*enter_member)(const relief *, size_t, bin_lists *)) {
    const size_t bins = design->bin_counts[AXIS_X] * design->bin_counts[AXIS_Y];
    lists->starts = calloc(bins + 2, sizeof *lists->starts);
    if (!lists->starts)
        return false;
    for (size_t i = 0; i < count; i++)
        enter_member(design, i, lists);
    for (size_t bin = 0; bin <= bins; bin++)
        lists->starts[bin + 1] += lists->starts[bin];
    lists->members = malloc(((size_t)lists->starts[bins + 1] + 1) * sizeof *lists->members);
    for (size_t i = 0; lists->members && i < count; i++)
        enter_member(design, i, lists);
    return lists->members;
}

static rectangle triangle_bounds(const relief *design, size_t triangle) {
    rectangle bounds = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (int corner = 0; corner < 3; corner++)
        for (int axis = AXIS_X; axis <= AXIS_Y; axis++) {
            bounds.low[axis] = lesser(bounds.low[axis], relief_corner(design, triangle, corner)[axis]);
            bounds.high[axis] = greater(bounds.high[axis], relief_corner(design, triangle, corner)[axis]);
        }
    return bounds;
}

static bool is_edge_on(vec3 normal) {
    return !(normal[2] * normal[2] > 1e-18 * vec3_dot(normal, normal));
}

/* The range of x that a triangle takes up between two values of y. */
static void range_in_row(const relief *design, size_t triangle, double bottom, double top, double range[2]) {
    range[0] = INFINITY;
    range[1] = -INFINITY;
    for (int corner = 0; corner < 3; corner++) {
        const vec3 a = relief_corner(design, triangle, corner);
        const vec3 b = relief_corner(design, triangle, (corner + 1) % 3);
        if (greater(a[1], b[1]) < bottom || lesser(a[1], b[1]) > top || a[1] == b[1])
            continue;
        for (int end = 0; end < 2; end++) {
            const double x = MIX(a[0], b[0], clamp(((end ? top : bottom) - a[1]) / (b[1] - a[1]), 0, 1));
            range[0] = lesser(range[0], x);
            range[1] = greater(range[1], x);
        }
    }
}

/* Row by row, so that a long sliver at a slant takes only the bins that it crosses. */
static void enter_triangle(const relief *design, size_t triangle, bin_lists *lists) {
    if (is_edge_on(relief_normal(design, triangle)))
        return;
    const rectangle bounds = triangle_bounds(design, triangle);
    const size_t first_row = relief_bin(design, AXIS_Y, bounds.low[1] - ROUNDING);
    const size_t last_row = relief_bin(design, AXIS_Y, bounds.high[1] + ROUNDING);
    const double row_height = 1 / design->bins_a_unit[AXIS_Y];
    for (size_t row = first_row; row <= last_row; row++) {
        const double bottom = design->bounds.low[1] + row * row_height;
        double range[2] = {bounds.low[0], bounds.high[0]};
        if (last_row > first_row + 1)
            range_in_row(design, triangle, bottom - 2 * ROUNDING, bottom + row_height + 2 * ROUNDING, range);
        const size_t last = relief_bin(design, AXIS_X, range[1] + ROUNDING);
        for (size_t column = relief_bin(design, AXIS_X, range[0] - ROUNDING); column <= last; column++)
            enter(lists, relief_bin_index(design, column, row), triangle);
    }
}

/* A vertex that is not part of the design has had its fourth lane set. */
static void enter_vertex(const relief *design, size_t vertex, bin_lists *lists) {
    const vec3 point = design->points[vertex];
    if (point[3] == 0)
        enter(lists,
              relief_bin_index(design, relief_bin(design, AXIS_X, point[0]),
                               relief_bin(design, AXIS_Y, point[1])),
              vertex);
}

/* Sets the bounds, and bins about as large as the mean triangle is long on each axis, so that a triangle is
 * in a few of them whatever its shape. */
static void choose_bins(relief *design) {
    rectangle *bounds = &design->bounds;
    *bounds = (rectangle){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    double lengths[2] = {0, 0};
    for (size_t triangle = 0; triangle < design->triangle_count; triangle++) {
        const rectangle own = triangle_bounds(design, triangle);
        const vec3 normal = relief_normal(design, triangle);
        const bool counts = !is_edge_on(normal) && !relief_is_side(design, normal);
        for (int axis = AXIS_X; axis <= AXIS_Y; axis++) {
            lengths[axis] += rectangle_side(own, axis);
            bounds->low[axis] = counts ? lesser(bounds->low[axis], own.low[axis]) : bounds->low[axis];
            bounds->high[axis] = counts ? greater(bounds->high[axis], own.high[axis]) : bounds->high[axis];
        }
    }
    if (relief_is_empty(design))
        return;
    const double count = (double)design->triangle_count;
    double wanted[2];
    for (int axis = AXIS_X; axis <= AXIS_Y; axis++)
        wanted[axis] = clamp(rectangle_side(*bounds, axis) * count / lengths[axis] / 1.5, 1, count);
    const double thinning = sqrt(greater(1, wanted[AXIS_X] * wanted[AXIS_Y] / count));
    for (int axis = AXIS_X; axis <= AXIS_Y; axis++) {
        design->bin_counts[axis] = (size_t)ceil(wanted[axis] / thinning);
        design->bins_a_unit[axis] = design->bin_counts[axis] / rectangle_side(*bounds, axis);
    }
}

/* ---- What is on top ---- */

/* The triangle's height over a place that is in it, or a rounding away from it. Else −∞. */
static double height_in(const relief *design, size_t triangle, double x, double y) {
    const rectangle bounds = triangle_bounds(design, triangle);
    if (x < bounds.low[0] - ROUNDING || x > bounds.high[0] + ROUNDING || y < bounds.low[1] - ROUNDING ||
        y > bounds.high[1] + ROUNDING)
        return -INFINITY;
    const double facing = copysign(1, relief_normal(design, triangle)[2]);
    double sum = 0;
    double weights = 0;
    for (int corner = 0; corner < 3; corner++) {
        const vec3 a = relief_corner(design, triangle, (corner + 1) % 3);
        const vec3 side = relief_corner(design, triangle, (corner + 2) % 3) - a;
        const double weight = facing * (side[0] * (y - a[1]) - side[1] * (x - a[0]));
        if (weight < -ROUNDING * (fabs(side[0]) + fabs(side[1])))
            return -INFINITY;
        sum += greater(weight, 0) * relief_corner(design, triangle, corner)[2];
        weights += greater(weight, 0);
    }
    return weights > 0 ? sum / weights : -INFINITY;
}

typedef struct {
    double of_all, of_design; /* the second leaves out a model's sides; −∞ where there is nothing */
} top_heights;

static top_heights top_at(const relief *design, double x, double y) {
    const size_t bin = relief_bin_index(design, relief_bin(design, AXIS_X, x), relief_bin(design, AXIS_Y, y));
    const bin_lists *lists = &design->triangles;
    top_heights top = {-INFINITY, -INFINITY};
    for (uint32_t i = lists->starts[bin]; i < lists->starts[bin + 1]; i++) {
        const double height = height_in(design, lists->members[i], x, y);
        top.of_all = greater(top.of_all, height);
        if (height > top.of_design && !relief_is_side(design, relief_normal(design, lists->members[i])))
            top.of_design = height;
    }
    return top;
}

bool relief_shows(const relief *design, vec3 point) {
    if (design->kind != SURFACE_MESH)
        return true;
    const top_heights top = top_at(design, point[0], point[1]);
    const double slack = 4 * design->hair + 4 * ROUNDING;
    return top.of_all <= point[2] + slack && top.of_design >= point[2] - slack;
}

static vec3 centroid(const relief *design, size_t triangle) {
    return (relief_corner(design, triangle, 0) + relief_corner(design, triangle, 1) +
            relief_corner(design, triangle, 2)) /
           3;
}

/* By how much a point is covered, wherever it moves by half the tolerance. */
static double depth_under_cover(const relief *design, vec3 point, double tolerance) {
    double depth = INFINITY;
    for (int k = 0; k < 4 && depth > tolerance; k++) {
        vec3 moved = point;
        moved[k / 2] += k % 2 ? tolerance / 2 : -tolerance / 2;
        depth = lesser(depth, top_at(design, moved[0], moved[1]).of_all - point[2]);
    }
    return depth;
}

/* Within about 0.1°. A wall at the design's edge has no width, and would lie in no block. */
static cut_fault upright_wall(const relief *design, double tolerance) {
    for (size_t triangle = 0; triangle < design->triangle_count; triangle++) {
        const vec3 normal = relief_normal(design, triangle);
        const double area = vec3_length(normal);
        const vec3 first = relief_corner(design, triangle, 0);
        const double side = greater(vec3_length(relief_corner(design, triangle, 1) - first),
                                    vec3_length(relief_corner(design, triangle, 2) - first));
        if (fabs(normal[2]) < 2e-3 * area && area > side * tolerance / 10)
            return (cut_fault){CAUSE_STEEP, centroid(design, triangle)};
    }
    return (cut_fault){0};
}

/* An undercut that the sample misses is still refused, since no blade comes near its vertices. */
cut_fault relief_undercut(const relief *design, double tolerance) {
    if (design->kind == SURFACE_MESH)
        return (cut_fault){0};
    cut_fault fault = upright_wall(design, tolerance);
    double deepest = tolerance;
    const size_t stride = (design->triangle_count / SAMPLES) | 1U;
    for (size_t triangle = 0; triangle < design->triangle_count; triangle += stride) {
        const vec3 point = centroid(design, triangle);
        const double depth = depth_under_cover(design, point, tolerance);
        if (depth > deepest) {
            deepest = depth;
            fault = (cut_fault){CAUSE_UNDERCUT, point};
        }
    }
    return fault;
}

/* Places are spread evenly by area, and within a triangle by the plastic number's sequence. */
double relief_hidden_share(const relief *design) {
    double total = 0;
    for (size_t triangle = 0; triangle < design->triangle_count; triangle++)
        total += vec3_length(relief_normal(design, triangle));
    double passed = 0;
    size_t taken = 0;
    size_t hidden = 0;
    for (size_t triangle = 0; triangle < design->triangle_count; triangle++) {
        passed += vec3_length(relief_normal(design, triangle));
        for (; (taken + 0.5) * total < passed * SAMPLES; taken++) {
            const double outwards = sqrt(fmod(0.5 + 0.7548776662 * taken, 1));
            const vec3 far = MIX(relief_corner(design, triangle, 1), relief_corner(design, triangle, 2),
                                 fmod(0.5 + 0.5698402910 * taken, 1));
            if (!relief_shows(design, MIX(relief_corner(design, triangle, 0), far, outwards)))
                hidden++;
        }
    }
    return taken ? (double)hidden / taken : 0;
}

/* ---- Building ---- */

static bool bin_vertices(relief *design) {
    for (size_t i = 0; i < design->point_count; i++)
        design->points[i][3] = relief_shows(design, design->points[i]) ? 0 : 1;
    const bool filled = fill_bins(design, &design->vertices, design->point_count, enter_vertex);
    for (size_t i = 0; i < design->point_count; i++)
        design->points[i][3] = 0;
    return filled;
}

bool relief_init(relief *design, const triangle_mesh *mesh, surface_kind kind, const upright_frame *upright,
                 double tolerance) {
    *design = (relief){.kind = kind,
                       .point_count = mesh->point_count,
                       .triangle_count = mesh->triangle_count,
                       .points = calloc(mesh->point_count, sizeof *design->points),
                       .corners = mesh->corners,
                       .hair = lesser(0.005 * tolerance, 1e-4)};
    if (!design->points)
        return false;
    for (size_t i = 0; i < mesh->point_count; i++)
        design->points[i] = upright_local(upright, vec3_from(mesh->points[i]));
    choose_bins(design);
    return relief_is_empty(design) ||
           (fill_bins(design, &design->triangles, design->triangle_count, enter_triangle) &&
            bin_vertices(design));
}

void relief_release(relief *design) {
    free(design->points);
    free(design->triangles.starts);
    free(design->triangles.members);
    free(design->vertices.starts);
    free(design->vertices.members);
}
