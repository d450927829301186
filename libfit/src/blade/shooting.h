/* Newton's method for the shape, of length 1, that meets two clamps. */
#ifndef FIT_SHOOTING_H
#define FIT_SHOOTING_H

#include "core/bare_piece.h"

/* How the two ends of a shape lie to each other, wherever it is placed. */
typedef struct {
    double turn;
    vec chord; /* with the mean of the end angles along x */
} shooting_pose;

typedef struct {
    piece_shape shape;
    shooting_pose pose;
    double start_curvature;
    double complement; /* |1 − k²|, or |1 − 1/k²| */
} shooting_shot;

shooting_shot shot_of(piece_shape shape);

/* `bend` is the size of the angles on a nearly straight blade, and 1 on any other. */
typedef struct {
    shooting_pose pose;
    double bend;
} shooting_aim;

/* The squared distance from the aim. Shortening the chord takes the square of the bend. */
static inline double aim_missed(shooting_aim aim, shooting_pose pose) {
    const vec off = pose.chord - aim.pose.chord;
    const double turn = (pose.turn - aim.pose.turn) / 4;
    const double along = creal(off) / aim.bend;
    return (turn * turn + along * along + cimag(off) * cimag(off)) / (aim.bend * aim.bend);
}

/* The larger of the errors in angle and in position. */
static inline double pose_error(shooting_pose a, shooting_pose b) {
    return greater(fabs(a.turn - b.turn), vec_length(a.chord - b.chord));
}

/* One damped step. False where none comes nearer. */
bool shot_improve(shooting_shot *shot, shooting_aim aim);

#endif
