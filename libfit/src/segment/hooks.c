/* The force of a piece of length L is at most ω²/L², for ω² = MAX_FORCE. To turn by θ at the end of a
 * straight part, it must then move sideways by at least 2·sin(θ/2)·L/ω. */
#include "segment/hooks.h"

/* The share of a stretch at each end that a hook lies in. The bending of one fades as exp(−ω·share). */
static const double HOOK_SHARE = 0.2;

/* A piece can swing wide of its stretch, and its neighbours take some of the turn. On filleted parts and
 * icons, under one solve in two hundred makes up for more tolerances than this. */
static const double MOST_EXCESS = 4;
static const double MOST_EXCESS_THOROUGH = 5;

/* How much further sideways a piece must move than the stretch does, at the worse of its ends. */
static double hook_excess(const source_path *path, double from, double to) {
    const double length = to - from;
    const double inset = 1e-9 * length;
    const double s[4] = {from + inset, from + HOOK_SHARE * length, to - HOOK_SHARE * length, to - inset};
    path_state at[4];
    path_sample(path, s, 4, at);
    double excess = 0;
    for (int end = 0; end < 2; end++) {
        const path_state *tip = &at[end ? 3 : 0];
        const path_state *inner = &at[1 + end];
        const double needed = vec_length(tip->tangent - inner->tangent) * length / sqrt(MAX_FORCE);
        excess = greater(excess, needed - fabs(vec_cross(inner->tangent, tip->point - inner->point)));
    }
    return excess;
}

bool is_hooked(const path_cutter *cutter, double from, double to) {
    const double most = cutter->thorough ? MOST_EXCESS_THOROUGH : MOST_EXCESS;
    return hook_excess(cutter->path, from, to) > most * cutter->tolerance;
}

double fairest_cut(const path_cutter *cutter, const fitted_piece *before, const fitted_piece *after) {
    enum { MOST_HALVINGS = 6 };
    double low = before->to;
    double high = after->from;
    for (int i = 0; i < MOST_HALVINGS; i++) {
        const double cut = (low + high) / 2;
        const double harder =
            hook_excess(cutter->path, before->from, cut) - hook_excess(cutter->path, cut, after->to);
        if (fabs(harder) < cutter->tolerance / 2)
            break;
        *(harder < 0 ? &low : &high) = cut;
    }
    return (low + high) / 2;
}
