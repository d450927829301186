/* Tables with notes below them, in other planes, and in other units. */
#include "../../libfit/random.h"
#include "formats/common/plane.h"
#include "formats/reading.h"
#include "text/buffer.h"

#include <criterion/criterion.h>

#define FOIL_ROWS "1 0.001\n.7 .05\n.4 .08\n.1 .05\n0 0\n.1 -.03\n.4 -.04\n.7 -.02\n.9 -.01\n1 -0.001\n"
#define FOIL "1,0.001 0.7,0.05 0.4,0.08 0.1,0.05 0,0 0.1,-0.03 0.4,-0.04 0.7,-0.02 0.9,-0.01 1,-0.001"

static const char *const NOTES[] = {
    "03/02/2019 smoothed",
    "2019-02-03",
    "3.2.2019 12:30",
    "----------",
    "=====",
    "...",
    "* * *",
    "12% thick",
    "12.5 % at 30 %",
    "1. Smoothed twice",
    "2019",
    "- 3 -",
    "+/- 0.01",
    "Re 60000 100000",
    "60000 200000 Reynolds numbers",
    "12 2019 by the club",
    "Dicke:\t8,55\t%",
    "cm0 -0.065",
    "-0.065 cm0",
    "http://example.org/foils?a=1,2;3",
    "(c) 1998, 2003",
    "x y",
    "<b>bold</b>",
    "\"unclosed",
    "NaN is no number",
    "1 2 3 4 5",
    "L\xE4nge 100 mm",
    "0.12 thickness, 0.02 camber",
    "",
};

Test(table_notes, any_mix_of_notes_leaves_the_points_and_is_counted) {
    const size_t kinds = sizeof NOTES / sizeof *NOTES;
    uint64_t seed = 1;
    for (int trial = 0; trial < 3000; trial++) {
        byte_buffer file = {0};
        buffer_text(&file, trial % 2 ? "A foil\n" FOIL_ROWS : "A foil\n" FOIL_ROWS "\n");
        for (int line = 0; line <= trial % 7; line++)
            buffer_printf(&file, "%s\n", NOTES[(size_t)random_between(&seed, 0, kinds)]);
        buffer_text(&file, "The end");
        const reading *result = read_text(buffer_string(&file));
        cr_assert(strstr(result->spelling, FOIL " ! Skipped ") == result->spelling, "%s\nfrom %s",
                  result->spelling, file.data);
        buffer_release(&file);
    }
}

Test(table_notes, figures_among_the_notes_are_no_points) {
    expect_read(read_text(FOIL_ROWS "\nalpha lift\n-4 -0.2\n4 0.6\n12 1.3\n"),
                FOIL " ! Skipped 1 line of text below the table."
                     " ! Skipped 3 rows of numbers among the notes below the table.");
    expect_read(read_text(FOIL_ROWS "\n12 2019\n"),
                FOIL " ! Skipped 1 row of numbers among the notes below the table.");
    expect_read(read_text("0,0\n1,1\n2,0\n\n2019-02-03,checked\n"),
                "0,0 1,1 2,0 ! Skipped 1 line of text below the table.");
}

Test(table_notes, points_are_never_taken_for_notes) {
    expect_refusal(read_text(FOIL_ROWS "Flap\n1.3 0\n1.1 .02\n1.05 0\n1.1 -.01\n"), "invalid", 11, "Flap");
    expect_refusal(read_text("0 0\n1 1\n2 1\n-----\n3 0\n"), "invalid", 4, "-----");
    expect_refusal(read_text("0 0\n1 1\n2 1\nRib 2\n90 0\n91 1\n92 1\n"), "invalid", 4, "Rib 2");
    expect_refusal(read_text("0,0\n1,1\n2,1\n3,about 0\n"), "invalid", 4, "about");
    expect_refusal(read_text(FOIL_ROWS "1.O 0\n"), "invalid", 11, "1.O");
    expect_read(read_text("0 0\n1 1\n2 0 tail\n"), "0,0 1,1 2,0 ! Ignored 1 column that is no coordinate.");
    expect_read(read_text("0 0\n\n1 1\n\n90 0\n\n91 1\n"), "0,0 1,1 90,0 91,1");
}

Test(table_notes, a_table_typed_from_a_report) {
    expect_read(read_text("NACA\n1.0 ......\n1.0 (0.002)\n.5 .1\n0 ....\n0 0\n.5 -.1\n1.0 (-0.002)\n"),
                "1,0.002 0.5,0.1 0,0 0.5,-0.1 1,-0.002 ! Skipped 2 rows with dots in place of y."
                " ! Read 2 numbers in brackets as if there were none.");
    expect_refusal(read_text("0,0\n1,(2)\n3,1\n4,1\n"), "invalid", 2, "(2)");
}

Test(table_columns, a_header_with_no_x_and_y_is_told_what_to_rename) {
    const char *advice = "\"Station\" to x and \"Sheer\" to y";
    expect_refusal(read_text("Station,WL1,WL2,Sheer\n0,1,2,3\n5,4,6,9\n9,2,3,4\n"), "invalid", 1, advice);
    expect_refusal(read_text("Hull\nStation;100;200;Sheer\n0;1;2;3\n5;4;6;9\n9;2;3;4\n"), "invalid", 2,
                   advice);
    expect_refusal(read_text("Station,WL1,Sheer\n0,1,2\n5,4,8\n9,2,4\n12,1,2\n"), "invalid", 1, advice);
    expect_read(read_text("x,WL1,WL2,y\n0,1,2,3\n5,4,6,9\n"),
                "0,3 5,9 ! Ignored 2 columns that are no coordinates.");
}

Test(table_planes, a_curve_in_any_plane_goes_back_to_its_rows) {
    uint64_t seed = 2;
    for (int trial = 0; trial < 200; trial++) {
        double draws[4];
        for (int i = 0; i < 4; i++)
            draws[i] = random_between(&seed, -1, 1);
        const point3 normal =
            point3_unit((point3){trial % 3 ? draws[0] : 0, draws[1], trial % 2 ? draws[2] : 0});
        const surface_plane plane = plane_across(normal, 500 * draws[3]);
        point3 rows[6];
        byte_buffer file = {0};
        buffer_text(&file, "x,y,z\n");
        for (int i = 0; i < 6; i++) {
            const point3 along = point3_scaled(plane.x_axis, 40 * i);
            rows[i] =
                point3_sum(point3_sum(plane.origin, along), point3_scaled(plane.y_axis, 9 * i * (5 - i)));
            buffer_printf(&file, "%.3f,%.3f,%.3f\n", rows[i].x, rows[i].y, rows[i].z);
        }
        const read_options options = {.max_points = 9, .tolerance = 0.5, .units = UNIT_CM};
        const reading *result = read_bytes((api_bytes){file.data, file.size}, &options);
        cr_assert(result->ok && result->drawing.millimetres, "%s", result->spelling);
        const drawing_path *path = &result->drawing.paths[0];
        for (size_t i = 0; i < 5; i++) {
            const elastica_point flat = point_on(result, 0, i, 0);
            const point3 offset = point3_sum(point3_scaled(path->plane.x_axis, flat.x),
                                             point3_scaled(path->plane.y_axis, flat.y));
            cr_assert_leq(point3_distance(point3_sum(path->plane.origin, offset), point3_scaled(rows[i], 10)),
                          path->drift.across + 0.01, "trial %d", trial);
        }
        buffer_release(&file);
    }
}

Test(table_planes, curves_at_several_heights_are_parted) {
    expect_read(read_text("path,x,y,z\na,0,0,1\na,2,1,1\nb,0,0,5\nb,3,1,5\n"), "0,0 2,1 | 0,0 3,1");
    const reading *sections = read_text("x,y,z\n0,0,0\n0,2,1\n0,3,4\n9,0,0\n9,4,1\n9,5,5\n");
    expect_read(sections, "0,0 2,1 3,4 | 0,0 4,1 5,5"
                          " ! Parted 1 curve into several, wherever a constant coordinate changes.");
    cr_assert_eq(sections->drawing.paths[1].plane.origin.x, 9);
}

Test(table_planes, unnamed_columns_are_doubted_in_a_tilted_plane) {
    expect_read(read_text("0 7 0\n2 7 1\n4 7 0\n"), "0,0 2,1 4,0");
    expect_refusal(read_text("1,0,0\n2,10,5\n3,20,7\n4,30,2\n"), "invalid", 1, "add a header");
    const reading *tilted = read_text("0 0 0\n2 1 1\n5 3 3\n9 0 0\n");
    cr_assert(tilted->ok && strstr(tilted->spelling, "three unnamed columns"), "%s", tilted->spelling);
}

Test(table_units, scale_the_points_but_not_the_counts_of_a_lednicer_file) {
    const char *file = "Foil\n3. 3.\n\n0 0\n.5 .1\n1 0\n\n0 0\n.5 -.1\n1 0\n";
    expect_read(
        read_bytes((api_bytes){file, strlen(file)}, &(read_options){.max_points = 9, .units = UNIT_IN}),
        "25.4,0 12.7,2.54 0,0 12.7,-2.54 Z");
}
