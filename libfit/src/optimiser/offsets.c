/* Each node follows its foot: the nearest place on the path. */
#include "optimiser/offsets.h"

/* Times that the feet are moved nearer. Each solve goes on from the last one's. */
enum { MOST_PASSES = 4 };

/* One Newton step of a foot, from the path's state there. What is left of a step under `short_step` is made
 * good with the osculating circle, so one is usually enough. Returns whether it was. */
static inline bool step_foot(const path_state *state, vec point, double short_step, const double range[2],
                             double *foot, node_offset *found) {
    const vec gap = point - state->point;
    const double along = vec_dot(state->tangent, gap);
    const double across = vec_cross(state->tangent, gap);
    const double step = along / clamp(1 - state->curvature * across, 0.5, 4);
    const double turn = state->curvature * step;
    const double before = *foot;
    *foot = clamp(before + step, range[0], range[1]);
    if (fabs(step) < short_step && fabs(turn) < 0.02) {
        *found = (node_offset){.normal = vec_left(state->tangent) * vec_of(1 - turn * turn / 2, turn),
                               .across = across - turn * along / 2,
                               .along = before + step - *foot};
        return true;
    }
    *found = (node_offset){.normal = vec_left(state->tangent), .across = across, .along = along};
    return *foot == before;
}

void find_offsets(const fit_problem *problem, problem_iterate *iterate, int i, node_offset *offsets) {
    const moving_piece *piece = &iterate->pieces[i];
    const vec stride = piece->anchor.length * piece->heading;
    const double inset = 1e-12 * (problem->to - problem->from);
    const double range[2] = {problem->from + inset, problem->to - inset};
    /* A step that passes a jump in curvature of a few radians a piece errs by about step² / length. */
    const double short_step =
        greater(1e-3 * piece->anchor.length, sqrt(iterate->leeway * piece->anchor.length));
    int open[PIECE_NODES]; /* the nodes whose feet are still moving */
    double feet[PIECE_NODES];
    for (int j = 0; j < PIECE_NODES; j++) {
        open[j] = j;
        feet[j] = tied_to_end(problem, i, j) ? range[j > 0] : clamp(iterate->feet[i][j], range[0], range[1]);
    }
    for (int pass = 0, count = PIECE_NODES; pass < MOST_PASSES && count; pass++) {
        path_state states[PIECE_NODES];
        path_sample(problem->path, feet, (size_t)count, states);
        int left = 0;
        for (int k = 0; k < count; k++) {
            const int j = open[k];
            const jet_state *at = &iterate->nodes[i * PIECE_NODES + j];
            const vec point = piece->anchor.middle + stride * vec_of(at->x[0], at->y[0]);
            double foot = feet[k];
            const bool settled =
                tied_to_end(problem, i, j)
                    ? step_foot(&states[k], point, 0, (double[]){foot, foot}, &foot, &offsets[j])
                    : step_foot(&states[k], point, short_step, range, &foot, &offsets[j]);
            iterate->feet[i][j] = foot;
            if (!settled) {
                open[left] = j;
                feet[left++] = foot;
            }
        }
        count = left;
    }
}
