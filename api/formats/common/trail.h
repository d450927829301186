/* A trail is a path under construction, as rational Bézier segments: lines, cubics, arcs and splines are all
 * exact in that form, and stay exact under any affine map. */
#ifndef API_FORMATS_TRAIL_H
#define API_FORMATS_TRAIL_H

#include "formats/common/reader.h"
#include "formats/common/space.h"

/* Bounds the arrays that hold one segment, and the work on it, which grows as its square. */
enum { TRAIL_MAX_DEGREE = 25 };

typedef struct {
    point2 point;
    double height; /* above `point`; 0 but in a DXF that is yet to be laid flat */
    double weight; /* 1 on the curve */
    bool on_curve; /* ends one segment and starts the next */
} trail_node;

typedef LIST(trail_node) trail;

static inline point3 node_in_space(trail_node node) {
    return point3_above(node.point, node.height);
}
static inline trail_node *trail_last(const trail *o) {
    return &o->items[o->count - 1];
}
static inline point2 trail_end(const trail *o) {
    return o->items[o->count - 1].point;
}

/* Empties the trail and sets its first point. */
bool trail_start(file_reader *reader, trail *o, point2 point);

/* A control point of the segment that the next trail_to() ends. */
bool trail_control(file_reader *reader, trail *o, point2 point, double weight);
bool trail_to(file_reader *reader, trail *o, point2 point);

/* The same three for a point in space. */
bool trail_start_in_space(file_reader *reader, trail *o, point3 point);
bool trail_control_in_space(file_reader *reader, trail *o, point3 point, double weight);
bool trail_to_in_space(file_reader *reader, trail *o, point3 point);

/* An arc of the unit circle that leaves at the angle `heading` and turns by `turn`, mapped by the axes of
 * `ellipse`. Its centre is never computed, so a nearly straight arc loses no digits. */
bool trail_arc(file_reader *reader, trail *o, affine ellipse, double heading, double turn, point2 end);

/* The same in space, where a step v on the unit circle rises by slope · v. */
bool trail_sloping_arc(file_reader *reader, trail *o, affine ellipse, point2 slope, double heading,
                       double turn, point3 end);

/* Starts anew with the unit circle from the angle `from` on through `turn` > 0, mapped by `ellipse`. */
bool trail_ellipse(file_reader *reader, trail *o, affine ellipse, double from, double turn);

void trail_transform(trail *o, affine map);
void trail_reverse(trail *o);

/* How far apart rounding alone can put two points that were meant as one; NaN where a point is not finite. */
double trail_rounding(const trail *o);

/* How far the nodes get from the first. */
double trail_reach(const trail *o);

/* Sets *drawn, and counts the trail as skipped where it has no length. Fails where it is not finite. */
bool trail_check(file_reader *reader, const trail *o, bool *drawn);

/* Adds `path` to the drawing with the trail as its curve, or counts it as having no length. */
bool trail_emit(file_reader *reader, const trail *o, bool closed, drawing_path path);

#endif
