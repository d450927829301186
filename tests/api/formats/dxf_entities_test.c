#include "formats/dxf_text.h"

#include <criterion/criterion.h>
#include <math.h>

#define READ(tags) read_tags(ENTITIES(tags))
#define UNIT_CIRCLE "0: 1,0 ~0.707,0.707 0,1 ~-0.707,0.707 -1,0 ~-0.707,-0.707 0,-1 ~0.707,-0.707 Z"

Test(dxf_entities, arcs_circles_and_ellipses) {
    expect_read(READ("0 CIRCLE 10 0 20 0 40 1 "), UNIT_CIRCLE);
    expect_read(READ("0 ARC 10 0 20 0 40 1 50 0 51 360 "), UNIT_CIRCLE);
    expect_read(READ("0 ELLIPSE 10 0 20 0 11 1 21 0 40 1 41 0 42 6.2832 "), UNIT_CIRCLE);
    expect_read(READ("0 ARC 10 5 20 0 40 1 50 315 51 45 "), "0: 5.707,-0.707 ~6,0 5.707,0.707");
    expect_read(READ("0 ELLIPSE 10 1 20 0 11 0 21 2 40 .5 41 0 42 1.5707963267949 "),
                "0: 1,2 ~0.293,1.414 0,0");
}

/* An arc's centre is in the flipped system; an ellipse's, like a line's ends, is not. */
Test(dxf_entities, a_flipped_extrusion) {
    expect_read(READ("0 ARC 10 5 20 0 40 1 50 0 51 90 230 -1 "), "0: -6,0 ~-5.707,0.707 -5,1");
    expect_read(READ("0 ELLIPSE 10 5 20 0 11 1 21 0 40 1 41 0 42 1.5707963267949 230 -1 "),
                "0: 6,0 ~5.707,-0.707 5,-1");
    expect_read(READ("0 LWPOLYLINE 10 1 20 0 42 .25 10 9 20 0 230 -1 "), "0: -1,0 ~-5,-1 -9,0");
    expect_read(READ(LINE(1, 0, 2, 0) "230 -1 "), "0: 1,0 2,0");
}

Test(dxf_entities, polylines_with_bulges) {
    const char *shape = "0: 0,0 8,0 ~9,4 8,8 0,8 ~1,4 Z";
    expect_read(READ("0 LWPOLYLINE 90 4 70 1 10 0 20 0 10 8 20 0 42 .25 10 8 20 8 10 0 20 8 42 -.25 "),
                shape);
    expect_read(READ("0 POLYLINE 70 1 10 0 20 0 0 VERTEX 10 0 20 0 0 VERTEX 10 8 20 0 42 .25 "
                     "0 VERTEX 10 8 20 8 0 VERTEX 10 0 20 8 42 -.25 0 SEQEND "),
                shape);
    expect_read(READ("0 LWPOLYLINE 70 1 10 1 20 0 42 1 10 -1 20 0 42 1 "), UNIT_CIRCLE);
    expect_read(READ("0 LWPOLYLINE 70 1 10 0 20 0 10 1 20 0 10 1 20 1 10 0 20 0 42 1 "), "0: 0,0 1,0 1,1 Z");
    expect_read(READ("0 POLYLINE 70 4 0 VERTEX 10 9 20 9 70 16 0 VERTEX 10 0 20 0 70 8 "
                     "0 VERTEX 10 1 20 0 70 8 0 SEQEND "),
                "0: 0,0 1,0");
}

#define SQUARE "10 0 20 0 10 8 20 0 10 8 20 8 10 0 20 8 "
#define CLAMPED "40 0 40 0 40 0 40 1 40 2 40 2 40 2 "
#define ROUNDED_SQUARE "0: 4,0 ~7,1 8,4 ~7,7 4,8 ~1,7 0,4 ~1,1 Z"

Test(dxf_entities, splines_by_control_points) {
    expect_read(READ("0 SPLINE 71 2 " CLAMPED SQUARE), "0: 0,0 ~6,1 8,4 ~6,7 0,8");
    expect_read(READ("0 SPLINE 71 2 " SQUARE), "0: 0,0 ~6,1 8,4 ~6,7 0,8");
    expect_read(READ("0 SPLINE 71 2 40 0 40 1 40 2 40 3 40 4 40 5 40 6 " SQUARE), "0: 4,0 ~7,1 8,4 ~7,7 4,8");
    expect_read(READ("0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 2 40 2 40 2 " SQUARE "10 0 20 4 "),
                "0: 0,0 ~6,2 8,8 ~2,7 0,4");
}

Test(dxf_entities, a_rational_spline_is_exact) {
    const reading *result = READ("0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 1 41 2 "
                                 "10 1 20 0 10 1 20 1 10 0 20 1 ");
    for (int i = 0; i <= 8; i++) {
        elastica_point p = point_on(result, 0, 0, i / 8.0);
        cr_expect_float_eq(hypot(p.x, p.y), 1, 1e-15);
    }
}

Test(dxf_entities, closed_splines) {
    expect_read(READ("0 SPLINE 70 3 71 2 40 0 40 1 40 2 40 3 40 4 40 5 40 6 40 7 40 8 " SQUARE
                     "10 0 20 0 10 8 20 0 "),
                ROUNDED_SQUARE);
    expect_read(READ("0 SPLINE 70 3 71 2 40 0 40 1 40 2 40 3 40 4 " SQUARE), ROUNDED_SQUARE);
    expect_read(READ("0 SPLINE 70 11 71 2 " CLAMPED SQUARE),
                ROUNDED_SQUARE " ! Closed 1 spline by wrapping the control points: only a flag said closed.");
    expect_read(
        READ("0 SPLINE 70 1 71 2 " CLAMPED SQUARE),
        "0: 0,0 ~6,1 8,4 ~6,7 0,8 Z ! Closed 1 spline with a straight line: only a flag said closed.");
}

#define REBUILT " ! Rebuilt 1 spline from fit points alone; CAD programs differ a little there."

/* By hand: the natural spline through 0, 1, 0 is 11/16 half-way along each span. */
Test(dxf_entities, splines_by_fit_points) {
    expect_read(READ("0 SPLINE 11 0 21 0 11 8 21 16 11 8 21 16 11 16 21 0 "),
                "0: 0,0 ~4,11 8,16 ~12,11 16,0" REBUILT);
    expect_read(READ("0 SPLINE 12 0 22 3 13 0 23 -1 11 0 21 0 11 8 21 0 "), "0: 0,0 ~4,2 8,0" REBUILT);
    expect_read(READ("0 SPLINE 70 1 11 16 21 0 11 0 21 16 11 -16 21 0 11 0 21 -16 "),
                "0: 16,0 ~11,11 0,16 ~-11,11 -16,0 ~-11,-11 0,-16 ~11,-11 Z" REBUILT);
}

Test(dxf_entities, broken_entities_are_refused) {
    expect_refusal(READ("0 LINE 10 0 20 0 11 1 "), "malformed", 6, "LINE lacks group code 21");
    expect_refusal(READ("0 CIRCLE 10 0 20 0 40 1,5 "), "malformed", 12, "\"1,5\"");
    expect_refusal(READ("0 CIRCLE 10 0 20 0 40 -1 "), "invalid", 6, "negative radius");
    expect_refusal(READ("0 CIRCLE 10 0 20 0 40 1 230 0 "), "invalid", 6, "extrusion");
    expect_refusal(READ("0 LWPOLYLINE 10 0 10 1 20 1 "), "malformed", 10, "lacks its x or its y");
    expect_refusal(READ("0 SPLINE 71 3 " CLAMPED SQUARE), "invalid", 6, "4 control points and 7 knots");
    expect_refusal(READ("0 SPLINE 71 2 41 1 " SQUARE), "invalid", 6, "1 weights for 4");
    expect_refusal(READ("0 SPLINE 71 1 40 0 40 0 40 2 40 1 40 3 40 3 " SQUARE), "invalid", 6,
                   "knots decrease");
    expect_refusal(READ("0 SPLINE 71 1 40 0 40 0 40 1 40 1 40 2 40 2 " SQUARE), "invalid", 6, "breaks apart");
}

Test(dxf_entities, each_is_read_in_its_plane) {
    expect_read(READ(LINE(0, 0, 1, 0) "30 5 31 5 0 LWPOLYLINE 38 -5 10 0 20 1 10 1 20 1 230 -1 "),
                "0: 0,0 1,0 | 0: 0,1 -1,1");
    expect_read(READ(LINE(0, 0, 1, 0) "31 1 "), "0: 0,0 1,1");
    expect_read(READ("0 ARC 10 0 20 0 40 1 50 0 51 90 210 1 230 1 "), "0: 1,0 ~0.707,0.707 0,1");
    expect_read(READ("0 LWPOLYLINE 10 0 20 0 42 1 10 1 20 0 220 -1 230 0 "),
                "0: 0,0 ~0.146,-0.354 0.5,-0.5 ~0.854,-0.354 1,0");
    expect_refusal(READ("0 SPLINE 11 0 21 0 11 1 21 1 31 1 11 2 21 0 11 3 21 1 "), "invalid", 6, "not flat");
}

Test(dxf_entities, an_arc_of_several_turns_warns) {
    expect_read(read_tags(ENTITIES("0 ARC 10 0 20 0 40 1 50 0 51 450 ")),
                "0: 1,0 ~0.707,0.707 0,1 ! Dropped the whole turns from 1 arc that spans more than one.");
}

Test(dxf_entities, equal_weights_of_any_sign_are_none) {
    expect_read(read_tags(ENTITIES("0 SPLINE 71 2 10 0 20 0 41 -1 10 1 20 2 41 -1 10 2 20 0 41 -1 ")),
                "0: 0,0 ~1,1 2,0");
}
