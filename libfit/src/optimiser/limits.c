#include "optimiser/limits.h"

#include "piece/properties.h"

#include <string.h>

/* An answer is held this far inside a limit, and is let pass this far outside. Both are relative. */
static const double INSIDE = 2e-11, OUTSIDE = 2e-10;

/* A blade on the very edge of stability would snap at a touch. */
static const double STABILITY_RESERVE = 1e-3;

/* A blade is followed for at most this many radians of shape_rate(): it has long repeated itself by then. */
static const double MOST_RADIANS = 400;

/* Places along a piece, ends and middle among them, at which its curvature is a constraint. */
enum { PROBES = 7 };

limits limits_for(const elastica_options *options, double scale) {
    limits l = {options->limits, options->blade.length / scale};
    l.of.min_length /= scale;
    l.of.max_length /= scale;
    l.of.max_curvature *= scale;
    if (l.blade_length > 0 && !(l.of.max_length > 0 && l.of.max_length <= l.blade_length))
        l.of.max_length = l.blade_length;
    return l;
}

bool limits_bending(const limits *l) {
    return l->of.max_curvature > 0 || l->of.no_inflection || l->of.stable;
}

bool limits_any(const limits *l) {
    return l->of.min_length > 0 || l->of.max_length > 0 || limits_bending(l);
}

/* How many times longer than the piece is what the limits on bending apply to. */
static double held_ratio(const limits *l, const bare_piece *r) {
    return greater(1, lesser(l->blade_length / r->length, MOST_RADIANS / (shape_rate(r->shape) + 1e-30)));
}

static bare_piece held_blade(const limits *l, const bare_piece *r) {
    const double ratio = held_ratio(l, r);
    return (bare_piece){shape_extended(r->shape, ratio), r->middle, r->angle, r->length * ratio};
}

const char *limits_broken_by(const limits *l, const bare_piece *r) {
    if (l->of.max_length > 0 && r->length > l->of.max_length * (1 + OUTSIDE))
        return l->of.max_length == l->blade_length ? "blade/length" : "limits/max_length";
    if (r->length < l->of.min_length * (1 - OUTSIDE))
        return "limits/min_length";
    if (!limits_bending(l))
        return NULL;
    const bare_piece held = held_blade(l, r);
    const shape_bending bending = shape_bending_of(held.shape);
    if (l->of.max_curvature > 0 &&
        greater(bending.most, -bending.least) > l->of.max_curvature * held.length * (1 + OUTSIDE))
        return "limits/max_curvature";
    if (l->of.no_inflection && bending.inflections)
        return "limits/no_inflection";
    return l->of.stable && !shape_stable(held.shape) ? "limits/stable" : NULL;
}

/* Curvature of the wrong sign counts against the largest of the right sign. */
double limits_excess(const limits *l, const bare_piece *r) {
    double excess = greater(0, l->of.min_length / r->length - 1);
    if (l->of.max_length > 0)
        excess = greater(excess, r->length / l->of.max_length - 1);
    const bare_piece held = held_blade(l, r);
    if (l->of.max_curvature > 0 || l->of.no_inflection) {
        const shape_bending bending = shape_bending_of(held.shape);
        const double peak = greater(bending.most, -bending.least);
        if (l->of.max_curvature > 0)
            excess = greater(excess, peak / (l->of.max_curvature * held.length) - 1);
        if (l->of.no_inflection && bending.inflections)
            excess = greater(excess, lesser(bending.most, -bending.least) / peak);
    }
    return l->of.stable ? greater(excess, -shape_stability_margin(held.shape)) : excess;
}

const char *limit_in_words(const char *field) {
    return strcmp(field, "blade/length") == 0 ? "the blade's length" : strchr(field, '/') + 1;
}

/* ---- Inequalities ---- */

enum { PEAK, REVERSAL, INSTABILITY, EXTREMES };

/* The three limits that are extremes over the whole curve, each ≤ 0 where it holds. */
static void extremes_of(const limits *l, const moving_piece *k, const bool wanted[EXTREMES],
                        double values[EXTREMES]) {
    const bare_piece r = moving_piece_bare(k), held = held_blade(l, &r);
    if (wanted[PEAK] || wanted[REVERSAL]) {
        const shape_bending bending = shape_bending_of(held.shape);
        values[PEAK] =
            greater(bending.most, -bending.least) / (held.length * l->of.max_curvature) - 1 + INSIDE;
        values[REVERSAL] = (k->bend > 0 ? -bending.least : bending.most) * k->anchor.length / held.length;
    }
    if (wanted[INSTABILITY])
        values[INSTABILITY] = STABILITY_RESERVE - shape_stability_margin(held.shape);
}

/* Their derivatives are forward differences, and are left 0 for a limit that is far off. */
static int extreme_rows(const limits *l, const moving_piece *k, row *rows) {
    const bool wanted[EXTREMES] = {l->of.max_curvature > 0, l->of.no_inflection, l->of.stable};
    double values[EXTREMES] = {0}, moved[EXTREMES] = {0};
    extremes_of(l, k, wanted, values);
    bool near[EXTREMES];
    row found[EXTREMES];
    for (int i = 0; i < EXTREMES; i++) {
        near[i] = wanted[i] && values[i] > (i == REVERSAL ? -2 : i == INSTABILITY ? -0.25 : -0.5);
        found[i] = (row){{values[i]}, {0}};
    }
    static const int unknowns[] = {BY_M, BY_A, BY_B, BY_FROM, BY_TO};
    for (size_t j = 0; j < sizeof unknowns / sizeof *unknowns && (near[0] || near[1] || near[2]); j++) {
        const double h = 1e-7;
        row step = {{0}, {0}};
        ROW_AT(step, unknowns[j]) = h;
        const moving_piece other = moving_piece_moved(*k, step);
        extremes_of(l, &other, near, moved);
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
static int probe_rows(const limits *l, const moving_piece *k, row *rows) {
    const bare_piece r = moving_piece_bare(k);
    const double ratio = held_ratio(l, &r), reach = (k->to - k->from) * ratio;
    double t[PROBES];
    jet_state at[PROBES];
    for (int j = 0; j < PROBES; j++)
        t[j] = (k->from + k->to) / 2 + ((double)j / (PROBES - 1) - 0.5) * reach;
    jet_trace(k->anchor.shape, t, PROBES, 1e-15, at);
    int count = 0;
    for (int j = 0; j < PROBES; j++) {
        const row curvature = moving_piece_curvature(k, &at[j], ratio > 1 ? 0.5 : (double)j / (PROBES - 1));
        if (l->of.max_curvature > 0) {
            const double scale =
                copysign(1 / (k->anchor.length * l->of.max_curvature), curvature.shape[VALUE]);
            rows[count++] = row_shifted(row_times(curvature, scale), INSIDE - 1);
        }
        if (l->of.no_inflection)
            rows[count++] = row_times(curvature, -k->bend);
    }
    return count;
}

int limits_rows(const limits *l, const moving_piece *k, row *rows) {
    const shape s = k->anchor.shape;
    const double force = sqrt(s.a * s.a + s.b * s.b) + 1e-300;
    const row length = moving_piece_length(k), size = {{force, 0, s.a / force, s.b / force}, {0}};
    int count = 0;
    rows[count++] =
        row_shifted(row_times(row_product(size, row_product(length, length)), 1 / MAX_FORCE), OUTSIDE - 1);
    if (l->of.max_length > 0)
        rows[count++] = row_shifted(row_times(length, k->anchor.length / l->of.max_length), -1);
    if (l->of.min_length > 0)
        rows[count++] = row_shifted(row_times(length, -k->anchor.length / l->of.min_length), 1);
    if (l->of.max_curvature > 0 || l->of.no_inflection)
        count += probe_rows(l, k, rows + count);
    return limits_bending(l) ? count + extreme_rows(l, k, rows + count) : count;
}
