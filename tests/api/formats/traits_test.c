/* What a file says of its paths besides their shape: layers, colours and units. */
#include "formats/dxf_text.h"

#include <criterion/criterion.h>

#define INKSCAPE "xmlns:i='http://www.inkscape.org/namespaces/inkscape'"

static const reading *read_with(const char *text, read_options options) {
    options.max_points = 100;
    return read_bytes((api_bytes){text, strlen(text)}, &options);
}

/* Each path as its layer and colour. */
static void expect_traits(const reading *result, const char *expected) {
    byte_buffer text = {0};
    cr_assert(result->ok, "%s", result->error.detail);
    for (size_t i = 0; i < result->drawing.path_count; i++) {
        const drawing_path *path = &result->drawing.paths[i];
        buffer_printf(&text, "%s%s", i ? " " : "", path->layer ? path->layer : "");
        buffer_printf(&text, path->colour.given ? "#%06x" : "-", (unsigned)path->colour.rgb);
    }
    cr_expect_str_eq(buffer_string(&text), expected);
    buffer_release(&text);
}

Test(traits, dxf_colours_come_from_the_entity_its_block_or_its_layer) {
    expect_traits(read_tags(SECTION("TABLES", "0 LAYER 2 Cut 62 1 ")
                                SECTION("BLOCKS", BLOCK("b", LINE(0, 0, 1, 0) "62 0 " LINE(0, 1, 1, 1)))
                                    ENTITIES("0 INSERT 2 b 8 Cut 62 5 " LINE(0, 2, 1, 2) "62 30 " LINE(
                                        0, 3, 1, 3) "62 3 420 1193046 " LINE(0, 4, 1, 4))),
                  "Cut#0000ff Cut#ff0000 0#ff7f00 0#123456 0#000000");
}

Test(traits, svg_colours_are_the_stroke_or_else_the_fill) {
    expect_traits(
        read_text(
            "<svg><style>.a{stroke:#F80}</style><circle r='1' class='a' fill='red'/>"
            "<g color='Teal' fill='currentColor'><circle r='2'/></g><circle r='3'/>"
            "<circle r='4' stroke='rgba(255, 0, 50%, 0.5)'/><circle r='5' stroke='hsl(210deg 100% 40%)'/>"
            "<circle r='6' stroke='url(#fade)'/></svg>"),
        "#ff8800 #008080 - #ff0080 #0066cc -");
}

static const char layered[] =
    "<svg " INKSCAPE "><g i:groupmode='layer' i:label='Cut' id='layer1'><g id='g7'><circle r='1'/></g>"
    "<g i:groupmode='layer' i:label='Holes, small'><circle r='2'/></g></g>"
    "<g><g id='Layer_2' data-name='Layer 2'><circle r='3'/></g></g>"
    "<g id='guides' display='none'><circle r='4'/></g><circle r='5'/></svg>";

static const reading *read_layers(const char *first, const char *second) {
    return read_with(
        layered, (read_options){.layers = (const char *[]){first, second}, .layer_count = second ? 2 : 1});
}

Test(traits, svg_layers_are_labels_or_outermost_groups) {
    expect_traits(read_text(layered), "Cut- Holes, small- Layer 2- -");
    expect_traits(read_layers("cut", NULL), "Cut- Holes, small-");
    expect_traits(read_layers("Holes", " small"), "Holes, small-");
    expect_traits(read_layers("guides", "Layer 2"), "Layer 2- guides-");
    expect_refusal(read_layers("Cut", "g7"), "invalid", 0,
                   "\"g7\". Layers with curves: \"Holes, small\", \"Cut\", \"Layer 2\".");
}

Test(traits, units_override_the_file) {
    const read_options inches = {.units = UNIT_IN};
    expect_read(read_with("<svg width='5cm' height='5cm' viewBox='1 1 4 4'><path d='M1 1H2'/></svg>", inches),
                "0,0 25.4,0");
    const reading *result = read_with("<svg width='4' height='2'><path d='M1 1H2'/></svg>", inches);
    expect_read(result, "25.4,25.4 50.8,25.4");
    cr_expect(result->drawing.millimetres && result->drawing.page[1].y == 50.8);
    expect_read(read_tags_with(SECTION("HEADER", "9 $INSUNITS 70 6 ") ENTITIES(LINE(0, 0, 300, 0)),
                               &(read_options){.max_points = 9, .units = UNIT_CM}),
                "0: 0,0 3000,0");
}

Test(traits, a_doubtful_size_warns) {
    cr_expect(strstr(read_tags(SECTION("HEADER", "9 $INSUNITS 70 6 ") ENTITIES(LINE(0, 0, 300, 0)))->spelling,
                     "300 m across"));
    cr_expect(strstr(read_tags(SECTION("HEADER", "9 $INSUNITS 70 4 ") ENTITIES(LINE(0, 0, 0.3, 0)))->spelling,
                     "units=m."));
    const char *illustrator = "<!-- Generator: Adobe Illustrator 24.0.0 --><svg><path d='M0 0H72'/></svg>";
    cr_expect(strstr(read_text(illustrator)->spelling, "units=pt"));
    expect_read(read_with(illustrator, (read_options){.units = UNIT_PT}), "0,0 25.4,0");
}

#define HATCH                                                                                                \
    "0 HATCH 10 0 20 0 30 0 91 1 92 2 72 0 73 1 93 3 10 0 20 0 10 4 20 0 10 4 20 3 97 0 75 0 98 1 10 9 20 "  \
    "9 "

Test(traits, hatches_and_paper_space_are_read_only_where_there_is_nothing_else) {
    expect_read(read_tags(ENTITIES(HATCH LINE(0, 5, 1, 5))), "0: 0,5 1,5 ! Skipped 1 HATCH entity.");
    expect_read(read_tags(ENTITIES(HATCH LINE(0, 5, 1, 5) "67 1 ")),
                "0: 0,0 4,0 4,3 Z ! Read the boundary of 1 hatch, since the file has no other curves. ! "
                "Skipped 1 entity in paper space.");
    expect_read(read_tags(SECTION("BLOCKS", BLOCK("*Paper_Space0", LINE(0, 0, 1, 0))
                                                BLOCK("*Paper_Space1", LINE(0, 1, 1, 1))) ENTITIES("")),
                "0: 0,0 1,0 ! Read 1 entity in paper space, since model space has no curves. ! Skipped 1 "
                "entity in paper space.");
    expect_refusal(
        read_tags(SECTION("TABLES", "0 LAYER 2 Cut 70 1 ") ENTITIES(HATCH LINE(0, 5, 1, 5) "8 Cut ")),
        "invalid", 0, "frozen");
}
