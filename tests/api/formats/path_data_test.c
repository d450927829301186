#include "formats/reading.h"

#include <criterion/criterion.h>
#include <math.h>

Test(path_data, lines_absolute_relative_and_implicit) {
    expect_read(read_data("M1 2L3 4H5V6l1 1h1v1"), "1,2 3,4 5,4 5,6 6,7 7,7 7,8");
    expect_read(read_data("M1 1 2 2 3 1"), "1,1 2,2 3,1");
    expect_read(read_data("m1 1 2 2 3 1"), "1,1 3,3 6,4");
    expect_read(read_data("M0 0h1 2v3,4"), "0,0 1,0 3,0 3,3 3,7");
}

Test(path_data, numbers_need_no_separators) {
    expect_read(read_data("M.5.5-1-2+3.+4"), "0.5,0.5 -1,-2 3,4");
    expect_read(read_data("\n M 1e1,1E+1\t25e-1.5e1 , 1.e1-0 ,L0,0 "), "10,10 2.5,5 10,0 0,0");
}

Test(path_data, smooth_curves_reflect_only_their_own_family) {
    expect_read(read_data("M0 0C0 8 8 8 8 0S16-8 16 0"), "0,0 ~4,6 8,0 ~12,-6 16,0");
    expect_read(read_data("M0 0Q4 8 8 0t8 0 8 0"), "0,0 ~4,4 8,0 ~12,-4 16,0 ~20,4 24,0");
    expect_read(read_data("M0 0Q4 8 8 0s8 8 8 0"), "0,0 ~4,4 8,0 ~12,3 16,0");
    expect_read(read_data("M0 0c0 8 8 8 8 0T16 0"), "0,0 ~4,6 8,0 ~10,0 16,0");
    expect_read(read_data("M0 0Q4 8 8 0ZT0 8"), "0,0 ~4,4 8,0 Z | 0,0 ~0,2 0,8");
}

Test(path_data, arc_flags_pick_one_of_four_arcs) {
    expect_read(read_data("M1 0A1 1 0 0 1 0 1"), "1,0 ~0.707,0.707 0,1");
    expect_read(read_data("M1 0A1 1 0 0 0 0 1"), "1,0 ~0.293,0.293 0,1");
    expect_read(read_data("M1 0A1 1 0 1 0 0 1"),
                "1,0 ~0.707,-0.707 0,-1 ~-0.707,-0.707 -1,0 ~-0.707,0.707 0,1");
    expect_read(read_data("M1 0a1 1 0 11-1 1"), "1,0 ~1.707,0.293 2,1 ~1.707,1.707 1,2 ~0.293,1.707 0,1");
    expect_read(read_data("M0 0a1 1 0 011 1 1 1 0 001 1"), "0,0 ~0.707,0.293 1,1 ~1.293,1.707 2,2");
}

Test(path_data, arc_radii_out_of_range) {
    expect_read(read_data("M0 0A.2.1 0 0 1 4 0"), "0,0 ~0.586,-0.707 2,-1 ~3.414,-0.707 4,0");
    expect_read(read_data("M0 0A-1-2 90 0 1 4 0"), "0,0 ~0.586,-0.707 2,-1 ~3.414,-0.707 4,0");
    expect_read(read_data("M0 0A0 5 0 0 1 4 0A1 1 0 1 1 4 0"), "0,0 4,0");
}

Test(path_data, arcs_are_exact) {
    const reading *result = read_data("M3 4A5 5 17 1 1 4 -3");
    for (int i = 0; i <= 20; i++) {
        elastica_point p = point_on(result, 0, i % 3, i / 20.0);
        cr_expect_float_eq(hypot(p.x, p.y), 5, 1e-14);
    }
    /* The sagitta is chord² / 8r. Going through the centre would lose all its digits. */
    cr_expect_float_eq(point_on(read_data("M0 0A1e12 1e12 0 0 0 2 0"), 0, 0, 0.5).y, 5e-13, 1e-20);
}

Test(path_data, subpaths_and_commands_after_z) {
    expect_read(read_data("M1 1h2v2zl-1 0m0 5h1"), "1,1 3,1 3,3 Z | 1,1 0,1 | 0,6 1,6");
    expect_read(read_data("M1 1h2v2Zm1 1h1"), "1,1 3,1 3,3 Z | 2,2 3,2");
    expect_read(read_data("M0 0h1v1L0 0zz"), "0,0 1,0 1,1 Z");
    expect_read(read_data("M0 0h1v1L0 0"), "0,0 1,0 1,1 0,0");
}

Test(path_data, rounding_leaves_no_closing_speck) {
    expect_read(read_data("M.3 0l.1 1 .2-.7-.3-.3z"), "0.3,0 0.4,1 0.6,0.3 Z");
}

Test(path_data, zero_length_subpaths_are_counted) {
    expect_read(read_data("M5 5M1 1zM2 2h0M0 0h1"), "0,0 1,0 ! Skipped 3 paths of zero length.");
    expect_refusal(read_data("M1 1z"), "invalid", 0, "no curve to fit. Skipped 1 path of zero length.");
    expect_refusal(read_data(""), "invalid", 0, "no curve");
}

Test(path_data, errors_give_the_position) {
    expect_refusal(read_data("L1 1"), "invalid", 0, "moveto (M or m) at character 1");
    expect_refusal(read_data("M0 0C1 1 2"), "invalid", 0, "ends at character 11");
    expect_refusal(read_data("M0 0X1 1"), "invalid", 0, "character 5, but has \"X1 1\"");
    expect_refusal(read_data("M0 0A1 1 0 2 0 1 1"), "invalid", 0, "arc flag (0 or 1) at character 12");
    expect_refusal(read_data("M0 0h1z1 1"), "invalid", 0, "command (one of MLHVCSQTAZ) at character 8");
    expect_refusal(read_data("M0 0L1,,1"), "invalid", 0, "number at character 8");
    expect_refusal(read_data("M0 0h1e999"), "invalid", 0, "smaller number at character 6");
    expect_refusal(read_data("M0 0LNaN 1"), "invalid", 0, "number at character 6");
}
