/* Warnings about corners that a fit will keep, and that the user may not have meant. */
#ifndef API_ROUTES_CORNER_WARNINGS_H
#define API_ROUTES_CORNER_WARNINGS_H

#include "formats/drawing.h"

/* Adds at most one warning of each kind for the whole drawing. False without memory. */
bool warn_of_corners(flat_drawing *source, const elastica_options *options);

#endif
