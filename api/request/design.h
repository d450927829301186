/* The `surface` of a JSON request. */
#ifndef API_REQUEST_DESIGN_H
#define API_REQUEST_DESIGN_H

#include "surface.h"
#include "json/field.h"

/* Sets *surface, to NULL on failure. */
bool read_json_surface(const field *value, size_t max_points, elastica_surface **surface, problem *p);

/* [x, y, z], or an object of those. */
bool read_space_point(const field *f, surface_point *point, problem *p);

#endif
