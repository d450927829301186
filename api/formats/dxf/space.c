#include "formats/dxf/space.h"

#include "formats/common/plane.h"

point3 dxf_frame_vector(const dxf_frame *frame, point3 v) {
    return point3_sum(point3_sum(point3_scaled(frame->x_axis, v.x), point3_scaled(frame->y_axis, v.y)),
                      point3_scaled(frame->z_axis, v.z));
}

point3 dxf_frame_point(const dxf_frame *frame, point3 p) {
    return point3_sum(dxf_frame_vector(frame, p), frame->origin);
}

dxf_frame dxf_frame_compose(const dxf_frame *outer, dxf_frame inner) {
    return (dxf_frame){dxf_frame_vector(outer, inner.x_axis), dxf_frame_vector(outer, inner.y_axis),
                       dxf_frame_vector(outer, inner.z_axis), dxf_frame_point(outer, inner.origin)};
}

affine dxf_frame_plan(const dxf_frame *frame) {
    return (affine){point3_plan(frame->x_axis), point3_plan(frame->y_axis), point3_plan(frame->origin)};
}

bool dxf_object_frame(file_reader *reader, const dxf_fields *fields, dxf_frame *frame) {
    const point3 normal =
        point3_unit((point3){fields->extrusion[0], fields->extrusion[1], fields->extrusion[2]});
    const surface_plane plane = plane_across(normal, 0);
    *frame = (dxf_frame){plane.x_axis, plane.y_axis, normal, {0, 0, 0}};
    return isfinite(plane.x_axis.x) || reader_invalid(reader, "The extrusion direction has no length.");
}
