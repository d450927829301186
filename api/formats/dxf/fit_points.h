/* The curve of a SPLINE that stores only points to pass through. */
#ifndef API_FORMATS_DXF_FIT_POINTS_H
#define API_FORMATS_DXF_FIT_POINTS_H

#include "formats/dxf/vertices.h"

bool dxf_trace_fit_points(dxf_entity *entity, dxf_vertices *points);

#endif
