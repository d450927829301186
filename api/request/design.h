/* The `surface` of a JSON request. */
#ifndef API_REQUEST_DESIGN_H
#define API_REQUEST_DESIGN_H

#include "surface.h"
#include "json/field.h"

/* `design` starts zeroed, and is to be released whatever the outcome. */
bool read_json_surface(const field *surface, size_t max_points, surface_design *design, problem *p);
void design_release(surface_design *design);

/* [x, y, z], or an object of those. */
bool read_space_point(const field *f, surface_point *point, problem *p);

#endif
