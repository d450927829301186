/* From G1 to G2, one joint at a time. */
#include "segment/window.h"

#include <stdint.h>

/* Pieces that are moved together, three on each side of a joint. Then the lengths of a transition that are
 * tried, of which the first few also get a full solve. */
enum { WIDTH = 6, RAMP_TRIES = 14, LONG_RAMPS = 5 };

static void raise_joints(window *w, int first, int last) {
    for (int i = first; i <= last && (i + 1 < w->count || w->ring); i++)
        w->pieces[i].joint = HOLD_CURVATURE;
}

/* Cuts `reach` off both sides of a joint, and bridges it with a spiral. That moves the curve by about
 * Δκ·reach²/6, so a short enough one always fits. */
static void insert_ramp(window *w, int joint, double reach) {
    fitted_piece *p = &w->pieces[joint];
    const piece_state middle = piece_at(&p->bare, 0.5);
    const double jump = piece_at(&p[1].bare, -0.5).curvature - middle.curvature, length = 2 * reach;
    window_split(w, joint, 0.5 - reach / p->bare.length);
    const double t = reach / p[2].bare.length;
    p[2].bare = piece_stretch(&p[2].bare, t - 0.5, 0.5);
    p[1].to = p[2].from += t * (p[2].to - p[2].from);
    p[1].bare = (bare_piece){
        {(middle.curvature + jump / 2) * length, 0, jump * length}, middle.point, middle.angle, length};
    p[1].form = FORM_ANY;
    raise_joints(w, joint, joint + 1);
}

typedef enum { RAISE_ALL, RAISE_ONE, REDRAFT, ONE_MORE, WAYS } way;

/* Optimises a wide window, at the cost of one more piece at most. */
static bool smooth_widely(cutter *c, window *w, int joint) {
    window_free_forms(w);
    const window old = *w;
    for (way how = 0; how < WAYS; how++) {
        *w = old;
        if (how >= REDRAFT)
            window_redraft(c, w, how == ONE_MORE ? w->count + 1 : w->count, INFINITY);
        raise_joints(w, how >= REDRAFT ? 0 : joint, how == RAISE_ONE ? joint : w->count);
        if (window_solve(c, w, AIM_FIT, c->tolerance))
            return true;
    }
    return false;
}

/* Ever shorter ramps. The long ones are worth optimising, and the short ones need only be joined. */
static bool smooth_with_ramp(cutter *c, window *w, int joint) {
    window_free_forms(w);
    const window old = *w;
    double reach = lesser(old.pieces[joint].bare.length, old.pieces[joint + 1].bare.length);
    for (int attempt = 0; attempt < RAMP_TRIES; attempt++) {
        *w = old;
        insert_ramp(w, joint, reach *= 0.4);
        if (window_solve(c, w, AIM_JOIN, c->tolerance) ||
            (attempt < LONG_RAMPS && window_solve(c, w, AIM_TRY, c->tolerance)))
            return true;
    }
    return false;
}

/* Returns the index of the first joint that it has not seen to. */
static size_t smooth_joint(cutter *c, run *r, size_t index) {
    window w = window_around(r, &index, WIDTH);
    if (!smooth_widely(c, &w, (int)(index - w.first))) {
        w = window_around(r, &index, 4);
        const int joint = (int)(index - w.first);
        if (joint + 1 == w.count || !smooth_with_ramp(c, &w, joint))
            return SIZE_MAX;
    }
    window_commit(c, r, &w);
    return w.first;
}

/* Pieces can be so near the tolerance that no ramp fits. Halved and polished, they have room. */
static bool make_room(cutter *c, run *r, size_t index) {
    window w = window_around(r, &index, 4);
    const int joint = (int)(index - w.first);
    window_free_forms(&w);
    if (joint + 1 < w.count)
        window_split(&w, joint + 1, 0);
    window_split(&w, joint, 0);
    if (!window_solve(c, &w, AIM_CLOSE, c->tolerance))
        return false;
    window_commit(c, r, &w);
    return true;
}

static size_t next_rough_joint(const run *r, size_t from) {
    while (from < r->pieces.count && r->pieces.at[from].joint != HOLD_TANGENT)
        from++;
    return from;
}

bool run_is_smooth(const run *r, hold continuity) {
    return continuity == HOLD_TANGENT || next_rough_joint(r, 0) == r->pieces.count;
}

void run_smooth(cutter *c, run *r) {
    size_t spare = 4 + r->pieces.count;
    for (size_t i = 0; cutter_going(c) && (i = next_rough_joint(r, r->ring ? 0 : i)) < r->pieces.count;) {
        const size_t next = smooth_joint(c, r, i);
        if (next != SIZE_MAX)
            i = next;
        else if (!spare-- || !make_room(c, r, next_rough_joint(r, r->ring ? 0 : i)))
            return;
    }
}
