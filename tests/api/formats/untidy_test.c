/* Seeded properties of healing: a clean drawing is made untidy, and must read as the clean one does. */
#include "../../libfit/random.h"
#include "curve/input/curve.h"
#include "formats/reading.h"
#include "text/buffer.h"

#include <criterion/criterion.h>
#include <stdlib.h>

enum { SEEDS = 40, OUTLINES = 3, MAX_EDGES = 9, MAX_ENTITIES = 600, CHORDS = 5 };
enum { SHUFFLE = 1, REVERSE = 2, DOUBLE = 4, SPLIT = 8, ROUND = 16, OVERLAP = 32, JITTER = 64 };

#define TOLERANCE 0.1
#define ROUNDING 0.01
#define OUTLINE_SPACING 200

typedef enum { LINE, ARC, CUBIC } shape;

/* An arc runs from points[0] to points[3] through `turn`. Only a cubic has the points between. */
typedef struct {
    shape kind;
    vec points[4];
    double turn;
} entity;

typedef struct {
    entity items[MAX_ENTITIES];
    size_t count;
} entities;

static uint64_t seed;

static double chance(double low, double high) {
    return random_between(&seed, low, high);
}

static vec blossom(const vec *p, double a, double b, double c) {
    const vec first[] = {p[0] + a * (p[1] - p[0]), p[1] + a * (p[2] - p[1]), p[2] + a * (p[3] - p[2])};
    const vec second[] = {first[0] + b * (first[1] - first[0]), first[1] + b * (first[2] - first[1])};
    return second[0] + c * (second[1] - second[0]);
}

static vec point_of(const entity *drawn, double t) {
    const vec chord = drawn->points[3] - drawn->points[0];
    if (drawn->kind == CUBIC)
        return blossom(drawn->points, t, t, t);
    if (drawn->kind == LINE)
        return drawn->points[0] + t * chord;
    return drawn->points[0] + chord * (vec_heading(drawn->turn * t) - 1) / (vec_heading(drawn->turn) - 1);
}

/* Backward where `to` is the less. */
static entity part_of(const entity *whole, double from, double to) {
    return (entity){whole->kind,
                    {point_of(whole, from), blossom(whole->points, from, from, to),
                     blossom(whole->points, from, to, to), point_of(whole, to)},
                    whole->turn * (to - from)};
}

static void add(entities *all, entity added) {
    cr_assert_lt(all->count, MAX_ENTITIES);
    all->items[all->count++] = added;
}

/* Outlines round centres in a row. The first is open. */
static void draw_clean(entities *clean) {
    for (int outline = 0; outline < OUTLINES; outline++) {
        const int edges = (int)chance(4, MAX_EDGES + 1);
        vec corners[MAX_EDGES];
        for (int i = 0; i < edges; i++)
            corners[i] = OUTLINE_SPACING * outline +
                         chance(40, 70) * vec_heading(2 * M_PI * (i + chance(0, 0.5)) / edges);
        for (int i = outline == 0 ? 1 : 0; i < edges; i++) {
            const vec from = corners[i];
            const vec to = corners[(i + 1) % edges];
            const vec handles[] = {(to - from) / 3 * vec_heading(chance(-0.4, 0.4)),
                                   (from - to) / 3 * vec_heading(chance(-0.4, 0.4))};
            add(clean, (entity){(shape)chance(0, 3),
                                {from, from + handles[0], to + handles[1], to},
                                chance(0.1, 0.9)});
        }
    }
}

static void add_copy(entities *untidy, const entity *whole, unsigned faults) {
    for (double from = 0; from < 1;) {
        const double to = faults & SPLIT && from < 0.7 ? from + chance(0.01, 0.29) : 1;
        const double end = faults & OVERLAP ? fmin(1, to + chance(0, 0.1)) : to;
        const bool reversed = faults & REVERSE && chance(0, 1) < 0.5;
        add(untidy, reversed ? part_of(whole, end, from) : part_of(whole, from, end));
        from = to;
    }
}

static vec blurred(vec point, unsigned faults) {
    if (faults & JITTER)
        point += vec_of(chance(-ROUNDING, ROUNDING), chance(-ROUNDING, ROUNDING)) / 2;
    if (faults & ROUND)
        point = ROUNDING * vec_of(round(creal(point) / ROUNDING), round(cimag(point) / ROUNDING));
    return point;
}

static void make_untidy(const entities *clean, unsigned faults, entities *untidy) {
    for (size_t i = 0; i < clean->count; i++)
        for (int copies = faults & DOUBLE ? (int)chance(1, 4) : 1; copies > 0; copies--)
            add_copy(untidy, &clean->items[i], faults);
    for (size_t i = 0; i < untidy->count; i++) {
        entity moved = untidy->items[i];
        for (int k = 0; k < 4; k++)
            moved.points[k] = blurred(moved.points[k], faults);
        const size_t place = faults & SHUFFLE ? (size_t)chance(0, (double)i + 1) : i;
        untidy->items[i] = untidy->items[place];
        untidy->items[place] = moved;
    }
}

static void write_dxf_entity(byte_buffer *file, const entity *drawn) {
    static const char *const heads[] = {"LINE", "LWPOLYLINE", "SPLINE"};
    buffer_printf(file, "0\n%s\n", heads[drawn->kind]);
    for (int k = 0; k < 4; k += drawn->kind == CUBIC ? 1 : 3) {
        const int code = drawn->kind == LINE && k ? 11 : 10;
        buffer_printf(file, "%d\n%.17g\n%d\n%.17g\n", code, creal(drawn->points[k]), code + 10,
                      cimag(drawn->points[k]));
        if (drawn->kind == ARC)
            buffer_printf(file, "42\n%.17g\n", tan(drawn->turn / 4));
    }
}

static void write_svg_entity(byte_buffer *file, const entity *drawn) {
    const vec *p = drawn->points;
    const double radius = cabs(p[3] - p[0]) / fabs(2 * sin(drawn->turn / 2));
    buffer_printf(file, "<path d='M%.17g %.17g ", creal(p[0]), cimag(p[0]));
    if (drawn->kind == ARC)
        buffer_printf(file, "A%.17g %.17g 0 0 %d ", radius, radius, drawn->turn > 0 ? 1 : 0);
    if (drawn->kind == CUBIC)
        buffer_printf(file, "C%.17g %.17g %.17g %.17g ", creal(p[1]), cimag(p[1]), creal(p[2]), cimag(p[2]));
    buffer_printf(file, "%.17g %.17g'/>", creal(p[3]), cimag(p[3]));
}

static const reading *read_entities(const entities *all, bool svg) {
    byte_buffer file = {0};
    buffer_text(&file, svg ? "<svg>" : "0\nSECTION\n2\nENTITIES\n");
    for (size_t i = 0; i < all->count; i++)
        (svg ? write_svg_entity : write_dxf_entity)(&file, &all->items[i]);
    buffer_text(&file, svg ? "</svg>" : "0\nENDSEC\n0\nEOF\n");
    const reading *result = read_bytes((api_bytes){file.data, file.size},
                                       &(read_options){.max_points = 5000, .tolerance = TOLERANCE});
    buffer_release(&file);
    cr_assert(result->ok, "%s", result->error.detail);
    return result;
}

static int outline_at(vec point) {
    return (int)lround(creal(point) / OUTLINE_SPACING);
}

static vec path_point(const reading *result, size_t path, size_t segment, double t) {
    return vec_from(point_on(result, path, segment, t));
}

static double chord_length(const reading *result, size_t path, size_t segment, int chords) {
    double length = 0;
    vec previous = path_point(result, path, segment, 0);
    for (int k = 1; k <= chords; k++) {
        const vec next = path_point(result, path, segment, (double)k / chords);
        length += cabs(next - previous);
        previous = next;
    }
    return length;
}

/* Chords fall short by the square of their length, which two sizes of them cancel. */
static double path_length(const reading *result, size_t path) {
    double length = 0;
    for (size_t i = 0; i < result->drawing.paths[path].curve->segment_count; i++)
        length += (4 * chord_length(result, path, i, 2 * CHORDS) - chord_length(result, path, i, CHORDS)) / 3;
    return length;
}

/* By golden section, which will do for these shallow curves. */
static double distance_to_path(const reading *result, size_t path, vec point) {
    double least = INFINITY;
    const elastica_curve *curve = result->drawing.paths[path].curve;
    for (size_t i = 0, node = 0; i < curve->segment_count; i++) {
        const vec from = curve->origin + curve->points[node];
        node += (size_t)curve_degree(curve, i);
        const vec to = curve->origin + curve->points[node];
        if (cabs(point - from) + cabs(point - to) > 1.2 * cabs(to - from) + 4 * TOLERANCE)
            continue;
        double low = 0;
        double high = 1;
        for (int step = 0; step < 32; step++) {
            const double inner[] = {high - 0.618 * (high - low), low + 0.618 * (high - low)};
            if (cabs(path_point(result, path, i, inner[0]) - point) <
                cabs(path_point(result, path, i, inner[1]) - point))
                high = inner[1];
            else
                low = inner[0];
        }
        least = fmin(least, cabs(path_point(result, path, i, low) - point));
    }
    return least;
}

/* Every point that the file draws is as near to its path as the path's drift says. */
static void expect_drift_to_hold(const reading *result, size_t path, const entities *untidy, int outline) {
    const double drift = result->drawing.paths[path].drift.in_plane;
    cr_expect_leq(drift, 0.75 * TOLERANCE);
    for (size_t i = 0; i < untidy->count; i++) {
        const vec point = point_of(&untidy->items[i], fmin(1, fmax(0, chance(-0.3, 1.3))));
        if (outline_at(point) == outline)
            cr_expect_leq(distance_to_path(result, path, point), drift + 1e-4);
    }
}

static void expect_clean_paths(unsigned faults) {
    for (int round = 0; round < SEEDS; round++) {
        seed = 1000 * (uint64_t)round + faults;
        entities clean = {0};
        entities untidy = {0};
        draw_clean(&clean);
        make_untidy(&clean, faults, &untidy);

        double lengths[OUTLINES];
        const reading *result = read_entities(&clean, false);
        cr_assert(result->drawing.path_count == OUTLINES && result->drawing.warning_count == 0);
        for (size_t i = 0; i < OUTLINES; i++)
            lengths[i] = path_length(result, i);

        result = read_entities(&untidy, round % 2);
        cr_expect_eq(result->drawing.path_count, OUTLINES, "round %d: %zu paths", round,
                     result->drawing.path_count);
        for (size_t i = 0; result->drawing.path_count == OUTLINES && i < OUTLINES; i++) {
            const int outline = outline_at(path_point(result, i, 0, 0));
            cr_expect_eq(result->drawing.paths[i].curve->closed, outline > 0, "round %d", round);
            cr_expect_float_eq(path_length(result, i), lengths[outline],
                               faults & (ROUND | JITTER) ? 0.25 : 0.01, "round %d", round);
            expect_drift_to_hold(result, i, &untidy, outline);
            if (!(faults & (ROUND | JITTER)))
                cr_expect_lt(result->drawing.paths[i].drift.in_plane, 1e-6, "round %d", round);
        }
    }
}

Test(untidy, shuffled_and_reversed) {
    expect_clean_paths(SHUFFLE | REVERSE);
}

Test(untidy, doubled) {
    expect_clean_paths(SHUFFLE | REVERSE | DOUBLE);
}

Test(untidy, split_and_rounded) {
    expect_clean_paths(SHUFFLE | REVERSE | SPLIT | ROUND);
}

Test(untidy, each_copy_split_its_own_way) {
    expect_clean_paths(SHUFFLE | REVERSE | DOUBLE | SPLIT);
}

Test(untidy, overlapping) {
    expect_clean_paths(SHUFFLE | REVERSE | SPLIT | OVERLAP);
}

Test(untidy, doubled_split_and_rounded) {
    expect_clean_paths(SHUFFLE | REVERSE | DOUBLE | SPLIT | ROUND);
}

Test(untidy, no_two_ends_meet) {
    expect_clean_paths(SHUFFLE | REVERSE | DOUBLE | SPLIT | JITTER);
}

Test(untidy, all_at_once) {
    expect_clean_paths(SHUFFLE | REVERSE | DOUBLE | SPLIT | ROUND | OVERLAP | JITTER);
}
