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
static const double SAMPLE_ERROR = 0.005;
static const double ROUNDING = 1e-11;

typedef struct {
    double distance;
    vec3 point;
} sample;

typedef struct deviation_survey {
    const strip_sweep *sweep;
    size_t band;
    const station *ends[2];
    int strip; /* of the samples of the sweep */
    sample (*sample_at)(const struct deviation_survey *, double across, double along);
    deviation_gauge gauge;
    located_extreme bound;
    double reached;
} deviation_survey;

/* ---- From the sweep to the design ---- */

static sample from_sweep(const deviation_survey *survey, double fraction, double share) {
    patch_place places[2];
    for (int end = 0; end < 2; end++) {
        const chain_seam *start = &survey->ends[end]->seams[survey->strip];
        places[end] = section_place(&survey->ends[end]->section, MIX(start->s, start[1].s, fraction));
    }
    const piece_pose pose = sweep_pose(survey->sweep, survey->strip, survey->band, share);
    const vec3 point = pose_point(&pose, fraction, NULL);
    const patch_place guess = {MIX(places[0].u, places[1].u, share), MIX(places[0].v, places[1].v, share)};
    return (sample){patch_distance(&survey->sweep->family->patch, point, guess), point};
}

/* ---- From the design to the sweep ---- */

typedef struct {
    int strip;
    size_t band;
    double at[2]; /* the fraction of the piece, and the share of the band */
} sweep_place;

static vec3 sweep_point(const strip_sweep *sweep, const sweep_place *place, double share, vec3 *velocity) {
    const piece_pose posed = sweep_pose(sweep, place->strip, place->band, share);
    return pose_point(&posed, place->at[0], velocity);
}

/* Gauss–Newton within one strip and band. Returns the distance; *pull is the gap's share along each
 * direction. */
static double descend(const strip_sweep *sweep, vec3 point, sweep_place *place, double pull[2]) {
    const double nudge = 1e-4;
    vec3 by[2];
    vec3 here = sweep_point(sweep, place, place->at[1], &by[0]);
    double distance = vec3_length(point - here);
    double step[2];
    double share = 1;
    by[1] = (sweep_point(sweep, place, place->at[1] + nudge, NULL) - here) / nudge;
    for (int round = 0; round < 16 && share > 0.03; round++) {
        step_within_square(place->at, by, point - here, step);
        if (vec3_length(step[0] * by[0] + step[1] * by[1]) < 0.07 * distance + 1e-13)
            break;
        sweep_place tried = *place;
        for (int k = 0; k < 2; k++)
            tried.at[k] = clamp(place->at[k] + share * step[k], 0, 1);
        vec3 velocity;
        const vec3 there = sweep_point(sweep, &tried, tried.at[1], &velocity);
        const double reached = vec3_length(point - there);
        if (!(reached < distance)) {
            share /= 3;
            continue;
        }
        *place = tried;
        here = there;
        by[0] = velocity;
        distance = reached;
        share = 1;
        if (round > 0 || fabs(step[0]) > 0.02)
            by[1] = (sweep_point(sweep, place, place->at[1] + nudge, NULL) - here) / nudge;
    }
    for (int k = 0; k < 2; k++)
        pull[k] =
            vec3_dot(point - here, vec3_unit(vec3_across(by[k], vec3_unit(by[1 - k])))) / (distance + 1e-300);
    return distance;
}

/* The way out of the unit square that the gap pulls in direction k: −1, 1, or 0 for none. */
static int way_out(const sweep_place *place, const double pull[2], int k) {
    return place->at[k] < 1e-9 && pull[k] < -0.07 ? -1 : place->at[k] > 1 - 1e-9 && pull[k] > 0.07 ? 1 : 0;
}

static sample nearest_on_sweep(const deviation_survey *survey, vec3 point, sweep_place place) {
    sample best = {INFINITY, point};
    for (int hop = 0; hop < MOST_HOPS + survey->sweep->layout.strips; hop++) {
        double pull[2];
        const double distance = descend(survey->sweep, point, &place, pull);
        if (distance < best.distance)
            best.distance = distance;
        const int sideways = way_out(&place, pull, 0);
        const int onward = way_out(&place, pull, 1);
        const size_t band = place.band + onward;
        if (hop && distance > best.distance)
            break;
        if (sideways && place.strip + sideways >= 0 &&
            place.strip + sideways < survey->sweep->layout.strips) {
            place.strip += sideways;
            place.at[0] = sideways < 0;
        } else if (onward && band < survey->sweep->count - 1 && band + 1 >= survey->band &&
                   band <= survey->band + 1) {
            place.band = band;
            place.at[1] = onward < 0;
        } else
            break;
    }
    return best;
}

/* The band's part of the design lies between these two u. The first and last reach its edges. */
static void band_sides(const deviation_survey *survey, double v, section_node sides[2]) {
    for (int end = 0; end < 2; end++)
        sides[end] = section_across(&survey->ends[end]->section, v);
    if (survey->band == 0)
        sides[0].place.u = 0;
    if (survey->band + 2 == survey->sweep->count)
        sides[1].place.u = 1;
}

static sample from_design(const deviation_survey *survey, double v, double share) {
    section_node sides[2];
    band_sides(survey, v, sides);
    const vec3 point =
        patch_point(&survey->sweep->family->patch, MIX(sides[0].place.u, sides[1].place.u, share), v);

    /* Where a section stops short of v, the band's part ends on an edge, and `share` says less. */
    double heights[2];
    for (int end = 0; end < 2; end++) {
        const space_plane *cut = &survey->ends[end]->section.plane;
        heights[end] = vec3_dot(cut->normal, point - cut->origin);
    }
    sweep_place place = {.band = survey->band};
    place.at[1] =
        heights[0] - heights[1] > 1e-9 ? clamp(heights[0] / (heights[0] - heights[1]), 0, 1) : share;
    const double along = MIX(sides[0].s, sides[1].s, place.at[1]);
    const chain_seam *a = survey->ends[0]->seams;
    const chain_seam *b = survey->ends[1]->seams;
    while (place.strip + 1 < survey->sweep->layout.strips &&
           MIX(a[place.strip + 1].s, b[place.strip + 1].s, place.at[1]) < along)
        place.strip++;
    const double from = MIX(a[place.strip].s, b[place.strip].s, place.at[1]);
    const double to = MIX(a[place.strip + 1].s, b[place.strip + 1].s, place.at[1]);
    place.at[0] = clamp((along - from) / (to - from + 1e-300), 0, 1);
    return nearest_on_sweep(survey, point, place);
}

/* ---- Bounding a cell ---- */

typedef struct {
    double from[2], to[2];
    sample samples[3][3];
} deviation_cell;

static bool is_over(const deviation_survey *survey) {
    return survey->bound.value > survey->gauge.too_much;
}

static void take_sample(deviation_survey *survey, deviation_cell *cell, int i, int j) {
    cell->samples[i][j] = survey->sample_at(survey, MIX(cell->from[0], cell->to[0], i / 2.0),
                                            MIX(cell->from[1], cell->to[1], j / 2.0));
}

static deviation_cell half_of(deviation_survey *survey, const deviation_cell *cell, int axis, int half) {
    deviation_cell part = *cell;
    *(half ? &part.from[axis] : &part.to[axis]) = (cell->from[axis] + cell->to[axis]) / 2;
    for (int k = 0; k < 3; k++)
        for (int step = 0; step < 3; step++) {
            const int i = axis ? k : step;
            const int j = axis ? step : k;
            const int old = half + step / 2;
            if (step == 1)
                take_sample(survey, &part, i, j);
            else
                part.samples[i][j] = axis ? cell->samples[k][old] : cell->samples[old][k];
        }
    return part;
}

static void bound_cell(deviation_survey *survey, const deviation_cell *cell, int halvings) {
    const sample(*at)[3] = cell->samples, *top = &at[0][0];
    double bends[2] = {0, 0};
    for (int i = 0; i < 3; i++) {
        bends[0] = greater(bends[0], fabs(at[0][i].distance - 2 * at[1][i].distance + at[2][i].distance));
        bends[1] = greater(bends[1], fabs(at[i][0].distance - 2 * at[i][1].distance + at[i][2].distance));
        for (int j = 0; j < 3; j++)
            top = at[i][j].distance <= top->distance ? top : &at[i][j];
    }
    deviation_gauge *gauge = &survey->gauge;
    const double bound = top->distance * (1 + SAMPLE_ERROR) + (bends[0] + bends[1]) / 2 + ROUNDING;
    if (top->distance <= gauge->too_much) {
        gauge->known = greater(gauge->known, top->distance);
        if (bound > lesser(gauge->known * (1 + SLACK) + 10 * ROUNDING, gauge->too_much) &&
            halvings < MOST_HALVINGS && top->distance * (1 + 2 * SAMPLE_ERROR) < gauge->too_much) {
            for (int half = 0; half < 2 && !is_over(survey); half++) {
                const deviation_cell part = half_of(survey, cell, bends[1] > bends[0], half);
                bound_cell(survey, &part, halvings + 1);
            }
            return;
        }
    }
    extreme_offer(&survey->bound, bound, top->point);
    survey->reached = greater(survey->reached, top->distance);
}

/* A cell that goes on from `cell` shares a side with it. */
static void survey_cell(deviation_survey *survey, deviation_cell *cell, double from, double to, double start,
                        double stop) {
    const bool shares = cell->to[0] == from && cell->from[1] == start && cell->to[1] == stop;
    cell->from[0] = from;
    cell->to[0] = to;
    cell->from[1] = start;
    cell->to[1] = stop;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            if (i == 0 && shares)
                cell->samples[0][j] = cell->samples[2][j];
            else
                take_sample(survey, cell, i, j);
    bound_cell(survey, cell, 0);
}

static void survey_sweep(deviation_survey *survey) {
    survey->sample_at = from_sweep;
    for (survey->strip = 0; survey->strip < survey->sweep->layout.strips; survey->strip++) {
        deviation_cell cell = {.to = {NAN}};
        for (int i = 0; i < CELLS_A_STRIP && !is_over(survey); i++)
            survey_cell(survey, &cell, (double)i / CELLS_A_STRIP, (i + 1.0) / CELLS_A_STRIP, 0, 1);
    }
}

/* One stretch of v, in a cell for each stretch between marks of u that the band has there. */
static void survey_stretch(deviation_survey *survey, deviation_cell *cell, double from, double to) {
    const patch_axis *axis = &survey->sweep->family->patch.axis[U];
    section_node sides[2];
    band_sides(survey, (from + to) / 2, sides);
    const double low = sides[0].place.u;
    const double width = sides[1].place.u - low;
    if (width == 0 && (low == 0 || low == 1))
        return;
    double start = 0;
    for (size_t i = interval_of(axis->marks, sizeof low, axis->mark_count, low) + 1;
         start < 1 && !is_over(survey); i++) {
        const double stop =
            i < axis->mark_count && axis->marks[i] < low + width - 1e-9 ? (axis->marks[i] - low) / width : 1;
        if (stop < 1 && (stop - start) * width < 1e-9)
            continue;
        survey_cell(survey, cell, from, to, start, stop);
        start = stop;
    }
}

/* The next v at which the design's samples may have a kink: a mark, or the end of a section. */
static double next_cut(const deviation_survey *survey, double v) {
    const patch_axis *axis = &survey->sweep->family->patch.axis[V];
    double next = axis->marks[interval_of(axis->marks, sizeof v, axis->mark_count, v) + 1];
    for (int k = 0; k < 4; k++) {
        const plane_section *section = &survey->ends[k / 2]->section;
        const double end = section->nodes[k % 2 * (section->count - 1)].place.v;
        next = end > v && end < next ? end : next;
    }
    return next;
}

static void survey_design(deviation_survey *survey) {
    const plane_section *longer =
        &survey->ends[survey->ends[1]->section.length > survey->ends[0]->section.length ? 1 : 0]->section;
    const double cell_length = longer->length / (CELLS_A_STRIP * survey->sweep->layout.strips);
    survey->sample_at = from_design;
    deviation_cell cell = {.to = {NAN}};
    for (double from = 0; from < 1 && !is_over(survey);) {
        const double to = next_cut(survey, from);
        const int parts =
            1 + (int)((section_across(longer, to).s - section_across(longer, from).s) / cell_length);
        for (int i = 0; i < parts; i++)
            survey_stretch(survey, &cell, MIX(from, to, (double)i / parts),
                           i + 1 < parts ? MIX(from, to, (i + 1.0) / parts) : to);
        from = to;
    }
}

static deviation_survey survey_of(const strip_sweep *sweep, size_t band) {
    return (deviation_survey){
        .sweep = sweep, .band = band, .ends = {sweep->stations[band], sweep->stations[band + 1]}};
}

located_extreme band_deviation(strip_sweep *sweep, size_t band, deviation_gauge *gauge) {
    deviation_survey all = survey_of(sweep, band);
    all.gauge = *gauge;
    survey_sweep(&all);
    survey_design(&all);
    if (!is_over(&all))
        *gauge = all.gauge;
    sweep->stations[band]->reached = all.reached;
    return sweep->stations[band]->deviation = all.bound;
}

located_extreme band_deviation_halfway(const strip_sweep *sweep, size_t band) {
    deviation_survey quick = survey_of(sweep, band);
    located_extreme found = {0};
    for (quick.strip = 0; quick.strip < sweep->layout.strips; quick.strip++)
        for (int i = 0; i <= 2 * CELLS_A_STRIP; i++) {
            const sample at = from_sweep(&quick, i / (2.0 * CELLS_A_STRIP), 0.5);
            extreme_offer(&found, at.distance, at.point);
        }
    return found;
}
