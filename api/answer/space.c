#include "answer/space.h"

#include "json/write.h"

space_pose pose_in_space(const surface_plane *plane, elastica_clamp clamp) {
    const surface_point n = surface_normal(plane);
    const double angle = clamp.state.angle;
    const double moment = clamp.moment;
    return (space_pose){surface_place(plane, clamp.state.point),
                        surface_vector(plane, (elastica_point){cos(angle), sin(angle)}),
                        surface_vector(plane, clamp.force),
                        {moment * n.x, moment * n.y, moment * n.z}};
}

void json_write_triple(byte_buffer *out, const char *before, surface_point p) {
    buffer_text(out, before);
    json_write_number(out, "[", p.x + 0.0); /* no −0 */
    json_write_number(out, ",", p.y + 0.0);
    json_write_number(out, ",", p.z + 0.0);
    buffer_char(out, ']');
}

void json_write_direction(byte_buffer *out, const char *before, const surface_direction *direction) {
    if (direction->way == SURFACE_ALONG_NORMAL)
        json_write_triple(out, before, direction->normal);
    else
        json_write_string(out, before, direction->way == SURFACE_ALONG_U ? "u" : "v");
}
