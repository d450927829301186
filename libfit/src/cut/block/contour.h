/* Fits one contour to a slice of the design, as a chain of one strip. The blade runs half the kerf above the
 * design, and carries on through the slice's gaps to the block's walls. */
#ifndef FIT_CUT_CONTOUR_H
#define FIT_CUT_CONTOUR_H

#include "cut/block/blade.h"
#include "cut/block/margin.h"
#include "cut/block/trace.h"

/* A contour may be this share of the tolerance from its slice. The rest is for the motion in between. */
#define CONTOUR_SHARE 0.95

/* Where two blocks meet, each may be this share of the tolerance off, so that they are within it of each
 * other.
 */
#define SEAM_SHARE 0.48

/* At the outline, where foam is trimmed upright, distances are heights. The cosine of the slope counts as no
 * less than this. */
#define OUTLINE_RUN 0.3

typedef struct {
    const cut_brief *brief;
    chain_solver *solver; /* from contour_solver_new() */
    const slice *slice;   /* with a crease angle, it reaches tangent_reach() past the walls */
    rectangle block;      /* in the slice's plane */
    bool seams[2];        /* the wall at that end meets another block */
    double wall_share;    /* of the tolerance, for a slice that lies in a wall; else 0 */
    mounting held;        /* a length of 0 leaves out the whole blade */

    size_t margin_count; /* points that lead the blade where the slice has gaps */
    margin_point margin[MARGIN_LINES];
} contour_task;

typedef struct {
    contour line;
    double length;
    double excess; /* 1 or less is close enough */
    cut_fault fault;
} contour_fit;

chain_solver *contour_solver_new(void);

/* A wall's tangent is taken from the design this far to each side. */
static inline double tangent_reach(const cut_brief *brief) {
    return brief->span / 100;
}

/* With no start. The slice must have a chord between the walls. */
contour_fit contour_seed(const contour_task *task);

/* From a contour nearby, whose walls may be others, and tied to its shape with a stiffness as a tether's. */
contour_fit contour_follow(const contour_task *task, const contour *guide, double stiffness);

/* Bends a contour that is close enough, but breaks the limits of the task's mounting, until it keeps them. */
contour_fit contour_bend(const contour_task *task, const contour_fit *close);

/* The same as contour_follow(), for a guide that is already in its place. */
contour_fit contour_refit(const contour_task *task, const contour *guide, double stiffness);

/* Whether a contour is close enough as it is, and lawful in the task's mounting. */
bool contour_passes(const contour_task *task, const contour *line);

/* Whether the design has anything between the walls. */
bool contour_has_design(const contour_task *task);

#endif
