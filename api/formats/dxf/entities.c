#include "formats/dxf/entities.h"

#include "formats/common/scan.h"

enum {
    RADIUS = 40,
    START_ANGLE = 50,
    END_ANGLE = 51,
    AXIS_RATIO = 40,
    START_PARAMETER = 41,
    END_PARAMETER = 42
};

point2 dxf_place(dxf_entity *e, const dxf_frame *frame, point3 point) {
    point3 placed = dxf_frame_point(frame, point);
    e->low = fmin(e->low, placed.z);
    e->high = fmax(e->high, placed.z);
    return point3_plan(placed);
}

static bool trace_line(dxf_entity *e) {
    return dxf_require(e->r, e->record, &e->fields, (const int[]){10, 20, 11, 21, 0}) &&
           outline_start(e->r, e->trace, dxf_place(e, &e->frame, dxf_point(&e->fields, DXF_POINT))) &&
           outline_to(e->r, e->trace, dxf_place(e, &e->frame, dxf_point(&e->fields, DXF_SECOND_POINT)));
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
static bool trace_oval(dxf_entity *e, dxf_frame axes, double from, double to) {
    dxf_frame frame = dxf_frame_compose(&e->frame, axes);
    double turn = turn_between(from, to);
    if (turn < 2 * M_PI && fabs(to - from) > 2 * M_PI)
        reader_warn(e->r, "Dropped the whole turns from # {arc that spans|arcs that span} more than one.",
                    NULL);
    for (int i = 0; i <= 3; i++)
        dxf_place(e, &frame, (point3){cos(from + turn * i / 3), sin(from + turn * i / 3), 0});
    e->closed = turn == 2 * M_PI;
    return outline_ellipse(e->r, e->trace, dxf_frame_plan(&frame), from, turn);
}

static bool trace_round(dxf_entity *e, double from, double to) {
    dxf_frame object;
    if (!dxf_require(e->r, e->record, &e->fields, (const int[]){10, 20, RADIUS, 0}) ||
        !dxf_object_frame(e->r, &e->fields, &object))
        return false;
    double radius = e->fields.value[RADIUS];
    if (radius < 0)
        return reader_invalid(e->r, "The %.*s has a negative radius.", EXCERPT(e->record->type));
    dxf_frame circle = dxf_scaling(radius, radius, 1);
    circle.origin = dxf_point(&e->fields, DXF_POINT);
    return trace_oval(e, dxf_frame_compose(&object, circle), from, to);
}

static bool trace_circle(dxf_entity *e) {
    return trace_round(e, 0, 2 * M_PI);
}

static bool trace_arc(dxf_entity *e) {
    return dxf_require(e->r, e->record, &e->fields, (const int[]){START_ANGLE, END_ANGLE, 0}) &&
           trace_round(e, e->fields.value[START_ANGLE] * (M_PI / 180),
                       e->fields.value[END_ANGLE] * (M_PI / 180));
}

/* Unlike an arc, an ellipse is in its block's coordinates: the extrusion only says which way it runs. */
static bool trace_ellipse(dxf_entity *e) {
    const dxf_fields *f = &e->fields;
    dxf_frame object;
    if (!dxf_require(e->r, e->record, f, (const int[]){10, 20, 11, 21, AXIS_RATIO, 0}) ||
        !dxf_object_frame(e->r, f, &object))
        return false;
    point3 major = dxf_point(f, DXF_SECOND_POINT);
    point3 minor = point3_scaled(point3_cross(object.z_axis, major), f->value[AXIS_RATIO]);
    return trace_oval(e, (dxf_frame){major, minor, object.z_axis, dxf_point(f, DXF_POINT)},
                      f->value[START_PARAMETER], dxf_field(f, END_PARAMETER, 2 * M_PI));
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
