/* Each sample is a distance to a real point of the other surface, and so is never too small. Between samples,
 * a cell's 3 × 3 values bound it: their largest, plus half their largest second differences. That is four
 * times what a parabola needs, and enough for a ridge with a sharp top. Cells end at the design's knots, and
 * are halved until that bound is within 2% of the largest distance found. */
#include "surface/measure/deviation.h"

/* Cells that a strip starts as, times that one is halved, and bands that a nearest point is followed across.
 */
enum { CELLS_A_STRIP = 8, MOST_HALVINGS = 14, MOST_HOPS = 4 };

/* A bound this near to the largest distance found is not tightened further. */
static const double SLACK = 0.02;

/* Samples are trusted to this share of their value, and to this distance. */
static const double SAMPLE_ERROR = 0.005, ROUNDING = 1e-11;

typedef struct {
    double distance;
    vec3 point;
} sample;

typedef struct survey {
    const sweep *sweep;
    size_t band;
    const station *ends[2];
    int strip; /* of the samples of the sweep */
    sample (*sample_at)(const struct survey *, double across, double along);
    deviation_gauge gauge;
    extreme bound;
    double reached;
} survey;

/* ---- From the sweep to the design ---- */

static sample from_sweep(const survey *s, double fraction, double share) {
    patch_place places[2];
    for (int end = 0; end < 2; end++) {
        const seam *start = &s->ends[end]->seams[s->strip];
        places[end] = section_place(&s->ends[end]->section, MIX(start->s, start[1].s, fraction));
    }
    const pose p = sweep_pose(s->sweep, s->strip, s->band, share);
    const vec3 point = pose_point(&p, fraction, NULL);
    const patch_place guess = {MIX(places[0].u, places[1].u, share), MIX(places[0].v, places[1].v, share)};
    return (sample){patch_distance(&s->sweep->family->patch, point, guess), point};
}

/* ---- From the design to the sweep ---- */

typedef struct {
    int strip;
    size_t band;
    double at[2]; /* the fraction of the piece, and the share of the band */
} sweep_place;

static vec3 sweep_point(const sweep *s, const sweep_place *p, double share, vec3 *velocity) {
    const pose posed = sweep_pose(s, p->strip, p->band, share);
    return pose_point(&posed, p->at[0], velocity);
}

/* Gauss–Newton within one strip and band. Returns the distance; *pull is the gap's share along each
 * direction. */
static double descend(const sweep *s, vec3 point, sweep_place *p, double pull[2]) {
    const double nudge = 1e-4;
    vec3 by[2], here = sweep_point(s, p, p->at[1], &by[0]);
    double distance = vec3_length(point - here), step[2], share = 1;
    by[1] = (sweep_point(s, p, p->at[1] + nudge, NULL) - here) / nudge;
    for (int round = 0; round < 16 && share > 0.03; round++) {
        step_within_square(p->at, by, point - here, step);
        if (vec3_length(step[0] * by[0] + step[1] * by[1]) < 0.07 * distance + 1e-13)
            break;
        sweep_place tried = *p;
        for (int k = 0; k < 2; k++)
            tried.at[k] = clamp(p->at[k] + share * step[k], 0, 1);
        vec3 velocity;
        const vec3 there = sweep_point(s, &tried, tried.at[1], &velocity);
        const double reached = vec3_length(point - there);
        if (!(reached < distance)) {
            share /= 3;
            continue;
        }
        *p = tried, here = there, by[0] = velocity, distance = reached, share = 1;
        if (round > 0 || fabs(step[0]) > 0.02)
            by[1] = (sweep_point(s, p, p->at[1] + nudge, NULL) - here) / nudge;
    }
    for (int k = 0; k < 2; k++)
        pull[k] =
            vec3_dot(point - here, vec3_unit(vec3_across(by[k], vec3_unit(by[1 - k])))) / (distance + 1e-300);
    return distance;
}

/* The way out of the unit square that the gap pulls in direction k: −1, 1, or 0 for none. */
static int way_out(const sweep_place *p, const double pull[2], int k) {
    return p->at[k] < 1e-9 && pull[k] < -0.07 ? -1 : p->at[k] > 1 - 1e-9 && pull[k] > 0.07 ? 1 : 0;
}

static sample nearest_on_sweep(const survey *s, vec3 point, sweep_place p) {
    sample best = {INFINITY, point};
    for (int hop = 0; hop < MOST_HOPS + s->sweep->layout.strips; hop++) {
        double pull[2];
        const double distance = descend(s->sweep, point, &p, pull);
        if (distance < best.distance)
            best.distance = distance;
        const int sideways = way_out(&p, pull, 0), onward = way_out(&p, pull, 1);
        const size_t band = p.band + onward;
        if (hop && distance > best.distance)
            break;
        if (sideways && p.strip + sideways >= 0 && p.strip + sideways < s->sweep->layout.strips)
            p.strip += sideways, p.at[0] = sideways < 0;
        else if (onward && band < s->sweep->count - 1 && band + 1 >= s->band && band <= s->band + 1)
            p.band = band, p.at[1] = onward < 0;
        else
            break;
    }
    return best;
}

/* The band's part of the design lies between these two u. The first and last reach its edges. */
static void band_sides(const survey *s, double v, section_node sides[2]) {
    for (int end = 0; end < 2; end++)
        sides[end] = section_across(&s->ends[end]->section, v);
    if (s->band == 0)
        sides[0].place.u = 0;
    if (s->band + 2 == s->sweep->count)
        sides[1].place.u = 1;
}

static sample from_design(const survey *s, double v, double share) {
    section_node sides[2];
    band_sides(s, v, sides);
    const vec3 point =
        patch_point(&s->sweep->family->patch, MIX(sides[0].place.u, sides[1].place.u, share), v);

    /* Where a section stops short of v, the band's part ends on an edge, and `share` says less. */
    double heights[2];
    for (int end = 0; end < 2; end++) {
        const plane *cut = &s->ends[end]->section.plane;
        heights[end] = vec3_dot(cut->normal, point - cut->origin);
    }
    sweep_place p = {.band = s->band};
    p.at[1] = heights[0] - heights[1] > 1e-9 ? clamp(heights[0] / (heights[0] - heights[1]), 0, 1) : share;
    const double along = MIX(sides[0].s, sides[1].s, p.at[1]);
    const seam *a = s->ends[0]->seams, *b = s->ends[1]->seams;
    while (p.strip + 1 < s->sweep->layout.strips && MIX(a[p.strip + 1].s, b[p.strip + 1].s, p.at[1]) < along)
        p.strip++;
    const double from = MIX(a[p.strip].s, b[p.strip].s, p.at[1]),
                 to = MIX(a[p.strip + 1].s, b[p.strip + 1].s, p.at[1]);
    p.at[0] = clamp((along - from) / (to - from + 1e-300), 0, 1);
    return nearest_on_sweep(s, point, p);
}

/* ---- Bounding a cell ---- */

typedef struct {
    double from[2], to[2];
    sample samples[3][3];
} cell;

static bool is_over(const survey *s) {
    return s->bound.value > s->gauge.too_much;
}

static void take_sample(survey *s, cell *c, int i, int j) {
    c->samples[i][j] =
        s->sample_at(s, MIX(c->from[0], c->to[0], i / 2.0), MIX(c->from[1], c->to[1], j / 2.0));
}

static cell half_of(survey *s, const cell *c, int axis, int half) {
    cell part = *c;
    *(half ? &part.from[axis] : &part.to[axis]) = (c->from[axis] + c->to[axis]) / 2;
    for (int k = 0; k < 3; k++)
        for (int step = 0; step < 3; step++) {
            const int i = axis ? k : step, j = axis ? step : k, old = half + step / 2;
            if (step == 1)
                take_sample(s, &part, i, j);
            else
                part.samples[i][j] = axis ? c->samples[k][old] : c->samples[old][k];
        }
    return part;
}

static void bound_cell(survey *s, const cell *c, int halvings) {
    const sample(*at)[3] = c->samples, *top = &at[0][0];
    double bends[2] = {0, 0};
    for (int i = 0; i < 3; i++) {
        bends[0] = greater(bends[0], fabs(at[0][i].distance - 2 * at[1][i].distance + at[2][i].distance));
        bends[1] = greater(bends[1], fabs(at[i][0].distance - 2 * at[i][1].distance + at[i][2].distance));
        for (int j = 0; j < 3; j++)
            top = at[i][j].distance <= top->distance ? top : &at[i][j];
    }
    deviation_gauge *g = &s->gauge;
    const double bound = top->distance * (1 + SAMPLE_ERROR) + (bends[0] + bends[1]) / 2 + ROUNDING;
    if (top->distance <= g->too_much) {
        g->known = greater(g->known, top->distance);
        if (bound > lesser(g->known * (1 + SLACK) + 10 * ROUNDING, g->too_much) && halvings < MOST_HALVINGS &&
            top->distance * (1 + 2 * SAMPLE_ERROR) < g->too_much) {
            for (int half = 0; half < 2 && !is_over(s); half++) {
                const cell part = half_of(s, c, bends[1] > bends[0], half);
                bound_cell(s, &part, halvings + 1);
            }
            return;
        }
    }
    extreme_offer(&s->bound, bound, top->point);
    s->reached = greater(s->reached, top->distance);
}

/* A cell that goes on from `c` shares a side with it. */
static void survey_cell(survey *s, cell *c, double from, double to, double start, double stop) {
    const bool shares = c->to[0] == from && c->from[1] == start && c->to[1] == stop;
    c->from[0] = from, c->to[0] = to, c->from[1] = start, c->to[1] = stop;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            if (i == 0 && shares)
                c->samples[0][j] = c->samples[2][j];
            else
                take_sample(s, c, i, j);
    bound_cell(s, c, 0);
}

static void survey_sweep(survey *s) {
    s->sample_at = from_sweep;
    for (s->strip = 0; s->strip < s->sweep->layout.strips; s->strip++) {
        cell c = {.to = {NAN}};
        for (int i = 0; i < CELLS_A_STRIP && !is_over(s); i++)
            survey_cell(s, &c, (double)i / CELLS_A_STRIP, (i + 1.0) / CELLS_A_STRIP, 0, 1);
    }
}

/* One stretch of v, in a cell for each stretch between marks of u that the band has there. */
static void survey_stretch(survey *s, cell *c, double from, double to) {
    const patch_axis *axis = &s->sweep->family->patch.axis[U];
    section_node sides[2];
    band_sides(s, (from + to) / 2, sides);
    const double low = sides[0].place.u, width = sides[1].place.u - low;
    if (width == 0 && (low == 0 || low == 1))
        return;
    double start = 0;
    for (size_t i = interval_of(axis->marks, sizeof low, axis->mark_count, low) + 1; start < 1 && !is_over(s);
         i++) {
        const double stop =
            i < axis->mark_count && axis->marks[i] < low + width - 1e-9 ? (axis->marks[i] - low) / width : 1;
        if (stop < 1 && (stop - start) * width < 1e-9)
            continue;
        survey_cell(s, c, from, to, start, stop);
        start = stop;
    }
}

/* The next v at which the design's samples may have a kink: a mark, or the end of a section. */
static double next_cut(const survey *s, double v) {
    const patch_axis *axis = &s->sweep->family->patch.axis[V];
    double next = axis->marks[interval_of(axis->marks, sizeof v, axis->mark_count, v) + 1];
    for (int k = 0; k < 4; k++) {
        const section *c = &s->ends[k / 2]->section;
        const double end = c->nodes[k % 2 * (c->count - 1)].place.v;
        next = end > v && end < next ? end : next;
    }
    return next;
}

static void survey_design(survey *s) {
    const section *longer =
        &s->ends[s->ends[1]->section.length > s->ends[0]->section.length ? 1 : 0]->section;
    const double cell_length = longer->length / (CELLS_A_STRIP * s->sweep->layout.strips);
    s->sample_at = from_design;
    cell c = {.to = {NAN}};
    for (double from = 0; from < 1 && !is_over(s);) {
        const double to = next_cut(s, from);
        const int parts =
            1 + (int)((section_across(longer, to).s - section_across(longer, from).s) / cell_length);
        for (int i = 0; i < parts; i++)
            survey_stretch(s, &c, MIX(from, to, (double)i / parts),
                           i + 1 < parts ? MIX(from, to, (i + 1.0) / parts) : to);
        from = to;
    }
}

static survey survey_of(const sweep *s, size_t band) {
    return (survey){.sweep = s, .band = band, .ends = {s->stations[band], s->stations[band + 1]}};
}

extreme band_deviation(sweep *s, size_t band, deviation_gauge *gauge) {
    survey all = survey_of(s, band);
    all.gauge = *gauge;
    survey_sweep(&all);
    survey_design(&all);
    if (!is_over(&all))
        *gauge = all.gauge;
    s->stations[band]->reached = all.reached;
    return s->stations[band]->deviation = all.bound;
}

extreme band_deviation_halfway(const sweep *s, size_t band) {
    survey quick = survey_of(s, band);
    extreme found = {0};
    for (quick.strip = 0; quick.strip < s->layout.strips; quick.strip++)
        for (int i = 0; i <= 2 * CELLS_A_STRIP; i++) {
            const sample at = from_sweep(&quick, i / (2.0 * CELLS_A_STRIP), 0.5);
            extreme_offer(&found, at.distance, at.point);
        }
    return found;
}
