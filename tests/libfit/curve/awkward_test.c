/* Points on a small grid repeat, fold back and cross, in every kind of curve. */
#include "curve/deviation.h"
#include "curve/support.h"
#include "curve/target.h"

#include <stdlib.h>

enum { MOST_POINTS = 120, ROUNDS = 2000 };

static elastica_curve *awkward_curve(uint64_t *seed, int kind) {
    elastica_point points[MOST_POINTS];
    double weights[MOST_POINTS];
    const size_t count = (size_t)exp(random_between(seed, log(2), log(kind ? MOST_POINTS : 33)));
    const double grid = random_between(seed, 0.6, 3), blur = pow(10, random_between(seed, -20, 0));
    const double drift = random_between(seed, 0, 1) < 0.5 ? 0 : pow(10, random_between(seed, -2, 2));
    for (size_t i = 0; i < count; i++) {
        const vec z = grid * random_point(seed);
        points[i] =
            vec_point(vec_of(round(creal(z)) + drift * i, round(cimag(z))) + blur * random_point(seed));
        weights[i] = pow(10, random_between(seed, -grid, grid));
    }
    const bool closed = random_between(seed, 0, 1) < 0.5;
    if (kind == 0)
        return elastica_curve_bezier(points, count, NULL);
    if (kind == 1)
        return elastica_curve_nurbs(2 + count % 3, points, count, NULL, closed ? weights : NULL, NULL);
    return (kind == 2 ? elastica_curve_polyline : elastica_curve_points)(points, count, closed, NULL);
}

static void check_stretch(const source_path *p, double from, double to, uint64_t *seed) {
    fit_target g;
    cr_assert(target_init(&g, p, from, to));
    double total = 0;
    for (size_t i = 0; i < g.count; i++)
        total += g.weight[i] + 0 * (g.t[i] + g.x[i] + g.y[i] + g.tx[i] + g.ty[i] + g.curvature[i]);
    cr_assert_float_eq(total, 1, 1e-12);
    target_release(&g);

    const vec start = path_beside(p, from, 1).point, end = path_beside(p, to, -1).point;
    const bare_piece chord = line_piece(start, end);
    const deviation found = deviation_of(p, from, to, &chord, 1);
    cr_assert(isfinite(found.distance) && found.s >= from && found.s <= to);
    for (int i = 0; i < 8; i++) {
        const vec off = state_at(p, random_between(seed, from, to)).point - start;
        const double along = clamp(vec_dot(off, end - start) / (vec_square(end - start) + 1e-300), 0, 1);
        cr_assert_geq(found.distance, cabs(off - along * (end - start)) - 1e-13);
    }
}

Test(awkward, every_curve_is_refused_or_sound) {
    int sound = 0;
    for (int i = 0; i < ROUNDS; i++) {
        uint64_t seed = 977 * (uint64_t)i;
        random_point(&seed);
        elastica_curve *curve = awkward_curve(&seed, i % 5);
        if (!curve)
            continue;
        const double tolerance = i % 3 ? pow(10, random_between(&seed, -8, 2)) : 0;
        source_path p;
        cr_assert_eq(path_init(&p, curve, i % 7 * 30 * DEGREES, tolerance, NULL), ELASTICA_OK, "curve %d", i);
        for (size_t k = 1; k < p.corner_count; k++)
            cr_assert_gt(p.corners[k].s, p.corners[k - 1].s, "curve %d", i);
        path_primitive *primitives;
        size_t count;
        cr_assert(path_primitives(&p, tolerance, &primitives, &count));
        for (size_t k = 1; k < count; k++)
            cr_assert_geq(primitives[k].from, primitives[k - 1].to - 1e-15, "curve %d", i);
        const double from = random_between(&seed, 0, 0.5);
        check_stretch(&p, 0, 1, &seed);
        check_stretch(&p, from, from + (p.closed ? 1 : 0.5) * pow(10, random_between(&seed, -9, 0)), &seed);
        free(primitives);
        path_release(&p);
        elastica_curve_free(curve);
        sound++;
    }
    cr_assert_gt(sound, ROUNDS * 0.8);
}
