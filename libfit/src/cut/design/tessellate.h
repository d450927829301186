/* A patch or an extruded profile as triangles, so that the planner sees one kind of design. */
#ifndef FIT_CUT_TESSELLATE_H
#define FIT_CUT_TESSELLATE_H

#include "surface/design/source.h"

/* The mesh's accuracy is a small share of the tolerance. Release the mesh whatever the status. */
elastica_status tessellate(const elastica_surface *surface, const elastica_options *options,
                           triangle_mesh *mesh, elastica_error *error);

#endif
