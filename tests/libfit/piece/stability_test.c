#include "piece/properties.h"
#include "shapes.h"

#include <criterion/criterion.h>

Test(stability, a_clamped_strut_buckles_at_eulers_loads) {
    const double first = 4 * M_PI * M_PI, second = 4 * 4.493409457909064 * 4.493409457909064; /* tan x = x */
    cr_assert(shape_stable((piece_shape){0, 0.9999 * first, 0}) &&
              !shape_stable((piece_shape){0, 1.0001 * first, 0}));
    cr_assert(shape_stable((piece_shape){0, -400, 0}));
    /* An S cannot turn into a bow at the same length, nor a bow into a deeper one. */
    cr_assert(shape_stable((piece_shape){0, 0.9999 * first, 1e-6}) &&
              !shape_stable((piece_shape){0, 1.0001 * first, 1e-6}));
    cr_assert(shape_stable((piece_shape){1e-6, 0.9999 * second, 0}) &&
              !shape_stable((piece_shape){1e-6, 1.0001 * second, 0}));
}

Test(stability, keeps_sachkovs_bounds) {
    uint64_t seed = 1;
    int unstable = 0;
    for (int i = 0; i < 6000; i++) {
        const piece_shape s = random_shape(&seed, i % SHAPE_FAMILIES);
        const int inflections = shape_bending_of(s).inflections;
        const bool stable = shape_stable(s);
        cr_assert(stable ? inflections < 3 : inflections > 0 || s.m == 0, "shape %d", i);
        cr_assert_eq(shape_stability_margin(s) > 0, stable);
        unstable += !stable;
    }
    cr_assert_gt(unstable, 1000);
}

Test(stability, the_margin_is_how_far_a_piece_may_grow_and_is_smooth) {
    uint64_t seed = 2;
    for (int i = 0; i < 2000; i++) {
        const piece_shape s = random_shape(&seed, WAVY);
        const double margin = shape_stability_margin(s), h = 1e-6;
        if (margin > 0.49)
            continue;
        for (int side = -1; side <= 1; side += 2) {
            const double g = (1 + margin) * (1 + side * 1e-7);
            cr_assert_eq(shape_stable((piece_shape){g * s.m, g * g * s.a, g * g * s.b}), side < 0);
        }
        const double above = shape_stability_margin((piece_shape){s.m, s.a + h, s.b + h});
        const double below = shape_stability_margin((piece_shape){s.m, s.a - h, s.b - h});
        cr_assert_float_eq(above - margin, margin - below, 1e-11 + 1e-3 * fabs(above - below), "shape %d", i);
    }
}

/* ---- A chain of rigid links, with a spring at each joint and one twice as stiff at each clamp ---- */

enum { LINKS = 100 };

/* Solves K·x = load in place, for the springs' stiffness matrix K. */
static void give_way(double *x) {
    double pivots[LINKS] = {3};
    for (int i = 1; i < LINKS; i++) {
        pivots[i] = (i == LINKS - 1 ? 3 : 2) - 1 / pivots[i - 1];
        x[i] += x[i - 1] / pivots[i - 1];
    }
    for (int i = LINKS; i--;)
        x[i] = (x[i] + (i < LINKS - 1 ? x[i + 1] : 0)) / pivots[i];
}

/* A small step down the springs' energy, and back onto the last clamp. */
static void relax(double *angles, double first, double last, vec chord) {
    double step[LINKS], by_x[LINKS], by_y[LINKS];
    vec tangents[LINKS], gap = LINKS * chord, moved_by_x = 0, moved_by_y = 0;
    for (int i = 0; i < LINKS; i++) {
        tangents[i] = vec_heading(angles[i]);
        step[i] = 0.05 * (first + (last - first) * (i + 0.5) / LINKS - angles[i]);
        by_x[i] = -cimag(tangents[i]);
        by_y[i] = creal(tangents[i]);
    }
    give_way(by_x);
    give_way(by_y);
    for (int i = 0; i < LINKS; i++) {
        gap -= tangents[i] + step[i] * vec_left(tangents[i]);
        moved_by_x += by_x[i] * vec_left(tangents[i]);
        moved_by_y += by_y[i] * vec_left(tangents[i]);
    }
    const double area = vec_cross(moved_by_x, moved_by_y);
    for (int i = 0; i < LINKS; i++)
        angles[i] +=
            step[i] + (vec_cross(gap, moved_by_y) * by_x[i] + vec_cross(moved_by_x, gap) * by_y[i]) / area;
}

/* The chain is pushed off the piece one way and the other. How far apart the two come to rest, and how far
 * the first is from the piece, in angle. */
typedef struct {
    double apart, from_piece;
} drift;

static drift drift_of(const elastica_piece *piece) {
    elastica_state at[2 * LINKS + 1];
    elastica_piece_sample(piece, 2 * LINKS + 1, at);
    const vec chord = (vec_from(piece->end.point) - vec_from(piece->start.point)) / piece->length;
    double angles[2][LINKS];
    for (int way = 0; way < 2; way++) {
        for (int i = 0; i < LINKS; i++)
            angles[way][i] =
                at[2 * i + 1].angle + (way ? 0.1 : -0.1) * sin(M_PI * i / LINKS) * sin(9.0 * i / LINKS);
        for (int i = 0; i < 1500; i++)
            relax(angles[way], piece->start.angle, piece->end.angle, chord);
    }
    drift d = {0, 0};
    for (int i = 0; i < LINKS; i++) {
        d.apart = greater(d.apart, fabs(angles[0][i] - angles[1][i]));
        d.from_piece = greater(d.from_piece, fabs(angles[0][i] - at[2 * i + 1].angle));
    }
    return d;
}

Test(stability, a_chain_of_springs_returns_to_a_stable_fit_and_leaves_an_unstable_one) {
    uint64_t seed = 3;
    int seen[2] = {0, 0};
    for (int i = 0; i < 150; i++) {
        const bare_piece drawn = random_piece(&seed, WAVY);
        elastica_point points[60];
        for (int j = 0; j < 60; j++)
            points[j] = vec_point(piece_at(&drawn, j / 59.0 - 0.5).point);
        elastica_curve *curve = elastica_curve_polyline(points, 60, false, NULL);
        elastica_options options = elastica_default_options();
        options.corner_angle_deg = 180;
        elastica_result *fit;
        cr_assert(!elastica_fit(curve, &options, &fit, NULL));
        const elastica_piece *piece = elastica_result_piece(fit, 0);
        const piece_shape s = bare_piece_of(piece).shape;
        if (fabs(shape_stability_margin(s)) > 0.05 && hypot(s.a, s.b) < 250 &&
            piece->max_curvature * piece->length > 3) {
            const drift d = drift_of(piece);
            cr_assert(piece->stable ? d.apart < 0.03 && d.from_piece < 0.05 : d.from_piece > 0.2,
                      "shape %d: %g, %g", i, d.apart, d.from_piece);
            seen[piece->stable]++;
        }
        elastica_result_free(fit);
        elastica_curve_free(curve);
    }
    cr_assert(seen[0] >= 20 && seen[1] >= 20);
}
