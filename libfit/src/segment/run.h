/* A run is a smooth stretch between corners or ends, fitted on its own. From its first pieces on it is always
 * a whole answer within the tolerance: each later stage only swaps a few pieces for better ones, checked. */
#ifndef FIT_RUN_H
#define FIT_RUN_H

#include "optimiser/descend.h"
#include "segment/fitted_piece.h"

typedef struct {
    double from, to;
    end_boundary ends[2];
    bool ring; /* a closed path with no corner: the last piece joins the first, and `from` moves with it */
    piece_list pieces;
} piece_run;

/* What all stages share. Lengths are in the path's coordinates. */
typedef struct {
    const source_path *path;
    double tolerance;
    local_limits limits; /* those that the current stage keeps */
    hold continuity;     /* likewise */
    bool thorough;       /* more steps, finer seeds and Ipopt */
    bool glancing;       /* quicker sketches, for joints that are near their places already */
    int lost_rescues;    /* in this run, Ipopt found no way to the limits this many times */
    size_t max_pieces;
    deadline due;
    const path_primitive *primitives;
    size_t primitive_count;
    descent_workspace *work;
    elastica_status status; /* stays at the first failure, which stops all stages */
} path_cutter;

/* False once time, memory or the allowance of pieces has run out. */
bool cutter_going(path_cutter *cutter);

void run_splice(path_cutter *cutter, piece_run *run, size_t first, size_t removed, const fitted_piece *pieces,
                size_t added);

/* How far a run that is being seeded has come, and what its next piece must meet there. */
double run_reached(const piece_run *run);
end_boundary run_frontier(const piece_run *run);

/* Makes a ring's piece `first` its piece 0. */
void run_rotate(piece_run *run, size_t first);

/* The point and direction that two pieces should share at s, sound also on a kink or a speck. */
end_boundary run_break(const path_cutter *cutter, const piece_run *run, double s);

/* ---- Stages, in order ---- */

/* Adds pieces from the end of the last one up to `to`, each as long as it can be with its ends on the path.
 */
void run_seed(path_cutter *cutter, piece_run *run, double to, end_boundary end);

/* The same towards the run's end, but only until the run has `most` pieces. */
void run_seed_up_to(path_cutter *cutter, piece_run *run, size_t most);

/* Seeds an empty run with pieces that reach further, at more cost. False where it stops short of the end,
 * which it does at `most` pieces. */
bool run_seed_far(path_cutter *cutter, piece_run *run, size_t most);

typedef enum {
    MERGE_AS_DESIGNED, /* the joints lie where the path's curvature jumps, so most are likely to stay */
    MERGE_ANYWHERE,
    MERGE_OTHER_WIDTHS, /* of window than that tries, which pays where G2 joints stiffen the chain */
    MERGE_WIDEST,
} merge_plan;

/* Takes out pieces while their neighbours can make up for them. */
void run_merge(path_cutter *cutter, piece_run *run, merge_plan plan);

/* Makes every joint G2, with more pieces where needed. */
void run_smooth(path_cutter *cutter, piece_run *run);

bool run_is_smooth(const piece_run *run, hold continuity);

/* Makes every piece obey the cutter's limits. False where it cannot. */
bool run_confine(path_cutter *cutter, piece_run *run);

bool run_is_confined(const path_cutter *cutter, const piece_run *run);

/* Turns pieces into lines and arcs where the path has those. */
void run_simplify(path_cutter *cutter, piece_run *run);

/* Brings the pieces closer, in place. */
void run_polish(path_cutter *cutter, piece_run *run);

/* ---- All of them ---- */

/* False where the limits or the continuity could not be met. */
bool run_fit(path_cutter *cutter, piece_run *run);

#endif
