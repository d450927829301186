/* A block's own frame: its origin is the corner of its box, and its axes run along the box's sides. */
#ifndef API_ANSWER_SHOP_BOX_H
#define API_ANSWER_SHOP_BOX_H

#include "formats/common/space.h"

static inline point3 vector_in_box(const elastica_box *box, point3 vector) {
    return (point3){point3_dot(vector, box->x_axis), point3_dot(vector, box->y_axis),
                    point3_dot(vector, box->z_axis)};
}

static inline point3 point_in_box(const elastica_box *box, point3 point) {
    return vector_in_box(box, point3_difference(point, box->origin));
}

/* Where the blade goes, which is along one of the box's level sides. */
static inline point3 motion_in_box(const elastica_sweep *block) {
    return vector_in_box(&block->box, surface_normal(&elastica_sweep_section(block, 0)->plane));
}

#endif
