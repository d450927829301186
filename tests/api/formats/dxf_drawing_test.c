#include "formats/dxf_text.h"

#include <criterion/criterion.h>

#define READ(tags) read_tags(ENTITIES(tags))
#define UNHEALED(tags) read_tags_with(ENTITIES(tags), &(read_options){.max_points = 100, .heal_given = true})
#define WITH_BLOCKS(blocks, tags) read_tags(SECTION("BLOCKS", blocks) ENTITIES(tags))
#define TICK BLOCK("tick", "10 1 20 1 " LINE(1, 1, 2, 3))

Test(dxf_drawing, inserts_are_placed) {
    expect_read(WITH_BLOCKS(TICK, "0 INSERT 2 TICK 10 10 20 0 41 -2 42 3 50 90 "), "0: 10,0 4,-2");
    expect_read(WITH_BLOCKS(TICK, "0 INSERT 2 tick 10 10 20 0 230 -1 "), "0: -10,0 -11,2");
    expect_read(
        WITH_BLOCKS(BLOCK("outer", "0 INSERT 2 tick 10 1 50 90 ") TICK, "0 INSERT 2 outer 41 2 20 5 "),
        "0: 2,5 -2,6");
}

Test(dxf_drawing, an_arrays_grid_is_turned_but_not_scaled) {
    expect_read(WITH_BLOCKS(TICK, "0 INSERT 2 tick 41 2 42 2 50 90 70 2 71 2 44 10 45 20 "),
                "0: 0,0 -4,2 | 0: 0,10 -4,12 | 0: -20,0 -24,2 | 0: -20,10 -24,12");
}

Test(dxf_drawing, expansion_is_bounded) {
    expect_refusal(WITH_BLOCKS(BLOCK("a", "0 INSERT 2 a "), "0 INSERT 2 a "), "invalid", 10,
                   "inserts itself");
    expect_refusal(READ("0 INSERT 2 lost "), "invalid", 6, "\"lost\", which is not in the file");
    expect_refusal(WITH_BLOCKS(TICK, "0 INSERT 2 tick 70 30000 71 30000 44 9 45 9 "), "too_large", 14,
                   "5000 points");
    expect_refusal(WITH_BLOCKS(BLOCK("a", ""), "0 INSERT 2 a 70 30000 71 30000 44 9 45 9 "), "too_large", 18,
                   "references");
}

#define LAYERED                                                                                              \
    SECTION("TABLES", "0 LAYER 2 Off 62 -7 0 LAYER 2 Frozen 70 1 ")                                          \
    SECTION("BLOCKS", BLOCK("b", LINE(0, 0, 1, 0) LINE(0, 1, 1, 1) "8 Own "))                                \
    ENTITIES("0 INSERT 2 b 8 Cut 0 INSERT 2 b 8 OFF 10 5 0 INSERT 2 b 8 Frozen 10 9 ")

Test(dxf_drawing, layers_name_and_hide) {
    expect_read(read_tags(LAYERED),
                "Cut: 0,0 1,0 | Own: 0,1 1,1 | Own: 5,1 6,1 ! Skipped 2 entities on frozen or off layers.");
}

Test(dxf_drawing, layers_filter) {
    read_options options = {.max_points = 100, .layers = (const char *[]){"cut", "Frozen"}, .layer_count = 2};
    expect_read(read_tags_with(LAYERED, &options),
                "Cut: 0,0 1,0 | Frozen: 9,0 10,0 ! Skipped 4 entities on layers that were not chosen.");
    options.layers = (const char *[]){"Cut", "Cutt"};
    expect_refusal(read_tags_with(LAYERED, &options), "invalid", 0,
                   "\"Cutt\". Layers with curves: \"Off\", \"Frozen\", \"Own\", \"Cut\".");
}

Test(dxf_drawing, what_is_not_read_is_counted) {
    expect_read(READ(LINE(0, 0, 1, 0) "0 TEXT 0 TEXT 0 POLYLINE 70 64 0 VERTEX 0 SEQEND " LINE(5, 5, 5, 5)
                         LINE(0, 1, 1, 1) "67 1 " LINE(0, 2, 1, 2) "60 1 "),
                "0: 0,0 1,0 ! Skipped 2 TEXT entities. ! Skipped 1 POLYLINE mesh: 3D objects are not flat "
                "curves. ! Skipped 1 path of zero length. ! Skipped 1 entity in paper space. ! Skipped 1 "
                "invisible entity.");
    expect_read(WITH_BLOCKS(BLOCK("*Paper_Space0", LINE(0, 1, 1, 1)) BLOCK("*Model_Space", LINE(0, 0, 1, 0))
                                BLOCK("x", "70 4 "),
                            "0 INSERT 2 x "),
                "0: 0,0 1,0 ! Skipped 1 reference to another drawing. ! Skipped 1 entity in paper space.");
}

#define IN_UNIT(code) read_tags(SECTION("HEADER", "9 $INSUNITS 70 " code " ") ENTITIES(LINE(0, 0, 1, 2)))

Test(dxf_drawing, units_become_millimetres) {
    expect_read(IN_UNIT("1"), "0: 0,0 25.4,50.8");
    expect_read(IN_UNIT("6"), "0: 0,0 1000,2000");
    cr_expect(IN_UNIT("4")->drawing.millimetres);
    cr_expect_not(IN_UNIT("0")->drawing.millimetres);
    expect_refusal(IN_UNIT("99"), "invalid", 8, "$INSUNITS is 99");
}

#define ON_LAYER(page, name)                                                                                 \
    read_tags(SECTION("HEADER", "9 $DWGCODEPAGE 3 " page " ") ENTITIES(LINE(0, 0, 1, 0) "8 " name " "))

Test(dxf_drawing, code_pages_and_escapes) {
    expect_read(ON_LAYER("ANSI_1251", "\xD0\xE5\xE7"), "Рез: 0,0 1,0");
    expect_read(ON_LAYER("ansi_932", "\x95\x5C"), "表: 0,0 1,0");
    expect_read(ON_LAYER("ANSI_1252", "Größe"), "Größe: 0,0 1,0");
    expect_read(ON_LAYER("ANSI_1252", "\\U+00e9\\M+182A0\\U+D83D\\U+DE00\\U+0000"), "éあ😀\\U+0000: 0,0 1,0");
    expect_read(ON_LAYER("undefined", "\xE9"),
                "é: 0,0 1,0 ! Read 1 layer name as Windows-1252: the file gives no code page that fits.");
}

Test(dxf_drawing, damaged_files_are_refused) {
    expect_read(read_tags("999 note " SECTION("ENTITIES", LINE(0, 0, 1, 0)) "\x1A"), "0: 0,0 1,0");
    expect_refusal(read_tags("0 SECTION 2 ENTITIES " LINE(0, 0, 1, 0)), "malformed", 14, "cut short");
    expect_refusal(READ("0 LINE 10 20 0 11 one 21 1 "), "malformed", 11, "group code belongs here");
}

Test(dxf_drawing, loose_entities_are_chained_in_any_order_and_direction) {
    expect_read(READ(LINE(1, 0, 2, 0) LINE(3, 1, 2, 0) LINE(0, 1, 1, 0)), "0: 0,1 1,0 2,0 3,1");
    expect_read(READ(LINE(0, 0, 1, 0) LINE(0, 0, 0, 1) "0 ARC 10 0 20 0 40 1 50 0 51 90 "),
                "0: 0,0 1,0 ~0.707,0.707 0,1 Z");
    expect_read(READ("0 LWPOLYLINE 10 0 20 0 10 1 20 0 10 1 20 1 10 0 20 0 "), "0: 0,0 1,0 1,1 Z");
}

Test(dxf_drawing, unhealed_chains_stop_at_layers_branches_and_closed_entities) {
    expect_read(UNHEALED(LINE(0, 0, 1, 0) "8 a " LINE(1, 0, 2, 0) "8 b "), "a: 0,0 1,0 | b: 1,0 2,0");
    expect_read(UNHEALED(LINE(0, 0, 1, 0) LINE(1, 0, 2, 0) LINE(1, 0, 1, 1) LINE(1, 1, 2, 1)),
                "0: 0,0 1,0 | 0: 1,0 2,0 | 0: 1,0 1,1 2,1");
    expect_read(UNHEALED(LINE(-1, 0, 0, 0) LINE(0, 0, 1, 0) LINE(1, 0, 1, 1) LINE(1, 1, 0, 0)),
                "0: -1,0 0,0 | 0: 0,0 1,0 1,1 Z");
    expect_read(
        UNHEALED(LINE(-1, 0, 0, 0) "0 LWPOLYLINE 70 1 10 0 20 0 10 1 20 0 10 1 20 1 " LINE(0, 0, 0, -1)),
        "0: -1,0 0,0 0,-1 | 0: 0,0 1,0 1,1 Z");
}

Test(dxf_drawing, unhealed_only_small_gaps_are_closed) {
    expect_read(UNHEALED(LINE(0, 0, 50, 0) LINE(50.00001, 0, 100, 0)), "0: 0,0 50,0 100,0");
    expect_read(UNHEALED(LINE(0, 0, 50, 0) LINE(50.0009, 0, 100, 0)),
                "0: 0,0 50.001,0 100,0 ! Closed 1 gap of up to 0.001 between entities.");
    expect_read(UNHEALED(LINE(0, 0, 50, 0) LINE(50.002, 0, 100, 0)), "0: 0,0 50,0 | 0: 50.002,0 100,0");
    expect_read(UNHEALED(LINE(0, 0, 1, 0) LINE(1.1, 0, 2, 0) LINE(1e7, 0, 1e7, 1)),
                "0: 0,0 1,0 | 0: 1.1,0 2,0 | 0: 10000000,0 10000000,1");
}

Test(dxf_drawing, an_entity_shorter_than_the_gap_is_no_branch) {
    expect_read(READ(LINE(0, 0, 50, 0) LINE(50, 0, 50.0001, 0) LINE(50.0001, 0, 100, 0)),
                "0: 0,0 50,0 50,0 100,0");
}

Test(dxf_drawing, a_block_that_nothing_inserts_explains_an_empty_drawing) {
    expect_refusal(
        read_tags(SECTION("BLOCKS", BLOCK("part", LINE(0, 0, 1, 0)) BLOCK("none", "")) ENTITIES("")),
        "invalid", 0, "Skipped 1 block that no INSERT draws.");
}
