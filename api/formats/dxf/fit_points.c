/* As AutoCAD draws it: the C² cubic by chord length, with the stored end tangents or else no curvature at
 * the ends. With chords h and unit chords u, its derivatives d solve
 *     h[i] d[i−1] + 2 (h[i−1] + h[i]) d[i] + h[i−1] d[i+1] = 3 (h[i] u[i−1] + h[i−1] u[i]). */
#include "formats/dxf/fit_points.h"

#include <stdlib.h>

enum { START_TANGENT = 12, END_TANGENT = 13 };

/* Each sweep at least halves the error, since the diagonal is twice the rest of its row. */
enum { SWEEPS = 60 };

typedef struct {
    point2 point, chord, derivative; /* the chord is to the next point */
    double length;
    bool fixed;
} fit_knot;

/* Gauss–Seidel serves open and closed curves alike. */
static void solve_derivatives(fit_knot *k, size_t count, bool periodic) {
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (size_t i = 0; i < count; i++) {
            const fit_knot *before = &k[i ? i - 1 : count - 1], *after = &k[i + 1 < count ? i + 1 : 0];
            double share =
                periodic || (i > 0 && i + 1 < count) ? k[i].length / (before->length + k[i].length) : i > 0;
            point2 left = share > 0 ? 3 * before->chord / before->length - before->derivative : 0;
            point2 right = share < 1 ? 3 * k[i].chord / k[i].length - after->derivative : 0;
            if (!k[i].fixed)
                k[i].derivative = (share * left + (1 - share) * right) / 2;
        }
    }
}

static void fix_tangent(dxf_entity *e, int code, fit_knot *knot, point3 at, double chord) {
    point3 tangent = dxf_point(&e->fields, code);
    double length = hypot(hypot(tangent.x, tangent.y), tangent.z);
    if (length == 0)
        return;
    knot->fixed = true;
    knot->derivative = point3_plan(tangent) / length;
    point3 step = point3_scaled(tangent, chord / (3 * length));
    dxf_place(e, &e->frame, (point3){at.x + step.x, at.y + step.y, at.z + step.z});
}

static void drop_repeats(dxf_vertices *points) {
    size_t kept = 1;
    for (size_t i = 1; i < points->count; i++)
        if (point3_plan(points->items[i].point) != point3_plan(points->items[kept - 1].point))
            points->items[kept++] = points->items[i];
    points->count = kept;
}

/* Chord lengths are measured before the block's scale, which may be uneven. */
static bool trace(dxf_entity *e, const dxf_vertex *v, fit_knot *k, size_t count, bool periodic) {
    for (size_t i = 0; i < count; i++) {
        point2 chord = point3_plan(v[(i + 1) % count].point) - point3_plan(v[i].point);
        k[i] = (fit_knot){.point = point3_plan(v[i].point), .chord = chord, .length = cabs(chord)};
    }
    fix_tangent(e, START_TANGENT, &k[0], v[0].point, k[0].length);
    if (!periodic)
        fix_tangent(e, END_TANGENT, &k[count - 1], v[count - 1].point, k[count - 2].length);
    solve_derivatives(k, count, periodic);

    bool ok = outline_start(e->r, e->trace, k[0].point);
    for (size_t i = 0; ok && i + 1 < count + periodic; i++) {
        const fit_knot *next = &k[(i + 1) % count];
        ok = outline_control(e->r, e->trace, k[i].point + k[i].derivative * k[i].length / 3, 1) &&
             outline_control(e->r, e->trace, next->point - next->derivative * k[i].length / 3, 1) &&
             outline_to(e->r, e->trace, next->point);
    }
    affine plan = dxf_frame_plan(&e->frame);
    plan.origin += v[0].point.z * point3_plan(e->frame.z_axis);
    outline_transform(e->trace, plan);
    return ok;
}

bool dxf_trace_fit_points(dxf_entity *e, dxf_vertices *points) {
    const dxf_vertex *v = points->items;
    bool level = true;
    for (size_t i = 0; i < points->count; i++) {
        dxf_place(e, &e->frame, v[i].point);
        level &= v[i].point.z == v[0].point.z;
    }
    if (!level && cabs(point3_plan(e->frame.z_axis)) > 1e-9 * fabs(e->frame.z_axis.z))
        return reader_invalid(e->r, "The SPLINE is not flat in its block. Explode the block before saving.");
    drop_repeats(points);
    size_t count = points->count;
    if (count < 2)
        return true;
    point2 first = point3_plan(v[0].point);
    double seam = cabs(point3_plan(v[count - 1].point) - first);
    if (e->closed && count > 2 && seam <= 1e-6 * cabs(point3_plan(v[1].point) - first))
        count--;
    reader_warn(e->r, "Rebuilt # {spline|splines} from fit points alone; CAD programs differ a little there.",
                NULL);
    fit_knot *knots = calloc(count, sizeof *knots);
    bool ok = knots ? trace(e, v, knots, count, e->closed) : reader_no_memory(e->r);
    free(knots);
    return ok;
}
