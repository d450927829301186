/* What the steps of healing share. heal.c says in which order they run, and why. */
#ifndef API_FORMATS_HEAL_HEALER_H
#define API_FORMATS_HEAL_HEALER_H

#include "formats/heal/junctions.h"

/* How many gaps of a kind were closed, and the widest. */
typedef struct {
    size_t count;
    double widest;
} gap_tally;

typedef struct {
    file_reader *reader;
    strand_set *set;
    bool mending; /* false for heal=0, which only joins DXF entities that touch */
    size_t group_count;

    /* Lengths in the drawing's unit. */
    double size;     /* of the drawing */
    double exact;    /* points this near are one but for rounding */
    double touch;    /* ends this near touch, whatever the tolerance */
    double gap;      /* the widest that is closed */
    double max_move; /* the furthest that the next step may take a strand from the file as drawn */

    gap_tally closed;  /* by moving ends */
    gap_tally bridged; /* by drawing across */
} healer;

/* Gives each strand its plane, and its nodes their coordinates in that. Refuses a curve that is not flat. */
bool lay_flat(healer *heal);

/* Drops the strands, and the ends of strands, that run within `distance` of another. */
bool drop_overlaps(healer *heal, double distance);

/* Each of the next three joins strands. */

/* Where exactly two ends touch. */
bool join_touching(healer *heal);

/* Each kind includes those before it. */
typedef enum {
    EXACT_PAIRS,
    NEAR_PAIRS, /* within the gap, and nearer to each other than to any third end */
    FOLDS /* whose strands leave the same way, as the sides of a sharp tip do, but also a curve and its double
           */
} pair_kind;

/* Where two ends form a pair. */
bool join_pairs(healer *heal, pair_kind kind);

/* Where three or more ends meet: loops close, and curves that run smoothly through go on. */
bool join_through_junctions(healer *heal);

/* Warns of ends that meet or nearly meet, and were not joined. */
bool warn_of_loose_ends(healer *heal);

/* The unit vector in which a strand leaves one of its ends, over a few gaps' length. */
point2 leaving_direction(const healer *heal, size_t end);

#endif
