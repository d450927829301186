#include "surface/chain/residuals.h"

#include <string.h>

/* A blade's ends are at least this far apart, in its lengths: they place it, and each has a clamp. */
static const double LEAST_CHORD = 0.02;
static const double MOST_RADIANS = 60;

/* A seam slides no further, so that every strip keeps some width. */
static const double MOST_SLIDE = 0.49;

/* Creases and slides are held this share inside their bounds. */
static const double MARGIN = 0.15;

void chain_problem_frame(chain_problem *p) {
    const layout *l = p->layout;
    const section *c = p->section;
    seam_frame *frames = p->frames;
    for (int k = 0; k <= l->strips; k++) {
        const int bay = (int)lesser(l->plan[k].place, c->bay_count - 1);
        frames[k] = (seam_frame){.base = MIX(c->bounds[bay], c->bounds[bay + 1], l->plan[k].place - bay),
                                 .normal = l->plan[k].upright ? vec_of(0, 1) : 0};
    }
    if (c->weights) {
        p->sample_count = (int)c->count;
        for (size_t i = 0; i < c->count; i++)
            p->fractions[i] = c->nodes[i].s / c->length;
    }
    for (int k = 0; k < l->strips; k++) {
        const double from = frames[k].base, to = frames[k + 1].base;
        const vec start = section_at(c, from).point, middle = section_at(c, (from + to) / 2).point;
        frames[k].bend = vec_cross(middle - start, section_at(c, to).point - middle) < 0 ? -1 : 1;
        frames[k].ratio = blade_ratio(l, k, to - from);
        if (seam_is_pinned(&l->plan[k]))
            continue;
        frames[k].width = lesser(to - from, from - frames[k - 1].base);
        const double reach = 0.2 * frames[k].width; /* wide enough not to see noise */
        const vec chord = section_at(c, from + reach).point - section_at(c, from - reach).point;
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

static placement place(const chain_problem *p, int k, const seam *seams, const jet_state *first,
                       const jet_state *last, const vec tangents[2]) {
    const seam_frame *frames = p->frames + k;
    const vec chord = seams[k + 1].point - seams[k].point, per_chord = 1 / chord;
    placement at = {.start = seams[k].point, .per_span = 1 / (point_by(last, 0) - point_by(first, 0))};
    at.factor = chord * at.per_span;
    at.length = vec_length(at.factor);
    for (int end = 0; end < 2; end++) {
        const int slide = end * A_SEAM + SLIDE, offset = end * A_SEAM + OFFSET;
        at.moves[slide] = frames[end].width * tangents[end], at.moves[offset] = frames[end].normal;
        at.growth[slide] = (end ? per_chord : -per_chord) * at.moves[slide];
        at.growth[offset] = (end ? per_chord : -per_chord) * at.moves[offset];
    }
    for (int j = BY_M; j <= BY_B; j++)
        at.growth[SHAPE_M + j - BY_M] = (point_by(first, j) - point_by(last, j)) * at.per_span;
    return at;
}

/* The distance across the piece from the section's point at the same fraction of its length. */
static double add_distances(const chain_problem *p, int k, const placement *at, const jet_state *states,
                            const section_state *wanted, residual *out) {
    double peak = 0;
    for (int i = 0; i < p->sample_count; i++) {
        const vec arm = at->factor * (point_by(&states[i], 0) - point_by(states, 0));
        const vec normal = vec_left(at->factor * vec_of(states[i].u[0], states[i].v[0])) / at->length;
        const vec gap = at->start + arm - wanted[i].point, into = conj(normal);
        residual *r = &out[i];
        r->value = vec_dot(normal, gap);
        for (int j = 0; j < A_STRIP; j++)
            r->by[j] = creal(into * arm * at->growth[j]);
        for (int j = BY_M; j <= BY_B; j++)
            r->by[SHAPE_M + j - BY_M] +=
                creal(into * at->factor * (point_by(&states[i], j) - point_by(states, j)));
        const double drift = vec_dot(normal, wanted[i].tangent);
        r->by[SLIDE] +=
            vec_dot(normal, at->moves[SLIDE]) - drift * (1 - p->fractions[i]) * p->frames[k].width;
        r->by[OFFSET] += vec_dot(normal, at->moves[OFFSET]);
        r->by[NEXT_SLIDE] -= drift * p->fractions[i] * p->frames[k + 1].width;
        double slip = 0.03 * fabs(vec_cross(normal, gap));
        if (p->section->weights) {
            const double weight = p->section->weights[i];
            r->value *= weight;
            for (int j = 0; j < A_STRIP; j++)
                r->by[j] *= weight;
            slip *= lesser(weight, 1);
        }
        peak = greater(peak, greater(fabs(r->value), slip));
    }
    return peak;
}

/* The library's rows are by a piece's own unknowns. To grow a piece by δ and keep its shape is to extend it
 * by δ, and to take δ of m and 2δ of the force away. A whole blade keeps its length, and only slides along.
 */
static void add_limits(const chain_problem *p, int k, shape s, const placement *at, strip_residuals *out) {
    moving_piece l = moving_piece_of((bare_piece){s, 0, 0, at->length}, FORM_ANY);
    l.bend = p->frames[k].bend;
    double ends_by_growth[2] = {-0.5, 0.5};
    const mounting whole = p->layout->whole;
    if (whole.length > at->length) {
        double ends[2];
        mounting_reach(whole, at->length, ends);
        l.from = ends[0];
        l.to = ends[1];
        ends_by_growth[0] = ends_by_growth[1] = whole.lead - 0.5;
    }
    row rows[MAX_LIMIT_ROWS];
    out->bound_count = limits_rows(&p->layout->limits, &l, rows);
    for (int i = 0; i < out->bound_count; i++) {
        const row r = rows[i];
        const double by_growth = ends_by_growth[1] * r.place[BY_TO - BY_ACROSS] +
                                 ends_by_growth[0] * r.place[BY_FROM - BY_ACROSS] - s.m * r.shape[BY_M] -
                                 2 * (s.a * r.shape[BY_A] + s.b * r.shape[BY_B]);
        bound *b = &out->bounds[i];
        *b =
            (bound){.value = r.shape[VALUE], .margin = lesser(2e-3, 0.5 * p->layout->tolerance / at->length)};
        for (int j = 0; j < A_STRIP; j++)
            b->by[j] = by_growth * creal(at->growth[j]);
        for (int j = BY_M; j <= BY_B; j++)
            b->by[SHAPE_M + j - BY_M] += r.shape[j];
    }
    out->bounds[0].margin = 0.02; /* the force's, which is no tight limit of a user's */
}

typedef struct {
    vec tangent;
    double by[A_STRIP];
} heading;

static heading heading_at(const placement *at, const jet_state *state) {
    heading h = {.tangent = at->factor * vec_of(state->u[0], state->v[0])};
    for (int j = 0; j < A_STRIP; j++)
        h.by[j] = cimag(at->growth[j]);
    for (int j = BY_M; j <= BY_B; j++)
        h.by[SHAPE_M + j - BY_M] += state->u[0] * state->v[j] - state->v[0] * state->u[j];
    return h;
}

/* Holds a value, which its derivatives follow, within ±1. */
static void bound_both_ways(strip_residuals *out, const double value[BAND_WIDTH + 1]) {
    for (int sign = -1; sign <= 1; sign += 2) {
        bound *b = &out->bounds[out->bound_count++];
        b->value = sign * value[0] - 1, b->margin = MARGIN;
        for (int j = 0; j < BAND_WIDTH; j++)
            b->by[j] = sign * value[j + 1];
    }
}

static void join(const chain_problem *p, const heading *before, const heading *after, strip_residuals *out) {
    memset(out->crease, 0, sizeof out->crease);
    out->joined = true;
    out->crease[0] = vec_turn(before->tangent, after->tangent) / p->layout->crease;
    for (int j = 0; j < A_STRIP; j++) {
        out->crease[1 + j] -= before->by[j] / p->layout->crease;
        out->crease[1 + A_SEAM + j] += after->by[j] / p->layout->crease;
    }
    bound_both_ways(out, out->crease);
}

/* Where a ring closes, or blocks meet, each side keeps within half the crease angle of the design. */
static void hold_end(const chain_problem *p, vec tangent, const heading *h, strip_residuals *out) {
    double angle[BAND_WIDTH + 1] = {2 * vec_turn(tangent, h->tangent) / p->layout->crease};
    for (int j = 0; j < A_STRIP; j++)
        angle[1 + j] = 2 * h->by[j] / p->layout->crease;
    bound_both_ways(out, angle);
}

bool chain_residuals(const chain_problem *p, seam *seams, strip_residuals *strips) {
    const layout *l = p->layout;
    const int n = p->sample_count;
    for (int k = 0; k <= l->strips; k++) {
        seams[k].s = p->frames[k].base + seams[k].slide * p->frames[k].width;
        seams[k].point = section_at(p->section, seams[k].s).point + seams[k].offset * p->frames[k].normal;
    }
    heading before = {0};
    for (int k = 0; k < l->strips; k++) {
        double t[MOST_STRIP_SAMPLES], s[MOST_STRIP_SAMPLES];
        jet_state states[MOST_STRIP_SAMPLES];
        section_state wanted[MOST_STRIP_SAMPLES];
        const double span = seams[k + 1].s - seams[k].s;
        if (!(shape_rate(seams[k].shape) < MOST_RADIANS && span > 0 &&
              vec_length(seams[k + 1].point - seams[k].point) > LEAST_CHORD * span + 1e-14))
            return false;
        for (int i = 0; i < n; i++)
            t[i] = p->fractions[i] - 0.5, s[i] = seams[k].s + p->fractions[i] * span;
        jet_trace(seams[k].shape, t, n, clamp(1e-4 * l->level, 1e-14, 1e-7), states);
        section_sample(p->section, s, n, wanted);
        const placement at =
            place(p, k, seams, states, states + n - 1, (vec[]){wanted[0].tangent, wanted[n - 1].tangent});
        if (!(vec_length(at.per_span) < 1 / LEAST_CHORD))
            return false;
        seams[k].length = at.length, seams[k].ratio = p->frames[k].ratio;
        seams[k].peak = add_distances(p, k, &at, states, wanted, strips[k].distances);
        add_limits(p, k, seams[k].shape, &at, &strips[k]);
        bound_both_ways(&strips[k],
                        (double[BAND_WIDTH + 1]){seams[k].slide / MOST_SLIDE, [1 + SLIDE] = 1 / MOST_SLIDE});
        strips[k].first_crease = strips[k].bound_count;

        const heading start = heading_at(&at, states);
        strips[k].joined = false;
        if (!seam_is_pinned(&l->plan[k]))
            join(p, &before, &start, &strips[k - 1]);
        before = heading_at(&at, states + n - 1);
        const section *c = p->section;
        if (c->ring && (k == 0 || k == l->strips - 1))
            hold_end(p, c->nodes[0].tangent + c->nodes[c->count - 1].tangent, k ? &before : &start,
                     &strips[k]);
        for (int end = 0; end < 2; end++)
            if (c->end_tangents[end] != 0)
                hold_end(p, c->end_tangents[end], end ? &before : &start, &strips[k]);
    }
    return true;
}
