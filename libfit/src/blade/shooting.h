/* Newton's method for the shape, of length 1, that meets two clamps. */
#ifndef FIT_SHOOTING_H
#define FIT_SHOOTING_H

#include "core/bare_piece.h"

/* How the two ends of a shape lie to each other, wherever it is placed. */
typedef struct {
    double turn;
    vec chord; /* with the mean of the end angles along x */
} pose;

typedef struct {
    shape shape;
    pose pose;
    double start_curvature;
    double complement; /* |1 − k²|, or |1 − 1/k²| */
} shot;

shot shot_of(shape s);

/* `bend` is the size of the angles on a nearly straight blade, and 1 on any other. */
typedef struct {
    pose pose;
    double bend;
} aim;

/* The squared distance from the aim. Shortening the chord takes the square of the bend. */
static inline double aim_missed(aim a, pose p) {
    const vec off = p.chord - a.pose.chord;
    const double turn = (p.turn - a.pose.turn) / 4, along = creal(off) / a.bend;
    return (turn * turn + along * along + cimag(off) * cimag(off)) / (a.bend * a.bend);
}

/* The larger of the errors in angle and in position. */
static inline double pose_error(pose a, pose b) {
    return greater(fabs(a.turn - b.turn), vec_length(a.chord - b.chord));
}

/* One damped step. False where none comes nearer. */
bool shot_improve(shot *s, aim a);

#endif
