/* A path under construction, as rational Bézier segments: lines, cubics, arcs and splines are all exact in
 * that form, and stay exact under any affine map. */
#ifndef API_FORMATS_OUTLINE_H
#define API_FORMATS_OUTLINE_H

#include "formats/common/reader.h"
#include "formats/common/space.h"

enum { OUTLINE_MAX_DEGREE = 25 };

typedef struct {
    point2 point;
    double height; /* above `point`; 0 but in a DXF that is yet to be laid flat */
    double weight; /* 1 on the curve */
    bool on_curve; /* ends one segment and starts the next */
} outline_node;

typedef LIST(outline_node) outline;

static inline point3 node_in_space(outline_node node) {
    return point3_above(node.point, node.height);
}
static inline outline_node *outline_last(const outline *o) {
    return &o->items[o->count - 1];
}
static inline point2 outline_end(const outline *o) {
    return o->items[o->count - 1].point;
}

/* Empties the outline and sets its first point. */
bool outline_start(reader *r, outline *o, point2 point);

/* A control point of the segment that the next outline_to() ends. */
bool outline_control(reader *r, outline *o, point2 point, double weight);
bool outline_to(reader *r, outline *o, point2 point);

/* The same three for a point in space. */
bool outline_start_in_space(reader *r, outline *o, point3 point);
bool outline_control_in_space(reader *r, outline *o, point3 point, double weight);
bool outline_to_in_space(reader *r, outline *o, point3 point);

/* An arc of the unit circle that leaves at the angle `heading` and turns by `turn`, mapped by the axes of
 * `ellipse`. Its centre is never computed, so a nearly straight arc loses no digits. */
bool outline_arc(reader *r, outline *o, affine ellipse, double heading, double turn, point2 end);

/* The same in space, where a step v on the unit circle rises by slope · v. */
bool outline_sloping_arc(reader *r, outline *o, affine ellipse, point2 slope, double heading, double turn,
                         point3 end);

/* Starts anew with the unit circle from the angle `from` on through `turn` > 0, mapped by `ellipse`. */
bool outline_ellipse(reader *r, outline *o, affine ellipse, double from, double turn);

void outline_transform(outline *o, affine map);
void outline_reverse(outline *o);

/* How far apart rounding alone can put two points that were meant as one; NaN where a point is not finite. */
double outline_rounding(const outline *o);

/* How far the nodes get from the first. */
double outline_reach(const outline *o);

/* Sets *drawn, and counts the outline as skipped where it has no length. Fails where it is not finite. */
bool outline_check(reader *r, const outline *o, bool *drawn);

/* Adds `path` to the drawing with the outline as its curve, or counts it as having no length. */
bool outline_emit(reader *r, const outline *o, bool closed, drawing_path path);

#endif
