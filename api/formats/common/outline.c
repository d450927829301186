#include "formats/common/outline.h"

#include <float.h>
#include <stdlib.h>

bool outline_start(reader *r, outline *o, point2 point) {
    o->count = 0;
    return list_push(r, o, (outline_node){point, 1, true});
}

bool outline_control(reader *r, outline *o, point2 point, double weight) {
    return reader_spend_points(r, 1) && list_push(r, o, (outline_node){point, weight, false});
}

bool outline_to(reader *r, outline *o, point2 point) {
    return reader_spend_points(r, 1) && list_push(r, o, (outline_node){point, 1, true});
}

/* Each step of at most a right angle is a quadratic: its control point lies tan(step / 2) along the
 * tangent, with weight cos(step / 2). The chord of a turn t is 2 sin(t / 2) long. */
bool outline_arc(reader *r, outline *o, affine ellipse, double heading, double turn, point2 end) {
    int steps = 1;
    while (steps < 4 && fabs(turn) > steps * (M_PI / 2 + 1e-9))
        steps++;
    double step = turn / steps;
    point2 start = outline_end(o);
    for (int i = 1; i <= steps; i++) {
        point2 handle = tan(fabs(step) / 2) * point2_heading(heading + (i - 1) * step);
        point2 chord = 2 * sin(i * fabs(step) / 2) * point2_heading(heading + i * step / 2);
        if (!outline_control(r, o, outline_end(o) + affine_vector(ellipse, handle), cos(step / 2)) ||
            !outline_to(r, o, i == steps ? end : start + affine_vector(ellipse, chord)))
            return false;
    }
    return true;
}

bool outline_ellipse(reader *r, outline *o, affine ellipse, double from, double turn) {
    point2 start = affine_point(ellipse, point2_heading(from));
    point2 end = turn < 2 * M_PI ? affine_point(ellipse, point2_heading(from + turn)) : start;
    return outline_start(r, o, start) && outline_arc(r, o, ellipse, from + M_PI / 2, turn, end);
}

void outline_transform(outline *o, affine map) {
    for (size_t i = 0; i < o->count; i++)
        o->items[i].point = affine_point(map, o->items[i].point);
}

double outline_rounding(const outline *o) {
    double largest = 0;
    for (size_t i = 0; i < o->count; i++) {
        double size = fabs(creal(o->items[i].point)) + fabs(cimag(o->items[i].point));
        if (!isfinite(size) || !isfinite(o->items[i].weight))
            return NAN;
        largest = size > largest ? size : largest;
    }
    return 16 * DBL_EPSILON * largest;
}

double outline_reach(const outline *o) {
    double reach = 0;
    for (size_t i = 1; i < o->count; i++)
        reach = fmax(reach, cabs(o->items[i].point - o->items[0].point));
    return reach;
}

bool outline_check(reader *r, const outline *o, bool *drawn) {
    double rounding = outline_rounding(o);
    *drawn = o->count > 1 && outline_reach(o) > rounding;
    if (isnan(rounding))
        return reader_invalid(r, "A coordinate is too large to compute with.");
    if (!*drawn)
        reader_warn(r, "Skipped # {path|paths} of zero length.", NULL);
    return true;
}

static bool add_curve(reader *r, const outline *o, bool closed, const char *name) {
    elastica_point *points = calloc(o->count, sizeof *points);
    double *weights = calloc(o->count, sizeof *weights);
    int *degrees = calloc(o->count, sizeof *degrees);
    bool ok = (points && weights && degrees) || reader_no_memory(r);
    if (ok) {
        size_t segments = 0;
        bool rational = false;
        for (size_t i = 0; i < o->count; i++) {
            outline_node node = o->items[i];
            points[i] = (elastica_point){creal(node.point), cimag(node.point)};
            weights[i] = node.weight;
            rational |= node.weight != 1;
            if (i > 0) {
                degrees[segments]++;
                segments += node.on_curve;
            }
        }
        elastica_error why;
        elastica_curve *curve =
            elastica_curve_segments(degrees, segments, points, rational ? weights : NULL, closed, &why);
        ok = reader_add_curve(r, name, curve, &why);
    }
    free(points);
    free(weights);
    free(degrees);
    return ok;
}

bool outline_emit(reader *r, outline *o, bool closed, const char *name) {
    bool drawn, ok = outline_check(r, o, &drawn);
    if (!ok || !drawn)
        return ok;
    /* Relative steps add up their rounding, and a closing chord that short would point anywhere. */
    if (closed && cabs(outline_end(o) - o->items[0].point) <= outline_rounding(o) * sqrt((double)o->count))
        o->items[o->count - 1].point = o->items[0].point;
    return reader_spend_points(r, 1) && add_curve(r, o, closed, name);
}
