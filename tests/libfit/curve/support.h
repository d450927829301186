/* Shared by the tests of curves. */
#ifndef TESTS_CURVE_SUPPORT_H
#define TESTS_CURVE_SUPPORT_H

#include "curve/path.h"
#include "random.h"

#include <criterion/criterion.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define DEGREES (M_PI / 180)

/* Frees the curve. Corners are turns over 10°. */
static inline source_path path_from(elastica_curve *curve, double tolerance) {
    source_path p;
    cr_assert_not_null(curve);
    cr_assert_eq(path_init(&p, curve, 10 * DEGREES, tolerance, NULL), ELASTICA_OK);
    elastica_curve_free(curve);
    return p;
}

static inline path_state state_at(const source_path *p, double s) {
    path_state state;
    path_sample(p, &s, 1, &state);
    return state;
}

/* In the input's coordinates. */
static inline vec point_at(const source_path *p, double s) {
    return p->frame.origin + p->frame.scale * state_at(p, s).point;
}

static inline vec random_point(uint64_t *seed) {
    const double x = random_between(seed, -1, 1);
    return vec_of(x, random_between(seed, -1, 1));
}

static inline void random_points(uint64_t *seed, elastica_point *points, size_t count) {
    for (size_t i = 0; i < count; i++)
        points[i] = vec_point(random_point(seed));
}

static inline bare_piece random_piece(uint64_t *seed, double rate) {
    const vec force = random_point(seed) * lesser(rate * rate / 4, 200), middle = random_point(seed) / 4;
    const double m = random_between(seed, -rate, rate), angle = random_between(seed, -3, 3);
    return (bare_piece){{m, creal(force), cimag(force)}, middle, angle, random_between(seed, 0.3, 2)};
}

static inline bare_piece line_piece(vec from, vec to) {
    return (bare_piece){{0, 0, 0}, (from + to) / 2, carg(to - from), cabs(to - from)};
}

#endif
