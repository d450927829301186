/* The `surface` of a JSON request. */
#ifndef API_REQUEST_DESIGN_H
#define API_REQUEST_DESIGN_H

#include "surface.h"
#include "json/field.h"

/* Sets *surface, to NULL on failure. */
bool read_json_surface(const json_field *value, size_t max_points, elastica_surface **surface,
                       problem_details *problem);

/* [x, y, z], or an object of those. */
bool read_space_point(const json_field *field, surface_point *point, problem_details *problem);

#endif
