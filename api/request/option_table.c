/* Every option of a request, a row each: its name, its type, its range, the routes that take it, and its
 * help. */
#include "request/options.h"

enum {
    FIT = 1 << API_FIT | 1 << API_ITEM,
    SWEEP = 1 << API_SURFACE | 1 << API_ITEM,
    CUT = 1 << API_CUT | 1 << API_ITEM,
    DESIGN = FIT | SWEEP | CUT,
    PIECE = DESIGN | 1 << API_EVALUATE,
    SPLINE = 1 << API_SPLINE,
    ANY = PIECE | 1 << API_SOLVE,
    FILES = 1 << API_FIT | OPTION_QUERY_ONLY,
    FILE_INPUT = FILES | CUT, /* also for an item that carries a file */
    SWEEP_FILES = 1 << API_SURFACE | OPTION_QUERY_ONLY,
    CUT_FILES = 1 << API_CUT | OPTION_QUERY_ONLY
};

#define TOP(name_, type_, member, places_)                                                                   \
    .key = (name_), .name = (name_), .type = OPTION_##type_, .offset = offsetof(request_options, member),    \
    .places = (places_)
#define MEMBER(group_, key_, type_, member, places_)                                                         \
    .group = #group_, .key = #key_, .name = #group_ "." #key_, .type = OPTION_##type_,                       \
    .offset = offsetof(request_options, member), .places = (places_)
#define NESTED(group_, key_, type_, places_) MEMBER(group_, key_, type_, fit.group_.key_, places_)

/* In effect no limit, while the cube of a length is still finite. */
#define HUGE_LENGTH 1e100
#define DAY_MS 86400000

/* The rows of a group stand together. */
const option_row option_table[] = {
    {TOP("tolerance", NUMBER, fit.tolerance, DESIGN), .is_length = true, .highest = HUGE_LENGTH,
     .help = "split into the fewest pieces that stay this close"},
    {TOP("pieces", COUNT, fit.pieces, FIT), .help = "this many pieces a path, instead of a tolerance"},
    {TOP("ends", CHOICE, fit.ends, FIT), .choices = {"free", "points", "tangents"},
     .help = "what the ends of an open path keep (points)"},
    {TOP("norm", CHOICE, fit.norm, FIT), .choices = {"l2", "h1", "h2"},
     .help = "the distance that is minimised (l2)"},
    {TOP("method", CHOICE, fit.method, FIT), .choices = {"ipopt", "fast", "reference"},
     .help = "how pieces are found (ipopt)"},
    {TOP("continuity", CHOICE, fit.continuity, FIT), .choices = {"g1", "g2"},
     .values = (const int[]){ELASTICA_JOINT_G1, ELASTICA_JOINT_G2},
     .help = "at joints that are no corners (g1)"},
    {TOP("corner_angle_deg", NUMBER, fit.corner_angle_deg, DESIGN), .zero_allowed = true, .highest = 180,
     .help = "a sharper turn stays a corner (10)"},
    {TOP("direction", DIRECTION, sweep.direction, SWEEP),
     .help = "where the blade travels (the better of u and v)"},
    {TOP("crease_angle_deg", NUMBER, sweep.crease_angle_deg, SWEEP | CUT), .highest = 45,
     .help = "strips (1), or blocks (any), meet within this angle"},
    {TOP("max_step", NUMBER, sweep.max_step, SWEEP | CUT), .is_length = true, .highest = HUGE_LENGTH,
     .help = "the most that a blade moves between sections"},
    {NESTED(limits, min_length, NUMBER, DESIGN), .is_length = true, .highest = HUGE_LENGTH,
     .help = "the shortest piece"},
    {NESTED(limits, max_length, NUMBER, DESIGN), .is_length = true, .highest = HUGE_LENGTH,
     .help = "the longest piece"},
    {NESTED(limits, max_curvature, NUMBER, DESIGN), .highest = HUGE_LENGTH,
     .help = "1 / the tightest radius"},
    {NESTED(limits, no_inflection, FLAG, DESIGN), .help = "each piece bends one way only"},
    {NESTED(limits, stable, FLAG, DESIGN), .help = "each piece is stable between clamps"},
    {MEMBER(limits, max_tilt_deg, NUMBER, max_tilt_deg, CUT), .zero_allowed = true, .highest = 90,
     .help = "the most that the blade's width leans out of the surface"},
    {MEMBER(stock, keep, LIST, stock.keep, CUT), .fewest = 2, .most = 3, .example = "0,0,-1",
     .zero_allowed = true, .highest = HUGE_LENGTH,
     .help = "the direction from the design into the foam that stays"},
    {MEMBER(stock, max_size, LIST, stock.max_size, CUT), .fewest = 3, .most = 3, .example = "1200,1000,600",
     .highest = HUGE_LENGTH, .help = "the raw block's three sides"},
    {MEMBER(stock, kerf, NUMBER, stock.kerf, CUT), .zero_allowed = true, .is_length = true,
     .highest = HUGE_LENGTH, .help = "the width that the blade melts (0)"},
    {MEMBER(stock, clearance, NUMBER, stock.clearance, CUT), .zero_allowed = true, .is_length = true,
     .highest = HUGE_LENGTH, .help = "from a clamp to its block (2% of the shortest blade)"},
    {MEMBER(stock, depth, NUMBER, stock.depth, CUT), .is_length = true, .highest = HUGE_LENGTH,
     .help = "a profile is drawn out to this z"},
    {MEMBER(blade, lengths, LIST, blade_lengths, CUT), .fewest = 1, .most = MAX_LIST_NUMBERS,
     .example = "700,1100,1500", .highest = HUGE_LENGTH, .help = "the blades that the shop has"},
    {NESTED(blade, length, NUMBER, PIECE), .is_length = true, .highest = HUGE_LENGTH,
     .help = "extend each piece to this blade"},
    {NESTED(blade, stiffness, NUMBER, ANY), .highest = HUGE_LENGTH,
     .help = "EI, for the clamps' forces and moments"},
    {TOP("frames", FLAG, frames, CUT), .help = "also give the clamps' poses in steps for robots"},
    {TOP("feed_rate", NUMBER, feed_rate, CUT), .highest = HUGE_LENGTH,
     .help = "the speed of cutting, in lengths a second; adds times"},
    {TOP("samples", COUNT, samples, ANY | SPLINE), .zero_allowed = true,
     .help = "points a piece; 0 for none (33)"},
    {TOP("beziers", FLAG, beziers, ANY | SPLINE), .help = "also give each piece as cubics"},
    {TOP("inspect", FLAG, inspect, DESIGN | SPLINE),
     .help = "also give the input, and a curve's deviations and guess"},
    {TOP("timeout_ms", NUMBER, fit.timeout_ms, ANY | SPLINE), .highest = DAY_MS,
     .help = "give up after this long (no limit)"},
    {TOP("format", CHOICE, format, FILES | SPLINE), .choices = {"json", "svg", "dxf", "csv"},
     .help = "of the output"},
    {TOP("format", CHOICE, format, SWEEP_FILES), .choices = {"json", "csv", "obj"},
     .values = (const int[]){FORMAT_JSON, FORMAT_CSV, FORMAT_OBJ}, .help = "of the output"},
    {TOP("format", CHOICE, format, CUT_FILES), .choices = {"json", "csv", "obj", "stl", "html"},
     .values = (const int[]){FORMAT_JSON, FORMAT_CSV, FORMAT_OBJ, FORMAT_STL, FORMAT_HTML},
     .help = "of the output"},
    {TOP("overlay", FLAG, overlay, FILES | SPLINE), .help = "SVG output: also draw the input and the joints"},
    {TOP("csv", CHOICE, csv, FILES | SWEEP_FILES | CUT_FILES | SPLINE), .choices = {"pieces", "points"},
     .help = "CSV output: what a row is (pieces)"},
    {TOP("dxf", CHOICE, dxf, FILES | SPLINE), .choices = {"r2007", "r12"},
     .help = "DXF output: r12 has only lines and arcs (r2007)"},
    {TOP("units", CHOICE, units, FILE_INPUT | SPLINE), .choices = {UNIT_NAMES},
     .values = (const int[]){UNIT_MM, UNIT_CM, UNIT_M, UNIT_IN, UNIT_FT, UNIT_PT, UNIT_PX},
     .help = "what the input's numbers are; the answer is in mm"},
    {TOP("heal", NUMBER, heal, FILE_INPUT), .zero_allowed = true, .is_length = true, .highest = HUGE_LENGTH,
     .help = "the widest gap in a drawing to close (half the tolerance)"},
    {.key = "layer",
     .name = "layer",
     .type = OPTION_TEXT,
     .places = FILE_INPUT,
     .help = "SVG or DXF input: read this layer only; may be repeated"},
    {.key = "id",
     .name = "id",
     .type = OPTION_TEXT,
     .places = FILES | SWEEP_FILES | CUT_FILES | SPLINE,
     .help = "echoed in the answer"},
};

const size_t option_count = COUNT_OF(option_table);

_Static_assert(COUNT_OF(option_table) <= MAX_OPTIONS, "each option needs a bit of request_options.given");

request_options options_default(void) {
    request_options options = {
        .fit = elastica_default_options(), .sweep.crease_angle_deg = 1, .max_tilt_deg = 90, .samples = 33};
    options.fit.timeout_ms = 30000;
    return options;
}
