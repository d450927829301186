#include "formats/dxf/entities.h"

#include "formats/common/scan.h"

static bool trace_line(dxf_entity *entity) {
    return dxf_require(entity->r, entity->record, &entity->fields, (const int[]){10, 20, 11, 21, 0}) &&
           trail_start_in_space(entity->r, entity->trace,
                                dxf_frame_point(&entity->frame, dxf_point(&entity->fields, DXF_POINT))) &&
           trail_to_in_space(entity->r, entity->trace,
                             dxf_frame_point(&entity->frame, dxf_point(&entity->fields, DXF_SECOND_POINT)));
}

/* Where the unit circle of `frame` is at an angle. */
static point3 on_oval(const dxf_frame *frame, double angle) {
    return dxf_frame_point(frame, point3_above(point2_heading(angle), 0));
}

/* The turn from one angle up to another. Writers round 2π either way, and mean a whole turn by it. */
static double turn_between(double from, double to) {
    double excess = fabs(to - from) - 2 * M_PI;
    if (excess > -1e-6 && excess < (to > from ? 1e-2 : 1e-6))
        return 2 * M_PI;
    double turn = fmod(to - from, 2 * M_PI);
    return turn < 0 ? turn + 2 * M_PI : turn;
}

/* `axes` maps the unit circle into the entity's block. */
static bool trace_oval(dxf_entity *entity, dxf_frame axes, double from, double to) {
    dxf_frame frame = dxf_frame_compose(&entity->frame, axes);
    double turn = turn_between(from, to);
    if (turn < 2 * M_PI && fabs(to - from) > 2 * M_PI)
        reader_warn(entity->r,
                    "Dropped the whole turns from # {arc that spans|arcs that span} more than one.", NULL);
    entity->closed = turn == 2 * M_PI;
    return trail_start_in_space(entity->r, entity->trace, on_oval(&frame, from)) &&
           trail_sloping_arc(entity->r, entity->trace, dxf_frame_plan(&frame), dxf_frame_slope(&frame),
                             from + M_PI / 2, turn, on_oval(&frame, entity->closed ? from : from + turn));
}

static bool trace_round(dxf_entity *entity, double from, double to) {
    dxf_frame object;
    if (!dxf_require(entity->r, entity->record, &entity->fields, (const int[]){10, 20, DXF_RADIUS, 0}) ||
        !dxf_object_frame(entity->r, &entity->fields, &object))
        return false;
    double radius = entity->fields.value[DXF_RADIUS];
    if (radius < 0)
        return reader_invalid(entity->r, "The %.*s has a negative radius.", EXCERPT(entity->record->type));
    dxf_frame circle = dxf_scaling(radius, radius, 1);
    circle.origin = dxf_point(&entity->fields, DXF_POINT);
    return trace_oval(entity, dxf_frame_compose(&object, circle), from, to);
}

static bool trace_circle(dxf_entity *entity) {
    return trace_round(entity, 0, 2 * M_PI);
}

static bool trace_arc(dxf_entity *entity) {
    return dxf_require(entity->r, entity->record, &entity->fields,
                       (const int[]){DXF_START_ANGLE, DXF_END_ANGLE, 0}) &&
           trace_round(entity, entity->fields.value[DXF_START_ANGLE] * (M_PI / 180),
                       entity->fields.value[DXF_END_ANGLE] * (M_PI / 180));
}

/* Unlike an arc, an ellipse is in its block's coordinates: the extrusion only says which way it runs. */
static bool trace_ellipse(dxf_entity *entity) {
    const dxf_fields *fields = &entity->fields;
    dxf_frame object;
    if (!dxf_require(entity->r, entity->record, fields, (const int[]){10, 20, 11, 21, DXF_AXIS_RATIO, 0}) ||
        !dxf_object_frame(entity->r, fields, &object))
        return false;
    point3 major = dxf_point(fields, DXF_SECOND_POINT);
    point3 minor = point3_scaled(point3_cross(object.z_axis, major), fields->value[DXF_AXIS_RATIO]);
    return trace_oval(entity, (dxf_frame){major, minor, object.z_axis, dxf_point(fields, DXF_POINT)},
                      fields->value[DXF_START_PARAMETER], dxf_field(fields, DXF_END_PARAMETER, 2 * M_PI));
}

dxf_tracer dxf_find_tracer(api_bytes type) {
    static const struct {
        const char *type;
        dxf_tracer trace;
    } tracers[] = {
        {"LINE", trace_line},
        {"ARC", trace_arc},
        {"CIRCLE", trace_circle},
        {"ELLIPSE", trace_ellipse},
        {"LWPOLYLINE", dxf_trace_lwpolyline},
        {"POLYLINE", dxf_trace_polyline},
        {"SPLINE", dxf_trace_spline},
    };
    for (size_t i = 0; i < COUNT_OF(tracers); i++)
        if (text_is(type, tracers[i].type))
            return tracers[i].trace;
    return NULL;
}
