/* The largest distance seldom lies at a node, and a small fillet can hide between two. An optimiser that sees
 * only the nodes then levels the wrong distances, and its answer is refused. On sheets of icons, finding the
 * peaks saves over a hundredth of the pieces, and on filleted parts a twentieth. */
#include "optimiser/offsets.h"

/* A peak that cannot be higher than this multiple of its nodes' offsets is not worth finding. */
static const double LEAST_RISE = 1.02;

/* Where the path turns this many times as much as the piece between two nodes, it is taken for a corner. */
static const double CORNER_RATIO = 1.3;

/* Two nodes at a joint whose feet are this share of a notable distance apart lie inside a corner. */
static const double SPLIT_FEET = 0.3;

typedef struct {
    vec point, tangent;
    double slope; /* of its offset, by arc length */
} node_pose;

/* Two neighbouring nodes. */
typedef struct {
    const node_pose *poses;
    node_offset *offsets;
    double spacing; /* along the piece */
    double stride;  /* along the path, between their feet */
} node_pair;

/* Where the offset's tangents at the two nodes meet, as a share of the way. No peak is higher than they are
 * there. */
static double tangents_meet(const node_pair *pair, double *height) {
    const double way = greater(pair->spacing, pair->stride);
    const double first = pair->poses[0].slope * way;
    const double last = pair->poses[1].slope * way;
    const double share =
        clamp((pair->offsets[1].across - pair->offsets[0].across - last) / (first - last), 0, 1);
    *height = copysign(1, first) * (pair->offsets[0].across + first * share);
    return share;
}

/* The peak's share of the way between the feet: where the path's own tangents meet if it has a corner, and
 * else where the offset's slope passes 0. */
static double peak_share(const node_pair *pair, double otherwise) {
    const node_pose *poses = pair->poses;
    const node_offset *offsets = pair->offsets;
    const double path_turn = vec_cross(offsets[0].normal, offsets[1].normal);
    if (!(fabs(path_turn) > CORNER_RATIO * fabs(vec_cross(poses[0].tangent, poses[1].tangent))))
        return poses[0].slope / (poses[0].slope - poses[1].slope);
    const vec chord = poses[1].point - offsets[1].across * offsets[1].normal -
                      (poses[0].point - offsets[0].across * offsets[0].normal);
    const double before = vec_dot(chord, offsets[1].normal) / -path_turn;
    const double after = vec_dot(chord, offsets[0].normal) / path_turn;
    return before > 0 && after > 0 ? clamp(0.5 + (before - after) / (2 * pair->stride), 0, 1) : otherwise;
}

/* From a point to the nearest one of the cubic through both nodes, which is `share` of the way along it. */
static vec gap_to_piece(const node_pair *pair, vec point, double *share) {
    enum { NEWTON_STEPS = 2 };
    const vec chord = pair->poses[1].point - pair->poses[0].point;
    const vec start = pair->poses[0].point - point;
    const vec first = pair->spacing * pair->poses[0].tangent;
    const vec third = first + pair->spacing * pair->poses[1].tangent - 2 * chord;
    const vec second = chord - first - third;
    double t = clamp(-vec_dot(start, chord) / vec_square(chord), 0, 1);
    vec gap = start + t * (first + t * (second + t * third));
    for (int step = 0; step < NEWTON_STEPS; step++) {
        const vec velocity = first + t * (2 * second + 3 * t * third);
        const double rise = vec_square(velocity) + vec_dot(gap, 2 * second + 6 * t * third);
        t = clamp(t - vec_dot(gap, velocity) / greater(rise, vec_square(velocity) / 2), 0, 1);
        gap = start + t * (first + t * (second + t * third));
    }
    *share = t;
    return gap;
}

static vec path_point(const fit_problem *problem, double s) {
    path_state state;
    path_sample(problem->path, &s, 1, &state);
    return state.point;
}

static void raise_to(node_offset *offset, vec gap, double lean) {
    const double distance = vec_length(gap);
    if (distance * distance > offset_square(offset))
        *offset = (node_offset){.normal = gap / distance, .across = distance, .is_peak = true, .lean = lean};
}

static void find_peak_between(const fit_problem *problem, const node_pair *pair, double first_foot,
                              double notable) {
    double height;
    const double meeting = tangents_meet(pair, &height);
    const double at_nodes = greater(fabs(pair->offsets[0].across), fabs(pair->offsets[1].across));
    if (!(height > notable && height > LEAST_RISE * at_nodes && pair->stride > 0))
        return;
    double share;
    const vec peak = path_point(problem, first_foot + peak_share(pair, meeting) * pair->stride);
    const vec gap = gap_to_piece(pair, peak, &share);
    if (share < 0.5)
        raise_to(&pair->offsets[0], gap, share);
    else
        raise_to(&pair->offsets[1], gap, share - 1);
}

void find_peaks(const fit_problem *problem, const problem_iterate *iterate, int i, double notable,
                node_offset *offsets) {
    enum { LAST = PIECE_NODES - 1 };
    const moving_piece *piece = &iterate->pieces[i];
    const double length = piece->anchor.length * (piece->to - piece->from);
    const double *feet = iterate->feet[i];
    node_pose poses[PIECE_NODES];
    for (int j = 0; j < PIECE_NODES; j++) {
        const jet_state *at = &iterate->nodes[i * PIECE_NODES + j];
        const vec tangent = piece->heading * vec_of(at->u[0], at->v[0]);
        poses[j] = (node_pose){piece->anchor.middle +
                                   piece->anchor.length * piece->heading * vec_of(at->x[0], at->y[0]),
                               tangent, vec_dot(offsets[j].normal, tangent)};
    }
    const double next_foot = i + 1 < problem->count ? iterate->feet[i + 1][0] : feet[LAST];
    if (next_foot - feet[LAST] > SPLIT_FEET * notable)
        raise_to(&offsets[LAST], poses[LAST].point - path_point(problem, (feet[LAST] + next_foot) / 2), 0);
    for (int j = 0; j < LAST; j++) {
        if (!(poses[j].slope * poses[j + 1].slope < 0) || offsets[j].is_peak || offsets[j + 1].is_peak)
            continue;
        const node_pair pair = {poses + j, offsets + j, length * (NODE_FRACTIONS[j + 1] - NODE_FRACTIONS[j]),
                                feet[j + 1] - feet[j]};
        find_peak_between(problem, &pair, feet[j], notable);
    }
}
