#include "formats/common/trail.h"

#include <float.h>
#include <stdlib.h>

bool trail_start_in_space(file_reader *reader, trail *o, point3 point) {
    o->count = 0;
    return list_push(reader, o, (trail_node){point3_plan(point), point.z, 1, true});
}

bool trail_control_in_space(file_reader *reader, trail *o, point3 point, double weight) {
    return reader_spend_points(reader, 1) &&
           list_push(reader, o, (trail_node){point3_plan(point), point.z, weight, false});
}

bool trail_to_in_space(file_reader *reader, trail *o, point3 point) {
    return reader_spend_points(reader, 1) &&
           list_push(reader, o, (trail_node){point3_plan(point), point.z, 1, true});
}

bool trail_start(file_reader *reader, trail *o, point2 point) {
    return trail_start_in_space(reader, o, point3_above(point, 0));
}

bool trail_control(file_reader *reader, trail *o, point2 point, double weight) {
    return trail_control_in_space(reader, o, point3_above(point, 0), weight);
}

bool trail_to(file_reader *reader, trail *o, point2 point) {
    return trail_to_in_space(reader, o, point3_above(point, 0));
}

static point3 step_from(trail_node node, affine ellipse, point2 slope, point2 step) {
    return point3_above(node.point + affine_vector(ellipse, step), node.height + point2_dot(slope, step));
}

/* Each step of at most a right angle is a quadratic: its control point lies tan(step / 2) along the
 * tangent, with weight cos(step / 2). The chord of a turn t is 2 sin(t / 2) long. */
bool trail_sloping_arc(file_reader *reader, trail *o, affine ellipse, point2 slope, double heading,
                       double turn, point3 end) {
    int steps = 1;
    while (steps < 4 && fabs(turn) > steps * (M_PI / 2 + 1e-9))
        steps++;
    double step = turn / steps;
    const trail_node start = *trail_last(o);
    for (int i = 1; i <= steps; i++) {
        point2 handle = tan(fabs(step) / 2) * point2_heading(heading + (i - 1) * step);
        point2 chord = 2 * sin(i * fabs(step) / 2) * point2_heading(heading + i * step / 2);
        if (!trail_control_in_space(reader, o, step_from(*trail_last(o), ellipse, slope, handle),
                                    cos(step / 2)) ||
            !trail_to_in_space(reader, o, i == steps ? end : step_from(start, ellipse, slope, chord)))
            return false;
    }
    return true;
}

bool trail_arc(file_reader *reader, trail *o, affine ellipse, double heading, double turn, point2 end) {
    return trail_sloping_arc(reader, o, ellipse, 0, heading, turn, point3_above(end, 0));
}

bool trail_ellipse(file_reader *reader, trail *o, affine ellipse, double from, double turn) {
    point2 start = affine_point(ellipse, point2_heading(from));
    point2 end = turn < 2 * M_PI ? affine_point(ellipse, point2_heading(from + turn)) : start;
    return trail_start(reader, o, start) && trail_arc(reader, o, ellipse, from + M_PI / 2, turn, end);
}

void trail_transform(trail *o, affine map) {
    for (size_t i = 0; i < o->count; i++)
        o->items[i].point = affine_point(map, o->items[i].point);
}

void trail_reverse(trail *o) {
    for (size_t i = 0; 2 * i + 1 < o->count; i++) {
        const trail_node swapped = o->items[i];
        o->items[i] = o->items[o->count - 1 - i];
        o->items[o->count - 1 - i] = swapped;
    }
}

double trail_rounding(const trail *o) {
    double largest = 0;
    for (size_t i = 0; i < o->count; i++) {
        double size =
            fabs(creal(o->items[i].point)) + fabs(cimag(o->items[i].point)) + fabs(o->items[i].height);
        if (!isfinite(size) || !isfinite(o->items[i].weight))
            return NAN;
        largest = size > largest ? size : largest;
    }
    return 16 * DBL_EPSILON * largest;
}

double trail_reach(const trail *o) {
    double reach = 0;
    for (size_t i = 1; i < o->count; i++)
        reach = fmax(reach, point3_distance(node_in_space(o->items[i]), node_in_space(o->items[0])));
    return reach;
}

bool trail_check(file_reader *reader, const trail *o, bool *drawn) {
    double rounding = trail_rounding(o);
    *drawn = o->count > 1 && trail_reach(o) > rounding;
    if (isnan(rounding))
        return reader_invalid(reader, "A coordinate is too large to compute with.");
    if (!*drawn)
        reader_warn(reader, "Skipped # {path|paths} of zero length.", NULL);
    return true;
}

static bool add_path(file_reader *reader, const trail *o, bool closed, drawing_path path) {
    elastica_point *points = calloc(o->count, sizeof *points);
    double *weights = calloc(o->count, sizeof *weights);
    int *degrees = calloc(o->count, sizeof *degrees);
    bool ok = (points && weights && degrees) || reader_no_memory(reader);
    if (ok) {
        size_t segments = 0;
        bool rational = false;
        for (size_t i = 0; i < o->count; i++) {
            trail_node node = o->items[i];
            points[i] = (elastica_point){creal(node.point), cimag(node.point)};
            weights[i] = node.weight;
            if (node.weight != 1)
                rational = true;
            if (i > 0) {
                degrees[segments]++;
                if (node.on_curve)
                    segments++;
            }
        }
        elastica_error why;
        path.curve =
            elastica_curve_segments(degrees, segments, points, rational ? weights : NULL, closed, &why);
        ok = reader_add_path(reader, path, &why);
    }
    free(points);
    free(weights);
    free(degrees);
    return ok;
}

bool trail_emit(file_reader *reader, const trail *o, bool closed, drawing_path path) {
    bool drawn;
    if (!trail_check(reader, o, &drawn))
        return false;
    return !drawn || (reader_spend_points(reader, 1) && add_path(reader, o, closed, path));
}
