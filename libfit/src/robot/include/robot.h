/* A block's sweep in steps that two robots can take in straight lines. The api layer uses this; it is no part
 * of the installed library. */
#ifndef FIT_ROBOT_H
#define FIT_ROBOT_H

#include <elastica/elastica.h>

/* Both clamps at one moment. */
typedef struct {
    elastica_plane plane;
    elastica_state clamps[2];
    double travel; /* so far, of whichever point of the stretch that cuts was the fastest in each step */
} robot_frame;

typedef struct {
    robot_frame *frames; /* to free() */
    size_t frame_count;
    double stray; /* the furthest that the blade gets from the planned sweep between two frames */
} robot_path;

typedef struct {
    double allowed_stray;
    double max_curvature; /* 0 for no limit */
    size_t max_frames;
    double timeout_ms; /* 0 for none */
} robot_options;

/* Every section is a frame, and more are put between them. Free the frames whatever the status. With
 * ELASTICA_NOT_CONVERGED, the last frame is the one from which no step was found. */
elastica_status robot_path_of(const elastica_sweep *block, const robot_options *options, robot_path *path);

#endif
