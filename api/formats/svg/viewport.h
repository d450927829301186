/* The coordinate systems that svg and symbol elements set up. */
#ifndef API_FORMATS_SVG_VIEWPORT_H
#define API_FORMATS_SVG_VIEWPORT_H

#include "formats/svg/length.h"

/* Each gives the map from the content's coordinates, and sets the node's metrics to the content's. */

/* The root's map is to millimetres or else to pixels. It tells the drawing which, and its page. */
bool svg_root_viewport(svg_node *root, affine *map);

/* `size` overrides the node's width and height where it is not NaN, as a use element's does. */
bool svg_inner_viewport(svg_node *node, point2 size, affine *map);

#endif
