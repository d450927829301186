/* The grammar is that of SVG 1.1, section 8.3; arcs follow its appendix F.6. */
#include "formats/svg/path_data.h"

#include "formats/common/scan.h"

#include <stdlib.h>

typedef struct {
    file_reader *r;
    api_bytes whole, rest;
    affine map;
    strand_set *strands;
    trail subpath; /* empty before the first moveto and after a closepath */
    point2 start, current;
    point2 handle; /* the last control point, for S and T to reflect */
    char previous; /* the last command, in upper case */
} path_parser;

typedef struct {
    char letter;
    const char *arguments; /* x, y: coordinates; n: another number; f: a flag */
} path_command;

static const path_command commands[] = {{'M', "xy"},      {'L', "xy"},   {'H', "x"},    {'V', "y"},
                                        {'C', "xyxyxy"},  {'S', "xyxy"}, {'Q', "xyxy"}, {'T', "xy"},
                                        {'A', "nnnffxy"}, {'Z', ""}};

enum { MAX_ARGUMENTS = 7 };

bool svg_scan_separator(api_bytes *text) {
    scan_spaces(text);
    bool comma = scan_char(text, ',');
    scan_spaces(text);
    return comma;
}

static bool expected(path_parser *parser, const char *what) {
    size_t position = parser->whole.size - parser->rest.size + 1;
    if (parser->rest.size == 0)
        return reader_invalid(parser->r, "The path data ends at character %zu, where it needs %s.", position,
                              what);
    return reader_invalid(parser->r, "The path data needs %s at character %zu, but has \"%.*s\".", what,
                          position, parser->rest.size < 12 ? (int)parser->rest.size : 12, parser->rest.data);
}

static bool scan_argument(path_parser *parser, char kind, bool relative, double *value) {
    if (kind == 'f') {
        *value = scan_char(&parser->rest, '1') ? 1 : 0;
        return *value == 1 || scan_char(&parser->rest, '0') || expected(parser, "an arc flag (0 or 1)");
    }
    api_bytes rest = parser->rest;
    if (!scan_number(&rest, value))
        return expected(parser, "a number");
    if (relative && kind != 'n')
        *value += kind == 'x' ? creal(parser->current) : cimag(parser->current);
    if (!isfinite(*value))
        return expected(parser, "a smaller number");
    parser->rest = rest;
    return true;
}

static bool end_subpath(path_parser *parser, bool closed) {
    if (parser->subpath.count == 0)
        return true;
    trail_transform(&parser->subpath, parser->map);
    bool ok = strands_add(parser->r, parser->strands, &parser->subpath, closed);
    parser->subpath.count = 0;
    return ok;
}

static bool arc_to(path_parser *parser, const double arguments[MAX_ARGUMENTS], point2 end) {
    double rx = fabs(arguments[0]);
    double ry = fabs(arguments[1]);
    bool large = arguments[3] != 0;
    bool increasing = arguments[4] != 0;
    if (end == parser->current)
        return true;
    if (rx == 0 || ry == 0)
        return trail_to(parser->r, &parser->subpath, end);

    /* The chord where the ellipse is the unit circle. Radii too small to span it grow until they do. */
    point2 axis = point2_heading_deg(arguments[2]);
    point2 chord = (end - parser->current) * conj(axis);
    chord = point2_of(creal(chord) / rx, cimag(chord) / ry);
    double sine = cabs(chord) / 2;
    bool half_turn = sine > 1 - 1e-14; /* asin magnifies rounding there to its square root */
    double growth = half_turn ? sine : 1;
    double turn = half_turn ? M_PI : large ? 2 * (M_PI - asin(sine)) : 2 * asin(sine);
    if (!increasing)
        turn = -turn;
    affine ellipse = {growth * rx * axis, growth * ry * I * axis, 0};
    return trail_arc(parser->r, &parser->subpath, ellipse, carg(chord) - turn / 2, turn, end);
}

static bool control(path_parser *parser, point2 point) {
    parser->handle = point;
    return trail_control(parser->r, &parser->subpath, point, 1);
}

/* The last control point mirrored in the current point, if the last command was of the same family. */
static point2 reflected(const path_parser *parser, char plain, char smooth) {
    return parser->previous == plain || parser->previous == smooth ? 2 * parser->current - parser->handle
                                                                   : parser->current;
}

static bool add_controls(path_parser *parser, char letter, const double a[MAX_ARGUMENTS]) {
    switch (letter) {
    case 'C':
        return control(parser, point2_of(a[0], a[1])) && control(parser, point2_of(a[2], a[3]));
    case 'S':
        return control(parser, reflected(parser, 'C', 'S')) && control(parser, point2_of(a[0], a[1]));
    case 'Q':
        return control(parser, point2_of(a[0], a[1]));
    case 'T':
        return control(parser, reflected(parser, 'Q', 'T'));
    default:
        return true;
    }
}

static bool draw(path_parser *parser, char letter, const double arguments[MAX_ARGUMENTS], point2 end) {
    if (letter == 'Z')
        return end_subpath(parser, true);
    if (letter == 'M') {
        parser->start = end;
        return end_subpath(parser, false) && trail_start(parser->r, &parser->subpath, end);
    }
    if (parser->subpath.count == 0 && !trail_start(parser->r, &parser->subpath, parser->start))
        return false;
    if (letter == 'A')
        return arc_to(parser, arguments, end);
    return add_controls(parser, letter, arguments) && trail_to(parser->r, &parser->subpath, end);
}

static bool run_command(path_parser *parser, const path_command *command, bool relative) {
    double arguments[MAX_ARGUMENTS] = {0};
    point2 end = command->letter == 'Z' ? parser->start : parser->current;
    for (size_t i = 0; command->arguments[i]; i++) {
        char kind = command->arguments[i];
        if (i > 0)
            svg_scan_separator(&parser->rest);
        if (!scan_argument(parser, kind, relative, &arguments[i]))
            return false;
        end = point2_of(kind == 'x' ? arguments[i] : creal(end), kind == 'y' ? arguments[i] : cimag(end));
    }
    bool ok = draw(parser, command->letter, arguments, end);
    parser->current = end;
    parser->previous = command->letter;
    return ok;
}

static const path_command *find_command(char letter) {
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (commands[i].letter == letter)
            return &commands[i];
    return NULL;
}

/* One command letter and every set of arguments after it. */
static bool run_commands(path_parser *parser) {
    char letter = scan_peek(parser->rest);
    bool relative = letter >= 'a' && letter <= 'z';
    const path_command *command = find_command((char)(relative ? letter - 'a' + 'A' : letter));
    if (!parser->previous && (!command || command->letter != 'M'))
        return expected(parser, "a moveto (M or m)");
    if (!command)
        return expected(parser, "a command (one of MLHVCSQTAZ)");
    scan_take(&parser->rest, 1);
    scan_spaces(&parser->rest);
    do {
        if (!run_command(parser, command, relative))
            return false;
        if (command->letter == 'M')
            command = find_command('L');
        svg_scan_separator(&parser->rest); /* browsers also take a comma before a command */
    } while (command->letter != 'Z' && parser->rest.size && !is_letter(scan_peek(parser->rest)));
    return true;
}

bool svg_read_path_data(file_reader *reader, api_bytes bytes, affine map, strand_set *strands) {
    path_parser parser = {.r = reader, .whole = bytes, .rest = bytes, .map = map, .strands = strands};
    bool ok = true;
    scan_spaces(&parser.rest);
    while (ok && parser.rest.size)
        ok = run_commands(&parser);
    ok = ok && end_subpath(&parser, false);
    free(parser.subpath.items);
    return ok;
}

bool read_svg_path(api_bytes bytes, const read_options *options, flat_drawing *into, read_error *error) {
    file_reader reader;
    reader_start(&reader, bytes.size, options, into, error);
    into->y_down = true;
    const double unit = reader_choose_unit(&reader, 0);
    strand_set strands = {0};
    const bool ok = svg_read_path_data(&reader, bytes, affine_scaling(unit, unit), &strands) &&
                    strands_emit(&reader, &strands) && reader_finish(&reader);
    strands_release(&strands);
    return ok;
}
