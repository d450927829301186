/* Corners of drawings that were rounded or jittered, and of sparse airfoil tables. */
#include "curve/designs.h"
#include "curve/support.h"
#include "inspect/corner_review.h"

/* A corner may move by a few points along a dense row. */
static const double REACH = 6 * DESIGN_TOLERANCE;

typedef enum { AS_POLYLINE, AS_BARE_POLYLINE, AS_POINTS, FORMS } form;
typedef enum { EXACT, ROUNDED, ROUNDED_AND_TURNED, FINELY_ROUNDED, JITTERED, ROUGH, FLAWS } flaw;

static design drawn;

static elastica_curve *curve_of(form given) {
    return (given == AS_POINTS ? elastica_curve_points : elastica_curve_polyline)(drawn.points, drawn.count,
                                                                                  drawn.closed, NULL);
}

static void draw(design_kind kind, form given, flaw added, uint64_t *seed) {
    const double spacing =
        DESIGN_TOLERANCE * exp(random_between(seed, log(1.5), log(given == AS_POINTS ? 5 : 20)));
    design_draw(&drawn, kind, spacing, given == AS_BARE_POLYLINE, seed);
    if (added == ROUNDED || added == ROUNDED_AND_TURNED)
        design_round(&drawn, DESIGN_TOLERANCE);
    if (added == ROUNDED_AND_TURNED)
        design_turn(&drawn, random_between(seed, 0, 3));
    if (added == FINELY_ROUNDED)
        design_round(&drawn, 0.254 * DESIGN_TOLERANCE);
    if (added >= JITTERED)
        design_jitter(&drawn, (added == ROUGH ? 0.7 : 0.3) * DESIGN_TOLERANCE, seed);
}

/* Jitter can by chance make a tight fillet look like a corner, or a small chamfer like a fillet. So a fault
 * is allowed in one of a hundred such drawings, but in no exact one. */
Test(jitter, makes_no_corners_and_hides_none) {
    enum { TRIALS = 5 };
    uint64_t seed = 1;
    for (form given = 0; given < FORMS; given++) {
        int faulty = 0;
        for (int i = 0; i < DESIGN_KINDS * FLAWS * TRIALS; i++) {
            const flaw added = i / DESIGN_KINDS % FLAWS;
            draw(i % DESIGN_KINDS, given, added, &seed);
            source_path p = path_from(curve_of(given), DESIGN_TOLERANCE);
            const corner_faults faults = design_compare(&drawn, &p, REACH);
            path_release(&p);
            cr_expect_leq(faults.invented + faults.lost, added == EXACT ? 0 : 2, "form %d, case %d", given,
                          i);
            if (faults.invented + faults.lost > 0)
                faulty++;
        }
        cr_expect_leq(100 * faulty, DESIGN_KINDS * FLAWS * TRIALS, "form %d: %d", given, faulty);
    }
}

/* A hexagon with sides of 40 and fillets of 3, turned by an angle. Its points are two steps of the grid
 * apart. */
static void draw_dense_hexagon(double angle) {
    const double radius = 3;
    const double side = 40;
    const double period = side + radius * M_PI / 3;
    drawn = (design){.count = (size_t)(6 * period / 0.2), .closed = true};
    for (size_t i = 0; i < drawn.count; i++) {
        const double s = 6 * period * (double)i / (double)drawn.count;
        const double along = fmod(s, period);
        const vec centre = vec_of(lesser(along, side) - side / 2, -side * sqrt(3) / 2);
        const vec point = centre - radius * I * vec_heading(greater(along - side, 0) / radius);
        drawn.points[i] = vec_point(point * vec_heading(angle + floor(s / period) * M_PI / 3));
    }
    design_round(&drawn, 0.1);
}

/* Of 240 fillets, chance may make a corner of one or two. */
Test(jitter, of_dense_rounded_points_seldom_makes_a_corner_of_a_fillet) {
    size_t corners = 0;
    for (int i = 0; i < 40; i++) {
        draw_dense_hexagon(0.03 + 0.025 * i);
        source_path p = path_from(curve_of(i % 2 ? AS_POINTS : AS_POLYLINE), 0.3);
        corners += p.corner_count;
        path_release(&p);
    }
    cr_assert_leq(corners, 2);
}

static size_t pieces_of(form given) {
    elastica_options options = elastica_default_options();
    options.tolerance = DESIGN_TOLERANCE;
    options.method = ELASTICA_METHOD_FAST;
    elastica_curve *curve = curve_of(given);
    elastica_result *result;
    cr_assert_eq(elastica_fit(curve, &options, &result, NULL), ELASTICA_OK);
    const size_t count = elastica_result_count(result);
    elastica_result_free(result);
    elastica_curve_free(curve);
    return count;
}

Test(jitter, a_rounded_polyline_needs_about_as_few_pieces_as_the_clean_one) {
    uint64_t seed = 2;
    for (design_kind kind = 0; kind < DESIGN_KINDS; kind++) {
        design_draw(&drawn, kind, 0.5, false, &seed);
        const size_t clean = pieces_of(AS_POLYLINE);
        design_round(&drawn, DESIGN_TOLERANCE / 2);
        cr_expect_leq(pieces_of(AS_POLYLINE), clean + 1, "kind %d", kind);
    }
}

static size_t corners_in_zigzag(double height, double pitch) {
    drawn.closed = false;
    for (drawn.count = 0; drawn.count < 42; drawn.count++)
        drawn.points[drawn.count] = (elastica_point){pitch / 2 * drawn.count, drawn.count % 2 ? height : 0};
    source_path p = path_from(curve_of(AS_POLYLINE), DESIGN_TOLERANCE);
    const size_t count = p.corner_count;
    path_release(&p);
    return count;
}

Test(jitter, a_zigzag_is_teeth_once_no_line_stays_within_the_tolerance_of_it) {
    for (int pitch = 4; pitch <= 16; pitch *= 2) {
        cr_expect_eq(corners_in_zigzag(0.1, pitch * 0.1), 0, "%d", pitch);
        cr_expect_eq(corners_in_zigzag(0.17, pitch * 0.1), 0, "%d", pitch);
        cr_expect_eq(corners_in_zigzag(0.3, pitch * 0.1), 40, "%d", pitch);
    }
}

Test(jitter, teeth_with_one_sample_on_each_flank_are_no_noise) {
    static const elastica_point tooth[] = {{0, 0}, {0, 1}, {0, 2}, {1, 2}, {2, 2}, {2, 1}, {2, 0}, {3, 0}};
    drawn.closed = false;
    for (drawn.count = 0; drawn.count < 30 * COUNT(tooth); drawn.count++) {
        const size_t passed = drawn.count / COUNT(tooth);
        drawn.points[drawn.count] = vec_point(vec_from(tooth[drawn.count % COUNT(tooth)]) + 4.0 * passed);
    }
    source_path p = path_from(curve_of(AS_POINTS), DESIGN_TOLERANCE);
    cr_assert_eq(p.corner_count, 4 * 30 - 1);
    path_release(&p);
}

static corner_review review_of(form given, double tolerance) {
    elastica_options options = elastica_default_options();
    options.tolerance = tolerance;
    elastica_curve *curve = curve_of(given);
    const corner_review review = review_corners(curve, &options);
    elastica_curve_free(curve);
    return review;
}

static foil random_foil(uint64_t *seed) {
    foil section = {.thickness = 0.02 * pow(12, random_between(seed, 0, 1))};
    section.camber = greater(random_between(seed, -0.03, 0.07), 0);
    section.crest = random_between(seed, 0.3, 0.6);
    return section;
}

static size_t corners_near(const source_path *p, double x) {
    size_t count = 0;
    for (size_t i = 0; i < p->corner_count; i++)
        if (fabs(creal(point_at(p, p->corners[i].s)) - x) < 0.05)
            count++;
    return count;
}

Test(noses, a_round_one_stays_round_and_a_sharp_one_sharp) {
    uint64_t seed = 3;
    for (int trial = 0; trial < 1200; trial++) {
        foil section = random_foil(&seed);
        section.sharp_nose = trial % 3 == 0;
        section.open_tail = trial % 3 == 1;
        design_foil(&drawn, &section, trial % STATIONS_KINDS, (int)random_between(&seed, 8, 60));
        design_round(&drawn, trial % 5 ? 1e-4 : 1e-6);
        source_path p = path_from(curve_of(AS_POINTS), 1e-3);
        cr_expect_eq(corners_near(&p, 0) > 0, section.sharp_nose, "trial %d", trial);
        cr_expect_eq(corners_near(&p, 1), drawn.closed ? 1 : 0, "trial %d", trial);
        cr_expect_eq(p.corner_count, corners_near(&p, 0) + corners_near(&p, 1), "trial %d", trial);
        path_release(&p);
    }
}

Test(noses, a_thin_one_keeps_its_shape_between_the_standard_stations) {
    const foil section = {.thickness = 0.04, .crest = 0.4, .open_tail = true};
    design_foil(&drawn, &section, STATIONS_STANDARD, 0);
    source_path p = path_from(curve_of(AS_POINTS), 1e-3);
    for (int i = 1; i <= 50; i++) {
        const vec point = point_at(&p, 0.5 - i * 2e-4);
        cr_assert_float_eq(cimag(point), cimag(foil_point(&section, sqrt(creal(point)))), 3e-4);
    }
    path_release(&p);
}

/* Evenly spaced samples of a square, or unevenly spaced ones, which miss its corners. */
static void sample_square(double unevenness, uint64_t *seed) {
    drawn.closed = true;
    for (drawn.count = 0; drawn.count < 40; drawn.count++) {
        const double s = (drawn.count + 0.4 + random_between(seed, 0, unevenness)) / 10;
        drawn.points[drawn.count] =
            vec_point(vec_of(2 * (s - floor(s)) - 1, -1) * vec_heading(floor(s) * M_PI / 2));
    }
}

Test(corner_review, tells_of_each_corner_that_is_off_the_samples) {
    uint64_t seed = 4;
    sample_square(0, &seed);
    const corner_review review = review_of(AS_POINTS, 0.01);
    cr_assert_eq(review.invented.count, 4);
    cr_assert_float_eq(review.invented.distance, 0.08, 1e-9);
    cr_assert_float_eq(fabs(review.invented.point.x * review.invented.point.y), 1, 1e-9);
    cr_assert_eq(review_of(AS_POINTS, 0.1).invented.count, 0);

    for (int trial = 0; trial < 300; trial++) {
        sample_square(trial / 600.0, &seed);
        design_jitter(&drawn, trial % 3 * 0.002, &seed);
        source_path p = path_from(curve_of(AS_POINTS), 0.01);
        size_t far = 0;
        for (size_t i = 0; i < p.corner_count; i++) {
            double nearest = INFINITY;
            for (size_t k = 0; k < drawn.count; k++)
                nearest = lesser(nearest, cabs(point_at(&p, p.corners[i].s) - vec_from(drawn.points[k])));
            far += nearest > 0.01 ? 1 : 0;
        }
        cr_assert_eq(review_of(AS_POINTS, 0.01).invented.count, far, "trial %d", trial);
        path_release(&p);
    }
}

static void draw_polygon(size_t sides, double stretch) {
    drawn.closed = true;
    for (drawn.count = 0; drawn.count < sides; drawn.count++) {
        const vec unit = vec_heading(2 * M_PI * drawn.count / sides);
        drawn.points[drawn.count] = (elastica_point){5 * stretch * creal(unit), 5 * cimag(unit)};
    }
}

Test(corner_review, tells_facets_from_polygons_teeth_and_chamfers) {
    for (size_t sides = 3; sides <= 40; sides++) {
        draw_polygon(sides, 1);
        const corner_review review = review_of(AS_POLYLINE, DESIGN_TOLERANCE);
        cr_assert_eq(review.facets.count, sides >= 10 && sides < 36 ? sides : 0, "%zu", sides);
        if (review.facets.count)
            cr_assert_float_eq(review.facets.bow, 5 * (1 - cos(M_PI / sides)), 1e-9);
    }
    draw_polygon(20, 3);
    cr_assert_gt(review_of(AS_POLYLINE, DESIGN_TOLERANCE).facets.sharpest, 50 * DEGREES);
    uint64_t seed = 5;
    for (int i = 0; i < 10 * DESIGN_KINDS; i++) {
        design_draw(&drawn, i % DESIGN_KINDS, 1, i % 2, &seed);
        cr_assert_eq(review_of(AS_POLYLINE, DESIGN_TOLERANCE).facets.count, 0, "case %d", i);
    }
}
