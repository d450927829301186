/* Paths and the basic shapes. */
#ifndef API_FORMATS_SVG_SHAPES_H
#define API_FORMATS_SVG_SHAPES_H

#include "formats/heal/strands.h"
#include "formats/svg/length.h"

bool svg_is_shape(const char *type);

/* Adds the shape to the drawing, mapped by `map`. */
bool svg_draw_shape(const svg_node *node, affine map, strand_set *strands);

#endif
