/* Walks along two strands side by side, for as long as the one covers the other. */
#ifndef API_FORMATS_HEAL_FOLLOW_H
#define API_FORMATS_HEAL_FOLLOW_H

#include "formats/heal/atlas.h"

/* A place on a strand, and the way on from it. */
typedef struct {
    size_t segment; /* of the atlas */
    double t;
    bool forward;
} strand_cursor;

typedef enum {
    WALK_COMPLETE,    /* the covered strand ran out */
    WALK_COVER_ENDED, /* the cover did */
    WALK_PARTED
} walk_outcome;

typedef struct {
    walk_outcome outcome;
    strand_cursor reached; /* on the covered strand */
    double length;         /* that was covered */
    double distance;       /* the greatest from the cover on the way */
    double slope;          /* at which they parted */
} walk;

static inline point2 cursor_point(const atlas *map, strand_cursor cursor) {
    return bezier_point(map->segments.items[cursor.segment].curve, cursor.t);
}

/* bezier_nearest(), at the cost of some of the atlas's work. */
bezier_foot nearest_on(atlas *map, bezier curve, point2 point, double from, double to);

/* Both cursors start within `limit` of each other. On one strand, `covered` goes backward and is the later.
 */
walk follow(atlas *map, strand_cursor covered, strand_cursor cover, double limit);

#endif
