/* The grammar is that of SVG 1.1, section 8.3; arcs follow its appendix F.6. */
#include "formats/svg/path_data.h"

#include "formats/common/scan.h"

#include <stdlib.h>

typedef struct {
    reader *r;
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

static bool expected(path_parser *p, const char *what) {
    size_t position = p->whole.size - p->rest.size + 1;
    if (p->rest.size == 0)
        return reader_invalid(p->r, "The path data ends at character %zu, where it needs %s.", position,
                              what);
    return reader_invalid(p->r, "The path data needs %s at character %zu, but has \"%.*s\".", what, position,
                          p->rest.size < 12 ? (int)p->rest.size : 12, p->rest.data);
}

static bool scan_argument(path_parser *p, char kind, bool relative, double *value) {
    if (kind == 'f') {
        *value = scan_char(&p->rest, '1') ? 1 : 0;
        return *value == 1 || scan_char(&p->rest, '0') || expected(p, "an arc flag (0 or 1)");
    }
    api_bytes rest = p->rest;
    if (!scan_number(&rest, value))
        return expected(p, "a number");
    if (relative && kind != 'n')
        *value += kind == 'x' ? creal(p->current) : cimag(p->current);
    if (!isfinite(*value))
        return expected(p, "a smaller number");
    p->rest = rest;
    return true;
}

static bool end_subpath(path_parser *p, bool closed) {
    if (p->subpath.count == 0)
        return true;
    trail_transform(&p->subpath, p->map);
    bool ok = strands_add(p->r, p->strands, &p->subpath, closed);
    p->subpath.count = 0;
    return ok;
}

static bool arc_to(path_parser *p, const double arguments[MAX_ARGUMENTS], point2 end) {
    double rx = fabs(arguments[0]);
    double ry = fabs(arguments[1]);
    bool large = arguments[3] != 0;
    bool increasing = arguments[4] != 0;
    if (end == p->current)
        return true;
    if (rx == 0 || ry == 0)
        return trail_to(p->r, &p->subpath, end);

    /* The chord where the ellipse is the unit circle. Radii too small to span it grow until they do. */
    point2 axis = point2_heading_deg(arguments[2]);
    point2 chord = (end - p->current) * conj(axis);
    chord = point2_of(creal(chord) / rx, cimag(chord) / ry);
    double sine = cabs(chord) / 2;
    bool half_turn = sine > 1 - 1e-14; /* asin magnifies rounding there to its square root */
    double growth = half_turn ? sine : 1;
    double turn = half_turn ? M_PI : large ? 2 * (M_PI - asin(sine)) : 2 * asin(sine);
    if (!increasing)
        turn = -turn;
    affine ellipse = {growth * rx * axis, growth * ry * I * axis, 0};
    return trail_arc(p->r, &p->subpath, ellipse, carg(chord) - turn / 2, turn, end);
}

static bool control(path_parser *p, point2 point) {
    p->handle = point;
    return trail_control(p->r, &p->subpath, point, 1);
}

/* The last control point mirrored in the current point, if the last command was of the same family. */
static point2 reflected(const path_parser *p, char plain, char smooth) {
    return p->previous == plain || p->previous == smooth ? 2 * p->current - p->handle : p->current;
}

static bool add_controls(path_parser *p, char letter, const double a[MAX_ARGUMENTS]) {
    switch (letter) {
    case 'C':
        return control(p, point2_of(a[0], a[1])) && control(p, point2_of(a[2], a[3]));
    case 'S':
        return control(p, reflected(p, 'C', 'S')) && control(p, point2_of(a[0], a[1]));
    case 'Q':
        return control(p, point2_of(a[0], a[1]));
    case 'T':
        return control(p, reflected(p, 'Q', 'T'));
    default:
        return true;
    }
}

static bool draw(path_parser *p, char letter, const double arguments[MAX_ARGUMENTS], point2 end) {
    if (letter == 'Z')
        return end_subpath(p, true);
    if (letter == 'M') {
        p->start = end;
        return end_subpath(p, false) && trail_start(p->r, &p->subpath, end);
    }
    if (p->subpath.count == 0 && !trail_start(p->r, &p->subpath, p->start))
        return false;
    if (letter == 'A')
        return arc_to(p, arguments, end);
    return add_controls(p, letter, arguments) && trail_to(p->r, &p->subpath, end);
}

static bool run_command(path_parser *p, const path_command *command, bool relative) {
    double arguments[MAX_ARGUMENTS] = {0};
    point2 end = command->letter == 'Z' ? p->start : p->current;
    for (size_t i = 0; command->arguments[i]; i++) {
        char kind = command->arguments[i];
        if (i > 0)
            svg_scan_separator(&p->rest);
        if (!scan_argument(p, kind, relative, &arguments[i]))
            return false;
        end = point2_of(kind == 'x' ? arguments[i] : creal(end), kind == 'y' ? arguments[i] : cimag(end));
    }
    bool ok = draw(p, command->letter, arguments, end);
    p->current = end;
    p->previous = command->letter;
    return ok;
}

static const path_command *find_command(char letter) {
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (commands[i].letter == letter)
            return &commands[i];
    return NULL;
}

/* One command letter and every set of arguments after it. */
static bool run_commands(path_parser *p) {
    char letter = scan_peek(p->rest);
    bool relative = letter >= 'a' && letter <= 'z';
    const path_command *command = find_command((char)(relative ? letter - 'a' + 'A' : letter));
    if (!p->previous && (!command || command->letter != 'M'))
        return expected(p, "a moveto (M or m)");
    if (!command)
        return expected(p, "a command (one of MLHVCSQTAZ)");
    scan_take(&p->rest, 1);
    scan_spaces(&p->rest);
    do {
        if (!run_command(p, command, relative))
            return false;
        if (command->letter == 'M')
            command = find_command('L');
        svg_scan_separator(&p->rest); /* browsers also take a comma before a command */
    } while (command->letter != 'Z' && p->rest.size && !is_letter(scan_peek(p->rest)));
    return true;
}

bool svg_read_path_data(reader *r, api_bytes d, affine map, strand_set *strands) {
    path_parser p = {.r = r, .whole = d, .rest = d, .map = map, .strands = strands};
    bool ok = true;
    scan_spaces(&p.rest);
    while (ok && p.rest.size)
        ok = run_commands(&p);
    ok = ok && end_subpath(&p, false);
    free(p.subpath.items);
    return ok;
}

bool read_svg_path(api_bytes d, const read_options *options, drawing *into, read_error *error) {
    reader r;
    reader_start(&r, d.size, options, into, error);
    into->y_down = true;
    const double unit = reader_choose_unit(&r, 0);
    strand_set strands = {0};
    const bool ok = svg_read_path_data(&r, d, affine_scaling(unit, unit), &strands) &&
                    strands_emit(&r, &strands) && reader_finish(&r);
    strands_release(&strands);
    return ok;
}
