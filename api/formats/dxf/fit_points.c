/* As AutoCAD draws it: the C² cubic by chord length, with the stored end tangents or else no curvature at
 * the ends. With chords h and unit chords u, its derivatives d solve
 *     h[i] d[i−1] + 2 (h[i−1] + h[i]) d[i] + h[i−1] d[i+1] = 3 (h[i] u[i−1] + h[i−1] u[i]). */
#include "formats/dxf/fit_points.h"

#include <stdlib.h>

/* Group codes of a SPLINE. */
enum { START_TANGENT = 12, END_TANGENT = 13 };

/* Each iteration at least halves the error, since the diagonal is twice the rest of its row. */
enum { ITERATIONS = 60 };

typedef struct {
    point3 point, chord, derivative; /* the chord is to the next point */
    double length;
    bool fixed;
} fit_knot;

/* 3 u − d, for the chord that starts at `from` and the derivative at `neighbour`. */
static point3 pull(const fit_knot *from, const fit_knot *neighbour) {
    const point3 tripled = point3_scaled(from->chord, 3);
    return point3_difference(point3_divided(tripled, from->length), neighbour->derivative);
}

/* Gauss–Seidel serves open and closed curves alike. */
static void solve_derivatives(fit_knot *knot, size_t count, bool periodic) {
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        for (size_t i = 0; i < count; i++) {
            const fit_knot *before = &knot[i ? i - 1 : count - 1];
            const fit_knot *after = &knot[i + 1 < count ? i + 1 : 0];
            const bool has_two_neighbours = periodic || (i > 0 && i + 1 < count);
            const double share_at_end = i == 0 ? 0 : 1;
            const double share =
                has_two_neighbours ? knot[i].length / (before->length + knot[i].length) : share_at_end;
            const point3 left = share > 0 ? point3_scaled(pull(before, before), share) : (point3){0};
            const point3 right = share < 1 ? point3_scaled(pull(&knot[i], after), 1 - share) : (point3){0};
            if (!knot[i].fixed)
                knot[i].derivative = point3_divided(point3_sum(left, right), 2);
        }
    }
}

static void fix_tangent(const dxf_entity *entity, int code, fit_knot *knot) {
    const point3 tangent = dxf_point(&entity->fields, code);
    knot->fixed = point3_length(tangent) > 0;
    if (knot->fixed)
        knot->derivative = point3_unit(tangent);
}

static void drop_repeats(dxf_vertices *points) {
    size_t kept = 1;
    for (size_t i = 1; i < points->count; i++)
        if (point3_distance(points->items[i].point, points->items[kept - 1].point) > 0)
            points->items[kept++] = points->items[i];
    points->count = kept;
}

/* In the drawing, a third of `length` along the knot's derivative. */
static point3 handle(const dxf_entity *entity, const fit_knot *knot, double length) {
    return dxf_frame_point(
        &entity->frame, point3_sum(knot->point, point3_divided(point3_scaled(knot->derivative, length), 3)));
}

/* Chord lengths are measured before the block's scale, which may be uneven. */
static bool trace(dxf_entity *entity, const dxf_vertex *vertex, fit_knot *knot, size_t count, bool periodic) {
    for (size_t i = 0; i < count; i++) {
        const point3 chord = point3_difference(vertex[(i + 1) % count].point, vertex[i].point);
        knot[i] = (fit_knot){.point = vertex[i].point, .chord = chord, .length = point3_length(chord)};
    }
    fix_tangent(entity, START_TANGENT, &knot[0]);
    if (!periodic)
        fix_tangent(entity, END_TANGENT, &knot[count - 1]);
    solve_derivatives(knot, count, periodic);

    bool ok = trail_start_in_space(entity->r, entity->trace, dxf_frame_point(&entity->frame, knot[0].point));
    for (size_t i = 0; ok && i < (periodic ? count : count - 1); i++) {
        const fit_knot *next = &knot[(i + 1) % count];
        ok = trail_control_in_space(entity->r, entity->trace, handle(entity, &knot[i], knot[i].length), 1) &&
             trail_control_in_space(entity->r, entity->trace, handle(entity, next, -knot[i].length), 1) &&
             trail_to_in_space(entity->r, entity->trace, dxf_frame_point(&entity->frame, next->point));
    }
    return ok;
}

bool dxf_trace_fit_points(dxf_entity *entity, dxf_vertices *points) {
    const dxf_vertex *vertex = points->items;
    drop_repeats(points);
    size_t count = points->count;
    if (count < 2)
        return true;
    const double gap = point3_distance(vertex[count - 1].point, vertex[0].point);
    if (entity->closed && count > 2 && gap <= 1e-6 * point3_distance(vertex[1].point, vertex[0].point))
        count--;
    reader_warn(entity->r,
                "Rebuilt # {spline|splines} from fit points alone; CAD programs differ a little there.",
                NULL);
    fit_knot *knots = calloc(count, sizeof *knots);
    bool ok = knots ? trace(entity, vertex, knots, count, entity->closed) : reader_no_memory(entity->r);
    free(knots);
    return ok;
}
