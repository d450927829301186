/* What a cut is asked for, and what can stand in its way.
 *
 * The planner works in the design's upright frame, at a size of about 1: z points to the waste, and x and y
 * run along the blocks' sides. A point's index 0 or 1 is called an axis. */
#ifndef FIT_CUT_BRIEF_H
#define FIT_CUT_BRIEF_H

#include "core/deadline.h"
#include "core/room.h"
#include "surface/space.h"

enum { AXIS_X, AXIS_Y, AXIS_Z };
enum { MAX_BLADES = 16 };

typedef struct {
    double tolerance; /* what the design's own accuracy leaves of it */
    double aim;       /* what sections are fitted to: the tolerance, or less to soften creases */
    double melt;      /* half the kerf */
    double clearance, max_step;
    double max_tilt, crease, corner_angle; /* radians; a crease of 0 is no limit */

    double stock[3];    /* ascending */
    double base, cover; /* the foam that a block has below the design, and above it */
    double span;        /* about the widest that a block can be */

    int blade_count;
    double blades[MAX_BLADES]; /* ascending */
    elastica_limits limits;
    size_t max_sections;
    deadline due;
} cut_brief;

/* Whether a box can be sawn from the raw block. */
bool fits_stock(const cut_brief *brief, double width, double depth, double height);

/* A side may pass the stock's by this much, which is rounding in the design. */
static inline double stock_slack(const cut_brief *brief) {
    return lesser(0.005 * brief->tolerance, 1e-6);
}

typedef enum {
    CAUSE_NONE,
    CAUSE_UNDERCUT,
    CAUSE_TOLERANCE,
    CAUSE_STEEP, /* the blade would have to stand upright */
    CAUSE_CURVATURE,
    CAUSE_INFLECTION,
    CAUSE_UNSTABLE,
    CAUSE_SHORT_BLADE,
    CAUSE_MAX_LENGTH,
    CAUSE_MIN_LENGTH,
    CAUSE_SPARE_ENDS, /* they come back into the block, cross, or bring a clamp too near */
    CAUSE_TILT,
    CAUSE_STOCK,
    CAUSE_MOTION,
    CAUSE_SEAM,
    CAUSE_CREASE,

    /* These end the search. */
    CAUSE_TOO_LARGE,
    CAUSE_TIMEOUT,
    CAUSE_NO_MEMORY
} cut_cause;

typedef struct {
    cut_cause cause;
    vec3 place;
} cut_fault;

static inline bool ends_search(cut_cause cause) {
    return cause >= CAUSE_TOO_LARGE;
}

/* A rectangle with sides along two axes: a block from above, or in the plane of its blade. */
typedef struct {
    double low[2], high[2];
} rectangle;

static inline double rectangle_side(rectangle area, int axis) {
    return area.high[axis] - area.low[axis];
}

/* The point that is at `along` on an axis, at `across` on the other one, and at a height. */
static inline vec3 point_on_axis(int axis, double along, double across, double height) {
    return axis == AXIS_X ? (vec3){along, across, height, 0} : (vec3){across, along, height, 0};
}

#endif
