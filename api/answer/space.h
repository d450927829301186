/* Points, poses and directions in space. */
#ifndef API_ANSWER_SPACE_H
#define API_ANSWER_SPACE_H

#include "surface.h"
#include "text/buffer.h"

/* A clamp, or an end of a piece, in space. */
typedef struct {
    surface_point point, tangent, force, moment;
} space_pose;

space_pose pose_in_space(const surface_plane *plane, elastica_clamp clamp);

/* "[x,y,z]", after literal text. */
void json_write_triple(byte_buffer *out, const char *before, surface_point p);
void json_write_direction(byte_buffer *out, const char *before, const surface_direction *direction);

#endif
