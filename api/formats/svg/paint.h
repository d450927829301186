/* The values of fill, stroke and color. */
#ifndef API_FORMATS_SVG_PAINT_H
#define API_FORMATS_SVG_PAINT_H

#include "formats/drawing.h"

/* A CSS colour by name, in hexadecimal, or as rgb() or hsl(). Opacity is left out. Anything else, such as a
 * gradient, is no colour. */
pen_colour svg_parse_colour(api_bytes text);

#endif
