/* What a DXF of release 2007, the first in UTF-8, needs around its entities for AutoCAD to open it. */
#ifndef API_EXPORT_DXF_FRAME_H
#define API_EXPORT_DXF_FRAME_H

#include "export/placement.h"

typedef struct {
    buffer *out;
    unsigned handle; /* the last one used */
} dxf_file;

void dxf_text(dxf_file *f, int code, const char *text);
void dxf_number(dxf_file *f, int code, double number);

/* x, y and a z of 0, at `code`, code + 10 and code + 20. */
void dxf_point(dxf_file *f, int code, elastica_point point);

/* `layers` are distinct, and leave out "0". */
void dxf_begin(dxf_file *f, buffer *out, const char *const *layers, size_t layer_count, box extent);
void dxf_begin_entity(dxf_file *f, const char *type, const char *layer, const char *subclass);

/* Also puts the header in front, since that tells how many handles there are. */
void dxf_end(dxf_file *f, const drawing *source, box extent);

#endif
