/* Whether a whole blade can be held so that one stretch of it cuts a block, and the rest stays in the air. */
#ifndef FIT_CUT_BLADE_H
#define FIT_CUT_BLADE_H

#include "cut/brief.h"
#include "surface/chain/chain.h"

/* A blade would still be stable if it were this share longer. Nearer to buckling, the least error of a robot
 * moves it far. */
#define STABLE_RESERVE 0.02

/* The shares of the spare length that are tried before the piece, the likeliest first. */
enum { LEAD_COUNT = 5 };
extern const double LEADS[LEAD_COUNT];

/* The index of the shortest blade that has a piece of that length and room for both clamps; the count of
 * blades where there is none. A stretch of a lawful blade is lawful, so a longer one is seldom better. */
int shortest_blade(const cut_brief *brief, double piece_length);

/* Whether a mounting leaves room for each clamp beside a piece of that length. */
static inline bool has_room(const cut_brief *brief, mounting held, double piece_length) {
    return lesser(held.lead, 1 - held.lead) * (held.length - piece_length) >= brief->clearance;
}

/* The way to hold a piece in a blade that bends the blade least, which is the likeliest to be made lawful. */
mounting calmest_mounting(const cut_brief *brief, double blade_length, const bare_piece *piece);

/* Why the piece cannot be cut with that mounting, if it cannot. `block` is the block in the blade's plane. */
cut_cause blade_fault(const cut_brief *brief, mounting held, const bare_piece *piece, rectangle block);

/* Whether bending the piece another way could mend such a fault. */
static inline bool is_bending_fault(cut_cause cause) {
    return cause == CAUSE_CURVATURE || cause == CAUSE_INFLECTION || cause == CAUSE_UNSTABLE ||
           cause == CAUSE_SPARE_ENDS;
}

#endif
