/* The transform of an element, as an attribute or as a CSS property. */
#ifndef API_FORMATS_SVG_TRANSFORM_H
#define API_FORMATS_SVG_TRANSFORM_H

#include "formats/svg/length.h"

/* The identity where there is none. `origin` holds unless the element has a transform-origin. */
bool svg_transform(const svg_node *node, point2 origin, affine *map);

#endif
