/* From G1 to G2, one joint at a time. */
#include "segment/window.h"

#include <stdint.h>

enum { WIDTH = 6, RAMP_TRIES = 12 };

static void raise_joints(window *w, int first, int last) {
    for (int i = first; i <= last && (i + 1 < w->count || w->ring); i++)
        w->drafts[i].joint = HOLD_CURVATURE;
}

/* Cuts `reach` off both sides of a joint, and bridges it with a spiral. That moves the curve by about
 * Δκ·reach²/6, so a short enough one always fits. */
static void insert_ramp(window *w, int joint, double reach) {
    part *p = &w->drafts[joint];
    const rod_state middle = rod_at(&p->rod, 0.5);
    const double jump = rod_at(&p[1].rod, -0.5).curvature - middle.curvature, length = 2 * reach;
    window_split(w, joint, 0.5 - reach / p->rod.length);
    const double t = reach / p[2].rod.length;
    p[2].rod = rod_stretch(&p[2].rod, t - 0.5, 0.5);
    p[1].to = p[2].from += t * (p[2].to - p[2].from);
    p[1].rod =
        (rod){{(middle.curvature + jump / 2) * length, 0, jump * length}, middle.point, middle.angle, length};
    p[1].form = FORM_ANY;
    raise_joints(w, joint, joint + 1);
}

/* Returns the index of the first joint that it has not seen to. */
static size_t smooth_joint(cutter *c, run *r, size_t index) {
    const window old = window_around(r, &index, WIDTH);
    const int joint = (int)(index - old.first);
    for (int attempt = 0; attempt < 4 + RAMP_TRIES; attempt++) {
        window w = old;
        if (attempt < 2)
            raise_joints(&w, joint, attempt ? joint : w.count);
        else if (attempt < 4)
            window_redraft(c, &w, w.count + attempt - 2), raise_joints(&w, 0, w.count);
        else if (joint + 1 < w.count)
            insert_ramp(&w, joint,
                        lesser(w.drafts[joint].rod.length, w.drafts[joint + 1].rod.length) *
                            pow(0.4, attempt - 3));
        else
            break;
        if (window_solve(c, &w, attempt < 4 ? AIM_FIT : AIM_TRY, c->tolerance)) {
            window_commit(c, r, &w);
            return old.first;
        }
    }
    return SIZE_MAX;
}

/* Parts can be so near the tolerance that no ramp fits. Halved and polished, they have room. */
static bool make_room(cutter *c, run *r, size_t index) {
    window w = window_around(r, &index, 4);
    const int joint = (int)(index - w.first);
    if (joint + 1 < w.count)
        window_split(&w, joint + 1, 0);
    window_split(&w, joint, 0);
    if (!window_solve(c, &w, AIM_CLOSE, c->tolerance))
        return false;
    window_commit(c, r, &w);
    return true;
}

static size_t next_rough_joint(const run *r, size_t from) {
    while (from < r->parts.count && r->parts.at[from].joint != HOLD_TANGENT)
        from++;
    return from;
}

void run_smooth(cutter *c, run *r) {
    size_t spare = 4 + r->parts.count;
    for (size_t i = 0; cutter_going(c) && (i = next_rough_joint(r, r->ring ? 0 : i)) < r->parts.count;) {
        const size_t next = smooth_joint(c, r, i);
        if (next != SIZE_MAX)
            i = next;
        else if (!spare-- || !make_room(c, r, next_rough_joint(r, r->ring ? 0 : i)))
            return;
    }
}
