/* For each format of model, whether a body is in it, and its reader. Text has been decoded to UTF-8, or is in
 * a code page. */
#ifndef API_FORMATS_MODEL_READERS_H
#define API_FORMATS_MODEL_READERS_H

#include "formats/model/builder.h"

/* Whether the body has just the size that the count of a binary STL file gives. */
bool is_whole_binary_stl(api_bytes body);

/* Whether it starts as one does, though its size is wrong. */
bool resembles_binary_stl(api_bytes body);

bool is_text_stl(api_bytes text);
bool is_obj(api_bytes text);
bool is_ply(api_bytes text);
bool is_step(api_bytes text);
bool is_iges(api_bytes text);

bool read_binary_stl(mesh_builder *builder, api_bytes body);
bool read_text_stl(mesh_builder *builder, api_bytes text);
bool read_obj(mesh_builder *builder, api_bytes text);
bool read_ply(mesh_builder *builder, api_bytes text);

/* These two give millimetres, having applied the request's unit. */
bool read_step(mesh_builder *builder, api_bytes text);
bool read_iges(mesh_builder *builder, api_bytes text);

#endif
