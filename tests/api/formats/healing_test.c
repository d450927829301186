/* What healing mends, and what it must leave as drawn. */
#include "formats/dxf_text.h"

#include <criterion/criterion.h>
#include <math.h>

static const read_options usual = {.max_points = 5000, .tolerance = 0.1};

#define DXF(tags) read_tags_with(ENTITIES(tags), &usual)
#define SVG(content) read_svg_with("<svg>" content "</svg>", usual)
#define PATH(data) SVG("<path d='" data "'/>")

#define DROPPED " ! Dropped 1 doubled curve, which would be cut twice."
#define TRIMMED " ! Trimmed 1 overlapping end, which would be cut twice."
#define JOINED " ! Joined 1 pair of loose ends."

static const reading *read_svg_with(const char *text, read_options options) {
    return read_bytes((api_bytes){text, strlen(text)}, &options);
}

static read_options healing(double heal) {
    read_options options = usual;
    options.heal_given = true;
    options.heal = heal;
    return options;
}

static double drift_of(const reading *result) {
    return result->drawing.paths[0].drift.in_plane;
}

Test(healing, a_double_goes_however_it_is_drawn) {
    expect_read(PATH("M0 0H9V9Z M9 9V0H0Z"), "0,0 9,0 9,9 Z" DROPPED);
    expect_read(PATH("M2 0H5 M0 0H9"), "0,0 9,0" DROPPED);
    expect_read(PATH("M0 0H9V9L0 0H9V9Z"), "0,0 9,0 9,9 Z" TRIMMED JOINED);
    expect_read(PATH("M0 0H9Z"), "0,0 9,0" TRIMMED);
    expect_read(DXF("0 ARC 10 0 20 0 40 1 50 -10 51 130 0 CIRCLE 10 0 20 0 40 1 "),
                "0: 1,0 ~0.707,0.707 0,1 ~-0.707,0.707 -1,0 ~-0.707,-0.707 0,-1 ~0.707,-0.707 Z" DROPPED);
}

Test(healing, a_near_double_counts_against_the_tolerance) {
    const reading *result = PATH("M0 0H9V9H0Z M0.03 -0.03h9v9h-9Z");
    expect_read(result, "0,0 9,0 9,9 0,9 Z" DROPPED);
    cr_expect_float_eq(drift_of(result), hypot(0.03, 0.03), 1e-9);
    expect_read(PATH("M0 0H9 M0 0.06H9"), "0,0 9,0 | 0,0.06 9,0.06");
}

Test(healing, an_overlap_is_trimmed_and_joined) {
    expect_read(DXF(LINE(0, 0, 6, 0) LINE(4, 0, 9, 0)), "0: 0,0 6,0 9,0" TRIMMED);
    expect_read(PATH("M0 0H9V9L0 0H4"), "0,0 9,0 9,9 Z" TRIMMED JOINED);
}

Test(healing, a_loop_of_one_segment_after_an_overlap_stays) {
    expect_read(PATH("M-90 0H9 M2 0H5C9 8 1 8 5 0V-4"), "-90,0 9,0 | 5,0 ~5,6 5,0 5,-4" TRIMMED);
}

Test(healing, what_spans_a_gap_between_two_covers_stays) {
    const reading *result =
        PATH("M453.53 -6.95L456.45 -4.55 M447.71 -11.71L456.06 -4.88 M465.49 2.84L456.0901 -4.8401");
    cr_expect_eq(result->drawing.path_count, 1, "%s", result->spelling);
}

Test(healing, thin_tips_and_shared_edges_stay) {
    expect_read(DXF(LINE(0, 0, 1, 0) LINE(1, 0, 2, 0) LINE(2, 0, 9, 0) LINE(0, 0, 1, 0.01)
                        LINE(1, 0.01, 2, 0.04) LINE(2, 0.04, 9, 1) LINE(9, 1, 9, 0)),
                "0: 0,0 1,0 2,0 9,0 9,1 2,0.04 1,0.01 Z");
    expect_read(DXF(LINE(0, 0, 9, 0) LINE(9, 0, 9, 9) LINE(9, 9, 0, 0) LINE(2, 0, 6, 0) LINE(6, 0, 6, -4)
                        LINE(6, -4, 2, 0)),
                "0: 0,0 9,0 9,9 Z | 0: 2,0 6,0 6,-4 Z");
    expect_read(PATH("M0 0H9V0.02H0Z"), "0,0 9,0 9,0.02 0,0.02 Z");
    expect_read(PATH("M0 0H4V4H0Z M4 0H8V4H4Z"), "0,0 4,0 4,4 0,4 Z | 4,0 8,0 8,4 4,4 Z");
}

Test(healing, lines_meet_where_they_cross_and_arcs_stay_exact) {
    const char *corner = "0: 0,0 9,0 9,9 ! Closed 1 gap of up to 0.036 between entities.";
    expect_read(DXF(LINE(0, 0, 8.97, 0) LINE(9, 0.02, 9, 9)), corner);
    const reading *result = DXF(LINE(0, 0, 9.03, 0) LINE(9, -0.02, 9, 9));
    expect_read(result, corner);
    cr_expect_float_eq(drift_of(result), 0.03, 1e-9);
    expect_read(DXF("0 ARC 10 0 20 0 40 1 50 0 51 90 " LINE(-0.04, 1, -5, 1)),
                "0: 1,0 ~0.707,0.707 0,1 -5,1 ! Closed 1 gap of up to 0.04 between entities.");
}

Test(healing, a_wider_gap_is_named_and_bridged_on_request) {
    const char *file = "<svg><path d='M0 0H9 M9.4 0.3H20'/></svg>";
    const reading *result = read_svg_with(file, usual);
    expect_read(
        result,
        "0,0 9,0 | 9.4,0.3 20,0.3 ! Left 1 gap of up to 0.5 open where ends nearly meet, at (9.2, 0.15). "
        "heal=0.51 would close it.");
    cr_expect(result->drawing.mark_count == 1 && !result->drawing.marks[0].healed);
    result = read_svg_with(file, healing(0.51));
    cr_expect(strstr(result->spelling, "0,0 9,0 9.4,0.3 20,0.3" JOINED " ! Bridged 1 gap of up to 0.5"));
    cr_expect_eq(drift_of(result), 0);
}

Test(healing, segments_far_shorter_than_the_gap_keep_their_order) {
    expect_read(DXF(LINE(0, 0, 0.01, 0) LINE(0.022, 0, 0.03, 0) LINE(0.01, 0, 0.02, 0) LINE(0.03, 0, 9, 0)),
                "0: 0,0 0.01,0 0.021,0 0.03,0 9,0 ! Closed 1 gap of up to 0.002 between entities.");
}

Test(healing, a_curve_runs_through_a_junction_only_where_it_is_smooth) {
#define THROUGH " ! Ran smoothly through 1 junction of three or more ends."
    expect_read(DXF(LINE(0, 0, 5, 0) LINE(5, 0, 5, 5) LINE(9, 1, 5, 0)),
                "0: 0,0 5,0 9,1 | 0: 5,0 5,5" THROUGH);
    expect_read(DXF(LINE(0, 0, 5, 0) LINE(5, 0, 5, 5) LINE(5.02, 0, 9, 0)),
                "0: 0,0 5.01,0 9,0 | 0: 5,0 5,5" THROUGH " ! Closed 1 gap of up to 0.02 between entities.");
    expect_read(DXF(LINE(0, 0, 5, 0) LINE(5, 0, 8, 4) LINE(5, 0, 8, -4)),
                "0: 0,0 5,0 | 0: 5,0 8,4 | 0: 5,0 8,-4");
    expect_read(DXF(LINE(0, 0, 4, 1) LINE(4, 1, 4, -1) LINE(4, -1, 0, 0) LINE(0, 0, -4, 1) LINE(-4, 1, -4, -1)
                        LINE(-4, -1, 0, 0)),
                "0: 0,0 4,1 4,-1 Z | 0: 0,0 -4,1 -4,-1 Z");
}

Test(healing, unlike_paths_are_told_of_and_not_merged) {
    expect_read(DXF(LINE(0, 0, 5, 0) "62 1 " LINE(5, 0, 9, 0)),
                "0: 0,0 5,0 | 0: 5,0 9,0 ! Did not join paths of different layer or colour that meet in 1 "
                "place, at (5, 0).");
    expect_read(SVG("<path d='M0 0H9V9Z' stroke='red'/><path d='M0 0H9V9Z' stroke='blue'/>"),
                "0,0 9,0 9,9 Z | 0,0 9,0 9,9 Z ! Kept 1 doubled path that lies on another of different name, "
                "layer or colour.");
    const char *named = "<svg><path id='a' d='M0 0H5'/><path id='b' d='M5 0H9'/></svg>";
    cr_expect(strstr(read_svg_with(named, usual)->spelling, "a: 0,0 5,0 | b: 5,0 9,0 ! Did not join"));
    expect_read(read_svg_with(named, healing(0.05)), "a: 0,0 5,0 9,0" JOINED);
}

Test(healing, can_be_turned_off_and_leaves_path_data_alone) {
    const char *as_drawn = "0,0 5,0 | 5,0 9,0 | 0,0 5,0";
    expect_read(read_svg_with("<svg><path d='M0 0H5 M5 0H9 M0 0H5'/></svg>", healing(0)), as_drawn);
    expect_read(read_data("M0 0H5 M5 0H9 M0 0H5"), as_drawn);
}

static void expect_plane(const reading *result, size_t path, surface_point origin, surface_point normal) {
    const surface_plane *plane = &result->drawing.paths[path].plane;
    const surface_point own = surface_normal(plane);
    const double differences[] = {plane->origin.x - origin.x, plane->origin.y - origin.y,
                                  plane->origin.z - origin.z, own.x - normal.x,
                                  own.y - normal.y,           own.z - normal.z};
    for (size_t i = 0; i < sizeof differences / sizeof *differences; i++)
        cr_expect_float_eq(differences[i], 0, 1e-12, "path %zu, number %zu", path, i);
}

Test(planes, a_line_takes_the_plane_of_its_neighbours) {
    const reading *result = DXF(LINE(0, 2, 5, 2) LINE(5, 2, 5, 2) "31 3 " LINE(0, 9, 5, 9) "30 7 31 7 " LINE(
        5, 9, 5, 12) "30 7 31 7 ");
    expect_read(result, "0: 0,0 5,0 5,3 | 0: 0,9 5,9 5,12");
    expect_plane(result, 0, (surface_point){0, 2, 0}, (surface_point){0, -1, 0});
    expect_plane(result, 1, (surface_point){0, 0, 7}, (surface_point){0, 0, 1});
}

Test(planes, one_outline_at_two_heights_is_no_double) {
    expect_read(
        DXF(LINE(0, 0, 5, 0) LINE(5, 0, 5, 5) LINE(0, 0, 5, 0) "30 1 31 1 " LINE(5, 0, 5, 5) "30 1 31 1 "),
        "0: 0,0 5,0 5,5 | 0: 0,0 5,0 5,5");
}

#define WARPED(z) LINE(0, 0, 9, 0) LINE(9, 0, 9, 9) "31 " z " " LINE(9, 9, 0, 9) "30 " z " " LINE(0, 9, 0, 0)

Test(planes, noise_counts_against_the_tolerance_and_more_is_refused) {
    const reading *result = DXF(WARPED("0.04"));
    expect_read(result, "0: 0,0 9,0 9,9 0,9 Z");
    expect_plane(result, 0, (surface_point){0, 0, 0}, (surface_point){0, 0, 1});
    const drawing_path *path = &result->drawing.paths[0];
    cr_expect_eq(path->drift.across, 0.04);
    cr_expect_leq(path_deviation(path, path_tolerance(path, 0.1)), 0.1);
    cr_expect_float_eq(path_tolerance(path, 0.1), sqrt(0.1 * 0.1 - 0.04 * 0.04), 1e-12);
    expect_refusal(DXF(WARPED("0.4")), "invalid", 6, "0.1 off the plane");
}
