#include "formats/reading.h"
#include "text/buffer.h"

#include <criterion/criterion.h>

#define SVG(attributes, content) "<svg xmlns='http://www.w3.org/2000/svg' " attributes ">" content "</svg>"
#define PLAIN(content) read_text(SVG("", content))
#define STROKE "<path d='M0 0L1 2'/>"

Test(svg, basic_shapes) {
    expect_read(PLAIN("<rect id='r' x='1' y='2' width='3' height='4'/><line x1='1' x2='2' y2='3'/>"),
                "r: 1,2 4,2 4,6 1,6 Z | 1,0 2,3");
    expect_read(PLAIN("<polyline points='0,0 1 1,2-1'/><polygon points=' 0,0 1,2 2,0 '/>"),
                "0,0 1,1 2,-1 | 0,0 1,2 2,0 Z");
    const char *round = "2,1 ~1.707,1.707 1,2 ~0.293,1.707 0,1 ~0.293,0.293 1,0 ~1.707,0.293 Z";
    expect_read(PLAIN("<circle cx='1' cy='1' r='1'/>"), round);
    expect_read(PLAIN("<ellipse cx='1' cy='1' ry='1'/>"), round);
    expect_read(PLAIN("<rect width='4' height='2' rx='1' ry='9'/>"),
                "1,0 3,0 ~3.707,0.293 4,1 ~3.707,1.707 3,2 1,2 ~0.293,1.707 0,1 ~0.293,0.293 Z");
    expect_read(PLAIN("<rect width='4'/><circle/><path/><polygon/>" STROKE),
                "0,0 1,2 ! Skipped 4 paths of zero length.");
}

Test(svg, transforms_nest) {
    expect_read(
        PLAIN("<g transform='translate(10) scale(2,3)'><g transform='rotate(90 1 0)'>" STROKE "</g></g>"),
        "12,-3 8,0");
    expect_read(PLAIN("<g transform='matrix(1 2 3 4 5 6),skewX(45)'>" STROKE "</g>"), "5,6 14,20");
    expect_read(PLAIN("<g transform='skewY(45)'>" STROKE "</g>"), "0,0 1,3");
    expect_read(
        read_text(SVG("viewBox='0 0 10 10'", "<g transform='scale(9)' style='transform: rotate(.5turn); "
                                             "transform-origin: right 50%'>" STROKE "</g>")),
        "20,10 19,8");
}

Test(svg, a_physical_size_gives_millimetres) {
    const reading *result = read_text(SVG("width='21cm' height='297mm' viewBox='0 0 210 297'", STROKE));
    cr_expect(result->drawing.millimetres && result->drawing.y_down && result->drawing.has_page);
    cr_expect(result->drawing.page[1].x == 210 && result->drawing.page[1].y == 297);
    cr_expect_eq(point_on(result, 0, 0, 1).y, 2);
    expect_read(read_text(SVG("width='1in' viewBox='-1 0 2 2'", STROKE)), "12.7,0 25.4,25.4");
    expect_read(read_text(SVG("width='72pt' height='6pc'", "<line x1='96' y1='50%' x2='5mm' y2='40Q'/>")),
                "25.4,12.7 5,10");
}

Test(svg, a_size_is_never_lost_in_silence) {
    const char *styled =
        SVG("width='200' height='100%' viewBox='0 0 2 2' style='width:2cm;height:2cm'", STROKE);
    expect_read(read_text(styled), "0,0 10,20");
    expect_refusal(read_text(SVG("width='2cm' viewbox='0 0 2 2'", STROKE)), "invalid", 1, "Spell it viewBox");
}

Test(svg, shapes_outside_the_namespace_are_counted) {
    expect_read(PLAIN("<g xmlns=''><rect/></g><x:path xmlns:x='other'/>" STROKE),
                "0,0 1,2 ! Skipped 2 shapes outside the SVG namespace.");
}

#define INKSCAPE(version, attributes)                                                                        \
    read_text(SVG("xmlns:i='http://www.inkscape.org/namespaces/inkscape' i:version='" version                \
                  "' " attributes,                                                                           \
                  "<line x2='1440'/>"))

Test(svg, old_inkscape_files_keep_the_size_that_they_were_drawn_at) {
    expect_read(
        INKSCAPE("0.48.4 r9939", "width='20in' height='9in'"),
        "0,0 406.4,0 ! Read 1 file of Inkscape before 0.92 at its 90 pixels an inch; browsers take 96.");
    expect_read(INKSCAPE("0.92.4", "width='20in' height='9in'"), "0,0 381,0");
    expect_read(INKSCAPE("0.91", "width='20mm' height='9mm' viewBox='0 0 20 9'"), "0,0 1440,0");
    expect_read(INKSCAPE("0.48", "width='2000' height='900'"), "0,0 1440,0");
}

Test(svg, other_sizes_give_pixels_or_the_files_numbers) {
    const reading *result = read_text(SVG("width='20px' height='20' viewBox='1 1 10 10'", STROKE));
    expect_read(result, "-2,-2 0,2");
    cr_expect_not(result->drawing.millimetres);
    result = read_text(SVG("width='100%' height='100%' viewBox='5 6 10 10'", STROKE));
    expect_read(result, "0,0 1,2");
    cr_expect(result->drawing.page[0].x == 5 && result->drawing.page[1].y == 16);
    expect_read(PLAIN("<g font-size='10'><line font-size='200%' x2='2em' y2='1in'/></g>"), "0,0 40,96");
}

#define VIEWPORT(aspect)                                                                                     \
    PLAIN("<svg x='100' width='8' height='4' viewBox='0 0 2 2' " aspect "><line x2='50%' y2='2'/></svg>")

Test(svg, nested_viewports_keep_their_aspect) {
    expect_read(VIEWPORT(""), "102,0 104,4");
    expect_read(VIEWPORT("preserveAspectRatio='none'"), "100,0 104,4");
    expect_read(VIEWPORT("preserveAspectRatio='xMaxYMin meet'"), "104,0 106,4");
    expect_read(VIEWPORT("preserveAspectRatio='xMinYMax slice'"), "100,-4 104,4");
}

Test(svg, use_and_symbol) {
    expect_read(read_text(SVG("xmlns:l='http://www.w3.org/1999/xlink'",
                              "<use l:href='#a' x='1' transform='scale(2)'/><use id='copy' href='#a'/>"
                              "<defs><path id='a' d='M0 0L1 2'/></defs>")),
                "a: 2,0 4,4 | copy: 0,0 1,2");
    expect_read(PLAIN("<symbol id='s' viewBox='0 0 2 2'>" STROKE "</symbol>"
                      "<use id='u' href='#s' y='1' width='6' height='6'/>"),
                "u: 0,1 3,7");
    expect_read(PLAIN(STROKE "<use href='other.svg#a'/><use href='#none'/>"),
                "0,0 1,2 ! Skipped 2 use elements whose target is not in this file.");
    expect_refusal(PLAIN("<g id='a'>\n<use href='#a'/></g>"), "invalid", 2, "\"#a\", which contains it");
}

Test(svg, hidden_elements_are_counted) {
    expect_read(PLAIN("<g display='none'><line display='inline' x2='1'/></g><line x2='2' style='opacity:0'/>"
                      "<g style='fill:red; /* x */ VISIBILITY : hidden'><line x2='3'/>"
                      "<line x2='4' visibility='visible'/></g><line x2='5' transform='scale(0)'/>"),
                "0,0 4,0 ! Skipped 4 hidden elements.");
    expect_read(PLAIN("<switch><foreignObject requiredExtensions='x'/><line x2='1'/><line x2='2'/></switch>"),
                "0,0 1,0 ! Skipped 2 hidden elements.");
}

Test(svg, style_sheets_cascade) {
    expect_read(PLAIN("<line class='x off' x2='1'/><line id='on' class='off' x2='2'/>"
                      "<line class='off' style='display:inline' y1='1' x2='3'/>"
                      "<line class='gone' style='display:inline' x2='4'/>"
                      "<a><line x2='5'/><g><line y1='2' x2='6'/><line class='deep' x2='7'/></g></a>"
                      "<style><![CDATA[ #on{display:inline} /* } */ .other, .off {display:none}"
                      ".gone{display:none !important} a>line, a .deep{display:none} ]]></style>"),
                "on: 0,0 2,0 | 0,1 3,0 | 0,2 6,0 ! Skipped 4 hidden elements.");
    expect_read(PLAIN("<style>path{d:path('M0 0H9')} a:hover{fill:red}</style>" STROKE), "0,0 9,0");
    expect_read(PLAIN("<style>[d]{display:none} @media print{path{display:none}}</style>" STROKE),
                "0,0 1,2 ! Ignored 2 style rules too complex to apply, which may hide or move shapes.");
}

Test(svg, what_is_not_read_is_counted) {
    expect_read(PLAIN("<title>t</title><defs>" STROKE "</defs><clipPath>" STROKE "</clipPath><mask>" STROKE
                      "</mask><marker>" STROKE "</marker><pattern>" STROKE "</pattern>" STROKE),
                "0,0 1,2 ! Skipped 5 shapes that are only defined, as in defs or a clipPath.");
    expect_read(PLAIN("<text>a<tspan/></text><text/><image/><g clip-path='url(#c)'>"
                      "<line x2='1' marker-end='url(#m)' fill='none'/></g>"),
                "0,0 1,0 ! Skipped 2 text elements: only paths and basic shapes are read."
                " ! Skipped 1 image element: only paths and basic shapes are read."
                " ! Ignored the clipping or mask of 1 element: shapes are read whole."
                " ! Skipped the markers of 1 shape. ! Read 1 shape that has neither fill nor stroke.");
}

Test(svg, namespaces_and_illustrators_entities) {
    expect_read(
        read_text("\n<?xml version='1.0'?><!DOCTYPE svg PUBLIC '-//W3C//DTD SVG 1.1//EN' 'svg11.dtd' ["
                  "<!ENTITY ns_svg 'http://www.w3.org/2000/svg'><!ENTITY st0 'display:none;'>]>"
                  "<s:svg xmlns:s='&ns_svg;' xmlns:e='editor'><e:path d='M9 9h1'/>"
                  "<s:path e:d='M8 8h1' d='M0 0h1'/><s:line x2='1' style='&st0;'/></s:svg>"),
        "0,0 1,0 ! Skipped 1 shape outside the SVG namespace. ! Skipped 1 hidden element.");
    expect_read(read_text("<svg>" STROKE "</svg>"), "0,0 1,2");
    expect_refusal(read_text("<html><svg/></html>"), "malformed", 1, "not SVG");
}

Test(svg, declared_encodings) {
    expect_read(read_text("<?xml version='1.0' encoding='windows-1251'?><svg><line id='\xC6' x2='1'/></svg>"),
                "Ж: 0,0 1,0");
    expect_read(read_text("<?xml version='1.0' encoding='UTF-16'?><svg><line id='é' x2='1'/></svg>"),
                "é: 0,0 1,0");
    expect_refusal(read_text("<svg>\n<line id='\xE9' x2='1'/></svg>"), "malformed", 2,
                   "0xE9 is not valid UTF-8");
}

Test(svg, refusals_name_the_cause_and_line) {
    expect_refusal(read_text("\n<svg>\n<g></svg>"), "malformed", 3, "mismatched tag");
    expect_refusal(PLAIN("\n\n<path d='M0 0L1'/>"), "invalid", 3, "ends at character 7");
    expect_refusal(PLAIN("<g transform='rotate(1 2)'/>"), "invalid", 1, "transform=\"rotate(1 2)\"");
    expect_refusal(PLAIN("<circle r='-1'/>"), "invalid", 1, "0 or more");
    expect_refusal(PLAIN("<circle r='1,5'/>"), "invalid", 1, "r=\"1,5\" needs a number");
    expect_refusal(PLAIN("<circle r='5%'/>"), "invalid", 1, "give the file a viewBox");
    expect_refusal(PLAIN("<polygon points='1 2 3'/>"), "invalid", 1, "pairs of numbers");
    expect_refusal(PLAIN("<g transform='scale(2)' style='transform-box:fill-box'/>"), "invalid", 1,
                   "view-box");
    expect_refusal(read_text(SVG("viewBox='0 0 0 1'", STROKE)), "invalid", 1, "viewBox");
    expect_refusal(PLAIN("<text>a</text>"), "invalid", 0, "no curve to fit. Skipped 1 text element");
    expect_refusal(read_text("<!DOCTYPE svg [<!ENTITY e SYSTEM 'part.xml'>]>\n<svg>&e;</svg>"), "malformed",
                   2, "external entity");
}

/* Each level holds the one before it twice. */
static const reading *read_doubling(const char *head, const char *level, const char *tail) {
    byte_buffer text = {0};
    buffer_text(&text, head);
    for (int i = 1; i <= 40; i++)
        buffer_printf(&text, level, i, i - 1, i - 1);
    buffer_text(&text, tail);
    const reading *result = read_text(buffer_string(&text));
    buffer_release(&text);
    return result;
}

Test(svg, expansion_is_bounded) {
    const char *uses = "<g id='a%d'><use href='#a%d'/><use href='#a%d'/></g>";
    expect_refusal(read_doubling("<svg><line id='a0' x2='1'/>", uses, "</svg>"), "too_large", 1,
                   "5000 points");
    expect_refusal(read_doubling("<svg><g id='a0'/>", uses, "</svg>"), "too_large", 1, "references");
    expect_refusal(read_doubling("<!DOCTYPE svg [<!ENTITY a0 'ha'>", "<!ENTITY a%d '&a%d;&a%d;'>",
                                 "]><svg id='&a40;'/>"),
                   "too_large", 1, "entities expand");
    byte_buffer deep = {0};
    for (int i = 0; i < 20000; i++)
        buffer_text(&deep, i < 10000 ? "<svg>" : "</svg>");
    expect_refusal(read_text(buffer_string(&deep)), "too_large", 1, "nested more than 256");
    buffer_release(&deep);
    buffer_text(&deep, "<svg>");
    for (int i = 0; i < 1000; i++)
        buffer_printf(&deep, "<use id='u%d' href='#u%d'/>", i, i + 1);
    buffer_text(&deep, "</svg>");
    expect_refusal(read_text(buffer_string(&deep)), "too_large", 1, "nested more than 256");
    buffer_release(&deep);
}
