/* A fitted path as the entities of each release. */
#ifndef API_EXPORT_DXF_ENTITIES_H
#define API_EXPORT_DXF_ENTITIES_H

#include "export/dxf/frame.h"

/* Release 2007: a LINE, ARC, CIRCLE or SPLINE for each piece. */
bool dxf_write_pieces(answer_writer *writer, dxf_file *file, const dxf_pen *pen, const fitted_drawing *fit,
                      size_t path);

/* Release 12: one POLYLINE of lines and arcs. */
bool dxf_write_polyline(answer_writer *writer, dxf_file *file, const dxf_pen *pen, const fitted_drawing *fit,
                        size_t path);

#endif
