/* The source curve as the fitter sees it. Every input becomes one of these, and is addressed by arc length,
 * so that no solver asks where it came from. Its coordinates are local: measured from near its start, at
 * length 1. */
#ifndef FIT_PATH_H
#define FIT_PATH_H

#include "core/bare_piece.h"

typedef struct {
    double s;    /* in [0, 1) */
    double turn; /* radians, unsigned */
} path_corner;

/* A longest stretch that is one line or one circular arc, to within a quarter of the tolerance, and is made
 * of whole segments (or samples) of the input. It crosses no corner; `to` passes 1 at a closed path's start.
 * A whole run of samples may be further off, though within the tolerance. */
typedef struct {
    double from, to;
    bool straight;
} path_primitive;

typedef struct {
    local_frame frame; /* to the input's coordinates; its scale is the input's length */
    bool closed;
    elastica_point first, last; /* the ends in the input's coordinates, to the bit */
    size_t corner_count;
    path_corner *corners; /* ascending; never an open path's ends */
    struct path_geometry *geometry;
} source_path;

typedef struct {
    vec point, tangent;
    double curvature;
} path_state;

/* `tolerance` is in the input's unit, or 0. It tells noise and specks from features. */
elastica_status path_init(source_path *path, const elastica_curve *curve, double corner_angle,
                          double tolerance, elastica_error *error);
void path_release(source_path *path);

/* States at arc lengths in any order; it is quickest when each is near the last. A closed path wraps round,
 * and an open one stops at its ends. */
void path_sample(const source_path *path, const double *s, size_t count, path_state *states);

/* The state on one side of s, exact at a corner or cusp: side < 0 arrives, side > 0 leaves. */
path_state path_beside(const source_path *path, double s, int side);

/* The path's lines and arcs, ascending and disjoint, in memory to free(). `tolerance` is in the input's unit.
 * False without memory. */
bool path_primitives(const source_path *path, double tolerance, path_primitive **primitives, size_t *count);

#endif
