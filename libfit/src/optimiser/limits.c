#include "optimiser/limits.h"

#include "piece/properties.h"

#include <string.h>

/* An answer is held this far inside a limit, and is let pass this far outside. Both are relative. */
static const double INSIDE = 2e-11;
static const double OUTSIDE = 2e-10;

/* A blade on the very edge of stability would snap at a touch. */
static const double STABILITY_RESERVE = 1e-3;

/* A blade is followed for at most this many radians of shape_rate(): it has long repeated itself by then. */
static const double MOST_RADIANS = 400;

/* Probes are traced, which takes time by the radian. Over this many a blade has shown all its curvatures, and
 * the closed form holds the rest. */
static const double PROBED_RADIANS = 20;

/* Places along a piece, ends and middle among them, at which its curvature is a constraint. */
enum { PROBES = 7 };

local_limits limits_for(const elastica_options *options, double scale) {
    local_limits limits = {options->limits, options->blade.length / scale};
    limits.of.min_length /= scale;
    limits.of.max_length /= scale;
    limits.of.max_curvature *= scale;
    if (limits.blade_length > 0 && !(limits.of.max_length > 0 && limits.of.max_length <= limits.blade_length))
        limits.of.max_length = limits.blade_length;
    return limits;
}

bool limits_bending(const local_limits *limits) {
    return limits->of.max_curvature > 0 || limits->of.no_inflection || limits->of.stable;
}

bool limits_any(const local_limits *limits) {
    return limits->of.min_length > 0 || limits->of.max_length > 0 || limits_bending(limits);
}

/* How many times longer than the piece is what the limits on bending apply to. */
static double held_ratio(const local_limits *limits, const bare_piece *piece) {
    return greater(
        1, lesser(limits->blade_length / piece->length, MOST_RADIANS / (shape_rate(piece->shape) + 1e-30)));
}

static bare_piece held_blade(const local_limits *limits, const bare_piece *piece) {
    const double ratio = held_ratio(limits, piece);
    return (bare_piece){shape_extended(piece->shape, ratio), piece->middle, piece->angle,
                        piece->length * ratio};
}

const char *limits_broken_by(const local_limits *limits, const bare_piece *piece) {
    if (limits->of.max_length > 0 && piece->length > limits->of.max_length * (1 + OUTSIDE))
        return limits->of.max_length == limits->blade_length ? "blade/length" : "limits/max_length";
    if (piece->length < limits->of.min_length * (1 - OUTSIDE))
        return "limits/min_length";
    if (!limits_bending(limits))
        return NULL;
    const bare_piece held = held_blade(limits, piece);
    const shape_bending bending = shape_bending_of(held.shape);
    if (limits->of.max_curvature > 0 &&
        greater(bending.most, -bending.least) > limits->of.max_curvature * held.length * (1 + OUTSIDE))
        return "limits/max_curvature";
    if (limits->of.no_inflection && bending.inflections)
        return "limits/no_inflection";
    return limits->of.stable && !shape_stable(held.shape) ? "limits/stable" : NULL;
}

/* Curvature of the wrong sign counts against the largest of the right sign. */
double limits_excess(const local_limits *limits, const bare_piece *piece) {
    double excess = greater(0, limits->of.min_length / piece->length - 1);
    if (limits->of.max_length > 0)
        excess = greater(excess, piece->length / limits->of.max_length - 1);
    const bare_piece held = held_blade(limits, piece);
    if (limits->of.max_curvature > 0 || limits->of.no_inflection) {
        const shape_bending bending = shape_bending_of(held.shape);
        const double peak = greater(bending.most, -bending.least);
        if (limits->of.max_curvature > 0)
            excess = greater(excess, peak / (limits->of.max_curvature * held.length) - 1);
        if (limits->of.no_inflection && bending.inflections)
            excess = greater(excess, lesser(bending.most, -bending.least) / peak);
    }
    return limits->of.stable ? greater(excess, -shape_stability_margin(held.shape)) : excess;
}

const char *limit_in_words(const char *field) {
    return strcmp(field, "blade/length") == 0 ? "the blade's length" : strchr(field, '/') + 1;
}

/* ---- Inequalities ---- */

enum { PEAK, REVERSAL, INSTABILITY, EXTREMES };

/* The three limits that are extremes over the whole curve, each ≤ 0 where it holds. */
static void extremes_of(const local_limits *limits, const moving_piece *piece, const bool wanted[EXTREMES],
                        double values[EXTREMES]) {
    const bare_piece bare = moving_piece_bare(piece);
    const bare_piece held = held_blade(limits, &bare);
    if (wanted[PEAK] || wanted[REVERSAL]) {
        const shape_bending bending = shape_bending_of(held.shape);
        values[PEAK] =
            greater(bending.most, -bending.least) / (held.length * limits->of.max_curvature) - 1 + INSIDE;
        values[REVERSAL] =
            (piece->bend > 0 ? -bending.least : bending.most) * piece->anchor.length / held.length;
    }
    if (wanted[INSTABILITY])
        values[INSTABILITY] = STABILITY_RESERVE - shape_stability_margin(held.shape);
}

/* Their derivatives are forward differences, and are left 0 for a limit that is far off. */
static int extreme_rows(const local_limits *limits, const moving_piece *piece, derivative_row *rows) {
    const bool wanted[EXTREMES] = {limits->of.max_curvature > 0, limits->of.no_inflection, limits->of.stable};
    double values[EXTREMES] = {0};
    double moved[EXTREMES] = {0};
    extremes_of(limits, piece, wanted, values);
    bool near[EXTREMES];
    derivative_row found[EXTREMES];
    for (int i = 0; i < EXTREMES; i++) {
        near[i] = wanted[i] && values[i] > (i == REVERSAL ? -2 : i == INSTABILITY ? -0.25 : -0.5);
        found[i] = (derivative_row){{values[i]}, {0}};
    }
    static const int unknowns[] = {BY_M, BY_A, BY_B, BY_FROM, BY_TO};
    for (size_t j = 0; j < sizeof unknowns / sizeof *unknowns && (near[0] || near[1] || near[2]); j++) {
        const double h = 1e-7;
        derivative_row step = {{0}, {0}};
        ROW_AT(step, unknowns[j]) = h;
        const moving_piece other = moving_piece_moved(*piece, step);
        extremes_of(limits, &other, near, moved);
        for (int i = 0; i < EXTREMES; i++)
            if (near[i])
                ROW_AT(found[i], unknowns[j]) = (moved[i] - values[i]) / h;
    }
    int count = 0;
    for (int i = 0; i < EXTREMES; i++)
        if (wanted[i])
            rows[count++] = found[i];
    return count;
}

/* An extreme has a crease wherever two places tie for it, as all do on an arc. The curvature at fixed places
 * is smooth, and shows the optimiser each side of the crease. */
static int probe_rows(const local_limits *limits, const moving_piece *piece, derivative_row *rows) {
    const bare_piece bare = moving_piece_bare(piece);
    const double ratio =
        greater(1, lesser(held_ratio(limits, &bare), PROBED_RADIANS / (shape_rate(bare.shape) + 1e-30)));
    const double reach = (piece->to - piece->from) * ratio;
    double t[PROBES];
    jet_state at[PROBES];
    for (int j = 0; j < PROBES; j++)
        t[j] = (piece->from + piece->to) / 2 + ((double)j / (PROBES - 1) - 0.5) * reach;
    jet_trace(piece->anchor.shape, t, PROBES, 1e-15, at);
    int count = 0;
    for (int j = 0; j < PROBES; j++) {
        const derivative_row curvature =
            moving_piece_curvature(piece, &at[j], ratio > 1 ? 0.5 : (double)j / (PROBES - 1));
        if (limits->of.max_curvature > 0) {
            const double scale =
                copysign(1 / (piece->anchor.length * limits->of.max_curvature), curvature.shape[VALUE]);
            rows[count++] = row_shifted(row_times(curvature, scale), INSIDE - 1);
        }
        if (limits->of.no_inflection)
            rows[count++] = row_times(curvature, -piece->bend);
    }
    return count;
}

int limits_rows(const local_limits *limits, const moving_piece *piece, derivative_row *rows) {
    const piece_shape shape = piece->anchor.shape;
    const double force = sqrt(shape.a * shape.a + shape.b * shape.b) + 1e-300;
    const derivative_row length = moving_piece_length(piece);
    const derivative_row size = {{force, 0, shape.a / force, shape.b / force}, {0}};
    int count = 0;
    rows[count++] =
        row_shifted(row_times(row_product(size, row_product(length, length)), 1 / MAX_FORCE), OUTSIDE - 1);
    if (limits->of.max_length > 0)
        rows[count++] = row_shifted(row_times(length, piece->anchor.length / limits->of.max_length), -1);
    if (limits->of.min_length > 0)
        rows[count++] = row_shifted(row_times(length, -piece->anchor.length / limits->of.min_length), 1);
    if (limits->of.max_curvature > 0 || limits->of.no_inflection)
        count += probe_rows(limits, piece, rows + count);
    return limits_bending(limits) ? count + extreme_rows(limits, piece, rows + count) : count;
}
