/* The layers of a DXF, and the layer and colour of each path in it. */
#ifndef API_EXPORT_DXF_LAYERS_H
#define API_EXPORT_DXF_LAYERS_H

#include "export/dxf/tags.h"

typedef struct {
    const char *name;
    pen_colour colour;
} dxf_table_layer;

typedef struct {
    char **names; /* of each path's layer, as the release allows them */
    size_t path_count;
    dxf_table_layer *table; /* distinct, with "0" first */
    size_t table_count;
} dxf_layers;

/* A path is on its own layer, or else on one of its name, or else on "0". False without memory; release the
 * layers either way. */
bool dxf_layers_find(dxf_layers *layers, const flat_drawing *source, dxf_release release);
void dxf_layers_release(dxf_layers *layers);

/* Where an entity stands. */
typedef struct {
    const char *layer;
    pen_colour colour; /* none for that of the layer */
    const surface_plane *plane;
} dxf_pen;

dxf_pen dxf_pen_for(const dxf_layers *layers, const flat_drawing *source, size_t path);

/* The entity's layer and colour. */
void dxf_write_pen(dxf_file *file, const dxf_pen *pen);

#endif
