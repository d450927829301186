#include "formats/dxf/space.h"

static point3 sum(point3 a, point3 b) {
    return (point3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static point3 unit(point3 p) {
    double length = hypot(hypot(p.x, p.y), p.z);
    return (point3){p.x / length, p.y / length, p.z / length};
}

point3 point3_scaled(point3 p, double factor) {
    return (point3){p.x * factor, p.y * factor, p.z * factor};
}

point3 point3_cross(point3 a, point3 b) {
    return (point3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

point3 dxf_frame_vector(const dxf_frame *frame, point3 v) {
    return sum(sum(point3_scaled(frame->x_axis, v.x), point3_scaled(frame->y_axis, v.y)),
               point3_scaled(frame->z_axis, v.z));
}

point3 dxf_frame_point(const dxf_frame *frame, point3 p) {
    return sum(dxf_frame_vector(frame, p), frame->origin);
}

dxf_frame dxf_frame_compose(const dxf_frame *outer, dxf_frame inner) {
    return (dxf_frame){dxf_frame_vector(outer, inner.x_axis), dxf_frame_vector(outer, inner.y_axis),
                       dxf_frame_vector(outer, inner.z_axis), dxf_frame_point(outer, inner.origin)};
}

affine dxf_frame_plan(const dxf_frame *frame) {
    return (affine){point3_plan(frame->x_axis), point3_plan(frame->y_axis), point3_plan(frame->origin)};
}

/* The DXF reference's "arbitrary axis algorithm". */
bool dxf_object_frame(reader *r, const dxf_fields *fields, dxf_frame *frame) {
    point3 normal = unit((point3){fields->extrusion[0], fields->extrusion[1], fields->extrusion[2]});
    bool near_z = fabs(normal.x) < 1.0 / 64 && fabs(normal.y) < 1.0 / 64;
    point3 x_axis = unit(point3_cross(near_z ? (point3){0, 1, 0} : (point3){0, 0, 1}, normal));
    *frame = (dxf_frame){x_axis, point3_cross(normal, x_axis), normal, {0, 0, 0}};
    return isfinite(x_axis.x) || reader_invalid(r, "The extrusion direction has no length.");
}
