#include "segment/run.h"

bool cutter_going(cutter *c) {
    if (!c->status && deadline_passed(c->due))
        c->status = ELASTICA_TIMEOUT;
    return !c->status;
}

/* First parts are up to half again as many as the last, and twice that with G2 transitions between them. */
void run_splice(cutter *c, run *r, size_t first, size_t removed, const part *parts, size_t added) {
    if (!parts_splice(&r->parts, first, removed, parts, added))
        c->status = ELASTICA_NO_MEMORY;
    else if (r->parts.count / 3 > c->max_parts)
        c->status = ELASTICA_TOO_LARGE;
}

double run_reached(const run *r) {
    return r->parts.count ? r->parts.at[r->parts.count - 1].to : r->from;
}

boundary run_frontier(const run *r) {
    return r->parts.count ? boundary_of(&r->parts.at[r->parts.count - 1], 0.5, HOLD_TANGENT) : r->ends[0];
}

static void reverse(part *parts, size_t count) {
    for (size_t i = 0; i < count / 2; i++) {
        const part kept = parts[i];
        parts[i] = parts[count - 1 - i], parts[count - 1 - i] = kept;
    }
}

void run_rotate(run *r, size_t first) {
    part *parts = r->parts.at;
    const size_t count = r->parts.count;
    const double laps = floor(parts[first].from + 1e-9);
    for (size_t i = 0; i < count; i++) {
        const double shift = (i < first ? 1 : 0) - laps;
        parts[i].from += shift, parts[i].to += shift;
    }
    reverse(parts, first);
    reverse(parts + first, count - first);
    reverse(parts, count);
    for (size_t i = 1; i < count; i++)
        parts[i].from = parts[i - 1].to;
    r->from = parts[0].from = greater(parts[0].from, 0), r->to = parts[count - 1].to = r->from + 1;
}

boundary run_break(const cutter *c, const run *r, double s) {
    const path_state before = path_beside(c->path, s, -1), after = path_beside(c->path, s, 1);
    double reach = lesser(c->tolerance / 2, 1e-3 * (r->to - r->from));
    if (!r->ring)
        reach = lesser(reach, lesser(s - r->from, r->to - s));
    path_state around[2];
    path_sample(c->path, (double[]){s - reach, s + reach}, 2, around);
    const vec chord = around[1].point - around[0].point, mean = before.tangent + after.tangent;
    const bool sound = vec_length(mean) > 0.1 && fabs(vec_turn(mean, chord)) < 0.05;
    const vec direction = sound ? mean : vec_square(chord) > 0 ? chord : vec_left(before.tangent);
    return (boundary){HOLD_TANGENT, {after.point, direction / vec_length(direction), 0}};
}
