#include "fit/promises.h"
#include "sheet/copy.h"
#include "sheet/repeats.h"

enum { POINTS = 10, PLACES = 6 };

static const double TOLERANCE = 0.01;

/* Three cubics, with corners between them. The last ends where the first starts. */
static const elastica_point LEAF[POINTS] = {{0, 0},   {10, 25}, {35, -12}, {50, 10},  {62, 30},
                                            {20, 28}, {30, 50}, {5, 60},   {-25, 30}, {0, 0}};

/* Place 0 is the leaf itself. The others are moved, from 2 on turned, and from 4 on mirrored. */
static elastica_curve *leaf_at(int place, size_t cubics, double grain) {
    elastica_point points[POINTS];
    for (int i = 0; i < POINTS; i++) {
        const vec own = place >= 4 ? conj(vec_from(LEAF[i])) : vec_from(LEAF[i]);
        const vec point = place * vec_of(100.37, 71.9) + own * vec_heading(place >= 2 ? 0.9 * place : 0);
        points[i] =
            (elastica_point){grain * round(creal(point) / grain), grain * round(cimag(point) / grain)};
    }
    return elastica_curve_segments((int[]){3, 3, 3}, cubics, points, NULL, cubics == 3, NULL);
}

static void release(sheet_path *paths, size_t count) {
    for (size_t i = 0; i < count; i++) {
        elastica_curve_free((elastica_curve *)paths[i].curve);
        elastica_result_free(paths[i].result);
    }
}

static void expect_copies_carried_over(size_t cubics, double grain, elastica_options options) {
    sheet_path original = {.curve = leaf_at(0, cubics, grain)};
    cr_assert_eq(elastica_fit(original.curve, &options, &original.result, NULL), ELASTICA_OK);
    options.tolerance *= 1.05; /* so that no piece at the very edge of it decides this test */
    for (int place = 1; place < PLACES; place++) {
        sheet_path copy = {.curve = leaf_at(place, cubics, grain)};
        copy.result = fit_as_copy(copy.curve, &original, &options);
        cr_assert_not_null(copy.result, "place %d", place);
        cr_assert_eq(elastica_result_count(copy.result), elastica_result_count(original.result));
        for (size_t i = 0; i < elastica_result_count(copy.result); i++) {
            const elastica_piece *own = elastica_result_piece(original.result, i);
            const elastica_piece *carried = elastica_result_piece(copy.result, i);
            cr_expect_float_eq(carried->length, own->length, 10 * grain + 1e-9);
            cr_expect_float_eq(carried->middle.curvature, (place >= 4 ? -1 : 1) * own->middle.curvature,
                               1e-4);
            cr_expect_eq(carried->joint, own->joint);
        }
        release(&copy, 1);
    }
    release(&original, 1);
}

Test(sheet, carries_a_fit_to_moved_turned_and_mirrored_copies) {
    expect_copies_carried_over(3, 1e-12, within(TOLERANCE, ELASTICA_METHOD_FAST, ELASTICA_JOINT_G2));
}

Test(sheet, pins_the_corners_and_ends_of_a_rounded_copy) {
    expect_copies_carried_over(3, 1e-4, within(TOLERANCE, ELASTICA_METHOD_FAST, ELASTICA_JOINT_G1));
    expect_copies_carried_over(2, 1e-4, within(TOLERANCE, ELASTICA_METHOD_FAST, ELASTICA_JOINT_G1));
}

Test(sheet, does_not_carry_a_fit_to_a_curve_that_it_misses) {
    const elastica_options options = within(TOLERANCE, ELASTICA_METHOD_FAST, ELASTICA_JOINT_G1);
    sheet_path paths[] = {{.curve = leaf_at(0, 3, 1e-12)}, {.curve = leaf_at(3, 3, 0.2)}};
    cr_assert_eq(elastica_fit(paths[0].curve, &options, &paths[0].result, NULL), ELASTICA_OK);
    cr_expect_null(fit_as_copy(paths[1].curve, &paths[0], &options));
    release(paths, COUNT(paths));
}

Test(sheet, finds_the_first_path_of_each_shape) {
    sheet_path paths[] = {{.curve = leaf_at(5, 3, 1e-4)}, {.curve = leaf_at(1, 2, 1e-4)},
                          {.curve = leaf_at(0, 3, 1e-4)}, {.curve = leaf_at(3, 3, 0.2)},
                          {.curve = leaf_at(4, 2, 1e-4)}, {.curve = leaf_at(2, 3, 1e-4)}};
    const size_t expected[] = {0, 1, 0, 3, 1, 0};
    size_t originals[COUNT(paths)];
    cr_assert(find_originals(paths, COUNT(paths), 1e-3, originals));
    cr_expect_arr_eq(originals, expected, sizeof expected);
    release(paths, COUNT(paths));
}

static elastica_status fit_leaves(sheet_path paths[PLACES], elastica_options options,
                                  sheet_outcome *outcome) {
    for (int place = 0; place < PLACES; place++)
        paths[place] = (sheet_path){.curve = leaf_at(place, 3, 1e-12), .tolerance = options.tolerance};
    return sheet_fit(paths, PLACES, &options, outcome);
}

Test(sheet, counts_the_pieces_of_all_paths_against_the_limit) {
    sheet_path paths[PLACES];
    sheet_outcome outcome;
    elastica_options options = within(TOLERANCE, ELASTICA_METHOD_FAST, ELASTICA_JOINT_G1);
    cr_assert_eq(fit_leaves(paths, options, &outcome), ELASTICA_OK);
    cr_expect_eq(outcome.done, PLACES);
    options.max_pieces = 0;
    for (int place = 0; place < PLACES; place++)
        options.max_pieces += elastica_result_count(paths[place].result);
    release(paths, PLACES);

    cr_expect_eq(fit_leaves(paths, options, &outcome), ELASTICA_OK);
    release(paths, PLACES);
    options.max_pieces--;
    cr_expect_eq(fit_leaves(paths, options, &outcome), ELASTICA_TOO_LARGE);
    cr_expect_eq(outcome.culprit, PLACES);
    release(paths, PLACES);
}

Test(sheet, marks_each_copy_of_a_path_that_misses_a_promise) {
    sheet_path paths[PLACES];
    sheet_outcome outcome;
    elastica_options options = within(1, ELASTICA_METHOD_FAST, ELASTICA_JOINT_G1);
    options.limits.min_length = 1000;
    cr_expect_eq(fit_leaves(paths, options, &outcome), ELASTICA_LIMITS_NOT_MET);
    cr_expect_eq(outcome.culprit, 0);
    for (int place = 0; place < PLACES; place++)
        cr_expect(paths[place].missed);
    release(paths, PLACES);
}
