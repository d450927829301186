/* LWPOLYLINE and POLYLINE: vertices with a line or, where one has a bulge, an arc to the next. */
#include "formats/common/scan.h"
#include "formats/dxf/vertices.h"

#include <stdlib.h>

enum { SPATIAL = 8, POLYGON_MESH = 16, POLYFACE_MESH = 64 }; /* a polyline's flags */
enum { SPLINE_FRAME = 16 };                                  /* a vertex's flag */
enum { VERTEX_COUNT = 90 };

/* A smaller bulge is rounding: the arc strays from its chord by half this share of it. */
#define LEAST_BULGE 1e-14

static bool trace_stretch(dxf_entity *entity, const dxf_frame *frame, dxf_vertex from, point3 to) {
    const point3 end = dxf_frame_point(frame, to);
    const point2 chord = point3_plan(to) - point3_plan(from.point);
    if (chord == 0 && point3_distance(end, node_in_space(*trail_last(entity->trace))) == 0)
        return true;
    if (fabs(from.bulge) < LEAST_BULGE)
        return trail_to_in_space(entity->r, entity->trace, end);

    double turn = 4 * atan(from.bulge);
    double radius = cabs(chord) * (fabs(from.bulge) + 1 / fabs(from.bulge)) / 4;
    affine ellipse = affine_compose(dxf_frame_plan(frame), affine_scaling(radius, radius));
    return trail_sloping_arc(entity->r, entity->trace, ellipse, radius * dxf_frame_slope(frame),
                             carg(chord) - turn / 2, turn, end);
}

static bool trace_vertices(dxf_entity *entity, const dxf_vertices *vertices, bool in_object_frame) {
    dxf_frame frame = dxf_scaling(1, 1, 1);
    if (in_object_frame && !dxf_object_frame(entity->r, &entity->fields, &frame))
        return false;
    if (vertices->count == 0)
        return true;
    frame = dxf_frame_compose(&entity->frame, frame);
    entity->closed = dxf_integer(&entity->fields, DXF_FLAGS) & DXF_CLOSED;
    const dxf_vertex *vertex = vertices->items;
    bool ok = trail_start_in_space(entity->r, entity->trace, dxf_frame_point(&frame, vertex[0].point));
    const size_t stretches = entity->closed ? vertices->count : vertices->count - 1;
    for (size_t i = 1; ok && i <= stretches; i++)
        ok = trace_stretch(entity, &frame, vertex[i - 1], vertex[i % vertices->count].point);
    return ok;
}

bool dxf_trace_lwpolyline(dxf_entity *entity) {
    dxf_vertices vertices = {0};
    bool ok = dxf_collect_vertices(entity, DXF_POINT, &vertices);
    for (size_t i = 0; i < vertices.count; i++)
        vertices.items[i].point.z = dxf_field(&entity->fields, DXF_ELEVATION, vertices.items[i].point.z);
    if (dxf_field(&entity->fields, VERTEX_COUNT, 0) > (double)vertices.count)
        reader_warn(entity->r, "Read # {polyline|polylines} with fewer vertices than declared.", NULL);
    ok = ok && trace_vertices(entity, &vertices, true);
    free(vertices.items);
    return ok;
}

/* A spline-fit polyline holds both its control frame and the chords that are drawn. */
static bool add_vertex(dxf_entity *entity, const dxf_record *record, bool spatial, dxf_vertices *vertices) {
    dxf_fields fields;
    if (!dxf_read_fields(entity->r, record, &fields) ||
        !dxf_require(entity->r, record, &fields, (const int[]){10, 20, 0}))
        return false;
    dxf_vertex vertex = {dxf_point(&fields, DXF_POINT), spatial ? 0 : fields.value[DXF_BULGE]};
    double elevation = dxf_point(&entity->fields, DXF_POINT).z;
    if (!spatial && elevation != 0)
        vertex.point.z = elevation;
    return (dxf_integer(&fields, DXF_FLAGS) & SPLINE_FRAME) || list_push(entity->r, vertices, vertex);
}

bool dxf_trace_polyline(dxf_entity *entity) {
    dxf_vertices vertices = {0};
    size_t line = entity->r->line;
    bool ok = true;
    bool spatial = dxf_integer(&entity->fields, DXF_FLAGS) & SPATIAL;
    for (size_t i = 1; ok && i <= entity->vertex_count; i++)
        ok = add_vertex(entity, entity->record + i, spatial, &vertices);
    entity->r->line = line;
    ok = ok && trace_vertices(entity, &vertices, !spatial);
    free(vertices.items);
    return ok;
}

bool dxf_is_mesh(const dxf_entity *entity) {
    return text_is(entity->record->type, "POLYLINE") &&
           (dxf_integer(&entity->fields, DXF_FLAGS) & (POLYGON_MESH | POLYFACE_MESH));
}
