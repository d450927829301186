/* A robot moves its clamp along a straight line from one frame to the next, and turns it evenly. The planned
 * clamps move along curves, so between two frames the blade has a little too much slack or too little, and a
 * nearly straight blade bows as the square root of its slack. So each step is halved until the blade that is
 * solved between the robots' clamps is stable, and close to the planned one. A block's planes are parallel,
 * so this is a plane problem. */
#include "core/deadline.h"
#include "piece/piece.h"
#include "robot.h"
#include "robot/between_clamps.h"
#include "surface/include/surface.h"

#include <stdlib.h>

/* The stray peaks halfway along a step, or at a quarter where the step starts or ends with a straight blade.
 */
static const double CHECKED_SHARES[] = {0.5, 0.25, 0.75};

/* What is found there counts this many times, for a peak that lies between them. */
static const double STRAY_MARGIN = 1.25;

/* A sweep that runs along the curvature limit could take no step without this. */
static const double CURVATURE_ROUNDING = 1.001;

/* A step is halved at most so often. The fastest point is sought among so many. */
enum { MAX_HALVINGS = 24, SPEED_SAMPLES = 33 };

/* The planned blade, a share of the way from one section to the next. */
typedef struct {
    double share;
    elastica_plane plane;
    elastica_state clamps[2];
    bare_piece blade;
    double cut[2], max_curvature;
} planned_blade;

typedef struct {
    const elastica_sweep *block;
    const robot_options *options;
    deadline due;
    size_t section; /* that the steps now start from */
    robot_path *path;
    size_t capacity;
} stepper;

static planned_blade planned_at(const stepper *steps, double share) {
    planned_blade planned = {.share = share};
    elastica_piece piece;
    sweep_between(steps->block, steps->section, share, 0, &planned.plane, &piece);
    const bare_piece cutting = bare_piece_of(&piece);
    const double first = -0.5 - piece.blade.cut[0] / piece.length;
    planned.blade = piece_stretch(&cutting, first, first + piece.blade.length / piece.length);
    planned.max_curvature = piece.blade.max_curvature;
    for (int i = 0; i < 2; i++) {
        planned.clamps[i] = piece.blade.clamps[i].state;
        planned.cut[i] = piece.blade.cut[i];
    }
    return planned;
}

static elastica_state state_between(elastica_state from, elastica_state to, double share) {
    const vec start = vec_from(from.point);
    return (elastica_state){.point = vec_point(start + share * (vec_from(to.point) - start)),
                            .angle = from.angle + share * wrap_angle(to.angle - from.angle)};
}

/* The stray of a straight step. It is more than is allowed where the step breaks any promise. */
static double stray_of_step(const stepper *steps, const planned_blade *from, const planned_blade *to) {
    const robot_options *options = steps->options;
    double stray = 0;
    for (size_t i = 0; i < sizeof CHECKED_SHARES / sizeof *CHECKED_SHARES && stray <= options->allowed_stray;
         i++) {
        const double share = CHECKED_SHARES[i];
        const planned_blade planned = planned_at(steps, from->share + share * (to->share - from->share));
        const elastica_state clamps[] = {state_between(from->clamps[0], to->clamps[0], share),
                                         state_between(from->clamps[1], to->clamps[1], share)};
        const blade_response response =
            blade_between_clamps(&planned.blade, clamps, options->allowed_stray / STRAY_MARGIN);
        const double curvature_limit =
            CURVATURE_ROUNDING * greater(options->max_curvature, planned.max_curvature);
        if (!isfinite(response.stray) ||
            (options->max_curvature > 0 && response.max_curvature > curvature_limit))
            return INFINITY;
        stray = greater(stray, STRAY_MARGIN * response.stray);
    }
    return stray;
}

/* How far the fastest point of the steel moves, of those that are in the block at either end of a step. */
static double travel_of_step(const planned_blade *from, const planned_blade *to) {
    const double first = lesser(from->cut[0], to->cut[0]);
    const double last = greater(from->cut[1], to->cut[1]);
    double places[SPEED_SAMPLES];
    for (int i = 0; i < SPEED_SAMPLES; i++)
        places[i] = (first + (last - first) * i / (SPEED_SAMPLES - 1)) / from->blade.length - 0.5;
    piece_state before[SPEED_SAMPLES], after[SPEED_SAMPLES];
    piece_sample(&from->blade, places, SPEED_SAMPLES, before);
    piece_sample(&to->blade, places, SPEED_SAMPLES, after);
    double travel = 0;
    for (int i = 0; i < SPEED_SAMPLES; i++) {
        const elastica_point3 start = surface_place(&from->plane, vec_point(before[i].point));
        const elastica_point3 end = surface_place(&to->plane, vec_point(after[i].point));
        travel = greater(travel, hypot(hypot(end.x - start.x, end.y - start.y), end.z - start.z));
    }
    return travel;
}

static elastica_status add_frame(stepper *steps, const planned_blade *planned, double step_travel) {
    robot_path *path = steps->path;
    if (path->frame_count == steps->options->max_frames)
        return ELASTICA_TOO_LARGE;
    if (path->frame_count == steps->capacity) {
        robot_frame *grown = reallocarray(path->frames, 2 * steps->capacity + 64, sizeof *grown);
        if (!grown)
            return ELASTICA_NO_MEMORY;
        path->frames = grown;
        steps->capacity = 2 * steps->capacity + 64;
    }
    const double travel_before = path->frame_count ? path->frames[path->frame_count - 1].travel : 0;
    path->frames[path->frame_count++] =
        (robot_frame){planned->plane, {planned->clamps[0], planned->clamps[1]}, travel_before + step_travel};
    return ELASTICA_OK;
}

/* Adds the frames after `from`, up to and with `to`. */
static elastica_status add_steps(stepper *steps, const planned_blade *from, const planned_blade *to,
                                 int halvings) {
    if (deadline_passed(steps->due))
        return ELASTICA_TIMEOUT;
    const double stray = stray_of_step(steps, from, to);
    if (stray <= steps->options->allowed_stray) {
        steps->path->stray = greater(steps->path->stray, stray);
        return add_frame(steps, to, travel_of_step(from, to));
    }
    if (halvings == MAX_HALVINGS)
        return ELASTICA_NOT_CONVERGED;
    const planned_blade middle = planned_at(steps, (from->share + to->share) / 2);
    const elastica_status status = add_steps(steps, from, &middle, halvings + 1);
    return status ? status : add_steps(steps, &middle, to, halvings + 1);
}

elastica_status robot_path_of(const elastica_sweep *block, const robot_options *options, robot_path *path) {
    *path = (robot_path){0};
    stepper steps = {
        .block = block, .options = options, .due = deadline_after(options->timeout_ms), .path = path};
    const planned_blade entry = planned_at(&steps, 0);
    elastica_status status = add_frame(&steps, &entry, 0);
    for (; !status && steps.section + 1 < block->section_count; steps.section++) {
        const planned_blade from = planned_at(&steps, 0);
        const planned_blade to = planned_at(&steps, 1);
        status = add_steps(&steps, &from, &to, 0);
    }
    return status;
}
