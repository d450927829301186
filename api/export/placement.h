/* SVG's y points down, and that of DXF and tables points up. A picture that goes from one to the other is
 * turned over in its numbers, so that it looks the same. */
#ifndef API_EXPORT_PLACEMENT_H
#define API_EXPORT_PLACEMENT_H

#include "answer/writer.h"

#include <math.h>

typedef struct {
    bool flipped;
    double top; /* a flipped y is top − y */
} export_placement;

export_placement placement_for(const flat_drawing *source, bool y_down);

static inline elastica_point place_point(export_placement placement, elastica_point point) {
    return (elastica_point){point.x, placement.flipped ? placement.top - point.y : point.y};
}

/* With its deviation from the file as drawn. */
elastica_piece place_piece(export_placement placement, const fitted_drawing *fit, size_t path, size_t index);

/* Whether to write a piece by its radius. A very flat arc's far centre would cost its ends their digits. */
bool is_sound_arc(const elastica_piece *piece);

/* Starts as EMPTY_BOX. */
typedef struct {
    elastica_point low, high;
} placement_box;

#define EMPTY_BOX ((placement_box){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}})

void box_add(placement_box *box, elastica_point point);

/* Each holds the pieces, to about a thousandth of a piece's length. */
void box_add_path(placement_box *box, export_placement placement, const elastica_result *result);
placement_box placed_box(export_placement placement, const fitted_drawing *fit);

#endif
