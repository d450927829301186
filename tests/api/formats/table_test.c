#include "formats/reading.h"

#include <criterion/criterion.h>

#define CLEAN "0,0 1.5,-2.25 1200,3"
#define ONE_COLUMN " ! Ignored 1 column that is no coordinate."

Test(table, files_as_people_save_them_read_like_a_clean_one) {
    static const char *const files[] = {
        "0,0\n1.5,-2.25\n1200,3\n",
        "0, 0\r\n1.5, -2.25\r\n1.2e3, +3.",
        "0\t0\r1.5\t-2.25\r1200\t3\r\x1A",
        "NACA 2412\n  0.0   0.0\n  1.5\t-2.25\n\n  0.12D+04  3\n",
        "NACA 64 012 at 10.5%\n0 0\n1.5 -2.25\n1200 3\n",
        "\xEF\xBB\xBFx;y\n0;0\n1,5;-2,25\n;\n1200;3;\n",
        "sep=;\nRippe 4, L\xE4nge in mm\n\nX [mm];Y [mm]\n0;0\n1,5;-2,25\n1.200,0;3\n",
        "0 0\n1,5 -2,25\n1200 3\n",
        "\"x\",\"y\"\n\"0\",\"0\"\n\"1,5\",\"-2,25\"\n\"1 200\",\"3\"\n",
        "0\t0\n1.5\t\u22122.25\xC2\xA0\n1,200.0\t3\n",
        "# made by a script\n# y x\n0 0\n-2.25 1.5\n3 1200\n",
        "y (mm) x (mm)\n0 0\n-2.25 1.5\n3 1200\n",
        "Station,Offset\nmm,mm\n0,0\n1.5,-2.25\n1200,3\n",
        "{0, 0, 7}\n{1.5, -2.25, 7}\n{1200, 3, 7}\n",
        "0. {0, 0, 0}\n1. {1.5, -2.25, 0}\n2. {1200, 3, 0}\n",
        "[0, 0],\n[1.5, -2.25],\n[1200, 3]\n",
        "[mm] rib 4\n0 0\n1.5 -2.25\n1200 3\n",
        "| x | y |\n|---|--:|\n| 0 | 0 |\n| 1.5 | -2.25 |\n| 1200 | 3 |\n",
        "x,y\n-,-\n0,0\n1.5,-2.25\n1200,3\n",
        "０．０，0\n１．５，－２．２５\n1200,3\n",
        ",0,0\n,1.5,-2.25\n,1200,3\n",
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        expect_read(read_text(files[i]), CLEAN);
}

Test(table, what_is_passed_over_is_counted) {
    expect_read(read_text("#,x,y\n1,0,0\n2,1.5,-2.25\n3,1200,3\n"), CLEAN ONE_COLUMN);
    expect_read(read_text("P 1\t0\t0\nP 2\t1.5\t-2.25\nP 3\t1200\t3\n"), CLEAN ONE_COLUMN);
    expect_read(read_text("0,0\n#9,9\n1.5,-2.25\n1200,3\nmeasured twice\n"),
                CLEAN " ! Skipped 1 comment line in the table. ! Skipped 1 line of text below the table.");
    expect_read(read_text("Chord;100\n0;0\n1,5;-2,25\n1200;3\n"),
                CLEAN " ! Skipped 1 line with numbers above the table.");
    expect_read(read_text("a,0,0\nb,1.5,-2.25\nc,1200,3\nSumme,1201.5,0.75\n"),
                CLEAN ONE_COLUMN " ! Skipped 1 last row that holds the totals of the others.");
}

Test(table, a_repeated_first_point_closes_the_curve) {
    expect_read(read_text("0 0\n1 0\n1 1\n0 0\n"), "0,0 1,0 1,1 Z");
    expect_read(read_text("0 0\n1 0\n1 1\n0 0.001\n"), "0,0 1,0 1,1 0,0.001");
}

Test(table, a_path_column_parts_curves) {
    expect_read(read_text("path,x,y\n0,0,0\n0,1,0\n1,5,5\n1,6,5\n"), "0,0 1,0 | 5,5 6,5");
}

Test(table, lednicer_reads_as_selig) {
    const char *selig = "1,0 0.5,0.1 0,0 0.3,-0.1 0.6,-0.05 Z";
    expect_read(read_text("Foil\n3. 4.\n\n0 0\n.5 .1\n1 0\n\n0 0\n.3 -.1\n.6 -.05\n1 0\n"), selig);
    expect_read(read_text("3 4\n0 0\n.5 .1\n1 0\n0 0\n.3 -.1\n.6 -.05\n1 0\n"), selig);
    expect_refusal(read_text("Foil\n3. 5.\n\n0 0\n.5 .1\n1 0\n\n0 0\n.3 -.1\n.6 -.05\n1 0\n"), "invalid", 2,
                   "Lednicer");
    expect_read(read_text("2 2\n3 3\n4 5\n5 8\n6 12\n"), "2,2 3,3 4,5 5,8 6,12");
}

Test(table, two_surfaces_with_no_counts_are_not_joined_from_tail_to_nose) {
    expect_read(read_text("0 0\n10 5\n40 8\n70 5\n100 0\n0 0\n10 -3\n40 -4\n70 -2\n100 0\n"),
                "100,0 70,5 40,8 10,5 0,0 10,-3 40,-4 70,-2 Z"
                " ! Read 1 curve as two surfaces that both run from nose to tail.");
    expect_read(read_text("0 0\n2 1\n4 1\n0 0\n2 -1\n4 -1\n"), "0,0 2,1 4,1 0,0 2,-1 4,-1");
}

Test(table, an_mses_file_has_a_domain_and_several_elements) {
    expect_read(read_text("Flap\n-2 3 -2.5 3\n1 0\n0 .1\n1 -.1\n999.0 999.0\n2 0\n1.5 .1\n2 -.1\n"),
                "1,0 0,0.1 1,-0.1 | 2,0 1.5,0.1 2,-0.1 ! Skipped 1 line with numbers above the table.");
    expect_read(read_text("0 0\n300 100\n700 500\n999 999\n"), "0,0 300,100 700,500 999,999");
}

#define JUMP " ! Read across 1 jump at a blank row or a new label. To part curves, add a column named path."

Test(table, curves_are_never_joined_in_silence) {
    expect_read(read_text("0 0\n1 0\n1 1\n0 0\n\n5 5\n6 5\n6 6\n5 5\n"), "0,0 1,0 1,1 Z | 5,5 6,5 6,6 Z");
    expect_read(read_text("0 0\n1 0\n\n9 5\n9 6\n"), "0,0 1,0 9,5 9,6" JUMP);
    expect_read(read_text("a,0,0\na,1,0\nb,9,5\nb,9,6\n"), "0,0 1,0 9,5 9,6" ONE_COLUMN JUMP);
    expect_read(read_text("0 0\n1 0\n\n2 1\n3 3\n"), "0,0 1,0 2,1 3,3");
    expect_read(read_text("0 0\n\n1 0\n\n9 5\n\n9 6\n"), "0,0 1,0 9,5 9,6");
}

Test(table, a_title_of_numbers_is_no_point) {
    expect_refusal(read_text("2412 12\n1 0\n.5 .1\n0 0\n.5 -.1\n1 0\n"), "invalid", 1, "may be a title");
    expect_read(read_text("x y\n2412 12\n1 0\n.5 .1\n0 0\n.5 -.1\n1 0\n"),
                "2412,12 1,0 0.5,0.1 0,0 0.5,-0.1 1,0");
    expect_read(
        read_text("0,1\n20.5,7\n21,8\n"),
        "0,1 20.5,7 21,8 ! Read 1 first row of 0 and 1 as a point. If it is a header, make it x and y.");
    expect_read(read_text("0,1\n0.5,0.9\n1,0.5\n"), "0,1 0.5,0.9 1,0.5");
}

Test(table, a_point_that_equals_the_sum_of_the_others_is_no_total) {
    expect_read(read_text("P1,0,0\nP2,1,0\nP3,2,1\nP4,3,1\n"), "0,0 1,0 2,1 3,1" ONE_COLUMN);
    expect_read(read_text("A,0,0\nB,1,0\nC,2,1\nD,3,1\n"), "0,0 1,0 2,1 3,1" ONE_COLUMN);
}

Test(table, a_broken_row_is_refused_wherever_it_stands) {
    expect_refusal(read_text("1.O 0.5\n1 1\n2 2\n3 3\n"), "invalid", 1, "\"1.O 0.5\"");
    expect_refusal(read_text("NaN,0\n1,1\n2,2\n3,3\n"), "invalid", 1, "\"NaN,0\"");
    expect_refusal(read_text("x,y\nNaN,NaN\n1,1\n2,2\n"), "invalid", 2, "\"NaN,NaN\"");
    expect_refusal(read_text("0,0\n#N/A,1\n2,2\n3,3\n"), "invalid", 2, "#N/A");
    expect_refusal(read_text("0,0\n1,1\nlower side\n2,2\n"), "invalid", 3, "lower side");
    expect_refusal(read_text("0,0\n1,1\n2,2\n3,"), "invalid", 4, "\"3,\"");
    expect_refusal(read_text("0,0\n1,1\n2,2\n3,1e999"), "invalid", 4, "1e999");
}

Test(table, what_is_ambiguous_is_refused) {
    expect_refusal(read_text("0,5,1,5\n1,5,2,5\n2,5,3,5\n"), "invalid", 2, "4 numbers");
    expect_refusal(read_text("x,y\n0,0\n1,5,2\n3,3\n"), "invalid", 3, "a number too many");
    expect_refusal(read_text("0\t0\n1,250\t500\n2,500\t700\n"), "invalid", 2,
                   "\"1,250\" may be a decimal mark");
    expect_refusal(read_text("0;0\n1.250;1\n2,5;2\n"), "invalid", 3, "mixes \"2,5\" (line 3) with \"1.250\"");
    expect_refusal(read_text("1,0,0\n2,1,5\n3,2,7\n"), "invalid", 1, "add a header");
    expect_refusal(read_text("x,y,z\n0,0,0\n1,1,0\n2,0,0\n1,0.4,1\n4,3,0\n"), "invalid", 5, "not flat");
    expect_refusal(read_text("x up,y up,x low,y low\n0,0,0,0\n1,1,1,-1\n"), "invalid", 1, "several x or y");
    expect_refusal(read_text("id,x\n1,0\n2,5\n"), "invalid", 1, "no y column");
    expect_refusal(read_text("x,y\n1,2\n"), "invalid", 2, "two points or more");
    expect_refusal(read_text("\nhello\n"), "malformed", 2, "It starts with \"hello\"");
}

Test(table, points_are_bounded) {
    expect_refusal(read_bytes((api_bytes){"0 0\n1 1\n2 0", 11}, &(read_options){.max_points = 2}),
                   "too_large", 3, "more than 2 points");
}
