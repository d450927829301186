/* Chains on the planes of one family, in order, and the surface that a blade sweeps between them. */
#ifndef FIT_SURFACE_SWEEP_H
#define FIT_SURFACE_SWEEP_H

#include "core/deadline.h"
#include "surface/chain/chain.h"

/* What is asked for, in the patch's local coordinates. */
typedef struct {
    double tolerance, crease, corner_angle, max_step;
    local_limits limits;
    size_t max_pieces;
    deadline due;

    /* Limits that are asked for, but left out of this search; else NULL. */
    const local_limits *waived;
    double allowance; /* the most chain_solver_effort() for the search; 0 for no such bound */
} sweep_brief;

typedef struct {
    plane_section section;
    bool probe; /* its section belongs to the course */
    bool mends; /* it halves a band that failed the close look */
    chain_fit fit;

    /* Of the band from here to the next station */
    bool measured;
    located_extreme crease, deviation; /* bounds */
    double reached;                    /* the largest distance at a sample */
    double halfway;                    /* the same from the quick look; 0 until that is taken */

    chain_seam seams[];
} station;

static inline size_t station_size(int strips) {
    return sizeof(station) + (size_t)(strips + 1) * sizeof(chain_seam);
}

typedef struct {
    const plane_family *family;
    chain_layout layout;
    chain_solver *solver;
    size_t count, capacity;
    station **stations;
    size_t subdividing_work; /* of chain_solver_work(), on the stations between its probes */
} strip_sweep;

/* Each returns false or NULL without memory. A sweep is to be released either way. */
bool sweep_init(strip_sweep *sweep, const plane_family *family, const sweep_brief *brief, int strips,
                double crease);
station *sweep_insert(strip_sweep *sweep, size_t index);
void sweep_release(strip_sweep *sweep);

/* The chain whose blades lie a share of the way from those of one chain to another's. */
void seams_mix(const chain_seam *a, const chain_seam *b, double share, int strips, chain_seam *mixed);

/* A piece in space. */
typedef struct {
    space_plane plane;
    piece_shape shape;
    vec end; /* it starts at the plane's origin */
} piece_pose;

/* The interpolation that users are promised: a share of the way from station `band` to the next, the piece's
 * ends, the plane's normal and the shape are each mixed linearly. */
piece_pose sweep_pose(const strip_sweep *sweep, int strip, size_t band, double share);

/* The point at a fraction of a pose's length, and if `velocity` is not NULL its derivative by that. */
vec3 pose_point(const piece_pose *pose, double fraction, vec3 *velocity);

/* Where a chain is furthest from its section, roughly. */
vec3 station_worst_place(const station *at, int strips);

#endif
