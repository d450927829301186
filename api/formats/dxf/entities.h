/* The entities that are curves. */
#ifndef API_FORMATS_DXF_ENTITIES_H
#define API_FORMATS_DXF_ENTITIES_H

#include "formats/common/outline.h"
#include "formats/dxf/space.h"

typedef struct {
    reader *r;
    const dxf_record *record;
    size_t vertex_count; /* VERTEX records that follow it */
    dxf_fields fields;
    dxf_frame frame; /* from its block to the drawing */

    /* What tracing it gives: its plan in the drawing, and the least and greatest height. */
    outline *trace;
    bool closed;
    double low, high;
} dxf_entity;

typedef bool (*dxf_tracer)(dxf_entity *entity);

/* NULL where the type is no curve. */
dxf_tracer dxf_find_tracer(api_bytes type);

/* The plan of a point of `frame`. Its height is noted. */
point2 dxf_place(dxf_entity *entity, const dxf_frame *frame, point3 point);

bool dxf_trace_lwpolyline(dxf_entity *entity);
bool dxf_trace_polyline(dxf_entity *entity);
bool dxf_trace_spline(dxf_entity *entity);

/* Whether a POLYLINE is a surface. */
bool dxf_is_mesh(const dxf_entity *entity);

#endif
