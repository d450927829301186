#include "paper/wave.h"
#include "shapes.h"

#include <criterion/criterion.h>

enum { CAPACITY = 400 };

/* Walks along the cubics, and follows their nearest point on the piece. That must only move forwards. */
static double worst_distance(const bare_piece *r, const elastica_point *points, size_t count) {
    elliptic_wave w;
    wave_init(&w, r->shape);
    double worst = 0, t = -0.5;
    for (const elastica_point *p = points; p < points + 3 * count; p += 3) {
        for (int step = 1; step <= 50; step++) {
            const double u = step / 50.0, v = 1 - u, before = t;
            const vec z = v * v * (v * vec_from(p[0]) + 3 * u * vec_from(p[1])) +
                          u * u * (3 * v * vec_from(p[2]) + u * vec_from(p[3]));
            const vec local = (z - r->middle) * vec_heading(-r->angle) / r->length;
            vec off = 0;
            for (int newton = 0; newton < 4; newton++) {
                const piece_state at = wave_state_at(&w, t);
                off = local - at.point;
                t += vec_dot(off, at.tangent);
            }
            worst = t > before ? greater(worst, cabs(off)) : INFINITY;
        }
    }
    return r->length * worst;
}

Test(beziers, stay_within_the_accuracy_and_keep_the_ends) {
    uint64_t seed = 1;
    for (int i = 0; i < 900; i++) {
        const bare_piece r = random_piece(&seed, i % SHAPE_FAMILIES);
        const elastica_piece piece = described(&r);
        const double accuracy = pow(10, random_between(&seed, -9, -2));
        elastica_point p[3 * CAPACITY + 1];
        const size_t count = elastica_piece_beziers(&piece, accuracy, p, CAPACITY);
        cr_assert(count >= 1 && count <= CAPACITY);
        cr_assert_leq(worst_distance(&r, p, count), accuracy, "shape %d", i);
        const elastica_point *last = p + 3 * count;
        cr_assert(points_apart(p[0], piece.start.point) == 0 && points_apart(*last, piece.end.point) == 0);
        cr_assert_float_eq(vec_turn(vec_heading(piece.start.angle), vec_from(p[1]) - vec_from(p[0])), 0,
                           1e-11);
        cr_assert_float_eq(vec_turn(vec_heading(piece.end.angle), vec_from(*last) - vec_from(last[-1])), 0,
                           1e-11);
    }
}

/* The best cubic for a quarter circle is 2e-4 of the radius off. */
Test(beziers, are_few) {
    const elastica_piece line = described(&(bare_piece){{0, 0, 0}, 0, 1, 5});
    const elastica_piece circle = described(&(bare_piece){{2 * M_PI, 0, 0}, 0, 0, 2 * M_PI});
    cr_assert_eq(elastica_piece_beziers(&line, 1e-9, NULL, 0), 1);
    cr_assert_eq(elastica_piece_beziers(&circle, 4e-4, NULL, 0), 4);
}

Test(beziers, take_any_accuracy) {
    const elastica_piece piece = described(&(bare_piece){{3, 40, -60}, 0, 0, 1});
    const size_t finest = elastica_piece_beziers(&piece, 1e-12, NULL, 0);
    cr_assert_lt(finest, 300);
    cr_assert_eq(elastica_piece_beziers(&piece, 0, NULL, 0), finest);
    cr_assert_eq(elastica_piece_beziers(&piece, NAN, NULL, 0), finest);
    cr_assert_leq(elastica_piece_beziers(&piece, INFINITY, NULL, 0), 5);
}
