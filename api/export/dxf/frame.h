/* What a DXF needs around its entities for AutoCAD to open it. Release 2007 is the first in UTF-8. Release 12
 * is the last without handles, subclasses and objects, and the one that every controller reads. */
#ifndef API_EXPORT_DXF_FRAME_H
#define API_EXPORT_DXF_FRAME_H

#include "export/dxf/layers.h"

typedef struct {
    surface_point low, high;
} dxf_extent;

void dxf_begin(dxf_file *file, const dxf_layers *layers, dxf_extent extent);

/* `subclass` is not read for release 12. */
void dxf_begin_entity(dxf_file *file, const char *type, const dxf_pen *pen, const char *subclass);

/* Also puts the header in front, since that tells how many handles there are. */
void dxf_end(dxf_file *file, const flat_drawing *source, dxf_extent extent);

#endif
