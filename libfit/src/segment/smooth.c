/* From G1 to G2, one joint at a time. */
#include "segment/window.h"

#include <stdint.h>

/* Pieces that are moved together, three on each side of a joint. Then the lengths of a transition that are
 * tried, of which the first few also get a full solve. */
enum { WIDTH = 6, RAMP_TRIES = 14, LONG_RAMPS = 5 };

static void raise_joints(piece_window *window, int first, int last) {
    for (int i = first; i <= last && (i + 1 < window->count || window->ring); i++)
        window->pieces[i].joint = HOLD_CURVATURE;
}

/* Cuts `reach` off both sides of a joint, and bridges it with a spiral. That moves the curve by about
 * Δκ·reach²/6, so a short enough one always fits. */
static void insert_ramp(piece_window *window, int joint, double reach) {
    fitted_piece *piece = &window->pieces[joint];
    const piece_state middle = piece_at(&piece->bare, 0.5);
    const double jump = piece_at(&piece[1].bare, -0.5).curvature - middle.curvature;
    const double length = 2 * reach;
    window_split(window, joint, 0.5 - reach / piece->bare.length);
    const double t = reach / piece[2].bare.length;
    piece[2].bare = piece_stretch(&piece[2].bare, t - 0.5, 0.5);
    piece[1].to = piece[2].from += t * (piece[2].to - piece[2].from);
    piece[1].bare = (bare_piece){
        {(middle.curvature + jump / 2) * length, 0, jump * length}, middle.point, middle.angle, length};
    piece[1].form = FORM_ANY;
    raise_joints(window, joint, joint + 1);
}

typedef enum { RAISE_ALL, RAISE_ONE, REDRAFT, ONE_MORE, WAYS } way;

/* Optimises a wide window, at the cost of one more piece at most. */
static bool smooth_widely(path_cutter *cutter, piece_window *window, int joint) {
    window_free_forms(window);
    const piece_window old = *window;
    for (way how = 0; how < WAYS; how++) {
        *window = old;
        if (how >= REDRAFT)
            window_resketch(cutter, window, how == ONE_MORE ? window->count + 1 : window->count, INFINITY);
        raise_joints(window, how >= REDRAFT ? 0 : joint, how == RAISE_ONE ? joint : window->count);
        if (window_solve(cutter, window, AIM_FIT, cutter->tolerance))
            return true;
    }
    return false;
}

/* Ever shorter ramps. The long ones are worth optimising, and the short ones need only be joined. */
static bool smooth_with_ramp(path_cutter *cutter, piece_window *window, int joint) {
    window_free_forms(window);
    const piece_window old = *window;
    double reach = lesser(old.pieces[joint].bare.length, old.pieces[joint + 1].bare.length);
    for (int attempt = 0; attempt < RAMP_TRIES; attempt++) {
        *window = old;
        insert_ramp(window, joint, reach *= 0.4);
        if (window_solve(cutter, window, AIM_JOIN, cutter->tolerance) ||
            (attempt < LONG_RAMPS && window_solve(cutter, window, AIM_TRY, cutter->tolerance)))
            return true;
    }
    return false;
}

/* Returns the index of the first joint that it has not seen to. */
static size_t smooth_joint(path_cutter *cutter, piece_run *run, size_t index) {
    piece_window window = window_around(run, &index, WIDTH);
    if (!smooth_widely(cutter, &window, (int)(index - window.first))) {
        window = window_around(run, &index, 4);
        const int joint = (int)(index - window.first);
        if (joint + 1 == window.count || !smooth_with_ramp(cutter, &window, joint))
            return SIZE_MAX;
    }
    window_commit(cutter, run, &window);
    return window.first;
}

/* Pieces can be so near the tolerance that no ramp fits. Halved and polished, they have room. */
static bool make_room(path_cutter *cutter, piece_run *run, size_t index) {
    piece_window window = window_around(run, &index, 4);
    const int joint = (int)(index - window.first);
    window_free_forms(&window);
    if (joint + 1 < window.count)
        window_split(&window, joint + 1, 0);
    window_split(&window, joint, 0);
    if (!window_solve(cutter, &window, AIM_CLOSE, cutter->tolerance))
        return false;
    window_commit(cutter, run, &window);
    return true;
}

static size_t next_rough_joint(const piece_run *run, size_t from) {
    while (from < run->pieces.count && run->pieces.at[from].joint != HOLD_TANGENT)
        from++;
    return from;
}

bool run_is_smooth(const piece_run *run, hold continuity) {
    return continuity == HOLD_TANGENT || next_rough_joint(run, 0) == run->pieces.count;
}

void run_smooth(path_cutter *cutter, piece_run *run) {
    size_t spare = 4 + run->pieces.count;
    for (size_t i = 0;
         cutter_going(cutter) && (i = next_rough_joint(run, run->ring ? 0 : i)) < run->pieces.count;) {
        const size_t next = smooth_joint(cutter, run, i);
        if (next != SIZE_MAX)
            i = next;
        else if (!spare-- || !make_room(cutter, run, next_rough_joint(run, run->ring ? 0 : i)))
            return;
    }
}
