/* Lengths with units, and percentages. */
#ifndef API_FORMATS_SVG_LENGTH_H
#define API_FORMATS_SVG_LENGTH_H

#include "formats/common/affine.h"
#include "formats/svg/style.h"

#define MM_PER_PX (25.4 / 96)

/* What an element's lengths are relative to, in its user units. Each is NaN where the file does not say. */
typedef struct {
    double width, height; /* of the viewport */
    double font_size;
} svg_metrics;

/* An element with its values, as it is about to be drawn. */
typedef struct {
    file_reader *r;
    const char *type;
    svg_values values;
    svg_metrics metrics;
} svg_node;

/* Takes a number and its unit, as user units; 100% is `whole`. NaN where that or the font size is. */
bool svg_scan_length(api_bytes *text, double whole, double font_size, double *length);

/* Whether the text is a length in a physical unit. */
bool svg_physical_length(api_bytes text, double *millimetres);

/* Leaves *length alone where the value is not given, or is "auto". */
bool svg_length(const svg_node *node, svg_key key, double *length);

/* The same for one that may not be negative. */
bool svg_size(const svg_node *node, svg_key key, double *size);

/* Two lengths, each 0 where it is not given. */
bool svg_point(const svg_node *node, svg_key x, svg_key y, point2 *point);

/* Refuses the node's value, saying what it `needs`. */
#define svg_refuse(node, key, needs) (svg_set_refusal(node, key, needs), false)
void svg_set_refusal(const svg_node *node, svg_key key, const char *needs);

#endif
