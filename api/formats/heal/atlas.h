/* The segments of the strands that are kept, and a hash grid that finds those near a point. */
#ifndef API_FORMATS_HEAL_ATLAS_H
#define API_FORMATS_HEAL_ATLAS_H

#include "formats/heal/segment.h"
#include "formats/heal/strands.h"

typedef struct {
    bezier curve;
    size_t strand;
    double along;  /* the strand's length before it */
    size_t search; /* the last that found it */
} atlas_segment;

/* A strand's segments, in order. Those that were trimmed off stay in the grid, but not in here. */
typedef struct {
    size_t first, end;
    double length;
} atlas_range;

typedef struct {
    size_t segment;
    size_t next; /* entry of the same slot, + 1; 0 for none */
} atlas_entry;

typedef struct {
    file_reader *reader;
    const strand_set *set;
    LIST(atlas_segment) segments;
    atlas_range *ranges; /* by strand */
    double spacing;      /* of the points by which a segment is entered; a cell is twice as wide */
    size_t *slots;       /* the latest entry + 1, or 0 */
    size_t mask;
    LIST(atlas_entry) entries;
    LIST(size_t) found;
    size_t searches;
    double work_left; /* in segments looked at */
} atlas;

/* Lists the segments of all strands, and enters none. Searches will reach `distance`. Release it either way.
 */
bool atlas_start(atlas *map, file_reader *input, const strand_set *set, double distance);
void atlas_release(atlas *map);

/* Makes a strand's segments findable. */
bool atlas_enter(atlas *map, size_t strand_index);

/* Sets `found` to the entered segments of a plane that may come within `distance` of the point. It finds none
 * once the work is used up. */
bool atlas_search(atlas *map, size_t plane, point2 point, double distance);

#endif
