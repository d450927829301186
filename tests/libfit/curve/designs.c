#include "curve/designs.h"

#include "random.h"

static const double DEGREE = M_PI / 180;

typedef struct {
    design *drawn;
    double spacing;
    bool bare_lines;
    vec place;
    double heading;
} pen;

static void add_point(design *drawn, vec point) {
    if (drawn->count < MOST_DESIGN_POINTS)
        drawn->points[drawn->count++] = vec_point(point);
}

static void draw_arc(pen *nib, double length, double turn) {
    const double by_spacing = turn == 0 && nib->bare_lines ? 1 : ceil(length / nib->spacing);
    const int steps = (int)greater(by_spacing, ceil(fabs(turn) / (8 * DEGREE)));
    for (int i = 0; i < steps; i++) {
        nib->place += length / steps * vec_heading(nib->heading + turn / steps / 2);
        nib->heading += turn / steps;
        add_point(nib->drawn, nib->place);
    }
}

static void draw_corner(pen *nib, double turn) {
    nib->heading += turn;
    nib->drawn->corners[nib->drawn->corner_count++] = nib->place;
}

static void draw_ellipse(pen *nib, uint64_t *seed) {
    const double major = random_between(seed, 10, 60);
    const double minor = major * random_between(seed, 0.4, 1);
    const int steps = (int)greater(ceil(2 * M_PI * major / nib->spacing), 45 * major / minor);
    nib->drawn->count = 0;
    for (int i = 1; i <= steps; i++) {
        const vec unit = vec_heading(2 * M_PI * i / steps);
        add_point(nib->drawn, nib->place + vec_of(major * creal(unit), minor * cimag(unit)));
    }
}

/* The size of the corner is at least 10 tolerances. */
static void draw_rectangle(pen *nib, bool chamfered, uint64_t *seed) {
    const double sides[2] = {random_between(seed, 20, 60), random_between(seed, 10, 40)};
    const double size = chamfered ? random_between(seed, 1, 4) : random_between(seed, 3, 12);
    nib->drawn->count = 0;
    for (int side = 0; side < 4; side++) {
        draw_arc(nib, sides[side % 2], 0);
        if (!chamfered) {
            draw_arc(nib, size * M_PI / 2, M_PI / 2);
            continue;
        }
        draw_corner(nib, M_PI / 4);
        draw_arc(nib, size, 0);
        draw_corner(nib, M_PI / 4);
    }
}

/* The flanks are at least 6 tolerances long. */
static void draw_teeth(pen *nib, bool square, uint64_t *seed) {
    const double flank = random_between(seed, 0.6, 4);
    const double slope = square ? M_PI / 2 : random_between(seed, 35, 65) * DEGREE;
    draw_arc(nib, 20, 0.2);
    for (int tooth = 0; tooth < 5; tooth++) {
        draw_corner(nib, square || tooth == 0 ? slope : 2 * slope);
        draw_arc(nib, flank, 0);
        draw_corner(nib, square ? -slope : -2 * slope);
        draw_arc(nib, flank, 0);
        if (!square)
            continue;
        draw_corner(nib, -slope);
        draw_arc(nib, flank, 0);
        draw_corner(nib, slope);
        draw_arc(nib, 2 * flank, 0);
    }
    if (!square)
        draw_corner(nib, slope);
    draw_arc(nib, 20, 0);
}

static void draw_arcs(pen *nib, bool knuckled, uint64_t *seed) {
    for (int i = 0; i < 4; i++) {
        if (knuckled && i > 0)
            draw_corner(nib, (i % 2 ? 1 : -1) * random_between(seed, 20, 140) * DEGREE);
        const double length = random_between(seed, 15, 60);
        draw_arc(nib, length, random_between(seed, -1.2, 1.2));
    }
}

void design_draw(design *drawn, design_kind kind, double spacing, bool bare_lines, uint64_t *seed) {
    pen nib = {.drawn = drawn, .spacing = spacing, .bare_lines = bare_lines};
    nib.place = random_between(seed, 0, 100) * vec_heading(1);
    nib.heading = random_between(seed, 0, 2) < 1 ? 0 : random_between(seed, -3, 3);
    drawn->count = 0;
    drawn->corner_count = 0;
    drawn->closed = kind == DESIGN_ELLIPSE || kind == DESIGN_FILLETS || kind == DESIGN_CHAMFERS;
    add_point(drawn, nib.place);
    if (kind == DESIGN_ELLIPSE)
        draw_ellipse(&nib, seed);
    else if (drawn->closed)
        draw_rectangle(&nib, kind == DESIGN_CHAMFERS, seed);
    else if (kind == DESIGN_SAW || kind == DESIGN_NOTCHES)
        draw_teeth(&nib, kind == DESIGN_NOTCHES, seed);
    else
        draw_arcs(&nib, kind == DESIGN_KNUCKLES, seed);
}

void design_round(design *drawn, double grid) {
    for (elastica_point *point = drawn->points; point < drawn->points + drawn->count; point++)
        *point = (elastica_point){round(point->x / grid) * grid, round(point->y / grid) * grid};
}

void design_jitter(design *drawn, double radius, uint64_t *seed) {
    for (elastica_point *point = drawn->points; point < drawn->points + drawn->count; point++) {
        const double distance = radius * sqrt(random_between(seed, 0, 1));
        *point = vec_point(vec_from(*point) + distance * vec_heading(random_between(seed, -M_PI, M_PI)));
    }
}

void design_turn(design *drawn, double angle) {
    for (size_t i = 0; i < drawn->count; i++)
        drawn->points[i] = vec_point(vec_from(drawn->points[i]) * vec_heading(angle));
    for (size_t i = 0; i < drawn->corner_count; i++)
        drawn->corners[i] *= vec_heading(angle);
}

corner_faults design_compare(const design *drawn, const source_path *p, double reach) {
    bool paired[MOST_DESIGN_CORNERS] = {false};
    corner_faults faults = {0, drawn->corner_count};
    for (size_t i = 0; i < p->corner_count; i++) {
        const vec found = p->frame.origin + p->frame.scale * path_beside(p, p->corners[i].s, 1).point;
        size_t nearest = drawn->corner_count;
        double least = reach;
        for (size_t k = 0; k < drawn->corner_count; k++) {
            if (!paired[k] && cabs(found - drawn->corners[k]) < least) {
                least = cabs(found - drawn->corners[k]);
                nearest = k;
            }
        }
        if (nearest == drawn->corner_count) {
            faults.invented++;
        } else {
            paired[nearest] = true;
            faults.lost--;
        }
    }
    return faults;
}

vec foil_point(const foil *section, double root) {
    const double x = root * root;
    const double last = section->open_tail ? 0.1015 : 0.1036;
    const double half =
        section->sharp_nose
            ? 2 * x * (1 - x)
            : 5 * (0.2969 * fabs(root) + x * (-0.126 + x * (-0.3516 + x * (0.2843 - last * x))));
    const double from_crest =
        (x - section->crest) / (x < section->crest ? section->crest : 1 - section->crest);
    return vec_of(x, section->camber * (1 - from_crest * from_crest) +
                         copysign(section->thickness * half, root));
}

void design_foil(design *drawn, const foil *section, foil_stations stations, int per_side) {
    static const double standard[] = {0,   0.0125, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3,
                                      0.4, 0.5,    0.6,   0.7,  0.8,   0.9, 0.95, 1};
    static const double sparse[] = {0, 0.025, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1};
    const double *table = stations == STATIONS_STANDARD ? standard : sparse;
    const int last = stations == STATIONS_STANDARD ? 16 : stations == STATIONS_SPARSE ? 12 : per_side;
    drawn->count = 0;
    drawn->corner_count = 0;
    drawn->closed = !section->open_tail;
    for (int i = last; i >= (drawn->closed ? 1 - last : -last); i--) {
        const double shift = stations == STATIONS_STRADDLING ? 0.4 * (1 - fabs((double)i / last)) : 0;
        const double root = stations >= STATIONS_COSINE ? sin(M_PI / 2 * (i + shift) / last)
                                                        : copysign(sqrt(table[i < 0 ? -i : i]), i);
        add_point(drawn, foil_point(section, root));
    }
}
