/* The one move of every stage: new pieces in place of a few neighbours, optimised together and checked. */
#ifndef FIT_WINDOW_H
#define FIT_WINDOW_H

#include "segment/run.h"

typedef struct {
    size_t first, replaced; /* in the run */
    double from, to;
    end_boundary ends[2];
    bool ring; /* it is the whole of one */
    int count;
    fitted_piece pieces[MAX_CHAIN_PIECES]; /* the last one's joint is the window's own */
    bool exempt[MAX_CHAIN_PIECES];         /* from the limits */
} piece_window;

/* Those pieces as they are. */
piece_window window_of(const piece_run *run, size_t first, size_t count);

/* Up to `count` pieces, with `*index` as near their middle as the run allows. A ring is rotated to allow it,
 * which changes the index. */
piece_window window_around(piece_run *run, size_t *index, size_t count);

/* The same in two steps, for a window that may not be worth solving. Attaching finds what its ends must meet.
 */
piece_window loose_window_around(piece_run *run, size_t *index, size_t count);
void window_attach(piece_window *window, const piece_run *run);

/* The closest free elastica to a stretch, roughly, with an estimate of its deviation. */
fitted_piece sketch(const path_cutter *cutter, double from, double to, elastica_ends ends);

/* The same, also for a cutter that is glancing. */
fitted_piece careful_sketch(const path_cutter *cutter, double from, double to, elastica_ends ends);

/* Replaces the pieces by `count` sketches that share the work evenly. False, and of no more use, where one
 * of them deviates by more than `bound`. */
bool window_resketch(const path_cutter *cutter, piece_window *window, int count, double bound);

/* Lets its lines and arcs become any elastica. */
void window_free_forms(piece_window *window);

/* Cuts a piece in two at t in (−½, ½), which changes no geometry. There must be room. */
void window_split(piece_window *window, int index, double t);

typedef enum {
    AIM_JOIN,  /* only close the joints, moving the pieces as little as it can */
    AIM_FIT,   /* stop once within the bound, and give up early where that looks hopeless */
    AIM_TRY,   /* the same without giving up, and with Ipopt where our solver finds no feasible point */
    AIM_CLOSE, /* as close as it gets */
} aim;

/* Optimises the pieces. True where they then join, obey the limits and deviate by at most `bound`. */
bool window_solve(path_cutter *cutter, piece_window *window, aim a, double bound);

/* Measures the pieces as they are. */
void window_remeasure(const path_cutter *cutter, piece_window *window);

double window_deviation(const piece_window *window);

void window_commit(path_cutter *cutter, piece_run *run, const piece_window *window);

#endif
