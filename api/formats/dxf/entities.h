/* The entities that are curves. */
#ifndef API_FORMATS_DXF_ENTITIES_H
#define API_FORMATS_DXF_ENTITIES_H

#include "formats/dxf/space.h"
#include "formats/heal/strands.h"

/* Group codes of arcs, ellipses and splines. */
enum {
    DXF_RADIUS = 40,
    DXF_AXIS_RATIO = 40,
    DXF_START_PARAMETER = 41,
    DXF_WEIGHT = 41,
    DXF_END_PARAMETER = 42,
    DXF_START_ANGLE = 50,
    DXF_END_ANGLE = 51,
    DXF_DEGREE = 71
};

/* A flag of polylines and splines. */
enum { DXF_CLOSED = 1 };

typedef struct {
    file_reader *r;
    const dxf_record *record;
    size_t vertex_count; /* VERTEX records that follow it */
    dxf_fields fields;
    dxf_frame frame; /* from its block to the drawing */
    int weight_code; /* of a spline's weights */

    /* What tracing it gives. */
    trail *trace;
    bool closed;
} dxf_entity;

typedef bool (*dxf_tracer)(dxf_entity *entity);

/* NULL where the type is no curve. */
dxf_tracer dxf_find_tracer(api_bytes type);

bool dxf_trace_lwpolyline(dxf_entity *entity);
bool dxf_trace_polyline(dxf_entity *entity);
bool dxf_trace_spline(dxf_entity *entity);

/* Adds the boundary of a HATCH, edge by edge. */
bool dxf_add_hatch(dxf_entity *hatch, strand_set *strands);

/* Whether a POLYLINE is a surface. */
bool dxf_is_mesh(const dxf_entity *entity);

#endif
