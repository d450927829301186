/* Joints that leave the path and slide along it make pieces about a third longer. A window of k pieces is
 * replaced by fewer wherever that fits. Sketches cost a twentieth of a solve, and say where one is worth it.
 * The bounds on them are where, on sheets of icons and letters, under one solve in twenty still succeeds. */
#include "segment/hooks.h"
#include "segment/window.h"

#include <string.h>

/* The fifth roots of the sketches' deviations add up to the number of pieces that the window needs, if its
 * joints were free of each other. Beyond this share of the pieces at hand, it is not worth a solve. */
static const double MOST_LOAD = 1.05;

/* A lone piece has no neighbour to make up for a sketch that deviates by more tolerances than this. */
static const double MOST_LONE_EXCESS = 1.5;

typedef struct move move;

struct move {
    /* Redrafts the window around one of its pieces. False where that is not worth a solve. */
    bool (*resketch)(const path_cutter *cutter, const move *how, piece_window *window, int index);
    size_t width;
    double most_excess; /* of a new sketch's deviation, in tolerances */
};

static void drop_piece(piece_window *window, int index) {
    window->count--;
    memmove(window->pieces + index, window->pieces + index + 1,
            (size_t)(window->count - index) * sizeof *window->pieces);
}

/* Gives a piece another stretch, and says whether it is close enough to that. */
static bool resketch(const path_cutter *cutter, const move *how, fitted_piece *piece, double from,
                     double to) {
    if (is_hooked(cutter, from, to))
        return false;
    const hold joint = piece->joint;
    *piece = sketch(cutter, from, to, ELASTICA_ENDS_FREE);
    piece->joint = joint;
    return piece->deviation < how->most_excess * cutter->tolerance;
}

/* One piece for a few. It keeps the other joints, which may sit where the path's curvature jumps. */
static bool fuse(const path_cutter *cutter, const move *how, piece_window *window, int first, int count) {
    if (first < 0 || first + count > window->count)
        return false;
    fitted_piece *fused = &window->pieces[first];
    const double from = fused->from;
    for (int i = 1; i < count; i++)
        drop_piece(window, first);
    if (window->count > 1)
        return resketch(cutter, how, fused, from, fused->to);
    if (is_hooked(cutter, from, fused->to))
        return false;
    const hold joint = fused->joint;
    *fused = careful_sketch(cutter, from, fused->to, ELASTICA_ENDS_POINTS);
    fused->joint = joint;
    return fused->deviation < MOST_LONE_EXCESS * cutter->tolerance;
}

static bool fuse_pair(const path_cutter *cutter, const move *how, piece_window *window, int index) {
    return fuse(cutter, how, window, index, 2);
}

static bool fuse_triple(const path_cutter *cutter, const move *how, piece_window *window, int index) {
    return fuse(cutter, how, window, index - 1, 3);
}

/* Each neighbour takes a part of a piece, as two lines share the fillet between them. */
static bool dissolve(const path_cutter *cutter, const move *how, piece_window *window, int index) {
    if (index == 0 || index + 1 == window->count)
        return false;
    drop_piece(window, index);
    fitted_piece *before = &window->pieces[index - 1];
    fitted_piece *after = &window->pieces[index];
    const double cut = fairest_cut(cutter, before, after);
    return resketch(cutter, how, before, before->from, cut) && resketch(cutter, how, after, cut, after->to);
}

/* Spaces all the joints anew, so it does the same for any index. */
static bool spread(const path_cutter *cutter, const move *how, piece_window *window, int index) {
    (void)index;
    if (!window_resketch(cutter, window, window->count - 1, how->most_excess * cutter->tolerance))
        return false;
    double load = 0;
    for (int i = 0; i < window->count; i++)
        load += pow(window->pieces[i].deviation / cutter->tolerance, 0.2);
    return load <= MOST_LOAD * window->count;
}

static bool too_long(const path_cutter *cutter, const piece_window *window) {
    const double cap = cutter->limits.of.max_length;
    return cap > 0 && window->to - window->from > (window->count - 1) * (cap + 4 * cutter->tolerance);
}

static bool try_move(path_cutter *cutter, piece_run *run, const move *how, size_t *index) {
    piece_window window = loose_window_around(run, index, how->width);
    if (too_long(cutter, &window) || !how->resketch(cutter, how, &window, (int)(*index - window.first)))
        return false;
    window_attach(&window, run);
    window_free_forms(&window);
    if (!window_solve(cutter, &window, AIM_FIT, cutter->tolerance))
        return false;
    window_commit(cutter, run, &window);
    return true;
}

/* Near the ends of an open run, several indices have the same window. */
static bool repeats_window(const piece_run *run, const move *how, size_t index) {
    const size_t before = (how->width - 1) / 2;
    return how->resketch == spread && !run->ring &&
           (index <= before || index - before + how->width > run->pieces.count);
}

/* `passed` counts the joints that were tried in vain, which on a ring goes on across its rotations. */
static void merge_pass(path_cutter *cutter, piece_run *run, const move *how) {
    size_t index = 0;
    bool failed = false; /* at the index before */
    for (size_t passed = 0; run->pieces.count > 1 && cutter_going(cutter);) {
        const size_t joint_count = run->ring ? run->pieces.count : run->pieces.count - 1;
        if (passed >= joint_count)
            return;
        failed = (failed && repeats_window(run, how, index)) || !try_move(cutter, run, how, &index);
        if (failed) {
            passed++;
            index = (index + 1) % run->pieces.count;
            continue;
        }
        if (run->ring && passed > 0)
            passed--; /* the merge took away a joint that was counted */
        if (index >= run->pieces.count)
            index = run->pieces.count - 1;
    }
}

void run_merge(path_cutter *cutter, piece_run *run, merge_plan plan) {
    static const move designed_quickly[] = {
        {fuse_triple, 5, 0.5}, {fuse_pair, 4, 3}, {dissolve, 5, 1.9}, {0}};
    static const move designed[] = {
        {fuse_triple, 5, 0.5}, {fuse_pair, 4, 3}, {dissolve, 5, 3}, {spread, 5, 3}, {0}};
    static const move anywhere[] = {{fuse_pair, 4, 3}, {spread, 5, INFINITY}, {0}};
    static const move widest[] = {{spread, MAX_CHAIN_PIECES, INFINITY}, {0}};
    static const move other_widths[] = {{fuse_pair, 6, 3}, {spread, 3, INFINITY}, {0}};
    const move *const plans[] = {[MERGE_AS_DESIGNED] = cutter->thorough ? designed : designed_quickly,
                                 [MERGE_ANYWHERE] = anywhere,
                                 [MERGE_OTHER_WIDTHS] = other_widths,
                                 [MERGE_WIDEST] = widest};
    for (const move *how = plans[plan]; how->resketch; how++)
        merge_pass(cutter, run, how);
}
