#include "surface/chain/residuals.h"

#include <string.h>

/* A blade's ends are at least this far apart, in its lengths: they place it, and each has a clamp. */
static const double LEAST_CHORD = 0.02;
static const double MOST_RADIANS = 60;

/* A seam slides no further, so that every strip keeps some width. */
static const double MOST_SLIDE = 0.49;

/* Creases and slides are held this share inside their bounds. */
static const double MARGIN = 0.15;

void chain_problem_frame(chain_problem *problem) {
    const chain_layout *layout = problem->layout;
    const plane_section *section = problem->section;
    seam_frame *frames = problem->frames;
    for (int k = 0; k <= layout->strips; k++) {
        const int bay = (int)lesser(layout->plan[k].place, section->bay_count - 1);
        frames[k] = (seam_frame){
            .base = MIX(section->bounds[bay], section->bounds[bay + 1], layout->plan[k].place - bay),
            .normal = layout->plan[k].upright ? vec_of(0, 1) : 0};
    }
    if (section->weights) {
        problem->sample_count = (int)section->count;
        for (size_t i = 0; i < section->count; i++)
            problem->fractions[i] = section->nodes[i].s / section->length;
    }
    for (int k = 0; k < layout->strips; k++) {
        const double from = frames[k].base;
        const double to = frames[k + 1].base;
        const vec start = section_at(section, from).point;
        const vec middle = section_at(section, (from + to) / 2).point;
        frames[k].bend = vec_cross(middle - start, section_at(section, to).point - middle) < 0 ? -1 : 1;
        frames[k].ratio = blade_ratio(layout, k, to - from);
        if (seam_is_pinned(&layout->plan[k]))
            continue;
        frames[k].width = lesser(to - from, from - frames[k - 1].base);
        const double reach = 0.2 * frames[k].width; /* wide enough not to see noise */
        const vec chord = section_at(section, from + reach).point - section_at(section, from - reach).point;
        frames[k].normal = vec_left(chord) / (vec_length(chord) + 1e-300);
    }
}

static vec point_by(const jet_state *at, int k) {
    return vec_of(at->x[k], at->y[k]);
}

/* The piece's point is start + factor·(z − z₀), where factor = (end − start) / (z₁ − z₀). */
typedef struct {
    vec start, factor, per_span;
    vec moves[A_STRIP];  /* of the start or the end, by the seams' unknowns */
    vec growth[A_STRIP]; /* of the factor's logarithm: its length, and its angle */
    double length;
} placement;

static placement place(const chain_problem *problem, int k, const chain_seam *seams, const jet_state *first,
                       const jet_state *last, const vec tangents[2]) {
    const seam_frame *frames = problem->frames + k;
    const vec chord = seams[k + 1].point - seams[k].point;
    const vec per_chord = 1 / chord;
    placement at = {.start = seams[k].point, .per_span = 1 / (point_by(last, 0) - point_by(first, 0))};
    at.factor = chord * at.per_span;
    at.length = vec_length(at.factor);
    for (int end = 0; end < 2; end++) {
        const int slide = end * A_SEAM + SLIDE;
        const int offset = end * A_SEAM + OFFSET;
        at.moves[slide] = frames[end].width * tangents[end];
        at.moves[offset] = frames[end].normal;
        at.growth[slide] = (end ? per_chord : -per_chord) * at.moves[slide];
        at.growth[offset] = (end ? per_chord : -per_chord) * at.moves[offset];
    }
    for (int j = BY_M; j <= BY_B; j++)
        at.growth[SHAPE_M + j - BY_M] = (point_by(first, j) - point_by(last, j)) * at.per_span;
    return at;
}

/* The distance across the piece from the section's point at the same fraction of its length. */
static double add_distances(const chain_problem *problem, int k, const placement *at, const jet_state *states,
                            const section_state *wanted, strip_residual *out) {
    double peak = 0;
    for (int i = 0; i < problem->sample_count; i++) {
        const vec arm = at->factor * (point_by(&states[i], 0) - point_by(states, 0));
        const vec normal = vec_left(at->factor * vec_of(states[i].u[0], states[i].v[0])) / at->length;
        const vec gap = at->start + arm - wanted[i].point;
        const vec into = conj(normal);
        strip_residual *residual = &out[i];
        residual->value = vec_dot(normal, gap);
        for (int j = 0; j < A_STRIP; j++)
            residual->by[j] = creal(into * arm * at->growth[j]);
        for (int j = BY_M; j <= BY_B; j++)
            residual->by[SHAPE_M + j - BY_M] +=
                creal(into * at->factor * (point_by(&states[i], j) - point_by(states, j)));
        const double drift = vec_dot(normal, wanted[i].tangent);
        residual->by[SLIDE] += vec_dot(normal, at->moves[SLIDE]) -
                               drift * (1 - problem->fractions[i]) * problem->frames[k].width;
        residual->by[OFFSET] += vec_dot(normal, at->moves[OFFSET]);
        residual->by[NEXT_SLIDE] -= drift * problem->fractions[i] * problem->frames[k + 1].width;
        double slip = 0.03 * fabs(vec_cross(normal, gap));
        if (problem->section->weights) {
            const double weight = problem->section->weights[i];
            residual->value *= weight;
            for (int j = 0; j < A_STRIP; j++)
                residual->by[j] *= weight;
            slip *= lesser(weight, 1);
        }
        peak = greater(peak, greater(fabs(residual->value), slip));
    }
    return peak;
}

/* The library's rows are by a piece's own unknowns. To grow a piece by δ and keep its shape is to extend it
 * by δ, and to take δ of m and 2δ of the force away. A whole blade keeps its length, and only slides along.
 */
static void add_limits(const chain_problem *problem, int k, piece_shape shape, const placement *at,
                       strip_residuals *out) {
    moving_piece piece = moving_piece_of((bare_piece){shape, 0, 0, at->length}, FORM_ANY);
    piece.bend = problem->frames[k].bend;
    double ends_by_growth[2] = {-0.5, 0.5};
    const mounting whole = problem->layout->whole;
    if (whole.length > at->length) {
        double ends[2];
        mounting_reach(whole, at->length, ends);
        piece.from = ends[0];
        piece.to = ends[1];
        ends_by_growth[0] = ends_by_growth[1] = whole.lead - 0.5;
    }
    derivative_row rows[MAX_LIMIT_ROWS];
    out->bound_count = limits_rows(&problem->layout->limits, &piece, rows);
    for (int i = 0; i < out->bound_count; i++) {
        const derivative_row row = rows[i];
        const double by_growth = ends_by_growth[1] * row.place[BY_TO - BY_ACROSS] +
                                 ends_by_growth[0] * row.place[BY_FROM - BY_ACROSS] -
                                 shape.m * row.shape[BY_M] -
                                 2 * (shape.a * row.shape[BY_A] + shape.b * row.shape[BY_B]);
        chain_bound *bound = &out->bounds[i];
        *bound = (chain_bound){.value = row.shape[VALUE],
                               .margin = lesser(2e-3, 0.5 * problem->layout->tolerance / at->length)};
        for (int j = 0; j < A_STRIP; j++)
            bound->by[j] = by_growth * creal(at->growth[j]);
        for (int j = BY_M; j <= BY_B; j++)
            bound->by[SHAPE_M + j - BY_M] += row.shape[j];
    }
    out->bounds[0].margin = 0.02; /* the force's, which is no tight limit of a user's */
}

typedef struct {
    vec tangent;
    double by[A_STRIP];
} end_heading;

static end_heading heading_at(const placement *at, const jet_state *state) {
    end_heading heading = {.tangent = at->factor * vec_of(state->u[0], state->v[0])};
    for (int j = 0; j < A_STRIP; j++)
        heading.by[j] = cimag(at->growth[j]);
    for (int j = BY_M; j <= BY_B; j++)
        heading.by[SHAPE_M + j - BY_M] += state->u[0] * state->v[j] - state->v[0] * state->u[j];
    return heading;
}

/* Holds a value, which its derivatives follow, within ±1. */
static void bound_both_ways(strip_residuals *out, const double value[BAND_WIDTH + 1]) {
    for (int sign = -1; sign <= 1; sign += 2) {
        chain_bound *bound = &out->bounds[out->bound_count++];
        bound->value = sign * value[0] - 1;
        bound->margin = MARGIN;
        for (int j = 0; j < BAND_WIDTH; j++)
            bound->by[j] = sign * value[j + 1];
    }
}

static void join(const chain_problem *problem, const end_heading *before, const end_heading *after,
                 strip_residuals *out) {
    memset(out->crease, 0, sizeof out->crease);
    out->joined = true;
    out->crease[0] = vec_turn(before->tangent, after->tangent) / problem->layout->crease;
    for (int j = 0; j < A_STRIP; j++) {
        out->crease[1 + j] -= before->by[j] / problem->layout->crease;
        out->crease[1 + A_SEAM + j] += after->by[j] / problem->layout->crease;
    }
    bound_both_ways(out, out->crease);
}

/* Where a ring closes, or blocks meet, each side keeps within half the crease angle of the design. */
static void hold_end(const chain_problem *problem, vec tangent, const end_heading *heading,
                     strip_residuals *out) {
    double angle[BAND_WIDTH + 1] = {2 * vec_turn(tangent, heading->tangent) / problem->layout->crease};
    for (int j = 0; j < A_STRIP; j++)
        angle[1 + j] = 2 * heading->by[j] / problem->layout->crease;
    bound_both_ways(out, angle);
}

bool chain_residuals(const chain_problem *problem, chain_seam *seams, strip_residuals *strips) {
    const chain_layout *layout = problem->layout;
    const int n = problem->sample_count;
    for (int k = 0; k <= layout->strips; k++) {
        seams[k].s = problem->frames[k].base + seams[k].slide * problem->frames[k].width;
        seams[k].point =
            section_at(problem->section, seams[k].s).point + seams[k].offset * problem->frames[k].normal;
    }
    end_heading before = {0};
    for (int k = 0; k < layout->strips; k++) {
        double t[MOST_STRIP_SAMPLES], s[MOST_STRIP_SAMPLES];
        jet_state states[MOST_STRIP_SAMPLES];
        section_state wanted[MOST_STRIP_SAMPLES];
        const double span = seams[k + 1].s - seams[k].s;
        if (!(shape_rate(seams[k].shape) < MOST_RADIANS && span > 0 &&
              vec_length(seams[k + 1].point - seams[k].point) > LEAST_CHORD * span + 1e-14))
            return false;
        for (int i = 0; i < n; i++) {
            t[i] = problem->fractions[i] - 0.5;
            s[i] = seams[k].s + problem->fractions[i] * span;
        }
        jet_trace(seams[k].shape, t, n, clamp(1e-4 * layout->level, 1e-14, 1e-7), states);
        section_sample(problem->section, s, n, wanted);
        const placement at = place(problem, k, seams, states, states + n - 1,
                                   (vec[]){wanted[0].tangent, wanted[n - 1].tangent});
        if (!(vec_length(at.per_span) < 1 / LEAST_CHORD))
            return false;
        seams[k].length = at.length;
        seams[k].ratio = problem->frames[k].ratio;
        seams[k].peak = add_distances(problem, k, &at, states, wanted, strips[k].distances);
        add_limits(problem, k, seams[k].shape, &at, &strips[k]);
        bound_both_ways(&strips[k],
                        (double[BAND_WIDTH + 1]){seams[k].slide / MOST_SLIDE, [1 + SLIDE] = 1 / MOST_SLIDE});
        strips[k].first_crease = strips[k].bound_count;

        const end_heading start = heading_at(&at, states);
        strips[k].joined = false;
        if (!seam_is_pinned(&layout->plan[k]))
            join(problem, &before, &start, &strips[k - 1]);
        before = heading_at(&at, states + n - 1);
        const plane_section *section = problem->section;
        if (section->ring && (k == 0 || k == layout->strips - 1))
            hold_end(problem, section->nodes[0].tangent + section->nodes[section->count - 1].tangent,
                     k ? &before : &start, &strips[k]);
        for (int end = 0; end < 2; end++)
            if (section->end_tangents[end] != 0)
                hold_end(problem, section->end_tangents[end], end ? &before : &start, &strips[k]);
    }
    return true;
}
