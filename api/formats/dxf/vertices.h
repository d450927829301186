/* The lists of points in polylines and splines. */
#ifndef API_FORMATS_DXF_VERTICES_H
#define API_FORMATS_DXF_VERTICES_H

#include "formats/dxf/entities.h"

typedef struct {
    point3 point;
    double bulge; /* of the stretch to the next: tan(turn / 4) */
} dxf_vertex;

typedef LIST(dxf_vertex) dxf_vertices;
typedef LIST(double) dxf_numbers;

/* Each point whose x has group code `code`, with the bulge that follows it. */
bool dxf_collect_vertices(const dxf_entity *entity, int code, dxf_vertices *vertices);

/* Each value of group code `code`. */
bool dxf_collect_numbers(const dxf_entity *entity, int code, dxf_numbers *numbers);

#endif
