#include "cut/block/blade.h"

#include "piece/crossing.h"
#include "piece/properties.h"

const double LEADS[LEAD_COUNT] = {0.5, 0.3, 0.7, 0.1, 0.9};

/* Sections are checked, and three places between them. Limits are held this share inside, and the clearance
 * ten times as much, for what lies between those. */
static const double RESERVE = 2e-4;

/* Half a step between them is added to the distance that the ends must keep. */
enum { BLADE_SAMPLES = 65 };

int shortest_blade(const cut_brief *brief, double piece_length) {
    int blade = 0;
    while (blade < brief->blade_count && brief->blades[blade] < piece_length + 2 * brief->clearance)
        blade++;
    return blade;
}

mounting calmest_mounting(const cut_brief *brief, double blade_length, const bare_piece *piece) {
    mounting calmest = {blade_length, LEADS[0]};
    double least = INFINITY;
    const bool traceable = cabs(piece_force(piece)) * blade_length * blade_length <= 4 * MAX_FORCE;
    for (int lead = 0; lead < LEAD_COUNT && traceable; lead++) {
        const mounting held = {blade_length, LEADS[lead]};
        if (!has_room(brief, (mounting){blade_length - 2 * brief->clearance, held.lead}, piece->length))
            continue;
        const double energy = shape_bending_of(mounted_blade(held, piece).shape).bending_energy;
        if (energy < 0.95 * least) {
            least = energy;
            calmest = held;
        }
    }
    return calmest;
}

static cut_cause bending_fault(const cut_brief *brief, const bare_piece *blade) {
    const shape_bending bending = shape_bending_of(blade->shape);
    const double allowed = brief->limits.max_curvature * blade->length * (1 - RESERVE);
    if (allowed > 0 && greater(bending.most, -bending.least) > allowed)
        return CAUSE_CURVATURE;
    if (brief->limits.no_inflection && bending.inflections)
        return CAUSE_INFLECTION;
    return shape_stable(shape_extended(blade->shape, 1 + STABLE_RESERVE)) ? CAUSE_NONE : CAUSE_UNSTABLE;
}

static double distance_to(rectangle block, vec point) {
    const double beside = greater(0, greater(block.low[0] - creal(point), creal(point) - block.high[0]));
    const double above = greater(0, greater(block.low[1] - cimag(point), cimag(point) - block.high[1]));
    return vec_length(vec_of(beside, above));
}

/* Outwards from the block, each end must keep going away until it is out of reach, and then stay out. */
static bool ends_stay_clear(const cut_brief *brief, const bare_piece *blade, rectangle block) {
    double t[BLADE_SAMPLES];
    piece_state states[BLADE_SAMPLES];
    for (int i = 0; i < BLADE_SAMPLES; i++)
        t[i] = i / (BLADE_SAMPLES - 1.0) - 0.5;
    piece_sample(blade, t, BLADE_SAMPLES, states);
    double distances[BLADE_SAMPLES];
    int nearest = BLADE_SAMPLES / 2;
    for (int i = 0; i < BLADE_SAMPLES; i++)
        distances[i] = distance_to(block, states[i].point);
    for (int i = 0; i < BLADE_SAMPLES; i++)
        nearest = distances[i] < distances[nearest] ? i : nearest;

    const double out_of_reach = brief->melt + brief->tolerance + blade->length / (BLADE_SAMPLES - 1) / 2;
    for (int onward = -1; onward <= 1; onward += 2)
        for (int i = nearest + onward; i >= 0 && i < BLADE_SAMPLES; i += onward)
            if (distances[i] < lesser(distances[i - onward], out_of_reach))
                return false;
    const double clearance = greater(brief->clearance * (1 + 10 * RESERVE), brief->melt + brief->tolerance);
    return lesser(distances[0], distances[BLADE_SAMPLES - 1]) >= clearance &&
           vec_length(states[0].point - states[BLADE_SAMPLES - 1].point) >= clearance;
}

cut_cause blade_fault(const cut_brief *brief, mounting held, const bare_piece *piece, rectangle block) {
    if (brief->limits.max_length > 0 && piece->length > brief->limits.max_length)
        return CAUSE_MAX_LENGTH;
    if (piece->length < brief->limits.min_length)
        return CAUSE_MIN_LENGTH;
    if (piece->length >= held.length)
        return CAUSE_SHORT_BLADE;

    /* Past the bound on its force, a blade's shape is lost in the least error of its clamps. */
    if (!(cabs(piece_force(piece)) * held.length * held.length <= MAX_FORCE))
        return bending_fault(brief, piece) == CAUSE_CURVATURE ? CAUSE_CURVATURE : CAUSE_UNSTABLE;
    const bare_piece blade = mounted_blade(held, piece);
    const cut_cause cause = bending_fault(brief, &blade);
    if (cause)
        return cause;
    return ends_stay_clear(brief, &blade, block) && !piece_crosses_itself(&blade) ? CAUSE_NONE
                                                                                  : CAUSE_SPARE_ENDS;
}
