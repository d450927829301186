/* Joints that leave the path and slide along it make pieces about a third longer. A window of k pieces is
 * replaced by fewer wherever that fits. Sketches cost a twentieth of a solve, and say where one is worth it.
 * The bounds on them are where, on sheets of icons and letters, under one solve in twenty still succeeds. */
#include "segment/window.h"

#include <string.h>

/* The fifth roots of the sketches' deviations add up to the number of pieces that the window needs, if its
 * joints were free of each other. Beyond this share of the pieces at hand, it is not worth a solve. */
static const double MOST_LOAD = 1.05;

/* A lone piece has no neighbour to make up for a sketch that deviates by more tolerances than this. */
static const double MOST_LONE_EXCESS = 1.1;

typedef struct move move;

struct move {
    /* Redrafts the window around one of its pieces. False where that is not worth a solve. */
    bool (*redraft)(const cutter *c, const move *how, window *w, int index);
    size_t width;
    double most_excess; /* of a new sketch's deviation, in tolerances */
};

static void drop_piece(window *w, int index) {
    w->count--;
    memmove(w->pieces + index, w->pieces + index + 1, (size_t)(w->count - index) * sizeof *w->pieces);
}

/* Gives a piece another stretch, and says whether it is close enough to that. */
static bool resketch(const cutter *c, const move *how, fitted_piece *piece, double from, double to) {
    const hold joint = piece->joint;
    *piece = sketch(c, from, to, ELASTICA_ENDS_FREE);
    piece->joint = joint;
    return piece->deviation < how->most_excess * c->tolerance;
}

/* One piece for a few. It keeps the other joints, which may sit where the path's curvature jumps. */
static bool fuse(const cutter *c, const move *how, window *w, int first, int count) {
    if (first < 0 || first + count > w->count)
        return false;
    fitted_piece *fused = &w->pieces[first];
    const double from = fused->from;
    for (int i = 1; i < count; i++)
        drop_piece(w, first);
    return resketch(c, how, fused, from, fused->to) &&
           (w->count > 1 || fused->deviation < MOST_LONE_EXCESS * c->tolerance);
}

static bool fuse_pair(const cutter *c, const move *how, window *w, int index) {
    return fuse(c, how, w, index, 2);
}

static bool fuse_triple(const cutter *c, const move *how, window *w, int index) {
    return fuse(c, how, w, index - 1, 3);
}

/* Each neighbour takes half of a piece, as two lines share the fillet between them. */
static bool dissolve(const cutter *c, const move *how, window *w, int index) {
    if (index == 0 || index + 1 == w->count)
        return false;
    const double middle = (w->pieces[index].from + w->pieces[index].to) / 2;
    drop_piece(w, index);
    fitted_piece *before = &w->pieces[index - 1];
    fitted_piece *after = &w->pieces[index];
    return resketch(c, how, before, before->from, middle) && resketch(c, how, after, middle, after->to);
}

/* Spaces all the joints anew, so it does the same for any index. */
static bool spread(const cutter *c, const move *how, window *w, int index) {
    (void)index;
    if (!window_redraft(c, w, w->count - 1, how->most_excess * c->tolerance))
        return false;
    double load = 0;
    for (int i = 0; i < w->count; i++)
        load += pow(w->pieces[i].deviation / c->tolerance, 0.2);
    return load <= MOST_LOAD * w->count;
}

static bool too_long(const cutter *c, const window *w) {
    const double cap = c->limits.of.max_length;
    return cap > 0 && w->to - w->from > (w->count - 1) * (cap + 4 * c->tolerance);
}

static bool try_move(cutter *c, run *r, const move *how, size_t *index) {
    window w = window_around(r, index, how->width);
    if (too_long(c, &w) || !how->redraft(c, how, &w, (int)(*index - w.first)))
        return false;
    window_free_forms(&w);
    if (!window_solve(c, &w, AIM_FIT, c->tolerance))
        return false;
    window_commit(c, r, &w);
    return true;
}

/* Near the ends of an open run, several indices have the same window. */
static bool repeats_window(const run *r, const move *how, size_t index) {
    const size_t before = (how->width - 1) / 2;
    return how->redraft == spread && !r->ring &&
           (index <= before || index - before + how->width > r->pieces.count);
}

/* `passed` counts the joints that were tried in vain, which on a ring goes on across its rotations. */
static void merge_pass(cutter *c, run *r, const move *how) {
    size_t index = 0;
    bool failed = false; /* at the index before */
    for (size_t passed = 0; r->pieces.count > 1 && cutter_going(c);) {
        const size_t joint_count = r->ring ? r->pieces.count : r->pieces.count - 1;
        if (passed >= joint_count)
            return;
        failed = (failed && repeats_window(r, how, index)) || !try_move(c, r, how, &index);
        if (failed) {
            passed++;
            index = (index + 1) % r->pieces.count;
            continue;
        }
        if (r->ring && passed > 0)
            passed--; /* the merge took away a joint that was counted */
        if (index >= r->pieces.count)
            index = r->pieces.count - 1;
    }
}

void run_merge(cutter *c, run *r, bool as_designed) {
    static const move designed[] = {
        {fuse_triple, 5, 0.5}, {fuse_pair, 4, 3}, {dissolve, 5, 1.9}, {spread, 5, 1.5}, {0}};
    static const move anywhere[] = {{fuse_pair, 4, 3}, {spread, 5, INFINITY}, {0}};
    for (const move *how = as_designed ? designed : anywhere; how->redraft; how++)
        merge_pass(c, r, how);
}

void run_merge_widely(cutter *c, run *r) {
    static const move wide[] = {
        {fuse_pair, 6, 3}, {spread, 3, INFINITY}, {spread, MAX_CHAIN_PIECES, INFINITY}, {0}};
    for (const move *how = wide; how->redraft; how++)
        merge_pass(c, r, how);
}
