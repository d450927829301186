/* Groups points that lie together, in linear time. */
#ifndef API_FORMATS_DXF_JUNCTIONS_H
#define API_FORMATS_DXF_JUNCTIONS_H

#include "formats/common/affine.h"
#include "formats/common/names.h"

/* One end of an entity. */
typedef struct {
    point2 point;
    size_t layer;
    size_t junction; /* the first end of its group */
    size_t members;  /* of its group, kept at the first end */
    size_t partner;  /* the other end in a group of two; else NO_INDEX */
} dxf_end;

/* Each end that is still alone joins the first such end of its layer within `gap`. All points lie within
 * 1e15 gaps of `origin`. An end with no members takes no part. */
bool dxf_group_ends(reader *r, dxf_end *ends, size_t count, point2 origin, double gap);

#endif
