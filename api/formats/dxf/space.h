/* DXF is three-dimensional. Entities are placed in space, and healing finds their planes. */
#ifndef API_FORMATS_DXF_SPACE_H
#define API_FORMATS_DXF_SPACE_H

#include "formats/common/space.h"
#include "formats/dxf/tags.h"

/* Takes (x, y, z) to origin + x · x_axis + y · y_axis + z · z_axis. */
typedef struct {
    point3 x_axis, y_axis, z_axis, origin;
} dxf_frame;

static inline point3 dxf_point(const dxf_fields *fields, int code) {
    return (point3){fields->value[code], fields->value[code + 10], fields->value[code + 20]};
}
static inline dxf_frame dxf_scaling(double x, double y, double z) {
    return (dxf_frame){{x, 0, 0}, {0, y, 0}, {0, 0, z}, {0, 0, 0}};
}

point3 dxf_frame_vector(const dxf_frame *frame, point3 v);
point3 dxf_frame_point(const dxf_frame *frame, point3 p);

/* `inner` first, then `outer`. */
dxf_frame dxf_frame_compose(const dxf_frame *outer, dxf_frame inner);

/* What the frame does to its own xy plane, seen from above. */
affine dxf_frame_plan(const dxf_frame *frame);

/* How a step in its own xy plane rises: by the dot product with this. */
static inline point2 dxf_frame_slope(const dxf_frame *frame) {
    return point2_of(frame->x_axis.z, frame->y_axis.z);
}

/* The object coordinate system that the record's extrusion direction defines. */
bool dxf_object_frame(file_reader *reader, const dxf_fields *fields, dxf_frame *frame);

#endif
